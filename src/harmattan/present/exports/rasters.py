"""Per-cell results, streamed to Cloud-Optimised GeoTIFF and NetCDF a few chunks at a time."""

import itertools
from collections import deque
from collections.abc import Iterator
from contextlib import ExitStack
from pathlib import Path
from typing import Any

import numpy as np
import rasterio
import rasterio.shutil
import xarray as xr
from affine import Affine

from harmattan.core.arrays import Array
from harmattan.core.engine import Engine
from harmattan.present.exports.background import in_background
from harmattan.readers.grids.formats import netcdf_paths
from harmattan.readers.grids.formats.cube_files import FILE_LOCK

_CHUNKS_AT_ONCE, _CHUNKS_AT_ONCE_ON_CLUSTER = 2, 8  # each is about 30 MB
_TILE = 256
_CACHE_BYTES = 32 << 20
Block = tuple[slice, slice, dict[str, Array]]


def write_rasters(cells: xr.Dataset, folder: Path, engine: Engine) -> None:
    """Write a GeoTIFF for each variable and rate, and one NetCDF file with them all."""
    folder.mkdir(exist_ok=True)
    technology = cells.attrs["technology"]
    layers: dict[tuple[str, int | None], Path] = {}
    for name in map(str, cells.data_vars):
        if "discount_rate" not in cells[name].dims:
            layers[name, None] = folder / f"{technology}_{name}.tif"
        else:
            for step, rate in enumerate(cells["discount_rate"].to_numpy()):
                layers[name, step] = folder / f"{technology}_{name}_{round(100 * rate, 4):g}pct.tif"

    # A COG's overviews come before its data, so it can only be copied from a finished file.
    with rasterio.Env(GDAL_CACHEMAX=_CACHE_BYTES):
        with ExitStack() as stack:
            drafts = {
                key: stack.enter_context(_draft(cells, key[0], path))
                for key, path in layers.items()
            }
            for rows, cols, values in _blocks(cells, engine):
                window = (rows.start, rows.stop), (cols.start, cols.stop)
                for (name, at), draft in drafts.items():
                    layer = np.s_[None] if at is None else np.s_[at : at + 1]
                    draft.write(values[name][layer], window=window)
                values.clear()  # before the next chunks are computed
        # NetCDF compresses on one core only, so the GeoTIFFs are made meanwhile.
        with in_background() as start:
            for path in layers.values():
                start(write_cog, path.with_suffix(".draft"), path)
            with netcdf_paths.created(folder / f"{technology}.nc") as cube:
                lay_out(cube, cells)
                for done, ((name, at), path) in enumerate(layers.items()):
                    if engine.progress:
                        engine.progress(f"Compressing {technology} rasters", done, len(layers))
                    _copy_layer(path.with_suffix(".draft"), cube[name], at)
    for path in layers.values():
        path.with_suffix(".draft").unlink()


def write_cog(source: Any, path: Path) -> None:
    """Copy a raster, given as a path or an open dataset, to a Cloud-Optimised GeoTIFF."""
    # The overviews' scratch file would otherwise be compressed too, only to be read back.
    with rasterio.Env(COG_TMP_COMPRESSION="NONE"):
        rasterio.shutil.copy(
            source,
            path,
            "COG",
            compress="deflate",
            level=1,
            predictor="yes",
            resampling="average",
            num_threads="all_cpus",
            bigtiff="if_safer",
        )


def _copy_layer(draft: Path, variable: Any, at: int | None) -> None:
    with rasterio.open(draft) as file:
        for top in range(0, file.height, _TILE):
            bottom = min(top + _TILE, file.height)
            band = file.read(1, window=((top, bottom), (0, file.width)))
            with FILE_LOCK:
                variable[np.s_[top:bottom] if at is None else np.s_[at, top:bottom]] = band


def _blocks(cells: xr.Dataset, engine: Engine) -> Iterator[Block]:
    edges = (np.cumsum((0, *cells.chunksizes[axis])).tolist() for axis in "yx")
    rows, cols = ([slice(*pair) for pair in itertools.pairwise(cuts)] for cuts in edges)
    windows = list(itertools.product(rows, cols))
    quiet = Engine(engine.client)
    at_once = _CHUNKS_AT_ONCE if engine.client is None else _CHUNKS_AT_ONCE_ON_CLUSTER
    for start in range(0, len(windows), at_once):
        batch = windows[start : start + at_once]
        arrays = [cells[name].data[..., y, x] for y, x in batch for name in cells.data_vars]
        computed = deque(quiet.compute(arrays, ""))
        for y, x in batch:
            yield y, x, {str(name): computed.popleft() for name in cells.data_vars}
        if engine.progress:
            engine.progress(
                f"Writing {cells.attrs['technology']} rasters", start + len(batch), len(windows)
            )


def _draft(cells: xr.Dataset, name: str, path: Path) -> Any:
    mapping, attrs = cells["spatial_ref"].attrs, cells[name].attrs
    file = rasterio.open(
        path.with_suffix(".draft"),
        "w",
        driver="GTiff",
        count=1,
        dtype="float32",
        nodata=np.nan,
        height=cells.sizes["y"],
        width=cells.sizes["x"],
        crs=mapping["spatial_ref"],
        tiled=True,
        transform=Affine.from_gdal(*map(float, mapping["GeoTransform"].split())),
        bigtiff="if_safer",
    )
    file.units, file.descriptions = (attrs["units"],), (attrs["long_name"],)
    file.update_tags(units=attrs["units"], rate_basis=cells.attrs["rate_basis"])
    return file


def lay_out(cube: Any, cells: xr.Dataset) -> None:
    """Give a new NetCDF file its axes, attributes and empty variables."""
    with FILE_LOCK:
        cube.setncatts(cells.attrs)
        for axis, size in cells.sizes.items():
            cube.createDimension(str(axis), size)
        for name, variable in cells.variables.items():
            dims = tuple(map(str, variable.dims))
            if name in cells.data_vars:
                tile = [1] * (len(dims) - 2) + [min(cells.sizes[axis], _TILE) for axis in "yx"]
                stored = cube.createVariable(
                    str(name), "f4", dims, "zlib", complevel=1, chunksizes=tile, fill_value=np.nan
                )
                stored.set_var_chunk_cache(size=4 * _TILE**2)  # each tile is written once, whole
                stored.coordinates = "spatial_ref"
            else:
                stored = cube.createVariable(str(name), variable.dtype, dims)
                stored[...] = variable.to_numpy()
            stored.setncatts(variable.attrs)
