"""Any vector file, as longitude/latitude shapes."""

import warnings
from pathlib import Path

import geopandas as gpd
import pyogrio
import shapely
from pyogrio.errors import DataLayerError, DataSourceError, FeatureError

from harmattan.errors import HarmattanError, Notes, listing, suggestion
from harmattan.inputs import archives
from harmattan.inputs.earth import LONLAT, reprojected, resolve_crs
from harmattan.scenario.files import read_text, require

VECTOR_SUFFIXES = (
    ".shp",
    ".gpkg",
    ".geojson",
    ".json",
    ".topojson",
    ".kml",
    ".kmz",
    ".fgb",
    ".gpx",
)
POLYGONS, LINES, POINTS = "Polygon", "LineString", "Point"


def read_vectors(
    path: Path,
    kinds: tuple[str, ...],
    layer: str | None,
    crs: str | None,
    option: str,
    notes: Notes,
) -> gpd.GeoDataFrame:
    """The one layer that holds `kinds` of shape. `option` prefixes settings in messages."""
    try:
        # GDAL warns of oddities in attributes that are no concern of the user's.
        with warnings.catch_warnings(action="ignore"):
            source, name = _choose_layer(path, kinds, layer, f"{option}layer", notes)
            frame = pyogrio.read_dataframe(source, layer=name, force_2d=True, on_invalid="fix")
    except (DataSourceError, DataLayerError, FeatureError, UnicodeDecodeError) as error:
        shapefile = path.suffix.lower() == ".shp"
        mend = (
            "Keep its .shx and .dbf beside it."
            if shapefile
            else "Save it as GeoPackage or GeoJSON."
        )
        cause = str(error).split(";")[0].replace(f"'{path}' ", "").strip(". ")
        raise HarmattanError(f"{path}: cannot be read as shapes ({cause}). {mend}") from None
    blank = frame.geometry.isna() | frame.geometry.is_empty
    if blank.all():
        raise HarmattanError(f"{path}: it holds no shapes. Check the file.")
    own = frame.crs.to_wkt() if frame.crs else None
    found = resolve_crs(path, crs, own, tuple(frame.total_bounds), f"{option}crs", notes)
    shapes = frame.geometry.to_numpy()
    if found != LONLAT:
        west, _, east, _ = frame.total_bounds
        shapes = reprojected(shapely.segmentize(shapes, (east - west) / 50 or 1), found, LONLAT)
    elif frame.total_bounds[0] > 180:
        shapes = shapely.transform(shapes, lambda points: points - [360, 0])
    attributes = frame.drop(columns=frame.geometry.name)
    return gpd.GeoDataFrame(attributes, geometry=shapes, crs=LONLAT)


def _source(file: Path, notes: Notes) -> Path | bytes:
    """JSON is decoded here, because GDAL reads only UTF-8."""
    if file.suffix.lower() in (".geojson", ".json", ".topojson"):
        return read_text(file, notes).encode()
    return file


def _choose_layer(
    path: Path, kinds: tuple[str, ...], wanted: str | None, option: str, notes: Notes
) -> tuple[Path | bytes, str | None]:
    files = [require(path)]
    if archives.is_archive(path):
        inside = [m for m in archives.members(path) if m.suffix.lower() in VECTOR_SUFFIXES]
        files = archives.unpack(path, inside)
    layers: dict[str, tuple[Path | bytes, str | None]] = {}
    others = []
    for file in files:
        source = _source(file, notes)
        listed = pyogrio.list_layers(source)
        for name, kind in listed:
            label = name if len(listed) > 1 else file.stem
            if kind and any(k in kind for k in (*kinds, "Unknown", "GeometryCollection")):
                label = f"{file.parent.name}/{file.name}/{name}" if label in layers else label
                layers[label] = (source, name if len(listed) > 1 else None)
            else:
                others.append(f"{label} ({kind or 'no shapes'})")
    if not layers:
        raise HarmattanError(
            f"{path}: no {' or '.join(kinds).lower()} layer; found {listing(others)}. Check the "
            "file."
        )
    if wanted is not None:
        fits = [n for n in layers if n == wanted] or [
            n for n in layers if wanted.lower() in n.lower()
        ]
        if len(fits) != 1:
            raise HarmattanError(
                f"{path}: no one layer is '{wanted}'. {suggestion(wanted, layers)}"
            )
        return layers[fits[0]]
    if len(layers) > 1:
        raise HarmattanError(
            f"{path}: several layers fit: {listing(layers, 12)}. Choose with {option}=NAME."
        )
    if others:
        notes.infer(f"{path.name}: read layer '{next(iter(layers))}'.")
    return next(iter(layers.values()))
