"""The national system at one discount rate, and what a plan builds in it.

Power is in MW and energy in MWh. Costs are dollars a year, with capital spread over its life.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from harmattan.core.arrays import Array
from harmattan.hourly.battery import Battery
from harmattan.nigeria.gas import GasPlant


@dataclass(frozen=True)
class Renewables:
    """The new plants on offer: a row for each technology in each region.

    A plant's size is its `output`, as `hourly.land.Plot` defines it. Its land comes in steps, from
    the cheapest to the dearest.
    """

    area: Array  # (plants,): the position of its area
    per_unit: Array  # (plants, 8760): MW for each unit of output
    step_output: Array  # (plants, steps): the size of each step
    step_usd_per_year: Array  # (plants, steps): the cost of a unit of output in each step

    def usd_per_year(self, output: Array) -> float:
        """Return the cost of plants with these outputs, each on its cheapest land."""
        starts = self.step_output.cumsum(axis=1) - self.step_output
        in_step = np.clip(output[:, None] - starts, 0, self.step_output)
        return float((in_step * self.step_usd_per_year).sum())


@dataclass(frozen=True)
class Gas:
    """One cycle of gas plant."""

    plant: GasPlant
    existing_mw: Array  # (areas,): available, not installed
    can_build: Array  # (areas,)
    usd_per_mw_year: float


@dataclass(frozen=True)
class Corridors:
    """The routes between areas that have a line or could have one. Each array is (corridors,)."""

    start: Array  # the position of an area
    end: Array
    km: Array
    existing_mw: Array  # each way
    loss: Array  # the share of what is sent that does not arrive
    usd_per_mw_year: Array


@dataclass(frozen=True)
class NationalSystem:
    """All that the linear programmes need."""

    load_mw: Array  # (areas, 8760)
    existing_renewable_mw: Array  # (areas, 8760): what today's solar and wind could make
    hydro_mw: Array  # (areas,)
    hydro_mwh_per_day: Array  # (areas,)
    renewables: Renewables
    gas: tuple[Gas, ...]
    corridors: Corridors
    battery: Battery
    battery_usd_per_mwh_year: float
    fuel_usd_per_mmbtu: float  # with any price on its carbon
    gas_mmbtu_per_day: float  # the limit on supply; infinity for none
    lost_load_usd_per_mwh: float

    @property
    def areas(self) -> int:
        return len(self.load_mw)

    @cached_property
    def load_mwh(self) -> float:
        """The whole year's load."""
        return float(self.load_mw.sum())

    def running_usd_per_mwh(self, gas: Gas) -> float:
        """Return the cost of fuel, carbon and variable O&M for one MWh from gas."""
        plant = gas.plant
        return plant.om_usd_per_mwh + plant.heat_rate_mmbtu_per_mwh * self.fuel_usd_per_mmbtu

    def equipment_usd_per_year(self, build: "Build") -> float:
        """Return the capital and fixed O&M of new batteries, gas plants and lines."""
        return float(
            build.battery_mwh.sum() * self.battery_usd_per_mwh_year
            + [gas.usd_per_mw_year for gas in self.gas] @ build.gas_mw.sum(axis=1)
            + build.line_mw @ self.corridors.usd_per_mw_year
        )

    def net_load_mw(self, build: "Build") -> Array:
        """Return the load less all that solar and wind could make, shaped (areas, 8760)."""
        new = self.by_area(self.renewables.per_unit * build.output[:, None])
        return np.asarray(self.load_mw - self.existing_renewable_mw - new)

    def by_area(self, by_plant: Array) -> Array:
        """Return the sums over each area's plants of values shaped (plants, ...)."""
        in_area = self.renewables.area == np.arange(self.areas)[:, None]
        return np.asarray(np.tensordot(in_area.astype(float), by_plant, axes=1))


@dataclass(frozen=True)
class Build:
    """What a plan adds to the system."""

    output: Array  # (plants,)
    gas_mw: Array  # (cycles, areas)
    battery_mwh: Array  # (areas,): usable, after its fade
    line_mw: Array  # (corridors,)
