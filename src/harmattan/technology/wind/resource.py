"""Opening the wind data, and finding its quantity, unit and height."""

from dataclasses import dataclass, replace

import numpy as np

from harmattan.core.arrays import Array
from harmattan.core.earth import Bounds
from harmattan.core.errors import HarmattanError, Mend
from harmattan.core.notices import Notes
from harmattan.core.sources import Log
from harmattan.nigeria.climate import (
    EARLIER_WIND,
    NIGERIA_WIND_FILE,
    Surroundings,
    bundled_grid,
    layer_facts,
)
from harmattan.readers.grids import unit_inference
from harmattan.readers.grids.grid import Grid
from harmattan.readers.grids.opening import open_grid
from harmattan.readers.grids.request import GridRequest, height_named, quantity_named
from harmattan.technology.resource import (
    Resource,
    checked_quantity,
    label_of,
    refuse_file_settings,
    request_for,
    typical_value,
)
from harmattan.technology.wind.physics import shear_exponent
from harmattan.technology.wind.settings import Wind

_SPEED_UNITS = ("m/s", "knots", "km/h", "mph")
_HOURLY_UP_TO = 6  # hours in a time step
_STEPS_SAMPLED = 720  # a month of hours is enough to check the unit


@dataclass(frozen=True, kw_only=True)
class WindResource(Resource):
    """Wind speed, or the Weibull scale, in m/s at one height."""

    technology = noun = "wind"
    needs = "mean wind speed or Weibull A"
    atlas = "Global Wind Atlas"
    limits = (0.0, unit_inference.MAX_MEAN_WIND_M_S)

    quantity: str = "speed"  # or weibull_a
    height_m: float
    weibull_k: Grid | None = None

    @property
    def unit(self) -> str:
        """The unit with its height, such as "m/s at 100 m"."""
        return f"m/s at {self.height_m:g} m"

    @property
    def title(self) -> str:
        """The title of a map of it."""
        return "Mean wind speed"

    @property
    def is_hourly(self) -> bool:
        """Whether its time steps, of 6 hours or less, show the wind's own distribution."""
        step = self.grid.step_hours if self.grid else None
        return step is not None and step <= _HOURLY_UP_TO


def shear_exponents(lon: Array, lat: Array, from_m: float, to_m: float) -> Array:
    """Return each point's shear exponent between two heights, from its land cover's roughness."""
    around = Surroundings.of(lon, lat)
    return around.at_points(shear_exponent(from_m, to_m, around.layer("log_roughness")))


def open_wind(settings: Wind, bounds: Bounds | None, log: Log) -> WindResource:
    """Return the wind that the settings name: a table's, the user's grid or the bundled one."""
    if settings.from_table:
        resource = WindResource(height_m=settings.height_m or 10.0)
        if settings.height_m is None:
            log.infer(
                "wind-height-assumed",
                "The table's wind speeds are taken as at 10 m (wind.height_m).",
                Mend("wind.height_m"),
            )
    elif settings.files:
        resource = _users_wind(settings, bounds, log)
    else:
        resource = _bundled(settings, log)
    if settings.calibration != "peaks" and not resource.is_bundled:
        log.warn(
            "setting-has-no-effect",
            "wind.calibration has no effect: only the bundled wind is calibrated.",
            Mend("wind.calibration"),
        )
    if settings.weibull_k_file:
        request = GridRequest("weibull_k", crs=settings.crs, crs_option="--set wind.crs")
        resource = replace(resource, weibull_k=open_grid([settings.weibull_k_file], request, log))
    if resource.weibull_k:
        log.read("weibull_k", settings.weibull_k_file or resource.weibull_k.path, unit="1")
        shapes = resource.weibull_k.sample(bounds)
        if not len(shapes) or not 1 <= np.median(shapes) <= 5:
            raise HarmattanError(
                f"{resource.weibull_k.path}: no Weibull shapes (1 to 5) over the regions. "
                "Check that it is the k layer of the same area.",
                Mend("wind.weibull_k_file"),
            )
    return resource


def table_speeds(settings: Wind, values: Array, header: str, source: str, notes: Notes) -> Array:
    """Return a column of --table in m/s. `wind.unit` applies if its header has no unit."""
    notes.prefer(settings.height_m or 10.0, height_named(header), f"'{header}' in {source}")
    if settings.unit and not unit_inference.speed_unit(header, within=True):
        return values * unit_inference.wind_unit("wind.unit", settings.unit, "", 0, "wind.unit")[1]
    return values


def _bundled(settings: Wind, log: Log) -> WindResource:
    # Scenarios written for format 1 may state 10 m, which was the bundled wind's height.
    if settings.height_m == 10:
        log.warn(
            "setting-has-no-effect",
            "wind.height_m has no effect: the bundled wind is at 100 m.",
            Mend("wind.height_m"),
        )
    refuse_file_settings("wind", settings, "wind_speed", ["height_m"] * (settings.height_m != 10))
    to_peaks = settings.calibration == "peaks"
    resource = WindResource(
        grid=bundled_grid("wind_speed" if to_peaks else EARLIER_WIND),
        original=bundled_grid("original"),
        height_m=layer_facts("wind_speed")["height_m"],
    )
    resource.record_bundled(log)
    if to_peaks:
        log.read(
            "wind calibration",
            NIGERIA_WIND_FILE,
            source="Global Wind Atlas (DTU, World Bank; CC BY 4.0)",
            calibration="each state's mean, best tenth of land and windiest place",
        )
    else:
        log.warn(
            "earlier-wind-calibration",
            "The wind has the calibration of harmattan 0.2.0, which puts some states' best wind in "
            "the wrong place and overstates it there by up to 35%. For the better one, use "
            "--set wind.calibration=peaks.",
            Mend("wind.calibration", ("peaks",)),
        )
    return resource


def _users_wind(settings: Wind, bounds: Bounds | None, log: Log) -> WindResource:
    shapes = [path for path in settings.files if quantity_named(path.stem) == "weibull_k"]
    speeds = [path for path in settings.files if path not in shapes] or shapes
    hub_m = settings.variants()[0].hub_m
    request = request_for("wind", settings, settings.unit, settings.height_m or hub_m)
    grid = open_grid(speeds, request, log)
    quantity = checked_quantity(grid, WindResource, settings.variable, log)
    typical = typical_value(grid, bounds, _STEPS_SAMPLED) or 0.0  # a dead calm is data
    unit, factor, assumed = unit_inference.wind_unit(
        str(speeds[0]), settings.unit or grid.unit, label_of(grid), typical, "--set wind.unit=UNIT"
    )
    own = unit_inference.speed_unit(grid.unit or label_of(grid), within=True)
    log.prefer(unit, own and own[0], f"The unit in {grid.path.name}")
    if assumed:
        log.infer(
            "unit-assumed",
            f"{grid.path.name}: no unit given; its values fit m/s.",
            Mend("wind.unit", _SPEED_UNITS),
        )
    if quantity == "weibull_a" and not shapes and not settings.weibull_k_file:
        name = grid.path.name.replace("Weibull-A", "Weibull-k")
        shapes = [p for p in [grid.path.with_name(name)] if p != grid.path and p.exists()]
        if shapes:
            log.infer(
                "weibull-shape-found",
                f"{grid.path.name}: took the Weibull shape from {name} beside it.",
                Mend("wind.weibull_k_file"),
            )
        else:
            log.warn(
                "weibull-shape-assumed",
                f"{grid.path.name} is a Weibull scale; its shape is taken as wind.weibull_k.",
                Mend("wind.weibull_k_file"),
            )
    shape_grid = (
        open_grid(shapes, GridRequest("weibull_k", crs=settings.crs), log) if shapes else None
    )
    height = _height(grid, settings.height_m, log)
    resource = WindResource(
        quantity=quantity, grid=grid, to_standard=factor, height_m=height, weibull_k=shape_grid
    )
    if resource.is_hourly:
        log.infer(
            "power-curve-by-time-step",
            f"{grid.path.name}: the power curve is applied to each time step.",
        )
    resource.record_files(speeds, f"{unit} at {height:g} m", log)
    return resource


def grid_height_m(grid: Grid) -> float | None:
    """Return the height that the grid's metadata or file name gives, or None."""
    inner = f"{grid.variable} {grid.description}"
    return grid.height_m or height_named(inner) or height_named(grid.path.stem)


def _height(grid: Grid, stated: float | None, notes: Notes) -> float:
    own = grid_height_m(grid)
    if stated is None and own is None:
        raise HarmattanError(
            f"{grid.path}: nothing in it or its name gives the wind's height. "
            "State it in metres, for example --wind-height 100.",
            Mend("wind.height_m"),
        )
    if stated is None:
        notes.infer(
            "wind-height-from-file",
            f"{grid.path.name}: wind at {own:g} m, by its name or metadata.",
            Mend("wind.height_m"),
        )
    notes.prefer(stated, own, f"The height in {grid.path.name}")
    return float(stated or own or 0)
