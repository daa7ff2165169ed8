"""What a reader must know before relying on a plan."""

from harmattan.core.errors import Mend, listing
from harmattan.core.notices import Notes
from harmattan.nigeria.abroad import NIGERIA, warn_still_nigerian
from harmattan.nigeria.gas import WORLD_BANK_GAS
from harmattan.nigeria.inflation import warn_of_dollar_inflation
from harmattan.nigeria.national_grid import LINE_RATINGS_MW
from harmattan.scenario.settings import Scenario
from harmattan.studies.plan.assembly import PlanInputs
from harmattan.studies.plan.results import PlanRun

_MANY_AREAS = 15
# The settings that cannot matter, by the beginnings of their keys, and why.
_IDLE = {
    ("sites.",): "a plan builds in regions, not at --sites",
    ("uncertainty.",): "a plan makes no random draws",
    ("firm.shares", "firm.backup", "firm.profiles"): "it is for harmattan firm",
    (
        "finance.tariff",
        "finance.ngn_",
        "finance.naira_",
    ): "a plan counts costs in dollars, and sells nothing",
    (
        "finance.tax",
        "finance.depreciation",
        "finance.debt",
    ): "a plan's costs are before tax and financing",
    ("finance.grid_emissions",): "a plan counts the CO2 of the gas that it burns",
}


def warn_of_settings(scenario: Scenario, country: PlanInputs, notes: Notes) -> None:
    """Name the settings and inputs that cannot matter, or that leave the plan without gas."""
    firm, finance, places = scenario.firm, scenario.finance, country.areas.places
    technologies = {option.plant.technology for option in country.options}
    scenario.warn_of_given_prices([*technologies, "battery"], notes)
    warn_of_dollar_inflation(finance.inflation_pct, "leave it out: a plan is in dollars", notes)
    idle = dict(_IDLE)
    if not firm.load_file:
        idle["firm.load.",] = "no load file is given"
    if not firm.weather_file:
        idle["firm.weather.", "firm.wind_height_m"] = "no weather file is given"
    if finance.basis == "real":
        idle["finance.inflation_pct",] = "the rates are real"
    for name in ("plants", "links"):
        if not getattr(scenario.plan, name).file:
            idle[f"plan.{name}.",] = f"no --{name} is given"
    for starts, why in idle.items():
        if keys := [key for key in scenario.changed_keys() if key.startswith(starts)]:
            notes.warn("setting-has-no-effect", f"{listing(keys, 4)}: no effect, since {why}.")
    if places.filter(like="tariff_").notna().any(axis=None):
        notes.warn("tariff-unused", "The table's tariffs are not used: a plan sells nothing.")

    if (places["country"] != NIGERIA).any():
        warn_still_nigerian(notes, "any price of gas or equipment that you did not set")
        if not firm.load_file:
            warn_still_nigerian(notes, "the load's shape through the day (firm.load_file)")
    if not country.installed_gas_mw.any():
        notes.warn(
            "no-gas",
            "These regions have no gas plant, so none can be built and every plan is wholly "
            "renewable. Give their plants with --plants.",
            Mend("plan.plants.file"),
        )
    if scenario.regions.select:
        notes.warn(
            "plan-of-part",
            "Only the selected regions are planned: no power comes from the rest, or goes there.",
        )
    if len(country.areas.names) > _MANY_AREAS:
        notes.caution(
            "many-areas",
            f"With {len(country.areas.names)} areas, plans are sized on few days, and may be "
            "dearer than the cheapest. To join regions into fewer areas, give them a zone.",
            Mend("regions.parent_column"),
        )


def warn_of_results(run: PlanRun) -> None:
    """Name the plans that were not reached, and state the limits of every plan."""
    missed = run.results[run.results["note"] != ""]
    if len(missed):
        shares = listing(f"{share:.0%}" for share in missed["target_share"].unique())
        run.log.caution("share-not-reached", f"No plan reaches {shares}. The note column says why.")
    run.log.limit("plan-limits", " ".join(what_it_is_not(run.scenario)))


def what_it_is_not(scenario: Scenario) -> list[str]:
    """Return the limits of the method, a sentence each."""
    ratings = " and ".join(f"{mw:g} MW at {kv} kV" for kv, mw in LINE_RATINGS_MW.items())
    rated = "where your table gives none" if scenario.plan.links.file else "for every existing line"
    return [
        "It plans one year, on one year of weather, and not the path to it.",
        "It has no power flow, no limits within an area, no reserves and no outages of new plants.",
        f"Ratings are assumed {rated}: {ratings}.",
        "Its costs leave out existing plants' and lines' capital and fixed O&M, and distribution.",
    ]


def gas_assumption(scenario: Scenario) -> str:
    """Return the sentence on gas, which decides the answer and so stands beside it."""
    plan, carbon = scenario.plan, scenario.finance.carbon_usd_per_t
    supply = "with no limit on supply"
    if plan.gas_mmbtu_per_day is not None:
        supply = f"up to {plan.gas_mmbtu_per_day:,.0f} MMBtu a day"
    said = f"Gas costs ${plan.gas_usd_per_mmbtu:.2f}/MMBtu, {supply}"
    said += f", and CO₂ ${carbon:g} a tonne." if carbon else ", and CO₂ has no price."
    if plan.gas_usd_per_mmbtu < WORLD_BANK_GAS.usd_per_mmbtu:
        said += f" The World Bank plans on ${WORLD_BANK_GAS.usd_per_mmbtu:.2f}."
    return said
