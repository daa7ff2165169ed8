"""GRIB, read by the tags of its messages: variable, unit, level and time."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np
import rasterio
import xarray as xr
from rasterio.errors import RasterioError

from harmattan.core.arrays import Array
from harmattan.core.errors import HarmattanError, listing
from harmattan.core.notices import Notes
from harmattan.readers.grids.formats import ecmwf
from harmattan.readers.grids.formats.ecmwf import Tags
from harmattan.readers.grids.geometry import Window
from harmattan.readers.grids.grid import Grid
from harmattan.readers.grids.groups import Group, choose_group, groups_of
from harmattan.readers.grids.request import WIND_SPEED, GridRequest, NotHeld, quantity_named
from harmattan.readers.grids.time_series import as_series

_MEND = "Download it as NetCDF instead."
_ACCUMULATION = "1"  # in WMO's code table 4.10
_PROCESS_AT = 23  # where that code stands among the values of product template 4.8


@dataclass(frozen=True)
class Message:
    """One map at one time. `band` counts from 1."""

    path: Path
    band: int
    nodata: float | None


@dataclass(frozen=True)
class GribFile:
    """`grid` gives the cells. `tags` has an entry for each of `messages`."""

    grid: Grid
    messages: list[Message]
    tags: list[Tags]


@dataclass(frozen=True)
class _GribPeriod:
    """For each time, one message or the two components of wind."""

    steps: tuple[tuple[Message, ...], ...]

    def read(self, window: Window, steps: Array | None = None) -> Array:
        assert steps is not None
        wanted = [message for at in steps for message in self.steps[at]]
        maps = np.empty((len(wanted), window.height, window.width), dtype=np.float32)
        # GDAL lists every message when it opens a file, so each file is opened once.
        for path in {message.path for message in wanted}:
            own = [at for at, message in enumerate(wanted) if message.path == path]
            maps[own] = _read_messages([wanted[at] for at in own], window)
        return maps if len(wanted) == len(steps) else np.hypot(maps[::2], maps[1::2])


class _ManyBands(rasterio.DatasetReader):
    """rasterio lists all bands anew for each one that it reads, and a year has thousands."""

    @property
    def indexes(self) -> range:
        return range(1, self.count + 1)


def _read_messages(messages: Sequence[Message], window: Window) -> Array:
    path, area = messages[0].path, tuple((part.start, part.stop) for part in window.slices)
    try:
        with rasterio.Env(), _ManyBands(str(path)) as file:
            maps = file.read([message.band for message in messages], window=area, out_dtype="f4")
    except RasterioError as error:
        raise HarmattanError(
            f"{path}: cannot be read ({error.__cause__ or error}). "
            "It may be cut short; download it again."
        ) from None
    nodata = np.array([message.nodata for message in messages], dtype=np.float32)
    return np.where(maps == nodata[:, None, None], np.nan, maps)


def grib_grids(files: Sequence[GribFile], request: GridRequest, notes: Notes) -> list[Grid]:
    """Return one grid for each area. Files of one area are joined if they add times or fields."""
    areas: dict[object, list[GribFile]] = {}
    for file in files:
        areas.setdefault(file.grid.geometry, []).append(file)
    grids = []
    for same in areas.values():
        held = [{(_name(tags), _seconds(tags)) for tags in file.tags} for file in same]
        repeats = sum(map(len, held)) > len(set().union(*held))
        for joined in [[file] for file in same] if repeats else [same]:
            try:
                grids.append(_one_variable(joined, request, notes))
            except NotHeld:
                if not request.every_step:  # a set of weather files may hold a variable each
                    raise
    return grids


def _one_variable(files: Sequence[GribFile], request: GridRequest, notes: Notes) -> Grid:
    """One variable through time. What the tags do not settle is refused."""
    path = files[0].grid.path
    messages = [message for file in files for message in file.messages]
    tags = [one for file in files for one in file.tags]
    variables: dict[str, list[int]] = {}
    for at, message in enumerate(tags):
        variables.setdefault(_name(message), []).append(at)
    if request.variable and request.variable.isdigit() and 0 < int(request.variable) <= len(tags):
        at = int(request.variable) - 1
        variables, request = {_name(tags[at]): [at]}, replace(request, variable=None)
    group, components = _chosen(path, variables, tags, request)
    components = [sorted(found, key=lambda at: _seconds(tags[at]) or 0) for found in components]
    first = tags[components[0][0]]
    times = [[_seconds(tags[at]) for at in found] for found in components]
    unit, is_total = _unit(first)
    if None in times[0] or times[0] != times[-1] or len(set(times[0])) < len(times[0]):
        raise _unusable(path, group, "its times are missing, repeated, or differ between u and v")
    is_series_of_totals = is_total and len(times[0]) > 1
    if is_series_of_totals and not all(ecmwf.is_reanalysis_total(tags[at]) for at in components[0]):
        raise _unusable(path, group, "its totals do not say over which hours they were added up")
    if "-NTAT" in _name(first):
        raise _unusable(path, group, "that is at the top of the atmosphere, not on the ground")
    if request.quantities == WIND_SPEED and re.search("-(ISBL|HYBL|SIGL)", _name(first)):
        raise _unusable(path, group, "its wind is on a level that is no height above the ground")
    grid = replace(
        files[0].grid,
        paths=tuple(dict.fromkeys(messages[at].path for found in components for at in found)),
        variable=group.name,
        description=group.label,
        unit=unit,
        height_m=_height_m(first),
    )
    if len(times[0]) == 1:
        notes.warn(
            "one-time-step",
            f"{path.name} holds one time step, which is used as the long-term mean.",
        )
    steps = _GribPeriod(
        tuple(tuple(messages[at] for at in s) for s in zip(*components, strict=True))
    )
    axis = xr.DataArray(np.array(times[0], dtype="datetime64[s]").astype("datetime64[ns]"))
    return as_series(grid, [steps], [axis], request, notes)


def _chosen(
    path: Path, variables: dict[str, list[int]], tags: Sequence[Tags], request: GridRequest
) -> tuple[Group, list[list[int]]]:
    """The wanted variable, and the positions of its messages: one list, or u's and v's."""
    labels = {name: _label(tags[found[0]]) for name, found in variables.items()}

    def holds_wanted(names: list[str]) -> bool:
        groups = groups_of(names, [labels[name] for name in names])
        return any(quantity_named(group.label) in request.quantities for group in groups)

    names = list(variables)
    if request.quantities and not holds_wanted(names):
        raise _not_wanted(path, list(labels.values()), request)
    # ERA5 has look-alikes, such as the wind that drives its waves.
    known = [name for name in names if ecmwf.CORRECTED in tags[variables[name][0]]]
    if request.variable is None and holds_wanted(known):
        names = known
    group = choose_group(path, names, request, [labels[name] for name in names])
    if request.quantities and quantity_named(group.label) not in request.quantities:
        raise _not_wanted(path, [group.label], request)
    return group, [variables[names[at]] for at in group.steps[0]]


def _unusable(path: Path, group: Group, cause: str) -> HarmattanError:
    return HarmattanError(f"{path}: it holds {group.label}, but {cause}. {_MEND}")


def _not_wanted(path: Path, labels: Sequence[str], request: GridRequest) -> NotHeld:
    wanted = "global irradiation"
    if request.quantities == WIND_SPEED:
        wanted = "wind speed, or both u and v"
    return NotHeld(
        f"{path}: by its GRIB tags it holds {listing(labels, 4)}, not {wanted}. "
        "If that is what you asked the provider for, download it as NetCDF instead."
    )


def _name(tags: Tags) -> str:
    return f"{tags.get('GRIB_ELEMENT', 'unknown')}_{tags.get('GRIB_SHORT_NAME', '')}"


def _label(tags: Tags) -> str:
    about = tags.get("GRIB_COMMENT", "").split("[")[0].strip() or "no description"
    height = _height_m(tags)
    return f"{tags.get('GRIB_ELEMENT', 'unknown')} ({about}{f' at {height:g} m' if height else ''})"


def _height_m(tags: Tags) -> float | None:
    if ecmwf.HEIGHT in tags:
        return float(tags[ecmwf.HEIGHT])
    level = re.fullmatch(r"([\d.]+)-HTGL", tags.get("GRIB_SHORT_NAME", ""))
    return float(level[1]) if level else None


def _unit(tags: Tags) -> tuple[str | None, bool]:
    """The unit, and whether it is of energy added up over some time."""
    unit = re.sub(r"[\[\]()]", "", tags.get("GRIB_UNIT", "")).strip(" -")
    is_total = bool(re.match(r"J|W ?\*? ?s|W.*\bs$", unit))
    # Edition 2 names a flux, and says apart from that whether it was added up.
    if unit.startswith("W") and tags.get("GRIB_PDS_PDTN") == "8":
        template = tags.get("GRIB_PDS_TEMPLATE_ASSEMBLED_VALUES", "").split()
        is_total |= template[_PROCESS_AT : _PROCESS_AT + 1] == [_ACCUMULATION]
    return "J/m2" if is_total else unit or None, is_total


def _seconds(tags: Tags) -> int | None:
    found = re.search(r"-?\d+", tags.get("GRIB_VALID_TIME", ""))
    return int(found[0]) if found else None
