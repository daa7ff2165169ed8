"""The dask graph: read each block once, reduce it, add the tallies, and site the plants."""

from dataclasses import dataclass
from functools import partial

import numpy as np
from dask.delayed import Delayed, delayed

from harmattan.core.arrays import Array
from harmattan.core.engine import Engine
from harmattan.readers.grids.geometry import Window
from harmattan.readers.grids.grid import tiles_holding
from harmattan.survey.jobs import Plan
from harmattan.survey.merit_order import Land, Need, best_totals
from harmattan.survey.tally import (
    Band,
    Peaks,
    Tally,
    add_job_tallies,
    add_tallies,
    read_source,
    reduce_chunk,
)
from harmattan.technology.cell_model import CellModel, Cells

_FAN_IN = 8


@dataclass(frozen=True)
class Survey:
    """What comes back from a pass for one job."""

    sums: Array  # as `Tally.sums`
    eligible: Array  # `Land.totals` of all the land that is not excluded
    best: Array  # those of the cheapest plant, by rung
    curve: Land
    peaks: Peaks
    preview: list[tuple[int, int, Array]]


def survey_tasks(plan: Plan, chunk_cells: int) -> list[Delayed]:
    """A task for each of the plan's jobs, giving its `Survey`, or None if it met no region."""
    shared = delayed(plan, traverse=False)
    bands: dict[Window, Delayed] = {}
    tallies = []
    for source in plan.source_window.tiles(*plan.source_chunk):
        windows, blocks = [source], []
        if plan.split > 1:
            windows = list(source.scaled(plan.split).tiles(chunk_cells, chunk_cells))
            blocks = [delayed(partial(read_source, source=source))(shared)]
        for window in windows:
            band = window._replace(col=plan.window.col, width=plan.window.width)
            if band not in bands:
                bands[band] = delayed(partial(_cover, band=band))(shared)
            reduce = partial(reduce_chunk, window=window, source=source)
            tallies.append(delayed(reduce)(shared, bands[band], *blocks))
    while len(tallies) > _FAN_IN:
        groups = (tallies[at : at + _FAN_IN] for at in range(0, len(tallies), _FAN_IN))
        tallies = [delayed(add_tallies)(shared, *group) for group in groups]
    jobs = range(len(plan.jobs))
    return [delayed(partial(_survey, at=at))(shared, *tallies) for at in jobs]


def _cover(plan: Plan, *, band: Window) -> Band:
    return Band(plan.outlines.runs(band), plan.listable.runs(band) if plan.listable else None)


def _survey(plan: Plan, *chunks: list[Tally] | None, at: int) -> Survey | None:
    parts = [chunk[at] for chunk in chunks if chunk]
    if not parts:
        return None
    job = plan.jobs[at]
    tally = add_job_tallies(plan, job, parts)
    land = tally.bins.land()
    eligible = land.totals(plan.regions)
    if (goal := job.goal) is None:
        return Survey(tally.sums, eligible, eligible[None], land, tally.peaks, tally.preview)
    need = Need(goal.most_needed.energy_km2, eligible[0] * goal.land_share)
    if tally.contenders:
        best = best_totals(tally.contenders.land(), need, goal.distance_weights)
        best[:, 2] /= goal.distance_factor  # by which the contenders' distances are weighed
    else:  # the bins are already in order of merit
        best = land.totals(plan.regions, need.shares_used(land))[None]
    return Survey(tally.sums, eligible, best, land.as_curve(), tally.peaks, tally.preview)


def cells_at(model: CellModel, lon: Array, lat: Array, engine: Engine) -> Cells:
    """The values of the cell under each point; NaN beyond the grid."""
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
    out[0, np.isnan(out[1])] = np.nan
    return Cells(out[0], out[1], np.where(np.isnan(out[1]), 0.0, out[2]))


def _pick(model: CellModel, *, window: Window, rows: Array, cols: Array) -> Array:
    at = rows - window.row, cols - window.col
    return np.array([np.ones(len(rows)) if v is None else v[at] for v in model.read(window)])
