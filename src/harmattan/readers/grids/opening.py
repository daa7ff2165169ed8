"""Opening a grid in whatever format it comes."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from harmattan.core.errors import HarmattanError, listing, mend_for
from harmattan.core.notices import Notes
from harmattan.core.text_files import require
from harmattan.readers import archives
from harmattan.readers.grids.formats.cube_files import is_cube
from harmattan.readers.grids.formats.cubes import open_cubes
from harmattan.readers.grids.formats.nasa_power import open_power
from harmattan.readers.grids.formats.point_table import open_points
from harmattan.readers.grids.grid import Grid, mosaic, north_up
from harmattan.readers.grids.groups import choose_group, combined, groups_of
from harmattan.readers.grids.request import NOT_GLOBAL, GridRequest, quantity_named, says_global
from harmattan.readers.tables.parquet import is_parquet
from harmattan.readers.tables.sheets import TABLE_SUFFIXES

_GRIB_SUFFIXES = (".grib", ".grib1", ".grib2", ".grb", ".grb1", ".grb2")
RASTER_SUFFIXES = (".tif", ".tiff", ".asc", ".img", ".vrt", *_GRIB_SUFFIXES)
CUBE_SUFFIXES = (".nc", ".nc4", ".zarr")


def open_grid(paths: Sequence[Path], request: GridRequest, notes: Notes) -> Grid:
    """Return one variable from a file or zip, or from several tiles, periods or components."""
    files = []
    within = request
    for path in dict.fromkeys(paths):
        if archives.is_archive(require(path)):
            unpacked, within = _from_archive(path, request, notes)
            files += unpacked
        else:
            files.append(path)
    kinds = {grid_format(file) for file in files}
    if len(kinds) > 1:
        raise HarmattanError(f"{listing(paths)}: tiles must all be of one format.")
    if kinds == {"cube"}:
        grids = open_cubes(files, within, notes)
    elif kinds == {"power"}:
        grids = [north_up(open_power(files, within, notes))]
    elif kinds == {"table"}:
        grids = [north_up(open_points(file, within, notes)) for file in files]
    else:
        from harmattan.readers.grids.formats.gdal import (
            open_gdal,  # a village study has no need of GDAL
        )

        grids = [north_up(grid) for grid in open_gdal(files, within, notes)]
    grid = mosaic(_with_parts_joined(grids, within, notes))
    # If the variable is just called "irradiance", believe a file name that says "DNI".
    inner = f"{grid.variable} {grid.description}"
    outer = grid.path.stem
    vague = quantity_named(inner) == "ghi" and not says_global(f"{inner} {outer}")
    if vague and quantity_named(outer) == NOT_GLOBAL:
        return replace(grid, description=f"{grid.description} {outer}".strip())
    return grid


def _with_parts_joined(grids: list[Grid], request: GridRequest, notes: Notes) -> list[Grid]:
    """Files of the same cells may be months or components. Files of other cells are tiles."""
    areas: dict[object, list[Grid]] = {}
    for grid in grids:
        areas.setdefault(grid.geometry, []).append(grid)
    joined = []
    for same in areas.values():
        stems = [grid.path.stem for grid in same]
        groups = min(groups_of(stems), groups_of([grid.variable for grid in same]), key=len)
        joined += [combined(group, dict(enumerate(same)), request, notes) for group in groups]
    return joined


def grid_format(path: Path) -> str:
    """Return the reader that a file needs: `cube`, `power`, `table` or `gdal`."""
    if is_cube(path):
        return "cube"
    if is_parquet(path):
        return "table"
    if path.is_dir():
        raise HarmattanError(
            f"{path}: this is a folder and not a Zarr store or Parquet table. Name a file in it."
        )
    with path.open("rb") as stream:
        start = stream.read(2000).replace(b"\0", b"").lower()
    if b"-begin header-" in start or path.suffix.lower() in (".json", ".geojson"):
        return "power"
    if path.suffix.lower() in TABLE_SUFFIXES and b"ncols" not in start[:20]:
        return "table"
    return "gdal"


def _from_archive(path: Path, request: GridRequest, notes: Notes) -> tuple[list[Path], GridRequest]:
    members = archives.members(path)
    if cubes := [member for member in members if member.suffix.lower() in CUBE_SUFFIXES]:
        return archives.unpack(path, cubes), request
    rasters = [member for member in members if member.suffix.lower() in RASTER_SUFFIXES]
    # The solar atlas keeps monthly layers in a folder beside the long-term ones.
    if not request.variable:
        rasters = [
            member for member in rasters if member.parent.name.lower() != "monthly"
        ] or rasters
    if not rasters:
        raise HarmattanError(
            f"{path}: no GeoTIFF, ASCII grid or NetCDF file among {listing(members)}. "
            "Unpack it and name the file to read."
        )
    names = [str(member) for member in rasters]
    # GRIB says what it holds in its tags, so a variable is looked for there unless a file is named.
    named = any(request.variable in (str(m), m.name, m.stem) for m in rasters)
    if not named and all(member.suffix.lower() in _GRIB_SUFFIXES for member in rasters):
        return archives.unpack(path, rasters), request
    chosen = choose_group(path, names, request, [member.stem for member in rasters]).members
    notes.infer(
        "zip-member-chosen",
        f"{path.name}: read {listing((names[at] for at in chosen), 2)}.",
        mend_for(request.variable_option),
    )
    return archives.unpack(path, [rasters[at] for at in chosen]), replace(request, variable=None)
