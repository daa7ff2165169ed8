"""Corrections to the tags that GDAL gives ECMWF's GRIB messages, such as ERA5's.

ERA5's surface fields are GRIB edition 1, with parameter tables of ECMWF's own. GDAL leaves
table 228 undefined, and reads table 235 as if it were WMO's. So each message's table and
parameter are taken from its own header, and looked up here.
"""

import mmap
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path

from harmattan.core.errors import HarmattanError

Tags = dict[str, str]
CORRECTED = "HARMATTAN_CORRECTED"  # a tag on the messages whose parameter is listed below
HEIGHT = "HARMATTAN_HEIGHT_M"  # a tag, since edition 1 puts wind at any height on the surface
_CENTRE = 98
_HEADER_BYTES = 17  # of edition 1, up to the parameter's number


@dataclass(frozen=True)
class _Parameter:
    element: str
    description: str
    unit: str
    height_m: int | None = None


# By table and number, from ECMWF's parameter database as ecCodes 2.50 holds it.
_PARAMETERS = {
    (128, 165): _Parameter("10U", "u-component of wind", "m/s", 10),
    (128, 166): _Parameter("10V", "v-component of wind", "m/s", 10),
    (128, 207): _Parameter("10SI", "Wind speed", "m/s", 10),
    (228, 246): _Parameter("100U", "u-component of wind", "m/s", 100),
    (228, 247): _Parameter("100V", "v-component of wind", "m/s", 100),
    (228, 249): _Parameter("100SI", "Wind speed", "m/s", 100),
    (228, 239): _Parameter("200U", "u-component of wind", "m/s", 200),
    (228, 240): _Parameter("200V", "v-component of wind", "m/s", 200),
    (228, 241): _Parameter("200SI", "Wind speed", "m/s", 200),
    (128, 167): _Parameter("2T", "Temperature", "K", 2),
    (128, 169): _Parameter("SSRD", "Surface solar radiation downwards", "J/m2"),
    (235, 35): _Parameter("DSWRF", "Mean downward short-wave radiation flux", "W/m2"),
    (128, 178): _Parameter("TSR", "Net radiation at the top of the atmosphere", "J/m2"),
    (128, 212): _Parameter("TISR", "Radiation at the top of the atmosphere", "J/m2"),
    (228, 21): _Parameter("FDIR", "Direct solar radiation", "J/m2"),
    (228, 129): _Parameter("SSRDC", "Clear-sky solar radiation", "J/m2"),
}
_MISREAD_TABLE = 235
# The longest lead of ERA5's totals, by the hour at which the forecast starts. ERA5 starts at 06
# and 18 UTC, and ERA5-Land at midnight.
_LONGEST_LEAD_H = {0: 24, 6: 12, 18: 12}


@dataclass(frozen=True)
class _Header:
    centre: int
    table: int
    parameter: int


def corrected_tags(path: Path, tags: Sequence[Tags]) -> list[Tags]:
    """Return the tags of each of a file's messages, with ECMWF's parameters correctly named."""
    of_edition_1 = [at for at, message in enumerate(tags) if "GRIB_IDS" not in message]
    headers = list(_edition_1_headers(path)) if of_edition_1 else []
    if len(headers) != len(of_edition_1):
        raise HarmattanError(f"{path}: some of its GRIB messages are not whole. Download it again.")
    corrected = list(tags)
    for at, header in zip(of_edition_1, headers, strict=True):
        if header.centre == _CENTRE:
            corrected[at] = tags[at] | _corrections(header)
    return corrected


def is_reanalysis_total(tags: Tags) -> bool:
    """Return whether an accumulated field has ERA5's or ERA5-Land's lead times."""
    if CORRECTED not in tags and not tags.get("GRIB_IDS", "").startswith(f"CENTER={_CENTRE}("):
        return False
    start_s, valid_s = (int(tags[f"GRIB_{time}_TIME"].split()[0]) for time in ("REF", "VALID"))
    return (valid_s - start_s) / 3600 <= _LONGEST_LEAD_H.get(start_s // 3600 % 24, 1)


def _corrections(header: _Header) -> Tags:
    known = _PARAMETERS.get((header.table, header.parameter))
    if known:
        height = {HEIGHT: str(known.height_m)} if known.height_m else {}
        return height | {
            "GRIB_ELEMENT": known.element,
            "GRIB_COMMENT": known.description,
            "GRIB_UNIT": known.unit,
            CORRECTED: "yes",
        }
    if header.table == _MISREAD_TABLE:
        name = f"var{header.parameter} of table {header.table}"
        return {"GRIB_ELEMENT": name, "GRIB_COMMENT": "undefined", "GRIB_UNIT": ""}
    return {}


def _edition_1_headers(path: Path) -> Iterator[_Header]:
    with path.open("rb") as file, mmap.mmap(file.fileno(), 0, access=mmap.ACCESS_READ) as content:
        start = content.find(b"GRIB")
        while 0 <= start < len(content) - _HEADER_BYTES:
            head = content[start : start + _HEADER_BYTES]
            edition = head[7]
            if edition == 1:
                yield _Header(centre=head[12], table=head[11], parameter=head[16])
            end = start + int.from_bytes(head[4:7] if edition == 1 else head[8:16])
            # ECMWF codes the length of a message above 8 MiB in another way.
            is_length_plain = end > start and content[end - 4 : end] == b"7777"
            start = content.find(b"GRIB", end if is_length_plain else start + 4)
