"""The layers of shapes in a file, a table or a zip, each read when it is first needed."""

import warnings
from collections import Counter
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass, field
from functools import cached_property, partial
from pathlib import Path, PurePosixPath

import geopandas as gpd
import numpy as np
import pandas as pd
import pyogrio
import shapely
from pyogrio.errors import DataLayerError, DataSourceError, FeatureError

from harmattan.core.arrays import Array
from harmattan.core.earth import LONLAT, reprojected, resolve_crs
from harmattan.core.errors import HarmattanError, listing
from harmattan.core.notices import Notes
from harmattan.core.text_files import read_text, require
from harmattan.readers import archives
from harmattan.readers.shapes.geoparquet import read_geoparquet
from harmattan.readers.shapes.in_tables import Dimensions, attribute_shapes, read_table_shapes
from harmattan.readers.tables.cells import plain_cell
from harmattan.readers.tables.limits import RowLimit, check_cells
from harmattan.readers.tables.parquet import PARQUET_SUFFIXES, is_geoparquet
from harmattan.readers.tables.sheets import TABLE_SUFFIXES, format_suffix, is_table

# Where one layer comes in several formats, the earliest here keeps its columns best.
VECTOR_SUFFIXES = (
    ".gpkg", ".shp", ".gdb", ".geojson", ".fgb", ".json", ".geojsonl", ".topojson", ".gml",
    ".kml", ".kmz", ".gpx",
)  # fmt: skip
_JSON_SUFFIXES = (".geojson", ".json", ".topojson")
_COUNTED_SUFFIXES = (".gpkg", ".shp", ".gdb", ".fgb")  # their headers count their rows
_GPX_REPEATS = ("route_points", "track_points")  # the vertices of its routes and tracks


@dataclass(frozen=True)
class Wanted:
    """What a caller asks of each layer. The two options say how a user gives those settings."""

    dimensions: Dimensions
    limit: RowLimit
    crs: str | None
    crs_option: str
    layer_option: str


@dataclass(eq=False)
class ShapeLayer:
    """One layer of the user's file, `path`.

    If `path` is a zip, `member` is the layer's file inside it and `file` is its unpacked copy.
    """

    path: Path
    file: Path
    member: PurePosixPath
    name: str | None  # within a file of several layers
    kind: str | None  # of shape, as the file declares it
    wanted: Wanted
    label: str = ""
    notes: Notes = field(default_factory=Notes)

    @property
    def suffix(self) -> str:
        return format_suffix(self.file)

    @cached_property
    def frame(self) -> gpd.GeoDataFrame:
        """The layer's rows, with shapes in longitude and latitude."""
        wanted = self.wanted
        with _reading(self.path, self.file, self.member):
            if is_table(self.file):
                # Inside a zip, the option names the file and so cannot name a sheet too.
                option = wanted.layer_option if self.file == self.path else ""
                attributes, (shapes, own) = read_table_shapes(
                    self.file, self.name, option, wanted.dimensions, wanted.limit, self.notes
                )
                own = own or (LONLAT if _in_degrees(shapes) else None)
            else:
                attributes, shapes, own = self._from_shape_file()
        if shapely.get_num_coordinates(shapes).any():
            west, _, east, _ = bounds = tuple(shapely.total_bounds(shapes))
            found = resolve_crs(self.path, wanted.crs, own, bounds, wanted.crs_option, self.notes)
            if found != LONLAT:
                pieces = shapely.segmentize(shapes, (east - west) / 50 or 1)
                shapes = reprojected(pieces, found, LONLAT)
            elif west > 180:
                shapes = shapely.transform(shapes, lambda points: points - [360, 0])
        return gpd.GeoDataFrame(attributes, geometry=shapes, crs=LONLAT)

    def _from_shape_file(self) -> tuple[pd.DataFrame, Array, str | None]:
        """Its columns, shapes and CRS. Shapes of another kind give way to a column that fits."""
        dimensions = self.wanted.dimensions
        if is_geoparquet(self.file):
            read = read_geoparquet(self.file, dimensions, self.wanted.limit, self.notes)
        else:
            read = _read_with_gdal(self.file, self.name, self.wanted.limit, self.notes)
        attributes = _plain_columns(pd.DataFrame(read).drop(columns=read.geometry.name))
        shapes, own = read.geometry.to_numpy(), read.crs.to_wkt() if read.crs else None
        if not np.isin(shapely.get_dimensions(shapes), dimensions).any() and (
            found := attribute_shapes(self.file, attributes, dimensions, self.notes)
        ):
            shapes, named = found
            own = named or (LONLAT if _in_degrees(shapes) else own)
            self.notes.infer(
                "shapes-from-columns",
                f"{self.member.name}: its shapes are of another kind, so the coordinates in its "
                "columns are read.",
            )
        return attributes, shapes, own


def _in_degrees(shapes: Array) -> bool:
    return not (abs(shapely.get_coordinates(shapes)) > 360).any()


def _plain_columns(attributes: pd.DataFrame) -> pd.DataFrame:
    for name, column in attributes.items():
        if column.dtype == object or column.dtype.name in ("geometry", "category"):
            cells = [plain_cell(cell) for cell in column.tolist()]
            attributes[name] = pd.Series(cells, attributes.index, dtype=object).infer_objects()
    return attributes


def holds_shapes(path: Path) -> bool:
    """Return whether this is a shape file, or a zip with one in it. A table does not count."""
    return not all(map(is_table, _shape_files(path).values()))


def layers_in(path: Path, wanted: Wanted, sheet: str | None) -> list[ShapeLayer]:
    """Return every layer of a file or zip, each with a label that no other has."""
    files = _shape_files(path)
    if not files and archives.is_archive(path):
        raise HarmattanError(
            f"{path}: no shape file or table among {listing(archives.members(path))}. Check it."
        )
    if not files:
        files = {PurePosixPath(path.name): path}  # GDAL reads more formats than are listed
    layers = []
    for member, file in files.items():
        if format_suffix(file) in TABLE_SUFFIXES:
            listed = [(sheet if file == path else None, "Unknown")]
        else:
            with _reading(path, file, member):
                listed = pyogrio.list_layers(_source(file, Notes())).tolist()
            if len(listed) == 1:
                listed = [(None, listed[0][1])]
            elif member.suffix.lower() == ".gpx" and sheet not in _GPX_REPEATS:
                listed = [(name, kind) for name, kind in listed if name not in _GPX_REPEATS]
        layers += [ShapeLayer(path, file, member, name, kind, wanted) for name, kind in listed]
    choices = [_labels(layer) for layer in layers]
    uses = Counter(label for labels in choices for label in set(labels))
    for layer, labels in zip(layers, choices, strict=True):
        layer.label = next((label for label in labels if uses[label] == 1), labels[-1])
    return layers


def _labels(layer: ShapeLayer) -> list[str]:
    within = f"/{layer.name}" if layer.name else ""
    return [layer.name or layer.member.stem, layer.member.name + within, f"{layer.member}{within}"]


def _shape_files(path: Path) -> dict[PurePosixPath, Path]:
    """Shape files by name; failing those, tables."""
    if not archives.is_archive(require(path)):
        known = format_suffix(path) in (*VECTOR_SUFFIXES, *TABLE_SUFFIXES)
        return {PurePosixPath(path.name): path} if known and _may_hold_shapes(path) else {}
    members = archives.members(path)
    databases = {m.parent: m for m in members if m.parent.suffix.lower() == ".gdb"}
    inside = archives.unpack(path, databases.values())
    found = {name: file.parent for name, file in zip(databases, inside, strict=True)}
    for suffixes in (VECTOR_SUFFIXES, TABLE_SUFFIXES):
        names = [member for member in members if member.suffix.lower() in suffixes]
        files = map(_whole_table, names, archives.unpack(path, names))
        found |= {name: file for name, file in files if _may_hold_shapes(file)}
        if found:
            break
    return found


def _whole_table(member: PurePosixPath, file: Path) -> tuple[PurePosixPath, Path]:
    """For a part of a Parquet table in a zip, the table's folder. Any other file is itself."""
    if member.suffix.lower() in PARQUET_SUFFIXES:
        for up, folder in enumerate(member.parents):
            if folder.suffix.lower() in PARQUET_SUFFIXES:
                return folder, file.parents[up]
    return member, file


def _may_hold_shapes(file: Path) -> bool:
    """Downloads carry their metadata as JSON too."""
    if format_suffix(file) != ".json":
        return True
    with file.open("rb") as stream:
        start = stream.read(1 << 20).replace(b"\0", b"")
    return any(word in start for word in (b'"coordinates"', b'"arcs"', b'"features"'))


def _read_with_gdal(
    file: Path, layer: str | None, limit: RowLimit, notes: Notes
) -> gpd.GeoDataFrame:
    source = _source(file, notes)
    if file.suffix.lower() in _COUNTED_SUFFIXES:
        about = pyogrio.read_info(source, layer=layer)
        limit.check(file, about["features"])
        check_cells(file, about["features"] * len(about["fields"]))
    read = partial(pyogrio.read_dataframe, source, layer=layer, force_2d=True, on_invalid="fix")
    try:
        return read()
    except UnicodeDecodeError:
        raise
    except ValueError:  # pyogrio fails on 31 February, and on a list of true and false
        if file.suffix.lower() in _JSON_SUFFIXES:
            read = partial(read, DATE_AS_STRING="YES", ARRAY_AS_STRING="YES")
            with suppress(ValueError):
                return read()
    names = pyogrio.read_info(source, layer=layer)["fields"].tolist()
    readable = []
    for name in names:
        with suppress(ValueError):
            read(columns=[name], read_geometry=False)
            readable.append(name)
    notes.warn(
        "columns-unreadable",
        f"{file.name}: these columns hold a value that cannot be read, such as a date that does "
        f"not exist, and are left out: {listing(name for name in names if name not in readable)}.",
    )
    return read(columns=readable)


def _source(file: Path, notes: Notes) -> Path | bytes:
    """JSON is decoded here, because GDAL reads only UTF-8."""
    return read_text(file, notes).encode() if file.suffix.lower() in _JSON_SUFFIXES else file


@contextmanager
def _reading(path: Path, file: Path, member: PurePosixPath) -> Iterator[None]:
    """Turn reading faults into errors that name the user's file, and not its copy in the cache."""
    shown = str(path if file == path else path / member)
    try:
        # GDAL warns of oddities in attributes that are no concern of the user's.
        with warnings.catch_warnings(action="ignore"):
            yield
    except HarmattanError as fault:
        raise HarmattanError(str(fault).replace(str(file), shown), fault.mend) from None
    except (DataSourceError, DataLayerError, FeatureError, UnicodeDecodeError) as error:
        mend = "Save it as GeoPackage or GeoJSON."
        if file.suffix.lower() == ".shp":
            mend = "Keep its .shx and .dbf beside it."
        cause = str(error).split(";")[0].replace(f"'{file}' ", "").replace(f"{file.parent}/", "")
        raise HarmattanError(
            f"{shown}: cannot be read as shapes ({cause.strip('. ')}). {mend}"
        ) from None
