"""Opening the regions and the plants of a scenario."""

from collections.abc import Mapping
from itertools import combinations
from pathlib import Path

import geopandas as gpd

from harmattan.core.earth import Bounds
from harmattan.core.errors import HarmattanError
from harmattan.core.sources import Log
from harmattan.nigeria.climate import CLIMATE_FILE, layer_facts
from harmattan.places.ground.exclusions import ExcludedValues
from harmattan.places.ground.ground import Ground
from harmattan.places.selection import load_places, selected_places, with_data
from harmattan.readers.grids.grid import ArrayBand
from harmattan.scenario.settings import Scenario
from harmattan.technology.interface import YieldModel
from harmattan.technology.registry import TECHNOLOGY_NAMES, technology_named
from harmattan.technology.settings import Generator


def generators_of(scenario: Scenario) -> dict[str, Generator]:
    return {name: scenario.generator(name) for name in TECHNOLOGY_NAMES}


def open_regions(scenario: Scenario, log: Log) -> tuple[gpd.GeoDataFrame, gpd.GeoDataFrame]:
    """All the regions, and those of them to assess."""
    table, generators = scenario.table, generators_of(scenario)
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
