"""index.html of `plan`. Every plan is solved beforehand, so the page only shows and chooses."""

from typing import TypedDict

import pandas as pd

from harmattan.core.earth import inner_points
from harmattan.places.selection import noun_for
from harmattan.present.documents.document import percent
from harmattan.present.page.map_page import render_map_page
from harmattan.present.page.payload import Numbers, Texts, labels, packed
from harmattan.present.page.plan_weeks import Week, weeks_data
from harmattan.present.style import outlines
from harmattan.present.wording import plan as wording
from harmattan.present.wording.screen import capitalised, sources
from harmattan.studies.plan.caveats import gas_assumption, what_it_is_not
from harmattan.studies.plan.outcome import TECHNOLOGIES, CostedPlan
from harmattan.studies.plan.results import PlanRun
from harmattan.technology.registry import technology_named

_SCRIPTS = (
    "shared/charts", "shared/sliders", "shared/week_chart",
    "plan/plans", "plan/symbols", "plan/corridors", "plan/regions", "plan/figures", "plan/weeks",
    "plan/main",
)  # fmt: skip


class _Table(TypedDict):
    count: int
    columns: dict[str, Numbers | Texts]


class _PlanText(TypedDict):
    rate: str  # the values of the controls that choose it
    share: str
    name: str
    verdict: str
    caveat: str
    near_ties: list[str]
    weeks: list[Week]


def plan_page(run: PlanRun) -> str:
    """Return the page as HTML."""
    scenario, areas = run.scenario, run.country.areas
    places = areas.places
    rates = {_key(rate): percent(rate) for rate in run.results["discount_rate"]}
    shares = {
        _key(share): percent(share) if share else "Least cost"
        for share in sorted(run.results["target_share"])
    }
    data = {
        "start": {
            "rate": _key(run.featured.prices.rate),
            "share": _key(run.featured.plan.target_share),
        },
        "rates": scenario.finance.rates,
        "basis": scenario.finance.basis,
        "technologies": [
            {"name": name, "colour": technology_named(name).colour} for name in TECHNOLOGIES
        ],
        "regions": {
            "noun": noun_for(places),
            "names": places["region"].tolist(),
            "codes": places["code"].fillna("").tolist(),
            "area": areas.of_region.tolist(),
            "points": inner_points(places.geometry.to_numpy())[:, ::-1].round(4).tolist(),
        },
        "areas": {"names": areas.names, "centres": areas.centres[:, ::-1].round(4).tolist()},
        "plans": [_plan_text(run, outcome) for outcome in run.outcomes],
        "results": _table(run.results),
        "builds": _table(run.builds),
        "lines": _table(run.lines),
    }
    return render_map_page(
        "plan.html",
        _SCRIPTS,
        places,
        outlines.simplified(places.geometry.to_numpy()),
        data,
        title=wording.title(run),
        headline=wording.verdict(run, run.featured),
        lede=f"{wording.demand(run)} {gas_assumption(scenario)}",
        rates=rates.items(),
        shares=shares.items(),
        basis=scenario.finance.basis,
        search_hint="Name, area or town",
        break_even=wording.BREAK_EVEN,
        limits=what_it_is_not(scenario),
        notices=run.log.notices,
        assumptions=[one for one in wording.assumptions(run) if one.topic != "Limits"],
        sources=sources(run.log.sources),
    )


def _key(fraction: float) -> str:
    return f"{100 * fraction:.10g}"


def _table(table: pd.DataFrame) -> _Table:
    columns: dict[str, Numbers | Texts] = {
        str(name): packed(column)
        if pd.api.types.is_numeric_dtype(column)
        else labels(column.fillna(""))
        for name, column in table.items()
        if len(column)
    }
    return {"count": len(table), "columns": columns}


def _plan_text(run: PlanRun, outcome: CostedPlan) -> _PlanText:
    is_reached = outcome.plan.is_reached
    return {
        "rate": _key(outcome.prices.rate),
        "share": _key(outcome.plan.target_share),
        "name": capitalised(wording.plan_name(outcome)),
        "verdict": wording.verdict(run, outcome),
        "caveat": wording.wind_caveat(run, outcome),
        "near_ties": wording.near_ties(run, outcome) if is_reached else [],
        "weeks": weeks_data(outcome) if is_reached else [],
    }
