"""A whole run of `plan`, from a scenario to its plans."""

from dataclasses import replace
from itertools import product

from dask.delayed import delayed

from harmattan.core.engine import Engine
from harmattan.core.errors import HarmattanError
from harmattan.core.sources import Log
from harmattan.scenario.hourly_plants import region_hours
from harmattan.scenario.settings import Scenario
from harmattan.settings.fields import distinct_fractions
from harmattan.studies.plan import caveats
from harmattan.studies.plan.areas import Areas
from harmattan.studies.plan.assembly import PlanInputs, options_and_loads, system_at
from harmattan.studies.plan.demand import regions_with_demand
from harmattan.studies.plan.existing import read_links, read_plants
from harmattan.studies.plan.outcome import CostedPlan
from harmattan.studies.plan.planning import find_plan
from harmattan.studies.plan.prices import YearlyPrices
from harmattan.studies.plan.results import PlanRun


def run_plan(scenario: Scenario, engine: Engine) -> PlanRun:
    """Return the cheapest plan for each discount rate and share of renewables."""
    log, engine = Log(), replace(engine, chunk_cells=scenario.run.chunk_cells)
    demand = regions_with_demand(scenario, log)
    if not demand.places["demand_mw"].sum() > 0:
        raise HarmattanError("These regions have no demand to plan for. Give demand_mw in --table.")
    areas = Areas.of(demand.places, are_bundled=not scenario.regions.file)
    plants, links_mw = (
        read_plants(scenario.plan, areas, log),
        read_links(scenario.plan, areas, log),
    )
    regions = list(region_hours(scenario, demand.places, engine, log))
    options, load_mw = options_and_loads(regions, scenario.finance.middle_rate)
    country = PlanInputs(areas, load_mw, options, plants, links_mw)
    caveats.warn_of_settings(scenario, country, log)

    prices = [YearlyPrices(scenario, rate) for rate in scenario.finance.rates]
    systems = [system_at(country, scenario, one) for one in prices]
    questions = list(product(range(len(prices)), distinct_fractions(scenario.plan.renewables_pct)))
    shared = [delayed(system, traverse=False) for system in systems]
    plans = engine.compute(
        [delayed(find_plan)(shared[at], share) for at, share in questions], "Planning"
    )
    outcomes = [
        CostedPlan(country, prices[at], systems[at], plan)
        for (at, _), plan in zip(questions, plans, strict=True)
    ]
    # The record says which demand it was, since that cannot be told from a scenario in full.
    settled = scenario.plan.model_copy(
        update={"demand": "forecast" if demand.is_forecast else "scenario"}
    )
    run = PlanRun(
        scenario.model_copy(update={"plan": settled}), country, outcomes, demand.is_forecast, log
    )
    caveats.warn_of_results(run)
    return run
