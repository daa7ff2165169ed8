"""How one file of a form is read: its first rows, the columns taken, and where it lies."""

from contextlib import suppress
from pathlib import Path
from typing import Any, cast

import numpy as np
import shapely
from pydantic import BaseModel

from harmattan.api.interactive.records import FilePreview, Sketch
from harmattan.core.arrays import Array
from harmattan.core.errors import HarmattanError, listing
from harmattan.core.sources import Log
from harmattan.nigeria.states import state_shapes, states_at
from harmattan.places import region_table, sites
from harmattan.places.regions import read_regions
from harmattan.places.site_lists import open_sites
from harmattan.present.documents.document import Table
from harmattan.readers import archives
from harmattan.readers.loads import appliances, profiles
from harmattan.readers.series.time_columns import TIME_COLUMNS
from harmattan.readers.shapes.opening import LINES, POINTS, POLYGONS, holds_shapes, read_vectors
from harmattan.readers.tables.columns import Vocabulary
from harmattan.readers.tables.sheets import TABLE_SUFFIXES, cell_text, format_suffix
from harmattan.readers.tables.table import read_table
from harmattan.readers.weather.quantities import STATION
from harmattan.settings.fields import TableFile
from harmattan.settings.loads import Load
from harmattan.settings.map_files import RegionSettings, SiteSettings
from harmattan.studies.inspection import inspect_file
from harmattan.studies.plan.existing import LINK_COLUMNS, PLANT_COLUMNS

_FIRST_ROWS, _MOST_COLUMNS, _MOST_SHAPES = 5, 30, 2000
_LOAD = cast("Vocabulary", {**TIME_COLUMNS, "load": profiles.LOAD})
_WEATHER = cast("Vocabulary", {**TIME_COLUMNS, **STATION})
# What a table's columns may hold, by the setting that names the table.
_VOCABULARIES: dict[str, Vocabulary] = {
    "sites.file": sites.COLUMNS,
    "table.file": region_table.COLUMNS,
    "load.appliances_file": appliances.COLUMNS,
    "load.profile_file": _LOAD,
    "firm.load_file": _LOAD,
    "weather.file": _WEATHER,
    "firm.weather_file": _WEATHER,
    "plan.plants.file": PLANT_COLUMNS,
    "plan.links.file": LINK_COLUMNS,
}


def fill_preview(preview: FilePreview, settings: BaseModel, key: str, path: Path, log: Log) -> None:
    """Read the file that `key` names, as a run would. A fault leaves what was found so far."""
    section, name = _section_of(settings, key)
    is_table = path.is_file() and format_suffix(path) in TABLE_SUFFIXES
    if is_table and not archives.is_archive(path):
        with suppress(HarmattanError):  # its own reader, below or in the run, names the fault
            _add_first_rows(preview, path, key, section)
    if isinstance(section, SiteSettings):
        _add_sites(preview, section, bool(getattr(settings, "business", None)), log)
    elif isinstance(section, RegionSettings):
        regions = read_regions(section, log).frame
        preview.facts.append((f"{len(regions):,} regions", listing(regions["region"], 5)))
        preview.sketch = _sketch(regions.geometry.to_numpy())
    elif key == "table.file":
        regions_settings = getattr(settings, "regions", RegionSettings())
        found = region_table.read_figures(section, read_regions(regions_settings, Log()), log)
        matched = f"{len(found.states):,} states and {len(found.regions):,} regions"
        preview.facts.append(("Matched", matched))
    elif key == "load.appliances_file":
        names = [one.name for one in appliances.read_appliances(section.table, log)]
        preview.facts.append((f"{len(names):,} appliances", listing(names, 5)))
    elif key in ("load.profile_file", "firm.load_file"):
        _add_load(preview, section, path, log)
    elif not is_table:
        _add_map(preview, path, section, name, log)


def _section_of(settings: BaseModel, key: str) -> tuple[Any, str]:
    *parents, name = key.split(".")
    section: Any = settings
    for part in parents:
        section = section[int(part) - 1] if part.isdigit() else getattr(section, part)
    return section, name


def _add_first_rows(preview: FilePreview, path: Path, key: str, section: Any) -> None:
    # firm keeps how to read `load_file` in its section `load`, and so for the weather.
    own = getattr(section, key.rpartition(".")[2].removesuffix("_file"), None)
    reading = own if isinstance(own, BaseModel) else section
    how = {n: getattr(reading, n) for n in TableFile.model_fields if hasattr(reading, n)}
    vocabulary = _VOCABULARIES.get(key, {})
    if not vocabulary:
        how.pop("columns", None)
    table = read_table(TableFile(**how | {"file": path}), vocabulary, "", Log())
    columns = [map(cell_text, cells[:_FIRST_ROWS]) for cells in table.columns[:_MOST_COLUMNS]]
    preview.first_rows = Table(table.headers[:_MOST_COLUMNS], list(zip(*columns, strict=True)))
    preview.facts.append(("Rows", f"{len(table):,}"))
    for quantity in vocabulary:
        if len(fits := table.candidates(quantity)) == 1:
            preview.taken_as[fits[0]] = quantity


def _add_sites(preview: FilePreview, settings: SiteSettings, with_counts: bool, log: Log) -> None:
    found = open_sites(settings, log, with_counts)
    points = shapely.points(found.lon, found.lat)[np.isfinite(found.lon + found.lat)]
    in_nigeria = int((states_at(points) >= 0).sum())
    preview.facts = [
        (f"{len(found.names):,} sites, {in_nigeria:,} in Nigeria", listing(found.names, 4))
    ]
    preview.sketch = _sketch(points)


def _add_load(preview: FilePreview, section: Any, path: Path, log: Log) -> None:
    """On Nigeria's clock, which changes only the hour of times that have a zone."""
    if isinstance(section, Load):
        load_kw = profiles.read_load_profile(section, 1, log)[0]
        preview.facts.append(("Load", f"{24 * load_kw.mean():,.1f} kWh a day"))
    else:
        shape = Load(profile_file=path, **dict(section.load))
        profiles.read_load_profile(shape, 1, log, "firm.load", as_shape=True)


def _add_map(preview: FilePreview, path: Path, section: Any, name: str, log: Log) -> None:
    """A grid, shapes or weather. Whether it suits its setting is judged by the run."""
    stem = name.removesuffix("files").removesuffix("file")
    layer, crs = (getattr(section, f"{stem}{what}", None) for what in ("layer", "crs"))
    try:
        if holds_shapes(path):
            with suppress(HarmattanError):  # NASA POWER's grids are JSON too
                shapes = read_vectors(path, (POLYGONS, LINES, POINTS), layer, crs, "", Log())
                preview.sketch = _sketch(shapes.geometry.to_numpy())
        facts = inspect_file(path, layer or getattr(section, "variable", None), Log())
    except HarmattanError as error:
        log.warn("not-previewed", f"{error} Press Run to read it with your settings.")
        return
    preview.facts += [(label.replace("--", ""), text) for label, text in facts]


def _sketch(shapes: Array) -> Sketch:
    """The shapes over Nigeria's states. Of very many, an even sample is drawn."""
    shapes = shapes[:: -(-len(shapes) // _MOST_SHAPES)]
    west, south, east, north = shapely.total_bounds([*state_shapes(), *shapes])
    margin = max(east - west, north - south) / 40
    box = west - margin, -north - margin, east - west + 2 * margin, north - south + 2 * margin
    is_point = shapely.get_dimensions(shapes) == 0
    points = "".join(f"M{x:.3f} {-y:.3f}h0" for x, y in shapely.get_coordinates(shapes[is_point]))
    return Sketch(
        " ".join(f"{side:.3f}" for side in box),
        _path(state_shapes(), margin / 10),
        _path(shapes[~is_point], margin / 10),
        points,
    )


def _path(shapes: Array, tolerance_deg: float) -> str:
    parts = shapely.get_parts(shapely.simplify(shapes, tolerance_deg))
    is_area = shapely.get_dimensions(parts) == 2
    lines = [*shapely.get_exterior_ring(parts[is_area]), *parts[~is_area]]
    return "".join(
        "M" + " ".join(f"{x:.2f} {-y:.2f}" for x, y in shapely.get_coordinates(line))
        for line in lines
        if line is not None and not line.is_empty
    )
