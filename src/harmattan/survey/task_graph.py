"""The dask graph: read each block once, reduce it, add the tallies, and site the plants."""

from dataclasses import dataclass
from functools import partial

import numpy as np
from dask.delayed import Delayed, delayed

from harmattan.core.arrays import Array
from harmattan.core.engine import Engine
from harmattan.readers.grids.geometry import Window
from harmattan.readers.grids.grid import tiles_holding
from harmattan.survey.areas import AreaSums
from harmattan.survey.chunks import read_source, reduce_chunk
from harmattan.survey.covered_cells import ChunkRow
from harmattan.survey.jobs import SurveyPlan
from harmattan.survey.merit_order import Land, LandTotals, Need, best_totals
from harmattan.survey.peaks import Peaks
from harmattan.survey.preview import PreviewPiece
from harmattan.survey.tally import Tally, add_job_tallies, add_tallies
from harmattan.technology.cell_model import CellModel, Cells

_FAN_IN = 8  # how many tallies one task adds


@dataclass(frozen=True)
class Survey:
    """What comes back from a pass for one job."""

    areas: AreaSums
    eligible: LandTotals  # of all the eligible land, shaped (regions,)
    best: LandTotals  # of the cheapest plant's land, shaped (rungs, regions)
    curve: Land  # the supply curve: all the eligible land in steps, cheapest first
    peaks: Peaks
    preview: list[PreviewPiece]


def survey_tasks(plan: SurveyPlan, chunk_cells: int) -> list[Delayed]:
    """Return a dask task for each job. It gives a `Survey`, or None if it met no region."""
    shared = delayed(plan, traverse=False)
    chunk_rows: dict[Window, Delayed] = {}
    tallies = []
    for source in plan.source_window.tiles(*plan.source_chunk):
        windows, blocks = [source], []
        if plan.split > 1:
            windows = list(source.scaled(plan.split).tiles(chunk_cells, chunk_cells))
            blocks = [delayed(partial(read_source, source=source))(shared)]
        for window in windows:
            strip = window._replace(col=plan.window.col, width=plan.window.width)
            if strip not in chunk_rows:
                chunk_rows[strip] = delayed(partial(_chunk_row, strip=strip))(shared)
            reduce = partial(reduce_chunk, window=window, source=source)
            tallies.append(delayed(reduce)(shared, chunk_rows[strip], *blocks))
    while len(tallies) > _FAN_IN:
        groups = (tallies[at : at + _FAN_IN] for at in range(0, len(tallies), _FAN_IN))
        tallies = [delayed(add_tallies)(shared, *group) for group in groups]
    jobs = range(len(plan.jobs))
    return [delayed(partial(_survey, at=at))(shared, *tallies) for at in jobs]


def _chunk_row(plan: SurveyPlan, *, strip: Window) -> ChunkRow:
    return ChunkRow(plan.outlines.runs(strip), plan.listable.runs(strip) if plan.listable else None)


def _survey(plan: SurveyPlan, *chunks: list[Tally] | None, at: int) -> Survey | None:
    """Add the last tallies of job number `at`, and choose its plants' land."""
    parts = [chunk[at] for chunk in chunks if chunk]
    if not parts:
        return None
    job = plan.jobs[at]
    tally = add_job_tallies(plan, job, parts)
    land = tally.bins.land()
    eligible = land.totals(plan.regions)
    if (goal := job.goal) is None:
        return Survey(
            tally.areas, eligible, eligible.as_one_rung(), land, tally.peaks, tally.preview
        )
    need = Need(goal.most_needed.energy_km2, eligible.area_km2 * goal.land_share)
    if tally.contenders:
        best = best_totals(tally.contenders.land(), need, goal.distance_weights)
        # The contenders' distances were lengthened by this factor, so turn them back into km.
        best = best._replace(distance_sum=best.distance_sum / goal.distance_factor)
    else:  # the bins are already in order of merit
        best = land.totals(plan.regions, need.shares_used(land)).as_one_rung()
    return Survey(tally.areas, eligible, best, land.as_curve(), tally.peaks, tally.preview)


def cells_at(model: CellModel, lon: Array, lat: Array, engine: Engine) -> Cells:
    """Return the values of the cell under each point, shaped (points,); NaN beyond the grid."""
    rows, cols, inside = model.grid.geometry.cells_at(lon, lat)
    where = np.flatnonzero(inside)
    groups = list(
        tiles_holding(rows[where], cols[where], model.grid.chunk_shape(engine.chunk_cells))
    )
    shared = delayed(model, traverse=False)
    tasks = [
        delayed(partial(_pick, window=window, rows=rows[where[at]], cols=cols[where[at]]))(shared)
        for window, at in groups
    ]
    out = np.full((3, len(lon)), np.nan)
    for (_, at), values in zip(groups, engine.compute(tasks, "Reading points"), strict=True):
        out[:, where[at]] = values
    resource, output, original = out
    missing = np.isnan(output)
    return Cells(np.where(missing, np.nan, resource), output, np.where(missing, 0.0, original))


def _pick(model: CellModel, *, window: Window, rows: Array, cols: Array) -> Array:
    at = rows - window.row, cols - window.col
    return np.array([np.ones(len(rows)) if v is None else v[at] for v in model.read(window)])
