"""GeoTIFF, COG, ASCII grid and whatever else GDAL reads."""

import warnings
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
import rasterio
from rasterio.enums import ColorInterp, MaskFlags
from rasterio.errors import NotGeoreferencedWarning, RasterioError

from harmattan.core.arrays import Array
from harmattan.core.earth import LONLAT, resolve_crs
from harmattan.core.errors import HarmattanError
from harmattan.core.notices import Notes
from harmattan.readers.grids.formats.ecmwf import corrected_tags
from harmattan.readers.grids.formats.grib import GribFile, Message, grib_grids
from harmattan.readers.grids.geometry import GridGeometry, Window
from harmattan.readers.grids.grid import FILL_VALUES, Grid, north_up
from harmattan.readers.grids.groups import choose_group, combined
from harmattan.readers.grids.request import GridRequest

_MOST_CELLS_SEARCHED = 25_000_000


@dataclass(frozen=True)
class GdalBand:
    """One band of a file that GDAL reads, with its no-data value and scaling."""

    path: Path
    index: int
    nodata: float | None
    scale: float
    offset: float
    has_mask: bool
    fills: tuple[int, ...] = ()  # stored values that mean no data, though the file does not say so

    def read(self, window: Window) -> Array:
        area = tuple((part.start, part.stop) for part in window.slices)
        try:
            with rasterio.open(self.path, sharing=False) as file:
                stored = file.read(self.index, window=area)
                missing = file.read_masks(self.index, window=area) == 0 if self.has_mask else None
        except RasterioError as error:
            raise HarmattanError(
                f"{self.path}: cannot be read ({error.__cause__ or error}). "
                "It may be cut short; download it again."
            ) from None
        with np.errstate(over="ignore"):
            if missing is None and self.nodata is not None and not np.isnan(self.nodata):
                missing = stored == self.nodata
            if self.fills:
                missing = np.isin(stored, self.fills) | (False if missing is None else missing)
            if (self.scale, self.offset) != (1, 0):
                stored = stored.astype(float) * self.scale + self.offset
            values = stored.astype(np.float32, copy=False)
        if missing is not None:
            np.putmask(values, missing, np.nan)
        return np.asarray(values)


def open_gdal(paths: Sequence[Path], request: GridRequest, notes: Notes) -> list[Grid]:
    """Return a grid for each file. GRIB files of one area make a single grid."""
    opened = [_open(path, request, notes) for path in paths]
    gribs = [one for one in opened if isinstance(one, GribFile)]
    return [one for one in opened if isinstance(one, Grid)] + grib_grids(gribs, request, notes)


def _open(path: Path, request: GridRequest, notes: Notes) -> Grid | GribFile:
    try:
        with warnings.catch_warnings(action="ignore", category=NotGeoreferencedWarning):
            file = rasterio.open(path)
    except RasterioError:
        raise HarmattanError(
            f"{path}: not a grid that can be read. Give a GeoTIFF, NetCDF, Zarr, ASCII grid or "
            "a CSV of latitude, longitude and value; if it is one, download it again."
        ) from None
    with file:
        coloured = ColorInterp.red in file.colorinterp and file.dtypes[0] == "uint8"
        if request.quantities:
            coloured |= ColorInterp.palette in file.colorinterp
            coloured |= file.count in (3, 4) and file.dtypes[0] == "uint8"
        if coloured or file.transform.is_identity or not file.count:
            cause = "a picture of a map" if coloured else "not placed on the earth"
            raise HarmattanError(f"{path}: this is {cause}. Give the provider's GIS data file.")
        left, bottom, right, top = file.bounds
        bounds = (min(left, right), min(bottom, top), max(left, right), max(bottom, top))
        own = file.crs.to_wkt() if file.crs else None
        if file.driver == "GRIB" and file.crs and file.crs.is_geographic:
            own = LONLAT  # a weather model's sphere stands for the usual ellipsoid
        crs = resolve_crs(path, request.crs, own, bounds, request.crs_option, notes)
        geometry = GridGeometry(crs, tuple(file.transform)[:6], file.height, file.width)
        if file.driver == "GRIB":
            messages = [Message(path, *band) for band in enumerate(file.nodatavals, 1)]
            tags = corrected_tags(path, [file.tags(index) for index in file.indexes])
            return GribFile(_bands(path, file, geometry, [0], request, notes)[0], messages, tags)
        names = [text or str(n) for n, text in enumerate(file.descriptions, 1)]
        if len(set(names)) < len(names):  # one description for them all
            names = [f"{name} {n}" for n, name in enumerate(names, 1)]
        if request.variable and request.variable in map(str, file.indexes):
            at = int(request.variable) - 1
            return _bands(path, file, geometry, [at], request, notes)[at]
        group = choose_group(path, names, request)
        bands = _bands(path, file, geometry, group.members, request, notes)
    return combined(group, {at: north_up(band) for at, band in bands.items()}, request, notes)


def _bands(
    path: Path,
    file: Any,
    geometry: GridGeometry,
    positions: Iterable[int],
    request: GridRequest,
    notes: Notes,
) -> dict[int, Grid]:
    # Each of these properties asks every band.
    nodata, scales, offsets, masks = (
        file.nodatavals,
        file.scales,
        file.offsets,
        file.mask_flag_enums,
    )
    names, units, blocks, types = file.descriptions, file.units, file.block_shapes, file.dtypes
    grids = {}
    for at in positions:
        tags = {k.lower(): v for k, v in {**file.tags(), **file.tags(at + 1)}.items()}
        height = tags.get("height_m", tags.get("height", "")).lower().removesuffix("m").strip()
        fills: tuple[int, ...] = ()
        # People are summed, not averaged, so their reader counts the fill values itself.
        if np.dtype(types[at]).kind in "iu" and nodata[at] is None and request.role != "population":
            limits = np.iinfo(types[at])
            fills = tuple(fill for fill in FILL_VALUES if fill in (limits.min, limits.max))
        if fills and file.width * file.height <= _MOST_CELLS_SEARCHED:
            stored = GdalBand(path, at + 1, None, 1, 0, False).read(geometry.whole)
            fills = tuple(fill for fill in fills if (stored == np.float32(fill)).any())
            for fill in fills:
                notes.warn(
                    "no-data-code", f"{path.name}: cells of {fill} are taken as missing data."
                )
        elif fills:
            notes.warn(
                "no-data-code",
                f"{path.name} declares no code for missing data, so any cells of "
                f"{' or '.join(map(str, fills))} are taken as missing.",
            )
        has_mask = MaskFlags.per_dataset in masks[at]
        grids[at] = Grid(
            (path,),
            geometry,
            GdalBand(path, at + 1, nodata[at], scales[at], offsets[at], has_mask, fills),
            variable=names[at] or "",
            description=tags.get("long_name", tags.get("tifftag_documentname", "")),
            unit=units[at] or tags.get("units") or tags.get("unit"),
            height_m=float(height) if height.replace(".", "", 1).isdigit() else None,
            block=blocks[at],
        )
    return grids
