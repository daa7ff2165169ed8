"""The terms of a mini-grid's business case, in plain words."""

from harmattan.present.wording.statement import Statement
from harmattan.studies.village.business.cash_flow import business_ledger
from harmattan.studies.village.business.customers import Customers
from harmattan.studies.village.settings import Village

_MONEY = {"USD": "dollars", "NGN": "naira"}


def hurdle(settings: Village) -> str:
    """Return words such as "15% in dollars"."""
    business = settings.business_case
    return f"{business.equity_return_pct:g}% in {_MONEY[business.equity_currency]}"


def offer(settings: Village) -> str:
    """Return the given tariff and grant in words."""
    business = settings.business_case
    return (
        f"₦{business.tariff_ngn_per_kwh:,.6g}/kWh with a grant of "
        f"${business.grant_usd_per_connection:,.6g} a connection"
    )


def naira_terms(settings: Village) -> str:
    """Return a sentence on how the tariff and the naira move, which can reverse the verdict."""
    ledger = business_ledger(settings)
    rise = ledger.inflation * settings.business_case.tariff_follows_inflation
    if not (rise or ledger.devaluation):
        return "The tariff is taken to keep its dollar value; a weaker naira can reverse this."
    tariff = f"rises {rise:.1%} a year" if rise else "is fixed in naira"
    return f"The tariff {tariff}, and the dollar's price in naira rises {ledger.devaluation:.1%}."


def business_assumptions(settings: Village, customers: Customers) -> list[Statement]:
    """Return the case's customers, costs and money."""
    case, ledger = settings.business_case, business_ledger(settings)
    mix = ", ".join(
        f"{customers.shares[kind]:.0%} {kind.replace('productive', 'productive users')} at "
        f"{one.kwh_per_month:g} kWh a month"
        for kind, one in case.classes.items()
    )
    stages = ", then ".join(f"{stage:g}%" for stage in case.grant_stages_pct)
    return [
        Statement(
            "Customers",
            f"{mix}. Use starts at {case.first_year_use_pct:g}% of that and settles in year "
            f"{case.settles_in_year}. Losses are {case.losses_pct:g}%, and "
            f"{case.uncollected_pct:g}% of bills are not paid.",
        ),
        Statement(
            "Site",
            f"${case.connection_usd:,.0f} a connection for wires and a meter, and "
            f"${case.site_usd:,.0f} for the site, with upkeep of {case.network_om_pct:g}% a year. "
            f"Staff cost ₦{case.staff_ngn_per_year:,.0f} a year, plus "
            f"₦{case.service_ngn_per_connection_year:,.0f} a connection.",
        ),
        Statement(
            "Plant",
            f"The least-cost mix at {settings.finance.discount_rate_pct:g}% "
            f"{settings.finance.basis}, sized for settled use and priced by the kW and kWh. "
            "At half the use the plant stays as built, and at double it is twice the size.",
        ),
        Statement(
            "Finance",
            f"The grant is paid yearly from commissioning: {stages}. Of the capital left, "
            f"{case.debt_share_pct:g}% is borrowed in {_MONEY[case.debt_currency]} at "
            f"{case.debt_interest_pct:g}% over {case.debt_years} years. Tax is {case.tax_pct:g}%, "
            f"with losses carried forward. The owner wants {hurdle(settings)} over "
            f"{ledger.years} years.",
        ),
        Statement(
            "Naira",
            f"₦{case.ngn_per_usd:,.0f} to the dollar at first. Inflation is {ledger.inflation:.1%} "
            f"in naira and {case.dollar_inflation_pct:g}% in dollars. Equipment and diesel follow "
            f"the dollar. {naira_terms(settings)}",
        ),
    ]
