"""The results table: one row per place, technology and discount rate."""

from collections.abc import Iterable
from concurrent.futures import ThreadPoolExecutor

import geopandas as gpd
import numpy as np
import pandas as pd

from harmattan.core.arrays import HOURS_PER_YEAR, Array, ratio, run_starts
from harmattan.finance.plant import Valuation
from harmattan.nigeria.finance_settings import Finance
from harmattan.nigeria.prices import DOLLAR, NAIRA
from harmattan.places.sites import SITE_LABELS
from harmattan.scenario.uncertainty import Uncertainty
from harmattan.studies.screen.monte_carlo import risk_columns
from harmattan.studies.screen.supply import ALL_REGIONS
from harmattan.survey.assessment import Assessment, Sited
from harmattan.survey.economics import emissions_g_per_kwh
from harmattan.survey.site_plants import plain_values

_PLACE_TEXTS = ("region", "code", "zone", "geopolitical_zone", "gdp_unit")
_INTEGERS = ("turbines", "rank")


def results_table(
    places: pd.DataFrame,
    assessments: Iterable[Assessment],
    finance: Finance,
    uncertainty: Uncertainty,
    draws: int,
    has_network: bool,
) -> pd.DataFrame:
    """Rows by technology, then rate, then place. The index is the place's position."""
    shape = (len(finance.rates), len(places))
    labels = [name for name in SITE_LABELS if name in places]
    streams = (
        list(places[[*labels[:1], "region", "zone", "code"]].agg("|".join, axis=1))
        if draws
        else [""] * len(places)
    )

    assessments = list(assessments)
    details = {
        name: np.array("", dtype=object) if values.dtype.kind in "OU" else np.array(np.nan)
        for assessment in assessments
        for name, values in (assessment.details | assessment.labels).items()
    }

    plain = {name: plain_values(places[name]) for name in (*labels, *_PLACE_TEXTS)}

    def part(assessment: Assessment) -> dict[str, Array]:
        columns = {name: plain[name] for name in labels}
        rates = np.array(finance.rates)[:, None]
        sited = assessment.sited(rates)
        value = assessment.value(sited, rates)
        columns |= _columns(finance, places, plain, assessment, sited, value, has_network)
        columns |= risk_columns(uncertainty, finance.rates, assessment, places, streams, draws)
        columns |= _naira_and_tax(value) | details | assessment.details | assessment.labels
        columns["resource_sited"] = sited.resource
        columns["note"] = assessment.note
        columns["place"] = np.arange(len(places))
        # Where the resource comes from a table of stations, places without one get no row.
        asked = np.isfinite(assessment.resource_mean) | bool(labels)
        asked |= not assessment.model.settings.from_table
        kept = slice(None) if asked.all() else asked
        return {name: np.broadcast_to(v, shape)[:, kept] for name, v in columns.items()}

    with ThreadPoolExecutor() as pool:
        parts = list(pool.map(part, assessments))
        filled = [
            name
            for name in parts[0]
            if name in (*_INTEGERS, "viable") or not all(_is_empty(one[name]) for one in parts)
        ]
        columns = pool.map(_stacked, ([one[name] for one in parts] for name in filled))
        merged = dict(zip(filled, columns, strict=True))
    index = pd.Index(merged.pop("place"))
    # Empty columns share one Series, to save memory. pandas copies it if one is written to.
    empty = pd.Series(np.nan, index)
    table = {
        name: _typed(name, merged[name], index) if name in merged else empty
        for name in parts[0]
        if name != "place"
    }
    return pd.DataFrame(table, copy=False)


def _is_empty(values: Array) -> bool:
    return values.dtype == float and bool(np.isnan(values[:, :1]).all() and np.isnan(values).all())


def _stacked(parts: list[Array]) -> Array:
    """Arrays of (rates, places), flattened and joined end to end."""
    return np.concatenate([row for part in parts for row in part])


def _typed(name: str, values: Array, index: pd.Index) -> pd.Series:
    if name in (*_INTEGERS, "viable"):
        missing = np.isnan(values)
        kind, dtype = (
            (pd.arrays.BooleanArray, bool)
            if name == "viable"
            else (pd.arrays.IntegerArray, np.int64)
        )
        return pd.Series(kind(np.where(missing, 0, values).astype(dtype), missing), index)
    return pd.Series(values, index, dtype=values.dtype, copy=False)


def _naira_and_tax(value: Valuation) -> dict[str, Array]:
    """Columns that come after the risk columns, so that older columns keep their positions."""
    return {
        "tariff_currency": np.where(value.plant.tariff_is_local, NAIRA, DOLLAR).astype(object),
        "break_even_naira_depreciation": value.break_even_devaluation,
        "min_debt_cover_after_tax": value.flows.min_debt_cover_after_tax,
    }


def _columns(
    finance: Finance,
    places: pd.DataFrame,
    text: dict[str, Array],
    assessment: Assessment,
    sited: Sited,
    value: Valuation,
    has_network: bool,
) -> dict[str, Array]:
    capacity_mw, capacity_kw = sited.capacity_mw, sited.capacity_mw * 1000
    demand_mw = places["demand_mw"].to_numpy(float)
    output_mw = np.where(sited.capacity_factor == 0, 0.0, capacity_mw * sited.capacity_factor)
    demand_met = np.minimum(ratio(output_mw, demand_mw).round(12), 1.0)
    energy_gwh = output_mw * HOURS_PER_YEAR / 1000
    turbines = np.maximum(np.rint(capacity_kw / assessment.machine_kw), capacity_kw > 0)
    viable_share, potential_gw, potential_twh = _potential(assessment, finance.rates)
    connected = np.where(np.isnan(sited.capacity_factor), np.nan, 1.0 if has_network else np.nan)

    return {
        "region": text["region"],
        "code": text["code"],
        "zone": text["zone"],
        "technology": np.array(assessment.technology, dtype=object),
        "discount_rate": np.asarray(value.rate),
        "population": places["population"].to_numpy(float),
        "gdp": places["gdp"].to_numpy(float),
        "demand_mw": demand_mw,
        "resource_mean": assessment.resource_mean,
        "data_coverage": assessment.data_coverage,
        "capacity_factor": sited.capacity_factor,
        "capacity_mw": capacity_mw,
        "turbines": turbines,
        "land_km2": capacity_mw / assessment.density_mw_per_km2,
        "demand_met": np.where((demand_mw == 0) & (output_mw == 0), 1.0, demand_met),
        "energy_gwh": energy_gwh,
        "capex_usd": value.plant.capital_usd * capacity_kw,
        "npv_usd": value.npv * capacity_kw + 0.0,
        "npv_usd_per_kw": value.npv,
        "lcoe_usd_per_kwh": value.lcoe,
        "lcoe_undiscounted_usd_per_kwh": value.lcoe_undiscounted,
        "irr": value.flows.irr,
        "bcr": value.bcr,
        "payback_years": value.payback_years,
        "viable": np.where(np.isnan(value.npv), np.nan, value.npv > 0),
        "viable_area_share": viable_share,
        "rank": pd.DataFrame(value.lcoe.round(9).T).rank(method="min").to_numpy().T,
        "rate_basis": np.array(finance.basis, dtype=object),
        "tariff_usd_per_kwh": np.asarray(value.plant.tariff_usd_per_kwh),
        "break_even_tariff_usd_per_kwh": value.break_even_tariff,
        "break_even_capex_usd_per_kw": value.break_even_capex,
        "break_even_om_usd_per_kwh": value.break_even_om,
        "break_even_discount_rate": value.flows.break_even_rate,
        "grant_needed_usd": value.grant_needed * capacity_kw,
        "grant_needed_usd_per_kw": value.grant_needed,
        "equity_irr": value.flows.equity_irr,
        "min_debt_cover": value.flows.min_debt_cover,
        "avoided_co2_t_per_year": energy_gwh * emissions_g_per_kwh(finance, places),
        "eligible_km2": assessment.eligible_km2,
        "economic_potential_gw": potential_gw,
        "economic_potential_twh": potential_twh,
        "grid_km": sited.grid_km * connected,
        "connection_usd": value.plant.connection_usd_per_kw * capacity_kw * connected,
        "resource_unit": assessment.resource_unit,
        "resource_adjusted": assessment.resource_adjusted,
        "geopolitical_zone": text["geopolitical_zone"],
        "gdp_unit": text["gdp_unit"],
    }


def _potential(assessment: Assessment, rates: tuple[float, ...]) -> tuple[Array, Array, Array]:
    """The eligible land where a plant pays, as its share, GW and TWh a year, by (rates, places)."""
    curve = assessment.curve
    if curve is None:
        return np.array(np.nan), np.array(np.nan), np.array(np.nan)
    whole = np.bincount(curve.region, curve.area_km2, assessment.places)
    paying = assessment.value_land(np.array(rates)[:, None]).npv > 0
    amounts = np.array([curve.area_km2, curve.area_km2 * curve.capacity_factor])
    area, energy = np.zeros((2, len(rates), assessment.places))
    first = run_starts(curve.region)
    if len(first):
        for total, amount in zip((area, energy), amounts, strict=True):
            total[:, curve.region[first]] = np.add.reduceat(paying * amount, first, axis=1)
    gw_per_km2 = np.where(
        np.isnan(assessment.eligible_km2), np.nan, assessment.density_mw_per_km2 / 1000
    )
    return (
        np.minimum(ratio(area, whole).round(12), 1),
        area * gw_per_km2,
        energy * gw_per_km2 * HOURS_PER_YEAR / 1000,
    )


def totals_table(results: pd.DataFrame) -> pd.DataFrame:
    """Totals by zone and for all regions. LCOE is total cost over total energy, never a mean."""
    zone = results["geopolitical_zone"].where(results["geopolitical_zone"] != "", results["zone"])
    rows = results.assign(
        regions=1,
        viable_regions=results["viable"].fillna(False).astype(int),
        # Within one technology and rate, discounted energy is proportional to yearly energy.
        cost=results["lcoe_usd_per_kwh"] * results["energy_gwh"],
    )
    summed = [
        "regions",
        "viable_regions",
        "demand_mw",
        "capacity_mw",
        "land_km2",
        "energy_gwh",
        "capex_usd",
        "npv_usd",
        "grant_needed_usd",
        "economic_potential_gw",
        "cost",
    ]
    keys = ["technology", "discount_rate", "rate_basis", "zone"]
    both = [rows.assign(zone=ALL_REGIONS)]
    if (zone != "").any():
        both.insert(0, rows.assign(zone=zone.replace("", "Other")))
    totals = pd.concat([part.groupby(keys)[summed].sum(min_count=1) for part in both])
    totals["lcoe_usd_per_kwh"] = ratio(
        totals.pop("cost").to_numpy(), totals["energy_gwh"].to_numpy()
    )
    return totals.reset_index().sort_values(
        keys[:2], ascending=[False, True], kind="stable", ignore_index=True
    )


def with_shapes(table: pd.DataFrame, places: gpd.GeoDataFrame) -> gpd.GeoDataFrame:
    """A table indexed by place, with each row's outline or point."""
    shapes = places.geometry.to_numpy()[table.index]
    return gpd.GeoDataFrame(table.reset_index(drop=True), geometry=shapes, crs=places.crs)
