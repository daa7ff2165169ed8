"""The cash flows of all the designs, from which their LCOE and NPV follow."""

from dataclasses import dataclass

import numpy as np

from harmattan.core.arrays import Array, Values, ratio
from harmattan.finance.discounting import by_year, present_value
from harmattan.finance.plant import carried_forward
from harmattan.finance.schedule import Schedule


@dataclass(frozen=True)
class Books:
    """Each array is shaped (designs, years 0..N)."""

    energy_kwh: Array  # served
    capital_usd: Array  # with replacements
    om_usd: Array
    sales: Array  # revenue at a tariff of $1/kWh
    carbon_usd: Array
    allowances_usd: Array  # the capital that is deducted from taxable profit
    schedule: Schedule  # for its tax

    @property
    def tax(self) -> float:
        return self.schedule.tax

    @property
    def carry_forward(self) -> bool:
        return self.schedule.carry_forward

    def lcoe(self, rate: Values) -> Array:
        """Return each design's cost per kWh served, in dollars before tax."""
        cost = present_value(self.capital_usd + self.om_usd, rate)
        return ratio(cost, present_value(self.energy_kwh, rate))

    def npv(self, rate: Values, tariff: Values) -> Array:
        """Return each design's NPV in dollars after tax, at a tariff in $/kWh."""
        operating = by_year(tariff, self.sales) + self.carbon_usd - self.om_usd
        profit = operating - self.allowances_usd
        tax = self.tax * profit
        if self.carry_forward:
            tax = np.column_stack(list(carried_forward(iter(profit.T), self.schedule)))
        return present_value(operating - self.capital_usd - tax, rate)
