"""Shapes in a table: columns of coordinates, or one column that spells each shape out."""

import re
from collections.abc import Callable, Sequence
from contextlib import suppress
from itertools import islice
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
import shapely

from harmattan.core.arrays import Array
from harmattan.core.errors import HarmattanError, listing
from harmattan.core.notices import Notes
from harmattan.readers.tables import numbers
from harmattan.readers.tables.coordinates import COORDINATES
from harmattan.readers.tables.limits import RowLimit
from harmattan.readers.tables.table import RawTable, cell_text, header_words, read_table
from harmattan.settings.fields import TableFile

_SHAPE_HEADER = r"(the |wkb )?geom(etry)?( wkt)?|wkt( geom(etry)?)?|shape|geo( ?json)?"
_PLACE_WORD = r"\b(gps|geo\w*|location|coord\w*|position|point|lat\w*|lon\w*)\b"
_WKT = re.compile(
    r"(?:srid=(\d+);)?\s*((?:multi)?(?:point|linestring|polygon)|geometrycollection)"
    r"[ zm]*(\(|empty)",
    re.IGNORECASE,
)
_DEGREES = r"[-+]?\d{1,3}(?:\.\d+)?"
# Latitude and longitude, and from a survey app also altitude and accuracy.
_FIX = re.compile(rf"\(?({_DEGREES})(?:\s*,\s*|\s+)({_DEGREES})((?:\s+[-\d.]+){{0,2}})\)?")
# Two angles with their compass letters, all before or all after: N12°03.5' E008°30', 8.5E 12N.
_ANGLE = r"\d[\d\s.°º'′’\"″”:]*"
_COMPASS = re.compile(
    rf"\(?(?:([nsew] ?{_ANGLE})[\s,;/]*([nsew] ?{_ANGLE})|"
    rf"({_ANGLE}[nsew])[\s,;/]*({_ANGLE}[nsew]))\)?",
    re.IGNORECASE,
)
_AXES = {"longitude": "lon|long|lng|longitude|x", "latitude": "lat|latitude|y"}
_LINE_ENDS = {
    f"{end} {axis}": (rf"({marks}) ?({names})|({names}) ?({marks})",)
    for end, marks in {"start": "from|start|1|a", "end": "to|end|2|b"}.items()
    for axis, names in _AXES.items()
}
_VOCABULARY = {**_LINE_ENDS, **COORDINATES, "shape": (_SHAPE_HEADER,)}
Dimensions = tuple[int, ...]  # of the shapes wanted: 0 for points, 1 for lines, 2 for polygons


class RowShapes(NamedTuple):
    """One shape for each row, or None, and the coordinate system if the cells name one."""

    shapes: Array
    crs: str | None


def read_table_shapes(
    path: Path,
    sheet: str | None,
    sheet_option: str,
    wanted: Dimensions,
    limit: RowLimit,
    notes: Notes,
) -> tuple[pd.DataFrame, RowShapes]:
    """Return a table's other columns, and its shapes."""
    table = read_table(
        TableFile(file=path, sheet=sheet), _VOCABULARY, "", notes, limit, sheet_option
    )
    found = _table_shapes(table, wanted, notes)
    if found is None:
        raise HarmattanError(
            f"{path}: no coordinates among {listing(table.headers, 12)}. Give columns named "
            "latitude and longitude, or one of well-known text."
        )
    columns = {
        header: _typed(table, header, cells)
        for header, cells in zip(table.headers, table.columns, strict=True)
        if header and header != "geometry" and not _spelling(_first_text(cells))
    }
    return pd.DataFrame(columns, index=range(len(table))), found


def attribute_shapes(
    path: Path, attributes: pd.DataFrame, wanted: Dimensions, notes: Notes
) -> RowShapes | None:
    """Return any wanted shapes in a shape file's columns, such as the centroids of its outlines."""
    cells = attributes.astype(object).where(attributes.notna(), "")
    headers, columns = list(map(str, cells.columns)), [c.tolist() for _, c in cells.items()]
    lines = range(1, len(cells) + 1)
    table = RawTable(path, headers, list(columns), lines, _VOCABULARY, TableFile(), "", notes)
    found = _table_shapes(table, wanted, notes)
    return found if found and np.isin(shapely.get_dimensions(found.shapes), wanted).any() else None


def spells_shape(text: str) -> bool:
    """Return whether a text is well-known text, well-known binary or GeoJSON."""
    return _spelling(text) is not None


def _table_shapes(table: RawTable, wanted: Dimensions, notes: Notes) -> RowShapes | None:
    has_points = all(key in table for key in COORDINATES)
    # Coordinates beside an outline are its centre, which is read only if points alone are wanted.
    found = column_shapes(table, notes, wanted, fixes=not has_points)
    if found and not (
        has_points and wanted == (0,) and shapely.get_dimensions(found.shapes).max() > 0
    ):
        return found
    if all(key in table for key in _LINE_ENDS):
        ends = np.column_stack([table.angles(key) for key in _LINE_ENDS]).reshape(-1, 2, 2)
        whole = np.isfinite(ends).all(axis=(1, 2))
        shapes = shapely.linestrings(np.nan_to_num(ends))
        shapes[~whole] = None
        notes.infer(
            "lines-from-ends",
            f"{table.path.name}: each row is a straight line between its two ends.",
        )
    elif has_points:
        x, y = (table.angles(key) for key in ("longitude", "latitude"))
        shapes = shapely.points(x, y)
        shapes[~np.isfinite(x + y)] = None
    else:
        return None
    return RowShapes(shapes, None)


def _typed(table: RawTable, header: str, cells: Sequence[Any]) -> Any:
    """Numbers as a shape file would hold them. Codes keep their leading zeros."""
    texts = [cell_text(cell) for cell in cells]
    filled = [text for text in texts if text.lower() not in numbers.BLANKS]
    if filled and all(numbers.is_number(text) and not re.match(r"0\d", text) for text in filled):
        table.name_column(header, header)
        with suppress(HarmattanError):
            return table.numbers(header)
    return pd.Series([text or None for text in texts], dtype=object)


def column_shapes(
    table: RawTable, notes: Notes, wanted: Dimensions = (0, 1, 2), *, fixes: bool = True
) -> RowShapes | None:
    """Return the shapes in the table's one column of them, or None if it has no such column.

    Of several such columns, those of the `wanted` shapes come first. With `fixes`, text such as
    `12.0 8.5 400 5` or `12.0, 8.5` counts too.
    """
    firsts = [_first_text(cells) for cells in table.columns]
    parsers = {at: parse for at, text in enumerate(firsts) if (parse := _spelling(text))}
    candidates = len(parsers)
    fitting = {at: p for at, p in parsers.items() if _dimension(p, firsts[at]) in wanted}
    if fixes and not fitting:
        fitting = {
            at: _from_fixes for at, text in enumerate(firsts) if _is_fix(table.headers[at], text)
        } or {at: _from_compass for at, text in enumerate(firsts) if _COMPASS.fullmatch(text)}
        candidates += len(fitting)
    parsers = fitting or parsers
    if len(parsers) > 1:
        usual = [
            at for at in parsers if re.fullmatch(_SHAPE_HEADER, header_words(table.headers[at]))
        ]
        if len(usual) != 1:
            raise HarmattanError(
                f"{table.path}: several columns hold shapes: "
                f"{listing(table.headers[at] for at in parsers)}. Call the right one 'geometry'."
            )
        parsers = {usual[0]: parsers[usual[0]]}
    if not parsers:
        return None
    ((at, parse),) = parsers.items()
    header, texts = table.headers[at], [cell_text(cell) for cell in table.columns[at]]
    if candidates > 1:
        notes.infer(
            "shape-column-chosen",
            f"{table.path.name}: several columns hold shapes, and '{header}' is read.",
        )
    shapes = np.full(len(texts), None)
    for row, text in enumerate(texts):
        if text.lower() not in ("", "n/a", "na", "null", "none"):
            try:
                shapes[row] = parse(text)
            except (ValueError, shapely.errors.ShapelyError):
                cut = " A spreadsheet cuts cells at 32,767 characters." * (len(text) > 32_000)
                raise HarmattanError(
                    f"{table.path}, line {table.lines[row]}: {text[:40]!r} in column '{header}' "
                    f"is not a whole shape. Correct it.{cut}"
                ) from None
    if parse is _from_fixes:
        x_first = re.search(r"\b(lon\w*|lng|x) ?(lat\w*|y)\b", header_words(header))
        if x_first:
            shapes = shapely.transform(shapes, lambda points: points[:, ::-1])
        order = "longitude, then latitude" if x_first else "latitude, then longitude"
        notes.infer(
            "coordinate-order-inferred", f"{table.path.name}: '{header}' is read as {order}."
        )
    codes = set(shapely.get_srid(shapes).tolist()) - {0, -1}
    if len(codes) > 1:
        raise HarmattanError(f"{table.path}: '{header}' mixes coordinate systems. Use one.")
    return RowShapes(shapely.force_2d(shapes), f"EPSG:{codes.pop()}" if codes else None)


def _dimension(parse: Callable[[str], Any], text: str) -> int | None:
    try:
        return int(shapely.get_dimensions(parse(text)))
    except (ValueError, shapely.errors.ShapelyError):
        # A spreadsheet cuts a long outline short. That is named if the column is read.
        named = re.search("(point)|(linestring)|(polygon)", text[:60], re.IGNORECASE)
        return named.lastindex - 1 if named and named.lastindex else None


def _first_text(cells: Sequence[Any]) -> str:
    """A cell that shows what the column holds, even if the very first is mistyped."""
    texts = list(islice((text for text in map(cell_text, cells) if len(text) > 4), 20))
    return next(filter(_spelling, texts), texts[0] if texts else "")


def _spelling(text: str) -> Callable[[str], Any] | None:
    """The parser for well-known text, well-known binary or GeoJSON, if the text is one."""
    if _WKT.match(text):
        return _from_wkt
    if re.fullmatch(r"01(0[1-7])0000[0-9a-f]{34,}", text, re.IGNORECASE):
        return shapely.from_wkb
    return shapely.from_geojson if text.startswith("{") and '"coordinates"' in text else None


def _from_wkt(text: str) -> Any:
    match = _WKT.match(text)
    if not match:
        raise ValueError(text)
    shape = shapely.from_wkt(text[match.start(2) :], on_invalid="fix")
    if shape is None:
        raise ValueError(text)
    return shapely.set_srid(shape, int(match[1] or 0))


def _is_fix(header: str, text: str) -> bool:
    match = _FIX.fullmatch(text.split(";")[0].strip())
    if not match or "." not in text:
        return False
    return len(match[3].split()) == 2 or bool(re.search(_PLACE_WORD, header_words(header)))


def _from_compass(text: str) -> Any:
    """The letters tell latitude from longitude, in either order."""
    match = _COMPASS.fullmatch(text)
    angles = {
        bool(re.search("[nsNS]", angle)): numbers.parse_angle(angle.replace("º", "°"))
        for angle in filter(None, match.groups() if match else ())
    }
    if len(angles) != 2:
        raise ValueError(text)
    return shapely.Point(angles[False], angles[True])


def _from_fixes(text: str) -> Any:
    """One fix is a point. Several, joined by semicolons, are a line, or if closed an outline."""
    points = []
    for fix in filter(str.strip, text.split(";")):
        if not (match := _FIX.fullmatch(fix.strip())):
            raise ValueError(fix)
        points.append((float(match[2]), float(match[1])))
    if len(points) == 1:
        return shapely.Point(points[0])
    closed = len(points) > 3 and points[0] == points[-1]
    return shapely.Polygon(points) if closed else shapely.LineString(points)
