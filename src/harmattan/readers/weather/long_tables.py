"""Tables that repeat each time, once for each place or height."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
import pandas as pd

from harmattan.core.arrays import Array
from harmattan.core.errors import HarmattanError, listing
from harmattan.readers.series.reader import TimeTable
from harmattan.readers.series.time_columns import TIME_COLUMNS
from harmattan.readers.tables.columns import header_words

_HEIGHT_WORDS = {"height", "heights", "level"}
_FEWEST_ROWS = 2000  # of each series: a year in steps of three hours has more


def rows_of(series: TimeTable, rows: Array) -> TimeTable:
    """Return the table with only the rows at these positions."""
    table = series.table
    columns: list[Sequence[object]] = [[cells[row] for row in rows] for cells in table.columns]
    lines = [table.lines[row] for row in rows]
    own = replace(table, headers=list(table.headers), columns=columns, lines=lines)
    return TimeTable(own, series.facts)


def single_series(series: TimeTable, near_m: float) -> TimeTable:
    """Return the rows of the height nearest `near_m`, if a column gives several.

    A table that any other column divides into several series is refused, and never averaged.
    """
    table = series.table
    if len(table) < 2 * _FEWEST_ROWS or (at := _dividing_column(series)) is None:
        return series
    header, labels = table.headers[at], pd.Series(table.columns[at]).astype(str)
    heights = pd.to_numeric(labels.str.rstrip("m "), errors="coerce").to_numpy(float)
    is_height = _HEIGHT_WORDS & set(header_words(header).split())
    if not (is_height and ((heights > 0) & (heights <= 300)).all()):
        raise HarmattanError(
            f"{table.path}: it has a series for each '{header}': {listing(labels.unique(), 4)}. "
            "Keep the rows of one. For firm, a column of places can be named with --set "
            f'firm.weather.columns.place="{header}".',
            table.column_mend("place", [header]) if table.section == "firm.weather" else None,
        )
    height = float(heights[np.abs(np.log(heights / near_m)).argmin()])
    table.notes.infer(
        "wind-height-chosen",
        f"{table.path.name}: the rows whose '{header}' is {height:g} m are used.",
    )
    own = rows_of(series, np.flatnonzero(heights == height))
    return TimeTable(own.table, replace(own.facts, wind_height_m=height))


def _dividing_column(series: TimeTable) -> int | None:
    """The position of a column of a few labels that tells apart the rows that share a time."""
    table, times = series.table, series.clock.starts_s
    if len(np.unique(times)) > 0.6 * len(times):
        return None
    of_the_clock = {at for key in TIME_COLUMNS for at in table.candidates(key)}
    for at, cells in enumerate(table.columns):
        labels = pd.Series(cells).astype(str)
        if at in of_the_clock or labels.nunique() * _FEWEST_ROWS > len(table):
            continue
        if pd.DataFrame({"time": times, "label": labels}).duplicated().mean() < 0.01:
            return at
    return None
