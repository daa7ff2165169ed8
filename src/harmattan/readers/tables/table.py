"""Reading a table: finding its sheet and columns, and converting them to base units."""

import difflib
import re
from collections.abc import Iterable, Sequence
from dataclasses import replace
from itertools import islice, product
from pathlib import Path
from typing import Any

import numpy as np

from harmattan.core.arrays import Array, first
from harmattan.core.errors import HarmattanError, Mend, listing, mend_for, suggestion
from harmattan.core.notices import Notes
from harmattan.readers.tables import numbers
from harmattan.readers.tables.columns import (
    Fit,
    Quantity,
    Reading,
    Vocabulary,
    bracketed_remark,
    header_words,
    kind_of_unit,
    likeness,
    match_columns,
    other_quantity,
    read_header,
    read_named_header,
    unit_named,
    unit_words,
)
from harmattan.readers.tables.entries import TableCells
from harmattan.readers.tables.layout import Head, find_head, read_body
from harmattan.readers.tables.limits import ANY_TABLE, RowLimit
from harmattan.readers.tables.sheets import Sheet, cell_text, read_sheets
from harmattan.readers.tables.stated_units import with_stated_units
from harmattan.readers.tables.units import Unit
from harmattan.settings.fields import TableFile

__all__ = ["RawTable", "cell_text", "check_named_columns", "header_words", "read_table"]
_NUMBER_AND_UNIT = re.compile(r"(.*?\d(?:[eE][-+]?\d+)?) ?([^\d\s.,].*)")


class RawTable(TableCells):
    """A table whose columns are converted to the base unit of their `Quantity`."""

    def require(self, *keys: str) -> None:
        """Refuse a table that has no column for one of these keys."""
        for key in keys:
            if key not in self:
                raise HarmattanError(
                    f"{self.path}: no column for the {key} among {listing(self.headers, 12)}. "
                    f"{self.near_misses(key)}{self._how_to_name(key)}",
                    self.column_mend(key),
                )

    def values(self, key: str, *, unit: str | None = None, instead: str = "") -> Array:
        """Return a quantity by row in its base unit. NaN for a blank, a no-data code or no column.

        `unit` is a setting that overrides the header. `instead` says what is done without the
        column, for a warning about any unread column that could be it.
        """
        if key not in self:
            if instead:
                self.warn_unread(key, instead)
            return np.full(len(self), np.nan)
        quantity = self._quantity(key)
        written, values = self._converted(key, unit)
        beyond = (values < quantity.low) | (values > quantity.high)
        values = np.where(self.fills(key, written, beyond), np.nan, values)
        return self._checked(key, values, quantity.low, quantity.high)

    def amounts(self, key: str) -> Array:
        """Return the same as `values`, but keep no-data codes such as -999 as real numbers."""
        quantity = self._quantity(key)
        return self._checked(key, self._converted(key, None)[1], quantity.low, quantity.high)

    def complete_values(self, key: str, *, unit: str | None = None) -> Array:
        """Return the same as `values`, but refuse a missing column or value."""
        self.require(key)
        values = self.values(key, unit=unit)
        if (row := first(np.isnan(values))) is not None:
            raise self.fault(key, row, "is blank or no data. Fill it in or remove the row")
        return values

    def unit(self, key: str, stated: str | None = None) -> Unit | None:
        """Return the unit that a setting states, or else the header's, or else None."""
        self.drop_wordy_candidates(key)
        if stated is None:
            return self.reading(key).unit
        header, quantity = self.header(key), self._quantity(key)
        unit, own = unit_named(stated, quantity.units), read_named_header(header, quantity).unit
        if unit is None:
            names = listing(unit.name for unit in quantity.units)
            raise HarmattanError(
                f"{self.path}: '{stated}' is no unit of {key}. Use {names}.",
                self.unit_mend(key, (unit.name for unit in quantity.units)),
            )
        self.notes.prefer(
            unit.name,
            own and own.name,
            f"'{header}' in {self.path.name}",
            self.unit_mend(key, [own.name] if own else []),
        )
        return unit

    def unit_mend(self, key: str, names: Iterable[str]) -> Mend | None:
        """Return the setting that states a key's unit, with these choices. None if it has none."""
        setting = self.unit_settings.get(key)
        return Mend(setting, tuple(dict.fromkeys(names))) if setting else None

    def reading(self, key: str) -> Reading:
        """Return what a key's header says. An unknown unit is refused."""
        header, quantity = self.header(key), self._quantity(key)
        reading = read_named_header(header, quantity)
        if reading.fit is Fit.UNKNOWN_UNIT:
            names = dict.fromkeys(unit.name for unit in quantity.units)
            choice = f"one of {listing(names, 6)}" if names else "plain numbers"
            skip = f" To leave it unread, give --set {self.section}.columns.{key}=none."
            kind = None if reading.unit else kind_of_unit(reading.extra)
            cause = f"is {kind}, which" if kind else f"is in a unit ('{reading.extra}') that"
            raise HarmattanError(
                f"{self.path}: column '{header}' {cause} cannot be read as {key}. "
                f"Convert it to {choice}, and say so in the header."
                + (skip if self.section else ""),
                self.column_mend(key),
            )
        return reading

    def scale(self, key: str) -> float:
        """Return the factor for the multiplier and unit in a header, such as 1,000 for `$k`."""
        reading = self.reading(key)
        return reading.multiplier * (reading.unit.factor if reading.unit else 1.0)

    def currency(self, key: str) -> str | None:
        """Return the code of the currency in the cells read so far, or in the header, or None."""
        words = header_words(self.header(key)).split()
        named = (numbers.CURRENCIES[word] for word in words if word in numbers.CURRENCIES)
        return self.units.get(key) or next(named, None)

    def fills(self, key: str, written: Array, impossible: Array) -> Array:
        """Return which rows hold a no-data code, and warn of them."""
        fills = numbers.is_fill(written, impossible)
        if fills.any():
            self.notes.warn(
                "no-data-code",
                f"{self.path.name}: {listing(f'{v:g}' for v in np.unique(written[fills]))} in "
                f"'{self.header(key)}' is a code for no data, so {fills.sum():,} of {len(self):,} "
                "rows are taken as blank.",
            )
        return fills

    def warn_unread(self, key: str, instead: str) -> None:
        """Name the unread columns that could be a quantity which the table seems to lack."""
        if key in self or key in self.options.columns:
            return
        lacking = {
            other: quantity
            for other, quantity in self.vocabulary.items()
            if isinstance(quantity, Quantity) and other not in self
        }
        for header in self.unread():
            spelt = unit_words(header).replace(" ", "_")
            misspelt = difflib.get_close_matches(spelt, lacking, n=1, cutoff=0.85)
            likeliest = max(likeness(header, quantity) for quantity in lacking.values())
            alike = 0 < likeness(header, lacking[key]) == likeliest
            # Quantities whose name and unit the header has, although it holds something else.
            kin = {
                other: what
                for other, quantity in lacking.items()
                if (what := other_quantity(header, quantity))
                and likeness(header, replace(quantity, others={})) > 2
            }
            could_be = alike or (misspelt == [key] and not likeliest)
            if (could_be or key in kin) and header not in self._doubted:
                self._doubted.add(header)
                said = [f"{self.path.name}: column '{header}' is not used, so {instead}."]
                said += [
                    f"It is not the {other}, as it holds {what}." for other, what in kin.items()
                ]
                if could_be:
                    said += [
                        f"If it holds the {key}, give it a header such as '{self._example(key)}'."
                    ]
                self.notes.warn(
                    "column-not-used",
                    " ".join(said),
                    self.column_mend(key, [header]) if could_be else None,
                )

    def near_misses(self, *keys: str) -> str:
        """Return sentences that say why similar columns were not read as these keys."""
        said: dict[str, str] = {}
        for key, header in product(keys, self.headers):
            quantity = self.vocabulary.get(key)
            if not isinstance(quantity, Quantity):
                continue
            if quantity.needs_unit and read_header(header, quantity):
                said.setdefault(header, f"has no unit, as '{self._example(key)}' has")
            what = other_quantity(header, quantity)
            if what and (len(keys) == 1 or likeness(header, replace(quantity, others={}))):
                said.setdefault(header, f"holds {what}")
        return "".join(f"'{header}' {fault}. " for header, fault in islice(said.items(), 4))

    def _quantity(self, key: str) -> Quantity:
        quantity = self.vocabulary[key]
        assert isinstance(quantity, Quantity)
        return quantity

    def _converted(self, key: str, stated: str | None) -> tuple[Array, Array]:
        """The numbers as written, and in the base unit."""
        unit, header, quantity = self.unit(key, stated), self.header(key), self._quantity(key)
        reading = read_named_header(header, quantity)
        cells, own_units = self._without_units(key)
        if quantity.adds_up and self.position(key) in self.merged:
            raise HarmattanError(
                f"{self.path}: a cell of '{header}' is merged over several rows, so it could be "
                "each row's or their sum. Unmerge it, and give each row its own."
            )
        if what := other_quantity(header, quantity):
            self.notes.warn(
                "column-doubted",
                f"{self.path.name}: '{header}' is read as {key}, but looks like {what}.",
                self.column_mend(key),
            )
        if unit is None:
            unit = unit_named(quantity.default, quantity.units)
            doubted = read_header(header, quantity) and reading.extra
            if (quantity.needs_unit or (doubted and unit)) and not own_units:
                taken = unit or next(unit for unit in quantity.units if unit.factor == 1)
                self.notes.warn(
                    "unit-assumed",
                    f"{self.path.name}: '{header}' names no known unit, "
                    f"so {taken.name} is assumed.",
                    self.unit_mend(key, (unit.name for unit in quantity.units)),
                )
        if quantity.remarks and (remark := bracketed_remark(header, reading)):
            self.notes.warn(
                "remark-in-header",
                f"{self.path.name}: '{remark}' in '{header}' is taken as a remark, not as a unit.",
            )
        written, has_scale = self._parsed(key, cells)
        found = self.units.get(key)
        if unit and found and unit.kind.isupper() and found != unit.kind:
            raise self.fault(key, 0, f"should be in {unit.kind}, not {found}. Convert it")
        scale = np.where(has_scale, 1.0, reading.multiplier)
        # "4bn" under "($m)" is four billion dollars.
        is_amount = unit is not None and "/" not in unit.name and unit.kind != "power"
        factor = np.where(has_scale & is_amount, 1.0, unit.factor if unit else 1.0)
        values = written * scale * factor + (unit.offset if unit else 0.0)
        for row, own in own_units.items():
            values[row] = written[row] * own.factor + own.offset
        return written, values

    def _without_units(self, key: str) -> tuple[Sequence[Any], dict[int, Unit]]:
        """Cells such as "50 kW" as their numbers, and the unit of each."""
        cells, units = list(self.raw(key)), self._quantity(key).units
        kind = read_named_header(self.header(key), self._quantity(key)).unit or next(
            iter(units), None
        )
        own = {}
        for row, cell in enumerate(cells):
            if isinstance(cell, str) and not cell[-1:].isdigit():
                match = _NUMBER_AND_UNIT.fullmatch(cell_text(cell))
                unit = unit_named(match[2], units) if match else None
                is_plain = numbers.is_number(cell) and not (unit and unit.kind == "length")
                if match and unit and kind and unit.kind == kind.kind and not is_plain:
                    cells[row], own[row] = match[1], unit
        return cells, own


def check_named_columns(
    path: Path, headers: Sequence[str], vocabulary: Vocabulary, options: TableFile, section: str
) -> None:
    """Refuse a `columns` setting that names an unknown key, or a header that is absent."""
    for key, header in options.columns.items():
        if key not in vocabulary:
            raise HarmattanError(
                f"{section}.columns.{key} is unknown. {suggestion(key, vocabulary)}",
                Mend(f"{section}.columns.{key}"),
            )
        if header and header_words(header) not in map(header_words, headers):
            others = {other: name for other, name in options.columns.items() if other != key}
            found = match_columns(headers, vocabulary, others)
            taken = {at for other, fits in found.items() if other != key for at in fits}
            free = dict.fromkeys(
                name for at, name in enumerate(headers) if name and at not in taken
            )
            raise HarmattanError(
                f"{path}: no column '{header}'. {suggestion(header, headers)}",
                Mend(f"{section}.columns.{key}", tuple(free)),
            )


def read_table(
    options: TableFile,
    vocabulary: Vocabulary,
    section: str,
    notes: Notes,
    limit: RowLimit = ANY_TABLE,
    sheet_option: str = "",
) -> RawTable:
    """Return the table under the sheet and header row that match the most of `vocabulary`.

    Titles above the header, blank rows, total rows and footnotes are left out. `section` is
    where `options` stand in the settings, or empty. `sheet_option` says how a user chooses the
    sheet, if not in that section.
    """
    path = options.file
    assert path is not None
    sheets = read_sheets(path, notes, options.encoding, limit, section and f"{section}.encoding")
    sheet_option = sheet_option or (section and f"--set {section}.sheet")
    head, sheet = _choose_sheet(path, sheets, options, vocabulary, sheet_option, notes)
    headers, top = head.headers, head.top
    body = read_body(path, sheet, head, notes)
    columns, lines = body.columns, body.lines
    limit.check(path, len(lines))
    check_named_columns(path, headers, vocabulary, options, section)
    preamble = "\n".join((sheet.delimiter or " ").join(map(str, row)) for row in sheet.rows[:top])
    rows = set(lines[1:]) if sheet.merged_down else ()
    table = RawTable(
        path,
        headers,
        columns,
        lines,
        vocabulary,
        options,
        section,
        notes,
        sheet.delimiter,
        preamble,
        merged=frozenset(column for row, column in sheet.merged_down if row + 1 in rows),
    )
    return with_stated_units(table)


def _choose_sheet(
    path: Path,
    sheets: list[Sheet],
    options: TableFile,
    vocabulary: Vocabulary,
    option: str,
    notes: Notes,
) -> tuple[Head, Sheet]:
    """The sheet that the user names, else the one with the most wanted columns, and its header."""
    if options.sheet is not None and not sheets[0].delimiter:
        for sheet in sheets:
            if sheet.name.strip().lower() == options.sheet.strip().lower():
                return find_head(sheet, vocabulary, options.columns), sheet
    headed = [(find_head(sheet, vocabulary, options.columns), sheet) for sheet in sheets]
    most = max(head.score for head, _ in headed)
    best = [(head, sheet) for head, sheet in headed if head.score == most]
    fitting = [sheet.name for _, sheet in best]
    if options.sheet is not None and not sheets[0].delimiter:
        hint = suggestion(options.sheet, (sheet.name for sheet in sheets))
        raise HarmattanError(
            f"{path}: no sheet '{options.sheet}'. {hint}", mend_for(option, filter(None, fitting))
        )
    if len(best) > 1 and most > 0:
        advice = f"Choose with {option}=NAME." if option else "Keep only one."
        raise HarmattanError(
            f"{path}: several sheets could hold the table: {listing(fitting)}. {advice}",
            mend_for(option, fitting),
        )
    if len(sheets) > 1:
        notes.infer("sheet-chosen", f"{path.name}: read sheet '{fitting[0]}'.", mend_for(option))
    return best[0]
