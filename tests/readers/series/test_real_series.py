import numpy as np
import pandas as pd
import pytest
from pytest import approx

from harmattan.core.notices import Notes
from harmattan.readers.series.reader import read_series
from harmattan.readers.tables.columns import Quantity
from harmattan.settings.fields import TableFile
from tests.makers import refused
from tests.readers.series.years import hour_of_year, load, records, warned, weather

pytestmark = pytest.mark.realdata


def test_a_stations_year_from_september(real):
    path = real / "series/bauchi_hourly.csv"
    rows = pd.read_csv(path, parse_dates=["Timestamp"])
    year, log = weather(path)
    assert year.ghi_w_m2.sum() / 365_000 == approx(5.54, abs=0.005) and not log.warnings
    latest = rows[-8000:]
    at = hour_of_year(pd.DatetimeIndex(latest["Timestamp"]))
    assert np.allclose(year.ghi_w_m2[at], latest["GHI_MEAN"].clip(lower=0))
    assert np.allclose(records(path, "m/s", 3)[0].wind_m_s, rows["WS_MEAN"])


def test_an_epw_year_from_italy(real):
    path = real / "series/pvgis_tmy_45N_8E.epw"
    year, log = weather(path)
    # The file's own mean counts an outage of 69 hours in May as darkness.
    own = pd.read_csv(path, skiprows=8, header=None)[13].to_numpy()
    assert own.sum() / 365_000 == approx(3.93, abs=0.005)
    assert set(np.flatnonzero(abs(year.ghi_w_m2 - own) > 1e-9) // 24) == {135, 136, 137, 138}
    assert warned(log, "69 missing hours")
    assert warned(log, "latitude 45, longitude 8") and not warned(weather(path, (8, 45))[1], "km")


def test_a_villages_load_and_yields_with_no_times(real):
    path = real / "series/village_load_solar_wind.csv"
    rows = pd.read_csv(path, sep=";")
    with refused("has no unit"):
        load(profile_file=path)
    assert np.allclose(load(profile_file=path, unit="kW")[0], rows["Demand"])
    per_kw = {name: Quantity((f"{name}( gen)?",), low=0, high=1) for name in ("solar", "wind")}
    series = read_series(TableFile(file=path), per_kw, "", Notes())
    for key, header in (("solar", "SolarGen"), ("wind", "Wind")):
        assert np.allclose(series.year(series.values(key), key, ""), rows[header])


def test_a_leap_year_of_national_demand(real):
    path, header = real / "series/national_demand_2016.xlsx", "National Suppressed Demand"
    with refused("several columns"):
        load(profile_file=path, unit="MW")
    mean, _, log = load(profile_file=path, unit="MW", columns={"load": header})
    mw = pd.read_excel(path, header=3, engine="calamine")[header].to_numpy()
    assert np.allclose(mean, 1000 * np.delete(mw, np.s_[1416:1440])) and not log.warnings
