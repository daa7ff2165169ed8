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
from harmattan.survey import tally
from harmattan.survey.assessment import Assessment, Sited, also, from_table
from harmattan.survey.choice import cheapest, chosen_rows
from harmattan.survey.economics import Economics, economics_of
from harmattan.survey.jobs import Goal, Job, Plan
from harmattan.survey.merit_order import Need, ladder_over, rung_of
from harmattan.survey.region_means import RegionMeans, survey_regions
from harmattan.survey.sample_points import Sample
from harmattan.survey.task_graph import Survey, cells_at
from harmattan.technology.interface import YieldModel

# The page's sliders. Plants are sited for every setting within them.
SLIDER_RATES = (0.0, 0.30)
SLIDER_CAPEX_FACTORS = (0.25, 2.0)
# Supply curves have the same steps at every setting, so the page's agree with a new run's.
_CURVE_RATE = 0.12


@dataclass(frozen=True)
class Surveyed:
    plan: Plan
    jobs: tuple[Job, ...]  # one for each plant on offer
    survey: Survey
    assessment: Assessment

    @property
    def job(self) -> Job:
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
        jobs.append(sizer.job(finance, rivals, engine))
    by_technology: dict[str, list[tuple[RegionMeans, Assessment]]] = {}
    found = survey_regions(jobs, places, ground, engine, notes)
    for sizer, means in zip(sizers, found, strict=True):
        offer = sizer.assessment(means, engine)
        by_technology.setdefault(offer.technology, []).append((means, offer))
    return {name: _chosen(offers, finance.middle_rate) for name, offers in by_technology.items()}


def _chosen(offers: list[tuple[RegionMeans, Assessment]], rate: float) -> Surveyed:
    found, assessments = zip(*offers, strict=True)
    assessment, survey = cheapest(assessments, rate), found[0].survey
    if isinstance(assessment.choice, np.ndarray):
        peaks = chosen_rows([means.survey.peaks for means in found], assessment.choice)
        survey = replace(survey, peaks=tally.Peaks(*peaks))
    return Surveyed(found[0].plan, tuple(means.job for means in found), survey, assessment)


def _ladder(run_rates: Sequence[float], rivals: Sequence[Economics]) -> Array:
    """Rival plants share one ladder, so that each place can take its own from it."""
    rates = np.array([*SLIDER_RATES, *run_rates])[:, None]
    weights = [
        np.ravel(replace(economics, capex_factor=factor).distance_weight(rates))
        for economics in rivals
        for factor in (*SLIDER_CAPEX_FACTORS, economics.capex_factor)
    ]
    return ladder_over(np.concatenate(weights))


@dataclass(frozen=True)
class _Sizer:
    model: YieldModel
    economics: Economics
    places: gpd.GeoDataFrame
    siting: Siting
    notes: Notes

    @property
    def technology(self) -> str:
        return self.model.resource.technology

    def job(self, finance: Finance, rivals: Sequence[Economics], engine: Engine) -> Job:
        model, economics, places, siting = self.model, self.economics, self.places, self.siting
        lon, lat = inner_points(places.geometry.to_numpy()).T
        by_region, density = from_table(model, places, lon, lat), model.settings.density_mw_per_km2
        share = siting.max_land_share if siting.limit_land else 1.0
        need = Need(
            places["demand_mw"].to_numpy(float) / density,
            places["area_km2"].to_numpy() * share * 1.05,
        )
        weights, factor = np.zeros(1), np.ones(len(places))
        middle_rate = finance.middle_rate
        typical = economics.distance_weight(middle_rate) * factor
        if economics.line_usd_per_kw_km(1.0):
            # The plant's size is not known until it is sited, so a central cell's output stands in.
            least_mw = np.fmin(need.energy_km2, need.limit_km2) * density
            is_small = economics.line_usd_per_kw_km(least_mw) > economics.connection_usd_per_kw_km
            central = by_region or cells_at(model, np.where(is_small, lon, np.nan), lat, engine)
            km2 = np.fmin(ratio(need.energy_km2, central.output), need.limit_km2)
            own = economics.distance_weight(middle_rate, km2 * density) * factor
            if economics.connection_usd_per_kw_km:
                weights = _ladder(finance.rates, rivals)
            else:  # only the least cost counts, and one plant serves every rate
                weights = np.full(1, own[own > 0].min(initial=1.0))
                typical = weights * factor
            factor = np.maximum(own / typical, 1)
        plain = replace(economics, capex_factor=1.0).distance_weight(_CURVE_RATE, 1.0)
        curve = typical * np.nan_to_num(ratio(plain, economics.distance_weight(middle_rate, 1.0)))
        goal = Goal(need, share, weights, typical, curve, factor, siting.best_locations)
        return Job(model, goal, by_region)

    def assessment(self, means: RegionMeans, engine: Engine) -> Assessment:
        model, goal, resource = self.model, means.job.goal, means.resource
        assert goal is not None
        options, shapes = self._options(means, engine), self.places.geometry.to_numpy()
        # A station's value is used at one point. With nothing to adjust, that one will do too.
        points = (
            Sample.by_area(shapes, bundled_grid("temperature").geometry)
            if model.is_adjusted_by_place and not means.job.by_region
            else Sample.central(shapes)
        )
        details = model.details(points.lon, points.lat)
        return Assessment(
            (model,),
            self.economics,
            resource,
            resource * points.mean(model.adjustment(points.lon, points.lat)),
            np.full(len(resource), model.resource.unit, dtype=object),
            means.coverage,
            np.where(means.with_data > 0, means.survey.eligible[0], np.nan),
            self._reasons(means, options),
            options,
            int(rung_of(goal.distance_weights[0])) if len(options.capacity_factor) > 1 else 0,
            means.survey.curve,
            details={name: points.mean(values) for name, values in details.items()},
        )

    def _options(self, means: RegionMeans, engine: Engine) -> Sited:
        siting, eligible = self.siting, means.survey.eligible
        demand = self.places["demand_mw"].to_numpy(float)
        area, energy, distance, resource = np.moveaxis(means.survey.best, 1, 0)
        if siting.method != "best":
            area, energy, distance, resource = eligible[:, None]
        # Land with no output is never chosen, yet its capacity factor is 0 and not unknown.
        barren = (eligible[0] > 0) & (eligible[1] == 0)
        capacity_factor = np.where(barren, 0.0, ratio(energy, area))
        grid_km = np.nan_to_num(ratio(distance, area))
        resource = ratio(resource, area)
        if siting.method == "capital":
            lon, lat = self._capitals()
            cells = means.job.by_region or cells_at(means.job.model, lon, lat, engine)
            capacity_factor = np.where(eligible[0] > 0, cells.output, np.nan)[None]
            resource = np.where(eligible[0] > 0, cells.resource, np.nan)[None]
            if means.plan.network:
                grid_km = means.plan.network.distance_km(lon, lat)[None]
        capacity = ratio(demand, capacity_factor)
        if siting.limit_land:
            capacity = np.minimum(
                capacity,
                eligible[0] * siting.max_land_share * self.model.settings.density_mw_per_km2,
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
                note[hit] = also(note[hit], f"On land excluded by {layer.name}")
            if (note != "").any():
                self.notes.caution(
                    "capital-on-excluded-land",
                    "--siting capital prices a plant on excluded land in "
                    f"{listing(self.places['region'][note != ''], 4)}. The note column says which.",
                    Mend("siting.method"),
                )
        note[np.isnan(capacity_factor)] = "No data at the capital"
        note[capacity_factor == 0] = "No output: the resource is too weak"
        removed = means.survey.sums[tally.FIRST_EXCLUSION + 1 :: 2]
        for region in np.flatnonzero(means.survey.eligible[0] == 0):
            layers = (
                layer.name
                for layer, km2 in zip(means.plan.exclusions, removed, strict=True)
                if km2[region]
            )
            note[region] = f"No eligible land: all is excluded by {listing(layers)}"
        note[means.with_data == 0] = f"No {means.job.technology} data"
        return note
