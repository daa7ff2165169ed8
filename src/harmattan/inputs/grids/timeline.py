"""The time steps of a series that may span several files."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np
import pandas as pd
import xarray as xr

from harmattan.arrays import DAYS_IN_MONTH, Array
from harmattan.errors import HarmattanError, Notes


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

    @property
    def is_subdaily(self) -> bool:
        return self.step_hours is not None and self.step_hours < 24

    def at_midnight(self) -> "Timeline":
        keep = self.hours == 0
        return replace(
            self,
            file=self.file[keep],
            index=self.index[keep],
            weights=self.weights[keep],
            hours=self.hours[keep],
        )


def timeline_of(axes: Sequence[xr.DataArray]) -> Timeline:
    file = np.concatenate([np.full(len(axis), number) for number, axis in enumerate(axes)])
    index = np.concatenate([np.arange(len(axis)) for axis in axes])
    values = np.concatenate([axis.to_numpy() for axis in axes])
    if not np.issubdtype(values.dtype, np.datetime64):
        is_months = axes[0].name == "month" and len(values) == 12
        weights = DAYS_IN_MONTH if is_months else np.ones(len(values))
        return Timeline(file, index, weights.astype(float), np.zeros(len(values)))
    distinct, first = np.unique(values, return_index=True)
    times = pd.DatetimeIndex(distinct)
    period = f"{times[0]:%Y-%m-%d} to {times[-1]:%Y-%m-%d}"
    hours, weights = times.hour.to_numpy(), np.ones(len(times))
    if len(times) == 1:
        return Timeline(file[first], index[first], weights, hours, period=period)
    step = float(np.median(np.diff(distinct) / np.timedelta64(1, "h")))
    days = len(times) * step / 24
    # Monthly means, whole or by hour of day, all carry the first day of their month.
    if 28 * 24 <= step <= 31 * 24 or (
        step < 24 and (times.day == 1).all() and times.month.nunique() > 1
    ):
        weights = times.days_in_month.to_numpy(float)
        days = weights.sum() / len(set(hours))
    return Timeline(file[first], index[first], weights, hours, step, days, period)


def check_hours_of_day(path: Path, timeline: Timeline, notes: Notes) -> None:
    """A mean of sunshine needs the night as much as the day."""
    hours = np.unique(timeline.hours)
    gaps = np.diff(hours, append=hours[0] + 24)
    if len(set(gaps)) > 1 or len(hours) < 4:
        raise HarmattanError(
            f"{path}: it holds only the hours {', '.join(map(str, hours))}, so its mean is not a "
            "day's irradiation. Download all 24 hours."
        )
    if len(hours) < 24:
        notes.warn(f"{path.name} holds {len(hours)} hours of each day, so its mean is rough.")
