"""Candidate sites, from a table or a point file."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
import shapely

from harmattan.core.arrays import Array, first
from harmattan.core.earth import LONLAT, Bounds, resolve_crs, transformer
from harmattan.core.errors import HarmattanError, Mend, listing
from harmattan.core.notices import Notes
from harmattan.core.sources import Log
from harmattan.places.climate_means import (
    MEAN_IRRADIATION,
    MEAN_WIND,
    mean_irradiation_kwh_m2_day,
    mean_wind_m_s,
)
from harmattan.places.prices import PRICE_COLUMNS, read_prices
from harmattan.places.region_table import AVERAGE_DEMAND, NUMBER_COLUMNS
from harmattan.readers import archives
from harmattan.readers.grids import unit_inference
from harmattan.readers.grids.request import height_named
from harmattan.readers.shapes.in_tables import column_shapes
from harmattan.readers.shapes.opening import POINTS, read_vectors
from harmattan.readers.tables import units
from harmattan.readers.tables.cells import plain_cell
from harmattan.readers.tables.columns import Quantity, Vocabulary
from harmattan.readers.tables.coordinates import COORDINATES
from harmattan.readers.tables.limits import RowLimit
from harmattan.readers.tables.numbers import is_fill
from harmattan.readers.tables.sheets import is_table
from harmattan.readers.tables.table import RawTable, check_named_columns, read_table
from harmattan.settings.map_files import SiteSettings

SITE_LIMIT = RowLimit(1_000_000, "sites", "Split the file.")
SITE_LABELS = ("site", "longitude", "latitude")
_OF_PLANT = (
    "(system|plant|project|array|pv|solar|mini ?grid|generation|installed|rated|nameplate"
    "|proposed|planned|design)"
)
COLUMNS: Vocabulary = {
    **COORDINATES,
    "name": (
        r"(site|village|settlement|place|community|town)? ?name",
        "site",
        "village",
        "settlement|community|town|place|location",
        "(site )?id",
    ),
    "demand": AVERAGE_DEMAND,
    "capacity": Quantity(
        (
            rf"({_OF_PLANT} )*(capacity|size)|({_OF_PLANT} )+(power|rating)",
            r"rating|power|[km]wp?|(solar )?pv",
        ),
        units.rebased(units.POWER, "MW"),
        needs_unit=True,
        optional=True,
        others={
            r"factor|pct": "a share",
            r"ha|hectares?|acres?|k?m2|households?|people|persons": "the size of a place",
        },
        low=0,
    ),
    "wind": MEAN_WIND,
    "irradiation": MEAN_IRRADIATION,
    **PRICE_COLUMNS,
}
_COUNT_OF = r"((number|no|num|count) (of )?|(planned|proposed|potential|expected|target) )?"
_NOT_A_COUNT = {
    r"per|dens\w*|size": "a ratio",
    r"share|pct|rate|growth": "a share or rate",
    r"cost|fee|price|charge|usd|ngn|income": "money",
}


def _count(names: str, served: str) -> Quantity:
    return Quantity(
        (rf"{_COUNT_OF}({names})( count)?",),
        units.COUNT,
        hints=names,
        others={**_NOT_A_COUNT, served: "those who have power already"},
        remarks=True,
        adds_up=True,
        low=0,
    )


# The size of a site's community, in the order that a mini-grid prefers them.
COUNTS: Vocabulary = {
    "connections": _count("connections?|customers?", served="existing|current|already"),
    "households": _count("house ?holds?|hhs?|homes", served="connected|electrified"),
    "population": NUMBER_COLUMNS["population"],
}


@dataclass(frozen=True)
class Sites:
    """One entry per site; NaN where the file gives none. `own` holds the file's columns."""

    path: Path
    names: list[str]
    lon: Array
    lat: Array
    demand_mw: Array
    capacity_mw: Array
    wind_m_s: Array
    wind_height_m: float
    ghi_kwh_m2_day: Array
    own: pd.DataFrame
    prices: pd.DataFrame
    counts: dict[str, Array] = field(default_factory=dict)  # keyed as `COUNTS`, if they were read

    @property
    def bounds(self) -> Bounds:
        """The west, south, east and north edges of the sites, in degrees."""
        west, east, south, north = (
            f(v) for v in (self.lon, self.lat) for f in (np.nanmin, np.nanmax)
        )
        return float(west), float(south), float(east), float(north)


def read_sites(settings: SiteSettings, log: Log, with_counts: bool = False) -> Sites:
    """Return the sites in the user's table or point file, and if asked their `COUNTS`."""
    path, counted = settings.file, COUNTS if with_counts else {}
    columns = {**COLUMNS, **counted}
    assert path is not None
    if is_table(path) and not archives.is_archive(path):
        table = read_table(settings, columns, "sites", log, SITE_LIMIT)
        lon, lat = _coordinates(table, settings, log)
    else:
        table, lon, lat = _from_points(path, settings, columns, log)
    SITE_LIMIT.check(path, len(table))
    if np.isnan(lon + lat).all():
        raise HarmattanError(f"{path}: no site has coordinates. Fill them in.")
    log.read("sites", path)
    names = table.text("name") if "name" in table else [""] * len(table)
    demand_mw, capacity_mw = _sizes(table, settings)
    wind, height = _measured_wind(table, settings, log)
    return Sites(
        path,
        [name or f"Site {number}" for number, name in enumerate(names, 1)],
        lon,
        lat,
        demand_mw,
        capacity_mw,
        wind,
        height,
        _measured_irradiation(table, settings, float(np.nanmean(lat)), log),
        _own_columns(table),
        read_prices(table),
        {key: table.values(key, instead="it does not size the sites") for key in counted},
    )


def _from_points(
    path: Path, settings: SiteSettings, vocabulary: Vocabulary, notes: Notes
) -> tuple[RawTable, Array, Array]:
    frame = read_vectors(
        path, (POINTS,), settings.layer, settings.crs, "--set sites.", notes, SITE_LIMIT
    )
    attributes = frame.drop(columns="geometry").dropna(axis=1, how="all").astype(object)
    headers = [str(header) for header in attributes.columns]
    check_named_columns(path, headers, vocabulary, settings, "sites")
    columns = [attributes[h].where(attributes[h].notna(), "").tolist() for h in attributes.columns]
    lines = range(1, len(frame) + 1)
    table = RawTable(path, headers, list(columns), lines, vocabulary, settings, "sites", notes)
    return table, *_places_of(frame.geometry.to_numpy(), path)


def _places_of(shapes: Array, path: Path) -> tuple[Array, Array]:
    if (shapely.get_dimensions(shapes) > 0).any():
        raise HarmattanError(f"{path}: sites must be points. For polygons, use --regions.")
    points = np.where(shapely.is_empty(shapes), None, shapely.centroid(shapes))
    return shapely.get_x(points), shapely.get_y(points)


def _without_unfixed(table: RawTable, lon: Array, lat: Array) -> tuple[Array, Array]:
    """A GPS with no fix writes 0, 0, and an export may write -999."""
    unfixed = (lon == 0) & (lat == 0)
    unfixed |= (lon == lat) & is_fill(lon, np.abs(lon) > 90)
    if unfixed.any():
        table.notes.warn(
            "coordinates-are-no-data",
            f"{table.path.name}: {unfixed.sum():,} rows have a code for no data as coordinates, "
            f"such as {lon[unfixed][0]:g}, and are taken as having none.",
        )
    return np.where(unfixed, np.nan, lon), np.where(unfixed, np.nan, lat)


def _coordinates(table: RawTable, settings: SiteSettings, notes: Notes) -> tuple[Array, Array]:
    path, own_crs = table.path, None
    has_axes = "longitude" in table and "latitude" in table
    if not has_axes and (found := column_shapes(table, notes, wanted=(0,))):
        (lon, lat), own_crs = _places_of(found[0], path), found[1]
    else:
        table.require("longitude", "latitude")
        lon, lat = table.angles("longitude"), table.angles("latitude")
    lon, lat = _without_unfixed(table, lon, lat)
    if np.isnan(lon + lat).all():
        return lon, lat
    if settings.crs or own_crs or np.nanmin(np.abs(np.append(lon, np.inf))) > 360:
        box = (np.nanmin(lon), np.nanmin(lat), np.nanmax(lon), np.nanmax(lat))
        crs = resolve_crs(path, settings.crs, own_crs, box, "--set sites.crs", notes)
        lon, lat = (np.asarray(v) for v in transformer(crs, LONLAT).transform(lon, lat))
        lon[np.isinf(lon)] = np.nan
    for key, values, limit in (("longitude", lon, 360), ("latitude", lat, 90)):
        if (row := first(np.abs(values) > limit)) is not None:
            raise HarmattanError(
                f"{path}, line {table.lines[row]}: a {key} of {values[row]:g} is not on the "
                "earth. Check that the columns are not swapped."
            )
    return np.where(lon > 180, lon - 360, lon), lat


def report_swapped(sites: Sites, inside: Array, inside_if_swapped: Array, notes: Notes) -> Array:
    """Return which sites may have latitude and longitude swapped, and warn or refuse.

    None is marked unless a swap would put most of the file in the regions. Nigeria's latitudes and
    longitudes overlap, so a swap is never undone automatically.
    """
    suspect = ~inside & inside_if_swapped
    placed, mended = np.isfinite(sites.lon + sites.lat).sum(), inside_if_swapped.sum()
    lone = suspect.sum() == 1 and placed > 3
    if lone or mended <= max(inside.sum(), placed / 2):
        return np.zeros(len(inside), dtype=bool)
    if mended > 0.9 * placed and suspect.sum() >= max(0.2 * placed, 2):
        raise HarmattanError(
            f"{sites.path}: latitude and longitude look swapped: {inside.sum()} of "
            f"{len(inside)} sites lie in the regions as given, {mended} when "
            "swapped. Swap the two headers; if they are right, give --regions around the sites."
        )
    names = listing(np.array(sites.names, dtype=object)[suspect], 4)
    notes.warn(
        "coordinates-may-be-swapped",
        f"{sites.path.name}: latitude and longitude may be swapped for {names}.",
    )
    return np.asarray(suspect)


def _sizes(table: RawTable, settings: SiteSettings) -> tuple[Array, Array]:
    """Average demand and plant capacity, MW."""
    sized = [
        f"plants are sized by '{table.header(key)}'"
        for key in ("capacity", "demand")
        if key in table
    ]
    instead = next(iter(sized), f"each plant is {settings.capacity_mw:g} MW")
    capacity = table.values("capacity", instead=instead)
    demand = table.values("demand", instead=instead)
    for key in (key for key in ("demand", "capacity") if key in table):
        if not table.header(key).lower().startswith(key):
            table.notes.infer(
                "column-matched", f"{table.path.name}: {key} from column '{table.header(key)}'."
            )
    return demand, capacity


def _measured_wind(table: RawTable, settings: SiteSettings, notes: Notes) -> tuple[Array, float]:
    unknown = np.full(len(table), np.nan), 10.0
    if not settings.use_measured:
        return unknown
    table.warn_unread("wind", "the grid's wind applies")
    speeds = mean_wind_m_s(table, "wind")
    if np.isnan(speeds).all():
        return unknown
    header, name, unit = table.header("wind"), table.path.name, table.unit("wind")
    notes.prefer(settings.wind_height_m, height_named(header), f"'{header}' in {name}")
    height = settings.wind_height_m or height_named(header)
    if height is None:
        notes.warn(
            "wind-height-unknown",
            f"{name}: '{header}' has no height, so the grid's wind is used instead. "
            "To use it, give --set sites.wind_height_m=METRES.",
            Mend("sites.wind_height_m"),
        )
        return unknown
    if unit is None:
        source, typical = f"{table.path}, column '{header}'", float(np.nanmedian(speeds))
        unit_inference.wind_unit(source, None, "", typical, "the column's header")
    written_in = unit.name if unit else "m/s"
    notes.infer(
        "measured-wind-used",
        f"{name}: '{header}' is measured wind in {written_in} at {height:g} m.",
    )
    return speeds, height


def _measured_irradiation(
    table: RawTable, settings: SiteSettings, latitude: float, notes: Notes
) -> Array:
    if not settings.use_measured:
        return np.full(len(table), np.nan)
    table.warn_unread("irradiation", "the grid's sunshine applies")
    values, unit = mean_irradiation_kwh_m2_day(table, "irradiation", latitude)
    if unit:
        header = table.header("irradiation")
        notes.infer(
            "measured-irradiation-used",
            f"{table.path.name}: '{header}' is measured irradiation in {unit}.",
        )
    return values


def _carried(cells: Sequence[Any]) -> Array:
    kinds = set(map(type, cells))
    if bool in kinds and kinds & {int, float}:  # or True and 1 would be written alike
        cells = [str(cell) if isinstance(cell, bool) else cell for cell in cells]
    return np.array(cells if kinds == {str} else list(map(plain_cell, cells)), dtype=object)


def _own_columns(table: RawTable) -> pd.DataFrame:
    """The user's columns as they were, so that codes keep their leading zeros."""
    own: dict[str, object] = {}
    for number, (header, cells) in enumerate(zip(table.headers, table.columns, strict=True), 1):
        if header or any(cell != "" for cell in cells):
            name = header or f"column_{number}"
            own[f"{name}_{number}" if name in own else name] = _carried(cells)
    return pd.DataFrame(own, index=range(len(table)), dtype=object)
