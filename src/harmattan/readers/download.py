"""Downloading over a poor connection: resumed, retried, and checked before it is kept."""

import re
import shutil
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from datetime import UTC, datetime
from email.utils import parsedate_to_datetime
from pathlib import Path

import requests

from harmattan._version import __version__
from harmattan.core.errors import HarmattanError
from harmattan.core.scratch import claimed

Progress = Callable[[str, int, int], None]  # file, bytes so far, bytes in all (0 if unknown)
Check = Callable[[Path], object]  # raises HarmattanError or ValueError if a file is damaged
ATTEMPTS = 5  # give up after this many tries in a row that receive no new bytes
TIMEOUT_SECONDS = (15.0, 60.0)  # to connect, and between bytes
FIRST_PAUSE_SECONDS, LONGEST_PAUSE_SECONDS = 1.0, 120.0
RATE_LIMIT_PAUSE_SECONDS = 60.0  # providers count requests by the minute
_MAX_BYTES = 4 << 30
_BY_HAND = "Try again later, or download it by hand as docs/reference/downloads.md describes."


class NoDataError(ValueError):
    """A whole reply that is not what was asked for. Asking again would not help."""


class _TryAgainError(Exception):
    def __init__(self, cause: str, pause: float | None = None) -> None:
        super().__init__(cause)
        self.pause = pause


@dataclass(frozen=True)
class _PartialDownload:
    """The bytes received so far, and the server's ETag or date for that version of the file."""

    file: Path

    @property
    def size(self) -> int:
        return self.file.stat().st_size if self.file.exists() else 0

    @property
    def mark(self) -> Path:
        return self.file.with_name("version")

    @property
    def version(self) -> str:
        return self.mark.read_text("latin-1") if self.size and self.mark.exists() else ""

    def restart(self, version: str = "") -> None:
        self.file.write_bytes(b"")
        self.mark.write_text(version, "latin-1")


def download(url: str, target: Path, check: Check, progress: Progress) -> Path:
    """Download `url` and return `target`, which appears only once it is whole and checked.

    An unfinished download is kept beside it, and the next run resumes it.
    """
    with _part_of(target) as part:
        idle, damaged, furthest = 0, 0, part.size
        while True:
            try:
                _transfer(url, part, progress)
                if _is_whole(url, part, check):
                    return part.file.replace(target)
                damaged, furthest = damaged + 1, 0
                fault, tries = _TryAgainError("the file arrived damaged"), damaged
            except _TryAgainError as error:
                idle = 0 if part.size > furthest else idle + 1
                fault, tries, furthest = error, idle, max(furthest, part.size)
            pause = FIRST_PAUSE_SECONDS * 2 ** (tries - 1) if fault.pause is None else fault.pause
            if tries == ATTEMPTS or pause > LONGEST_PAUSE_SECONDS:
                cause = f", after {tries} tries that gained nothing"
                if tries < ATTEMPTS:
                    cause = f", and asks for a wait of {pause / 60:.0f} minutes"
                kept = f" The next run carries on from {part.size / 1e6:.1f} MB."
                raise HarmattanError(
                    f"{url}: {fault}{cause}.{kept * bool(part.version)} {_BY_HAND}"
                )
            if fault.pause:
                progress(f"{target.name}: the server is busy, so waiting {pause:.0f} s", 0, 0)
            time.sleep(pause)


@contextmanager
def _part_of(target: Path) -> Iterator[_PartialDownload]:
    folder = target.with_name(f".{target.name}.part")
    folder.mkdir(parents=True, exist_ok=True)
    part, is_ours = _PartialDownload(folder / target.name), False
    try:
        with claimed(folder):
            is_ours = True
            yield part
    except BlockingIOError:
        raise HarmattanError(f"{target}: another run is downloading it. Wait for that.") from None
    finally:
        if is_ours and not part.version:
            shutil.rmtree(folder, ignore_errors=True)


def _is_whole(url: str, part: _PartialDownload, check: Check) -> bool:
    """A server that sends no length can stop early unnoticed, so the data itself is read."""
    try:
        with part.file.open("rb") as file:
            if file.read(500).lstrip().startswith(b"<"):
                raise NoDataError("the server sent a web page instead of data")
        check(part.file)
    except (HarmattanError, ValueError) as fault:
        part.restart()
        if isinstance(fault, NoDataError):
            raise HarmattanError(f"{url}: {fault}. {_BY_HAND}") from None
        return False
    return True


def _transfer(url: str, part: _PartialDownload, progress: Progress) -> None:
    """Request the file. Resume from the bytes already held if the server says it is unchanged."""
    headers = {"User-Agent": f"harmattan/{__version__}", "Accept-Encoding": "identity"}
    if part.version:
        headers |= {"Range": f"bytes={part.size}-", "If-Range": part.version}
    try:
        with requests.get(url, headers=headers, stream=True, timeout=TIMEOUT_SECONDS) as reply:
            if reply.status_code == 416 and part.version:
                return  # nothing lies beyond what is held
            _check_status(url, reply)
            _receive(url, reply, part, progress)
    except (
        requests.ConnectionError,
        requests.Timeout,
        requests.exceptions.ChunkedEncodingError,
    ) as error:
        raise _connection_fault(url, error) from None
    except requests.exceptions.ContentDecodingError:
        part.restart()
        raise _TryAgainError("the file arrived damaged") from None
    except requests.RequestException as error:
        raise HarmattanError(f"{url}: {error}. {_BY_HAND}") from None


def _receive(
    url: str, reply: requests.Response, part: _PartialDownload, progress: Progress
) -> None:
    tag = reply.headers.get("ETag", "W/")  # a weak tag does not vouch for the bytes
    version = reply.headers.get("Last-Modified", "") if tag.startswith("W/") else tag
    # Some servers compress unasked. Their ranges count compressed bytes, and the part holds
    # expanded ones, so such a reply cannot be resumed.
    is_compressed = reply.headers.get("Content-Encoding", "").lower() not in ("", "identity")
    if reply.status_code == 200:
        part.restart("" if is_compressed else version)
    else:
        start = re.match(r"bytes (\d+)-", reply.headers.get("Content-Range", ""))
        changed = part.version.startswith('"') and tag.startswith('"') and tag != part.version
        if changed or is_compressed or (start and int(start[1]) != part.size):
            part.restart()
            raise _TryAgainError("the server sent the wrong part of the file")
    held, length = part.size, reply.headers.get("Content-Length", "")
    total = held + int(length) if length.isdigit() and not is_compressed else 0
    with part.file.open("ab") as file:
        for piece in reply.iter_content(1 << 12):
            held += file.write(piece)
            if max(held, total) > _MAX_BYTES:
                part.mark.write_text("")
                raise HarmattanError(f"{url}: the reply is larger than 4 GiB. {_BY_HAND}")
            progress(part.file.name, held, total)


def _check_status(url: str, reply: requests.Response) -> None:
    if reply.status_code in (200, 206):
        return
    cause = f"the server answered {reply.status_code} {reply.reason}".strip()
    if 400 <= reply.status_code < 500 and (body := _words_of(reply)):
        cause += f' ("{body}")'
    if reply.status_code in (408, 429) or reply.status_code >= 500:
        pause = _retry_after(reply)
        if pause is None and reply.status_code == 429:
            pause = RATE_LIMIT_PAUSE_SECONDS
        raise _TryAgainError(cause, pause)
    raise HarmattanError(f"{url}: {cause}. {_BY_HAND}")


def _words_of(reply: requests.Response) -> str:
    """The start of a reply as one line, without markup or control characters."""
    try:
        text = next(reply.iter_content(1 << 16), b"").decode(errors="replace")
    except requests.RequestException:
        return ""
    text = re.sub(r"(?is)<(script|style)\b.*?(</\1>|$)|</?[a-z!?][^<>]*>", " ", text)
    return " ".join("".join(c if c.isprintable() else " " for c in text).split())[:400]


def _connection_fault(url: str, error: requests.RequestException) -> Exception:
    is_secure = isinstance(error, requests.exceptions.SSLError)
    if is_secure and "certificate" in str(error).lower():
        reason = re.search(r"verify failed: ([^(]*)", str(error))
        return HarmattanError(
            f"{url}: the server's certificate is not trusted"
            f"{f' ({reason[1].strip()})' if reason else ''}. If your office's network inspects "
            "traffic, set REQUESTS_CA_BUNDLE to the file of its certificate; else check your clock."
        )
    causes = {
        "timed out": isinstance(error, requests.Timeout) or "timed out" in str(error),
        "the download was cut short": isinstance(error, requests.exceptions.ChunkedEncodingError),
        "no connection to the proxy": isinstance(error, requests.exceptions.ProxyError),
        "the secure connection failed": is_secure,
    }
    return _TryAgainError(
        next((cause for cause, found in causes.items() if found), "no connection")
    )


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
