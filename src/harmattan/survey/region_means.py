"""Running the pass over regions, and the means and coverage that it gives for any quantity."""

from collections.abc import Sequence
from dataclasses import dataclass

import geopandas as gpd
import numpy as np
import shapely

from harmattan.core.arrays import Array, ratio
from harmattan.core.engine import Engine
from harmattan.core.errors import HarmattanError, Mend, listing
from harmattan.core.notices import Notes
from harmattan.nigeria.climate import bundled_grid
from harmattan.places.ground.ground import Ground
from harmattan.places.listable_land import listable_land
from harmattan.readers.grids.coverage import Outlines
from harmattan.readers.grids.grid import Grid, missed_regions
from harmattan.survey.jobs import SurveyJob, SurveyPlan
from harmattan.survey.task_graph import Survey, survey_tasks
from harmattan.technology.cell_model import CellModel

MAX_SPLIT_CELLS = 5 * 10**9


@dataclass(frozen=True)
class RegionMeans:
    """One job's findings, shaped (regions,). Means are weighted by area."""

    plan: SurveyPlan
    job: SurveyJob
    survey: Survey
    with_data: Array  # the share of the region that has data
    coverage: Array  # the share that has data which was not filled in

    @property
    def resource(self) -> Array:
        """The mean resource over all the land with data, in its standard unit."""
        return ratio(self.survey.areas.resource_sum, self.survey.areas.with_data_km2)

    @property
    def output(self) -> Array:
        """The mean output over the eligible land."""
        return ratio(self.survey.eligible.energy_km2, self.survey.eligible.area_km2)


def map_quantity(
    model: CellModel, regions: gpd.GeoDataFrame, engine: Engine, notes: Notes
) -> RegionMeans:
    """Return the means of a model's output in each region, with no land excluded."""
    return survey_regions([SurveyJob(model)], regions, Ground(), engine, notes)[0]


def survey_regions(
    jobs: Sequence[SurveyJob],
    regions: gpd.GeoDataFrame,
    ground: Ground,
    engine: Engine,
    notes: Notes,
) -> list[RegionMeans]:
    """Return each job's findings, from one pass over the cells.

    Jobs on the same grid share the work on outlines, exclusions and distances.
    """
    by_grid: dict[object, list[SurveyJob]] = {}
    for job in jobs:
        grid = _grid_of(job)
        by_grid.setdefault((grid.geometry, grid.chunk_shape(engine.chunk_cells)), []).append(job)
    plans = [_plan(alike, regions, ground, engine.chunk_cells) for alike in by_grid.values()]
    tasks = [task for plan in plans for task in survey_tasks(plan, engine.chunk_cells)]
    surveys = iter(engine.compute(tasks, "Reading cells"))
    found = {}
    for plan in plans:
        for job in plan.jobs:
            survey = next(surveys)
            if survey is None or not (job.by_region or survey.areas.with_data_km2.any()):
                raise missed_regions(_grid_of(job), tuple(regions.total_bounds))
            on_grid = _share_on_grid(plan, survey, regions)
            with_data, coverage = (
                (np.nan_to_num(ratio(area, survey.areas.on_grid_km2)) * on_grid).round(10)
                for area in (survey.areas.with_data_km2, survey.areas.original_km2)
            )
            found[id(job)] = RegionMeans(plan, job, survey, with_data, coverage)
            if not job.by_region:
                _warn_of_gaps(found[id(job)], regions["region"].to_numpy(), notes)
    return [found[id(job)] for job in jobs]


def _grid_of(job: SurveyJob) -> Grid:
    """The job's grid. Values from a table have none, and are laid on the bundled one."""
    return job.model.resource.grid or bundled_grid("temperature")


def _plan(
    jobs: list[SurveyJob], regions: gpd.GeoDataFrame, ground: Ground, chunk_cells: int
) -> SurveyPlan:
    grid, bounds = _grid_of(jobs[0]), tuple(regions.total_bounds)
    window = grid.geometry.window_over(bounds)
    if window is None:
        raise missed_regions(grid, bounds)
    split = ground.split(grid.geometry.cell_km)
    if window.height * window.width * split**2 > MAX_SPLIT_CELLS and split > 1:
        raise HarmattanError(
            "These regions have too many cells. Raise siting.resolution_m.",
            Mend("siting.resolution_m"),
        )
    in_pixels, listable = grid.geometry.refined(split).shapes_in_pixels, None
    if any(job.goal for job in jobs):
        listable = Outlines.of(in_pixels(listable_land(regions, grid.geometry)))
    return SurveyPlan(
        tuple(jobs),
        grid.geometry,
        window,
        grid.chunk_shape(chunk_cells),
        split,
        Outlines.of(in_pixels(regions.geometry.to_numpy())),
        len(regions),
        ground.exclusions,
        ground.network,
        listable,
    )


def _share_on_grid(plan: SurveyPlan, survey: Survey, regions: gpd.GeoDataFrame) -> Array:
    """The part of each region within the grid's edges."""
    share = ratio(survey.areas.on_grid_km2, regions["area_km2"].to_numpy())
    short = np.flatnonzero(share < 0.9999)
    pixels = plan.source.shapes_in_pixels(regions.geometry.to_numpy()[short])
    edges = shapely.box(0, 0, plan.source.width, plan.source.height)
    beyond = short[~shapely.covers(edges, pixels)]
    return np.where(np.isin(np.arange(len(share)), beyond), share, 1.0)


def _warn_of_gaps(means: RegionMeans, names: Array, notes: Notes) -> None:
    filled, lacking = means.with_data - means.coverage, 1 - means.with_data

    def worst(share: Array) -> str:
        order = np.argsort(-share, kind="stable")[: (share >= 0.005).sum()]
        return listing((f"{names[at]} {share[at]:.0%}" for at in order), 5)

    if (filled >= 0.005).any():
        notes.limit(
            "coast-filled",
            "The bundled grid has no data on coasts and lakes, so these are filled from the "
            f"nearest land within 90 km. Share filled: {worst(filled)}.",
        )
    if (lacking >= 0.005).any():
        notes.warn(
            "grid-partly-covers",
            f"{means.job.model.grid.path.name} does not cover all the land, and results use only "
            f"the part that it covers. Share without data: {worst(lacking)}.",
        )
