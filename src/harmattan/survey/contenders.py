"""The land that a plant could take at some connection cost, binned by distance too.

With a network, the order of the land depends on the distance weight. Bins of all the land by both
capacity factor and distance would be too many. So land is dropped if its best-case cost (at the
lowest weight) exceeds its region's worst-case marginal cost (at the highest). What is left are the
contenders. More land can only lower a marginal cost, so land that is too dear within one chunk is
too dear in the whole region.
"""

from collections.abc import Sequence

import numpy as np

from harmattan.core.arrays import Array
from harmattan.survey.covered_cells import CoveredCells
from harmattan.survey.histogram import CF_STEP, KM_OFFSET, KM_STEP, Amounts, Bins
from harmattan.survey.jobs import Goal
from harmattan.survey.merit_order import Land
from harmattan.technology.cell_model import Cells


def find_contenders(
    covered: CoveredCells, goal: Goal, area: Array, cells: Cells, km: Array
) -> Bins:
    """Return one chunk's contenders, from each cell's eligible km² and its km to the network."""
    dearest = _worst_marginal_cost(covered, goal, area, cells.output, km)
    least_merit = covered.spread((1 / dearest).astype(np.float32))
    kept = np.flatnonzero(cells.output > least_merit * (1 + _lowest_weight(goal) * km))
    counts = np.diff(np.searchsorted(kept, covered.region_first), append=len(kept))
    area, output, km = area[kept], cells.output[kept], km[kept]
    amounts = Amounts(area, area * output, area * cells.resource[kept], area * km)
    return Bins.of_cells(covered.regions, counts, output, amounts, km)


def merged_contenders(parts: Sequence[Bins], goal: Goal) -> Bins:
    """Return several chunks' contenders as one, without those that now prove too dear."""
    bins = Bins.merged(parts)
    land = bins.land()
    worst_cost = land.cost(goal.distance_weights[-1])
    dearest = goal.most_needed.marginal_costs(land, worst_cost).high * _margin(goal)
    return bins[land.cost(_lowest_weight(goal)) <= dearest[land.region]]


def _worst_marginal_cost(
    covered: CoveredCells, goal: Goal, area: Array, output: Array, km: Array
) -> Array:
    """By region, an upper bound on the cost of the last cell used, at the highest weight."""
    worst_merit = output / (1 + float(goal.distance_weights[-1]) * km)
    bins = Bins.of_cells(covered.regions, covered.counts, worst_merit, Amounts(area))
    # Merit stands in for capacity factor. It is never higher, so this land surely meets the need.
    unused = np.zeros(len(bins.key))
    land = Land(bins.region, bins.area_km2, bins.least_merit(), unused, unused)
    return goal.most_needed.marginal_costs(land, land.cost(0.0)).high * _margin(goal)


def _margin(goal: Goal) -> float:
    """A factor on cost that spans a bin, so that a bin's cells are kept or dropped together."""
    return float(1 + 4 * (CF_STEP + KM_STEP * KM_OFFSET * goal.distance_weights[-1]))


def _lowest_weight(goal: Goal) -> float:
    """The lowest rung's weight, lowered to span the wide bins far from the network."""
    return float(goal.distance_weights[0] * (1 - 4 * KM_STEP))
