"""NetCDF and Zarr, ERA5 among them: maps, or time series of maps."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np
import xarray as xr
from pyproj import CRS
from pyproj.exceptions import CRSError

from harmattan.arrays import Array
from harmattan.errors import HarmattanError, Notes, listing
from harmattan.inputs.earth import LONLAT, resolve_crs
from harmattan.inputs.grids.axes import even_step, geometry_of
from harmattan.inputs.grids.cube_files import (
    X_NAMES,
    Y_NAMES,
    Fields,
    cube_variables,
    dimension,
    open_cube_file,
)
from harmattan.inputs.grids.geometry import GridGeometry, Window
from harmattan.inputs.grids.grid import Grid
from harmattan.inputs.grids.request import Request, choose
from harmattan.inputs.grids.timeline import Timeline, check_hours_of_day, timeline_of

_TIMES = ("valid_time", "time", "date", "month", "year")
_HEIGHTS = ("height", "heightaboveground", "z", "hub_height")
_MEMBERS = ("expver", "number")


@dataclass(frozen=True)
class _Part:
    """One period of a variable."""

    fields: Fields
    x: str
    y: str
    time: str | None
    fixed: dict[str, int]

    def read(self, window: Window, steps: Array | None = None) -> Array:
        where: dict[str, object] = {
            **self.fixed,
            **dict(zip((self.y, self.x), window.slices, strict=True)),
        }
        if self.time and steps is not None:
            whole = len(steps) == steps[-1] - steps[0] + 1 and bool((np.diff(steps) > 0).all())
            where[self.time] = slice(steps[0], steps[-1] + 1) if whole else steps
        order = [*([self.time] if self.time else []), self.y, self.x]
        parts = []
        for path, name in self.fields:
            with open_cube_file(path) as data:
                parts.append(data[name].isel(where).load().transpose(..., *order))
        with np.errstate(over="ignore"):
            layers = [part.to_numpy().astype(np.float32) for part in parts]
        for layer in layers:
            layer[(layer <= -99) | (layer == 9999) | (layer > 1e19)] = np.nan
        # Speed first, then any mean: opposite winds must not cancel.
        values = np.hypot(*layers) if len(layers) == 2 else layers[0]
        members = tuple(range(values.ndim - len(order)))
        if members:
            count = np.isfinite(values).sum(axis=members)
            values = np.nansum(values, axis=members) / np.where(count, count, np.nan)
        return np.asarray(values, dtype=np.float32)


@dataclass(frozen=True, eq=False)
class _CubeSeries:
    parts: tuple[_Part, ...]
    timeline: Timeline

    @property
    def weights(self) -> Array:
        return self.timeline.weights

    def read_steps(self, window: Window, steps: slice) -> Array:
        files, index = self.timeline.file[steps], self.timeline.index[steps]
        out = np.empty((len(index), window.height, window.width), dtype=np.float32)
        for file in np.unique(files):
            out[files == file] = self.parts[file].read(window, index[files == file])
        return out


def open_cubes(paths: Sequence[Path], request: Request, notes: Notes) -> Grid:
    """One variable, joined through time across files; files without it are passed over."""
    variables = cube_variables(paths)
    pairs = {name: key for key in variables if "+" in key for name in key.split("+")}
    request = replace(request, variable=pairs.get(request.variable or "", request.variable))
    key = choose(paths[0], list(variables), request, [v.label for v in variables.values()])
    periods = variables[key].periods
    opened = [_open_one(fields, request, notes) for fields in periods]
    used = tuple(dict.fromkeys(path for fields in periods for path, _ in fields))
    grid = replace(opened[0][0], paths=used, variable=key, description=variables[key].label)
    if any(other.geometry != grid.geometry or times is None for other, times in opened[1:]):
        raise HarmattanError(
            f"{listing(path.name for path in paths)}: several NetCDF files must be periods of "
            "one grid. Merge them, or give one."
        )
    if opened[0][1] is None:
        return grid
    parts = tuple(one.band for one, _ in opened if isinstance(one.band, _Part))
    timeline = timeline_of([times for _, times in opened if times is not None])
    return _as_series(grid, _CubeSeries(parts, timeline), request, notes)


def _as_series(grid: Grid, series: _CubeSeries, request: Request, notes: Notes) -> Grid:
    timeline, name = series.timeline, grid.path.name
    accumulated = (grid.unit or "").strip().lower().startswith("j")
    if accumulated and timeline.is_subdaily and _accumulates_from_midnight(grid, series):
        if 0 not in timeline.hours:
            raise HarmattanError(
                f"{grid.path}: its totals grow from midnight, as in ERA5-Land, and only the 00:00 "
                "step holds a whole day. Download that hour too."
            )
        notes.infer(f"{name}: totals grow from midnight, as in ERA5-Land; took each day's last.")
        series = replace(series, timeline=timeline.at_midnight())
    elif request.role == "solar":
        one_hour_a_day = accumulated and timeline.step_hours == 24 and timeline.hours.any()
        if timeline.is_subdaily or one_hour_a_day:
            check_hours_of_day(grid.path, timeline, notes)
    elif timeline.is_subdaily and not timeline.samples_the_day:
        notes.warn(f"{name} holds only some hours of the day, and wind changes through the day.")
    if not timeline.spans_the_seasons:
        notes.warn(
            f"{name} covers {timeline.days:.0f} days, not whole years: seasons bias its mean."
        )
    instants = timeline.is_subdaily and not timeline.is_monthly
    if "+" in grid.variable and not instants:
        notes.warn(
            f"{name}: speed from daily or monthly means of u and v understates the wind. "
            "Use hourly data, or a wind speed variable."
        )
    step_hours = timeline.step_hours if instants else None
    return replace(grid, band=series, period=timeline.period, step_hours=step_hours)


def _accumulates_from_midnight(grid: Grid, series: _CubeSeries) -> bool:
    """Hourly totals fall every evening; running totals fall only when a new day starts."""
    hours = series.timeline.hours[:72]
    stride = max(1, max(grid.geometry.height, grid.geometry.width) // 8)
    rows = range(0, grid.geometry.height, stride)
    values = np.concatenate(
        [series.read_steps(Window(row, 0, 1, grid.geometry.width), slice(0, 72)) for row in rows], 1
    )
    same_day = np.diff((hours + 23) % 24) > 0
    change = np.nan_to_num(np.diff(values, axis=0)[same_day])
    return bool(change.size and change.max() > 0 and change.min() > -1e-3 * change.max())


def _open_one(fields: Fields, request: Request, notes: Notes) -> tuple[Grid, xr.DataArray | None]:
    path, variable = fields[0]
    with open_cube_file(path) as data:
        array = data[variable]
        x, y = str(dimension(array, X_NAMES)), str(dimension(array, Y_NAMES))
        time = dimension(array, _TIMES)
        fixed: dict[str, int] = {}
        height = array.attrs.get("height_m", array.attrs.get("height"))
        for name, coordinate in array.coords.items():
            if str(name).lower() in _HEIGHTS and coordinate.ndim <= 1:
                levels = np.atleast_1d(coordinate.to_numpy())
                nearest = int(np.abs(levels - (request.height_m or 100)).argmin())
                height = levels[nearest]
                fixed |= {str(dim): nearest for dim in coordinate.dims}
        for dim in set(map(str, array.dims)) - {x, y, time, *fixed, *_MEMBERS}:
            if array.sizes[dim] > 1:
                raise HarmattanError(
                    f"{path}: '{variable}' has {array.sizes[dim]} layers along '{dim}'. "
                    "Save the one that you want."
                )
        geometry = _geometry(path, data, array, (x, y), request, notes)
        grid = Grid(
            (path,),
            geometry,
            _Part(fields, x, y, time, fixed),
            unit=array.attrs.get("units"),
            height_m=float(height) if isinstance(height, int | float | np.number) else None,
        )
        return grid, array[time].load() if time else None


def _geometry(
    path: Path,
    data: xr.Dataset,
    array: xr.DataArray,
    axes: tuple[str, str],
    request: Request,
    notes: Notes,
) -> GridGeometry:
    if any(axis not in data.coords for axis in axes):
        raise HarmattanError(f"{path}: its axes have no coordinates. Regrid it to a regular grid.")
    x, y = (
        data[axis].to_numpy().astype(float) * (1000 if data[axis].attrs.get("units") == "km" else 1)
        for axis in axes
    )
    own = LONLAT if axes[0].lower().startswith("lon") else None
    mapping = array.attrs.get("grid_mapping", "spatial_ref" if "spatial_ref" in data else "crs")
    try:
        if own is None and mapping in data.variables:
            own = CRS.from_cf(data[mapping].attrs).to_wkt()
    except CRSError:
        own = None
    bounds = (x.min(), y.min(), x.max(), y.max())
    crs = resolve_crs(
        path, request.crs, own or data.attrs.get("crs"), bounds, request.crs_option, notes
    )
    if crs == LONLAT:
        x = np.unwrap(x, period=360)
    steps = even_step(path, x, "longitude"), even_step(path, y, "latitude")
    return geometry_of(x, y, steps, crs)
