"""The country and the clock of any point, from the borders of the world's time zones."""

from functools import cache
from importlib.resources import files

import numpy as np

from harmattan.core.arrays import Array
from harmattan.nigeria.abroad import NIGERIA
from harmattan.readers.series.stamps import standard_offset_h


def country_codes(lon: Array, lat: Array) -> Array:
    """Return each point's ISO 3166 code, such as "NG". It is "" on the open sea."""
    countries = _countries_by_zone()
    return np.array([countries.get(zone, "") for zone in _zones(lon, lat)], dtype=object)


def countries_of(lon: Array, lat: Array, in_nigeria: Array) -> Array:
    """Return each place's ISO 3166 code. One known to be in Nigeria, or with no point, is "NG"."""
    codes = np.full(len(lon), NIGERIA, dtype=object)
    unknown = ~in_nigeria & np.isfinite(lon + lat)
    if unknown.any():
        codes[unknown] = country_codes(lon[unknown], lat[unknown])
    return codes


def utc_offsets_h(lon: Array, lat: Array) -> Array:
    """Return the hours by which each point's standard time is ahead of UTC; NaN with no point."""
    return np.array([standard_offset_h(zone) if zone else np.nan for zone in _zones(lon, lat)])


def _zones(lon: Array, lat: Array) -> list[str]:
    import tzfpy  # it loads the borders, which most runs do not need

    points = zip(np.ravel(lon).tolist(), np.ravel(lat).tolist(), strict=True)
    return [tzfpy.get_tz(x, y) for x, y in points]


@cache
def _countries_by_zone() -> dict[str, str]:
    lines = (files("tzdata") / "zoneinfo" / "zone.tab").read_text("utf-8").splitlines()
    rows = (line.split("\t") for line in lines if not line.startswith("#"))
    return {row[2]: row[0] for row in rows}
