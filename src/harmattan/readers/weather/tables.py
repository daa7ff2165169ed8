"""A year of wind, sun and temperature from one place's table."""

import re
from collections.abc import Collection, Iterator
from dataclasses import dataclass

import numpy as np

from harmattan.core.arrays import Array
from harmattan.core.errors import HarmattanError, Mend
from harmattan.core.notices import Notes
from harmattan.readers.series import hours
from harmattan.readers.series.reader import MOST_MISSING, TimeTable, read_series
from harmattan.readers.series.stamps import HOUR_S
from harmattan.readers.tables.columns import Vocabulary, header_words
from harmattan.readers.weather import quantities
from harmattan.readers.weather.dataset import AIR, ASSUMED_AIR_C, GHI, WIND, Origin, Point, Stamp
from harmattan.readers.weather.long_tables import single_series
from harmattan.readers.weather.merge import Contribution, Target
from harmattan.readers.weather.readings import air_by_row
from harmattan.readers.weather.sunshine import has_sunshine, sunshine_year
from harmattan.readers.weather.wind import mast_height_m, wind_year, with_speeds
from harmattan.settings.country import COUNTRY
from harmattan.settings.fields import TableFile

LONGEST_STEP_H = 3
COLUMNS: Vocabulary = {
    **quantities.STATION,
    **quantities.ON_A_PLANE,
    **quantities.ON_THE_GROUND,
    "place": (
        rf"(region|state|place|location|site|{'|'.join(COUNTRY.region_words)})( name)?|name",
        r"(city|town|station)( name)?",
    ),
    "latitude": (r"lat|latitude",),
    "longitude": (r"lon|long|longitude",),
}
_ERA5_NAMES = re.compile(
    r"valid time|[uv]10{1,2}|ssrd|.*\b[uv] component of wind.*|surface solar radiation downwards.*"
)


@dataclass(frozen=True)
class WeatherRequest:
    """What to read from weather files."""

    variables: Collection[str] = (WIND, GHI, AIR)
    hub_m: float = 100  # of wind at several heights, the nearest to this is read
    wind_height_m: float | None = None  # as the user states it


def open_weather_table(options: TableFile, section: str, notes: Notes) -> TimeTable:
    """Return a table of weather, with wind speeds where it has only their components."""
    return with_speeds(read_series(options, COLUMNS, section, notes))


def holds_any(series: TimeTable, wanted: WeatherRequest) -> bool:
    """Return whether a table has a column for any of the wanted variables."""
    has_wind = WIND in wanted.variables and "wind" in series.table
    return has_wind or has_sunshine(series) or "temperature" in series.table


def check_step(source: str, step_s: float) -> None:
    """Refuse steps too far apart to show the shape of a day."""
    if step_s > LONGEST_STEP_H * HOUR_S:
        raise HarmattanError(
            f"{source}: its steps are {step_s / HOUR_S:g} hours apart. Give a whole year of hours."
        )


def table_contributions(
    series: TimeTable, target: Target, point: Point | None, wanted: WeatherRequest
) -> Iterator[Contribution]:
    """Yield each wanted variable that the table of one place holds. `point` is that place."""
    series = single_series(series, wanted.wind_height_m or wanted.hub_m)
    table, name = series.table, series.table.path.name
    has_wind = WIND in wanted.variables and "wind" in table
    has_sun = has_sunshine(series)
    if not holds_any(series, wanted):
        table.require("wind" if WIND in wanted.variables else "ghi")
    zone_h, last_s = zone_of(series), float(series.clock.starts_s.max())

    def offer(
        variable: str, values: Array, stamp: Stamp, height_m: float | None = None
    ) -> Contribution:
        return Contribution(variable, values, Origin(name, stamp, height_m, zone_h, last_s), target)

    if has_sun:
        stamp = stamp_of(series, "ghi")
        yield offer(GHI, sunshine_year(series, point, _ahead_h(series, stamp)), stamp)
    check_step(str(table.path), series.clock.step_s)
    stamp = stamp_of(series, "wind")
    if has_wind:
        speeds = wind_year(series, wanted.wind_height_m or wanted.hub_m, _ahead_h(series, stamp))
        own_height = mast_height_m(series)
        table.notes.prefer(
            wanted.wind_height_m,
            own_height,
            f"The wind's height in {name}",
            Mend("firm.wind_height_m"),
        )
        yield offer(WIND, speeds, stamp, wanted.wind_height_m or own_height)
    if (has_sun or not has_wind) and (air := _air_year(series, stamp)) is not None:
        yield offer(AIR, air, stamp)
    if zone_h is None and has_wind and not has_sun:
        table.notes.infer(
            "time-zone-assumed",
            f"{name} names no time zone, so it is taken as local, or as that of any sun that "
            "names none. If it is in UTC, head its times 'time (UTC)'.",
        )


def _is_era5(series: TimeTable) -> bool:
    names = (header_words(header.partition("(")[0]) for header in series.table.headers)
    return any(map(_ERA5_NAMES.fullmatch, names))


def zone_of(series: TimeTable) -> float | None:
    """Return the hours by which a table's clock is ahead of UTC, if that is known."""
    if series.clock.utc_offset_h is None and _is_era5(series):
        series.table.notes.infer(
            "time-zone-inferred", f"{series.table.path.name} has ERA5's names, so it is in UTC."
        )
        return 0.0
    return series.clock.utc_offset_h


def stamp_of(series: TimeTable, key: str) -> Stamp:
    """Return what a time means for a column.

    ERA5 and Open-Meteo give the sun of the hour before a time, but the wind at that instant.
    """
    table = series.table
    header = header_words(table.header(key)) if key == "ghi" and key in table else ""
    if "instant" in header or (key != "ghi" and (series.facts.has_instants or _is_era5(series))):
        return "instant"
    is_era5s = header.startswith(("ssrd", "surface solar radiation downwards"))
    return "end" if series.clock.stamped_at_end or is_era5s else "start"


def _ahead_h(series: TimeTable, stamp: Stamp) -> float:
    """How far a column's hours lie from the table's. An instant stands for the hour after it."""
    steps = int(series.clock.stamped_at_end) - int(stamp == "end")
    return steps * min(series.clock.step_s / HOUR_S, 1)


def _air_year(series: TimeTable, stamp: Stamp) -> Array | None:
    table, clock = series.table, series.clock.ahead(_ahead_h(series, stamp))
    measured = hours.calendar_year(clock, air_by_row(series))
    air, absent = hours.filled(measured), np.isnan(measured).mean()
    if np.isnan(air).any():
        table.warn_unread("temperature", f"{ASSUMED_AIR_C:g} °C is assumed")
        return None
    if absent > MOST_MISSING:
        table.notes.warn(
            "missing-hours-filled",
            f"{table.path.name}: {absent:.0%} of the air temperatures are filled in.",
        )
    return air
