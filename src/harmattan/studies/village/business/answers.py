"""What a business case answers, and the cautions that go with it, for one place or many."""

from dataclasses import replace
from typing import TypedDict

import numpy as np

from harmattan.core.arrays import Values
from harmattan.core.errors import Mend
from harmattan.core.notices import Notes
from harmattan.studies.village.business.cash_flow import Venture
from harmattan.studies.village.settings import Village

NAIRA_STRESS = 0.05  # a further yearly rise in naira per dollar, which the tariff does not follow
LENDERS_COVER = 1.2  # the least debt cover that a lender is assumed to accept
BREAK_EVEN_USD = 1e-6  # an NPV a connection this close to zero meets the hurdle


class Verdict(TypedDict):
    """The answers at the given tariff and grant. On a map, each is an array."""

    capex_usd_per_connection: Values
    tariff_needed_ngn_per_kwh: Values
    grant_needed_usd_per_connection: Values
    equity_irr: Values
    equity_irr_is_modified: Values
    equity_npv_usd_per_connection: Values
    min_debt_cover: Values
    monthly_bill_ngn: Values
    viable: Values


def verdict_of(venture: Venture) -> Verdict:
    """Return the answers. A venture is `viable` if its owner earns at least the hurdle."""
    business = venture.business
    tariff, grant = business.tariff_ngn_per_kwh, business.grant_usd_per_connection
    accounts, npv = venture.accounts(tariff, grant), venture.equity_npv(tariff, grant)
    earned = venture.equity_return(accounts)
    home_kwh = business.homes.kwh_per_month if venture.customers.shares["homes"] else np.nan
    return Verdict(
        capex_usd_per_connection=venture.capex_usd_per_connection,
        tariff_needed_ngn_per_kwh=venture.tariff_needed(grant),
        grant_needed_usd_per_connection=venture.grant_needed(tariff),
        equity_irr=earned.rate,
        equity_irr_is_modified=earned.is_modified,
        equity_npv_usd_per_connection=npv,
        min_debt_cover=venture.min_debt_cover(accounts),
        monthly_bill_ngn=home_kwh * venture.use * tariff,
        viable=npv > -BREAK_EVEN_USD,
    )


def at_other_uses(venture: Venture) -> dict[str, Venture]:
    """Return the venture at half the use, with the plant already built, and at double.

    That plant could not serve double the use, so there it is twice the size.
    """
    return {
        "half_use": replace(venture, use=0.5),
        "double_use": replace(venture, use=2.0, built_for=2.0),
    }


def with_weaker_naira(venture: Venture) -> Venture:
    """Return the same venture, with the naira losing `NAIRA_STRESS` more each year."""
    fall_pct = 100 * ((1 + venture.ledger.devaluation) * (1 + NAIRA_STRESS) - 1)
    business = venture.business.model_copy(update={"naira_depreciation_pct": fall_pct})
    return replace(venture, settings=venture.settings.model_copy(update={"business": business}))


def caution_about(verdict: Verdict, settings: Village, noun: str, notes: Notes) -> None:
    """Point out answers that could mislead. `noun` names the places, or is empty for one site."""
    capex = verdict["capex_usd_per_connection"]

    def where(holds: Values) -> str:
        return (
            f"In {np.sum(holds):,} of {np.isfinite(capex).sum():,} {noun}, the" if noun else "The"
        )

    if (beyond := np.greater(verdict["grant_needed_usd_per_connection"], capex)).any():
        notes.caution(
            "grant-exceeds-capital",
            f"{where(beyond)} grant needed is more than the whole capital. The tariff is too low "
            "to pay for running and replacing the plant, so an owner would gain by abandoning it.",
            Mend("business.tariff_ngn_per_kwh"),
        )
    if (beyond := np.greater(settings.business_case.grant_usd_per_connection, capex)).any():
        notes.caution(
            "grant-given-exceeds-capital",
            f"{where(beyond)} grant given is more than the whole capital. It is counted in full.",
            Mend("business.grant_usd_per_connection"),
        )
    if np.any(modified := verdict["equity_irr_is_modified"]):
        notes.caution(
            "irr-modified",
            f"{where(modified)} owner's cash flow has no single rate of return, so equity_irr is "
            "the modified IRR, which borrows and reinvests at the hurdle.",
        )
    if (thin := np.less(verdict["min_debt_cover"], LENDERS_COVER) & (verdict["viable"] > 0)).any():
        notes.caution(
            "debt-cover-thin",
            f"{where(thin)} owner earns the hurdle, but in the worst year sales less running "
            f"costs are under {LENDERS_COVER:g} times the loan's payments. A lender may refuse.",
            Mend("business.debt_share_pct"),
        )
