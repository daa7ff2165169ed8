"""Packing arrays and names into a page. `payload.js` unpacks them."""

import base64
import json
from collections.abc import Mapping
from typing import Any, TypedDict

import numpy as np
import pandas as pd

from harmattan.core.arrays import Array, run_starts

_MANY_VALUES = 10_000
_NO_VALUE = _LONGEST_RUN = 2**16 - 1


class Bytes(TypedDict):
    packed: str  # numpy's name for the type, such as "f4"
    bytes: str  # base64, little-endian


class Levels(TypedDict):
    levels: list[str]
    index: Bytes


class Steps(Bytes):
    """Numbers as whole steps above the least of them. The highest step stands for NaN."""

    least: float
    step: float


class Runs(TypedDict):
    """Whole numbers, each with how many times it repeats."""

    values: Bytes
    repeats: Bytes


Numbers = Bytes | float | None
Texts = Levels | list[str] | str


def packed(values: Any, kind: str = "f8") -> Numbers:
    """Return the numbers as base64, or as one number (None for NaN) when all are the same."""
    array = np.asarray(values, dtype=f"<{kind}").ravel()
    if (
        kind.startswith("f")
        and len(array)
        and len(np.unique(array[:50])) == 1 == len(np.unique(array))
    ):
        return None if np.isnan(array[0]) else float(array[0])
    return as_array(array, kind)


def as_array(values: Array, kind: str) -> Bytes:
    """Return the numbers as base64, which the page reads as a typed array."""
    return {"packed": kind, "bytes": base64.b64encode(values.astype(f"<{kind}").tobytes()).decode()}


def quantised(values: Array) -> Numbers:
    """Return the numbers in two bytes each, which is good to 1 part in 130,000 of their range."""
    array = np.ravel(values).astype(float)
    is_known = np.isfinite(array)
    if not is_known.any() or np.ptp(array) == 0:
        return packed(array)
    least = float(array[is_known].min())
    step = float(np.ptp(array[is_known])) / (_NO_VALUE - 1) or 1.0
    steps = np.where(is_known, np.rint((array - least) / step), _NO_VALUE)
    return Steps(**as_array(steps, "u2"), least=least, step=step)


def compact(values: Array) -> Numbers:
    """Return the numbers to seven digits, or quantised if they are so many that size matters."""
    return quantised(values) if values.size > _MANY_VALUES else packed(values, "f4")


def runs(values: Array) -> Runs:
    """Return whole numbers from 0 to 255, with each stretch of equal ones stored once."""
    array = np.ravel(values).astype(int)
    starts = np.union1d(run_starts(array), np.arange(0, len(array), _LONGEST_RUN))
    repeats = np.diff(starts, append=len(array))
    return {"values": as_array(array[starts], "u1"), "repeats": as_array(repeats, "u2")}


def labels(values: Any) -> Texts:
    """Return the texts, with repeats stored once."""
    column = values if isinstance(values, pd.Series) else np.asarray(values, dtype=object)
    index, levels = pd.factorize(column)
    if len(levels) == 1:
        return levels[0]
    if len(levels) > len(index) / 2:
        return levels.take(index).tolist()
    return {"levels": list(levels), "index": as_array(index, "i2" if len(levels) < 2**15 else "i4")}


def offsets(groups: Array, count: int) -> Bytes:
    """Return where each of `count` sorted groups starts, and where the last one ends."""
    return as_array(np.searchsorted(groups, np.arange(count + 1)), "i4")


def embedded(data: Mapping[str, object]) -> str:
    """Return JSON that cannot close its script element, whatever the names in it."""
    text = json.dumps(data, separators=(",", ":"), allow_nan=False, ensure_ascii=False)
    return text.replace("<", "\\u003c")
