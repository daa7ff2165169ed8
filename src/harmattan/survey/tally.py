"""One chunk of cells reduced to a small tally, and tallies added together."""

import functools
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import groupby
from typing import NamedTuple

import numpy as np

from harmattan.core.arrays import Array, cumsum_within, ranges, run_starts
from harmattan.readers.grids.coverage import Runs
from harmattan.readers.grids.geometry import Window
from harmattan.survey.histogram import Bins, cost_margin, least_weight
from harmattan.survey.jobs import Goal, Job, Plan
from harmattan.survey.merit_order import Land
from harmattan.technology.cell_model import Cells

# The rows of `Tally.sums`, in km². Two follow for each exclusion: covered, and newly removed.
ON_GRID, WITH_DATA, ORIGINAL, RESOURCE, IDLE, FIRST_EXCLUSION = range(6)
_TIE = 1e-4
_LIKE_WEIGHTS = 0.03  # of distance; they pick best cells whose LCOEs differ by far under 0.1%


class Peaks(NamedTuple):
    """The best cell of each region in each location tile."""

    region: Array
    row: Array
    col: Array
    merit: Array
    resource: Array
    capacity_factor: Array
    grid_km: Array

    def top(self, count: int, tile: int) -> "Peaks":
        """Each region's `count` best, from different tiles. Ties go to the north-west."""
        order = np.lexsort((self.col, self.row, -self.merit, self.region))
        place = self.region[order] << 40 | (self.row[order] // tile) << 20 | self.col[order] // tile
        order = order[np.sort(np.unique(place, return_index=True)[1])]
        order = order[cumsum_within(np.ones(len(order)), self.region[order]) <= count]
        return Peaks(*(values[order] for values in self))


_NO_PEAKS = Peaks(*np.zeros((len(Peaks._fields), 0), dtype=int))


@dataclass(frozen=True)
class Tally:
    sums: Array
    bins: Bins  # all the eligible land, in order of merit
    peaks: Peaks
    preview: list[tuple[int, int, Array]]  # row, column and values of strided pieces
    contenders: Bins | None = None  # with a network: the land that a plant might take, in detail


@dataclass(frozen=True)
class Band:
    """The cells of one row of chunks that the regions cover, and those that may be listed."""

    runs: Runs
    listable: Runs | None


class _Covered:
    """A chunk's cells in region order, a cell on a border once for each of its regions."""

    def __init__(self, plan: Plan, window: Window, runs: Runs, listable: Runs | None) -> None:
        self.plan, self.window, self.runs = plan, window, runs
        self.index = runs.cell_index(window)
        self.run_first = np.cumsum(runs.length) - runs.length
        first = run_starts(runs.region)
        self.regions, self.region_first = runs.region[first], self.run_first[first]
        self.counts = np.diff(self.region_first, append=len(self.index))
        cell_km2 = plan.geometry.cell_areas_km2(window)
        if cell_km2.shape[1] == 1:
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
        return values.ravel().take(self.index, mode="clip")  # skips the bounds check

    def _under(self, masks: list[Array]) -> list[Array]:
        """The cells under each mask. They are few, so all the masks are searched as one."""
        if not masks:
            return []
        cells = np.flatnonzero(self.take(functools.reduce(np.logical_or, masks)))
        index = self.index[cells]
        return [cells[mask.ravel().take(index)] for mask in masks]

    def _among(self, parts: Runs) -> Array:
        """Whether each cell is in `parts`, which are runs within those of the same region."""

        def key(runs: Runs) -> Array:
            return np.asarray(runs.region << 48 | runs.row << 24 | runs.col)

        own = key(self.runs)
        edges = np.column_stack([key(parts), key(parts) + parts.length]).ravel()
        run = np.maximum(np.searchsorted(own, edges, side="right") - 1, 0)
        cell = self.run_first[run] + np.clip(edges - own[run], 0, self.runs.length[run])
        lengths = np.diff(cell, prepend=0, append=len(self.index))
        return np.repeat(np.arange(len(lengths)) % 2 == 1, lengths)

    def spread(self, by_region: Array) -> Array:
        return np.repeat(by_region[self.regions], self.counts)

    def total(self, values: Array) -> Array:
        return np.add.reduceat(values, self.region_first)

    def total_at(self, cells: Array, values: Array) -> Array:
        """`total` over some cells only."""
        first = np.searchsorted(cells, self.region_first)
        sums = np.add.reduceat(np.append(values[cells], 0), first)
        return np.asarray(sums * (np.diff(first, append=len(cells)) > 0))

    def without_excluded(self, area: Array) -> tuple[Array, list[Array]]:
        """The area that is left, and what each layer covers and newly removes."""
        left, sums = area.copy() if any(map(len, self.excluded)) else area, []
        for cells in self.excluded:
            sums += [self.total_at(cells, area), self.total_at(cells, left)]
            left[cells] = 0
        return left, sums

    def centrality(self) -> Array:
        """Just under 1, and highest in the middle of each source cell. It settles ties."""
        split, window = self.plan.split, self.window
        down, across = (
            (((cells % split + 0.5) / split - 0.5) ** 2).astype(np.float32)
            for cells in (window.rows, window.cols)
        )
        return self.take(1 - _TIE * (down[:, None] + across))

    def dot(self, first: Array, second: Array) -> list[float]:
        """`total(first * second)` without the product's memory."""
        parts = zip(*(np.split(v, self.region_first[1:]) for v in (first, second)), strict=True)
        return [np.einsum("i,i", a, b, dtype=float) for a, b in parts]


def read_source(plan: Plan, *, source: Window) -> list[Cells | None]:
    return list(_blocks(plan, source))


def _blocks(plan: Plan, source: Window) -> Iterator[Cells | None]:
    """Each job's cells. Jobs on one resource, as several turbines are, share one read."""
    for _, group in groupby(plan.jobs, lambda job: id(job.model.resource)):
        jobs = list(group)
        if jobs[0].by_region:
            yield from [None] * len(jobs)
            continue
        grid = jobs[0].model.grid
        stored = grid.read(source) if len(jobs) > 1 and not grid.step_hours else None
        yield from (job.model.read(source, stored) for job in jobs)


def reduce_chunk(
    plan: Plan,
    band: Band,
    blocks: list[Cells | None] | None = None,
    *,
    window: Window,
    source: Window,
) -> list[Tally] | None:
    """A tally for each job; None, with nothing read, if the chunk holds no region."""
    runs = band.runs.within(window)
    if not len(runs):
        return None
    if blocks is None:  # read no tile of the file that holds no region
        window = source = runs.extent().padded(plan.preview_stride).within(window)
    listable = None if band.listable is None else band.listable.within(window)
    covered = _Covered(plan, window, runs.cut_every(plan.location_tile), listable)
    tallies = []
    for job, block in zip(plan.jobs, blocks or _blocks(plan, source), strict=True):
        if block is None:
            assert job.by_region is not None
            cells = Cells(*map(covered.spread, job.by_region[:2]))
            preview = []
        else:
            layers = (plan.on_split_cells(v, source, window) for v in block if v is not None)
            cells = Cells(*map(covered.take, layers))
            preview = [_preview(block.resource, source, plan.preview_stride)]
        tallies.append(_tally(covered, job, cells, preview))
    return tallies


def _preview(values: Array, source: Window, stride: int) -> tuple[int, int, Array]:
    down, across = ((stride // 2 - start) % stride for start in source[:2])
    piece = values[down::stride, across::stride].copy()
    return (source.row + down) // stride, (source.col + across) // stride, piece


def _tally(
    covered: _Covered, job: Job, cells: Cells, preview: list[tuple[int, int, Array]]
) -> Tally:
    plan, area = covered.plan, covered.area
    resource, output, original = cells
    sums = [covered.region_km2, covered.region_km2]
    least = output.min()
    if np.isnan(least):
        missing = np.isnan(output)
        area = np.where(missing, 0, area)
        resource[missing] = output[missing] = 0
        sums[WITH_DATA] = covered.total(area)
    sums.append(sums[-1] if original is None else covered.total(area * original))
    sums.append(np.array(covered.dot(area, resource)))
    sums.append(0 * sums[0] if least > 0 else covered.total(area * (output == 0)))
    area, removed = covered.eligible if area is covered.area else covered.without_excluded(area)
    sums += removed
    for cells_excluded in covered.excluded:
        output[cells_excluded] = 0
    by_region = np.zeros((len(sums), plan.regions))
    by_region[:, covered.regions] = sums

    if (goal := job.goal) is None:
        amount = np.array(covered.dot(area, output))
        bins = Bins.of_regions(covered.regions, covered.total(area), amount)
        return Tally(by_region, bins, _NO_PEAKS, preview)
    amounts = [area, area * output, area * resource]
    merit, order, contenders = output, output, None
    if (km := covered.grid_km) is not None:
        amounts.append(area * km)
        if (goal.distance_factor != 1).any():
            km = km * covered.spread(goal.distance_factor.astype(np.float32))
        here, usual = np.array([goal.typical_weight, goal.curve_weight], dtype=np.float32)
        merit = order = output / (1 + covered.spread(usual) * km)
        if not np.allclose(here, usual, rtol=_LIKE_WEIGHTS, atol=0):
            merit = output / (1 + covered.spread(here) * km)
        contenders = _contenders(covered, goal, area, cells, km)
    bins = Bins.of_cells(covered.regions, covered.counts, order, amounts)
    if km is None and plan.split > 1:
        merit = merit * covered.centrality()
    if covered.is_listable is not None:
        merit = merit * covered.is_listable
    return Tally(
        by_region, bins, _peaks(covered, merit, cells, goal.locations), preview, contenders
    )


def _contenders(covered: _Covered, goal: Goal, area: Array, cells: Cells, km: Array) -> Bins:
    """The cells that are cheap enough when distance weighs least to beat what the plant would pay
    when it weighs most. Only these few are sorted."""
    output = cells.output
    low, high = least_weight(goal.distance_weights), float(goal.distance_weights[-1])
    worst = Bins.of_cells(covered.regions, covered.counts, output / (1 + high * km), [area])
    # A cell's capacity factor is no less than its merit, so this land is surely enough.
    unused = np.zeros(len(worst.key))
    land = Land(worst.region, worst.sums[0], worst.least_merit(), unused, unused)
    dearest = goal.most_needed.marginal_costs(land, land.cost(0.0))[1] * cost_margin(
        goal.distance_weights
    )
    needed = covered.spread((1 / dearest).astype(np.float32))
    cell = np.flatnonzero(output > needed * (1 + low * km))
    counts = np.diff(np.searchsorted(cell, covered.region_first), append=len(cell))
    area, output, km = area[cell], output[cell], km[cell]
    amounts = [area, area * output, area * cells.resource[cell], area * km]
    return Bins.of_cells(covered.regions, counts, output, amounts, km)


def _peaks(covered: _Covered, merit: Array, cells: Cells, count: int) -> Peaks:
    """Runs end at tile edges, so the best run of each tile is found first, then its best cell."""
    runs, tile = covered.runs, covered.plan.location_tile
    best = np.maximum.reduceat(merit, covered.run_first)
    down, across = runs.row // tile - covered.window.row // tile, runs.col // tile
    place = (runs.region * (down.max() + 1) + down) * (across.max() + 1) + across
    order = np.argsort(place, kind="stable")
    first = run_starts(place[order])
    tile_best = np.repeat(
        np.maximum.reduceat(best[order], first), np.diff(first, append=len(order))
    )
    winners = order[(best[order] == tile_best) & (tile_best > 0)]
    winners = winners[run_starts(place[winners])]

    run = np.repeat(winners, runs.length[winners])
    cell = ranges(covered.run_first[winners], runs.length[winners])
    hits = np.flatnonzero(merit[cell] == best[run])
    cell = cell[hits[run_starts(run[hits])]]
    col = runs.col[winners] + cell - covered.run_first[winners]
    km = np.zeros(len(cell)) if covered.grid_km is None else covered.grid_km[cell]
    found = (best[winners], cells.resource[cell], cells.output[cell], km)
    return Peaks(runs.region[winners], runs.row[winners], col, *found).top(count, tile)


def add_tallies(plan: Plan, *chunks: list[Tally] | None) -> list[Tally] | None:
    present = [chunk for chunk in chunks if chunk]
    if len(present) <= 1:
        return present[0] if present else None
    return [
        add_job_tallies(plan, job, parts) for job, *parts in zip(plan.jobs, *present, strict=True)
    ]


def add_job_tallies(plan: Plan, job: Job, parts: Sequence[Tally]) -> Tally:
    bins = Bins.merged([part.bins for part in parts])
    contenders = None
    if job.goal and (detailed := [part.contenders for part in parts if part.contenders]):
        contenders = Bins.merged(detailed).affordable(
            job.goal.most_needed, job.goal.distance_weights
        )
    peaks = Peaks(*map(np.concatenate, zip(*(part.peaks for part in parts), strict=True)))
    return Tally(
        np.sum([part.sums for part in parts], axis=0),
        bins,
        peaks.top(job.goal.locations, plan.location_tile) if job.goal else peaks,
        [piece for part in parts for piece in part.preview],
        contenders,
    )
