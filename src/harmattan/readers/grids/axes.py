"""From cell-centre coordinates to a regular grid."""

from pathlib import Path

import numpy as np

from harmattan.core.arrays import Array
from harmattan.core.earth import LONLAT, resolve_crs
from harmattan.core.errors import HarmattanError
from harmattan.core.notices import Notes
from harmattan.readers.grids.geometry import GridGeometry
from harmattan.readers.grids.request import GridRequest

_SLACK_CELLS = 0.06  # rounded coordinates stray this far from their cell's centre
_MAX_CELLS_IN_MEMORY = 50_000_000


def even_step(path: Path, centres: Array, axis: str) -> float:
    """Return the signed spacing of cell centres. Uneven spacing is refused."""
    if len(centres) < 2:
        raise HarmattanError(
            f"{path}: only one {axis}, so this is a point and not a grid. Download a region, "
            "or put the value in a --sites file."
        )
    step = float(centres[-1] - centres[0]) / (len(centres) - 1)
    even = centres[0] + step * np.arange(len(centres))
    if not step or not np.abs(centres - even).max() <= _SLACK_CELLS * abs(step):
        raise HarmattanError(f"{path}: its {axis}s are unevenly spaced. Regrid it to even cells.")
    return step


def geometry_of(x: Array, y: Array, steps: tuple[float, float], crs: str) -> GridGeometry:
    """Return the geometry of a grid with these cell centres and steps in x and y."""
    dx, dy = steps
    corner = (dx, 0.0, float(x[0]) - dx / 2, 0.0, dy, float(y[0]) - dy / 2)
    return GridGeometry(crs, corner, len(y), len(x))


def gridded(
    path: Path,
    lon: Array,
    lat: Array,
    values: Array,
    weights: Array,
    request: GridRequest,
    notes: Notes,
) -> tuple[GridGeometry, Array]:
    """Return the geometry and the values, shaped (rows, columns), of points on a regular grid.

    The points may come in any order. A cell with several takes their weighted mean.
    """
    bounds = (lon.min(), lat.min(), lon.max(), lat.max())
    in_degrees = np.abs(lat).max() <= 90 and np.abs(lon).max() <= 360
    own = LONLAT if in_degrees else None
    crs = resolve_crs(path, request.crs, own, bounds, request.crs_option, notes)
    if crs == LONLAT:
        lon = np.where(lon > 180, lon - 360, lon)
    (x, col), (y, row) = _axis(path, lon, "longitude"), _axis(path, lat, "latitude")
    cell = row * len(x) + col
    if len(x) * len(y) > min(_MAX_CELLS_IN_MEMORY, 50 * len(np.unique(cell))):
        raise _scattered(path)
    known = np.isfinite(values) & (values >= 0)
    total, seen, expected = (
        np.bincount(cell, amount, len(x) * len(y))
        for amount in (np.where(known, values, 0) * weights, known * weights, weights)
    )
    # A cell needs 90% of the fullest cell's steps, so months not yet published do not count.
    enough = (seen > 0) & (seen >= 0.9 * expected * (seen / np.maximum(expected, 1e-9)).max())
    mean = np.divide(total, seen, out=np.full(len(seen), np.nan), where=enough)
    return geometry_of(x, y, (x[1] - x[0], y[1] - y[0]), crs), mean.reshape(len(y), len(x))


def _axis(path: Path, coordinates: Array, name: str) -> tuple[Array, Array]:
    """The full run of centres, gaps included, and each coordinate's place in it."""
    distinct, which = np.unique(coordinates.round(7), return_inverse=True)
    if len(distinct) < 2:
        even_step(path, distinct, name)
    gaps = np.diff(distinct)
    typical = gaps[gaps < 1.5 * gaps.min()].mean()
    place = np.concatenate([[0], np.cumsum(np.rint(gaps / typical))]).astype(np.int64)
    step = (distinct[-1] - distinct[0]) / place[-1]
    stray = np.abs(distinct[0] + place * step - distinct).max()
    if place[-1] > 10**6 or stray > _SLACK_CELLS * step:
        raise _scattered(path)
    return distinct[0] + step * np.arange(place[-1] + 1), place[which]


def _scattered(path: Path) -> HarmattanError:
    return HarmattanError(
        f"{path}: its points do not lie on a regular grid. Stations are not interpolated; "
        "give them as --sites instead."
    )
