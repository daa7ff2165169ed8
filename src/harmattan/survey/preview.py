"""A thinned copy of a job's cells, so that the map is drawn without a second read."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from affine import Affine

from harmattan.core.arrays import Array
from harmattan.readers.grids.geometry import GridGeometry, Window
from harmattan.survey.jobs import SurveyPlan
from harmattan.technology.cell_model import Cells


class PreviewPiece(NamedTuple):
    """One chunk's part of the thinned grid, and the row and column at which it starts there."""

    row: int
    col: int
    values: Array  # (fields of `Cells`, rows, columns)


@dataclass(frozen=True)
class Preview:
    """The thinned grid over all the regions. It is NaN where no chunk was read."""

    geometry: GridGeometry
    values: Array  # (fields of `Cells`, rows, columns)


def preview_piece(cells: Cells, source: Window, stride: int) -> PreviewPiece:
    """Return the middle cell of each square of `stride` cells a side, from a window's values."""
    down, across = ((stride // 2 - start) % stride for start in (source.row, source.col))
    middles = np.s_[down::stride, across::stride]
    kept = np.broadcast_arrays(*(1 if layer is None else layer[middles] for layer in cells))
    row, col = (source.row + down) // stride, (source.col + across) // stride
    return PreviewPiece(row, col, np.array(kept, np.float32))


def joined_preview(plan: SurveyPlan, pieces: Sequence[PreviewPiece]) -> Preview:
    """Return one job's pieces as one grid."""
    stride, window = plan.preview_stride, plan.source_window
    top, left = window.row // stride, window.col // stride
    height = (window.row + window.height - 1) // stride + 1 - top
    width = (window.col + window.width - 1) // stride + 1 - left
    values = np.full((len(Cells._fields), height, width), np.nan, np.float32)
    for row, col, piece in pieces:
        rows, cols = Window(row - top, col - left, *piece.shape[1:]).slices
        values[:, rows, cols] = piece
    placed = plan.source.transform * Affine.scale(stride) * Affine.translation(left, top)
    return Preview(GridGeometry(plan.source.crs, placed[:6], height, width), values)
