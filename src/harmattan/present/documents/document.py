"""A short report as data, so that the terminal and the HTML page say the same thing."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, Literal

from harmattan.core.arrays import Array


@dataclass(frozen=True)
class Table:
    header: Sequence[str]
    rows: Sequence[Sequence[str]]
    text_columns: Sequence[int] = (0,)

    def is_text(self, column: int) -> bool:
        return column in self.text_columns


@dataclass(frozen=True)
class Chart:
    """`lines` over a numeric x; `stack` or `area` of parts; `tornado` of two ends around `mark`."""

    kind: Literal["lines", "stack", "area", "tornado"]
    title: str
    x: Sequence[Any]
    series: Mapping[str, Sequence[float | None] | Array]
    x_label: str = ""
    y_label: str = ""
    mark: float | None = None  # today's value of x


@dataclass(frozen=True)
class Chapter:
    heading: str
    parts: Sequence[str | Table | Chart]


@dataclass(frozen=True)
class Document:
    title: str
    headline: str
    lede: str
    sections: Sequence[Chapter]
    warnings: Sequence[str] = field(default_factory=list)


def number(value: float | None, digits: int = 0, *, before: str = "", after: str = "") -> str:
    """Return a number with thousands separators, or a dash where there is none."""
    if value is None or math.isnan(value):
        return "–"
    return f"{'−' if round(value, digits) < 0 else ''}{before}{abs(value):,.{digits}f}{after}"


def share(value: float | None, digits: int = 1) -> str:
    """Return a fraction as a percentage."""
    return number(None if value is None else 100 * value, digits, after="%")


def chance(value: float | None) -> str:
    """Return a probability in words. It is never 0% or 100%, since not every risk is modelled."""
    if value is not None and value > 0.99:
        return "over 99%"
    return "under 1%" if value is not None and value < 0.01 else share(value, 0)


def percent(rate: float) -> str:
    """A rate as it was given: 8%, 12.3%."""
    return f"{round(100 * rate, 4):g}%"


def facts(*pairs: tuple[str, str]) -> Table:
    """Return a table of labels and values, with no header."""
    return Table((), pairs)
