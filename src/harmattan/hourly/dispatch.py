"""Generators serve the load, then charge the battery, which covers what it can of the rest.

No other order serves more. The battery ends the hours as it began them, so no energy comes free.
A *run* is a stretch of hours that all have a surplus, or all a deficit. Within one the battery only
fills or only empties, so its charge is worked out once a run and not once an hour.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from harmattan.core.arrays import Array, ranges, run_starts
from harmattan.hourly.battery import Battery, cyclic_charge
from harmattan.hourly.profiles import Profiles

_ROUNDING = 1e-9  # of the mean load: less than this is no shortfall, and starts no generator


class Balance:
    """One set of generators against the load, in runs of surplus and of deficit.

    Batteries of any size may share it if they have the same `power`.
    """

    def __init__(self, profiles: Profiles, capacity: Array, power: float) -> None:
        self.profiles, self.power = profiles, power
        # Not a matrix product, whose threads cost more to wake than this takes.
        self.surplus = np.einsum("g,gh", capacity, profiles.output) - profiles.load
        self.spare = self.surplus > 0
        self.starts = run_starts(self.spare)
        self.lengths = np.diff(self.starts, append=len(self.spare))
        # What the battery is offered (+) or asked for (-), by hour and by run.
        self.asked = self.surplus if np.isinf(power) else self.surplus.clip(-power, power)
        self.by_run = np.add.reduceat(self.asked, self.starts)
        self.deficit = -float(np.minimum(self.by_run if np.isinf(power) else self.surplus, 0).sum())

    @cached_property
    def needed(self) -> Array:
        """The running total of energy asked of the battery, before each hour and after the last."""
        total = np.zeros(len(self.asked) + 1)
        np.cumsum(np.minimum(self.asked, 0), out=total[1:])
        return np.negative(total, out=total)


@dataclass(frozen=True)
class Hours:
    """`generated + discharged + shortfall = load + charged + curtailed` in every hour."""

    generated: Array
    charged: Array
    discharged: Array
    curtailed: Array
    shortfall: Array
    stored: Array  # at the end of the hour


class Dispatch:
    """Many designs at once, each a balance and a battery size. Totals are for all the hours."""

    def __init__(self, balances: Sequence[Balance], battery: Battery, sizes: Array) -> None:
        self.balances, self.battery, self.sizes = balances, battery, np.asarray(sizes, float)
        self.profiles = balances[0].profiles
        self._tiny = _ROUNDING * self.profiles.energy / len(self.profiles.load)
        asked = np.zeros((len(balances), max(len(balance.by_run) for balance in balances)))
        for row, balance in zip(asked, balances, strict=True):
            row[: len(balance.by_run)] = balance.by_run
        # Charge is counted as what it will deliver, so that the whole loss falls on the way in.
        self._full = self.sizes * battery.one_way
        change = np.minimum(asked, asked * battery.round_trip)
        self._before = cyclic_charge(change, self._full)
        self._unclipped = self._before + change
        self.discharged = np.minimum(np.maximum(-change, 0), self._before).sum(axis=1)
        short = np.array([balance.deficit for balance in balances]) - self.discharged
        self.shortfall = np.where(short > self._tiny * asked.shape[1], short, 0.0)

    @classmethod
    def of(cls, profiles: Profiles, battery: Battery, sizes: Array) -> "Dispatch":
        """Dispatch designs. A row of `sizes` has each generator's size, then the battery's."""
        sizes = np.atleast_2d(np.asarray(sizes, float))
        balances = [Balance(profiles, row[:-1], battery.power(row[-1])) for row in sizes]
        return cls(balances, battery, sizes[:, -1])

    @property
    def served_share(self) -> Array:
        """The share of the load that each design serves."""
        return np.asarray(1 - self.shortfall / self.profiles.energy)

    @property
    def curtailed(self) -> Array:
        """The energy that each design can neither use nor store."""
        spare = np.array([balance.surplus.sum() + balance.deficit for balance in self.balances])
        return np.maximum(spare - self.discharged / self.battery.round_trip, 0)

    def hours(self, design: int = 0) -> Hours:
        """Return one design's flows in every hour, in the load's unit."""
        balance, battery = self.balances[design], self.battery
        change = np.minimum(balance.asked, balance.asked * battery.round_trip)
        so_far = np.cumsum(change)
        before = self._before[design, : len(balance.starts)]
        offsets = before - (so_far - change)[balance.starts]
        charge = (so_far + np.repeat(offsets, balance.lengths)).clip(0, self._full[design])
        moved = np.diff(charge, prepend=before[0])
        offered, wanted = np.maximum(balance.surplus, 0), np.maximum(-balance.surplus, 0)
        charged = (moved / battery.round_trip).clip(0, offered)
        discharged = (-moved).clip(0, wanted)
        shortfall = wanted - discharged
        return Hours(
            balance.surplus + self.profiles.load,
            charged,
            discharged,
            offered - charged,
            shortfall * (shortfall > self._tiny),
            charge / battery.one_way,
        )

    def short_hours(self, design: int) -> Array:
        """Return the shortfall in each hour that has one. It is quicker than `hours`."""
        balance = self.balances[design]
        if np.isfinite(balance.power):
            short = self.hours(design).shortfall
        else:
            runs = np.flatnonzero(self._unclipped[design] < -self._tiny)
            needed, starts = balance.needed, balance.starts[runs]
            empty_at = needed[starts] + self._before[design, runs]
            ends = starts + balance.lengths[runs]
            first = np.minimum(needed.searchsorted(empty_at, "right"), ends) - 1
            short = -balance.surplus[ranges(first, ends - first)]
            short[np.cumsum(ends - first) - (ends - first)] = needed[first + 1] - empty_at
        return np.asarray(short[short > self._tiny])

    def slopes(self, design: int) -> Array:
        """Return the extra energy served by one more unit of each generator, then of battery.

        Served energy is concave in the sizes, so the plane of these slopes lies nowhere below it.
        """
        balance, battery = self.balances[design], self.battery
        level = self._unclipped[design, : len(balance.starts)]
        # Stored energy is worth having if the battery next runs empty, and not if it next spills.
        limits = np.flatnonzero((level < 0) | (level > self._full[design]))
        worth = np.zeros(len(level), dtype=bool)
        if len(limits):
            empties = level[np.append(limits, limits[0])] < 0
            worth = np.repeat(empties, np.diff(limits, prepend=-1, append=len(level) - 1))
        refills = np.count_nonzero(worth & ~np.roll(worth, 1))
        per_run = worth * np.where(balance.spare[balance.starts], battery.round_trip, 1.0)
        per_output, per_size = np.repeat(per_run, balance.lengths), refills * battery.one_way
        if battery.hours is not None:
            limited = np.flatnonzero(balance.asked != balance.surplus)
            spare, stored = balance.spare[limited], per_output[limited]
            per_size += np.where(spare, stored, 1 - stored).sum() / battery.hours
            per_output[limited] = ~spare
        return np.append(np.einsum("gh,h", self.profiles.output, per_output), per_size)
