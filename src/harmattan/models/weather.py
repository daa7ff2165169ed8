"""A modelled year of hourly weather, with seasons and runs of cloudy days."""

import numpy as np

from harmattan.arrays import DAYS_IN_MONTH, Array
from harmattan.models.solar import DAYTIME_WARMTH_K
from harmattan.models.sun import Sun

_PERSISTENCE = 0.3  # of cloudiness from one day to the next; an assumption
_CLEAREST = 0.82  # of the irradiation above the atmosphere
_WARMEST_HOUR = 14.5


def year_of_sun(latitude: float, solar_offset_h: float = 0.5) -> Sun:
    """The sun at the middle of each hour, shaped (365, 24)."""
    return Sun(latitude, np.arange(1, 366)[:, None], np.arange(24) + solar_offset_h)


def daily_irradiation(
    mean_kwh_m2: float, probabilities: Array, quantiles: Array, seed: int
) -> Array:
    """365 days. Each month gets its whole distribution; the seed only sets the days' order."""
    shocks = np.random.default_rng(seed).standard_normal(365)
    for day in range(1, 365):
        shocks[day] += _PERSISTENCE * shocks[day - 1]
    months = np.split(shocks, np.cumsum(DAYS_IN_MONTH)[:-1])
    days = np.concatenate(
        [
            np.interp((month.argsort().argsort() + 0.5) / len(month), probabilities, levels)
            for month, levels in zip(months, quantiles, strict=True)
        ]
    )
    return np.asarray(days * mean_kwh_m2 / days.mean())


def hourly_irradiance(daily_kwh_m2: Array, sun: Sun) -> Array:
    """W/m², shaped (365, 24). What no sky could give on one day goes to the others."""
    ceiling = _CLEAREST * (sun.normal_w_m2 * sun.cos_incidence()).sum(axis=1) / 1000
    days = daily_kwh_m2
    for _ in range(20):
        days = np.minimum(days, ceiling)
        days = days * daily_kwh_m2.sum() / days.sum()
    return np.asarray(1000 * days[:, None] * sun.hourly_shares())


def hourly_temperature(mean_c: float, ghi_w_m2: Array) -> Array:
    """A daily cycle whose sunlit hours are as much warmer as the yearly model takes them to be."""
    cycle = np.cos(2 * np.pi * (np.arange(24) + 0.5 - _WARMEST_HOUR) / 24)
    swing = DAYTIME_WARMTH_K / np.average(cycle, weights=ghi_w_m2.sum(axis=0))
    return np.broadcast_to(mean_c + swing * cycle, ghi_w_m2.shape)
