"""Bands or files that are parts of one variable: twelve months, or the two components of wind."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np

from harmattan.core.arrays import DAYS_IN_MONTH, Array
from harmattan.core.errors import HarmattanError, Mend, listing
from harmattan.core.notices import Notes
from harmattan.readers.grids.geometry import Window
from harmattan.readers.grids.grid import FILL_VALUES, Grid
from harmattan.readers.grids.request import (
    COMPONENT,
    SUNSHINE,
    GridRequest,
    choose,
    height_named,
    quantity_named,
)

_MONTHS = (
    "jan(uary)?", "feb(ruary)?", "mar(ch)?", "apr(il)?", "may", "june?", "july?", "aug(ust)?",
    "sep(t|tember)?", "oct(ober)?", "nov(ember)?", "dec(ember)?",
)  # fmt: skip
_MONTH = re.compile(
    rf"(?<![a-z])(?:{'|'.join(_MONTHS)})(?![a-z])"
    r"|(?:(?<!\d)|(?<=(?:19|20)\d\d))\d\d(?!\d)|(?<!\d)\d(?!\d)",
    re.IGNORECASE,
)
_NORTHWARD = {"u": "v", "east": "north", "zonal": "meridional"}
_MONTHLY_TOTAL_OR_WATTS = (100, 260)


@dataclass(frozen=True)
class Group:
    """Layers that make one variable.

    `steps` has one entry, or twelve for months. Each holds the positions of one layer, or of the u
    and v components of wind.
    """

    name: str
    label: str
    steps: tuple[tuple[int, ...], ...]

    @property
    def members(self) -> list[int]:
        return [at for step in self.steps for at in step]


def groups_of(names: Sequence[str], labels: Sequence[str] = ()) -> list[Group]:
    """Return the names grouped into months and wind components. Any other is a group by itself."""
    labels = labels or names
    return _by_months(_by_components([
        Group(name, label, ((at,),))
        for at, (name, label) in enumerate(zip(names, labels, strict=True))
    ]))  # fmt: skip


def choose_group(
    path: Path, names: Sequence[str], request: GridRequest, labels: Sequence[str] = ()
) -> Group:
    """Return the group to read, as `choose` picks a name. One month can be asked for by name."""
    groups = groups_of(names, labels)
    offered = [group.name for group in groups]
    if request.variable is not None:
        own = choose(
            path,
            [*offered, *names],
            request,
            [*(group.label for group in groups), *(labels or names)],
        )
        if own in offered:
            return groups[offered.index(own)]
        at = names.index(own)
        group = next(group for group in groups if at in group.members)
        step = next(step for step in group.steps if at in step)
        return replace(group, steps=(step,))
    return groups[offered.index(choose(path, offered, request, [g.label for g in groups]))]


def _by_components(singles: list[Group]) -> list[Group]:
    by_name = {group.name.lower(): group for group in singles}
    out = list(singles)
    for east in (group for group in singles if quantity_named(group.label) == COMPONENT):
        name = east.name.lower()
        twins = (
            by_name.get(name[: found.start()] + _NORTHWARD[found[0]] + name[found.end() :])
            for found in re.finditer("|".join(_NORTHWARD), name)
        )
        north = next((twin for twin in twins if twin in out), None)
        if north and east in out:
            height = height_named(east.label)
            label = f"wind speed at {height:g} m" if height else "wind speed"
            step = (*east.members, *north.members)
            out[out.index(east)] = Group(f"{east.name}+{north.name}", label, (step,))
            out.remove(north)
    return out


def _by_months(groups: list[Group]) -> list[Group]:
    families: dict[tuple[str, str], dict[int, Group]] = {}
    for group in groups:
        name = group.name.split("+")[0]
        for found in _MONTH.finditer(name):
            rest = name[: found.start()], name[found.end() :]
            families.setdefault(rest, {})[_month_number(found[0])] = group
    out = list(groups)
    for rest, family in families.items():
        months = [family.get(month) for month in range(1, 13)]
        if len(family) == 12 and all(month in out for month in months):
            first = family[1]
            name = f"{rest[0]}MONTHS{rest[1]}" + "+v" * (len(first.steps[0]) == 2)
            label = first.label
            if len(first.steps[0]) == 1:  # without its month, which would make it another quantity
                label = re.sub(r"\d\d$", "", label) if label != first.name else " ".join(rest)
            steps = tuple(family[month].steps[0] for month in range(1, 13))
            out[out.index(first)] = Group(name, label.strip(" _-"), steps)
            out = [group for group in out if group not in months]
    return out


def _month_number(text: str) -> int:
    if text.isdigit():
        return int(text)
    return next(n for n, name in enumerate(_MONTHS, 1) if re.fullmatch(name, text, re.IGNORECASE))


@dataclass(frozen=True, eq=False)
class _GroupSeries:
    steps: tuple[tuple[Grid, ...], ...]
    weights: Array

    def read_steps(self, window: Window, steps: slice) -> Array:
        return np.stack([self._read(step, window) for step in self.steps[steps]])

    @staticmethod
    def _read(step: tuple[Grid, ...], window: Window) -> Array:
        layers = [grid.read(window) for grid in step]
        for layer in layers:
            layer[(layer <= -99) | (layer > 1e19) | np.isin(layer, (9999, *FILL_VALUES))] = np.nan
        return np.asarray(np.hypot(*layers) if len(layers) == 2 else layers[0])


def combined(group: Group, grids: dict[int, Grid], request: GridRequest, notes: Notes) -> Grid:
    """Return a group's layers as one grid: speed from u and v, and months weighted by days."""
    steps = tuple(tuple(grids[at] for at in step) for step in group.steps)
    first, parts = steps[0][0], [grid for step in steps for grid in step]
    if len(parts) == 1:
        return first
    paths = tuple(dict.fromkeys(path for grid in parts for path in grid.paths))
    if any((grid.geometry, grid.unit) != (first.geometry, first.unit) for grid in parts):
        raise HarmattanError(
            f"{listing((path.name for path in paths), 3)}: months, and u and v, must have the same "
            "cells and unit. Download them for one area."
        )
    is_pair, name = len(steps[0]) == 2, first.path.name
    weights = DAYS_IN_MONTH.astype(float) if len(steps) == 12 else np.ones(1)
    about = first.description if quantity_named(first.description) != "one month's yield" else ""
    grid = replace(
        first,
        paths=paths,
        band=_GroupSeries(steps, weights),
        variable="u+v" if is_pair else group.label,
        description=group.label if is_pair else about,
        flipped=False,
        mirrored=False,
        rolled=0,
    )
    if is_pair:
        warn_of_mean_components(name, notes)
    if len(steps) == 12:
        kind = "files" if len(paths) >= 12 else "layers"
        notes.infer(
            "months-averaged", f"{name}: took the mean of twelve {kind} as January to December."
        )
        check_monthly_unit(grid, request)
    return grid


def warn_of_mean_components(name: str, notes: Notes) -> None:
    """Warn that a speed worked out from mean u and v is too low."""
    notes.warn(
        "speed-from-mean-components",
        f"{name}: speed from daily or monthly means of u and v understates the wind. "
        "Use hourly data, or a wind speed variable.",
    )


def check_monthly_unit(grid: Grid, request: GridRequest) -> None:
    """Refuse monthly sunshine with no unit, if it could be a total in kWh/m² or a mean in W/m²."""
    label = f"{grid.variable} {grid.description} {grid.path.stem}".lower()
    has_unit = request.unit or grid.unit or re.search("kwh|w.?m.?2", label)
    if has_unit or request.quantities != SUNSHINE:
        return
    values = grid.sample()
    low, high = _MONTHLY_TOTAL_OR_WATTS
    if len(values) and low <= (typical := np.median(values)) <= high:
        raise HarmattanError(
            f"{grid.path}: a typical month's value of {typical:.4g} could be its total or its mean "
            f"power. Say which with --set {request.role}.unit=kWh/m2/month (or W/m2).",
            Mend(f"{request.role}.unit", ("kWh/m2/month", "W/m2")),
        )
