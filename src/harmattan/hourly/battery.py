"""A battery: its losses, its charge through a cycle of gains and needs, and its wear."""

from dataclasses import dataclass

import numpy as np

from harmattan.core.arrays import Array, Values


@dataclass(frozen=True)
class Battery:
    """A kind of battery. Its size is its usable energy, and its power is that over `hours`."""

    round_trip: float
    hours: float | None = None  # None: power is no limit

    @property
    def one_way(self) -> float:
        """The efficiency of charging, and of discharging."""
        return float(np.sqrt(self.round_trip))

    def power(self, size: float) -> float:
        """Return the most that a battery of that usable energy takes or gives in an hour."""
        return np.inf if self.hours is None else size / self.hours


def cyclic_charge(change: Array, size: Array) -> Array:
    """Return the charge before each step, for a battery that ends as full as it began.

    `change` and the result are shaped (designs, steps). A step is `s = clip(s + change, 0, size)`.
    Two steps in a row have that same form, so neighbours are merged until one step is left. Its
    fixed point is the first charge, from which the others follow. That takes a dozen array
    operations, where a loop over the steps would take thousands.
    """
    top = np.broadcast_to(np.asarray(size, float)[:, None], change.shape)
    levels = [(change, np.broadcast_to(0.0, change.shape), top)]
    while levels[-1][0].shape[1] > 1:
        levels.append(_merged_in_pairs(*levels[-1]))
    shift, low, high = levels.pop()
    charge = np.where(shift >= 0, high, low)
    for shift, low, high in reversed(levels):
        finer = np.empty(shift.shape)
        finer[:, ::2] = charge
        pairs = shift.shape[1] // 2
        first = np.s_[:, : 2 * pairs : 2]
        finer[:, 1::2] = _clip(charge[:, :pairs] + shift[first], low[first], high[first])
        charge = finer
    return charge


def _merged_in_pairs(shift: Array, low: Array, high: Array) -> tuple[Array, Array, Array]:
    pairs, odd = divmod(shift.shape[1], 2)
    first, second = np.s_[:, : 2 * pairs : 2], np.s_[:, 1::2]
    merged = np.empty((3, len(shift), pairs + odd))
    np.add(shift[first], shift[second], out=merged[0, :, :pairs])
    for bound, into in ((low, merged[1]), (high, merged[2])):
        _clip(np.add(bound[first], shift[second], out=into[:, :pairs]), low[second], high[second])
    if odd:
        merged[:, :, -1] = shift[:, -1], low[:, -1], high[:, -1]
    return merged[0], merged[1], merged[2]


def _clip(scratch: Array, low: Array, high: Array) -> Array:
    return np.minimum(np.maximum(scratch, low, out=scratch), high, out=scratch)


def cycle_life(
    depth: Values, rated_cycles: float, wear_coefficient: float, rated_depth: float
) -> Array:
    """Return the cycles that a battery lasts at a daily depth of discharge (a fraction).

    `0.5 N_A exp(-B_c x 100 x (DOD - DOD_0))`, as in Abaka et al. (2017).
    """
    return np.asarray(0.5 * rated_cycles * np.exp(-wear_coefficient * 100 * (depth - rated_depth)))
