"""How each kind of cash flow moves through a plant's life."""

from dataclasses import dataclass, replace

import numpy as np
import numpy_financial as npf

from harmattan.core.arrays import Array, Values
from harmattan.finance.discounting import discount_factors, growing
from harmattan.finance.ledger import HARD, LOCAL, Ledger, Stream


@dataclass(frozen=True, kw_only=True)
class Terms:
    """Financial terms. Rates are fractions a year.

    With `nominal`, flows are in money of the day, and the discount and loan rates include
    inflation. Otherwise flows are in year-0 dollars and both rates are real.

    If `tariff_follows_inflation` is None, a hard tariff follows inflation and a local tariff is
    fixed. A tariff follows its own currency's inflation. `local_inflation` defaults to `inflation`.
    """

    years: int
    degradation: float = 0.0
    tariff_escalation: float = 0.0
    om_escalation: float = 0.0
    nominal: bool = False
    inflation: float = 0.0
    local_inflation: float | None = None
    tariff_follows_inflation: bool | None = None
    devaluation: float = 0.0
    tax: float = 0.0
    depreciation_years: int = 10
    carry_forward: bool = False
    allowances_are_local: bool = False
    debt_share: float = 0.0
    debt_interest: float = 0.0
    debt_years: int = 10
    carbon_usd_per_kwh: float = 0.0


@dataclass(frozen=True)
class Schedule:
    """Multipliers for years 0..N. A flow is a price or a size times one of these."""

    energy: Array  # per kWh of first-year output
    revenue: Array  # per dollar of first-year output at a dollar tariff
    revenue_local: Array  # the same at a local tariff
    carbon: Array  # dollars per kWh of first-year output
    variable_om: Array  # per dollar of first-year variable O&M
    fixed_om: Array  # per dollar of first-year fixed O&M
    depreciation: Array  # per dollar of capital, as are the next two
    debt_service: Array
    interest: Array
    loss_value: Array  # what a dollar of tax loss is worth in each year; it is not indexed
    tax: float
    debt_share: float
    carry_forward: bool
    allowances_are_local: bool
    devaluation: Values
    local_indexation: float  # the inflation that a local tariff follows; 0 if it is fixed

    def with_devaluation(self, devaluation: Values) -> "Schedule":
        """Return the schedule at other rates of devaluation, whose axes come before the years."""
        extra = (1 + devaluation) / (1 + self.devaluation) - 1
        fall = discount_factors(extra, len(self.energy) - 1)
        books = fall if self.allowances_are_local else 1.0
        return replace(
            self,
            revenue_local=self.revenue_local * fall,
            depreciation=self.depreciation * books,
            loss_value=self.loss_value * books,
            devaluation=devaluation,
        )


def build_schedule(terms: Terms) -> Schedule:
    """Return the yearly multipliers for these terms, each shaped (years + 1,).

    Capital is spent in year 0, and the plant runs in years 1..N.
    """
    years = terms.years
    ledger = Ledger(
        years=years,
        nominal=terms.nominal,
        inflation=terms.inflation,
        foreign_inflation=terms.local_inflation,
        devaluation=terms.devaluation,
    )
    energy = growing(-terms.degradation, years, base_year=1)
    upkeep = growing(terms.om_escalation, years, base_year=1)
    sold = energy * growing(terms.tariff_escalation, years, base_year=1)

    def sales(currency: str) -> Array:
        follows = terms.tariff_follows_inflation
        indexed = currency == HARD if follows is None else follows
        return ledger.flows(Stream(1.0, sold, currency, indexed))

    def fixed(timing: Array, currency: str = HARD) -> Array:
        return ledger.flows(Stream(1.0, timing, currency, indexed=False))

    books = LOCAL if terms.allowances_are_local else HARD
    write_off_years = min(terms.depreciation_years, years)
    service, interest = _loan(terms, ledger.nominal_rate(terms.debt_interest))
    return Schedule(
        energy=energy,
        revenue=sales(HARD),
        revenue_local=sales(LOCAL),
        carbon=ledger.flows(Stream(terms.carbon_usd_per_kwh, energy)),
        variable_om=ledger.flows(Stream(1.0, energy * upkeep)),
        fixed_om=ledger.flows(Stream(1.0, upkeep)),
        depreciation=fixed(ledger.yearly(last=write_off_years) / write_off_years, books),
        debt_service=fixed(service),
        interest=fixed(interest),
        loss_value=fixed(ledger.yearly(first=0), books),
        tax=terms.tax,
        debt_share=terms.debt_share,
        carry_forward=terms.carry_forward and terms.tax > 0,
        allowances_are_local=terms.allowances_are_local and terms.tax > 0,
        devaluation=terms.devaluation,
        local_indexation=ledger.inflation_of(LOCAL) if terms.tariff_follows_inflation else 0.0,
    )


def _loan(terms: Terms, rate: float) -> tuple[Array, Array]:
    """Level payments and their interest, in money of the day per dollar of capital."""
    service, interest = np.zeros((2, terms.years + 1))
    if terms.debt_share > 0:
        tenor = terms.debt_years
        with np.errstate(invalid="ignore", divide="ignore"):  # numpy-financial at a 0% rate
            service[1 : tenor + 1] = npf.pmt(rate, tenor, -terms.debt_share)
            interest[1 : tenor + 1] = npf.ipmt(
                rate, np.arange(1, tenor + 1), tenor, -terms.debt_share
            )
    return service, interest
