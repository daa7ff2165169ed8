"""The cost of new gas power, which is a planner's other choice. `rivals.js` mirrors it."""

from dataclasses import dataclass

import pandas as pd

from harmattan.core.arrays import HOURS_PER_YEAR, Array
from harmattan.finance.discounting import present_value
from harmattan.finance.ledger import Ledger, Stream
from harmattan.nigeria.abroad import NIGERIA
from harmattan.nigeria.finance_settings import Finance
from harmattan.nigeria.gas import COMBINED_CYCLE, GAS_PRICES, GasPrice

GAS_PLANT = COMBINED_CYCLE
GAS_CAPACITY_FACTOR = 0.8  # assumed: a base-load plant that always has gas


@dataclass(frozen=True)
class GasPower:
    """One kW of new gas plant at one gas price. Arrays are by year from 0, on the run's basis."""

    gas: GasPrice
    cost_usd: Array  # over the gas plant's life
    indexed_kwh: Array  # its output, times the price level
    price_level: Array  # for each year of the run's own plants; 0 in year 0

    def lcoe_usd_per_kwh(self, rate: float) -> float:
        """The levelised cost before tax, comparable with the run's own LCOEs.

        The real cost is levelled over the gas plant's life. A nominal LCOE depends on the number
        of years, so the real cost is then inflated and levelled over the run's years.
        """
        real = present_value(self.cost_usd, rate) / present_value(self.indexed_kwh, rate)
        running = 1.0 * (self.price_level > 0)
        return float(real * present_value(self.price_level, rate) / present_value(running, rate))


def gas_power(finance: Finance, places: pd.DataFrame) -> list[GasPower]:
    """New gas power at each of Nigeria's gas prices. Empty for a run wholly outside Nigeria."""
    if not (places["country"] == NIGERIA).any():
        return []
    nominal, inflation = finance.basis == "nominal", (finance.inflation_pct or 0) / 100
    ledger = Ledger(years=GAS_PLANT.life_years, nominal=nominal, inflation=inflation)
    run_ledger = Ledger(years=finance.years, nominal=nominal, inflation=inflation)
    kwh = GAS_CAPACITY_FACTOR * HOURS_PER_YEAR
    return [
        GasPower(
            gas,
            cost_usd=ledger.flows(
                Stream(GAS_PLANT.capex_usd_per_kw, ledger.once()),
                Stream(GAS_PLANT.fixed_om_usd_per_kw_year, ledger.yearly()),
                Stream(GAS_PLANT.running_usd_per_mwh(gas) * kwh / 1000, ledger.yearly()),
            ),
            indexed_kwh=ledger.flows(Stream(kwh, ledger.yearly())),
            price_level=run_ledger.flows(Stream(1.0, run_ledger.yearly())),
        )
        for gas in GAS_PRICES
    ]
