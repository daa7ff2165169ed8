"""Irradiation to PV capacity factor, per kW of DC capacity."""

from dataclasses import dataclass

import numpy as np

from harmattan.core.arrays import Array, Values

# Both are means weighted by irradiance, measured over one year at Bauchi.
_WORKING_IRRADIANCE_W_M2_PER_KWH_DAY = 120.0
DAYTIME_WARMTH_K = 4.5
# An open rack: a nominal operating cell temperature of 45 °C at 800 W/m² and 20 °C.
_CELL_HEATING_K_PER_W_M2 = 25 / 800


@dataclass(frozen=True)
class PvSystem:
    """Losses of a crystalline-silicon array, as fractions."""

    temperature_coefficient: float = -0.004
    optical_loss: float = 0.03
    soiling_loss: float = 0.035
    system_loss: float = 0.075

    def output(self, plane_irradiance_w_m2: Values, air_c: Values) -> Array:
        """Return the performance ratio at this irradiance and air temperature.

        The cells' temperature follows the nominal operating cell temperature (NOCT) model.
        """
        kept = (1 - self.optical_loss) * (1 - self.soiling_loss) * (1 - self.system_loss)
        per_kelvin = kept * self.temperature_coefficient
        return np.asarray(
            (kept + per_kelvin * (air_c - 25))
            + per_kelvin * _CELL_HEATING_K_PER_W_M2 * plane_irradiance_w_m2
        )


def tilted_capacity_factor(plane_kwh_m2_day: Array, mean_air_c: Values, system: PvSystem) -> Array:
    """Return the capacity factor, from mean daily irradiation on the array and mean air °C."""
    working_irradiance = plane_kwh_m2_day * _WORKING_IRRADIANCE_W_M2_PER_KWH_DAY
    performance = system.output(working_irradiance, mean_air_c + DAYTIME_WARMTH_K)
    return fixed_ratio_capacity_factor(plane_kwh_m2_day, performance)


def fixed_ratio_capacity_factor(kwh_m2_day: Array, performance_ratio: Values) -> Array:
    """Return the capacity factor as `H x PR / 24` (Saturday and Aderibigbe 2020)."""
    return np.asarray(kwh_m2_day * performance_ratio / 24)
