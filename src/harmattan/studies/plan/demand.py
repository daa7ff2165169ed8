"""Which demand a plan serves: the World Bank's forecast, or the scenario's own."""

from dataclasses import dataclass

import geopandas as gpd

from harmattan.core.arrays import HOURS_PER_YEAR
from harmattan.core.errors import HarmattanError, Mend, listing
from harmattan.core.sources import Log
from harmattan.nigeria.demand_settings import Demand
from harmattan.nigeria.national_grid import FORECAST_TWH, forecast_twh
from harmattan.places.region_table import read_figures
from harmattan.places.regions import read_regions
from harmattan.scenario.opening import open_regions
from harmattan.scenario.settings import Scenario

# These only share a state's demand among smaller regions, so they go with the forecast too.
_SHARING = ("population_file", "population_unit", "lga_shares")


@dataclass(frozen=True)
class PlanDemand:
    """The regions of a plan, each with its `demand_mw`."""

    places: gpd.GeoDataFrame
    is_forecast: bool


def regions_with_demand(scenario: Scenario, log: Log) -> PlanDemand:
    """Return the regions. The forecast is shared among states as today's offtake is."""
    plan = scenario.plan
    own = _own_demand(scenario)
    if plan.demand == "scenario" or (own and plan.demand is None):
        _warn_of_other_year(scenario, log)
        return PlanDemand(open_regions(scenario, log).selected, is_forecast=False)
    if not min(FORECAST_TWH) <= plan.year <= max(FORECAST_TWH):
        raise HarmattanError(
            f"plan.year = {plan.year}: the World Bank's forecast runs from {min(FORECAST_TWH)} to "
            f"{max(FORECAST_TWH)}. For another year, set demand.national_total_mw.",
            Mend("plan.year"),
        )
    if own:
        log.warn(
            "forecast-replaces-demand",
            f'plan.demand = "forecast" sets the total demand, in place of {listing(own)}.',
            Mend("plan.demand", ("scenario",)),
        )
    forecast = Demand(
        model="offtake",
        national_total_mw=forecast_twh(plan.year) * 1e6 / HOURS_PER_YEAR,
        **{key: getattr(scenario.demand, key) for key in _SHARING},
    )
    opened = open_regions(scenario.model_copy(update={"demand": forecast}), log)
    return PlanDemand(opened.selected, is_forecast=True)


def _own_demand(scenario: Scenario) -> list[str]:
    """The settings and inputs by which a scenario sets its own demand."""
    keys = [key.removeprefix("demand.") for key in scenario.changed_keys() if "demand." in key]
    own = [f"demand.{key}" for key in keys if key not in _SHARING]
    # `harmattan init` spells out every default, so only a model given alone counts as a choice.
    if not own and scenario.demand.model_fields_set & {"model", "reference_region"} == {"model"}:
        own.append("demand.model")
    if scenario.regions.file or scenario.table.file:
        regions = read_regions(scenario.regions, Log())
        figures = read_figures(scenario.table, regions, Log())
        if any(
            "demand_mw" in rows and rows["demand_mw"].notna().any()
            for rows in (figures.states, figures.regions)
        ):
            own.append("the table's demand_mw")
        if not regions.in_nigeria:
            own.append("the demand of regions outside Nigeria")
    return own


def _warn_of_other_year(scenario: Scenario, log: Log) -> None:
    year, target_year = scenario.plan.year, scenario.demand.target_year
    if target_year == year:
        return
    text = f"The scenario's own demand is used as it stands, and is not grown to {year}."
    if target_year:
        text = f"The scenario's own demand is that of {target_year}, not of {year}."
    is_meant = target_year is None and "plan.year" not in scenario.changed_keys()
    (log.infer if is_meant else log.warn)("demand-of-other-year", text, Mend("demand.target_year"))
