"""A CSV file or workbook of latitude, longitude and value."""

import re
from pathlib import Path

import numpy as np

from harmattan.errors import HarmattanError, Notes
from harmattan.inputs.grids.axes import gridded
from harmattan.inputs.grids.grid import ArrayBand, Grid
from harmattan.inputs.grids.request import Request, choose
from harmattan.inputs.tables import RawTable, header_words, read_table
from harmattan.scenario.fields import TableFile

COORDINATES = {
    "longitude": (
        r"(lon|long|lng|longitude)( (deg|degrees|dd|e|east|decimal))*",
        "x deg",
        r"(site|gps) lon\w*",
        "x|easting",
    ),
    "latitude": (
        r"(lat|latitude)( (deg|degrees|dd|n|north|decimal))*",
        "y deg",
        r"(site|gps) lat\w*",
        "y|northing",
    ),
}
_TIME = r"(valid )?time|date|timestamp|year|month|day|hour"
_INDEX = r"|id|fid|index|unnamed \d+|s n"


def open_points(path: Path, request: Request, notes: Notes) -> Grid:
    options = TableFile(file=path, decimal=request.decimal)
    section = request.role if request.role in ("wind", "solar") else ""
    table = read_table(options, COORDINATES, section, notes)
    if not all(key in table for key in COORDINATES):
        raise HarmattanError(
            f"{path}: a grid in a table needs columns named latitude and longitude, and a value."
        )
    axes = [table.header(key) for key in COORDINATES]
    has_time = any(re.fullmatch(_TIME, header_words(header)) for header in table.headers)
    others = [
        header
        for header in table.headers
        if header not in axes and not re.fullmatch(f"{_TIME}|{_INDEX}", header_words(header))
    ]
    if not others:
        raise HarmattanError(f"{path}: coordinates but no values. Add a column of them.")
    variable = choose(path, others, request)
    table.name_column("value", variable)
    lon, lat = (_coordinate(table, key) for key in COORDINATES)
    values = table.numbers("value")
    if has_time:
        notes.infer(f"{path.name}: took each point's mean over its rows in time.")
    elif len(np.unique(np.c_[lon, lat, np.nan_to_num(values)], axis=0)) > len(
        np.unique(lon + 1j * lat)
    ):
        raise HarmattanError(
            f"{path}: a point has several different values and there is no time column. "
            "Keep one row for each point."
        )
    geometry, mean = gridded(path, lon, lat, values, np.ones(len(lon)), request, notes)
    return Grid((path,), geometry, ArrayBand(mean), variable=variable)


def _coordinate(table: RawTable, key: str) -> np.ndarray:
    values = table.angles(key)
    for row in np.flatnonzero(~np.isfinite(values))[:1]:
        raise table.fault(key, row, "is blank. Fill it in or remove the row")
    return values
