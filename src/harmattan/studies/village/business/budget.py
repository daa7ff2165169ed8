"""The sites that connect the most people for a sum of grant: a 0-1 knapsack.

Sites are first taken in order of connections per dollar. Those nearest to where the money runs out
are then chosen again exactly, and that core grows until no site outside it could improve the
choice (Balas and Zemel 1980, with the bound of Dembo and Hammer 1980).
"""

from dataclasses import dataclass

import numpy as np

from harmattan.core.arrays import Array

_FIRST_CORE = 64
_MOST_CELLS = 10**9  # of the exact search's table, at one bit each


@dataclass(frozen=True)
class Funding:
    """`chosen` marks the sites. The best choice has at most `missed` more connections."""

    chosen: Array
    missed: int = 0


def most_connections(connections: Array, grant_usd: Array, budget_usd: float) -> Funding:
    """Return the best choice of sites. One that needs no grant is always chosen; NaN never is."""
    chosen = grant_usd <= 0
    rivals = np.flatnonzero((grant_usd > 0) & (grant_usd <= budget_usd))
    if grant_usd[rivals].sum() <= budget_usd:
        chosen[rivals] = True
        return Funding(chosen)
    rivals = rivals[np.argsort(grant_usd[rivals] / connections[rivals], kind="stable")]
    cost, unit = grant_usd[rivals], int(np.gcd.reduce(connections[rivals].astype(int)))
    value = connections[rivals].astype(int) // unit
    greedy = cost.cumsum() <= budget_usd
    last = min(greedy.sum(), len(cost) - 1)
    per_dollar = value[last] / cost[last]
    bound = value[greedy].sum() + per_dollar * (budget_usd - cost[greedy].sum()) + 1e-6
    # Changing a site's greedy choice lowers that bound by this much.
    penalty = np.abs(value - per_dollar * cost)
    doubtful = np.lexsort((np.abs(np.arange(len(cost)) - last), penalty.round(6)))
    best, size, missed = greedy, _FIRST_CORE, 0
    while True:
        core = doubtful[:size]
        if len(core) * value[core].sum() > _MOST_CELLS:
            missed = unit * (int(bound) - int(value[best].sum()))
            break
        best = greedy.copy()
        best[core] = False
        best[core] = _exactly(value[core], cost[core], budget_usd - cost[best].sum())
        if size >= len(cost) or bound - penalty[doubtful[size]] < value[best].sum() + 1:
            break
        size *= 2
    chosen[rivals[best]] = True
    return Funding(chosen, missed)


def _exactly(value: Array, cost: Array, budget: float) -> Array:
    """Return the best subset, from a table of the least cost of each total value."""
    least = np.append(0.0, np.full(value.sum(), np.inf))
    took = []
    for worth, price in zip(value, cost, strict=True):
        with_it = least[:-worth] + price
        took.append(np.packbits(with_it < least[worth:]))
        least[worth:] = np.minimum(least[worth:], with_it)
    total, chosen = np.flatnonzero(least <= max(budget, 0))[-1], np.zeros(len(value), dtype=bool)
    for at in reversed(range(len(value))):
        if total >= value[at] and np.unpackbits(took[at])[total - value[at]]:
            chosen[at], total = True, total - value[at]
    return chosen
