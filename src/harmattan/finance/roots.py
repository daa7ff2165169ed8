"""Where a function of many independent values crosses zero."""

from collections.abc import Callable

import numpy as np

from harmattan.core.arrays import Array, Values, ratio

_MOST_STEPS = 60
_NEAR_ZERO = 1e-9


def zero_between(function: Callable[[Array], Array], low: Values, high: Values) -> Array:
    """Return where the function is zero, by Ridders' method; NaN if both ends have one sign.

    The function is always given the whole array, so it may broadcast against others of its own.
    SciPy's solvers pass only the values that are still unsolved.
    """
    a, b = np.asarray(low, dtype=float), np.asarray(high, dtype=float)
    at_a, at_b = function(a), function(b)
    crosses = at_a * at_b <= 0
    for _ in range(_MOST_STEPS):
        middle = (a + b) / 2
        at_middle = function(middle)
        reach = np.sqrt(np.where(crosses, at_middle**2 - at_a * at_b, np.nan))
        guess = middle + (middle - a) * np.sign(at_a - at_b) * np.nan_to_num(
            ratio(at_middle, reach)
        )
        at_guess = function(guess)
        if not (crosses & (np.abs(at_guess) > _NEAR_ZERO) & (np.abs(b - a) > 1e-13)).any():
            break
        sides = [at_guess * at_middle < 0, at_guess * at_a < 0]
        a, at_a = np.select(sides, [middle, a], b), np.select(sides, [at_middle, at_a], at_b)
        b, at_b = guess, at_guess
    return np.where(crosses, guess, np.nan)
