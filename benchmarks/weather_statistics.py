"""Statistics of hourly weather, worked out in the same way for modelled and for real series."""

from dataclasses import dataclass

import numpy as np
import pandas as pd
from scipy.optimize import curve_fit

from harmattan.core.arrays import Array
from harmattan.core.earth import KM_PER_DEGREE


def on_nigerias_clock(series: dict[str, Array]) -> pd.DataFrame:
    """Three modelled years from 00:00 UTC, with a column for each place."""
    return pd.DataFrame(series, pd.date_range("2021-01-01 01:00", periods=3 * 8760, freq="h"))


def night_over_day(hours: pd.DataFrame) -> pd.Series:
    """The mean from 21 to 6 h over that from 9 to 18 h."""
    return hours.between_time("21:00", "05:00").mean() / hours.between_time("09:00", "17:00").mean()


def seasons(hours: pd.DataFrame) -> pd.DataFrame:
    """January to April, May to August and September to December, each over the yearly mean."""
    return hours.groupby((hours.index.month - 1) // 4).mean() / hours.mean()


def daily_means(hours: pd.DataFrame) -> pd.DataFrame:
    by_day = hours.resample("D")
    return by_day.mean()[by_day.size() == 24]


def daily_anomalies(hours: pd.DataFrame) -> pd.DataFrame:
    """Each day's mean over that of its calendar month, less one."""
    days = daily_means(hours)
    return days / days.groupby(days.index.month).transform("mean") - 1


def hourly_anomalies(hours: pd.DataFrame) -> pd.DataFrame:
    """Each hour less the mean of that hour in its calendar month."""
    return hours - hours.groupby([hours.index.month, hours.index.hour]).transform("mean")


def persistence(anomalies: pd.DataFrame) -> pd.Series:
    """The correlation from one step to the next."""
    return anomalies.corrwith(anomalies.shift())


def pairs(anomalies: pd.DataFrame, points: Array) -> pd.DataFrame:
    """For each pair of columns, at these (longitude, latitude): how far apart, and how alike."""
    one, other = np.triu_indices(len(points), 1)
    east, north = np.abs(points[one] - points[other]).T * KM_PER_DEGREE
    east *= np.cos(np.radians(points[one, 1] + points[other, 1]) / 2)
    return pd.DataFrame(
        {
            "east_km": east,
            "north_km": north,
            "km": np.hypot(east, north),
            "southern_lat": np.minimum(points[one, 1], points[other, 1]),
            "correlation": anomalies.corr().to_numpy()[one, other],
        }
    )


@dataclass(frozen=True)
class Reach:
    """The distances over which correlation falls by a factor of e."""

    east_west_km: float
    north_south_km: float


def reach(pairs: pd.DataFrame) -> Reach:
    def falling(apart_km: Array, east_west_km: float, north_south_km: float) -> Array:
        return np.exp(-np.hypot(apart_km[0] / east_west_km, apart_km[1] / north_south_km))

    apart_km = pairs[["east_km", "north_km"]].to_numpy().T
    return Reach(*curve_fit(falling, apart_km, pairs["correlation"], (500, 500))[0])


def reach_km(pairs: pd.DataFrame) -> float:
    """As `reach`, in any direction."""
    fit = curve_fit(lambda km, e_km: np.exp(-km / e_km), pairs["km"], pairs["correlation"], 300)
    return float(fit[0][0])


def far_apart_in_the_north(pairs: pd.DataFrame) -> float:
    """The mean correlation of places north of 10°N that are 700 to 900 km apart."""
    return float(pairs.query("southern_lat > 10 and 700 < km < 900")["correlation"].mean())
