"""Where a table lies in a sheet: its header of one or more rows, and its rows of data."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from harmattan.core.errors import HarmattanError
from harmattan.core.notices import Notes
from harmattan.readers.tables import numbers
from harmattan.readers.tables.columns import Vocabulary, is_unit, match_columns, unit_named
from harmattan.readers.tables.sheets import Sheet, cell_text
from harmattan.readers.tables.units import COUNT
from harmattan.settings.country import COUNTRY

_HEADER_WITHIN_ROWS = 100
_MOST_HEADER_ROWS = 3
_TOTAL = re.compile(r"(grand |sub ?|national )?totals?( .*)?|sum|all states")
_LOGGER_WORDS = {"", "Avg", "Smp", "Max", "Min", "Tot", "Std", "WVc", "TMx", "TMn"}  # Campbell's
_HXL_TAG = re.compile(r"#[a-z]\w*( ?\+\w+)*", re.IGNORECASE)


@dataclass(frozen=True)
class Head:
    """The header's rows are `top` up to `end`. `score` counts the wanted columns in it."""

    top: int
    end: int
    headers: list[str]
    score: int


@dataclass(frozen=True)
class TableBody:
    """A table's cells by column, and each row's line number in the file."""

    columns: list[Sequence[Any]]
    lines: list[int]


def find_head(sheet: Sheet, vocabulary: Vocabulary, named: Mapping[str, str]) -> Head:
    """Return the header with the most wanted columns. Of equals, the first is taken."""
    best, best_rank = Head(0, 1, _texts(sheet, 0), -1), (False, -1, 0)
    for top in range(min(len(sheet.rows), _HEADER_WITHIN_ROWS)):
        worded = {text for text in _texts(sheet, top) if _is_worded(text)}
        if not worded or _is_tags(_texts(sheet, top)):
            continue
        headers, end = _stacked(sheet, top) if len(worded) > 1 else (_texts(sheet, top), top + 1)
        found = match_columns(list(dict.fromkeys(filter(None, headers))), vocabulary, named)
        # On a tie, a row of several texts beats a single text, which is probably a title.
        rank = (not _is_comment(sheet, top, end), len(found), min(len(worded), 2))
        if rank > best_rank:
            best, best_rank = Head(top, end, headers, len(found)), rank
    if best.score <= 0 and (wordless := _wordless_head(sheet, named)):
        return wordless
    return _with_band_above(sheet, best, vocabulary, named)


def _wordless_head(sheet: Sheet, named: Mapping[str, str]) -> Head | None:
    """For a table that starts with no words: pandas's numbered header, or no header at all."""
    first = _texts(sheet, 0)
    filled = [text for text in first if text]
    if not filled or not all(map(_is_value, filled)):
        return None
    if filled == [str(number) for number in range(len(filled))] or set(named.values()) & {*filled}:
        return Head(0, 1, first, -1)
    # A blank corner over a column of labels marks a header, such as one of years.
    return Head(0, 0, [""] * len(first), -1) if first[0] else None


def _is_comment(sheet: Sheet, top: int, end: int) -> bool:
    """A line that starts with `#` is the header only if data comes next."""
    if not _texts(sheet, top)[0].startswith("#"):
        return False
    rows = (_texts(sheet, row) for row in range(end, end + 5))
    below = next(filter(any, rows), [""])
    return below[0].startswith("#") or not any(_is_value(text) for text in below if text)


def _with_band_above(
    sheet: Sheet, head: Head, vocabulary: Vocabulary, named: Mapping[str, str]
) -> Head:
    """Join a label that spans columns, such as "Population" over Male and Female, to them."""
    above = _texts(sheet, head.top - 1) if head.top else []
    if len(set(above) - {""}) == 1 and not above[0]:
        headers, end = _stacked(sheet, head.top - 1)
        score = len(match_columns(headers, vocabulary, named))
        if end >= head.end and score > head.score:
            return Head(head.top - 1, end, headers, score)
    return head


def _texts(sheet: Sheet, row: int) -> list[str]:
    cells = sheet.rows[row] if row < len(sheet.rows) else []
    return [" ".join(cell_text(cell).split()) for cell in cells]


def _is_worded(text: str) -> bool:
    return any(map(str.isalpha, text))


def _is_tags(texts: list[str]) -> bool:
    return any(texts) and all(_HXL_TAG.fullmatch(text) for text in texts if text)


def _stacked(sheet: Sheet, top: int) -> tuple[list[str], int]:
    """Headers with their rows of units and sub-headings joined on, and the row after them."""
    headers, end = _texts(sheet, top), top + 1
    while end < min(top + _MOST_HEADER_ROWS + 1, len(sheet.rows)):
        below = _texts(sheet, end)
        width = max(len(headers), len(below))
        above, below = ([*row, *[""] * (width - len(row))] for row in (headers, below))
        if _is_tags(below) or (any(below) and set(below) <= _LOGGER_WORDS):
            pass
        elif _is_units_row(sheet, end, above, below):
            headers = [_with_unit(*pair) for pair in zip(above, below, strict=True)]
        elif _is_sub_heading(sheet, end, above, below):
            headers = _with_sub_headings(above, below)
        else:
            break
        end += 1
    return headers, end


def _numeric_below(sheet: Sheet, row: int, column: int) -> bool:
    cells = (cells[column] for cells in sheet.rows[row + 1 : row + 12] if column < len(cells))
    return any(numbers.is_number(cell_text(cell)) for cell in cells)


def _is_units_row(sheet: Sheet, row: int, above: list[str], below: list[str]) -> bool:
    new = {i: text for i, text in enumerate(below) if text and text != above[i]}
    new = {i: text for i, text in new.items() if text.lower() not in numbers.BLANKS}
    if any(_is_value(text) for text in new.values()):
        return False
    units = [text for i, text in new.items() if is_unit(text) and _numeric_below(sheet, row, i)]
    if all(is_unit(text) or text.lower().startswith("unit") for text in new.values()):
        return bool(units)
    # Beside other words, "no" or "(est.)" may be a row of data with something missing.
    bare = (text.strip("()[] ") for text in units)
    return any(len(text) > 1 and is_unit(text) and not unit_named(text, COUNT) for text in bare)


def _is_value(text: str) -> bool:
    return (text[0].isdigit() or numbers.is_number(text)) and not is_unit(text)


def _with_unit(header: str, unit: str) -> str:
    bare = unit.strip("()[] ")
    if bare.lower() in numbers.BLANKS or unit == header:
        return header
    return f"{header} ({bare})" if is_unit(unit) else f"{header} {unit}".strip()


def _is_sub_heading(sheet: Sheet, row: int, above: list[str], below: list[str]) -> bool:
    """Words or years over columns of numbers, under a heading that spans several of them."""
    new = [i for i, text in enumerate(below) if text and text != above[i]]
    over_numbers = [i for i in new if _numeric_below(sheet, row, i)]
    spanned = any(i and above[i] in ("", above[i - 1]) for i in over_numbers)
    if not spanned or (0 in new and above[0] and above[0] != above[1] != ""):
        return False
    if any(_is_value(below[i]) for i in new):
        return 0 not in new and all(re.fullmatch(r"(19|20)\d\d", below[i]) for i in new)
    return any(below[i].lower() not in numbers.BLANKS for i in over_numbers)


def _with_sub_headings(above: list[str], below: list[str]) -> list[str]:
    """A CSV file keeps a merged heading only in its first column, so it is carried right."""
    headers, carried = [], ""
    for upper, lower in zip(above, below, strict=True):
        is_new = lower not in ("", upper)
        carried = (upper or carried) if is_new else ""
        headers.append(f"{carried} {lower}".strip() if is_new else upper)
    return headers


def read_body(path: Path, sheet: Sheet, head: Head, notes: Notes) -> TableBody:
    """Return the data under a header. Blank rows, totals and footnotes are left out."""
    width, named = len(head.headers), sum(map(bool, head.headers))
    if head.end == 0:
        notes.infer(
            "no-header", f"{path.name}: its first line holds no words, so it is read as data."
        )
    repeats = sheet.rows[head.top : head.end]
    if head.end > head.top + 1:
        notes.infer(
            "header-rows-joined", f"{path.name}: lines {head.top + 1} to {head.end} are its header."
        )
    rows: list[list[Any]] = []
    lines = []
    body = sheet.rows[head.end : _legend_start(sheet, head.end, named)]
    for line, row in enumerate(body, head.end + 1):
        if rows and len(row) == width > 1 and _is_plainly_data(*row[:2]) and row not in repeats:
            rows.append(row)
            lines.append(line)
            continue
        filled = [cell for cell in row if cell != "" and str(cell).strip()]
        if not filled or row in repeats:
            continue
        first, alone = str(filled[0]).strip().lower(), filled.count(filled[0]) == len(filled)
        if first.startswith("```") or (first in numbers.BLANKS and alone):
            continue
        if not rows and _is_tags([cell_text(cell) for cell in filled]):
            continue
        is_remark = first.startswith(("#", "source", "note", "*")) and alone and named > 1
        if is_remark or (first.startswith("# ") and len(row) != width) or _is_total(filled):
            notes.infer(
                "row-left-out",
                f"{path.name}: line {line} ('{filled[0]}') is a total or a note; left out.",
            )
            continue
        if any(cell_text(cell) for cell in row[width:]):
            raise HarmattanError(
                f"{path}, line {line}: {len(row)} cells under {width} headers. "
                f"Put quotes around any value that holds a '{sheet.delimiter}'."
            )
        rows.append(row if len(row) == width else [*row[:width], *[""] * (width - len(row))])
        lines.append(line)
    if not rows:
        raise HarmattanError(f"{path}: no rows of data under a header. Check the file.")
    return TableBody(list(zip(*rows, strict=True)), lines)


def _is_plainly_data(first: Any, second: Any) -> bool:
    """A quick test that most rows pass, and that no blank, note or total does."""
    label = str(first).lower()
    has_more = second != first and str(second).strip() != ""
    return has_more and label[:1].isalnum() and not _TOTAL.match(label)


def _legend_start(sheet: Sheet, first: int, width: int) -> int:
    """Where a closing block of text begins: after a blank row, narrow, and with no number."""
    end = len(sheet.rows)
    for index in range(len(sheet.rows) - 1, first, -1):
        filled = set(map(cell_text, sheet.rows[index])) - {""}
        if not filled:
            end = index
        elif len(filled) >= width or any(map(numbers.is_number, filled)):
            break
    return end


def _is_total(filled: list[Any]) -> bool:
    label = filled[0]
    if not isinstance(label, str) or not _TOTAL.fullmatch(label.strip(" :").lower()):
        return False
    # "Total Filling Station" is a place; "Total (37 states)" is not.
    return not re.fullmatch(rf"total (?!for|of|all|{COUNTRY.name})[a-z].*", label.strip().lower())
