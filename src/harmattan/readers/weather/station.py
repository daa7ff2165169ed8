"""A station's wind records as the weather of one place, at their own times."""

import numpy as np
import pandas as pd
import xarray as xr

from harmattan.core.errors import HarmattanError, Mend
from harmattan.core.sources import Log
from harmattan.readers.series.stamps import HOUR_S
from harmattan.readers.weather.dataset import (
    AIR,
    HUMIDITY,
    PRESSURE,
    WIND,
    Origin,
    one_place,
    point_of,
)
from harmattan.readers.weather.place_checks import check_place
from harmattan.readers.weather.readings import air_by_row, as_written, readings
from harmattan.readers.weather.tables import open_weather_table, stamp_of, zone_of
from harmattan.readers.weather.wind import choose_mast, mast_height_m, speed_by_row
from harmattan.settings.fields import TableFile


def read_station(
    options: TableFile, unit: str | None, height_m: float | None, site: xr.Dataset, log: Log
) -> xr.Dataset:
    """Return the weather of one place with a station's wind, pressure, temperature and humidity.

    The records keep their own step and period, because a mean over an hour would hide the gusts
    that carry the energy. Rows with no wind are left out. A site whose clock is NaN takes that of
    the file's own place, or else the file's own clock.
    """
    series = open_weather_table(options, "records", log)
    table = series.table
    table.require("wind")
    choose_mast(series, height_m)
    path, header = table.path, table.header("wind")
    speed, unit_name = speed_by_row(series, unit, log)
    own_height = mast_height_m(series)
    log.prefer(height_m, own_height, f"'{header}' in {path.name}", Mend("wind.height_m"))
    height = height_m or own_height
    if height is None:
        raise HarmattanError(
            f"{path}: the anemometer's height is not given. State it with --wind-height METRES.",
            Mend("wind.height_m"),
        )
    known = np.isfinite(speed)
    if not known.any():
        raise HarmattanError(f"{path}: '{header}' holds no speeds. Check the file.")
    if not known.all():
        log.infer(
            "row-left-out",
            f"{path.name}: {(~known).sum():,} rows have no wind speed and are left out.",
        )
    if site["latitude"].notnull():
        check_place(series, point_of(site))
    log.read("wind", path, unit=f"{unit_name} at {height:g} m")

    # Pa, hPa and kPa are a factor of ten or more apart, which no weather is.
    typical = as_written(series, "pressure")
    pressure_unit = "Pa" if typical > 20_000 else "hPa" if typical > 200 else "kPa"
    humidity_unit = "fraction" if as_written(series, "humidity") <= 1 else "%"
    by_row = {
        WIND: speed,
        PRESSURE: readings(series, "pressure", None, pressure_unit),
        AIR: air_by_row(series),
        HUMIDITY: np.minimum(readings(series, "humidity", None, humidity_unit) / 100, 1),
    }
    clock, zone_h, stamp = series.clock, zone_of(series), stamp_of(series, "wind")
    # Readings at 03:00 ... 24:00 are instants too.
    if clock.stamped_at_end and (stamp == "instant" or clock.step_s > HOUR_S):
        clock, stamp = clock.ahead(clock.step_s / HOUR_S), "instant"
    if site["utc_offset_h"].isnull():
        by_longitude = round(series.facts.point[0] / 15) if series.facts.point else 0
        site = one_place(None, zone_h or by_longitude)
    in_utc = clock.ahead(-float(site["utc_offset_h"][0]) if zone_h is None else -zone_h)
    origin = Origin(path.name, stamp, height, zone_h, float(clock.starts_s.max()))
    return site.assign(
        {name: (("place", "time"), values[None, known]) for name, values in by_row.items()}
    ).assign_coords(
        {f"{name}_origin": ("place", [origin]) for name in by_row} | {"time": in_utc.times[known]}
    )


def local_times(place: xr.Dataset) -> pd.DatetimeIndex:
    """Return the times of one place's records on its own clock."""
    ahead = pd.Timedelta(hours=float(place["utc_offset_h"][0]))
    return pd.DatetimeIndex(place["time"].to_numpy()) + ahead
