"""Air density."""

import numpy as np

from harmattan.core.arrays import Array, Values

STANDARD_DENSITY_KG_M3 = 1.225
_GAS_CONSTANT_KJ_KG_K = 0.287
_KELVIN = 273.15
_LAPSE_K_PER_M = 0.0065


def pressure_kpa(elevation_m: Values) -> Array:
    """Return the pressure at an elevation, in the International Standard Atmosphere."""
    return np.asarray(101.325 * (1 - 2.25577e-5 * np.asarray(elevation_m)) ** 5.25588)


def moist_air_density(pressure: Values, temperature_c: Values, humidity: Values = 0.0) -> Array:
    """Return the density in kg/m³, from pressure in kPa and relative humidity as a fraction.

    `rho = p / (0.287 T) x (1 - 0.378 e / p)`, with Murray's (1967) vapour pressure `e`.
    """
    vapour_kpa = humidity * 0.6108 * np.exp(17.27 * temperature_c / (temperature_c + 237.3))
    dry = pressure / (_GAS_CONSTANT_KJ_KG_K * (temperature_c + _KELVIN))
    return np.asarray(dry * (1 - 0.378 * vapour_kpa / pressure))


def density_aloft(elevation_m: Values, temperature_c: Values, height_m: float) -> Array:
    """Return the density of dry air in kg/m³ at a height above the ground.

    The air cools by the standard 6.5 K per km from the ground's temperature.
    """
    return moist_air_density(
        pressure_kpa(elevation_m + height_m), temperature_c - _LAPSE_K_PER_M * height_m
    )
