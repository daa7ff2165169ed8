"""Array types and the few array idioms that every layer uses."""

from typing import Any, TypeAlias

import numpy as np
from numpy.typing import ArrayLike, NDArray

Array: TypeAlias = NDArray[Any]
Values: TypeAlias = float | Array

HOURS_PER_YEAR = 8760
DAYS_IN_MONTH = np.array([31, 28, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31])
MONTHS = ("Jan", "Feb", "Mar", "Apr", "May", "Jun", "Jul", "Aug", "Sep", "Oct", "Nov", "Dec")


def ratio(top: Values, bottom: Values) -> Array:
    """Return `top / bottom`, and NaN where `bottom` is not positive."""
    return np.asarray(top / np.where(np.greater(bottom, 0), bottom, np.nan))


def first(mask: ArrayLike) -> int | None:
    """The position of the first true value in `mask`, flattened, or None if there is none."""
    found = np.flatnonzero(np.asarray(mask))
    return int(found[0]) if len(found) else None


def run_starts(keys: Array) -> Array:
    """The position at which each run of equal keys begins."""
    changes = np.ones(len(keys), dtype=bool)
    changes[1:] = keys[1:] != keys[:-1]
    return np.flatnonzero(changes)


def ranges(starts: Array, lengths: Array) -> Array:
    """`arange(start, start + length)` for every pair, end to end."""
    out = np.repeat(starts - (np.cumsum(lengths) - lengths), lengths)
    out += np.arange(len(out))
    return out


def cumsum_within(values: Array, groups: Array) -> Array:
    """A running total that restarts with each run of equal `groups`."""
    total = np.cumsum(values)
    starts = run_starts(groups)
    before = total[starts] - values[starts]
    return np.asarray(total - np.repeat(before, np.diff(starts, append=len(values))))
