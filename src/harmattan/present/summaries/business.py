"""What a map of the business case prints: the verdict, any funded list, and a ranking."""

import pandas as pd

from harmattan.present.documents.document import Table, number
from harmattan.present.summaries import MOST_ROWS, Summary
from harmattan.present.wording import business as wording
from harmattan.studies.village.business_map import BusinessMap

_COLUMNS = {
    "connections": "Connections",
    "grant_needed_usd_per_connection": "Grant needed\n$ each",
    "half_use_grant_needed_usd_per_connection": "At half\nthe use",
    "double_use_grant_needed_usd_per_connection": "At double\nthe use",
    "tariff_needed_ngn_per_kwh": "Or tariff\n₦/kWh",
}
_MARKS = {"funded": "funded", "near_grid": "near a line"}


def business_headline(run: BusinessMap) -> str:
    """Return a sentence that counts the sites, or else the regions, that meet the hurdle."""
    rows, noun = (
        (run.results, run.noun) if run.site_results is None else (run.site_results, "sites")
    )
    return (
        f"A mini-grid earns {wording.hurdle(run.settings)} in {rows['viable'].sum():,} of "
        f"{rows['viable'].count():,} {noun}, at {wording.offer(run.settings)}"
    )


def funded_sentence(run: BusinessMap) -> str:
    """Return what the budget buys, or nothing if there is no budget."""
    business, sites = run.settings.business_case, run.site_results
    if sites is None or "funded" not in sites:
        return ""
    funded = sites[sites["funded"]]
    budget = f"At ₦{business.tariff_ngn_per_kwh:,.6g}/kWh, a budget of ${business.budget_usd:,.0f}"
    if funded.empty:
        least = sites["grant_needed_usd"].min()
        why = "None has a result." if pd.isna(least) else f"The cheapest needs ${least:,.0f}."
        return f"{budget} funds none of the {len(sites):,} sites. {why}"
    at_half = (funded["half_use_grant_needed_usd_per_connection"] * funded["connections"]).sum()
    return (
        f"{budget} funds {len(funded):,} of {len(sites):,} sites, with "
        f"{funded['connections'].sum():,} connections and {funded['people'].sum():,} people. "
        "Each gets the grant that it needs: "
        f"${funded['grant_needed_usd'].sum():,.0f} in all, or ${at_half:,.0f} at half the use."
    )


def business_summary(run: BusinessMap) -> Summary:
    """Return the verdict, and the places that need least grant. Funded sites come first."""
    rows, name = (run.results, "region") if run.site_results is None else (run.site_results, "site")
    columns = dict(_COLUMNS)
    if "households_without_electricity" in rows:
        del columns["connections"]
        columns["households_without_electricity"] = "Households\nwith no power"
    best = rows.sort_values("rank")
    if "funded" in rows:
        best = best.sort_values("funded", ascending=False, kind="stable")
    marks = [key for key in _MARKS if key in rows]
    lines = [
        [
            _whole(row["rank"]),
            row[name],
            *(_whole(row[key]) for key in columns),
            *([", ".join(_MARKS[key] for key in marks if row[key])] if marks else []),
        ]
        for row in best.head(MOST_ROWS).to_dict("records")
    ]
    header = ["#", name.capitalize(), *columns.values(), *([""] if marks else [])]
    half, double = (rows[f"{use}_use_viable"].sum() for use in ("half", "double"))
    risks = (
        f"At half the use per customer it does so in {half:,}, and at double in {double:,}. "
        f"{wording.naira_terms(run.settings)}"
    )
    words = filter(None, [business_headline(run), risks, funded_sentence(run)])
    return [*words, "", Table(header, lines, (1, len(columns) + 2))]


def _whole(value: float | None) -> str:
    return number(None if pd.isna(value) else value)
