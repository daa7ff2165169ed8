"""The representative days on which a plan is sized.

The year's days are put in groups of like days. One real day stands for each group, adjusted so that
every plant and load has the group's mean energy. A *hard* group holds days on which an earlier plan
lost load, and is run hour by hour. The others are run in longer steps, unless the system is small.
"""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from scipy.cluster.hierarchy import cut_tree, ward

from harmattan.core.arrays import Array
from harmattan.studies.plan.operation import TimeSteps
from harmattan.studies.plan.system import NationalSystem

DAYS = 365
_AREA_STEPS = 1800  # a programme's size is about its areas times its steps
_FEWEST_DAYS, _MOST_DAYS = 8, 60
_HOURLY_UP_TO_AREAS, _STEP_H = 3, 3
# In telling days apart: the weight of a day's gas, and of its weather, against its net load.
_GAS_WEIGHT, _WEATHER_WEIGHT = 4.0, 0.02
_HARD_GROUPS = (1, 5, 21, 60)  # the worst day, then the next 4, 16 and 39


@dataclass(frozen=True)
class Days:
    """Groups of days, each as the numbers of its days, with the one that stands for it first."""

    ordinary: tuple[Array, ...]
    hard: tuple[Array, ...]
    step_starts: Array  # the hours at which an ordinary day's steps start

    @classmethod
    def by_weather(cls, system: NationalSystem) -> "Days":
        """Return a few groups for a first plan, alike in load and in each area's mean output."""
        starts = np.arange(24)
        if system.areas > _HOURLY_UP_TO_AREAS:
            # The usual peak hour is a step by itself, since a mean would hide it.
            peak = system.load_mw.reshape(-1, 24).sum(axis=0).argmax()
            starts = np.unique([*starts[::_STEP_H], peak, (peak + 1) % 24])
        return cls(
            _grouped(_weather(system), np.arange(DAYS), _day_count(system, starts) // 2), (), starts
        )

    def regrouped(self, system: NationalSystem, net_load_mw: Array, gas_mw: Array) -> "Days":
        """Return new ordinary groups, alike in what they ask of one plan.

        Args:
            net_load_mw: The load less that plan's solar and wind, shaped (areas, 8760).
            gas_mw: The power that it makes from gas, in each of 8,760 hours.
        """
        mean_mw = system.load_mw.sum(axis=0).mean()
        net_load = _by_day(np.vstack([net_load_mw, net_load_mw.sum(axis=0)])) / mean_mw
        gas = gas_mw.reshape(DAYS, 24).mean(axis=1, keepdims=True) / mean_mw
        gas = gas.repeat(24 // _STEP_H, axis=1)
        features = np.hstack([net_load, _GAS_WEIGHT * gas, _WEATHER_WEIGHT * _weather(system)])
        days = np.concatenate([np.zeros(0, int), *self.ordinary])
        return replace(
            self, ordinary=_grouped(features, days, _day_count(system, self.step_starts))
        )

    def with_failures(self, unserved_mw: Array) -> "Days | None":
        """Return these days with hard groups added for those that lose most load in a dispatch.

        None if the days that lose load are all represented already.
        """
        lost = unserved_mw.reshape(DAYS, 24).sum(axis=1)
        is_new = lost > 0
        for group in self.hard:
            is_new[group] &= lost[group] > 2 * lost[group[0]]
        worst_first = np.flatnonzero(is_new)[np.argsort(-lost[is_new], kind="stable")]
        # The day whose loss is nearest its group's mean stands for the group.
        added = [
            group[np.argsort(np.abs(lost[group] - lost[group].mean()), kind="stable")]
            for group in filter(len, np.split(worst_first, _HARD_GROUPS)[:-1])
        ]
        if not added:
            return None

        def without_added(groups: tuple[Array, ...]) -> tuple[Array, ...]:
            kept = (group[~np.isin(group, np.concatenate(added))] for group in groups)
            return tuple(filter(len, kept))

        ordinary, hard = without_added(self.ordinary), without_added(self.hard)
        return replace(self, ordinary=ordinary, hard=(*hard, *added))

    @cached_property
    def steps(self) -> TimeSteps:
        """The steps of each group's day. A weight is the step's hours in a mean day of the year."""
        lengths = [np.diff(self.step_starts, append=24)] * len(self.ordinary)
        lengths += [np.ones(24, dtype=int)] * len(self.hard)
        hours, day = np.concatenate(lengths), np.arange(len(lengths)).repeat([*map(len, lengths)])
        sizes = np.array([len(group) for group in (*self.ordinary, *self.hard)])
        return TimeSteps(hours, day, hours * sizes[day] / DAYS)

    def sampled(self, hourly: Array) -> Array:
        """Return series shaped (n, 8760) on the steps, shaped (n, steps)."""
        by_day, hours = hourly.reshape(len(hourly), DAYS, 24), self.steps.hours
        days = [_with_mean_energy(by_day[:, group]) for group in (*self.ordinary, *self.hard)]
        return np.asarray(np.add.reduceat(np.hstack(days), hours.cumsum() - hours, axis=1) / hours)


def _day_count(system: NationalSystem, step_starts: Array) -> int:
    return int(np.clip(_AREA_STEPS // (system.areas * len(step_starts)), _FEWEST_DAYS, _MOST_DAYS))


def _weather(system: NationalSystem) -> Array:
    """A row for each day: each area's mean output per unit, and the national load over its mean."""
    per_unit, load = system.renewables.per_unit, system.load_mw.sum(axis=0)
    counts = np.maximum(system.by_area(np.ones(len(per_unit))), 1)
    return _by_day(np.vstack([system.by_area(per_unit) / counts[:, None], load / load.mean()]))


def _by_day(hourly: Array) -> Array:
    """A row for each day: every series' means over blocks of hours."""
    blocks = hourly.reshape(len(hourly), DAYS, 24 // _STEP_H, _STEP_H).mean(axis=3)
    return np.asarray(blocks.swapaxes(0, 1).reshape(DAYS, -1))


def _grouped(features: Array, days: Array, count: int) -> tuple[Array, ...]:
    """At most `count` groups of like days, by Ward's method, each with its most central first."""
    labels = np.arange(len(days))
    if len(days) > count:
        labels = cut_tree(ward(features[days]), count).ravel()
    groups = (days[labels == label] for label in np.unique(labels))
    return tuple(
        group[np.argsort(((features[group] - features[group].mean(axis=0)) ** 2).sum(axis=1))]
        for group in groups
    )


def _with_mean_energy(days: Array) -> Array:
    """The first of days shaped (n, days, 24), adjusted so that each series has their mean."""
    own, wanted = days[:, 0], days.mean(axis=(1, 2))[:, None]
    has = own.mean(axis=1, keepdims=True)
    lowered = own * np.divide(wanted, has, out=np.zeros_like(has), where=has > 0)
    # An hour is raised towards the group's highest for that hour, so no sun shines at night.
    room = days.max(axis=1) - own
    spare = room.mean(axis=1, keepdims=True)
    raised = own + room * np.divide(wanted - has, spare, out=np.zeros_like(has), where=spare > 0)
    return np.where(wanted < has, lowered, raised)
