"""NetCDF and Zarr, ERA5 among them: maps, or time series of maps."""

import threading
import warnings
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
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
from harmattan.inputs.grids.geometry import GridGeometry, Window
from harmattan.inputs.grids.grid import Grid
from harmattan.inputs.grids.request import Request, choose, height_named
from harmattan.inputs.grids.timeline import Timeline, check_hours_of_day, timeline_of

_X, _Y = ("longitude", "lon", "long", "x", "easting"), ("latitude", "lat", "y", "northing")
_TIMES = ("valid_time", "time", "date", "month", "year")
_HEIGHTS = ("height", "heightaboveground", "z", "hub_height")
_MEMBERS = ("expver", "number")
# The NetCDF and HDF5 libraries are not thread-safe, even across different files.
NETCDF_LOCK = threading.RLock()


@contextmanager
def open_cube_file(path: Path) -> Iterator[xr.Dataset]:
    with NETCDF_LOCK:
        try:
            with warnings.catch_warnings(action="ignore"):
                engine = "zarr" if path.is_dir() else "netcdf4"
                data = xr.open_dataset(path, engine=engine, cache=False, decode_timedelta=False)
            with data:
                yield data
        except (OSError, ValueError, RuntimeError, KeyError) as error:
            raise HarmattanError(
                f"{path}: cannot be read as NetCDF or Zarr ({error}). Download it again."
            ) from None


@dataclass(frozen=True)
class _Part:
    """One variable, or the two components of wind, in one file."""

    path: Path
    names: tuple[str, ...]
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
        with open_cube_file(self.path) as data:
            parts = [data[name].isel(where).load().transpose(..., *order) for name in self.names]
        with np.errstate(over="ignore"):
            layers = [part.to_numpy().astype(np.float32) for part in parts]
        for layer in layers:
            layer[(layer <= -99) | (layer > 1e19)] = np.nan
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


def is_cube(path: Path) -> bool:
    if path.is_dir():
        return any((path / name).exists() for name in ("zarr.json", ".zgroup", ".zmetadata"))
    with path.open("rb") as stream:
        return stream.read(4).startswith((b"CDF", b"\x89HDF"))


def cube_variables(data: xr.Dataset) -> dict[str, tuple[str, ...]]:
    """Mapped variables by name. Eastward and northward wind count as one, such as `u100+v100`."""
    names = [
        str(name)
        for name, array in data.data_vars.items()
        if _dimension(array, _X) and _dimension(array, _Y)
    ]
    variables: dict[str, tuple[str, ...]] = {name: (name,) for name in names}
    for east in names:
        north = east.replace("u", "v", 1).replace("U", "V", 1)
        if north != east and north in names:
            del variables[east], variables[north]
            variables[f"{east}+{north}"] = (east, north)
    return variables


def open_cubes(paths: Sequence[Path], request: Request, notes: Notes) -> Grid:
    """One variable, joined through time across files; files without it are passed over."""
    held = {}
    labels: dict[str, str] = {}
    for path in paths:
        with open_cube_file(path) as data:
            held[path] = cube_variables(data)
            labels |= {key: _label(data, names) for key, names in held[path].items()}
            if not labels:
                raise HarmattanError(
                    f"{path}: no variable lies on longitude and latitude (or x and y) axes; "
                    f"found {listing(data.data_vars)}. Regrid it to a regular grid."
                )
    pairs = {name: key for key in labels if "+" in key for name in key.split("+")}
    request = replace(request, variable=pairs.get(request.variable or "", request.variable))
    key = choose(paths[0], list(labels), request, list(labels.values()))
    opened = [_open_one(p, held[p][key], request, notes) for p in paths if key in held[p]]
    grid = replace(opened[0][0], variable=key, description=labels[key])
    if any(other.geometry != grid.geometry or times is None for other, times in opened[1:]):
        raise HarmattanError(
            f"{listing(path.name for path in paths)}: several NetCDF files must be periods of "
            "one grid. Merge them, or give one."
        )
    if opened[0][1] is None:
        return grid
    grid = replace(grid, paths=tuple(one.path for one, _ in opened))
    parts = tuple(one.band for one, _ in opened if isinstance(one.band, _Part))
    timeline = timeline_of([times for _, times in opened if times is not None])
    return _as_series(grid, _CubeSeries(parts, timeline), request, notes)


def _as_series(grid: Grid, series: _CubeSeries, request: Request, notes: Notes) -> Grid:
    timeline, name = series.timeline, grid.path.name
    accumulated = (grid.unit or "").strip().lower().startswith("j")
    if accumulated and timeline.is_subdaily and _accumulates_from_midnight(grid, series):
        notes.infer(f"{name}: totals grow from midnight, as in ERA5-Land; took each day's last.")
        series = replace(series, timeline=timeline.at_midnight())
    elif request.role == "solar" and timeline.is_subdaily:
        check_hours_of_day(grid.path, timeline, notes)
    if timeline.days is not None and (
        timeline.days < 360 or (40 < timeline.days % 365.25 < 325 and timeline.days < 1100)
    ):
        notes.warn(
            f"{name} covers {timeline.days:.0f} days, not whole years: seasons bias its mean."
        )
    if "+" in grid.variable and not timeline.is_subdaily:
        notes.warn(
            f"{name}: speed from daily or monthly means of u and v understates the wind. "
            "Use hourly data, or a wind speed variable."
        )
    return replace(grid, band=series, period=timeline.period, step_hours=timeline.step_hours)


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
    return bool(
        (hours == 0).any()
        and change.size
        and change.max() > 0
        and change.min() > -1e-3 * change.max()
    )


def _label(data: xr.Dataset, names: tuple[str, ...]) -> str:
    attrs = data[names[0]].attrs
    if len(names) == 2:
        height = height_named(f"{names[0]} {attrs.get('long_name', '')}")
        return f"wind speed at {height:g} m" if height else "wind speed"
    return f"{names[0]} ({attrs.get('long_name', attrs.get('standard_name', 'no description'))})"


def _dimension(array: xr.DataArray, names: Sequence[str]) -> str | None:
    return next(
        (str(dim) for name in names for dim in array.dims if str(dim).lower() == name), None
    )


def _open_one(
    path: Path, names: tuple[str, ...], request: Request, notes: Notes
) -> tuple[Grid, xr.DataArray | None]:
    with open_cube_file(path) as data:
        array = data[names[0]]
        x, y = str(_dimension(array, _X)), str(_dimension(array, _Y))
        time = _dimension(array, _TIMES)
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
                    f"{path}: '{names[0]}' has {array.sizes[dim]} layers along '{dim}'. "
                    "Save the one that you want."
                )
        geometry = _geometry(path, data, array, (x, y), request, notes)
        grid = Grid(
            (path,),
            geometry,
            _Part(path, names, x, y, time, fixed),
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
