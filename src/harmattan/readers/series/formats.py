"""Providers' weather files as tables. pvlib reads the formats that it knows."""

import io
import json
import re
import warnings
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import pandas as pd

from harmattan.core.errors import HarmattanError
from harmattan.core.notices import Notes
from harmattan.core.text_files import read_text
from harmattan.readers.series.preamble import Facts, read_facts
from harmattan.readers.tables.columns import Vocabulary
from harmattan.readers.tables.table import RawTable, check_named_columns, read_table
from harmattan.settings.fields import TableFile

_EPW_UNITS = {
    "ghi": "W/m2", "temp_air": "C", "relative_humidity": "%",
    "atmospheric_pressure": "Pa", "wind_speed": "m/s",
}  # fmt: skip
_PVGIS_UNITS = {"T2m": "C", "WS10m": "m/s", "SP": "Pa", "RH": "%"}
# What a reader raises on a file that is cut short, edited, or saved by a spreadsheet.
_DAMAGE = (ValueError, LookupError, TypeError, AttributeError, OverflowError, StopIteration)


@dataclass(frozen=True)
class _Sheet:
    """Columns by time, with the units that their headers leave out."""

    frame: pd.DataFrame
    facts: Facts
    units: dict[str, str] = field(default_factory=dict)


def _iotools() -> Any:
    from pvlib import iotools  # a second to import, so only for the files that need it

    return iotools


def _point(place: Mapping[str, Any]) -> tuple[float, float]:
    """Longitude and latitude from a provider's metadata, which may shorten their names."""
    lon, lat = (place.get(name, place.get(name[:3])) for name in ("longitude", "latitude"))
    return float(lon), float(lat)


def _epw(path: Path, text: str) -> _Sheet:
    frame, meta = _iotools().read_epw(io.StringIO(text))
    if frame.index.has_duplicates and frame["minute"].nunique() > 1:
        ends = frame["minute"].replace(0, 60)
        frame.index += pd.to_timedelta(ends - ends.min(), unit="min")
    return _Sheet(
        frame[list(_EPW_UNITS)], Facts(_point(meta), meta["TZ"], False, None, 10), _EPW_UNITS
    )


def _tmy3(path: Path, text: str) -> _Sheet:
    frame, meta = _iotools().read_tmy3(io.StringIO(text), map_variables=False)
    return _Sheet(frame.iloc[:, 2:], Facts(_point(meta), meta["TZ"], True, None, 10))


def _solaranywhere(path: Path, text: str) -> _Sheet:
    frame, meta = _iotools().read_solaranywhere(path, map_variables=False)
    ends = meta.get("Averaging Method", "End").lower().startswith("end")
    return _Sheet(frame.iloc[:, 1:], Facts(_point(meta), meta["TZ"], ends, None, 10))


def _nsrdb(path: Path, text: str) -> _Sheet:
    frame, meta = _iotools().read_nsrdb_psm4(io.StringIO(text), map_variables=False)
    units = {name: meta.get(f"{name} Units", "") for name in frame}
    point = meta["Longitude"], meta["Latitude"]
    return _Sheet(frame, Facts(point, meta["Time Zone"], False, None, 2), units)


def _cams(path: Path, text: str) -> _Sheet:
    frame, meta = _iotools().read_cams(io.StringIO(text), label="left", map_variables=False)
    zone = 0.0 if "niversal" in meta.get("Time reference", "Universal") else None
    return _Sheet(frame.iloc[:, 1:], Facts(_point(meta), zone, False))


def _pvgis(path: Path, text: str) -> _Sheet:
    form = "json" if text.startswith("{") else "csv"
    if "tmy_hourly" in text or "time(UTC)," in text:
        stream = io.StringIO(text) if form == "json" else io.BytesIO(text.encode())
        frame, meta = _iotools().read_pvgis_tmy(stream, form, map_variables=False)
    else:
        frame, meta = _iotools().read_pvgis_hourly(io.StringIO(text), form, map_variables=False)
    inputs = meta["inputs"]
    slope = inputs.get("mounting_system", {}).get("fixed", {}).get("slope", {}).get("value")
    degrees = re.match(r"\d+(\.\d+)?", str(inputs.get("Slope", slope)))
    if not re.search(r"\d", inputs.get("Azimuth", "0")):  # a tracker faces no one way
        degrees = None
    facts = Facts(_point(inputs.get("location", inputs)), 0.0, False, degrees and float(degrees[0]))
    return _Sheet(frame, facts, _PVGIS_UNITS)


def _open_meteo(path: Path, text: str) -> _Sheet:
    reply = json.loads(text)
    block = next(name for name in ("minutely_15", "hourly", "daily") if name in reply)
    frame, offset_s = pd.DataFrame(reply[block]).set_index("time"), reply["utc_offset_seconds"]
    if pd.api.types.is_numeric_dtype(frame.index):
        frame.index = pd.to_datetime(frame.index + offset_s, unit="s")
    facts = Facts(_point(reply), offset_s / 3600, block != "daily", has_instants=True)
    return _Sheet(frame, facts, reply[f"{block}_units"])


def _open_meteo_places(path: Path, text: str) -> _Sheet:
    """Its CSV for several places: a list of them, a blank line, and then each one's rows."""
    blocks = re.split(r"\n,*\n", text)
    places, rows = (pd.read_csv(io.StringIO(block), index_col=0) for block in blocks[:2])
    own = places.loc[rows.index]
    offsets_s = own["utc_offset_seconds"].to_numpy()
    times = pd.DatetimeIndex(rows.pop("time").astype(str))
    frame = rows.assign(**{name: own[name].to_numpy() for name in ("latitude", "longitude")})
    frame.index = times + pd.to_timedelta(offsets_s[0] - offsets_s, unit="s")  # on one clock
    point = float(own["longitude"].iloc[0]), float(own["latitude"].iloc[0])
    return _Sheet(frame, Facts(point, offsets_s[0] / 3600, True, has_instants=True))


def _power(path: Path, text: str) -> _Sheet:
    reply = json.loads(text)
    lon, lat = reply["geometry"]["coordinates"][:2]
    zone = 0.0 if reply.get("header", {}).get("time_standard") == "UTC" else None
    units = {name: about["units"] for name, about in reply["parameters"].items()}
    return _Sheet(pd.DataFrame(reply["properties"]["parameter"]), Facts((lon, lat), zone), units)


def _ninja(path: Path, text: str) -> _Sheet:
    if text.startswith("{"):
        reply = json.loads(text)
        frame, about = pd.DataFrame.from_dict(reply["data"], orient="index"), reply["metadata"]
    else:
        frame = pd.read_csv(io.StringIO(text), comment="#", index_col="time")
        about = json.loads(re.findall(r"^# *(\{.*\})", text[:20_000], re.MULTILINE)[0])
    asked, units = about["params"], about["units"]
    tilt, height = (float(asked[key]) if key in asked else None for key in ("tilt", "height"))
    tilt = None if float(asked.get("tracking", 0)) else tilt
    facts = Facts(_point(asked), 0.0, False, tilt, height)
    return _Sheet(frame.drop(columns="local_time", errors="ignore"), facts, units)


@dataclass(frozen=True)
class _Format:
    """A provider's format. `sign` is a pattern that matches the start of its files.

    With `is_table`, the general table reader can take over from `read` if a file has been edited.
    """

    name: str
    sign: str
    read: Callable[[Path, str], _Sheet]
    is_table: bool = True


_FORMATS = (
    _Format("EPW", r"\ALOCATION,", _epw, is_table=False),
    _Format("TMY3", r"\A.*\nDate \(MM/DD/YYYY\),Time \(HH:MM\)", _tmy3),
    _Format("SolarAnywhere", r"\A.*\nObservationTime\(LST\),", _solaranywhere),
    _Format("NSRDB", r"\ASource,Location ID,", _nsrdb),
    _Format("CAMS", r"\n# Summarization \(integration\) period", _cams),
    _Format("PVGIS", r"\ALatitude \(decimal degrees\):.*\n.*\nElevation", _pvgis),
    _Format("PVGIS", r'\A\{\s*"inputs"', _pvgis, is_table=False),
    _Format("Open-Meteo", r'\A\{[\s\S]*"utc_offset_seconds"', _open_meteo, is_table=False),
    _Format(
        "Open-Meteo",
        r"\Alocation_id,latitude,.*utc_offset_seconds",
        _open_meteo_places,
        is_table=False,
    ),
    _Format("NASA POWER", r'\A\{[\s\S]*"parameter"', _power, is_table=False),
    _Format("renewables.ninja", r"\A# Renewables.ninja", _ninja),
    _Format("renewables.ninja", r'\A\{\s*"(data|metadata)"', _ninja, is_table=False),
)


def _format_of(text: str) -> _Format | None:
    return next((form for form in _FORMATS if re.search(form.sign, text[:20_000])), None)


def provider_of(path: Path) -> str | None:
    """Return the name of the provider whose format a file has, or None."""
    if not path.is_file():
        return None
    with path.open("rb") as stream:
        start = stream.read(20_000).decode("utf-8-sig", "replace")
    known = _format_of(start.replace("\r\n", "\n").lstrip())
    return known.name if known else None


def open_table(
    options: TableFile, vocabulary: Vocabulary, section: str, notes: Notes
) -> tuple[RawTable, Facts]:
    """Return a provider's file or any other table, and the facts that it states about itself."""
    path = options.file
    assert path is not None
    text = _text(path, options.encoding)
    known = _format_of(text)
    if known and not (known.is_table and options.columns):
        try:
            with warnings.catch_warnings(action="ignore"):
                sheet = known.read(path, text)
            table = _as_table(sheet, path, vocabulary, options, section, notes)
        except _DAMAGE as error:
            if not known.is_table:
                raise HarmattanError(
                    f"{path}: it starts as {known.name} files do, but cannot be read as a time "
                    f"series of theirs ({str(error)[:80]}). Download it again."
                ) from None
        else:
            notes.infer("format-recognised", f"{path.name}: read as a file of {known.name}.")
            return table, sheet.facts
    if text.startswith(("{", "[{")):
        raise HarmattanError(
            f"{path}: JSON is read only as PVGIS, Open-Meteo, NASA POWER or renewables.ninja "
            "write it for one place. Save it as CSV."
        )
    table = read_table(options, vocabulary, section, notes)
    return table, read_facts(table)


def _text(path: Path, encoding: str | None) -> str:
    """The file's text, or empty if it is not text. The table reader then opens or refuses it."""
    try:
        return read_text(path, None, encoding).lstrip()
    except HarmattanError:
        return ""


def _as_table(
    sheet: _Sheet,
    path: Path,
    vocabulary: Vocabulary,
    options: TableFile,
    section: str,
    notes: Notes,
) -> RawTable:
    frame = sheet.frame
    if frame.empty:
        raise ValueError("it has no rows")
    times = (
        frame.index.tz_localize(None) if isinstance(frame.index, pd.DatetimeIndex) else frame.index
    )
    bare = ["time", *map(str, frame.columns)]
    check_named_columns(path, bare, vocabulary, options, section)
    headers = {
        name: f"{name} ({unit})" for name, unit in sheet.units.items() if unit and name != "time"
    }
    named = {key: headers.get(name, name) for key, name in options.columns.items()}
    return RawTable(
        path,
        [headers.get(name, name) for name in bare],
        [tuple(times.astype(str)), *(tuple(frame[name].tolist()) for name in frame)],
        range(1, len(frame) + 1),
        vocabulary,
        options.model_copy(update={"columns": named}),
        section,
        notes,
        own_headers=bare,
    )
