"""Units that a table states away from its headers: in a title, or in a column of their own."""

import re
from collections.abc import Iterator
from dataclasses import replace
from itertools import pairwise
from typing import TypeVar

from harmattan.readers.tables import numbers, units
from harmattan.readers.tables.columns import (
    Quantity,
    is_unit,
    likeness,
    read_header,
    read_named_header,
    unit_named,
    unit_words,
)
from harmattan.readers.tables.entries import TableCells
from harmattan.readers.tables.sheets import cell_text

Table = TypeVar("Table", bound=TableCells)
_UNIT_HEADER = re.compile(r"(.* )?(units?|uom)( of \w+)?|")
# A unit before a number is that number's, as in "Rated power (MW): 3".
_PHRASE = re.compile(
    r"(?:[(\[](?:in )?([^()\[\]]+)[)\]]|(?:\b(?:in|units?(?: are| is|[:=])?)|:) +([^()\[\]:=]+))"
    r"(?![^()\[\]]*[:=] *-?\d)(?! *-?\d)",
    re.IGNORECASE,
)
_OF_ALL = re.compile(r"\b(figures|values|amounts)\b|^(in )?\W*$")


def with_stated_units(table: Table) -> Table:
    """Return the table with those units added to the headers or cells that they describe."""
    headers, columns = list(table.headers), list(table.columns)
    wanted = dict(_quantity_columns(table))
    for at, header in enumerate(table.headers):
        if not _UNIT_HEADER.fullmatch(unit_words(header)):
            continue
        texts = [cell_text(cell) for cell in table.columns[at]]
        column = _column_measured(table, wanted, at, set(texts) - {""})
        if column is None:
            continue
        own = read_named_header(headers[column], wanted[column]).unit
        if not own:
            headers[column] += f" ({next(filter(None, texts))})"
        if own or len(set(texts)) > 1:
            cells = zip(map(cell_text, columns[column]), texts, strict=True)
            columns[column] = [f"{n} {unit}" if numbers.is_number(n) else n for n, unit in cells]
        table.notes.infer(
            "unit-from-column",
            f"{table.path.name}: '{table.headers[column]}' is in the units of column '{header}'.",
        )
    for column, quantity in wanted.items() if table.preamble else ():
        if unit := _in_preamble(table, headers[column], quantity):
            headers[column] += f" ({unit})"
    if headers == table.headers and columns == table.columns:
        return table
    named = {
        key: headers[table.candidates(key)[0]] if key in table else header
        for key, header in table.options.columns.items()
    }
    options = table.options.model_copy(update={"columns": named})
    return replace(table, headers=headers, columns=columns, options=options)


def _quantity_columns(table: TableCells) -> Iterator[tuple[int, Quantity]]:
    """The columns that are read as quantities, or would be if they had a unit."""
    unread = table.unread()
    for key, quantity in table.vocabulary.items():
        if not isinstance(quantity, Quantity):
            continue
        yield from ((column, quantity) for column in table.candidates(key))
        if quantity.needs_unit and key not in table and key not in table.options.columns:
            for header in unread:
                if read_header(header, quantity):
                    yield table.headers.index(header), quantity


def _column_measured(
    table: TableCells, wanted: dict[int, Quantity], at: int, texts: set[str]
) -> int | None:
    """The column that a column of units describes: the nearest before it that has no unit."""
    texts = {text for text in texts if not unit_named(text, units.COUNT)}
    if len(texts) > 12 or any(map(numbers.is_number, texts)):
        return None
    bare = {i for i, q in wanted.items() if not read_named_header(table.headers[i], q).unit}
    fits = [i for i, q in wanted.items() if i != at and any(unit_named(t, q.units) for t in texts)]
    if not fits and at - 1 in bare and texts and all(map(is_unit, texts)):
        return at - 1  # its unit is then refused by name
    fits = [i for i in fits if i in bare or i == at - 1]
    return min(fits, key=lambda i: (i not in bare, i > at, abs(at - i)), default=None)


def _clauses(table: TableCells) -> Iterator[str]:
    """The clauses of the text above the table. Rows of values, and their headers, are skipped."""
    rows = [line.split(table.delimiter or "\t") for line in table.preamble.splitlines()]
    for row, below in pairwise([*rows, []]):
        if not any(map(numbers.is_number, row + (below if all(below[:2]) else [])[:1])):
            line = " ".join(row) if len(list(filter(None, row))) == 2 else ";".join(row)
            for text in dict.fromkeys((";".join(row), line)):
                yield from re.split(r";|, | and |\. ", text)


def _in_preamble(table: TableCells, header: str, quantity: Quantity) -> str | None:
    own = read_named_header(header, quantity)
    if own.multiplier != 1 or (own.unit and own.unit.factor != 1):
        return None
    is_amount = quantity.adds_up or any(
        (unit.kind.isupper() or unit.kind == "energy") and "/" not in unit.name
        for unit in quantity.units
    )
    found = []
    for clause in _clauses(table):
        for match in _PHRASE.finditer(clause):
            phrase, subject = (match[1] or match[2]).strip(" ."), clause[: match.start()]
            new = read_named_header(f"{header} ({phrase})", quantity)
            if new.extra != own.extra or (new.unit, new.multiplier) == (own.unit, 1):
                continue
            if own.unit not in (None, new.unit):
                continue
            if f" {unit_words(header)} " in f" {unit_words(subject)} ":
                found.append((0, phrase))
            elif likeness(subject, replace(quantity, units=())):
                found.append((1, phrase))
            elif (new.unit and new.unit.kind in ("power", "energy", "speed")) or (
                is_amount and _OF_ALL.search(unit_words(subject))
            ):
                found.append((2, phrase))
    if not found:
        return None
    doubt, phrase = min(found, key=lambda pair: pair[0])
    (table.notes.warn if doubt == 2 else table.notes.infer)(
        "unit-from-title",
        f"{table.path.name}: '{header}' is taken to be in {phrase}, as the lines above it say.",
    )
    return phrase
