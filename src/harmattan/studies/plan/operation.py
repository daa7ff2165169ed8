"""The rules by which the system runs, which sizing and the year's dispatch share."""

from dataclasses import dataclass

import numpy as np

from harmattan.core.arrays import HOURS_PER_YEAR, Array
from harmattan.studies.plan.programme import Programme
from harmattan.studies.plan.system import NationalSystem

# Costs in $/MWh that only break ties: keep water and stored energy, and move no power for nothing.
_HYDRO, _BATTERY, _LINE = 0.01, 0.02, 0.005


@dataclass(frozen=True)
class TimeSteps:
    """The time steps of a programme. Each array is (steps,)."""

    hours: Array  # its length
    day: Array  # counted from 0
    weight: Array  # how much each of its MW counts in the cost


@dataclass(frozen=True)
class InService:
    """Where there is anything to run, as positions. A programme leaves out the rest."""

    gas_areas: tuple[Array, ...]  # for each cycle
    battery_areas: Array
    corridors: Array


def power_unit_mw(system: NationalSystem) -> float:
    """Return the unit of power in the programmes, which keeps their numbers near 1."""
    return system.load_mwh / HOURS_PER_YEAR / system.areas


class Operation:
    """The variables of the system's running, each shaped (places, steps), in `power_unit_mw`.

    The caller must bound the gas, the battery and the lines, give `surplus` its upper bound, and
    link each battery's first step to an earlier one with `carry`.
    """

    def __init__(
        self, programme: Programme, system: NationalSystem, steps: TimeSteps, equipment: InService
    ) -> None:
        self._programme, self._system, self._steps = programme, system, steps
        self.equipment, self.unit_mw = equipment, power_unit_mw(system)
        self.balance = programme.constraints((system.areas, len(steps.hours)), 0, 0)
        # Renewable output less the load. Whatever it falls short of its bound is curtailed.
        self.surplus = programme.variables(self.balance.shape, lower=-np.inf)
        programme.add(self.balance, 1, self.surplus)
        self.unserved = self._supply(np.arange(system.areas), system.lost_load_usd_per_mwh)
        self._add_gas()
        self._add_hydro()
        self._add_batteries()
        self._add_lines()

    def carry(self, steps: Array, stored_before: Array) -> None:
        """Say what the batteries held before these steps, as variables shaped (areas, steps)."""
        self._programme.add(self._storage[:, steps], 1, stored_before)

    def _flow(self, count: int, usd_per_mwh: float) -> Array:
        steps = self._steps
        return self._programme.variables((count, len(steps.hours)), usd_per_mwh * steps.weight)

    def _supply(self, areas: Array, usd_per_mwh: float) -> Array:
        supply = self._flow(len(areas), usd_per_mwh)
        self._programme.add(self.balance[areas], 1, supply)
        return supply

    def _add_gas(self) -> None:
        programme, system, steps = self._programme, self._system, self._steps
        self.gas = [
            self._supply(areas, system.running_usd_per_mwh(gas))
            for gas, areas in zip(system.gas, self.equipment.gas_areas, strict=True)
        ]
        if np.isfinite(system.gas_mmbtu_per_day):
            limit = system.gas_mmbtu_per_day / self.unit_mw
            daily = programme.constraints((steps.day.max() + 1,), upper=limit)
            for gas, made in zip(system.gas, self.gas, strict=True):
                heat = gas.plant.heat_rate_mmbtu_per_mwh * steps.hours
                programme.add(daily[steps.day], heat, made)

    def _add_hydro(self) -> None:
        programme, system, steps = self._programme, self._system, self._steps
        self.hydro_areas = areas = np.flatnonzero(system.hydro_mw)
        self.hydro = self._supply(areas, _HYDRO)
        programme.set_bounds(self.hydro, 0, system.hydro_mw[areas, None] / self.unit_mw)
        budget = system.hydro_mwh_per_day[areas, None] / self.unit_mw
        daily = programme.constraints((len(areas), steps.day.max() + 1), upper=budget)
        programme.add(daily[:, steps.day], steps.hours, self.hydro)

    def _add_batteries(self) -> None:
        """stored = stored before + charge x efficiency - discharge / efficiency."""
        programme, areas = self._programme, self.equipment.battery_areas
        hours, efficiency = self._steps.hours, self._system.battery.one_way
        self.discharge = self._supply(areas, _BATTERY)
        self.charge, self.stored = self._flow(len(areas), 0), self._flow(len(areas), 0)
        programme.add(self.balance[areas], -1, self.charge)
        self._storage = programme.constraints(self.stored.shape, 0, 0)
        programme.add(self._storage, -1, self.stored)
        programme.add(self._storage, hours * efficiency, self.charge)
        programme.add(self._storage, -hours / efficiency, self.discharge)

    def _add_lines(self) -> None:
        routes, at = self._system.corridors, self.equipment.corridors
        self.forward, self.backward = self._flow(len(at), _LINE), self._flow(len(at), _LINE)
        ends = routes.start[at], routes.end[at]
        for sent, (origin, destination) in ((self.forward, ends), (self.backward, ends[::-1])):
            self._programme.add(self.balance[origin], -1, sent)
            self._programme.add(self.balance[destination], 1 - routes.loss[at, None], sent)
