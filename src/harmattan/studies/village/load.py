"""A village's load in every hour of the year."""

import numpy as np

from harmattan.core.arrays import HOURS_PER_YEAR, Array
from harmattan.core.errors import HarmattanError, Mend
from harmattan.core.notices import Notes
from harmattan.readers.loads.appliances import read_appliances
from harmattan.readers.loads.profiles import read_load_profile
from harmattan.settings.loads import Load

# Assumed: a night base, a morning rise, daytime work and an evening peak.
TYPICAL_DAILY_KWH = 300.0
_TYPICAL_DAY = np.array(
    [2, 2, 2, 2, 2, 3, 4, 4, 3, 3.5, 4, 4, 4, 4, 4, 4, 4, 5, 8, 9, 9, 7, 4, 2.5]
)


def hourly_load_and_peak_kw(
    settings: Load, utc_offset_h: float, notes: Notes
) -> tuple[Array, Array]:
    """Return the mean kW and the highest kW in each of 8,760 hours, in local time."""
    appliances = settings.appliances
    if settings.appliances_file:
        appliances += read_appliances(settings.table, notes)
    uses = [(a.watts * a.count / 1000, a.start_hour, a.hours) for a in appliances]
    if settings.steady_kw:
        uses = [(settings.steady_kw, settings.start_hour, settings.hours_per_day)]
    elif settings.daily_kwh and settings.hours_per_day < 24:
        uses = [
            (
                settings.daily_kwh / settings.hours_per_day,
                settings.start_hour,
                settings.hours_per_day,
            )
        ]
    if uses:
        load, peak = _day_of_uses(*np.array(uses, dtype=float).T)
    elif settings.profile_file:
        load, peak = read_load_profile(settings, utc_offset_h, notes)
    elif settings.profile_kw:
        load = peak = np.array(settings.profile_kw)
    else:
        daily = settings.daily_kwh or TYPICAL_DAILY_KWH
        load = peak = daily * _TYPICAL_DAY / _TYPICAL_DAY.sum()
        given = "" if settings.daily_kwh else "No load is given, so "
        notes.warn(
            "load-shape-assumed",
            f"{given}{daily:g} kWh a day is spread over an assumed village day with an evening "
            "peak.",
            Mend("load.profile_file"),
        )
    if not load.sum():
        raise HarmattanError("The load is zero in every hour. Check [load].")
    return np.resize(load, HOURS_PER_YEAR), np.resize(peak, HOURS_PER_YEAR)


def _day_of_uses(kw: Array, start_h: Array, hours: Array) -> tuple[Array, Array]:
    """Return the mean and highest kW in each of 24 hours, from appliances' running times."""
    edges = np.unique(np.round([*range(25), *start_h, *(start_h + hours) % 24], 9))
    middles = (edges[:-1] + edges[1:]) / 2
    draw = ((middles[:, None] - start_h) % 24 < hours) @ kw
    firsts = np.searchsorted(edges, range(24))
    return np.add.reduceat(draw * np.diff(edges), firsts), np.maximum.reduceat(draw, firsts)
