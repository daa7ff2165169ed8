"""Rates of return and payback of any yearly cash flows."""

import math
from typing import NamedTuple

import numpy as np

from harmattan.core.arrays import Array, Values
from harmattan.finance.discounting import discount_factors

LOWEST_RATE, HIGHEST_RATE = 0.001 - 1.0, 1000.0
# Where the workbook probes NPV for a change of sign, densest at realistic rates.
PROBE_RATES = np.concatenate(
    [np.geomspace(0.001, 0.5, 40)[:-1], np.linspace(0.5, 2, 151), np.geomspace(2, 1001, 40)[1:]]
) - 1.0  # fmt: skip
_PRECISION = 1e-12
_NARROWING_STEPS, _SECANT_STEPS = 9, 5


class RatesOfReturn(NamedTuple):
    """Rates at which NPV is zero, as fractions. Both are NaN where there is none."""

    irr: Array  # NaN also where there are several
    highest: Array


def irr_roots(flows: Array) -> list[float]:
    """Return every rate above -99.9% at which one series of flows has zero NPV, lowest first."""
    # An option that costs almost nothing to start can return far more than any plant.
    roots = _zero_npv_rates(np.asarray(flows, dtype=float)[None], HIGHEST_RATE**3)[0]
    return [float(root) for root in roots[np.isfinite(roots)]]


def rates_of_return(flows: Array) -> RatesOfReturn:
    """Return the IRR and the highest zero-NPV rate of flows shaped (..., years), each as (...)."""
    roots = _zero_npv_rates(flows.reshape(-1, flows.shape[-1]), HIGHEST_RATE)
    highest = np.fmax.reduce(roots, axis=1)
    irr = np.where(np.isfinite(roots).sum(axis=1) == 1, highest, np.nan)
    return RatesOfReturn(irr.reshape(flows.shape[:-1]), highest.reshape(flows.shape[:-1]))


def payback_years(flows: Array, rate: Values) -> Array:
    """Return the discounted payback time of flows shaped (..., years), interpolated in the year.

    It is NaN if the project ends in deficit.

    A balance that dips below zero again, as at a replacement, counts from its last recovery.
    """
    factors = discount_factors(rate, flows.shape[-1] - 1)
    balance = flows[..., 0] * factors[..., 0]
    payback = np.zeros(np.shape(balance))
    for year in range(1, flows.shape[-1]):
        before, balance = balance, balance + flows[..., year] * factors[..., year]
        recovers = (before < 0) & (balance >= 0)
        payback[recovers] = year - 1 + before[recovers] / (before[recovers] - balance[recovers])
    return np.where(balance >= 0, payback, np.nan)


def _zero_npv_rates(series: Array, highest: float) -> Array:
    """The zero-NPV rates of each row of flows, in rising order, with NaN in unused places.

    Flows that change sign once have at most one root. Weighting other flows by their distance from
    a change of sign removes that change, and the weighted flows' roots lie between the original
    ones (Rolle's theorem). So every root gets a bracket of its own, however close.
    """
    # Leading zeros move no root, but would make NPV underflow at the highest rates.
    series = series[:, np.argmax(series.any(axis=0)) :]
    changes, last_change = _sign_changes(series)
    several = np.flatnonzero(changes > 1)
    turns = np.empty((0, 0))
    if len(several):
        years = series.shape[1]
        distance = (np.arange(years) - last_change[several, None] + 0.5) / years
        turns = np.sort(_zero_npv_rates(series[several] * distance, highest), axis=1)
        turns = turns[:, np.isfinite(turns).any(axis=0)]
    edges = np.full((len(series), turns.shape[1] + 2), highest)
    edges[:, 0] = LOWEST_RATE
    edges[several, 1:-1] = np.nan_to_num(turns, nan=highest)

    npv = _npv(series.T[..., None], edges)
    # At a turn, NPV may touch zero without crossing it.
    size = _npv(np.abs(series[several]).T[..., None], turns)
    touches = np.zeros(edges.shape, dtype=bool)
    touches[several, 1:-1] = np.abs(npv[several, 1:-1]) < 1e-14 * size
    crosses = np.diff(npv > 0, axis=1) & (changes > 0)[:, None]
    row, at = np.nonzero(crosses & ~touches[:, 1:] & ~touches[:, :-1])
    roots = np.where(touches, edges, np.nan)[:, 1:]
    steps = math.ceil(math.log2(highest / _PRECISION))
    roots[row, at] = _root_between(
        np.ascontiguousarray(series[row].T), edges[row, at], edges[row, at + 1], steps
    )
    return roots


def _sign_changes(series: Array) -> tuple[Array, Array]:
    """How often each row changes sign, and the year in which it last does."""
    changes, last_change = np.zeros((2, len(series)), dtype=int)
    last = np.zeros(len(series))
    for year, sign in enumerate(np.sign(series).T):
        changed = sign * last < 0
        changes += changed
        last_change[changed] = year
        last = np.where(sign == 0, last, sign)
    return changes, last_change


def _npv(flows_by_year: Array, rate: Array) -> Array:
    factor = 1 / (1 + rate)
    total = np.zeros_like(factor)
    with np.errstate(over="ignore"):  # near -100% only the sign is needed
        for flow in flows_by_year[::-1]:
            total *= factor
            total += flow
    return total


def _root_between(flows_by_year: Array, low: Array, high: Array, steps: int) -> Array:
    """The root in each bracket, by the secant method. If that fails, by `steps` bisections."""
    low, high = _narrowed(flows_by_year, low, high, _NARROWING_STEPS)
    last, root, last_npv = low, high, _npv(flows_by_year, low)
    with np.errstate(all="ignore"):
        for _ in range(_SECANT_STEPS):
            npv = _npv(flows_by_year, root)
            step = np.nan_to_num(npv * (root - last) / (npv - last_npv))
            last, last_npv, root = root, npv, np.clip(root - step, low, high)
    below, above = (
        _npv(flows_by_year, np.clip(root + side * _PRECISION, low, high)) > 0 for side in (-1, 1)
    )
    if (unsure := below == above).any():
        bracket = _narrowed(flows_by_year[:, unsure], low[unsure], high[unsure], steps)
        root[unsure] = np.mean(bracket, axis=0)
    return np.asarray(root)


def _narrowed(flows_by_year: Array, low: Array, high: Array, steps: int) -> tuple[Array, Array]:
    """The brackets after `steps` bisections of log(1 + rate), which soon reach everyday rates."""
    positive_at_low = _npv(flows_by_year, low) > 0
    for _ in range(steps):
        middle = np.sqrt((1 + low) * (1 + high)) - 1
        above = (_npv(flows_by_year, middle) > 0) == positive_at_low
        low, high = np.where(above, middle, low), np.where(above, high, middle)
    return low, high
