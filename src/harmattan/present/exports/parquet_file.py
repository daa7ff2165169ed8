"""Tables as Parquet, and those with shapes as GeoParquet."""

from contextlib import suppress
from pathlib import Path

import pandas as pd
import pyarrow as pa

# A leading zero or plus sign, or more digits than a float holds, marks a code or a phone number.
_WHOLE = r"-?(?:0|[1-9][0-9]{0,14})"
_DECIMAL = _WHOLE + r"(?:\.[0-9]+)?(?:[eE][-+][0-9]{1,2})?"


def write_parquet(table: pd.DataFrame, path: Path) -> None:
    """Write a table with every digit, its text unchanged, and missing values as null."""
    table = table.reset_index(drop=True)
    for name, column in table.items():
        if pd.api.types.infer_dtype(column) in ("string", "empty"):
            text = column.astype("string")
            table[name] = text.mask(text == "")
    with path.open("wb") as file:
        table.to_parquet(file, index=False)


def typed(own: pd.DataFrame) -> pd.DataFrame:
    """A user's columns, each as the one type that all its cells have, or else as text."""
    return pd.DataFrame({name: _typed(cells) for name, cells in own.items()}, index=own.index)


def _typed(cells: pd.Series) -> pd.Series:
    cells = cells.mask(cells.isna() | (cells == ""), None)
    kinds = set(map(type, cells.dropna()))
    if kinds == {str}:
        text = cells.astype("string")
        for pattern, kind in ((_WHOLE, "Int64"), (_DECIMAL, "float64")):
            if text.dropna().str.fullmatch(pattern).all():
                return text.astype(kind)
        return text
    if len(kinds) == 1 or kinds == {int, float}:
        with suppress(pa.ArrowException, OverflowError):
            with_gaps = {pa.int64(): pd.Int64Dtype(), pa.bool_(): pd.BooleanDtype()}
            return pa.array(cells).to_pandas(types_mapper=with_gaps.get).set_axis(cells.index)
    return cells.map(str, na_action="ignore").astype("string")
