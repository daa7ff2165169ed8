"""The result of `firm`: one row for each rate, share and place."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import geopandas as gpd
import numpy as np
import pandas as pd

from harmattan.core.arrays import Array, ratio
from harmattan.core.sources import Log
from harmattan.finance.schedule import Schedule
from harmattan.hourly.battery import Battery
from harmattan.hourly.dispatch import Dispatch, Hours
from harmattan.hourly.profiles import Profiles
from harmattan.hourly.sizing import Designs
from harmattan.nigeria.prices import DOLLAR, NAIRA
from harmattan.places.selection import noun_for
from harmattan.scenario.settings import Scenario
from harmattan.settings.fields import distinct_fractions
from harmattan.settings.firm import Firm
from harmattan.studies.firm.backup import backed_up, least_cost_with_backup
from harmattan.studies.firm.books import Books
from harmattan.studies.firm.design import System
from harmattan.technology.registry import TECHNOLOGY_NAMES

GENERATORS = tuple(sorted(TECHNOLOGY_NAMES))  # in the order of their columns
_YEARLY = ("energy_kwh", "capital_usd", "om_usd", "sales", "carbon_usd", "allowances_usd")
# Released columns keep their places, so later ones go at the end.
_FIRST = (
    "region discount_rate target_share served_share demand_met solar_mw wind_mw battery_mwh "
    "battery_mw curtailed_share capex_usd lcoe_usd_per_kwh npv_usd viable rank code zone demand_mw "
    "served_gwh tariff_usd_per_kwh tariff_currency rate_basis"
)
_LAST = (
    "hours_short_per_year days_short_per_year backup_mw served_share_worst_year "
    "supply_hours_per_day backup_bought_mw least_cost_backup_mw"
)
Columns = dict[str, Array]


@dataclass(frozen=True)
class FirmRun:
    scenario: Scenario
    places: gpd.GeoDataFrame | None  # None for one place's own profiles
    results: pd.DataFrame  # by rate, then share, then place; the index is the place's position
    profiles: list[Profiles | None]  # by place, for its whole demand
    sizes: Array  # by row: `GENERATORS` and then the battery, as multiples of the place's profiles
    books: Books
    battery: Battery
    log: Log
    assumptions: list[str]
    mix: str
    is_modelled: bool

    @property
    def noun(self) -> str:
        return "place" if self.places is None else noun_for(self.places)

    @property
    def generators(self) -> list[str]:
        """The technologies that have hours in any place."""
        known = {name for one in self.profiles if one for name in one.per_unit}
        return [name for name in GENERATORS if name in known]

    def hours(self, row: int) -> Hours:
        """The dispatch of the design in that position of `results`."""
        whole = self.profiles[self.results.index[row]]
        assert whole is not None
        own = replace(whole, load=whole.load * self.results["demand_met"].iloc[row])
        sizes = self.sizes[row, [*map(GENERATORS.index, own.per_unit), -1]]
        return Dispatch.of(own, self.battery, sizes).hours()


def questions(scenario: Scenario) -> tuple[Array, Array]:
    """Every rate with every share."""
    shares = distinct_fractions(scenario.firm.shares_pct)
    rates, targets = np.meshgrid(scenario.finance.rates, shares, indexing="ij")
    return rates.ravel(), targets.ravel()


def designed(system: System, scenario: Scenario) -> Columns:
    """One place's answer to each of `questions`."""
    rates, shares = questions(scenario)
    found = system.least_cost(rates, shares)
    (mw, costs), short = system.costs(found), system.shortfall(found)
    served = system.served_kwh(found, short)
    outputs, nothing = dict(zip(mw, found.sizes.T, strict=False)), found.cost * 0
    economics = next(iter(system.offers.values())).economics
    schedule, prices = economics.schedule, economics.plant(0.0)
    per_output = np.nan_to_num(ratio(served, schedule.energy))
    columns = {
        "served_share": found.served_share,
        "demand_met": found.load_share,
        **{f"{name}_mw": mw.get(name, nothing) for name in GENERATORS},
        "battery_mwh": found.sizes[:, -1],
        "battery_mw": found.sizes[:, -1] / scenario.battery.hours,
        "curtailed_share": found.curtailed_share,
        "capex_usd": costs.capital[:, 0],
        "served_gwh": served[:, 1] / 1e6,
        "tariff_usd_per_kwh": nothing + prices.tariff_usd_per_kwh,
        "in_naira": nothing + prices.tariff_is_local,
        "sizes": np.column_stack(
            [*(outputs.get(name, nothing) for name in GENERATORS), found.sizes[:, -1]]
        ),
        "energy_kwh": served,
        "capital_usd": costs.capital,
        "om_usd": costs.om,
        "sales": per_output
        * (schedule.revenue_local if prices.tariff_is_local else schedule.revenue),
        "carbon_usd": per_output * prices.carbon_factor * schedule.carbon,
        "allowances_usd": costs.allowances,
    }
    for name, offer in system.offers.items():
        columns[f"{name}_capacity_factor"] = offer.capacity_factor * ratio(outputs[name], mw[name])
    if scenario.firm.backup_usd_per_kwh:
        columns |= _with_backup(system, found, rates, scenario.firm)
    return columns | {
        "hours_short_per_year": short.hours_per_year,
        "days_short_per_year": short.days_per_year,
        "backup_mw": short.peak_mw,
        "served_share_worst_year": short.served_share.min(axis=1),
        "supply_hours_per_day": short.supply_hours_per_day,
    }


def _with_backup(system: System, found: Designs, rates: Array, firm: Firm) -> Columns:
    asked = backed_up(system, found, rates, firm)
    best = least_cost_with_backup(system, asked, rates, firm)
    designs = best.designs
    return {
        "lcoe_with_backup_usd_per_kwh": asked.usd_per_kwh,
        "least_cost_share": designs.served_share * designs.load_share,
        "least_cost_usd_per_kwh": best.usd_per_kwh,
        **{f"least_cost_{name}_mw": mw for name, mw in system.costs(designs)[0].items()},
        "least_cost_battery_mwh": designs.sizes[:, -1],
        "backup_bought_mw": asked.backup_mw,
        "least_cost_backup_mw": best.backup_mw,
    }


def tabled(
    scenario: Scenario, facts: pd.DataFrame, answers: Sequence[Columns], schedule: Schedule
) -> tuple[pd.DataFrame, Array, Books]:
    """`facts` has a row of labels for each place. One with nothing to build has no answers."""
    rates, shares = (np.repeat(asked, len(facts)) for asked in questions(scenario))
    blanks = {name: values * np.nan for one in answers for name, values in one.items()}
    columns = {
        name: np.stack([one.get(name, blank) for one in answers], 1).reshape(-1, *blank.shape[1:])
        for name, blank in blanks.items()
    }
    yearly = {name: columns.pop(name) for name in _YEARLY}
    books, sizes = Books(**yearly, schedule=schedule), columns.pop("sizes")
    npv, in_naira = books.npv(rates, columns["tariff_usd_per_kwh"]), columns.pop("in_naira")
    places = np.tile(np.arange(len(facts)), len(rates) // len(facts))
    table = pd.DataFrame(columns, index=places).assign(
        discount_rate=rates,
        target_share=shares,
        lcoe_usd_per_kwh=books.lcoe(rates),
        npv_usd=npv,
        viable=pd.arrays.BooleanArray(npv > 0, np.isnan(npv)),
        tariff_currency=np.where(in_naira == 1, NAIRA, DOLLAR),
        rate_basis=scenario.finance.basis,
        **{str(name): facts[name].to_numpy()[places] for name in facts},
    )
    by_question = table["lcoe_usd_per_kwh"].round(9).groupby([rates, shares])
    table["rank"] = by_question.rank(method="min").astype("Int64").array
    table.loc[np.isnan(npv) & (table["note"] == "").to_numpy(), "note"] = "No design serves this"
    last = [name for name in _LAST.split() if name in table]
    order = dict.fromkeys([*_FIRST.split(), *table.columns.drop(last), *last])
    return table[list(order)], sizes, books
