"""A village's load in every hour of the year."""

import numpy as np

from harmattan.arrays import HOURS_PER_YEAR, Array
from harmattan.errors import HarmattanError, Notes
from harmattan.inputs.ledgers import read_appliances, read_load_profile
from harmattan.scenario.loads import Load

# Assumed: a night base, a morning rise, daytime work and an evening peak.
TYPICAL_DAILY_KWH = 300.0
_TYPICAL_DAY = np.array(
    [2, 2, 2, 2, 2, 3, 4, 4, 3, 3.5, 4, 4, 4, 4, 4, 4, 4, 5, 8, 9, 9, 7, 4, 2.5]
)


def hourly_load_kw(settings: Load, notes: Notes) -> tuple[Array, float]:
    """The mean load in each of 8,760 hours, and the peak, which a short use can put above them."""
    appliances = settings.appliances
    if settings.appliances_file:
        appliances += read_appliances(settings.appliances_file, notes)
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
        on = np.array(
            [np.roll(np.clip(hours - np.arange(24), 0, 1), start) for _, start, hours in uses]
        )
        kw = np.array([use[0] for use in uses])
        load, peak = kw @ on, kw @ (on > 0)
    elif settings.profile_file:
        load = peak = read_load_profile(settings.profile_file, notes)
    elif settings.profile_kw:
        load = peak = np.array(settings.profile_kw)
    else:
        daily = settings.daily_kwh or TYPICAL_DAILY_KWH
        load = peak = daily * _TYPICAL_DAY / _TYPICAL_DAY.sum()
        given = "" if settings.daily_kwh else "No load is given, so "
        notes.warn(
            f"{given}{daily:g} kWh a day is spread over an assumed village day with an evening "
            "peak."
        )
    if not load.sum():
        raise HarmattanError("The load is zero in every hour. Check [load].")
    return np.resize(load, HOURS_PER_YEAR), float(peak.max())
