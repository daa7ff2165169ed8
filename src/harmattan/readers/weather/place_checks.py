"""Warnings that a weather file is for another place than the site."""

import numpy as np
from pyproj import Geod

from harmattan.core.arrays import Array
from harmattan.core.notices import Notes
from harmattan.readers.series.reader import TimeTable
from harmattan.readers.weather.dataset import Point
from harmattan.readers.weather.sunshine import DARK_W_M2

_NEAR_KM = 75  # a reanalysis may give the centre of a cell this far off


def check_place(series: TimeTable, point: Point) -> bool:
    """Warn if a file says that it is from elsewhere. Return whether it states any place."""
    own = series.facts.point
    if own is None:
        return False
    distance_km = Geod(ellps="WGS84").inv(*own, *point)[2] / 1000
    if distance_km > _NEAR_KM:
        series.table.notes.warn(
            "weather-from-elsewhere",
            f"{series.table.path.name} is for latitude {own[1]:g}, longitude {own[0]:g}, "
            f"{distance_km:,.0f} km from this site. The results rest on that place's weather.",
        )
    return True


def check_day_length(ghi: Array, latitude: float, name: str, notes: Notes) -> None:
    """Warn if the lengths of the days in June and December fit another latitude."""
    lit_h = (ghi.reshape(365, 24) > DARK_W_M2).sum(axis=1)
    found = lit_h[151:181].mean() - lit_h[334:].mean()
    slant = np.tan(np.radians(latitude)) * np.tan(np.radians(23.1))
    expected = 48 / np.pi * np.arcsin(np.clip(slant, -1, 1))
    if abs(found - expected) > 2.5:
        notes.warn(
            "weather-from-elsewhere",
            f"{name}: June's days differ from December's by {found:+.1f} h, against "
            f"{expected:+.1f} h at this site. Check that it is this place's weather.",
        )
