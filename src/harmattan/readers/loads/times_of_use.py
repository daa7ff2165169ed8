"""When each appliance in a list is switched on, and for how many hours a day."""

import re

import numpy as np

from harmattan.core.arrays import Array
from harmattan.readers.series import stamps
from harmattan.readers.tables import numbers
from harmattan.readers.tables.columns import unit_words
from harmattan.readers.tables.table import RawTable, cell_text

NONE_WORDS = ("-", "--", "–", "—", "nil", "none")


def day_and_night_uses(table: RawTable, start_h: Array) -> list[dict[str, Array]]:
    """Return two uses, if hours by day and by night have a column each, or else none.

    Each holds `hours` and `start_hour` by row.
    """
    headers = [table.headers[column] for column in table.candidates("hours")]
    by_day, by_night = ([h for h in headers if half in h.lower()] for half in ("day", "night"))
    if not (len(headers) == 2 and len(by_day) == len(by_night) == 1 and by_day != by_night):
        return []
    uses, starts_by_day = [], (start_h >= 6) & (start_h < 18)
    for header in headers:
        table.name_column("hours", header)
        hours = np.nan_to_num(table.values("hours"))
        own = starts_by_day if header in by_day else ~starts_by_day & np.isfinite(start_h)
        usual = 12 - hours / 2 if header in by_day else 18
        uses.append({"hours": hours, "start_hour": np.where(own, start_h, usual)})
        if (~own & (hours > 0)).any():
            table.notes.warn(
                "start-hour-assumed",
                f"{table.path.name}: with no start hour of their own, hours by day are centred on "
                "noon, and hours by night start at 18:00.",
            )
    table.columns[table.headers.index(headers[0])] = [""] * len(
        table
    )  # or it is reported as unused
    return uses


def _time_h(text: str) -> float | None:
    """Hours from midnight, written as 18, 18.5, 18.30, 18:30 or 6:30 pm."""
    text = re.sub(r"^(\d\d?)[.,](15|30|45)$", r"\1:\2", text)
    if re.fullmatch(r"\d\d?[.,]\d+", text):
        hours = float(text.replace(",", "."))
        return hours if hours <= 24 else None
    day, seconds, rest = stamps.split(text)
    return None if seconds is None or day or rest else seconds / stamps.HOUR_S


def periods_h(table: RawTable, key: str) -> tuple[Array, Array]:
    """Return each row's start and end in hours from midnight, as in 18:00-22:00. NaN if absent."""
    times = np.full((2, len(table)), np.nan)
    texts = table.text(key) if key in table else []
    filled = [text for text in texts if text.lower() not in numbers.BLANKS]
    if (
        key != "hours"
        and all(re.fullmatch(r"0([.,]\d+)?|1", text) for text in filled)
        and any(len(text) > 1 for text in filled)
    ):
        table.notes.warn(
            "times-as-fractions",
            f"{table.path.name}: '{table.header(key)}' is read as a spreadsheet's fractions of a "
            "day, so 0.75 is 18:00. Write times as 18:00 to be sure.",
        )
        times[0] = np.round(table.numbers(key) * 1440) / 60
        return times[0], times[1]
    for row, text in enumerate(texts):
        if text.lower() not in numbers.BLANKS:
            text = stamps.with_both_halves(text.lower().lstrip("'"))
            both = [_time_h(part) for part in re.split(r" ?(?:[-–]|to) ?", text)]
            if None in both or len(both) > 2:
                raise table.fault(key, row, "is not a time of day. Write it as 18 or 18:30")
            times[: len(both), row] = both
    return times[0], times[1]


def daily_hours(table: RawTable, window_h: Array) -> Array:
    """Return each row's hours of use a day: as stated, or else `window_h`, from on to off."""
    if "hours" not in table and not np.isnan(window_h).any():
        return window_h
    if "hours" not in table and "total_hours" in table:
        table.name_column("hours", table.header("total_hours"))
    table.require("hours")
    table.drop_wordy_candidates("hours")
    header, unit = table.header("hours"), table.unit("hours")
    table.columns[table.position("hours")] = [
        "0" if cell_text(cell).lower() in NONE_WORDS else cell for cell in table.raw("hours")
    ]
    table.name_column("hours", header)
    words = unit_words(header)
    daily = re.search(r"\b(daily|days?)\b", words)
    weekly = not daily and re.search(r"\b(weekly|per (week|wk))\b", words)
    if all(":" in text for text in table.text("hours")):
        hours = periods_h(table, "hours")[0] / (7 if weekly else 1)
    elif weekly and not (unit and unit.name.endswith("week")):
        hours = table.complete_numbers("hours", low=0) * (unit.factor if unit else 1) / 7
    else:
        hours = table.complete_values("hours")
    if (np.abs(hours - window_h) > 0.02).any():
        table.notes.warn(
            "column-not-used",
            f"{table.path.name}: its end times disagree with '{table.header('hours')}', and are "
            "not used.",
        )
    return hours
