"""Other people's files, which are not part of the project. See CONTRIBUTING.md."""

import geopandas as gpd
import numpy as np
import pandas as pd
import pytest
import rasterio
import shapely
from exactextract import exact_extract
from pytest import approx

from harmattan.nigeria.lgas import lga_table, match_lgas
from tests.makers import refused, rows, said, screen, shapes_file

pytestmark = pytest.mark.realdata
WIND, GHI = "grids/gwa_wind-speed_100m_quarter-degree.tif", "grids/gsa_ghi_quarter-degree.tif"
LGAS = "boundaries/nga_admbnda_adm2_osgof_20190417.shp"


def area(name, *box):
    return shapes_file(f"{name}.geojson", [shapely.box(*box)], name=[name], demand_mw=[10])


@pytest.mark.parametrize("boundaries", [None, LGAS])
def test_means_of_both_atlases_agree_with_exactextract(real, boundaries):
    result = screen(
        wind__files=real / WIND,
        solar__files=real / GHI,
        regions__file=boundaries and real / boundaries,
    )
    for technology, path in (("wind", WIND), ("solar", GHI)):
        got = rows(result, technology).reset_index()
        expected = exact_extract(
            str(real / path),
            got[["geometry"]],
            "mean(coverage_weight=area_spherical_m2)",
            output="pandas",
        )
        assert got["resource_mean"].to_numpy() == approx(
            expected["mean"].to_numpy(), rel=1e-3, nan_ok=True
        )


def errors(real, **settings):
    """Each bundled figure over that from the atlases, less one; and how many verdicts differ."""
    bundled = screen(**settings).results
    atlas = screen(**settings, wind__files=real / WIND, solar__files=real / GHI).results
    columns = ["capacity_factor", "resource_mean"]
    error = (bundled[columns] / atlas[columns] - 1).abs().groupby(bundled["technology"])
    return error.mean(), error.max(), (bundled["viable"] != atlas["viable"]).sum()


def test_states_agree_with_the_atlases(real):
    mean, worst, verdicts = errors(real)
    assert mean["capacity_factor"]["wind"] < 0.04 and worst["capacity_factor"]["wind"] < 0.15
    assert mean["capacity_factor"]["solar"] < 0.012 and verdicts <= 5


def test_lgas_agree_with_the_atlases(real):
    assert errors(real, regions__file=real / LGAS)[0]["resource_mean"]["wind"] < 0.045


def test_no_best_wind_location_is_far_above_the_atlas(real, default_run):
    """Whether it pays or not, so that this holds at any price."""
    listed = rows(default_run.best_locations, "wind")
    lon, lat = listed["longitude"], listed["latitude"]
    with rasterio.open(real / WIND) as atlas:
        touched = [
            np.concatenate(list(atlas.sample(zip(lon + east, lat + north, strict=True))))
            for east in (-0.001, 0.001)
            for north in (-0.001, 0.001)
        ]
    assert len(listed) == 111 and (listed["resource"] <= 1.1 * np.max(touched, axis=0)).all()


def test_best_locations_are_in_their_states_by_official_borders(real, default_run):
    states = gpd.read_file(real / "boundaries/nga_admbnda_adm1_osgof_20190417.shp")
    states, listed = states.set_index("ADM1_EN").geometry, default_run.best_locations
    assert listed.within(states[listed["region"]], align=False).mean() >= 0.95
    assert len(listed) == 222 and listed.within(states.union_all()).all()


def test_solar_yields_on_the_atlas_irradiation(real):
    atlas = rows(screen(siting__method="mean", siting__land_cover=False, solar__files=real / GHI))
    yields = atlas["capacity_factor"] * 24
    assert (yields.min(), yields.max()) == approx((3.47, 4.75), rel=0.03)
    assert (yields / atlas["resource_mean"]).to_numpy() == approx(0.79, rel=0.03)


def test_lga_points_lie_in_the_lga_of_their_code(real):
    outlines = gpd.read_file(real / LGAS).set_index("ADM2_PCODE").geometry
    sites = rows(screen(sites__file="nigeria-lgas").sites)
    assert (
        shapely.contains(outlines[sites["lga_code"]].to_numpy(), sites.geometry.to_numpy()).sum()
        >= 772
    )


def test_solar_yield_against_the_atlas_own_in_benin(real):
    bands = [shapely.box(2.0, lat, 2.6, lat + 1) for lat in range(7, 11)]
    common = {
        "regions__file": shapes_file("b.geojson", bands, name=list("abcd"), demand_mw=[1] * 4),
        "siting__method": "mean",
    }
    atlas, ours, bundled = (
        rows(screen(**common, solar__files=files))["capacity_factor"].to_numpy()
        for files in (real / "formats/benin_PVOUT.tif", real / "formats/benin_GHI.tif", ())
    )
    assert ours == approx(atlas, rel=0.03) and bundled == approx(atlas, rel=0.06)


@pytest.mark.parametrize(
    "name",
    ["NIR-level_1.shp", "geoboundaries_states.geojson", "nga_admbnda_adm1_osgof_20190417.shp"],
)
def test_state_boundaries(real, default_run, name):
    got, expected = rows(screen(regions__file=real / "boundaries" / name)), rows(default_run)
    assert got["demand_mw"].to_dict() == approx(expected["demand_mw"].to_dict())
    assert got["resource_mean"].to_dict() == approx(expected["resource_mean"].to_dict(), rel=0.01)


@pytest.mark.parametrize("people", [None, "grids/afripop2020.tif"])
def test_lgas_conserve_their_states_demand(real, default_run, people):
    got = rows(screen(regions__file=real / LGAS, demand__population_file=people and real / people))
    assert (
        len(got) == 774
        and (got["npv_usd"].isna() == got["note"].str.startswith("No eligible")).all()
    )
    assert got.groupby("zone")["demand_mw"].sum().to_dict() == approx(
        rows(default_run)["demand_mw"].to_dict()
    )


def test_bundled_lga_shares_are_nearer_to_worldpop_than_areas_are(real):
    def demand_mw(**settings):
        return rows(screen(regions__file=real / LGAS, **settings))["demand_mw"].to_numpy()

    by_grid = demand_mw(demand__population_file=real / "grids/afripop2020.tif")
    misplaced = [
        np.abs(demand_mw(demand__lga_shares=shares) - by_grid).sum() / 2 / by_grid.sum()
        for shares in (True, False)
    ]
    assert misplaced == approx([0.21, 0.36], abs=0.01)


def test_lgas_are_known_by_their_names_and_outlines_alone(real):
    lgas = gpd.read_file(real / LGAS)
    found = match_lgas(lgas.assign(region=lgas["ADM2_EN"], code="", is_state=False))
    differ = lga_table()["lga_code"].to_numpy()[found] != lgas["ADM2_PCODE"]
    assert (found >= 0).all() and set(lgas["ADM2_EN"][differ]) == {"Kajuru", "Kauru"}


def test_one_states_lgas_get_all_of_its_demand(real, default_run):
    lgas = gpd.read_file(real / LGAS)
    for state in ("Lagos", "Ekiti", "Bayelsa", "Federal Capital Territory"):
        lgas[lgas["ADM1_EN"] == state].to_file("one.geojson")
        assert rows(screen(regions__file="one.geojson"))["demand_mw"].sum() == approx(
            rows(default_run)["demand_mw"][state]
        )


def test_tables(real):
    totals = {
        "nga_admpop_adm1_2022.csv": 216_798_930,
        "nga_admpop_adm1_2020.csv": 204_909_220,
        "Nigeria_Population_Density_by_State_as_at_2016.csv": 187_783_290,
    }
    for name, total in totals.items():
        assert rows(screen(table__file=real / "tables" / name))["population"].sum() == total
    result = screen(table__file=real / "tables/List of Nigerian States by GDP data.csv")
    assert rows(result)["gdp"][
        "Lagos"
    ] == 33_679e6 and "no GDP for Federal Capital Territory" in said(result)


def test_benin_settlements(real):
    path = real / "tables/onsset_benin_settlements.csv"
    got = rows(screen(sites__file=path).sites)
    assert got["resource_mean"].to_numpy() == approx(pd.read_csv(path)["GHI"].to_numpy() / 365.25)
    assert len(got) == 12_688 and "TravelHours" in got


def test_provider_formats(real):
    formats = real / "formats"
    sun, wind = (
        formats / "POWER_Regional_Monthly_2020_2025.csv",
        formats / "POWER_Regional_Monthly_2020_2025-15.csv",
    )
    result = screen(
        regions__file=area("Liwa", 53.3, 22.9, 53.9, 23.2), solar__files=sun, wind__files=wind
    )
    annual = pd.read_csv(wind, skiprows=9).query("LAT == 23 and LON == 53.75")["ANN"].mean()
    assert rows(result, "wind")["resource_mean"].item() == approx(annual, rel=0.03)
    assert 5.9 < rows(result)["resource_mean"].item() < 6.5
    pass_file = formats / "custom_wind-speed_100m.tif"
    altamont = rows(
        screen(regions__file=area("Altamont", -121.8, 37.65, -121.6, 37.85), wind__files=pass_file),
        "wind",
    )
    assert altamont["capacity_factor"].item() > 0.45
    with refused("no data over the regions"):
        screen(wind__files=pass_file)
    assert np.isnan(rows(screen(solar__files=formats / "benin_GHI.tif"))["npv_usd"]["Kano"])
    for name, found in (
        ("data_stream-moda_stepType-avgua.nc", "t2m"),
        ("data_stream-oper_stepType-accum.nc", "precipitation"),
        ("climatology_ag_point.json", "NASA POWER"),
    ):
        with refused(found):
            screen(solar__files=formats / name)
