"""What modelled sun and wind share: a field of cloud, and typical runs of dull or calm days."""

from functools import lru_cache

import numpy as np

from harmattan.core.arrays import DAYS_IN_MONTH, Array
from harmattan.core.random_field import RandomField

YEARS = 3  # how many years of weather are modelled
# Clearness is high on bright days. Its persistence is tuned on a year measured at Bauchi. Its reach
# is an assumption: about the same as that of a day's wind.
CLEARNESS = RandomField(stream=1, persistence=0.2, east_west_km=900, north_south_km=320)
# A run of dull or calm days is scored by how it would drain five notional batteries. Each has a
# share of days on which it drains, and a size in days of load.
DRAINING, RESERVE_DAYS = np.array([[0.15, 0.15, 0.3, 0.3, 0.3], [0.2, 0.5, 0.3, 0.6, 1.2]])
MONTH_STARTS = np.cumsum(DAYS_IN_MONTH) - DAYS_IN_MONTH  # in days

_VARIANTS = 48
_MOST_BLUR = 0.25  # a variant adds or takes away up to this much of the two neighbouring days
_JITTER = 0.25  # and adds noise of this standard deviation
_REFERENCE_DRAWS = 200


def typical_chances(anomalies: Array, persistence: float) -> Array:
    """Return each day's quantile, from 0 to 1, within its calendar month, shaped (years, 365).

    `anomalies` are standard normal, shaped (years, 365), with a correlation of `persistence` from
    one day to the next. The quantiles follow their order closely, but not exactly. A few runs of
    low days decide a battery's size, so the exact order would make a design a matter of luck.
    Slight variants are tried, and each month keeps the one whose runs are nearest the average in
    severity.
    """
    years = len(anomalies)
    blur, jitter = _variations(years)
    neighbours = np.roll(anomalies, 1) + np.roll(anomalies, -1)
    chances = _ranked_by_month(anomalies + blur * neighbours + jitter)
    usual, spread = _usual_severity(years, persistence)
    kept = (((_severity(chances) - usual) / spread) ** 2).sum(axis=-1).argmin(axis=0)
    return np.asarray(chances[np.repeat(kept, DAYS_IN_MONTH), :, np.arange(365)].T)


@lru_cache(maxsize=4)
def _variations(years: int) -> tuple[Array, Array]:
    blur = np.linspace(-_MOST_BLUR, _MOST_BLUR, _VARIANTS)[:, None, None]
    return blur, np.random.default_rng(0).normal(0, _JITTER, (_VARIANTS, years, 365))


def _ranked_by_month(values: Array) -> Array:
    """Values shaped (draws, years, 365), as quantiles within their calendar month."""
    months = []
    for month in np.split(values, MONTH_STARTS[1:], axis=-1):
        order = month.reshape(len(values), -1).argsort()
        chances, days = np.empty(order.shape), order.shape[1]
        np.put_along_axis(chances, order, (np.arange(days) + 0.5) / days, axis=1)
        months.append(chances.reshape(month.shape))
    return np.concatenate(months, axis=-1)


def _severity(chances: Array) -> Array:
    """Days of load that each notional battery fails to serve, shaped (draws, 12, batteries)."""
    supply = np.sqrt(chances.T, dtype=np.float32, order="C")  # days first, for the loop
    gain, reserve = np.array([DRAINING**-0.5, RESERVE_DAYS], np.float32)[..., None, None, None]
    drained = np.zeros((len(DRAINING), 12, *supply.shape[1:]), np.float32)
    short = np.zeros_like(drained)
    for day in range(DAYS_IN_MONTH.max()):
        need = 1 - gain * supply[MONTH_STARTS + day]
        need[:, day >= DAYS_IN_MONTH] = 0
        need += drained
        drained = np.minimum(need, reserve)
        short += need - drained
        np.maximum(drained, 0, out=drained)
    return np.asarray((short + drained / 2).sum(axis=2).T)


@lru_cache(maxsize=4)
def _usual_severity(years: int, persistence: float) -> tuple[Array, Array]:
    """The mean and standard deviation of a random month's severity, for each battery."""
    draws = np.random.default_rng(1).standard_normal((_REFERENCE_DRAWS, years, 365))
    for day in range(1, 365):
        draws[..., day] += persistence * draws[..., day - 1]
    severity = _severity(_ranked_by_month(draws))
    return severity.mean(axis=(0, 1)), severity.std(axis=(0, 1))
