"""index.html of a screening run: the small tables from which the page works out any setting."""

from dataclasses import astuple
from typing import Any

import numpy as np
import pandas as pd

from harmattan.finance.plant import DEPRECIATION_RANGE
from harmattan.finance.returns import HIGHEST_RATE, LOWEST_RATE
from harmattan.nigeria.finance_settings import Finance
from harmattan.present.page.map_page import render_map_page
from harmattan.present.page.overlays import Frame, Overlay, excluded_overlay, resource_overlay
from harmattan.present.page.payload import as_array, labels, offsets, packed
from harmattan.present.page.tariffs import has_own_tariff, paid_in, tariff_presets
from harmattan.present.style import outlines
from harmattan.present.style.npv_scale import npv_scale
from harmattan.present.wording import rivals
from harmattan.present.wording import screen as wording
from harmattan.studies.screen.gas_power import GasPower, gas_power
from harmattan.studies.screen.monte_carlo import RISK_COLUMNS
from harmattan.studies.screen.study import ScreenRun
from harmattan.survey.assessment import Assessment
from harmattan.survey.economics import tariffs_in_naira
from harmattan.survey.merit_order import RUNG_RATIO
from harmattan.technology.registry import technology_named

_SCRIPTS = (
    "finance", "outcomes", "naira", "rivals", "metrics", "panel", "compare", "supply", "totals",
    "controls", "main",
)  # fmt: skip
_MANY_PLACES = 5000  # beyond this, seven digits are stored and not sixteen
# What "Download CSV" gives. `outcomes.js` has a getter for each.
VIEW_COLUMNS = (
    "region", "code", "zone", "technology", "discount_rate", "rate_basis", "tariff_usd_per_kwh",
    "capex_factor", "population", "demand_mw", "resource_mean", "data_coverage", "capacity_factor",
    "capacity_mw", "turbines", "land_km2", "demand_met", "energy_gwh", "grid_km", "capex_usd",
    "npv_usd", "npv_usd_per_kw", "lcoe_usd_per_kwh", "lcoe_undiscounted_usd_per_kwh", "irr", "bcr",
    "payback_years", "viable", "viable_area_share", "rank", "break_even_tariff_usd_per_kwh",
    "break_even_capex_usd_per_kw", "break_even_om_usd_per_kwh", "break_even_discount_rate",
    "grant_needed_usd", "grant_needed_usd_per_kw", "equity_irr", "min_debt_cover",
    "avoided_co2_t_per_year", "economic_potential_gw", "tariff_currency", "naira_depreciation",
    "break_even_naira_depreciation", "min_debt_cover_after_tax", "note", "naira_indexation",
    "resource_sited",
)  # fmt: skip
_TOWN_COLUMNS = ("town", "town_km", "town_side")


def screen_page(run: ScreenRun) -> str:
    scenario, finance = run.scenario, run.scenario.finance
    shapes = outlines.simplified(run.places.geometry.to_numpy())
    frame = Frame(shapes)
    grids: dict[str, Overlay] = {
        name: overlay
        for name, one in run.surveyed.items()
        if (overlay := resource_overlay(one, frame))
    }
    # The page opens on the user's own data, and failing that on data that is not rough.
    models = {name: run.assessments[name].model for name in wording.SHOWN_ORDER}
    technology = min(models, key=lambda n: (not models[n].settings.files, models[n].is_indicative))
    excluded = excluded_overlay(run.surveyed[min(models)].plan.exclusions, frame)
    whole = wording.whole_name(run.places, scenario.regions.select)
    labelled = dict.fromkeys(name for one in models.values() for name in one.labels)
    levels = [run.places, *([run.candidates.places] if run.candidates else [])]
    has_own_tariffs = any(has_own_tariff(places).any() for places in levels)
    rate = finance.middle_rate
    data: dict[str, Any] = {
        "technology": technology,
        "start": {
            "rate": rate,
            "rate2": finance.rates[-1]
            if finance.rates[-1] != rate
            else round(rate + (0.04 if rate < 0.26 else -0.04), 6),
            "tariff": finance.scaled_tariff,
            "paid": paid_in(finance.in_naira),
            "depreciation": finance.naira_depreciation_pct / 100,
            "indexation": finance.naira_indexation_pct / 100,
            "capex": finance.capex_factor,
        },
        "rates": finance.rates,
        "years": finance.years,
        "basis": finance.basis,
        "base_tariff": finance.tariff,
        "has_own_tariffs": has_own_tariffs,
        "ngn_per_usd": finance.ngn_per_usd,
        "presets": tariff_presets(finance),
        "emissions": finance.grid_emissions_g_per_kwh,
        "gas": [_gas(one) for one in gas_power(finance, run.places)],
        "gas_terms": rivals.GAS_TERMS,
        "draws": run.draws,
        "has_network": scenario.siting.grid_file is not None,
        "whole": whole,
        "locations_note": wording.locations_caveat(run),
        "rate_range": (LOWEST_RATE, HIGHEST_RATE),
        "depreciation_range": DEPRECIATION_RANGE,
        "rung_ratio": RUNG_RATIO,
        "columns": VIEW_COLUMNS,
        "label_columns": list(labelled),
        "site_columns": _TOWN_COLUMNS,
        "basemap": {"url": scenario.run.basemap_url, "credit": scenario.run.basemap_credit},
        "overlays": {name: overlay.legend for name, overlay in grids.items()},
        "excluded": excluded and excluded.legend,
        "technologies": {name: _terms(one) for name, one in run.assessments.items()},
        "regions": _places(run.places, run.noun, run.assessments, run.results, finance),
        "locations": {name: _locations(run, name) for name in run.surveyed},
    }
    if run.candidates and run.site_results is not None:
        sites = run.candidates
        noun = wording.sites_noun(run)
        data["sites"] = _places(sites.places, noun, sites.assessments, run.site_results, finance)
        data["sites"] |= _nearest_towns(sites.places)
        data["sites"]["caution"] = labels(wording.site_cautions(run))
        if wording.sites_are_lgas(run):
            group_noun = run.noun.removesuffix("s")
            data["sites"] |= {"group": labels(sites.places["region"]), "group_noun": group_noun}
    return render_map_page(
        "screen.html",
        [
            "shared/charts",
            "shared/discounting",
            "shared/sliders",
            *(f"screen/{name}" for name in _SCRIPTS),
        ],
        run.places,
        shapes,
        data,
        sites=run.candidates.sites if run.candidates else None,
        overlays=grids | ({"excluded": excluded} if excluded else {}),
        map_count=2,
        title=scenario.title or wording.title(whole),
        headline=f"{wording.headline(run.results, technology, rate, run.noun)}, "
        f"{wording.tax_basis(finance)}",
        noun=run.noun,
        technologies=[technology_named(name) for name in models],
        sites_label=wording.capitalised(wording.sites_noun(run)),
        has_own_tariffs=has_own_tariffs,
        has_basemap=bool(scenario.run.basemap_url),
        excluded=wording.excluded_rows(run.excluded_land),
        notices=run.log.notices,
        assumptions=wording.assumptions(run),
        sources=wording.sources(run.log.sources),
    )


def _gas(power: GasPower) -> dict[str, Any]:
    return {
        "label": rivals.gas_label(power),
        "price": rivals.gas_price(power),
        "cost": power.cost_usd.tolist(),
        "indexed_kwh": power.indexed_kwh.tolist(),
        "price_level": power.price_level.tolist(),
    }


def _terms(assessment: Assessment) -> dict[str, Any]:
    economics, model = assessment.economics, assessment.model
    return {
        "schedule": {
            name: np.asarray(value).tolist() for name, value in vars(economics.schedule).items()
        },
        "connection": economics.connection_usd_per_kw_km,
        "least_connection": economics.least_connection_usd_per_km,
        "density": assessment.density_mw_per_km2,
        "capex": sorted({one.settings.capex_usd_per_kw for one in assessment.models}),
        "colour": technology_named(assessment.technology).colour,
        "is_indicative": model.is_indicative,
    }


def _places(
    places: pd.DataFrame,
    noun: str,
    assessments: dict[str, Assessment],
    results: pd.DataFrame,
    finance: Finance,
) -> dict[str, Any]:
    group = places["geopolitical_zone"].where(places["geopolitical_zone"] != "", places["zone"])
    is_own, in_naira = has_own_tariff(places), tariffs_in_naira(finance, places)
    tariffs = next(iter(assessments.values())).economics.prices.tariff_usd_per_kwh
    out: dict[str, Any] = {
        "technologies": {},
        "count": len(places),
        "noun": noun,
        "name": labels(places["site" if "site" in places else "region"]),
        **{name: labels(places[name]) for name in ("region", "code", "zone")},
        "group": labels(group),
        "group_noun": "zone",
        "own_tariff": packed(np.where(is_own, tariffs, np.nan)),
        "in_naira": packed(in_naira, "f4"),
        "own_currencies": [paid_in(one) for one in np.unique(in_naira[is_own])],
        "all_own": bool(is_own.all()),
        **{name: packed(places[name]) for name in ("population", "demand_mw")},
    }
    risks = results[["discount_rate", *RISK_COLUMNS]]
    is_drawn = risks["chance_viable"].notna().any()
    for technology, assessment in assessments.items():
        rows = risks[results["technology"].to_numpy() == technology] if is_drawn else None
        out["technologies"][technology] = _assessment(assessment) | {
            "risk": None if rows is None else _risk(rows, len(places), finance),
            "npv_steps": astuple(npv_scale(results, technology)),
        }
    return out


def _assessment(assessment: Assessment) -> dict[str, Any]:
    prices, curve = assessment.economics.prices, assessment.curve
    out = {
        "resource": packed(assessment.resource_mean, "f4"),
        "unit": labels(assessment.resource_unit),
        "coverage": packed(assessment.data_coverage, "f4"),
        "eligible_km2": packed(assessment.eligible_km2, "f4"),
        "note": labels(assessment.note),
        "machine_kw": packed(assessment.machine_kw),
        "details": {
            column: {
                "wording": wording.detail_wording(column),
                "values": labels(values) if values.dtype.kind in "OU" else packed(values, "f4"),
            }
            for column, values in (assessment.labels | assessment.details).items()
            if column not in _TOWN_COLUMNS
        },
        "prices": {
            "capex": packed(prices.capex_usd_per_kw),
            "fixed_om": packed(prices.fixed_om_usd_per_kw_year),
            "om_share": packed(prices.om_share_of_capex),
            "variable_om": packed(prices.om_usd_per_kwh),
            "carbon_factor": packed(prices.carbon_factor),
        },
        "options": _options(assessment),
    }
    if curve is not None:
        out["curve"] = {
            "first": offsets(curve.region, assessment.places),
            "area": packed(curve.area_km2, "f4"),
            "capacity_factor": packed(curve.capacity_factor, "f4"),
            "km": packed(curve.grid_km, "f4"),
        }
    return out


def _options(assessment: Assessment) -> dict[str, Any]:
    """Each place's plants, stored only at the rungs where they change."""
    options = assessment.options
    fields = {
        "capacity_factor": options.capacity_factor,
        "km": options.grid_km,
        "capacity_mw": options.capacity_mw,
        "resource": options.resource,
    }
    if len(options.capacity_factor) == 1:
        kind = "f4" if assessment.places > _MANY_PLACES else "f8"
        return {name: packed(values, kind) for name, values in fields.items()}
    table = np.stack(list(fields.values())).astype(np.float32)
    changes = np.ones(table.shape[1:], dtype=bool)
    changes[1:] = (np.diff(np.nan_to_num(table), axis=1) != 0).any(axis=0)
    place, rung = np.nonzero(changes.T)
    return {
        "first": offsets(place, assessment.places),
        "rung": as_array(rung + assessment.first_rung, "i2"),
        **{
            name: packed(values[rung, place], "f4")
            for name, values in zip(fields, table, strict=True)
        },
    }


def _risk(rows: pd.DataFrame, places: int, finance: Finance) -> dict[str, Any]:
    at = np.searchsorted(finance.rates, rows["discount_rate"]) * places + rows.index.to_numpy()
    out = {}
    for name in (
        name for name in RISK_COLUMNS if not name.startswith("npv_usd_p") or "per_kw" in name
    ):
        values = np.full(len(finance.rates) * places, np.nan)
        values[at] = rows[name]
        out[name] = packed(values, "f4")
    return out


def _locations(run: ScreenRun, technology: str) -> dict[str, Any]:
    rows = run.best_locations[run.best_locations["technology"] == technology]
    return {
        "first": offsets(rows.index.to_numpy(), len(run.places)),
        "lat": packed(rows["latitude"], "f4"),
        "lon": packed(rows["longitude"], "f4"),
        "capacity_factor": packed(rows["capacity_factor"], "f4"),
        "cell_km": f"{run.surveyed[technology].plan.source.cell_km:.2g}",
        **_nearest_towns(rows),
    }


def _nearest_towns(rows: pd.DataFrame) -> dict[str, Any]:
    return {
        "town": labels(rows["town"]),
        "town_km": packed(rows["town_km"], "f4"),
        "town_side": labels(rows["town_side"]),
    }
