"""A CSV file or workbook of latitude, longitude and value."""

import re
from pathlib import Path

import numpy as np

from harmattan.core.arrays import first
from harmattan.core.errors import HarmattanError
from harmattan.core.notices import Notes
from harmattan.readers.grids.axes import gridded
from harmattan.readers.grids.grid import ArrayBand, Grid
from harmattan.readers.grids.request import SUNSHINE, WIND_SPEED, GridRequest, choose
from harmattan.readers.tables.columns import Quantity, header_words
from harmattan.readers.tables.coordinates import COORDINATES
from harmattan.readers.tables.table import RawTable, read_table
from harmattan.readers.tables.units import DAILY_IRRADIATION, ENERGY, PERIODS, POWER, SPEED, per
from harmattan.settings.fields import TableFile

_YIELD = per(ENERGY, POWER[:1])
_UNITS = {WIND_SPEED: SPEED, SUNSHINE: (*DAILY_IRRADIATION, *_YIELD, *per(_YIELD, PERIODS))}
_TIME = r"(valid )?time|date|timestamp|year|month|day|hour"
_INDEX = r"|id|fid|index|unnamed \d+|s n"


def open_points(path: Path, request: GridRequest, notes: Notes) -> Grid:
    """Return a grid from a table of points on a regular grid, in the unit of its header."""
    options = TableFile(file=path, decimal=request.decimal)
    table = read_table(options, COORDINATES, "", notes)
    if request.quantities:
        table.decimal_option = f"{request.role}.decimal"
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
    if not others and table.headers[-1] == "":  # an unnamed first column would be an index
        table.headers[-1] = f"Column {len(table.headers)}"
        others = [header for header in table.unread() if header == table.headers[-1]]
    if not others:
        raise HarmattanError(f"{path}: coordinates but no values. Add a column of them.")
    variable = choose(path, others, request)
    table.name_column("value", variable)
    lon, lat = (_coordinate(table, key) for key in COORDINATES)
    values = _values(table, request)
    if has_time:
        notes.infer("rows-averaged", f"{path.name}: took each point's mean over its rows in time.")
    elif len(np.unique(np.c_[lon, lat, np.nan_to_num(values)], axis=0)) > len(
        np.unique(lon + 1j * lat)
    ):
        raise HarmattanError(
            f"{path}: a point has several different values and there is no time column. "
            "Keep one row for each point."
        )
    geometry, mean = gridded(path, lon, lat, values, np.ones(len(lon)), request, notes)
    return Grid((path,), geometry, ArrayBand(mean), variable=variable)


def _values(table: RawTable, request: GridRequest) -> np.ndarray:
    """In the header's own unit, which is converted as any other grid's is."""
    scale = 1.0
    if units := _UNITS.get(request.quantities):
        table.vocabulary = {"value": Quantity((), units)}
        scale = table.reading("value").multiplier
    values = table.numbers("value")
    return np.where(table.fills("value", values, values < 0), np.nan, values * scale)


def _coordinate(table: RawTable, key: str) -> np.ndarray:
    values = table.angles(key)
    if (row := first(~np.isfinite(values))) is not None:
        raise table.fault(key, row, "is blank. Fill it in or remove the row")
    return values
