"""The age of a battery that is replaced when it wears out."""

import numpy as np

from harmattan.core.arrays import Array
from harmattan.finance.discounting import replacements


def battery_ages(life_years: float, years: int) -> Array:
    """Return the battery's age in each of years 1..N. It is 0 in each battery's first year."""
    # A battery that is bought at the end of one year is new in the next.
    is_new = replacements(life_years, years, salvage=False)[:-1] > 0
    since_start = np.arange(years)
    return np.asarray(since_start - np.maximum.accumulate(since_start * is_new))
