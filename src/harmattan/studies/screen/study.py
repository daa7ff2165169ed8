"""A whole screening run, from a scenario to its tables."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from functools import cached_property

import geopandas as gpd
import pandas as pd

from harmattan.core.earth import Bounds
from harmattan.core.engine import Engine
from harmattan.core.sources import Log
from harmattan.nigeria.parks import PARKS_FILE, PARKS_SOURCE
from harmattan.places.ground.ground import read_ground
from harmattan.places.selection import noun_for
from harmattan.places.site_homes import locate_sites
from harmattan.places.site_lists import open_sites, with_lga_demand, within_states
from harmattan.scenario.caveats import warn_of_limits
from harmattan.scenario.money_caveats import warn_of_money
from harmattan.scenario.opening import files_for_workers, generators_of, open_models, open_regions
from harmattan.scenario.settings import Scenario
from harmattan.studies.screen import supply
from harmattan.studies.screen.caveats import warn_of_plants
from harmattan.studies.screen.monte_carlo import draw_count
from harmattan.studies.screen.results import results_table, totals_table
from harmattan.survey.assessment import Assessment
from harmattan.survey.region_plants import Surveyed, assess_regions
from harmattan.survey.site_plants import Candidates, assess_sites
from harmattan.technology.registry import TECHNOLOGY_NAMES


@dataclass(frozen=True)
class ScreenRun:
    """A finished screening. The index of `results` is each row's position in `places`."""

    scenario: Scenario
    places: gpd.GeoDataFrame
    surveyed: dict[str, Surveyed]
    results: pd.DataFrame
    draws: int
    log: Log
    candidates: Candidates | None = None
    site_results: pd.DataFrame | None = None

    @property
    def assessments(self) -> dict[str, Assessment]:
        return {technology: one.assessment for technology, one in self.surveyed.items()}

    @property
    def noun(self) -> str:
        return noun_for(self.places)

    @cached_property
    def totals(self) -> pd.DataFrame:
        return totals_table(self.results)

    @cached_property
    def supply_curves(self) -> pd.DataFrame:
        return supply.supply_curves(self.places, self.surveyed.values(), self.scenario.finance)

    @cached_property
    def best_locations(self) -> gpd.GeoDataFrame:
        return supply.best_locations(self.places, self.surveyed.values(), self.scenario.finance)

    @cached_property
    def excluded_land(self) -> pd.DataFrame:
        return supply.excluded_land(self.places, self.surveyed.values())


def run_screening(scenario: Scenario, engine: Engine) -> ScreenRun:
    """Read the inputs, site a plant for each place and technology, and value it at each rate."""
    log, engine = Log(), replace(engine, chunk_cells=scenario.run.chunk_cells)
    finance, siting = scenario.finance, scenario.siting
    everywhere, places = open_regions(scenario, log)
    bounds: Bounds = tuple(places.total_bounds)
    sites = open_sites(scenario.sites, log) if scenario.sites.file else None
    if sites and scenario.regions.select:
        sites = within_states(sites, {*places["region"], *places["zone"]})
    if sites:
        sites = with_lga_demand(sites, everywhere, scenario.sites, scenario.demand.lga_shares, log)
    site_places = locate_sites(sites, everywhere, log) if sites else None
    models = open_models(generators_of(scenario), bounds, log)
    ground = read_ground(siting, bounds, log)
    if places["in_nigeria"].any():
        log.read("parks", PARKS_FILE, source=PARKS_SOURCE)
    draws = draw_count(scenario.uncertainty, len(places), log)
    engine.check_workers_see(files_for_workers(models, ground))
    surveyed = assess_regions(models, places, ground, siting, finance, engine, log)

    def tabled(rows: pd.DataFrame, assessments: Iterable[Assessment], draws: int) -> pd.DataFrame:
        return results_table(
            rows, assessments, finance, scenario.uncertainty, draws, ground.network is not None
        )

    results = tabled(places, (one.assessment for one in surveyed.values()), draws)
    candidates = site_results = None
    if sites and site_places is not None:
        usual_mw = scenario.sites.capacity_mw
        candidates = assess_sites(
            models, sites, site_places, usual_mw, ground, siting, finance, engine, log
        )
        site_draws = draw_count(scenario.uncertainty, len(site_places), log)
        site_results = tabled(site_places, candidates.assessments.values(), site_draws)
    scenario.warn_of_given_prices(TECHNOLOGY_NAMES, log)
    changed = {key.partition(".")[0] for key in scenario.changed_keys()}
    for name, study in {"battery": "firm", "firm": "firm", "plan": "plan"}.items():
        if name in changed:
            log.warn(
                "section-without-effect",
                f"[{name}] has no effect here: it is for harmattan {study}.",
            )
    warn_of_money(scenario, places, site_places, log, has_break_evens=True)
    warn_of_limits(scenario, places, surveyed, log)
    warn_of_plants(places, surveyed, finance.middle_rate, log)
    return ScreenRun(scenario, places, surveyed, results, draws, log, candidates, site_results)
