"""One place's own hours: output per unit of capacity, and the load. Nothing is filled in."""

from pathlib import Path

import numpy as np

from harmattan.core.arrays import HOURS_PER_YEAR, Array
from harmattan.core.errors import HarmattanError, listing
from harmattan.core.notices import Notes
from harmattan.core.sources import Log
from harmattan.hourly.profiles import Profiles
from harmattan.readers.loads.columns import LOAD, choose_load
from harmattan.readers.loads.profiles import load_kw
from harmattan.readers.series.reader import TimeTable, read_series
from harmattan.readers.series.stamps import HOUR_S, looks_dated
from harmattan.readers.series.time_columns import TIME_COLUMNS
from harmattan.readers.tables.columns import Quantity, other_quantity, read_named_header
from harmattan.readers.tables.numbers import is_number
from harmattan.readers.tables.table import RawTable, cell_text
from harmattan.readers.tables.units import Unit
from harmattan.settings.fields import TableFile
from harmattan.settings.firm import LoadReading, TableReading
from harmattan.studies.firm.results import GENERATORS
from harmattan.technology.registry import technology_named

_SECTION = "firm.load"
_COUNTED = "(row number)"  # the header of the time column that is added to a table with none
_PER_UNIT = (
    Unit("per unit", r"pu|p u|per unit|fraction|0 1|wh? per wp?|kwh? per kwp?|mwh? per mwp?", 1.0),
    Unit("%", r"pct|percent", 0.01),
    Unit("W/kW", r"wh? per kwp?|kwh? per mwp?", 0.001),
)
_OUTPUT = (
    r"gen|generation|output|power|production|yield|profile|availability|cf|capacity factor"
    r"|p max|normali[sz]ed"
)
_NOT_OUTPUT = {
    r"speed|m per s|direction|dir|gusts?|irradia\w+|radiation|ghi|temp\w*|angle|zenith": "weather",
    r"load|demand|price|cost|curtail\w*|installed|capacity(?! factor)": "no output per unit",
}
# The rows in a day if they are not hours: from one a minute to one every six hours.
_OTHER_DAYS = (1440, 288, 144, 96, 72, 48, 12, 8, 6, 4)
_NIGHT_H = 6  # the darkest hours of the day
# Shares of the output in those darkest hours. Output that never varies has 25% there.
_ODD_AT_NIGHT, _IMPOSSIBLE_AT_NIGHT = 0.002, 0.02
_FAR_FROM_NOON_H = 3.5


def read_own_profiles(path: Path, reading: LoadReading, log: Log) -> Profiles:
    """Return whole years of hours from 1 January, with the load in MW.

    A generator whose output is always zero is left out.
    """
    options = TableFile(file=path, **reading.model_dump(include=set(TableReading.model_fields)))
    quantities = {name: _output_of(name) for name in GENERATORS}
    series = read_series(options, quantities | {"load": LOAD}, _SECTION, log)
    table = series.table
    rows, new_year = _hours_in_order(series)
    per_unit = _outputs(table, rows)
    load = _load_mw(series, reading.unit)[rows]
    log.read("profiles", path, unit="per unit, MW")
    _warn_of_unread(series)
    sunlit = {name: made for name, made in per_unit.items() if _is_sunlit(name, made)}
    _check_day(path, sunlit, load)
    whole = Profiles.checked(str(path), load, per_unit)
    if whole.years > 1:
        log.infer(
            "several-years",
            f"{path.name}: its {len(rows):,} rows are the hours of {whole.years:g} years.",
        )
    if new_year:
        log.infer(
            "hours-reordered",
            f"{path.name}: the hours before its first 1 January are moved to the end.",
        )
    turned = {name: np.roll(made, -new_year) for name, made in whole.per_unit.items() if made.any()}
    for name in sunlit:
        _check_sunset(path, table.header(name), turned[name], log)
    return Profiles(np.roll(whole.load, -new_year), turned)


def _output_of(technology: str) -> Quantity:
    """A column of output over capacity, as in `solar`, `SolarGen` or `cf_pv`."""
    called = technology_named(technology).header_names or technology
    names = rf"(({_OUTPUT}) )?({called})( ?({_OUTPUT}))*"
    return Quantity((called, names), _PER_UNIT, "per unit", loose=(names,), others=_NOT_OUTPUT)


def _is_sunlit(name: str, made: Array) -> bool:
    return technology_named(name).is_dark_at_night and bool(made.any())


def _outputs(table: RawTable, rows: Array) -> dict[str, Array]:
    given = [name for name in GENERATORS if name in table]
    if not given:
        headers = (header for header in table.headers if header != _COUNTED)
        raise HarmattanError(
            f"{table.path}: no column for the {' or '.join(GENERATORS)} among "
            f"{listing(headers, 12)}. {table.near_misses(*GENERATORS)}Give output over "
            f'capacity, and name it with --set {_SECTION}.columns.{GENERATORS[0]}="HEADER".'
        )
    for name in given:
        table.drop_wordy_candidates(name)
        if table.header(name).lower() != name:
            table.notes.infer(
                "column-chosen", f"{table.path.name}: '{table.header(name)}' is read as {name}."
            )
    return {name: table.complete_values(name)[rows] for name in given}


def _load_mw(series: TimeTable, unit: str | None) -> Array:
    choose_load(series)
    table = series.table
    table.require("load")
    kw = load_kw(series, unit)
    if np.isnan(kw).any():
        raise table.fault("load", int(np.isnan(kw).argmax()), "is blank or no data. Fill it in")
    return kw / 1000


def _warn_of_unread(series: TimeTable) -> None:
    table = series.table

    def could_be_load(header: str) -> bool:
        """The load's own reader warns of these columns."""
        return bool(read_named_header(header, LOAD).unit) and not other_quantity(header, LOAD)

    unread = [
        f"'{header}'"
        for header in table.unread()
        if header not in series.clock.headers and not could_be_load(header)
    ]
    if unread:
        table.notes.warn(
            "column-unread",
            f"{table.path.name}: {listing(unread)} is not read. To read a column as "
            f"{', '.join(GENERATORS)} or load, give --set "
            f'{_SECTION}.columns.{GENERATORS[0]}="HEADER" or the like.',
        )


def _check_sunset(path: Path, header: str, made: Array, notes: Notes) -> None:
    """Output that needs the sun must stop at night, and should peak near noon."""
    day = made.reshape(-1, 24).sum(axis=0) / made.sum()
    at_night = np.convolve(np.tile(day, 2), np.ones(_NIGHT_H), "valid").min()
    said = (
        f"'{header}' gives {at_night:.1%} of its output in the {_NIGHT_H} darkest hours of the day"
    )
    if at_night > _IMPOSSIBLE_AT_NIGHT:
        raise HarmattanError(
            f"{path}: {said}, so its sun does not set. Check that it is the right column, and "
            "give each hour's own output, which is 0 at night."
        )
    if at_night > _ODD_AT_NIGHT:
        notes.warn(
            "sun-at-night",
            f"{path.name}: {said}. That makes the battery too small: set the night to 0.",
        )
    turns = np.exp(2j * np.pi * (np.arange(24) + 0.5) / 24)
    peak_h = np.angle(day @ turns) * 24 / (2 * np.pi) % 24
    if abs(peak_h - 12) > _FAR_FROM_NOON_H:
        notes.warn(
            "noon-far-from-midday",
            f"{path.name}: '{header}' is highest at about {round(peak_h) % 24:02d}:00, far from "
            "noon. Check that it is on the same clock as the load.",
        )


def _check_day(path: Path, sunlit: dict[str, Array], load: Array) -> None:
    """Refuse rows that are not hours, by finding how many rows the daily cycle takes.

    Counting cannot tell: one year of half-hours has as many rows as two years of hours.
    """
    name, values = next(iter(sunlit.items()), ("load", load))

    def swing(rows: int) -> float:
        turns = np.exp(2j * np.pi * np.arange(len(values)) / rows)
        return float(abs(((values - values.mean()) * turns).mean()))

    # A load may peak twice a day, so its daily cycle need not be its strongest.
    days = [rows for rows in _OTHER_DAYS if sunlit or rows > 24]
    day, to_beat = max(days, key=swing), swing(24) * (1 if sunlit else 0.3)
    if len(values) >= HOURS_PER_YEAR and swing(day) > max(to_beat, 0.02 * abs(values.mean())):
        raise HarmattanError(
            f"{path}: its {name} repeats every {day} rows, so they are {1440 / day:g} minutes "
            "apart. Give one row for every hour, with that hour's mean."
        )


def _has_times(table: RawTable) -> bool:
    """Dates count under any header, or under none."""
    firsts = (cell_text(cells[0]).lower() for cells in table.columns)
    is_dated = any(looks_dated(text) and not is_number(text) for text in firsts)
    return is_dated or any(key in table for key in TIME_COLUMNS)


def _hours_in_order(series: TimeTable) -> tuple[Array, int]:
    """The rows, and which of them opens a year. Of several years, 29 February is left out.

    Rows with no times are hours from 1 January.
    """
    table = series.table
    if "snapshot" in table.headers and "time" not in table:  # PyPSA's name
        table.name_column("time", "snapshot")
    if not _has_times(table):
        # The load's reader needs a clock, and would take two years' rows for half-hours.
        hours = np.datetime64("2025-01-01T00:00") + np.arange(len(table)) * np.timedelta64(1, "h")
        table.headers.append(_COUNTED)
        table.columns.append(hours.astype(str).tolist())
        table.name_column("time", _COUNTED)
        return np.arange(len(table)), 0
    order = np.argsort(series.clock.starts_s, kind="stable")
    times, steps_h = series.clock.times[order], np.diff(series.clock.starts_s[order]) / HOUR_S
    skips_leap_day = (steps_h == 25) & (times.is_leap_year & (times.day_of_year == 61))[1:]
    if (uneven := (steps_h != 1) & ~skips_leap_day).any():
        at = uneven.argmax()
        raise HarmattanError(
            f"{table.path}: line {table.lines[order[at + 1]]} comes {steps_h[at]:g} hours after "
            "the time before it. Give one row for every hour, with no gap or repeat."
        )
    kept = (len(order) <= HOURS_PER_YEAR + 24) | (times.month != 2) | (times.day != 29)
    return order[kept], int(np.argmax(((times.day_of_year == 1) & (times.hour == 0))[kept]))
