"""The reduction against a calculation on every cell, and exclusions against closed forms."""

import geopandas as gpd
import numpy as np
import numpy_financial as npf
import pyproj
import pytest
import shapely
from exactextract import exact_extract
from pyproj import Geod
from pytest import approx

from harmattan.core.sources import Log
from harmattan.places.ground.network import read_network
from harmattan.readers.grids.geometry import GridGeometry, Window
from harmattan.settings.siting import Siting
from tests.makers import (
    PRICES_OF_0_2,
    SHAPES,
    assert_same,
    centres,
    field,
    local,
    refused,
    regions,
    rows,
    said,
    shapes_file,
    sun_at,
    tif,
    wind_at,
)

STEP = 0.0025
GEOD = Geod(ellps="WGS84")
LINES = [
    shapely.LineString([(6.9, 10.2), (7.4, 10.35), (7.6, 10.3), (8.2, 10.6)]),
    shapely.Point(7.2, 10.8),
]
COSTS = {"wind": (1400, 0.0245 * 1400, 0.0025, 3), "solar": (1093, 16, 0, 31)}


def fine_grids(seed=0):
    noise = np.random.default_rng(seed).normal(size=(400, 400))
    wind, sun = field(wind_at, STEP) + 0.3 * noise, field(sun_at, STEP) + 0.02 * noise.T
    return {"wind__files": tif("wind_100m.tif", wind), "solar__files": tif("ghi.tif", sun)}


def distances_km(lon, lat):
    """Exact point-to-line distances, in a projection centred on the area."""
    flat = "+proj=aeqd +lat_0=10.5 +lon_0=7.5 +ellps=WGS84"
    lines = gpd.GeoSeries(LINES, crs=4326).segmentize(0.05).to_crs(flat).union_all()
    return gpd.GeoSeries.from_xy(lon, lat, crs=4326).to_crs(flat).distance(lines).to_numpy() / 1000


@pytest.mark.parametrize(
    ("per_mw_km", "least"), [(None, 0), (1000, 0), (6000, 0), (1000, 10**6), (0, 10**6)]
)
def test_the_reduction_matches_every_cell_worked_out_alone(per_mw_km, least):
    settings = fine_grids() | PRICES_OF_0_2
    bare = local(**settings)
    if per_mw_km is not None:
        settings |= {
            "siting__grid_file": shapes_file("grid.geojson", LINES),
            "siting__connection_usd_per_mw_km": per_mw_km,
            "siting__least_connection_usd_per_km": least,
        }
    result = local(**settings, run__chunk_cells=150, finance__discount_rates_pct=[3, 9, 22])
    covered = exact_extract(
        "ghi.tif",
        gpd.read_file(regions()),
        ["center_x", "center_y", "coverage(coverage_weight=area_spherical_km2)"],
        output="pandas",
    )
    for region, (lon, lat, area) in zip(["Alpha", "Beta"], covered.to_numpy(), strict=True):
        lon, lat, area = (values[area > 1e-9] for values in (lon, lat, area))
        km = distances_km(lon, lat)
        for technology, (capex, fixed, variable, density) in COSTS.items():
            cells = bare.cells(technology)["capacity_factor"].compute()
            factor = cells.to_numpy()[
                np.rint((cells.y[0].item() - lat) / STEP).astype(int),
                np.rint((lon - cells.x[0].item()) / STEP).astype(int),
            ]
            for rate in (0.03, 0.09, 0.22):
                got = rows(result, technology, rate).loc[region]
                land = area * got["eligible_km2"] / area.sum()
                line = max(per_mw_km or 0, least / got["capacity_mw"])
                yearly = npf.pmt(rate, 20, -(capex + line / 1000 * km)) + fixed
                lcoe = yearly / (8760 * factor) + variable
                order = np.argsort(lcoe)
                mw = land[order] * density
                enough = (np.cumsum(mw * factor[order]) <= got["demand_mw"]) & (
                    np.cumsum(land[order]) <= 0.1 * land.sum()
                )
                used, output = order[enough], (mw * factor[order])[enough]
                assert got["lcoe_usd_per_kwh"] == approx(
                    np.average(lcoe[used], weights=output), rel=5e-3 if least else 1e-3
                )
                if least:  # sited for an estimate of its size, so only near the cheapest land
                    continue
                assert got["capacity_factor"] == approx(
                    np.average(factor[used], weights=land[used]), rel=1e-3
                )
                assert got["viable_area_share"] == approx(
                    land[lcoe < 0.097].sum() / land.sum(), abs=0.02
                )
                if rate == 0.09:
                    best = result.best_locations.query(
                        "region == @region and technology == @technology"
                    ).iloc[0]
                    assert best["lcoe_usd_per_kwh"] == approx(lcoe.min(), rel=1e-3)


def test_distances_hold_across_chunk_edges():
    network = read_network(
        Siting(grid_file=shapes_file("grid.geojson", LINES)), (7, 10, 8, 11), Log()
    )
    geometry = GridGeometry("EPSG:4326", (STEP, 0, 7, 0, -STEP, 11), 400, 400)
    got = np.zeros((400, 400))
    for window in geometry.whole.tiles(97, 131):
        got[window.slices] = network.cell_distances_km(geometry, window)
    lon, lat = (v.ravel() for v in np.meshgrid(*centres(STEP)))
    assert np.abs(got.ravel() - distances_km(lon, lat)).max() < 0.1
    assert (got == network.cell_distances_km(geometry, Window(0, 0, 400, 400))).all()


def test_far_distances_follow_the_ground():
    line = shapely.LineString([(14, 4), (14, 4.001)])
    network = read_network(
        Siting(grid_file=shapes_file("far.geojson", [line])), (7, 10, 8, 11), Log()
    )
    lon, lat = (v.ravel() for v in np.meshgrid(*centres(STEP)))
    true = pyproj.Geod(ellps="WGS84").inv(lon, lat, 14 + 0 * lon, 4.001 + 0 * lon)[2] / 1000
    geometry = GridGeometry("EPSG:4326", (STEP, 0, 7, 0, -STEP, 11), 400, 400)
    assert network.cell_distances_km(geometry, geometry.whole).ravel() == approx(true, abs=0.1)
    assert network.distance_km(lon[::999], lat[::999]) == approx(true[::999], abs=0.1)


def test_chunk_size_changes_nothing_with_every_feature_on():
    cover = np.random.default_rng(1).choice([10, 50], (100, 100), p=[0.98, 0.02])
    layers = [
        {"file": tif("cover.tif", cover, dtype="uint8"), "values": [50], "buffer_m": 900},
        {"file": shapes_file("road.geojson", LINES), "buffer_m": 700},
    ]
    settings = fine_grids() | {
        "siting__exclude": layers,
        "siting__grid_file": shapes_file("grid.geojson", LINES),
    }
    whole, pieces = (local(**settings, run__chunk_cells=cells) for cells in (1024, 83))
    for table in ("results", "supply_curves", "best_locations", "exclusions"):
        assert_same(getattr(whole, table), getattr(pieces, table), rtol=1e-7)


def removed(layers, **more):
    table = local(siting__exclude=layers, **more).exclusions.query(
        "region == 'All regions' and technology == 'solar'"
    )
    return table[["covered_km2", "removed_km2"]].to_numpy()


def km2(shape):
    return abs(GEOD.geometry_area_perimeter(shape)[0]) / 1e6


def test_buffers_are_in_metres_even_on_the_coarse_bundled_grid():
    well = shapes_file("well.gpkg", [shapely.Point(7.3, 10.5)], crs=3857)
    assert removed([{"file": well, "buffer_m": 8000}])[0, 0] == approx(np.pi * 64, rel=0.01)


def test_each_layer_reports_what_it_covers_and_what_is_new():
    first, second = shapely.box(7.2, 10.3, 7.4, 10.5), shapely.box(7.3, 10.3, 7.7, 10.5)
    parks = shapes_file(
        "parks.geojson", [second, shapely.box(7.2, 10.6, 7.3, 10.7)], kind=["Park", "Farm"]
    )
    got = removed(
        [
            shapes_file("lake.geojson", [first]),
            {"file": parks, "column": "kind", "values": ["park"]},
        ]
    )
    assert got == approx(np.array([[km2(first)] * 2, [km2(second), km2(second - first)]]), rel=1e-3)


@pytest.mark.parametrize(
    ("rule", "inside", "outside"),
    [({"values": [50, 80]}, 80, 10), ({"above": 15}, 16, 15), ({"below": 2}, 1, 2), ({}, 1, 0)],
)
def test_value_rules(rule, inside, outside):
    values = np.full((10, 10), outside)
    values[4:6, 2:4] = inside
    layer = {"file": tif("layer.tif", values, dtype="uint8", nodata=255), **rule}
    assert removed([layer])[0, 0] == approx(km2(shapely.box(7.2, 10.4, 7.4, 10.6)), rel=1e-3)


def test_a_grids_buffer_matches_the_same_shapes_buffer():
    values = np.zeros((10, 10))
    values[4:6, 2:4] = 1
    square = shapes_file("square.geojson", [shapely.box(7.2, 10.4, 7.4, 10.6)])
    as_grid, as_shape = (
        removed([{"file": f, "buffer_m": 3000}])[0, 0] for f in (tif("mask.tif", values), square)
    )
    assert as_grid == approx(as_shape, rel=0.015)


def test_a_feature_finer_than_a_cell_still_has_its_buffer():
    values = np.zeros((2000, 2000))
    values[1000, 600] = 1
    assert removed([{"file": tif("spring.tif", values, dtype="uint8"), "buffer_m": 5000}])[
        0, 0
    ] == approx(np.pi * 25, rel=0.03)


def test_a_region_with_nothing_left_keeps_its_row_and_says_why():
    result = local(siting__exclude=shapes_file("reserve.geojson", [SHAPES[0].buffer(0.01)]))
    alpha = rows(result).loc["Alpha"]
    assert alpha["note"] == "No eligible land: all is excluded by reserve"
    assert alpha["eligible_km2"] == 0 and np.isnan(alpha["npv_usd"]) and alpha["resource_mean"] > 5
    assert set(result.best_locations["region"]) == {"Beta"}
    result.save("out")


def test_a_run_with_no_land_at_all_still_reports():
    result = local(
        siting__exclude=shapes_file("all.geojson", [shapely.box(6, 9, 9, 12)]),
        siting__grid_file=shapes_file("g.geojson", LINES),
    )
    assert result.results["npv_usd"].isna().all()
    result.save("out")


def test_layers_that_cannot_work_are_refused_or_reported():
    with refused("buffer_m"):
        removed([shapes_file("road.geojson", LINES)])
    with refused("which values"):
        removed([tif("slope.tif", field(wind_at))])
    with refused("Did you mean 'Park'"):
        removed(
            [
                {
                    "file": shapes_file("p.geojson", SHAPES, kind=["Park", "Farm"]),
                    "column": "kind",
                    "values": "Prak",
                }
            ]
        )
    far = shapes_file("far.geojson", [shapely.box(40, 40, 41, 41)])
    assert "nothing to exclude" in said(local(siting__exclude=far))
    with refused("within 1,000 km"):
        local(siting__grid_file=far)


def test_supply_curves_add_up_and_meet_the_economic_potential():
    result = local(**fine_grids())
    curves, states = rows(result.supply_curves, "wind"), rows(result, "wind")
    assert curves.loc["All regions", "cumulative_gw"].max() == approx(
        states["eligible_km2"].sum() * 3 / 1000
    )
    for region, curve in curves.groupby(level=0):
        assert curve["lcoe_usd_per_kwh"].is_monotonic_increasing
        paying = curve[curve["lcoe_usd_per_kwh"] < 0.097].iloc[-1]
        own = states if region == "All regions" else states.loc[[region]]
        assert paying["cumulative_twh"] == approx(own["economic_potential_twh"].sum())
