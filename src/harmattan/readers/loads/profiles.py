"""A measured or planned load: a day, a week or a year of it, at any step."""

import re
from typing import NamedTuple

import numpy as np

from harmattan.core.arrays import DAYS_IN_MONTH, HOURS_PER_YEAR, Array, first
from harmattan.core.errors import HarmattanError, Mend
from harmattan.core.notices import Notes
from harmattan.readers.loads.columns import LOAD, choose_load, is_running_total
from harmattan.readers.series import hours
from harmattan.readers.series.clock import Clock
from harmattan.readers.series.reader import MOST_MISSING, TimeTable, read_series
from harmattan.readers.series.stamps import DAY_S, HOUR_S
from harmattan.readers.tables import numbers, units
from harmattan.readers.tables.columns import read_named_header, unit_words
from harmattan.settings.loads import Load

_WEEK_H = 168
_FLAT_H = 5 * 24  # longer than a long weekend
_SO_FAR = re.compile(r"\b(today|to date|so far|[my]td|cum\w*|running|reading|counter)\b")
_RELATIVE = re.compile(r"\b(pct|percent\w*|p ?u|per unit|fraction|share|normali[sz]ed|of peak)\b")
_USUAL_UNITS = ("kW", "MW", "W", "kWh", "MWh", "Wh")
_WHOLE = "Give one whole day, week or year."


class LoadYear(NamedTuple):
    """A load in each of 8,760 hours from 1 January, on the local clock."""

    mean_kw: Array
    peak_kw: Array  # the highest of the file's rows in that hour


def read_load_profile(
    settings: Load,
    utc_offset_h: float,
    notes: Notes,
    section: str = "load",
    *,
    as_shape: bool = False,
) -> LoadYear:
    """Return a year of load from a file of a day, a week, a day for each month, or a year.

    `utc_offset_h` is the local clock. `section` is the dotted key of `settings`. With `as_shape`,
    only the shape matters, so the load needs no unit.
    """
    series = read_series(settings.table, {"load": LOAD}, section, notes)
    table = series.table
    choose_load(series)
    if as_shape and not settings.unit:
        _lend_unit(series)
    kw, clock = load_kw(series, settings.unit), series.clock
    series.check_repeats(kw, refuse=True)
    ahead_h = _hours_to_move(series, settings.utc_offset_h, utc_offset_h, section)
    if clock.step_s > 6 * HOUR_S and (clock.lengths_s == clock.step_s).all():
        instead = "" if as_shape else ", or set load.daily_kwh instead"
        raise HarmattanError(
            f"{table.path}: its rows are {clock.step_s / HOUR_S:g} hours apart, which hides the "
            f"shape of the day. Give hourly rows{instead}."
        )
    # The last row may close the period: 00:00 to 24:00 inclusive.
    span_h = (clock.span_s - clock.lengths_s[clock.starts_s.argmax()]) / HOUR_S
    if _is_a_day_a_month(clock):
        notes.infer(
            "profile-repeated", f"{table.path.name}: each month's one day is repeated through it."
        )
        return LoadYear(
            _day_of_each_month(series, kw, ahead_h, False),
            _day_of_each_month(series, kw, ahead_h, True),
        )
    if span_h > _WEEK_H:
        if not settings.keep_flat_days:
            kw = _without_meter_faults(series, kw)
        year = series.year(kw, "load", _WHOLE, ahead_h)
        peaks = hours.calendar_year(clock.ahead(ahead_h), kw, highest=True)
        return LoadYear(year, np.fmax(year, peaks))
    period_h = 24 if span_h <= 24 else _WEEK_H
    period = hours.repeating(clock.ahead(ahead_h), kw, period_h)
    if (row := first(np.isnan(kw))) is not None:
        raise table.fault("load", row, "is blank or no data. Fill it in")
    if period_h == _WEEK_H and np.isnan(period).any() and clock.span_s % DAY_S == 0:
        raise HarmattanError(f"{table.path}: it covers {clock.span_s / DAY_S:g} days. {_WHOLE}")
    if (hour := first(np.isnan(period))) is not None:
        raise HarmattanError(f"{table.path}: it has no row for {hour % 24:02d}:00. {_WHOLE}")
    if period_h == _WEEK_H:
        notes.infer(
            "profile-repeated", f"{table.path.name}: its week is repeated through the year."
        )
    peaks = hours.repeating(clock.ahead(ahead_h), kw, period_h, highest=True)
    return LoadYear(
        np.resize(period, HOURS_PER_YEAR), np.resize(np.fmax(period, peaks), HOURS_PER_YEAR)
    )


def _hours_to_move(
    series: TimeTable, stated_h: float | None, local_h: float, section: str
) -> float:
    """The hours to add to a load's times, to bring them to the stated clock or the place's."""
    own_h, name, notes = series.clock.utc_offset_h, series.table.path.name, series.table.notes
    if own_h is None:
        if stated_h not in (None, local_h):
            notes.warn(
                "setting-has-no-effect",
                f"{section}.utc_offset_h has no effect: {name} names no time zone, so it is taken "
                f"as on the place's clock, UTC{local_h:+g}.",
                Mend(f"{section}.utc_offset_h"),
            )
        return 0
    clock_h = local_h if stated_h is None else stated_h
    if clock_h != own_h:
        advice = f"If its times are local already, set {section}.utc_offset_h={own_h:g}."
        if clock_h != local_h:
            advice = (
                f"The place's clock is UTC{local_h:+g}: for that, unset {section}.utc_offset_h."
            )
        notes.warn(
            "clock-moved",
            f"{name} is stamped in UTC{f'{own_h:+g}' if own_h else ''}, and is moved to a clock at "
            f"UTC{clock_h:+g}. {advice}",
            Mend(f"{section}.utc_offset_h", tuple(dict.fromkeys((f"{local_h:g}", f"{own_h:g}")))),
        )
    return clock_h - own_h


def _lend_unit(series: TimeTable) -> None:
    """Label a load with no unit, or in percent of peak, as kW. Its shape is the same."""
    table = series.table
    header = table.header("load")
    if read_named_header(header, LOAD).unit:
        return
    if _RELATIVE.search(unit_words(header)) or not table.unit("load"):
        table.headers[table.position("load")] = "load (kW)"
        table.name_column("load", "load (kW)")


def _is_a_day_a_month(clock: Clock) -> bool:
    days = clock.times.normalize().unique()
    return bool(len(days) == days.month.nunique() == 12)


def _day_of_each_month(series: TimeTable, kw: Array, ahead_h: float, highest: bool) -> Array:
    clock = series.clock.ahead(ahead_h)
    months = (np.where(series.clock.times.month == month, kw, np.nan) for month in range(1, 13))
    days = np.array([hours.repeating(clock, own, 24, highest=highest) for own in months])
    if (gap := first(np.isnan(days))) is not None:
        month, hour = divmod(gap, 24)
        raise HarmattanError(
            f"{series.table.path}: month {month + 1} has no load for {hour:02d}:00. Fill it in."
        )
    return np.repeat(days, DAYS_IN_MONTH.astype(int), axis=0).ravel()


def load_kw(series: TimeTable, stated: str | None) -> Array:
    """Return the mean kW of each row, or NaN where missing. `stated` is the user's unit."""
    table = series.table
    table.unit_settings["load"] = f"{table.section}.unit"
    table.drop_wordy_candidates("load")
    header, unit = table.header("load"), table.unit("load", stated)
    if unit is None:
        raise HarmattanError(
            f"{table.path}: '{header}' has no unit. Put it in the header, as in load_kw or "
            f"load_mw, or give it with --set {table.section}.unit=kW (or MW).",
            table.unit_mend("load", _USUAL_UNITS),
        )
    if not stated and (energy := _energy_of_rows(series, unit)):
        table.headers[table.position("load")] = f"load ({energy.name})"
        unit = energy
    kw = series.values("load", stated)
    table.headers[table.position("load")] = header
    row_h = series.clock.lengths_s / HOUR_S if unit.kind == "energy" else 1.0
    written = np.round(kw * row_h / unit.factor, 6)
    coded = numbers.is_fill(written, written > 900)
    rest = written[np.isfinite(written) & ~coded]
    coded &= written > 3 * rest.max(initial=0)
    if coded.any() and len(rest):
        table.notes.warn(
            "no-data-code",
            f"{table.path.name}: {written[coded][0]:g} in '{header}' is a code for no data, so "
            f"{coded.sum():,} rows are taken as blank.",
        )
        kw = np.where(coded, np.nan, kw)
    if unit.kind == "energy" and is_running_total(series, kw):
        said = f"'{header}' only climbs, like a meter's running total"
        if len(kw) > 25 or _SO_FAR.search(unit_words(header)):
            raise HarmattanError(f"{table.path}: {said}. Give each row's own energy.")
        table.notes.warn(
            "running-total-doubted",
            f"{table.path.name}: {said}, but is read as each row's own energy.",
        )
    return kw


def _energy_of_rows(series: TimeTable, unit: units.Unit) -> units.Unit | None:
    """Over hourly rows, "Daily load (kWh)" names the profile's length, and is not a rate."""
    table, clock = series.table, series.clock
    name, _, per = unit.name.partition("/")
    period_h = next((period.factor for period in units.PERIODS if period.name == per), 0)
    if period_h < 24 or clock.step_s >= DAY_S:
        return None
    header = table.header("load")
    if clock.span_s / HOUR_S < 0.9 * period_h and period_h > 24:
        raise HarmattanError(
            f"{table.path}: '{header}' could be each row's energy, or its sum over a {per}. "
            f"Give each row's own, with --set {table.section}.unit={name}.",
            table.unit_mend("load", [name]),
        )
    (table.notes.warn if "per" in unit_words(header).split() else table.notes.infer)(
        "energy-per-row",
        f"{table.path.name}: '{header}' is read as the {name} used in each row's own time.",
    )
    return next(energy for energy in units.ENERGY if energy.name == name)


def _without_meter_faults(series: TimeTable, kw: Array) -> Array:
    """Blank out days of one constant value as a meter fault, unless there are too many to fill."""
    flat = series.flat_rows(kw, _FLAT_H)
    notes = series.table.notes
    if flat.mean() + np.isnan(kw).mean() > MOST_MISSING:
        if (idle := flat & (kw == 0)).any():
            notes.warn(
                "zero-load-kept",
                f"{series.describe('load', kw, idle)}. That is taken as no demand: if the meter "
                "or the supply was off, fill those rows in.",
            )
    elif flat.any():
        notes.warn(
            "flat-days-dropped",
            f"{series.describe('load', kw, flat)}. Those rows are taken as missing; if they are "
            f"real, set {series.table.section}.keep_flat_days=true.",
            Mend(f"{series.table.section}.keep_flat_days", ("true", "false")),
        )
        return np.where(flat, np.nan, kw)
    return kw
