"""Which place each row, column or file of a weather table is for."""

import re
from collections.abc import Iterator
from dataclasses import replace
from typing import Protocol

import numpy as np
import pandas as pd

from harmattan.core.arrays import Array
from harmattan.readers.series.reader import TimeTable
from harmattan.readers.series.time_columns import TIME_COLUMNS
from harmattan.readers.weather.dataset import Point
from harmattan.readers.weather.long_tables import rows_of
from harmattan.readers.weather.merge import Target

NEAR_DEG = 0.7  # a reanalysis may give the centre of a cell this far off


class Places(Protocol):
    """The places that weather is wanted for."""

    @property
    def centres(self) -> Array:
        """Longitude and latitude, shaped (places, 2)."""

    def named(self, name: str, point: Point | None) -> Target | None:
        """The places that a name means, given any point that came with it."""

    def holding(self, point: Point) -> int | None:
        """The position of the place that a point lies in."""

    def knows(self, name: str) -> bool:
        """Whether a name is that of any known place, wanted or not."""


def split_by_place(series: TimeTable, places: Places) -> dict[Target, TimeTable]:
    """Return a table for each of the places that this one serves; none if it names none."""
    for split in (_by_rows, _by_coordinates, _by_columns, _whole):
        if parts := split(series, places):
            return parts
    return {}


def holds_several_places(series: TimeTable) -> bool:
    """Return whether the rows are for more than one place, by their names or coordinates."""
    table = series.table
    keys = ("place", "latitude", "longitude")
    return any(len(set(table.raw(key))) > 1 for key in keys if key in table)


def names_a_place(series: TimeTable, places: Places) -> bool:
    """Return whether a table says where it is for, even if that is not one of `places`."""
    table = series.table
    labels = set(table.raw("place")) if "place" in table else set()
    names = (*_phrases(table.path.stem), *map(str, labels))
    return bool(series.facts.point) or any(map(places.knows, names))


def at_site(series: TimeTable, site: Places) -> TimeTable:
    """Return the rows of a table's point nearest the one place of `site`, or else all its rows."""
    return next(iter(_by_coordinates(series, site).values()), series)


def _phrases(text: str) -> Iterator[str]:
    """Every run of words, the longest first."""
    words = list(re.finditer(r"[^\W_]+", text))
    for length in range(len(words), 0, -1):
        for first in range(len(words) - length + 1):
            yield text[words[first].start() : words[first + length - 1].end()]


def _named_in(text: str, places: Places, point: Point | None = None) -> tuple[Target | None, str]:
    """The places that the longest run of words names, and the words that are left."""
    for phrase in _phrases(text):
        if target := places.named(phrase, point):
            return target, text.replace(phrase, "", 1).strip(" _-")
    return None, text


def _whole(series: TimeTable, places: Places) -> dict[Target, TimeTable]:
    """The file of one place, told by its name or its coordinates."""
    if holds_several_places(series):
        return {}
    point = series.facts.point
    target, _ = _named_in(series.table.path.stem, places, point)
    if target is None and point and (place := places.holding(point)) is not None:
        target = Target((place,))
    return {target: series} if target else {}


def _rows(series: TimeTable, rows: Array) -> TimeTable:
    return TimeTable(rows_of(series, rows).table, replace(series.facts, point=None))


def _by_rows(series: TimeTable, places: Places) -> dict[Target, TimeTable]:
    if "place" not in series.table:
        return {}
    labels = pd.Series(series.table.raw("place")).astype(str)
    named = (
        (places.named(str(label), None), rows)
        for label, rows in labels.groupby(labels).indices.items()
    )
    return {target: _rows(series, rows) for target, rows in named if target}


def _by_coordinates(series: TimeTable, places: Places) -> dict[Target, TimeTable]:
    """Each place takes the nearest of the table's points that lie in it, or near its centre."""
    table = series.table
    if not ("latitude" in table and "longitude" in table and holds_several_places(series)):
        return {}
    by_row = np.column_stack([table.angles("longitude"), table.angles("latitude")])
    points, point_of_row = np.unique(by_row, axis=0, return_inverse=True)
    points[:, 0] = (points[:, 0] + 180) % 360 - 180
    homes = np.array([places.holding((lon, lat)) for lon, lat in points.tolist()])
    served: dict[int, list[int]] = {}
    for place, centre in enumerate(places.centres):
        degrees = np.hypot(*(points - centre).T)
        is_near = (homes == place) | (degrees <= NEAR_DEG)
        if is_near.any():
            served.setdefault(int(np.where(is_near, degrees, np.inf).argmin()), []).append(place)
    return {
        Target(tuple(own)): _rows(series, np.flatnonzero(point_of_row.ravel() == point))
        for point, own in served.items()
    }


def _by_columns(series: TimeTable, places: Places) -> dict[Target, TimeTable]:
    """A column headed by a place's name alone is its wind speed."""
    table, parts = series.table, {}
    clock = {at for key in TIME_COLUMNS for at in table.candidates(key)}
    owners = [  # "time (Africa/Accra)" is no place's column
        (None, header) if at in clock else _named_in(header, places)
        for at, header in enumerate(table.headers)
    ]
    for target in dict.fromkeys(target for target, _ in owners if target):
        kept = {at: table.headers[at] for at in sorted(clock)}
        for at, (owner, rest) in enumerate(owners):
            if owner == target:
                kept[at] = rest if rest[:1].isalpha() else f"wind speed {rest or '(m/s)'}"
        own = replace(table, headers=[*kept.values()], columns=[table.columns[at] for at in kept])
        parts[target] = TimeTable(own, series.facts)
    for at in table.candidates("ghi") if parts else ():
        header = table.headers[at]
        if not any(map(places.knows, _phrases(header))) and owners[at][0] is None:
            table.notes.warn(
                "column-not-used", f"{table.path.name}: '{header}' names no place, and is not used."
            )
    return parts
