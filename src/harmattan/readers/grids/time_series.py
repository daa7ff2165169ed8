"""Joining time steps into one grid, and checking that their mean is not biased."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Protocol

import numpy as np
import xarray as xr

from harmattan.core.arrays import Array
from harmattan.core.errors import HarmattanError, listing
from harmattan.core.notices import Notes
from harmattan.readers.grids.geometry import Window
from harmattan.readers.grids.grid import Grid
from harmattan.readers.grids.groups import check_monthly_unit, warn_of_mean_components
from harmattan.readers.grids.request import SUNSHINE, GridRequest
from harmattan.readers.grids.timeline import Timeline, check_hours_of_day, timeline_of

_AFTER_SUNSET_HOUR = 19
_MOST_REPEATS = 48  # downloads of neighbouring periods often share a few steps


class Period(Protocol):
    """The time steps of a variable that one file holds."""

    def read(self, window: Window, steps: Array | None = None) -> Array: ...


@dataclass(frozen=True, eq=False)
class _Series:
    parts: tuple[Period, ...]
    timeline: Timeline

    @property
    def weights(self) -> Array:
        return self.timeline.weights

    def read_steps(self, window: Window, steps: slice) -> Array:
        files, index = self.timeline.file[steps], self.timeline.index[steps]
        if (files == files[0]).all():
            return self.parts[files[0]].read(window, index)
        out = np.empty((len(index), window.height, window.width), dtype=np.float32)
        for file in np.unique(files):
            out[files == file] = self.parts[file].read(window, index[files == file])
        return out


def as_series(
    grid: Grid,
    parts: Sequence[Period],
    axes: Sequence[xr.DataArray],
    request: GridRequest,
    notes: Notes,
    step_type: str | None = None,
) -> Grid:
    """Return the grid with all `parts` as one time series, and warn if its mean would be biased.

    `axes` are the times of `parts`. `step_type` is ECMWF's tag for how a step was made.
    """
    timeline, name = timeline_of(axes), grid.path.name
    series = _Series(tuple(parts), timeline)
    if (repeats := sum(map(len, axes)) - len(timeline.index)) > _MOST_REPEATS and len(axes) > 1:
        notes.warn(
            "steps-repeated",
            f"{repeats:,} time steps of {grid.variable} are in more than one of "
            f"{listing((path.name for path in grid.paths), 4)}. The first file's are used.",
        )
    if request.every_step:
        return replace(grid, band=series, period=timeline.period)
    accumulated = (grid.unit or "").strip().lower().startswith("j")
    if accumulated and timeline.is_subdaily and _accumulates_from_midnight(grid, series):
        if 0 not in timeline.hours:
            raise HarmattanError(
                f"{grid.path}: its totals grow from midnight, as in ERA5-Land, and only the 00:00 "
                "step holds a whole day. Download that hour too."
            )
        notes.infer(
            "running-total-undone",
            f"{name}: totals grow from midnight, as in ERA5-Land; took each day's last.",
        )
        series = replace(series, timeline=timeline.at_midnight())
    elif request.quantities == SUNSHINE:
        off_midnight = accumulated and timeline.hours.any()
        if timeline.is_subdaily or (off_midnight and timeline.step_hours == 24):
            check_hours_of_day(grid.path, timeline, notes)
        elif off_midnight:
            _check_whole_days(grid, timeline, step_type, notes)
    elif timeline.is_subdaily and not timeline.samples_the_day:
        notes.warn(
            "part-of-the-day",
            f"{name} holds only some hours of the day, and wind changes through the day.",
        )
    if timeline.is_undated:
        notes.warn(
            "steps-undated",
            f"{name}: its steps have no dates, so they are taken to span whole years.",
        )
    elif not timeline.spans_the_seasons:
        notes.warn(
            "part-of-a-year",
            f"{name} covers {timeline.days:.0f} days, not whole years: seasons bias its mean.",
        )
    instants = timeline.is_subdaily and not timeline.is_monthly
    if "+" in grid.variable and not instants:
        warn_of_mean_components(name, notes)
    step_hours = timeline.step_hours if instants else None
    grid = replace(grid, band=series, period=timeline.period, step_hours=step_hours)
    if timeline.is_monthly and not timeline.is_subdaily:
        check_monthly_unit(grid, request)
    return grid


def times_of(grid: Grid) -> Array | None:
    """Return the time in UTC of each of a grid's steps, or None if it has no dated steps."""
    return grid.band.timeline.times if isinstance(grid.band, _Series) else None


def _check_whole_days(grid: Grid, timeline: Timeline, step_type: str | None, notes: Notes) -> None:
    """Totals stamped with one hour of the day may hold only the day up to that hour.

    ERA5's means of whole days (`avgad`) are stamped 06:00; its means by hour of day are `avgas`.
    """
    hour = int(timeline.hours.max())
    by_hour = step_type == "avgas"
    if not by_hour and (step_type == "avgad" or hour == 6 or len(set(timeline.hours)) > 1):
        return
    cause = (
        f"its totals are for {hour:02d}:00 only. ERA5 adds up the hour before, and ERA5-Land the "
        "day from midnight UTC, so they may hold only part of a day."
    )
    is_era5 = by_hour or ("ssrd" in grid.variable.lower() and timeline.starts_months)
    if is_era5 and hour < _AFTER_SUNSET_HOUR:
        raise HarmattanError(f"{grid.path}: {cause} Download monthly means, or all 24 hours.")
    notes.warn("part-of-the-day", f"{grid.path.name}: {cause}")


def _accumulates_from_midnight(grid: Grid, series: _Series) -> bool:
    """Hourly totals fall every evening; running totals fall only when a new day starts."""
    hours = series.timeline.hours[:72]
    stride = max(1, max(grid.geometry.height, grid.geometry.width) // 8)
    rows = range(0, grid.geometry.height, stride)
    values = np.concatenate(
        [series.read_steps(Window(row, 0, 1, grid.geometry.width), slice(0, 72)) for row in rows], 1
    )
    same_day = np.diff((hours + 23) % 24) > 0
    change = np.nan_to_num(np.diff(values, axis=0)[same_day])
    return bool(change.size and change.max() > 0 and change.min() > -1e-3 * change.max())
