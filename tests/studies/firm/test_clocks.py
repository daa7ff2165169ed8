"""Weather, load and modelled sun all keep each place's own clock."""

import numpy as np
import pandas as pd
import pvlib
import pytest
import shapely
from pytest import approx

import harmattan
from harmattan.readers.weather.dataset import noon_h
from tests.makers import said, shapes_file
from tests.studies.firm.years import HOURS, states, weather

# Longitude, latitude and time zone.
KENYA, GHANA = (35.6, 3.0, "Africa/Nairobi"), (-1.0, 9.5, "Africa/Accra")
WORKSHOP_KW = np.resize([2.0] * 9 + [10] * 4 + [30] * 4 + [4] * 7, 8760)


def abroad(*places, **options):
    boxes = [shapely.Point(lon, lat).buffer(0.3).envelope for lon, lat, _ in places]
    names = [zone.partition("/")[2] for *_, zone in places]
    shapes_file("abroad.geojson", boxes, name=names, demand_mw=[50] * len(places))
    settings = {"regions.file": "abroad.geojson", **options.pop("settings", {})}
    return states((), 80, settings, **options)


def true_noon_h(lon, lat, zone):
    days = pd.date_range("2023-01-01", periods=365, tz=zone)
    transit = pvlib.solarposition.sun_rise_set_transit_spa(days, lat, lon)["transit"]
    return ((transit - days) / pd.Timedelta(hours=1)).mean()


def test_the_modelled_sun_peaks_when_pvlib_says_on_each_places_clock():
    result = abroad(KENYA, GHANA)
    for name, place in (("Nairobi", KENYA), ("Accra", GHANA)):
        sun = result.profiles(name).solar.to_numpy()
        assert noon_h(sun) == approx(true_noon_h(*place), abs=0.1)
    assert "UTC+0 or UTC+3" in said(result) and "the load's shape through the day" in said(result)
    assert "No wind is built" in said(result) and "only in Nigeria" in said(result)
    assert (result.results.wind_mw == 0).all()


def test_a_setting_overrides_the_clock():
    sun = abroad(KENYA, settings={"firm.utc_offset_h": 2}).profiles().solar.to_numpy()
    assert noon_h(sun) == approx(true_noon_h(*KENYA) - 1, abs=0.1)


def stamped(values, clock):
    """Values on Kenya's clock, under the times of `clock`."""
    local = HOURS.tz_localize(KENYA[2])
    times = {"none": HOURS, "own": local, "utc": local.tz_convert("UTC")}[clock]
    return pd.DataFrame(values, times.rename("time"))


def kenyan_files(weather_clock, load_clock):
    year = weather(longitude=KENYA[0])
    columns = {"ghi": year.ghi, "wind speed 100 m (m/s)": year.wind, "temperature": year.air}
    stamped({name: np.roll(v, 3) for name, v in columns.items()}, weather_clock).to_csv("wx.csv")
    stamped({"load_kw": WORKSHOP_KW}, load_clock).to_csv("load.csv")


@pytest.mark.parametrize(
    ("weather_clock", "load_clock"), [("none", "none"), ("own", "utc"), ("utc", "own")]
)
def test_files_in_any_zone_meet_on_the_places_clock(weather_clock, load_clock):
    kenyan_files(weather_clock, load_clock)
    hours = abroad(KENYA, weather="wx.csv", load="load.csv").profiles()
    assert noon_h(hours.solar.to_numpy()) == approx(true_noon_h(*KENYA), abs=0.1)
    assert hours.wind.groupby(hours.index % 24).mean().idxmax() == 1  # 22:00 UTC
    assert (hours.load_mw / 50).to_numpy() == approx(WORKSHOP_KW / WORKSHOP_KW.mean())


def test_a_village_abroad_gets_the_same_design_from_files_in_any_zone():
    def cost(weather_clock, load_clock):
        kenyan_files(weather_clock, load_clock)
        settings = {"site.latitude": KENYA[1], "site.longitude": KENYA[0]}
        settings |= {"weather.file": "wx.csv", "load.profile_file": "load.csv"}
        design = harmattan.village(settings=settings).values["dispatch"]["least_cost"]
        return design["lcoe_ngn_per_kwh"]

    assert cost("utc", "own") == cost("own", "utc") == cost("none", "none")


def test_a_pumps_day_and_night_are_the_sites_own():
    by_day = np.where((HOURS.hour >= 6) & (HOURS.hour < 18), 6.0, 3.0)
    stamped({"wind speed 10 m (m/s)": by_day}, "utc").to_csv("mast.csv")
    settings = {"site.latitude": KENYA[1], "site.longitude": KENYA[0], "records.file": "mast.csv"}
    assert harmattan.pump(settings=settings).values["wind"]["day_to_night_ratio"] == approx(2)
