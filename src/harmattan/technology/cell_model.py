"""Any quantity that follows, cell by cell, from a resource grid."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from harmattan.core.arrays import Array, Values
from harmattan.readers.grids.geometry import Window
from harmattan.readers.grids.grid import Grid
from harmattan.technology.resource import Resource

# Arithmetic on strips that fit the processor's cache is about twice as fast as on whole chunks.
_CACHED_CELLS = 1 << 18


class Cells(NamedTuple):
    """Values on a window, shaped (rows, columns), or at points. NaN is no data."""

    resource: Array
    output: Array
    original: Array | None = None  # 0 where the resource is filled in


@dataclass(frozen=True)
class CellModel:
    """What the survey needs to map a quantity. This base class maps the resource itself."""

    resource: Resource

    def output(self, values: Array, lon: Array, lat: Array) -> Array:
        """Return the quantity, from the resource in its standard unit. Coordinates broadcast."""
        return values * self.adjustment(lon, lat)

    def adjustment(self, lon: Array, lat: Array) -> Values:
        """Return the factor from the data to what the plant sees: hub height, or calibration."""
        return self.resource.calibration

    @property
    def grid(self) -> Grid:
        """The resource's grid. A resource from a table has none."""
        assert self.resource.grid is not None
        return self.resource.grid

    def _values(self, window: Window, stored: Array | None) -> Array:
        return self.grid.read(window) if stored is None else stored.copy()

    def read(self, window: Window, stored: Array | None = None) -> Cells:
        """Return the resource and the output on a window of the grid.

        `stored` is that window's values as read from the file, where several models share one read.
        """
        values = self._values(window, stored)
        output = np.empty_like(values)
        for strip in window.tiles(max(1, _CACHED_CELLS // window.width), self.grid.geometry.width):
            rows = slice(strip.row - window.row, strip.row - window.row + strip.height)
            lon, lat = self.grid.geometry.centres(strip)
            output[rows] = self.output(self.resource.standardised(values[rows]), lon, lat)
        original = self.resource.original.read(window) if self.resource.original else None
        return Cells(values, output, original)
