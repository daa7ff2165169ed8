"""A whole screening run, from a scenario to its tables."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import combinations
from pathlib import Path

import geopandas as gpd
import pandas as pd

from harmattan.core.earth import Bounds
from harmattan.core.engine import Engine
from harmattan.core.errors import HarmattanError
from harmattan.core.sources import Log
from harmattan.nigeria.climate import CLIMATE_FILE, layer_facts
from harmattan.nigeria.parks import PARKS_FILE, PARKS_SOURCE
from harmattan.places.ground.exclusions import ExcludedValues
from harmattan.places.ground.ground import Ground, read_ground
from harmattan.places.selection import load_places, noun_for, selected_places, with_data
from harmattan.places.site_homes import locate_sites
from harmattan.places.site_lists import open_sites, with_lga_demand, within_states
from harmattan.readers.grids.grid import ArrayBand
from harmattan.studies.screen import supply
from harmattan.studies.screen.caveats import warn_of_limits, warn_of_plants
from harmattan.studies.screen.money_caveats import warn_of_money
from harmattan.studies.screen.monte_carlo import draw_count
from harmattan.studies.screen.results import results_table, totals_table
from harmattan.studies.screen.settings import Scenario
from harmattan.survey.assessment import Assessment
from harmattan.survey.region_plants import Surveyed, assess_regions
from harmattan.survey.site_plants import Candidates, assess_sites
from harmattan.technology.interface import YieldModel
from harmattan.technology.registry import TECHNOLOGY_NAMES, technology_named
from harmattan.technology.settings import Generator


@dataclass(frozen=True)
class Run:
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


def run_screening(scenario: Scenario, engine: Engine) -> Run:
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
    models = open_models(_generators(scenario), bounds, log)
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
    for name in ("battery", "firm"):
        if name in changed:
            log.warn(f"[{name}] has no effect here: it is for harmattan firm.")
    warn_of_money(scenario, places, site_places, log, has_break_evens=True)
    warn_of_limits(scenario, places, surveyed, log)
    warn_of_plants(places, surveyed, finance.middle_rate, log)
    return Run(scenario, places, surveyed, results, draws, log, candidates, site_results)


def _generators(scenario: Scenario) -> dict[str, Generator]:
    return {name: scenario.generator(name) for name in TECHNOLOGY_NAMES}


def open_regions(scenario: Scenario, log: Log) -> tuple[gpd.GeoDataFrame, gpd.GeoDataFrame]:
    """All the regions, and those of them to assess."""
    table, generators = scenario.table, _generators(scenario)
    everywhere = load_places(scenario.regions, table, scenario.demand, generators, log)
    selected = selected_places(everywhere, scenario.regions.select)
    return everywhere, with_data(selected, table, generators, log)


def open_models(generators: Mapping[str, Generator], bounds: Bounds, log: Log) -> list[YieldModel]:
    models = [
        model
        for name, own in generators.items()
        for model in technology_named(name).open(own, bounds, log)
    ]
    for a, b in combinations((model.resource for model in models), 2):
        alike = (
            a.grid and b.grid and (a.grid.paths, a.grid.variable) == (b.grid.paths, b.grid.variable)
        )
        if alike and a.grid and a.technology != b.technology and not a.is_bundled:
            raise HarmattanError(
                f"{a.grid.path}: given as both {a.technology} and {b.technology}. Give each its "
                "own file."
            )
    for layer in dict.fromkeys(layer for model in models for layer in model.surroundings):
        facts = layer_facts(layer)
        log.read(
            layer, CLIMATE_FILE, source=facts["source"], period=facts["period"], unit=facts["units"]
        )
    return models


def files_for_workers(models: list[YieldModel], ground: Ground) -> list[Path]:
    grids = [grid for model in models for grid in model.grids]
    grids += [layer.grid for layer in ground.exclusions if isinstance(layer, ExcludedValues)]
    on_disk = (grid for grid in grids if grid and not isinstance(grid.band, ArrayBand))
    return [path for grid in on_disk for path in grid.paths if path != CLIMATE_FILE]
