"""A table of quantities in time: their values by row, or as the hours of a year."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
import pandas as pd

from harmattan.core.arrays import HOURS_PER_YEAR, Array
from harmattan.core.errors import HarmattanError, listing
from harmattan.core.notices import Notes
from harmattan.readers.series import hours
from harmattan.readers.series.clock import Clock, read_clock
from harmattan.readers.series.formats import open_table
from harmattan.readers.series.preamble import Facts
from harmattan.readers.series.stamps import HOUR_S
from harmattan.readers.series.time_columns import TIME_COLUMNS
from harmattan.readers.tables.columns import (
    Quantity,
    Vocabulary,
    header_words,
    likeness,
    read_header,
)
from harmattan.readers.tables.table import RawTable
from harmattan.settings.fields import TableFile

MOST_MISSING = 0.05
_FEWEST_STUCK_ROWS = 6


@dataclass(frozen=True)
class TimeTable:
    table: RawTable
    facts: Facts

    @cached_property
    def clock(self) -> Clock:
        clock = read_clock(self.table, stamped_at_end=self.facts.stamped_at_end)
        if clock.utc_offset_h is None:
            return replace(clock, utc_offset_h=self.facts.utc_offset_h)
        return clock

    def values(self, key: str, unit: str | None = None, default: str = "") -> Array:
        """By row, in the base unit; NaN where missing. Energy in a row becomes its mean power.

        `unit` overrides the header, and `default` stands in for one that names no unit.
        """
        table = self.table
        quantity = table.vocabulary[key]
        assert isinstance(quantity, Quantity)
        own = table.unit(key, unit) if key in table else None
        row_h = self.clock.lengths_s / HOUR_S if own and own.kind == "energy" else np.ones(1)
        quantity = replace(
            quantity,
            default=default or quantity.default,
            low=quantity.low * row_h.max(),
            high=quantity.high * row_h.max(),
        )
        table.vocabulary, declared = {**table.vocabulary, key: quantity}, table.vocabulary
        try:
            return table.values(key, unit=unit) / row_h
        finally:
            table.vocabulary = declared

    def name_rivals(self, key: str) -> None:
        """Warn of the unread columns that could as well be this quantity."""
        table, quantity = self.table, self.table.vocabulary[key]
        assert isinstance(quantity, Quantity)
        rivals = [
            f"'{header}'"
            for header in table.unread()
            if read_header(header, quantity)
            or (likeness(header, quantity) and len(header_words(header).split()) > 1)
        ]
        if rivals:
            table.notes.warn(
                f"{table.path.name}: the {key} is read from '{table.header(key)}', not from "
                f'{listing(rivals)}. To choose, give --set {table.section}.columns.{key}="HEADER".'
            )

    def flat_rows(self, values: Array, least_h: float) -> Array:
        """Rows in a run of one value that lasts `least_h` or more. Gaps do not break a run."""
        order = np.argsort(self.clock.starts_s, kind="stable")
        order = order[np.isfinite(values[order])]
        run = np.cumsum(np.diff(values[order], prepend=np.nan) != 0)
        lasts_h = np.bincount(run, self.clock.lengths_s[order]) / HOUR_S
        flat = np.zeros(len(values), dtype=bool)
        flat[order] = ((lasts_h >= least_h) & (np.bincount(run) >= _FEWEST_STUCK_ROWS))[run]
        return flat

    def describe(self, key: str, values: Array, rows: Array) -> str:
        """Where a column stands still, for a warning."""
        first = np.flatnonzero(rows)[self.clock.starts_s[rows].argmin()]
        return (
            f"{self.table.path.name}: '{self.table.header(key)}' "
            f"{'does not change' if values[first] else 'is zero'} for "
            f"{self.clock.lengths_s[rows].sum() / HOUR_S / 24:.3g} days in all, first on "
            f"{self.clock.times[first]:%d %B}"
        )

    def without_stuck(self, key: str, values: Array, least_h: float, floor: float = 0) -> Array:
        """NaN where a sensor is dead or stuck. Readings from 0 to `floor` are its noise.

        A column that mostly holds still, away from zero, was typed in and not measured.
        """
        levels = np.where((values >= 0) & (values <= floor), 0, values)
        stuck = self.flat_rows(levels, least_h)
        if (stuck & (levels != 0)).sum() > np.isfinite(values).sum() / 2:
            stuck &= levels == 0
        if stuck.any():
            self.table.notes.warn(
                f"{self.describe(key, levels, stuck)}. Those rows are taken as missing."
            )
        return np.where(stuck, np.nan, values)

    def check_repeats(self, values: Array, *, refuse: bool) -> None:
        """A time with several values is averaged. Many such are several places in one table."""
        by_time = pd.Series(values).groupby(self.clock.starts_s)
        clashes = np.flatnonzero(by_time.transform("max") > by_time.transform("min"))
        if not len(clashes):
            return
        table = self.table
        said = (
            f"{len(clashes):,} rows share a time with another and differ from it, the first on "
            f"line {table.lines[clashes[0]]}"
        )
        if refuse and len(clashes) > max(2, MOST_MISSING * len(table)):
            raise HarmattanError(
                f"{table.path}: {said}. Keep one row for each time, with its date and with AM or "
                "PM on a 12-hour clock."
            )
        table.notes.warn(f"{table.path.name}: {said}. They are averaged.")

    def year(self, values: Array, what: str, mend: str, ahead_h: float = 0) -> Array:
        """8,760 hours from 1 January, with a few gaps filled. Part of a year is refused."""
        path, notes = self.table.path, self.table.notes
        year = hours.calendar_year(self.clock.ahead(ahead_h), values)
        missing = np.isnan(year).mean()
        if missing > MOST_MISSING:
            raise HarmattanError(
                f"{path}: {missing:.0%} of the year's hours have no {what}. {mend}"
            )
        if missing:
            notes.warn(
                f"{path.name}: {missing * HOURS_PER_YEAR:.0f} missing hours are filled from the "
                "days around them."
            )
        if self.clock.lengths_s.sum() / HOUR_S > HOURS_PER_YEAR + 48:
            notes.infer(
                f"{path.name}: it holds more than a year, so the latest of each hour is used."
            )
        year = hours.filled(year)
        for hour in np.flatnonzero(np.isnan(year))[:1]:
            raise HarmattanError(f"{path}: no day has {what} at {hour:02d}:00. {mend}")
        return year


def read_series(
    options: TableFile, quantities: Vocabulary, section: str, notes: Notes
) -> TimeTable:
    """Open a table or a provider's file. `section` names the settings that mend a fault."""
    return TimeTable(*open_table(options, {**quantities, **TIME_COLUMNS}, section, notes))
