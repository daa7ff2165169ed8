"""When each row of a table starts and how long it lasts, from whichever columns say so."""

from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from harmattan.core.arrays import Array
from harmattan.readers.series import stamps
from harmattan.readers.series.stamps import DAY_S, HOUR_S, Stamps
from harmattan.readers.series.time_columns import (
    ENDS,
    LEAP_YEAR,
    PLAIN_YEAR,
    STARTS,
    TimeColumns,
    counted_s,
    usual_step_s,
)
from harmattan.readers.tables.columns import unit_words
from harmattan.readers.tables.numbers import is_number
from harmattan.readers.tables.sheets import cell_text
from harmattan.readers.tables.table import RawTable

_SUSTAINED_ROWS = 12


@dataclass(frozen=True)
class Clock:
    """Each row's start in seconds from 1970 on the file's own clock, and its length."""

    starts_s: Array
    lengths_s: Array
    utc_offset_h: float | None = None
    stamped_at_end: bool = False
    headers: tuple[str, ...] = ()  # of the columns that it was read from

    @property
    def step_s(self) -> float:
        """The median length of a row."""
        return float(np.median(self.lengths_s))

    @property
    def span_s(self) -> float:
        """The time from the start of the earliest row to the end of the latest."""
        return float((self.starts_s + self.lengths_s).max() - self.starts_s.min())

    @property
    def times(self) -> pd.DatetimeIndex:
        return pd.DatetimeIndex(self.starts_s.astype("int64").astype("datetime64[s]"))

    def ahead(self, hours: float) -> "Clock":
        """Return the same rows with their times moved on by some hours."""
        return replace(self, starts_s=self.starts_s + hours * HOUR_S)


def read_clock(table: RawTable, *, stamped_at_end: bool | None = None) -> Clock:
    """Return when each row starts and how long it lasts.

    `stamped_at_end` says whether a time marks the end of its row. With None, the times decide.
    """
    found, headers = TimeColumns(table).read()
    return replace(_clock(table, found, " ".join(headers), stamped_at_end), headers=tuple(headers))


def _clock(table: RawTable, found: Stamps, header: str, stamped_at_end: bool | None) -> Clock:
    if found.seconds is None:
        _name_unread_clocks(table, found)
    if found.days is None and found.seconds is None:
        found = Stamps(None, counted_s(table, len(table)))
    if found.doubt:
        table.notes.warn(
            "date-order-inferred", f"{table.path.name}: {found.doubt}. Write 2024-01-31 to be sure."
        )
    seconds = np.zeros(len(table)) if found.seconds is None else np.round(found.seconds)
    days = _days_by_order(table, seconds) if found.days is None else found.days
    moments, zone = days * DAY_S + seconds, stamps.zone_named(header)
    if found.zone_h is not None:
        zone = float(found.zone_h.min())  # standard time, where summer time comes and goes
        moments = moments - (found.zone_h - zone) * HOUR_S
    if found.length_s is not None:
        return Clock(moments, found.length_s, zone)
    moments = _spread(table, moments)
    step = usual_step_s(moments)
    if step >= 300:
        moments = np.round(moments / 60) * 60  # a logger's drift
    if stamped_at_end is None:
        words = unit_words(header)
        stamped_at_end = not STARTS.search(words) and (
            bool(ENDS.search(words)) or _shows_ends(table, found, moments, step, zone)
        )
    if HOUR_S % step == 0:
        # 12:10 and 12:30 both stand for the hour that they fall in.
        snapped = (np.ceil if stamped_at_end else np.floor)(moments / step) * step
        if len(np.unique(snapped)) > 0.99 * len(np.unique(moments)):
            moments = snapped
    lengths = _lengths_s(-moments if stamped_at_end else moments, step)
    return Clock(moments - lengths * stamped_at_end, lengths, zone, stamped_at_end)


def _name_unread_clocks(table: RawTable, found: Stamps) -> None:
    """Warn of unused columns that could hold times, before rows are placed by their order."""
    if found.days is not None and len(np.unique(found.days)) == len(table):
        return
    taken = {column for key in table.vocabulary for column in table.candidates(key)}
    numeric = table.unread()
    for column, (header, cells) in enumerate(zip(table.headers, table.columns, strict=True)):
        texts = [cell_text(cell) for cell in cells[:24]]
        is_label = header not in numeric or not all(map(is_number, texts))
        if column not in taken and is_label and len(set(texts)) > 12:
            table.notes.warn(
                "column-not-used",
                f"{table.path.name}: column '{header}' is not read, so the first row is taken as "
                "midnight. If it holds the times, write them as 13:00.",
                table.column_mend("time", [header]),
            )


def _days_by_order(table: RawTable, seconds: Array) -> Array:
    """With no dates, a new day begins each time that the clock goes back."""
    days = np.zeros(len(seconds))
    back = np.diff(seconds) < 0
    if len(np.unique(seconds)) < len(seconds) and back.mean() < 0.5:
        days[1:] = np.cumsum(back)
    length = round(np.ptp(days * DAY_S + seconds) / DAY_S)
    if length > 7:
        table.notes.infer(
            "start-date-assumed", f"{table.path.name} has no dates, so it starts on 1 January."
        )
    return days + (LEAP_YEAR if length == 366 else PLAIN_YEAR)


def _spread(table: RawTable, moments: Array) -> Array:
    """Spread rows that share a date or an hour evenly over it, in order."""
    counts = np.diff(np.flatnonzero(np.diff(moments, prepend=np.nan, append=np.nan)))
    each, step = int(counts[0]), usual_step_s(moments)
    whole = (step == DAY_S and each % 24 == 0) or (step == HOUR_S and each in (4, 6, 12, 60))
    if not whole or (counts != each).any():
        return moments
    table.notes.warn(
        "step-assumed",
        f"{table.path.name}: each time has {each} rows, which are taken as steps of "
        f"{step / each / 60:g} minutes, in order.",
    )
    return moments + np.arange(len(moments)) % each * step / each


def _shows_ends(
    table: RawTable, found: Stamps, moments: Array, step: float, zone: float | None
) -> bool:
    """Whether times mark the ends of periods, as when they run from 01:00 to 24:00."""
    if found.seconds is None or step >= DAY_S:
        return False
    first, last = moments.min() % DAY_S, moments.max() % DAY_S
    to_24 = found.seconds.min() > 0 and found.seconds.max() >= DAY_S
    from_utc_midnight = zone is not None and first == zone * HOUR_S
    closes = first == step <= HOUR_S and last == 0 and not from_utc_midnight
    ends = bool(to_24 and found.seconds.max() % DAY_S == 0) or (closes and found.days is not None)
    if ends:
        # The custom is 01:00 to 24:00, or a calendar year. Other runs could be starts.
        from_new_year = pd.Timestamp(moments.min() - step, unit="s").is_year_start
        usual = (
            step in (found.seconds[0], found.seconds[-1])
            if to_24
            else from_new_year and np.ptp(moments) > 300 * DAY_S
        )
        (table.notes.infer if usual else table.notes.warn)(
            "times-end-periods",
            f"{table.path.name}: each time is taken as the end of its row's period. If it is "
            "the start, add 'start' to its header.",
        )
    return ends


def _lengths_s(moments: Array, step: float) -> Array:
    """Each row's length: the usual step, unless the next row comes sooner or the step changes."""
    unique, rows = np.unique(moments, return_inverse=True)
    gaps = np.append(np.diff(unique), step)
    run = np.cumsum(np.diff(gaps, prepend=np.nan) != 0)
    sustained = (np.bincount(run)[run] >= _SUSTAINED_ROWS) & (gaps <= max(step, 3 * HOUR_S))
    return np.where(sustained, gaps, np.minimum(gaps, step))[rows]
