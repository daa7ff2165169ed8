"""Writing tables as CSV that a spreadsheet opens safely."""

import codecs
import re
from pathlib import Path

import numpy as np
import orjson
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from harmattan.core.arrays import Array

_FORMULA = re.compile(r"\s*[=+\-@]|[\t\r]")
_NUMBER = re.compile(r"[-+]?(\d+[.,]?\d*|[.,]\d+)([eE][-+]?\d+)?")
_NEEDS_QUOTES = re.compile(r'[",;\t\r\n]')
_ROWS_AT_ONCE = 50_000
_DIGITS = 7
_COORDINATES = ("longitude", "latitude")
_POWERS_OF_TEN = np.array([float(f"1e{power}") for power in range(309)])


def write_csv(table: pd.DataFrame, path: Path) -> None:
    """Write a table, with computed numbers to seven digits and missing values as empty cells.

    Whole numbers, coordinates and a user's own columns (which hold objects) keep every digit.
    Arrow joins the cells, since its own CSV writer would put quotes round all text.
    """
    header = ",".join(map(_cell, table.columns)) + "\n"
    texts = {
        at: _text_cells(column)
        for at, (_, column) in enumerate(table.items())
        if column.dtype.kind != "f"
    }
    is_ascii = header.isascii() and all(
        pc.all(pc.string_is_ascii(cells.dictionary)).as_py() for cells in texts.values()
    )
    with path.open("wb") as file:
        # Excel needs the byte-order mark to read accents, and nothing else needs it.
        file.write((b"" if is_ascii else codecs.BOM_UTF8) + header.encode())
        for top in range(0, len(table), _ROWS_AT_ONCE):
            rows = slice(top, top + _ROWS_AT_ONCE)
            columns = [
                texts[at][rows].dictionary_decode() if at in texts else _number_cells(column)
                for at, (_, column) in enumerate(table.iloc[rows].items())
            ]
            lines = pc.binary_join_element_wise(*columns, ",")
            text = pc.binary_join(pa.ListArray.from_arrays([0, len(lines)], lines), "\n")[0]
            file.writelines([text.as_buffer(), b"\n"])


def _cell(value: object) -> str:
    """One value as CSV. A leading apostrophe stops a spreadsheet from running it as a formula."""
    if isinstance(value, int):
        return str(value)
    text = str(int(value)) if isinstance(value, float) and value.is_integer() else str(value)
    if _FORMULA.match(text) and not _NUMBER.fullmatch(text):
        text = f"'{text}"
    return '"' + text.replace('"', '""') + '"' if _NEEDS_QUOTES.search(text) else text


def _text_cells(column: pd.Series) -> pa.DictionaryArray:
    index, values = pd.factorize(column)
    cells = [*map(_cell, values.tolist()), ""]  # a missing value has the index -1
    return pa.DictionaryArray.from_arrays(index % len(cells), pa.array(cells, pa.string()))


def _number_cells(column: pd.Series) -> pa.Array:
    values = column.to_numpy(float, na_value=np.nan)
    if np.isnan(values).all():
        return pa.repeat("", len(values))
    if column.name not in _COORDINATES:
        values = _rounded(values)
    # Arrow would print 2.0 as 2 and large sums with an exponent; orjson does neither.
    printed = orjson.dumps(np.ascontiguousarray(values), option=orjson.OPT_SERIALIZE_NUMPY)
    return pc.split_pattern(printed[1:-1].replace(b"null", b"").decode(), ",").values


def _rounded(values: Array) -> Array:
    """Round to seven digits. Exact powers of ten keep 0.3 from printing as 0.30000000000000004."""
    with np.errstate(all="ignore"):
        decimals = _DIGITS - 1 - np.floor(np.log10(np.abs(values)))
        scale = _POWERS_OF_TEN.take(np.abs(decimals).astype(np.intp), mode="clip")
        rounded = np.rint(values * scale) / scale
        large = decimals < 0
        rounded[large] = np.rint(values[large] / scale[large]) * scale[large]
    return np.where(values == np.rint(values), values, rounded)


def with_own_columns(results: pd.DataFrame, own: pd.DataFrame) -> pd.DataFrame:
    """The results, followed by the user's own columns. A name that clashes gains `input_`."""
    taken = {name.lower() for name in (*results.columns, "geometry", "geom", "fid")}
    names = []
    for name in own.columns:
        free = name
        while free.lower() in taken:
            free = f"input_{free}"
        taken.add(free.lower())
        names.append(free)
    rows = own.set_axis(names, axis=1).take(results.index).set_axis(results.index)
    return pd.concat([results, rows], axis=1) if names else results
