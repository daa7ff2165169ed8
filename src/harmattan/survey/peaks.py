"""Each region's best single cells, which the results list as its best locations.

The grid is divided into tiles about 10 km wide. Each tile offers only its best cell, so that a
region's best locations are not all on one hill.
"""

from collections.abc import Sequence
from dataclasses import dataclass, fields

import numpy as np

from harmattan.core.arrays import Array, cumsum_within, ranges, run_starts
from harmattan.survey.covered_cells import CoveredCells
from harmattan.technology.cell_model import Cells


@dataclass(frozen=True)
class Peaks:
    """A table of best cells. Each field is shaped (peaks,)."""

    region: Array
    row: Array  # on the split grid, as is `col`
    col: Array
    merit: Array  # higher is cheaper
    resource: Array
    capacity_factor: Array
    grid_km: Array

    @classmethod
    def joined(cls, parts: Sequence["Peaks"]) -> "Peaks":
        """Return the rows of several tables as one."""
        columns = zip(*(vars(part).values() for part in parts), strict=True)
        return cls(*map(np.concatenate, columns))

    def top(self, count: int, tile: int) -> "Peaks":
        """Return each region's `count` best, from different tiles of `tile` cells a side.

        They are in order of region, then of merit. Ties go to the north-west.
        """
        order = np.lexsort((self.col, self.row, -self.merit, self.region))
        tiles = self.region[order] << 40 | (self.row[order] // tile) << 20 | self.col[order] // tile
        order = order[np.sort(np.unique(tiles, return_index=True)[1])]
        order = order[cumsum_within(np.ones(len(order)), self.region[order]) <= count]
        return Peaks(*(values[order] for values in vars(self).values()))


NO_PEAKS = Peaks(*np.zeros((len(fields(Peaks)), 0), dtype=int))


def find_peaks(covered: CoveredCells, merit: Array, cells: Cells, count: int) -> Peaks:
    """Return each region's `count` best cells in one chunk. A cell of no merit is never one."""
    runs = covered.runs
    run_merit = np.maximum.reduceat(merit, covered.run_first)
    best = _best_run_of_each_tile(covered, run_merit)
    cell = _best_cell_of_each_run(covered, best, merit, run_merit)
    return Peaks(
        region=runs.region[best],
        row=runs.row[best],
        col=runs.col[best] + cell - covered.run_first[best],
        merit=run_merit[best],
        resource=cells.resource[cell],
        capacity_factor=cells.output[cell],
        grid_km=np.zeros(len(cell)) if covered.grid_km is None else covered.grid_km[cell],
    ).top(count, covered.plan.location_tile)


def _best_run_of_each_tile(covered: CoveredCells, run_merit: Array) -> Array:
    """One run for each region in each tile. Runs were cut at tile edges, so each is in one tile."""
    runs, side = covered.runs, covered.plan.location_tile
    down, across = runs.row // side - covered.window.row // side, runs.col // side
    tile = (runs.region * (down.max() + 1) + down) * (across.max() + 1) + across
    order = np.argsort(tile, kind="stable")
    first = run_starts(tile[order])
    tile_merit = np.repeat(
        np.maximum.reduceat(run_merit[order], first), np.diff(first, append=len(order))
    )
    tied = order[(run_merit[order] == tile_merit) & (tile_merit > 0)]
    return np.asarray(tied[run_starts(tile[tied])])


def _best_cell_of_each_run(
    covered: CoveredCells, chosen: Array, merit: Array, run_merit: Array
) -> Array:
    """For each chosen run, the position of its first cell with the run's highest merit."""
    lengths = covered.runs.length[chosen]
    run, cell = np.repeat(chosen, lengths), ranges(covered.run_first[chosen], lengths)
    tied = np.flatnonzero(merit[cell] == run_merit[run])
    return np.asarray(cell[tied[run_starts(run[tied])]])
