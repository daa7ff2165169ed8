"""LGAs get their share of their state's people, not of its land."""

import shutil
from pathlib import Path

import geopandas as gpd
import numpy as np
import pandas as pd
import pytest
import shapely
from pytest import approx

import harmattan
from harmattan.nigeria.lgas import SHARES_FILE, lga_table, match_lgas
from harmattan.nigeria.names import state_table
from harmattan.nigeria.states import state_shapes
from tests.makers import local, rows, said, screen, shapes_file, text

SHARES = pd.read_csv(SHARES_FILE, index_col="lga_code")["share_of_state"]


def lgas_of(state):
    """The state's land, each part given to the nearest LGA point."""
    lgas = lga_table().query("state == @state").reset_index(drop=True)
    points = shapely.multipoints(shapely.points(lgas["longitude"], lgas["latitude"]))
    outline = state_shapes()[state_table().index.get_loc(state)].buffer(0.03)
    cells = shapely.get_parts(shapely.voronoi_polygons(points, extend_to=outline, ordered=True))
    share = lgas["lga_code"].map(SHARES)
    return lgas.assign(shape=shapely.intersection(cells, outline), share=share / share.sum())


OYO = lgas_of("Oyo")


def run(shapes, settings=None, **columns):
    file = shapes_file("r.geojson", shapes, **{key: list(v) for key, v in columns.items()})
    return local(regions__file=file, **(settings or {}))


@pytest.fixture(scope="module")
def oyo_mw(default_run):
    return rows(default_run)["demand_mw"]["Oyo"]


def test_every_lga_has_a_share_and_each_states_sum_to_one():
    shares = lga_table()["lga_code"].map(SHARES)
    assert (shares > 0).all() and len(SHARES) == 774
    assert shares.groupby(lga_table()["state"]).sum().to_numpy() == approx(1, abs=0.002)


@pytest.mark.parametrize("known_by", ["code", "name", "most names"])
def test_lgas_take_their_bundled_share(oyo_mw, known_by):
    renamed = {"code": OYO.index >= 0, "name": OYO.index < 0, "most names": OYO.index % 3 == 0}
    names = OYO["name"].str.upper().mask(renamed[known_by], "Area " + OYO["lga_code"])
    codes = {"code": OYO["lga_code"]} if known_by == "code" else {}
    result = run(OYO["shape"], name=names, **codes)
    got = rows(result).loc[names]
    assert got["demand_mw"].tolist() == approx((oyo_mw * OYO["share"]).tolist())
    ibadan = got[(OYO["name"] == "Ibadan North").to_numpy()].iloc[0]
    assert ibadan["population"] > 200_000 and ibadan["demand_mw"] > 10
    assert "33 regions are LGAs" in said(result) and "by area" not in said(result)


@pytest.mark.parametrize("in_ibadan", [True, False])
def test_some_lgas_get_only_their_own_share(oyo_mw, in_ibadan):
    some = OYO[OYO["name"].str.startswith("Ibadan") == in_ibadan]
    got = rows(run(some["shape"], name=some["name"]))["demand_mw"][some["name"]]
    assert got.tolist() == approx((oyo_mw * some["share"]).tolist())


def test_regions_that_are_no_lgas_share_what_the_lgas_leave(oyo_mw):
    city = OYO["name"].str.startswith("Ibadan")
    shapes = [*OYO["shape"][~city], shapely.union_all(OYO["shape"][city])]
    result = run(shapes, name=[*OYO["name"][~city], "The city"])
    got = rows(result)["demand_mw"]
    assert got["The city"] == approx(oyo_mw * OYO["share"][city].sum())
    assert got.sum() == approx(oyo_mw) and "No LGA matches The city" in said(result)


def test_wards_and_far_places_that_bear_an_lgas_name_or_code_are_not_that_lga():
    lga = OYO.iloc[0]
    boxes = [
        shapely.Point(lga["longitude"] + 0.01 * step, lga["latitude"]).buffer(0.004)
        for step in (0, 1, 2, 100)
    ]
    places = gpd.GeoDataFrame(
        {"region": [lga["name"], "B", "C", lga["name"]], "code": "", "is_state": False},
        geometry=boxes,
    )
    assert (match_lgas(places[:1]) >= 0).all() and (match_lgas(places[3:]) < 0).all()
    assert (match_lgas(places[:3]) < 0).all()
    assert (match_lgas(places[:3].assign(code=lga["lga_code"])) < 0).all()


def test_your_own_populations_come_first(oyo_mw):
    got = rows(run(OYO["shape"], name=OYO["name"], population=[230_000] * 33))
    assert got["demand_mw"].to_numpy() == approx(oyo_mw / 33)


def test_sharing_by_area_can_be_kept_and_says_what_is_better(oyo_mw):
    result = run(OYO["shape"], {"demand__lga_shares": False}, name=OYO["name"])
    got, area = rows(result)["demand_mw"][OYO["name"]], shapely.area(OYO["shape"].to_numpy())
    assert got.to_numpy() == approx(oyo_mw * area / area.sum(), rel=0.01)
    assert "demand.lga_shares=true" in said(result)
    assert "demand.lga_shares has no effect" in said(screen(demand__lga_shares=False))


def test_the_bundled_lgas_are_sized_to_their_share_of_demand():
    table = text("t.csv", "state,demand_mw\nOyo,500")
    settings = {"sites__file": "nigeria-lgas", "regions__select": "Oyo", "table__file": table}
    got = rows(screen(**settings).sites)
    assert got["demand_mw"].tolist() == approx((500 * OYO["share"]).tolist())
    assert (got["capacity_mw"] * got["capacity_factor"]).sum() == approx(500)

    got = rows(screen(**settings, sites__capacity_mw=5).sites)
    assert (got["capacity_mw"] == 5).all() and got["demand_mw"].sum() == approx(500)


def test_the_bundled_lgas_agree_with_the_same_lgas_as_regions():
    some = OYO[:4]
    result = run(
        some["shape"], {"sites__file": "nigeria-lgas"}, name=some["name"], demand_mw=[1, 2, 3, 4]
    )
    got = rows(result.sites, index="lga_code")["demand_mw"]
    assert got[some["lga_code"]].tolist() == [1, 2, 3, 4] and np.isfinite(got).sum() == 4
    assert "no demand for 770 LGAs" in said(result)


def test_the_demand_of_a_city_with_no_land_counts_as_unmet():
    boxes = [shapely.box(7.1, 10.1, 7.2, 10.2), shapely.box(7.3, 10.1, 7.9, 10.9)]
    city = {"siting__exclude": shapes_file("city.geojson", [boxes[0].buffer(0.02)])}
    result = run(boxes, city, name=["City", "Farms"], demand_mw=[30, 10])
    assert "Land limits solar to 25% of all demand" in said(result)


def test_a_run_of_0_2_0_on_lgas_repeats_and_is_told_what_is_better():
    stored = Path(__file__).parents[1] / "reference" / "format-2" / "lgas"
    shapes_file("oyo.geojson", OYO["shape"], name=list(OYO["name"]))
    shutil.copy(stored / "run.json", ".")
    result = harmattan.screen("run.json")
    for name, got in (("results", result.results), ("site_results", result.sites)):
        then = pd.read_csv(stored / f"{name}.csv")
        assert got[then.columns].to_numpy(float) == approx(then.to_numpy(), rel=0.01, nan_ok=True)
    told = said(result)
    assert "demand.lga_shares=true" in told and "wind.calibration=peaks" in told
    assert "bundled data has changed" not in told and "no effect" not in told
