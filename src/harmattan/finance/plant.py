"""The value of one kW of plant. Every argument broadcasts, so one call serves any number of
regions, cells, rates or draws. `report/assets/finance.js` mirrors this file for the page."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from harmattan.arrays import HOURS_PER_YEAR, Array, Values, ratio
from harmattan.finance.discounting import by_year, present_value
from harmattan.finance.returns import payback_years, rates_of_return
from harmattan.finance.schedule import Schedule


@dataclass(frozen=True, kw_only=True)
class Plant:
    """One kW of wind or solar and the prices it faces."""

    capacity_factor: Values
    tariff_usd_per_kwh: Values
    capex_usd_per_kw: Values
    connection_usd_per_kw: Values = 0.0
    fixed_om_usd_per_kw_year: Values = 0.0
    om_share_of_capex: Values = 0.0
    om_usd_per_kwh: Values = 0.0

    @property
    def energy_kwh(self) -> Values:
        return self.capacity_factor * HOURS_PER_YEAR

    @property
    def capital_usd(self) -> Values:
        return self.capex_usd_per_kw + self.connection_usd_per_kw

    @property
    def fixed_om_usd(self) -> Values:
        return self.fixed_om_usd_per_kw_year + self.om_share_of_capex * self.capex_usd_per_kw


@dataclass(frozen=True)
class Valuation:
    """A plant's worth per kW at a discount rate.

    NPV is the project's, after tax and before financing. LCOE is before tax.
    """

    plant: Plant
    schedule: Schedule
    rate: Values

    def _pv(self, multipliers: Array) -> Array:
        return present_value(multipliers, self.rate)

    @cached_property
    def pv_energy_kwh(self) -> Array:
        return self.plant.energy_kwh * self._pv(self.schedule.energy)

    @cached_property
    def pv_income(self) -> Array:
        sales = self.plant.tariff_usd_per_kwh * self._pv(self.schedule.revenue)
        return self.plant.energy_kwh * (sales + self._pv(self.schedule.carbon))

    @cached_property
    def pv_om(self) -> Array:
        plant, schedule = self.plant, self.schedule
        variable = plant.energy_kwh * plant.om_usd_per_kwh * self._pv(schedule.variable_om)
        return variable + plant.fixed_om_usd * self._pv(schedule.fixed_om)

    @cached_property
    def pv_cost(self) -> Array:
        return self.plant.capital_usd + self.pv_om

    @cached_property
    def npv(self) -> Array:
        before_tax = self.pv_income - self.pv_cost
        if not self.schedule.tax:
            return before_tax
        written_off = self.plant.capital_usd * self._pv(self.schedule.depreciation)
        return before_tax - self.schedule.tax * (self.pv_income - self.pv_om - written_off)

    @property
    def lcoe(self) -> Array:
        return ratio(self.pv_cost, self.pv_energy_kwh)

    @property
    def lcoe_undiscounted(self) -> Array:
        """Present cost over undiscounted energy. It falls as the rate rises: never rank by it."""
        return ratio(self.pv_cost, self.plant.energy_kwh * self.schedule.energy.sum())

    @property
    def bcr(self) -> Array:
        """Income over costs and tax, so that it passes 1 where NPV passes 0."""
        return ratio(self.pv_income, self.pv_income - self.npv)

    @property
    def connection_weight(self) -> Array:
        """One dollar of connection as a share of the other present costs that are per kW."""
        fixed = self.plant.fixed_om_usd * self._pv(self.schedule.fixed_om)
        return ratio(1.0, self.plant.capex_usd_per_kw + fixed)

    # NPV is affine in each price, so a break-even is the price less NPV over its slope.

    @property
    def break_even_tariff(self) -> Array:
        slope = self.plant.energy_kwh * self._pv(self.schedule.revenue) * (1 - self.schedule.tax)
        return np.maximum(self.plant.tariff_usd_per_kwh - ratio(self.npv, slope), 0.0)

    @property
    def break_even_capex(self) -> Array:
        """NaN where even a free plant would lose money."""
        tax = self.schedule.tax
        upkeep = self.plant.om_share_of_capex * self._pv(self.schedule.fixed_om) * (1 - tax)
        slope = 1 + upkeep - tax * self._pv(self.schedule.depreciation)
        return _if_possible(self.plant.capex_usd_per_kw + ratio(self.npv, slope))

    @property
    def break_even_om(self) -> Array:
        """Variable O&M, with fixed O&M held. NaN where the plant loses money with none."""
        slope = self.plant.energy_kwh * self._pv(self.schedule.variable_om)
        slope = slope * (1 - self.schedule.tax)
        return _if_possible(self.plant.om_usd_per_kwh + ratio(self.npv, slope))

    @property
    def grant_needed(self) -> Array:
        """The untaxed year-0 payment that lifts NPV to zero."""
        return np.maximum(-self.npv, 0.0)

    @cached_property
    def flows(self) -> "Flows":
        return Flows(self.plant, self.schedule)

    @property
    def payback_years(self) -> Array:
        return payback_years(self.flows.net, self.rate)


@dataclass(frozen=True)
class Flows:
    """A plant's cash flows per kW, with years 0..N on the last axis."""

    plant: Plant
    schedule: Schedule

    @property
    def capital(self) -> Array:
        return by_year(self.plant.capital_usd, np.arange(len(self.schedule.energy)) == 0)

    @property
    def income(self) -> Array:
        energy = self.plant.energy_kwh
        sales = by_year(energy * self.plant.tariff_usd_per_kwh, self.schedule.revenue)
        return sales + by_year(energy, self.schedule.carbon)

    @property
    def om(self) -> Array:
        plant = self.plant
        variable = by_year(plant.energy_kwh * plant.om_usd_per_kwh, self.schedule.variable_om)
        return variable + by_year(plant.fixed_om_usd, self.schedule.fixed_om)

    @cached_property
    def operating(self) -> Array:
        return self.income - self.om

    @property
    def tax(self) -> Array:
        """Negative in a loss-making year: the owner is taken to set losses against other profit."""
        written_off = by_year(self.plant.capital_usd, self.schedule.depreciation)
        return self.schedule.tax * (self.operating - written_off)

    @cached_property
    def net(self) -> Array:
        return self.operating - self.tax - self.capital

    @property
    def debt_service(self) -> Array:
        return by_year(self.plant.capital_usd, self.schedule.debt_service)

    @property
    def equity(self) -> Array:
        tax_saved = self.schedule.tax * by_year(self.plant.capital_usd, self.schedule.interest)
        return self.net + self.schedule.debt_share * self.capital - self.debt_service + tax_saved

    @cached_property
    def _rates_of_return(self) -> tuple[Array, Array]:
        return rates_of_return(self.net)

    @property
    def irr(self) -> Array:
        return self._rates_of_return[0]

    @property
    def break_even_rate(self) -> Array:
        """The highest rate with zero NPV: the IRR, unless late losses give several."""
        return self._rates_of_return[1]

    @property
    def equity_irr(self) -> Array:
        return rates_of_return(self.equity)[0] if self.schedule.debt_share else np.array(np.nan)

    @property
    def min_debt_cover(self) -> Array:
        """The lowest yearly ratio of income less O&M to debt service."""
        repaying = self.schedule.debt_service > 0
        if not repaying.any():
            return np.array(np.nan)
        return ratio(self.operating, self.debt_service)[..., repaying].min(axis=-1)


def _if_possible(price: Array) -> Array:
    return np.where(price >= 0, price, np.nan)
