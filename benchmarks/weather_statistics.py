"""Statistics of hourly weather, worked out in the same way for modelled and for real series."""

from dataclasses import dataclass
from pathlib import Path

import numpy as np
import pandas as pd
from scipy.optimize import curve_fit

from harmattan.core.arrays import Array
from harmattan.core.earth import KM_PER_DEGREE
from harmattan.nigeria.names import state_table
from harmattan.readers.weather.dataset import GHI, local_hours
from harmattan.studies.local.locality import site_of
from harmattan.technology.solar.weather_model import modelled_weather
from harmattan.technology.wind import physics
from harmattan.technology.wind.catalogue import catalogue
from harmattan.technology.wind.settings import Wind
from harmattan.technology.wind.weather_model import modelled_wind

CITIES = pd.DataFrame(
    [(7.49, 9.06), (3.90, 7.38), (8.52, 12.00), (3.39, 6.45), (3.23, 6.69), (7.01, 4.78)],
    ["Abuja", "Ibadan", "Kano", "Lagos", "Ota", "Port Harcourt"],
    ["lon", "lat"],
)
_WIND = Wind()
_TURBINE = catalogue()[str(_WIND.turbine)]
_CURVE = physics.PowerCurve(_TURBINE.speeds_m_s, _TURBINE.power_kw)
HOURS = pd.date_range("2021-01-01 01:00", periods=3 * 8760, freq="h")  # on Nigeria's clock


def capitals() -> pd.DataFrame:
    return state_table()[["capital_lon", "capital_lat"]].set_axis(["lon", "lat"], axis=1)


def six_cities(real: Path) -> pd.DataFrame:
    """Open-Meteo's wind at 10 m in `CITIES`."""
    return pd.read_csv(real / "series/wind_10m_six_cities.csv", index_col=0, parse_dates=True)


def wind_at(places: pd.DataFrame, seed: int) -> pd.DataFrame:
    """Three modelled years of the default Weibull shape, with a column for each place."""
    series = {
        name: modelled_wind((lon, lat), _WIND.weibull_k, seed, 3)
        for name, lon, lat in places.itertuples()
    }
    return pd.DataFrame(series, HOURS)


def sun_at(places: pd.DataFrame, seed: int) -> pd.DataFrame:
    """As `wind_at`, for irradiance."""
    series = {
        name: local_hours(modelled_weather(site_of((lon, lat), None), 5.5, seed), GHI)
        for name, lon, lat in places.itertuples()
    }
    return pd.DataFrame(series, HOURS)


def northern_speeds_m_s(screened: pd.DataFrame) -> pd.Series:
    """For states north of 9°N, the mean speed that gives the capacity factor `screen` found."""
    net = screened.query("technology == 'wind'").groupby("region")["capacity_factor"].first()
    net = net[capitals().query("lat >= 9").index]
    means = np.arange(3, 12, 0.01)
    gross = physics.weibull_capacity_factor(_CURVE, means, _WIND.weibull_k)
    return pd.Series(np.interp(net, gross * (1 - _WIND.losses_pct / 100), means), net.index)


def output_by_band(wind: pd.DataFrame, speeds_m_s: pd.Series) -> pd.DataFrame:
    """The output of a default turbine in each of those states, summed over each band."""
    speeds = wind[speeds_m_s.index] * speeds_m_s
    made = speeds.apply(lambda state: physics.instant_capacity_factor(_CURVE, state.to_numpy()))
    band = np.where(capitals()["lat"][made.columns] > 11, "north of 11N", "9-11N")
    return made.T.groupby(band).sum().T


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


def pairs(anomalies: pd.DataFrame, places: pd.DataFrame) -> pd.DataFrame:
    """For each pair of columns: how far apart their places are, and their correlation."""
    points = places.loc[anomalies.columns].to_numpy()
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


def by_distance(pairs: pd.DataFrame) -> pd.Series:
    """The mean correlation of near, middling and far pairs."""
    apart = pd.cut(pairs["km"], [0, 150, 600, 900], labels=["0-150", "150-600", "600-900"])
    return pairs["correlation"].groupby(apart, observed=True).mean()
