"""Pieces of land, and filling demand from the cheapest of them."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from harmattan.core.arrays import Array, cumsum_within, ratio, run_starts

# Plants are sited for distance weights on a fixed ladder, 1% apart. The page carries the plant
# for each rung, and so agrees with Python at any slider setting without carrying the cells.
RUNG_RATIO = 1.01
# Land is sorted at every eighth rung. The rungs between are interpolated.
SORTED_EVERY = 8
CURVE_STEPS = 100
# Steps of cost are cut from the bits of a float32, and are at most 0.1% wide.
_COST_SHIFT, _DEAREST, _ROUNDING = 13, 1e6, np.array([[1 - 1e-6], [1 + 1e-6]])
_FEW_PIECES = 3000  # so few are quicker to sort at each weight than to narrow down further
_LEAST_ENERGY = 1e-7  # a region with no demand still has a best place


def rung_of(distance_weight: Array) -> Array:
    """Return the number of the rung nearest each weight. Rung n has the weight 1.01^n."""
    return np.asarray(np.floor(np.log(distance_weight) / np.log(RUNG_RATIO) + 0.5), dtype=int)


class LandTotals(NamedTuple):
    """Sums over some land, with regions on the last axis. Divide by the area to get a mean."""

    area_km2: Array
    energy_km2: Array  # area x capacity factor
    distance_sum: Array  # area x km to the network
    resource_sum: Array  # area x resource

    def as_one_rung(self) -> "LandTotals":
        """Return the same sums shaped (1, regions), for a plant that serves at every weight."""
        return LandTotals(*(values[None] for values in self))


class CostBounds(NamedTuple):
    """The lowest and highest that a cost can be, each shaped (regions,)."""

    low: Array
    high: Array


@dataclass(frozen=True)
class Land:
    """Pieces of land, grouped by region, with their areas and means. Each is shaped (pieces,)."""

    region: Array
    area_km2: Array
    capacity_factor: Array
    grid_km: Array
    resource: Array

    def __getitem__(self, pieces: Array) -> "Land":
        return Land(*(values[pieces] for values in vars(self).values()))

    def cost(self, distance_weight: float) -> Array:
        """Return each piece's cost, which has no unit and rises with its LCOE."""
        with np.errstate(divide="ignore"):
            return np.asarray((1 + distance_weight * self.grid_km) / self.capacity_factor)

    def cheapest_first(self, distance_weight: float) -> "Land":
        """Return the pieces in order of region, then of cost."""
        merit = self.capacity_factor / (1 + distance_weight * self.grid_km)
        return self[np.argsort(2.0 * self.region - merit)]  # merit is under 2: regions stay apart

    def totals(self, regions: int, share: Array | float = 1.0) -> LandTotals:
        """Return the sums by region over a `share` of each piece, shaped (regions,)."""
        area = self.area_km2 * share
        amounts = (area, area * self.capacity_factor, area * self.grid_km, area * self.resource)
        return LandTotals(
            *(np.bincount(self.region, one, regions).astype(float) for one in amounts)
        )

    def as_curve(self) -> "Land":
        """Return these ordered pieces merged into at most 100 steps a region, of like area."""
        if not len(self.region):
            return self
        count = np.bincount(self.region)[self.region]
        whole = np.bincount(self.region, self.area_km2)[self.region]
        middle = (cumsum_within(self.area_km2, self.region) - self.area_km2 / 2) / whole
        step = np.minimum(middle * CURVE_STEPS + 1e-7, CURVE_STEPS - 1).astype(np.int64)
        # A region of few pieces keeps them all: neighbours get different steps, -1 and -2.
        step = np.where(count <= CURVE_STEPS, -1 - np.arange(len(count)) % 2, step)
        first = run_starts(self.region * 2 * CURVE_STEPS + step)
        area = np.add.reduceat(self.area_km2, first)
        means = [
            np.add.reduceat(self.area_km2 * v, first) / area
            for v in (self.capacity_factor, self.grid_km, self.resource)
        ]
        # Rounded to float32, as the page stores them, so that Python and the page agree. The tiny
        # factor settles exact ties, which would otherwise round by the order of summing.
        stored = ((v * (1 + 1e-12)).astype(np.float32).astype(float) for v in (area, *means))
        return Land(self.region[first], *stored)


@dataclass(frozen=True)
class Need:
    """By region: the area x capacity factor that meets demand, and the most land allowed."""

    energy_km2: Array
    limit_km2: Array

    def shares_used(self, ordered: Land) -> Array:
        """Return the share of each piece that the plant takes, filling in the order given."""
        area, region = ordered.area_km2, ordered.region
        energy = area * ordered.capacity_factor
        wanted = np.maximum(self.energy_km2, _LEAST_ENERGY)[region]
        by_energy = ratio(wanted - cumsum_within(energy, region) + energy, energy)
        by_land = (self.limit_km2[region] - cumsum_within(area, region) + area) / area
        return np.asarray(np.nan_to_num(np.clip(np.minimum(by_energy, by_land), 0, 1)))

    def marginal_costs(self, land: Land, cost: Array) -> CostBounds:
        """Return bounds on the cost of the dearest piece that each region's plant uses.

        They are infinite where it uses all the land. The pieces are summed in narrow steps of cost,
        which is many times quicker than sorting them.
        """
        bounds = np.full((2, len(self.energy_km2)), np.inf)
        if not len(cost):
            return CostBounds(*bounds)
        # Number each region's steps of cost from cheapest to dearest, and sum the land in each.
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
        # The marginal step is a region's first that is not wholly used. Its edges are the bounds.
        spare = np.flatnonzero(self.shares_used(steps) < 1)
        spare = spare[run_starts(group[spare])]
        edges = (used[spare] - shift[group[spare]] + [[0], [1]]) << _COST_SHIFT
        bounds[:, steps.region[spare]] = edges.astype(np.int32).view(np.float32) * _ROUNDING
        cheapest, dearest = bounds
        return CostBounds(cheapest, np.where(dearest >= _DEAREST, np.inf, dearest))

    def less(self, taken: LandTotals) -> "Need":
        """Return what is still needed once some land is taken."""
        return Need(self.energy_km2 - taken.energy_km2, self.limit_km2 - taken.area_km2)


def ladder_over(weights: Array) -> Array:
    """Return the rising weights of a ladder that spans these. Both its ends are sorted rungs."""
    rungs = rung_of(weights) / SORTED_EVERY
    first, last = np.floor(rungs.min()) * SORTED_EVERY, np.ceil(rungs.max()) * SORTED_EVERY
    return np.asarray(RUNG_RATIO ** np.arange(first, last + 1))


def best_totals(land: Land, need: Need, ladder: Array) -> LandTotals:
    """Return the sums over the cheapest land that meets the need, shaped (rungs, regions)."""
    found = _sorted_totals(land, need, ladder[::SORTED_EVERY])
    below, beyond = np.divmod(np.arange(len(ladder)), SORTED_EVERY)
    step = found[np.minimum(below + 1, len(found) - 1)] - found[below]
    by_rung = found[below] + step * (beyond / SORTED_EVERY)[:, None, None]
    return LandTotals(*np.moveaxis(by_rung, 1, 0))


def _sorted_totals(land: Land, need: Need, weights: Array) -> Array:
    """The cheapest plant's `LandTotals` at each weight, shaped (weights, 4, regions).

    Costs only rise with the weight. So a piece that is cheap enough at the highest weight is always
    used, and one that is too dear at the lowest never is. Only the rest need sorting. If they are
    many, each half of the weights is narrowed down in the same way.
    """
    regions = len(need.energy_km2)
    low = land.cost(weights[0])
    high = land.cost(weights[-1]) if len(weights) > 1 else low
    least, most = need.marginal_costs(land, low)
    if len(weights) > 1:
        most = need.marginal_costs(land, high).high
    always = high < least[land.region]
    settled = land[np.flatnonzero(always)].totals(regions)
    contested, rest = land[np.flatnonzero(~always & (low <= most[land.region]))], need.less(settled)
    if len(weights) == 1 or len(contested.region) < _FEW_PIECES:
        orders = (contested.cheapest_first(weight) for weight in weights)
        found = np.array([one.totals(regions, rest.shares_used(one)) for one in orders])
    else:
        halves = np.array_split(weights, 2)
        found = np.concatenate([_sorted_totals(contested, rest, half) for half in halves])
    return np.asarray(found + np.array(settled))
