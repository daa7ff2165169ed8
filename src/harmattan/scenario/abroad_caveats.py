"""What `screen` and `firm` assume for places outside Nigeria."""

import pandas as pd

from harmattan.core.errors import Mend, listing
from harmattan.core.notices import Notes
from harmattan.nigeria.abroad import NIGERIA, warn_still_nigerian
from harmattan.nigeria.emissions import EMISSIONS_SOURCE, emissions_abroad
from harmattan.nigeria.finance_settings import NIGERIAN_GRID_G_PER_KWH, Finance
from harmattan.nigeria.price_book import NIGERIA_2026
from harmattan.nigeria.prices import DEFAULT_TARIFF_USD_PER_KWH
from harmattan.scenario.settings import Scenario
from harmattan.survey.economics import tariffs_in_naira

_TARIFFS = ["tariff_usd_per_kwh", "tariff_ngn_per_kwh"]


def warn_of_places_abroad(
    scenario: Scenario, groups: list[pd.DataFrame], notes: Notes, *, is_firm: bool
) -> None:
    """Warn of Nigerian defaults used abroad. `groups` holds the regions, then any sites."""
    finance = scenario.finance
    located = [places for places in groups if "country" in places]
    away = [rows for one in located if len(rows := one[one["country"] != NIGERIA])]
    if not away:
        return
    places = pd.concat(away)
    if keys := _nigerian_prices(scenario, places, is_firm):
        warn_still_nigerian(notes, f"equipment prices ({listing(keys)})")
    has_no_tariff = finance.tariff_usd_per_kwh is None and not finance.in_naira
    if has_no_tariff and places[_TARIFFS].isna().all(axis=1).any():
        tariff = f"${DEFAULT_TARIFF_USD_PER_KWH}/kWh"
        warn_still_nigerian(notes, f"the tariff of {tariff} (finance.tariff_usd_per_kwh)")
    if tariffs_in_naira(finance, places).any():
        warn_still_nigerian(notes, "a tariff in naira (finance.tariff_usd_per_kwh)")
    if is_firm and not scenario.firm.load_file:
        warn_still_nigerian(notes, "the load's shape through the day (firm.load_file)")
    if not is_firm and (groups[0]["country"] == NIGERIA).any():
        warn_still_nigerian(notes, "the gas prices of the comparison with gas power")
    if not is_firm or finance.carbon_usd_per_t:
        _note_emissions(finance, places["country"], notes)


def _nigerian_prices(scenario: Scenario, places: pd.DataFrame, is_firm: bool) -> list[str]:
    """The keys of the prices that come from Nigeria's set, for at least one of the places."""
    derived, nigerian = scenario.derived_keys(), []
    for key in ("capex_usd_per_kw", "fixed_om_usd_per_kw_year"):
        for name in ("solar", "wind"):
            price, in_nigeria = (getattr(one, name) for one in (scenario.price_set, NIGERIA_2026))
            is_used = f"{name}.{key}" in derived and places[f"{name}_{key}"].isna().any()
            if is_used and getattr(price, key) == getattr(in_nigeria, key):
                nigerian.append(f"{name}.{key}")
    if is_firm and scenario.price_set == NIGERIA_2026 and "battery.capex_usd_per_kwh" in derived:
        nigerian.append("battery.capex_usd_per_kwh")
    return nigerian


def _note_emissions(finance: Finance, countries: pd.Series, notes: Notes) -> None:
    nigerian = f"grid emissions of {NIGERIAN_GRID_G_PER_KWH:g} g/kWh"
    key = "(finance.grid_emissions_g_per_kwh)"
    if finance.is_given("grid_emissions_g_per_kwh"):
        # Earlier releases wrote this default into files, so the user may not have chosen it.
        if finance.grid_emissions_g_per_kwh == NIGERIAN_GRID_G_PER_KWH:
            warn_still_nigerian(notes, f"{nigerian} {key}")
        return
    table = emissions_abroad()
    if not countries.isin(table.index).all():
        warn_still_nigerian(notes, f"{nigerian}, at sea or in a country with no figure {key}")
    used = table[table.index.isin(countries)]
    if len(used):
        figures = (f"{row.name} {row.g_per_kwh} in {row.year}" for row in used.itertuples())
        notes.infer(
            "country-emissions",
            f"CO₂ avoided is each country's mean grid emissions, in g/kWh: {listing(figures)} "
            f"({EMISSIONS_SOURCE}).",
            Mend("finance.grid_emissions_g_per_kwh"),
        )
