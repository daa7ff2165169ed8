import numpy as np
import pytest

from harmattan.nigeria.names import state_table
from harmattan.places.countries import country_codes, utc_offsets_h


@pytest.mark.parametrize(
    ("lon", "lat", "country", "offset_h"),
    [
        (36.8, -1.3, "KE", 3),
        (-0.2, 5.6, "GH", 0),
        (2.6, 6.5, "BJ", 1),
        (15.3, -4.4, "CD", 1),
        (27.5, -11.7, "CD", 2),  # one country, two clocks
        (17.1, -22.6, "NA", 2),
        (31.2, 30.0, "EG", 2),  # standard time, in the north
        (151.2, -33.9, "AU", 10),  # and in the south
        (77.2, 28.6, "IN", 5.5),
        (-30, 0, "", -2),
    ],
)
def test_a_points_country_and_clock(lon, lat, country, offset_h):
    point = np.array([lon]), np.array([lat])
    assert (country_codes(*point)[0], utc_offsets_h(*point)[0]) == (country, offset_h)


def test_every_capital_is_in_nigeria_at_one_hour_ahead():
    lon, lat = state_table()[["capital_lon", "capital_lat"]].to_numpy(float).T
    assert set(country_codes(lon, lat)) == {"NG"} and set(utc_offsets_h(lon, lat)) == {1}


def test_no_point_has_no_clock():
    assert np.isnan(utc_offsets_h(np.array([np.nan]), np.array([np.nan]))).all()
