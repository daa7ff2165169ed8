"""A single-axis tracker's yearly gain from place to place, and the checks on its settings."""

from functools import cache, lru_cache
from itertools import product
from threading import Lock

import numpy as np

from harmattan.core.arrays import Array
from harmattan.core.errors import HarmattanError, Mend
from harmattan.core.notices import Notes
from harmattan.nigeria.climate import Surroundings, bundled_grid
from harmattan.nigeria.price_book import PRICE_SETS
from harmattan.readers.grids.geometry import Window
from harmattan.readers.weather.dataset import one_place
from harmattan.technology.solar.hourly import hourly_yield
from harmattan.technology.solar.resource import SolarResource
from harmattan.technology.solar.settings import Solar
from harmattan.technology.solar.weather_model import modelled_weather

# Years are modelled at these steps of longitude, latitude (the seasons' own) and kWh/m²/day.
_STEPS = np.array([3.0, 3.0, 1.0])
_AT_SEA_KWH_M2_DAY = 5.0  # where the bundled grid is empty
_ONE_AT_A_TIME = Lock()  # without it, every thread would model the same years


def gain_over_flat(settings: Solar, around: Surroundings, ghi_kwh_m2_day: Array) -> Array:
    """Return a tracker's yearly yield over that of level panels, at each point of `around`.

    It is interpolated between modelled years, and is at least 1.
    """
    with _ONE_AT_A_TIME:
        intercept, slope = _lines(settings, around.window)
    gain = around.at_points(intercept) + around.at_points(slope) * ghi_kwh_m2_day
    return np.asarray(np.maximum(gain, 1))


@lru_cache(maxsize=256)
def _lines(settings: Solar, window: Window) -> Array:
    """For each bundled cell, the gain as a straight line in irradiation near the cell's own."""
    grid = bundled_grid("ghi", "ghi_calibration")
    ghi = np.nan_to_num(grid.read(window), nan=_AT_SEA_KWH_M2_DAY).clip(1, None)
    cells = np.stack(np.broadcast_arrays(*grid.geometry.centres(window), ghi), axis=-1)
    below, past = np.divmod(cells.reshape(-1, 3) / _STEPS, 1)
    boxes, box = np.unique(below, axis=0, return_inverse=True)
    gain = np.zeros((2, ghi.size))  # at the steps of irradiation below and above
    for corner in product((0, 1), repeat=3):
        at_corner = np.array([_modelled(settings, *node) for node in (boxes + corner) * _STEPS])
        weight = np.where(corner, past, 1 - past)[:, :2].prod(axis=1)
        gain[corner[2]] += at_corner[box.ravel()] * weight
    rise = gain[1] - gain[0]
    lines = [gain[0] - rise * below[:, 2], rise / _STEPS[2]]
    return np.array(lines, np.float32).reshape(2, *ghi.shape)


@cache
def _modelled(settings: Solar, lon: float, lat: float, ghi_kwh_m2_day: float) -> float:
    place = one_place((lon, lat), 0)
    year = modelled_weather(place, ghi_kwh_m2_day, seed=0, years=1, same_everywhere=True)
    flat = hourly_yield(year, None, settings.model_copy(update={"mount": "fixed"})).kwh_per_kw
    return float(hourly_yield(year, lat, settings).kwh_per_kw.sum() / (flat.sum() or 1))


def check_mount(settings: Solar, resource: SolarResource, notes: Notes) -> None:
    """Refuse a tracker on data that is not GHI, and warn of doubtful costs and land use."""
    if settings.is_tracker and resource.quantity != "ghi":
        source = settings.files[0] if settings.files else "The table"
        what = "yield of" if resource.quantity == "pvout" else "irradiation on"
        raise HarmattanError(
            f"{source}: {resource.quantity.upper()} is already the {what} panels at a fixed tilt, "
            'so a tracker\'s cannot be worked out from it. Give GHI, or set solar.mount = "fixed".',
            Mend("solar.mount", ("fixed",)),
        )
    _warn_of_the_other_mounts_costs(settings, notes)
    usual = Solar(mount="tracker")
    if settings.is_tracker and _is_default(settings, "capex_usd_per_kw", "tracker"):
        notes.warn(
            "tracker-price-assumed",
            f"A tracker's ${settings.capex_usd_per_kw:,.0f}/kW is an assumption, 10% above fixed "
            "panels, and can decide which pays better. Set solar.capex_usd_per_kw from a quote.",
            Mend("solar.capex_usd_per_kw"),
        )
    respaced = settings.is_tracker and settings.ground_cover_ratio != usual.ground_cover_ratio
    if respaced and settings.density_mw_per_km2 == usual.density_mw_per_km2:
        notes.warn(
            "tracker-land-use-unchanged",
            "solar.ground_cover_ratio changes a tracker's yield, but not its land use. Set "
            "solar.density_mw_per_km2 to match.",
            Mend("solar.density_mw_per_km2"),
        )


# The defaults of each mount that scenario files and run records of release 0.2 hold.
_SPELT_OUT_BY_0_2: dict[str, dict[str, float]] = {
    "fixed": {"capex_usd_per_kw": 1093, "fixed_om_usd_per_kw_year": 16, "density_mw_per_km2": 31},
    "tracker": {
        "capex_usd_per_kw": 1202,
        "fixed_om_usd_per_kw_year": 17.6,
        "density_mw_per_km2": 21,
    },
}


def _is_default(settings: Solar, key: str, mount: str) -> bool:
    """Whether a setting holds a default of that mount, in any set of prices."""
    usual = Solar.model_validate({"mount": mount})
    defaults = [_SPELT_OUT_BY_0_2[mount], *map(usual.derive, PRICE_SETS.values())]
    return any(getattr(settings, key) == one[key] for one in defaults)


def _warn_of_the_other_mounts_costs(settings: Solar, notes: Notes) -> None:
    other = "fixed" if settings.is_tracker else "tracker"
    carried = [key for key in _SPELT_OUT_BY_0_2[other] if _is_default(settings, key, other)]
    if carried and (settings.is_tracker or "capex_usd_per_kw" in carried):
        given = ", ".join(f"solar.{key} = {getattr(settings, key):g}" for key in carried)
        notes.warn(
            "other-mounts-defaults",
            f"The {settings.mount} mount is valued with the {other} mount's defaults, which the "
            f"scenario spells out: {given}. Delete them, or set them to none, to use its own.",
            Mend(f"solar.{carried[0]}", ("none",)),
        )
