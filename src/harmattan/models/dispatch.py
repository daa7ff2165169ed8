"""Hourly operation of PV, battery and generator, for many designs at once.

PV serves the load first, then charges the battery. The battery covers what PV cannot, and the
generator what is left; it does not charge the battery. Energies are kWh in each hour.
"""

from dataclasses import dataclass

import numpy as np

from harmattan.arrays import Array


@dataclass(frozen=True)
class SolarHours:
    """Shaped (designs, hours). `pv + discharged + shortfall = load + charged + spilled`."""

    pv: Array
    charged: Array
    discharged: Array
    spilled: Array
    shortfall: Array
    stored: Array  # usable energy at the end of each hour


@dataclass(frozen=True)
class GeneratorHours:
    """`output = served + dumped`, and `served + unmet` is the shortfall."""

    output: Array
    served: Array
    unmet: Array
    running: Array


def run_solar(load: Array, pv: Array, usable_kwh: Array, round_trip: float) -> SolarHours:
    """The battery ends the year as it began it, so no energy comes free."""
    one_way = np.sqrt(round_trip)
    surplus = pv - load
    offered, wanted = np.maximum(surplus, 0), np.maximum(-surplus, 0)
    stored, at_start = _state_of_charge(offered * one_way - wanted / one_way, usable_kwh)
    change = np.diff(stored, axis=1, prepend=at_start[:, None])
    charged, discharged = np.maximum(change, 0) / one_way, np.maximum(-change, 0) * one_way
    shortfall = wanted - discharged
    shortfall[shortfall < 1e-9 * load.max()] = 0  # rounding must not start the generator
    return SolarHours(pv, charged, discharged, offered - charged, shortfall, stored)


def run_generator(shortfall: Array, rated_kw: float, min_load: float) -> GeneratorHours:
    served = np.minimum(shortfall, rated_kw)
    running = served > 0
    return GeneratorHours(
        np.maximum(served, running * (min_load * rated_kw)), served, shortfall - served, running
    )


def _state_of_charge(change: Array, capacity: Array) -> tuple[Array, Array]:
    """`s[t] = clip(s[t-1] + change[t], 0, capacity)` without a loop over 8,760 hours.

    Any run of such steps is itself one shift and one clip. So each day is reduced to those three
    numbers, the days are chained, and then every day's hours are filled in side by side.
    """
    by_hour = np.ascontiguousarray(change.reshape(len(change), -1, 24).transpose(2, 1, 0))

    def clipped(values: Array, low: Array | float, high: Array) -> Array:
        return np.asarray(np.minimum(np.maximum(values, low), high))

    shift = by_hour.sum(axis=0)
    ends = np.stack([np.zeros_like(shift), np.broadcast_to(capacity, shift.shape)])
    for hour in by_hour:
        ends = clipped(ends + hour, 0.0, capacity)
    # The year's own fixed point: where it ends from full if it gains overall, else from empty.
    state = np.where(shift.sum(axis=0) >= 0, capacity, 0.0)
    mornings = np.empty_like(shift)
    for _ in range(2):
        for day in range(len(shift)):
            mornings[day] = state
            state = clipped(state + shift[day], ends[0, day], ends[1, day])
    state = mornings
    for hour in by_hour:
        state = hour[...] = clipped(state + hour, 0.0, capacity)
    return by_hour.transpose(2, 1, 0).reshape(change.shape), mornings[0]
