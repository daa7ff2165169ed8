"""One plan as a folder of CSV files that PyPSA imports: all its sizes are fixed.

PyPSA has no daily budget. So each day's water or gas arrives in a store in the day's first hour,
and the store must be empty by its last.
"""

from pathlib import Path

import numpy as np
import pandas as pd

from harmattan.core.arrays import HOURS_PER_YEAR, Array
from harmattan.present.exports.staging import staged
from harmattan.studies.plan.outcome import CostedPlan

_HOUR_OF_DAY = np.arange(HOURS_PER_YEAR) % 24
_GAS_BUS = "gas supply"  # in MMBtu
_PYPSA_VERSION = "1.0.0"  # whose layout this is
_COMPONENTS = ("buses", "loads", "generators", "links", "stores", "storage_units")
_SERIES = ("loads-p_set", "generators-p_max_pu", "stores-e_max_pu")


class _Network:
    """PyPSA's tables, by the names of their files."""

    def __init__(self) -> None:
        # Empty tables are written too, so that none is left from an earlier plan.
        self.rows: dict[str, dict[str, dict[str, object]]] = {name: {} for name in _COMPONENTS}
        self.hours: dict[str, dict[str, Array]] = {name: {} for name in _SERIES}

    def add(self, table: str, name: str, **attributes: object) -> None:
        """Add a component. An attribute that is an array has a value for each hour."""
        row = self.rows[table][name] = {}
        for key, value in attributes.items():
            if isinstance(value, np.ndarray):
                self.hours[f"{table}-{key}"][name] = value
            else:
                row[key] = value

    def add_daily_budget(self, bus: str, carrier: str, amount: float, cost: float = 0) -> None:
        self.add("buses", bus, carrier=carrier)
        arrives, is_kept = (_HOUR_OF_DAY == 0).astype(float), (_HOUR_OF_DAY < 23).astype(float)
        self.add(
            "generators",
            bus,
            bus=bus,
            carrier=carrier,
            p_nom=amount,
            p_max_pu=arrives,
            marginal_cost=cost,
        )
        self.add("stores", bus, bus=bus, carrier=carrier, e_nom=amount, e_max_pu=is_kept)


def write_pypsa(outcome: CostedPlan, folder: Path) -> None:
    """Write the plan's network. Each area is a bus, and money is in dollars."""
    network = _Network()
    for add in (_add_areas, _add_renewables, _add_hydro, _add_gas, _add_batteries, _add_lines):
        add(network, outcome)
    carriers = {row["carrier"] for rows in network.rows.values() for row in rows.values()}
    network.rows["carriers"] = {str(name): {} for name in sorted(map(str, carriers))}

    # The weather has no leap day, so a leap year's hours end on 30 December.
    hours = pd.date_range(str(outcome.prices.scenario.plan.year), periods=HOURS_PER_YEAR, freq="h")
    tables = {
        "network": pd.DataFrame(
            {"pypsa_version": [_PYPSA_VERSION]}, pd.Index(["plan"], name="name")
        ),
        "snapshots": pd.DataFrame(
            {"snapshot": hours, "objective": 1, "stores": 1, "generators": 1}
        ),
        **{
            name: pd.DataFrame(list(rows.values()), pd.Index(list(rows), name="name"))
            for name, rows in network.rows.items()
        },
        **{
            name: pd.DataFrame(columns, range(HOURS_PER_YEAR))
            for name, columns in network.hours.items()
        },
    }
    with staged(folder) as scratch:
        for name, table in tables.items():
            table.to_csv(scratch / f"{name}.csv", float_format="%.8g", lineterminator="\n")


def _add_areas(network: _Network, outcome: CostedPlan) -> None:
    system, areas = outcome.system, outcome.country.areas
    for name, load_mw, (x, y) in zip(areas.names, system.load_mw, areas.centres, strict=True):
        network.add("buses", name, carrier="AC", x=x, y=y)
        network.add("loads", name, bus=name, carrier="AC", p_set=load_mw)
        network.add(
            "generators",
            f"{name} lost load",
            bus=name,
            carrier="lost load",
            p_nom=load_mw.max(),
            marginal_cost=system.lost_load_usd_per_mwh,
        )


def _add_renewables(network: _Network, outcome: CostedPlan) -> None:
    areas = outcome.country.areas

    def add(name: str, area: int, carrier: str, mw: float, output_mw: Array) -> None:
        bus = areas.names[area]
        network.add("generators", name, bus=bus, carrier=carrier, p_nom=mw, p_max_pu=output_mw / mw)

    # A planner's own regions may have no codes, and may share a name.
    labels = areas.places["code"].fillna("")
    labels = labels.where(labels != "", areas.places["region"])
    numbered = labels + " " + (labels.groupby(labels).cumcount() + 1).astype(str)
    labels = labels.where(~labels.duplicated(keep=False), numbered)
    for plant in outcome.new_plants:
        name = f"{labels[plant.region]} {plant.technology}"
        add(
            name,
            areas.of_region[plant.region],
            plant.technology,
            plant.mw,
            outcome.output_mw(plant),
        )
    for area, output_mw in enumerate(outcome.system.existing_renewable_mw):
        if output_mw.any():
            name = f"{areas.names[area]} existing solar and wind"
            add(name, area, "existing solar and wind", output_mw.max(), output_mw)


def _add_hydro(network: _Network, outcome: CostedPlan) -> None:
    system, names = outcome.system, outcome.country.areas.names
    for area in np.flatnonzero(system.hydro_mw):
        water, name = f"{names[area]} water", f"{names[area]} hydro"
        network.add_daily_budget(water, "water", system.hydro_mwh_per_day[area])
        network.add(
            "links",
            name,
            bus0=water,
            bus1=names[area],
            carrier="hydro",
            p_nom=system.hydro_mw[area],
            efficiency=1,
        )


def _add_gas(network: _Network, outcome: CostedPlan) -> None:
    """Plants are generators, or links from the gas supply if that is limited."""
    system, names = outcome.system, outcome.country.areas.names
    is_limited = np.isfinite(system.gas_mmbtu_per_day)
    if is_limited:
        network.add_daily_budget(
            _GAS_BUS, "gas", system.gas_mmbtu_per_day, system.fuel_usd_per_mmbtu
        )
    for gas, new_mw in zip(system.gas, outcome.plan.build.gas_mw, strict=True):
        plant, total_mw = gas.plant, gas.existing_mw + new_mw
        for area in np.flatnonzero(total_mw):
            name, mw, heat_rate = (
                f"{names[area]} {plant.name}",
                total_mw[area],
                plant.heat_rate_mmbtu_per_mwh,
            )
            if is_limited:
                network.add(
                    "links",
                    name,
                    bus0=_GAS_BUS,
                    bus1=names[area],
                    carrier=plant.name,
                    p_nom=mw * heat_rate,
                    efficiency=1 / heat_rate,
                    marginal_cost=plant.om_usd_per_mwh / heat_rate,
                )
            else:
                cost = system.running_usd_per_mwh(gas)
                network.add(
                    "generators",
                    name,
                    bus=names[area],
                    carrier=plant.name,
                    p_nom=mw,
                    marginal_cost=cost,
                )


def _add_batteries(network: _Network, outcome: CostedPlan) -> None:
    battery, names = outcome.system.battery, outcome.country.areas.names
    for area in np.flatnonzero(size_mwh := outcome.plan.build.battery_mwh):
        network.add(
            "storage_units",
            f"{names[area]} battery",
            bus=names[area],
            carrier="battery",
            p_nom=size_mwh[area] * battery.power(1),
            max_hours=1 / battery.power(1),
            efficiency_store=battery.one_way,
            efficiency_dispatch=battery.one_way,
            cyclic_state_of_charge=True,
        )


def _add_lines(network: _Network, outcome: CostedPlan) -> None:
    """A link with losses runs one way, so each corridor has two."""
    routes, names = outcome.system.corridors, outcome.country.areas.names
    for at in np.flatnonzero(total_mw := routes.existing_mw + outcome.plan.build.line_mw):
        ends = names[routes.start[at]], names[routes.end[at]]
        for origin, destination in (ends, ends[::-1]):
            network.add(
                "links",
                f"{origin} to {destination}",
                bus0=origin,
                bus1=destination,
                carrier="AC",
                p_nom=total_mw[at],
                efficiency=1 - routes.loss[at],
                length=routes.km[at],
            )
