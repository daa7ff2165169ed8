import math

import numpy as np
import pandas as pd
import pytest
from pytest import approx
from scipy import stats

from benchmarks import weather_statistics as statistics
from harmattan.technology.wind import physics
from harmattan.technology.wind.catalogue import catalogue
from harmattan.technology.wind.weather_model import modelled_wind

SOKOTO, LAGOS = (5.24, 13.06), (3.39, 6.45)
# Night over day, and the three seasons (Sterl et al. 2022; reported).
IRENA = {"north of 11N": (1.86, [1.22, 0.86, 0.92]), "9-11N": (1.67, [1.13, 1.06, 0.81])}


@pytest.fixture(scope="module", params=[0, 1])
def seed(request):
    return request.param


@pytest.fixture(scope="module")
def wind(seed):
    return statistics.wind_at(statistics.capitals(), seed)


def hours(point, weibull_k=2.0, **options):
    speeds = modelled_wind(point, weibull_k, 0, 3, **options)
    return pd.DataFrame({"speed": speeds}, statistics.HOURS)


@pytest.mark.parametrize("weibull_k", [1.0, 2.0, 3.3, 5.0])
@pytest.mark.parametrize("years", [1, 3])
def test_speeds_are_the_weibulls_and_keep_its_capacity_factor(weibull_k, years):
    speeds = modelled_wind(SOKOTO, weibull_k, 0, years)
    assert speeds.shape == (years * 8760,) and speeds.mean() == approx(1)
    weibull = stats.weibull_min(weibull_k, scale=1 / math.gamma(1 + 1 / weibull_k))
    assert stats.kstest(speeds, weibull.cdf).statistic < 1e-3
    turbine = catalogue()["low-wind"]
    curve = physics.PowerCurve(turbine.speeds_m_s, turbine.power_kw)
    yearly = physics.weibull_capacity_factor(curve, np.array([6.5]), weibull_k)[0]
    assert physics.instant_capacity_factor(curve, 6.5 * speeds).mean() == approx(yearly, rel=1e-3)


def test_a_points_wind_depends_on_the_seed_and_on_nothing_asked_before():
    first = modelled_wind(SOKOTO, 2.0, 5, 3)
    kept = first.copy()
    first[:] = 0
    modelled_wind(LAGOS, 2.0, 5, 3)
    assert (modelled_wind(SOKOTO, 2.0, 5, 3) == kept).all()
    assert np.corrcoef(modelled_wind(SOKOTO, 2.0, 6, 3), kept)[0, 1] < 0.4


def test_northern_output_has_the_nights_and_seasons_that_it_was_fitted_to(wind, default_run):
    output = statistics.output_by_band(wind, statistics.northern_speeds_m_s(default_run.results))
    for band, (night_over_day, seasons) in IRENA.items():
        assert statistics.night_over_day(output)[band] == approx(night_over_day, rel=0.1)
        assert statistics.seasons(output)[band].tolist() == approx(seasons, abs=0.08)


def test_the_north_is_calmest_in_the_afternoon_on_utc():
    by_hour = modelled_wind(SOKOTO, 2.0, 0, 3).reshape(-1, 24).mean(axis=0)
    assert by_hour.argmin() in (13, 14) and by_hour.argmax() in (2, 3, 4)  # IRENA's, less an hour


def test_the_night_wind_fades_out_southwards():
    ratios = [statistics.night_over_day(hours((7, lat))).item() for lat in (12, 8.5, 8, 5)]
    assert ratios[0] > 1.3 > ratios[1] > 1.1 and ratios[2:] == approx([1, 1], abs=0.01)


def test_the_coast_is_windiest_in_august():
    speeds = hours(LAGOS)["speed"]
    assert speeds.groupby(speeds.index.month).mean().idxmax() == 8


def test_without_the_daily_cycle_the_seasons_stay():
    flat = hours(SOKOTO, daily_cycle=False)
    assert statistics.night_over_day(flat).item() == approx(1, abs=0.01)
    usual = statistics.seasons(hours(SOKOTO)).to_numpy()
    assert statistics.seasons(flat).to_numpy() == approx(usual, abs=0.01)


def test_a_steadier_weibull_keeps_the_night_wind():
    steady, usual = (statistics.night_over_day(hours(SOKOTO, k)).item() for k in (3.0, 2.0))
    assert steady == approx(usual, rel=0.03)


def test_spread_and_persistence_lie_in_the_observed_ranges(wind):
    days = statistics.daily_anomalies(wind)
    assert days.std().between(0.17, 0.29).all()
    assert statistics.persistence(days).between(0.3, 0.6).all()
    assert statistics.persistence(statistics.hourly_anomalies(wind)).between(0.68, 0.93).all()


def test_correlation_falls_with_distance_as_in_nasa_power(wind):
    pairs = statistics.pairs(statistics.daily_anomalies(wind), statistics.capitals())
    reach = statistics.reach(pairs)
    assert (reach.east_west_km, reach.north_south_km) == approx((820, 290), rel=0.15)
    assert statistics.far_apart_in_the_north(pairs) == approx(0.45, abs=0.06)
    hourly = statistics.pairs(statistics.hourly_anomalies(wind), statistics.capitals())
    assert statistics.reach_km(hourly) == approx(250, rel=0.1)


def test_dull_days_are_a_little_windier(wind, seed):
    sun = statistics.daily_anomalies(statistics.sun_at(statistics.capitals(), seed))
    assert statistics.daily_anomalies(wind).corrwith(sun).between(-0.27, 0).all()


@pytest.mark.realdata
def test_six_cities_that_nothing_was_fitted_to(real, seed):
    both = statistics.six_cities(real), statistics.wind_at(statistics.CITIES, seed)
    for anomalies_of in (statistics.daily_anomalies, statistics.hourly_anomalies):
        seen, modelled = map(anomalies_of, both)
        persistence = statistics.persistence(seen).mean()
        assert statistics.persistence(modelled).mean() == approx(persistence, abs=0.15)
        alike = statistics.by_distance(statistics.pairs(seen, statistics.CITIES)).to_numpy()
        found = statistics.by_distance(statistics.pairs(modelled, statistics.CITIES)).to_numpy()
        assert found == approx(alike, abs=0.2)
