"""Today's plants and lines: the bundled tables, or a planner's own."""

import re
from dataclasses import dataclass

import numpy as np
import pandas as pd

from harmattan.core.arrays import Array, first
from harmattan.core.errors import HarmattanError, Mend, listing, suggestion
from harmattan.core.notices import Notes
from harmattan.core.sources import Log
from harmattan.nigeria import national_grid
from harmattan.nigeria.gas import COMBINED_CYCLE, OPEN_CYCLE
from harmattan.nigeria.names import match_state
from harmattan.nigeria.plan_settings import PlanSettings
from harmattan.readers.tables import units
from harmattan.readers.tables.columns import Quantity, Vocabulary, header_words
from harmattan.readers.tables.coordinates import COORDINATES
from harmattan.readers.tables.table import RawTable, read_table
from harmattan.readers.tables.units import Unit
from harmattan.settings.fields import TableFile
from harmattan.studies.plan.areas import Areas
from harmattan.technology.registry import technologies

HYDRO = "hydro"
# The first whose pattern is found in a plant's fuel. Steam plants burn about as much as open cycle.
_FUELS = {
    COMBINED_CYCLE.name: r"ccgt|combined",
    OPEN_CYCLE.name: r"gas|ocgt|scgt|open cycle|simple cycle",
    HYDRO: r"hydro\w*|water|reservoir|dam",
}
_NOT_MODELLED = r"pumped|storage|battery|biogas|oil|diesel|coal|hydrogen"
_MW = units.rebased(units.POWER, "MW")
_CAPACITY = Quantity(
    (r"(installed|nameplate|rated)( capacity| power)?", r"capacity|rating|size|p nom|s nom|mw"),
    _MW,
    "MW",
    others={r"available|availability|factor": "what is available"},
    adds_up=True,
    low=0,
    high=50_000,
)
_PLANT_COLUMNS: Vocabulary = {
    "name": (r"(power )?(plant|station)( name)?", r"name"),
    "region": (r"state|region|area|zone|lga|province|district|county|location|bus",),
    "fuel": (r"fuel( type)?|primary fuel|carrier", r"technology|type|source|plant type"),
    "capacity": _CAPACITY,
    "available": Quantity((r"available( capacity| power)?",), _MW, "MW", needs_unit=True, low=0),
    **COORDINATES,
}
_LINK_COLUMNS: Vocabulary = {
    "from": (r"((state|region|area|zone) (a|1)|bus ?0)|(from|start|origin)( \w+)?|\w+ from",),
    "to": (r"((state|region|area|zone) (b|2)|bus ?1)|(to|end|destination)( \w+)?|\w+ to",),
    "capacity": _CAPACITY,
    "voltage": Quantity(
        (r"(highest )?(voltage|kv)", r"highest"),
        (Unit("kV", r"kv", 1.0), Unit("V", r"v|volts", 0.001)),
        "kV",
        low=1,
        high=1200,
    ),
    "circuits": Quantity((r"((number|no) of )?circuits",), low=0, high=20),
}


@dataclass(frozen=True)
class ExistingPlant:
    """A plant that runs today."""

    region: int  # its position among the run's regions
    kind: str  # a cycle of gas, `HYDRO`, or a technology's name
    installed_mw: float
    available_mw: float  # of hydro, this is its mean output


def read_plants(settings: PlanSettings, areas: Areas, log: Log) -> list[ExistingPlant]:
    """Return the plants within the run's regions."""
    options = settings.plants
    if options.file:
        table = read_table(options, _PLANT_COLUMNS, "plan.plants", log)
        log.read("plants", options.file, unit="MW")
    else:
        table = read_table(TableFile(file=national_grid.PLANTS_FILE), _PLANT_COLUMNS, "", Notes())
        log.read("plants", table.path, source=national_grid.PLANTS_SOURCE, unit="MW")
    table.require("fuel", "capacity")
    installed, available = table.complete_values("capacity"), table.values("available")
    if (row := first(available > installed)) is not None:
        raise table.fault("available", row, "is more than the installed capacity. Correct it")
    kinds = [_kind(table, row, fuel) for row, fuel in enumerate(table.text("fuel"))]
    shares = {HYDRO: settings.hydro_capacity_factor_pct / 100}
    shares |= dict.fromkeys(_FUELS.keys() - {HYDRO}, settings.gas_availability_pct / 100)
    usual = installed * np.array([shares.get(kind, 1.0) for kind in kinds])
    available = np.where(np.isnan(available), usual, available)
    regions = _plant_regions(table, areas)
    _warn_of_unread(table)
    outside = np.array([region is None for region in regions])
    if outside.any():
        (log.warn if options.file else log.infer)(
            "plants-outside-regions",
            f"{outside.sum()} of the {len(table)} plants in {table.path.name} "
            f"({installed[outside].sum():,.0f} MW) lie outside these regions, and are left out.",
        )
    plants = zip(regions, kinds, installed.tolist(), available.tolist(), strict=True)
    return [
        ExistingPlant(at, kind, mw, usable) for at, kind, mw, usable in plants if at is not None
    ]


def read_links(options: TableFile, areas: Areas, log: Log) -> dict[tuple[int, int], float]:
    """Return the MW that lines can carry between pairs of areas, the lower position first."""
    if options.file:
        table = read_table(options, _LINK_COLUMNS, "plan.links", log)
        log.read("links", options.file, unit="MW")
    else:
        table = read_table(TableFile(file=national_grid.LINKS_FILE), _LINK_COLUMNS, "", Notes())
        log.read("links", table.path, source=national_grid.LINKS_SOURCE, unit="kV")
    table.require("from", "to")
    ends = (_regions_named(table, key, areas) for key in ("from", "to"))
    links, unused = dict[tuple[int, int], float](), []
    for line, mw, start, end in zip(table.lines, _ratings_mw(table).tolist(), *ends, strict=True):
        if start is None or end is None or areas.of_region[start] == areas.of_region[end]:
            unused.append(line)
        else:
            low, high = sorted(areas.of_region[[start, end]].tolist())
            links[low, high] = links.get((low, high), 0) + mw
    _warn_of_unread(table)
    if unused and options.file:
        log.warn(
            "links-unused",
            f"{table.path.name}: the links on lines {listing(unused)} are not used. Each lies "
            "within one area, where power moves freely, or leaves these regions.",
        )
    return links


def _kind(table: RawTable, row: int, fuel: str) -> str:
    patterns = _FUELS | {one.name: one.header_names or one.name for one in technologies()}
    words = header_words(fuel)
    kinds = [kind for kind, pattern in patterns.items() if re.search(rf"\b({pattern})\b", words)]
    if not kinds or re.search(rf"\b({_NOT_MODELLED})\b", words):
        raise table.fault(
            "fuel", row, f"is not a kind of plant that the plan runs. Use {listing(patterns)}"
        )
    return kinds[0]


def _plant_regions(table: RawTable, areas: Areas) -> list[int | None]:
    """By its region's name, or else by its coordinates."""
    if "region" in table or "latitude" not in table:
        table.require("region")
        return _regions_named(table, "region", areas)
    table.require("longitude")
    lon, lat = table.angles("longitude"), table.angles("latitude")
    if (row := first(np.isnan(lon + lat))) is not None:
        raise table.fault("latitude", row, "lacks a coordinate. Give both")
    return [areas.region_at(*point) for point in zip(lon, lat, strict=True)]


def _regions_named(table: RawTable, key: str, areas: Areas) -> list[int | None]:
    """None for a Nigerian state outside the run. Any other unknown name is refused."""
    names = table.text(key)
    found = {name: areas.regions_named(name) for name in set(names)}
    for row, name in enumerate(names):
        if len(found[name]) > 1:
            raise table.fault(key, row, "is the name of several regions. Use its code")
        if not (found[name] or match_state(name)):
            known = [*areas.names, *areas.places["region"]]
            hint = suggestion(name, dict.fromkeys(known)).rstrip(".?")
            raise table.fault(key, row, f"is no region or area of this run. {hint}")
    return [next(iter(found[name]), None) for name in names]


def _ratings_mw(table: RawTable) -> Array:
    """A link's own MW, or else the assumed rating of its voltage times its circuits."""
    if "capacity" not in table and "voltage" not in table:
        raise HarmattanError(
            f"{table.path}: no column for the capacity or the voltage among "
            f"{listing(table.headers, 12)}. Add capacity_mw or voltage_kv.",
            Mend("plan.links.columns.capacity", tuple(table.headers)),
        )
    own_mw, kv = table.values("capacity"), table.values("voltage")
    by_voltage = pd.Series(kv).map(national_grid.LINE_RATINGS_MW).to_numpy()
    by_voltage = by_voltage * np.nan_to_num(table.values("circuits"), nan=1)
    ratings = np.where(np.isnan(own_mw), by_voltage, own_mw)
    if (row := first(np.isnan(ratings))) is not None:
        raise HarmattanError(
            f"{table.path}, line {table.lines[row]}: the link has no capacity, and a rating is "
            f"assumed only at {listing(national_grid.LINE_RATINGS_MW)} kV. Give its capacity_mw."
        )
    if "circuits" in table and np.isfinite(own_mw).any():
        table.notes.infer(
            "capacity-of-all-circuits",
            f"{table.path.name}: a link's capacity is taken as that of all its circuits together.",
        )
    return ratings


def _warn_of_unread(table: RawTable) -> None:
    if unread := table.unread():
        table.notes.warn(
            "column-unread",
            f"{table.path.name}: {listing(repr(header) for header in unread)} is not used.",
        )
