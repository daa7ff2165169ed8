"""Correcting the daily cycle of wind from a low mast to that at hub height.

After sunset the air near the ground comes to rest, and the air above it speeds up. So in northern
Nigeria a 10 m mast is windiest by day, and a 100 m hub by night.
"""

import numpy as np
import xarray as xr

from harmattan.core.arrays import DAYS_IN_MONTH, Array
from harmattan.core.errors import Mend
from harmattan.core.notices import Notes
from harmattan.nigeria.wind_shapes import wind_shapes
from harmattan.readers.weather.dataset import WIND, hours_ahead, local_hours, origin, point_of
from harmattan.settings.firm import Firm
from harmattan.technology.modelled_days import MONTH_STARTS

LOW_MAST_M = 40
_NIGHT_WIND_FROM_DEG = 9.0  # the shape at hub height is known only north of this latitude
_DAY, _NIGHT = np.r_[9:18], np.r_[21:24, 0:6]
_CLEARLY_BY_DAY = 1.1


def with_the_hubs_day(place: xr.Dataset, hub_m: float, settings: Firm, notes: Notes) -> Array:
    """Return one place's hourly wind in m/s on its own clock, corrected if from a low mast.

    Where its daily cycle is in doubt but cannot be corrected, there is a warning.
    """
    speed, source = local_hours(place, WIND), origin(place, WIND)
    assert source is not None
    name, height = source.source, source.height_m
    if height is None:
        days = speed.reshape(-1, 24)
        if hub_m >= LOW_MAST_M and days[:, _DAY].mean() > _CLEARLY_BY_DAY * days[:, _NIGHT].mean():
            notes.warn(
                "wind-height-unknown",
                f"The wind in {name} has no height, and is strongest by day, as on a low mast. It "
                "is not corrected, though a hub is often windiest by night. State its height with "
                "--set firm.wind_height_m=METRES.",
                Mend("firm.wind_height_m"),
            )
        return speed
    if (height < LOW_MAST_M) == (hub_m < LOW_MAST_M):
        return speed
    said = f"The wind in {name} is at {height:g} m, so its day and night are not the hub's."
    is_known = place["country"][0] == "NG" and point_of(place)[1] >= _NIGHT_WIND_FROM_DEG
    if not (height < LOW_MAST_M and is_known and settings.correct_low_wind):
        why = "the shape at hub height is known only for tall hubs in Nigeria north of 9°N"
        if not settings.correct_low_wind:
            why = "firm.correct_low_wind is false"
        notes.warn(
            "daily-wind-not-corrected",
            f"{said} It is not corrected, since {why}. That can misjudge the battery: give wind "
            "from near the hub's height.",
        )
        return speed
    notes.warn(
        "daily-wind-corrected",
        f"{said} It is corrected: each month's mean day is replaced by the modelled one at hub "
        "height. To keep it as measured, give --set firm.correct_low_wind=false.",
        Mend("firm.correct_low_wind", ("true", "false")),
    )
    at_hub = np.roll(wind_shapes().at(point_of(place)[1]), hours_ahead(place), axis=1)
    return _with_mean_days(speed, at_hub)


def _with_mean_days(speed: Array, wanted: Array) -> Array:
    """Scale each month's hours so that its mean day has the shape in `wanted`, shaped (12, 24)."""
    days = speed.reshape(-1, 365, 24)
    own = np.add.reduceat(days.mean(axis=0), MONTH_STARTS) / DAYS_IN_MONTH[:, None]
    target = wanted * (own.mean(axis=1) / wanted.mean(axis=1))[:, None]
    own, target = (by_month.repeat(DAYS_IN_MONTH, axis=0) for by_month in (own, target))
    # Speeds are raised by adding, not multiplying: a calm night at the mast may be windy aloft.
    lowered = days * target / np.maximum(own, 1e-9)
    return np.asarray(np.where(target > own, days + target - own, lowered).ravel())
