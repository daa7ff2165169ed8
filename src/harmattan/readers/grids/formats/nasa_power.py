"""NASA POWER's regional CSV and JSON: climatology, monthly or daily."""

import re
from collections.abc import Container, Sequence
from pathlib import Path

import numpy as np
import pandas as pd

from harmattan.core.arrays import DAYS_IN_MONTH, MONTHS
from harmattan.core.errors import HarmattanError, listing
from harmattan.core.notices import Notes
from harmattan.core.text_files import read_json
from harmattan.readers.grids.axes import gridded
from harmattan.readers.grids.grid import ArrayBand, Grid
from harmattan.readers.grids.request import GridRequest, choose
from harmattan.readers.tables.table import read_table
from harmattan.settings.fields import TableFile

_MONTHS = [month.upper() for month in MONTHS]
_TIME_COLUMNS = ("YEAR", "MO", "DY", "DOY", "HR")
_COLUMNS = {name: (name.lower(),) for name in ("PARAMETER", "LAT", "LON", *_TIME_COLUMNS, *_MONTHS)}
_PARAMETER_LINE = re.compile(r"^\"?([A-Z][A-Z0-9_]+) {2,}(.*)\((.+)\)\W*$", re.MULTILINE)
About = dict[str, tuple[str, str]]  # by parameter: its long name and unit


def open_power(paths: Sequence[Path], request: GridRequest, notes: Notes) -> Grid:
    """Return one parameter's long-term mean, from any number of tiles and periods."""
    frames, about = [], About()
    for path in paths:
        frame, described = _from_json(path) if _is_json(path) else _from_csv(path, notes)
        for name, (_, unit) in described.items():
            if about.get(name, ("", unit))[1] != unit:
                raise HarmattanError(
                    f"{path}: {name} is in {unit} here and in {about[name][1]} in another tile. "
                    "Download all tiles for the same community."
                )
        frames.append(frame)
        about |= described
    # Neighbouring tiles repeat their shared edge.
    rows = pd.concat(frames).drop_duplicates(["name", "lon", "lat", "when"])
    name = choose(paths[0], list(rows["name"].unique()), request)
    rows = rows[rows["name"] == name]
    lon, lat, value, days = (rows[key].to_numpy(float) for key in ("lon", "lat", "value", "days"))
    geometry, mean = gridded(paths[0], lon, lat, value, days, request, notes)
    span = rows[value >= 0].drop_duplicates("when")["days"].sum()
    if 0 < span < 360 or (span < 1100 and 40 < span % 365.25 < 325):
        notes.warn(
            "part-of-a-year",
            f"{paths[0].name} covers {span:.0f} days, not whole years: seasons bias its mean.",
        )
    description, unit = about.get(name, ("", ""))
    period = f"mean of {span / 365.25:.1f} years" if span > 366 else ""
    return Grid(
        tuple(paths), geometry, ArrayBand(mean), name, description, unit or None, period=period
    )


def _is_json(path: Path) -> bool:
    return path.suffix.lower() in (".json", ".geojson")


def _from_csv(path: Path, notes: Notes) -> tuple[pd.DataFrame, About]:
    table = read_table(TableFile(file=path), _COLUMNS, "", notes)
    about = {
        name: (text.strip(), unit) for name, text, unit in _PARAMETER_LINE.findall(table.preamble)
    }
    if "LAT" not in table or "LON" not in table:
        raise _single_point(path, about)
    times = [table.text(key) for key in _TIME_COLUMNS if key in table]
    when = pd.Series(["-".join(parts) for parts in zip(*times, strict=True)] or [""] * len(table))
    place = {"lon": table.angles("LON"), "lat": table.angles("LAT")}
    if "PARAMETER" in table:
        table.require(*_MONTHS)
        names = table.text("PARAMETER")
        parts = [
            {"name": names, "when": when + month, "value": table.numbers(month), "days": days}
            for month, days in zip(_MONTHS, DAYS_IN_MONTH, strict=True)
        ]
    else:
        parts = []
        for name in (header for header in table.headers if header and header not in _COLUMNS):
            table.name_column(name, name)
            parts.append({"name": name, "when": when, "value": table.numbers(name), "days": 1})
    return pd.concat([pd.DataFrame(place | part) for part in parts]), about


def _from_json(path: Path) -> tuple[pd.DataFrame, About]:
    reply = read_json(path)
    try:
        about = {
            name: (facts.get("longname", ""), facts["units"])
            for name, facts in reply.get("parameters", {}).items()
        }
        if reply["type"] == "Feature":
            raise _single_point(path, about)
        rows = [
            (name, *feature["geometry"]["coordinates"][:2], when, value, days)
            for feature in reply["features"]
            for name, series in feature["properties"]["parameter"].items()
            for when, value in series.items()
            if (days := _days_in(when, series))
        ]
    except (KeyError, TypeError, AttributeError):
        rows = []
    if not rows:
        found = listing(reply) if isinstance(reply, dict) else "a list"
        raise HarmattanError(
            f"{path}: not a regional reply from NASA POWER (it holds {found}). "
            "Download a region, or run: harmattan fetch power"
        )
    return pd.DataFrame(rows, columns=["name", "lon", "lat", "when", "value", "days"]), about


def _days_in(when: str, series: Container[str]) -> int:
    """Keys are `JAN`, `202001` or `20200131`. `ANN` and `202013` repeat the year's mean."""
    if when in _MONTHS:
        return int(DAYS_IN_MONTH[_MONTHS.index(when)])
    if when == "ANN":
        return 0 if "JAN" in series else 365
    if len(when) == 6:
        return int(np.append(DAYS_IN_MONTH, 0)[int(when[4:]) - 1])
    return 1


def _single_point(path: Path, about: About) -> HarmattanError:
    return HarmattanError(
        f"{path}: NASA POWER data ({listing(about)}) for one point, not a grid. Download a "
        "region, or put the value in a --sites file."
    )
