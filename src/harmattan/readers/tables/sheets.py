"""CSV files, workbooks and Parquet files as rows of raw cells."""

import csv
import io
import math
import re
import unicodedata
from dataclasses import dataclass
from itertools import islice
from pathlib import Path
from typing import Any

from python_calamine import CalamineError, CalamineSheet, CalamineWorkbook

from harmattan.core.errors import HarmattanError
from harmattan.core.notices import Notes
from harmattan.core.text_files import MAX_TEXT_BYTES, read_text, require
from harmattan.readers.tables.limits import ANY_TABLE, RowLimit, check_workbook
from harmattan.readers.tables.parquet import (
    PARQUET_SUFFIXES,
    is_geoparquet,
    is_parquet,
    parquet_rows,
)

WORKBOOK_SUFFIXES = (".xlsx", ".xlsm", ".xlsb", ".xls", ".ods")
TABLE_SUFFIXES = (".csv", ".tsv", ".txt", *WORKBOOK_SUFFIXES, *PARQUET_SUFFIXES)
_DELIMITERS = ",;\t|"
_END = "end"
_ROWS_BESIDE_THE_DATA = 1000  # allowed for titles, headers and notes


@dataclass(frozen=True)
class Sheet:
    """One way to see a file as rows: a workbook's sheet, or text split at a delimiter."""

    name: str
    rows: list[list[Any]]
    delimiter: str = ""
    merged_down: tuple[tuple[int, int], ...] = ()  # the last row and first column of each


def cell_text(cell: Any) -> str:
    """Return a cell as trimmed text. A whole number has no `.0`, and NaN is empty."""
    if isinstance(cell, float):
        return "" if math.isnan(cell) else str(int(cell)) if cell.is_integer() else repr(cell)
    text = "" if cell is None else str(cell)
    if not text.isascii():
        text = unicodedata.normalize("NFC", text).replace("\xa0", " ").replace("\u200b", "")
    return text.strip()


def format_suffix(path: Path) -> str:
    """Return the suffix in lower case, or `.parquet` for any folder of Parquet parts."""
    return ".parquet" if path.is_dir() and is_parquet(path) else path.suffix.lower()


def is_table(path: Path) -> bool:
    """Return whether a path is a CSV file, a workbook, or Parquet without shapes."""
    return format_suffix(path) in TABLE_SUFFIXES and not is_geoparquet(require(path))


def read_sheets(
    path: Path,
    notes: Notes,
    encoding: str | None = None,
    limit: RowLimit = ANY_TABLE,
    encoding_setting: str = "",
) -> list[Sheet]:
    """Return every sheet of a file. One far above `limit` is refused before it is loaded.

    `encoding_setting` is the dotted key of `encoding`, if there is one.
    """
    if is_parquet(require(path)):
        return [Sheet("", parquet_rows(path, limit))]
    if path.is_file():
        with path.open("rb") as stream:
            if stream.read(4) in (b"PK\x03\x04", b"\xd0\xcf\x11\xe0"):
                return _workbook_sheets(path)
    text = read_text(path, notes, encoding, encoding_setting)
    if text.lstrip()[:15].lower().startswith(("<!doctype html", "<html")):
        raise HarmattanError(f"{path}: this is a web page, not a table. Download the data again.")
    delimiter = _delimiter(text)
    # A quote left open swallows the rest of the file, and this last line with it.
    csv.field_size_limit(MAX_TEXT_BYTES)  # an outline in well-known text is one long cell
    lines = io.StringIO(f"{text}\n{_END}")
    try:
        if text.count("\n") > limit.most:
            filled = filter(any, csv.reader(lines, delimiter=delimiter, skipinitialspace=True))
            count = sum(1 for _ in islice(filled, limit.most + _ROWS_BESIDE_THE_DATA + 1))
            limit.check(path, count - _ROWS_BESIDE_THE_DATA)
            lines.seek(0)
        *rows, last = csv.reader(lines, delimiter=delimiter, skipinitialspace=True)
    except csv.Error as error:
        raise HarmattanError(f"{path}: {error}. Look for a quote that is not closed.") from None
    if last != [_END]:
        raise HarmattanError(f"{path}, line {len(rows) + 1}: a quote is not closed. Close it.")
    return [Sheet("", rows, delimiter)]


def _workbook_sheets(path: Path) -> list[Sheet]:
    check_workbook(path)
    try:
        with path.open("rb") as stream:
            book = CalamineWorkbook.from_filelike(stream)
            return [_unmerged(book.get_sheet_by_name(name)) for name in book.sheet_names]
    except CalamineError as error:
        raise HarmattanError(
            f"{path}: cannot be read as a workbook ({error}). Save it as .xlsx or CSV."
        ) from None


def _unmerged(sheet: CalamineSheet) -> Sheet:
    """A merged cell's value in every cell that it covers."""
    rows: list[list[Any]] = sheet.to_python(skip_empty_area=False)
    merges = sheet.merged_cell_ranges or ()
    for (top, left), (bottom, right) in merges:
        if top < len(rows) and left < len(rows[top]):
            value = rows[top][left]
            for row in rows[top : bottom + 1]:
                row[left : right + 1] = [value] * len(row[left : right + 1])
    down = tuple((end[0], start[1]) for start, end in merges if end[0] > start[0])
    return Sheet(sheet.name, rows, merged_down=down)


def _delimiter(text: str) -> str:
    """The delimiter that splits the most lines into the same number of cells."""
    if declared := re.match(r'"?sep=(.)"?\n', text):
        return declared[1]
    lines = [line for line in text[:200_000].split("\n")[:300] if line.strip()]

    def score(delimiter: str) -> tuple[int, bool]:
        try:
            widths = [len(row) for row in csv.reader(lines, delimiter=delimiter)]
        except csv.Error:
            return 0, False
        # On a tie the comma loses: it is the one that also occurs inside numbers.
        return max((widths.count(w) for w in set(widths) if w > 1), default=0), delimiter != ","

    best = max(_DELIMITERS, key=score)
    return best if score(best)[0] > min(1, len(lines) - 1) else ","
