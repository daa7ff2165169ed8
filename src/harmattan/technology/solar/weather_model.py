"""Modelled years of hourly weather, with seasons and runs of cloudy days."""

import numpy as np

from harmattan.core.arrays import Array
from harmattan.nigeria.climate import Surroundings, daily_irradiation_quantiles
from harmattan.readers.series.weather import Point, WeatherYear
from harmattan.technology.solar.cloud import cloud_chances
from harmattan.technology.solar.physics import DAYTIME_WARMTH_K
from harmattan.technology.solar.sky import Sun

YEARS = 3
MODELLED_WEATHER = (
    f"The hourly weather is {YEARS} modelled years, not measured ones, with dull days tuned on one "
    "year at Bauchi. Where the reliability target matters, check it on local records."
)
# The seasons come from a coarse reanalysis, which averages storms away. A day below this share of
# the yearly mean is made duller by this power. These two are tuned on a year measured at Bauchi.
_DULL, _DEEPENING = 0.75, 2.1
_CLEAREST = 0.82  # of the irradiation above the atmosphere
_WARMEST_HOUR = 14.5


def modelled_weather(
    point: Point,
    ghi_kwh_m2_day: float,
    seed: int,
    years: int = YEARS,
    *,
    same_everywhere: bool = False,
) -> WeatherYear:
    """Years with that mean irradiation, and the seasons and warmth of that place."""
    chances = cloud_chances(point, seed, years, same_everywhere=same_everywhere)
    days = daily_irradiation(ghi_kwh_m2_day, *daily_irradiation_quantiles(*point), chances)
    ghi = hourly_irradiance(days, year_of_sun(point[1]))
    mean_c = float(Surroundings.of(*np.array(point)[:, None]).layer("temperature")[0, 0])
    air_c = hourly_temperature(mean_c, ghi)
    return WeatherYear(ghi.ravel(), air_c.ravel(), 0.5, f"modelled (seed {seed})")


def year_of_sun(latitude: float, solar_offset_h: float = 0.5) -> Sun:
    """The sun at the middle of each hour, shaped (365, 24)."""
    return Sun(latitude, np.arange(1, 366)[:, None], np.arange(24) + solar_offset_h)


def daily_irradiation(
    mean_kwh_m2: float, probabilities: Array, quantiles: Array, monthly_chances: list[Array]
) -> Array:
    """Shaped (years, 365). Each month gets its whole distribution; the chances order its days."""
    months = zip(monthly_chances, quantiles, strict=True)
    days = np.hstack([np.interp(chances, probabilities, levels) for chances, levels in months])
    days = days * np.minimum(days / (_DULL * days.mean()), 1) ** (_DEEPENING - 1)
    return np.asarray(days * mean_kwh_m2 / days.mean())


def hourly_irradiance(daily_kwh_m2: Array, sun: Sun) -> Array:
    """W/m², shaped (years, 365, 24). What no sky could give on one day goes to the others."""
    ceiling = _CLEAREST * sun.horizontal_w_m2.sum(axis=1) / 1000
    days = daily_kwh_m2
    for _ in range(20):
        days = np.minimum(days, ceiling)
        days = days * daily_kwh_m2.sum() / days.sum()
    return np.asarray(1000 * days[..., None] * sun.hourly_shares())


def hourly_temperature(mean_c: float, ghi_w_m2: Array) -> Array:
    """A daily cycle whose sunlit hours are as much warmer as the yearly model takes them to be."""
    cycle = np.cos(2 * np.pi * (np.arange(24) + 0.5 - _WARMEST_HOUR) / 24)
    swing = DAYTIME_WARMTH_K / np.average(cycle, weights=ghi_w_m2.sum(axis=(0, 1)))
    return np.broadcast_to(mean_c + swing * cycle, ghi_w_m2.shape)
