"""Lifting water, power from falling water, and the wind that drives a pump."""

from math import gamma

import numpy as np

from harmattan.core.arrays import Array, Values

_WEIGHT_KN_M3 = 9.81


def lifting_kwh(volume_m3: Values, head_m: Values) -> Array:
    """Return the energy that lifts a volume of water: `E = rho g V H`."""
    return np.asarray(_WEIGHT_KN_M3 * volume_m3 * head_m / 3600)


def hydro_kw(flow_m3_s: float, head_m: float, efficiency: float) -> float:
    """Return the power of falling water: `P = rho g Q H efficiency`."""
    return _WEIGHT_KN_M3 * flow_m3_s * head_m * efficiency


def power_density_w_m2(speed_m_s: Values, air_kg_m3: Values) -> Array:
    """Return the power in a steady wind: `rho v³ / 2`."""
    return np.asarray(0.5 * air_kg_m3 * speed_m_s**3)


def pattern_factor(k: float) -> float:
    """The mean cube of a Weibull wind over the cube of its mean."""
    return float(gamma(1 + 3 / k) / gamma(1 + 1 / k) ** 3)


def weibull_power_density_w_m2(mean_m_s: Values, air_kg_m3: Values, k: float) -> Array:
    """Return the mean power in a Weibull wind of that mean speed and shape."""
    return power_density_w_m2(mean_m_s, air_kg_m3) * pattern_factor(k)


def above_break_in(mean_m_s: Values, k: float, break_in_m_s: float) -> tuple[Array, Array]:
    """The shares of a Weibull wind's time, and of its energy, above a speed."""
    from scipy.special import gammaincc  # slow to import, and only pumps need it

    reduced = (break_in_m_s * gamma(1 + 1 / k) / np.maximum(mean_m_s, 1e-6)) ** k
    return np.exp(-reduced), gammaincc(1 + 3 / k, reduced)
