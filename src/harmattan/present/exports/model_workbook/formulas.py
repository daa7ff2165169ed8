"""Spreadsheet formulas over named values and lines, and their results.

The same text gives a cell's formula and its stored result, which some viewers show without
recalculating. A *line* has a cell for each year. In a formula:

- `x` is a named value, or line x's cell in the same year;
- `last.x` is its cell a year before, and `first.x` and `final.x` are its first and last cells;
- `all.x` is the whole line, and `later.x` is all of it but the first cell.
"""

import ast
import math
import operator
import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import cache
from typing import Any

import numpy as np

from harmattan.finance.discounting import present_value
from harmattan.finance.returns import rates_of_return

_TOKEN = re.compile(r'"[^"]*"|\b(?:(last|first|final|later|all)\.)?([a-z][a-z0-9_]*)\b')
_OPERATORS: dict[type, Callable[..., Any]] = {
    ast.Add: operator.add,
    ast.Sub: operator.sub,
    ast.Mult: operator.mul,
    ast.Div: operator.truediv,
    ast.Pow: operator.pow,
    ast.Eq: operator.eq,
    ast.NotEq: operator.ne,
    ast.Lt: operator.lt,
    ast.LtE: operator.le,
    ast.Gt: operator.gt,
    ast.GtE: operator.ge,
}


def _numbers(*arguments: Any) -> list[float]:
    """Text in a range is skipped, as a spreadsheet skips it."""
    cells = (cell for one in arguments for cell in (one if isinstance(one, list) else [one]))
    return [cell for cell in cells if not isinstance(cell, str)]


_FUNCTIONS: dict[str, Callable[..., Any]] = {
    "ABS": abs,
    "INT": math.floor,
    "AND": lambda *tests: all(tests),
    "OR": lambda *tests: any(tests),
    "ISNUMBER": lambda cell: not isinstance(cell, str),
    "COUNT": lambda cells: len(_numbers(cells)),
    "MIN": lambda *cells: min(_numbers(*cells), default=0),
    "MAX": lambda *cells: max(_numbers(*cells), default=0),
    "SUM": lambda *cells: sum(_numbers(*cells)),
    "SUMPRODUCT": lambda first, second: float(np.dot(first, second)),
    "NPV": lambda rate, flows: float(present_value(np.array([0, *flows], float), rate)),
    "IRR": lambda flows, _guess: float(rates_of_return(np.array(flows, float))[0]),
    "PMT": lambda rate, n, owed: -owed * (rate / (1 - (1 + rate) ** -n) if rate else 1 / n),
}


@dataclass(frozen=True)
class Cell:
    """A named formula. Among the lines of a table, it is repeated for every year."""

    name: str
    label: str
    unit: str
    formula: str
    note: str = ""
    strong: bool = False


@dataclass(frozen=True)
class FormulaStep:
    """Cells that are worked out together: once, or at each position of the line named `along`."""

    cells: tuple[Cell, ...]
    along: str = ""


def with_references(formula: str, reference: Callable[[str | None, str], str]) -> str:
    """The formula as a spreadsheet takes it; `reference(part, name)` spells each name."""
    return "=" + _TOKEN.sub(lambda m: reference(m[1], m[2]) if m[2] else m[0], formula)


def evaluate(formula: str, known: Mapping[str, Any], at: int = 0) -> Any:
    """The formula's result at position `at`. `known` holds values, and lines as lists."""

    def value(node: ast.expr) -> Any:
        match node:
            case ast.Constant(value=constant):
                return constant
            case ast.Name(id=name):
                return known[name][at] if isinstance(known[name], list) else known[name]
            case ast.Attribute(value=ast.Name(id="last"), attr=name):
                return known[name][at - 1] if at else 0
            case ast.Attribute(value=ast.Name(id=part), attr=name):
                where = {"first": 0, "final": -1, "later": slice(1, None), "all": slice(None)}
                return known[name][where[part]]
            case ast.BinOp(left, op, right) | ast.Compare(left, [op], [right]):
                return _OPERATORS[type(op)](value(left), value(right))
            case ast.Call(ast.Name(id="IF"), [test, then, otherwise]):
                return value(then if value(test) else otherwise)
            case ast.Call(ast.Name(id=name), arguments):
                return _FUNCTIONS[name](*map(value, arguments))
        # A leading minus is refused too, since its precedence differs in spreadsheets.
        raise NotImplementedError(ast.unparse(node))

    return value(_parsed(formula))


@cache
def _parsed(formula: str) -> ast.expr:
    python = re.sub(r"(?<![<>])=", "==", formula).replace("<>", "!=").replace("^", "**")
    return ast.parse(python, mode="eval").body
