import json
import zipfile
from pathlib import Path

import geopandas as gpd
import numpy as np
import pytest
import shapely
from pytest import approx
from rasterio.transform import from_origin

from harmattan.nigeria.states import STATES_FILE
from tests import makers
from tests.makers import (
    SHAPES,
    assert_same,
    local,
    refused,
    regions,
    rows,
    said,
    shapes_file,
    text,
    tif,
)

STATES = gpd.read_file(STATES_FILE).set_index("state").geometry


def screen(**settings):
    """All land is eligible, so that `eligible_km2` is a region's area."""
    return makers.screen(siting__land_cover=False, **settings)


@pytest.fixture(scope="module")
def default_run():
    return screen(uncertainty__draws=2000)


def zipped(*stems):
    with zipfile.ZipFile("r.zip", "w") as archive:
        for stem in stems:
            regions(f"{stem}.shp")
            for part in Path().glob(f"{stem}.*"):
                archive.write(part, f"folder/{part.name}")
    return "r.zip"


def without_crs():
    regions("r.shp")
    Path("r.prj").unlink()
    return "r.shp"


def topojson():
    polygons = [
        {"type": "Polygon", "arcs": [[n]], "properties": {"name": name}}
        for n, name in enumerate(["Alpha", "Beta"])
    ]
    topology = {
        "type": "Topology",
        "arcs": [list(s.exterior.coords) for s in SHAPES],
        "objects": {"r": {"type": "GeometryCollection", "geometries": polygons}},
    }
    return text("r.topojson", json.dumps(topology))


def in_pieces():
    left = shapely.box(7, 10, 7.3, 11)
    return shapes_file(
        "r.gpkg",
        [SHAPES[1], SHAPES[0] & left, shapely.box(7, 10, 7.05, 10.05), SHAPES[0] - left],
        name=["Beta", "Alpha", "Lake Chad", "Alpha"],
    )


FORMS = {
    "gpkg in utm": lambda: regions("r.gpkg", crs=32632),
    "kml": lambda: regions("r.kml"),
    "zip": lambda: zipped("adm2"),
    "no crs": without_crs,
    "topojson": topojson,
    "utf-16": lambda: text("r.json", regions().read_text(), "utf-16"),
    "split rows and a lake": in_pieces,
}


@pytest.mark.parametrize("form", FORMS)
def test_every_form_gives_the_clean_result(form):
    table = text("t.csv", "name,demand_mw\nAlpha,40\nBeta,900")
    columns = ["region", "zone", "resource_mean", "eligible_km2", "lcoe_usd_per_kwh"]
    expected = local().results[columns]
    assert_same(
        screen(regions__file=FORMS[form](), table__file=table).results[columns], expected, rtol=1e-3
    )


def test_several_layers_need_a_choice():
    with refused("adm1, adm2.*regions.layer"):
        screen(regions__file=zipped("adm1", "adm2"))
    assert len(rows(screen(regions__file="r.zip", regions__layer="adm2"))) == 2


def test_a_bow_tie_is_repaired_and_a_speck_keeps_its_row():
    bow = shapely.Polygon([(7, 10), (8, 11), (8, 10), (7, 11)])
    path = shapes_file(
        "r.geojson",
        [bow, shapely.box(7.6, 10.6, 7.6001, 10.6001), shapely.box(7, 10, 8, 11)],
        name=list("ABC"),
    )
    result = screen(regions__file=path)
    area = rows(result)["eligible_km2"]
    assert area["A"] == approx(area["C"] / 2, rel=1e-3) and area["B"] == approx(
        area["C"] * 1e-8, rel=1e-2
    )
    assert rows(result)["capacity_factor"]["B"] > 0.15 and "repaired 1" in said(result)


def districts(with_parent=True):
    """Kano and Kaduna, each cut in two, with the same two names in both."""
    west = shapely.box(0, 0, 8.2, 20)
    parts = [
        (state, name, cut(STATES[state], west))
        for state in ("Kano", "Kaduna")
        for name, cut in (("Nasarawa", shapely.intersection), ("Rano", shapely.difference))
    ]
    states, names, shapes = zip(*parts, strict=True)
    names = names if with_parent else [f"{name} Ward" for name in names]
    return shapes_file("lgas.gpkg", shapes, lga=names, **({"state": states} if with_parent else {}))


@pytest.mark.parametrize("with_parent", [True, False])
def test_demand_is_shared_by_area_with_a_warning(default_run, with_parent):
    result = screen(regions__file=districts(with_parent))
    got = rows(result)
    assert len(got) == 4 and "by area" in said(result)
    assert got.groupby("zone")["demand_mw"].sum().to_dict() == approx(
        rows(default_run)["demand_mw"][["Kaduna", "Kano"]].to_dict()
    )
    kano = got[got["zone"] == "Kano"]
    assert (kano["demand_mw"] / kano["eligible_km2"]).to_numpy() == approx(
        kano["demand_mw"].sum() / kano["eligible_km2"].sum(), rel=1e-3
    )


def test_demand_is_shared_by_a_population_table(default_run):
    table = text(
        "t.csv",
        "State,LGA,Population\nKano,Rano,300\nKano,Nasarawa,100\nKaduna,Rano,5\nKaduna,Nasarawa,5",
    )
    got = rows(screen(regions__file=districts(), table__file=table), index=["zone", "region"])[
        "demand_mw"
    ]
    whole = rows(default_run)["demand_mw"]
    assert (got["Kano", "Rano"], got["Kaduna", "Rano"]) == approx(
        (0.75 * whole["Kano"], 0.5 * whole["Kaduna"])
    )
    with refused("several regions are called 'Rano'"):
        screen(regions__file=districts(), table__file=text("t.csv", "LGA,Population\nRano,300"))


@pytest.mark.parametrize(("per_cell", "unit"), [(1, "per km²"), (121, "per cell")])
def test_demand_is_shared_by_a_population_grid(default_run, per_cell, unit):
    density = np.tile(np.where(np.arange(60) < 32, 200.0, 600.0), (60, 1))
    grid = tif("people.tif", density * per_cell, transform=from_origin(5, 14, 0.1, 0.1))
    result = screen(regions__file=districts(), demand__population_file=grid)
    kano = rows(result).query("zone == 'Kano'")
    people = kano["eligible_km2"] * [200, 600]
    assert kano["demand_mw"].to_numpy() == approx(
        (people / people.sum() * rows(default_run)["demand_mw"]["Kano"]).to_numpy(), rel=5e-3
    )
    assert unit in said(result)


def test_part_of_a_state_gets_only_its_part(default_run):
    got = rows(
        screen(
            regions__file=shapes_file("r.gpkg", [shapely.box(7.4, 10.3, 7.8, 10.7)], name=["Plot"])
        )
    ).loc["Plot"]
    kaduna = rows(default_run).loc["Kaduna"]
    assert got["demand_mw"] == approx(
        kaduna["demand_mw"] * got["eligible_km2"] / kaduna["eligible_km2"], rel=1e-3
    )


def test_zones_get_the_sum_of_their_states(default_run):
    states = rows(default_run)
    zones = states.dissolve("zone")
    got = rows(screen(regions__file=shapes_file("z.gpkg", zones.geometry, name=list(zones.index))))
    assert got["demand_mw"].to_dict() == approx(states.groupby("zone")["demand_mw"].sum().to_dict())


def test_another_country_with_a_nigerian_states_name():
    path = shapes_file(
        "benin.gpkg",
        [shapely.box(2.4, 6.7, 2.7, 7.6), shapely.box(1.7, 7, 2.4, 7.5)],
        name=["Plateau", "Zou"],
    )
    with refused("outside Nigeria.*Plateau, Zou"):
        screen(regions__file=path)
    table = text("t.csv", "name,population,gdp\nPlateau,600000,1\nZou,900000,2")
    result = screen(regions__file=path, table__file=table, demand__national_total_mw=400)
    assert rows(result)["demand_mw"].to_dict() == approx({"Plateau": 100, "Zou": 300})
    assert "defaults: equipment prices" in said(result) and set(rows(result)["code"]) == {""}
    assert "demand per person" in said(screen(regions__file=path, table__file=table))


def test_selecting_states_changes_none_of_their_figures(default_run):
    got = rows(screen(regions__select="south east, NG-KN", uncertainty__draws=2000))
    assert list(got.index) == ["Abia", "Anambra", "Ebonyi", "Enugu", "Imo", "Kano"]
    columns = ["demand_mw", "npv_usd", "viable_area_share", "npv_usd_p10"]
    assert_same(got[columns], rows(default_run).loc[got.index, columns])
    with refused("Did you mean 'Kano'"):
        screen(regions__select="Kanoo")


def test_names_that_differ_only_in_punctuation_stay_apart():
    path = shapes_file("r.gpkg", SHAPES, name=["Ward 1.1", "Ward 11"])
    table = text("t.csv", "name,demand_mw\nward 11,2\nWARD 1-1,1")
    assert rows(screen(regions__file=path, table__file=table))["demand_mw"].to_dict() == {
        "Ward 1.1": 1,
        "Ward 11": 2,
    }
