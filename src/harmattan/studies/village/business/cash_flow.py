"""A mini-grid's accounts, and the tariff or grant at which its owner earns the hurdle.

The accounts are in naira of the day. `scripts/business` restates them for the page, and
`exports/business_workbook` for the workbook; tests compare all three.
"""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
import numpy_financial as npf

from harmattan.core.arrays import Array, Values, ratio
from harmattan.finance.discounting import by_year, present_value
from harmattan.finance.ledger import HARD, LOCAL, Ledger, Stream
from harmattan.finance.returns import rates_of_return
from harmattan.finance.roots import zero_between
from harmattan.studies.village.business.customers import Customers, use_by_year
from harmattan.studies.village.business.plant import PlantMix, plant_costs
from harmattan.studies.village.business_settings import Business
from harmattan.studies.village.settings import Village

_CURRENCIES = {"USD": HARD, "NGN": LOCAL}


def business_ledger(settings: Village) -> Ledger:
    """Return the ledger of the business case, in naira of the day."""
    business = settings.business_case
    naira = (settings.finance.books_inflation_pct or 0) / 100
    dollar, stated_pct = business.dollar_inflation_pct / 100, business.naira_depreciation_pct
    return Ledger(
        years=settings.finance.years,
        currency=LOCAL,
        nominal=True,
        inflation=naira,
        foreign_inflation=dollar,
        devaluation=(1 + naira) / (1 + dollar) - 1 if stated_pct is None else stated_pct / 100,
    )


@dataclass(frozen=True)
class UnitFlows:
    """Naira of the day in years 0..N, for each naira of year 0."""

    sales: Array  # collected, per naira billed in a year of settled use
    grant: Array
    allowance: Array  # per naira of capital that the grant does not pay; so are the next three
    loan: Array
    debt_service: Array
    interest: Array
    equity_money: Array  # what a unit of the owner's currency costs


def unit_flows(business: Business, ledger: Ledger) -> UnitFlows:
    """Return how sales, the grant, tax allowances and the loan move through the years."""

    def fixed(timing: Array, currency: str) -> Array:
        return ledger.flows(Stream(1.0, timing, _CURRENCIES[currency], indexed=False))

    collected = use_by_year(business, ledger.years) * (1 - business.uncollected_pct / 100)
    stages = np.array(business.grant_stages_pct) / 100
    write_off_years = min(business.depreciation_years, ledger.years)
    share, rate = business.debt_share_pct / 100, business.debt_interest_pct / 100
    term, repaying = business.debt_years, ledger.yearly(last=business.debt_years)
    with np.errstate(invalid="ignore", divide="ignore"):  # numpy-financial at a 0% rate
        payment = npf.pmt(rate, term, -share)
        interest = npf.ipmt(rate, ledger.year.clip(1, term), term, -share)
    return UnitFlows(
        sales=ledger.flows(Stream(1.0, collected, indexed=business.tariff_follows_inflation)),
        grant=fixed(np.pad(stages, (0, ledger.years + 1 - len(stages))), "USD"),
        allowance=fixed(ledger.yearly(last=write_off_years) / write_off_years, "NGN"),
        loan=share * ledger.once(),
        debt_service=fixed(payment * repaying, business.debt_currency),
        interest=fixed(interest * repaying, business.debt_currency),
        equity_money=fixed(ledger.yearly(first=0), business.equity_currency),
    )


@dataclass(frozen=True)
class Accounts:
    """Flows in naira of the day, shaped (places, years) or (years,). Costs are positive."""

    capital: Array
    grant: Array
    loan: Array
    sales: Array
    running_costs: Array
    replacements: Array
    debt_service: Array
    tax: Array
    equity: Array  # what is left for the owner


@dataclass(frozen=True)
class EquityReturn:
    """A modified IRR borrows and reinvests at the hurdle, so it passes it just when NPV does."""

    rate: Array
    is_modified: Array


@dataclass(frozen=True)
class Venture:
    """Mini-grids ready to value at any tariff and grant. Arrays hold one value a place.

    Attributes:
        mix: The design at any scale. It is scaled to each place's load.
        use: Multiplies every customer's use.
        built_for: Multiplies the use that the plant is sized for. It is at least `use`.
    """

    settings: Village
    customers: Customers
    connections: Values
    mix: PlantMix
    fuel_ngn_per_l: Values
    use: float = 1.0
    built_for: float = 1.0

    @property
    def business(self) -> Business:
        return self.settings.business_case

    @cached_property
    def ledger(self) -> Ledger:
        return business_ledger(self.settings)

    @cached_property
    def per_unit(self) -> UnitFlows:
        return unit_flows(self.business, self.ledger)

    @cached_property
    def plant(self) -> PlantMix:
        return self.mix.for_load(self.connections * self.built_for * self.customers.day_kw.sum())

    @property
    def people(self) -> Array:
        """In the homes that are connected."""
        homes = self.connections * self.customers.shares["homes"]
        return np.asarray(np.round(homes * self.business.people_per_household))

    @property
    def sold_kwh(self) -> Values:
        """In a year of settled use."""
        wanted_kwh = self.connections * self.use * self.customers.kwh_per_month * 12
        return wanted_kwh * (1 - self.mix.unmet_share)

    @cached_property
    def _plant_costs(self) -> dict[str, list[Stream]]:
        """Equipment and diesel are priced in dollars, whatever they are paid in."""
        priced = plant_costs(self.settings, self.plant, self.fuel_ngn_per_l)
        return {kind: [replace(s, currency=HARD) for s in each] for kind, each in priced.items()}

    @cached_property
    def capital_parts_ngn(self) -> dict[str, Values]:
        business = self.business
        return {
            "plant": sum(stream.amount for stream in self._plant_costs["capital"]),
            "wires_and_meters": self.connections * business.connection_usd * business.ngn_per_usd,
            "site": business.site_usd * business.ngn_per_usd,
        }

    @property
    def capital_ngn(self) -> Values:
        return sum(self.capital_parts_ngn.values())

    @property
    def running_costs(self) -> list[Stream]:
        """Fuel is taken as proportional to use, which overstates it while the plant has room."""
        business, yearly, parts = self.business, self.ledger.yearly(), self.capital_parts_ngn
        (fuel,), rise = self._plant_costs["fuel"], self.settings.finance.price_escalation_pct / 100
        network = (parts["wires_and_meters"] + parts["site"]) * business.network_om_pct / 100
        ramp = use_by_year(business, self.ledger.years)
        service = business.service_ngn_per_connection_year * self.connections
        return [
            *self._plant_costs["upkeep"],
            replace(fuel, amount=fuel.amount * self.use / self.built_for, timing=ramp),
            Stream(network, yearly, HARD, escalation=rise),
            Stream(business.staff_ngn_per_year + service, yearly, escalation=rise),
        ]

    @property
    def replacements(self) -> list[Stream]:
        return self._plant_costs["replacements"]

    @cached_property
    def _yearly_costs(self) -> tuple[Array, Array]:
        return self.ledger.flows(*self.running_costs), self.ledger.flows(*self.replacements)

    def accounts(self, tariff_ngn_per_kwh: Values, grant_usd_per_connection: Values) -> Accounts:
        """Return every year's flows.

        The grant is not taxed. Only the capital that it leaves unpaid is borrowed against and
        written off. Replacements are deducted in the year that they are bought.
        """
        per_unit, business = self.per_unit, self.business
        grant_ngn = grant_usd_per_connection * self.connections * business.ngn_per_usd
        own_ngn = np.maximum(self.capital_ngn - grant_ngn, 0)
        running, replacements = self._yearly_costs
        sales = by_year(self.sold_kwh * tariff_ngn_per_kwh, per_unit.sales)
        margin = sales - running - replacements
        profit = margin - by_year(own_ngn, per_unit.allowance + per_unit.interest)
        # With losses carried forward, tax falls on each new high of the profit so far.
        taxed = np.maximum.accumulate(np.maximum(profit.cumsum(axis=-1), 0), axis=-1)
        tax = np.diff(taxed, prepend=0) * business.tax_pct / 100
        capital = by_year(self.capital_ngn, self.ledger.once())
        grant, loan = by_year(grant_ngn, per_unit.grant), by_year(own_ngn, per_unit.loan)
        service = by_year(own_ngn, per_unit.debt_service)
        equity = margin - tax - service - capital + grant + loan
        return Accounts(capital, grant, loan, sales, running, replacements, service, tax, equity)

    def _worth_usd(self, flows_ngn: Array) -> Array:
        """Return the present value to the owner at the hurdle, in dollars a connection."""
        hurdle = self.business.equity_return_pct / 100
        worth_ngn = present_value(flows_ngn / self.per_unit.equity_money, hurdle)
        return np.asarray(worth_ngn / self.business.ngn_per_usd / self.connections)

    def equity_npv(self, tariff: Values, grant: Values) -> Array:
        """Return the owner's NPV at the hurdle, in dollars a connection."""
        return self._worth_usd(self.accounts(tariff, grant).equity)

    def equity_return(self, accounts: Accounts) -> EquityReturn:
        """Return the owner's IRR, or the modified IRR where the plain one would mislead.

        That is where the owner starts with a gain, or several rates fit, as when a large grant is
        followed by yearly losses. Such flows have no return unless one of those rates is positive.
        """
        flows = accounts.equity / self.per_unit.equity_money
        irr, highest = rates_of_return(flows)
        is_plain, hurdle = (
            np.isfinite(irr) & (flows[..., 0] < 0),
            self.business.equity_return_pct / 100,
        )
        gains, outlays = (present_value(np.maximum(sign * flows, 0), hurdle) for sign in (1, -1))
        modified = (1 + hurdle) * ratio(gains, outlays) ** (1 / self.ledger.years) - 1
        is_modified = ~is_plain & (highest > 0)
        return EquityReturn(
            np.select([is_plain, is_modified], [irr, modified], np.nan), is_modified
        )

    def min_debt_cover(self, accounts: Accounts) -> Array:
        """Return the lowest year's sales less running costs over debt service; NaN with no loan."""
        cover = ratio(accounts.sales - accounts.running_costs, accounts.debt_service)
        return np.asarray(np.fmin.reduce(cover, axis=-1))

    def tariff_needed(self, grant: float) -> Array:
        """Return the naira per kWh at which the owner earns the hurdle with that grant."""
        short = np.maximum(-self.equity_npv(0.0, grant), 0)
        per_naira = self._worth_usd(by_year(self.sold_kwh, self.per_unit.sales))
        enough = 2 * short / (per_naira * (1 - self.business.tax_pct / 100))
        root = zero_between(lambda tariff: self.equity_npv(tariff, grant), 0.0, enough)
        return np.where(short == 0, 0.0, root)

    def grant_needed(self, tariff: float) -> Array:
        """Return the dollars a connection at which the owner earns the hurdle at that tariff."""
        capex = self.capex_usd_per_connection
        one_dollar_ngn = self.connections * self.business.ngn_per_usd
        per_dollar = self._worth_usd(by_year(one_dollar_ngn, self.per_unit.grant))
        # Once the grant pays all the capital, more of it changes neither the loan nor the tax.
        enough = capex + np.maximum(-self.equity_npv(tariff, capex), 0) / per_dollar + 1
        root = zero_between(lambda grant: self.equity_npv(tariff, grant), 0.0, enough)
        return np.where(self.equity_npv(tariff, 0.0) >= 0, 0.0, root)

    @property
    def capex_usd_per_connection(self) -> Values:
        return self.capital_ngn / self.business.ngn_per_usd / self.connections
