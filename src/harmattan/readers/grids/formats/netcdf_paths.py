"""NetCDF files under any path.

On Windows the NetCDF library cannot open a path with a letter outside ASCII (netcdf4-python
issues 941 and 1482), and a user's name is part of most paths. Python opens such files instead.
"""

import mmap
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any

import xarray as xr

from harmattan.core.sources import is_bundled

_READ_AHEAD_BYTES = 1 << 16


def _is_plain(path: Path) -> bool:
    return str(path.absolute()).isascii()


@contextmanager
def opened(path: Path, **options: Any) -> Iterator[xr.Dataset]:
    """Open a NetCDF file lazily. A bundled file, or one with a non-ASCII path, is memory-mapped."""
    import netCDF4

    if _is_plain(path) and not is_bundled(path):
        with xr.open_dataset(path, engine="netcdf4", **options) as data:
            yield data
        return
    with _mapped(path) as content:
        file: Any = netCDF4.Dataset("in-memory.nc", memory=content)
        try:
            # With no engine named, xarray imports every one that is installed.
            store, engine = xr.backends.NetCDF4DataStore(file), xr.backends.StoreBackendEntrypoint
            yield xr.open_dataset(store, engine=engine, **options)
        finally:
            file.close()


@contextmanager
def _mapped(path: Path) -> Iterator[Any]:
    if path.stat().st_size < _READ_AHEAD_BYTES:  # the library reads beyond a short file's end
        yield path.read_bytes() + bytes(_READ_AHEAD_BYTES)
        return
    with path.open("rb") as stream:
        content = mmap.mmap(stream.fileno(), 0, access=mmap.ACCESS_READ)
    try:
        yield content
    finally:
        with suppress(BufferError):  # a failed opening still holds it
            content.close()


@contextmanager
def created(path: Path) -> Iterator[Any]:
    """Yield a new `netCDF4.Dataset`. For a non-ASCII path it is built in memory, then saved."""
    import netCDF4

    plain = _is_plain(path)
    file = netCDF4.Dataset(path, "w") if plain else netCDF4.Dataset("in-memory.nc", "w", memory=0)
    try:
        yield file
    finally:
        content = file.close()
    if not plain:
        path.write_bytes(content)
