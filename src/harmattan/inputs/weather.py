"""Weather records: an hourly year of sunshine, and a station's wind."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from harmattan.arrays import DAYS_IN_MONTH, HOURS_PER_YEAR, Array
from harmattan.errors import HarmattanError, Notes
from harmattan.inputs import units
from harmattan.inputs.grids.request import height_named
from harmattan.inputs.sources import Log
from harmattan.inputs.tables import RawTable, header_words, read_table
from harmattan.inputs.times import TIME_COLUMNS, read_times
from harmattan.scenario.fields import TableFile

_NOT_AN_EXTREME = r"(?!.*\b(max|min|std|stdev|gust|dir|direction)\b)"
COLUMNS = {
    **TIME_COLUMNS,
    "ghi": (rf"{_NOT_AN_EXTREME}(ghi|allsky sfc sw dwn|g h|global horizontal|irradiance)( .*)?",),
    "temperature": (rf"{_NOT_AN_EXTREME}(tamb|t2m|(air |ambient )?temp(erature)?|dry bulb)( .*)?",),
    "wind": (rf"{_NOT_AN_EXTREME}(ws(\d+m)?|wind ?speed|wind|speed)( .*)?",),
    "pressure": (rf"{_NOT_AN_EXTREME}(bp|ps|(air |station |surface )?pressure)( .*)?",),
    "humidity": (rf"{_NOT_AN_EXTREME}(rh(2m)?|(relative )?humidity)( .*)?",),
}
_MOST_MISSING = 0.05
_ASSUMED_AIR_C = 27.0


@dataclass(frozen=True)
class WeatherYear:
    """8,760 hours from 1 January. Hour 12 of each day is about `solar_offset_h` past solar noon."""

    ghi_w_m2: Array
    temperature_c: Array
    solar_offset_h: float
    label: str


@dataclass(frozen=True)
class WindRecords:
    times: pd.DatetimeIndex
    speed_m_s: Array
    height_m: float
    pressure_kpa: Array
    temperature_c: Array
    humidity: Array


def _readings(table: RawTable, key: str) -> Array:
    """NaN for a logger's fill values, and throughout if there is no such column."""
    if key not in table:
        return np.full(len(table), np.nan)
    values = table.numbers(key)
    return np.where((values <= -99) | np.isin(values, (999.9, 9999, 99999)), np.nan, values)


def _within(table: RawTable, key: str, values: Array, low: float, high: float, unit: str) -> Array:
    for row in np.flatnonzero((values < low) | (values > high))[:1]:
        raise table.fault(
            key, row, f"is not between {low:g} and {high:g} {unit}. Correct it, or leave it blank"
        )
    return values


def _typical(values: Array) -> float:
    return float(np.nanmedian(values)) if np.isfinite(values).any() else np.nan


def _temperature_c(table: RawTable) -> Array:
    values = _readings(table, "temperature")
    if "temperature" in table and {"f", "degf"} & set(
        header_words(table.header("temperature")).split()
    ):
        values = (values - 32) / 1.8
    return _within(table, "temperature", values - 273.15 * (_typical(values) > 200), -60, 60, "°C")


def _to_w_m2(table: RawTable) -> float:
    """From a unit in the column's header, or on its line of a NASA POWER preamble."""
    header = table.header("ghi")
    lines = [line for line in table.preamble.splitlines() if line.startswith(header)]
    stated = units.irradiation_units(" ".join([header, *lines]))
    per_hour = [factor for unit, factor in stated.items() if unit.endswith(("hour", "m²"))]
    return per_hour[0] * 1000 / 24 if per_hour else 1.0


def read_weather(options: TableFile, log: Log) -> WeatherYear:
    """One year in solar time. Finer steps are averaged; of several years, the last is used."""
    table = read_table(options, COLUMNS, "weather", log)
    table.require("ghi")
    path = table.path
    ghi = _within(table, "ghi", _readings(table, "ghi") * _to_w_m2(table), -99, 1600, "W/m²")
    rows = pd.DataFrame(
        {"ghi": np.maximum(ghi, 0), "air": _temperature_c(table)}, read_times(table)
    )
    if (ghi < 0).any():
        log.infer(f"{path.name}: negative irradiance, a sensor's night-time offset, is taken as 0.")
    hourly = rows.groupby(rows.index.floor("h")).mean()
    hourly = hourly[(hourly.index.month != 2) | (hourly.index.day != 29)]
    day = np.cumsum(np.append(0, DAYS_IN_MONTH))[hourly.index.month - 1] + hourly.index.day - 1
    year = hourly.groupby(day * 24 + hourly.index.hour).last().reindex(range(HOURS_PER_YEAR))
    if len(hourly) > HOURS_PER_YEAR + 48:
        log.infer(f"{path.name}: it holds more than a year, so the latest of each hour is used.")
    missing = year["ghi"].isna().mean()
    if missing > _MOST_MISSING:
        raise HarmattanError(
            f"{path}: {missing:.0%} of the year's hours have no irradiance. Give a whole hourly "
            "year, nights included, or leave the file out to use a modelled one."
        )
    if missing:
        log.warn(
            f"{path.name}: {missing * HOURS_PER_YEAR:.0f} missing hours are filled from the days "
            "around them."
        )
    ghi, air = (
        pd.DataFrame(year[name].to_numpy().reshape(365, 24))
        .interpolate(limit_direction="both")
        .to_numpy()
        for name in year
    )
    if np.isnan(air).any():
        log.warn(f"{path.name} has no air temperature, so {_ASSUMED_AIR_C:g} °C is assumed.")
    if not 1.5 <= ghi.sum() / 365_000 <= 9:
        raise HarmattanError(
            f"{path}: '{table.header('ghi')}' sums to {ghi.sum() / 365_000:.3g} kWh/m²/day. Give "
            "it in W/m²."
        )
    log.read("weather", path, unit="W/m²")
    return _in_solar_time(ghi, np.nan_to_num(air, nan=_ASSUMED_AIR_C), path.name, log)


def _in_solar_time(ghi: Array, air: Array, name: str, notes: Notes) -> WeatherYear:
    """The sunshine itself shows when noon is, whatever the clock's zone or labelling."""
    clock = np.exp(2j * np.pi * (np.arange(24) - 12) / 24)
    noon = float(np.angle(ghi.sum(axis=0) @ clock) * 24 / (2 * np.pi))
    shift = int(np.floor(noon + 1)) if abs(noon + 0.5) > 1 else 0
    if shift:
        notes.infer(
            f"{name}: its clock is {shift:+d} h from solar time, and is shifted to match the load."
        )
    return WeatherYear(
        np.roll(ghi.ravel(), -shift),
        np.roll(air.ravel(), -shift),
        shift - noon,
        f"measured ({name})",
    )


def read_wind_records(
    options: TableFile, unit: str | None, height_m: float | None, log: Log
) -> WindRecords:
    table = read_table(options, COLUMNS, "records", log)
    table.require("wind")
    path, header = table.path, table.header("wind")
    calm_as_zero = [
        0 if str(cell).strip().lower() == "calm" else cell for cell in table.raw("wind")
    ]
    table.columns[table.position("wind")] = calm_as_zero
    speed = _readings(table, "wind")
    name, factor, assumed = units.wind_unit(
        str(path), unit, header, _typical(speed), "--set wind.unit=UNIT"
    )
    if assumed:
        log.warn(
            f"{path.name}: '{header}' names no unit, so m/s is assumed. For knots, set wind.unit."
        )
    own = units.speed_unit(header, within=True)
    log.prefer(name, own and own[0], f"'{header}' in {path.name}")
    log.prefer(height_m, height_named(header), f"'{header}' in {path.name}")
    height = height_m or height_named(header)
    if height is None:
        raise HarmattanError(
            f"{path}: the anemometer's height is not given. State it with --wind-height METRES."
        )
    pressure, humidity = _readings(table, "pressure"), _readings(table, "humidity")
    # Pa, hPa and kPa are a factor of ten or more apart, which no weather is.
    pressure = pressure / (
        1000 if _typical(pressure) > 20_000 else 10 if _typical(pressure) > 200 else 1
    )
    humidity = humidity * (100 if _typical(humidity) <= 1 else 1)
    known = np.isfinite(speed)
    if not known.any():
        raise HarmattanError(f"{path}: '{header}' holds no speeds. Check the file.")
    if not known.all():
        log.infer(f"{path.name}: {(~known).sum():,} rows have no wind speed and are left out.")
    log.read("wind", path, unit=f"{name} at {height:g} m")
    return WindRecords(
        read_times(table)[known],
        _within(table, "wind", speed * factor, 0, 75, "m/s")[known],
        height,
        _within(table, "pressure", pressure, 50, 110, "kPa")[known],
        _temperature_c(table)[known],
        np.minimum(_within(table, "humidity", humidity, 0, 105, "%")[known] / 100, 1),
    )
