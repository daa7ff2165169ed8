"""A year of wind, sun and temperature from hourly grids, which the grid readers open."""

import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas as pd

from harmattan.core.arrays import HOURS_PER_YEAR, Array
from harmattan.core.errors import HarmattanError, Mend, listing
from harmattan.core.notices import Notes
from harmattan.readers.grids import unit_inference
from harmattan.readers.grids.formats.cube_files import cube_variables, is_cube
from harmattan.readers.grids.formats.cubes import open_cubes
from harmattan.readers.grids.grid import Grid, north_up
from harmattan.readers.grids.request import GridRequest, height_named, quantity_named
from harmattan.readers.grids.time_series import times_of
from harmattan.readers.series import hours
from harmattan.readers.series.clock import Clock
from harmattan.readers.series.reader import MOST_MISSING
from harmattan.readers.series.stamps import HOUR_S
from harmattan.readers.weather.by_place import Places
from harmattan.readers.weather.dataset import AIR, GHI, NOUNS, WIND, Origin, Stamp
from harmattan.readers.weather.merge import Contribution, Reach, Target
from harmattan.readers.weather.running_totals import without_running_totals
from harmattan.readers.weather.tables import WeatherRequest, check_step

# For each variable: the key that names its column in the settings, and its quantity in a grid.
_KEYS = {WIND: ("wind", "speed"), GHI: ("ghi", "ghi"), AIR: ("temperature", "temperature")}
# Names that go before any other, each a tuple of layers to add up. They are those of atlite,
# ERA5, MERRA-2 and SARAH.
_PREFERRED = {
    GHI: (("influx_direct", "influx_diffuse"), ("influx",), ("ssrd",), ("SWGDN",), ("SIS",)),
    AIR: (("temperature",), ("t2m",), ("T2M",)),
}
_BRIGHTEST_W_M2 = 1600
_KELVIN = 273.15
_NEAR_KM = 55  # a place this far from the centre of an outer cell still takes it
Layers = tuple[Grid, ...]  # grids whose sum is one variable


def is_grid(path: Path) -> bool:
    """Return whether a file is NetCDF, Zarr or GRIB."""
    if is_cube(path) or path.is_dir():
        return is_cube(path)
    with path.open("rb") as stream:
        return stream.read(4) == b"GRIB"


def grid_contributions(
    files: Sequence[Path],
    names: Mapping[str, str],
    section: str,
    places: Places,
    wanted: WeatherRequest,
    notes: Notes,
) -> tuple[list[Contribution], set[Path]]:
    """Return each place's series from these files, and the files that gave any.

    The files may divide the year, the area or the variables between them. `names` holds any
    variables that the user chose, and `section` is the setting that chooses them.
    """
    offers, used, holds_any = list[Contribution](), set[Path](), False
    for variable in wanted.variables:
        key, quantity = _KEYS[variable]
        request = GridRequest(
            NOUNS[variable],
            variable=names.get(key),
            height_m=wanted.wind_height_m or wanted.hub_m,
            variable_option=f"--set {section}.columns.{key}",
            quantities=("speed", "weibull_a") if variable == WIND else (quantity,),
            every_step=True,
        )
        if request.variable == "":
            continue
        for layers in _opened(files, variable, request, notes):
            holds_any = True
            if found := sampled(layers, variable, places, notes, wanted.wind_height_m):
                offers += found
                used |= {path for grid in layers for path in grid.paths}
    if files and not holds_any:
        cubes = [file for file in files if is_cube(file)]
        variables = cube_variables(cubes) if cubes else {}
        held = f" It holds {listing(variables)}." if cubes else ""
        unknown = (name for name, one in variables.items() if not quantity_named(one.label))
        raise HarmattanError(
            f"{listing(files, 3)}: no variable is named as wind speed, u and v, or global "
            f"irradiance.{held} Name one with --set {section}.columns.ghi=NAME, or likewise wind.",
            Mend(f"{section}.columns.ghi", tuple(unknown)),
        )
    return offers, used


def _opened(
    files: Sequence[Path], variable: str, request: GridRequest, notes: Notes
) -> Iterator[Layers]:
    """The grids of a variable, for each area and height."""
    left = [file for file in files if is_cube(file)]
    while left and (layers := _cube_layers(left, variable, request)):
        opened = [open_cubes(left, replace(request, variable=name), notes) for name in layers]
        yield from zip(*opened, strict=False)
        read = {path for grids in opened for grid in grids for path in grid.paths}
        left = [file for file in left if file not in read]
    if messages := [file for file in files if not is_cube(file)]:
        from harmattan.readers.grids.formats.gdal import open_gdal  # GDAL is slow to import

        yield from ((north_up(grid),) for grid in open_gdal(messages, request, notes))


def _cube_layers(files: list[Path], variable: str, request: GridRequest) -> tuple[str | None, ...]:
    """The names to open, where None leaves the choice to the grid reader. Empty if it is absent."""
    held = cube_variables(files)
    if request.variable:
        parts = {part for name in held for part in (name, *name.split("+"))}
        return (request.variable,) if request.variable in parts else ()
    for names in _PREFERRED.get(variable, ()):
        if all(name in held for name in names):
            return names
    fits = [one for one in held.values() if quantity_named(one.label) == _KEYS[variable][1]]
    return (None,) if fits else ()


def sampled(
    layers: Layers,
    variable: str,
    places: Places,
    notes: Notes,
    height_m: float | None = None,
    reach: Reach = Reach.PLACE,
) -> list[Contribution]:
    """Return a year in UTC for each place that a grid covers, from the cell at its centre."""
    grid = layers[0]
    covered, rows, cols = _cells(grid, places)
    if not len(covered):
        return []
    steps = _in_base_unit(_steps(layers, rows, cols), variable, grid, notes)
    seconds = steps.index.to_numpy("datetime64[s]").astype(float)
    step_s = float(np.median(np.diff(seconds)))
    check_step(str(grid.path), step_s)
    # Sunshine is that of the hour before its time. A time at half past is the middle of an hour.
    stamp: Stamp = "end" if variable == GHI else "instant"
    is_late = stamp == "end" and not (seconds % HOUR_S).any()
    starts = seconds // min(step_s, HOUR_S) * min(step_s, HOUR_S) - HOUR_S * is_late
    clock = Clock(starts, np.full(len(starts), step_s))
    if clock.span_s > (HOURS_PER_YEAR + 48) * HOUR_S:
        notes.infer(
            "latest-year-used",
            f"{grid.path.name}: of more than a year, the latest of each hour is used.",
        )
    if variable == WIND:
        own_height = grid.height_m or height_named(f"{grid.variable} {grid.description}")
        own_height = own_height or height_named(grid.path.stem)
        notes.prefer(
            height_m,
            own_height,
            f"The wind's height in {grid.path.name}",
            Mend("firm.wind_height_m"),
        )
        height_m = height_m or own_height
    origin = Origin(grid.path.name, stamp, height_m if variable == WIND else None, 0, seconds.max())
    return [
        Contribution(variable, _year(clock, steps[at], variable, grid, notes), origin, target)
        for at, target in enumerate(Target((place,), reach) for place in covered.tolist())
        if steps[at].notna().any()
    ]


def _steps(layers: Layers, rows: Array, cols: Array) -> pd.DataFrame:
    """By time and cell."""
    times = times_of(layers[0])
    if times is None or len(times) < 2:
        raise HarmattanError(f"{layers[0].path}: it has no hours. Give a whole year of hours.")
    return pd.DataFrame(np.sum([layer.steps_at(rows, cols) for layer in layers], 0, float), times)


def _cells(grid: Grid, places: Places) -> tuple[Array, Array, Array]:
    """The positions of the places that a grid covers, and the row and column of each."""
    geometry = grid.geometry
    col, row = geometry.to_pixels(*places.centres.T)
    cells = max(_NEAR_KM / geometry.cell_km, 1) - 0.5  # beyond the grid's edge
    is_near = (col >= -cells) & (col <= geometry.width + cells)
    is_near &= (row >= -cells) & (row <= geometry.height + cells)
    if geometry.height == geometry.width == 1:
        lon, lat = geometry.to_lonlat(np.array(0.5), np.array(0.5))
        is_near |= np.arange(len(is_near)) == places.holding((float(lon), float(lat)))
    return (
        np.flatnonzero(is_near),
        row[is_near].clip(0, geometry.height - 1).astype(int),
        col[is_near].clip(0, geometry.width - 1).astype(int),
    )


def _year(clock: Clock, steps: pd.Series, variable: str, grid: Grid, notes: Notes) -> Array:
    year = hours.calendar_year(clock, steps.to_numpy())
    missing = np.isnan(year).mean()
    if missing > MOST_MISSING:
        raise HarmattanError(
            f"{grid.path}: {missing:.0%} of the year's hours have no {NOUNS[variable]}. Give a "
            "whole year of hours."
        )
    if missing:
        notes.warn(
            "missing-hours-filled",
            f"{grid.path.name}: missing hours are filled from the days around them.",
        )
    return hours.filled(year)


def _in_base_unit(steps: pd.DataFrame, variable: str, grid: Grid, notes: Notes) -> pd.DataFrame:
    if variable == AIR:
        if re.fullmatch(r"(°|deg(rees?)?)?[ _]?f(ahrenheit)?", (grid.unit or "").lower()):
            return (steps - 32) / 1.8
        return steps - _KELVIN * (steps.max().max() > 200)
    if variable == WIND:
        _, to_m_s = unit_inference.speed_unit(grid.unit or "") or ("m/s", 1.0)
        return steps * to_m_s
    unit = grid.unit or ("J/m2" if grid.variable == "ssrd" else "W/m2")
    to_daily_kwh = unit_inference.irradiation_units(unit)
    if not to_daily_kwh:
        raise HarmattanError(f"{grid.path}: its sun is in '{unit}'. Give it in W/m² or J/m².")
    if len(to_daily_kwh) > 1:  # an energy with no period, of which the first is an hour
        steps = without_running_totals(steps, grid.path, notes)
    sun = steps.clip(lower=0) * next(iter(to_daily_kwh.values())) * 1000 / 24
    if (peak := sun.max().max()) > _BRIGHTEST_W_M2:
        raise HarmattanError(
            f"{grid.path}: its sun reaches {peak:,.0f} W/m². Give each hour's own sunshine."
        )
    return sun
