"""What each place could build: its plants, their land and their hours, ready to be sized."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from itertools import product, zip_longest
from pathlib import Path

import geopandas as gpd
import numpy as np
import pandas as pd
import xarray as xr

from harmattan.core.arrays import Array
from harmattan.core.engine import Engine
from harmattan.core.sources import Log
from harmattan.hourly import place_hours
from harmattan.hourly.gazetteer import Gazetteer
from harmattan.hourly.place_hours import GIVEN, MODELLED, PlantHours
from harmattan.hourly.profiles import Profiles
from harmattan.places.ground.ground import read_ground
from harmattan.places.prices import PRICE_COLUMNS
from harmattan.readers.weather.dataset import GHI, origin
from harmattan.readers.weather.files import warn_of_assumed_air
from harmattan.readers.weather.merge import merged
from harmattan.scenario.caveats import warn_of_limits
from harmattan.scenario.money_caveats import warn_of_money
from harmattan.scenario.opening import files_for_workers, open_models
from harmattan.scenario.settings import Scenario
from harmattan.studies.firm.design import Offer, System
from harmattan.studies.firm.land import Plot, plots_of
from harmattan.studies.firm.own_profiles import read_own_profiles
from harmattan.studies.firm.results import GENERATORS, questions
from harmattan.studies.firm.weather_caveats import warn_of_weather
from harmattan.survey.assessment import Assessment
from harmattan.survey.economics import economics_of
from harmattan.survey.region_plants import assess_regions
from harmattan.technology.interface import SitedPlant, YieldModel

_NO_DESIGN_USD_PER_KWH = 1e3


@dataclass(frozen=True)
class Candidate:
    """One place. It has no system where nothing can be built, and its note says why."""

    labels: dict[str, str | float]  # its columns of the results
    system: System | None
    modelled: list[str] = field(default_factory=list)  # the technologies with modelled hours


@dataclass(frozen=True)
class _Plant:
    """One kind of plant in one place."""

    technology: str
    labels: Mapping[str, str]
    hours: PlantHours
    offer: Offer


def from_profiles(scenario: Scenario, path: Path, log: Log) -> Candidate:
    """Return the one place of `--profiles`, which has no limit of land."""
    profiles = read_own_profiles(path, scenario.firm.load, log)
    no_prices = pd.DataFrame(np.nan, [0], list(PRICE_COLUMNS)).assign(
        region=path.stem, is_state=False, area_km2=np.inf
    )
    offers = {}
    for name, output in profiles.per_unit.items():
        first, *others = scenario.generator(name).variants()
        settings = scenario.generator(name) if others else first
        economics = economics_of(scenario.finance, scenario.siting, name, settings, no_prices)
        offers[name] = Offer(float(output.mean()), Plot.boundless(), economics)
    warn_of_money(scenario, no_prices, None, log)
    labels: dict[str, str | float] = {"region": path.stem, "code": "", "zone": ""}
    labels |= {"demand_mw": profiles.load.mean(), "weather": GIVEN, "note": ""}
    return Candidate(labels, System(profiles, offers, scenario.battery, scenario.finance))


def from_regions(
    scenario: Scenario, places: gpd.GeoDataFrame, engine: Engine, log: Log
) -> Iterator[Candidate]:
    """Yield each region in turn, with the plants that `screen` would site there."""
    clocks = place_hours.clocks_of(places, scenario.firm, log)
    shape = place_hours.load_shape(scenario.firm, clocks, log)
    weather, models = _weather_and_models(scenario, places, clocks, log)
    assessments = _surveyed(scenario, places, models, engine, log)
    warn_of_weather(weather, scenario.firm, log)
    rate = scenario.finance.middle_rate
    plots = [plots_of(one, scenario.siting, rate) for one in assessments]
    rows = places[["region", "code", "zone", "demand_mw"]].to_dict("records")
    for at, row in enumerate(rows):
        place = weather.isel(place=[at])
        plants = [
            plant
            for assessment, sited in zip(assessments, plots, strict=True)
            if (plant := _plant(scenario, assessment, at, sited[at], place, log))
        ]
        labels = {str(name): value for name, value in row.items()}
        labels["weather"] = GIVEN if origin(place, GHI) else MODELLED
        labels["note"] = "; ".join(
            dict.fromkeys(one.note[at] for one in assessments if one.note[at])
        )
        if plants and row["demand_mw"] > 0:
            yield _cheapest(scenario, labels, shape * row["demand_mw"], plants)
        else:
            yield Candidate(labels | {"note": labels["note"] or "No demand"}, None)


def _weather_and_models(
    scenario: Scenario, places: gpd.GeoDataFrame, clocks: xr.Dataset, log: Log
) -> tuple[xr.Dataset, list[list[YieldModel]]]:
    """The given weather, and the plants on offer of each technology that will have hours."""
    firm, names, hourly = scenario.firm, Gazetteer(places, log), place_hours.hourly_models()
    generators = {name: scenario.generator(name) for name in GENERATORS if name in hourly}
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
    warn_of_money(scenario, places, None, log)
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
    sited: tuple[float, Plot] | None,
    place: xr.Dataset,
    log: Log,
) -> _Plant | None:
    """None where the place has no land or no hours for it."""
    if sited is None:
        return None
    capacity_factor, plot = sited
    plant = SitedPlant(assessment.model, capacity_factor, float(assessment.resource_adjusted[at]))
    hours = place_hours.plant_hours(plant, place, scenario.firm, log)
    if hours is None or not hours.output.per_unit.any():
        return None
    offer = Offer(float(hours.output.per_unit.mean()), plot, assessment.economics.of(at))
    return _Plant(assessment.technology, assessment.model.labels, hours, offer)


def _cheapest(
    scenario: Scenario, labels: dict[str, str | float], load_mw: Array, plants: list[_Plant]
) -> Candidate:
    """Take one kind of each technology: those whose firm power, not energy, costs least."""
    kinds = [[plant for plant in plants if plant.technology == name] for name in GENERATORS]
    options = [
        _candidate(scenario, labels, load_mw, together)
        for together in product(*filter(None, kinds))
    ]
    rates, shares = questions(scenario)
    middle = np.isclose(rates, scenario.finance.middle_rate)

    def cost(option: Candidate) -> float:
        assert option.system is not None
        designs = option.system.least_cost(rates[middle], shares[middle])
        lcoe = option.system.lcoe(designs, rates[middle])
        return float(np.nan_to_num(lcoe, nan=_NO_DESIGN_USD_PER_KWH).mean())

    return min(options, key=cost) if len(options) > 1 else options[0]


def _candidate(
    scenario: Scenario, labels: dict[str, str | float], load_mw: Array, plants: tuple[_Plant, ...]
) -> Candidate:
    hours = max(len(plant.hours.output.per_unit) for plant in plants)
    per_unit = {one.technology: np.resize(one.hours.output.per_unit, hours) for one in plants}
    offers = {plant.technology: plant.offer for plant in plants}
    profiles = Profiles(np.resize(load_mw, hours), per_unit)
    for plant in plants:
        labels = {
            **labels,
            **plant.labels,
            f"{plant.technology}_scale": plant.hours.output.scale,
            f"{plant.technology}_weather": plant.hours.weather,
        }
    modelled = [plant.technology for plant in plants if plant.hours.weather == MODELLED]
    return Candidate(labels, System(profiles, offers, scenario.battery, scenario.finance), modelled)
