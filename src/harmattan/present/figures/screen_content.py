"""What a run's figures show, as plain data: the arguments of the functions in `figures`."""

from typing import Any

import numpy as np
import shapely

from harmattan.core.arrays import Array
from harmattan.nigeria.finance_settings import Finance
from harmattan.nigeria.towns import TOWNS_CREDIT, towns_within
from harmattan.present.documents.document import percent
from harmattan.present.style import outlines, palette
from harmattan.present.style.npv_scale import npv_scale
from harmattan.present.wording import rivals
from harmattan.present.wording import screen as wording
from harmattan.studies.screen.gas_power import gas_power
from harmattan.studies.screen.study import ScreenRun
from harmattan.technology.registry import technology_named

_MOST_RATES, _MOST_RANKED, _MOST_TOWNS = 4, 40, 10


def shown_rates(finance: Finance) -> Array:
    """Up to four rates, evenly spread, and always the middle one that everything ranks by."""
    rates = np.array(finance.rates)
    shown = np.unique(np.linspace(0, len(rates) - 1, _MOST_RATES).round().astype(int))
    middle = finance.rates.index(finance.middle_rate)
    shown[np.abs(shown - middle).argmin()] = middle
    return np.asarray(rates[shown])


def npv_maps(run: ScreenRun) -> dict[str, Any]:
    shapes = outlines.simplified(run.places.geometry.to_numpy())
    backdrop = outlines.backdrop(run.places)
    west, south, east, north = shapely.total_bounds(shapes)
    towns = towns_within((west, south, east, north))
    towns = towns[towns["lon"].between(west, east) & towns["lat"].between(south, north)]
    rates, colours = shown_rates(run.scenario.finance), [*palette.DIVERGING, palette.MISSING]
    rows = []
    for technology in wording.SHOWN_ORDER:
        breaks = npv_scale(run.results, technology).breaks
        npv = _by_place(run, technology, rates, "npv_usd_per_kw")
        classes = np.where(np.isnan(npv), -1, np.digitize(npv, breaks, right=True))
        titles = [wording.headline(run.results, technology, rate, run.noun) for rate in rates]
        rows.append((technology, breaks, titles, np.array(colours)[classes]))
    return {
        "head": _head(
            wording.title(wording.whole_name(run.places, run.scenario.regions.select)), run
        ),
        "shapes": shapes,
        "backdrop": [] if backdrop is None else backdrop,
        "labels": outlines.label_points(run.places, shapes),
        "towns": towns[["name", "lon", "lat"]].head(_MOST_TOWNS).to_numpy(),
        "towns_credit": TOWNS_CREDIT,
        "rows": rows,
    }


def lcoe_ranking(run: ScreenRun) -> dict[str, Any]:
    finance, places = run.scenario.finance, len(run.places)
    rates, middle, count = shown_rates(finance), finance.middle_rate, min(places, _MOST_RANKED)
    names = run.places["region"].replace("Federal Capital Territory", "FCT").str.slice(0, 18)
    panels = []
    for technology in wording.SHOWN_ORDER:
        costs = _by_place(run, technology, rates, "lcoe_usd_per_kwh")
        ranked_by = costs[rates == middle][0]
        order = np.argsort(ranked_by)[: min(count, int(np.isfinite(ranked_by).sum()))]
        colour = technology_named(technology).colour
        panels.append((technology, colour, names.iloc[order].tolist(), costs[:, order]))
    powers = gas_power(finance, run.places)
    cut = f": the cheapest {count} of {places}" if count < places else ""
    return {
        "head": _head(f"Cost of energy, {run.noun} ranked at {percent(middle)}{cut}", run),
        "count": count,
        "rates": [percent(rate) for rate in rates],
        "middle": rates.tolist().index(middle),
        "tariff": finance.scaled_tariff,
        "panels": panels,
        "gas": [(rivals.gas_label(one), one.lcoe_usd_per_kwh(middle)) for one in powers],
        "gas_note": f"New gas is {rivals.GAS_TERMS}, valued at {percent(middle)}."
        if powers
        else "",
    }


def _by_place(run: ScreenRun, technology: str, rates: Array, column: str) -> Array:
    """Shaped (rates, places)."""
    results, out = run.results, np.full((len(rates), len(run.places)), np.nan)
    own = results["technology"].to_numpy() == technology
    for row, rate in zip(out, rates, strict=True):
        wanted = own & (results["discount_rate"].to_numpy() == rate)
        row[results.index[wanted]] = results[column].to_numpy()[wanted]
    return out


def _head(title: str, run: ScreenRun) -> tuple[str, str, str]:
    """The title, the terms, and a caveat or nothing."""
    finance = run.scenario.finance
    terms = (
        f"Tariff ${finance.scaled_tariff:.3f}/kWh; {finance.basis} rates; "
        f"{finance.years} years; all energy sold; NPV {wording.tax_basis(finance)}."
    )
    rough = (name for name, one in run.assessments.items() if one.model.is_indicative)
    terms += "".join(f" {name.capitalize()} is indicative." for name in rough)
    return title, terms, wording.naira_caveat(run) or ""
