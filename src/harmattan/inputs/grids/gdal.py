"""GeoTIFF, COG, ASCII grid and whatever else GDAL reads."""

import warnings
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import rasterio
from rasterio.enums import ColorInterp, MaskFlags
from rasterio.errors import NotGeoreferencedWarning, RasterioError

from harmattan.arrays import Array
from harmattan.errors import HarmattanError, Notes
from harmattan.inputs.earth import resolve_crs
from harmattan.inputs.grids.geometry import GridGeometry, Window
from harmattan.inputs.grids.grid import Grid
from harmattan.inputs.grids.request import QUANTITIES_OF, Request, choose


@dataclass(frozen=True)
class GdalBand:
    path: Path
    index: int
    nodata: float | None
    scale: float
    offset: float
    has_mask: bool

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
            if (self.scale, self.offset) != (1, 0):
                stored = stored.astype(float) * self.scale + self.offset
            values = stored.astype(np.float32, copy=False)
        if missing is not None:
            np.putmask(values, missing, np.nan)
        return np.asarray(values)


def open_gdal(path: Path, request: Request, notes: Notes) -> Grid:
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
        if request.role in QUANTITIES_OF:
            coloured |= ColorInterp.palette in file.colorinterp
            coloured |= file.count in (3, 4) and file.dtypes[0] == "uint8"
        if coloured or file.transform.is_identity or not file.count:
            cause = "a picture of a map" if coloured else "not placed on the earth"
            raise HarmattanError(f"{path}: this is {cause}. Give the provider's GIS data file.")
        names = [text or str(n) for n, text in enumerate(file.descriptions, 1)]
        if request.variable and request.variable in map(str, file.indexes):
            at = int(request.variable) - 1
        else:
            at = names.index(choose(path, names, request))
        tags = {k.lower(): v for k, v in {**file.tags(), **file.tags(at + 1)}.items()}
        left, bottom, right, top = file.bounds
        bounds = (min(left, right), min(bottom, top), max(left, right), max(bottom, top))
        own = file.crs.to_wkt() if file.crs else None
        crs = resolve_crs(path, request.crs, own, bounds, request.crs_option, notes)
        height = tags.get("height_m", tags.get("height", "")).lower().removesuffix("m").strip()
        band = GdalBand(
            path,
            at + 1,
            file.nodatavals[at],
            file.scales[at],
            file.offsets[at],
            MaskFlags.per_dataset in file.mask_flag_enums[at],
        )
        return Grid(
            (path,),
            GridGeometry(crs, tuple(file.transform)[:6], file.height, file.width),
            band,
            variable=file.descriptions[at] or "",
            description=tags.get("long_name", tags.get("tifftag_documentname", "")),
            unit=file.units[at] or tags.get("units") or tags.get("unit"),
            height_m=float(height) if height.replace(".", "", 1).isdigit() else None,
            block=file.block_shapes[at],
        )
