"""Parquet, as one file or as a folder of parts. pyarrow is imported late, as it is slow."""

import json
import re
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Any
from urllib.parse import unquote

from harmattan.core.errors import HarmattanError, listing
from harmattan.readers.tables.cells import plain_cell
from harmattan.readers.tables.limits import RowLimit, check_cells

PARQUET_SUFFIXES = (".parquet", ".geoparquet", ".pq", ".parq")
_NO_VALUE = "__HIVE_DEFAULT_PARTITION__"
_UNNAMED_INDEX = re.compile(r"__index_level_\d+__|__null_dask_index__")  # of pandas and dask
_LOGS_OF_VERSIONS = ("_delta_log", ".hoodie", "metadata/*.metadata.json")


@dataclass(frozen=True)
class Part:
    """One file. `partition` holds the columns that its folders give, as `state=Kano` does."""

    file: Path
    partition: dict[str, str]


def is_parquet(path: Path) -> bool:
    """Return whether a file starts as Parquet, or a folder holds only Parquet data files."""
    if path.is_file():
        with path.open("rb") as stream:
            return stream.read(4) == b"PAR1"
    files = _data_files(path)
    first = next(files, None)
    return first is not None and _may_be_part(first) and all(map(_may_be_part, files))


def is_geoparquet(path: Path) -> bool:
    """Return whether a file or folder is Parquet with a column of shapes."""
    if path.suffix.lower() not in PARQUET_SUFFIXES and not (path.is_dir() and is_parquet(path)):
        return False
    with _opened(next(_data_files(path), path)) as file:
        return bool(_shape_columns(file))


def checked_parts(path: Path, limit: RowLimit) -> list[Part]:
    """Return a table's files in order. Refuse parts whose columns differ, or too many rows."""
    if any(any(path.glob(pattern)) for pattern in _LOGS_OF_VERSIONS):
        raise HarmattanError(
            f"{path}: this is a Delta, Hudi or Iceberg table, whose folder also keeps deleted "
            "rows. Export it as plain Parquet."
        )
    files = sorted(_data_files(path), key=_natural_order)
    parts = [Part(file, _partition(file.relative_to(path))) for file in files] or [Part(path, {})]
    rows, cells, first = 0, 0, None
    for part in parts:
        with _opened(part.file) as file:
            about, names = file.metadata, {*file.schema_arrow.names, *part.partition}
            for group in map(about.row_group, range(about.num_row_groups)):
                rows += group.num_rows
                cells += sum(group.column(at).num_values for at in range(group.num_columns))
        names = {name for name in names if not _UNNAMED_INDEX.fullmatch(name)}
        first = first or names
        if names != first:
            raise HarmattanError(
                f"{path}: {parts[0].file.name} and {part.file.name} are not parts of one table: "
                f"only one of them has {listing(sorted(names ^ first))}. Name one file, or a "
                "folder that holds one table."
            )
    limit.check(path, rows)
    check_cells(path, cells)
    return parts


def parquet_rows(path: Path, limit: RowLimit) -> list[list[Any]]:
    """Return the header and then each row, with cells as numbers, text, or "" for none."""
    tables = [_columns(part) for part in checked_parts(path, limit)]
    # An index is stored only in the parts where it is not a plain count.
    names = [name for name in tables[0] if all(name in table for table in tables)]
    rows = [names]
    for table in tables:
        rows += map(list, zip(*(table[name] for name in names), strict=True))
    return rows


def _columns(part: Part) -> dict[str, list[Any]]:
    import pyarrow

    columns: dict[str, list[Any]] = {}
    with _opened(part.file) as file:
        table = file.read().drop_columns(_shape_columns(file))
        for name, column in zip(table.column_names, table.columns, strict=True):
            if _UNNAMED_INDEX.fullmatch(name):
                name = "time" if pyarrow.types.is_timestamp(column.type) else "index"
            if pyarrow.types.is_float32(column.type):  # or 0.1 would read as 0.10000000149
                column = column.cast(pyarrow.string()).cast(pyarrow.float64())
            try:
                values = column.to_pylist()
            except (OverflowError, ValueError):  # a date or time that Python cannot hold
                values = column.cast(pyarrow.string()).to_pylist()
            while name in columns:
                name += " "  # spaces around a header are dropped, so both columns keep their name
            columns[name] = list(map(_cell, values))
    return columns | {k: [v] * len(table) for k, v in part.partition.items() if k not in columns}


def _cell(value: Any) -> Any:
    value = plain_cell(value)
    if type(value) in (float, int, str):
        return value if value == value else ""
    return "" if value is None else str(value)


@contextmanager
def _opened(path: Path) -> Iterator[Any]:
    import pyarrow
    import pyarrow.parquet

    if path.is_dir():
        raise HarmattanError(f"{path}: this folder holds no Parquet files. Name a file.")
    try:
        with path.open("rb") as stream:
            yield pyarrow.parquet.ParquetFile(stream)
    except (pyarrow.ArrowException, OSError, ValueError) as error:
        raise HarmattanError(
            f"{path}: cannot be read as Parquet ({str(error).strip('. ')}). Save or download it "
            "again."
        ) from None


def _shape_columns(file: Any) -> list[str]:
    about = json.loads((file.schema_arrow.metadata or {}).get(b"geo", "{}"))
    return list(about.get("columns", ()))


def _data_files(folder: Path) -> Iterator[Path]:
    """The files in a folder, without the markers, checksums and notes that writers add."""
    for path in sorted(folder.iterdir()) if folder.is_dir() else ():
        if path.is_dir():
            is_hidden = path.name.startswith((".", "_")) and "=" not in path.name
            if not is_hidden and not path.is_symlink():
                yield from _data_files(path)
        elif not re.match(r"[._]|readme|licen[cs]e|thumbs\.db|desktop\.ini", path.name.lower()):
            yield path


def _may_be_part(file: Path) -> bool:
    return file.suffix.lower() in PARQUET_SUFFIXES or (file.is_file() and is_parquet(file))


def _natural_order(file: Path) -> list[str]:
    """Puts part.2 before part.10."""
    return [
        piece.zfill(20) if piece.isdigit() else piece for piece in re.split(r"(\d+)", str(file))
    ]


def _partition(inside: Path) -> dict[str, str]:
    pairs = (folder.split("=", 1) for folder in inside.parent.parts if "=" in folder)
    return {unquote(key): "" if value == _NO_VALUE else unquote(value) for key, value in pairs}
