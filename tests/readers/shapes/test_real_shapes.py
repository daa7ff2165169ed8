"""Other people's boundary and network files."""

from pathlib import Path

import geopandas as gpd
import numpy as np
import pandas as pd
import pytest
from pyproj import Geod
from pytest import approx

from harmattan.core.sources import Log
from harmattan.nigeria.names import match_state, state_table
from harmattan.places.ground.network import read_network
from harmattan.places.regions import read_regions
from harmattan.settings.map_files import RegionSettings
from harmattan.settings.siting import Siting
from tests.makers import rows, shapes_file

pytestmark = pytest.mark.realdata


@pytest.mark.parametrize(
    "name",
    [
        "states_with_invalid_rings.geojson",
        "geoboundaries_states.geojson",
        "NIR-level_1.shp",
        "nga_admbnda_adm1_osgof_20190417.shp",
    ],
)
def test_every_file_of_states_is_screened_and_drawn(cli, real, default_run, name):
    path = real / "boundaries" / name
    cli("screen", "--regions", path, "--rates", "12", "--set", "uncertainty.draws=0")
    got = rows(pd.read_csv("outputs/results.csv"))
    assert sorted(got.index) == sorted(state_table().index)
    expected = rows(default_run).loc[got.index]
    assert got["demand_mw"].tolist() == approx(expected["demand_mw"].tolist())
    assert got["resource_mean"].tolist() == approx(expected["resource_mean"].tolist(), rel=0.01)
    assert Path("outputs/index.html").exists() and list(Path("outputs").rglob("*.png"))


def test_lgas_with_no_parent_or_code_come_out_apart_and_in_their_states(real):
    lgas = gpd.read_file(real / "boundaries/nga_admbnda_adm2_osgof_20190417.shp")
    path = shapes_file("adm2.gpkg", lgas.geometry, shapeName=lgas["ADM2_EN"])
    got = read_regions(RegionSettings(file=path), Log()).frame
    expected = zip(lgas["ADM2_EN"], lgas["ADM1_EN"].map(match_state), strict=True)
    assert sorted(zip(got["region"], got["zone"], strict=True)) == sorted(expected)
    assert len(got) == 774 and got["region"].duplicated().sum() == 6


@pytest.mark.parametrize("as_table", [False, True])
def test_distances_to_substations_are_the_geodesics(real, as_table):
    path = real / "boundaries/africa_substations.geojson"
    stations = gpd.read_file(path)
    if as_table:
        stations.drop(columns="geometry").to_csv(path := Path("stations.csv"))
    settings = Siting(grid_file=path, grid_column="country", grid_values=("NG",))
    lon, lat = np.random.default_rng(0).uniform((4, 7), (12, 12), (50, 2)).T
    got = read_network(settings, (2.7, 4.2, 14.7, 13.9), Log()).distance_km(lon, lat)
    own = stations[stations["country"] == "NG"].geometry
    ends = np.broadcast_arrays(lon[:, None], lat[:, None], own.x, own.y)
    assert got == approx(Geod(ellps="WGS84").inv(*ends)[2].min(axis=1) / 1000, abs=0.1)
