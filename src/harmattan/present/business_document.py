"""A mini-grid's business case in words, tables and charts."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial

import numpy as np

from harmattan.core.notices import Notes
from harmattan.present.documents.document import (
    Chapter,
    Chart,
    Document,
    Table,
    facts,
    number,
    share,
)
from harmattan.present.wording import business as wording
from harmattan.studies.village.business.answers import NAIRA_STRESS, Verdict
from harmattan.studies.village.business.customers import customers_of
from harmattan.studies.village.business.one_site import BusinessResult
from harmattan.studies.village.settings import Village

_ANSWERS: dict[str, tuple[str, Callable[..., str]]] = {
    "Meets the hurdle": ("viable", lambda viable: "yes" if viable else "no"),
    "Equity IRR": ("equity_irr", share),
    "Grant needed, $ a connection": ("grant_needed_usd_per_connection", number),
    "Or tariff needed, ₦/kWh": ("tariff_needed_ngn_per_kwh", number),
    "Capital, $ a connection": ("capex_usd_per_connection", number),
    "Lowest debt cover": ("min_debt_cover", partial(number, digits=2)),
    "A home's bill, ₦ a month": ("monthly_bill_ngn", number),
}
_FLOWS = {
    "capital": "Capital",
    "grant": "Grant",
    "loan": "Loan",
    "sales": "Sales",
    "running_costs": "Running",
    "replacements": "Replacing",
    "debt_service": "Repaying",
    "tax": "Tax",
    "equity": "Owner",
}


def with_business(village: Document, case: BusinessResult, settings: Village) -> Document:
    """Return a village's report with its business case first."""
    outcome = "meets" if case["viable"] else "misses"
    tariff = number(float(case["tariff_needed_ngn_per_kwh"]), before="₦")
    half, double = case["half_use"], case["double_use"]
    statements = wording.business_assumptions(
        settings, customers_of(settings.business_case, Notes())
    )
    chapters = [
        Chapter("The business case", _verdicts(case)),
        Chapter("Customers, plant and capital", _site(case)),
        Chapter("Cash flow", _cash_flow(case)),
        Chapter("What the case assumes", [f"{topic}: {text}" for topic, text in statements]),
    ]
    first, *others = village.sections
    whole_units = (
        "The same load, served by whole modules, batteries and inverters. The business case "
        "does not round its plant, so the two differ a little."
    )
    return replace(
        village,
        title=settings.title or "Mini-grid business case",
        headline=f"The mini-grid {outcome} its hurdle: it needs a grant of {_grant(case)} a "
        f"connection, or a tariff of {tariff}/kWh",
        lede=f"{case['connections']:,} connections at {wording.offer(settings)}. The owner wants "
        f"{wording.hurdle(settings)}, after tax. If customers use half as much, the grant needed "
        f"is {_grant(half)}; at double, with twice the plant, it is {_grant(double)}. "
        f"{wording.naira_terms(settings)}",
        sections=[*chapters, Chapter(first.heading, [whole_units, *first.parts]), *others],
    )


def _grant(verdict: Verdict) -> str:
    return number(float(verdict["grant_needed_usd_per_connection"]), before="$")


def _verdicts(case: BusinessResult) -> list[str | Table]:
    cases: dict[str, Verdict] = {
        "As given": case,
        "Half the use,\nsame plant": case["half_use"],
        "Half the use,\nhalf the plant": case["half_use_smaller_plant"],
        "Double the use,\ntwice the plant": case["double_use"],
        "Weaker\nnaira": case["weaker_naira"],
    }
    rows = [
        [label, *(write(verdict.get(key)) for verdict in cases.values())]
        for label, (key, write) in _ANSWERS.items()
    ]
    for column, verdict in enumerate(cases.values(), 1):
        rows[list(_ANSWERS).index("Equity IRR")][column] += " (modified)" * bool(
            verdict["equity_irr_is_modified"]
        )
    return [
        Table(["", *cases], rows),
        "The grant needed is at the given tariff, and the tariff needed is at the given grant. "
        f"With a weaker naira, the dollar gains a further {NAIRA_STRESS:.0%} a year on the tariff.",
    ]


def _site(case: BusinessResult) -> list[Table]:
    plant, connections = case["plant"], case["connections"]
    customers = [
        [row["kind"].capitalize(), number(row["count"]), number(row["kwh_per_month"], 1)]
        for row in case["customers"]
    ]
    customers.append(["All", number(connections), number(case["kwh_per_connection_month"], 1)])
    capital = {**case["capital_usd"], "total": sum(case["capital_usd"].values())}
    lines = [
        [part.replace("_", " ").capitalize(), number(float(usd)), number(float(usd) / connections)]
        for part, usd in capital.items()
    ]
    return [
        Table(["Customers", "Count", "kWh a month"], customers),
        facts(
            ("Settled load, with losses", number(plant["daily_kwh"], after=" kWh a day")),
            ("PV", number(plant["pv_kw"], 1, after=" kW")),
            ("Battery", number(plant["battery_kwh"], 1, after=" kWh")),
            ("Generator", number(plant["generator_kw"], 1, after=" kW")),
            ("Solar share", share(plant["solar_share"])),
        ),
        Table(["Capital", "$", "$ a connection"], lines),
    ]


def _cash_flow(case: BusinessResult) -> list[str | Table | Chart]:
    flows = {label: np.array(case["cash_flow_ngn"][key]) for key, label in _FLOWS.items()}
    years = range(len(flows["Owner"]))
    rows = [[str(year), *(number(ngn[year] / 1e6, 1) for ngn in flows.values())] for year in years]
    parts = {"Sales": flows["Sales"]} | {
        label: -flows[label] for label in ("Running", "Replacing", "Repaying", "Tax")
    }
    running = {label: ngn[1:] for label, ngn in parts.items()}
    return [
        Chart("stack", "Sales and costs", [str(year) for year in years[1:]], running, "Year", "₦"),
        "The table is in millions of naira of the day. A negative cost of replacing, in the last "
        "year, is the credit for equipment's unused life.",
        Table(["Year", *flows], rows),
    ]
