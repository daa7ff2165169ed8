"""The regions of a run, with everything known about each before any grid is read."""

import re
from collections.abc import Mapping

import geopandas as gpd
import numpy as np
import pandas as pd

from harmattan.core.earth import inner_points
from harmattan.core.errors import HarmattanError, Mend, suggestion
from harmattan.core.sources import Log
from harmattan.nigeria.demand_settings import Demand
from harmattan.nigeria.names import place_key, state_table
from harmattan.nigeria.state_figures import STUDY_TABLE
from harmattan.places.countries import countries_of
from harmattan.places.demand.by_region import local_prices, region_figures
from harmattan.places.region_table import NUMBER_COLUMNS, read_figures
from harmattan.places.regions import read_regions
from harmattan.settings.map_files import RegionSettings, TableSettings
from harmattan.technology.registry import technology_named
from harmattan.technology.settings import Generator


def load_places(
    outlines: RegionSettings,
    table: TableSettings,
    demand: Demand | None,
    generators: Mapping[str, Generator],
    log: Log,
) -> gpd.GeoDataFrame:
    """Return a row for each region, with its figures and prices; NaN where one is not known."""
    regions = read_regions(outlines, log)
    given = read_figures(table, regions, log)
    figures = (
        region_figures(demand, table.bundled, regions, given, log)
        if demand
        else local_prices(regions, given)
    )
    figures = figures.reindex(columns=[*NUMBER_COLUMNS, "gdp_unit"])
    places = regions.frame.join(figures.astype(dict.fromkeys(NUMBER_COLUMNS, float)))
    shares = regions.state_shares
    zones = state_table()["zone"].to_numpy()[shares.argmax(axis=1)]
    places["geopolitical_zone"] = np.where(shares.max(axis=1) == 1, zones, "")
    places["in_nigeria"] = shares.any(axis=1)
    lon, lat = inner_points(places.geometry.to_numpy()).T
    places["country"] = countries_of(lon, lat, places["in_nigeria"].to_numpy())
    for name, generator in generators.items():
        technology = technology_named(name)
        if generator.from_table and (column := technology.table_column):
            header = given.headers.get(column, "")
            values = places[column].to_numpy()
            places[column] = technology.from_table(generator, values, header, given.name, log)
    year = re.search(r"(19|20)\d\d", given.headers.get("population", ""))
    if year and demand and demand.target_year:
        log.prefer(demand.base_year, int(year[0]), f"For demand.base_year, {given.name}")
    return places


def selected_places(places: gpd.GeoDataFrame, wanted: tuple[str, ...]) -> gpd.GeoDataFrame:
    """Return the regions that match any of these names, codes or zones; all if none is given."""
    return places[_selected(places, wanted)].reset_index(drop=True)


def _selected(places: pd.DataFrame, wanted: tuple[str, ...]) -> np.ndarray:
    chosen = np.full(len(places), not wanted)
    labels = places[["region", "code", "zone", "geopolitical_zone"]]
    for name in wanted:
        fits = (labels.map(place_key) == place_key(name)).any(axis=1).to_numpy()
        if not fits.any():
            known = sorted(set(labels.to_numpy().ravel()) - {""})
            raise HarmattanError(
                f"regions.select: no region is '{name}'. {suggestion(name, known)}",
                Mend("regions.select", tuple(known)),
            )
        chosen |= fits
    return chosen


def with_data(
    places: gpd.GeoDataFrame, table: TableSettings, generators: Mapping[str, Generator], log: Log
) -> gpd.GeoDataFrame:
    """Return the regions that have a demand, and a resource where that comes from the table."""
    has_resource, is_own = pd.Series(False, places.index), table.bundled != STUDY_TABLE
    for name, generator in generators.items():
        column = technology_named(name).table_column
        known = places[column].notna() if column else pd.Series(False, places.index)
        if not generator.from_table:
            has_resource[:] = True
            if known.any() and is_own:
                log.warn(
                    "column-not-used",
                    f"The table's {column} is not used. To use it, set {name}.from_table.",
                    Mend(f"{name}.from_table", ("true",)),
                )
        elif not column:
            raise HarmattanError(
                f"{name}.from_table: no table holds its resource. Give a grid.",
                Mend(f"{name}.from_table", ("false",)),
            )
        elif is_own and not known.any():
            raise HarmattanError(
                f"{name}.from_table needs a column {column} in --table.",
                Mend(f"{name}.from_table", ("false",)),
            )
        else:
            has_resource |= known
    places = places[has_resource & places["demand_mw"].notna()]
    if places.empty:
        raise HarmattanError(
            "The table has no figures for these regions. Select others, or add them.",
            Mend("regions.select"),
        )
    return places.reset_index(drop=True)


def find_region(places: pd.DataFrame, name: str) -> int:
    """A region's position, by name, alias, code, or `name, parent`."""
    key = place_key(name)
    full = places["region"] + ", " + places["zone"]
    fits = np.flatnonzero(
        [
            key in map(place_key, labels)
            for labels in zip(places["region"], places["code"], full, strict=True)
        ]
    )
    if len(fits) > 1 and (places["region"] == name).sum() == 1:
        fits = np.flatnonzero(places["region"] == name)
    if len(fits) > 1:
        options = " or ".join(f"'{label}'" for label in full.iloc[fits])
        raise HarmattanError(f"Several regions are called '{name}'. Write {options}.")
    if not len(fits):
        raise HarmattanError(
            f"No region of this run is '{name}'. {suggestion(name, places['region'])}"
        )
    return int(fits[0])


def noun_for(places: pd.DataFrame) -> str:
    """Return "states" if every region is one, and otherwise "regions"."""
    return "states" if places["is_state"].all() else "regions"
