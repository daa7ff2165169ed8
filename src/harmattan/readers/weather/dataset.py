"""The weather of `firm`, `village` and `pump`: an `xarray.Dataset` of place by time, in UTC.

| Name | Dimensions | Holds |
|---|---|---|
| `name`, `longitude`, `latitude` | place | Which place it is. Unknown coordinates are NaN |
| `utc_offset_h` | place | The place's own clock |
| `wind_m_s`, `ghi_w_m2`, ... | place, time | A variable. NaN for a place that lacks it |
| `wind_m_s_origin`, ... | place | That variable's `Origin`: its source, height and stamps |

Each time is the start of an hour, in whole years from 1 January with no 29 February. Only a
station's records keep their own times.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

import numpy as np
import xarray as xr

from harmattan.core.arrays import Array

WIND, GHI, AIR = "wind_m_s", "ghi_w_m2", "temperature_c"
PRESSURE, HUMIDITY = "pressure_kpa", "humidity"
NOUNS = {WIND: "wind", GHI: "sun", AIR: "temperature"}
ASSUMED_AIR_C = 27.0
Point = tuple[float, float]  # longitude, latitude
Stamp = Literal["start", "end", "instant"]


@dataclass(frozen=True)
class Origin:
    """Where one variable of one place came from."""

    source: str  # a file's name, or a model's
    stamp: Stamp = "start"  # what a time meant in the source: the start or end of a period
    height_m: float | None = None
    zone_h: float | None = None  # of the source's clock, if it states one
    last_s: float | None = None  # its latest time, in seconds from 1970
    is_modelled: bool = False


def empty_weather(names: Sequence[str], points: Array, utc_offsets_h: Array) -> xr.Dataset:
    """Return places with no variable yet. `points` is shaped (places, 2): longitude, latitude."""
    longitude, latitude = np.asarray(points, float).T
    return xr.Dataset(
        coords={
            "name": ("place", np.array(names, dtype=object)),
            "longitude": ("place", longitude),
            "latitude": ("place", latitude),
            "utc_offset_h": ("place", np.asarray(utc_offsets_h, float)),
        }
    )


def one_place(point: Point | None, utc_offset_h: float) -> xr.Dataset:
    """Return a single place with no variable yet."""
    return empty_weather([""], np.array([point or (np.nan, np.nan)]), np.array([utc_offset_h]))


def origins(weather: xr.Dataset, variable: str) -> list[Origin | None]:
    """Return a variable's origin for each place, or None where the place lacks it."""
    if variable not in weather:
        return [None] * weather.sizes["place"]
    return list(weather[f"{variable}_origin"].to_numpy())


def origin(place: xr.Dataset, variable: str) -> Origin | None:
    """Return a variable's origin in the weather of one place, or None if it is absent."""
    return origins(place, variable)[0]


def point_of(place: xr.Dataset) -> Point:
    """Return the longitude and latitude of the weather of one place."""
    return float(place["longitude"][0]), float(place["latitude"][0])


def hours_ahead(place: xr.Dataset) -> int:
    """Return the offset of one place's clock from UTC, to the nearest whole hour."""
    return round(float(place["utc_offset_h"][0]))


def local_hours(place: xr.Dataset, variable: str) -> Array:
    """Return one place's variable by hour, from midnight on 1 January on the place's clock."""
    return np.roll(place[variable].to_numpy()[0], hours_ahead(place))


def noon_h(ghi: Array) -> float:
    """Return the time of day at which hourly sunshine is centred, in hours from its midnight."""
    return float(12.5 + np.angle(_daily_cycle(ghi)) * 24 / (2 * np.pi))


def has_nights(ghi: Array) -> bool:
    """Return whether hourly sunshine rises and sets."""
    return bool(ghi.any() and abs(_daily_cycle(ghi)) >= 0.4 * ghi.sum())


def _daily_cycle(ghi: Array) -> complex:
    turns = np.exp(2j * np.pi * (np.arange(24) - 12) / 24)
    return complex(ghi.reshape(-1, 24).sum(axis=0) @ turns)
