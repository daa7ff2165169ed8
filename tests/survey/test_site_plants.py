"""Sites: their names, their own prices, and their masts."""

import numpy as np
import pytest
import shapely
from pyproj import Geod
from pytest import approx

from harmattan.nigeria.towns import SIDES, nearest_towns, towns_within
from harmattan.technology.wind.physics import shear_exponent
from tests.makers import PRICES_OF_0_2, rows, said, screen, shapes_file, text

NIGERIA = (2.7, 4.2, 14.7, 13.9)


@pytest.mark.parametrize("count", [200, 25_000])
def test_nearest_towns_agree_with_geodesics(count):
    towns, random = towns_within(NIGERIA), np.random.default_rng(0)
    assert len(towns) == 927
    lon, lat = random.uniform(4, 12, count), random.uniform(7, 13, count)
    got = nearest_towns(lon, lat, np.ones(count, dtype=bool))
    for at in range(100):
        here = np.full((2, len(towns)), [[lon[at]], [lat[at]]])
        bearing, _, metres = Geod(ellps="WGS84").inv(towns["lon"], towns["lat"], *here)
        nearest = np.argmin(metres)
        assert got["town"][at] == towns["name"][nearest]
        assert got["town_km"][at] == approx(np.min(metres) / 1000, abs=0.06)
        off = (SIDES.index(got["town_side"][at]) * 45 - np.asarray(bearing)[nearest] + 180) % 360
        assert abs(off - 180) < 23


def test_best_locations_and_sites_name_a_town(default_run):
    assert (default_run.best_locations["town_km"] < 120).all()
    sites = text("s.csv", "name,lat,lon\nA,11.73,11.1\nCotonou,6.37,2.42\nAtlantic,-20,-20")
    got = rows(screen(sites__file=sites).sites, index="site")
    assert got["town"].tolist() == ["Potiskum", "Cotonou", ""]
    assert got["town_side"]["A"] == "north-east" and np.isnan(got["town_km"]["Atlantic"])


def test_every_lga_is_bundled_in_its_own_state():
    got = rows(screen(sites__file="nigeria-lgas").sites).reset_index()
    assert len(got) == got["lga_code"].nunique() == 774 and got["npv_usd"].notna().all()
    counts = got.groupby("region").size()
    assert counts[["Kano", "Lagos", "Bayelsa", "Oyo"]].tolist() == [44, 20, 8, 33]
    assert got["region"].is_monotonic_increasing
    assert got["note"].str.fullmatch("|In or near .*").all()
    some = screen(sites__file="nigeria-lgas", regions__select="Kano,Bayelsa")
    assert len(rows(some.sites)) == 52


def test_a_sites_own_price_wins_over_its_regions_which_wins_over_the_scenarios():
    sites = text(
        "s.csv",
        "name,lat,lon,tariff_usd_per_kwh,tariff_ngn_per_kwh,solar_capex_usd_per_kw\n"
        "Dollar,12,8.3,0.2,,700\nNaira,12,8.3,,300,\nState's,12,8.3,,,\nPlain,13,5.3,,,",
    )
    table = text("t.csv", "state,tariff_usd_per_kwh,solar_capex_usd_per_kw\nKano,0.15,900")
    got = rows(screen(sites__file=sites, table__file=table, **PRICES_OF_0_2).sites)
    tariffs, capex = np.array([0.2, 300 / 1346, 0.15, 0.097]), np.array([700, 900, 900, 1093])
    yearly = got["capacity_factor"].to_numpy() * 8760 * tariffs - 16
    assert got["npv_usd_per_kw"].to_numpy() == approx(yearly * (1 - 1.12**-20) / 0.12 - capex)
    assert got["tariff_currency"].tolist() == ["USD", "NGN", "USD", "USD"]


def test_a_small_plant_pays_for_a_whole_line():
    sites = text("s.csv", "name,lat,lon,capacity_mw\nSmall,13,12,1\nLarge,13,12,100")
    line = shapes_file("line.geojson", [shapely.LineString([(8.1, 11), (8.1, 13.5)])])
    result = screen(sites__file=sites, siting__grid_file=line, regions__select="Lagos")
    got = rows(result.sites)
    assert got["grid_km"].to_numpy() == approx(423, abs=2)
    assert (got["connection_usd"] / got["grid_km"]).to_numpy() == approx([25_000, 100_000])


def test_shear_is_that_of_a_logarithmic_profile():
    roughness = np.array([0.0002, 0.03, 0.1, 0.5])
    exponent = shear_exponent(10, 100, np.log(roughness))
    assert 10**exponent == approx(np.log(100 / roughness) / np.log(10 / roughness), rel=1e-5)
    assert shear_exponent(100, 10, np.log(roughness)) == approx(exponent)


def test_a_mast_that_reads_the_grids_own_wind_gets_the_grids_result():
    point = text("point.csv", "name,lat,lon\nA,12.4,8.3")
    grid = rows(screen(sites__file=point).sites, "wind")
    low = rows(
        screen(sites__file=point, wind__hub_height_m=10, wind__realistic_towers=False).sites, "wind"
    )
    mast = text(
        "mast.csv", f"name,lat,lon,wind_speed_10m\nA,12.4,8.3,{low['resource_adjusted'].item()}"
    )
    result = screen(sites__file=mast)
    got = rows(result.sites, "wind")
    assert got["capacity_factor"].item() == approx(grid["capacity_factor"].item(), rel=1e-4)
    assert got["resource_adjusted"].item() == approx(
        got["resource_mean"].item() * 10 ** got["shear_exponent"].item()
    )
    assert "from 10 m to the 100 m hub" in " ".join(result.warnings)
    assert np.isnan(grid["shear_exponent"].item())
    stated = rows(screen(sites__file=mast, wind__shear_exponent=0.3).sites, "wind")
    assert stated["shear_exponent"].item() == 0.3


def test_another_hub_height_states_its_shear(default_run):
    result = screen(wind__hub_height_m=140)
    got, shear = rows(result, "wind"), rows(result, "wind")["shear_exponent"]
    assert shear["Cross River"] > shear["Yobe"] + 0.03 and shear.between(0.1, 0.25).all()
    assert got["resource_adjusted"].to_numpy() == approx(
        rows(default_run, "wind")["resource_mean"] * 1.4**shear, rel=1e-3
    )
    assert "shear exponent of about 0.1" in said(result)
    assert "wind.shear_exponent has no effect" in said(screen(wind__shear_exponent=0.2))


def test_a_low_mast_is_less_sure_than_one_at_the_hub():
    def width(header, speed):
        mast = text("mast.csv", f"name,lat,lon,{header}\nA,12.1,8.9,{speed}")
        result = screen(sites__file=mast, wind__shear_exponent=0.2, uncertainty__draws=4000)
        row = rows(result.sites, "wind").iloc[0]
        return row["lcoe_usd_per_kwh_p90"] / row["lcoe_usd_per_kwh_p10"]

    assert width("wind_speed_10m", 6 / 10**0.2) > 1.5 * width("wind_speed_100m", 6)
