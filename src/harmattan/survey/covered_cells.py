"""The cells of one chunk that lie in a region, with their areas, exclusions and distances."""

import functools
from dataclasses import dataclass

import numpy as np

from harmattan.core.arrays import Array, run_starts
from harmattan.readers.grids.coverage import CellRuns
from harmattan.readers.grids.geometry import Window
from harmattan.survey.jobs import SurveyPlan

_TIE = 1e-4  # a share of merit that is large enough to break a tie, and too small to matter


@dataclass(frozen=True)
class ChunkRow:
    """The regions' cells in one whole row of chunks, found once and shared by those chunks."""

    runs: CellRuns
    listable: CellRuns | None  # the cells that may be listed as best locations


@dataclass(frozen=True)
class EligibleArea:
    """Cell areas after exclusions, and what each exclusion layer took."""

    cell_km2: Array  # (cells,); 0 where excluded
    covered_km2: Array  # (layers, regions), as in `AreaSums`
    removed_km2: Array


class CoveredCells:
    """A chunk's cells as one flat list, region by region. All the jobs of a plan share it.

    A cell on a border is listed once for each region that covers part of it.

    Attributes:
        regions: The numbers of the regions in this chunk.
        counts: How many cells each of those has.
        region_first: Where each region starts in the list.
        run_first: Where each of `runs` starts in the list.
        index: Each cell's position in the flattened window.
        area: The km² of each cell that its region covers.
        region_km2: The sum of those areas, shaped (all regions,).
        excluded: For each exclusion layer, the positions in the list that it covers.
        eligible: The areas after exclusions, for a job that has data in every cell.
        is_listable: Whether each cell may be a best location. None if none are wanted.
        grid_km: Each cell's distance to the network. None with no network.
    """

    def __init__(
        self, plan: SurveyPlan, window: Window, runs: CellRuns, listable: CellRuns | None
    ) -> None:
        self.plan, self.window, self.runs = plan, window, runs
        self.index = runs.cell_index(window)
        self.run_first = np.cumsum(runs.length) - runs.length
        first = run_starts(runs.region)
        self.regions, self.region_first = runs.region[first], self.run_first[first]
        self.counts = np.diff(self.region_first, append=len(self.index))
        cell_km2 = plan.geometry.cell_areas_km2(window)
        if cell_km2.shape[1] == 1:  # the cells of a row are all the same size
            self.area = runs.per_cell(runs.share * cell_km2[runs.row - window.row, 0])
        else:
            self.area = runs.per_cell(runs.share) * self.take(cell_km2)
        self.region_km2 = self.total(self.area)
        self.excluded = self._under(
            [layer.cells(plan.geometry, window) for layer in plan.exclusions]
        )
        self.eligible = self.without_excluded(self.area)
        self.is_listable = None if listable is None else self._among(listable)
        network = plan.network
        self.grid_km = (
            self.take(network.cell_distances_km(plan.geometry, window)) if network else None
        )

    def take(self, values: Array) -> Array:
        """Return each listed cell's value, from an array shaped as the window."""
        return values.ravel().take(self.index, mode="clip")  # skips the bounds check

    def _under(self, masks: list[Array]) -> list[Array]:
        """The listed cells under each mask. They are few, so their union is found first."""
        if not masks:
            return []
        cells = np.flatnonzero(self.take(functools.reduce(np.logical_or, masks)))
        index = self.index[cells]
        return [cells[mask.ravel().take(index)] for mask in masks]

    def _among(self, parts: CellRuns) -> Array:
        """Whether each listed cell is in `parts`, which are runs inside its own region."""

        def key(runs: CellRuns) -> Array:
            return np.asarray(runs.region << 48 | runs.row << 24 | runs.col)

        # Find where each part starts and ends in the list. The stretches alternate: out, in, out.
        own = key(self.runs)
        edges = np.column_stack([key(parts), key(parts) + parts.length]).ravel()
        run = np.maximum(np.searchsorted(own, edges, side="right") - 1, 0)
        cell = self.run_first[run] + np.clip(edges - own[run], 0, self.runs.length[run])
        lengths = np.diff(cell, prepend=0, append=len(self.index))
        return np.repeat(np.arange(len(lengths)) % 2 == 1, lengths)

    def spread(self, by_region: Array) -> Array:
        """Return each listed cell's value, from an array shaped (all regions,)."""
        return np.repeat(by_region[self.regions], self.counts)

    def total(self, values: Array) -> Array:
        """Return the sums of the listed cells' values, shaped (all regions,)."""
        return self._for_all_regions(np.add.reduceat(values, self.region_first))

    def _total_at(self, cells: Array, values: Array) -> Array:
        """`total` over some cells only."""
        first = np.searchsorted(cells, self.region_first)
        sums = np.add.reduceat(np.append(values[cells], 0), first)
        return self._for_all_regions(sums * (np.diff(first, append=len(cells)) > 0))

    def without_excluded(self, area: Array) -> EligibleArea:
        """Return what is left of these cell areas after each exclusion layer in turn."""
        left = area.copy() if any(map(len, self.excluded)) else area
        covered_km2, removed_km2 = np.zeros((2, len(self.excluded), self.plan.regions))
        for layer, cells in enumerate(self.excluded):
            covered_km2[layer] = self._total_at(cells, area)
            removed_km2[layer] = self._total_at(cells, left)
            left[cells] = 0
        return EligibleArea(left, covered_km2, removed_km2)

    def centrality(self) -> Array:
        """Return a factor for each cell: just under 1, and highest mid-way across a source cell.

        The split cells of one source cell have equal merit. This settles the tie.
        """
        split, window = self.plan.split, self.window
        down, across = (
            (((cells % split + 0.5) / split - 0.5) ** 2).astype(np.float32)
            for cells in (window.rows, window.cols)
        )
        return self.take(1 - _TIE * (down[:, None] + across))

    def total_product(self, first: Array, second: Array) -> Array:
        """Return `total(first * second)`, without storing the product."""
        parts = zip(*(np.split(v, self.region_first[1:]) for v in (first, second)), strict=True)
        sums = [np.einsum("i,i", a, b, dtype=float) for a, b in parts]
        return self._for_all_regions(np.array(sums))

    def _for_all_regions(self, sums: Array) -> Array:
        """Sums for this chunk's regions, with 0 added for every other region of the plan."""
        out = np.zeros(self.plan.regions)
        out[self.regions] = sums
        return out
