"""Where best locations may lie, and the resource that each plant stands in."""

import geopandas as gpd
import numpy as np
import pytest
import shapely
from pyproj import Geod
from pytest import approx
from rasterio.transform import from_origin

from harmattan.nigeria.parks import parks, parks_near
from tests.makers import field, local, rows, said, screen, shapes_file, text, tif, wind_at

GEOD = Geod(ellps="WGS84")
YANKARI = next(park for park in parks() if "Yankari" in park.name)


def km_from(park, points):
    lon, lat = points.geometry.x.to_numpy(), points.geometry.y.to_numpy()
    return GEOD.inv(lon, lat, lon * 0 + park.longitude, lat * 0 + park.latitude)[2] / 1000


@pytest.mark.parametrize("land_cover", [True, False])
def test_locations_keep_away_from_the_bundled_borders_and_from_parks(land_cover):
    result = screen(siting__land_cover=land_cover)
    points = result.best_locations
    assert len(points) == 37 * 2 * 3
    flat = "+proj=aeqd +lat_0=9 +lon_0=8.5"
    states = rows(result).geometry[points["region"]].to_crs(flat)
    assert points.to_crs(flat).within(states, align=False).all()
    assert points.to_crs(flat).distance(states.boundary, align=False).min() > 5800
    for park in parks():
        assert km_from(park, points).min() > 0.99 * park.reach_km


def test_a_coarse_cell_is_listed_only_for_the_state_that_holds_its_centre(default_run):
    points = default_run.best_locations.query("region != 'Lagos'")  # too narrow for three centres
    lon, lat = (np.floor(points[axis] * 4) / 4 + 0.125 for axis in ("longitude", "latitude"))
    states = rows(default_run).geometry[points["region"]].to_numpy()
    assert shapely.contains_xy(states, lon, lat).all()


@pytest.mark.parametrize("chunk_cells", [17, 1024])
def test_the_best_cell_beyond_a_parks_reach_is_listed(chunk_cells):
    """The wind is strongest in the park, and falls with the distance from it."""
    lon, lat = np.meshgrid(10.005 + np.arange(100) / 100, 10.295 - np.arange(100) / 100)
    cells = gpd.GeoSeries.from_xy(lon.ravel(), lat.ravel())
    speed = 9 - km_from(YANKARI, cells).reshape(lon.shape) / 30
    wind = tif("wind_100m.tif", speed, transform=from_origin(10, 10.3, 0.01, 0.01))
    boxes = [shapely.box(10.02, 9.32, 10.98, 10.28), shapely.box(10.45, 9.75, 10.55, 9.85)]
    result = local(
        regions__file=shapes_file("r.geojson", boxes, name=["Wide", "Park"], demand_mw=[5, 5]),
        wind__files=wind,
        wind__air_density_kg_m3=1.2,
        run__chunk_cells=chunk_cells,
    )
    listed = rows(result.best_locations, "wind")
    assert listed.index.tolist() == ["Wide"] * 3
    assert km_from(YANKARI, listed) == approx(np.sqrt(2 * 2244 / np.pi), rel=0.02)
    assert rows(result, "wind")["resource_sited"].min() > 8.8  # the park's land still counts


def test_your_own_outlines_have_no_margin():
    wind = tif("wind_100m.tif", field(lambda lon, lat: lon + 0 * lat, 0.01))
    box = shapes_file("r.geojson", [shapely.box(7.2, 10.2, 7.8, 10.8)], name=["A"], demand_mw=[5])
    listed = rows(local(regions__file=box, wind__files=wind).best_locations, "wind")
    assert listed["longitude"].tolist() == approx([7.795] * 3)


def test_a_parks_reach_is_a_distance_on_the_ground():
    for park in parks():
        for share, expected in ((0.98, park.name), (1.02, "")):
            start = np.full(8, park.longitude), np.full(8, park.latitude)
            metres = np.full(8, 1000 * share * park.reach_km)
            lon, lat, _ = GEOD.fwd(*start, np.arange(8) * 45, metres)
            assert parks_near(lon, lat).tolist() == [expected] * 8


def test_a_site_near_a_park_is_marked_and_still_valued():
    sites = text("s.csv", "name,lat,lon\nWikki,9.75,10.51\nKano,12.2,8.3\nLost,,")
    result = screen(sites__file=sites)
    got = rows(result.sites, index="site")
    assert got["note"].tolist() == ["In or near Yankari Game Reserve", "", "No coordinates"]
    assert np.isfinite(got["npv_usd"]["Wikki"])
    assert "1 of 3 sites are in or near a national park or reserve: Wikki" in said(result)


@pytest.mark.parametrize("has_network", [False, True])
def test_resource_sited_is_the_mean_over_the_plants_own_land(has_network):
    """Demand is beyond reach, so the plant takes a tenth of the land: the two windy strips."""
    speed = np.full((100, 100), 4.0)
    speed[:, 10:15], speed[:, 60:65] = 9, 7
    box = shapes_file("r.geojson", [shapely.box(7, 10, 8, 11)], name=["A"], demand_mw=[1e6])
    line = shapes_file("g.geojson", [shapely.LineString([(7.5, 10), (7.5, 11)])])
    settings = {"regions__file": box, "wind__files": tif("wind_100m.tif", speed)}
    if has_network:
        settings |= {"siting__grid_file": line, "siting__resolution_m": 1000}
    got = rows(local(**settings), "wind").loc["A"]
    assert (got["resource_mean"], got["resource_sited"]) == approx((4.4, 8), rel=1e-3)


def test_resource_sited_follows_the_way_of_siting():
    wind = tif("wind_100m.tif", field(wind_at))
    mean = rows(local(wind__files=wind, siting__method="mean"), "wind")
    assert mean["resource_sited"].tolist() == approx(mean["resource_mean"].tolist())
    sites = text("s.csv", "name,lat,lon\nA,10.525,7.275")
    table = text("t.csv", "region,capital_lat,capital_lon\nAlpha,10.525,7.275\nBeta,10.5,7.7")
    result = local(wind__files=wind, siting__method="capital", table__file=table, sites__file=sites)
    for got in (result.results, result.sites):
        assert rows(got, "wind")["resource_sited"]["Alpha"] == approx(wind_at(7.275, 10.525))


def test_tarabas_plant_stands_in_far_more_wind_than_the_states_mean(default_run):
    got = rows(default_run, "wind").loc["Taraba"]
    assert got["resource_mean"] == approx(4.1, abs=0.1)
    assert got["resource_sited"] == approx(6.67, rel=0.07)  # the atlas's windiest cell there
