"""Where a grid's cells lie and how large they are."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import pairwise
from typing import NamedTuple

import numpy as np
import shapely
from affine import Affine

from harmattan.core import earth
from harmattan.core.arrays import Array
from harmattan.core.earth import LONLAT, Bounds

# Projected cells are located on a lattice this fine; between its nodes the error is millimetres.
_LATTICE_KM = 2.0


class Window(NamedTuple):
    """A rectangle of cells: its top row, left column and size."""

    row: int
    col: int
    height: int
    width: int

    @property
    def rows(self) -> Array:
        return np.arange(self.row, self.row + self.height)

    @property
    def cols(self) -> Array:
        return np.arange(self.col, self.col + self.width)

    @property
    def slices(self) -> tuple[slice, slice]:
        return slice(self.row, self.row + self.height), slice(self.col, self.col + self.width)

    def scaled(self, factor: int) -> "Window":
        """Return the same area on a grid whose cells are `factor` times finer."""
        return Window(*(side * factor for side in self))

    def padded(self, cells: int) -> "Window":
        """Return the window widened by this many cells on every side."""
        return Window(
            self.row - cells, self.col - cells, self.height + 2 * cells, self.width + 2 * cells
        )

    def within(self, other: "Window") -> "Window":
        """Return the part of this window that lies in another, which it must overlap."""
        top, left = max(self.row, other.row), max(self.col, other.col)
        bottom = min(self.row + self.height, other.row + other.height)
        right = min(self.col + self.width, other.col + other.width)
        return Window(top, left, bottom - top, right - left)

    def tiles(self, height: int, width: int) -> Iterator["Window"]:
        """Yield this window cut at multiples of a tile size, row by row."""
        for top, bottom in _cuts(self.row, self.height, height):
            for left, right in _cuts(self.col, self.width, width):
                yield Window(top, left, bottom - top, right - left)


def _cuts(start: int, length: int, step: int) -> Iterator[tuple[int, int]]:
    edges = [start, *range((start // step + 1) * step, start + length, step), start + length]
    return pairwise(edges)


@dataclass(frozen=True)
class GridGeometry:
    """A raster's shape and georeferencing. Cell (row, col) spans pixel x col..col+1."""

    crs: str
    coefficients: tuple[float, ...]  # a, b, c, d, e, f of the affine transform
    height: int
    width: int

    @property
    def transform(self) -> Affine:
        return Affine(*self.coefficients)

    @property
    def is_lonlat(self) -> bool:
        return self.crs == LONLAT and self.coefficients[1] == self.coefficients[3] == 0

    @property
    def whole(self) -> Window:
        return Window(0, 0, self.height, self.width)

    def refined(self, factor: int) -> "GridGeometry":
        """Return the same grid with each cell split into `factor` by `factor` cells."""
        a, b, c, d, e, f = self.coefficients
        fine = (a / factor, b / factor, c, d / factor, e / factor, f)
        return replace(
            self, coefficients=fine, height=self.height * factor, width=self.width * factor
        )

    def to_pixels(self, lon: Array, lat: Array) -> tuple[Array, Array]:
        """Return the fractional column and row of each point."""
        a, b, c, d, e, f = self.coefficients
        if self.is_lonlat:
            return (lon - c) / a, (lat - f) / e
        lon, lat = np.broadcast_arrays(lon, lat)
        x, y = earth.transformer(LONLAT, self.crs).transform(lon, lat)
        with np.errstate(invalid="ignore"):
            x, y = (x - c) / (a * e - b * d), (y - f) / (a * e - b * d)
            return e * x - b * y, a * y - d * x

    def to_lonlat(self, col: Array, row: Array) -> tuple[Array, Array]:
        """Return the longitude and latitude of each fractional column and row."""
        a, b, c, d, e, f = self.coefficients
        if self.is_lonlat:
            return c + a * col, f + e * row
        move = earth.transformer(self.crs, LONLAT).transform
        lon, lat = move(a * col + b * row + c, d * col + e * row + f)
        return np.asarray(lon), np.asarray(lat)

    def cells_at(self, lon: Array, lat: Array) -> tuple[Array, Array, Array]:
        """Return the row and column of each point's cell, and whether the point is on the grid."""
        # The nudge settles points on a cell edge the same way whatever the rounding.
        col, row = (np.floor(pixels + 1e-7) for pixels in self.to_pixels(lon, lat))
        across, down = (col >= 0) & (col < self.width), (row >= 0) & (row < self.height)
        return (
            np.where(down, row, 0).astype(int),
            np.where(across, col, 0).astype(int),
            across & down,
        )

    def shapes_in_pixels(self, shapes: Array) -> Array:
        """Return longitude/latitude shapes in fractional columns and rows."""
        if not self.is_lonlat:
            shapes = shapely.segmentize(shapes, 0.02)  # straight edges bend in a projection
        return np.asarray(shapely.transform(shapes, lambda p: np.c_[self.to_pixels(*p.T)]))

    def centres(self, window: Window) -> tuple[Array, Array]:
        """Return the longitude and latitude of cell centres, which broadcast to the window."""
        if self.is_lonlat:
            return self.to_lonlat(window.cols[None, :] + 0.5, window.rows[:, None] + 0.5)
        lon, lat = self.to_lonlat(*self._lattice(window))
        return self._between_nodes(lon, window), self._between_nodes(lat, window)

    def cell_areas_km2(self, window: Window) -> Array:
        """Return each cell's area on the ground. It broadcasts to the window's shape."""
        if self.is_lonlat:
            a, _, _, _, e, f = self.coefficients
            edges = f + e * np.arange(window.row, window.row + window.height + 1)
            return np.asarray(np.abs(a * np.diff(earth.band_km2_per_degree(edges)))[:, None])
        across, down = self._sides_km(*self._lattice(window))
        return self._between_nodes(np.linalg.norm(np.cross(across, down), axis=-1), window)

    def cell_sides_km(self, row: float, col: float) -> tuple[float, float]:
        """Return the height and width of one cell."""
        across, down = self._sides_km(np.array([col + 0.5]), np.array([row + 0.5]))
        return float(np.linalg.norm(down)), float(np.linalg.norm(across))

    def row_sides_km(self, rows: Array) -> tuple[Array, Array]:
        """Return the height and width of the middle cell of each row."""
        across, down = self._sides_km(np.full(len(rows), self.width // 2 + 0.5), rows + 0.5)
        return np.linalg.norm(down, axis=-1), np.linalg.norm(across, axis=-1)

    @cached_property
    def cell_km(self) -> float:
        """A cell's height, which varies less over a grid than its width."""
        return self.cell_sides_km(self.height // 2, self.width // 2)[0]

    def _sides_km(self, col: Array, row: Array) -> tuple[Array, Array]:
        def at(right: float, down: float) -> Array:
            position = earth.cartesian_km(*self.to_lonlat(col + right, row + down))
            return np.stack(np.broadcast_arrays(*position), axis=-1)

        with np.errstate(invalid="ignore"):
            return at(0.5, 0) - at(-0.5, 0), at(0, 0.5) - at(0, -0.5)

    @cached_property
    def _lattice_step(self) -> int:
        return max(1, int(_LATTICE_KM / self.cell_km))

    def _lattice(self, window: Window) -> tuple[Array, Array]:
        rows, cols = lattice_around(window, self._lattice_step)
        col, row = np.meshgrid(cols + 0.5, rows + 0.5)
        return col, row

    def _between_nodes(self, nodes: Array, window: Window) -> Array:
        step = self._lattice_step
        for axis, cells in enumerate((window.rows, window.cols)):
            node, rest = np.divmod(cells - cells[0] // step * step, step)
            weight = np.expand_dims(rest / step, 1 - axis)
            nodes = nodes.take(node, axis) * (1 - weight) + nodes.take(node + 1, axis) * weight
        return nodes

    def bounds(self, window: Window | None = None) -> Bounds:
        """Return the longitude/latitude box around a window, or around the grid."""
        row, col, height, width = window or self.whole
        steps = np.linspace(0, 1, 21)
        lon, lat = self.to_lonlat(*np.meshgrid(col + width * steps, row + height * steps))
        lon, lat = lon[np.isfinite(lon)], lat[np.isfinite(lat)]
        return float(lon.min()), float(lat.min()), float(lon.max()), float(lat.max())

    def window_over(self, bounds: Bounds) -> Window | None:
        """Return the cells that a longitude/latitude box touches, or None if it misses the grid."""
        west, south, east, north = bounds
        col, row = self.to_pixels(
            *np.meshgrid(np.linspace(west, east, 41), np.linspace(south, north, 41))
        )
        placed = np.isfinite(col) & np.isfinite(row)
        if not placed.any():
            return None
        slack = 0 if self.is_lonlat else 1
        top, left = (max(int(np.floor(v[placed].min())) - slack, 0) for v in (row, col))
        bottom = min(int(np.floor(row[placed].max())) + 1 + slack, self.height)
        right = min(int(np.floor(col[placed].max())) + 1 + slack, self.width)
        return (
            Window(top, left, bottom - top, right - left) if bottom > top and right > left else None
        )


def lattice_around(window: Window, step: int) -> tuple[Array, Array]:
    """Return the rows and columns, at multiples of `step`, that enclose a window.

    They are counted from the grid's corner, so results do not depend on the chunk size.
    """
    rows, cols = (
        np.arange(start // step, (start + length - 1) // step + 2) * step
        for start, length in ((window.row, window.height), (window.col, window.width))
    )
    return rows, cols
