"""Siting and sizing each region's plant."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import geopandas as gpd
import numpy as np

from harmattan.core.arrays import Array, ratio
from harmattan.core.earth import inner_points
from harmattan.core.engine import Engine
from harmattan.core.errors import Mend, listing
from harmattan.core.notices import Notes
from harmattan.nigeria.climate import bundled_grid
from harmattan.nigeria.finance_settings import Finance
from harmattan.places.ground.ground import Ground
from harmattan.settings.siting import Siting
from harmattan.survey.assessment import Assessment, Sited, with_note
from harmattan.survey.choice import cheapest, chosen_rows
from harmattan.survey.economics import Economics, economics_of
from harmattan.survey.goals import siting_job
from harmattan.survey.jobs import SurveyJob, SurveyPlan
from harmattan.survey.merit_order import rung_of
from harmattan.survey.preview import PreviewPiece
from harmattan.survey.region_means import RegionMeans, survey_regions
from harmattan.survey.sample_points import Sample
from harmattan.survey.task_graph import Survey, cells_at
from harmattan.technology.interface import YieldModel


@dataclass(frozen=True)
class Surveyed:
    """One technology in the regions: its assessment, and the pass that it came from."""

    plan: SurveyPlan
    jobs: tuple[SurveyJob, ...]  # one for each plant on offer
    survey: Survey
    assessment: Assessment
    previews: tuple[list[PreviewPiece], ...]  # one for each plant on offer

    @property
    def job(self) -> SurveyJob:
        """The first job, for what all the plants on offer have in common."""
        return self.jobs[0]


def assess_regions(
    models: Sequence[YieldModel],
    places: gpd.GeoDataFrame,
    ground: Ground,
    siting: Siting,
    finance: Finance,
    engine: Engine,
    notes: Notes,
) -> dict[str, Surveyed]:
    """Return the sited plants of every region, by the name of the technology.

    `siting.method` puts a plant on its region's cheapest land ("best"), on average eligible land
    ("mean") or at the capital. It is sized to meet the region's average demand, within any land
    limit.
    """
    sizers = [
        _Sizer(
            model,
            economics_of(finance, siting, model.resource.technology, model.settings, places),
            places,
            siting,
            notes,
        )
        for model in models
    ]
    jobs = []
    for sizer in sizers:
        rivals = [one.economics for one in sizers if one.technology == sizer.technology]
        jobs.append(
            siting_job(sizer.model, sizer.economics, rivals, places, siting, finance, engine)
        )
    by_technology: dict[str, list[tuple[RegionMeans, Assessment]]] = {}
    found = survey_regions(jobs, places, ground, engine, notes)
    for sizer, means in zip(sizers, found, strict=True):
        offer = sizer.assessment(means, engine)
        by_technology.setdefault(offer.technology, []).append((means, offer))
    return {name: _chosen(offers, finance.middle_rate) for name, offers in by_technology.items()}


def _chosen(offers: list[tuple[RegionMeans, Assessment]], rate: float) -> Surveyed:
    """One technology's offers as one, with the cheapest plant in each region."""
    found, assessments = zip(*offers, strict=True)
    assessment, survey = cheapest(assessments, rate), found[0].survey
    if isinstance(assessment.choice, np.ndarray):
        peaks = chosen_rows([means.survey.peaks for means in found], assessment.choice)
        survey = replace(survey, peaks=peaks)
    jobs, previews = zip(*((means.job, means.survey.preview) for means in found), strict=True)
    return Surveyed(found[0].plan, jobs, survey, assessment, previews)


@dataclass(frozen=True)
class _Sizer:
    """Turns one model's findings into its plant in each region."""

    model: YieldModel
    economics: Economics
    places: gpd.GeoDataFrame
    siting: Siting
    notes: Notes

    @property
    def technology(self) -> str:
        return self.model.resource.technology

    def assessment(self, means: RegionMeans, engine: Engine) -> Assessment:
        model, goal, resource = self.model, means.job.goal, means.resource
        assert goal is not None
        options, shapes = self._options(means, engine), self.places.geometry.to_numpy()
        # One central point will do for a table's value, or where no adjustment varies by place.
        points = (
            Sample.by_area(shapes, bundled_grid("temperature").geometry)
            if model.is_adjusted_by_place and not means.job.by_region
            else Sample.central(shapes)
        )
        details = model.details(points.lon, points.lat)
        has_ladder = len(options.capacity_factor) > 1
        return Assessment(
            models=(model,),
            economics=self.economics,
            resource_mean=resource,
            resource_adjusted=resource * points.mean(model.adjustment(points.lon, points.lat)),
            resource_unit=np.full(len(resource), model.resource.unit, dtype=object),
            data_coverage=means.coverage,
            eligible_km2=np.where(means.with_data > 0, means.survey.eligible.area_km2, np.nan),
            note=self._reasons(means, options),
            options=options,
            first_rung=int(rung_of(goal.distance_weights[0])) if has_ladder else 0,
            curve=means.survey.curve,
            details={name: points.mean(values) for name, values in details.items()},
        )

    def _options(self, means: RegionMeans, engine: Engine) -> Sited:
        """Each region's plant at each rung, by the scenario's siting method."""
        siting, eligible = self.siting, means.survey.eligible
        demand = self.places["demand_mw"].to_numpy(float)
        land = means.survey.best if siting.method == "best" else eligible.as_one_rung()
        # Land with no output is never chosen, yet its capacity factor is 0 and not unknown.
        barren = (eligible.area_km2 > 0) & (eligible.energy_km2 == 0)
        capacity_factor = np.where(barren, 0.0, ratio(land.energy_km2, land.area_km2))
        grid_km = np.nan_to_num(ratio(land.distance_sum, land.area_km2))
        resource = ratio(land.resource_sum, land.area_km2)
        if siting.method == "capital":
            lon, lat = self._capitals()
            cells = means.job.by_region or cells_at(means.job.model, lon, lat, engine)
            capacity_factor = np.where(eligible.area_km2 > 0, cells.output, np.nan)[None]
            resource = np.where(eligible.area_km2 > 0, cells.resource, np.nan)[None]
            if means.plan.network:
                grid_km = means.plan.network.distance_km(lon, lat)[None]
        capacity = ratio(demand, capacity_factor)
        if siting.limit_land:
            capacity = np.minimum(
                capacity,
                eligible.area_km2 * siting.max_land_share * self.model.settings.density_mw_per_km2,
            )
        return Sited(capacity_factor, grid_km, capacity, resource)

    def _capitals(self) -> tuple[Array, Array]:
        known = self.places[["capital_lon", "capital_lat"]].to_numpy(float)
        unknown = np.isnan(known).any(axis=1)
        if unknown.any():
            self.notes.warn(
                "capital-unknown",
                f"No capital is known for {listing(self.places['region'][unknown], 4)}, so a "
                "central point is used. Give capital_lat and capital_lon in --table.",
            )
        middle = inner_points(self.places.geometry.to_numpy())
        lon, lat = np.where(unknown[:, None], middle, known).T
        return lon, lat

    def _reasons(self, means: RegionMeans, options: Sited) -> Array:
        """Why a region has no plant, or what is odd about it."""
        capacity_factor = options.capacity_factor[0]
        note = np.full(len(self.places), "", dtype=object)
        if self.siting.method == "capital":
            for layer, hit in Ground(means.plan.exclusions).excluding(*self._capitals()):
                note[hit] = with_note(note[hit], f"On land excluded by {layer.name}")
            if (note != "").any():
                self.notes.caution(
                    "capital-on-excluded-land",
                    "--siting capital prices a plant on excluded land in "
                    f"{listing(self.places['region'][note != ''], 4)}. The note column says which.",
                    Mend("siting.method"),
                )
        note[np.isnan(capacity_factor)] = "No data at the capital"
        note[capacity_factor == 0] = "No output: the resource is too weak"
        removed = means.survey.areas.removed_km2
        for region in np.flatnonzero(means.survey.eligible.area_km2 == 0):
            layers = (
                layer.name
                for layer, km2 in zip(means.plan.exclusions, removed, strict=True)
                if km2[region]
            )
            note[region] = f"No eligible land: all is excluded by {listing(layers)}"
        note[means.with_data == 0] = f"No {means.job.technology} data"
        return note
