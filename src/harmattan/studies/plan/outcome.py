"""One plan in a planner's terms: MW by region, dollars, and hours."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd

from harmattan.core.arrays import Array, ratio
from harmattan.studies.plan.assembly import PlanInputs
from harmattan.studies.plan.planning import SolvedPlan
from harmattan.studies.plan.prices import YearlyPrices, line_capex_usd_per_mw
from harmattan.studies.plan.system import NationalSystem
from harmattan.technology.registry import TECHNOLOGY_NAMES

TECHNOLOGIES = tuple(sorted(TECHNOLOGY_NAMES))  # in the order of their columns


@dataclass(frozen=True)
class NewPlant:
    """A solar or wind plant that a plan builds."""

    option: int  # its position among the country's options
    region: int
    technology: str
    mw: float
    capex_usd: float
    usd_per_year: float


@dataclass(frozen=True)
class CostedPlan:
    """A plan, with the system and prices that it was made for."""

    country: PlanInputs
    prices: YearlyPrices
    system: NationalSystem
    plan: SolvedPlan

    @cached_property
    def new_plants(self) -> list[NewPlant]:
        return list(self._new_plants())

    def _new_plants(self) -> Iterator[NewPlant]:
        for at in np.flatnonzero(self.plan.build.output).tolist():
            option, output = self.country.options[at], self.plan.build.output[at : at + 1]
            mw, costs = option.plant.offer.built(output)
            capex_usd, usd_per_year = (
                mw * costs.capital[:, 0],
                self.prices.plant(option.plant.offer, output),
            )
            yield NewPlant(
                at, option.region, option.plant.technology, mw[0], capex_usd[0], usd_per_year[0]
            )

    def output_mw(self, plant: NewPlant) -> Array:
        """Return what a plant could make in each of 8,760 hours, before curtailment."""
        per_unit = self.system.renewables.per_unit[plant.option]
        return np.asarray(per_unit * self.plan.build.output[plant.option])

    def new_mw(self, technology: str) -> Array:
        """Return the MW of a technology that is built in each region."""
        mw = np.zeros(len(self.country.load_mw))
        for plant in (plant for plant in self.new_plants if plant.technology == technology):
            mw[plant.region] = plant.mw
        return mw

    def new_output_mw(self, technology: str) -> Array:
        """Return what a technology's new plants could make, shaped (regions, 8760)."""
        output = np.zeros(self.country.load_mw.shape)
        for plant in (plant for plant in self.new_plants if plant.technology == technology):
            output[plant.region] = self.output_mw(plant)
        return output

    def cost_cuts(self, technology: str) -> Array:
        """Return the share by which each region's plant must be cheaper to be built, or NaN."""
        cuts = np.full(len(self.country.load_mw), np.nan)
        for option, cut in zip(self.country.options, self.plan.cost_cuts, strict=True):
            if option.plant.technology == technology:
                cuts[option.region] = cut
        return cuts

    @property
    def battery_mwh(self) -> Array:
        """The usable energy that is bought in each area, before its fade."""
        return self.plan.build.battery_mwh / self.prices.battery_kept

    @property
    def line_capex_usd(self) -> Array:
        """For each corridor."""
        per_mw = line_capex_usd_per_mw(self.prices.scenario, self.system.corridors.km)
        return np.asarray(self.plan.build.line_mw * per_mw)

    @property
    def capex_usd(self) -> float:
        """The capital of all that is new, without replacements."""
        gas = zip(self.system.gas, self.plan.build.gas_mw, strict=True)
        return float(
            sum(plant.capex_usd for plant in self.new_plants)
            + self.battery_mwh.sum() * self.prices.battery_costs.capital[0]
            + sum(1000 * cycle.plant.capex_usd_per_kw * mw.sum() for cycle, mw in gas)
            + self.line_capex_usd.sum()
        )

    @property
    def gas_mmbtu(self) -> float:
        """The gas that is burnt in the year."""
        heat_rates = [gas.plant.heat_rate_mmbtu_per_mwh for gas in self.system.gas]
        return float(heat_rates @ self.plan.year.gas.sum(axis=1))

    @property
    def running_usd_per_year(self) -> float:
        """The fuel, carbon and variable O&M of all gas plants, old and new."""
        return self.plan.running_usd_per_year(self.system)

    @property
    def cost_usd_per_year(self) -> float:
        """The running cost, and the capital and O&M of all that is new. Lost load is left out."""
        plants = sum(plant.usd_per_year for plant in self.new_plants)
        equipment = self.system.equipment_usd_per_year(self.plan.build)
        return float(self.running_usd_per_year + plants + equipment)

    @property
    def lcoe_usd_per_kwh(self) -> float:
        """The cost of each kWh that is served, on the basis of the discount rate."""
        served_kwh = 1000 * self.system.load_mwh * (1 - self.plan.unserved_share)
        return float(ratio(self.cost_usd_per_year, served_kwh)) * self.prices.to_rate_basis

    def hours(self) -> pd.DataFrame:
        """Return the national totals in MW, with a row for each of 8,760 hours.

        Each technology's column is what its new plants could make. In every hour, the columns from
        the technologies to `unserved` add up to those from `load` on.
        """
        system, year = self.system, self.plan.year
        columns = {name: self.new_output_mw(name).sum(axis=0) for name in TECHNOLOGIES} | {
            "existing_renewables": system.existing_renewable_mw.sum(axis=0),
            "hydro": year.hydro,
            "gas": year.gas.sum(axis=0),
            "discharged": year.discharge,
            "unserved": year.unserved,
            "load": system.load_mw.sum(axis=0),
            "charged": year.charge,
            "curtailed": year.curtailed,
            "line_losses": system.corridors.loss @ np.abs(year.sent),
        }
        return pd.DataFrame(columns).rename_axis("hour")
