"""Text files as people save them, and the TOML and JSON in them."""

import codecs
import json
import re
import tomllib
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import Any

from harmattan.core.errors import HarmattanError, Mend, suggestion
from harmattan.core.notices import Notes

MAX_TEXT_BYTES = 1 << 30
MAX_NESTING = 100
_CODE_PAGES = [f"cp{page}" for page in (*range(1250, 1259), 874, 932, 949, 950)] + ["gb18030"]
# What Windows-1252 text does not look like: a rare sign, or a run of accented letters.
_NOT_WESTERN = re.compile(
    r"[^\0-\x7fÀ-ÏÑ-ÜßÖà-ïñ-üŒœ°²³µ€£©®×÷½¼¾¢§ª™±·«»\u2013-\u2026\xa0º]|[À-ÿ]{3}|[²³£°][a-zà-ÿ]{3}|[a-z]{2}³[a-z]"
)
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)


def require(path: Path) -> Path:
    """Return the path, or raise an error if the file is missing or empty."""
    if not path.exists():
        beside = [p.name for p in path.parent.iterdir()] if path.parent.is_dir() else []
        hint = suggestion(path.name, beside)
        raise HarmattanError(
            f"{path}: no such file. {hint if hint.startswith('Did') else 'Check the path.'}"
        )
    if path.is_file() and path.stat().st_size == 0:
        raise HarmattanError(f"{path}: the file is empty. Save or download it again.")
    return path


def read_text(
    path: Path, notes: Notes | None = None, encoding: str | None = None, setting: str = ""
) -> str:
    """Return a file's text, with plain line ends.

    The encoding comes from the byte-order mark, else from `encoding`, else it is detected.
    `setting` is the dotted key that gives `encoding`, if there is one.
    """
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
                f"{path}: cannot be read as {encoding} ({error}). Save it as UTF-8.",
                _encodings_that_fit(raw, setting),
            ) from None
        text = _from_code_page(raw, path.name, notes or Notes(), setting)
    if "\0" in text.rstrip("\0"):
        raise HarmattanError(f"{path}: this is not a text file. Check that it is the right one.")
    return text.replace("\r\n", "\n").replace("\r", "\n").lstrip("\ufeff").rstrip("\x1a\0")


def _encodings_that_fit(raw: bytes, setting: str) -> Mend | None:
    """The usual encodings that can decode these bytes, as choices for a setting."""
    if not setting:
        return None
    fitting = []
    for encoding in ("utf-8", *_CODE_PAGES):
        with suppress(UnicodeDecodeError):
            raw.decode(encoding)
            fitting.append(encoding)
    return Mend(setting, tuple(fitting))


def _from_code_page(raw: bytes, name: str, notes: Notes, setting: str) -> str:
    escaped = raw.decode("utf-8", errors="surrogateescape")
    strays = len(re.findall("[\udc80-\udcff]", escaped))
    if len(re.findall("[^\0-\x7f]", escaped)) >= 2 * strays:
        # Mostly UTF-8, so that a stray byte must not garble the rest.
        notes.warn(
            "stray-bytes", f"{name}: {strays:,} bytes are not UTF-8, and are read as Windows-1252."
        )
        return re.sub(
            "[\udc80-\udcff]",
            lambda byte: bytes([ord(byte[0]) - 0xDC00]).decode("cp1252", errors="replace"),
            escaped,
        )
    western = raw.decode("cp1252", errors="replace")
    if not _NOT_WESTERN.search(western):
        notes.infer(
            "encoding-inferred",
            f"{name}: not Unicode, so read as Windows-1252.",
            _encodings_that_fit(raw, setting),
        )
        return western
    from charset_normalizer import from_bytes

    # Numbers and English headers say nothing of the code page, and would drown what does.
    words = b" ".join(re.findall(rb"[A-Za-z]*[\x80-\xff][\x40-\xff]*", raw[:1_000_000]))
    guess = from_bytes(words, cp_isolation=_CODE_PAGES).best()
    encoding = guess.encoding if guess else "cp1252"
    notes.warn(
        "encoding-guessed",
        f"{name}: not Unicode, and its encoding is unsure. It is read as {encoding}; if names "
        "look wrong, save it as UTF-8.",
        _encodings_that_fit(raw, setting),
    )
    return raw.decode(encoding, errors="replace")


def parsed_within_depth(parse: Callable[[str], Any], text: str, origin: object) -> Any:
    """Return the parsed text. Refuse deep nesting, which would overflow Python's stack."""
    try:
        parsed = parse(text)
    except RecursionError:
        raise too_deep(origin) from None
    level = [parsed]
    for _ in range(MAX_NESTING):
        level = [
            item
            for node in level
            if isinstance(node, dict | list)
            for item in (node.values() if isinstance(node, dict) else node)
        ]
    if level:
        raise too_deep(origin)
    return parsed


def too_deep(origin: object) -> HarmattanError:
    """Return the error for text that is nested too deeply."""
    return HarmattanError(
        f"{origin}: nested over {MAX_NESTING} levels deep. Check that it is right."
    )


def read_toml(path: Path) -> dict[str, Any]:
    """Return the settings in a TOML file."""
    notes = Notes()
    try:
        settings = dict(parsed_within_depth(tomllib.loads, read_text(path, notes), path))
    except ValueError as error:
        raise HarmattanError(
            f"{path}: not valid TOML: {error}. Put text in straight quotes, and Windows paths "
            "in single quotes."
        ) from None
    # No warning can be given this early, so a guessed encoding is accepted only within comments.
    if notes.warnings and not str(settings).isascii():
        raise HarmattanError(f"{path}: not Unicode, and its encoding is unsure. Save it as UTF-8.")
    return settings


def read_json(path: Path) -> Any:
    """Return the value in a JSON file."""
    try:
        return parsed_within_depth(json.loads, read_text(path), path)
    except ValueError as error:
        raise HarmattanError(f"{path}: not valid JSON: {error}. Get the file again.") from None
