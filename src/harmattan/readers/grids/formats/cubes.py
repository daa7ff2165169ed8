"""NetCDF and Zarr, ERA5 among them: maps, or time series of maps."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np
import xarray as xr
from pyproj import CRS
from pyproj.exceptions import CRSError

from harmattan.core.arrays import Array
from harmattan.core.earth import LONLAT, resolve_crs
from harmattan.core.errors import HarmattanError, listing
from harmattan.core.notices import Notes
from harmattan.readers.grids.axes import even_step, geometry_of
from harmattan.readers.grids.formats.cube_files import (
    X_NAMES,
    Y_NAMES,
    Fields,
    Variable,
    cube_variables,
    dimension,
    open_cube_file,
)
from harmattan.readers.grids.geometry import GridGeometry, Window
from harmattan.readers.grids.grid import FILL_VALUES, Grid, north_up
from harmattan.readers.grids.groups import choose_group, combined, warn_of_mean_components
from harmattan.readers.grids.request import GridRequest, height_named
from harmattan.readers.grids.time_series import as_series

_TIMES = ("valid_time", "time", "date", "month", "year")
_HEIGHTS = ("height", "heightaboveground", "z", "hub_height")
_MEMBERS = ("expver", "number")
_POINT_DEG = 0.5  # the side of the cell that the hours of a single point stand for


@dataclass(frozen=True)
class _CubePeriod:
    """One period of a variable."""

    fields: Fields
    x: str
    y: str
    time: str | None
    fixed: dict[str, int]
    step_type: str | None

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
            with open_cube_file(path, axes=False) as data:
                parts.append(data[name].isel(where).load().transpose(..., *order))
        with np.errstate(over="ignore"):
            layers = [part.to_numpy().astype(np.float32, copy=False) for part in parts]
        for part, layer in zip(parts, layers, strict=True):
            fills = [9999, *(FILL_VALUES if self.time else ()), *_undeclared_fill(part)]
            low, high = np.fmin.reduce(layer, axis=None), np.fmax.reduce(layer, axis=None)
            if (
                low <= -99
                or high > 1e19
                or any(low <= fill <= high for fill in np.array(fills, "f4"))
            ):
                layer[(layer <= -99) | (layer > 1e19) | np.isin(layer, np.array(fills, "f4"))] = (
                    np.nan
                )
        # Speed first, then any mean: opposite winds must not cancel.
        values = np.hypot(*layers) if len(layers) == 2 else layers[0]
        members = tuple(range(values.ndim - len(order)))
        if members:
            count = np.isfinite(values).sum(axis=members)
            values = np.nansum(values, axis=members) / np.where(count, count, np.nan)
        return np.asarray(values, dtype=np.float32)


def _undeclared_fill(array: xr.DataArray) -> list[float]:
    """The top of a packed integer type, unpacked, where the file names no fill value."""
    packing = array.encoding
    stored = np.dtype(packing.get("dtype", float))
    declared = "_FillValue" in packing or "missing_value" in packing
    if declared or stored.kind != "u" or stored.itemsize < 2 or "scale_factor" not in packing:
        return []
    scale = packing["scale_factor"]
    return [type(scale)(np.iinfo(stored).max) * scale + packing.get("add_offset", 0)]


def open_cubes(paths: Sequence[Path], request: GridRequest, notes: Notes) -> list[Grid]:
    """Return the grids of one variable, joined through time. Files without it are skipped.

    Files of different areas, or with no time, each give a grid of their own.
    """
    variables = cube_variables(paths)
    pairs = {name: key for key in variables if "+" in key for name in key.split("+")}
    request = replace(request, variable=pairs.get(request.variable or "", request.variable))
    keys = list(variables)
    group = choose_group(paths[0], keys, request, [v.label for v in variables.values()])
    areas = {at: _by_area(keys[at], variables[keys[at]], request, notes) for at in group.members}
    return [
        combined(group, dict(zip(areas, grids, strict=True)), request, notes)
        for grids in zip(*areas.values(), strict=False)
    ]


def _by_area(key: str, variable: Variable, request: GridRequest, notes: Notes) -> list[Grid]:
    areas: dict[object, list[tuple[Grid, xr.DataArray | None]]] = {}
    for fields in variable.periods:
        grid, times = _open_one(fields, request, notes)
        # Files of one area and height are periods of one series.
        series = grid.geometry, grid.height_m or height_named(grid.path.stem)
        areas.setdefault(fields if times is None else series, []).append((grid, times))
    grids = []
    for periods in areas.values():
        first, times = periods[0]
        parts = [grid.band for grid, _ in periods if isinstance(grid.band, _CubePeriod)]
        used = tuple(dict.fromkeys(path for part in parts for path, _ in part.fields))
        if len({grid.unit for grid, _ in periods}) > 1:
            raise HarmattanError(
                f"{listing(path.name for path in used)}: their units differ. Use one unit."
            )
        grid = replace(first, paths=used, variable=key, description=variable.label)
        if times is not None:
            axes = [axis for _, axis in periods if axis is not None]
            grid = as_series(grid, parts, axes, request, notes, parts[0].step_type)
        elif "+" in key:
            warn_of_mean_components(grid.path.name, notes)
        grids.append(north_up(grid))
    if len({grid.period for grid in grids}) > 1:
        notes.warn(
            "tile-periods-differ",
            f"Tiles cover different periods: {listing({g.period: 0 for g in grids})}.",
        )
    return grids


def _open_one(
    fields: Fields, request: GridRequest, notes: Notes
) -> tuple[Grid, xr.DataArray | None]:
    path, variable = fields[0]
    with open_cube_file(path) as data:
        array = data[variable]
        x, y = str(dimension(array, X_NAMES)), str(dimension(array, Y_NAMES))
        time = dimension(array, _TIMES)
        if time is None and array.sizes.get("band") == 12:
            time = "band"
            notes.infer(
                "months-averaged",
                f"{path.name}: took the mean of twelve layers as January to December.",
            )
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
        tile = array.encoding.get("preferred_chunks", {}) if time else {}
        grid = Grid(
            (path,),
            geometry,
            _CubePeriod(fields, x, y, time, fixed, array.attrs.get("GRIB_stepType")),
            unit=array.attrs.get("units"),
            height_m=float(height) if isinstance(height, int | float | np.number) else None,
            block=(tile.get(y, 1), tile.get(x, 1)),
            block_steps=tile.get(time, 1),
        )
        return grid, array[time].load() if time else None


def _geometry(
    path: Path,
    data: xr.Dataset,
    array: xr.DataArray,
    axes: tuple[str, str],
    request: GridRequest,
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
    dx, dy = (
        _POINT_DEG if request.every_step and len(centres) == 1 else even_step(path, centres, name)
        for centres, name in ((x, "longitude"), (y, "latitude"))
    )
    return geometry_of(x, y, (dx, dy), crs)
