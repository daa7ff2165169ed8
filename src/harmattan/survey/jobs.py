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

    most_needed: Need  # its land limit is an upper bound, since exclusions are not yet known
    land_share: float  # the most of a region's eligible land that its plant may take
    distance_weights: Array  # the ladder, rising: every rung that the run or its page can reach
    typical_weight: Array  # by region, at the run's middle rate: ranks the best locations
    curve_weight: Array  # by region, at a fixed rate: orders the steps of the supply curve
    distance_factor: Array  # by region: over 1 where a small plant pays a line's minimum cost
    locations: int  # how many best cells to keep in each region


@dataclass(frozen=True)
class SurveyJob:
    """One quantity's part in a pass. With no goal, only its sums by region are wanted."""

    model: CellModel
    goal: Goal | None = None
    by_region: Cells | None = None  # values from the user's table, each used across its region

    @property
    def technology(self) -> str:
        """The technology's name, such as "wind"."""
        return self.model.resource.technology


@dataclass(frozen=True)
class SurveyPlan:
    """The jobs that share a grid, and so share coverage, exclusions and distances."""

    jobs: tuple[SurveyJob, ...]
    source: GridGeometry  # the resource's own grid
    source_window: Window  # the part of it that holds the regions
    source_chunk: tuple[int, int]  # the rows and columns to read at a time
    split: int  # each source cell is this many cells a side
    outlines: Outlines  # on the split cells
    regions: int  # how many there are
    exclusions: tuple[ExcludedLand, ...]
    network: Network | None
    listable: Outlines | None  # where best locations may lie, if any are wanted

    @property
    def geometry(self) -> GridGeometry:
        """The grid of split cells."""
        return self.source.refined(self.split)

    @property
    def window(self) -> Window:
        """The split cells around the regions."""
        return self.source_window.scaled(self.split)

    @property
    def preview_stride(self) -> int:
        """The preview keeps one source cell in this many, each way."""
        return int(
            np.ceil(max(self.source_window.height, self.source_window.width) / _PREVIEW_CELLS)
        )

    @property
    def location_tile(self) -> int:
        """The side of a tile in split cells. Each tile offers one best location."""
        return max(self.split, round(_LOCATION_TILE_KM / self.geometry.cell_km))

    def source_cells(self, window: Window) -> Window:
        """Return the window of source cells that holds a window of split cells."""
        top, left = window.row // self.split, window.col // self.split
        bottom = (window.row + window.height - 1) // self.split + 1
        right = (window.col + window.width - 1) // self.split + 1
        return Window(top, left, bottom - top, right - left)

    def on_split_cells(self, values: Array, source: Window, window: Window) -> Array:
        """Return values on the `source` window, repeated onto the split cells of `window`."""
        if self.split == 1:
            return values
        rows, cols = window.rows // self.split - source.row, window.cols // self.split - source.col
        return values[rows[0] : rows[-1] + 1].take(cols, axis=1).take(rows - rows[0], axis=0)
