"""index.html of a screening run: the small tables from which the page works out any setting."""

from typing import Any

import numpy as np
import pandas as pd

from harmattan.finance.returns import PROBE_RATES
from harmattan.report import outlines, palette, wording
from harmattan.report.map_page import render_map_page
from harmattan.report.overlays import resource_overlay
from harmattan.report.payload import as_array, labels, offsets, packed
from harmattan.scenario.finance import DEFAULT_TARIFF_USD_PER_KWH, Finance
from harmattan.scenario.technology import Technology
from harmattan.screening.assessment import Assessment
from harmattan.screening.land import RUNG_RATIO
from harmattan.screening.risk import RISK_COLUMNS
from harmattan.screening.run import Run
from harmattan.screening.yields import WindYield

_SCRIPTS = (
    "charts.js", "finance.js", "outcomes.js", "metrics.js", "panel.js", "compare.js", "supply.js",
    "totals.js", "controls.js", "screen.js",
)  # fmt: skip
_MANY_PLACES = 5000  # beyond this, seven digits are stored and not sixteen
# What "Download CSV" gives. `assets/outcomes.js` has a getter for each.
VIEW_COLUMNS = (
    "region", "code", "zone", "technology", "discount_rate", "rate_basis", "tariff_usd_per_kwh",
    "capex_factor", "population", "demand_mw", "resource_mean", "data_coverage", "capacity_factor",
    "capacity_mw", "turbines", "land_km2", "demand_met", "energy_gwh", "grid_km", "capex_usd",
    "npv_usd", "npv_usd_per_kw", "lcoe_usd_per_kwh", "lcoe_undiscounted_usd_per_kwh", "irr", "bcr",
    "payback_years", "viable", "viable_area_share", "rank", "break_even_tariff_usd_per_kwh",
    "break_even_capex_usd_per_kw", "break_even_om_usd_per_kwh", "break_even_discount_rate",
    "grant_needed_usd", "grant_needed_usd_per_kw", "equity_irr", "min_debt_cover",
    "avoided_co2_t_per_year", "economic_potential_gw", "note",
)  # fmt: skip


def screen_page(run: Run) -> str:
    scenario, finance = run.scenario, run.scenario.finance
    shapes = outlines.simplified(run.places.geometry.to_numpy())
    drawn = {
        name: resource_overlay(one, shapes, palette.MISSING) for name, one in run.surveyed.items()
    }
    overlays = {name: overlay for name, overlay in drawn.items() if overlay}
    technology = "wind" if scenario.wind.files and not scenario.solar.files else "solar"
    has_own_tariffs = np.ndim(run.assessments["wind"].economics.prices.tariff_usd_per_kwh) > 0
    rate = finance.middle_rate
    data = {
        "technology": technology,
        "start": {
            "rate": rate,
            "rate2": finance.rates[-1]
            if finance.rates[-1] != rate
            else round(rate + (0.04 if rate < 0.26 else -0.04), 6),
            "tariff": finance.scaled_tariff,
            "capex": finance.capex_factor,
        },
        "rates": finance.rates,
        "years": finance.years,
        "basis": finance.basis,
        "base_tariff": finance.tariff,
        "has_own_tariffs": has_own_tariffs,
        "lcoe_is_break_even": wording.lcoe_is_break_even(finance),
        "ngn_per_usd": finance.ngn_per_usd,
        "presets": _tariff_presets(finance),
        "emissions": finance.grid_emissions_g_per_kwh,
        "draws": run.draws,
        "has_network": scenario.siting.grid_file is not None,
        "wind_is_indicative": run.assessments["wind"].model.resource.is_bundled,
        "whole": wording.whole_name(run),
        "probe_rates": as_array(PROBE_RATES, "f8"),
        "rung_ratio": RUNG_RATIO,
        "npv_breaks": palette.NPV_BREAKS_USD_PER_KW,
        "columns": VIEW_COLUMNS,
        "basemap": {"url": scenario.run.basemap_url, "credit": scenario.run.basemap_credit},
        "overlays": {name: overlay.legend for name, overlay in overlays.items()},
        "technologies": {name: _terms(run, one) for name, one in run.assessments.items()},
        "regions": _places(run.places, run.noun, run.assessments, run.results, finance),
        "locations": {name: _locations(run, name) for name in run.surveyed},
    }
    if run.candidates and run.site_results is not None:
        sites = run.candidates
        data["sites"] = _places(sites.places, "sites", sites.assessments, run.site_results, finance)
    return render_map_page(
        "screen.html",
        _SCRIPTS,
        run.places,
        shapes,
        data,
        sites=run.candidates.sites if run.candidates else None,
        overlays=overlays,  # type: ignore[arg-type]
        map_count=2,
        title=scenario.title or f"Where wind and solar pay: {wording.whole_name(run)}",
        headline=wording.headline(run.results, technology, rate, run.noun),
        noun=run.noun,
        has_own_tariffs=has_own_tariffs,
        has_basemap=bool(scenario.run.basemap_url),
        excluded=wording.excluded_rows(run),
        warnings=run.log.warnings,
        inferred=run.log.inferred,
        assumptions=wording.assumptions(run),
        sources=wording.sources(run.log.sources),
    )


def _tariff_presets(finance: Finance) -> list[dict[str, object]]:
    presets = {
        "The 2020 study, $0.097": DEFAULT_TARIFF_USD_PER_KWH,
        "NERC average 2025 Q3, ₦116": 116 / finance.ngn_per_usd,
        "Band A, ₦209.5 (reported)": 209.5 / finance.ngn_per_usd,
        "2016 solar contracts, $0.115 (reported)": 0.115,
    }
    own = finance.scaled_tariff
    if own not in presets.values():
        presets = {"This run's tariff": own, **presets}
    return [{"label": label, "tariff": tariff} for label, tariff in presets.items()]


def _terms(run: Run, assessment: Assessment) -> dict[str, Any]:
    economics, model = assessment.economics, assessment.model
    return {
        "schedule": {
            name: np.asarray(value).tolist() for name, value in vars(economics.schedule).items()
        },
        "connection": economics.connection_usd_per_kw_km,
        "density": assessment.density_mw_per_km2,
        "capex": run.scenario.generator(assessment.technology).capex_usd_per_kw,
        "turbine_kw": model.turbine_kw if isinstance(model, WindYield) else None,
    }


def _places(
    places: pd.DataFrame,
    noun: str,
    assessments: dict[Technology, Assessment],
    results: pd.DataFrame,
    finance: Finance,
) -> dict[str, Any]:
    group = places["geopolitical_zone"].where(places["geopolitical_zone"] != "", places["zone"])
    out = {
        "count": len(places),
        "noun": noun,
        "name": labels(places["site" if "site" in places else "region"]),
        **{name: labels(places[name]) for name in ("region", "code", "zone")},
        "group": labels(group),
        **{name: packed(places[name]) for name in ("population", "demand_mw")},
    }
    for technology, assessment in assessments.items():
        rows = results.loc[results["technology"] == technology, ["discount_rate", *RISK_COLUMNS]]
        out[technology] = _assessment(assessment, finance) | {
            "risk": _risk(rows, len(places), finance)
        }
    return out


def _assessment(assessment: Assessment, finance: Finance) -> dict[str, Any]:
    prices, curve = assessment.economics.prices, assessment.curve
    tariff = np.asarray(prices.tariff_usd_per_kwh)
    out = {
        "resource": packed(assessment.resource_mean, "f4"),
        "unit": labels(assessment.resource_unit),
        "coverage": packed(assessment.data_coverage, "f4"),
        "eligible_km2": packed(assessment.eligible_km2, "f4"),
        "note": labels(assessment.note),
        "prices": {
            "own_tariff": packed(np.where(tariff == finance.tariff, np.nan, tariff)),
            "capex": packed(prices.capex_usd_per_kw),
            "fixed_om": packed(prices.fixed_om_usd_per_kw_year),
            "om_share": packed(prices.om_share_of_capex),
            "variable_om": packed(prices.om_usd_per_kwh),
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


def _risk(rows: pd.DataFrame, places: int, finance: Finance) -> dict[str, Any] | None:
    if rows["chance_viable"].isna().all():
        return None
    at = np.searchsorted(finance.rates, rows["discount_rate"]) * places + rows.index.to_numpy()
    out = {}
    for name in (
        name for name in RISK_COLUMNS if not name.startswith("npv_usd_p") or "per_kw" in name
    ):
        values = np.full(len(finance.rates) * places, np.nan)
        values[at] = rows[name]
        out[name] = packed(values, "f4")
    return out


def _locations(run: Run, technology: Technology) -> dict[str, Any]:
    rows = run.best_locations[run.best_locations["technology"] == technology]
    return {
        "first": offsets(rows.index.to_numpy(), len(run.places)),
        "lat": packed(rows["latitude"], "f4"),
        "lon": packed(rows["longitude"], "f4"),
        "capacity_factor": packed(rows["capacity_factor"], "f4"),
        "cell_km": f"{run.surveyed[technology].plan.source.cell_km:.2g}",
    }
