"""What each kind of equipment costs a year, at one discount rate.

Costs go through the same ledger as `screen`'s and `firm`'s, and are then spread evenly over the
equipment's life, in today's dollars. Ageing is spread likewise. So a plant's energy costs here what
`screen` says that it does.
"""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from harmattan.core.arrays import Array, Values
from harmattan.finance.discounting import present_value
from harmattan.finance.ledger import Stream
from harmattan.finance.schedule import build_schedule
from harmattan.hourly.ageing import battery_ages
from harmattan.hourly.costs import Costs, ledger_of
from harmattan.hourly.offer import Offer
from harmattan.nigeria.gas import CO2_KG_PER_MMBTU, COMBINED_CYCLE, OPEN_CYCLE, GasPlant
from harmattan.scenario.settings import Scenario
from harmattan.survey.economics import terms_of
from harmattan.technology.settings import Generator


@dataclass(frozen=True)
class YearlyPrices:
    """Each method returns dollars a year."""

    scenario: Scenario
    rate: float

    @property
    def gas_plants(self) -> tuple[GasPlant, GasPlant]:
        """Both cycles, at the scenario's prices."""
        plan = self.scenario.plan
        return (
            replace(COMBINED_CYCLE, capex_usd_per_kw=plan.combined_cycle_usd_per_kw),
            replace(OPEN_CYCLE, capex_usd_per_kw=plan.open_cycle_usd_per_kw),
        )

    @property
    def carbon_usd_per_mmbtu(self) -> float:
        """The carbon price as a part of the price of gas."""
        return self.scenario.finance.carbon_usd_per_t * CO2_KG_PER_MMBTU / 1000

    @property
    def to_rate_basis(self) -> float:
        """From today's dollars to a level price on the scenario's basis. It is 1 on a real one."""
        ledger = ledger_of(self.scenario.finance)
        return self._annuity(ledger.years) / float(present_value(ledger.yearly(), self.rate))

    @cached_property
    def battery_kept(self) -> float:
        """The share of its first capacity that a battery has, levelised over the years."""
        battery, years = self.scenario.battery, self.scenario.finance.years
        faded = (1 - battery.fade_pct / 100) ** battery_ages(battery.life_years, years)
        return self._levelised(np.append(0, faded))

    @cached_property
    def battery_costs(self) -> Costs:
        """The costs of one MWh of new battery, year by year."""
        finance = self.scenario.finance
        schedule = build_schedule(terms_of(finance, Generator()))
        return Costs.of_battery(self.scenario.battery, finance, schedule)

    def kept(self, offer: Offer) -> float:
        """Return the share of its first output that a plant makes, levelised over the years."""
        return self._levelised(offer.economics.schedule.energy)

    def plant(self, offer: Offer, output: Array) -> Array:
        """Return the whole cost of solar or wind plants with these outputs."""
        mw, costs = offer.built(output)
        return np.asarray(
            mw * costs.present(self.rate) / self._annuity(self.scenario.finance.years)
        )

    def battery(self) -> float:
        """Return the cost of one MWh of new battery, with its replacements."""
        present = float(self.battery_costs.present(self.rate))
        return present / self._annuity(self.scenario.finance.years)

    def gas(self, plant: GasPlant) -> float:
        """Return the fixed cost of one MW of new gas plant."""
        capital = plant.capex_usd_per_kw / self._annuity(plant.life_years)
        return 1000 * (capital + plant.fixed_om_usd_per_kw_year)

    def line(self, km: Array) -> Array:
        """Return the cost of one MW of new line of each length."""
        plan = self.scenario.plan
        yearly_share = 1 / self._annuity(plan.line_life_years) + plan.line_om_pct_of_capex / 100
        return np.asarray(line_capex_usd_per_mw(self.scenario, km) * yearly_share)

    def _annuity(self, years: int) -> float:
        """The present value of one of today's dollars in each year."""
        ledger = replace(ledger_of(self.scenario.finance), years=years)
        return float(ledger.present_value(self.rate, Stream(1.0, ledger.yearly())))

    def _levelised(self, by_year: Array) -> float:
        each_year = ledger_of(self.scenario.finance).yearly()
        return float(present_value(by_year, self.rate) / present_value(each_year, self.rate))


def line_capex_usd_per_mw(scenario: Scenario, km: Values) -> Values:
    """Return the capital cost of one MW of new line, with its substations."""
    return scenario.plan.line_usd_per_mw + scenario.plan.line_usd_per_mw_km * km
