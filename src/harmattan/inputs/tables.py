"""A table as people save it: its header found, its columns known by their usual names."""

import re
import unicodedata
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import numpy as np

from harmattan.arrays import Array
from harmattan.errors import HarmattanError, Notes, listing, suggestion
from harmattan.inputs import numbers
from harmattan.inputs.cells import Sheet, read_sheets
from harmattan.scenario.fields import TableFile

# For each column wanted, patterns that its header may match in full, the likeliest first.
Vocabulary = Mapping[str, Sequence[str]]
_HEADER_WITHIN_ROWS = 100
_TOTAL = re.compile(r"(grand |sub ?|national )?totals?( .*)?|sum|all states")


def header_words(header: object) -> str:
    """`"GDP (₦ trn)"` becomes `"gdp ngn trn"`."""
    text = unicodedata.normalize("NFKD", str(header)).lower()
    text = text.replace("₦", " ngn ").replace("$", " usd ").replace("%", " pct ")
    words = " ".join(re.findall(r"[a-z0-9]+", re.sub("[\u0300-\u036f\u200b]", "", text)))
    # "k W" is kilowatts, not a stray letter and watts.
    return re.sub(r"\b([km]) (wh?)\b", r"\1\2", words)


def cell_text(cell: Any) -> str:
    if isinstance(cell, float):
        return "" if np.isnan(cell) else str(int(cell)) if cell.is_integer() else repr(cell)
    text = "" if cell is None else str(cell)
    if not text.isascii():
        text = unicodedata.normalize("NFC", text).replace("\xa0", " ").replace("\u200b", "")
    return text.strip()


@dataclass
class RawTable:
    """Cells by column, and which column is which."""

    path: Path
    headers: list[str]
    columns: list[Sequence[Any]]
    lines: Sequence[int]
    vocabulary: Vocabulary
    options: TableFile
    section: str  # of the settings, to name the option that mends a fault
    notes: Notes
    delimiter: str = ""
    preamble: str = ""
    units: dict[str, str] = field(default_factory=dict)  # a currency or % found in the cells

    def __post_init__(self) -> None:
        self._found = _match_columns(self.headers, self.vocabulary, self.options.columns)

        self._proven: set[str] = set()  # decimal marks seen in coordinates

    def __len__(self) -> int:
        return len(self.lines)

    def __contains__(self, key: str) -> bool:
        return key in self._found

    def position(self, key: str) -> int:
        fits = self._found[key]
        if any(self.columns[i] != self.columns[fits[0]] for i in fits):
            raise HarmattanError(
                f"{self.path}: several columns could be the {key}: "
                f"{listing(self.headers[i] for i in fits)}. {self._how_to_name(key)}"
            )
        return fits[0]

    def name_column(self, key: str, header: str) -> None:
        self._found[key] = [i for i, other in enumerate(self.headers) if other == header]

    def drop_wordy_candidates(self, key: str) -> None:
        """Of several columns whose headers fit a number, keep those that hold numbers."""
        numeric = [
            i
            for i in self._found.get(key, ())
            if any(not isinstance(c, str) or numbers.is_number(c) for c in self.columns[i][:50])
        ]
        if numeric:
            self._found[key] = numeric

    def header(self, key: str) -> str:
        return self.headers[self.position(key)]

    def currency(self, key: str) -> str | None:
        """Named in the cells that were read, or in the header."""
        words = header_words(self.header(key)).split()
        named = (numbers.CURRENCIES[word] for word in words if word in numbers.CURRENCIES)
        return self.units.get(key) or next(named, None)

    def scale(self, key: str) -> float:
        """A header's "millions", say. A lone letter counts only at the end, unlike in `M_TL`."""
        *words, last = ["", *header_words(self.header(key)).split()]
        scales = {**numbers.SCALES, "000": 1e3}
        return max(scales.get(word, 1.0) for word in (last, *(w for w in words if len(w) > 1)))

    def raw(self, key: str) -> Sequence[Any]:
        return self.columns[self.position(key)]

    def text(self, key: str) -> list[str]:
        return [cell_text(cell) for cell in self.raw(key)]

    def fault(self, key: str, row: int, cause: str) -> HarmattanError:
        return HarmattanError(
            f"{self.path}, line {self.lines[row]}: '{cell_text(self.raw(key)[row])}' in column "
            f"'{self.header(key)}' {cause}."
        )

    def require(self, *keys: str) -> None:
        for key in keys:
            if key not in self:
                raise HarmattanError(
                    f"{self.path}: no column for the {key} among {listing(self.headers, 12)}. "
                    + self._how_to_name(key)
                )

    def _how_to_name(self, key: str) -> str:
        if not self.section:
            return f"Give the right column, and no other, the header '{key}'."
        return f'Name the right one with --set {self.section}.columns.{key}="HEADER".'

    def numbers(
        self, key: str, *, low: float = -np.inf, high: float = np.inf, scaled: bool = False
    ) -> Array:
        """A column's values; NaN where blank. With `scaled`, "millions" in its header counts."""
        values, has_scale = self._parsed(key)
        if scaled:
            values = np.where(has_scale, values, values * self.scale(key))
        for row in np.flatnonzero(np.isinf(values))[:1]:
            raise self.fault(key, row, "is infinite. Give a number")
        for row in np.flatnonzero((values < low) | (values > high))[:1]:
            limits = f"from {low:g} to {high:g}" if high < np.inf else f"of {low:g} or more"
            raise self.fault(key, row, f"is out of range. Give a value {limits}")
        return values

    def complete_numbers(self, key: str, **limits: Any) -> Array:
        values = self.numbers(key, **limits)
        for row in np.flatnonzero(np.isnan(values))[:1]:
            raise self.fault(key, row, "is blank. Fill it in or remove the row")
        return values

    def angles(self, key: str) -> Array:
        """Coordinates, where a point or comma can only be a decimal mark."""
        self._proven |= {
            m for m in ".," for c in self.raw(key)[:500] if isinstance(c, str) and m in c
        }
        return self._each(key, lambda text: (numbers.parse_angle(text), None, False))[0]

    def _parsed(self, key: str) -> tuple[Array, Array]:
        texts = [cell for cell in self.raw(key) if isinstance(cell, str)]
        if self.delimiter == "," and not self.options.decimal and "," not in "".join(texts):
            decimal = "."
        else:
            decimal = self.options.decimal or self._decimal_mark(key, texts)
        return self._each(key, lambda text: numbers.parse_number(text, decimal), decimal == ".")

    def _each(
        self, key: str, parse: Callable[[str], tuple[float, str | None, bool]], plain: bool = True
    ) -> tuple[Array, Array]:
        cells = self.raw(key)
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
        """From the column's own numbers, else from the rest of the file's."""
        marks = numbers.decimal_marks(texts)
        unclear = next((text for text in texts if numbers.is_unclear(text)), None)
        if not marks and unclear:
            others = (c for column in self.columns for c in column[:500] if isinstance(c, str))
            marks = numbers.decimal_marks(others) or set(self._proven)
            if not marks and self.delimiter == ",":
                marks = {"."}
                self.notes.infer(f"{self.path.name}: the comma in {unclear} marks thousands.")
        if len(marks) == 1 or not (marks or unclear):
            return marks.pop() if marks else "."
        odd = unclear or next(text for text in texts if numbers.decimal_marks([text]) == {","})
        mend = f"--set {self.section}.decimal=. (or ,)" if self.section else "plain numbers"
        raise self.fault(
            key,
            list(self.raw(key)).index(odd),
            f"is unclear, as the decimal mark could be a point or a comma. Settle it with {mend}",
        )


def _match_columns(
    headers: Sequence[str], vocabulary: Vocabulary, named: Mapping[str, str]
) -> dict[str, list[int]]:
    words = [header_words(header) for header in headers]
    found = {}
    for key, header in named.items():
        if fits := [i for i, word in enumerate(words) if word == header_words(header)]:
            found[key] = fits
    for key, patterns in vocabulary.items():
        taken = {i for fits in found.values() for i in fits}
        for pattern in patterns if key not in named else ():
            if fits := [
                i for i, w in enumerate(words) if i not in taken and re.fullmatch(pattern, w)
            ]:
                found[key] = fits
                break
    return found


def check_named_columns(
    path: Path, headers: Sequence[str], vocabulary: Vocabulary, options: TableFile, section: str
) -> None:
    for key, header in options.columns.items():
        if key not in vocabulary:
            raise HarmattanError(
                f"{section}.columns.{key} is unknown. {suggestion(key, vocabulary)}"
            )
        if header_words(header) not in map(header_words, headers):
            raise HarmattanError(f"{path}: no column '{header}'. {suggestion(header, headers)}")


def read_table(options: TableFile, vocabulary: Vocabulary, section: str, notes: Notes) -> RawTable:
    """Read the sheet and header row that match the most of `vocabulary`.

    Titles above the header, blank rows, total rows and footnotes are left out.
    """
    path = options.file
    assert path is not None
    sheets = read_sheets(path, notes, options.encoding)
    if options.sheet is not None and not sheets[0].delimiter:
        names = [sheet.name for sheet in sheets]
        if options.sheet not in names:
            raise HarmattanError(
                f"{path}: no sheet '{options.sheet}'. {suggestion(options.sheet, names)}"
            )
        sheets = [sheets[names.index(options.sheet)]]
    headed = [(*_header_row(sheet, vocabulary, options), sheet) for sheet in sheets]
    most = max(score for score, _, _ in headed)
    best = [(row, sheet) for score, row, sheet in headed if score == most]
    if len(best) > 1 and most > 0:
        mend = f"Choose with --set {section}.sheet=NAME." if section else "Keep only one."
        raise HarmattanError(
            f"{path}: several sheets could hold the table: {listing(s.name for _, s in best)}. "
            f"{mend}"
        )
    top, sheet = best[0]
    if len(sheets) > 1:
        notes.infer(f"{path.name}: read sheet '{sheet.name}'.")
    headers, columns, lines = _body(path, sheet, top, notes)
    check_named_columns(path, headers, vocabulary, options, section)
    preamble = "\n".join((sheet.delimiter or " ").join(map(str, row)) for row in sheet.rows[:top])
    return RawTable(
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
    )


def _header_row(sheet: Sheet, vocabulary: Vocabulary, options: TableFile) -> tuple[int, int]:
    """How many wanted columns the likeliest header row has, and its index."""
    best = (-1, 0, 0)
    for index, row in enumerate(sheet.rows[:_HEADER_WITHIN_ROWS]):
        cells = [text for text in map(cell_text, row) if re.search("[A-Za-z]", text)]
        if cells:
            found = _match_columns(cells, vocabulary, options.columns)
            best = max(best, (len(found), min(len(cells), 2), -index))
    return best[0], -best[2]


def _body(
    path: Path, sheet: Sheet, top: int, notes: Notes
) -> tuple[list[str], list[Sequence[Any]], list[int]]:
    headers = [cell_text(cell) for cell in sheet.rows[top]] if sheet.rows else []
    width = len(headers)
    named = sum(map(bool, headers))
    rows, lines = [], []
    for line, row in enumerate(sheet.rows[top + 1 : _legend_start(sheet, top, named)], top + 2):
        filled = [cell for cell in row if cell != "" and str(cell).strip()]
        if not filled or row == sheet.rows[top]:
            continue
        first = str(filled[0]).strip().lower()
        if first.startswith("```") or (first in numbers.BLANKS and len(set(filled)) == 1):
            continue
        is_remark = first.startswith(("#", "source", "note", "*")) and len(filled) == 1 < named
        if is_remark or (first.startswith("# ") and len(row) != width) or _is_total(filled):
            notes.infer(f"{path.name}: line {line} ('{filled[0]}') is a total or a note; left out.")
            continue
        if any(cell_text(cell) for cell in row[width:]):
            raise HarmattanError(
                f"{path}, line {line}: {len(row)} cells under {width} headers. "
                f"Put quotes around any value that holds a '{sheet.delimiter}'."
            )
        rows.append(row if len(row) == width else [*row[:width], *[""] * (width - len(row))])
        lines.append(line)
    if not rows:
        raise HarmattanError(f"{path}: no rows of data under a header. Check the file.")
    return headers, list(zip(*rows, strict=True)), lines


def _legend_start(sheet: Sheet, top: int, width: int) -> int:
    """Where a closing block of text begins: after a blank row, narrow, and with no number."""
    end = len(sheet.rows)
    for index in range(len(sheet.rows) - 1, top + 1, -1):
        filled = [text for text in map(cell_text, sheet.rows[index]) if text]
        if not filled:
            end = index
        elif len(filled) >= width or any(map(numbers.is_number, filled)):
            break
    return end


def _is_total(filled: list[Any]) -> bool:
    label = filled[0]
    if not isinstance(label, str) or not _TOTAL.fullmatch(label.strip(" :").lower()):
        return False
    # "Total Filling Station" is a place; "Total (37 states)" is not.
    return not re.fullmatch(r"total (?!for|of|all|nigeria)[a-z].*", label.strip().lower())
