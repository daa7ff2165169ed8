"""Time value of money."""

import numpy as np

from harmattan.core.arrays import Array, Values


def discount_factors(rate: Values, years: int) -> Array:
    """Return `(1 + rate)^-t` for t = 0..years, on a new last axis."""
    return np.asarray((1.0 + np.asarray(rate, dtype=float))[..., None] ** -np.arange(years + 1.0))


def present_value(flows: Array, rate: Values) -> Array:
    """Return the present value of flows with years on the last axis. Year 0 is not discounted."""
    return np.asarray(np.sum(flows * discount_factors(rate, flows.shape[-1] - 1), axis=-1))


def growing(escalation: float, years: int, *, base_year: int = 0) -> Array:
    """Return a flow for years 0..N that is 1 in `base_year` and rises by `escalation` a year.

    Year 0's flow is set to 0.
    """
    flows = (1.0 + escalation) ** (np.arange(years + 1.0) - base_year)
    flows[0] = 0.0
    return flows


def by_year(amount: Values, multipliers: Array) -> Array:
    """Return each amount times the multiplier of each year, with years on a new last axis."""
    # Fortran order keeps each year's amounts together in memory, which speeds up the IRR solver.
    return np.asarray(np.multiply(np.asarray(amount, float)[..., None], multipliers, order="F"))


def replacements(life_years: Values, years: int, *, salvage: bool) -> Array:
    """Return how many replacements are bought in each of years 0..N, on a new last axis.

    One that wears out during a year is replaced at that year's end. With `salvage`, the unused part
    of the last one comes back, as a negative purchase, in the last year.
    """
    life = np.asarray(life_years, dtype=float)[..., None]
    needed = np.ceil(years / life - 1e-9)
    bought = np.diff(
        np.minimum(np.floor(np.arange(years + 1) / life + 1e-9), needed - 1), prepend=0
    )
    if salvage:
        bought[..., -1:] -= needed - years / life
    return np.asarray(bought)
