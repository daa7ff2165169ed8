"""Opening NetCDF and Zarr files, and finding the mapped variables in them."""

import threading
import warnings
from collections.abc import Iterator, Sequence
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass, field
from pathlib import Path
from typing import TypedDict

import xarray as xr

from harmattan.core.errors import HarmattanError, listing
from harmattan.readers.grids.formats import netcdf_paths
from harmattan.readers.grids.request import NOT_GLOBAL, height_named, quantity_named

X_NAMES, Y_NAMES = (
    ("longitude", "lon", "long", "x", "easting"),
    ("latitude", "lat", "y", "northing"),
)
Fields = tuple[tuple[Path, str], ...]  # one variable, or the two components of wind
# NetCDF and HDF5 are not thread-safe, even across files. Nor is silencing warnings, which both
# opening a file here and rasterio's `rasterize` do.
FILE_LOCK = threading.RLock()


class _Decoding(TypedDict):
    cache: bool
    decode_timedelta: bool
    decode_times: bool


@contextmanager
def open_cube_file(path: Path, *, axes: bool = True) -> Iterator[xr.Dataset]:
    """Open a NetCDF or Zarr file lazily. `axes=False` skips decoding times, which is slow."""
    options: _Decoding = {"cache": False, "decode_timedelta": False, "decode_times": axes}
    with FILE_LOCK, ExitStack() as stack:
        try:
            with warnings.catch_warnings(action="ignore"):
                if path.is_dir():
                    data = stack.enter_context(xr.open_dataset(path, engine="zarr", **options))
                else:
                    data = stack.enter_context(netcdf_paths.opened(path, **options))
            yield _with_point_as_axes(data)
        except (OSError, ValueError, RuntimeError, KeyError) as error:
            raise HarmattanError(
                f"{path}: cannot be read as NetCDF or Zarr ({error}). Download it again."
            ) from None


def _with_point_as_axes(data: xr.Dataset) -> xr.Dataset:
    """A series for one point, as ERA5 offers, has a longitude and a latitude but no such axes."""
    point = [
        name
        for name, variable in data.variables.items()
        if str(name).lower() in (*X_NAMES[:2], *Y_NAMES[:2]) and variable.ndim == 0
    ]
    has_axes = any(str(dim).lower() in X_NAMES for dim in data.dims)
    return data.set_coords(point).expand_dims(point) if len(point) == 2 and not has_axes else data


def is_cube(path: Path) -> bool:
    """Return whether a path is a NetCDF file or a Zarr store."""
    if path.is_dir():
        return any((path / name).exists() for name in ("zarr.json", ".zgroup", ".zmetadata"))
    with path.open("rb") as stream:
        return stream.read(4).startswith((b"CDF", b"\x89HDF"))


def dimension(array: xr.DataArray, names: Sequence[str]) -> str | None:
    """Return the array's dimension that has the first of these names, or None."""
    return next(
        (str(dim) for name in names for dim in array.dims if str(dim).lower() == name), None
    )


@dataclass
class Variable:
    """A variable's description, and its fields in each file that holds a period of it."""

    label: str
    periods: list[Fields] = field(default_factory=list)


def cube_variables(paths: Sequence[Path]) -> dict[str, Variable]:
    """Return the variables that have x and y axes, by name.

    Eastward and northward wind on the same axes count as one, such as `u100+v100`, even when
    they come in separate files.
    """
    found = []
    for path in paths:
        with open_cube_file(path) as data:
            others = list(data.data_vars)
            for name, array in data.data_vars.items():
                if dimension(array, X_NAMES) and dimension(array, Y_NAMES):
                    axes = {dim: array[dim].to_numpy().tobytes() for dim in array.dims}
                    about = array.attrs.get("long_name")
                    standard = str(array.attrs.get("standard_name", ""))
                    if not about or quantity_named(standard) == NOT_GLOBAL:
                        about = standard
                    found.append((path, str(name), axes, f"{name} ({about or 'no description'})"))
    if not found:
        raise HarmattanError(
            f"{paths[-1]}: no variable lies on longitude and latitude (or x and y) axes; "
            f"found {listing(others)}. Regrid it to a regular grid."
        )
    variables: dict[str, Variable] = {}
    paired: set[tuple[Path, str]] = set()
    for path, east, axes, label in found:
        north = east.replace("u", "v", 1).replace("U", "V", 1)
        twins = [at for at, name, same, _ in found if name == north != east and same == axes]
        if twins:
            fields = (path, east), (path if path in twins else twins[0], north)
            height = height_named(label)
            speed = Variable(f"wind speed at {height:g} m" if height else "wind speed")
            variables.setdefault(f"{east}+{north}", speed).periods.append(fields)
            paired.update(fields)
    for path, name, _, label in found:
        if (path, name) not in paired:
            variables.setdefault(name, Variable(label)).periods.append(((path, name),))
    return variables
