"""From regions, plants on offer and today's grid to the national system at one discount rate."""

from dataclasses import dataclass

import numpy as np

from harmattan.core.arrays import HOURS_PER_YEAR, Array
from harmattan.core.errors import HarmattanError
from harmattan.hourly.battery import Battery
from harmattan.nigeria.gas import COMBINED_CYCLE, OPEN_CYCLE
from harmattan.scenario.hourly_plants import HourlyPlant, RegionHours
from harmattan.scenario.settings import Scenario
from harmattan.studies.plan.areas import Areas
from harmattan.studies.plan.existing import HYDRO, ExistingPlant
from harmattan.studies.plan.prices import YearlyPrices
from harmattan.studies.plan.system import Corridors, Gas, NationalSystem, Renewables
from harmattan.technology.registry import TECHNOLOGY_NAMES

_LAND_STEPS = np.array([0, 1 / 64, 1 / 16, 1 / 4, 1 / 2, 1])  # of the most that could be built
_MOST_LOADS = 5  # no plan needs one plant to make more than this many times the national load


@dataclass(frozen=True)
class PlantOnOffer:
    """A new plant that the plan may build."""

    region: int
    plant: HourlyPlant
    per_unit: Array  # 8,760 hours when new, on the plan's clock


@dataclass(frozen=True)
class PlanInputs:
    """All of a plan's inputs that do not depend on the discount rate."""

    areas: Areas
    load_mw: Array  # (regions, 8760)
    options: list[PlantOnOffer]
    plants: list[ExistingPlant]
    links_mw: dict[tuple[int, int], float]

    def existing_mw(self, kind: str, *, installed: bool = False) -> Array:
        """Return each region's available or installed MW of one kind of existing plant."""
        total = np.zeros(len(self.load_mw))
        for plant in (plant for plant in self.plants if plant.kind == kind):
            total[plant.region] += plant.installed_mw if installed else plant.available_mw
        return total

    @property
    def installed_gas_mw(self) -> Array:
        """Each region's existing gas plants, of both cycles."""
        cycles = (COMBINED_CYCLE, OPEN_CYCLE)
        return np.sum([self.existing_mw(one.name, installed=True) for one in cycles], axis=0)


def options_and_loads(regions: list[RegionHours], rate: float) -> tuple[list[PlantOnOffer], Array]:
    """Return each region's cheapest kind of each technology, and its load, on one clock.

    That clock is the first region's. Of several years of weather the first is used, scaled to the
    mean of them all.
    """
    options, loads = [], []
    for at, region in enumerate(regions):
        shift = round(regions[0].utc_offset_h) - round(region.utc_offset_h)
        loads.append(np.roll(region.load_mw, shift))
        for name in sorted({plant.technology for plant in region.plants}):
            kinds = (plant for plant in region.plants if plant.technology == name)
            plant = min(kinds, key=lambda one: _cost_of_energy(one, rate))
            hours = plant.hours.output.per_unit
            year = hours[:HOURS_PER_YEAR] * hours.mean() / hours[:HOURS_PER_YEAR].mean()
            options.append(PlantOnOffer(at, plant, np.roll(np.minimum(year, 1), shift)))
    return options, np.array(loads)


def _cost_of_energy(plant: HourlyPlant, rate: float) -> float:
    offer = plant.offer
    first_step = offer.plot.output[1:2]
    return float(offer.marginal_cost(first_step, np.array([rate]))[0] / offer.capacity_factor)


def system_at(country: PlanInputs, scenario: Scenario, prices: YearlyPrices) -> NationalSystem:
    """Return the system with its costs and ageing at the discount rate of `prices`."""
    areas, plan = country.areas, scenario.plan
    gas_today = areas.total(country.installed_gas_mw)
    return NationalSystem(
        load_mw=areas.total(country.load_mw),
        existing_renewable_mw=areas.total(_existing_renewable_mw(country, prices)),
        hydro_mw=areas.total(country.existing_mw(HYDRO, installed=True)),
        hydro_mwh_per_day=24 * areas.total(country.existing_mw(HYDRO)),
        renewables=_renewables(country, prices),
        gas=tuple(
            Gas(
                plant,
                areas.total(country.existing_mw(plant.name)),
                gas_today > 0,
                prices.gas(plant),
            )
            for plant in prices.gas_plants
        ),
        corridors=_corridors(country, scenario, prices),
        battery=Battery(scenario.battery.round_trip, scenario.battery.hours),
        battery_usd_per_mwh_year=prices.battery() / prices.battery_kept,
        fuel_usd_per_mmbtu=plan.gas_usd_per_mmbtu + prices.carbon_usd_per_mmbtu,
        gas_mmbtu_per_day=np.inf if plan.gas_mmbtu_per_day is None else plan.gas_mmbtu_per_day,
        lost_load_usd_per_mwh=plan.lost_load_usd_per_mwh,
    )


def _renewables(country: PlanInputs, prices: YearlyPrices) -> Renewables:
    per_unit, step_output, step_usd = [], [], []
    for option in country.options:
        offer = option.plant.offer
        useful = _MOST_LOADS * country.load_mw.sum(axis=0).mean() / offer.capacity_factor
        edges = min(offer.plot.most_output, useful) * _LAND_STEPS
        per_unit.append(option.per_unit * prices.kept(offer))
        step_output.append(np.diff(edges))
        # A line's least cost makes a small plant dearer, which a linear programme cannot know.
        each = np.diff(prices.plant(offer, edges)) / np.maximum(np.diff(edges), 1e-12)
        step_usd.append(np.minimum.accumulate(each[::-1])[::-1])
    steps = len(_LAND_STEPS) - 1
    return Renewables(
        country.areas.of_region[[option.region for option in country.options]].astype(int),
        np.reshape(per_unit, (-1, HOURS_PER_YEAR)),
        np.reshape(step_output, (-1, steps)),
        np.reshape(step_usd, (-1, steps)),
    )


def _existing_renewable_mw(country: PlanInputs, prices: YearlyPrices) -> Array:
    """Existing solar and wind have the hours of a new plant in their region."""
    options = {(option.region, option.plant.technology): option for option in country.options}
    total = np.zeros(country.load_mw.shape)
    for plant in (plant for plant in country.plants if plant.kind in TECHNOLOGY_NAMES):
        if (option := options.get((plant.region, plant.kind))) is None:
            raise HarmattanError(
                f"--plants has {plant.kind} in {country.areas.places['region'][plant.region]}, "
                "which has no hours for it. Give them with --weather, or remove that plant."
            )
        kept = prices.kept(option.plant.offer)
        total[plant.region] += plant.available_mw * option.per_unit * kept
    return total


def _corridors(country: PlanInputs, scenario: Scenario, prices: YearlyPrices) -> Corridors:
    pairs = sorted(country.areas.neighbours() | country.links_mw.keys())
    start, end = np.array(pairs, dtype=int).reshape(-1, 2).T
    km = country.areas.km_between(start, end)
    return Corridors(
        start,
        end,
        km,
        existing_mw=np.array([country.links_mw.get(pair, 0.0) for pair in pairs]),
        loss=1 - (1 - scenario.plan.line_loss_pct_per_1000_km / 100) ** (km / 1000),
        usd_per_mw_year=prices.line(km),
    )
