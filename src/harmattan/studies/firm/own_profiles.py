"""One place's own hours: output per unit of capacity, and the load. Nothing is filled in."""

from pathlib import Path

import numpy as np

from harmattan.core.arrays import HOURS_PER_YEAR, Array
from harmattan.core.errors import HarmattanError, listing
from harmattan.core.sources import Log
from harmattan.hourly.profiles import Profiles
from harmattan.readers.loads.profiles import LOAD
from harmattan.readers.series.reader import Series, read_series
from harmattan.readers.series.stamps import HOUR_S
from harmattan.readers.series.time_columns import TIME_COLUMNS
from harmattan.readers.tables.columns import Quantity
from harmattan.readers.tables.units import Unit
from harmattan.settings.fields import TableFile
from harmattan.settings.firm import LoadReading

_PER_UNIT = (Unit("per unit", r"pu|p u|per unit|cf", 1.0), Unit("%", r"pct", 0.01))
_GENERATORS = {
    "solar": Quantity((r"solar|pv|solar pv",), _PER_UNIT, "per unit"),
    "wind": Quantity((r"wind|onwind",), _PER_UNIT, "per unit"),
}
_OTHER_DAYS = (1440, 288, 144, 96, 72, 48, 12, 8, 6, 4)  # in rows


def read_own_profiles(path: Path, reading: LoadReading, log: Log) -> Profiles:
    """From 1 January, with the load in MW, and without a generator that makes nothing."""
    series = read_series(TableFile(file=path), {**_GENERATORS, "load": LOAD}, "", log)
    table = series.table
    table.require("load")
    given = [name for name in _GENERATORS if name in table]
    if not given:
        table.require("solar")
    if table.unit("load") is None:
        raise HarmattanError(f"{path}: '{table.header('load')}' has no unit. Call it load_mw.")
    rows, new_year = _hours_in_order(series)
    read = {table.header(key) for key in (*given, "load", *TIME_COLUMNS) if key in table}
    if unread := [name for name in table.headers if name not in {*read, "", "snapshot"}]:
        log.warn(f"{path.name}: {listing(unread)} is not read. Give solar, wind and load_mw.")
    log.read("profiles", path, unit="per unit, MW")
    per_unit = {name: table.complete_values(name)[rows] for name in given}
    load = table.complete_values("load")[rows] / 1000
    _check_day(path, per_unit.get("solar", 0 * load), load)
    whole = Profiles.checked(str(path), load, per_unit)
    if whole.years > 1:
        log.infer(f"{path.name}: its {len(rows):,} rows are the hours of {whole.years:g} years.")
    if new_year:
        log.infer(f"{path.name}: the hours before its first 1 January are moved to the end.")
    turned = {name: np.roll(made, -new_year) for name, made in whole.per_unit.items() if made.any()}
    return Profiles(np.roll(whole.load, -new_year), turned)


def _check_day(path: Path, solar: Array, load: Array) -> None:
    """Half-hours of one year are as many as hours of two. Only the daily cycle tells them apart."""
    name, values = ("solar", solar) if solar.any() else ("load", load)

    def swing(rows: int) -> float:
        turns = np.exp(2j * np.pi * np.arange(len(values)) / rows)
        return float(abs(((values - values.mean()) * turns).mean()))

    # A load may peak twice a day, so its daily cycle need not be its strongest.
    days = [rows for rows in _OTHER_DAYS if name == "solar" or rows > 24]
    day, to_beat = max(days, key=swing), swing(24) * (1 if name == "solar" else 0.3)
    if len(values) >= HOURS_PER_YEAR and swing(day) > max(to_beat, 0.02 * abs(values.mean())):
        raise HarmattanError(
            f"{path}: its {name} repeats every {day} rows, so they are {1440 / day:g} minutes "
            "apart. Give one row for every hour, with that hour's mean."
        )


def _hours_in_order(series: Series) -> tuple[Array, int]:
    """The rows, and which of them opens a year. Of several years, 29 February is left out.

    Rows with no times are hours from 1 January.
    """
    table = series.table
    if "snapshot" in table.headers and "time" not in table:
        table.name_column("time", "snapshot")
    if not any(key in table for key in TIME_COLUMNS):
        return np.arange(len(table)), 0
    order = np.argsort(series.clock.starts_s, kind="stable")
    times, steps_h = series.clock.times[order], np.diff(series.clock.starts_s[order]) / HOUR_S
    skips_leap_day = (steps_h == 25) & (times.is_leap_year & (times.day_of_year == 61))[1:]
    for at in np.flatnonzero((steps_h != 1) & ~skips_leap_day)[:1]:
        raise HarmattanError(
            f"{table.path}: line {table.lines[order[at + 1]]} comes {steps_h[at]:g} hours after "
            "the time before it. Give one row for every hour, with no gap or repeat."
        )
    kept = (len(order) <= HOURS_PER_YEAR + 24) | (times.month != 2) | (times.day != 29)
    return order[kept], int(np.argmax(((times.day_of_year == 1) & (times.hour == 0))[kept]))
