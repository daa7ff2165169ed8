"""Rows of any step as the hours of one day, week or year."""

import numpy as np
import pandas as pd

from harmattan.core.arrays import DAYS_IN_MONTH, HOURS_PER_YEAR, Array
from harmattan.readers.series.clock import Clock
from harmattan.readers.series.stamps import HOUR_S

_FIRST_MONDAY_H = 4 * 24  # of 1970


def _by_hour(clock: Clock, values: Array, highest: bool) -> pd.Series:
    """By hour since 1970: its highest row, or the mean of rows by their time in it."""
    known = np.isfinite(values)
    starts = clock.starts_s[known] / HOUR_S
    ends = (clock.starts_s + clock.lengths_s)[known] / HOUR_S
    counts = (np.ceil(ends) - np.floor(starts)).astype(int)
    row = np.repeat(np.arange(len(starts)), counts)
    hour = np.floor(starts)[row] + np.arange(len(row)) - (np.cumsum(counts) - counts)[row]
    if highest:
        return pd.Series(values[known][row]).groupby(hour.astype(int)).max()
    weight = np.minimum(ends[row], hour + 1) - np.maximum(starts[row], hour)
    sums = pd.DataFrame({"sum": values[known][row] * weight, "weight": weight})
    sums = sums.groupby(hour.astype(int)).sum()
    return sums["sum"] / sums["weight"]


def repeating(clock: Clock, values: Array, hours: int, *, highest: bool = False) -> Array:
    """Return 24 hours from midnight, or 168 from Monday, with NaN for an hour that has no row.

    Each is the mean of its rows, or with `highest` their maximum.
    """
    period_s = hours * HOUR_S
    starts = (clock.starts_s - _FIRST_MONDAY_H * HOUR_S) % period_s
    # A row that runs past the end comes round to the start.
    twice = Clock(np.append(starts, starts - period_s), np.tile(clock.lengths_s, 2))
    return np.asarray(_by_hour(twice, np.tile(values, 2), highest).reindex(range(hours)))


def calendar_year(clock: Clock, values: Array, *, highest: bool = False) -> Array:
    """Return 8,760 hours from 1 January, with NaN for an hour that has no row.

    Of several years, the latest value of each hour is used. 29 February only fills gaps in the
    28th.
    """
    means = _by_hour(clock, values, highest)
    times = pd.DatetimeIndex(means.index.to_numpy("int64").astype("datetime64[h]"))
    is_leap_day = np.asarray((times.month == 2) & (times.day == 29))
    day = (np.cumsum(DAYS_IN_MONTH) - DAYS_IN_MONTH)[times.month - 1] + times.day - 1 - is_leap_day
    order = np.argsort(~is_leap_day, kind="stable")
    by_hour = pd.Series(means.to_numpy()[order]).groupby(np.asarray(day * 24 + times.hour)[order])
    return np.asarray(by_hour.last().reindex(range(HOURS_PER_YEAR)))


def filled(year: Array) -> Array:
    """Return the year with each missing hour interpolated from that hour on the nearest days."""
    days = pd.DataFrame(year.reshape(-1, 24)).interpolate(limit_direction="both")
    return np.asarray(days.to_numpy().ravel())
