"""The yearly costs of plants and batteries, from the same schedules as `screen`'s."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from harmattan.core.arrays import Array, Values
from harmattan.finance.discounting import by_year, present_value, replacements
from harmattan.finance.ledger import Ledger, Stream
from harmattan.finance.plant import Flows
from harmattan.finance.schedule import Schedule
from harmattan.nigeria.battery_settings import Storage
from harmattan.nigeria.finance_settings import Finance


@dataclass(frozen=True)
class Costs:
    """Dollars in each of years 0..N, on the last axis."""

    capital: Array  # with replacements
    om: Array
    allowances: Array  # the depreciation that is set against tax

    @classmethod
    def of_plant(cls, flows: Flows) -> "Costs":
        """Return the costs of one MW of a plant."""
        written_off = by_year(flows.plant.capital_usd, flows.schedule.depreciation)
        return cls(1000 * flows.capital, 1000 * flows.om, 1000 * written_off)

    @classmethod
    def of_battery(cls, battery: Storage, finance: Finance, schedule: Schedule) -> "Costs":
        """Return the costs of one usable MWh. Each battery is depreciated from its own purchase."""
        price, years = 1000 * battery.capex_usd_per_kwh * finance.capex_factor, finance.years
        ledger = ledger_of(finance)
        bought = ledger.once() + replacements(battery.life_years, years, salvage=battery.salvage)
        capital = ledger.flows(Stream(price, bought))
        allowances = np.zeros(years + 1)
        for year in np.flatnonzero(capital).tolist():
            first = min(year + 1, years)
            last = min(year + finance.depreciation_years, years)
            share = ledger.yearly(first, last) / (last - first + 1)
            allowances += capital[year] * share * schedule.loss_value / schedule.loss_value[year]
        return cls(capital, price * battery.om_pct_of_capex / 100 * schedule.fixed_om, allowances)

    @classmethod
    def total(cls, sized: Sequence[tuple[Array, "Costs"]]) -> "Costs":
        """Return the sum of several parts, each given as its sizes and the costs of one unit."""
        return cls(
            *(
                np.sum([by_year(size, getattr(costs, name)) for size, costs in sized], axis=0)
                for name in ("capital", "om", "allowances")
            )
        )

    def present(self, rate: Values) -> Array:
        """Return the present value of capital and O&M in dollars, before tax."""
        return present_value(self.capital + self.om, rate)


def ledger_of(finance: Finance) -> Ledger:
    """Return the dollar ledger of a scenario, on its real or nominal basis."""
    inflation = (finance.inflation_pct or 0) / 100
    return Ledger(years=finance.years, nominal=finance.basis == "nominal", inflation=inflation)
