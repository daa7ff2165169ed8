"""The bundled land cover, and the land that it rules out."""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np
import rasterio
from rasterio.windows import Window as FileWindow

from harmattan.core.arrays import Array
from harmattan.core.earth import LONLAT
from harmattan.core.sources import Log
from harmattan.nigeria import BUNDLED
from harmattan.readers.grids.geometry import GridGeometry, Window
from harmattan.settings.siting import LAND_COVER, Siting

COVER_FILE = BUNDLED / "land-cover.tif"
COVER_GRID = GridGeometry(LONLAT, (0.05, 0.0, -180.0, 0.0, -0.05, 90.0), 3600, 7200)
_TILE, _UNKNOWN = 400, 255
_KINDS = {number: kind for kind, classes in LAND_COVER.items() for number in classes}


@lru_cache(maxsize=32)
def _tile(window: Window) -> Array:
    with rasterio.open(COVER_FILE) as file:
        return np.asarray(file.read(1, window=FileWindow.from_slices(*window.slices)))


def _classes_around(rows: Array, cols: Array) -> tuple[Array, Array, Array]:
    """The whole tiles that hold some cells, and those cells' rows and columns in them."""
    (top, bottom), (left, right) = (
        (int(v.min()) // _TILE * _TILE, int(v.max()) + 1) for v in (rows, cols)
    )
    classes = np.block(
        [
            [_tile(Window(row, col, _TILE, _TILE)) for col in range(left, right, _TILE)]
            for row in range(top, bottom, _TILE)
        ]
    )
    return classes, rows - top, cols - left


def _looked_up(table: Array, lon: Array, lat: Array) -> Array:
    """`table[class]` at each point. Coordinates broadcast."""
    rows, cols, _ = COVER_GRID.cells_at(lon, lat)
    classes, rows, cols = _classes_around(rows, cols)
    if rows.shape != cols.shape:  # a row of longitudes by a column of latitudes
        strip = table[classes[rows.min() : rows.max() + 1]].take(cols.ravel(), axis=1)
        return strip.take(rows.ravel() - rows.min(), axis=0)
    return np.asarray(table[classes[rows, cols]])


def cover_at(lon: Array, lat: Array) -> Array:
    """The kind of land cover at each point; empty where there is no point."""
    kinds, placed = np.full(len(lon), "", dtype=object), np.isfinite(lon + lat)
    names = np.array([_KINDS.get(number, "") for number in range(_UNKNOWN + 1)], dtype=object)
    kinds[placed] = _looked_up(names, lon[placed], lat[placed])
    return kinds


@dataclass(frozen=True)
class ExcludedCover:
    """Land of one kind of cover, such as forest, in the bundled grid."""

    kind: str
    classes: tuple[int, ...]

    @property
    def name(self) -> str:
        part = "" if self.classes == LAND_COVER[self.kind] else f" (class {self.classes[0]})"
        return f"Land cover: {self.kind}{part}"

    def cells(self, geometry: GridGeometry, window: Window) -> Array:
        return self.points(*geometry.centres(window))

    def points(self, lon: Array, lat: Array) -> Array:
        return _looked_up(np.isin(np.arange(_UNKNOWN + 1), self.classes), lon, lat)


def excluded_cover(settings: Siting, log: Log) -> tuple[ExcludedCover, ...]:
    """Return a layer for each kind of land cover that the settings exclude."""
    if not (settings.land_cover and settings.land_cover_classes):
        return ()
    log.read(
        "land cover",
        COVER_FILE,
        source="NASA MODIS MCD12C1, the commonest IGBP class in each cell; Lake Chad's bed "
        "counts as wetland",
        period="2019",
        resolution="0.05° (5.5 km)",
    )
    layers = (
        ExcludedCover(given, LAND_COVER[given])
        if isinstance(given, str)
        else ExcludedCover(_KINDS[given], (given,))
        for given in settings.land_cover_classes
    )
    return tuple(dict.fromkeys(layers))
