"""Limits on a table's size, checked before its rows are loaded."""

import re
import zipfile
import zlib
from dataclasses import dataclass
from pathlib import Path
from typing import IO

from harmattan.core.errors import HarmattanError

MAX_TABLE_CELLS = 100_000_000
MAX_WORKBOOK_BYTES = 2 << 30  # unpacked
_DIMENSION = re.compile(rb'dimension ref="(?:[A-Z]+\d+:)?([A-Z]+)(\d+)"')
_FILLED_CELL = re.compile(rb'<(?:\w+:)?c r="([A-Z]+)(\d+)"[^>]*(?<!/)>(?!</)')


@dataclass(frozen=True)
class RowLimit:
    """The most rows that a table may have. `rows` says what they are, and `mend` what to do."""

    most: int
    rows: str = "rows"
    mend: str = "Split the file, or keep only the rows that you need."

    def check(self, path: Path, count: int) -> None:
        """Refuse a count above the limit."""
        if count > self.most:
            raise HarmattanError(f"{path}: over {self.most:,} {self.rows}. {self.mend}")


ANY_TABLE = RowLimit(10_000_000)


def check_cells(path: Path, count: int) -> None:
    """Refuse a table with more than `MAX_TABLE_CELLS` cells."""
    if count > MAX_TABLE_CELLS:
        raise HarmattanError(
            f"{path}: its table spans {count:,} cells, and the limit is {MAX_TABLE_CELLS:,}. "
            "Delete the rows and columns that you do not need."
        )


def check_workbook(path: Path) -> None:
    """Refuse a zipped workbook that is too large. Its reader would hold every blank cell too."""
    try:
        with zipfile.ZipFile(path) as book:
            size = sum(entry.file_size for entry in book.infolist())
            if size > MAX_WORKBOOK_BYTES:
                raise HarmattanError(
                    f"{path}: it would unpack to {size / 2**30:.1f} GiB, and the limit is "
                    f"{MAX_WORKBOOK_BYTES >> 30} GiB. Save only the sheet that you need, as CSV."
                )
            for name in book.namelist():
                if re.fullmatch(r"xl/worksheets/[^/]+\.xml", name):
                    with book.open(name) as sheet:
                        check_cells(path, _cells_spanned(sheet))
    except (zipfile.BadZipFile, zlib.error, RuntimeError, EOFError):
        return  # the workbook's reader names the fault


def _cells_spanned(sheet: IO[bytes]) -> int:
    """The number of cells from A1 to the last.

    The size that a sheet declares includes cells that are only formatted, so a large one is
    checked.
    """
    text = sheet.read(1 << 12)
    declared = _DIMENSION.search(text)
    if declared and (cells := _column_number(declared[1]) * int(declared[2])) <= MAX_TABLE_CELLS:
        return cells
    rows = columns = 0
    while True:
        more = sheet.read(1 << 20)
        text = text[-(1 << 12) :] + more
        if filled := _FILLED_CELL.findall(text):
            rows = max(rows, int(filled[-1][1]))
            columns = max(columns, *map(_column_number, {letters for letters, _ in filled}))
        if not more:
            return rows * columns


def _column_number(letters: bytes) -> int:
    return sum((letter - ord("A") + 1) * 26**place for place, letter in enumerate(letters[::-1]))
