"""Opening a grid in whatever format it comes."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from harmattan.errors import HarmattanError, Notes, listing
from harmattan.inputs import archives
from harmattan.inputs.cells import TABLE_SUFFIXES
from harmattan.inputs.grids.cube_files import is_cube
from harmattan.inputs.grids.cubes import open_cubes
from harmattan.inputs.grids.grid import Grid, mosaic, north_up
from harmattan.inputs.grids.points import open_points
from harmattan.inputs.grids.power import open_power
from harmattan.inputs.grids.request import Request, choose
from harmattan.scenario.files import require

RASTER_SUFFIXES = (".tif", ".tiff", ".asc", ".img", ".vrt")
CUBE_SUFFIXES = (".nc", ".nc4", ".zarr")


def open_grid(paths: Sequence[Path], request: Request, notes: Notes) -> Grid:
    """One variable from a file, a zip, or several tiles or periods."""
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
        return north_up(open_cubes(files, within, notes))
    if kinds == {"power"}:
        return north_up(open_power(files, within, notes))
    from harmattan.inputs.grids.gdal import open_gdal  # a village study has no need of GDAL

    reader = open_points if kinds == {"table"} else open_gdal
    return mosaic([north_up(reader(file, within, notes)) for file in files])


def grid_format(path: Path) -> str:
    """`cube`, `power`, `table` or `gdal`."""
    if is_cube(path):
        return "cube"
    if path.is_dir():
        raise HarmattanError(f"{path}: this is a folder and not a Zarr store. Name a file in it.")
    with path.open("rb") as stream:
        start = stream.read(2000).replace(b"\0", b"").lower()
    if b"-begin header-" in start or path.suffix.lower() in (".json", ".geojson"):
        return "power"
    if path.suffix.lower() in TABLE_SUFFIXES and b"ncols" not in start[:20]:
        return "table"
    return "gdal"


def _from_archive(path: Path, request: Request, notes: Notes) -> tuple[list[Path], Request]:
    members = archives.members(path)
    if cubes := [member for member in members if member.suffix.lower() in CUBE_SUFFIXES]:
        return archives.unpack(path, cubes), request
    # The solar atlas keeps monthly layers in a folder beside the long-term ones.
    rasters = {
        str(member): member
        for member in members
        if member.suffix.lower() in RASTER_SUFFIXES
        and (request.variable or member.parent.name.lower() != "monthly")
    }
    if not rasters:
        raise HarmattanError(
            f"{path}: no GeoTIFF, ASCII grid or NetCDF file among {listing(members)}. "
            "Unpack it and name the file to read."
        )
    chosen = choose(path, list(rasters), request, [member.stem for member in rasters.values()])
    notes.infer(f"{path.name}: read {chosen}.")
    return archives.unpack(path, [rasters[chosen]]), replace(request, variable=None)
