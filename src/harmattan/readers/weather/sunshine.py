"""A year of global horizontal irradiance (GHI) from a table."""

import re

import numpy as np
import pandas as pd

from harmattan.core.arrays import Array
from harmattan.core.errors import HarmattanError
from harmattan.readers.series import hours
from harmattan.readers.series.reader import TimeTable
from harmattan.readers.series.stamps import DAY_S, HOUR_S
from harmattan.readers.tables.columns import read_named_header, unit_words
from harmattan.readers.weather import quantities
from harmattan.readers.weather.dataset import Point, has_nights, noon_h
from harmattan.readers.weather.readings import as_written, readings, typical_value
from harmattan.readers.weather.running_totals import without_running_totals

DARK_W_M2 = 5.0
_SURELY_GHI = re.compile(r"\b(ghi|glob\w*|horiz\w*|allsky|g h|shortwave|ssrd|swgdn|downwards)\b")
_WHOLE_YEAR = (
    "Give a whole hourly year, nights included, or leave the file out to use a modelled one."
)


def has_sunshine(series: TimeTable) -> bool:
    """Return whether a table has a column that GHI could come from."""
    return any(key in series.table for key in ("ghi", "beam", "normal", "plane", "plane_beam"))


def sunshine_year(series: TimeTable, point: Point | None, ahead_h: float = 0) -> Array:
    """Return GHI in W/m² for 8,760 hours, on the file's own clock moved on by `ahead_h`.

    `point` places the sun, for a table of direct normal and diffuse light.
    """
    log = series.table.notes
    path = series.table.path
    key, by_row = _global_irradiance(series, point)
    step_h = series.clock.step_s / HOUR_S
    if step_h > 3:
        raise HarmattanError(f"{path}: its rows are {step_h:g} hours apart. {_WHOLE_YEAR}")
    if step_h > 1:
        log.warn(
            "coarse-time-step",
            f"{path.name}: its steps of {step_h:g} hours blur sunrise and sunset.",
        )
    if (by_row < 0).any():
        log.infer(
            "negative-irradiance",
            f"{path.name}: negative irradiance, a sensor's night-time offset, is taken as 0.",
        )
    by_row = np.maximum(by_row, 0)
    series.check_repeats(by_row, refuse=False)
    # In the wrong unit every reading would look like a dead sensor's noise.
    floor = DARK_W_M2 if typical_value(by_row, 0.9) > 10 * DARK_W_M2 else 0
    ghi = series.year(
        series.without_stuck(key, by_row, 24, floor), "irradiance", _WHOLE_YEAR, ahead_h
    )
    if not 1.5 <= ghi.sum() / 365_000 <= 9:
        raise HarmattanError(
            f"{path}: '{series.table.header(key)}' sums to {ghi.sum() / 365_000:.3g} kWh/m²/day. "
            "Give it in W/m², or name its unit in the header."
        )
    if step_h < 1 and not series.table.unit(key) and ghi.max() < 650:
        log.warn(
            "unit-doubted",
            f"{path.name}: '{series.table.header(key)}' is taken as W/m² but never passes "
            f"{ghi.max():.0f}. If it is each row's energy, add (Wh/m2) to the header.",
        )
    if not has_nights(ghi):
        raise HarmattanError(
            f"{path}: its sun shines by night as well as by day. Check its times and its GHI."
        )
    return ghi


def _global_irradiance(series: TimeTable, point: Point | None) -> tuple[str, Array]:
    """The column that stands for it in messages, and W/m² on the ground by row."""
    table, tilt = series.table, series.facts.tilt_deg
    for keys in (["ghi"], ["beam", "diffuse"], ["plane"], ["plane_beam", "plane_diffuse"]):
        if not all(key in table for key in keys):
            continue
        headers = " + ".join(f"'{table.header(key)}'" for key in keys)
        if keys[0] in quantities.ON_A_PLANE and tilt != 0:
            plane = f"a plane tilted by {tilt:g}°" if tilt else "a plane not stated to be flat"
            raise HarmattanError(
                f"{table.path}: {headers} is irradiance on {plane}, not GHI. Download it again "
                "for a fixed plane with a slope of 0."
            )
        if keys != ["ghi"]:
            table.notes.infer(
                "ghi-derived", f"{table.path.name}: GHI is taken as {headers}, on a flat plane."
            )
            return keys[-1], np.sum([readings(series, key) for key in keys], axis=0)
        _doubt_ghi(series)
        # No sunshine reaches 100,000 of any other unit.
        in_joules = as_written(series, "ghi", 0.9) > 1e5
        if in_joules:
            table.notes.infer(
                "unit-inferred", f"{table.path.name}: by its size, {headers} is in J/m²."
            )
        if in_joules or ((unit := table.unit("ghi")) and unit.kind == "energy"):
            _undo_running_totals(series)
        return "ghi", readings(series, "ghi", "J/m2" if in_joules else None)
    if "normal" in table and "diffuse" in table:
        return "diffuse", _from_normal_beam(series, series.facts.point or point)
    table.require("ghi")
    raise AssertionError("require() refuses a table with no GHI")


def _undo_running_totals(series: TimeTable) -> None:
    """If the column of GHI is summed from midnight, put each row's own energy in its place."""
    table, clock = series.table, series.clock
    written = pd.to_numeric(pd.Series(table.raw("ghi")), errors="coerce").to_numpy(float)
    times = clock.ahead(clock.stamped_at_end * clock.step_s / HOUR_S).times
    if times.has_duplicates or clock.step_s > 3 * HOUR_S or not np.nanmax(written, initial=0):
        return
    totals = pd.DataFrame(written, times).sort_index()
    hourly = without_running_totals(totals, table.path, table.notes)
    if hourly is not totals:
        own = hourly[0].reindex(times).where(np.isfinite(written)) * clock.lengths_s / HOUR_S
        table.columns[table.position("ghi")] = ["" if np.isnan(one) else one for one in own]
        table.name_column("ghi", table.header("ghi"))


def _doubt_ghi(series: TimeTable) -> None:
    """A header that does not say outright what it holds may hold another irradiance."""
    table, header = series.table, series.table.header("ghi")
    if "ghi" in table.options.columns or _SURELY_GHI.search(unit_words(header)):
        return
    series.name_rivals("ghi")
    if extra := read_named_header(header, quantities.GHI).extra:
        table.notes.warn(
            "column-doubted",
            f"{table.path.name}: '{header}' is taken as global horizontal irradiance, though "
            f"'{extra}' is not understood. Direct or tilted irradiance would give wrong yields.",
            table.column_mend("ghi", [header, *table.unread()]),
        )


def _from_normal_beam(series: TimeTable, point: Point | None) -> Array:
    """GHI by row: direct normal irradiance x cos(zenith) + diffuse irradiance."""
    import pvlib  # a second to import

    table, clock = series.table, series.clock
    parts = f"'{table.header('normal')}' and '{table.header('diffuse')}'"
    if point is None:
        raise HarmattanError(
            f"{table.path}: it has no GHI, and working that out from {parts} needs the place. "
            "Add columns for its latitude and longitude."
        )
    table.notes.infer("ghi-derived", f"{table.path.name}: GHI is worked out from {parts}.")
    normal, diffuse = (np.maximum(readings(series, key), 0) for key in ("normal", "diffuse"))
    # The light shows the zone of the clock, which many such files do not state.
    noon = noon_h(np.nan_to_num(hours.calendar_year(clock, normal + diffuse)))
    zone_h = round(2 * (noon - 12 + point[0] / 15)) / 2
    day, middle_h = clock.times.day_of_year, (clock.starts_s + clock.lengths_s / 2) % DAY_S / HOUR_S
    position = pvlib.solarposition
    sun_h = middle_h - zone_h + point[0] / 15 + position.equation_of_time_spencer71(day) / 60
    zenith = position.solar_zenith_analytical(
        np.radians(point[1]), np.radians(15 * (sun_h - 12)), position.declination_spencer71(day)
    )
    return np.asarray(normal * np.maximum(np.cos(zenith), 0) + diffuse)
