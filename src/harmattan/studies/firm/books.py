"""A firm system's cash flows, from the same schedules as any plant's."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from harmattan.core.arrays import Array, Values, ratio
from harmattan.finance.discounting import by_year, present_value, replacements
from harmattan.finance.ledger import Ledger, Stream
from harmattan.finance.plant import Flows, carried_forward
from harmattan.finance.schedule import Schedule
from harmattan.nigeria.battery_settings import Storage
from harmattan.nigeria.finance_settings import Finance


@dataclass(frozen=True)
class Costs:
    """Dollars in years 0..N, on the last axis."""

    capital: Array
    om: Array
    allowances: Array

    @classmethod
    def of_plant(cls, flows: Flows) -> "Costs":
        """Of one MW."""
        written_off = by_year(flows.plant.capital_usd, flows.schedule.depreciation)
        return cls(1000 * flows.capital, 1000 * flows.om, 1000 * written_off)

    @classmethod
    def of_battery(cls, battery: Storage, finance: Finance, schedule: Schedule) -> "Costs":
        """Of one MWh. Each battery bought is written off from its own year."""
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
        return cls(
            *(
                np.sum([by_year(size, getattr(costs, name)) for size, costs in sized], axis=0)
                for name in ("capital", "om", "allowances")
            )
        )

    def present(self, rate: Values) -> Array:
        return present_value(self.capital + self.om, rate)


def ledger_of(finance: Finance) -> Ledger:
    inflation = (finance.inflation_pct or 0) / 100
    return Ledger(years=finance.years, nominal=finance.basis == "nominal", inflation=inflation)


@dataclass(frozen=True)
class Books:
    """A row for each design, and years 0..N. NPV is after tax, and LCOE before it."""

    energy_kwh: Array  # served
    capital_usd: Array  # with replacements
    om_usd: Array
    sales: Array  # per $/kWh of tariff
    carbon_usd: Array
    allowances_usd: Array
    schedule: Schedule  # for its tax

    @property
    def tax(self) -> float:
        return self.schedule.tax

    @property
    def carry_forward(self) -> bool:
        return self.schedule.carry_forward

    @property
    def loss_value(self) -> Array:
        return np.broadcast_to(self.schedule.loss_value, self.sales.shape)

    def lcoe(self, rate: Values) -> Array:
        cost = present_value(self.capital_usd + self.om_usd, rate)
        return ratio(cost, present_value(self.energy_kwh, rate))

    def npv(self, rate: Values, tariff: Values) -> Array:
        operating = by_year(tariff, self.sales) + self.carbon_usd - self.om_usd
        profit = operating - self.allowances_usd
        tax = self.tax * profit
        if self.carry_forward:
            tax = np.column_stack(list(carried_forward(iter(profit.T), self.schedule)))
        return present_value(operating - self.capital_usd - tax, rate)
