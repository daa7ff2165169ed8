"""A linear programme, written in arrays of variables and constraints, and solved by HiGHS."""

import highspy
import numpy as np
from scipy import sparse

from harmattan.core.arrays import Array, Values


class Programme:
    """Variables and constraints are known by their numbers, in arrays of any shape.

    After the first `solve`, costs and bounds may change but nothing may be added. Each later
    `solve` then starts from the last solution, which is many times quicker.
    """

    def __init__(self) -> None:
        self._columns = np.zeros((3, 0))  # cost, lower and upper bound
        self._rows = np.zeros((2, 0))  # lower and upper bound
        self._terms: list[list[Array]] = []
        self._highs = highspy.Highs()
        self._highs.setOptionValue("output_flag", False)
        self._highs.setOptionValue("parallel", "off")
        self._is_passed = False
        self._solution = np.zeros(0)

    def variables(
        self,
        shape: tuple[int, ...],
        cost: Values = 0.0,
        lower: Values = 0.0,
        upper: Values = np.inf,
    ) -> Array:
        """Add variables, and return their numbers in that shape. The other arguments broadcast."""
        first = self._columns.shape[1]
        added = [np.broadcast_to(values, shape).ravel() for values in (cost, lower, upper)]
        self._columns = np.hstack([self._columns, added])
        return np.arange(first, self._columns.shape[1]).reshape(shape)

    def constraints(
        self, shape: tuple[int, ...], lower: Values = -np.inf, upper: Values = np.inf
    ) -> Array:
        """Add constraints `lower <= sum of terms <= upper`, and return their numbers."""
        first = self._rows.shape[1]
        added = [np.broadcast_to(values, shape).ravel() for values in (lower, upper)]
        self._rows = np.hstack([self._rows, added])
        return np.arange(first, self._rows.shape[1]).reshape(shape)

    def add(self, constraints: Array, factor: Values, variables: Array) -> None:
        """Add the terms `factor x variable` to constraints. All three broadcast."""
        self._terms.append(
            [one.ravel() for one in np.broadcast_arrays(constraints, factor, variables)]
        )

    def set_bounds(self, variables: Array, lower: Values, upper: Values) -> None:
        """Change the bounds of variables."""
        at, low, high = (one.ravel() for one in np.broadcast_arrays(variables, lower, upper))
        self._columns[1:, at] = low, high
        if self._is_passed:
            self._highs.changeColsBounds(len(at), at.astype(np.int32), *self._columns[1:, at])

    def set_costs(self, variables: Array, cost: Values) -> None:
        """Change the costs of variables."""
        at, costs = (one.ravel() for one in np.broadcast_arrays(variables, cost))
        self._columns[0, at] = costs
        if self._is_passed:
            self._highs.changeColsCost(len(at), at.astype(np.int32), self._columns[0, at])

    def solve(self, method: str = "simplex") -> None:
        """Find the least cost, by "simplex" or "ipm". Every programme here has a solution."""
        if not self._is_passed:
            self._pass_to_highs()
        for attempt in (method, "simplex" if method == "ipm" else "ipm"):
            self._highs.setOptionValue("solver", attempt)
            self._highs.run()
            if self._highs.getModelStatus() == highspy.HighsModelStatus.kOptimal:
                self._solution = np.array(self._highs.getSolution().col_value)
                return
            self._highs.clearSolver()
        raise ArithmeticError("HiGHS found no optimum for the plan.")

    @property
    def cost(self) -> float:
        """The cost of the last solution."""
        return float(self._columns[0] @ self._solution)

    def value(self, variables: Array) -> Array:
        """Return the variables' values in the last solution."""
        return np.asarray(self._solution[variables])

    def reduced_cost(self, variables: Array) -> Array:
        """Return how far each variable's cost must fall for it to leave its lower bound."""
        return np.asarray(np.array(self._highs.getSolution().col_dual)[variables])

    def _pass_to_highs(self) -> None:
        rows, factors, columns = map(np.concatenate, zip(*self._terms, strict=True))
        shape = self._rows.shape[1], self._columns.shape[1]
        matrix = sparse.csc_array((factors.astype(float), (rows, columns)), shape)
        matrix.eliminate_zeros()
        model = highspy.HighsLp()
        model.num_row_, model.num_col_ = shape
        model.col_cost_, model.col_lower_, model.col_upper_ = self._columns
        model.row_lower_, model.row_upper_ = self._rows
        model.a_matrix_.start_, model.a_matrix_.index_ = matrix.indptr, matrix.indices
        model.a_matrix_.value_ = matrix.data
        self._highs.passModel(model)
        self._is_passed = True
