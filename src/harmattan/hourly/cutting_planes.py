"""Many tiny linear programmes that share their constraints, solved side by side.

A search solves thousands, each a pivot or two from the last. A general solver takes longer to set
one up than this takes to finish them all.
"""

import numpy as np

from harmattan.core.arrays import Array

_SLACK = 1e-11
_MOST_PIVOTS = 1000


class Programmes:
    """Least `cost @ z` with `0 <= z <= most` and `plane @ z >= level` for every plane added.

    `cost` (positive) and `most` are shaped (programmes, variables). They are solved by the dual
    simplex method: each pivot brings in the constraint that the current corner breaks most.
    """

    def __init__(self, cost: Array, most: Array) -> None:
        count, variables = cost.shape
        self._cost = cost
        self._planes = np.vstack([np.eye(variables), -np.eye(variables)])
        self._levels = np.hstack([np.zeros(cost.shape), -most])
        self._corner = np.tile(np.arange(variables), (count, 1))

    def add(self, planes: Array, levels: Array) -> None:
        """Add constraints to every programme. `planes` is shaped (constraints, variables)."""
        self._planes = np.vstack([self._planes, planes])
        self._levels = np.hstack([self._levels, np.tile(levels, (len(self._cost), 1))])

    def solve(self, which: Array) -> Array:
        """Return the best `z` of each programme numbered in `which`; NaN where there is none."""
        best = np.full(self._cost.shape, np.nan)
        going = which
        for _ in range(_MOST_PIVOTS):
            if not len(going):
                return np.asarray(best[which])
            corner, rows = self._corner[going], np.arange(len(going))
            inverse = np.linalg.inv(self._planes[corner])
            z = np.einsum("pij,pj->pi", inverse, self._levels[going[:, None], corner])
            broken = self._levels[going] - z @ self._planes.T
            broken[rows[:, None], corner] = 0
            entering = broken.argmax(axis=1)
            done = broken[rows, entering] <= _SLACK
            best[going[done]] = z[done]
            prices = np.einsum("pi,pij->pj", self._cost[going], inverse)
            along = np.einsum("pi,pij->pj", self._planes[entering], inverse)
            usable = along > _SLACK * np.abs(along).max(axis=1, keepdims=True)
            leaving = np.where(usable, prices / np.where(usable, along, 1), np.inf).argmin(axis=1)
            pivots = ~done & usable.any(axis=1)
            going = going[pivots]
            self._corner[going, leaving[pivots]] = entering[pivots]
        raise ArithmeticError("The dual simplex method did not finish.")
