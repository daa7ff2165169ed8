"""Battery wear."""

import numpy as np

from harmattan.arrays import Array, Values


def cycle_life(
    depth: Values, rated_cycles: float, wear_coefficient: float, rated_depth: float
) -> Array:
    """`0.5 N_A exp(-B_c x 100 x (DOD - DOD_0))`, as in Abaka et al. (2017), for a daily depth."""
    return np.asarray(0.5 * rated_cycles * np.exp(-wear_coefficient * 100 * (depth - rated_depth)))
