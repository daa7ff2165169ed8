"""Which columns of a table hold its dates and times, and what they say."""

import re
from contextlib import suppress
from dataclasses import replace
from functools import cache

import numpy as np
import pandas as pd

from harmattan.core.arrays import Array, first
from harmattan.core.errors import HarmattanError
from harmattan.readers.series import stamps
from harmattan.readers.series.stamps import DAY_S, HOUR_S, StampError, Stamps
from harmattan.readers.tables.columns import unit_words
from harmattan.readers.tables.sheets import cell_text
from harmattan.readers.tables.table import RawTable
from harmattan.settings.country import COUNTRY

_ZONE = rf"( (utc|gmt|local|lst|{COUNTRY.time_zone})( \d+)*)?"
TIME_COLUMNS = {
    "time": (
        r"(time ?stamp|date ?(and )?time)( .*)?",
        r"(observation|valid|local|unix|epoch) ?(time|period)( .*)?",
        r"time(?! zone)( .*)?|epoch|unix|ts|dt",
        r"(period|interval|slot|(time ?)?step)( (start|end)\w*)?|(start|end)( time)?|from",
    ),
    "date": (r"date( .*)?|yyyymmdd\w*",),
    "year": (r"year|yr|yyyy",),
    "month": (r"month|mo|mon",),
    "day": (r"day|dy|dd|day ?of ?(the )?month",),
    "day_of_year": (r"doy|day ?of ?(the )?year|julian day|jday",),
    "hour": (
        rf"(hour|hr|hh|hhmm)( ?of ?(the )?(day|year)| (end|begin|start)\w*)?{_ZONE}",
        r"hours|hrs|h|he|hour .*|(start|end|local) hour",
    ),
    "minute": (r"minutes?|minute of (the )?day|mi|mn",),
}
ENDS = re.compile(r"\b(end|ending|ended|to|until|stop|he)\b")
STARTS = re.compile(r"\b(start|starting|begin|beginning|from)\b")
_PREFERRED = ("local", STARTS.pattern, "time|timestamp|date|datetime|hour|period")
PLAIN_YEAR, LEAP_YEAR = 11323, 12418  # 1 January 2001 and 2004, for files that name no year
_STEPS_IN_AN_HOUR = (1, 2, 4, 6, 12, 60)
_WEEKDAYS = ("mon", "tue", "wed", "thu", "fri", "sat", "sun")


class TimeColumns:
    """Finds the date and the time of day: in the columns named, else by what the cells hold."""

    def __init__(self, table: RawTable) -> None:
        self.table = table
        _fill_down(table)
        named = table.options.columns
        keys = [key for key in ("time", "date", "hour") if key in table]
        chosen = [table.position(key) for key in keys if key in named]
        self.keyed = {i for key in keys for i in table.candidates(key)}
        # "Period" may hold words such as "night", and "Month" whole dates.
        self.keyed = {
            i for i in self.keyed if i in chosen or re.search(r"\d", str(self._sample(i)))
        }
        parts = [key for key in table.vocabulary if key in table and key not in keys]
        taken = {i for key in parts if key not in ("day", "month") for i in table.candidates(key)}
        if "month" in table and not re.search(r"\d", table.text("month")[0]):
            taken.add(table.position("month"))
        others = [] if "time" in named and not named["time"] else range(len(table.headers))
        self._read = cache(self._parse)
        self.order = chosen + sorted(set(others) - taken - set(chosen), key=self._rank)

    def _rank(self, column: int) -> tuple[bool, ...]:
        words = unit_words(self.table.headers[column])
        liked = (not re.search(rf"\b({pattern})\b", words) for pattern in _PREFERRED)
        return bool(ENDS.search(words)), *liked, column not in self.keyed

    def _sample(self, column: int) -> list[str]:
        cells = self.table.columns[column]
        rows = {*range(min(len(cells), 3)), len(cells) // 2, len(cells) - 1}
        return [text for row in sorted(rows) if (text := cell_text(cells[row]).lower().lstrip("'"))]

    def _is_numeric(self, column: int) -> bool:
        return all(re.fullmatch(r"\d+([.,]\d+)?(e\+?\d+)?", text) for text in self._sample(column))

    def _holds(self, column: int, dates: bool) -> bool:
        sample = self._sample(column)
        if not sample:
            return False
        if self._is_numeric(column):
            values = np.array([text.replace(",", ".") for text in sample], dtype=float)
            return column in self.keyed and dates == (stamps.read_numbers(values) is not None)
        hours = all(re.fullmatch(r"\d\d? ?[-–] ?\d\d?|\d{4}-\d{4}", text) for text in sample)
        if dates:
            return not hours and 2 * sum(map(stamps.looks_dated, sample)) > len(sample)
        clocks = [
            stamps.split(text)[1] is not None and re.search(r":|\dh\d|[ap]\.?m", text)
            for text in sample
        ]
        return (column in self.keyed or all(clocks)) and not self._holds(column, True)

    def _parse(self, column: int) -> Stamps:
        table = self.table
        header = table.headers[column]
        texts = [cell_text(cell).lower().lstrip("'") for cell in table.columns[column]]
        try:
            if not self._is_numeric(column):
                return stamps.read_texts(texts, header)
            plain = pd.Series(texts).str.replace(",", ".")
            values = pd.to_numeric(plain, errors="coerce").to_numpy(float)
            if (row := first(~np.isfinite(values))) is not None:
                raise StampError(int(row))
            return stamps.read_numbers(values) or Stamps(None, self._counter_s(header, values))
        except StampError as error:
            raise HarmattanError(
                f"{table.path}, line {table.lines[error.row]}: "
                f"'{cell_text(table.columns[column][error.row])}' in column '{header}' "
                f"{error.cause}."
            ) from None

    def _counter_s(self, header: str, values: Array) -> Array:
        """Bare numbers as seconds: hours, 0630, shares of a day, or a count of steps."""
        words, unique = unit_words(header).split(), np.unique(values)
        high, step = unique[-1], usual_step_s(values * HOUR_S) / HOUR_S
        if {"min", "mins", "minute", "minutes"} & set(words):
            return values * 60
        if {"s", "sec", "seconds"} & set(words):
            return values * 1.0
        if 0 < high <= 1 and len(unique) > 2:
            return np.round(values * 1440) * 60
        if 100 <= high <= 2400 and (unique % 100 < 60).all():
            return values // 100 * HOUR_S + values % 100 * 60
        in_hours = re.search(r"\b(hours?|hrs?|hh?|he)", " ".join(words))
        if not in_hours and high > 24:
            if step != 1 or len(unique) != high - unique[0] + 1:
                raise StampError(1, "has no unit. Write times as 13:00, or add (h) or (min)")
            return counted_s(self.table, len(unique))[(values - unique[0]).astype(int)]
        minutes = np.round(values % 1 * 100, 6)
        if {15, 30, 45} >= set(minutes) - {0} >= {30}:  # 6.30 is half past six
            return values // 1 * HOUR_S + minutes * 60
        return np.round(values * 60) * 60

    def _unnamed_hours(self) -> list[int]:
        """A column that goes round the clock holds times of day, whatever it is called."""
        found = []
        for column in self.order if len(self.table) % 24 == 0 else ():
            sample = self._sample(column)
            if not all(stamps.split(t)[1] is not None or t.startswith("0.") for t in sample):
                continue
            with suppress(HarmattanError):
                cells = self.table.columns[column]
                if len(set(cells)) not in (24, 48, 96, 144, 288):
                    continue
                # A plain count past 24 may number the rows of anything.
                if (
                    self._is_numeric(column)
                    and len(set(cells)) > 24
                    and "3" in map(cell_text, cells)
                ):
                    continue
                seconds = self._read(column).seconds
                times = np.unique(np.zeros(1) if seconds is None else seconds % DAY_S)
                if len(times) >= 24 and (np.diff(times) == DAY_S / len(times)).all():
                    found.append(column)
        # Row numbers go from 1 to 24 too.
        return sorted(found, key=lambda column: self._sample(column)[:2] == ["1", "2"])[:1]

    def _on_24_hours(self, seconds: Array, dated: bool) -> Array:
        """A 12-hour clock, with AM and PM in a column of their own or left to the order."""
        table, half_day = self.table, DAY_S / 2
        if seconds.min() < HOUR_S or seconds.max() >= half_day + HOUR_S:
            return seconds
        for column in self.order:
            if {text.replace(".", "") for text in self._sample(column)} <= {"am", "pm"}:
                late = [cell_text(cell).lower().startswith("p") for cell in table.columns[column]]
                if any(late):
                    return seconds % half_day + half_day * np.array(late)
        if dated or len(np.unique(seconds)) * 2 > len(seconds) or seconds[0] % half_day > HOUR_S:
            return seconds
        table.notes.warn(
            "clock-start-assumed",
            f"{table.path.name} has a 12-hour clock, which is taken to start at night.",
        )
        turns = np.cumsum(np.diff(seconds % half_day, prepend=0) < 0)
        return np.asarray(seconds % half_day + half_day * turns)

    def read(self) -> tuple[Stamps, list[str]]:
        """Return each row's date and time, and the headers of the columns that gave them."""
        table = self.table
        dated = [column for column in self.order if self._holds(column, True)]
        used = dated[:1]
        found = self._read(dated[0]) if dated else Stamps(_days_from_parts(table))
        if found.seconds is not None and found.seconds.any():
            same_kind = dated
        else:
            same_kind = [column for column in self.order if self._holds(column, False)]
            same_kind = same_kind or self._unnamed_hours()
            with_clocks = [c for c in dated[1:] if self._read(c).seconds is not None]
            if same_kind:
                used += same_kind[:1]
                found = replace(self._read(same_kind[0]), days=found.days, doubt=found.doubt)
            elif with_clocks:
                used, same_kind = with_clocks[:1], with_clocks
                found = self._read(used[0])
        for column in (c for c in self.order if c in self.keyed and not used):
            self._read(column)  # a column of times that holds none is refused, by its line
        ends = [c for c in same_kind[1:] if ENDS.search(unit_words(table.headers[c]))]
        if ends and found.seconds is not None:
            closing = self._read(ends[0]).seconds
            if closing is not None:
                found = replace(found, length_s=stamps.lengths_s(found.seconds, closing))
        if "minute" in table and (found.seconds is None or not (found.seconds % HOUR_S).any()):
            minutes = table.complete_numbers("minute", low=0) * 60
            found = replace(
                found, seconds=minutes + (0 if found.seconds is None else found.seconds)
            )
        if found.days is not None and found.seconds is not None and found.seconds.max() > 2 * DAY_S:
            found = replace(found, seconds=(found.seconds - found.seconds.min()) % DAY_S)
        if found.seconds is not None:
            found = replace(found, seconds=self._on_24_hours(found.seconds, found.days is not None))
        if found.days is None and "month" in table:
            found = _in_months(table, found)
        if found.days is None:
            found = replace(found, days=_numbered_days(table, found.seconds))
        return found, [table.headers[column] for column in used]


def _fill_down(table: RawTable) -> None:
    """A date that is written only on the first of its rows holds until the next."""
    keys = ("date", "year", "month", "day", "day_of_year")
    parts = {column for key in keys for column in table.candidates(key)}
    for column, cells in enumerate(table.columns):
        first = cell_text(cells[0]).lower()
        if not first or len(cells) < 2 or all(map(cell_text, cells[:3])):
            continue
        is_date = column in parts or (stamps.looks_dated(first) and not stamps.split(first)[1])
        texts = pd.Series([cell_text(cell) or None for cell in cells])
        if is_date and texts.isna().mean() > 0.5:
            table.columns[column] = texts.ffill().tolist()


def _dates(table: RawTable, day: Array, month: Array | None = None) -> Array:
    if month is None:
        named = [stamps.month_number(text) for text in table.text("month")]
        month = np.array(named) if all(named) else table.complete_numbers("month", low=1, high=12)
    if "year" in table:
        year = table.complete_numbers("year", low=0, high=2200)
        year = year + np.select([year < 60, year < 100], [2000, 1900])
    else:
        year = np.full(len(table), 2004 if ((month == 2) & (day == 29)).any() else 2001)
    dates = pd.to_datetime(
        pd.DataFrame({"year": year, "month": month, "day": day}), errors="coerce"
    )
    if (row := first(dates.isna())) is not None:
        raise HarmattanError(f"{table.path}, line {table.lines[row]}: no such date. Correct it.")
    return np.asarray((dates - pd.Timestamp(0)).dt.days, dtype=float)


def _days_from_parts(table: RawTable) -> Array | None:
    if "month" in table and "day" in table and table.text("day")[0][:1].isdigit():
        return _dates(table, table.complete_numbers("day", low=1, high=31))
    key = "day" if "year" in table and "day_of_year" not in table else "day_of_year"
    if key not in table:
        return None
    number, ones = table.complete_numbers(key, low=1, high=366), np.ones(len(table))
    if "year" in table:
        return _dates(table, ones, ones) + number - 1
    return (LEAP_YEAR if number.max() == 366 else PLAIN_YEAR) + number - 1


def _in_months(table: RawTable, found: Stamps) -> Stamps:
    """With months but no days: a row for each month, or each month's rows in order."""
    firsts = _dates(table, np.ones(len(table)))
    if found.seconds is None and len(np.unique(firsts)) * 24 > len(table):
        return Stamps(firsts)
    seconds = counted_s(table, len(table)) if found.seconds is None else found.seconds
    if found.seconds is not None and seconds.max() > DAY_S:  # hours of the year
        return found
    seconds = seconds % DAY_S if found.seconds is None else seconds
    by_month = pd.Series(seconds).groupby([firsts, seconds])
    return replace(found, days=firsts + by_month.cumcount().to_numpy(), seconds=seconds)


def _numbered_days(table: RawTable, seconds: Array | None) -> Array | None:
    """Days 1, 2, 3 or Monday, Tuesday, if with the times of day they tell every row apart."""
    if "day" not in table:
        return None
    names = [text.lower()[:3] for text in table.text("day")]
    if set(names) <= set(_WEEKDAYS):
        number = np.array([_WEEKDAYS.index(name) + 1.0 for name in names])
    elif all(name[:1].isdigit() for name in names):
        number = table.complete_numbers("day", low=0)
    else:
        return None
    if len(np.unique(number * DAY_S + (0 if seconds is None else seconds))) < len(table):
        return None
    number = number - min(number.min(), 1)
    return (LEAP_YEAR if number.max() == 365 else PLAIN_YEAR) + number


def counted_s(table: RawTable, count: int) -> Array:
    """Return each row's seconds from the first, for a table with no times.

    The step is worked out from the number of rows, which must make a day, a week or a year.
    """
    fits = {24 * days * per_hour: per_hour
            for days in (1, 7, 365, 366) for per_hour in _STEPS_IN_AN_HOUR}  # fmt: skip
    del fits[288]  # five-minute steps, or 24 hours for each month
    if count not in fits:
        raise HarmattanError(
            f"{table.path}: {count:,} rows and no times, so its step is unknown. Add a column "
            "'time', or give 24 hours from midnight or 8,760 from 1 January.",
            table.column_mend("time"),
        )
    per_hour = fits[count]
    (table.notes.infer if per_hour == 1 else table.notes.warn)(
        "step-assumed",
        f"{table.path.name} has no times, so its {count:,} rows are taken as steps of "
        f"{60 // per_hour} minutes from midnight.",
    )
    return np.arange(count) * HOUR_S / per_hour


def usual_step_s(moments: Array) -> float:
    """Return the commonest gap between moments, in seconds. On a tie, the shorter."""
    gaps = np.diff(np.unique(moments))
    gaps = np.where(gaps > 240, np.round(gaps / 60) * 60, gaps)
    sizes, counts = np.unique(gaps, return_counts=True)
    return float(sizes[counts.argmax()]) if len(sizes) else float(DAY_S)
