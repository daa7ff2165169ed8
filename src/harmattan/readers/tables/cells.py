"""Values from typed formats, such as Parquet and GeoPackage, as cells that any output can hold."""

import json
import math
from collections.abc import Mapping
from decimal import Decimal
from typing import Any

import numpy as np
import shapely

_DIGITS_IN_A_FLOAT = 15


def plain_cell(value: Any) -> Any:
    """Return a value that any table can hold.

    Lists and objects become JSON, bytes hexadecimal, and shapes well-known text. Infinity becomes
    text, since a workbook has no such number. Other values are unchanged.
    """
    if isinstance(value, str | int):
        return value
    if isinstance(value, float):
        return str(value) if math.isinf(value) else value
    if isinstance(value, Decimal):
        return float(value) if len(value.as_tuple().digits) <= _DIGITS_IN_A_FLOAT else str(value)
    if isinstance(value, bytes | bytearray | memoryview):
        return value.hex()
    if isinstance(value, list | tuple | Mapping | np.ndarray):
        return json.dumps(value, ensure_ascii=False, default=_for_json)
    return value.wkt if isinstance(value, shapely.Geometry) else value


def _for_json(value: Any) -> Any:
    if isinstance(value, np.ndarray | np.generic):
        return value.tolist()
    plain = plain_cell(value)
    return str(value) if plain is value else plain
