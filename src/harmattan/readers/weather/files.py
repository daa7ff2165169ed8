"""A year of hourly weather from the files that a user gives: tables, grids, folders and zips."""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import xarray as xr

from harmattan.core.arrays import Array
from harmattan.core.errors import HarmattanError, listing
from harmattan.core.notices import Notes, Weight
from harmattan.core.sources import Log
from harmattan.readers import archives
from harmattan.readers.grids.formats.cube_files import is_cube
from harmattan.readers.tables.parquet import is_parquet
from harmattan.readers.weather.by_place import (
    Places,
    at_site,
    holds_several_places,
    names_a_place,
    split_by_place,
)
from harmattan.readers.weather.dataset import AIR, ASSUMED_AIR_C, GHI, Point, origins, point_of
from harmattan.readers.weather.grids import grid_contributions, is_grid
from harmattan.readers.weather.merge import Contribution, Reach, Target, merged
from harmattan.readers.weather.place_checks import check_day_length, check_place
from harmattan.readers.weather.sunshine import has_sunshine
from harmattan.readers.weather.tables import (
    WeatherRequest,
    holds_any,
    open_weather_table,
    table_contributions,
)
from harmattan.settings.fields import TableFile

_SUFFIXES = (
    ".csv", ".tsv", ".txt", ".json", ".epw", ".xlsx", ".xls", ".ods", ".parquet",
    ".nc", ".nc4", ".zarr", ".grib", ".grib2", ".grb", ".grb2", ".zip",
)  # fmt: skip
_NAME_THEM = "Name each file, column or row after its place."


def place_contributions(
    paths: Sequence[Path],
    options: TableFile,
    section: str,
    places: Places,
    wanted: WeatherRequest,
    log: Log,
) -> list[Contribution]:
    """Return the series in these files, each with the places that it serves.

    A table given by itself that names no place serves every place. Any other file that serves
    no place is named in a note. `section` names the settings that mend a fault.
    """
    files = list(dict.fromkeys(file for path in paths for file in _files_in(path, log)))
    grids = [file for file in files if is_grid(file)]
    offers, used = grid_contributions(grids, options.columns, section, places, wanted, log)
    unused = [file for file in grids if file not in used]
    unplaced, elsewhere = list[Path](), list[Path]()
    for file in (file for file in files if file not in grids):
        notes = Notes()
        series = open_weather_table(options.model_copy(update={"file": file}), section, notes)
        parts = split_by_place(series, places)
        # A download may have a file for each group of variables, such as rain.
        if len(files) > 1 and not any(holds_any(one, wanted) for one in (series, *parts.values())):
            unused.append(file)
            continue
        if not parts:
            is_placed = names_a_place(series, places)
            is_one_of_many = len(files) > 1 and (is_placed or file not in paths)
            if holds_several_places(series) or is_one_of_many:
                (elsewhere if is_placed else unplaced).append(file)
                continue
            parts = {Target(tuple(range(len(places.centres))), Reach.ANYWHERE): series}
            notes.warn(
                "weather-serves-all",
                f"{file.name} names none of the places, so it serves any that lack hours.",
            )
        for target, part in parts.items():
            lon, lat = places.centres[target.places[0]].tolist()
            offers += table_contributions(part, target, (lon, lat), wanted)
        _pass_on(notes, file, log)
    if not offers and len(unused) == len(files) and not grids:
        series.table.require("wind")
    if not offers:
        raise HarmattanError(
            f"{listing(paths, 3)}: no series is for any of these places. {_NAME_THEM}"
        )
    if unused:
        log.warn(
            "file-not-used", f"Not used, having no wind or sun for these places: {_names(unused)}."
        )
    if unplaced:
        log.warn(
            "file-not-used",
            f"Not used, as they match none of the places: {_names(unplaced)}. {_NAME_THEM}",
        )
    if elsewhere:
        log.infer(
            "file-for-other-places", f"Not used, as they are for other places: {_names(elsewhere)}."
        )
    return offers


@dataclass(frozen=True)
class _Site:
    """One point, as the `Places` that a grid is read for."""

    centres: Array

    def named(self, name: str, point: Point | None) -> None:
        return None

    def holding(self, point: Point) -> None:
        return None

    def knows(self, name: str) -> bool:
        return False


def read_site_weather(options: TableFile, site: xr.Dataset, log: Log) -> xr.Dataset:
    """Return the weather of one place with a year of sun and temperature from a file added."""
    assert options.file is not None
    wanted, point = (
        WeatherRequest((GHI, AIR)),
        point_of(site) if site["latitude"].notnull() else None,
    )
    files = _files_in(options.file, log, unit="W/m²")
    grids = [file for file in files if is_grid(file)]
    if grids and point is None:
        raise HarmattanError(f"{options.file} is a grid, so give the site with --at LAT,LON.")
    here = _Site(np.array([point_of(site)]))
    offers, _ = grid_contributions(grids, options.columns, "weather", here, wanted, log)
    for file in (file for file in files if file not in grids):
        series = open_weather_table(options.model_copy(update={"file": file}), "weather", log)
        if len(files) == 1 and not has_sunshine(series):
            series.table.require("ghi")
        if not holds_any(series, wanted):
            log.warn("file-not-used", f"Not used, having no sun or temperature: {file.name}.")
            continue
        series = at_site(series, here)
        own = list(table_contributions(series, Target((0,)), point, wanted))
        if point and not check_place(series, point) and has_sunshine(series):
            check_day_length(own[0].values, point[1], file.name, log)
        offers += own
    if not any(offer.variable == GHI for offer in offers):
        raise HarmattanError(f"{options.file}: it has no sunshine for this site. Check its area.")
    weather = merged(site, offers, log)
    warn_of_assumed_air(weather, log)
    return weather


def warn_of_assumed_air(weather: xr.Dataset, notes: Notes) -> None:
    """Name the files whose sun comes with no air temperature."""
    pairs = zip(origins(weather, GHI), origins(weather, AIR), strict=True)
    if sources := dict.fromkeys(sun.source for sun, air in pairs if sun and not air):
        notes.warn(
            "temperature-assumed",
            f"{listing(sources, 4)} has no air temperature, so {ASSUMED_AIR_C:g} °C is assumed.",
        )


def _files_in(path: Path, log: Log, unit: str = "hourly") -> list[Path]:
    """The files in a folder or zip, or the file itself. Each is recorded as an input."""
    if not path.exists():
        raise HarmattanError(f"{path}: there is no such file or folder. Check the path.")
    if path.is_dir() and not is_cube(path) and not _is_one_table(path):
        inside = (file for file in sorted(path.iterdir()) if _may_be_weather(file.name))
        return [file for one in inside for file in _files_in(one, log, unit)]
    log.read("weather", path, unit=unit)
    if not archives.is_archive(path):
        return [path]
    members = archives.members(path)
    if wanted := [member for member in members if _may_be_weather(member.name)]:
        return archives.unpack(path, wanted)
    raise HarmattanError(f"{path}: no table, NetCDF or GRIB file among {listing(members)}.")


def _is_one_table(folder: Path) -> bool:
    """Parquet in parts, as dask and Spark write it, and not a Parquet file for each place."""
    names = [part.name for part in folder.iterdir()]
    has_parts = any("=" in name or name.startswith("part") for name in names)
    return (has_parts or folder.suffix.lower() == ".parquet") and is_parquet(folder)


def _may_be_weather(name: str) -> bool:
    is_beside_the_data = name.lower().startswith((".", "~$", "readme", "licen"))
    return name.lower().endswith(_SUFFIXES) and not is_beside_the_data


def _names(files: list[Path]) -> str:
    return listing((file.name for file in files), 4)


def _pass_on(notes: Notes, path: Path, log: Log) -> None:
    """A folder's files all say the same of their format, so each inference is told once."""
    for notice in notes.notices:
        without_name = notice.text.removeprefix(path.name)
        is_told = any(told.endswith(without_name) for told in log.inferred)
        if not (is_told and notice.weight is Weight.INFERRED):
            log.add(notice)
