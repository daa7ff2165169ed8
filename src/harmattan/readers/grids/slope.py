"""Slope, derived window by window from an elevation grid."""

import numpy as np

from harmattan.core.arrays import Array
from harmattan.readers.grids.geometry import Window
from harmattan.readers.grids.grid import Grid

_LAND_M = (-500, 9000)  # beyond these, an elevation is a fill value


def slope_degrees(elevation: Grid, window: Window) -> Array:
    """Return each cell's slope in degrees, shaped like the window.

    It uses central differences, or one-sided ones at the grid's edge and beside missing cells. It
    reads one cell beyond the window, so the result does not depend on the chunk size.
    """
    geometry, wide = elevation.geometry, window.padded(1)
    top, left = max(wide.row, 0), max(wide.col, 0)
    bottom = min(wide.row + wide.height, geometry.height)
    right = min(wide.col + wide.width, geometry.width)
    metres = np.full((wide.height, wide.width), np.nan, dtype=np.float32)
    held = Window(top, left, bottom - top, right - left)
    metres[held._replace(row=top - wide.row, col=left - wide.col).slices] = elevation.read(held)
    if (elevation.unit or "").strip().lower() in ("ft", "feet", "foot", "us survey foot"):
        metres *= 0.3048
    metres[(metres < _LAND_M[0]) | (metres > _LAND_M[1])] = np.nan
    down_km, across_km = geometry.row_sides_km(window.rows)
    gradient = np.hypot(
        _rise(metres[:, 1:-1]) / (1000 * down_km[:, None]),
        _rise(metres[1:-1].T).T / (1000 * across_km[:, None]),
    )
    return np.asarray(np.degrees(np.arctan(gradient)), dtype=np.float32)


def _rise(metres: Array) -> Array:
    steps = np.diff(metres, axis=0)
    # fmin and fmax skip NaN, so with one neighbour missing this is the one-sided difference.
    return np.asarray((np.fmin(steps[:-1], steps[1:]) + np.fmax(steps[:-1], steps[1:])) / 2)
