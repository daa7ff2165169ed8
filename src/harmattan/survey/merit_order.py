"""Pieces of land, and filling demand from the cheapest of them."""

from dataclasses import dataclass

import numpy as np

from harmattan.core.arrays import Array, cumsum_within, ratio, run_starts

# Plants are sited for distance weights on a fixed ladder, 1% apart. The page carries the plant
# for each rung, and so agrees with Python at any slider setting without carrying the cells.
RUNG_RATIO = 1.01
# Land is sorted at every eighth rung. Between two of those, the plant is a blend of theirs.
SORTED_EVERY = 8
CURVE_STEPS = 100
# Steps of cost are cut from the bits of a float32, and are at most 0.1% wide.
_COST_SHIFT, _DEAREST, _ROUNDING = 13, 1e6, np.array([[1 - 1e-6], [1 + 1e-6]])
_FEW_PIECES = 3000  # quicker to sort than to tally
_LEAST_ENERGY = 1e-7  # a region with no demand still has a best place


def rung_of(distance_weight: Array) -> Array:
    return np.asarray(np.floor(np.log(distance_weight) / np.log(RUNG_RATIO) + 0.5), dtype=int)


@dataclass(frozen=True)
class Land:
    """Pieces grouped by region, each with its area and its means."""

    region: Array
    area_km2: Array
    capacity_factor: Array
    grid_km: Array
    resource: Array

    def __getitem__(self, pieces: Array) -> "Land":
        return Land(*(values[pieces] for values in vars(self).values()))

    def cost(self, distance_weight: float) -> Array:
        """Rises with LCOE."""
        with np.errstate(divide="ignore"):
            return np.asarray((1 + distance_weight * self.grid_km) / self.capacity_factor)

    def cheapest_first(self, distance_weight: float) -> "Land":
        return self[self.cost_order(distance_weight)]

    def cost_order(self, distance_weight: float) -> Array:
        return np.argsort(
            2.0 * self.region - self.capacity_factor / (1 + distance_weight * self.grid_km)
        )

    def totals(self, regions: int, share: Array | float = 1.0) -> Array:
        """By region: area, and area x each of capacity factor, distance and resource."""
        area = self.area_km2 * share
        amounts = (area, area * self.capacity_factor, area * self.grid_km, area * self.resource)
        return np.array(
            [np.bincount(self.region, amount, regions) for amount in amounts], dtype=float
        )

    def as_curve(self) -> "Land":
        """Ordered pieces merged into at most 100 steps a region, of about equal area."""
        if not len(self.region):
            return self
        count = np.bincount(self.region)[self.region]
        whole = np.bincount(self.region, self.area_km2)[self.region]
        middle = (cumsum_within(self.area_km2, self.region) - self.area_km2 / 2) / whole
        step = np.minimum(middle * CURVE_STEPS + 1e-7, CURVE_STEPS - 1).astype(np.int64)
        step = np.where(count <= CURVE_STEPS, -1 - np.arange(len(count)) % 2, step)
        first = run_starts(self.region * 2 * CURVE_STEPS + step)
        area = np.add.reduceat(self.area_km2, first)
        means = [
            np.add.reduceat(self.area_km2 * v, first) / area
            for v in (self.capacity_factor, self.grid_km, self.resource)
        ]
        # As the page stores them, so that both sides judge the very same steps. The nudge
        # keeps a mean that lies midway between two float32s from rounding by the order of its sum.
        stored = ((v * (1 + 1e-12)).astype(np.float32).astype(float) for v in (area, *means))
        return Land(self.region[first], *stored)


@dataclass(frozen=True)
class Need:
    """By region: the area x capacity factor that meets demand, and the most land allowed."""

    energy_km2: Array
    limit_km2: Array

    def shares_used(self, ordered: Land) -> Array:
        """How much of each piece the plant takes, filling in the order given."""
        area, region = ordered.area_km2, ordered.region
        energy = area * ordered.capacity_factor
        wanted = np.maximum(self.energy_km2, _LEAST_ENERGY)[region]
        by_energy = ratio(wanted - cumsum_within(energy, region) + energy, energy)
        by_land = (self.limit_km2[region] - cumsum_within(area, region) + area) / area
        return np.asarray(np.nan_to_num(np.clip(np.minimum(by_energy, by_land), 0, 1)))

    def marginal_costs(self, land: Land, cost: Array) -> tuple[Array, Array]:
        """By region, bounds on the cost of the dearest piece used; infinite where all the land is.

        The pieces are tallied in steps of cost, which is many times quicker than sorting them.
        """
        bounds = np.full((2, len(self.energy_km2)), np.inf)
        if not len(cost):
            return bounds[0], bounds[1]
        step = np.minimum(cost, _DEAREST).astype(np.float32).view(np.int32) >> _COST_SHIFT
        first = run_starts(land.region)
        low = np.minimum.reduceat(step, first)
        spans = np.maximum.reduceat(step, first) + 1 - low
        shift = np.cumsum(spans) - spans - low
        slot = step + np.repeat(shift, np.diff(first, append=len(step)))
        area = np.bincount(slot, land.area_km2)
        used = np.flatnonzero(area)
        group = np.searchsorted(np.cumsum(spans), used, side="right")
        energy = np.bincount(slot, land.area_km2 * land.capacity_factor)[used]
        unused = np.zeros(len(used))
        steps = Land(land.region[first][group], area[used], energy / area[used], unused, unused)
        spare = np.flatnonzero(self.shares_used(steps) < 1)
        spare = spare[run_starts(group[spare])]
        edges = (used[spare] - shift[group[spare]] + [[0], [1]]) << _COST_SHIFT
        bounds[:, steps.region[spare]] = edges.astype(np.int32).view(np.float32) * _ROUNDING
        return bounds[0], np.where(bounds[1] >= _DEAREST, np.inf, bounds[1])

    def less(self, totals: Array) -> "Need":
        return Need(self.energy_km2 - totals[1], self.limit_km2 - totals[0])


def ladder_over(weights: Array) -> Array:
    """The weights of the rungs that span these, from one sorted rung to another."""
    rungs = rung_of(weights) / SORTED_EVERY
    first, last = np.floor(rungs.min()) * SORTED_EVERY, np.ceil(rungs.max()) * SORTED_EVERY
    return np.asarray(RUNG_RATIO ** np.arange(first, last + 1))


def best_totals(land: Land, need: Need, ladder: Array) -> Array:
    """The cheapest plant's `Land.totals` at each rung."""
    found = _sorted_totals(land, need, ladder[::SORTED_EVERY])
    below, beyond = np.divmod(np.arange(len(ladder)), SORTED_EVERY)
    step = found[np.minimum(below + 1, len(found) - 1)] - found[below]
    return np.asarray(found[below] + step * (beyond / SORTED_EVERY)[:, None, None])


def _sorted_totals(land: Land, need: Need, weights: Array) -> Array:
    """Costs only rise with the weight, so a piece that is cheap enough at the top of a range is
    used throughout it, and one too dear at the bottom never is. Halving the range settles more.
    """
    regions = len(need.energy_km2)
    low = land.cost(weights[0])
    high = land.cost(weights[-1]) if len(weights) > 1 else low
    least, most = need.marginal_costs(land, low)
    if len(weights) > 1:
        most = need.marginal_costs(land, high)[1]
    always = high < least[land.region]
    settled = land[np.flatnonzero(always)].totals(regions)
    contested, rest = land[np.flatnonzero(~always & (low <= most[land.region]))], need.less(settled)
    if len(weights) == 1 or len(contested.region) < _FEW_PIECES:
        orders = (contested.cheapest_first(weight) for weight in weights)
        found = np.array([one.totals(regions, rest.shares_used(one)) for one in orders])
    else:
        halves = np.array_split(weights, 2)
        found = np.concatenate([_sorted_totals(contested, rest, half) for half in halves])
    return np.asarray(found + settled)
