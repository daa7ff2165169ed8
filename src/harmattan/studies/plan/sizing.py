"""The linear programme that chooses what to build, on representative days."""

import numpy as np

from harmattan.core.arrays import Array, ratio, run_starts
from harmattan.studies.plan.days import DAYS, Days
from harmattan.studies.plan.operation import InService, Operation
from harmattan.studies.plan.programme import Programme
from harmattan.studies.plan.system import Build, NationalSystem

# The limits on gas and on lost load may be broken at these prices, in $/MWh. So there is always a
# solution, and where a limit cannot be kept it is the one that comes nearest.
_BEYOND_GAS_LIMIT, _BEYOND_LOSS_LIMIT = 2e4, 2e5
_NOTHING = 1e-6  # in the programme's units
_PRICE_TRIALS, _PRICE_SETTLED = 6, 0.01


class Sizing:
    """Its cost is that of a mean day. Batteries end each day as full as they began it."""

    def __init__(self, system: NationalSystem, days: Days) -> None:
        self._system, self._days, self._steps = system, days, days.steps
        self._programme = Programme()
        equipment = InService(
            tuple(np.flatnonzero(gas.can_build | (gas.existing_mw > 0)) for gas in system.gas),
            np.arange(system.areas),
            np.arange(len(system.corridors.km)),
        )
        self._run = Operation(self._programme, system, self._steps, equipment)
        self._unit_mw = self._run.unit_mw
        self._daily_load = system.load_mwh / DAYS / self._unit_mw
        self._is_solved = False
        self._add_renewables()
        self._add_gas_plants()
        self._add_batteries()
        self._add_lines()
        self._gas_beyond = self._programme.variables((), _BEYOND_GAS_LIMIT)
        self._lost_beyond = self._programme.variables((), _BEYOND_LOSS_LIMIT)
        self._gas_total = self._add_total(self._run.gas, self._gas_beyond)
        self._lost_total = self._add_total([self._run.unserved], self._lost_beyond)

    def solve(self, most_gas_share: float, most_unserved_share: float) -> Build:
        """Return the cheapest build with at most these shares of the load from gas, and lost."""
        programme = self._programme
        programme.set_bounds(self._gas_total, -np.inf, most_gas_share * self._daily_load)
        programme.set_bounds(self._lost_total, -np.inf, most_unserved_share * self._daily_load)
        programme.solve("simplex" if self._is_solved else "ipm")
        self._is_solved = True
        gas_mw = np.zeros((len(self._system.gas), self._system.areas))
        for row, areas, new in zip(gas_mw, self._run.equipment.gas_areas, self._gas, strict=True):
            row[areas] = self._in_mw(new)
        return Build(
            self._in_mw(self._output), gas_mw, self._in_mw(self._battery), self._in_mw(self._lines)
        )

    def gas_share_of(self, build: Build) -> float:
        """Return `gas_share` for a given build. The programme cannot be used afterwards."""
        new_gas = map(np.take, build.gas_mw, self._run.equipment.gas_areas)
        sizes = (build.output, build.battery_mwh, build.line_mw, *new_gas)
        choices = (self._output, self._battery, self._lines, *self._gas)
        for variables, size in zip(choices, sizes, strict=True):
            self._programme.set_bounds(variables, size / self._unit_mw, size / self._unit_mw)
        self._programme.set_bounds(self._land, 0, np.inf)
        self._programme.solve()
        return self.gas_share

    @property
    def gas_share(self) -> float:
        """The share of the load that gas makes on the representative days."""
        return sum(map(self._share_of_load, self._run.gas))

    @property
    def unserved_share(self) -> float:
        """The share of the load that is lost on the representative days."""
        return self._share_of_load(self._run.unserved)

    @property
    def usd_per_mwh(self) -> float:
        """The cost of the load on the representative days, with that of what is lost."""
        return self._programme.cost / self._daily_load

    @property
    def gas_excess(self) -> float:
        """The share of the load by which even the best build breaks the limit on gas."""
        beyond = float(self._programme.value(self._gas_beyond))
        return beyond / self._daily_load if beyond > _NOTHING else 0.0

    @property
    def loses_too_much(self) -> bool:
        """Whether no build could keep within the limit on lost load."""
        return bool(self._programme.value(self._lost_beyond) > _NOTHING)

    @property
    def is_limited_by_share(self) -> bool:
        """Whether more gas would make the plan cheaper."""
        return self._value_of_more_gas() > _PRICE_SETTLED

    def cost_cuts(self) -> Array:
        """Return, for each plant, the share by which its cost must fall for some to be built."""
        first_step = self._land[:, 0]
        cost = self._system.renewables.step_usd_per_year[:, 0] / DAYS
        return ratio(np.maximum(self._programme.reduced_cost(first_step), 0), cost)

    def fuel_price_rise(self) -> float:
        """Return the rise in $/MMBtu at which least cost would burn as little gas as this plan.

        That is the price at which the limit on gas is worth nothing. It is found by the secant
        method, with the amount of gas held. The programme cannot be used afterwards.
        """
        programme, system = self._programme, self._system
        held = programme.value(self._gas_total)
        programme.set_bounds(self._gas_total, held, held)
        rise, value = 0.0, self._value_of_more_gas()
        heat_rate = min(gas.plant.heat_rate_mmbtu_per_mwh for gas in system.gas)
        for _ in range(_PRICE_TRIALS):
            step = value / heat_rate
            rise += step
            if abs(step) < _PRICE_SETTLED * (system.fuel_usd_per_mmbtu + rise):
                break
            for gas, made in zip(system.gas, self._run.gas, strict=True):
                usd_per_mwh = (
                    system.running_usd_per_mwh(gas) + gas.plant.heat_rate_mmbtu_per_mwh * rise
                )
                programme.set_costs(made, usd_per_mwh * self._steps.weight)
            programme.solve()
            before, value = value, self._value_of_more_gas()
            heat_rate = max((before - value) / step, heat_rate / 2)
        return rise

    def _value_of_more_gas(self) -> float:
        """In $/MWh."""
        return -float(self._programme.reduced_cost(self._gas_total))

    def _in_mw(self, variables: Array) -> Array:
        values = self._programme.value(variables)
        return np.where(values > _NOTHING, values * self._unit_mw, 0.0)

    def _share_of_load(self, power: Array) -> float:
        return float((self._programme.value(power) @ self._steps.weight).sum() / self._daily_load)

    def _add_renewables(self) -> None:
        programme, system, plants = self._programme, self._system, self._system.renewables
        load = self._days.sampled(system.load_mw)
        existing = self._days.sampled(system.existing_renewable_mw)
        programme.set_bounds(self._run.surplus, -np.inf, (existing - load) / self._unit_mw)
        self._output = programme.variables(plants.area.shape, lower=-np.inf)
        per_unit = self._days.sampled(plants.per_unit)
        programme.add(self._run.balance[plants.area], per_unit, self._output[:, None])
        self._land = programme.variables(
            plants.step_output.shape,
            plants.step_usd_per_year / DAYS,
            upper=plants.step_output / self._unit_mw,
        )
        is_on_its_land = programme.constraints(plants.area.shape, 0, 0)
        programme.add(is_on_its_land, -1, self._output)
        programme.add(is_on_its_land[:, None], 1, self._land)

    def _add_capacity(
        self, flows: list[Array], existing_mw: Array, new: Array, per_new: float = 1
    ) -> None:
        """In each step, the flows together are at most `existing_mw + per_new x new`."""
        programme = self._programme
        limits = programme.constraints(flows[0].shape, upper=existing_mw[:, None] / self._unit_mw)
        programme.add(limits, -per_new, new[:, None])
        for flow in flows:
            programme.add(limits, 1, flow)

    def _add_gas_plants(self) -> None:
        self._gas = []
        cycles = zip(self._system.gas, self._run.equipment.gas_areas, self._run.gas, strict=True)
        for gas, areas, made in cycles:
            most = np.where(gas.can_build[areas], np.inf, 0)
            new = self._programme.variables(areas.shape, gas.usd_per_mw_year / DAYS, upper=most)
            self._add_capacity([made], gas.existing_mw[areas], new)
            self._gas.append(new)

    def _add_batteries(self) -> None:
        system, run, none = self._system, self._run, np.zeros(self._system.areas)
        self._battery = self._programme.variables(
            none.shape, system.battery_usd_per_mwh_year / DAYS
        )
        self._add_capacity([run.stored], none, self._battery)
        self._add_capacity(
            [run.charge, run.discharge], none, self._battery, system.battery.power(1)
        )
        steps, firsts = np.arange(len(self._steps.day)), run_starts(self._steps.day)
        before = steps - 1
        before[firsts] = np.append(firsts[1:], len(steps)) - 1
        run.carry(steps, run.stored[:, before])

    def _add_lines(self) -> None:
        routes = self._system.corridors
        self._lines = self._programme.variables(routes.km.shape, routes.usd_per_mw_year / DAYS)
        self._add_capacity([self._run.forward, self._run.backward], routes.existing_mw, self._lines)

    def _add_total(self, flows: list[Array], beyond: Array) -> Array:
        """Return a variable whose upper bound limits a mean day's energy in these flows."""
        programme = self._programme
        total = programme.variables(())
        adds_up = programme.constraints((), 0, 0)
        programme.add(adds_up, -1, np.array([total, beyond]))
        for flow in flows:
            programme.add(adds_up, self._steps.weight, flow)
        return total
