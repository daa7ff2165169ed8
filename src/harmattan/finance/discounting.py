"""Time value of money."""

import numpy as np

from harmattan.arrays import Array, Values


def discount_factors(rate: Values, years: int) -> Array:
    """`(1 + rate)^-t` for t = 0..years, on a new last axis."""
    return np.asarray((1.0 + np.asarray(rate, dtype=float))[..., None] ** -np.arange(years + 1.0))


def present_value(flows: Array, rate: Values) -> Array:
    """Present value of yearly flows on the last axis. Year 0 is not discounted."""
    return np.asarray(np.sum(flows * discount_factors(rate, flows.shape[-1] - 1), axis=-1))


def growing(escalation: float, years: int, *, base_year: int = 0) -> Array:
    """Flows of 1 in years 1..years, priced in `base_year` and rising by `escalation` a year."""
    flows = (1.0 + escalation) ** (np.arange(years + 1.0) - base_year)
    flows[0] = 0.0
    return flows


def annuity(rate: Values, years: int, escalation: float = 0.0) -> Array:
    """Present value of 1 a year in years 1..years, escalating from year 0.

    Equal to `(1+e)/(d-e) x (1 - ((1+e)/(1+d))^N)`. Summing the terms needs no special case at
    `d = e` and loses no precision near it.
    """
    return present_value(growing(escalation, years), rate)
