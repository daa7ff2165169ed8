"""Downloading Nigeria's grids from their providers, into a cache."""

import json
import tempfile
import time
from collections.abc import Callable
from dataclasses import dataclass
from datetime import UTC, datetime
from email.utils import parsedate_to_datetime
from pathlib import Path
from urllib.parse import urlsplit

import requests

from harmattan._version import __version__
from harmattan.errors import HarmattanError, Notes
from harmattan.inputs import archives
from harmattan.inputs.grids.formats import open_grid
from harmattan.inputs.grids.request import Request

Progress = Callable[[str, int, int], None]  # file, bytes so far, bytes in all (0 if unknown)
ATTEMPTS = 5
TIMEOUT_SECONDS = (15.0, 60.0)  # to connect, and between bytes
FIRST_PAUSE_SECONDS, LONGEST_PAUSE_SECONDS = 1.0, 120.0
_MAX_BYTES = 4 << 30
_GSA_ZIP = "Nigeria_GISdata_LTAym_AvgDailyTotals_GlobalSolarAtlas-v2_GEOTIFF.zip"


@dataclass(frozen=True)
class Download:
    url: str
    name: str
    role: str  # the flag that takes it


class _TryAgainError(Exception):
    def __init__(self, cause: str, pause: float | None = None) -> None:
        super().__init__(cause)
        self.pause = pause


def downloads_of(provider: str, height_m: int = 100) -> list[Download]:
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


def fetch(download: Download, folder: Path, progress: Progress, mirror: str | None = None) -> Path:
    """The cached file, downloaded first if need be. A file in the cache is always whole."""
    target = folder / download.name
    if target.exists():
        return target
    url = download.url
    if mirror:
        url = mirror.rstrip("/") + urlsplit(url)._replace(scheme="", netloc="").geturl()
    folder.mkdir(parents=True, exist_ok=True)
    with tempfile.TemporaryDirectory(prefix=".part-", dir=folder) as scratch:
        part = Path(scratch, download.name)
        part.touch()
        version: dict[str, str] = {}
        for attempt in range(1, ATTEMPTS + 1):
            try:
                _transfer(url, part, version, progress)
                _check_content(url, part, download.role)
                return part.replace(target)
            except _TryAgainError as fault:
                pause = (
                    FIRST_PAUSE_SECONDS * 2 ** (attempt - 1) if fault.pause is None else fault.pause
                )
                if attempt == ATTEMPTS or pause > LONGEST_PAUSE_SECONDS:
                    raise _failure(url, f"{fault}, after {attempt} tries") from None
                time.sleep(pause)
    raise AssertionError("unreachable")


def _failure(url: str, cause: str) -> HarmattanError:
    return HarmattanError(
        f"{url}: {cause}. Try again later, or download it by hand as docs/inputs.md describes."
    )


def _transfer(url: str, part: Path, version: dict[str, str], progress: Progress) -> None:
    """Carry on from the bytes already held, if the server can vouch that it is the same file."""
    held = part.stat().st_size
    headers = {"User-Agent": f"harmattan/{__version__}", "Accept-Encoding": "identity"}
    if held and version:
        headers |= {"Range": f"bytes={held}-", **version}
    try:
        with requests.get(url, headers=headers, stream=True, timeout=TIMEOUT_SECONDS) as reply:
            if reply.status_code in (408, 429) or reply.status_code >= 500:
                raise _TryAgainError(
                    f"the server answered {reply.status_code}", _retry_after(reply)
                )
            if reply.status_code not in (200, 206):
                raise _failure(url, f"the server answered {reply.status_code} {reply.reason}")
            if "ETag" in reply.headers:
                version["If-Range"] = reply.headers["ETag"]
            held *= reply.status_code == 206
            length = reply.headers.get("Content-Length", "")
            total = held + int(length) if length.isdigit() else 0
            with part.open("ab" if held else "wb") as file:
                for piece in reply.iter_content(1 << 14):
                    held += file.write(piece)
                    if max(held, total) > _MAX_BYTES:
                        raise _failure(
                            url, "the reply is larger than 4 GiB, which no grid of Nigeria is"
                        )
                    progress(part.name, held, total)
    except (
        requests.ConnectionError,
        requests.Timeout,
        requests.exceptions.ChunkedEncodingError,
    ) as error:
        timed_out = isinstance(error, requests.Timeout) or "timed out" in str(error)
        cut = isinstance(error, requests.exceptions.ChunkedEncodingError)
        raise _TryAgainError(
            "timed out" if timed_out else "the download was cut short" if cut else "no connection"
        ) from None
    except requests.RequestException as error:
        raise _failure(url, str(error)) from None


def _retry_after(reply: requests.Response) -> float | None:
    told = reply.headers.get("Retry-After", "")
    try:
        return (
            float(told)
            if told.isdigit()
            else max((parsedate_to_datetime(told) - datetime.now(UTC)).total_seconds(), 0)
        )
    except (ValueError, TypeError):
        return None


def _check_content(url: str, part: Path, role: str) -> None:
    """A server that sends no length can stop early unnoticed, so the data itself is read."""
    with part.open("rb") as file:
        if file.read(500).lstrip().startswith(b"<"):
            raise _failure(url, "the server sent a web page instead of data")
    try:
        if part.suffix == ".zip":
            archives.members(part)
        elif part.suffix == ".json" and "features" not in (reply := json.loads(part.read_bytes())):
            raise _failure(url, f"the server sent no data but {str(reply)[:200]}")
        else:
            grid = open_grid([part], Request(role), Notes())
            for window in grid.geometry.whole.tiles(*grid.chunk_shape(2048)):
                grid.read(window)
    except (HarmattanError, ValueError) as fault:
        if str(fault).startswith(url):
            raise
        part.write_bytes(b"")
        raise _TryAgainError("the file arrived damaged") from None
