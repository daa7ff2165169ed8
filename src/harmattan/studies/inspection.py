"""How a file would be read, without running anything."""

from contextlib import suppress
from pathlib import Path
from typing import NamedTuple, cast

import numpy as np
import shapely

from harmattan.core.earth import Bounds, describe_bounds
from harmattan.core.errors import HarmattanError, listing
from harmattan.core.sources import Log
from harmattan.core.text_files import read_text, require
from harmattan.nigeria.states import state_shapes, states_at
from harmattan.places import region_table, sites
from harmattan.places.regions import read_regions
from harmattan.readers import archives
from harmattan.readers.grids.grid import Grid, values_at
from harmattan.readers.grids.opening import grid_format, open_grid
from harmattan.readers.grids.request import GridRequest
from harmattan.readers.series.formats import provider_of
from harmattan.readers.series.time_columns import TIME_COLUMNS
from harmattan.readers.shapes.in_tables import column_shapes
from harmattan.readers.shapes.opening import LINES, POINTS, POLYGONS, holds_shapes, read_vectors
from harmattan.readers.tables.columns import Vocabulary
from harmattan.readers.tables.table import RawTable, read_table
from harmattan.readers.weather.dataset import GHI, one_place
from harmattan.readers.weather.files import read_site_weather
from harmattan.readers.weather.quantities import STATION
from harmattan.settings.fields import TableFile
from harmattan.settings.map_files import RegionSettings, SiteSettings
from harmattan.technology.resource import QUANTITIES_OF, grid_quantity
from harmattan.technology.solar.resource import open_solar
from harmattan.technology.solar.settings import Solar
from harmattan.technology.wind import turbines
from harmattan.technology.wind.resource import grid_height_m, open_wind
from harmattan.technology.wind.settings import Wind

_Pairs = list[tuple[str, str]]
_WEATHER = cast("Vocabulary", {**TIME_COLUMNS, **STATION})


class FileFact(NamedTuple):
    label: str
    text: str


def inspect_file(path: Path, part: str | None, log: Log) -> list[FileFact]:
    """What a file holds and how each option would read it.

    `part` names the variable, layer or sheet, where a file has several.
    """
    return [FileFact(*pair) for pair in _by_provider(path, part, log)]


def _by_provider(path: Path, part: str | None, log: Log) -> _Pairs:
    if provider := provider_of(require(path)):
        with suppress(HarmattanError):  # it may hold a region's grid, or only wind
            return [("Kind", f"weather from {provider}"), *_weather(TableFile(file=path), log)]
    try:
        return _by_content(path, part, log)
    except HarmattanError:
        if provider:
            _weather(TableFile(file=path), log)  # raises the more helpful error
        raise


def _by_content(path: Path, part: str | None, log: Log) -> _Pairs:
    is_json = path.suffix.lower() in (".json", ".geojson")
    if holds_shapes(path):
        start = read_text(path)[:5000] if is_json else ""
        if not is_json or (
            '"parameter"' not in start and ('"type"' in start or '"features"' in start)
        ):
            return _vectors(path, part, log)
    if not archives.is_archive(path) and grid_format(path) == "table":
        return _table(path, part, log)
    return _grid(path, part, log)


def _grid(path: Path, variable: str | None, log: Log) -> _Pairs:
    found: dict[str, tuple[Grid, str | None]] = {}
    faults = []
    for role, quantities in QUANTITIES_OF.items():
        request = GridRequest(role, variable, variable_option="--part", quantities=quantities)
        try:
            grid = open_grid([path], request, log)
            named = grid_quantity(grid)
            found[role] = grid, named
        except HarmattanError as fault:
            faults.append(fault)
    if not found:
        raise faults[0]
    roles = [role for role, (_, named) in found.items() if named in QUANTITIES_OF[role]]
    grid = found[(roles or list(found))[0]][0]
    geometry = grid.geometry
    facts = [
        ("Kind", "grid"),
        ("Variable", grid.description or grid.variable or "its only band"),
        (
            "Cells",
            f"{geometry.width:,} x {geometry.height:,}, about {geometry.cell_km:.3g} km each",
        ),
        ("Coordinates", "longitude/latitude" if geometry.is_lonlat else geometry.crs.split('"')[1]),
        ("Extent", describe_bounds(geometry.bounds())),
    ]
    if grid.period:
        facts.append(("Period", grid.period))
    values = _over_nigeria(grid)
    known = values[np.isfinite(values) & (values >= 0)]
    facts.append(("Coverage", f"{len(known) / len(values):.0%} of Nigeria"))
    if len(known):
        facts.append(("Values in Nigeria", f"{known.min():.4g} to {known.max():.4g}, as stored"))
    bounds = _nigeria_bounds() if len(known) else None
    readings = {
        role: _reading(role, path, found[role][0], variable, bounds, log if roles else Log())
        for role in roles or found
    }
    if not roles and len(found) > 1:
        facts.append(("Note", "nothing in it says that it holds wind or sunshine"))
    return facts + [(f"As --{role}", text) for role, text in readings.items()]


def _reading(
    role: str, path: Path, grid: Grid, variable: str | None, bounds: Bounds | None, log: Log
) -> str:
    try:
        if role == "solar":
            resource = open_solar(Solar(files=(path,), variable=variable), bounds, log)
            return f"{resource.quantity.upper()} in {log.sources[-1].facts['unit']}"
        height = grid_height_m(grid)
        settings = Wind(files=(path,), variable=variable, height_m=None if height else 100)
        open_wind(settings, bounds, log)
        unit = next(source for source in log.sources if source.role == "wind").facts["unit"]
        return (
            f"wind speed in {unit}"
            if height
            else f"wind speed in {unit.split(' at ')[0]}; height unknown, so give --wind-height"
        )
    except HarmattanError as fault:
        return f"refused: {str(fault).partition(': ')[2]}"


def _nigeria_bounds() -> Bounds:
    return tuple(shapely.total_bounds(state_shapes()))


def _over_nigeria(grid: Grid) -> np.ndarray:
    west, south, east, north = _nigeria_bounds()
    lon, lat = (
        v.ravel() for v in np.meshgrid(np.arange(west, east, 0.07), np.arange(south, north, 0.07))
    )
    inside = states_at(shapely.points(lon, lat)) >= 0
    return values_at(grid, lon[inside], lat[inside])


def _vectors(path: Path, layer: str | None, log: Log) -> _Pairs:
    try:
        frame = read_vectors(path, (POLYGONS, LINES, POINTS), layer, None, "--set regions.", log)
    except HarmattanError as fault:
        raise HarmattanError(str(fault).replace("--set regions.layer=", "--part ")) from None
    kinds = sorted({kind.removeprefix("Multi") for kind in frame.geom_type.dropna()})
    facts = [
        ("Kind", f"{len(frame):,} shapes: {listing(kinds)}"),
        ("Extent", describe_bounds(tuple(frame.total_bounds))),
        ("Columns", listing(frame.columns.drop("geometry"), 20)),
    ]
    if POLYGONS in kinds:
        regions = read_regions(RegionSettings(file=path, layer=layer), log)
        states = int(regions.frame["is_state"].sum())
        where = f"{states} of them Nigerian states" if regions.in_nigeria else "outside Nigeria"
        return [
            *facts,
            (
                "As --regions",
                f"{len(regions.frame):,} regions, {where}: {listing(regions.frame['region'], 5)}",
            ),
        ]
    if kinds == [POINTS]:
        facts += _sites(SiteSettings(file=path, layer=layer), log)
    return [*facts, ("As --grid", "distances are measured to these shapes")]


def _sites(settings: SiteSettings, log: Log) -> _Pairs:
    found = sites.read_sites(settings, log)
    inside = states_at(shapely.points(found.lon, found.lat)) >= 0
    given = {
        "demand": found.demand_mw,
        "capacity": found.capacity_mw,
        "wind": found.wind_m_s,
        "irradiation": found.ghi_kwh_m2_day,
        **{key: found.prices[key].to_numpy() for key in found.prices},
    }
    means = [
        f"{name} (mean {np.nanmean(v):.6g})" for name, v in given.items() if np.isfinite(v).any()
    ]
    return [
        (
            "As --sites",
            f"{len(found.names):,} sites, {inside.sum():,} in Nigeria: {listing(found.names, 4)}",
        ),
        ("Sites span", describe_bounds(found.bounds)),
        ("Their own figures", listing(means)),
    ]


def _table(path: Path, sheet: str | None, log: Log) -> _Pairs:
    vocabulary: Vocabulary = {
        **region_table.COLUMNS,
        **sites.COLUMNS,
        **_WEATHER,
        **turbines.CURVE_COLUMNS,
    }
    options = TableFile(file=path, sheet=sheet)
    table = read_table(options, vocabulary, "table", log)
    facts = [
        ("Kind", f"table of {len(table):,} rows"),
        ("Columns", listing(filter(None, table.headers), 12)),
    ]

    def seen_as(words: Vocabulary) -> RawTable:
        return RawTable(
            path,
            table.headers,
            table.columns,
            table.lines,
            words,
            options,
            "table",
            log,
            table.delimiter,
        )

    if "longitude" in table and "latitude" in table:
        try:
            return facts + _grid(path, None, log)[1:]
        except HarmattanError:
            return facts + _sites(SiteSettings(file=path, sheet=sheet), log)
    if column_shapes(table, Log()):
        return _vectors(path, sheet, log)
    series = seen_as(_WEATHER)
    if "ghi" in series and any(key in series for key in ("time", "date", "hour")):
        return facts + _weather(options, log)
    curve = seen_as(turbines.CURVE_COLUMNS)
    if "speed" in curve and "power" in curve and "name" not in seen_as(region_table.COLUMNS):
        read = turbines.read_curve_table(path, log)
        size = f"{read.rated_kw:,g} kW" if read.rated_kw > 0 else "shares of rated power"
        return [*facts, ("As a power curve", f"{size}, cutting out at {read.cut_out_m_s:g} m/s")]
    return facts + _figures(seen_as(region_table.COLUMNS), log)


def _weather(options: TableFile, log: Log) -> _Pairs:
    daily = float(read_site_weather(options, one_place(None, 0), log)[GHI].sum()) / 365_000
    return [("As village weather", f"a year with {daily:.2f} kWh/m²/day")]


def _figures(table: RawTable, log: Log) -> _Pairs:
    values, _ = region_table.table_values(table, log)
    facts = [
        (f"Column {key}", f"'{table.header(key)}', total {values[key].sum():,.10g}")
        for key in values
    ]
    try:
        figures = region_table.read_figures(
            table.options, read_regions(RegionSettings(), Log()), log
        )
        return [*facts, ("As --table", f"{len(figures.states)} of Nigeria's 37 states matched")]
    except HarmattanError as fault:
        return [
            *facts,
            (
                "As --table",
                f"needs --regions of its own, or mending: {str(fault).partition(': ')[2]}",
            ),
        ]
