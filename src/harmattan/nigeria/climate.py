"""The bundled world grid: wind, irradiation, temperature, elevation, roughness and seasons."""

from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import Any, NamedTuple, TypedDict, cast

import numpy as np
import pandas as pd
import shapely

from harmattan.core.arrays import Array
from harmattan.core.earth import LONLAT
from harmattan.core.notices import Notes
from harmattan.nigeria import BUNDLED
from harmattan.nigeria.states import states_at
from harmattan.readers.grids.axes import geometry_of
from harmattan.readers.grids.formats.cube_files import open_cube_file
from harmattan.readers.grids.geometry import GridGeometry, Window
from harmattan.readers.grids.grid import Grid

CLIMATE_FILE = BUNDLED / "climate.nc"
SEASONS_FILE = BUNDLED / "seasons.nc"
# Within Nigeria, this replaces the wind in CLIMATE_FILE.
NIGERIA_WIND_FILE = BUNDLED / "nigeria-wind.nc"
# The layer "wind_speed" without that replacement, as release 0.2.0 had it.
EARLIER_WIND = "earlier_wind_speed"
_EXTENT = (-180, -60, 180, 90)
# Where the wind model was fitted: a line through the seas around the continent.
_AFRICA = shapely.Polygon([
    (-26, 14), (-26, 30), (-5.6, 35.95), (-2, 36.1), (9, 38), (11.7, 37.4), (12, 34.5), (34.2, 32),
    (34.9, 29.5), (34.4, 27.8), (43.4, 12.6), (44, 12), (52, 12.5), (64, -20), (30, -37), (10, -37),
])  # fmt: skip


class LayerFacts(TypedDict, total=False):
    """The attributes that a bundled layer has in its file."""

    source: str
    period: str
    units: str
    height_m: float
    calibration: str


class _Layer(NamedTuple):
    geometry: GridGeometry
    values: Array
    facts: LayerFacts


class IrradiationQuantiles(NamedTuple):
    """The spread of daily irradiation in each month, relative to the yearly mean."""

    probabilities: Array  # (levels,)
    by_month: Array  # (12, levels)


@cache
def _layer(name: str) -> _Layer:
    geometry, values, facts = _read(CLIMATE_FILE, "wind_speed" if name == EARLIER_WIND else name)
    if name == "wind_speed":
        part, speeds, _ = _read(NIGERIA_WIND_FILE, name)
        rows, cols, _ = geometry.cells_at(*part.to_lonlat(np.array([0.5]), np.array([0.5])))
        values[Window(int(rows[0]), int(cols[0]), *speeds.shape).slices] = speeds
    return _Layer(geometry, values, facts)


def _read(path: Path, name: str) -> _Layer:
    with open_cube_file(path) as data:
        lon, lat = data["lon"].to_numpy(), data["lat"].to_numpy()
        geometry = geometry_of(lon, lat, (float(lon[1] - lon[0]), float(lat[1] - lat[0])), LONLAT)
        attrs = {
            k: v.item() if isinstance(v, np.generic) else v for k, v in data[name].attrs.items()
        }
        return _Layer(geometry, data[name].to_numpy().astype(np.float32), cast(LayerFacts, attrs))


@dataclass(frozen=True)
class _BundledBand:
    """Reads a bundled layer. It holds only names, since each worker has the package's data."""

    name: str
    times: str | None

    def read(self, window: Window) -> Array:
        factor = _layer(self.times).values[window.slices] if self.times else np.float32(1)
        return np.asarray(_layer(self.name).values[window.slices] * factor)


def layer_facts(name: str) -> LayerFacts:
    """Return a layer's source, period, unit, height and calibration."""
    return _layer(name).facts


def bundled_grid(name: str, times: str | None = None) -> Grid:
    """Return one layer as a grid, multiplied by the layer `times` if that is given."""
    geometry, _, facts = _layer(name)
    return Grid((CLIMATE_FILE,), geometry, _BundledBand(name, times), name, unit=facts.get("units"))


def _near_nigeria(lon: Array, lat: Array) -> Array:
    """True only within 0.15 degrees of it. Points that lie close together are tested as one."""
    index, spots = pd.factorize((lon * 5).round() + 1j * (lat * 5).round())
    return np.asarray((states_at(shapely.points(spots.real / 5, spots.imag / 5)) >= 0)[index])


def warn_beyond_calibration(
    what: str, atlas: str, flag: str, lon: Array, lat: Array, notes: Notes
) -> None:
    """Say where a layer is used beyond the land that it was fitted to."""
    placed = np.isfinite(lon + lat)
    lon, lat = lon[placed], lat[placed]
    african = shapely.intersects_xy(_AFRICA, lon, lat)
    if not african.all():
        notes.caution(
            "uncalibrated-outside-africa",
            f"Outside Africa the bundled {what} is uncalibrated, and its error is unknown. Give "
            f"the {atlas}'s grid with {flag}.",
        )
    abroad = african & ~_near_nigeria(lon, lat)
    if (states_at(shapely.points(lon[abroad], lat[abroad]), 0.25) < 0).any():
        notes.limit(
            "calibrated-across-africa",
            f"Outside Nigeria the bundled {what} is fitted to the {atlas} only across Africa as a "
            "whole, so it is less sure than in Nigeria.",
        )


@dataclass(frozen=True)
class Surroundings:
    """The bundled cells around some points, for temperature, elevation and the like."""

    window: Window
    rows: Array
    cols: Array

    @classmethod
    def of(cls, lon: Array, lat: Array) -> "Surroundings":
        """Return the window of cells that holds these points. Coordinates broadcast."""
        geometry = _layer("temperature").geometry
        west, south, east, north = _EXTENT
        inside = (
            np.clip(np.nan_to_num(lon), west, east - 0.01),
            np.clip(np.nan_to_num(lat), south + 0.01, north),
        )
        rows, cols, _ = geometry.cells_at(*inside)
        top, left = int(rows.min()), int(cols.min())
        window = Window(top, left, int(rows.max()) + 1 - top, int(cols.max()) + 1 - left)
        return cls(window, rows - top, cols - left)

    def layer(self, name: str) -> Array:
        """Return a layer's values on that window."""
        return _layer(name).values[self.window.slices]

    def at_points(self, per_cell: Array) -> Array:
        """Return the value of each point's cell, from an array shaped as the window."""
        if self.rows.shape != self.cols.shape:
            return per_cell.take(self.cols.ravel(), axis=1).take(self.rows.ravel(), axis=0)
        return np.asarray(per_cell[self.rows, self.cols])


@cache
def _seasons() -> Any:
    with open_cube_file(SEASONS_FILE) as data:
        return data["daily_irradiation"].load()


def daily_irradiation_quantiles(lon: float, lat: float) -> IrradiationQuantiles:
    """Return the spread of daily irradiation at a point, interpolated between bundled cells."""
    seasons = _seasons()
    quantiles = seasons.to_numpy()
    for axis, at in ((seasons["lat"].to_numpy(), lat), (seasons["lon"].to_numpy(), lon)):
        position = float(np.interp(at, axis, np.arange(len(axis))))
        node = min(int(position), len(axis) - 2)
        quantiles = quantiles[node] + (position - node) * (quantiles[node + 1] - quantiles[node])
    return IrradiationQuantiles(seasons["probability"].to_numpy(), quantiles)
