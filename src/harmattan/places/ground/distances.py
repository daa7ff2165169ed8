"""The distance from every cell to the nearest of many straight pieces of line.

Blocks of cells are quartered each way, level by level, and a block keeps only the pieces that
could be nearest somewhere in it. The last blocks keep one or two, and those are measured exactly.
Blocks lie on the grid's own multiples, so every chunking gives the same distances.
"""

from dataclasses import dataclass
from typing import Self

import numpy as np
import shapely

from harmattan.core.arrays import Array, ranges, run_starts
from harmattan.core.earth import KM_PER_DEGREE, arc_km, cartesian_km
from harmattan.readers.grids.geometry import GridGeometry, Window

_PIECE_KM = 15  # so short a chord lies within 5 m of the ground
_SMOOTHING_KM = _TOLERANCE_KM = 0.01
_LAST_BLOCK_KM, _FIRST_BLOCK_CELLS, _BRANCHES = 5.0, 1024, 4
_BEND_KM = 2000  # a block of radius r km is flat to within r² / _BEND_KM km


@dataclass(frozen=True)
class Pieces:
    """Short straight pieces of line, in earth-centred km, with x, y and z on the first axis.

    A point is a piece of no length.
    """

    middle: Array
    direction: Array
    half_km: Array

    @classmethod
    def of(cls, shapes: Array) -> Self:
        """Return the pieces of some shapes. A polygon counts by its outline."""
        areas = shapely.get_dimensions(shapes) == 2
        lines = np.append(shapes[~areas], shapely.get_rings(shapes[areas]))
        lines = shapely.simplify(lines, _SMOOTHING_KM / KM_PER_DEGREE, preserve_topology=True)
        lines = shapely.segmentize(lines, _PIECE_KM / KM_PER_DEGREE)
        corners, line = shapely.get_coordinates(lines, return_index=True)
        joined = np.append(line[1:] == line[:-1], False)
        first = np.flatnonzero(joined | (np.bincount(line)[line] == 1))
        positions = np.array(cartesian_km(*corners.T))
        start, end = positions[:, first], positions[:, first + joined[first]]
        length = np.linalg.norm(end - start, axis=0)
        # A point has no direction of its own, so it is given east.
        east = np.array([-start[1], start[0], 0 * length]) / np.hypot(*start[:2])
        direction = np.divide(end - start, length, out=east, where=length > 0)
        return cls((start + end) / 2, direction, length / 2)

    def spaced(self, km: float) -> Array:
        """Return points at most `km` apart along every piece, shaped (points, 3)."""
        counts = np.ceil(2 * self.half_km / km).astype(int) + 1
        piece = np.repeat(np.arange(len(counts)), counts)
        along = ranges(0 * counts, counts) / np.maximum(counts - 1, 1)[piece] * 2 - 1
        return np.asarray(
            self.middle[:, piece] + along * (self.half_km * self.direction)[:, piece]
        ).T

    def offsets(self, points: Array, piece: Array) -> Array:
        """Return the vector to each point from the nearest place on its piece, in km."""
        away, direction = (
            points - self.middle.take(piece, axis=1),
            self.direction.take(piece, axis=1),
        )
        half = self.half_km[piece]
        return np.asarray(away - np.clip(_dot(away, direction), -half, half) * direction)


def _dot(a: Array, b: Array) -> Array:
    return np.asarray(a[0] * b[0] + a[1] * b[1] + a[2] * b[2])


def _positions(geometry: GridGeometry, rows: Array, cols: Array) -> Array:
    with np.errstate(invalid="ignore"):
        return np.array(cartesian_km(*geometry.to_lonlat(cols + 0.5, rows + 0.5)))


def cell_distances_km(pieces: Pieces, geometry: GridGeometry, window: Window) -> Array:
    """Return the distance from each cell's centre to the nearest piece, as (rows, columns)."""
    last = 1 << max(0, int(np.log2(_LAST_BLOCK_KM / geometry.cell_km)))
    side = last
    while side < _FIRST_BLOCK_CELLS:
        side *= _BRANCHES
    rows, cols = _blocks(window, side)
    block, piece = np.divmod(np.arange(rows.size * len(pieces.half_km)), len(pieces.half_km))
    while True:
        keep = _could_be_nearest(pieces, geometry, rows.ravel(), cols.ravel(), side, block, piece)
        block, piece = block[keep], piece[keep]
        if side == last:
            break
        # Each smaller block starts from the pieces of the one that holds it.
        inner_rows, inner_cols = _blocks(window, side // _BRANCHES)
        down, across = (inner_rows - rows[0, 0]) // side, (inner_cols - cols[0, 0]) // side
        parent = (down * rows.shape[1] + across).ravel()
        counts = np.bincount(block)[parent]
        piece = piece[ranges(run_starts(block)[parent], counts)]
        block = np.repeat(np.arange(len(parent)), counts)
        rows, cols, side = inner_rows, inner_cols, side // _BRANCHES
    nearest = _measured(pieces, geometry, rows.ravel(), cols.ravel(), side, block, piece)
    whole = nearest.reshape(*rows.shape, side, side).swapaxes(1, 2).reshape(len(rows) * side, -1)
    return whole[window._replace(row=window.row - rows[0, 0], col=window.col - cols[0, 0]).slices]


def _blocks(window: Window, side: int) -> tuple[Array, Array]:
    """The first row and column of each block that the window touches."""
    edges = (
        np.arange(cells[0] // side, cells[-1] // side + 1) * side
        for cells in (window.rows, window.cols)
    )
    rows, cols = np.meshgrid(*edges, indexing="ij")
    return rows, cols


def _could_be_nearest(
    pieces: Pieces,
    geometry: GridGeometry,
    rows: Array,
    cols: Array,
    side: int,
    block: Array,
    piece: Array,
) -> Array:
    """Whether each pair's piece could be the nearest one somewhere in its block.

    Distance to a piece is convex, so its tangent plane at the block's centre is a lower bound. A
    piece is dropped if, at all four corners, that bound exceeds the distance to the piece which is
    nearest the centre.
    """
    span = side - 1
    centre = _positions(geometry, rows + span / 2, cols + span / 2)
    offsets = pieces.offsets(centre.take(block, axis=1), piece)
    distance = np.nan_to_num(np.sqrt(_dot(offsets, offsets)))
    hits = np.flatnonzero(distance == np.minimum.reduceat(distance, run_starts(block))[block])
    best = hits[run_starts(block[hits])]
    offsets /= np.maximum(distance, 1e-9)
    slack = (span * geometry.cell_km) ** 2 / 2 / _BEND_KM - _TOLERANCE_KM
    keep = np.zeros(len(block), dtype=bool)
    for down, across in np.ndindex(2, 2):
        corner = _positions(geometry, rows + down * span, cols + across * span)
        ceiling = np.linalg.norm(pieces.offsets(corner, piece[best]), axis=0) + slack
        tangent = distance + _dot(offsets, (corner - centre).take(block, axis=1))
        keep |= ~(tangent >= ceiling[block])  # a corner that a projection cannot place keeps all
    keep[best] = True
    return keep


def _measured(
    pieces: Pieces,
    geometry: GridGeometry,
    rows: Array,
    cols: Array,
    side: int,
    block: Array,
    piece: Array,
) -> Array:
    """The distance at each cell of each block, which is small enough to be taken as flat."""
    middle = (side - 1) / 2
    centre = _positions(geometry, rows + middle, cols + middle)
    steps = [
        _positions(geometry, rows + middle + down, cols + middle + across) - centre
        for down, across in ((1, 0), (0, 1))
    ]
    cells = (np.arange(side) - middle).astype(np.float32)[:, None]
    # With the blocks that have most pieces first, each round works on a leading slice of them.
    counts, first = np.bincount(block), run_starts(block)
    order = np.argsort(-counts, kind="stable")
    least = np.empty(0)
    for turn in range(counts.max()):
        blocks = order[: np.count_nonzero(counts > turn)]
        chosen = piece[first[blocks] + turn]
        here, direction = centre[:, blocks], pieces.direction[:, chosen]
        away = here - pieces.middle[:, chosen]
        sideways = np.cross(direction, here, axis=0)
        sideways /= np.linalg.norm(sideways, axis=0)
        across, along = (
            (cells * down + start)[:, None] + cells * right
            for axis in (sideways, direction)
            for start, down, right in [
                [_dot(v, axis).astype(np.float32) for v in (away, *(s[:, blocks] for s in steps))]
            ]
        )
        np.abs(along, out=along)
        along -= pieces.half_km[chosen].astype(np.float32)
        np.maximum(along, np.float32(0), out=along)
        along *= along
        across *= across
        along += across
        along += (_dot(away, np.cross(direction, sideways, axis=0)) ** 2).astype(np.float32)
        if turn:
            np.minimum(least[..., : len(blocks)], along, out=least[..., : len(blocks)])
        else:
            least = along
    by_block = np.empty((len(order), side * side), dtype=np.float32)
    np.sqrt(least, out=least)
    bend = arc_km(least[0, 0]) - least[0, 0]
    far = np.flatnonzero(bend > _TOLERANCE_KM)
    least[..., far] += bend[far]
    by_block[order] = least.reshape(side * side, -1).T
    return by_block
