"""All the places' answers as one table, with NPV, LCOE and rank."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from harmattan.core.arrays import Array
from harmattan.finance.schedule import Schedule
from harmattan.nigeria.prices import DOLLAR, NAIRA
from harmattan.scenario.settings import Scenario
from harmattan.studies.firm.answers import Columns, questions
from harmattan.studies.firm.books import Books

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


@dataclass(frozen=True)
class DesignTable:
    """Each has a row for every rate, share and place, in that order."""

    results: pd.DataFrame  # indexed by the place's position
    sizes: Array  # as in `FirmRun`
    books: Books


def tabled(
    scenario: Scenario, facts: pd.DataFrame, answers: Sequence[Columns], schedule: Schedule
) -> DesignTable:
    """Return the results. `facts` and `answers` have an entry for each place.

    A place with nothing to build has empty answers, and gets NaN in every figure.
    """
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
    return DesignTable(table[list(order)], sizes, books)
