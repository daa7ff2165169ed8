"""Text files as people save them, and the TOML and JSON in them."""

import codecs
import json
import re
import tomllib
from pathlib import Path
from typing import Any

from harmattan.errors import HarmattanError, Notes, suggestion

MAX_TEXT_BYTES = 1 << 30
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)


def require(path: Path) -> Path:
    """The path, or an error that offers its nearest neighbour."""
    if not path.exists():
        beside = [p.name for p in path.parent.iterdir()] if path.parent.is_dir() else []
        hint = suggestion(path.name, beside)
        raise HarmattanError(
            f"{path}: no such file. {hint if hint.startswith('Did') else 'Check the path.'}"
        )
    if path.is_file() and path.stat().st_size == 0:
        raise HarmattanError(f"{path}: the file is empty. Save or download it again.")
    return path


def read_text(path: Path, notes: Notes | None = None, encoding: str | None = None) -> str:
    """Decode a file by its mark, else as UTF-16 or UTF-8 if it is that, else as Windows-1252."""
    if require(path).is_dir():
        raise HarmattanError(f"{path}: this is a folder. Name a file in it.")
    if path.stat().st_size > MAX_TEXT_BYTES:
        raise HarmattanError(f"{path}: text files above 1 GiB are not read. Split it.")
    raw = path.read_bytes()
    encoding = next((name for mark, name in _MARKS if raw.startswith(mark)), encoding)
    if encoding is None and raw[:200].count(0) > len(raw[:200]) / 4:
        encoding = "utf-16-le" if raw[1:200:2].count(0) > raw[:200:2].count(0) else "utf-16-be"
    try:
        text = raw.decode(encoding or "utf-8")
    except (UnicodeDecodeError, LookupError) as error:
        if encoding:
            raise HarmattanError(
                f"{path}: cannot be read as {encoding} ({error}). Save it as UTF-8."
            ) from None
        # Only the bytes that are not UTF-8, so that one stray byte does not garble the rest.
        text = re.sub(
            "[\udc80-\udcff]",
            lambda byte: bytes([ord(byte[0]) - 0xDC00]).decode("cp1252", errors="replace"),
            raw.decode("utf-8", errors="surrogateescape"),
        )
        if notes:
            notes.infer(f"{path.name}: not Unicode, so read as Windows-1252.")
    if "\0" in text.rstrip("\0"):
        raise HarmattanError(f"{path}: this is not a text file. Check that it is the right one.")
    return text.replace("\r\n", "\n").replace("\r", "\n").lstrip("\ufeff").rstrip("\x1a\0")


def read_toml(path: Path) -> dict[str, Any]:
    try:
        return tomllib.loads(read_text(path))
    except tomllib.TOMLDecodeError as error:
        raise HarmattanError(
            f"{path}: not valid TOML: {error}. Put text in straight quotes, and Windows paths "
            "in single quotes."
        ) from None


def read_json(path: Path) -> Any:
    try:
        return json.loads(read_text(path))
    except json.JSONDecodeError as error:
        raise HarmattanError(f"{path}: not valid JSON: {error}. Get the file again.") from None
