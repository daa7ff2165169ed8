"""The user's table of population, GDP, demand and prices, joined to regions or states."""

from dataclasses import dataclass, field, replace
from typing import NamedTuple

import numpy as np
import pandas as pd

from harmattan.core.arrays import Array
from harmattan.core.errors import HarmattanError, Mend, listing
from harmattan.core.notices import Notes
from harmattan.core.sources import Log
from harmattan.nigeria.names import (
    is_country,
    match_state,
    may_be_water,
    name_key,
    place_key,
    state_table,
    unmatched,
)
from harmattan.places.climate_means import (
    MEAN_IRRADIATION,
    MEAN_WIND,
    mean_irradiation_kwh_m2_day,
    mean_wind_m_s,
)
from harmattan.places.prices import PRICE_COLUMNS, USUAL_PRICE
from harmattan.places.region_labels import LEVELS
from harmattan.places.regions import Regions
from harmattan.readers.tables import units
from harmattan.readers.tables.columns import Quantity, Vocabulary, header_words
from harmattan.readers.tables.limits import RowLimit
from harmattan.readers.tables.table import RawTable, read_table
from harmattan.settings.fields import TableFile

_NOT_A_TOTAL = {
    r"per|capita|dens\w*": "a ratio",
    r"growth|share|pct|rank": "a share, rate or rank",
    r"males?|females?|men|women|urban|rural": "a part of the whole",
    r"is estimate": "a flag",
}
_PEOPLE = r"pop(ulation)?\d*|inhabitants|people"
_PRODUCT = r"gdp\d*|gsp|gross domestic product"
AVERAGE_DEMAND = Quantity(
    (r"(electricity |power |energy )?(demand|load)", r"(electricity |energy )?consumption"),
    units.rebased(units.AVERAGE_POWER, "MW"),
    others={r"peak|max|maximum|min|minimum|[kmg]wp": "a peak or other extreme, not an average"},
    needs_unit=True,
    adds_up=True,
    low=0,
)
NUMBER_COLUMNS = {
    "demand_mw": AVERAGE_DEMAND,
    "growth_pct": Quantity(
        (r"(annual )?(population |pop )?growth( rate)?",),
        units.PERCENT + units.rebased(units.per(units.PERCENT, units.PERIODS[1:2]), "%/year"),
        needs_unit=True,
        others={"gdp": "growth of GDP"},
        low=-20,
        high=20,
    ),
    "population": Quantity(
        (r"pop(ulation)?|t tl",),
        units.COUNT,
        loose=(_PEOPLE,),
        hints=r"persons|residents|census|headcount",
        others=_NOT_A_TOTAL,
        remarks=True,
        adds_up=True,
        low=0,
    ),
    "gdp": Quantity(
        ("gdp",),
        units.AMOUNT,
        loose=(_PRODUCT,),
        hints=r"gva|grp|gni|gnp|economy|output",
        others=_NOT_A_TOTAL,
        remarks=True,
        adds_up=True,
        low=0,
    ),
    **PRICE_COLUMNS,
    "wind_speed_m_s": MEAN_WIND,
    "irradiation_kwh_m2_day": MEAN_IRRADIATION,
    "capital_lon": Quantity((r"capital lon\w*",), low=-180, high=180),
    "capital_lat": Quantity((r"capital lat\w*",), low=-90, high=90),
}
COLUMNS: Vocabulary = {
    "name": tuple(names for names, _ in LEVELS),
    "code": tuple(codes for _, codes in LEVELS[:4]),
    "parent": (LEVELS[3][0], "parent"),
    **NUMBER_COLUMNS,
}
_ROW_LIMIT = RowLimit(1_000_000, mend="Keep one row for each place.")
_WITHOUT = {
    "demand_mw": "demand is estimated",
    "growth_pct": "the usual growth applies",
    "population": "the table gives no population",
    "gdp": "the table gives no GDP",
}


@dataclass(frozen=True)
class Figures:
    """The table's numbers: rows by state name, and rows by position among the regions."""

    states: pd.DataFrame
    regions: pd.DataFrame
    gdp_unit: str = ""
    name: str = ""
    headers: dict[str, str] = field(default_factory=dict)


class TableValues(NamedTuple):
    """A table's known columns of numbers, row for row, and the currency of its GDP."""

    values: pd.DataFrame
    gdp_unit: str


def read_figures(settings: TableFile, regions: Regions, log: Log) -> Figures:
    """Return the user's table matched to states and regions, else the boundary file's figures."""
    if settings.file is None:
        return _from_attributes(regions, log)
    table = read_table(settings, COLUMNS, "table", log, _ROW_LIMIT)
    values, gdp_unit = table_values(table, log)
    if "name" not in table and "code" not in table:
        _find_names_by_content(table, regions)
    has_values = values.notna().any(axis=1).to_numpy()
    names = table.text("name" if "name" in table else "code")
    to_region = _rows_to_regions(table, names, regions)
    to_state = _rows_to_states(table, names, to_region, regions)
    strangers = [
        name
        for row, name in enumerate(names)
        if row not in to_region
        and row not in to_state
        and has_values[row]
        and not may_be_water(name)
        and not is_country(name)
    ]
    _check_all_matched(table, strangers, to_region, to_state, regions, log)
    log.read("table", settings.file, columns=", ".join(values.columns), unit=gdp_unit)

    def keyed(targets: dict[int, int] | dict[int, str]) -> pd.DataFrame:
        first: dict[object, int] = {}
        for row, target in targets.items():
            if first.setdefault(target, row) != row:
                raise HarmattanError(
                    f"{table.path}: '{names[row]}' is on lines {table.lines[first[target]]} and "
                    f"{table.lines[row]}. Keep one row for each place."
                )
        return values.iloc[list(targets)].set_axis(list(targets.values()))

    return Figures(
        keyed(to_state),
        keyed(to_region),
        gdp_unit,
        table.path.name,
        {key: table.header(key) for key in values},
    )


def table_values(table: RawTable, notes: Notes) -> TableValues:
    """Every known column of numbers, and the currency of the GDP."""
    found = {key: _column(table, key) for key in NUMBER_COLUMNS if key in table}
    if not found:
        raise HarmattanError(
            f"{table.path}: no column of population, GDP, demand_mw or prices among "
            f"{listing(table.headers, 12)}. {table.near_misses(*NUMBER_COLUMNS)}Name one, for "
            'example --set table.columns.population="HEADER".',
            Mend("table.columns.population", tuple(filter(None, table.headers))),
        )
    for key in found:
        if header_words(table.header(key)) != header_words(key):
            notes.infer(
                "column-matched", f"{table.path.name}: {key} from column '{table.header(key)}'."
            )
    for key in (key for key in NUMBER_COLUMNS if key in table.vocabulary):
        if key in _WITHOUT or key in PRICE_COLUMNS:
            table.warn_unread(key, _WITHOUT.get(key, USUAL_PRICE))
    unit = (table.currency("gdp") or "as in the table") if "gdp" in found else ""
    return TableValues(pd.DataFrame(found), unit)


def _column(table: RawTable, key: str) -> Array:
    if key == "wind_speed_m_s":
        return mean_wind_m_s(table, key)
    if key == "irradiation_kwh_m2_day":
        return mean_irradiation_kwh_m2_day(table, key, latitude=0).kwh_m2_day
    values = table.values(key)
    largest = np.nanmax(np.abs(values), initial=0)
    if key == "growth_pct" and table.units.get(key) != "%" and 0 < largest < 0.2:
        raise HarmattanError(
            f"{table.path}: '{table.header(key)}' looks like fractions, as a cell formatted in % "
            "is stored. Give plain percent, such as 3.2."
        )
    return values


def _from_attributes(regions: Regions, notes: Notes) -> Figures:
    """With no table, a boundary file of smaller or foreign regions may carry its own figures."""
    empty = pd.DataFrame()
    own = regions.attributes[~regions.frame["is_state"]].select_dtypes("number")
    vocabulary = {
        key: replace(NUMBER_COLUMNS[key], loose=()) for key in ("population", "gdp", "demand_mw")
    }
    columns = [own[header].tolist() for header in own.columns]
    lines = [int(row) + 1 for row in own.index]
    table = RawTable(
        regions.path, list(own.columns), list(columns), lines, vocabulary, TableFile(), "", notes
    )
    if own.empty or not any(key in table for key in vocabulary):
        return Figures(empty, empty)
    values, unit = table_values(table, notes)
    notes.infer(
        "figures-from-boundary-file",
        f"{regions.path.name}: took {listing(values.columns)} from its own columns.",
    )
    if regions.joined:
        notes.warn(
            "joined-figures-not-used",
            f"{regions.path.name}: the figures of {listing(regions.joined)} are not used, as each "
            "has several rows, which may be parts or repeats. Give them in --table.",
            Mend("table.file"),
        )
    return Figures(empty, values.set_axis(own.index), unit, regions.path.name)


def _find_names_by_content(table: RawTable, regions: Regions) -> None:
    """Take as the column of names the one that matches most regions."""
    known = {
        place_key(label) for label in (*regions.frame["region"], *regions.frame["code"]) if label
    }
    hits = [sum(place_key(cell) in known for cell in column) for column in table.columns]
    if max(hits):
        table.name_column("name", table.headers[hits.index(max(hits))])
    table.require("name")


def _rows_to_regions(table: RawTable, names: list[str], regions: Regions) -> dict[int, int]:
    """Rows that describe regions other than Nigerian states."""
    frame = regions.frame[~regions.frame["is_state"]]
    by_code = {name_key(code): at for at, code in frame["code"].items() if code}
    by_name: dict[str, list[int]] = {}
    for at, name in frame["region"].items():
        by_name.setdefault(name_key(name), []).append(at)
    zones = frame["zone"].map(place_key).to_dict()
    blank = [""] * len(table)
    codes, parents = (table.text(key) if key in table else blank for key in ("code", "parent"))
    found, doubtful = {}, []
    for row, (name, code, parent) in enumerate(zip(names, codes, parents, strict=True)):
        fits = by_name.get(name_key(name), [])
        if parent:
            fits = [at for at in fits if zones[at] in ("", place_key(parent))]
        if len(fits) > 1:
            fits = [at for at in fits if frame["region"][at] == name] or fits
        coded = by_code.get(name_key(code), by_code.get(name_key(name)))
        if coded is not None or len(fits) == 1:
            found[row] = fits[0] if coded is None else coded
        elif fits:
            doubtful.append(row)
    # A table of states also names a few LGAs by accident, such as Bauchi and Katsina.
    if regions.in_nigeria and all(match_state(names[row]) for row in (*found, *doubtful)):
        return {}
    if doubtful:
        row = doubtful[0]
        raise HarmattanError(
            f"{table.path}, line {table.lines[row]}: several regions are called '{names[row]}'. "
            "Add a column of their states or codes."
        )
    return found


def _rows_to_states(
    table: RawTable, names: list[str], taken: dict[int, int], regions: Regions
) -> dict[int, str]:
    if not regions.in_nigeria or (taken and not regions.frame["is_state"].any()):
        return {}
    codes = table.text("code") if "code" in table else [""] * len(table)
    found = {}
    for row, (name, code) in enumerate(zip(names, codes, strict=True)):
        named, coded = match_state(name), match_state(code)
        if named and coded and named != coded:
            raise table.fault("code", row, f"is the code of {coded}, not of {named}. Correct one")
        if row not in taken and (state := named or coded):
            found[row] = state
    return found


def _check_all_matched(
    table: RawTable,
    strangers: list[str],
    to_region: dict[int, int],
    to_state: dict[int, str],
    regions: Regions,
    notes: Notes,
) -> None:
    """Refuse an unmatched row while some place has no row: it may be that place, misspelt."""
    frame = regions.frame
    if to_region or not regions.in_nigeria:
        matched = frame.index.isin(to_region.values()) | frame["region"].isin(to_state.values())
        missing = frame["region"][~matched].tolist()
    else:
        missing = state_table().index.difference(list(to_state.values())).tolist()
    if (strangers and missing) or not (to_region or to_state):
        raise HarmattanError(
            f"{table.path}: names do not match. {unmatched(strangers, missing, 'Without a row')} "
            "Correct the spelling, or remove the rows."
        )
    if strangers:
        notes.warn(
            "rows-match-no-region",
            f"{table.path.name}: rows that match no region are left out: {listing(strangers)}.",
        )
