"""Nigeria's grids, hourly weather and LGA outlines, from their providers into a cache."""

from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import Any
from urllib.parse import urlsplit

from harmattan.core.earth import inner_points
from harmattan.core.errors import HarmattanError
from harmattan.core.notices import Notes
from harmattan.core.scratch import scratch_folder
from harmattan.core.text_files import read_json
from harmattan.nigeria.names import state_table
from harmattan.nigeria.states import state_shapes
from harmattan.readers import archives
from harmattan.readers.download import NoDataError, Progress, download
from harmattan.readers.grids.opening import open_grid
from harmattan.readers.grids.request import SUNSHINE, WIND_SPEED, GridRequest
from harmattan.readers.shapes.opening import POLYGONS, read_vectors

_GSA_ZIP = "Nigeria_GISdata_LTAym_AvgDailyTotals_GlobalSolarAtlas-v2_GEOTIFF.zip"
_YEAR = 2023
HOURLY_CREDIT = f"This is {_YEAR}, from NASA's POWER project (power.larc.nasa.gov). Credit it."
_PARAMETERS = ("ALLSKY_SFC_SW_DWN", "T2M", "WS50M")
_FILL, _FEWEST_HOURS = -999, 0.95 * 8760


@dataclass(frozen=True)
class Download:
    """One file to fetch, and its name in the cache."""

    url: str
    name: str
    role: str  # the flag that takes it
    link: str | None = None  # where `url` gives only a record, the key of the file's address in it
    credit: str = ""


def downloads_of(provider: str, height_m: int = 100) -> list[Download]:
    """Return the files of a provider: "lgas", "gwa", "gsa", or else NASA POWER's."""
    if provider == "lgas":
        url = "https://www.geoboundaries.org/api/current/gbOpen/NGA/ADM2/"
        credit = "These outlines are from geoBoundaries (geoboundaries.org; CC BY 4.0). Credit it."
        return [Download(url, "geoBoundaries-NGA-ADM2.geojson", "regions", "gjDownloadURL", credit)]
    if provider == "gwa":
        url = f"https://globalwindatlas.info/api/gis/country/NGA/wind-speed/{height_m}"
        return [Download(url, f"NGA_wind-speed_{height_m}m.tif", "wind")]
    if provider == "gsa":
        return [
            Download(
                f"https://api.globalsolaratlas.info/download/Nigeria/{_GSA_ZIP}", _GSA_ZIP, "solar"
            )
        ]
    # POWER takes one parameter and at most 10° a side.
    return [
        Download(
            f"https://power.larc.nasa.gov/api/temporal/climatology/regional?parameters={parameter}"
            f"&community=RE&latitude-min=4&latitude-max=14&longitude-min={west}"
            f"&longitude-max={east}&format=JSON",
            f"POWER_{parameter}_{side}.json",
            role,
        )
        for parameter, role in (("WS50M", "wind"), ("ALLSKY_SFC_SW_DWN", "solar"))
        for side, west, east in (("west", 2, 8.5), ("east", 8.5, 15))
    ]


def fetch(wanted: Download, folder: Path, progress: Progress, mirror: str | None = None) -> Path:
    """Return the path of the cached file, after downloading it if need be."""
    target = folder / wanted.name
    if target.exists() and not _is_damaged_zip(target):
        return target
    url = _through(mirror, wanted.url)
    if wanted.link:
        read_link = partial(_link_in, key=wanted.link, secure=not mirror)
        with scratch_folder(folder) as scratch:
            record = download(url, scratch / "record.json", read_link, progress)
            url = _through(mirror, read_link(record))
    return download(url, target, partial(_check_content, role=wanted.role), progress)


def _through(mirror: str | None, url: str) -> str:
    if not mirror:
        return url
    return mirror.rstrip("/") + urlsplit(url)._replace(scheme="", netloc="").geturl()


def _is_damaged_zip(path: Path) -> bool:
    try:
        if path.suffix == ".zip":
            archives.check_whole(path)
    except HarmattanError:
        return True
    return False


def _link_in(record: Path, key: str, secure: bool) -> str:
    reply = read_json(record)
    link = reply.get(key) if isinstance(reply, dict) else None
    if not isinstance(link, str) or not link.startswith("https://" if secure else "http"):
        raise _no_data(reply)
    return link


def _no_data(reply: Any) -> NoDataError:
    return NoDataError(f"the server sent no data but {repr(reply)[:200]}")


def _check_content(part: Path, role: str) -> None:
    if part.suffix.endswith("json"):
        reply = read_json(part)
        if not isinstance(reply, dict) or "features" not in reply:
            raise _no_data(reply)
    if part.suffix == ".zip":
        archives.check_whole(part)
    elif role == "regions":
        read_vectors(part, (POLYGONS,), None, None, "", Notes())
    else:
        wanted = WIND_SPEED if role == "wind" else SUNSHINE if role == "solar" else ()
        grid = open_grid([part], GridRequest(role, quantities=wanted), Notes())
        for window in grid.geometry.whole.tiles(*grid.chunk_shape(2048)):
            grid.read(window)


def fetch_hourly(folder: Path, progress: Progress, mirror: str | None = None) -> Path:
    """Return a folder with a year of hours for each state. Complete files there are kept.

    POWER gives hours for one point and at most 15 parameters at a time, and limits the rate of
    requests, so they go one by one. Its times are local solar time unless UTC is asked for.
    """
    folder = folder / f"POWER-hourly-{_YEAR}"
    for state, (lon, lat) in zip(state_table().index, inner_points(state_shapes()), strict=True):
        target = folder / f"{state}.json"
        url = (
            "https://power.larc.nasa.gov/api/temporal/hourly/point"
            f"?parameters={','.join(_PARAMETERS)}&community=RE&longitude={lon:.3f}"
            f"&latitude={lat:.3f}&start={_YEAR}0101&end={_YEAR}1231&format=JSON&time-standard=UTC"
        )
        if not _holds_hours(target):
            download(_through(mirror, url), target, _check_hours, progress)
    return folder


def _holds_hours(path: Path) -> bool:
    try:
        if path.exists():
            _check_hours(path)
    except (HarmattanError, NoDataError):
        return False
    return path.exists()


def _check_hours(part: Path) -> None:
    reply = read_json(part)
    for name in _PARAMETERS:
        try:
            values = reply["properties"]["parameter"][name].values()
            known = sum(value is not None and value > _FILL for value in values)
        except (LookupError, TypeError, AttributeError):
            raise NoDataError(f"the server sent no year of hours but {repr(reply)[:200]}") from None
        if known < _FEWEST_HOURS:
            raise NoDataError(f"the server sent no year of hours: {name} has {known:,} values")
