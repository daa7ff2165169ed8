"""A table's cells by column, as text, as plain numbers or as angles."""

import re
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field
from itertools import islice
from pathlib import Path
from typing import Any

import numpy as np

from harmattan.core.arrays import Array, first
from harmattan.core.errors import HarmattanError, Mend, listing
from harmattan.core.notices import Notes
from harmattan.readers.tables import numbers
from harmattan.readers.tables.columns import (
    Fit,
    Quantity,
    Vocabulary,
    likeness,
    match_columns,
    read_header,
    read_named_header,
)
from harmattan.readers.tables.coordinates import COORDINATES
from harmattan.readers.tables.sheets import cell_text
from harmattan.settings.fields import TableFile


@dataclass
class TableCells:
    """A table's cells by column, and the column that holds each key of the vocabulary."""

    path: Path
    headers: list[str]
    columns: list[Sequence[Any]]
    lines: Sequence[int]
    vocabulary: Vocabulary
    options: TableFile
    section: str  # the dotted key of `options`, or empty if the table has no settings
    notes: Notes
    delimiter: str = ""
    preamble: str = ""
    units: dict[str, str] = field(default_factory=dict)  # a currency or % found in the cells
    merged: frozenset[int] = frozenset()  # columns in which one cell spans rows
    own_headers: Sequence[str] = ()  # as the file has them, before any unit is added
    # By key, the setting that states its unit. Few keys have one.
    unit_settings: dict[str, str] = field(default_factory=dict)

    def __post_init__(self) -> None:
        self.own_headers = self.own_headers or tuple(self.headers)
        self._found = match_columns(self.headers, self.vocabulary, self.options.columns)
        for key in [key for key in self._found if self._is_prose(key)]:
            del self._found[key]
        self._doubted: set[str] = set()  # unread columns that a warning has named
        self.decimal_option = self.section and f"{self.section}.decimal"
        self._proven: set[str] = set()  # decimal marks seen in coordinates

    def _is_prose(self, key: str) -> bool:
        """Whether a loosely matched header, such as "GHI source", has no numbers under it."""
        quantity = self.vocabulary.get(key)
        if not isinstance(quantity, Quantity) or key in self.options.columns:
            return False
        readings = (read_header(self.headers[i], quantity) for i in self._found[key])
        return all(reading and reading.extra for reading in readings) and not any(
            _holds_numbers(self.columns[i]) for i in self._found[key]
        )

    def __len__(self) -> int:
        return len(self.lines)

    def __contains__(self, key: str) -> bool:
        return key in self._found

    def position(self, key: str) -> int:
        """Return the position of a key's column. Several that fit and differ are refused."""
        fits = self._found[key]
        if any(self.columns[i] != self.columns[fits[0]] for i in fits):
            raise HarmattanError(
                f"{self.path}: several columns could be the {key}: "
                f"{listing(self.headers[i] for i in fits)}. {self._how_to_name(key)}",
                self.column_mend(key, (self.headers[i] for i in fits)),
            )
        return fits[0]

    def candidates(self, key: str) -> list[int]:
        """Return the positions of the columns that fit a key equally well."""
        return list(self._found.get(key, ()))

    def name_column(self, key: str, header: str) -> None:
        """Read a key from the column with this header."""
        self._found[key] = [i for i, other in enumerate(self.headers) if other == header]

    def drop_wordy_candidates(self, key: str) -> None:
        """Of several columns whose headers fit a number, keep those that hold numbers."""
        numeric = [i for i in self._found.get(key, ()) if _holds_numbers(self.columns[i])]
        if numeric:
            self._found[key] = numeric

    def header(self, key: str) -> str:
        """Return the header of a key's column."""
        return self.headers[self.position(key)]

    def raw(self, key: str) -> Sequence[Any]:
        """Return a key's cells as the file holds them."""
        return self.columns[self.position(key)]

    def text(self, key: str) -> list[str]:
        """Return a key's cells as text."""
        return [cell_text(cell) for cell in self.raw(key)]

    def fault(self, key: str, row: int, cause: str, mend: Mend | None = None) -> HarmattanError:
        """Return an error that names a cell by its line and column. `cause` ends the sentence."""
        return HarmattanError(
            f"{self.path}, line {self.lines[row]}: '{cell_text(self.raw(key)[row])}' in column "
            f"'{self.header(key)}' {cause}.",
            mend,
        )

    def column_mend(self, key: str, headers: Iterable[str] | None = None) -> Mend | None:
        """Return the setting that names a key's column, with `headers` as its choices.

        The default choices are the unused columns that could hold the key, the likeliest first.
        None for a table that has no settings.
        """
        if not self.section:
            return None
        offered = self._could_hold(key) if headers is None else headers
        choices = dict.fromkeys(filter(None, map(self._as_choice, offered)))
        return Mend(f"{self.section}.columns.{key}", tuple(choices))

    def _could_hold(self, key: str) -> list[str]:
        quantity = self.vocabulary.get(key)
        if isinstance(quantity, Quantity):
            readable = [
                header
                for header in self.unread()
                if read_named_header(header, quantity).fit is not Fit.UNKNOWN_UNIT
            ]
            return sorted(readable, key=lambda header: -likeness(header, quantity))
        if key in COORDINATES:
            return self.unread()
        taken = {i for fits in self._found.values() for i in fits}
        return [header for i, header in enumerate(self.headers) if i not in taken]

    def _as_choice(self, header: str) -> str:
        """The header as the file has it. Empty if naming it would not pick out one column."""
        pairs = zip(self.headers, self.columns, strict=False)
        namesakes = [cells for other, cells in pairs if other == header]
        if any(cells != namesakes[0] for cells in namesakes):
            return ""
        own = (
            name for name in self.own_headers if header == name or header.startswith(f"{name} (")
        )
        return max(own, key=len, default="")

    def _how_to_name(self, key: str) -> str:
        if not self.section:
            return f"Give the right column, and no other, the header '{self._example(key)}'."
        return f'Name the right one with --set {self.section}.columns.{key}="HEADER".'

    def _example(self, key: str) -> str:
        """A header that is read as this key."""
        quantity = self.vocabulary.get(key)
        if not isinstance(quantity, Quantity) or not quantity.needs_unit:
            return key
        reading = read_header(key, quantity)
        base = next(unit.name for unit in quantity.units if unit.factor == 1)
        return key if reading and reading.unit else f"{key} ({base})"

    def numbers(self, key: str, *, low: float = -np.inf, high: float = np.inf) -> Array:
        """Return a column's numbers as written, with NaN for blanks. Refuse one out of range."""
        return self._checked(key, self._parsed(key, self.raw(key))[0], low, high)

    def complete_numbers(self, key: str, *, low: float = -np.inf, high: float = np.inf) -> Array:
        """Return the same as `numbers`, but refuse a blank."""
        values = self.numbers(key, low=low, high=high)
        if (row := first(np.isnan(values))) is not None:
            raise self.fault(key, row, "is blank. Fill it in or remove the row")
        return values

    def angles(self, key: str) -> Array:
        """Return coordinates as numbers. In them, a point or comma is always a decimal mark."""
        self._proven |= {
            m for m in ".," for c in self.raw(key)[:500] if isinstance(c, str) and m in c
        }
        return self._each(
            key, self.raw(key), lambda text: (numbers.parse_angle(text), None, False)
        )[0]

    def unread(self) -> list[str]:
        """Return the headers of the numeric columns that no key uses."""
        taken = {i for fits in self._found.values() for i in fits}
        return [
            header
            for i, header in enumerate(self.headers)
            if header and i not in taken and _holds_numbers(self.columns[i])
        ]

    def _checked(self, key: str, values: Array, low: float, high: float) -> Array:
        if (row := first(np.isinf(values))) is not None:
            raise self.fault(key, row, "is infinite. Give a number")
        if (row := first((values < low) | (values > high))) is not None:
            limits = f"from {low:g} to {high:g}" if high < np.inf else f"of {low:g} or more"
            raise self.fault(key, row, f"is out of range. Give a value {limits}")
        return values

    def _parsed(self, key: str, cells: Sequence[Any]) -> tuple[Array, Array]:
        texts = [cell for cell in cells if isinstance(cell, str)]
        if self.delimiter == "," and not self.options.decimal and "," not in "".join(texts):
            decimal = "."
        else:
            decimal = self.options.decimal or self._decimal_mark(key, texts)
        return self._each(
            key, cells, lambda text: numbers.parse_number(text, decimal), decimal == "."
        )

    def _each(
        self,
        key: str,
        cells: Sequence[Any],
        parse: Callable[[str], tuple[float, str | None, bool]],
        plain: bool = True,
    ) -> tuple[Array, Array]:
        has_scale = np.zeros(len(cells), dtype=bool)
        if plain:
            try:
                return np.array(cells, dtype=float), has_scale
            except (ValueError, TypeError):
                pass
        values = np.full(len(cells), np.nan)
        for row, cell in enumerate(cells):
            if isinstance(cell, int | float):
                values[row] = cell
            elif cell_text(cell).lower() not in numbers.BLANKS:
                try:
                    values[row], unit, has_scale[row] = parse(cell_text(cell))
                except ValueError:
                    raise self.fault(key, row, "is not a number. Correct it") from None
                if unit and self.units.setdefault(key, unit) != unit:
                    raise self.fault(
                        key, row, f"is in {unit}, others in {self.units[key]}. Use one"
                    )
        return values, has_scale

    def _decimal_mark(self, key: str, texts: list[str]) -> str:
        """The decimal mark that the column's numbers show, or else the other columns' numbers."""
        mend = Mend(self.decimal_option, (".", ",")) if self.decimal_option else None
        marks = numbers.decimal_marks(texts)
        unclear = next((text for text in texts if numbers.is_unclear(text)), None)
        if not marks and unclear:
            others = (c for column in self.columns for c in column[:500] if isinstance(c, str))
            marks = numbers.decimal_marks(others) or set(self._proven)
            if not marks and self.delimiter == ",":
                marks = {"."}
                self.notes.infer(
                    "decimal-mark-inferred",
                    f"{self.path.name}: the comma in {unclear} marks thousands.",
                    mend,
                )
        if len(marks) == 1 or not (marks or unclear):
            return marks.pop() if marks else "."
        odd = unclear or next(text for text in texts if numbers.decimal_marks([text]) == {","})
        advice = "plain numbers"
        if option := self.decimal_option:
            advice += f", or with --set {option}=. for a point or --set {option}=, for a comma"
        raise self.fault(
            key,
            next(row for row, text in enumerate(self.text(key)) if cell_text(odd) in text),
            f"is unclear, as the decimal mark could be a point or a comma. Settle it with {advice}",
            mend,
        )


def _holds_numbers(cells: Sequence[Any]) -> bool:
    filled = (text for text in map(cell_text, cells) if text.lower() not in numbers.BLANKS)
    return any(
        re.match(r"\W{0,3}\d", text) or numbers.is_number(text) for text in islice(filled, 50)
    )
