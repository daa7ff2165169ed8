"""The generators and battery of least cost that serve a share of the load.

The method is Kelley's cutting planes. Served energy is concave in the sizes, so each dispatch gives
a tangent plane that bounds it from above. The cheapest sizes that meet the share under those planes
are a lower bound on cost. They are dispatched to give a new plane, until a design that works costs
no more than the bound. A *question* is one set of prices and one share. The planes depend on
neither, so all the questions about one place use the same ones.
"""

from collections.abc import Callable
from dataclasses import dataclass, replace
from itertools import product

import numpy as np

from harmattan.core.arrays import Array, Values, ratio
from harmattan.hourly.battery import Battery
from harmattan.hourly.cutting_planes import Programmes
from harmattan.hourly.dispatch import Dispatch
from harmattan.hourly.profiles import Profiles

_MOST_ROUNDS = 500
_ALIKE = 0.02  # of two trials this close, only one is dispatched in a round
_ROUNDING = 1e-10


@dataclass(frozen=True)
class Designs:
    """An answer to each question, in the questions' shape. NaN where no design serves the share."""

    sizes: Array  # on the last axis: each generator's capacity, then the battery's usable energy
    served_share: Array  # of the load it is sized for, without the backup
    curtailed_share: Array  # of what the generators could make
    cost: Array  # the backup's included
    load_share: Array  # the part of the load that it is sized for


class Trials:
    """The designs dispatched so far for one set of profiles and one battery.

    They hold at any price, so a later search that is given them starts where the last one ended.
    Sizes are in mean loads, so that kW and GW are equally well conditioned.
    """

    def __init__(self, profiles: Profiles, battery: Battery) -> None:
        self._profiles, self._battery = profiles, battery
        self.points = np.zeros((0, len(profiles.per_unit) + 2))  # sizes, then the share unserved
        self.planes = np.zeros_like(self.points)  # each bounds the share unserved from below
        self.curtailed = np.zeros(0)

    def add(self, sizes: Array) -> None:
        """Dispatch more designs, shaped (designs, generators + 1)."""
        profiles = self._profiles
        run = Dispatch.of(profiles, self._battery, sizes * profiles.load.mean())
        slopes = np.array([run.slopes(at) for at in range(len(sizes))]) / len(profiles.load)
        self.points = np.vstack([self.points, np.column_stack([sizes, 1 - run.served_share])])
        self.planes = np.vstack([self.planes, np.column_stack([slopes, np.ones(len(sizes))])])
        self.curtailed = np.append(self.curtailed, run.curtailed)


def least_cost(
    profiles: Profiles,
    battery: Battery,
    unit_costs: Array,
    share: Values = 0.0,
    *,
    backup_cost: Values = 0.0,
    most: Values = np.inf,
    tolerance: float = 1e-3,
    trials: Trials | None = None,
) -> Designs:
    """Return the cheapest design that serves at least `share` of the load.

    Args:
        unit_costs: On the last axis, the cost of a unit of each generator, then of battery energy.
        backup_cost: The cost of a unit of energy left unserved in every year. With it and no
            `share`, the design's `served_share` is the least-cost one.
        most: On the last axis, the largest capacity of each generator.
        tolerance: A design is proven to cost no more than this share above the least.
        trials: Those of an earlier search of the same profiles and battery, to build on.

    The other axes of the arrays, and those of `share`, broadcast; each element is one question.
    """
    count = len(profiles.per_unit)
    costs, caps = np.asarray(unit_costs, float), np.asarray(most, float) * np.ones(count)
    shape = np.broadcast_shapes(
        costs.shape[:-1], caps.shape[:-1], np.shape(share), np.shape(backup_cost)
    )

    def table(sizes: Array, *more: Values) -> Array:
        columns = (*np.moveaxis(sizes, -1, 0), *more)
        return np.column_stack([np.broadcast_to(column, shape).ravel() for column in columns])

    prices = table(costs, np.multiply(backup_cost, profiles.energy / profiles.years))
    limits = table(caps, np.inf, 1 - np.asarray(share, float))
    if prices.shape != limits.shape or not (np.isfinite(prices) & (prices >= 0)).all():
        raise ValueError("Each generator and the battery need a cost, and none may be negative.")
    if not ((limits >= 0).all() and (limits[:, -1] <= 1).all()):
        raise ValueError("A share lies between 0 and 1, and a largest capacity is not negative.")
    found = _search(profiles, trials or Trials(profiles, battery), prices, limits, tolerance)
    sizes, short, curtailed = found[:, :-2], found[:, -2], found[:, -1]
    return Designs(
        sizes.reshape(*shape, count + 1),
        (1 - short).reshape(shape),
        ratio(curtailed, sizes[:, :-1] @ profiles.output.sum(axis=1)).reshape(shape),
        (found[:, :-1] * prices).sum(axis=1).reshape(shape),
        np.where(np.isnan(short), np.nan, 1.0).reshape(shape),
    )


def _search(
    profiles: Profiles, trials: Trials, prices: Array, limits: Array, tolerance: float
) -> Array:
    """Return a row for each question: the sizes, the share unserved and the energy curtailed.

    `prices` and `limits` have a column for each size, and one for the share unserved.
    """
    unit = np.append(np.full(prices.shape[1] - 1, profiles.load.mean()), 1.0)
    weights = prices * unit
    scale = np.where(weights.any(axis=1), weights.max(axis=1), 1.0)
    weights = np.maximum(weights / scale[:, None], 1e-9)  # of what is free, buy only what helps
    limits = limits / unit
    programmes = Programmes(weights, limits)
    found = np.full((len(prices), len(unit) + 1), np.nan)
    best, going = np.full(len(prices), np.inf), np.arange(len(prices))
    seen = 0
    for _ in range(_MOST_ROUNDS):
        if len(tried := trials.points[seen:]):
            programmes.add(trials.planes[seen:], (trials.planes[seen:] * tried).sum(axis=1))
            allowed = (tried <= limits[:, None] + _ROUNDING).all(axis=2)
            costs = np.where(allowed, weights @ tried.T, np.inf)
            better = costs.min(axis=1) < best
            best[better] = costs.min(axis=1)[better]
            rows = np.column_stack([tried * unit, trials.curtailed[seen:]])
            found[better] = rows[costs.argmin(axis=1)[better]]
            seen = len(trials.points)

        bound = programmes.solve(going)
        # A bound that is NaN shows that no design exists.
        unproven = best[going] > (bound * weights[going]).sum(axis=1) * (1 + tolerance)
        going, bound = going[unproven], bound[unproven]
        if not len(going):
            return found
        # The bound's sizes serve too little, so try sizes just above them.
        trials.add(_distinct((bound * (1 + tolerance / 2)).clip(0, limits[going])[:, :-1]))
    raise ArithmeticError("The search for the least-cost design did not finish.")


def _distinct(trials: Array) -> Array:
    alike = (np.abs(trials[:, None] - trials) <= _ALIKE * trials).all(axis=2)
    return np.asarray(trials[~np.tril(alike, -1).any(axis=1)])


def least_cost_that_fits(
    profiles: Profiles,
    battery: Battery,
    unit_costs: Array,
    share: Values = 0.0,
    *,
    backup_cost: Values = 0.0,
    most: Values,
    trials: Trials | None = None,
) -> Designs:
    """Return `least_cost`'s designs, sized for only part of the load where `most` is too small.

    The best mix with no limit is scaled down until it fits. If each generator's own best design,
    scaled likewise, would together serve more, that larger part is used. Serving every last MW
    would need a battery that holds a season, at a cost that says nothing about the place.
    """
    count = len(profiles.per_unit)
    caps = np.asarray(most, float) * np.ones(count)
    known = trials or Trials(profiles, battery)

    def solved(limit: Values) -> Designs:
        return least_cost(
            profiles, battery, unit_costs, share, backup_cost=backup_cost, most=limit, trials=known
        )

    def fitting(designs: Designs) -> Array:
        room = ratio(caps, designs.sizes[..., :-1])
        return np.where(np.isnan(designs.cost), 0.0, np.fmin.reduce(room, -1, initial=np.inf))

    designs = solved(np.where(caps > 0, np.inf, 0.0))
    part = np.minimum(fitting(designs), 1)
    if count > 1 and (part < 1).any():
        alone = (solved(np.where(own & (caps > 0), np.inf, 0.0)) for own in np.eye(count) > 0)
        # A generator that the backup undercuts is not built, and so makes no room.
        rooms = (np.nan_to_num(fitting(own), posinf=0) for own in alone)
        part = np.minimum(np.maximum(part, sum(rooms)), 1)
        stretched = ratio(caps, part[..., None]) * (1 + _ROUNDING)
        designs = solved(np.nan_to_num(stretched, posinf=np.inf))
    part = np.where(part > 0, part, np.nan)
    sizes = designs.sizes * part[..., None]
    sizes[..., :-1] = np.minimum(sizes[..., :-1], caps)
    return replace(designs, sizes=sizes, cost=designs.cost * part, load_share=part)


def in_whole_units(
    cost_of: Callable[[list[tuple[int, ...]]], Array],
    start: Array,
    reach: tuple[int, ...],
    first_step: float,
) -> tuple[int, ...]:
    """Return the whole numbers of units that cost least, by a local search from `start`.

    `cost_of` prices many designs at once, with infinity for one that will not do. The window
    spans `reach` steps each way; it follows the best design, and its steps shrink from at most
    `first_step` of each size to one unit.
    """
    # Steps are powers of 3, and designs their multiples, so that like searches try the same ones.
    steps = 3 ** np.emath.logn(3, np.maximum(start * first_step, 1)).astype(int)
    centre = tuple((np.ceil(start / steps) * steps).astype(int).tolist())
    while True:
        axes = (
            sorted({max(at + n * int(step), 0) for n in range(-far, far + 1)})
            for at, step, far in zip(centre, steps, reach, strict=True)
        )
        window = [centre, *product(*axes)]
        best = window[int(cost_of(window).argmin())]
        if best == centre:
            if (steps == 1).all():
                return centre
            steps = np.maximum(steps // 3, 1)
        centre = best
