"""Candidate sites, from a table or a point file."""

from dataclasses import dataclass
from pathlib import Path

import numpy as np
import pandas as pd
import shapely

from harmattan.arrays import Array
from harmattan.errors import HarmattanError, Notes, listing
from harmattan.inputs import archives, units
from harmattan.inputs.cells import TABLE_SUFFIXES
from harmattan.inputs.earth import LONLAT, Bounds, resolve_crs, transformer
from harmattan.inputs.grids.points import COORDINATES
from harmattan.inputs.grids.request import height_named
from harmattan.inputs.sources import Log
from harmattan.inputs.tables import RawTable, check_named_columns, header_words, read_table
from harmattan.inputs.vectors import POINTS, read_vectors
from harmattan.scenario.places import Sites as SiteSettings

MAX_SITES = 1_000_000
COLUMNS = {
    **COORDINATES,
    "name": (
        r"(site|village|settlement|place|community|town)? ?name",
        "site",
        "village",
        "settlement|community|town|place|location",
        "(site )?id",
    ),
    "demand": (r"(average )?(demand|load) (in )?(mw|kw)",),
    "capacity": (r"(capacity|size) (in )?(mw|kw)p?",),
    "wind": (
        r"(measured |mean )?(wind ?(speed|vel\w*)|ws\d*m?)( .*)?",
        r"(measured |mean )?wind( at)?( \d+ ?m)?( m s| knots| km h)?",
    ),
    "irradiation": (r"(measured |mean )?(ghi|irradiation|insolation|solar radiation)( .*)?",),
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

    @property
    def bounds(self) -> Bounds:
        west, east, south, north = (
            f(v) for v in (self.lon, self.lat) for f in (np.nanmin, np.nanmax)
        )
        return float(west), float(south), float(east), float(north)


def read_sites(settings: SiteSettings, log: Log) -> Sites:
    path = settings.file
    assert path is not None
    if path.suffix.lower() in TABLE_SUFFIXES and not archives.is_archive(path):
        table = read_table(settings, COLUMNS, "sites", log)
        lon, lat = _coordinates(table, settings, log)
    else:
        table, lon, lat = _from_points(path, settings, log)
    if len(table) > MAX_SITES:
        raise HarmattanError(f"{path}: over {MAX_SITES:,} sites. Split the file.")
    if np.isnan(lon + lat).all():
        raise HarmattanError(f"{path}: no site has coordinates. Fill them in.")
    log.read("sites", path)
    names = table.text("name") if "name" in table else [""] * len(table)
    wind, height = _measured_wind(table, settings, log)
    return Sites(
        path,
        [name or f"Site {number}" for number, name in enumerate(names, 1)],
        lon,
        lat,
        _megawatts(table, "demand", log),
        _megawatts(table, "capacity", log),
        wind,
        height,
        _measured_irradiation(table, settings, float(np.nanmean(lat)), log),
        _own_columns(table),
    )


def _from_points(path: Path, settings: SiteSettings, notes: Notes) -> tuple[RawTable, Array, Array]:
    frame = read_vectors(path, (POINTS,), settings.layer, settings.crs, "--set sites.", notes)
    shapes = frame.geometry.to_numpy()
    if (shapely.get_dimensions(shapes) > 0).any():
        raise HarmattanError(f"{path}: sites must be points. For polygons, use --regions.")
    attributes = frame.drop(columns="geometry").dropna(axis=1, how="all").astype(object)
    headers = [str(header) for header in attributes.columns]
    check_named_columns(path, headers, COLUMNS, settings, "sites")
    columns = [attributes[h].where(attributes[h].notna(), "").tolist() for h in attributes.columns]
    lines = range(1, len(frame) + 1)
    table = RawTable(path, headers, list(columns), lines, COLUMNS, settings, "sites", notes)
    points = np.where(shapely.is_empty(shapes), None, shapely.centroid(shapes))
    return table, shapely.get_x(points), shapely.get_y(points)


def _coordinates(table: RawTable, settings: SiteSettings, notes: Notes) -> tuple[Array, Array]:
    table.require("longitude", "latitude")
    path = table.path
    lon, lat = table.angles("longitude"), table.angles("latitude")
    if settings.crs or np.nanmin(np.abs(np.append(lon, np.inf))) > 360:
        box = (np.nanmin(lon), np.nanmin(lat), np.nanmax(lon), np.nanmax(lat))
        crs = resolve_crs(path, settings.crs, None, box, "--set sites.crs", notes)
        lon, lat = (np.asarray(v) for v in transformer(crs, LONLAT).transform(lon, lat))
        lon[np.isinf(lon)] = np.nan
    for key, values, limit in (("longitude", lon, 360), ("latitude", lat, 90)):
        for row in np.flatnonzero(np.abs(values) > limit)[:1]:
            raise table.fault(
                key, row, "is not on the earth. Check that the columns are not swapped"
            )
    return np.where(lon > 180, lon - 360, lon), lat


def report_swapped(sites: Sites, inside: Array, inside_if_swapped: Array, notes: Notes) -> Array:
    """Sites that lie outside the regions but would lie inside with their coordinates swapped.

    Nigeria straddles the line where the two are equal, so nothing is swapped back on a guess.
    """
    suspect = ~inside & inside_if_swapped
    if suspect.any():
        names = listing(np.array(sites.names, dtype=object)[suspect], 4)
        whole = inside_if_swapped.sum() > inside.sum() and inside_if_swapped.mean() > 0.9
        if whole and suspect.mean() >= 0.2 and suspect.sum() > 1:
            raise HarmattanError(
                f"{sites.path}: latitude and longitude look swapped: {inside.sum()} of "
                f"{len(inside)} sites lie in the regions as given, {inside_if_swapped.sum()} when "
                "swapped. Swap the two headers; if they are right, give --regions around the sites."
            )
        if inside.any() or whole:
            notes.warn(f"{sites.path.name}: latitude and longitude may be swapped for {names}.")
            return np.asarray(suspect)
    return np.zeros(len(inside), dtype=bool)


def _megawatts(table: RawTable, key: str, notes: Notes) -> Array:
    if key not in table:
        for header in (h for h in table.headers if key in header_words(h).split()):
            notes.warn(f"{table.path.name}: '{header}' is not used; call it {key}_mw or {key}_kw.")
        return np.full(len(table), np.nan)
    in_kw = header_words(table.header(key)).split()[-1] in ("kw", "kwp")
    return table.numbers(key, low=0) / (1000 if in_kw else 1)


def _measured(table: RawTable, key: str, settings: SiteSettings) -> tuple[Array, float]:
    """A column of measurements without its fill values, and a typical one."""
    values = np.full(len(table), np.nan)
    if key in table and settings.use_measured:
        values = table.numbers(key)
        values[values < 0] = np.nan
    return values, float(np.median(values[values > 0])) if (values > 0).any() else np.nan


def _measured_wind(table: RawTable, settings: SiteSettings, notes: Notes) -> tuple[Array, float]:
    speeds, typical = _measured(table, "wind", settings)
    if np.isnan(speeds).all():
        return speeds, 10.0
    header, name = table.header("wind"), table.path.name
    notes.prefer(settings.wind_height_m, height_named(header), f"'{header}' in {name}")
    height = settings.wind_height_m or height_named(header)
    if height is None:
        notes.warn(
            f"{name}: '{header}' has no height, so the grid's wind is used instead. "
            "To use it, give --set sites.wind_height_m=METRES."
        )
        return np.full(len(table), np.nan), 10.0
    source = f"{table.path}, column '{header}'"
    unit, factor, _ = units.wind_unit(source, None, header, typical, "the column's header")
    for row in np.flatnonzero(speeds * factor > units.MAX_MEAN_WIND_M_S)[:1]:
        raise table.fault("wind", row, "is no mean wind speed. Correct it, or leave it blank")
    notes.infer(f"{name}: '{header}' is measured wind in {unit} at {height:g} m.")
    return speeds * factor, height


def _measured_irradiation(
    table: RawTable, settings: SiteSettings, latitude: float, notes: Notes
) -> Array:
    values, typical = _measured(table, "irradiation", settings)
    if np.isnan(typical):
        return np.full(len(table), np.nan)
    header = table.header("irradiation")
    source = f"{table.path}, column '{header}'"
    unit, factor, _ = units.solar_unit(
        source, None, header, typical, latitude, "the column's header"
    )
    values = np.where(values > 0, values * factor, np.nan)
    low, high = units.IRRADIATION_LIMITS
    for row in np.flatnonzero((values < low) | (values > high))[:1]:
        raise table.fault("irradiation", row, f"is not in {unit} as the rest are. Correct it")
    notes.infer(f"{table.path.name}: '{header}' is measured irradiation in {unit}.")
    return values


def _own_columns(table: RawTable) -> pd.DataFrame:
    """The user's columns as they were, so that codes keep their leading zeros."""
    own: dict[str, object] = {}
    for number, (header, cells) in enumerate(zip(table.headers, table.columns, strict=True), 1):
        if header or any(cell != "" for cell in cells):
            name = header or f"column_{number}"
            own[f"{name}_{number}" if name in own else name] = np.array(cells, dtype=object)
    return pd.DataFrame(own, index=range(len(table)), dtype=object)
