"""A plan run through all 8,760 hours, a day at a time, at least running cost."""

from dataclasses import dataclass

import numpy as np

from harmattan.core.arrays import HOURS_PER_YEAR, Array
from harmattan.studies.plan.days import DAYS
from harmattan.studies.plan.operation import InService, Operation, TimeSteps
from harmattan.studies.plan.programme import Programme
from harmattan.studies.plan.system import Build, NationalSystem

_KEEP_STORED = 0.001  # $/MWh an hour, so that a surplus is stored before it is curtailed
_NOTHING_MW = 1e-7  # of the programme's unit


@dataclass(frozen=True)
class Year:
    """MW in each of 8,760 hours, on the last axis. Only `sent` is not a national total."""

    gas: Array  # (cycles, 8760)
    hydro: Array
    charge: Array
    discharge: Array
    curtailed: Array
    unserved: Array
    sent: Array  # (corridors, 8760): positive from a corridor's start to its end


def dispatch_year(system: NationalSystem, build: Build) -> Year:
    """Return the year's running. Each day is solved with the next in view, if there are batteries.

    The last day is run first as well, so that 1 January starts with what 31 December leaves.
    """
    gas_mw = np.array([gas.existing_mw for gas in system.gas]) + build.gas_mw
    line_mw = system.corridors.existing_mw + build.line_mw
    equipment = InService(
        tuple(map(np.flatnonzero, gas_mw)),
        np.flatnonzero(build.battery_mwh),
        np.flatnonzero(line_mw),
    )
    hours = np.arange(48 if build.battery_mwh.any() else 24)
    programme, each_hour = Programme(), np.ones(len(hours))
    run = Operation(programme, system, TimeSteps(each_hour, hours // 24, each_hour), equipment)

    def limit(flow: Array, most_mw: Array) -> None:
        programme.set_bounds(flow, 0, most_mw[:, None] / run.unit_mw)

    for made, most_mw, areas in zip(run.gas, gas_mw, equipment.gas_areas, strict=True):
        limit(made, most_mw[areas])
    limit(run.forward, line_mw[equipment.corridors])
    limit(run.backward, line_mw[equipment.corridors])
    size_mwh = build.battery_mwh[equipment.battery_areas]
    limit(run.stored, size_mwh)
    limit(run.charge, size_mwh * system.battery.power(1))
    limit(run.discharge, size_mwh * system.battery.power(1))
    programme.set_costs(run.stored, -_KEEP_STORED)
    at_start = programme.variables((len(size_mwh), 1), upper=0)
    run.carry(hours, np.hstack([at_start, run.stored[:, :-1]]))

    surplus = -system.net_load_mw(build) / run.unit_mw
    flows = [*run.gas, run.hydro, run.charge, run.discharge, run.surplus, run.unserved]
    totals = np.zeros((len(flows), HOURS_PER_YEAR))
    sent = np.zeros((len(line_mw), HOURS_PER_YEAR))
    for day in (DAYS - 1, *range(DAYS)):
        programme.set_bounds(run.surplus, -np.inf, surplus.take(24 * day + hours, 1, mode="wrap"))
        programme.solve()
        today = slice(24 * day, 24 * day + 24)
        totals[:, today] = [programme.value(flow[:, :24]).sum(axis=0) for flow in flows]
        net = programme.value(run.forward[:, :24]) - programme.value(run.backward[:, :24])
        sent[equipment.corridors, today] = net
        left = programme.value(run.stored[:, 23:24]).clip(0, size_mwh[:, None] / run.unit_mw)
        programme.set_bounds(at_start, left, left)

    totals[-2] = surplus.sum(axis=0) - totals[-2]
    in_mw = np.where(totals > _NOTHING_MW, totals, 0) * run.unit_mw
    hydro, charge, discharge, curtailed, unserved = in_mw[len(system.gas) :]
    gas = in_mw[: len(system.gas)]
    return Year(gas, hydro, charge, discharge, curtailed, unserved, sent * run.unit_mw)
