"""The plants that each region could build, with their land, costs and hourly output."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from itertools import zip_longest

import geopandas as gpd
import xarray as xr

from harmattan.core.arrays import Array
from harmattan.core.engine import Engine
from harmattan.core.sources import Log
from harmattan.hourly import place_hours
from harmattan.hourly.gazetteer import Gazetteer
from harmattan.hourly.land import Plot, plots_of
from harmattan.hourly.offer import Offer
from harmattan.hourly.place_hours import GIVEN, PlantHours
from harmattan.places.ground.ground import read_ground
from harmattan.readers.weather.dataset import GHI, origin
from harmattan.readers.weather.files import warn_of_assumed_air
from harmattan.readers.weather.merge import merged
from harmattan.scenario.caveats import warn_of_limits
from harmattan.scenario.opening import files_for_workers, open_models
from harmattan.scenario.settings import Scenario
from harmattan.scenario.weather_caveats import GivenScale, warn_of_scales, warn_of_weather
from harmattan.survey.assessment import Assessment
from harmattan.survey.region_plants import assess_regions
from harmattan.technology.interface import SitedPlant, YieldModel


@dataclass(frozen=True)
class HourlyPlant:
    """One kind of plant in one region."""

    technology: str
    labels: Mapping[str, str]  # the columns that name its kind, such as its turbine
    hours: PlantHours
    offer: Offer


@dataclass(frozen=True)
class RegionHours:
    """One region's load and the plants on offer there. Hours are on its own clock."""

    load_mw: Array  # 8,760 hours
    plants: list[HourlyPlant]  # by technology; several of one if it offers several kinds
    utc_offset_h: float
    has_given_sun: bool
    note: str  # why a technology has no plant here


def region_hours(
    scenario: Scenario, places: gpd.GeoDataFrame, engine: Engine, log: Log
) -> Iterator[RegionHours]:
    """Yield each region in turn. Its plants take the land that `screen` would give them."""
    clocks = place_hours.clocks_of(places, scenario.firm, log)
    shape = place_hours.load_shape(scenario.firm, clocks, log)
    weather, models = _weather_and_models(scenario, places, clocks, log)
    assessments = _surveyed(scenario, places, models, engine, log)
    warn_of_weather(weather, scenario.firm, log)
    plots = [plots_of(one, scenario.siting, scenario.finance.middle_rate) for one in assessments]
    scales = []
    for at, (name, demand_mw) in enumerate(zip(places["region"], places["demand_mw"], strict=True)):
        place = weather.isel(place=[at])
        plants = [
            plant
            for assessment, own in zip(assessments, plots, strict=True)
            if (plant := _plant(scenario, assessment, at, own[at], place, log))
        ]
        scales += [
            GivenScale(name, plant.technology, plant.hours.output.scale)
            for plant in plants
            if plant.hours.weather == GIVEN
        ]
        note = "; ".join(dict.fromkeys(one.note[at] for one in assessments if one.note[at]))
        utc_offset_h = place["utc_offset_h"].item()
        yield RegionHours(shape * demand_mw, plants, utc_offset_h, bool(origin(place, GHI)), note)
    warn_of_scales(scales, log)


def _weather_and_models(
    scenario: Scenario, places: gpd.GeoDataFrame, clocks: xr.Dataset, log: Log
) -> tuple[xr.Dataset, list[list[YieldModel]]]:
    """The given weather, and the plants on offer of each technology that will have hours."""
    firm, names, hourly = scenario.firm, Gazetteer(places, log), place_hours.hourly_models()
    generators = {name: scenario.generator(name) for name in sorted(hourly)}
    wanted = place_hours.wanted_weather(generators, firm)
    series = place_hours.given_series(firm, names, wanted, log)

    def has_hours(name: str) -> bool:
        is_given = any(one.variable == hourly[name].variable for one in series)
        return is_given or bool(hourly[name].can_model(clocks, firm).any())

    # A technology's own map must be opened to see whether it has hours.
    opened = {name: own for name, own in generators.items() if own.files or has_hours(name)}
    models = open_models(opened, tuple(places.total_bounds), log)
    series += place_hours.series_of_maps(models, series, names, log)
    weather = merged(clocks, series, log, wanted.hub_m)
    warn_of_assumed_air(weather, log)
    return weather, [
        [model for model in models if model.resource.technology == name]
        for name in filter(has_hours, opened)
    ]


def _surveyed(
    scenario: Scenario,
    places: gpd.GeoDataFrame,
    models: list[list[YieldModel]],
    engine: Engine,
    log: Log,
) -> list[Assessment]:
    """One assessment for each kind of plant. A pass over the cells takes one of each technology."""
    ground = read_ground(scenario.siting, tuple(places.total_bounds), log)
    engine.check_workers_see(files_for_workers([one for own in models for one in own], ground))
    assessments = []
    for together in zip_longest(*models):
        plants = [model for model in together if model]
        surveyed = assess_regions(
            plants, places, ground, scenario.siting, scenario.finance, engine, log
        )
        warn_of_limits(scenario, places, surveyed, log)
        assessments += [one.assessment for one in surveyed.values()]
    return assessments


def _plant(
    scenario: Scenario,
    assessment: Assessment,
    at: int,
    plot: Plot | None,
    place: xr.Dataset,
    log: Log,
) -> HourlyPlant | None:
    """None where the place has no land or no hours for it."""
    if plot is None:
        return None
    plant = SitedPlant(
        assessment.model, plot.capacity_factor, float(assessment.resource_adjusted[at])
    )
    hours = place_hours.plant_hours(plant, place, scenario.firm, log)
    if hours is None or not hours.output.per_unit.any():
        return None
    offer = Offer(float(hours.output.per_unit.mean()), plot, assessment.economics.of(at))
    return HourlyPlant(assessment.technology, assessment.model.labels, hours, offer)
