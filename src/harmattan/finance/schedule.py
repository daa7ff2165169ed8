"""How each kind of cash flow moves through a plant's life."""

from dataclasses import dataclass

import numpy as np
import numpy_financial as npf

from harmattan.arrays import Array
from harmattan.finance.discounting import growing


@dataclass(frozen=True, kw_only=True)
class Terms:
    """Financial terms. Rates are fractions a year.

    With `nominal`, flows are in money of the day and the discount and loan rates include
    inflation. Otherwise flows are in year-0 dollars and both rates are real.
    """

    years: int
    degradation: float = 0.0
    tariff_escalation: float = 0.0
    om_escalation: float = 0.0
    nominal: bool = False
    inflation: float = 0.0
    tariff_follows_inflation: bool = True
    currency_depreciation: float = 0.0
    tax: float = 0.0
    depreciation_years: int = 10
    debt_share: float = 0.0
    debt_interest: float = 0.0
    debt_years: int = 10
    carbon_usd_per_kwh: float = 0.0


@dataclass(frozen=True)
class Schedule:
    """Multipliers for years 0..N. A flow is a price or a size times one of these."""

    energy: Array  # per kWh of first-year output
    revenue: Array  # per dollar of first-year output at the starting tariff
    carbon: Array  # dollars per kWh of first-year output
    variable_om: Array
    fixed_om: Array
    depreciation: Array  # per dollar of capital, as are the next two
    debt_service: Array
    interest: Array
    tax: float
    debt_share: float


def build_schedule(terms: Terms) -> Schedule:
    """Lay the terms out year by year: capital in year 0, operation in years 1..N."""
    years = terms.years
    year = np.arange(years + 1)
    price_level = (1 + terms.inflation) ** year
    # Sums fixed in money of the day shrink in real terms; indexed ones grow in nominal terms.
    indexed = price_level if terms.nominal else np.ones(years + 1)
    unindexed = indexed / price_level

    energy = growing(-terms.degradation, years, base_year=1)
    om = growing(terms.om_escalation, years, base_year=1) * indexed
    tariff = (
        growing(terms.tariff_escalation, years, base_year=1)
        * (indexed if terms.tariff_follows_inflation else unindexed)
        / (1 + terms.currency_depreciation) ** year
    )
    write_off_years = min(terms.depreciation_years, years)
    service, interest = _loan(terms)
    return Schedule(
        energy=energy,
        revenue=energy * tariff,
        carbon=energy * indexed * terms.carbon_usd_per_kwh,
        variable_om=energy * om,
        fixed_om=om,
        depreciation=((year >= 1) & (year <= write_off_years)) / write_off_years * unindexed,
        debt_service=service * unindexed,
        interest=interest * unindexed,
        tax=terms.tax,
        debt_share=terms.debt_share,
    )


def _loan(terms: Terms) -> tuple[Array, Array]:
    """Level payments and their interest, in money of the day per dollar of capital."""
    service, interest = np.zeros((2, terms.years + 1))
    if terms.debt_share > 0:
        rate = terms.debt_interest
        if not terms.nominal:
            rate = (1 + rate) * (1 + terms.inflation) - 1
        tenor = terms.debt_years
        with np.errstate(invalid="ignore", divide="ignore"):  # numpy-financial at a 0% rate
            service[1 : tenor + 1] = npf.pmt(rate, tenor, -terms.debt_share)
            interest[1 : tenor + 1] = npf.ipmt(
                rate, np.arange(1, tenor + 1), tenor, -terms.debt_share
            )
    return service, interest
