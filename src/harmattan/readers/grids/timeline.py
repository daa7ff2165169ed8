"""The time steps of a series that may span several files."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np
import pandas as pd
import xarray as xr

from harmattan.core.arrays import DAYS_IN_MONTH, Array
from harmattan.core.errors import HarmattanError
from harmattan.core.notices import Notes


@dataclass(frozen=True, eq=False)
class Timeline:
    """Each distinct step: which file holds it, where, its weight, and its hour of day in UTC."""

    file: Array
    index: Array
    weights: Array
    hours: Array
    step_hours: float | None = None
    days: float | None = None
    period: str = ""
    is_monthly: bool = False  # means of a month, whole or by hour of day
    spans_the_seasons: bool = True
    starts_months: bool = False  # every step is on the 1st
    is_undated: bool = False
    times: Array | None = None  # in UTC, where the steps are dated

    @property
    def is_subdaily(self) -> bool:
        return self.step_hours is not None and self.step_hours < 24

    @property
    def samples_the_day(self) -> bool:
        hours = np.unique(self.hours)
        return len(hours) >= 4 and len(set(np.diff(hours, append=hours[0] + 24))) == 1

    def at_midnight(self) -> "Timeline":
        """Return only the steps at 00:00 UTC."""
        keep = self.hours == 0
        return replace(
            self,
            file=self.file[keep],
            index=self.index[keep],
            weights=self.weights[keep],
            hours=self.hours[keep],
            times=None,
        )


def timeline_of(axes: Sequence[xr.DataArray]) -> Timeline:
    """Return the distinct steps in the time axes of several files, in order."""
    file = np.concatenate([np.full(len(axis), number) for number, axis in enumerate(axes)])
    index = np.concatenate([np.arange(len(axis)) for axis in axes])
    values = np.concatenate([_ordinary_dates(axis.to_numpy()) for axis in axes])
    if values.dtype.kind in "iuf" and np.all(values % 1 == 0):
        values = values.astype(np.int64)
        months = values % 100
        if values.min() > 19_000_000:  # dates such as 20240131
            form = "%Y%m%d%H" if values.min() > 10**9 else "%Y%m%d"
            dates = pd.to_datetime(values.astype(str), format=form, errors="coerce")
            values = values if dates.hasnans else dates.to_numpy()
        elif values.min() > 190_000 and values.max() < 230_000 and set(months) <= {*range(1, 14)}:
            real = months < 13  # NASA POWER's thirteenth month is the year's mean
            file, index = file[real], index[real]
            values = pd.to_datetime(values[real].astype(str), format="%Y%m").to_numpy()
    if not np.issubdtype(values.dtype, np.datetime64):
        return _numbered(str(axes[0].name).lower(), file, index, values)
    distinct, first = np.unique(values, return_index=True)
    times = pd.DatetimeIndex(distinct)
    period = f"{times[0]:%Y-%m-%d} to {times[-1]:%Y-%m-%d}"
    hours, weights = times.hour.to_numpy(), np.ones(len(times))
    timeline = Timeline(
        file[first], index[first], weights, hours, period=period, starts_months=max(times.day) == 1
    )
    if len(times) == 1:
        return timeline
    step = float(np.median(np.diff(distinct) / np.timedelta64(1, "h")))
    # Monthly means by hour of day are dated the 1st, or the 2nd for the midnight that ends it.
    by_hour = step < 24 and (times.day <= 2).all() and times.to_period("M").nunique() > 1
    is_monthly = bool(by_hour or (step >= 28 * 24 and (step <= 31 * 24 or (times.day == 1).all())))
    days = np.full(len(times), 1 / len(set(hours)) if 1 <= step < 24 else step / 24)
    # One step a year, on 1 January, is a yearly mean; on the 1st of another month, that month's.
    is_yearly = step >= 365 * 24 and (times.month == 1).all()
    if is_monthly and not is_yearly:
        weights = times.days_in_month.to_numpy(float)
        days = weights / len(set(hours))
    years = np.bincount(times.month - 1, days, 12) / DAYS_IN_MONTH
    even = (
        bool(step > 31 * 24 and (is_yearly or not is_monthly)) or years.min() > 0.75 * years.max()
    )
    return replace(
        timeline,
        weights=weights,
        times=distinct,
        step_hours=step,
        days=days.sum(),
        is_monthly=is_monthly,
        spans_the_seasons=even,
    )


def _ordinary_dates(values: Array) -> Array:
    """A climate model's dates, such as 30 February, on the ordinary calendar."""
    if values.dtype != object or not hasattr(values[0], "calendar"):
        return values
    year, month, day, hour, minute = np.array(
        [(max(t.year, 1), t.month, t.day, t.hour, t.minute) for t in values]
    ).T
    start = ((year - 1970) * 12 + month - 1).astype("datetime64[M]")
    last = ((start + 1).astype("datetime64[D]") - start.astype("datetime64[D]")).astype(int)
    # A day that does not exist falls a second after the month's last, and so still counts.
    seconds = ((np.minimum(day, last) - 1) * 24 + hour) * 3600 + minute * 60
    return np.asarray(start.astype("datetime64[s]") + seconds + np.maximum(day - last, 0))


def _numbered(name: str, file: Array, index: Array, values: Array) -> Timeline:
    """Steps that are counted and not dated: months of no year, years, or unknown."""
    is_number = values.dtype.kind in "iuf"
    if is_number and values.tolist() == list(range(1, 14)):  # the thirteenth is the year's mean
        file, index, values = file[:12], index[:12], values[:12]
    hours = np.zeros(len(values), dtype=int)
    if name == "month" and values.dtype.kind in "iu" and set(values) <= {*range(1, 13)}:
        months = values - 1
    elif len(values) == 12 and name != "year":
        months = np.arange(12)
    else:
        is_undated = len(values) > 1 and name != "year"
        return Timeline(file, index, np.ones(len(values)), hours, is_undated=is_undated)
    days = DAYS_IN_MONTH[months].astype(float)
    whole = len(set(months)) == 12
    return Timeline(file, index, days, hours, None, days.sum(), "", True, whole)


def check_hours_of_day(path: Path, timeline: Timeline, notes: Notes) -> None:
    """Refuse sunshine whose steps are not spread evenly over the 24 hours."""
    hours = np.unique(timeline.hours)
    if not timeline.samples_the_day:
        raise HarmattanError(
            f"{path}: it holds only the hours {', '.join(map(str, hours))}, so its mean is not a "
            "day's irradiation. Download all 24 hours."
        )
    if len(hours) < 24:
        notes.warn(
            "part-of-the-day",
            f"{path.name} holds {len(hours)} hours of each day, so its mean is rough.",
        )
