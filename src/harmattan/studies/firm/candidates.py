"""What each place could build: its plants, their land and their hours, ready to be sized."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import product
from pathlib import Path

import geopandas as gpd
import numpy as np
import pandas as pd

from harmattan.core.arrays import Array
from harmattan.core.engine import Engine
from harmattan.core.sources import Log
from harmattan.hourly.land import Plot
from harmattan.hourly.offer import Offer
from harmattan.hourly.place_hours import GIVEN, MODELLED
from harmattan.hourly.profiles import Profiles
from harmattan.places.prices import PRICE_COLUMNS
from harmattan.scenario.hourly_plants import HourlyPlant, region_hours
from harmattan.scenario.money_caveats import warn_of_money
from harmattan.scenario.settings import Scenario
from harmattan.studies.firm.answers import questions
from harmattan.studies.firm.design import System
from harmattan.studies.firm.own_profiles import read_own_profiles
from harmattan.studies.firm.results import GENERATORS
from harmattan.survey.economics import economics_of

_NO_DESIGN_USD_PER_KWH = 1e3  # a penalty, so that plants which cannot serve a share come last


@dataclass(frozen=True)
class Candidate:
    """One place. It has no system where nothing can be built, and its note says why."""

    labels: dict[str, str | float]  # its columns of the results
    system: System | None
    modelled: list[str] = field(default_factory=list)  # the technologies with modelled hours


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
    warn_of_money(scenario, places, None, log)
    rows = places[["region", "code", "zone", "demand_mw"]].to_dict("records")
    for region, row in zip(region_hours(scenario, places, engine, log), rows, strict=True):
        labels = {str(name): value for name, value in row.items()}
        labels |= {"weather": GIVEN if region.has_given_sun else MODELLED, "note": region.note}
        if region.plants and row["demand_mw"] > 0:
            yield _cheapest(scenario, labels, region.load_mw, region.plants)
        else:
            yield Candidate(labels | {"note": region.note or "No demand"}, None)


def _cheapest(
    scenario: Scenario, labels: dict[str, str | float], load_mw: Array, plants: list[HourlyPlant]
) -> Candidate:
    """Try each combination of the plants on offer, such as several turbines, and keep the cheapest.

    They are compared by the cost of the energy served, at the middle rate, over all the shares.
    """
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
    scenario: Scenario,
    labels: dict[str, str | float],
    load_mw: Array,
    plants: tuple[HourlyPlant, ...],
) -> Candidate:
    # If one profile has more years than another, the shorter is repeated.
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
