"""A grid of known quantity and unit, and the steps in opening one that technologies share."""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import ClassVar

import numpy as np

from harmattan.core.arrays import Array
from harmattan.core.earth import Bounds
from harmattan.core.errors import HarmattanError, Mend
from harmattan.core.notices import Notes
from harmattan.core.sources import Log
from harmattan.nigeria.climate import CLIMATE_FILE, layer_facts, warn_beyond_calibration
from harmattan.readers.grids import unit_inference
from harmattan.readers.grids.grid import Grid, missed_regions
from harmattan.readers.grids.request import (
    COMPONENT,
    SUNSHINE,
    WIND_SPEED,
    GridRequest,
    quantity_named,
)
from harmattan.technology.settings import Generator

# The quantities that each technology's grid may hold.
QUANTITIES_OF = {"wind": WIND_SPEED, "solar": SUNSHINE}


@dataclass(frozen=True, kw_only=True)
class Resource:
    """A technology's input data, with its quantity and unit. Each technology has a subclass."""

    technology: ClassVar[str]
    noun: ClassVar[str]  # as in "the bundled sunshine"
    needs: ClassVar[str] = ""  # the quantities that it takes, in words
    atlas: ClassVar[str] = ""  # what its bundled grid is fitted to
    limits: ClassVar[tuple[float, float]] = (0.0, np.inf)  # beyond these a value is not data

    quantity: str = ""
    grid: Grid | None = None  # None where values come from a table
    to_standard: float = 1.0  # from the grid's unit to `unit`
    calibration: float = 1.0
    original: Grid | None = None  # 1 where a value is not filled in

    @property
    def unit(self) -> str:
        """The standard unit, as it is shown to users."""
        raise NotImplementedError

    @property
    def title(self) -> str:
        """The title of a map of it."""
        return self.noun.capitalize()

    @property
    def is_bundled(self) -> bool:
        """Whether it is the bundled grid, and not the user's data."""
        return self.grid is not None and self.grid.path == CLIMATE_FILE

    def standardised(self, values: Array) -> Array:
        """Return the values, changed in place to the standard unit.

        Values outside `limits`, such as -999, become NaN.
        """
        low, high = self.limits
        if self.to_standard != 1:
            with np.errstate(over="ignore"):
                values *= self.to_standard
        if np.fmin.reduce(values, None) < low or np.fmax.reduce(values, None) > high:
            np.putmask(values, (values < low) | (values > high), np.nan)
        return values

    def warn_of_reach(self, lon: Array, lat: Array, notes: Notes) -> None:
        """Give notice if the bundled grid is used at points beyond where it was calibrated."""
        if self.is_bundled and self.atlas:
            warn_beyond_calibration(self.noun, self.atlas, f"--{self.technology}", lon, lat, notes)

    def record_files(self, paths: Sequence[Path], stored_unit: str, log: Log) -> None:
        """Record the user's files among the run's sources."""
        assert self.grid is not None
        for path in paths:
            log.read(
                self.technology,
                path,
                quantity=self.quantity,
                variable=self.grid.variable,
                unit=stored_unit,
                period=self.grid.period,
                resolution=f"{self.grid.geometry.cell_km:.3g} km",
            )

    def record_bundled(self, log: Log, calibration: str | None = None) -> None:
        """Record the bundled grid among the run's sources."""
        assert self.grid is not None
        facts = layer_facts(self.grid.variable)
        log.read(
            self.technology,
            CLIMATE_FILE,
            source=facts["source"],
            period=facts["period"],
            unit=self.unit,
            resolution="0.25° (28 km)",
            calibration=calibration or facts["calibration"],
        )


def refuse_file_settings(
    technology: str, settings: Generator, layer: str, keys: Sequence[str]
) -> None:
    """Raise an error if a setting describes a user's file, though the bundled `layer` is used."""
    for key in ("variable", "unit", "crs", *keys):
        if getattr(settings, key) not in (None, layer_facts(layer).get(key), layer):
            raise HarmattanError(
                f"{technology}.{key} describes your own grid, but none is given. Add "
                f"--{technology} FILE, or leave it out"
                + (" (the turbine's height is wind.hub_height_m)." if key == "height_m" else "."),
                Mend(f"{technology}.{key}"),
            )


def request_for(
    technology: str, settings: Generator, unit: str | None, height_m: float | None = None
) -> GridRequest:
    """Return what to ask of the grid reader for this technology's files."""
    options = f"--set {technology}.variable", f"--set {technology}.crs"
    given = settings.variable, settings.crs, settings.decimal
    return GridRequest(
        technology, *given, height_m, *options, unit, QUANTITIES_OF.get(technology, ())
    )


def label_of(grid: Grid) -> str:
    """Return the grid's variable, description and file name as one text, to search for a unit."""
    return f"{grid.variable} {grid.description} {grid.path.stem}"


def grid_quantity(grid: Grid) -> str | None:
    """Return the quantity that the grid's metadata or file name gives, or None."""
    variable = "" if "+" in grid.variable else grid.variable
    return quantity_named(f"{variable} {grid.description}") or quantity_named(grid.path.stem)


def checked_quantity(grid: Grid, kind: type[Resource], insisted: str | None, notes: Notes) -> str:
    """Return the quantity that the grid's names give, else the technology's usual one.

    A grid named as something else is refused, unless the user `insisted` on its variable.
    """
    named, technology = grid_quantity(grid), kind.technology
    if named in QUANTITIES_OF[technology]:
        return str(named)
    unit = grid.unit or ""
    known_unit = unit_inference.speed_unit(unit) or unit_inference.irradiation_units(unit)
    if named or (unit and not known_unit and grid.description):
        words = {"speed": "wind speed", "ghi": "irradiation", "weibull_k": "the Weibull shape"}
        found = grid.description or grid.variable or words.get(str(named), named)
        cause = f"it holds {found}, by its name or metadata; --{technology} needs {kind.needs}."
        if named == COMPONENT:
            raise HarmattanError(f"{grid.path}: {cause} Give both u and v, for the same times.")
        if not insisted:
            other = next((role for role, its in QUANTITIES_OF.items() if named in its), None)
            if other:
                raise HarmattanError(
                    f"{grid.path}: {cause} Are --{technology} and --{other} swapped?",
                    Mend(f"{technology}.files"),
                )
            key, variable = f"{technology}.variable", grid.variable or "1"
            raise HarmattanError(
                f"{grid.path}: {cause} If that is wrong, insist with --set {key}={variable}.",
                Mend(key, (variable,)),
            )
        notes.warn(
            "quantity-doubted", f"{grid.path.name}: {cause} It is used because you named it."
        )
    return kind.quantity


def typical_value(grid: Grid, bounds: Bounds | None, steps: int | None = None) -> float | None:
    """Return the median of a sample of the grid's positive values, as stored; None with none."""
    if bounds and grid.geometry.window_over(bounds) is None:
        raise missed_regions(grid, bounds)
    values = grid.sample(bounds, steps)
    return float(np.median(values)) if len(values) else None
