"""Each region's area by capacity factor and distance: all that finance needs from the cells.

A bin's key is cut from the bits of a float32, which gives steps of constant relative width for
the price of a shift. Bins hold sums, so means within them are exact and chunks simply add.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Self

import numpy as np

from harmattan.core.arrays import Array, run_starts
from harmattan.survey.merit_order import Land, Need

# Capacity factor in steps of 0.05 to 0.1%, best first.
_CF_SHIFT, _CF_STEP = 13, 2.0**-10
_CF_TOP = int(np.float32(2).view(np.int32)) >> _CF_SHIFT
_CF_LAST = 11 << 10
# Distance in steps of 0.25 km near the network, widening to 1 km at 100 km.
_KM_SHIFT, _KM_STEP, _KM_OFFSET = 16, 2.0**-7, 32.0
_KM_FIRST = int(np.float32(_KM_OFFSET).view(np.int32)) >> _KM_SHIFT
_REGION_AT, _CF_AT = 32, 16


@dataclass(frozen=True)
class Bins:
    key: Array
    sums: Array  # area, and area x each of: capacity factor, resource and any network's distance

    @classmethod
    def of_cells(
        cls,
        regions: Array,
        counts: Array,
        merit: Array,
        amounts: Sequence[Array],
        km: Array | None = None,
    ) -> Self:
        """Sums of `amounts`, the first of them area, in steps of a capacity factor or its like, and
        of distance if `km` is given. Cells come region by region: `counts` of each of `regions`."""
        step = _steps(merit)
        low = int(step.min(initial=_CF_LAST))
        span, near, reach = int(step.max(initial=low)) + 1 - low, None, 1
        if km is not None:
            near = ((km + np.float32(_KM_OFFSET)).view(np.int32) >> _KM_SHIFT) - _KM_FIRST
            reach = int(near.max(initial=0)) + 1
        if span * reach * len(regions) > 8 * len(step):  # too few cells for a slot per bin
            key = np.repeat(regions << _REGION_AT, counts) | step.astype(np.int64) << _CF_AT
            key |= 0 if near is None else near
            land = np.flatnonzero(amounts[0] > 0)
            return cls._grouped(key[land], np.array([values[land] for values in amounts]))
        slot = np.repeat(np.arange(len(regions)) * span - low, counts)
        slot += step
        if near is not None:
            slot *= reach
            slot += near
        area = np.bincount(slot, amounts[0])
        used = np.flatnonzero(area > 0)
        which, offset, distance = np.unravel_index(used, (len(regions), span, reach))
        key = regions[which] << _REGION_AT | (offset + low) << _CF_AT | distance
        return cls(key, np.array([area[used], *(np.bincount(slot, v)[used] for v in amounts[1:])]))

    @classmethod
    def of_regions(cls, regions: Array, area: Array, amount: Array) -> Self:
        """One bin for each region, which can hold any quantity."""
        return cls(regions[area > 0] << _REGION_AT, np.array([area, amount])[:, area > 0])

    @classmethod
    def _grouped(cls, key: Array, sums: Array, presorted_runs: bool = False) -> Self:
        order = np.argsort(key, kind="stable" if presorted_runs else None)
        key = key[order]
        first = run_starts(key)
        if not len(first):
            return cls(key, sums)
        return cls(key[first], np.array([np.add.reduceat(values[order], first) for values in sums]))

    @classmethod
    def merged(cls, parts: Sequence["Bins"]) -> Self:
        keys = np.concatenate([part.key for part in parts])
        return cls._grouped(keys, np.concatenate([part.sums for part in parts], axis=1), True)

    @property
    def region(self) -> Array:
        return self.key >> _REGION_AT

    def land(self) -> Land:
        """A mean that was not summed, such as distance with no network, is 0."""
        area, means = self.sums[0], np.zeros((3, len(self.key)))
        means[: len(self.sums) - 1] = self.sums[1:] / area
        capacity_factor, resource, km = means
        return Land(self.region, area, capacity_factor, km, resource)

    def least_merit(self) -> Array:
        """The foot of each bin's step."""
        step = (self.key >> _CF_AT & 0xFFFF).astype(np.int32)
        return np.where(step < _CF_LAST, ((_CF_TOP - step) << _CF_SHIFT).view(np.float32), 0.0)

    def affordable(self, need: Need, weights: Array) -> "Bins":
        """Those where a plant might go at any of the rising distance weights."""
        land = self.land()
        dearest = need.marginal_costs(land, land.cost(weights[-1]))[1] * cost_margin(weights)
        keep = land.cost(least_weight(weights)) <= dearest[land.region]
        return Bins(self.key[keep], self.sums[:, keep])


def cost_margin(weights: Array) -> float:
    """More land can only lower the marginal cost, so what is too dear in a part of a region is
    too dear in the end. This margin spans a bin, whose other cells may be in another chunk."""
    return float(1 + 4 * (_CF_STEP + _KM_STEP * _KM_OFFSET * weights[-1]))


def least_weight(weights: Array) -> float:
    """Lowered to span a bin far from the network, where its steps are wide."""
    return float(weights[0] * (1 - 4 * _KM_STEP))


def _steps(merit: Array) -> Array:
    step = merit.astype(np.float32, copy=False).view(np.int32) >> _CF_SHIFT
    np.subtract(_CF_TOP, step, out=step)
    return np.asarray(np.minimum(step, _CF_LAST, out=step))
