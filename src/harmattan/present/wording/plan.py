"""What `plan` says, in plain words."""

import pandas as pd

from harmattan.nigeria.gas import CO2_KG_PER_MMBTU
from harmattan.present.documents.document import number, percent, share
from harmattan.present.wording import screen
from harmattan.present.wording.prices import price_sources
from harmattan.present.wording.statement import Statement
from harmattan.studies.plan.caveats import gas_assumption, what_it_is_not
from harmattan.studies.plan.outcome import TECHNOLOGIES, CostedPlan
from harmattan.studies.plan.planning import MOST_UNSERVED
from harmattan.studies.plan.results import NEAR_TIE, PlanRun

_METHOD = (
    "Each plan is the cheapest that has at least its share of renewables, hydro included, and "
    f"leaves at most {MOST_UNSERVED:.1%} of the load unserved. It is sized on representative "
    "days. Every figure is from running it through all 8,760 hours."
)
_COST = (
    "A kWh's cost is a year's fuel, carbon and O&M, with the capital of what is new spread over "
    "its life, over the load served. It is before tax, and leaves out the cost of lost load."
)
BREAK_EVEN = "At its break-even price of CO₂ or of gas, a plan is the cheapest with no target."


def title(run: PlanRun) -> str:
    scenario = run.scenario
    whole = screen.whole_name(run.country.areas.places, scenario.regions.select)
    return scenario.title or f"What to build by {scenario.plan.year}: {whole}"


def plan_name(outcome: CostedPlan) -> str:
    """Such as "the plan for 50% at a rate of 12%"."""
    target = outcome.plan.target_share
    name = f"the plan for {percent(target)}" if target else "the least-cost plan"
    return f"{name} at a rate of {percent(outcome.prices.rate)}"


def demand(run: PlanRun) -> str:
    """Which demand is served."""
    whose = "the scenario's own"
    if run.is_forecast:
        whose = f"the World Bank's forecast for {run.scenario.plan.year}"
        whose += (
            ", in these regions" if run.scenario.regions.select or run.scenario.regions.file else ""
        )
    return f"Demand is {run.demand_twh:,.{1 if run.demand_twh >= 1 else 3}f} TWh a year, {whose}."


def headline(run: PlanRun) -> str:
    """The featured plan's cost beside that of the lowest share, and which demand it serves."""
    if not run.reached:
        return f"No plan was reached. {demand(run)}"
    return f"{verdict(run, run.featured)}. {demand(run)}"


def verdict(run: PlanRun, outcome: CostedPlan) -> str:
    """One plan's cost beside that of the lowest share at its rate, with no full stop."""
    said = f"At a rate of {percent(outcome.prices.rate)}, "
    if not outcome.plan.serves_the_load:
        return f"{said}no plan serves the load"
    if not outcome.plan.is_reached:
        return f"{said}no plan reaches {percent(outcome.plan.target_share)} renewables"
    said += _share_and_cost(outcome)
    alike = [one for one in run.reached if one.prices is outcome.prices]
    lowest = min(alike, key=lambda one: one.plan.target_share)
    if lowest.plan.renewable_share < outcome.plan.renewable_share - 0.005:
        said += f", and {_share_and_cost(lowest)}"
    return said


def _share_and_cost(outcome: CostedPlan) -> str:
    reached = share(outcome.plan.renewable_share, 0)
    cost = number(outcome.lcoe_usd_per_kwh, 3, before="$")
    if outcome.plan.target_share:
        return f"{reached} renewables costs {cost}/kWh"
    return f"least cost is {cost}/kWh with {reached} renewables"


def near_ties(run: PlanRun, outcome: CostedPlan) -> list[str]:
    """Sentences on what a plan nearly builds, and on any technology that it leaves out."""
    ties = run.rows_of(run.results, outcome)["near_ties"].iloc[0]
    said = []
    if ties:
        said.append(f"Near ties, which would be built if they cost {NEAR_TIE:.0%} less: {ties}.")
    for name in TECHNOLOGIES:
        cuts = pd.Series(outcome.cost_cuts(name), run.country.areas.places["region"]).dropna()
        if not outcome.new_mw(name).any() and len(cuts) and NEAR_TIE < cuts.min() < 1:
            said.append(
                f"No {name} is built. It would be, first in {cuts.idxmin()}, if it cost "
                f"{cuts.min():.0%} less."
            )
    return said


def wind_caveat(run: PlanRun, outcome: CostedPlan) -> str:
    """A sentence for a plan that builds wind on the bundled data, and otherwise empty text."""
    is_indicative = any(notice.code == "wind-indicative" for notice in run.log.notices)
    if not (is_indicative and outcome.plan.is_reached and outcome.new_mw("wind").any()):
        return ""
    return "This plan's wind rests on indicative data. Measure it before you invest."


def caveats(run: PlanRun) -> list[str]:
    """The assumptions that could reverse a verdict, to be shown beside it."""
    return [gas_assumption(run.scenario), *what_it_is_not(run.scenario)]


def assumptions(run: PlanRun) -> list[Statement]:
    scenario, finance, places = run.scenario, run.scenario.finance, run.country.areas.places
    shared = "It is shared as each distribution company's offtake is, and then by population."
    return [
        Statement("Method", _METHOD),
        Statement("Cost", f"{_COST} Rates are {finance.basis}. {BREAK_EVEN}"),
        Statement("Limits", " ".join(what_it_is_not(scenario))),
        Statement(
            "Demand",
            f"{demand(run)} {shared}"
            if run.is_forecast
            else screen.demand_basis(scenario.demand, places, demand(run)),
        ),
        Statement("Gas", _gas(run)),
        Statement("Existing plants", _existing(run)),
        Statement("Lines", _lines(run)),
        Statement("Prices", price_sources(scenario, [*TECHNOLOGIES, "battery"])),
        *(Statement(name.capitalize(), _costs(run, name)) for name in TECHNOLOGIES),
        Statement("Siting", screen.siting_rules(scenario.siting)),
    ]


def _costs(run: PlanRun, technology: str) -> str:
    variants = run.scenario.generator(technology).variants()
    return "\n".join(dict.fromkeys(screen.costs(one, run.scenario.finance) for one in variants))


def _gas(run: PlanRun) -> str:
    plants = (
        f"New {gas.plant.name} costs ${gas.plant.capex_usd_per_kw:,.0f}/kW and burns "
        f"{gas.plant.heat_rate_mmbtu_per_mwh:g} MMBtu a MWh."
        for gas in run.featured.system.gas
    )
    emits = f"Gas emits {CO2_KG_PER_MMBTU:g} kg of CO₂ an MMBtu."
    where = "It is built only in areas that have gas plants today."
    return " ".join([gas_assumption(run.scenario), *plants, where, emits])


def _existing(run: PlanRun) -> str:
    system, installed = run.featured.system, run.country.installed_gas_mw.sum()
    available = sum(gas.existing_mw.sum() for gas in system.gas)
    return (
        f"{available:,.0f} of {installed:,.0f} MW of gas is available in every hour. "
        f"{system.hydro_mw.sum():,.0f} MW of hydro has water for "
        f"{system.hydro_mwh_per_day.sum():,.0f} MWh on every day, with no seasons."
    )


def _lines(run: PlanRun) -> str:
    plan = run.scenario.plan
    return (
        f"New lines cost ${plan.line_usd_per_mw_km:,g} per MW and km, and "
        f"${plan.line_usd_per_mw:,g} per MW for substations. Lines lose "
        f"{plan.line_loss_pct_per_1000_km:g}% in 1,000 km. A corridor is as long as the straight "
        "line between its areas' centres of demand."
    )
