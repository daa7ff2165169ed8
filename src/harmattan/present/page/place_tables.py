"""Regions and sites as the screening page holds them. `outcomes.js` values them at any setting."""

from dataclasses import astuple
from typing import NotRequired, TypedDict

import numpy as np
import pandas as pd

from harmattan.nigeria.finance_settings import Finance
from harmattan.present.page.payload import (
    Numbers,
    Texts,
    as_array,
    compact,
    labels,
    offsets,
    packed,
)
from harmattan.present.page.tariffs import has_own_tariff, paid_in
from harmattan.present.style.npv_scale import npv_scale
from harmattan.present.wording import screen as wording
from harmattan.studies.screen.monte_carlo import RISK_COLUMNS
from harmattan.studies.screen.study import ScreenRun
from harmattan.survey.assessment import Assessment
from harmattan.survey.economics import tariffs_in_naira
from harmattan.survey.merit_order import SORTED_EVERY

TOWN_COLUMNS = ("town", "town_km", "town_side")
_MANY_PLACES = 5000  # beyond this, seven digits are stored and not sixteen


class Detail(TypedDict):
    wording: tuple[str, str, int]  # label, unit and decimals
    values: Numbers | Texts


class PlantTable(TypedDict):
    """One technology, with a value for each place."""

    resource: Numbers
    unit: Texts
    coverage: Numbers
    eligible_km2: Numbers
    note: Texts
    machine_kw: Numbers
    plant: Numbers  # which of the plants on offer
    details: dict[str, Detail]
    prices: dict[str, Numbers]
    options: dict[str, Numbers]
    curve: dict[str, Numbers] | None
    risk: dict[str, Numbers] | None  # shaped (rates, places)
    npv_steps: tuple[float, ...]


class PlaceTable(TypedDict):
    count: int
    noun: str
    name: Texts
    region: Texts
    code: Texts
    zone: Texts
    group: Texts  # by which totals are given
    group_noun: str
    own_tariff: Numbers
    in_naira: Numbers
    own_currencies: list[str]
    all_own: bool
    population: Numbers
    demand_mw: Numbers
    technologies: dict[str, PlantTable]
    town: NotRequired[Texts]
    town_km: NotRequired[Numbers]
    town_side: NotRequired[Texts]
    caution: NotRequired[Texts]


def region_table(run: ScreenRun) -> PlaceTable:
    """Return the run's regions."""
    return _places(run.places, run.noun, run.assessments, run.results, run.scenario.finance)


def site_table(run: ScreenRun) -> PlaceTable | None:
    """Return the run's sites, if it has any."""
    if not run.candidates or run.site_results is None:
        return None
    places, assessments = run.candidates.places, run.candidates.assessments
    noun, finance = wording.sites_noun(run), run.scenario.finance
    table = _places(places, noun, assessments, run.site_results, finance)
    table["town"], table["town_side"] = labels(places["town"]), labels(places["town_side"])
    table["town_km"] = packed(places["town_km"], "f4")
    table["caution"] = labels(wording.site_cautions(run))
    if wording.sites_are_lgas(run):
        table["group"], table["group_noun"] = table["region"], run.noun.removesuffix("s")
    return table


def location_table(run: ScreenRun, technology: str) -> dict[str, Numbers | Texts]:
    """Return the best locations of every region. Each region's start at its entry in `first`."""
    rows = run.best_locations[run.best_locations["technology"] == technology]
    return {
        "first": offsets(rows.index.to_numpy(), len(run.places)),
        "lat": packed(rows["latitude"], "f4"),
        "lon": packed(rows["longitude"], "f4"),
        "capacity_factor": packed(rows["capacity_factor"], "f4"),
        "km": packed(rows["grid_km"].fillna(0), "f4"),
        "cell_km": f"{run.surveyed[technology].plan.source.cell_km:.2g}",
        "town": labels(rows["town"]),
        "town_km": packed(rows["town_km"], "f4"),
        "town_side": labels(rows["town_side"]),
    }


def _places(
    places: pd.DataFrame,
    noun: str,
    assessments: dict[str, Assessment],
    results: pd.DataFrame,
    finance: Finance,
) -> PlaceTable:
    group = places["geopolitical_zone"].where(places["geopolitical_zone"] != "", places["zone"])
    is_own, in_naira = has_own_tariff(places), tariffs_in_naira(finance, places)
    tariffs = next(iter(assessments.values())).economics.prices.tariff_usd_per_kwh
    return {
        "count": len(places),
        "noun": noun,
        "name": labels(places["site" if "site" in places else "region"]),
        "region": labels(places["region"]),
        "code": labels(places["code"]),
        "zone": labels(places["zone"]),
        "group": labels(group),
        "group_noun": "zone",
        "own_tariff": packed(np.where(is_own, tariffs, np.nan)),
        "in_naira": packed(in_naira, "f4"),
        "own_currencies": [paid_in(one) for one in np.unique(in_naira[is_own])],
        "all_own": bool(is_own.all()),
        "population": packed(places["population"]),
        "demand_mw": packed(places["demand_mw"]),
        "technologies": {
            name: _plants(one, places, results, finance) for name, one in assessments.items()
        },
    }


def _plants(
    assessment: Assessment, places: pd.DataFrame, results: pd.DataFrame, finance: Finance
) -> PlantTable:
    prices, name = assessment.economics.prices, assessment.technology
    return {
        "resource": packed(assessment.resource_mean, "f4"),
        "unit": labels(assessment.resource_unit),
        "coverage": packed(assessment.data_coverage, "f4"),
        "eligible_km2": packed(assessment.eligible_km2, "f4"),
        "note": labels(assessment.note),
        "machine_kw": packed(assessment.machine_kw),
        "plant": packed(assessment.choice, "f4"),
        "details": {
            column: {
                "wording": wording.detail_wording(column),
                "values": labels(values) if values.dtype.kind in "OU" else packed(values, "f4"),
            }
            for column, values in (assessment.labels | assessment.details).items()
            if column not in TOWN_COLUMNS
        },
        "prices": {
            # Where these two are NaN, the chosen set of prices applies.
            "own_capex": packed(places[f"{name}_capex_usd_per_kw"]),
            "own_fixed_om": packed(places[f"{name}_fixed_om_usd_per_kw_year"]),
            "om_share": packed(prices.om_share_of_capex),
            "variable_om": packed(prices.om_usd_per_kwh),
            "carbon_factor": packed(prices.carbon_factor),
        },
        "options": _options(assessment),
        "curve": _curve(assessment),
        "risk": _risk(results, assessment, finance),
        "npv_steps": astuple(npv_scale(results, name)),
    }


def _curve(assessment: Assessment) -> dict[str, Numbers] | None:
    if (curve := assessment.curve) is None:
        return None
    return {
        "first": offsets(curve.region, assessment.places),
        "area": compact(curve.area_km2),
        "capacity_factor": compact(curve.capacity_factor),
        "km": compact(curve.grid_km),
    }


def _options(assessment: Assessment) -> dict[str, Numbers]:
    """Each place's plant. With a network it has one for each rung of the distance weight.

    Only the sorted rungs are stored, and only where the plant changes. The page blends the rest as
    `merit_order.best_totals` does, and sizes the plant from its demand and `capacity_mw`.
    """
    options = assessment.options
    fields = {
        "capacity_factor": options.capacity_factor,
        "km": options.grid_km,
        "resource": options.resource,
    }
    if len(options.capacity_factor) == 1:
        kind = "f4" if assessment.places > _MANY_PLACES else "f8"
        fields["capacity_mw"] = options.capacity_mw
        return {name: packed(values, kind) for name, values in fields.items()}
    table = np.stack(list(fields.values()))[:, ::SORTED_EVERY].astype(np.float32)
    changes = np.ones(table.shape[1:], dtype=bool)
    changes[1:] = (np.diff(np.nan_to_num(table), axis=1) != 0).any(axis=0)
    place, rung = np.nonzero(changes.T)
    return {
        "first": offsets(place, assessment.places),
        "rung": as_array(rung * SORTED_EVERY + assessment.first_rung, "i2"),
        "capacity_mw": packed(options.capacity_mw.max(axis=0)),  # the most at any rung
        **{name: compact(values[rung, place]) for name, values in zip(fields, table, strict=True)},
    }


def _risk(
    results: pd.DataFrame, assessment: Assessment, finance: Finance
) -> dict[str, Numbers] | None:
    if results["chance_viable"].isna().all():
        return None
    names = [name for name in RISK_COLUMNS if "per_kw" in name or name.startswith("chance")]
    is_own = results["technology"].to_numpy() == assessment.technology
    rows = results.loc[is_own, ["discount_rate", *names]]
    values = np.full((len(finance.rates), assessment.places, len(names)), np.nan)
    values[np.searchsorted(finance.rates, rows["discount_rate"]), rows.index] = rows[names]
    return {name: packed(values[..., at], "f4") for at, name in enumerate(names)}
