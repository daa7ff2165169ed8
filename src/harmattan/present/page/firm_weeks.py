"""The two weeks of each place that the page draws hour by hour."""

from typing import TypedDict

import numpy as np

from harmattan.core.arrays import Array, ratio
from harmattan.hourly.battery import Battery
from harmattan.hourly.profiles import Profiles
from harmattan.present.page.payload import Bytes, Numbers, as_array, packed
from harmattan.studies.firm.results import GENERATORS, FirmRun
from harmattan.technology.registry import technology_named

_DAYS, _HOURS = 7, 168
_LEAD_IN_HOURS = 168
# Stacked above the generators' direct supply, as `weeks.js` orders them.
_PARTS = (
    ("From the battery", "#9d7fd0"),
    ("Not served", "#4a535c"),
    ("Charging", "#f0c58b"),
    ("Curtailed", "#efece4"),
)


class Weeks(TypedDict):
    load: Numbers  # MW, shaped (place, week, hour)
    output: dict[str, Numbers]  # by generator: MW per MW, shaped like the load
    sizes: dict[str, Numbers]  # by generator: each design's MW
    opening: Numbers  # MWh in the battery as the week begins, shaped (design, week)
    first_day: Bytes  # shaped (place, week)
    is_leap: bool
    parts: list[tuple[str, str]]  # the label and colour of each area of the chart
    note: str


def chosen_days(profiles: Profiles, capacity: Array) -> Array:
    """Return the first days of two weeks: the lowest and the median in generation over load."""

    def by_week(hourly: Array) -> Array:
        return np.convolve(hourly.reshape(-1, 24).sum(axis=1), np.ones(_DAYS), "valid")

    plenty = ratio(by_week(np.einsum("g,gh", capacity, profiles.output)), by_week(profiles.load))
    order = np.argsort(plenty, kind="stable")
    return np.asarray(order[[0, np.isfinite(plenty).sum() // 2]])


def _charge_after(spare: Array, size: Array, battery: Battery) -> Array:
    """The charge after some hours, on the last axis; NaN where it depends on the charge before.

    Once a battery has filled or emptied, its earlier charge no longer matters. So the whole year
    seldom needs to be dispatched.
    """
    power = size[..., None] / battery.hours if battery.hours else np.inf
    moved = spare.clip(-power, power)
    change = np.where(moved > 0, moved * battery.one_way, moved / battery.one_way)
    ends = np.array([0 * size, size])  # from empty, and from full
    for hour in np.moveaxis(change, -1, 0):
        ends = (ends + hour).clip(0, size)
    return np.where(ends[0] == ends[1], ends[0], np.nan)


def weeks_data(run: FirmRun) -> Weeks:
    """Return each place's two weeks, and each design's opening charge. The page dispatches them."""
    results, count, names = run.results, len(run.profiles), run.generators
    sizes = np.nan_to_num(run.sizes)
    days, spare = np.zeros((count, 2), int), np.zeros((len(results), 2, _LEAD_IN_HOURS))
    fits = results["demand_met"].to_numpy(float)
    series = {name: np.zeros((count, 2, _HOURS)) for name in (*names, "load")}
    has_design = results["lcoe_usd_per_kwh"].notna().to_numpy()
    for place, profiles in enumerate(run.profiles):
        rows = np.flatnonzero((results.index == place) & has_design)
        if profiles is None or not len(rows):
            continue
        mix = sizes[rows].mean(axis=0)[[GENERATORS.index(name) for name in profiles.per_unit]]
        days[place] = chosen_days(profiles, mix)
        starts = 24 * days[place]
        for name, values in {**profiles.per_unit, "load": profiles.load}.items():
            series[name][place] = values[starts[:, None] + np.arange(_HOURS)]
        before = starts[:, None] + np.arange(-_LEAD_IN_HOURS, 0)
        spare[rows] = -fits[rows, None, None] * profiles.load[before]
        for name, values in profiles.per_unit.items():
            spare[rows] += sizes[rows, GENERATORS.index(name), None, None] * values[before]
    opening = _charge_after(spare, sizes[:, -1:], run.battery)
    for row in np.flatnonzero(np.isnan(opening).any(axis=1)).tolist():
        opening[row] = run.hours(row).stored[24 * days[results.index[row]] - 1]
    direct = [(f"{n.capitalize()}, used at once", technology_named(n).colour) for n in names]
    return {
        "load": packed(series.pop("load"), "f4"),
        "output": {name: packed(values, "f4") for name, values in series.items()},
        "sizes": {name: packed(sizes[:, GENERATORS.index(name)]) for name in names},
        "opening": packed(opening, "f4"),
        "first_day": as_array(days.ravel(), "i4"),
        "is_leap": any(one and len(one.load) == 24 * 366 for one in run.profiles),
        "parts": [*direct, *_PARTS],
        "note": "The week that generates least for its load, and the median one."
        + " The weather is modelled, so these are no real dates." * run.is_modelled,
    }
