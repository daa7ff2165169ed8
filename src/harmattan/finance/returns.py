"""Rates of return and payback of any yearly cash flows."""

import numpy as np
import numpy_financial as npf

from harmattan.arrays import Array, Values
from harmattan.finance.discounting import discount_factors

# Where NPV is probed for a change of sign: -99.9% to 100,000%, densest at realistic rates.
PROBE_RATES = np.concatenate(
    [np.geomspace(0.001, 0.5, 40)[:-1], np.linspace(0.5, 2, 151), np.geomspace(2, 1001, 40)[1:]]
) - 1.0  # fmt: skip
_BISECTIONS = 50


def irr_roots(flows: Array) -> list[float]:
    """Every rate above -100% at which one series of flows has zero NPV, lowest first."""
    trimmed = np.trim_zeros(np.asarray(flows, dtype=float))
    changes = int(_sign_changes(trimmed)) if len(trimmed) else 0
    if changes == 0:
        return []
    if changes == 1:
        return [float(npf.irr(trimmed))]
    growth = np.roots(trimmed)
    real = np.sort(growth.real[(np.abs(growth.imag) < 1e-6) & (growth.real > 0)])
    # A root where NPV only touches zero comes back twice.
    return [float(root - 1) for root in real[np.diff(real, prepend=-1.0) > 1e-6]]


def rates_of_return(flows: Array) -> tuple[Array, Array]:
    """The IRR and the highest zero-NPV rate of many series at once (years on the last axis).

    The IRR is NaN unless exactly one such rate exists. Both are NaN when none does.
    """
    series = flows.reshape(-1, flows.shape[-1])
    changes = _sign_changes(series)
    low = np.full(len(series), PROBE_RATES[0])
    high = np.full(len(series), PROBE_RATES[-1])
    crosses = (_npv(series.T, low) > 0) != (_npv(series.T, high) > 0)
    roots = np.where(changes > 0, crosses, 0)

    several = np.flatnonzero(changes > 1)
    positive = series[several] @ discount_factors(PROBE_RATES, series.shape[1] - 1).T > 0
    crossings = positive[:, 1:] != positive[:, :-1]
    last = crossings.shape[1] - 1 - np.argmax(crossings[:, ::-1], axis=1)
    roots[several] = crossings.sum(axis=1)
    low[several], high[several] = PROBE_RATES[last], PROBE_RATES[last + 1]

    highest = np.full(len(series), np.nan)
    found = roots > 0
    highest[found] = _bisect(np.ascontiguousarray(series[found].T), low[found], high[found])
    shape = flows.shape[:-1]
    return np.where(roots == 1, highest, np.nan).reshape(shape), highest.reshape(shape)


def payback_years(flows: Array, rate: Values) -> Array:
    """Discounted payback, interpolated within the year; NaN if the project ends in deficit.

    A balance that dips below zero again, as at a replacement, counts from its last recovery.
    """
    years = flows.shape[-1] - 1
    balance = np.cumsum(flows * discount_factors(rate, years), axis=-1)
    owing = balance < 0
    last_owing = years - np.argmax(owing[..., ::-1], axis=-1)
    before = np.take_along_axis(balance, last_owing[..., None], -1)[..., 0]
    after = np.take_along_axis(balance, np.minimum(last_owing + 1, years)[..., None], -1)[..., 0]
    with np.errstate(divide="ignore", invalid="ignore"):
        payback = np.where(owing.any(axis=-1), last_owing + before / (before - after), 0.0)
    return np.where(balance[..., -1] >= 0, payback, np.nan)


def _sign_changes(flows: Array) -> Array:
    changes = np.zeros(flows.shape[:-1], dtype=int)
    last = np.zeros(flows.shape[:-1])
    for sign in np.moveaxis(np.sign(flows), -1, 0):
        changes += sign * last < 0
        last = np.where(sign == 0, last, sign)
    return changes


def _npv(flows_by_year: Array, rate: Array) -> Array:
    factor = 1 / (1 + rate)
    total = np.zeros_like(factor)
    for flow in flows_by_year[::-1]:
        total *= factor
        total += flow
    return total


def _bisect(flows_by_year: Array, low: Array, high: Array) -> Array:
    positive_at_low = _npv(flows_by_year, low) > 0
    for _ in range(_BISECTIONS):
        middle = (low + high) / 2
        above = (_npv(flows_by_year, middle) > 0) == positive_at_low
        low, high = np.where(above, middle, low), np.where(above, high, middle)
    return np.asarray((low + high) / 2)
