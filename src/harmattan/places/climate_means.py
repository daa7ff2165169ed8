"""Long-term means of wind and sunshine in a table, for regions and for sites."""

from typing import NamedTuple

import numpy as np

from harmattan.core.arrays import Array, first
from harmattan.readers.grids import unit_inference
from harmattan.readers.tables.columns import Quantity
from harmattan.readers.tables.table import RawTable
from harmattan.readers.tables.units import DAILY_IRRADIATION, SPEED

_EXTREMES = {r"max(imum)?|min(imum)?|gusts?|std|stdev|sd": "an extreme or a spread"}
_SPEED_NAMES = r"wind ?(speed|vel\w*)(\d+m?)?|(ws|wspd)\d*m?"
MEAN_WIND = Quantity(
    (_SPEED_NAMES, "wind"),
    SPEED,
    "m/s",
    loose=(_SPEED_NAMES,),
    others={
        **_EXTREMES,
        r"dir|direction": "a direction",
        r"[kmg]?w[hp]?|usd|ngn|pct|cf": "a plant's size, output or cost",
    },
    high=unit_inference.MAX_MEAN_WIND_M_S,
)
_SUN_NAMES = r"ghi|irradiation|insolation|solar radiation"
MEAN_IRRADIATION = Quantity(
    (rf"ghi|(global horizontal |solar )?({_SUN_NAMES}|irradiance)|(peak )?sun hours|psh",),
    DAILY_IRRADIATION,
    optional=True,
    loose=(_SUN_NAMES,),
    hints="radiation|sunshine",
    others={
        **_EXTREMES,
        r"dni|dhi|dif|direct|diffuse|beam": "direct or diffuse irradiation",
        r"gti|poa|tilted|clear": "irradiation on a slope or under a clear sky",
        r"pvout|kwp": "a yield",
    },
)


class MeanIrradiation(NamedTuple):
    """A column of long-term irradiation, converted."""

    kwh_m2_day: Array
    written_in: str  # the table's unit; "" if the column is empty


def _above_zero(table: RawTable, key: str, values: Array) -> Array:
    """The values, with NaN for any of 0 or less. Such a mean is a cell that was never filled in."""
    empty = values <= 0
    if empty.any():
        table.notes.warn(
            "zero-mean-taken-as-blank",
            f"{table.path.name}: '{table.header(key)}' is 0 or less in {empty.sum():,} of "
            f"{len(table):,} rows (first on line {table.lines[int(empty.argmax())]}). No mean "
            "is that low, so they are taken as blank.",
        )
    return np.where(empty, np.nan, values)


def mean_wind_m_s(table: RawTable, key: str) -> Array:
    """Return a column of mean wind speeds, with NaN for blanks."""
    return _above_zero(table, key, table.values(key))


def mean_irradiation_kwh_m2_day(table: RawTable, key: str, latitude: float) -> MeanIrradiation:
    """Return a column of mean irradiation. Its unit is inferred if the header has none."""
    values = _above_zero(table, key, table.values(key))
    if np.isnan(values).all():
        return MeanIrradiation(values, "")
    header, own = table.header(key), table.unit(key)
    if own and own.kind == "daily":
        unit = own.name
    else:
        source, typical = f"{table.path}, column '{header}'", float(np.nanmedian(values))
        unit, factor, _ = unit_inference.sunshine_unit(
            source, None, header, typical, latitude, "the column's header"
        )
        values = values * factor
    low, high = unit_inference.IRRADIATION_LIMITS
    if (row := first((values < low) | (values > high))) is not None:
        raise table.fault(key, row, f"is no long-term irradiation in {unit}. Correct it")
    return MeanIrradiation(values, unit)
