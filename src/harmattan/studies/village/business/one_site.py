"""The business case of one site, as `--json` gives it."""

from dataclasses import asdict, replace
from typing import TypedDict

from harmattan.core.arrays import Array, Values
from harmattan.core.notices import Notes
from harmattan.studies.village.business import answers, terms
from harmattan.studies.village.business.answers import Verdict, verdict_of
from harmattan.studies.village.business.cash_flow import Venture
from harmattan.studies.village.business.customers import Customers
from harmattan.studies.village.business.plant import MixSearch
from harmattan.studies.village.settings import Village


class CustomerRow(TypedDict):
    kind: str
    count: float
    kwh_per_month: float


class BusinessResult(Verdict):
    """The verdict, what it rests on, and how it changes with use and with the naira.

    `plant` has the fields of `PlantMix`, and `cash_flow_ngn` those of `Accounts`.
    """

    connections: int
    people: int
    tariff_ngn_per_kwh: float
    grant_usd_per_connection: float
    equity_hurdle: float
    equity_currency: str
    customers: list[CustomerRow]
    kwh_per_connection_month: float
    plant: dict[str, float]
    capital_usd: dict[str, Values]
    cash_flow_ngn: dict[str, Array]
    half_use: Verdict
    half_use_smaller_plant: Verdict
    double_use: Verdict
    weaker_naira: Verdict


def business_case(
    settings: Village, customers: Customers, kwh_per_kw: Array, ngn_per_l: float, notes: Notes
) -> BusinessResult:
    """Return the case of a site where PV makes `kwh_per_kw` in each hour."""
    business = settings.business_case
    if business.budget_usd is not None:
        terms.warn_of_idle_budget(notes)
    mix = MixSearch(settings, customers.day_kw, kwh_per_kw).least_cost(ngn_per_l)
    venture = Venture(settings, customers, customers.connections, mix, ngn_per_l)
    verdict = verdict_of(venture)
    terms.warn_of_terms(settings, notes)
    answers.caution_about(verdict, settings, "", notes)
    accounts = venture.accounts(business.tariff_ngn_per_kwh, business.grant_usd_per_connection)
    uses = answers.at_other_uses(venture)
    return {
        **verdict,
        "connections": customers.connections,
        "people": int(venture.people),
        "tariff_ngn_per_kwh": business.tariff_ngn_per_kwh,
        "grant_usd_per_connection": business.grant_usd_per_connection,
        "equity_hurdle": business.equity_return_pct / 100,
        "equity_currency": business.equity_currency,
        "customers": [
            CustomerRow(
                kind=kind,
                count=round(customers.shares[kind] * customers.connections, 6),
                kwh_per_month=one.kwh_per_month,
            )
            for kind, one in business.classes.items()
        ],
        "kwh_per_connection_month": customers.kwh_per_month,
        "plant": asdict(venture.plant),
        "capital_usd": {
            part: ngn / business.ngn_per_usd for part, ngn in venture.capital_parts_ngn.items()
        },
        "cash_flow_ngn": asdict(accounts),
        "half_use": verdict_of(uses["half_use"]),
        "half_use_smaller_plant": verdict_of(replace(uses["half_use"], built_for=0.5)),
        "double_use": verdict_of(uses["double_use"]),
        "weaker_naira": verdict_of(answers.with_weaker_naira(venture)),
    }
