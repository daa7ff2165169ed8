"""Zip files as they are downloaded, and the zips inside them."""

import hashlib
import os
import shutil
import zipfile
import zlib
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from pathlib import Path, PurePosixPath

from platformdirs import user_cache_path

from harmattan.core.errors import HarmattanError
from harmattan.core.scratch import scratch_folder

MAX_UNPACKED_BYTES = 64 << 30
MAX_MEMBERS = 100_000
MAX_DEPTH = 4
# A zip that unpacks to more than this size, and this many times its own, is taken as a zip bomb.
_LARGE_BYTES, _MAX_RATIO = 256 << 20, 200
_DAMAGE = (zipfile.BadZipFile, zlib.error, RuntimeError, EOFError)


def cache_folder() -> Path:
    """Return the folder for downloads and unpacked zips: `HARMATTAN_CACHE`, or the user's cache."""
    return Path(os.environ.get("HARMATTAN_CACHE") or user_cache_path("harmattan"))


def is_archive(path: Path) -> bool:
    """Return whether a file is a zip, by name or content. Copernicus sends zips named `.nc`."""
    if not path.is_file() or path.suffix.lower() in (".xlsx", ".xlsm", ".xlsb", ".ods", ".kmz"):
        return False
    with path.open("rb") as stream:
        return stream.read(4) == b"PK\x03\x04" or path.suffix.lower() == ".zip"


def members(path: Path) -> list[PurePosixPath]:
    """Return the files in a zip, and refuse an unsafe zip. A zip inside it counts as a folder."""
    return list(_Contents.of(path).homes)


def is_nested(member: PurePosixPath) -> bool:
    """Return whether a member lies in a zip inside the zip."""
    return any(folder.suffix.lower() == ".zip" for folder in member.parents)


def unpack(path: Path, wanted: Iterable[PurePosixPath]) -> list[Path]:
    """Unpack members into the cache and return their paths. Files of the same stem come too."""
    homes = _Contents.of(path).homes
    chosen = [homes[member] for member in wanted]
    folders = {}
    for archive in dict.fromkeys(archive for archive, _ in chosen):
        with _refusing_damage(path):
            folders[archive] = _unpack(archive, [name for at, name in chosen if at == archive])
    return [folders[archive] / name for archive, name in chosen]


def check_whole(path: Path) -> None:
    """Refuse a zip in which any member fails its checksum."""
    members(path)
    with _refusing_damage(path), zipfile.ZipFile(path) as archive:
        if damaged := archive.testzip():
            raise zipfile.BadZipFile(f"{damaged} is damaged")


@dataclass
class _Contents:
    """For each file, the zip that holds it and its name there. Limits count all levels."""

    path: Path
    homes: dict[PurePosixPath, tuple[Path, PurePosixPath]] = field(default_factory=dict)
    size: int = 0
    count: int = 0

    @classmethod
    def of(cls, path: Path) -> "_Contents":
        contents = cls(path)
        contents._add(path, PurePosixPath(), 1)
        return contents

    def _add(self, archive: Path, place: PurePosixPath, depth: int) -> None:
        try:
            with zipfile.ZipFile(archive) as opened:
                entries = [entry for entry in opened.infolist() if not entry.is_dir()]
        except zipfile.BadZipFile:
            raise HarmattanError(
                f"{self.path / place}: not a whole zip file. Download it again."
            ) from None
        self._check(entries, depth)
        for name in (name for name in map(_name, entries) if not _is_stray(name)):
            if name.suffix.lower() == ".zip":
                with _refusing_damage(self.path):
                    inner = _unpack(archive, [name]) / name
                self._add(inner, place / name, depth + 1)
            else:
                self.homes[place / name] = archive, name

    def _check(self, entries: list[zipfile.ZipInfo], depth: int) -> None:
        self.size += sum(entry.file_size for entry in entries)
        self.count += len(entries)
        bomb = self.size > max(_LARGE_BYTES, _MAX_RATIO * self.path.stat().st_size)
        if bomb or self.size > MAX_UNPACKED_BYTES or self.count > MAX_MEMBERS or depth > MAX_DEPTH:
            deep = f", {depth} zips deep" * (depth > 1)
            raise HarmattanError(
                f"{self.path}: its {self.count:,} files would unpack to {self.size / 2**30:.1f} "
                f"GiB{deep}, beyond the limits for a zip. If you trust it, unpack it yourself and "
                "name the file inside."
            )
        for name in map(_name, entries):
            if name.is_absolute() or ".." in name.parts or ":" in "".join(name.parts[:1]):
                raise HarmattanError(
                    f"{self.path}: '{name}' would unpack outside its folder. Get a clean copy of "
                    "the zip."
                )


@contextmanager
def _refusing_damage(path: Path) -> Iterator[None]:
    try:
        yield
    except _DAMAGE as error:
        raise HarmattanError(f"{path}: cannot be unpacked ({error}). Download it again.") from None


def _unpack(path: Path, wanted: list[PurePosixPath]) -> Path:
    stems = set(map(_stem, wanted))
    with zipfile.ZipFile(path) as archive:
        contents = [(e.filename, e.CRC, e.file_size) for e in archive.infolist()]
        key = hashlib.sha256(repr(contents).encode()).hexdigest()[:20]
        folder = cache_folder() / "unpacked" / key
        for entry in archive.infolist():
            name = _name(entry)
            target = folder / name
            needed = _stem(name) in stems and not entry.is_dir() and not _is_stray(name)
            if needed and not target.exists():
                target.parent.mkdir(parents=True, exist_ok=True)
                with scratch_folder(folder) as scratch:
                    with archive.open(entry) as packed, (scratch / "part").open("wb") as out:
                        shutil.copyfileobj(packed, out)
                    (scratch / "part").replace(target)
    return folder


def _stem(name: PurePosixPath) -> PurePosixPath:
    """What the files of one data set share. A geodatabase is a whole folder."""
    is_database = name.parent.suffix.lower() == ".gdb"
    return name.parent if is_database else name.parent / name.name.split(".")[0]


def _is_stray(name: PurePosixPath) -> bool:
    """What a Mac, Windows or Office leaves beside the data."""
    litter = name.name.lower() in (".ds_store", "thumbs.db", "desktop.ini")
    return litter or "__MACOSX" in name.parts or name.name.startswith(("._", "~$"))


def _name(entry: zipfile.ZipInfo) -> PurePosixPath:
    return PurePosixPath(entry.filename.replace("\\", "/"))
