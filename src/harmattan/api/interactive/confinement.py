"""Keeping a run inside the working folder, whatever its settings and files name.

Paths in settings are checked here, and so are the formats that can name other files from within.
GDAL has many such formats, so `sealing` leaves it only those that cannot.
"""

import os
import re
import sqlite3
from collections.abc import Iterable, Iterator, Mapping
from contextlib import closing
from pathlib import Path

from pydantic import BaseModel

from harmattan.api.interactive.records import START
from harmattan.core.errors import HarmattanError, Mend
from harmattan.core.text_files import read_json, read_toml
from harmattan.readers import archives
from harmattan.readers.grids.opening import CUBE_SUFFIXES, RASTER_SUFFIXES
from harmattan.readers.shapes.layers import VECTOR_SUFFIXES

_NETWORK_SHARE = re.compile(r"[\\/][\\/?]")
_CRS_NAMING_A_FILE = re.compile(r"(init|grids|file)\s*=\s*(?!epsg:\d+\s*$)|parameterfile", re.I)
_NOT_OPENED = (".vrt", ".gml", ".img")


def leaves(value: object, key: str = "") -> Iterator[tuple[str, object]]:
    """Every single value in settings or parsed text, after the dotted key of its setting."""
    if isinstance(value, BaseModel | Mapping):
        for name, item in dict(value).items():
            yield from leaves(item, f"{key}.{name}" if key else str(name))
    elif isinstance(value, list | tuple):
        for at, item in enumerate(value, 1):
            yield from leaves(item, f"{key}.{at}" if isinstance(item, BaseModel) else key)
    else:
        yield key, value


def refuse_shares(values: object) -> None:
    """Refuse a path on another computer. Windows contacts that computer even to resolve it."""
    for key, value in leaves(values):
        if isinstance(value, str | Path) and _NETWORK_SHARE.match(str(value)):
            raise _outside(value, key)


def check_start(path: Path) -> None:
    """Check a settings file or `run.json` before it is loaded."""
    _check_inside(path, START)
    try:
        refuse_shares(read_json(path) if path.suffix.lower() == ".json" else read_toml(path))
    except HarmattanError as error:
        raise HarmattanError(str(error), Mend(START)) from None


def check_paths(inputs: Iterable[tuple[str, Path]], settings: BaseModel) -> None:
    """Refuse an input outside the working folder, and a coordinate system that names a file."""
    for key, path in inputs:
        _check_inside(path, key)
    for key, value in leaves(settings):
        if key.endswith("crs") and _CRS_NAMING_A_FILE.search(str(value)):
            raise HarmattanError("Give the coordinate system as a code: EPSG:32632.", Mend(key))


def check_contents(inputs: Iterable[tuple[str, Path]]) -> None:
    """Refuse an input whose companions, members or contents lead out of the working folder."""
    for key, path in inputs:
        if path.suffix.lower() in _NOT_OPENED:
            raise _names_others(path, key)
        for file in _with_companions(path):
            _check_inside(file, key)
            for part in _unpacked(file, key) if archives.is_archive(file) else [file]:
                if part.is_file() and _refers_to_others(part):
                    raise _names_others(path, key)


def _outside(path: object, key: str) -> HarmattanError:
    return HarmattanError(
        f"{path} is outside the app's folder, so it is not read. Drop the file here instead.",
        Mend(key),
    )


def _names_others(path: Path, key: str) -> HarmattanError:
    return HarmattanError(
        f"{path.name} can refer to other files, so the app does not open it. Save it as a GeoTIFF, "
        "a plain NetCDF file or a GeoPackage, or use the command line.",
        Mend(key),
    )


def _check_inside(path: Path, key: str) -> None:
    if _NETWORK_SHARE.match(str(path)) or "\0" in str(path):
        raise _outside(path, key)
    real = Path(os.path.realpath(path))
    # pyogrio reads what follows a "!" as a path of its own.
    if not real.is_relative_to(Path.cwd()) or "!" in str(real.relative_to(Path.cwd()).parent):
        raise _outside(path, key)


def _with_companions(path: Path) -> list[Path]:
    """A folder's files, or a file and those of its stem, such as a shapefile's `.dbf`."""
    if path.is_dir():
        return list(path.rglob("*"))
    if not path.exists():
        return []  # its reader says so
    stem = path.name.split(".")[0].casefold()
    return [one for one in path.parent.iterdir() if one.name.split(".")[0].casefold() == stem]


def _unpacked(path: Path, key: str) -> list[Path]:
    members = archives.members(path)
    if any("!" in str(member.parent) for member in members):
        raise _names_others(path, key)
    maps = (*RASTER_SUFFIXES, *CUBE_SUFFIXES, *VECTOR_SUFFIXES)
    return archives.unpack(path, [member for member in members if member.suffix.lower() in maps])


def _refers_to_others(path: Path) -> bool:
    """Whether a NetCDF file or a GeoPackage takes its data from elsewhere."""
    with path.open("rb") as stream:
        start = stream.read(16)
    if start.startswith(b"\x89HDF"):
        return _has_external_data(path)
    return start.startswith(b"SQLite format 3") and _has_virtual_tables(path)


def _has_external_data(path: Path) -> bool:
    import h5py

    def is_external(name: str, link: object) -> bool | None:
        if not isinstance(link, h5py.HardLink):
            return True
        item = file[name]
        # The visit stops at the first answer that is not None.
        return (
            True if isinstance(item, h5py.Dataset) and (item.external or item.is_virtual) else None
        )

    try:
        with h5py.File(path, "r") as file:
            return bool(file.visititems_links(is_external))
    except (OSError, KeyError, RuntimeError):
        raise HarmattanError(f"{path}: cannot be read as NetCDF. Download it again.") from None


def _has_virtual_tables(path: Path) -> bool:
    """Other than the spatial index. SpatiaLite's virtual tables read any file."""
    index = re.compile(r'CREATE VIRTUAL TABLE ("[^"]+"|\w+) USING rtree\s*\([\w, ]+\)', re.I)
    try:
        with closing(sqlite3.connect(f"{path.resolve().as_uri()}?immutable=1", uri=True)) as base:
            made = [sql for (sql,) in base.execute("SELECT sql FROM sqlite_master") if sql]
    except sqlite3.Error:
        raise HarmattanError(f"{path}: cannot be read as a GeoPackage. Save it again.") from None
    return any(
        re.search(r"\bvirtual\b.*\busing\b", sql, re.I | re.S) and not index.fullmatch(sql)
        for sql in made
    )
