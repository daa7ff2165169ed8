"""Modelled years of hourly weather, with seasons and runs of cloudy days."""

import numpy as np
import xarray as xr

from harmattan.core.arrays import Array
from harmattan.core.notices import Notes
from harmattan.nigeria.climate import Surroundings, daily_irradiation_quantiles
from harmattan.readers.weather.dataset import AIR, GHI, Origin, hours_ahead, point_of
from harmattan.readers.weather.merge import Contribution, merged
from harmattan.technology.modelled_days import YEARS
from harmattan.technology.solar.cloud import cloud_chances
from harmattan.technology.solar.physics import DAYTIME_WARMTH_K
from harmattan.technology.solar.sky import Sun

MODELLED_WEATHER = (
    f"The hourly sun is {YEARS} modelled years, not measured ones, with dull days tuned on one "
    "year at Bauchi. Where the reliability target matters, check it on local records."
)
# The seasons come from a coarse reanalysis, which averages storms away. A day below this share of
# the yearly mean is made duller by this power. These two are tuned on a year measured at Bauchi.
_DULL, _DEEPENING = 0.75, 2.1
_CLEAREST = 0.82  # of the irradiation above the atmosphere
_WARMEST_HOUR = 14.5


def modelled_weather(
    place: xr.Dataset,
    ghi_kwh_m2_day: float,
    seed: int,
    years: int = YEARS,
    *,
    same_everywhere: bool = False,
) -> xr.Dataset:
    """Return the weather of one place with `modelled_sun` added."""
    sun = modelled_sun(place, ghi_kwh_m2_day, seed, years, same_everywhere=same_everywhere)
    return merged(place, sun, Notes())


def modelled_sun(
    place: xr.Dataset,
    ghi_kwh_m2_day: float,
    seed: int,
    years: int = YEARS,
    *,
    same_everywhere: bool = False,
) -> list[Contribution]:
    """Return years of GHI and air temperature with that mean irradiation, on a place's clock.

    The seasons and warmth are the place's own: see docs/method/hourly.md. With `same_everywhere`,
    all places have the same order of cloudy days, and the sun is highest at 12:00 on the clock.
    """
    point, clock_h = point_of(place), hours_ahead(place)
    solar_offset_h = 0.5 if same_everywhere else (12.5 + point[0] / 15 - clock_h) % 24 - 12
    chances = cloud_chances(point, seed, years, same_everywhere=same_everywhere)
    days = daily_irradiation(ghi_kwh_m2_day, *daily_irradiation_quantiles(*point), chances)
    sun = year_of_sun(point[1], solar_offset_h)
    ghi = hourly_irradiance(days, sun)
    mean_c = float(Surroundings.of(*np.array(point)[:, None]).layer("temperature")[0, 0])
    air_c = hourly_temperature(mean_c, ghi, sun.solar_hour)
    origin = Origin(f"modelled (seed {seed})", zone_h=clock_h, is_modelled=True)
    return [Contribution(GHI, ghi.ravel(), origin), Contribution(AIR, air_c.ravel(), origin)]


def year_of_sun(latitude: float, solar_offset_h: float = 0.5) -> Sun:
    """Return the sun in each hour, shaped (365, 24). Hour 0 is centred on that solar time."""
    return Sun(latitude, np.arange(1, 366)[:, None], np.arange(24) + solar_offset_h)


def daily_irradiation(
    mean_kwh_m2: float, probabilities: Array, quantiles: Array, monthly_chances: list[Array]
) -> Array:
    """Return each day's kWh/m² with that mean, shaped (years, 365).

    `quantiles` has each month's relative irradiation at `probabilities`. `monthly_chances`, from
    `cloud_chances`, picks each day's value from its month's.
    """
    months = zip(monthly_chances, quantiles, strict=True)
    days = np.hstack([np.interp(chances, probabilities, levels) for chances, levels in months])
    days = days * np.minimum(days / (_DULL * days.mean()), 1) ** (_DEEPENING - 1)
    return np.asarray(days * mean_kwh_m2 / days.mean())


def hourly_irradiance(daily_kwh_m2: Array, sun: Sun) -> Array:
    """Return GHI in W/m², shaped (years, 365, 24), from daily kWh/m² shaped (years, 365).

    A day is capped at what a clear sky gives, and the excess is spread over the other days.
    """
    ceiling = _CLEAREST * sun.horizontal_w_m2.sum(axis=1) / 1000
    days = daily_kwh_m2
    for _ in range(20):
        days = np.minimum(days, ceiling)
        days = days * daily_kwh_m2.sum() / days.sum()
    return np.asarray(1000 * days[..., None] * sun.hourly_shares())


def hourly_temperature(mean_c: float, ghi_w_m2: Array, solar_hour: Array) -> Array:
    """Return air temperature in °C, shaped as the irradiance, as a daily cosine about the mean.

    Its swing makes the sunlit hours `DAYTIME_WARMTH_K` warmer, as the yearly model assumes.
    """
    cycle = np.cos(2 * np.pi * (solar_hour - _WARMEST_HOUR) / 24)
    swing = DAYTIME_WARMTH_K / np.average(cycle, weights=ghi_w_m2.sum(axis=(0, 1)))
    return np.broadcast_to(mean_c + swing * cycle, ghi_w_m2.shape)
