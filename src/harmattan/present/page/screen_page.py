"""index.html of a screening run: the small tables from which the page works out any setting."""

from typing import TypedDict

import numpy as np

from harmattan.finance.plant import DEPRECIATION_RANGE
from harmattan.finance.returns import HIGHEST_RATE, LOWEST_RATE
from harmattan.nigeria.price_book import PRICE_SETS
from harmattan.present.documents.document import percent
from harmattan.present.page.land import land_data
from harmattan.present.page.map_page import render_map_page
from harmattan.present.page.place_tables import (
    TOWN_COLUMNS,
    location_table,
    region_table,
    site_table,
)
from harmattan.present.page.point_draws import point_draws
from harmattan.present.page.tariffs import has_own_tariff, paid_in, tariff_presets
from harmattan.present.style import outlines
from harmattan.present.wording import rivals
from harmattan.present.wording import screen as wording
from harmattan.scenario.loading import load_scenario
from harmattan.scenario.settings import Scenario
from harmattan.studies.screen.gas_power import GasPower, gas_power
from harmattan.studies.screen.study import ScreenRun
from harmattan.survey.assessment import Assessment
from harmattan.survey.goals import SLIDER_CAPEX_FACTORS
from harmattan.survey.merit_order import RUNG_RATIO, SORTED_EVERY
from harmattan.technology.registry import technology_named

_SCRIPTS = (
    "shared/charts", "shared/discounting", "shared/sliders", "screen/finance", "screen/outcomes",
    "screen/naira", "screen/rivals", "screen/metrics", "screen/cells", "screen/land",
    "screen/point", "screen/pins", "screen/panel", "screen/compare", "screen/supply",
    "screen/totals", "screen/brief_map", "screen/brief", "screen/controls", "screen/main",
)  # fmt: skip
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


class SetPrices(TypedDict):
    """One technology's prices under one set of the price book."""

    capex: list[float]  # $/kW, for each plant on offer
    fixed_om: float  # $/kW a year


class TechnologyTerms(TypedDict):
    """What holds for one technology in every place."""

    schedule: dict[str, list[float] | float | bool]
    connection: float  # $/kW a km
    least_connection: float  # $ a km
    density: float  # MW/km²
    prices: dict[str, SetPrices]
    usual_plant: int  # the one that most regions get, whose price the slider shows
    plants: list[str]
    resource_name: str
    resource_unit: str
    colour: str
    is_indicative: bool


class GasTerms(TypedDict):
    label: str
    price: str
    cost: list[float]
    indexed_kwh: list[float]
    price_level: list[float]


def screen_page(run: ScreenRun) -> str:
    """Return the page as HTML."""
    scenario, finance = run.scenario, run.scenario.finance
    shapes = outlines.simplified(run.places.geometry.to_numpy())
    whole = wording.whole_name(run.places, scenario.regions.select)
    models = [run.assessments[name].model for name in wording.SHOWN_ORDER]
    levels = [run.places, *([run.candidates.places] if run.candidates else [])]
    has_own_tariffs = any(has_own_tariff(places).any() for places in levels)
    priced = {
        name: scenario if name == scenario.prices else load_scenario(scenario, prices=name)
        for name in PRICE_SETS
    }
    terms = {name: _terms(one, priced) for name, one in run.assessments.items()}
    land = land_data(run, shapes)
    data = {
        "start": _start(scenario, terms),
        "rates": finance.rates,
        "years": finance.years,
        "basis": finance.basis,
        "base_tariff": finance.tariff,
        "capex_factor": finance.capex_factor,
        "capex_range": SLIDER_CAPEX_FACTORS,
        "has_own_tariffs": has_own_tariffs,
        "ngn_per_usd": finance.ngn_per_usd,
        "presets": tariff_presets(finance),
        "emissions": finance.grid_emissions_g_per_kwh,
        "gas": [_gas(one) for one in gas_power(finance, run.places)],
        "gas_terms": rivals.GAS_TERMS,
        "draws": run.draws,
        "has_network": scenario.siting.grid_file is not None,
        "site_mw": scenario.sites.capacity_mw,
        "whole": whole,
        "is_selection": bool(scenario.regions.select),
        "locations_note": wording.locations_caveat(run),
        "rate_range": (LOWEST_RATE, HIGHEST_RATE),
        "depreciation_range": DEPRECIATION_RANGE,
        "rung_ratio": RUNG_RATIO,
        "sorted_every": SORTED_EVERY,
        "columns": VIEW_COLUMNS,
        "label_columns": list(dict.fromkeys(name for one in models for name in one.labels)),
        "site_columns": TOWN_COLUMNS,
        "basemap": {"url": scenario.run.basemap_url, "credit": scenario.run.basemap_credit},
        "technologies": terms,
        "regions": region_table(run),
        "sites": site_table(run),
        "locations": {name: location_table(run, name) for name in run.surveyed},
        "land": land,
        "point_draws": point_draws(run),
    }
    return render_map_page(
        "screen.html",
        _SCRIPTS,
        run.places,
        shapes,
        data,
        sites=run.candidates.sites if run.candidates else None,
        map_count=2,
        title=scenario.title or wording.title(whole),
        headline=_headline(run),
        noun=run.noun,
        technologies=[technology_named(name) for name in wording.SHOWN_ORDER],
        grids=[name for name, cells in land["technologies"].items() if cells["legend"]],
        has_excluded=bool(land["excluded"]["names"][1:] or land["undrawn"]),
        price_sets=_price_sets(scenario, terms),
        sites_label=wording.capitalised(wording.sites_noun(run)),
        has_own_tariffs=has_own_tariffs,
        has_network=data["has_network"],
        has_basemap=bool(scenario.run.basemap_url),
        excluded=wording.excluded_rows(run.excluded_land),
        notices=run.log.notices,
        assumptions=wording.assumptions(run),
        sources=wording.sources(run.log.sources),
    )


def _headline(run: ScreenRun) -> str:
    """What the page says until its scripts run, and in a preview that runs none."""
    finance = run.scenario.finance
    rows = run.results[run.results["discount_rate"] == finance.middle_rate]
    pays = rows["viable"].dropna().groupby(level=0).any()
    *others, last = run.assessments
    return (
        f"{', '.join(others).capitalize()} or {last} pays in {pays.sum():,} of {len(pays):,} "
        f"{run.noun} at {percent(finance.middle_rate)}, {wording.tax_basis(finance)}"
    )


def _start(scenario: Scenario, terms: dict[str, TechnologyTerms]) -> dict[str, float | str]:
    """The run's own settings, as the page's view names them."""
    finance = scenario.finance
    rate, highest = finance.middle_rate, finance.rates[-1]
    return {
        "rate": rate,
        "rate2": highest if highest != rate else round(rate + (0.04 if rate < 0.26 else -0.04), 6),
        "tariff": finance.scaled_tariff,
        "paid": paid_in(finance.in_naira),
        "depreciation": finance.naira_depreciation_pct / 100,
        "indexation": finance.naira_indexation_pct / 100,
        "prices": scenario.prices,
        **{
            f"{name}_capex": one["prices"][scenario.prices]["capex"][one["usual_plant"]]
            * finance.capex_factor
            for name, one in terms.items()
        },
    }


def _price_sets(scenario: Scenario, terms: dict[str, TechnologyTerms]) -> list[tuple[str, str]]:
    """The name and label of the run's set, and of each set that would change a price."""

    def prices(name: str) -> list[SetPrices]:
        return [one["prices"][name] for one in terms.values()]

    is_mixed = any(key.partition(".")[0] in terms for key in scenario.given_prices())
    return [
        (name, f"Yours, else {name}" if is_mixed else f"Prices of {name}")
        for name in PRICE_SETS
        if name == scenario.prices or prices(name) != prices(scenario.prices)
    ]


def _gas(power: GasPower) -> GasTerms:
    return {
        "label": rivals.gas_label(power),
        "price": rivals.gas_price(power),
        "cost": power.cost_usd.tolist(),
        "indexed_kwh": power.indexed_kwh.tolist(),
        "price_level": power.price_level.tolist(),
    }


def _terms(assessment: Assessment, priced: dict[str, Scenario]) -> TechnologyTerms:
    economics, model, name = assessment.economics, assessment.model, assessment.technology
    generators = {key: one.generator(name) for key, one in priced.items()}
    # A model with no choice of plants, such as wind's linear one, holds the whole section.
    is_whole = model.settings in generators.values()
    return {
        "schedule": {
            key: np.asarray(value).tolist() for key, value in vars(economics.schedule).items()
        },
        "connection": economics.connection_usd_per_kw_km,
        "least_connection": economics.least_connection_usd_per_km,
        "density": assessment.density_mw_per_km2,
        "prices": {
            key: {
                "capex": [
                    plant.capex_usd_per_kw for plant in ([one] if is_whole else one.variants())
                ],
                "fixed_om": one.fixed_om_usd_per_kw_year,
            }
            for key, one in generators.items()
        },
        "usual_plant": int(np.bincount(np.ravel(assessment.choice)).argmax()),
        "plants": [", ".join(one.labels.values()) for one in assessment.models],
        "resource_name": technology_named(name).resource_name,
        "resource_unit": model.resource.unit,
        "colour": technology_named(name).colour,
        "is_indicative": model.is_indicative,
    }
