"""The exact share of each cell that each polygon covers, as runs of cells.

Each edge, cut at the grid lines, adds a signed area to its own cell and its height to every cell
on its right. Work therefore grows with the length of the borders and not with the area, which is
what makes a pass faster than exactextract, against which the tests check it.
"""

from dataclasses import dataclass
from typing import Self

import numpy as np
import shapely

from harmattan.core.arrays import Array, ranges, run_starts
from harmattan.readers.grids.geometry import Window

_NOTHING = 1e-11
_CENTRE = 0.5 + 2**-20  # keeps a border that runs through cell centres off them


@dataclass(frozen=True)
class CellRuns:
    """Runs of cells in one row that one region covers by the same share.

    Each field has one value for each run. Runs are ordered by region, row and column.
    """

    region: Array
    row: Array
    col: Array
    length: Array
    share: Array

    def __len__(self) -> int:
        return len(self.region)

    def within(self, window: Window) -> "CellRuns":
        """Return the parts of the runs that lie between a window's left and right sides."""
        left, right = window.col, window.col + window.width
        keep = np.flatnonzero((self.col < right) & (self.col + self.length > left))
        start = np.maximum(self.col[keep], left)
        end = np.minimum(self.col[keep] + self.length[keep], right)
        return CellRuns(self.region[keep], self.row[keep], start, end - start, self.share[keep])

    def extent(self) -> Window:
        """Return the smallest window that holds every run."""
        top, left = int(self.row.min()), int(self.col.min())
        return Window(
            top, left, int(self.row.max()) + 1 - top, int((self.col + self.length).max()) - left
        )

    def cut_every(self, cols: int) -> "CellRuns":
        """Return the runs, split at every multiple of `cols` columns."""
        first = self.col // cols
        pieces = (self.col + self.length - 1) // cols - first + 1
        run, tile = np.repeat(np.arange(len(self)), pieces), ranges(first, pieces)
        start = np.maximum(self.col[run], tile * cols)
        end = np.minimum((self.col + self.length)[run], (tile + 1) * cols)
        return CellRuns(self.region[run], self.row[run], start, end - start, self.share[run])

    def cell_index(self, window: Window) -> Array:
        """Return the position of every covered cell in the window's flattened array."""
        return ranges((self.row - window.row) * window.width + self.col - window.col, self.length)

    def per_cell(self, per_run: Array) -> Array:
        """Return each run's value repeated for each of its cells."""
        return np.repeat(per_run, self.length)


@dataclass(frozen=True)
class Outlines:
    """Polygon edges in pixel coordinates, each running down the grid."""

    region: Array
    x_top: Array
    y_top: Array
    y_bottom: Array
    x_per_y: Array
    sign: Array

    @classmethod
    def of(cls, pixel_shapes: Array) -> Self:
        """Return the edges of polygons given in pixel coordinates, one shape for each region."""
        polygons, owner = shapely.get_parts(
            shapely.orient_polygons(pixel_shapes), return_index=True
        )
        rings, polygon = shapely.get_rings(polygons, return_index=True)
        points, ring = shapely.get_coordinates(rings, return_index=True)
        x, y = points.T
        edge = np.flatnonzero((ring[1:] == ring[:-1]) & (y[1:] != y[:-1]))
        downward = y[edge + 1] > y[edge]
        top, bottom = edge + ~downward, edge + downward
        slope = (x[bottom] - x[top]) / (y[bottom] - y[top])
        sign = np.where(downward, -1.0, 1.0)
        return cls(owner[polygon[ring[edge]]], x[top], y[top], y[bottom], slope, sign)

    def runs(self, window: Window) -> CellRuns:
        """Return the share of each cell in a window that each region covers."""
        region, row, col, area, height = self._pieces(window)
        span = window.width + 2
        key = (region * window.height + row - window.row) * span + col - window.col + 1
        order = np.argsort(key, kind="stable")
        first = run_starts(key[order])
        if not len(first):
            return CellRuns(region, row, col, col, area)
        area, height = (np.add.reduceat(values[order], first) for values in (area, height))
        region, row, col = (values[order[first]] for values in (region, row, col))
        # Every row's heights sum to zero, so one running total serves all rows and regions.
        rightward = np.cumsum(height)
        gap = np.diff(col, append=0) - 1
        gap[np.diff(region * window.height + row, append=-1) != 0] = 0

        share = np.column_stack([rightward - height + area, rightward]).ravel()
        start = np.column_stack([col, col + 1]).ravel()
        length = np.column_stack([(col >= window.col) & (col < window.col + window.width), gap])
        keep = np.flatnonzero((share > _NOTHING) & (length.ravel() > 0))
        share = np.where(share[keep] > 1 - _NOTHING, 1.0, share[keep])
        return CellRuns(region[keep // 2], row[keep // 2], start[keep], length.ravel()[keep], share)

    def hold_centres(self, window: Window) -> Array:
        """Return whether each cell's centre is in any polygon, shaped like the window."""
        top, bottom = window.row, window.row + window.height
        first, last = (
            np.clip(np.ceil(y - _CENTRE), top, bottom).astype(np.int64)
            for y in (self.y_top, self.y_bottom)
        )
        edge, row = np.repeat(np.arange(len(first)), last - first), ranges(first, last - first)
        x = self.x_top[edge] + (row + _CENTRE - self.y_top[edge]) * self.x_per_y[edge]
        col = np.clip(np.ceil(x - _CENTRE) - window.col, 0, window.width).astype(np.int64)
        cell = (row - top) * window.width + col
        order = np.argsort(cell)
        inside = np.append(False, np.cumsum(self.sign[edge[order]]) != 0)
        lengths = np.diff(cell[order], prepend=0, append=window.height * window.width)
        return np.repeat(inside, lengths).reshape(window.height, window.width)

    def _pieces(self, window: Window) -> tuple[Array, Array, Array, Array, Array]:
        """Edges cut to one cell each: region, row, column, area to their right, and height."""
        top, bottom = window.row, window.row + window.height
        edge = np.flatnonzero((self.y_top < bottom) & (self.y_bottom > top))
        first = np.maximum(np.floor(self.y_top[edge]), top).astype(np.int64)
        count = np.minimum(np.ceil(self.y_bottom[edge]), bottom).astype(np.int64) - first
        edge, row = np.repeat(edge, count), ranges(first, count)
        y_top, slope, x_top = self.y_top[edge], self.x_per_y[edge], self.x_top[edge]
        y0, y1 = np.maximum(y_top, row), np.minimum(self.y_bottom[edge], row + 1)
        x0, x1 = x_top + (y0 - y_top) * slope, x_top + (y1 - y_top) * slope
        left, right = np.minimum(x0, x1), np.maximum(x0, x1)

        # Whatever lies beside the window is gathered into one extra column on each side.
        low, high = window.col - 1, window.col + window.width
        first = np.clip(np.floor(left), low, high).astype(np.int64)
        count = np.clip(np.floor(right), low, high).astype(np.int64) - first + 1
        part, col = np.repeat(np.arange(len(edge)), count), ranges(first, count)
        left, right = left[part], right[part]
        start = np.where(col == low, left, np.maximum(left, col))
        end = np.where(col == high, right, np.minimum(right, col + 1))
        along = np.divide(end - start, right - left, out=np.ones(len(col)), where=right > left)
        height = ((y1 - y0) * self.sign[edge])[part] * along
        area = height * (col + 1 - (start + end) / 2)
        return self.region[edge][part], row[part], col, area, height
