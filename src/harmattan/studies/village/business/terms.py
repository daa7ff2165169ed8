"""Warnings about a business case's terms: those that do not fit together, or are not used."""

from operator import attrgetter

from harmattan.core.errors import Mend
from harmattan.core.notices import Notes
from harmattan.settings.idle import Condition, warn_of_idle
from harmattan.studies.village.business.cash_flow import business_ledger
from harmattan.studies.village.settings import Village

_NAIRA_LIKE_INTEREST_PCT = 18  # a loan this dear is more likely in naira than in dollars
_FOR_SIZING_BY_RULE = (
    "pv.sun_hours",
    "pv.losses_pct",
    "battery.autonomy_days",
    "diesel.load_factor",
    "diesel.litres_per_hour",
    "quote",
)


def warn_of_terms(settings: Village, notes: Notes) -> None:
    """Say what the case assumes, and doubt any rates that do not fit together."""
    notes.limit(
        "business-defaults-assumed",
        "Use per customer, the site's fixed cost, staff and unpaid bills are assumptions unless "
        "you set them. No public record of Nigerian mini-grids' running costs was found.",
    )
    _warn_of_rates(settings, notes)
    _warn_of_tariff(settings, notes)
    _warn_of_unused(settings, notes)


def warn_of_idle_budget(notes: Notes) -> None:
    notes.warn(
        "budget-unused",
        "The budget is not used: it chooses among a list of sites. Give --sites FILE.",
        Mend("sites.file"),
    )


def _warn_of_rates(settings: Village, notes: Notes) -> None:
    business, ledger = settings.business_case, business_ledger(settings)
    rates = {"equity_return_pct": business.equity_currency}
    if business.debt_share_pct:
        rates["debt_interest_pct"] = business.debt_currency
    for key in (key for key, currency in rates.items() if currency == "NGN"):
        quoted = f"business.{key} is {getattr(business, key):g}% in naira"
        if settings.finance.books_inflation_pct is None:
            notes.warn(
                "naira-rate-without-inflation",
                f"{quoted}, but naira inflation is unset, so it is taken as 0. A quoted naira rate "
                "includes inflation, so this overstates the tariff and grant needed. Set "
                "finance.naira_inflation_pct.",
                Mend("finance.naira_inflation_pct"),
            )
        elif getattr(business, key) / 100 < ledger.inflation:
            notes.warn(
                "rate-below-inflation",
                f"{quoted}, which is below naira inflation of {ledger.inflation:.0%}. Give the "
                "rate as it is quoted in naira.",
                Mend(f"business.{key}"),
            )
    is_dear = business.debt_share_pct and business.debt_interest_pct >= _NAIRA_LIKE_INTEREST_PCT
    if is_dear and "debt_currency" not in business.model_fields_set:
        notes.warn(
            "loan-taken-in-dollars",
            f"The loan at {business.debt_interest_pct:g}% is taken to be in dollars. If that is a "
            'naira rate, set business.debt_currency = "NGN".',
            Mend("business.debt_currency", ("USD", "NGN")),
        )


def _warn_of_tariff(settings: Village, notes: Notes) -> None:
    business, ledger = settings.business_case, business_ledger(settings)
    if not business.tariff_follows_inflation and settings.finance.books_inflation_pct is None:
        notes.warn(
            "fixed-tariff-without-inflation",
            "The tariff is fixed in naira, but naira inflation is unset, so fixing it changes "
            "nothing. That flatters the case. Set finance.naira_inflation_pct.",
            Mend("finance.naira_inflation_pct"),
        )
    gap = (1 + ledger.inflation) / (1 + business.dollar_inflation_pct / 100) - 1
    if business.tariff_follows_inflation and ledger.devaluation < gap - 0.01:
        notes.warn(
            "tariff-gains-in-dollars",
            f"The tariff follows naira inflation, which outruns the dollar's by {gap:.1%} a year, "
            f"but the naira loses only {ledger.devaluation:.1%}. So the tariff keeps gaining in "
            "dollars, which flatters the case.",
            Mend("business.naira_depreciation_pct"),
        )


def _warn_of_unused(settings: Village, notes: Notes) -> None:
    business, usual = settings.business_case, Village()
    loan = "debt_interest_pct debt_years debt_currency"
    conditions = [Condition(business.debt_share_pct, "a loan (business.debt_share_pct)", loan)]
    warn_of_idle(business, conditions, notes, "business")
    # With a price, the generator's rating gives the price of a kW, which is used.
    keys = [*_FOR_SIZING_BY_RULE, *["diesel.rated_kw"] * (settings.diesel.price_ngn is None)]
    if changed := [key for key in keys if attrgetter(key)(settings) != attrgetter(key)(usual)]:
        notes.warn(
            "not-in-business-case",
            "The business case sizes and prices its own plant, hour by hour, so it does not use "
            f"{', '.join(changed)}.",
            Mend(changed[0]),
        )
    is_hurdle_given = "equity_return_pct" in business.model_fields_set
    if settings.finance.rate != usual.finance.rate and not is_hurdle_given:
        notes.warn(
            "rate-is-not-hurdle",
            f"The discount rate of {settings.finance.discount_rate_pct:g}% only chooses the plant. "
            f"The owner's hurdle is still {business.equity_return_pct:g}%: to change it, set "
            "business.equity_return_pct.",
            Mend("business.equity_return_pct"),
        )
