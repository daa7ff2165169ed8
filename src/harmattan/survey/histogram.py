"""Each region's area by capacity factor and distance: all that finance needs from the cells.

The leading bits of a positive float32 rise with its logarithm. So dropping its last bits gives
steps of nearly constant relative width, far faster than taking a logarithm. Bins hold sums, so the
means within them are exact, and the bins of two chunks can be added.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple, Self

import numpy as np

from harmattan.core.arrays import Array, run_starts
from harmattan.survey.merit_order import Land

# Capacity factor or merit, best first, in steps of 0.05% to 0.1% of its own value.
_CF_SHIFT, CF_STEP = 13, 2.0**-10
_CF_TOP = int(np.float32(2).view(np.int32)) >> _CF_SHIFT
_CF_LAST = 11 << 10
# Distance in steps of 0.25 km near the network, widening to 1 km at 100 km.
_KM_SHIFT, KM_STEP, KM_OFFSET = 16, 2.0**-7, 32.0
_KM_FIRST = int(np.float32(KM_OFFSET).view(np.int32)) >> _KM_SHIFT
# The bit at which each part of a key starts. The step of distance takes the lowest bits.
_REGION_AT, _CF_AT = 32, 16


class Amounts(NamedTuple):
    """What each cell adds to its bin, shaped (cells,). Only the last ones may be left out."""

    area_km2: Array
    energy_km2: Array | None = None  # area x capacity factor
    resource_sum: Array | None = None  # area x resource
    distance_sum: Array | None = None  # area x km to the network


@dataclass(frozen=True)
class Bins:
    """A sparse histogram of land, in order of region, then merit (best first), then distance."""

    key: Array  # (bins,): the region and the two steps, packed into one integer
    sums: Array  # (amounts, bins): a row for each of the `Amounts` that was given

    def __getitem__(self, keep: Array) -> "Bins":
        return Bins(self.key[keep], self.sums[:, keep])

    @classmethod
    def of_cells(
        cls,
        regions: Array,
        counts: Array,
        merit: Array,
        amounts: Amounts,
        km: Array | None = None,
    ) -> Self:
        """Return the cells' amounts, summed in steps of `merit`, and of `km` if it is given.

        The cells come region by region: `counts` of them for each of `regions`.
        """
        step, given = _steps(merit), [values for values in amounts if values is not None]
        low = int(step.min(initial=_CF_LAST))
        merit_steps, km_step, km_steps = int(step.max(initial=low)) + 1 - low, None, 1
        if km is not None:
            km_step = ((km + np.float32(KM_OFFSET)).view(np.int32) >> _KM_SHIFT) - _KM_FIRST
            km_steps = int(km_step.max(initial=0)) + 1
        if merit_steps * km_steps * len(regions) > 8 * len(step):
            # Most possible bins would be empty, so sorting the cells is quicker than counting.
            key = np.repeat(regions << _REGION_AT, counts) | step.astype(np.int64) << _CF_AT
            key |= 0 if km_step is None else km_step
            land = np.flatnonzero(amounts.area_km2 > 0)
            return cls._grouped(key[land], np.array([values[land] for values in given]))
        # Number every possible bin, and sum the cells by that number.
        slot = np.repeat(np.arange(len(regions)) * merit_steps - low, counts)
        slot += step
        if km_step is not None:
            slot *= km_steps
            slot += km_step
        area = np.bincount(slot, amounts.area_km2)
        used = np.flatnonzero(area > 0)
        which, offset, distance = np.unravel_index(used, (len(regions), merit_steps, km_steps))
        key = regions[which] << _REGION_AT | (offset + low) << _CF_AT | distance
        return cls(key, np.array([area[used], *(np.bincount(slot, v)[used] for v in given[1:])]))

    @classmethod
    def of_regions(cls, area: Array, output_sum: Array) -> Self:
        """Return one bin for each region with land, from its km² and its area x output."""
        regions = np.flatnonzero(area > 0)
        return cls(regions << _REGION_AT, np.array([area, output_sum])[:, regions])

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
        """Return several histograms added together."""
        keys = np.concatenate([part.key for part in parts])
        return cls._grouped(
            keys, np.concatenate([part.sums for part in parts], axis=1), presorted_runs=True
        )

    @property
    def region(self) -> Array:
        """Each bin's region."""
        return self.key >> _REGION_AT

    @property
    def area_km2(self) -> Array:
        """Each bin's area."""
        return np.asarray(self.sums[0])

    def land(self) -> Land:
        """Return each bin as a piece of land. A mean whose amount was not given is 0."""
        area, means = self.area_km2, np.zeros((3, len(self.key)))
        means[: len(self.sums) - 1] = self.sums[1:] / area
        capacity_factor, resource, km = means
        return Land(self.region, area, capacity_factor, km, resource)

    def least_merit(self) -> Array:
        """Return the lowest merit that falls in each bin."""
        step = (self.key >> _CF_AT & 0xFFFF).astype(np.int32)
        return np.where(step < _CF_LAST, ((_CF_TOP - step) << _CF_SHIFT).view(np.float32), 0.0)


def _steps(merit: Array) -> Array:
    """The step of each merit, counted down from the best."""
    step = merit.astype(np.float32, copy=False).view(np.int32) >> _CF_SHIFT
    np.subtract(_CF_TOP, step, out=step)
    return np.asarray(np.minimum(step, _CF_LAST, out=step))
