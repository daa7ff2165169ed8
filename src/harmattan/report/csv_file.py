"""CSV that a spreadsheet opens safely, written fast enough for 100,000 sites."""

import itertools
import re
from pathlib import Path
from typing import Any

import numpy as np
import orjson
import pandas as pd

_FORMULA = re.compile(r"\s*[=+\-@]|[\t\r]")
_NUMBER = re.compile(r"[-+]?(\d+[.,]?\d*|[.,]\d+)([eE][-+]?\d+)?")
_NEEDS_QUOTES = re.compile(r'[",;\t\r\n]')
_ROWS_AT_ONCE = 50_000


def csv_cell(value: Any) -> str:
    """A leading apostrophe stops a spreadsheet from running text as a formula."""
    text = str(int(value)) if isinstance(value, float) and value.is_integer() else str(value)
    if _FORMULA.match(text) and not _NUMBER.fullmatch(text):
        text = f"'{text}"
    return '"' + text.replace('"', '""') + '"' if _NEEDS_QUOTES.search(text) else text


def write_csv(table: pd.DataFrame, path: Path) -> None:
    """Full precision, with an empty cell for what does not exist."""
    header = ",".join(map(csv_cell, table.columns)).encode()
    # Floats go through orjson a block at a time, which is ten times as fast as pandas.
    pieces: list[np.ndarray] = []
    is_ascii = header.isascii()
    for is_float, names in itertools.groupby(
        table.columns, lambda name: table[name].dtype == float
    ):
        if is_float:
            pieces.append(table[list(names)].to_numpy())
            continue
        for name in names:
            index, levels = pd.factorize(table[name])
            cells = [csv_cell(level).encode() for level in levels.tolist()]
            is_ascii &= all(cell.isascii() for cell in cells)
            pieces.append(np.array([*cells, b""], dtype=object)[index])
    with path.open("wb") as file:
        # Excel needs the byte-order mark to read accents, and nothing else needs it.
        file.write((b"" if is_ascii else b"\xef\xbb\xbf") + header + b"\n")
        for start in range(0, len(table), _ROWS_AT_ONCE):
            parts = [_rows(piece[start : start + _ROWS_AT_ONCE]) for piece in pieces]
            file.write(b"\n".join(map(b",".join, zip(*parts, strict=True))) + b"\n")


def _rows(block: np.ndarray) -> list[bytes]:
    if block.dtype == object:
        return list(block.tolist())
    text = orjson.dumps(np.ascontiguousarray(block), option=orjson.OPT_SERIALIZE_NUMPY)
    return text[2:-2].translate(None, b"nul").split(b"],[")


def with_own_columns(results: pd.DataFrame, own: pd.DataFrame) -> pd.DataFrame:
    """The user's columns after ours; one that shares a name with ours gains `input_`."""
    taken = {name.lower() for name in (*results.columns, "geometry", "geom", "fid")}
    columns = {}
    for name in own.columns:
        free = name
        while free.lower() in taken:
            free = f"input_{free}"
        taken.add(free.lower())
        columns[free] = pd.Series(own[name].to_numpy()[results.index], results.index, dtype=object)
    return pd.concat([results, pd.DataFrame(columns, dtype=object)], axis=1) if columns else results
