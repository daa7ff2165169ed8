"""The page of the business case across the map. Its script redoes the accounts as sliders move."""

from dataclasses import asdict, replace

import numpy as np
import pandas as pd

from harmattan.finance.ledger import Ledger, Stream
from harmattan.present.map_outputs import map_sources
from harmattan.present.page.map_page import render_map_page
from harmattan.present.page.payload import labels, packed
from harmattan.present.style import outlines
from harmattan.present.summaries.business import business_headline, funded_sentence
from harmattan.present.wording import business as wording
from harmattan.present.wording.maps import village_assumptions
from harmattan.studies.village.business.answers import LENDERS_COVER, at_other_uses
from harmattan.studies.village.business.cash_flow import Venture
from harmattan.studies.village.business_map import BusinessMap

_LABELS = ("site", "region", "zone", "note")
_FIGURES = (
    "longitude",
    "latitude",
    "connections",
    "people",
    "pv_kw",
    "battery_kwh",
    "generator_kw",
    "households_without_electricity",
    "households_without_electricity_share",
    "grid_km",
    "near_grid",
    "funded",
)


def business_page(run: BusinessMap) -> str:
    """Return the map as one HTML page."""
    settings, venture = run.settings, run.region_venture
    business, sites = settings.business_case, None
    if run.site_results is not None and run.site_venture:
        sites = _level(run.site_results, run.site_venture, "sites")
    data = {
        "start": {
            "tariff": business.tariff_ngn_per_kwh,
            "grant": business.grant_usd_per_connection,
            "use": "given",
        },
        "rates": [],
        "ngn_per_usd": business.ngn_per_usd,
        "hurdle": business.equity_return_pct / 100,
        "hurdle_words": wording.hurdle(settings),
        "tax": business.tax_pct / 100,
        "lenders_cover": LENDERS_COVER,
        "home_kwh": business.homes.kwh_per_month if venture.customers.shares["homes"] else None,
        "per_unit": {name: flows.tolist() for name, flows in asdict(venture.per_unit).items()},
        "naira_terms": wording.naira_terms(settings),
        "regions": _level(run.results, venture, run.noun),
        "sites": sites,
    }
    return render_map_page(
        "business.html",
        ["shared/discounting", "shared/sliders", "business/accounts", "business/main"],
        run.places,
        outlines.simplified(run.places.geometry.to_numpy()),
        data,
        sites=run.sites,
        title=settings.title or "Mini-grid business case",
        headline=business_headline(run),
        lede="The grant for each connection that lets a mini-grid's owner earn "
        f"{wording.hurdle(settings)}, after tax. Each of the {run.noun} has one village of "
        f"{venture.customers.connections:,} connections.",
        funded=funded_sentence(run),
        noun=run.noun,
        notices=run.log.notices,
        assumptions=[
            *wording.business_assumptions(settings, venture.customers),
            *village_assumptions(settings),
        ],
        sources=map_sources(run),
    )


def _level(results: pd.DataFrame, venture: Venture, noun: str) -> dict[str, object]:
    """Return the places' fixed columns, and their costs at each level of use."""
    columns: dict[str, object] = {
        name: labels(results[name]) for name in _LABELS if name in results
    }
    columns |= {name: packed(results[name].astype(float)) for name in _FIGURES if name in results}
    uses = {"given": venture, **at_other_uses(venture)}
    return {
        "count": len(results),
        "noun": noun,
        "columns": columns,
        "uses": {
            name: {
                "use": one.use,
                "built_for": one.built_for,
                "capital_ngn": packed(one.capital_ngn, "f4"),
                "sold_kwh": packed(one.sold_kwh, "f4"),
                "running": [_stream(one.ledger, stream) for stream in one.running_costs],
                "replacements": [_stream(one.ledger, stream) for stream in one.replacements],
            }
            for name, one in uses.items()
        },
    }


def _stream(ledger: Ledger, stream: Stream) -> dict[str, object]:
    """Return each place's amount, and which row of yearly `flows` it is multiplied by."""
    per_unit = np.nan_to_num(np.atleast_2d(ledger.flows(replace(stream, amount=1.0))))
    flows, row = np.unique(per_unit.round(7), axis=0, return_inverse=True)
    return {
        "amount": packed(stream.amount, "f4"),
        "flows": flows.tolist(),
        "row": packed(row, "f4"),
    }
