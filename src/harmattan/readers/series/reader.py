"""A table of quantities in time: their values by row, or as the hours of a year."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
import pandas as pd

from harmattan.core.arrays import HOURS_PER_YEAR, Array, first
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
    """A table whose rows are times, and the facts that its file states about it."""

    table: RawTable
    facts: Facts

    @cached_property
    def clock(self) -> Clock:
        """The start and length of each row, read when first needed."""
        clock = read_clock(self.table, stamped_at_end=self.facts.stamped_at_end)
        if clock.utc_offset_h is None:
            return replace(clock, utc_offset_h=self.facts.utc_offset_h)
        return clock

    def values(self, key: str, unit: str | None = None, default: str = "") -> Array:
        """Return a column in its base unit, with NaN where missing. Energy becomes mean power.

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
            header
            for header in table.unread()
            if read_header(header, quantity)
            or (likeness(header, quantity) and len(header_words(header).split()) > 1)
        ]
        if rivals:
            others = listing(f"'{header}'" for header in rivals)
            table.notes.warn(
                "column-not-used",
                f"{table.path.name}: the {key} is read from '{table.header(key)}', not from "
                f'{others}. To choose, give --set {table.section}.columns.{key}="HEADER".',
                table.column_mend(key, [table.header(key), *rivals]),
            )

    def flat_rows(self, values: Array, least_h: float) -> Array:
        """Return which rows repeat one value for `least_h` or more. A gap does not end a run."""
        order = np.argsort(self.clock.starts_s, kind="stable")
        order = order[np.isfinite(values[order])]
        run = np.cumsum(np.diff(values[order], prepend=np.nan) != 0)
        lasts_h = np.bincount(run, self.clock.lengths_s[order]) / HOUR_S
        flat = np.zeros(len(values), dtype=bool)
        flat[order] = ((lasts_h >= least_h) & (np.bincount(run) >= _FEWEST_STUCK_ROWS))[run]
        return flat

    def describe(self, key: str, values: Array, rows: Array) -> str:
        """Return a sentence, for a warning, on how long a column is constant in these rows."""
        start = np.flatnonzero(rows)[self.clock.starts_s[rows].argmin()]
        return (
            f"{self.table.path.name}: '{self.table.header(key)}' "
            f"{'does not change' if values[start] else 'is zero'} for "
            f"{self.clock.lengths_s[rows].sum() / HOUR_S / 24:.3g} days in all, first on "
            f"{self.clock.times[start]:%d %B}"
        )

    def without_stuck(self, key: str, values: Array, least_h: float, floor: float = 0) -> Array:
        """Return the values with NaN where a sensor is dead or stuck for `least_h` or more.

        Readings from 0 to `floor` count as zero. A column that is mostly constant, and not zero,
        was typed in and not measured, so only its runs of zero are dropped.
        """
        levels = np.where((values >= 0) & (values <= floor), 0, values)
        stuck = self.flat_rows(levels, least_h)
        if (stuck & (levels != 0)).sum() > np.isfinite(values).sum() / 2:
            stuck &= levels == 0
        if stuck.any():
            self.table.notes.warn(
                "sensor-stuck",
                f"{self.describe(key, levels, stuck)}. Those rows are taken as missing.",
            )
        return np.where(stuck, np.nan, values)

    def check_repeats(self, values: Array, *, refuse: bool) -> None:
        """Warn of times with several different values. With `refuse`, many such are an error."""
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
        table.notes.warn("times-repeated", f"{table.path.name}: {said}. They are averaged.")

    def year(self, values: Array, what: str, advice: str, ahead_h: float = 0) -> Array:
        """Return 8,760 hours from 1 January, with up to 5% of them filled in.

        More gaps are refused with `advice`. The hours are on the file's clock moved on by
        `ahead_h`.
        """
        path, notes = self.table.path, self.table.notes
        year = hours.calendar_year(self.clock.ahead(ahead_h), values)
        missing = np.isnan(year).mean()
        if missing > MOST_MISSING:
            raise HarmattanError(
                f"{path}: {missing:.0%} of the year's hours have no {what}. {advice}"
            )
        if missing:
            notes.warn(
                "missing-hours-filled",
                f"{path.name}: {missing * HOURS_PER_YEAR:.0f} missing hours are filled from the "
                "days around them.",
            )
        if self.clock.lengths_s.sum() / HOUR_S > HOURS_PER_YEAR + 48:
            notes.infer(
                "latest-year-used",
                f"{path.name}: it holds more than a year, so the latest of each hour is used.",
            )
        year = hours.filled(year)
        if (hour := first(np.isnan(year))) is not None:
            raise HarmattanError(f"{path}: no day has {what} at {hour:02d}:00. {advice}")
        return year


def read_series(
    options: TableFile, quantities: Vocabulary, section: str, notes: Notes
) -> TimeTable:
    """Return a table or a provider's file. `section` is the dotted key of `options`."""
    return TimeTable(*open_table(options, {**quantities, **TIME_COLUMNS}, section, notes))
