"""A run's assumptions and sources in plain words, for the page, workbook and terminal."""

from collections.abc import Iterable, Mapping, Sequence
from typing import NamedTuple

import numpy as np
import pandas as pd

from harmattan.core.arrays import Array
from harmattan.core.errors import listing
from harmattan.core.sources import Source
from harmattan.nigeria.demand_settings import Demand
from harmattan.nigeria.finance_settings import Finance
from harmattan.nigeria.prices import RETAIL_CAUTION, is_retail
from harmattan.places.demand.by_region import demand_in_proportion
from harmattan.places.ground.land_cover import ExcludedCover
from harmattan.places.selection import noun_for
from harmattan.places.site_homes import NEAR_PARK, OUTSIDE
from harmattan.present.documents.document import number, percent
from harmattan.present.style.outlines import spans_the_country
from harmattan.present.wording.prices import price_sources
from harmattan.present.wording.rivals import GAS_ASSUMPTIONS
from harmattan.present.wording.statement import Statement
from harmattan.settings.siting import Siting
from harmattan.studies.screen.gas_power import gas_power
from harmattan.studies.screen.study import ScreenRun
from harmattan.studies.screen.supply import ALL_REGIONS
from harmattan.survey.assessment import Assessment
from harmattan.survey.economics import tariffs_in_naira
from harmattan.technology.interface import YieldModel
from harmattan.technology.registry import TECHNOLOGY_NAMES
from harmattan.technology.settings import Generator

SHOWN_ORDER = sorted(TECHNOLOGY_NAMES)
_IN_TOWN_KM = 1.5


class ColumnWording(NamedTuple):
    """How to show a column that describes a plant. The page reads these fields by position."""

    label: str
    unit: str = ""
    decimals: int = 2


class ExcludedRow(NamedTuple):
    """One exclusion's land over all regions, as text."""

    layer: str
    covered_km2: str
    removed_km2: str
    removed_share: str


_DETAILS = {
    "hub_height_m": ColumnWording("Hub height", " m", 0),
    "shear_exponent": ColumnWording("Shear exponent to the hub"),
}


def detail_wording(column: str) -> ColumnWording:
    return _DETAILS.get(column, ColumnWording(column.replace("_", " ").capitalize()))


def plant_facts(assessment: Assessment, row: Mapping[str, object]) -> list[Statement]:
    """What a row of the results says about its plant, such as its turbine and hub height."""
    facts = []
    for column in (*assessment.labels, *assessment.details):
        (label, unit, digits), value = detail_wording(column), row[column]
        if isinstance(value, int | float):
            facts.append(Statement(label, number(value, digits) + unit))
        elif value:
            facts.append(Statement(label, str(value)))
    return facts


def title(whole: str) -> str:
    *others, last = TECHNOLOGY_NAMES
    return f"Where {', '.join(others)} and {last} pay: {whole}"


def plant_name(model: YieldModel) -> str:
    return ", ".join(f"{column} {value}" for column, value in model.labels.items())


def model_at(assessment: Assessment, place: int) -> YieldModel:
    """The model of the plant that one place was given."""
    return assessment.models[np.broadcast_to(assessment.choice, assessment.places)[place]]


def verdicts(results: pd.DataFrame, technology: str, rate: float) -> pd.Series:
    """Whether each place's plant pays, for one technology and rate."""
    at = np.flatnonzero(results["discount_rate"].to_numpy() == rate)
    return results["viable"].iloc[at[results["technology"].to_numpy()[at] == technology]]


def headline(results: pd.DataFrame, technology: str, rate: float, noun: str) -> str:
    viable = verdicts(results, technology, rate)
    return (
        f"{technology.capitalize()} pays in {viable.sum():,} of {viable.count():,} {noun} at "
        f"{percent(rate)}"
    )


def tax_basis(finance: Finance) -> str:
    """The words that follow a verdict: "before tax", or "after tax" where one is set."""
    return "after tax" if finance.tax_pct else "before tax"


def whole_name(places: pd.DataFrame, selected: Sequence[str] = ()) -> str:
    """A name for the places together, such as "Nigeria" or "Kano, Oyo"."""
    if selected:
        return listing(places["region"] if len(places) <= 3 else selected, 3)
    is_nigeria = places["in_nigeria"].all() and spans_the_country(places)
    return "Nigeria" if is_nigeria else f"All {noun_for(places)}"


def capitalised(words: str) -> str:
    """The words with a capital first letter. Unlike `str.capitalize`, it keeps "LGAs" as it is."""
    return words[:1].upper() + words[1:]


def sites_are_lgas(run: ScreenRun) -> bool:
    return any(source.role == "sites" and source.is_bundled for source in run.log.sources)


def sites_noun(run: ScreenRun) -> str:
    return "LGAs" if sites_are_lgas(run) else "sites"


def site_cautions(run: ScreenRun) -> Array:
    """For each site, a few words if it is outside the regions, in a park or on excluded land."""
    assert run.candidates
    name, sites = next(iter(run.candidates.assessments.items()))
    cautions = np.full(sites.places, "", dtype=object)
    for layer in run.surveyed[name].plan.exclusions:
        if isinstance(layer, ExcludedCover):
            cautions[sites.details["land_cover"] == layer.kind] = f"excluded land: {layer.kind}"
    cautions[[NEAR_PARK in note for note in sites.note]] = "in or near a park"
    cautions[["On land excluded" in note for note in sites.note]] = "excluded land"
    cautions[[OUTSIDE in note for note in sites.note]] = "outside the regions"
    return cautions


def near(town: str, km: float, side: str) -> str:
    """As in "14 km north-east of Potiskum". `format.js` words it alike."""
    if not town:
        return ""
    return f"at {town}" if km < _IN_TOWN_KM else f"{int(km + 0.5)} km {side} of {town}"


def naira_caveat(run: ScreenRun) -> str:
    """A sentence on what is assumed of the naira, or empty if no tariff is in naira."""
    finance = run.scenario.finance
    levels = [run.places, *([run.candidates.places] if run.candidates else [])]
    matters = any(tariffs_in_naira(finance, places).any() for places in levels)
    return naira_terms(finance) if matters else ""


def naira_terms(finance: Finance) -> str:
    rise, fall = finance.naira_indexation_pct, finance.naira_depreciation_pct
    if rise:
        return (
            f"Naira tariffs follow inflation of {rise:g}% and bear depreciation of {fall:g}% a "
            "year."
        )
    if fall:
        return f"Naira tariffs bear depreciation of {fall:g}% a year, and do not follow inflation."
    return "Naira tariffs are taken as fully indexed to the dollar: depreciation is 0%."


def assumptions(run: ScreenRun, place: int | None = None) -> list[Statement]:
    """The run's assumptions. Given a `place`, only that place's plants are described."""
    scenario, finance = run.scenario, run.scenario.finance
    sized = "Each plant is sized to give that much energy over a year, where its land allows."
    entries = [
        Statement("Money", money(finance)),
        Statement("Tariff", f"{tariff(finance)} {naira_caveat(run)}".strip()),
        Statement("Prices", price_sources(scenario, SHOWN_ORDER)),
        *(Statement(name.capitalize(), _plants(run, name, place)) for name in SHOWN_ORDER),
        Statement("Demand", demand_basis(scenario.demand, run.places, sized)),
        Statement("Siting", siting_rules(scenario.siting)),
    ]
    if gas_power(finance, run.places):
        entries.append(Statement("New gas", GAS_ASSUMPTIONS))
    if run.draws:
        text = (
            f"{run.draws:,} seeded draws of resource, capital cost, O&M, tariff and exchange rate. "
            "One outcome in ten lies below the low figure, and one in ten above the high."
        )
        text += (
            " Unless you set it, the resource error is the gap between independent data sets: "
            "wider for sites and small regions, and narrower for your own measurements."
        )
        entries.append(Statement("Uncertainty", text))
    return entries


def _plants(run: ScreenRun, technology: str, place: int | None) -> str:
    finance, regions = run.scenario.finance, run.assessments[technology]
    if len(regions.models) == 1:
        return plant(regions.model, finance)
    levels = [regions, *([run.candidates.assessments[technology]] if run.candidates else [])]
    chosen = np.unique(np.concatenate([np.ravel(one.choice) for one in levels]))
    shown = [regions.models[at] for at in chosen] if place is None else [model_at(regions, place)]
    others = [plant_name(one) for one in regions.models if all(one is not it for it in shown)]
    lines = [
        f"Of {len(regions.models)} plants on offer, each place gets the one with the lowest "
        f"LCOE at {percent(finance.middle_rate)}, and keeps it at other rates and prices.",
        *(f"{capitalised(plant_name(one))}: {plant(one, finance)}" for one in shown),
    ]
    if others:
        lines.append(f"Not chosen: {listing(others)}.")
    return "\n".join(lines)


def plant(model: YieldModel, finance: Finance) -> str:
    return f"{model.description()} {costs(model.settings, finance)}"


def money(finance: Finance) -> str:
    basis = (
        "real: they leave out inflation"
        if finance.basis == "real"
        else "nominal: they include inflation"
    )
    if finance.inflation_pct is not None:
        basis += f" of {finance.inflation_pct:g}% a year in dollars"
    parts = [
        f"Rates are {basis}. Capital is spent in year 0 and plants run for {finance.years} years."
    ]
    if finance.tax_pct:
        losses = "set against other profit" if finance.tax_losses == "offset" else "carried forward"
        books = "naira" if finance.tax_allowances_in_naira else "dollars"
        parts.append(
            f"NPV is after {finance.tax_pct:g}% tax, with capital written off over "
            f"{min(finance.depreciation_years, finance.years)} years in {books} and losses "
            f"{losses}; LCOE is before tax."
        )
    if finance.debt_share_pct:
        parts.append(
            f"Equity IRR and debt cover assume {finance.debt_share_pct:g}% debt at "
            f"{finance.debt_interest_pct:g}% over {finance.debt_years} years."
        )
    if finance.om_escalation_pct:
        parts.append(f"O&M rises {finance.om_escalation_pct:g}% a year beyond inflation.")
    if finance.carbon_usd_per_t:
        parts.append(f"Avoided CO₂ earns ${finance.carbon_usd_per_t:g} a tonne.")
    if len(parts) == 1:
        parts.append("No tax, debt or carbon income.")
    elif not finance.tax_pct:
        parts.append("NPV is before tax.")
    return " ".join(parts)


def tariff(finance: Finance) -> str:
    dollars = finance.scaled_tariff
    text = (
        f"${dollars:.4f}/kWh, which is ₦{dollars * finance.ngn_per_usd:,.1f} at "
        f"₦{finance.ngn_per_usd:,g} to the dollar"
    )
    text += ", paid in naira" if finance.in_naira else ", held in dollars"
    if finance.tariff_escalation_pct:
        text += f", rising {finance.tariff_escalation_pct:g}% a year"
    if finance.naira_depreciation_pct:
        text += f"; a dollar costs {finance.naira_depreciation_pct:g}% more naira each year"
    return f"{text}. {RETAIL_CAUTION}" if is_retail(finance.tariff_ngn_per_kwh) else f"{text}."


def costs(generator: Generator, finance: Finance) -> str:
    upkeep = (
        (generator.fixed_om_usd_per_kw_year, f"${generator.fixed_om_usd_per_kw_year:g}/kW a year"),
        (generator.fixed_om_pct_of_capex, f"{generator.fixed_om_pct_of_capex:g}% of that a year"),
        (generator.om_usd_per_kwh, f"${generator.om_usd_per_kwh:g}/kWh"),
    )
    running = " and ".join(text for amount, text in upkeep if amount) or "nothing"
    return (
        f"${generator.capex_usd_per_kw * finance.capex_factor:,.0f}/kW to build, {running} to run; "
        f"{generator.density_mw_per_km2:g} MW/km²; {_ageing(generator)}."
    )


def _ageing(generator: Generator) -> str:
    return (
        f"output falls {generator.degradation_pct:g}% a year"
        if generator.degradation_pct
        else "no ageing"
    )


def demand_basis(demand: Demand, places: pd.DataFrame, use: str) -> str:
    """Where demand comes from. `use` is a sentence on how the study sizes plants for it."""
    basis = "the 2020 study's formula of population and GDP"
    if demand.model == "offtake":
        basis = "each distribution company's offtake shared by population"
    text = f"Average load, from {basis} unless your table gives it"
    if demand.national_total_mw:
        text += f", scaled to {demand.national_total_mw:,g} MW in all"
    elif demand.model != "offtake" and places["in_nigeria"].any():
        text += f", scaled so that {demand.reference_region} has {demand.reference_mw:,g} MW"
    if demand.target_year:
        text += f", grown to {demand.target_year}"
    return f"{text}. {use} {demand_in_proportion(places) or ''}".strip()


def siting_rules(siting: Siting) -> str:
    text = {
        "best": "Plants take the cheapest land first",
        "mean": "Plants are built at each region's mean capacity factor",
        "capital": "Plants are built at each capital's capacity factor",
    }[siting.method]
    text += (
        f", on at most {percent(siting.max_land_share)} of eligible land."
        if siting.limit_land
        else ", with no land limit."
    )
    if siting.grid_file:
        least = siting.least_connection_usd_per_km
        text += f" Connection costs ${siting.connection_usd_per_mw_km:,g} per MW-km"
        text += f", and at least ${least:,g} a km." if least else "."
    else:
        text += " Connection to the grid is not costed."
    if siting.land_cover and siting.land_cover_classes:
        kinds = (
            f"class {one}" if isinstance(one, int) else one for one in siting.land_cover_classes
        )
        return f"{text} Land cover excluded: {', '.join(kinds)}. {_reserves(siting)}"
    return f"{text} {_reserves(siting)}" if siting.exclude else f"{text} No land is excluded."


def _reserves(siting: Siting) -> str:
    unless = ", unless your own layers hold them" if siting.exclude else ""
    return f"Parks and reserves are not excluded{unless}."


def locations_caveat(run: ScreenRun) -> str:
    """Whether the best locations avoid protected land."""
    text = _reserves(run.scenario.siting)
    if run.places["in_nigeria"].any():
        text += " These points keep away from nine large parks, but may lie in any other reserve."
    return text


def sources(read: Iterable[Source]) -> list[Statement]:
    """Where each input came from. Folders are left out, since the page may be passed on."""
    entries = []
    for source in read:
        facts = source.facts
        origin = facts["source"] if source.is_bundled else source.path.name
        details = [facts.get(key) for key in ("period", "resolution", "rule")]
        details.append(
            facts.get("unit") if source.role in (*TECHNOLOGY_NAMES, "population") else None
        )
        text = "; ".join(
            str(part)
            for part in (origin, *details, facts.get("calibration"))
            if part not in (None, "", "static")
        )
        entries.append(Statement(source.role.replace("_", " ").capitalize(), f"{text}."))
    return entries


def excluded_rows(table: pd.DataFrame) -> list[ExcludedRow]:
    """Each layer's land over all regions, as counted on one technology's grid."""
    if table.empty:
        return []
    rows = table[
        (table["region"] == ALL_REGIONS) & (table["technology"] == table["technology"].min())
    ]
    return [
        ExcludedRow(
            row.layer,
            f"{row.covered_km2:,.0f}",
            f"{row.removed_km2:,.0f}",
            f"{row.removed_km2 / row.land_km2:.1%}",
        )
        for row in rows.itertuples()
    ]
