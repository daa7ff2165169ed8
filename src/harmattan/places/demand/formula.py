"""The arithmetic of demand: the formula, growth, and shares of a whole."""

import numpy as np

from harmattan.core.arrays import Array, Values


def demand_index(
    population: Array, gdp: Array, *, population_exponent: float = 1.0, gdp_exponent: float = 1.0
) -> Array:
    """Return `population^a x gdp^b`, to be scaled to a reference region or to a total.

    With both exponents 1 this is the form of Saturday and Aderibigbe (2020). It is not additive:
    half a state has half its people and half its GDP, and so only a quarter of its index. That is
    why smaller regions get a share of their state's demand, and not an index of their own.
    """
    return np.asarray(population**population_exponent * gdp**gdp_exponent)


def grown(amount: Array, growth: Values, years: int) -> Array:
    """Return the amount after some years of compound growth, given as a fraction a year."""
    return np.asarray(amount * (1 + growth) ** years)


def share_of_whole(claimed: Array, room_left: Array) -> Array:
    """Return the share of a whole that some of its parts get together.

    They get what they claim, but never more than 1. The parts that are not listed can hold at most
    `room_left`, so these get at least the remainder.
    """
    return np.asarray(np.minimum(np.maximum(claimed, 1 - room_left), 1))
