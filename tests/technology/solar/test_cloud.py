import numpy as np
import pytest
from pytest import approx

from benchmarks import measured_years
from benchmarks.measured_years import SUNYANI, SUNYANI_KWH_M2_DAY
from harmattan.core.arrays import DAYS_IN_MONTH
from harmattan.technology.solar.cloud import cloud_chances

KANO = (8.52, 12.0)


def days(point, seed=0, years=3, **options):
    return np.hstack(cloud_chances(point, seed, years, **options)).ravel()


@pytest.mark.parametrize("point", [KANO, (-70.6, -33.4), (180, 0), (0, 90)])
@pytest.mark.parametrize("years", [1, 3])
def test_each_month_has_evenly_spread_chances_anywhere(point, years):
    for month, length in zip(cloud_chances(point, 2, years), DAYS_IN_MONTH, strict=True):
        assert month.shape == (years, length)
        assert np.sort(month, axis=None) == approx((np.arange(month.size) + 0.5) / month.size)


def test_nearer_places_share_more_cloud():
    dutse, sokoto, lagos, nairobi = (9.34, 11.76), (5.24, 13.06), (3.39, 6.45), (36.8, -1.3)
    alike = np.corrcoef([days(point) for point in (KANO, dutse, sokoto, lagos, nairobi)])[0]
    assert 1 > alike[1] > 0.7 > alike[2] > 0.35 > alike[3] and abs(alike[4]) < 0.1


def test_cloud_persists_as_it_was_tuned_to():
    lagged = [np.corrcoef(one, np.roll(one, 1))[0, 1] for one in (days(KANO, s) for s in range(8))]
    assert np.mean(lagged) == approx(0.18, abs=0.04)


def test_the_same_cloud_everywhere_is_that_of_release_0_2_0():
    for point in (KANO, (36.8, -1.3)):
        chances = days(point, same_everywhere=True)
        assert chances[::200] == approx([0.726, 0.005, 0.458, 0.177, 0.489, 0.261], abs=1e-3)
        assert chances @ np.arange(1095) == approx(299016.3902, abs=1e-3)


@pytest.mark.realdata
@pytest.mark.parametrize(("ghi", "least_served"), [(SUNYANI_KWH_M2_DAY, 0.99), (None, 0.98)])
def test_a_99_percent_design_in_sunyanis_measured_year(real, ghi, least_served):
    """Nothing is fitted to this year. Keep it so. The bundled irradiation is 7% above its own."""
    measured = measured_years.sunyani_output(real)
    for seed in range(5):
        modelled = measured_years.modelled_output(SUNYANI, seed, ghi)
        assert measured_years.solar_and_battery(modelled, measured).served_share >= least_served
