"""Points that stand for each region, for averaging what varies slowly across it."""

from dataclasses import dataclass
from typing import Self

import numpy as np
import shapely

from harmattan.core.arrays import Array, Values, ranges, ratio
from harmattan.core.earth import inner_points
from harmattan.readers.grids.coverage import Outlines
from harmattan.readers.grids.geometry import GridGeometry


@dataclass(frozen=True)
class Sample:
    """Weighted points in each region. The arrays are shaped (points,)."""

    regions: int  # how many there are
    region: Array
    lon: Array
    lat: Array
    weight: Array

    @classmethod
    def central(cls, shapes: Array) -> Self:
        """Return one central point in each shape."""
        lon, lat = inner_points(shapes).T
        return cls(len(shapes), np.arange(len(shapes)), lon, lat, np.ones(len(shapes)))

    @classmethod
    def by_area(cls, shapes: Array, grid: GridGeometry) -> Self:
        """Return the centre of each cell that a shape touches, weighted by the area covered."""
        window = grid.window_over(tuple(shapely.total_bounds(shapes)))
        if window is None:
            return cls.central(shapes)
        runs = Outlines.of(grid.shapes_in_pixels(shapes)).runs(window)
        lon, lat = grid.to_lonlat(
            ranges(runs.col, runs.length) + 0.5, runs.per_cell(runs.row) + 0.5
        )
        weight = runs.per_cell(runs.share) * np.cos(np.radians(lat))
        return cls(len(shapes), runs.per_cell(runs.region), lon, lat, weight)

    def mean(self, values: Values) -> Array:
        """Return the weighted mean of the points' values, shaped (regions,)."""
        weighted = (self.weight * values, self.weight)
        return ratio(*(np.bincount(self.region, each, self.regions) for each in weighted)).round(12)
