"""The user's table of population, GDP, demand and prices, joined to regions or states."""

import difflib
import re
from dataclasses import dataclass, field

import numpy as np
import pandas as pd

from harmattan.arrays import Array
from harmattan.errors import HarmattanError, Notes, listing
from harmattan.inputs import units
from harmattan.inputs.names import (
    is_water,
    match_state,
    name_key,
    place_key,
    state_table,
    unmatched,
)
from harmattan.inputs.regions import LEVELS, Regions
from harmattan.inputs.sources import Log
from harmattan.inputs.tables import RawTable, header_words, read_table
from harmattan.scenario.fields import TableFile
from harmattan.scenario.finance import MAX_TARIFF_USD_PER_KWH
from harmattan.scenario.technology import TECHNOLOGIES

COST_KEYS = ("capex_usd_per_kw", "fixed_om_usd_per_kw_year", "om_usd_per_kwh")
_NOT_A_TOTAL = r"(?!.*\b(per|capita|growth|share|pct|rank|dens\w*|male|female|urban|rural)\b)"
POPULATION = (
    r"(total )?pop(ulation)?( total)?|t tl",
    rf"{_NOT_A_TOTAL}.*\b(pop(ulation)?\d*|inhabitants|people)\b.*",
)
NUMBER_COLUMNS: dict[str, tuple[str, ...]] = {
    "demand_mw": (r"(average )?(demand|load) (in )?mw", r"(average )?(demand|load) (in )?kw"),
    "growth_pct": (r"(population |pop )?growth( rate)? pct",),
    "population": POPULATION,
    "gdp": ("gdp", rf"{_NOT_A_TOTAL}(?!.*is estimate).*\b(gdp\d*|gsp|gross domestic product)\b.*"),
    "tariff_usd_per_kwh": (r"tariff usd( per)? kwh",),
    "tariff_ngn_per_kwh": (r"tariff (ngn|naira|n)( per)? kwh",),
    **{
        f"{technology}_{key}": (f"{technology} {key}".replace("_", " ").replace(" per", "( per)?"),)
        for technology in TECHNOLOGIES
        for key in COST_KEYS
    },
    "wind_speed_m_s": (
        r"(mean )?wind( speed)?( \d+ ?m)? (m s|knots|km h|mph)",
        r"(mean )?wind speed( \d+ ?m)?",
    ),
    "irradiation_kwh_m2_day": (r"(irradiation|ghi)( kwh m2 day)?",),
    "diesel_ngn_per_l": (r"diesel .*ngn( per)? l(itre)?",),
    "petrol_ngn_per_l": (r"petrol .*ngn( per)? l(itre)?",),
    "capital_lon": (r"capital lon\w*",),
    "capital_lat": (r"capital lat\w*",),
}
COLUMNS = {
    "name": tuple(names for names, _ in LEVELS),
    "code": tuple(codes for _, codes in LEVELS[:4]),
    "parent": (LEVELS[3][0], "parent"),
    **NUMBER_COLUMNS,
}
_LIMITS = {
    "growth_pct": (-20, 20),
    "tariff_usd_per_kwh": (0, MAX_TARIFF_USD_PER_KWH),
    "wind_speed_m_s": (0, 40),
    "irradiation_kwh_m2_day": (0, 12),
    "capital_lon": (-180, 180),
    "capital_lat": (-90, 90),
}
# Headers that look as if they were meant to count, but give no unit.
_UNITLESS = r".*\b(tariff|capex|demand|om|opex)\b.*"


@dataclass(frozen=True)
class Figures:
    """The table's numbers: rows by state name, and rows by position among the regions."""

    states: pd.DataFrame
    regions: pd.DataFrame
    gdp_unit: str = ""
    name: str = ""
    headers: dict[str, str] = field(default_factory=dict)


def read_figures(settings: TableFile, regions: Regions, log: Log) -> Figures:
    if settings.file is None:
        return _from_attributes(regions, log)
    table = read_table(settings, COLUMNS, "table", log)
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
        and not is_water(name)
        and name_key(name) != "nigeria"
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


def table_values(table: RawTable, notes: Notes) -> tuple[pd.DataFrame, str]:
    """Every known column of numbers, and the currency of the GDP."""
    found = {}
    for key in (key for key in NUMBER_COLUMNS if key in table):
        table.drop_wordy_candidates(key)
        low, high = _LIMITS.get(key, (0, np.inf))
        found[key] = table.numbers(key, low=low, high=high, scaled=key in ("population", "gdp"))
        found[key] = found[key] * _unit_factor(table, key, found[key])
        expected = "USD" if "usd" in key else "NGN" if "ngn" in key else None
        if expected and table.currency(key) not in (None, expected):
            raise table.fault(
                key, 0, f"should be in {expected}, not {table.currency(key)}. Convert it"
            )
        if header_words(table.header(key)) != header_words(key):
            notes.infer(f"{table.path.name}: {key} from column '{table.header(key)}'.")
    if not found:
        raise HarmattanError(
            f"{table.path}: no column of population, GDP, demand_mw or prices among "
            f"{listing(table.headers, 12)}. Name one, for example --set "
            'table.columns.population="HEADER".'
        )
    used = [table.header(key) for key in found]
    for header in table.headers:
        words = header_words(header)
        misspelt = difflib.get_close_matches(words.replace(" ", "_"), NUMBER_COLUMNS, cutoff=0.85)
        if header not in used and (misspelt or re.fullmatch(_UNITLESS, words)):
            notes.warn(
                f"{table.path.name}: column '{header}' is not used. To use it, name it with its "
                "unit, such as demand_mw, tariff_usd_per_kwh or solar_capex_usd_per_kw."
            )
    unit = ""
    if "gdp" in found:
        unit = table.currency("gdp") or "as in the table"
    return pd.DataFrame(found), unit


def _unit_factor(table: RawTable, key: str, values: Array) -> float:
    """A header's own unit counts, even when the user has named the column for another."""
    header = table.header(key)
    words = set(header_words(header).split())
    if key == "wind_speed_m_s":
        return (units.speed_unit(header, within=True) or ("", 1.0))[1]
    if key == "demand_mw" and words & {"kwh", "mwh", "gwh", "twh"}:
        raise HarmattanError(
            f"{table.path}: '{header}' is energy, but demand is average load in MW. "
            "Divide MWh a year by 8,760."
        )
    if key == "demand_mw":
        return 0.001 if "kw" in words else 1000.0 if "gw" in words else 1.0
    if (
        key == "growth_pct"
        and table.units.get(key) != "%"
        and 0 < np.nanmax(np.abs(values), initial=0) < 0.2
    ):
        raise HarmattanError(
            f"{table.path}: '{header}' looks like fractions, as a cell formatted in % is stored. "
            "Give plain percent, such as 3.2."
        )
    return 1.0


def _from_attributes(regions: Regions, notes: Notes) -> Figures:
    """With no table, a boundary file of smaller or foreign regions may carry its own figures."""
    empty = pd.DataFrame()
    own = regions.attributes[~regions.frame["is_state"]].select_dtypes("number")
    vocabulary = {key: NUMBER_COLUMNS[key][:1] for key in ("population", "gdp", "demand_mw")}
    columns = [own[header].tolist() for header in own.columns]
    lines = [int(row) + 1 for row in own.index]
    table = RawTable(
        regions.path, list(own.columns), list(columns), lines, vocabulary, TableFile(), "", notes
    )
    if own.empty or not any(key in table for key in vocabulary):
        return Figures(empty, empty)
    values, unit = table_values(table, notes)
    notes.infer(f"{regions.path.name}: took {listing(values.columns)} from its own columns.")
    return Figures(empty, values.set_axis(own.index), unit, regions.path.name)


def _find_names_by_content(table: RawTable, regions: Regions) -> None:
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
    for row in doubtful[:1]:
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
    """A stranger is an error while some place has no row: it may be that place, misspelt."""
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
            f"{table.path.name}: rows that match no region are left out: {listing(strangers)}."
        )
