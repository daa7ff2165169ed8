"""Zip files as they are downloaded."""

import hashlib
import os
import shutil
import tempfile
import zipfile
import zlib
from collections.abc import Iterable
from pathlib import Path, PurePosixPath

from platformdirs import user_cache_path

from harmattan.errors import HarmattanError

MAX_UNPACKED_BYTES = 64 << 30
MAX_MEMBERS = 100_000
# Above this size, packing better than this ratio is no map but a trap.
_LARGE_BYTES, _MAX_RATIO = 256 << 20, 200


def cache_folder() -> Path:
    return Path(os.environ.get("HARMATTAN_CACHE") or user_cache_path("harmattan"))


def is_archive(path: Path) -> bool:
    """By content too: the Copernicus store sends zips that are named `.nc`."""
    if not path.is_file() or path.suffix.lower() in (".xlsx", ".xlsm", ".xlsb", ".ods", ".kmz"):
        return False
    with path.open("rb") as stream:
        return stream.read(4) == b"PK\x03\x04" or path.suffix.lower() == ".zip"


def members(path: Path) -> list[PurePosixPath]:
    """The files in a zip, once it is known to be safe to unpack."""
    try:
        with zipfile.ZipFile(path) as archive:
            entries = [entry for entry in archive.infolist() if not entry.is_dir()]
    except zipfile.BadZipFile:
        raise HarmattanError(f"{path}: not a whole zip file. Download it again.") from None
    size = sum(entry.file_size for entry in entries)
    bomb = size > _LARGE_BYTES and size > _MAX_RATIO * path.stat().st_size
    if bomb or size > MAX_UNPACKED_BYTES or len(entries) > MAX_MEMBERS:
        raise HarmattanError(
            f"{path}: its {len(entries):,} files would unpack to {size / 2**30:.1f} GiB, beyond "
            "the limits for a zip. If you trust it, unpack it yourself and name the file inside."
        )
    names = [_name(entry) for entry in entries]
    for name in names:
        if name.is_absolute() or ".." in name.parts or ":" in name.parts[0]:
            raise HarmattanError(
                f"{path}: '{name}' would unpack outside its folder. Get a clean copy of the zip."
            )
    return [name for name in names if name.parts[0] != "__MACOSX"]


def unpack(path: Path, wanted: Iterable[PurePosixPath]) -> list[Path]:
    """Unpack members, with the companions that share their stem, into the cache."""
    wanted = list(wanted)
    stems = {name.parent / name.name.split(".")[0] for name in wanted}
    try:
        with zipfile.ZipFile(path) as archive:
            contents = [(e.filename, e.CRC, e.file_size) for e in archive.infolist()]
            key = hashlib.sha256(repr(contents).encode()).hexdigest()[:20]
            folder = cache_folder() / "unpacked" / key
            for entry in archive.infolist():
                name = _name(entry)
                target = folder / name
                needed = name.parent / name.name.split(".")[0] in stems and not entry.is_dir()
                if needed and not target.exists():
                    target.parent.mkdir(parents=True, exist_ok=True)
                    with tempfile.TemporaryDirectory(dir=folder) as scratch:
                        part = Path(scratch, "part")
                        with archive.open(entry) as packed, part.open("wb") as out:
                            shutil.copyfileobj(packed, out)
                        part.replace(target)
    except (zipfile.BadZipFile, zlib.error, RuntimeError, EOFError) as error:
        raise HarmattanError(f"{path}: cannot be unpacked ({error}). Download it again.") from None
    return [folder / name for name in wanted]


def _name(entry: zipfile.ZipInfo) -> PurePosixPath:
    return PurePosixPath(entry.filename.replace("\\", "/"))
