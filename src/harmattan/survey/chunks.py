"""The work of one task: read a chunk of cells, and reduce it to a tally for each job."""

from collections.abc import Iterator
from itertools import groupby

import numpy as np

from harmattan.core.arrays import Array
from harmattan.readers.grids.geometry import Window
from harmattan.survey.areas import AreaSums
from harmattan.survey.contenders import find_contenders
from harmattan.survey.covered_cells import ChunkRow, CoveredCells
from harmattan.survey.histogram import Amounts, Bins
from harmattan.survey.jobs import Goal, SurveyJob, SurveyPlan
from harmattan.survey.peaks import NO_PEAKS, Peaks, find_peaks
from harmattan.survey.preview import PreviewPiece, preview_piece
from harmattan.survey.tally import Tally
from harmattan.technology.cell_model import Cells

# Distance weights this close pick best cells whose LCOEs differ by far under 0.1%.
_LIKE_WEIGHTS = 0.03


def read_source(plan: SurveyPlan, *, source: Window) -> list[Cells | None]:
    """Return each job's values on a window of source cells. A job fed by a table gets None."""
    return list(_blocks(plan, source))


def _blocks(plan: SurveyPlan, source: Window) -> Iterator[Cells | None]:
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
    plan: SurveyPlan,
    row: ChunkRow,
    blocks: list[Cells | None] | None = None,
    *,
    window: Window,
    source: Window,
) -> list[Tally] | None:
    """Return a tally for each job, or None if the chunk holds no region.

    `window` is the chunk, in split cells, and `source` is the window of source cells around it.
    Where cells are split, several chunks share one `read_source`, which is passed as `blocks`.
    """
    runs = row.runs.within(window)
    if not len(runs):
        return None
    if blocks is None:  # cells are not split, so read only the part that holds regions
        window = source = runs.extent().padded(plan.preview_stride).within(window)
    listable = None if row.listable is None else row.listable.within(window)
    covered = CoveredCells(plan, window, runs.cut_every(plan.location_tile), listable)
    tallies = []
    for job, block in zip(plan.jobs, blocks or _blocks(plan, source), strict=True):
        if block is None:
            table = job.by_region
            assert table is not None
            cells = Cells(covered.spread(table.resource), covered.spread(table.output))
            preview = []
        else:
            layers = (plan.on_split_cells(v, source, window) for v in block if v is not None)
            cells = Cells(*map(covered.take, layers))
            preview = [preview_piece(block, source, plan.preview_stride)]
        tallies.append(_tally(covered, job, cells, preview))
    return tallies


def _tally(
    covered: CoveredCells, job: SurveyJob, cells: Cells, preview: list[PreviewPiece]
) -> Tally:
    areas, eligible_km2 = _measure_areas(covered, cells)
    for excluded in covered.excluded:
        cells.output[excluded] = 0
    if job.goal is None:
        output_sum = covered.total_product(eligible_km2, cells.output)
        bins = Bins.of_regions(covered.total(eligible_km2), output_sum)
        return Tally(areas, bins, NO_PEAKS, preview)

    km, contenders = _costed_km(covered, job.goal), None
    if km is not None:
        contenders = find_contenders(covered, job.goal, eligible_km2, cells, km)
    merit = _merit(covered, cells, km, job.goal.curve_weight)
    amounts = Amounts(
        area_km2=eligible_km2,
        energy_km2=eligible_km2 * cells.output,
        resource_sum=eligible_km2 * cells.resource,
        distance_sum=None if covered.grid_km is None else eligible_km2 * covered.grid_km,
    )
    bins = Bins.of_cells(covered.regions, covered.counts, merit, amounts)
    return Tally(areas, bins, _best_cells(covered, job.goal, cells, km, merit), preview, contenders)


def _measure_areas(covered: CoveredCells, cells: Cells) -> tuple[AreaSums, Array]:
    """The sums by region, and each cell's eligible km². Missing values in `cells` become 0."""
    area, with_data_km2, eligible = covered.area, covered.region_km2, covered.eligible
    least = cells.output.min()
    if np.isnan(least):
        missing = np.isnan(cells.output)
        cells.resource[missing] = cells.output[missing] = 0
        area = np.where(missing, 0, area)
        with_data_km2, eligible = covered.total(area), covered.without_excluded(area)
    original = cells.original
    sums = AreaSums(
        on_grid_km2=covered.region_km2,
        with_data_km2=with_data_km2,
        original_km2=with_data_km2 if original is None else covered.total(area * original),
        idle_km2=0 * with_data_km2 if least > 0 else covered.total(area * (cells.output == 0)),
        resource_sum=covered.total_product(area, cells.resource),
        covered_km2=eligible.covered_km2,
        removed_km2=eligible.removed_km2,
    )
    return sums, eligible.cell_km2


def _costed_km(covered: CoveredCells, goal: Goal) -> Array | None:
    """Each cell's km to the network, lengthened where a small plant pays more per km."""
    if covered.grid_km is None or (goal.distance_factor == 1).all():
        return covered.grid_km
    return np.asarray(covered.grid_km * covered.spread(goal.distance_factor.astype(np.float32)))


def _merit(covered: CoveredCells, cells: Cells, km: Array | None, weight: Array) -> Array:
    """Each cell's merit at its region's distance weight. With no network, its capacity factor."""
    if km is None:
        return cells.output
    return np.asarray(cells.output / (1 + covered.spread(weight.astype(np.float32)) * km))


def _best_cells(
    covered: CoveredCells, goal: Goal, cells: Cells, km: Array | None, curve_merit: Array
) -> Peaks:
    """The best cells at the run's own rate. The supply curve's merit serves if it is close."""
    merit = curve_merit
    if km is None:
        if covered.plan.split > 1:
            merit = merit * covered.centrality()
    elif not np.allclose(goal.typical_weight, goal.curve_weight, rtol=_LIKE_WEIGHTS, atol=0):
        merit = _merit(covered, cells, km, goal.typical_weight)
    if covered.is_listable is not None:
        merit = merit * covered.is_listable
    return find_peaks(covered, merit, cells, goal.locations)
