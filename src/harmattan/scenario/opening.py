"""Opening the regions and the plants of a scenario."""

from collections.abc import Mapping
from itertools import combinations
from pathlib import Path
from typing import NamedTuple

import geopandas as gpd

from harmattan.core.earth import Bounds
from harmattan.core.errors import HarmattanError, Mend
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


class RegionSelection(NamedTuple):
    everywhere: gpd.GeoDataFrame  # every region in the file
    selected: gpd.GeoDataFrame  # those to assess


def generators_of(scenario: Scenario) -> dict[str, Generator]:
    """Each technology's settings, by its name."""
    return {name: scenario.generator(name) for name in TECHNOLOGY_NAMES}


def open_regions(scenario: Scenario, log: Log) -> RegionSelection:
    """Read the regions with their demand and prices, and pick those to assess."""
    table, generators = scenario.table, generators_of(scenario)
    everywhere = load_places(scenario.regions, table, scenario.demand, generators, log)
    selected = selected_places(everywhere, scenario.regions.select)
    return RegionSelection(everywhere, with_data(selected, table, generators, log))


def open_models(generators: Mapping[str, Generator], bounds: Bounds, log: Log) -> list[YieldModel]:
    """A yield model for each plant on offer, with its grids opened over `bounds`."""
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
                "own file.",
                Mend(f"{b.technology}.files"),
            )
    for layer in dict.fromkeys(layer for model in models for layer in model.surroundings):
        facts = layer_facts(layer)
        log.read(
            layer, CLIMATE_FILE, source=facts["source"], period=facts["period"], unit=facts["units"]
        )
    return models


def files_for_workers(models: list[YieldModel], ground: Ground) -> list[Path]:
    """The user's grid files that a cluster's workers must open for themselves."""
    grids = [grid for model in models for grid in model.grids]
    grids += [layer.grid for layer in ground.exclusions if isinstance(layer, ExcludedValues)]
    on_disk = (grid for grid in grids if grid and not isinstance(grid.band, ArrayBand))
    return [path for grid in on_disk for path in grid.paths if path != CLIMATE_FILE]
