"""Today's plants and lines: the bundled tables, or a planner's own."""

import re
from dataclasses import dataclass, replace
from itertools import compress

import numpy as np
import pandas as pd

from harmattan.core.arrays import Array, first
from harmattan.core.errors import HarmattanError, Mend, listing, suggestion
from harmattan.core.notices import Notes
from harmattan.core.sources import Log
from harmattan.nigeria import national_grid
from harmattan.nigeria.names import match_state, place_key
from harmattan.nigeria.plan_settings import PlanSettings
from harmattan.readers.tables import units
from harmattan.readers.tables.columns import Quantity, Vocabulary, header_words
from harmattan.readers.tables.coordinates import COORDINATES
from harmattan.readers.tables.table import RawTable, read_table
from harmattan.readers.tables.units import Unit
from harmattan.settings.fields import TableFile
from harmattan.studies.plan.areas import Areas
from harmattan.studies.plan.in_service import SERVICE_COLUMNS, in_service, only_rows
from harmattan.studies.plan.plant_kinds import HYDRO, KIND_COLUMNS, plant_kinds
from harmattan.technology.registry import TECHNOLOGY_NAMES

__all__ = ["HYDRO", "ExistingPlant", "read_links", "read_plants"]
_SUBTOTAL = re.compile(r".+ (sub ?)?total|total (gas|hydro|thermal|solar|wind|installed|capacity)")
_CIRCUITS = {"sc": 1, "single": 1, "dc": 2, "double": 2, "qc": 4, "quad": 4}
_MW = units.rebased(units.POWER, "MW")
_MW_OR_MVA = (*_MW, replace(next(u for u in _MW if u.name == "MW"), name="MVA", pattern="mva"))
_CAPACITY = Quantity(
    (r"(installed|nameplate|rated)( capacity| power)?", r"capacity|rating|size|p nom|s nom|mw"),
    _MW,
    "MW",
    others={r"available|availability|factor": "what is available"},
    adds_up=True,
    low=0,
    high=50_000,
)
PLANT_COLUMNS: Vocabulary = {
    "name": (r"(power )?(plant|station)( name)?", r"name"),
    "region": (r"state|region|area|zone|lga|province|district|county|bus", r"location"),
    **KIND_COLUMNS,
    "capacity": _CAPACITY,
    "unit_capacity": Quantity(
        (r"unit (size|capacity|rating)|(size|capacity|rating|mw) per unit",), _MW, "MW", low=0
    ),
    "units": Quantity((r"((number|no) of )?units",), low=0, high=1000),
    "available": Quantity((r"available( capacity| power)?",), _MW, "MW", needs_unit=True, low=0),
    **COORDINATES,
    **SERVICE_COLUMNS,
}
LINK_COLUMNS: Vocabulary = {
    "from": (r"((state|region|area|zone) (a|1)|bus ?0)|(from|start|origin)( \w+)?|\w+ from",),
    "to": (r"((state|region|area|zone) (b|2)|bus ?1)|(to|end|destination)( \w+)?|\w+ to",),
    "capacity": replace(_CAPACITY, units=_MW_OR_MVA),
    "circuit_capacity": Quantity(
        (r"(capacity|rating|mw|mva) per circuit",), _MW_OR_MVA, "MW", low=0, high=50_000
    ),
    "voltage": Quantity(
        (r"(highest )?(voltage|kv)|v nom", r"highest"),
        (Unit("kV", r"kv", 1.0), Unit("V", r"v|volts", 0.001)),
        "kV",
        low=1,
        high=1200,
    ),
    "circuits": Quantity((r"((number|no) of )?circuits|num parallel",), low=0, high=20),
    "circuit_type": (r"circuit type|type of circuit",),
    **SERVICE_COLUMNS,
}


@dataclass(frozen=True)
class ExistingPlant:
    """A plant that runs in the year of the plan, and that the plan need not build."""

    region: int  # its position among the run's regions
    kind: str  # a cycle of gas, `HYDRO`, or a technology's name
    installed_mw: float
    available_mw: float  # of hydro, this is its mean output


def read_plants(settings: PlanSettings, areas: Areas, log: Log) -> list[ExistingPlant]:
    """Return the plants within the run's regions."""
    options = settings.plants
    if options.file:
        table = read_table(options, PLANT_COLUMNS, "plan.plants", log)
        log.read("plants", options.file, unit="MW")
    else:
        table = read_table(TableFile(file=national_grid.PLANTS_FILE), PLANT_COLUMNS, "", Notes())
        log.read("plants", table.path, source=national_grid.PLANTS_SOURCE, unit="MW")
    table.require("fuel", "unit_capacity" if "unit_capacity" in table else "capacity")
    _warn_of_unread(table)
    table = in_service(_without_subtotals(table), settings.year)
    if not len(table):
        return []
    regions, installed = _plant_regions(table, areas), _installed_mw(table)
    inside = np.array([region is not None for region in regions])
    if not inside.all():
        (log.warn if options.file else log.infer)(
            "plants-outside-regions",
            f"{(~inside).sum()} of the {len(table)} plants in {table.path.name} "
            f"({installed[~inside].sum():,.0f} MW) lie outside these regions, and are left out.",
        )
    if not inside.any():
        return []
    table, installed = only_rows(table, inside), installed[inside]
    kinds = plant_kinds(table)
    available = _available_mw(table, installed, kinds, settings)
    places = (region for region in regions if region is not None)
    plants = zip(places, kinds, installed.tolist(), available.tolist(), strict=True)
    return [ExistingPlant(*plant) for plant in plants]


def read_links(settings: PlanSettings, areas: Areas, log: Log) -> dict[tuple[int, int], float]:
    """Return the MW that lines can carry between pairs of areas, the lower position first."""
    options = settings.links
    if options.file:
        table = read_table(options, LINK_COLUMNS, "plan.links", log)
        log.read("links", options.file, unit="MW")
    else:
        table = read_table(TableFile(file=national_grid.LINKS_FILE), LINK_COLUMNS, "", Notes())
        log.read("links", table.path, source=national_grid.LINKS_SOURCE, unit="kV")
    table.require("from", "to")
    _warn_of_unread(table)
    table = in_service(table, settings.year)
    if not len(table):
        return {}
    ends = (_regions_named(table, key, areas) for key in ("from", "to"))
    ratings = _once_each_way(table, _ratings_mw(table).tolist())
    links, unused = dict[tuple[int, int], float](), []
    for line, mw, start, end in zip(table.lines, ratings, *ends, strict=True):
        if start is None or end is None or areas.of_region[start] == areas.of_region[end]:
            unused.append(line)
        else:
            low, high = sorted(areas.of_region[[start, end]].tolist())
            links[low, high] = links.get((low, high), 0) + mw
    if unused and options.file:
        log.warn(
            "links-unused",
            f"{table.path.name}: the links on lines {listing(unused)} are not used. Each lies "
            "within one area, where power moves freely, or leaves these regions.",
        )
    return links


def _without_subtotals(table: RawTable) -> RawTable:
    if "name" not in table:
        return table
    is_sum = np.array([bool(_SUBTOTAL.fullmatch(header_words(one))) for one in table.text("name")])
    _warn_of_rows(table, is_sum, "row-left-out", "are taken as totals, and left out.")
    return only_rows(table, ~is_sum)


def _installed_mw(table: RawTable) -> Array:
    """A plant's own capacity, or else its units times the capacity of each."""
    if "capacity" not in table:
        return np.asarray(table.complete_values("units") * table.complete_values("unit_capacity"))
    installed = table.complete_values("capacity")
    # Beside a capacity, units are often text, such as "6 x 220".
    texts = table.text("units") if "units" in table else [""] * len(table)
    count = pd.Series(texts).str.extract(r"^(\d+)")[0].to_numpy(dtype=float)
    is_sum = np.isclose(count * table.values("unit_capacity"), installed, rtol=0.02)
    _warn_of_rows(
        table,
        (count > 1) & ~is_sum,
        "capacity-of-all-units",
        f"have several units. '{table.header('capacity')}' is taken as that of them all together.",
    )
    return installed


def _available_mw(
    table: RawTable, installed: Array, kinds: list[str], settings: PlanSettings
) -> Array:
    """A plant's own figure, or else the usual share for its kind."""
    own = table.values("available")
    if (row := first(own > installed)) is not None:
        raise table.fault("available", row, "is more than the installed capacity. Correct it")
    is_hydro, follows_weather = np.isin(kinds, [HYDRO]), np.isin(kinds, list(TECHNOLOGY_NAMES))
    water_pct = settings.hydro_capacity_factor_pct
    usual_pct = np.select(
        [is_hydro, follows_weather], [water_pct, 100], settings.gas_availability_pct
    )
    usual = installed * (usual_pct / 100)
    _warn_of_rows(
        table,
        is_hydro & (own > usual),
        "available-is-mean-output",
        "are hydro, whose available MW is taken as its mean output over the year. If it is only "
        f"what the turbines can make, leave it blank: {water_pct:g}% of the capacity is then used.",
    )
    _warn_of_rows(
        table,
        follows_weather & (own > 0) & (own < installed / 2),
        "available-is-peak-output",
        "are solar or wind, whose available MW is taken as its output in full sun or wind. If it "
        "is the mean output, leave it blank.",
    )
    return np.where(np.isnan(own), usual, own)


def _plant_regions(table: RawTable, areas: Areas) -> list[int | None]:
    """By its region's name, or else by its coordinates."""
    if "latitude" not in table or ("region" in table and "longitude" not in table):
        table.require("region")
        return _regions_named(table, "region", areas)
    table.require("longitude")
    lon, lat = table.angles("longitude"), table.angles("latitude")
    is_blank = np.isnan(lon + lat)
    at_point = [
        None if blank else areas.region_at(x, y)
        for x, y, blank in zip(lon, lat, is_blank, strict=True)
    ]
    if "region" not in table:
        if (row := first(is_blank)) is not None:
            raise table.fault("latitude", row, "lacks a coordinate. Give both")
        return at_point
    named = _regions_named(table, "region", areas)
    by_name, by_point = (
        np.array([-1 if at is None else areas.of_region[at] for at in regions])
        for regions in (named, at_point)
    )
    _warn_of_rows(
        table,
        (by_name != by_point) & ~is_blank,
        "coordinates-elsewhere",
        f"have coordinates outside the area in '{table.header('region')}'. The name is used.",
    )
    return named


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
    """A link's own MW, or else its circuits times their own rating, or that of their voltage."""
    if not any(key in table for key in ("capacity", "circuit_capacity", "voltage")):
        raise HarmattanError(
            f"{table.path}: no column for the capacity or the voltage among "
            f"{listing(table.headers, 12)}. Add capacity_mw or voltage_kv.",
            Mend("plan.links.columns.capacity", tuple(table.headers)),
        )
    own_mw, kv = table.values("capacity"), table.values("voltage")
    by_voltage = pd.Series(kv).map(national_grid.LINE_RATINGS_MW).to_numpy()
    each_mw = table.values("circuit_capacity")
    each_mw = np.where(np.isnan(each_mw), by_voltage, each_mw)
    ratings = np.where(np.isnan(own_mw), each_mw * _circuits(table), own_mw)
    if (row := first(np.isnan(ratings))) is not None:
        raise HarmattanError(
            f"{table.path}, line {table.lines[row]}: the link has no capacity, and a rating is "
            f"assumed only at {listing(national_grid.LINE_RATINGS_MW)} kV. Give its capacity_mw."
        )
    for key in ("capacity", "circuit_capacity"):
        if key in table and "mva" in header_words(table.header(key)).split():
            table.notes.warn(
                "mva-as-mw",
                f"{table.path.name}: each MVA in '{table.header(key)}' is taken to carry 1 MW. "
                "A long line can carry much less than its thermal rating.",
            )
    if ("circuits" in table or "circuit_type" in table) and np.isfinite(own_mw).any():
        table.notes.infer(
            "capacity-of-all-circuits",
            f"{table.path.name}: a link's capacity is taken as that of all its circuits together.",
        )
    return ratings


def _circuits(table: RawTable) -> Array:
    """A link's number of circuits, or else that of its type, or else 1."""
    counts = table.values("circuits")
    types = table.text("circuit_type") if "circuit_type" in table else []
    for row, text in enumerate(types):
        if text and np.isnan(counts[row]):
            if (word := header_words(text).removesuffix(" circuit")) not in _CIRCUITS:
                raise table.fault("circuit_type", row, "is no known type. Use single or double")
            counts[row] = _CIRCUITS[word]
    return np.asarray(np.nan_to_num(counts, nan=1))


def _once_each_way(table: RawTable, ratings: list[float]) -> list[float]:
    """The ratings, with 0 for a row that repeats an earlier one with its ends swapped."""
    ends = (map(place_key, table.text(key)) for key in ("from", "to"))
    unpaired: dict[tuple[str, str], list[float]] = {}
    repeats, differs = np.zeros((2, len(table)), dtype=bool)
    for row, (mw, start, end) in enumerate(zip(ratings, *ends, strict=True)):
        back = unpaired.get((end, start), []) if start != end else []
        if mw in back:
            back.remove(mw)
            repeats[row] = True
        else:
            differs[row] = bool(back)
            unpaired.setdefault((start, end), []).append(mw)
    _warn_of_rows(
        table,
        repeats,
        "link-listed-both-ways",
        "repeat a link in the other direction, so it is counted once. If they are other lines, "
        "write their ends in the same order.",
    )
    _warn_of_rows(
        table,
        differs,
        "links-added",
        "run against an earlier link of another rating, and are added to it as other lines. A link "
        "carries power both ways, so list it once.",
    )
    return [0.0 if repeat else mw for mw, repeat in zip(ratings, repeats, strict=True)]


def _warn_of_rows(table: RawTable, rows: Array, code: str, said: str) -> None:
    if lines := list(compress(table.lines, rows)):
        table.notes.warn(code, f"{table.path.name}: the rows on lines {listing(lines)} {said}")


def _warn_of_unread(table: RawTable) -> None:
    """Columns of text are named too, since a remark can say that a plant does not run."""
    used = {at for key in table.vocabulary for at in table.candidates(key)}
    if list(table.own_headers) != table.headers:  # a column of units has joined the headers
        used |= {at for at, one in enumerate(table.headers) if header_words(one) == "unit"}
    if unread := [repr(one) for at, one in enumerate(table.headers) if one and at not in used]:
        table.notes.warn(
            "column-unread",
            f"{table.path.name}: these columns are not used: {listing(unread, 12)}.",
        )
