"""A thinned copy of the resource grid, so that the map is drawn without a second read."""

from typing import NamedTuple

from harmattan.core.arrays import Array
from harmattan.readers.grids.geometry import Window


class PreviewPiece(NamedTuple):
    """One chunk's part of the thinned grid, and the row and column at which it starts there."""

    row: int
    col: int
    resource: Array  # (rows, columns), in the resource's standard unit


def preview_piece(resource: Array, source: Window, stride: int) -> PreviewPiece:
    """Return the middle cell of each square of `stride` cells a side, from a window's values."""
    down, across = ((stride // 2 - start) % stride for start in (source.row, source.col))
    kept = resource[down::stride, across::stride].copy()
    return PreviewPiece((source.row + down) // stride, (source.col + across) // stride, kept)
