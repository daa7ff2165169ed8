from pathlib import Path

import numpy as np
import pandas as pd
import pytest
import shapely
from pytest import approx

from harmattan.nigeria import states as nigeria
from harmattan.nigeria.climate import EARLIER_WIND, bundled_grid
from harmattan.readers.grids.grid import values_at
from tests.makers import field, local, rows, said, screen, shapes_file, tif, wind_at

ATLAS = pd.read_csv(Path(__file__).parents[2] / "data" / "atlas-by-state.csv", index_col="state")
PEAKS = pd.read_csv(
    Path(__file__).parents[2] / "data" / "wind-peak-by-state.csv", index_col="state"
)


def test_state_means_are_those_of_the_atlases(default_run):
    for technology, column, within in (
        ("wind", "wind_100m_mean_m_s", 0.05),
        ("solar", "ghi_mean_kwh_m2_day", 0.01),
    ):
        got = rows(default_run, technology)["resource_mean"]
        assert got.to_dict() == approx(ATLAS[column].to_dict(), rel=within)


def test_each_states_windiest_place_has_the_atlas_speed():
    lon, lat, speed = PEAKS.to_numpy().T
    corners = [(east, north) for east in (-0.1, 0.1) for north in (-0.1, 0.1)]
    around = [values_at(bundled_grid("wind_speed"), lon + x, lat + y) for x, y in corners]
    error = np.abs(np.mean(around, axis=0) / speed - 1)
    assert error.mean() < 0.025 and error.max() < 0.065


def test_plateaus_best_wind_is_where_the_atlas_has_it(default_run):
    best = rows(default_run.best_locations, "wind").loc["Plateau"]
    peak = PEAKS.loc["Plateau"]
    degrees = np.hypot(best["longitude"] - peak["longitude"], best["latitude"] - peak["latitude"])
    assert len(best) == 3 and (degrees < 0.3).all()
    assert best["resource"].to_numpy() == approx(peak["wind_100m_m_s"], rel=0.06)
    # Release 0.2.0 listed this point, 105 km away, where the atlas has at most 5.5 m/s.
    at = np.array([8.875]), np.array([9.375])
    assert values_at(bundled_grid(EARLIER_WIND), *at) == approx(7.44)
    assert values_at(bundled_grid("wind_speed"), *at) < 6.4


def test_the_earlier_calibration_is_named_or_said_to_have_no_effect(default_run):
    assert "wind.calibration=peaks" in said(screen(wind__calibration="states"))
    assert "wind.calibration" not in said(default_run)
    own = local(wind__files=tif("wind_100m.tif", field(wind_at)), wind__calibration="states")
    assert "wind.calibration has no effect" in said(own)


@pytest.mark.parametrize("layers", [("wind_speed",), ("ghi", "ghi_calibration")])
def test_borders_show_no_step(layers):
    grid = bundled_grid(*layers)
    window = grid.geometry.window_over((2.7, 6.5, 14.7, 13.9))
    lon, lat = np.broadcast_arrays(*grid.geometry.centres(window))
    state = nigeria.states_at(shapely.points(lon.ravel(), lat.ravel())).reshape(lon.shape)
    steps, crosses = np.abs(np.diff(np.log(grid.read(window)))), np.diff(state) != 0
    assert steps[crosses].mean() < 1.5 * steps[~crosses & (state[:, 1:] >= 0)].mean()


@pytest.mark.parametrize(
    ("lon", "lat", "message"),
    [
        (-1, 9, "Outside Nigeria the bundled wind is fitted"),
        (47, -19, "Outside Nigeria the bundled wind is fitted"),
        (45, 24, "Outside Africa the bundled wind is uncalibrated"),
        (-5, 37, "Outside Africa the bundled wind is uncalibrated"),
    ],
)
def test_the_reach_of_the_calibration_is_stated(default_run, lon, lat, message):
    box = shapes_file("r.geojson", [shapely.box(lon, lat, lon + 1, lat + 1)], demand_mw=[5])
    assert message in said(screen(regions__file=box)) and "Outside" not in said(default_run)
