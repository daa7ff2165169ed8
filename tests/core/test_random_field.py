import numpy as np
import pytest
from pyproj import Geod
from pytest import approx
from scipy import stats

from harmattan.core.random_field import RandomField

FIELD, STEPS = RandomField(stream=9, persistence=0.5, east_west_km=800, north_south_km=300), 20_000


def correlation(one, other):
    return np.corrcoef(one, other)[0, 1]


@pytest.mark.parametrize("point", [(8.5, 12.0), (-180.0, -45.0), (30.0, 90.0)])
def test_a_points_series_is_a_standard_normal_autoregression(point):
    series = FIELD.at(point, 0, STEPS)
    assert stats.kstest(series, "norm").statistic < 0.02
    for lag in (1, 2, 3):
        assert correlation(series, np.roll(series, lag)) == approx(0.5**lag, abs=0.03)


@pytest.mark.parametrize("start", [(8.0, 0.0), (179.0, 0.0)])
@pytest.mark.parametrize(("bearing", "reach_km"), [(90, 800), (0, 300)])
@pytest.mark.parametrize("km", [50, 300, 800])
def test_correlation_falls_exponentially_with_distance(start, bearing, reach_km, km):
    end = Geod(ellps="WGS84").fwd(*start, bearing, 1000 * km)[:2]
    found = correlation(FIELD.at(start, 0, STEPS), FIELD.at(end, 0, STEPS))
    assert found == approx(np.exp(-km / reach_km), abs=0.03)


def test_seeds_and_streams_are_independent():
    series = FIELD.at((8, 9), 0, STEPS)
    for other in (FIELD.at((8, 9), 1, STEPS), RandomField(8, 0.5, 800, 300).at((8, 9), 0, STEPS)):
        assert abs(correlation(series, other)) < 0.03
