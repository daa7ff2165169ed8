import numpy as np
import pandas as pd
import pvlib
import pytest
from pytest import approx

from harmattan.nigeria.climate import Surroundings
from harmattan.readers.weather.dataset import GHI, local_hours
from harmattan.studies.local.locality import site_of
from harmattan.technology.solar import physics as solar
from harmattan.technology.solar.hourly import hourly_yield, monthly_totals
from harmattan.technology.solar.settings import Solar
from harmattan.technology.solar.sky import Sun
from harmattan.technology.solar.weather_model import modelled_weather, year_of_sun


@pytest.mark.parametrize("latitude", [5.0, 13.0, -26.0])
def test_light_on_a_plane_agrees_with_the_suns_true_position(latitude):
    """Against NREL's solar position algorithm, in place of series in the day of the year."""
    ghi = local_hours(modelled_weather(site_of((0, latitude), None), 5.5, 1, 1), GHI)
    days = np.arange(8760) // 24 + 1
    noon = pvlib.solarposition.equation_of_time_spencer71(days)
    times = pd.date_range("2021-01-01 00:30", periods=8760, freq="h", tz="UTC")
    times -= pd.to_timedelta(noon, "min")
    sun = pvlib.solarposition.get_solarposition(times, latitude, 0)
    parts = pvlib.irradiance.erbs(ghi, sun["zenith"], days)
    expected = pvlib.irradiance.get_total_irradiance(
        20, 180 if latitude > 0 else 0, sun["zenith"], sun["azimuth"], parts["dni"], ghi,
        parts["dhi"], pvlib.irradiance.get_extra_radiation(days), albedo=0.2, model="haydavies",
    )["poa_global"]  # fmt: skip
    found = year_of_sun(latitude).on_fixed(ghi.reshape(365, 24), 20).ravel()
    assert monthly_totals(found) == approx(monthly_totals(expected.to_numpy()), rel=0.01)


def test_the_noon_sun_of_june_is_north_of_lagos():
    sun = Sun(6.5, np.array([172]), np.array([12.0]))
    assert np.cos(np.radians(sun.azimuth_deg)) == approx(1)
    assert sun.zenith_deg == approx(23.45 - 6.5, abs=0.05)


def test_array_output_agrees_with_pvwatts():
    irradiance, air = np.array([200.0, 600, 1000]), np.array([20.0, 30, 40])
    expected = pvlib.pvsystem.pvwatts_dc(
        irradiance, pvlib.temperature.ross(irradiance, air, 45), 1, -0.004
    )
    assert irradiance / 1000 * solar.PvSystem().output(irradiance, air) == approx(
        expected * 0.97 * 0.965 * 0.925
    )


@pytest.mark.parametrize(("point", "ghi"), [((8.5, 12.0), 5.9), ((6.3, 4.9), 4.4)])
def test_the_yearly_model_agrees_with_an_hourly_year(point, ghi):
    near = Surroundings.of(*np.array(point)[:, None])
    yearly = solar.tilted_capacity_factor(
        ghi * near.layer("tilt_gain"), near.layer("temperature"), solar.PvSystem()
    )
    hourly = hourly_yield(
        modelled_weather(site_of(point, None), ghi, 0), point[1], Solar()
    ).kwh_per_kw.mean()
    assert yearly.item() == approx(hourly, rel=0.015)
