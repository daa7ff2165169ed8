"""Reading shapes from any shape file, table or zip, and choosing among its layers."""

from collections.abc import Sequence
from itertools import combinations
from pathlib import Path

import geopandas as gpd
import numpy as np
import pandas as pd
import shapely

from harmattan.core.arrays import Array
from harmattan.core.earth import LONLAT
from harmattan.core.errors import HarmattanError, listing, mend_for, suggestion
from harmattan.core.notices import Notes
from harmattan.readers import archives
from harmattan.readers.shapes.layers import (
    VECTOR_SUFFIXES,
    ShapeLayer,
    Wanted,
    holds_shapes,
    layers_in,
)
from harmattan.readers.tables.limits import ANY_TABLE, RowLimit
from harmattan.readers.tables.sheets import TABLE_SUFFIXES, format_suffix

__all__ = ["LINES", "POINTS", "POLYGONS", "holds_shapes", "read_vectors"]

POLYGONS, LINES, POINTS = "Polygon", "LineString", "Point"
_DIMENSIONS = {POINTS: 0, LINES: 1, POLYGONS: 2}
_FOLDERED = (".kml", ".kmz", ".gpx")  # their layers are folders of one map


def read_vectors(
    path: Path,
    kinds: tuple[str, ...],
    layer: str | None,
    crs: str | None,
    option: str,
    notes: Notes,
    limit: RowLimit = ANY_TABLE,
) -> gpd.GeoDataFrame:
    """Return the layer that holds `kinds` of shape, in longitude and latitude.

    `option` comes before `layer` and `crs` in messages and mends, as `--set regions.` does.
    A layer that comes in parts is joined, and a column `layer` says where each row was.
    """
    dimensions = tuple(_DIMENSIONS[kind] for kind in kinds)
    found = layers_in(path, Wanted(dimensions, limit, crs, f"{option}crs", f"{option}layer"), layer)
    if layer is None or len(found) == 1:
        chosen = _unasked(path, found, kinds, layer, f"{option}layer", notes)
    else:
        chosen = _asked(
            path, [one for one in found if _declares(one, kinds)], layer, f"{option}layer", notes
        )
    frames = [one.frame for one in chosen]
    for one in chosen:
        for notice in one.notes.notices:
            notes.add(notice)
    frame = frames[0]
    if len(chosen) > 1:
        notes.infer(
            "layers-joined",
            f"{path.name}: joined its layers {listing(one.label for one in chosen)}.",
        )
        labelled = [
            one.frame if "layer" in one.frame else one.frame.assign(layer=one.label)
            for one in chosen
        ]
        frame = gpd.GeoDataFrame(pd.concat(labelled, ignore_index=True), crs=LONLAT)
    elif len(found) > 1 and layer is None:
        notes.infer(
            "layer-chosen",
            f"{path.name}: read layer '{chosen[0].label}'.",
            mend_for(f"{option}layer"),
        )
    return _without_strays(path, frame, kinds, notes)


def _without_strays(
    path: Path, frame: gpd.GeoDataFrame, kinds: tuple[str, ...], notes: Notes
) -> gpd.GeoDataFrame:
    dimensions = _dimensions(frame)
    if (dimensions < 0).all():
        raise HarmattanError(f"{path}: it holds no shapes. Check the file.")
    if kinds == (POINTS,) and (dimensions == 0).any() and (dimensions > 0).any():
        notes.warn(
            "shapes-left-out",
            f"{path.name}: {(dimensions > 0).sum():,} lines or polygons are left out.",
        )
        return frame[dimensions <= 0].reset_index(drop=True)
    if len(kinds) > 1 and (dimensions < 0).any():
        notes.warn(
            "shapes-left-out",
            f"{path.name}: {(dimensions < 0).sum():,} rows have no shape and are left out.",
        )
        return frame[dimensions >= 0].reset_index(drop=True)
    return frame


def _dimensions(frame: gpd.GeoDataFrame) -> Array:
    """0 for a point, 1 for a line, 2 for a polygon, and -1 for no shape."""
    shapes = frame.geometry.to_numpy()
    return np.where(shapely.is_empty(shapes), -1, shapely.get_dimensions(shapes))


def _declares(layer: ShapeLayer, kinds: tuple[str, ...]) -> bool:
    return any(kind in (layer.kind or "") for kind in (*kinds, "Unknown", "GeometryCollection"))


def _holds(layer: ShapeLayer, kinds: tuple[str, ...]) -> bool:
    """Some formats declare no kind of shape, or declare layers that are empty."""
    if not _declares(layer, kinds):
        return False
    if layer.kind != "Unknown" and layer.suffix not in _FOLDERED:
        return True
    try:
        return _has_shapes(layer, kinds)
    except HarmattanError:
        if layer.suffix == ".txt":  # a read-me
            return False
        raise


def _has_shapes(layer: ShapeLayer, kinds: tuple[str, ...]) -> bool:
    return bool(np.isin(_dimensions(layer.frame), [_DIMENSIONS[kind] for kind in kinds]).any())


def _asked(
    path: Path, layers: list[ShapeLayer], wanted: str, option: str, notes: Notes
) -> list[ShapeLayer]:
    """The layers that the user named: a label, part of one, several joined by `+`, or `all`."""
    labels = [layer.label for layer in layers]
    if wanted.lower() == "all" and wanted not in labels and layers:
        return _distinct(path, layers, notes)
    chosen = []
    for name in [wanted] if wanted in labels else wanted.split("+"):
        fits = [layer for layer in layers if layer.label.lower() == name.lower()]
        fits = fits or [layer for layer in layers if name.lower() in layer.label.lower()]
        fits = _distinct(path, fits, notes)
        same_name = len({layer.name or layer.member.name for layer in fits}) == 1
        if not same_name or (len(fits) > 1 and not _are_parts(fits)):
            raise HarmattanError(
                f"{path}: no one layer is '{name}'. {suggestion(name, labels)}",
                mend_for(option, labels),
            )
        chosen += fits
    return list(dict.fromkeys(chosen))


def _unasked(
    path: Path,
    found: list[ShapeLayer],
    kinds: tuple[str, ...],
    wanted: str | None,
    option: str,
    notes: Notes,
) -> list[ShapeLayer]:
    """The layers to read when the user named none, or the file has only one."""
    fits = _declares if len(found) == 1 else _holds
    layers = [layer for layer in found if fits(layer, kinds)]
    if not layers and len(found) == 1 and found[0].kind and _has_shapes(found[0], kinds):
        layers = found  # they are in its columns
    if not layers:
        held = (f"{layer.label} ({layer.kind or 'no shapes'})" for layer in found)
        raise HarmattanError(
            f"{path}: no {' or '.join(kinds).lower()} layer; found {listing(held)}. Check the file."
        )
    if wanted is not None:
        return (
            layers
            if format_suffix(path) in TABLE_SUFFIXES
            else _asked(path, layers, wanted, option, notes)
        )
    layers = _distinct(path, layers, notes)
    outer = [layer for layer in layers if not archives.is_nested(layer.member)]
    if len(outer) == 1 < len(layers):
        inner = listing(layer.label for layer in layers if layer not in outer)
        notes.warn(
            "inner-zips-not-read",
            f"{path.name}: the zips in it are not read: {inner}. To add them: {option}=all.",
            mend_for(option, ["all", *(layer.label for layer in layers)]),
        )
        return outer
    if len(layers) > 1 and (not _are_parts(layers) or (kinds == (POLYGONS,) and _overlap(layers))):
        raise HarmattanError(
            f"{path}: several layers fit: {listing((layer.label for layer in layers), 12)}. "
            f"Choose with {option}=NAME; join several with +, or say all.",
            mend_for(option, (layer.label for layer in layers)),
        )
    if others := [one.label for one in found if one.suffix in _FOLDERED and _is_other(one, kinds)]:
        notes.infer(
            "layers-left-out", f"{path.name}: no {kinds[0].lower()} in {listing(others)}; left out."
        )
    return layers


def _is_other(layer: ShapeLayer, kinds: tuple[str, ...]) -> bool:
    return not _holds(layer, kinds) and len(layer.frame) > 0


def _are_parts(layers: Sequence[ShapeLayer]) -> bool:
    """Folders of one map, zips inside a zip, or files of one name in several folders."""
    if len({layer.member for layer in layers}) == 1:
        return layers[0].suffix in _FOLDERED
    namesakes = len({(layer.member.name, layer.name) for layer in layers}) == 1
    return namesakes or all(archives.is_nested(layer.member) for layer in layers)


def _overlap(layers: Sequence[ShapeLayer]) -> bool:
    """Whether layers cover the same ground, as states and their districts do."""
    for pair in combinations((layer.frame.geometry.make_valid() for layer in layers), 2):
        for one, other in (pair, pair[::-1]):
            inside = other.sindex.query(one.representative_point(), predicate="within")[0]
            if len(set(inside)) > len(one) / 2:
                return True
    return False


def _distinct(path: Path, layers: list[ShapeLayer], notes: Notes) -> list[ShapeLayer]:
    """The layers, less those that repeat another's shapes in a second format or simplified."""
    files: dict[Path, list[ShapeLayer]] = {}
    for layer in sorted(layers, key=_preference):
        files.setdefault(layer.file, []).append(layer)
    kept: list[list[ShapeLayer]] = []
    for file in files.values():
        forms = (other for other in kept if _preference(other[0]) != _preference(file[0]))
        if twin := next((other for other in forms if _same_shapes(other, file)), None):
            notes.infer(
                "layer-repeated",
                f"{path.name}: {file[0].member.name} repeats {twin[0].member.name}.",
            )
        else:
            kept.append(file)
    return [layer for layer in layers if any(layer in file for file in kept)]


def _preference(layer: ShapeLayer) -> tuple[bool, int]:
    order = (*VECTOR_SUFFIXES, *TABLE_SUFFIXES, layer.suffix)
    return "simplif" in layer.member.stem.lower(), order.index(layer.suffix)


def _same_shapes(first: list[ShapeLayer], second: list[ShapeLayer]) -> bool:
    one, other = (
        np.sort(np.concatenate([layer.frame.geometry.bounds for layer in file]), axis=0)
        for file in (first, second)
    )
    if one.shape != other.shape or not np.isfinite(one).any():
        return False
    size = np.nanmedian(one[:, 2:] - one[:, :2])
    return bool(np.allclose(one, other, rtol=0, atol=0.05 * size + 1e-4, equal_nan=True))
