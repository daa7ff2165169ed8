"""The value of one kW of plant.

Every argument broadcasts, so one call serves any number of regions, cells, rates or draws. The
page's `finance.js` and the model workbook restate this file, so change them together.
"""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from harmattan.core.arrays import HOURS_PER_YEAR, Array, Values, ratio
from harmattan.finance.discounting import by_year, discount_factors, present_value
from harmattan.finance.returns import RatesOfReturn, payback_years, rates_of_return
from harmattan.finance.roots import zero_between
from harmattan.finance.schedule import Schedule

# The yearly rises in the exchange rate between which break-even is sought: from a local currency
# that doubles in value each year, to one that loses nine tenths of it.
DEPRECIATION_RANGE = (-0.5, 9.0)


@dataclass(frozen=True, kw_only=True)
class Plant:
    """One kW of plant and the prices it faces."""

    capacity_factor: Values
    tariff_usd_per_kwh: Values
    capex_usd_per_kw: Values
    connection_usd_per_kw: Values = 0.0
    fixed_om_usd_per_kw_year: Values = 0.0
    om_share_of_capex: Values = 0.0
    om_usd_per_kwh: Values = 0.0
    tariff_is_local: Values = False  # in local currency; its $ value is then at year 0's rate
    carbon_factor: Values = 1.0  # scales the schedule's carbon income to this place's grid

    @property
    def energy_kwh(self) -> Values:
        """The first year's output, in kWh per kW."""
        return self.capacity_factor * HOURS_PER_YEAR

    @property
    def capital_usd(self) -> Values:
        """The cost of the plant and its connection, in $/kW."""
        return self.capex_usd_per_kw + self.connection_usd_per_kw

    @property
    def fixed_om_usd(self) -> Values:
        """The first year's fixed O&M, in $/kW."""
        return self.fixed_om_usd_per_kw_year + self.om_share_of_capex * self.capex_usd_per_kw


@dataclass(frozen=True)
class Valuation:
    """A plant's worth per kW at a discount rate.

    NPV is the project's, after tax and before financing. LCOE is before tax. Each property is an
    array with the broadcast shape of the plant's fields and the rate.
    """

    plant: Plant
    schedule: Schedule
    rate: Values

    def _pv(self, multipliers: Array) -> Array:
        return present_value(multipliers, self.rate)

    @cached_property
    def pv_energy_kwh(self) -> Array:
        """The discounted output over the plant's life, in kWh per kW."""
        return self.plant.energy_kwh * self._pv(self.schedule.energy)

    @cached_property
    def _pv_revenue(self) -> Array:
        """Per dollar of first-year sales, on the terms of each tariff's own currency."""
        local, hard = self._pv(self.schedule.revenue_local), self._pv(self.schedule.revenue)
        return np.where(self.plant.tariff_is_local, local, hard)

    @cached_property
    def pv_income(self) -> Array:
        """The present value of sales and carbon income, in $/kW."""
        sales = self.plant.tariff_usd_per_kwh * self._pv_revenue
        carbon = self.plant.carbon_factor * self._pv(self.schedule.carbon)
        return self.plant.energy_kwh * (sales + carbon)

    @cached_property
    def pv_om(self) -> Array:
        """The present value of fixed and variable O&M, in $/kW."""
        plant, schedule = self.plant, self.schedule
        variable = plant.energy_kwh * plant.om_usd_per_kwh * self._pv(schedule.variable_om)
        return variable + plant.fixed_om_usd * self._pv(schedule.fixed_om)

    @cached_property
    def pv_cost(self) -> Array:
        """Capital plus the present value of O&M, in $/kW."""
        return self.plant.capital_usd + self.pv_om

    @property
    def pv_tax(self) -> Array:
        """The present value of tax before financing, in $/kW."""
        schedule = self.schedule
        if schedule.carry_forward:
            # Year by year, so that cells and draws never need an axis of years.
            factors = np.moveaxis(discount_factors(self.rate, len(schedule.energy) - 1), -1, 0)
            taxes = carried_forward(_profits(self.plant, schedule), schedule)
            return np.asarray(sum(tax * factor for tax, factor in zip(taxes, factors, strict=True)))
        written_off = self.plant.capital_usd * self._pv(schedule.depreciation)
        return schedule.tax * (self.pv_income - self.pv_om - written_off)

    @cached_property
    def npv(self) -> Array:
        """The net present value, in $/kW."""
        before_tax = self.pv_income - self.pv_cost
        return before_tax - self.pv_tax if self.schedule.tax else before_tax

    @property
    def lcoe(self) -> Array:
        """The levelised cost in $/kWh: present cost over discounted output. NaN with no output."""
        return ratio(self.pv_cost, self.pv_energy_kwh)

    @property
    def lcoe_undiscounted(self) -> Array:
        """Present cost over undiscounted output, in $/kWh.

        It falls as the rate rises, so never rank by it.
        """
        return ratio(self.pv_cost, self.plant.energy_kwh * self.schedule.energy.sum())

    @property
    def bcr(self) -> Array:
        """The benefit-cost ratio: income over costs and tax. It is 1 where NPV is 0."""
        return ratio(self.pv_income, self.pv_income - self.npv)

    @property
    def connection_weight(self) -> Array:
        """$1/kW of connection, as a share of the plant's cost plus its present fixed O&M."""
        fixed = self.plant.fixed_om_usd * self._pv(self.schedule.fixed_om)
        return ratio(1.0, self.plant.capex_usd_per_kw + fixed)

    def _break_even(self, price: str, slope: Values) -> Array:
        """The value of the field `price` at which NPV is zero; negative or NaN if there is none.

        `slope` is the change in NPV per unit of that price. With losses offset, NPV is linear in
        each price, so one step finds it. With losses carried forward it is not, so the root is
        searched for.
        """
        if not self.schedule.carry_forward:
            step = ratio(self.npv, np.abs(slope)) * np.sign(slope)
            return np.asarray(getattr(self.plant, price) - step)

        def npv(level: Array) -> Array:
            return replace(self, plant=replace(self.plant, **{price: level})).npv

        # Tax only lowers NPV, and by less than its rate on all income, so this is past the root.
        beyond = ratio(2 * (self.pv_income + self.pv_cost), np.abs(slope))
        return np.where(npv(np.zeros(())) * slope > 0, -1.0, zero_between(npv, 0.0, beyond))

    @property
    def break_even_tariff(self) -> Array:
        """The starting tariff at which NPV is zero, in $/kWh. It is never below 0."""
        slope = self.plant.energy_kwh * self._pv_revenue * (1 - self.schedule.tax)
        return np.maximum(self._break_even("tariff_usd_per_kwh", slope), 0.0)

    @property
    def break_even_capex(self) -> Array:
        """The plant cost at which NPV is zero, in $/kW. NaN if even a free plant loses money."""
        tax = self.schedule.tax
        upkeep = self.plant.om_share_of_capex * self._pv(self.schedule.fixed_om) * (1 - tax)
        relief = 0.0 if self.schedule.carry_forward else tax * self._pv(self.schedule.depreciation)
        slope = np.maximum(1 + upkeep - relief, 0)
        return _if_possible(self._break_even("capex_usd_per_kw", -slope))

    @property
    def break_even_om(self) -> Array:
        """The variable O&M at which NPV is zero, in $/kWh. NaN if the plant loses with none."""
        slope = self.plant.energy_kwh * self._pv(self.schedule.variable_om)
        return _if_possible(self._break_even("om_usd_per_kwh", -slope * (1 - self.schedule.tax)))

    @property
    def break_even_devaluation(self) -> Array:
        """The yearly rise in the exchange rate above which the plant stops paying.

        Negative where the currency would have to strengthen. NaN where nothing is local, or
        where no rate within `DEPRECIATION_RANGE` changes the verdict.
        """
        if not (self.schedule.allowances_are_local or np.any(self.plant.tariff_is_local)):
            return np.array(np.nan)

        def npv(log_growth: Array) -> Array:
            schedule = self.schedule.with_devaluation(np.expm1(log_growth))
            return replace(self, schedule=schedule).npv

        # Only one side of zero is searched: a soaring currency can raise tax without limit, and so
        # give a second root.
        steady = npv(np.zeros(()))
        lowest, highest = np.log1p(DEPRECIATION_RANGE)
        return np.asarray(np.expm1(zero_between(npv, 0.0, np.where(steady > 0, highest, lowest))))

    @property
    def grant_needed(self) -> Array:
        """The untaxed year-0 payment that lifts NPV to zero, in $/kW."""
        return np.maximum(-self.npv, 0.0)

    @cached_property
    def flows(self) -> "Flows":
        """The plant's undiscounted cash flows in each year."""
        return Flows(self.plant, self.schedule)

    @property
    def payback_years(self) -> Array:
        """The discounted payback time; NaN if the plant never pays back."""
        return payback_years(self.flows.net, self.rate)


@dataclass(frozen=True)
class Flows:
    """A plant's cash flows in $/kW, with years 0..N on the last axis.

    The rates of return and the ratios of debt cover have no axis of years.
    """

    plant: Plant
    schedule: Schedule

    @property
    def capital(self) -> Array:
        """The cost of the plant and its connection, all in year 0."""
        return by_year(self.plant.capital_usd, np.arange(len(self.schedule.energy)) == 0)

    @property
    def income(self) -> Array:
        """Sales and carbon income."""
        energy = self.plant.energy_kwh
        is_local = np.asarray(self.plant.tariff_is_local)[..., None]
        revenue = np.where(is_local, self.schedule.revenue_local, self.schedule.revenue)
        sales = by_year(energy * self.plant.tariff_usd_per_kwh, revenue)
        return sales + by_year(energy * self.plant.carbon_factor, self.schedule.carbon)

    @property
    def om(self) -> Array:
        """Fixed and variable O&M."""
        plant = self.plant
        variable = by_year(plant.energy_kwh * plant.om_usd_per_kwh, self.schedule.variable_om)
        return variable + by_year(plant.fixed_om_usd, self.schedule.fixed_om)

    @cached_property
    def operating(self) -> Array:
        """Income less O&M."""
        return self.income - self.om

    def _tax_after(self, deductions: Array) -> Array:
        profit = self.operating - by_year(self.plant.capital_usd, deductions)
        if not self.schedule.carry_forward:
            return self.schedule.tax * profit
        return np.stack(list(carried_forward(iter(np.moveaxis(profit, -1, 0)), self.schedule)), -1)

    @property
    def tax(self) -> Array:
        """Tax before financing. It is negative where a loss is offset against other profit."""
        return self._tax_after(self.schedule.depreciation)

    @cached_property
    def tax_with_debt(self) -> Array:
        """The tax that the owner pays, once interest is deducted too."""
        return self._tax_after(self.schedule.depreciation + self.schedule.interest)

    @cached_property
    def net(self) -> Array:
        """The project's cash flow, after tax and before financing."""
        return self.operating - self.tax - self.capital

    @property
    def debt_service(self) -> Array:
        """Interest and repayments on the loan."""
        return by_year(self.plant.capital_usd, self.schedule.debt_service)

    @property
    def equity(self) -> Array:
        """The owner's cash flow, after tax and debt service."""
        own_capital = (1 - self.schedule.debt_share) * self.capital
        return self.operating - self.tax_with_debt - own_capital - self.debt_service

    @cached_property
    def _rates_of_return(self) -> RatesOfReturn:
        return rates_of_return(self.net)

    @property
    def irr(self) -> Array:
        """The project's internal rate of return, as a fraction. NaN unless there is just one."""
        return self._rates_of_return.irr

    @property
    def break_even_rate(self) -> Array:
        """The highest rate with zero NPV: the IRR, unless late losses give several."""
        return self._rates_of_return.highest

    @property
    def equity_irr(self) -> Array:
        """The owner's internal rate of return, as a fraction. NaN with no debt."""
        return rates_of_return(self.equity).irr if self.schedule.debt_share else np.array(np.nan)

    @property
    def min_debt_cover(self) -> Array:
        """The lowest yearly ratio of income less O&M to debt service (DSCR). NaN with no debt."""
        return self._lowest_cover(self.operating) if self.schedule.debt_share else np.array(np.nan)

    @property
    def min_debt_cover_after_tax(self) -> Array:
        """The same as `min_debt_cover`, with the owner's tax taken from income too."""
        if not self.schedule.debt_share:
            return np.array(np.nan)
        return self._lowest_cover(self.operating - self.tax_with_debt)

    def _lowest_cover(self, cash: Array) -> Array:
        repaying = self.schedule.debt_service > 0
        return np.asarray(ratio(cash, self.debt_service)[..., repaying].min(axis=-1))


def _profits(plant: Plant, schedule: Schedule) -> Iterator[Array]:
    """Each year's income less O&M and allowances."""
    energy, fixed_om, capital = plant.energy_kwh, plant.fixed_om_usd, plant.capital_usd
    for year in range(len(schedule.energy)):
        revenue = np.where(
            plant.tariff_is_local, schedule.revenue_local[..., year], schedule.revenue[year]
        )
        margin = plant.tariff_usd_per_kwh * revenue + plant.carbon_factor * schedule.carbon[year]
        margin = margin - plant.om_usd_per_kwh * schedule.variable_om[year]
        written_off = capital * schedule.depreciation[..., year]
        yield energy * margin - (fixed_om * schedule.fixed_om[year] + written_off)


def carried_forward(profits: Iterator[Array], schedule: Schedule) -> Iterator[Array]:
    """Yield each year's tax, from each year's profit, when losses are set against later profit.

    Losses are kept in the currency of the tax books, so inflation and devaluation erode them.
    """
    losses: Values = 0.0
    for year, profit in enumerate(profits):
        worth = schedule.loss_value[..., year]
        taxable = profit / worth - losses
        losses = np.maximum(-taxable, 0.0)
        yield schedule.tax * worth * (taxable + losses)


def _if_possible(price: Array) -> Array:
    return np.where(price >= 0, price, np.nan)
