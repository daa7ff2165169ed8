"""A national system as one PyPSA programme over all 8,760 hours: the peer of `plan`.

It takes the system's loads, weather and prices, and none of harmattan's equations.
"""

import logging

import numpy as np
import pandas as pd
import pypsa
import xarray as xr

from harmattan.studies.plan.planning import MOST_UNSERVED
from harmattan.studies.plan.system import NationalSystem

SOLVER = {
    "solver_name": "highs",
    "log_to_console": False,
    "progress": False,
    "include_objective_constant": False,
}


def whole_year_network(system: NationalSystem) -> pypsa.Network:
    """Return the network, with every size that a plan chooses left open."""
    logging.disable(logging.WARNING)
    network, plants, routes = pypsa.Network(), system.renewables, system.corridors
    network.set_snapshots(range(8760))
    network.add("Carrier", ["gas", "hydro", "lost"])
    for area, load_mw in enumerate(system.load_mw):
        at = {"bus": str(area)}
        network.add("Bus", str(area))
        network.add("Load", f"load {area}", p_set=load_mw, **at)
        lost = {"p_nom": load_mw.max(), "marginal_cost": system.lost_load_usd_per_mwh}
        network.add("Generator", f"lost {area}", carrier="lost", **lost, **at)
        if hydro_mw := system.hydro_mw[area]:
            network.add("Generator", f"hydro {area}", carrier="hydro", p_nom=hydro_mw, **at)
        for gas in system.gas:
            name = f"{gas.plant.name} {area}"
            burns = {"carrier": "gas", "marginal_cost": system.running_usd_per_mwh(gas), **at}
            if gas.existing_mw[area]:
                network.add("Generator", f"old {name}", p_nom=gas.existing_mw[area], **burns)
            if gas.can_build[area]:
                cost = gas.usd_per_mw_year
                network.add("Generator", name, p_nom_extendable=True, capital_cost=cost, **burns)
        network.add(
            "StorageUnit",
            f"battery {area}",
            p_nom_extendable=True,
            max_hours=system.battery.hours,
            capital_cost=system.battery_usd_per_mwh_year * system.battery.hours,
            efficiency_store=system.battery.one_way,
            efficiency_dispatch=system.battery.one_way,
            cyclic_state_of_charge=True,
            **at,
        )
    for plant, (area, per_unit) in enumerate(zip(plants.area, plants.per_unit, strict=True)):
        name = f"plant {plant}"
        network.add("Generator", name, bus=str(area), p_nom_extendable=True, p_max_pu=per_unit)
    for route, ends in enumerate(zip(routes.start, routes.end, strict=True)):
        for way, (origin, destination) in (("out", ends), ("back", ends[::-1])):
            network.add(
                "Link",
                f"{way} {route}",
                bus0=str(origin),
                bus1=str(destination),
                efficiency=1 - routes.loss[route],
                p_nom_extendable=True,
                p_nom_min=routes.existing_mw[route],
                capital_cost=routes.usd_per_mw_year[route] / 2,
            )
    return network


def least_cost_usd_per_year(
    system: NationalSystem, share: float, *, batteries: bool = True
) -> float:
    """Return PyPSA's optimum, with the cost of lost load and without that of existing lines."""
    network = whole_year_network(system)
    if not batteries:
        network.remove("StorageUnit", network.storage_units.index)

    def add_rules(network: pypsa.Network, _hours: pd.Index) -> None:
        model, carriers = network.model, network.generators["carrier"]
        made = model["Generator-p"]
        gas, lost = (
            made.loc[:, carriers.index[carriers == kind]].sum() for kind in ("gas", "lost")
        )
        model.add_constraints(lost <= MOST_UNSERVED * system.load_mwh)
        model.add_constraints(gas + (1 - share) * lost <= (1 - share) * system.load_mwh)
        day = xr.DataArray(np.arange(8760) // 24, {"snapshot": network.snapshots}, name="day")
        for area in np.flatnonzero(system.hydro_mw):
            daily = made.loc[:, f"hydro {area}"].groupby(day).sum()
            model.add_constraints(daily <= system.hydro_mwh_per_day[area])
        for plant, sizes in enumerate(system.renewables.step_output):
            land = model.add_variables(
                0, pd.Series(sizes).rename_axis("step"), name=f"land {plant}"
            )
            model.add_constraints(model["Generator-p_nom"].loc[f"plant {plant}"] - land.sum() == 0)
            costs = pd.Series(system.renewables.step_usd_per_year[plant]).rename_axis("step")
            model.objective += (land * costs).sum()
        for route in range(len(system.corridors.km)):
            size = model["Link-p_nom"]
            model.add_constraints(size.loc[f"out {route}"] - size.loc[f"back {route}"] == 0)

    network.optimize(extra_functionality=add_rules, **SOLVER)
    routes = system.corridors
    return float(network.objective - routes.existing_mw @ routes.usd_per_mw_year)
