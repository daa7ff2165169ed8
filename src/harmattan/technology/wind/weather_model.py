"""Modelled years of hourly wind at hub height in Nigeria, with seasons, night wind and calms."""

import math
from functools import lru_cache
from statistics import NormalDist

import numpy as np

from harmattan.core.arrays import DAYS_IN_MONTH, Array
from harmattan.core.random_field import RandomField
from harmattan.nigeria.wind_shapes import wind_shapes
from harmattan.technology.modelled_days import CLEARNESS, MONTH_STARTS, typical_chances

MODELLED_WIND = (
    "The hourly wind is modelled, not measured: its seasons and the north's night wind are fitted "
    "to IRENA's Nigerian wind zones, which are themselves modelled, and its calm spells to NASA "
    "POWER. Measure the wind at hub height before you invest."
)
# These are set so that the finished series have the statistics in docs/method/validation.md.
_DAYS = RandomField(2, persistence=0.53, east_west_km=950, north_south_km=320)
_HARMATTAN = RandomField(3, _DAYS.persistence, east_west_km=math.inf, north_south_km=math.inf)
_HOURS = RandomField(4, persistence=0.85, east_west_km=210, north_south_km=210, waves=3)
_DAILY_SPREAD = 0.24  # standard deviation of the wind from day to day, over the yearly mean
_LEAST_HOURLY_SPREAD = 0.15
_WITH_CLEARNESS = -0.18  # correlation: dull days are a little windier
# The share of daily variance that the whole north has in common, at these latitudes.
_HARMATTAN_LATITUDES, _HARMATTAN_SHARES = (9.0, 11.0), (0.0, 0.22)
_CHANCES = np.arange(1, 1000) / 1000
_NORMAL_SCORES = np.array([NormalDist().inv_cdf(chance) for chance in _CHANCES])


def modelled_wind(
    point: tuple[float, float], weibull_k: float, seed: int, years: int, *, daily_cycle: bool = True
) -> Array:
    """Return hub-height speed over its mean at (longitude, latitude), shaped (years * 8760,).

    Hour 0 starts at 00:00 UTC on 1 January. The speeds are those of a Weibull distribution of shape
    `weibull_k`, so they keep its capacity factor. The model only puts them in order: see
    docs/method/hourly.md. `daily_cycle=False` leaves out the night wind, to show its effect.
    """
    usual = wind_shapes().at(point[1])
    if not daily_cycle:
        usual = usual.mean(axis=1, keepdims=True).repeat(24, axis=1)
    return wind_about(usual, point, weibull_k, seed, years)


def wind_about(
    usual: Array, point: tuple[float, float], weibull_k: float, seed: int, years: int
) -> Array:
    """Return `modelled_wind` around a `usual` speed by month and hour of UTC, shaped (12, 24)."""
    speeds = _weibull_speeds(weibull_k, years * 365 * 24)
    days = _through_the_hours(_daily_anomalies(point, seed, years))
    slow = usual.repeat(DAYS_IN_MONTH, axis=0) + _DAILY_SPREAD * days
    # Hours supply the rest of the Weibull's variance, or ranking would widen the seasons and days.
    hourly_spread = math.sqrt(max(speeds.var() - slow.var(), _LEAST_HOURLY_SPREAD**2))
    windiness = slow + hourly_spread * _hourly_anomalies(point, seed, years)
    ranked = np.empty_like(speeds)
    ranked[windiness.argsort(axis=None)] = speeds
    return ranked


@lru_cache(maxsize=4)
def _weibull_speeds(weibull_k: float, hours: int) -> Array:
    """Evenly spaced quantiles, rising, with a mean of 1."""
    speeds = (-np.log1p(-(np.arange(hours) + 0.5) / hours)) ** (1 / weibull_k)
    return np.asarray(speeds / speeds.mean())


def _daily_anomalies(point: tuple[float, float], seed: int, years: int) -> Array:
    """Standard normal within each calendar month, shaped (years, 365)."""
    shared = np.interp(point[1], _HARMATTAN_LATITUDES, _HARMATTAN_SHARES)
    clearness, harmattan, local = (
        field.at(point, seed, years * 365) for field in (CLEARNESS, _HARMATTAN, _DAYS)
    )
    own = math.sqrt(shared) * harmattan + math.sqrt(1 - shared) * local
    own -= clearness * (own @ clearness) / (clearness @ clearness)  # remove any chance correlation
    mixed = _WITH_CLEARNESS * clearness + math.sqrt(1 - _WITH_CLEARNESS**2) * own
    chances = typical_chances(mixed.reshape(years, 365), _DAYS.persistence)
    return np.asarray(np.interp(chances, _CHANCES, _NORMAL_SCORES))


def _hourly_anomalies(point: tuple[float, float], seed: int, years: int) -> Array:
    """Noise of unit variance, shaped (years, 365, 24), that moves no daily or monthly mean."""
    hours = _HOURS.at(point, seed, years * 365 * 24).reshape(years, 365, 24)
    hours = hours - _through_the_hours(hours.mean(axis=2))
    by_month = np.add.reduceat(hours.mean(axis=0), MONTH_STARTS) / DAYS_IN_MONTH[:, None]
    hours -= by_month.repeat(DAYS_IN_MONTH, axis=0)
    return np.asarray(hours / hours.std())


def _through_the_hours(days: Array) -> Array:
    """Straight lines from noon to noon that keep each day's mean. Adds an axis of 24 hours."""
    # A day's mean is 3/4 of its own noon and 1/8 of each neighbour's. This undoes that smoothing.
    smoothing = 0.75 + 0.25 * np.cos(2 * np.pi * np.fft.rfftfreq(days.size))
    noons = np.fft.irfft(np.fft.rfft(days.ravel()) / smoothing, days.size).reshape(days.shape)
    from_noon = (np.arange(24) - 11.5) / 24
    weights = [np.maximum(-from_noon, 0), 1 - np.abs(from_noon), np.maximum(from_noon, 0)]
    return np.stack([np.roll(noons, 1), noons, np.roll(noons, -1)], axis=-1) @ np.array(weights)
