"""A weather table's columns by row, without the codes that loggers write for no data."""

import re
from dataclasses import replace

import numpy as np
import pandas as pd

from harmattan.core.arrays import Array
from harmattan.core.errors import listing
from harmattan.core.notices import Notes
from harmattan.readers.series.reader import TimeTable
from harmattan.readers.tables import numbers
from harmattan.readers.weather.quantities import STATION


def readings(series: TimeTable, key: str, unit: str | None = None, default: str = "") -> Array:
    """Return a column in its base unit, with NaN for no data. No weather reads -99 or less."""
    table = series.table
    if key in table:
        table.drop_wordy_candidates(key)
        texts = pd.Series(table.raw(key)).astype(str).str.replace(",", ".")
        written = pd.to_numeric(texts, errors="coerce").to_numpy(float)
        coded = written <= -99
        if key in ("wind", "temperature"):
            coded |= _stand_apart(written)
        if coded.any():
            table.notes.warn(
                "no-data-code",
                f"{table.path.name}: {listing(f'{v:g}' for v in np.unique(written[coded]))} in "
                f"'{table.header(key)}' is a code for no data, so {coded.sum():,} rows are "
                "taken as blank.",
            )
            cells = zip(table.raw(key), coded, strict=True)
            table.columns[table.position(key)] = ["" if code else cell for cell, code in cells]
            table.name_column(key, table.headers[table.candidates(key)[0]])
    return series.values(key, unit, default)


def _stand_apart(written: Array) -> Array:
    """Highest values that are codes: nines with few readings near them, or a far, repeated one."""
    values, counts = np.unique(written[np.isfinite(written)], return_counts=True)
    codes = []
    while len(values) > 1:
        top, count, values, counts = values[-1], counts[-1], values[:-1], counts[:-1]
        nines = re.fullmatch(r"99+(\.9+)?", f"{top:g}") and count > counts[values > 0.8 * top].sum()
        if not (nines or (count > 2 and len(values) > 10 and top > max(2 * values[-1], 50))):
            break
        codes.append(top)
    return np.isin(written, codes)


def typical_value(values: Array, quantile: float = 0.5) -> float:
    """Return a quantile of the known values, or NaN if there are none."""
    known = values[np.isfinite(values)]
    return float(np.quantile(known, quantile)) if len(known) else np.nan


def as_written(series: TimeTable, key: str, quantile: float = 0.5) -> float:
    """Return a typical number of a column that names no unit, to tell the unit by; else NaN."""
    table = series.table
    if key not in table or table.unit(key):
        return np.nan
    unbounded = replace(STATION[key], default="", low=-np.inf, high=np.inf)
    quiet = replace(table, vocabulary={**table.vocabulary, key: unbounded}, notes=Notes())
    quiet.name_column(key, table.header(key))
    plain = quiet.values(key)
    return typical_value(plain[~numbers.is_fill(plain, np.ones(len(plain), dtype=bool))], quantile)


def air_by_row(series: TimeTable) -> Array:
    """Return the air temperature in °C."""
    default = "K" if as_written(series, "temperature") > 200 else "°C"
    return series.without_stuck("temperature", readings(series, "temperature", None, default), 72)
