"""One made-up year at Addis Ababa, in many forms, must always be read as the same hours."""

from pathlib import Path

import geopandas as gpd
import numpy as np
import pandas as pd
import pytest
import shapely
import xarray as xr
from pytest import approx

from harmattan.core.sources import Log
from harmattan.hourly.gazetteer import Gazetteer
from harmattan.readers.series.stamps import zone_named
from harmattan.readers.weather.dataset import AIR, GHI, WIND, one_place, origin
from harmattan.readers.weather.files import place_contributions, read_site_weather
from harmattan.readers.weather.merge import merged
from harmattan.readers.weather.tables import WeatherRequest
from harmattan.settings.fields import TableFile
from tests.makers import refused

POINT = (38.7, 9.0)
TIMES = pd.date_range("2023-01-01", periods=8760, freq="h")  # in UTC
CLOUD = np.random.default_rng(0).uniform(0.7, 1, 8760)
SOLAR_TIME_H = TIMES.hour.to_numpy() + 0.5 + POINT[0] / 15
SUN = (np.maximum(900 * np.cos((SOLAR_TIME_H - 12) * np.pi / 12), 0) * CLOUD).round(1)
SPEED, WARMTH = (8 * CLOUD).round(2), (20 + 5 * CLOUD).round(2)
SSRD = np.roll(SUN, 1) * 3600  # J/m² in the hour before each time


def table(name, columns, above=""):
    Path(name).parent.mkdir(exist_ok=True)
    Path(name).write_text(above + pd.DataFrame(columns).to_csv(index=False), "utf-8")
    return name


def for_firm(name, log=None):
    log = log or Log()
    region = {"region": ["Addis"], "code": "", "zone": "", "is_state": False}
    places = Gazetteer(gpd.GeoDataFrame(region, geometry=[shapely.Point(POINT).buffer(0.3)]), log)
    offers = place_contributions(
        [Path(name)], TableFile(), "firm.weather", places, WeatherRequest(), log
    )
    return merged(one_place(POINT, 3), offers, log)


def for_village(name, log=None):
    return read_site_weather(TableFile(file=Path(name)), one_place(POINT, 3), log or Log())


def assert_hours(weather, variable, wanted):
    assert np.abs(weather[variable].to_numpy()[0] - wanted).max() < 0.01


either_study = pytest.mark.parametrize("read", [for_firm, for_village])


@pytest.mark.parametrize(
    ("header", "hours"),
    [
        ("time (UTC + 3)", 3),
        ("time (UTC−3)", -3),
        ("time (UTC+5.5)", 5.5),
        ("Time (GMT+5.30)", 5.5),
        ("time UTC+0545", 5.75),
        ("(UTC+03:00) Nairobi", 3),
        ("time (UTC) - 10 minutes", 0),
        ("time (Africa/Addis_Ababa)", 3),
        ("time (Europe/Lisbon)", 0),
        ("date/time", None),
    ],
)
def test_a_zone_is_read_however_it_is_written(header, hours):
    assert zone_named(header) == hours


def test_a_zone_named_above_a_table_places_its_wind():
    name = table("a.csv", {"time": TIMES, "wind": SPEED}, "Time zone: Africa/Accra\n")
    assert_hours(for_firm(name), WIND, SPEED)


@either_study
@pytest.mark.parametrize("header", ["ssrd", "ssrd (J/m2)", "surface_solar_radiation_downwards"])
def test_era5_lands_running_totals_are_undone_in_a_table(read, header):
    totals = pd.Series(SSRD).groupby((TIMES - pd.Timedelta(seconds=1)).normalize()).cumsum()
    assert_hours(read(table("a.csv", {"time": TIMES, header: totals})), GHI, SUN)


@either_study
def test_a_download_may_have_a_table_for_each_group_of_variables(read):
    groups = {"wind": {"u10": SPEED, "v10": 0}, "sun": {"ssrd": SSRD}, "rain": {"tp": CLOUD}}
    for group, columns in (groups | {"air": {"t2m": WARMTH + 273.15}}).items():
        table(f"era5/{group}.csv", {"valid_time": TIMES, **columns, "lat": 9, "lon": 38.7})
    log = Log()
    weather = read("era5", log)
    assert_hours(weather, GHI, SUN)
    assert_hours(weather, AIR, WARMTH)
    assert any("Not used" in warning and "rain.csv" in warning for warning in log.warnings)


def test_heights_in_rows_are_not_averaged():
    rows = [
        pd.DataFrame({"time (UTC)": TIMES, "height (m)": height, "wind_speed": speed})
        for height, speed in ((10, SPEED[::-1] / 2), (80, SPEED))
    ]
    weather = for_firm(table("a.csv", pd.concat(rows)))
    assert_hours(weather, WIND, SPEED)
    assert origin(weather, WIND).height_m == 80


def two_places(header, labels, time="time (UTC)", sun=SUN):
    return pd.concat(
        pd.DataFrame({header: label, time: TIMES, "shortwave_radiation (W/m²)": sun * share})
        for label, share in zip(labels, (0.6, 1), strict=True)
    )


@either_study
def test_series_that_an_unknown_column_divides_are_not_averaged(read):
    with refused("a series for each 'logger': A, B"):
        read(table("a.csv", two_places("logger", "AB")))


def test_a_column_of_cities_names_places():
    assert_hours(for_firm(table("a.csv", two_places("City", ["Gondar", "Addis"]))), GHI, SUN)


@either_study
def test_open_meteos_table_of_several_places_gives_each_its_own(read):
    above = (
        "location_id,latitude,longitude,elevation,utc_offset_seconds,timezone\n"
        "0,12.6,37.5,2100,0,GMT\n1,9.0,38.75,2300,0,GMT\n\n"
    )
    rows = two_places("location_id", (0, 1), "time", np.roll(SUN, 1))
    assert_hours(read(table("a.csv", rows, above)), GHI, SUN)


@pytest.mark.parametrize("sun", ["SWGDN", "SIS", "ghi"])
def test_a_grid_stamped_at_the_start_with_its_air_in_fahrenheit(sun):
    layers = {
        sun: (SUN, "W m-2"),
        "wind_speed_100m": (SPEED, "m s-1"),
        "T2M": (WARMTH * 1.8 + 32, "degF"),
        "T10M": (WARMTH * 1.8 + 30, "degF"),
    }
    axes = {"time": TIMES, "lat": [8.9, 9.1], "lon": [38.6, 38.8]}
    xr.Dataset(
        {
            name: (tuple(axes), np.tile(values[:, None, None], (1, 2, 2)), {"units": unit})
            for name, (values, unit) in layers.items()
        },
        axes,
    ).to_netcdf("a.nc")
    weather = for_firm("a.nc")
    for variable, wanted in ((GHI, SUN), (WIND, SPEED), (AIR, WARMTH)):
        assert_hours(weather, variable, wanted)


def test_a_half_hour_zone_does_not_move_a_sun_that_is_on_time():
    noon_h = 12 + 5.5 - 77.2 / 15 - 0.3  # Delhi's, with cloudy afternoons
    sun = np.maximum(900 * np.cos((TIMES.hour + 0.5 - noon_h) * np.pi / 12), 0) * CLOUD
    options = TableFile(file=Path(table("a.csv", {"time": TIMES, "ghi": sun})))
    weather = read_site_weather(options, one_place((77.2, 28.6), 5.5), Log())
    assert np.roll(weather[GHI][0], 6) == approx(sun.to_numpy(), abs=0.01)


def test_a_place_in_the_name_of_a_zone_owns_no_column():
    local = TIMES + pd.Timedelta(hours=3)
    name = table("a.csv", {"time (Africa/Addis_Ababa)": local, "wind": SPEED})
    assert_hours(for_firm(name), WIND, SPEED)
