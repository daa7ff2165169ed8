"""The location, time zone, panel tilt and mast height stated in the lines above a table."""

import re
from dataclasses import dataclass
from itertools import pairwise

from harmattan.readers.series.stamps import zone_named
from harmattan.readers.tables import numbers, units
from harmattan.readers.tables.columns import unit_within
from harmattan.readers.tables.table import RawTable

_MAST_NAMES = (
    r"\b(?:(?:anemometer|wind(?: sensor)?)[ _]height|height of (?:the )?(?:anemometer|mast))",
    r"(?:\b(?:hub|mast)|(?:^|[,;#]) ?(?:sensor|measurement))[ _]height",
    r'(?<=")height',
)
_HEIGHT = (
    r"((?:[ _(\[]*(?:above|ground|level|agl|in|is|c?m|met(?:er|re)s|ft|feet)[)\]]?)*)"
    r"[ \t\"':=,;]*(\d+(?:[.,]\d+)?)[ ,;]*('|[a-z]*)"
)


@dataclass(frozen=True)
class Facts:
    """What a file states about its data, with None for the rest. `point` is longitude, latitude."""

    point: tuple[float, float] | None = None
    utc_offset_h: float | None = None
    stamped_at_end: bool | None = None
    tilt_deg: float | None = None
    wind_height_m: float | None = None
    has_instants: bool = False  # its wind and temperature are those at each time, and not means


def _statements(table: RawTable) -> str:
    """The preamble, with a row of names over a row of values turned into `name: value` lines."""
    lines = [line for line in table.preamble.replace('""', '"').splitlines() if line.strip(" ,;")]
    rows = [line.split(table.delimiter or ",") for line in lines]
    paired = []
    for names, values in pairwise(rows):
        if len(names) > 1 and not any(map(numbers.is_number, names)):
            paired += [f"{name}: {value}" for name, value in zip(names, values, strict=False)]
    return "\n".join(paired + lines)


def _number(text: str, name: str) -> float | None:
    """The number after a name, as in `Latitude (decimal degrees): 45.0` or `"lat": "45"`."""
    found = re.search(
        rf"\b(?:{name})\b(?: ?\((?:deg\w* ([nsew])|[^)\n]*)\))?[ \t\"':=,;]*(-?\d+(?:[.,]\d+)?)"
        r"(?: ?°? ?([nsew])\b)?",
        text,
        re.IGNORECASE,
    )
    if not found:
        return None
    side = (found[1] or found[3] or "n").lower()  # PVWatts heads a longitude "Long (deg W)"
    return float(found[2].replace(",", ".")) * (-1 if side in "sw" else 1)


def _point(table: RawTable, text: str) -> tuple[float, float] | None:
    names = ("lon|long|longitude", "lat|latitude")
    for header, column in zip(table.headers, table.columns, strict=True):
        text += f"\n{header}: {column[0]}"
    lon, lat = (_number(text, name) for name in names)
    return None if lon is None or lat is None or abs(lat) > 90 else (lon, lat)


def _height_m(text: str) -> float | None:
    """The mast's, in whatever unit stands before or after the number."""
    for name in _MAST_NAMES:
        if found := re.search(name + _HEIGHT, text, re.IGNORECASE | re.MULTILINE):
            beside = re.search(r"^units?: (\w+)$", text, re.IGNORECASE | re.MULTILINE)
            words = " ".join((found[1], found[3].replace("'", "ft")))
            unit = unit_within(words, units.LENGTH) or unit_within(
                beside[1] if beside else "", units.LENGTH
            )
            return float(found[2].replace(",", ".")) * (unit.factor if unit else 1)
    return None


def read_facts(table: RawTable) -> Facts:
    """Return the facts in the lines above a table, and in its columns of one repeated value."""
    text = _statements(table)
    offset_s, zone = _number(text, "utc_offset_seconds"), _number(text, "time ?zone|tz")
    # Some facts are repeated down a column of their own.
    for header, column in zip(table.headers, table.columns, strict=True):
        if (
            re.match(r"(time ?)?zone|tz|\w+[ _]height", header, re.IGNORECASE)
            and len(set(column)) == 1
        ):
            text += f"\n{header}: {column[0]}"
    named = re.search(
        r"\b(?:(?:time ?)?zone|tz|times? (?:are |is )?in)\b\W*(.+)", text, re.IGNORECASE
    )
    if zone is None and named:
        zone = zone_named(named[1])
    if offset_s is not None:
        zone = offset_s / 3600
    elif zone is None and re.search(r"\b(UTC|UT)\b(?! ?[+-])", text) and "local_time" not in text:
        zone = 0.0
    # Open-Meteo, the one to state `utc_offset_seconds`, gives the mean of the hour before.
    ends = offset_s is not None or re.search(r"end of period|period.end", text, re.IGNORECASE)
    tilt = _number(text, "slope|tilt")
    return Facts(
        _point(table, text),
        zone,
        True if ends else None,
        None if _number(text, "tracking") else tilt,
        _height_m(text),
        has_instants=offset_s is not None,
    )
