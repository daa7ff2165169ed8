"""What a pass over the cells needs. It is small and picklable: workers open the grids."""

from dataclasses import dataclass

import numpy as np

from harmattan.core.arrays import Array
from harmattan.places.ground.exclusions import ExcludedLand
from harmattan.places.ground.network import Network
from harmattan.readers.grids.coverage import Outlines
from harmattan.readers.grids.geometry import GridGeometry, Window
from harmattan.survey.merit_order import Need
from harmattan.technology.cell_model import CellModel, Cells

_PREVIEW_CELLS = 600
_LOCATION_TILE_KM = 10


@dataclass(frozen=True)
class Goal:
    """What a plant is sited for."""

    most_needed: Need  # with a land limit that no exclusion has lowered yet
    land_share: float  # of the eligible land, the most that it may take
    distance_weights: Array  # of every rung that the run or its page can reach
    typical_weight: Array  # by region, at the run's middle rate
    curve_weight: Array  # by region: orders the steps of the supply curve
    distance_factor: Array  # by region: how much dearer a km is for a plant too small for its line
    locations: int  # how many best cells to keep in each region


@dataclass(frozen=True)
class Job:
    """One quantity's part in a pass. With no goal, only its sums by region are wanted."""

    model: CellModel
    goal: Goal | None = None
    by_region: Cells | None = None  # station values, which hold across a whole region

    @property
    def technology(self) -> str:
        return self.model.resource.technology


@dataclass(frozen=True)
class Plan:
    """The jobs that share a grid, and so share coverage, exclusions and distances."""

    jobs: tuple[Job, ...]
    source: GridGeometry
    source_window: Window
    source_chunk: tuple[int, int]
    split: int  # each source cell is this many cells a side
    outlines: Outlines  # on the split cells
    regions: int
    exclusions: tuple[ExcludedLand, ...]
    network: Network | None
    listable: Outlines | None  # where best locations may lie, if any are wanted

    @property
    def geometry(self) -> GridGeometry:
        return self.source.refined(self.split)

    @property
    def window(self) -> Window:
        return self.source_window.scaled(self.split)

    @property
    def preview_stride(self) -> int:
        return int(np.ceil(max(self.source_window[2:]) / _PREVIEW_CELLS))

    @property
    def location_tile(self) -> int:
        """Best locations come from different squares of this many cells a side."""
        return max(self.split, round(_LOCATION_TILE_KM / self.geometry.cell_km))

    def source_cells(self, window: Window) -> Window:
        top, left = window.row // self.split, window.col // self.split
        bottom = (window.row + window.height - 1) // self.split + 1
        right = (window.col + window.width - 1) // self.split + 1
        return Window(top, left, bottom - top, right - left)

    def on_split_cells(self, values: Array, source: Window, window: Window) -> Array:
        if self.split == 1:
            return values
        rows, cols = window.rows // self.split - source.row, window.cols // self.split - source.col
        return values[rows[0] : rows[-1] + 1].take(cols, axis=1).take(rows - rows[0], axis=0)
