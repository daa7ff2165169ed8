"""How much of each region has data, and how much each exclusion takes."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Self

import numpy as np

from harmattan.core.arrays import Array


@dataclass(frozen=True, kw_only=True)
class AreaSums:
    """Sums over each region's cells, shaped (regions,). The first five ignore exclusions."""

    on_grid_km2: Array  # within the grid's edges
    with_data_km2: Array
    original_km2: Array  # with data that was not filled in from nearby cells
    idle_km2: Array  # with data, but with no output
    resource_sum: Array  # area x resource
    # These two count land with data, and are shaped (exclusion layers, regions).
    covered_km2: Array  # under each layer
    removed_km2: Array  # under each layer, and under no earlier one

    @classmethod
    def added(cls, parts: Sequence[Self]) -> Self:
        """Return the sums of several chunks."""
        each = [vars(part) for part in parts]
        return cls(**{name: np.sum([one[name] for one in each], axis=0) for name in each[0]})
