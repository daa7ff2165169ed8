"""The time of each row of a table."""

import re

import numpy as np
import pandas as pd

from harmattan.errors import HarmattanError
from harmattan.inputs.tables import RawTable

TIME_COLUMNS = {
    "time": (r"(timestamp|date ?time)( .*)?", r"time( utc| local| gmt| wat)?"),
    "date": (r"date",),
    "year": (r"year",),
    "month": (r"month|mo",),
    "day": (r"day|dy",),
    "hour": (r"hour|hr",),
    "minute": (r"minute",),
}
_DAY_AND_MONTH = re.compile(r"(\d{1,2})[/.-](\d{1,2})[/.-](\d{2,4})")


def read_times(table: RawTable) -> pd.DatetimeIndex:
    """From one column, a date and a time, or year, month, day and hour. Zones are dropped."""
    if "time" not in table and "date" not in table:
        if not all(key in table for key in ("year", "month", "day", "hour")):
            table.require("time")
        parts = {key: table.complete_numbers(key, low=0) for key in TIME_COLUMNS if key in table}
        return _checked(table, "day", pd.to_datetime(pd.DataFrame(parts), errors="coerce"))
    key = "date" if "date" in table else "time"
    texts = pd.Series(table.text(key))
    if key == "date" and "time" in table:
        texts += " " + pd.Series(table.text("time"))
    texts = texts.str.replace(r"(?<=:\d\d)(\.\d+)? ?(Z|UTC|[+-]\d\d:?\d\d)$", "", regex=True)
    texts = texts.str.replace(r"^(\d{8}):(\d{4})$", r"\1T\2", regex=True)  # PVGIS
    if texts.str.fullmatch(r"\d{5}(\.\d+)?").all():  # a spreadsheet's count of days
        times = pd.to_datetime(texts.astype(float), unit="D", origin="1899-12-30").dt.round("min")
    elif _DAY_AND_MONTH.match(texts[0]):
        times = pd.to_datetime(
            texts, format="mixed", dayfirst=_day_comes_first(table, texts), errors="coerce"
        )
    else:
        times = pd.to_datetime(texts, format="ISO8601", errors="coerce")
        if times.isna().any():
            times = pd.to_datetime(texts, format="mixed", errors="coerce")
    if "hour" in table and (times.dt.hour == 0).all():
        times += pd.to_timedelta(table.complete_numbers("hour", low=0, high=24), unit="h")
    return _checked(table, key, times)


def _day_comes_first(table: RawTable, texts: pd.Series) -> bool:
    first, second = (texts.str.extract(_DAY_AND_MONTH)[at].astype(float).max() for at in (0, 1))
    if (first > 12) == (second > 12):
        raise HarmattanError(
            f"{table.path}: in dates such as {texts[0]} the day could come first or second. "
            "Write them as 2024-01-31."
        )
    return bool(first > 12)


def _checked(table: RawTable, key: str, times: pd.Series) -> pd.DatetimeIndex:
    for row in np.flatnonzero(times.isna())[:1]:
        raise table.fault(key, row, "is not a time. Write it as 2024-01-31 13:00")
    return pd.DatetimeIndex(times)
