"""Wind speeds from a table: of which height, in which unit, or from two components."""

from dataclasses import replace

import numpy as np

from harmattan.core.arrays import Array
from harmattan.core.errors import HarmattanError
from harmattan.core.notices import Notes
from harmattan.readers.grids import unit_inference
from harmattan.readers.grids.groups import groups_of
from harmattan.readers.grids.request import height_named
from harmattan.readers.series.reader import TimeTable
from harmattan.readers.tables.columns import Fit, read_named_header
from harmattan.readers.tables.units import SPEED
from harmattan.readers.weather import quantities
from harmattan.readers.weather.readings import as_written, readings

_USUAL_MAST_M = 10.0


def with_speeds(series: TimeTable) -> TimeTable:
    """Return the table with a column of speeds for each pair of eastward and northward wind."""
    table = series.table
    has_speed = {height_named(table.headers[at]) for at in table.candidates("wind")}
    headers, columns = list(table.headers), list(table.columns)
    for group in groups_of(table.headers):
        names = [table.headers[at] for at in group.members]
        height = height_named(names[0])
        if len(names) != 2 or height in has_speed or "wind" in table.options.columns:
            continue
        components = []
        for name in names:
            table.name_column("component", name)
            components.append(table.numbers("component"))
        unit, _ = unit_inference.speed_unit(names[0], within=True) or ("m/s", 1.0)
        speed = np.where(np.minimum(*components) > -99, np.hypot(*components), -999.0)
        headers.append(f"wind speed{f' at {height:g} m' if height else ''} ({unit})")
        columns.append(np.where(np.isnan(sum(components)), "", speed.astype(object)).tolist())
        table.notes.infer(
            "speed-from-components",
            f"{table.path.name}: wind speed is from '{names[0]}' and '{names[1]}'.",
        )
    if len(headers) == len(table.headers):
        return series
    return TimeTable(replace(table, headers=headers, columns=columns), series.facts)


def wind_year(series: TimeTable, near_m: float, ahead_h: float) -> Array:
    """Return m/s for 8,760 hours, from the height nearest `near_m`.

    The hours are on the file's own clock moved on by `ahead_h`. They are later scaled to a map,
    so a column that names no unit needs none.
    """
    table = series.table
    for at in table.candidates("wind"):
        reading = read_named_header(table.headers[at], quantities.WIND)
        if not reading.unit and reading.fit is not Fit.UNKNOWN_UNIT:
            table.notes.infer(
                "unit-assumed", f"{table.path.name}: its wind names no unit, and is taken as m/s."
            )
            table.headers[at] += " (m/s)"
            if "wind" in table.options.columns:
                table.name_column("wind", table.headers[at])
    choose_mast(series, None, near_m)
    speeds, _ = speed_by_row(series, None, table.notes)
    year = series.year(speeds, "wind speed", "Give a whole year of hours.", ahead_h)
    if 0 < year.max() <= 1:
        raise HarmattanError(
            f"{table.path}: its wind never passes 1, like output per unit. Give speeds in m/s, or "
            "give output with --profiles."
        )
    return year


def mast_height_m(series: TimeTable) -> float | None:
    """Return the height of the chosen column of wind, if the file states it."""
    return height_named(series.table.header("wind")) or series.facts.wind_height_m


def choose_mast(series: TimeTable, height_m: float | None, near_m: float = _USUAL_MAST_M) -> None:
    """Choose among speeds at several heights: the one stated, else the nearest to `near_m`."""
    table = series.table
    headers = [table.headers[column] for column in table.candidates("wind")]
    by_height = {height: header for header in headers if (height := height_named(header))}
    if 1 < len(headers) == len(by_height) and height_m in (None, *by_height):
        wanted = height_m or near_m
        header = by_height[min(by_height, key=lambda height: abs(np.log(height / wanted)))]
        table.name_column("wind", header)
        table.notes.infer(
            "wind-height-chosen",
            f"{table.path.name}: of its wind speeds, '{header}' is used.",
            table.column_mend("wind", headers),
        )
    elif "wind" not in table.options.columns:
        series.name_rivals("wind")


def speed_by_row(series: TimeTable, unit: str | None, log: Notes) -> tuple[Array, str]:
    """Return m/s by row, and the name of the unit that it was written in."""
    table = series.table
    table.columns[table.position("wind")] = [
        0 if str(cell).strip().lower() == "calm" else cell for cell in table.raw("wind")
    ]
    table.unit_settings["wind"] = "wind.unit"
    own = table.unit("wind", unit)
    if own is None:
        unit_inference.wind_unit(
            str(table.path), None, "", as_written(series, "wind"), "--set wind.unit=UNIT"
        )
        log.warn(
            "unit-assumed",
            f"{table.path.name}: '{table.header('wind')}' names no unit, so m/s is assumed. For "
            "knots, set wind.unit.",
            table.unit_mend("wind", (one.name for one in SPEED[:4])),
        )
    speed = readings(series, "wind", unit)
    series.check_repeats(speed, refuse=False)
    return series.without_stuck("wind", speed, 72), own.name if own else "m/s"
