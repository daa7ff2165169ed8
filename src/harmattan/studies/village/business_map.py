"""The business case in every region and at every site, and the sites that a budget funds."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from harmattan.core.arrays import Array, Values
from harmattan.core.engine import Engine
from harmattan.core.errors import Mend
from harmattan.core.notices import Notes
from harmattan.nigeria.access import households_without_electricity
from harmattan.places.sites import SITE_LABELS
from harmattan.studies.local.mapping import MapRun
from harmattan.studies.village.business import answers, list_checks, terms
from harmattan.studies.village.business.budget import most_connections
from harmattan.studies.village.business.cash_flow import Venture
from harmattan.studies.village.business.customers import customers_of
from harmattan.studies.village.business.many_mixes import mixes_at
from harmattan.studies.village.business.site_sizes import site_connections
from harmattan.studies.village.map_area import VillageArea
from harmattan.studies.village.settings import Village

_AT_OTHER_USE = ("tariff_needed_ngn_per_kwh", "grant_needed_usd_per_connection", "viable")
_PLANT_COLUMNS = ("daily_kwh", "pv_kw", "battery_kwh", "generator_kw", "solar_share")


@dataclass(frozen=True, kw_only=True)
class BusinessMap(MapRun):
    """Its tables have one row a place. The ventures let the page try other tariffs and grants."""

    settings: Village
    region_venture: Venture
    site_venture: Venture | None


def map_business(settings: Village, engine: Engine) -> BusinessMap:
    """Return the case of a typical village in each region, and of each site at its own size."""
    area, business = VillageArea(settings, engine), settings.business_case
    log, places, sites = area.log, area.places, area.sites
    customers = customers_of(business, log)
    terms.warn_of_terms(settings, log)
    _warn_of_unused(area)

    def case(where: pd.DataFrame, points: pd.DataFrame, connections: Array) -> Venture:
        prices = area.fuel_prices(where, "diesel", settings.diesel.fuel_ngn_per_l)
        points = points.assign(ngn_per_l=np.where(np.isnan(connections), np.nan, prices))
        mix = mixes_at(settings, customers.day_kw, points, engine)
        return Venture(settings, customers, connections, mix, prices)

    points = area.region_points()
    regions = case(places, points, np.full(len(places), customers.connections))
    results = _table(places, points, regions, "" if sites else area.noun, log)
    if places["is_state"].any():
        unserved = households_without_electricity(business.people_per_household, log)
        states = places["region"].where(places["is_state"])
        results = _before_note(results, unserved.reindex(states).set_axis(results.index))
    marks, site_venture, site_results = area.grid_marks(), None, None
    if sites and area.site_places is not None:
        points = area.site_points()
        connections = site_connections(sites, business, customers.connections, log)
        site_venture = case(area.site_places, points, connections)
        site_results = _table(area.site_places, points, site_venture, "sites", log)
        site_results = _before_note(site_results, marks)
        if business.budget_usd is not None:
            site_results.insert(1, "funded", _funded(site_results, business.budget_usd, log))
            funded, offered = (
                site_results[site_results["funded"]],
                business.grant_usd_per_connection,
            )
            list_checks.caution_about_funded(funded, places["region"], offered, log)
    elif business.budget_usd is not None:
        terms.warn_of_idle_budget(log)
    run = area.run("village", results, site_results)
    return BusinessMap(**vars(run), region_venture=regions, site_venture=site_venture)


def _table(
    places: pd.DataFrame, points: pd.DataFrame, venture: Venture, noun: str, notes: Notes
) -> pd.DataFrame:
    """Return a row for each place. With a `noun` for them, doubtful answers are cautioned about."""
    verdict = answers.verdict_of(venture)
    if noun:
        answers.caution_about(verdict, venture.settings, noun, notes)
    grant = verdict["grant_needed_usd_per_connection"]
    columns: dict[str, object] = {
        "connections": pd.array(np.asarray(venture.connections), "Int64"),
        "people": pd.array(np.asarray(venture.people), "Int64"),
        "grant_needed_usd": grant * venture.connections,
        **verdict,
    }
    for name, changed in answers.at_other_uses(venture).items():
        other = answers.verdict_of(changed)
        columns |= {f"{name}_{key}": other.get(key) for key in _AT_OTHER_USE}
    columns |= {name: getattr(venture.plant, name) for name in _PLANT_COLUMNS}
    columns |= {"ghi_kwh_m2_day": points["ghi"], "fuel_ngn_per_l": venture.fuel_ngn_per_l}
    table = pd.DataFrame(places.filter([*SITE_LABELS, "region", "code", "zone"])).assign(**columns)
    for name in table.filter(regex="viable|is_modified"):
        table[name] = table[name].astype("boolean").where(np.isfinite(grant))
    table["rank"] = pd.Series(grant).round(6).rank(method="min").astype("Int64")
    return table.assign(note=_notes(places, venture, grant))


def _notes(places: pd.DataFrame, venture: Venture, grant: Values) -> list[str]:
    causes = {
        "Its size is blank or zero": np.isnan(venture.connections),
        "No data": np.isnan(grant),
        "Needs more grant than its whole capital": grant > venture.capex_usd_per_connection,
    }
    added = np.select(list(causes.values()), list(causes), "")
    given = places["note"] if "note" in places else [""] * len(places)
    return ["; ".join(filter(None, pair)) for pair in zip(given, added.tolist(), strict=True)]


def _before_note(table: pd.DataFrame, more: pd.DataFrame) -> pd.DataFrame:
    return pd.concat([table.drop(columns="note"), more, table["note"]], axis=1)


def _funded(sites: pd.DataFrame, budget_usd: float, notes: Notes) -> Array:
    connections = sites["connections"].to_numpy(float, na_value=np.nan)
    funding = most_connections(connections, sites["grant_needed_usd"].to_numpy(), budget_usd)
    if funding.missed:
        notes.caution(
            "budget-not-proven-best",
            "The list is too long to prove the funded sites the best choice. The best has at most "
            f"{funding.missed:,} more connections.",
        )
    return funding.chosen


def _warn_of_unused(area: VillageArea) -> None:
    finance = area.settings.finance
    if "discount_rates_pct" in finance.model_fields_set and finance.rates != (finance.rate,):
        area.log.warn(
            "rates-unused",
            f"A business case is designed at one rate, {finance.discount_rate_pct:g}%, so --rates "
            "is not used. The owner's hurdle is business.equity_return_pct.",
            Mend("finance.discount_rates_pct"),
        )
    if area.sites:
        list_checks.warn_of_own_terms(area.sites, area.settings.sites.columns.values(), area.log)
    for places in (area.places, area.site_places):
        if places is not None and places.filter(like="tariff_").notna().any(axis=None):
            area.log.warn(
                "own-tariffs-unused",
                "The places' own tariffs are not used: all have business.tariff_ngn_per_kwh.",
                Mend("business.tariff_ngn_per_kwh"),
            )
