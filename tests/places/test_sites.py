from pathlib import Path

import geopandas as gpd
import numpy as np
import pandas as pd
import pytest
import shapely
from pytest import approx

from harmattan.core.sources import Log
from harmattan.places.sites import read_sites
from harmattan.settings.map_files import SiteSettings
from tests.makers import refused, rows, said, screen, shapes_file, text


def sites(content, **more):
    return screen(sites__file=text("s.csv", content), **more)


def test_a_site_at_a_capital_gets_the_capitals_results():
    result = sites("name,lat,lon,demand_mw\nJos,9.928,8.892,5", siting__method="capital")
    for technology in ("wind", "solar"):
        site, state = (
            rows(result.sites, technology).iloc[0],
            rows(result, technology).loc["Plateau"],
        )
        for column in (
            "capacity_factor",
            "lcoe_usd_per_kwh",
            "npv_usd_per_kw",
            "irr",
            "payback_years",
        ):
            assert site[column] == approx(state[column], nan_ok=True)
        assert site["capacity_mw"] * site["capacity_factor"] == approx(5)
        assert (site.name, site["zone"]) == ("Plateau", "North Central")


def test_point_files_workbooks_and_other_spellings_agree():
    expected = rows(sites("name,lat,lon,capacity_mw\nA,12.06,8.6,0.5").sites)["npv_usd"].item()
    pd.DataFrame(
        {"Village": ["A"], "Latitude": [12.06], "Longitude": [8.6], "Capacity (kW)": [500]}
    ).to_excel("s.xlsx")
    x, y = (
        gpd.GeoSeries([shapely.Point(8.6, 12.06)], crs=4326).to_crs(32632).get_coordinates().iloc[0]
    )
    for result in (
        screen(sites__file="s.xlsx"),
        screen(
            sites__file=shapes_file(
                "s.gpkg", [shapely.Point(8.6, 12.06)], crs=3857, capacity_kw=[500]
            )
        ),
        sites("name;lat;lon;capacity_mw\nA;12°03'36\"N;8°36'E;0,5"),
        sites(f"x,y,capacity_mw\n{x},{y},0.5", sites__crs="EPSG:32632"),
    ):
        assert rows(result.sites)["npv_usd"].item() == approx(expected)


def test_measured_resource_replaces_the_grid_and_its_calibration():
    content = "name,lat,lon,wind_speed_50m,GHI\nA,12,8.5,6,2191.5\nB,12,8.5,,"
    result = sites(content, wind__shear_exponent=1 / 7)
    wind, solar = (rows(result.sites, technology, index="site") for technology in ("wind", "solar"))
    assert wind["resource_adjusted"]["A"] == approx(6 * 2 ** (1 / 7))
    assert solar["resource_adjusted"]["A"] == approx(6)
    grid = rows(sites("name,lat,lon\nB,12,8.5").sites, index="site")
    assert solar["resource_adjusted"]["B"] == grid["resource_adjusted"]["B"]
    assert "has no height" in said(sites("lat,lon,wind speed\n12,8.5,6"))


def test_odd_sites_keep_their_rows_and_own_columns(tmp_path):
    result = sites(
        "name,lat,lon,code,irr\nLand,12,8.5,007,x\nSea,2,3,008,y\nBlank,,,009,z\nSwapped,3.35,6.6,010,w"
    )
    result.save("out")
    got = rows(pd.read_csv("out/site_results.csv", dtype={"input_code": str}), index="site")
    assert got["input_code"].tolist() == ["007", "008", "009", "010"] and got[
        "input_irr"
    ].tolist() == list("xyzw")
    assert got["npv_usd"].notna().tolist() == [True, False, False, False]
    for name, words in {"Sea": "at sea", "Blank": "No coordinates", "Swapped": "swapped"}.items():
        assert words in got["note"][name]
    assert any("no coordinates: Sea, Blank" in warning for warning in result.warnings)
    assert len(gpd.read_file(Path("out/results.gpkg"), layer="sites")) == 4


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("lat,lon\n3.35,6.6\n3.9,7.4\n8.5,12", "look swapped"),
        ("lat,lon\n120,8", "not on the earth"),
        ("x,y\n400000,1300000", "sites.crs"),
        ("name,lat\nA,12", "no column for the longitude"),
        ("lat,lon,demand_mw\n12,8.5,-1", "out of range"),
    ],
)
def test_bad_sites_name_the_cause(content, message):
    with refused(message):
        sites(content)


def test_selecting_regions_changes_no_sites_prices():
    table = text("t.csv", "state,tariff_usd_per_kwh\nLagos,0.2")
    ikeja = rows(
        sites("name,lat,lon\nIkeja,6.6,3.35", table__file=table, regions__select="Kano").sites
    )
    assert ikeja["tariff_usd_per_kwh"].to_dict() == {"Lagos": 0.2}


def read(content):
    log = Log()
    return read_sites(SiteSettings(file=text("s.csv", content)), log), " ".join(log.warnings)


@pytest.mark.parametrize(
    "content",
    [
        "name,WKT\nA,POINT (8.5 12)",
        "name,geom\nA,SRID=3857;POINT(946215.67 1345708.41)",
        "name,Where is it?\nA,12.0 8.5 410 5",
        "name,gps-Latitude,gps-Longitude,gps-Altitude\nA,12,8.5,410",
        "name,_Take a fix_latitude,_Take a fix_longitude\nA,12,8.5",
        "name,Latitude (decimal degrees),Longitude (WGS84)\nA,12,8.5",
        "name,GPS,\n,Lat,Long\nA,12,8.5",
        "name,lat,lon\n#loc+name,#geo+lat,#geo+lon\nA,12,8.5",
    ],
)
def test_where_a_site_is(content):
    found, warned = read(content)
    assert (found.lat, found.lon) == (approx([12]), approx([8.5]))
    assert (found.names, warned) == (["A"], "")


@pytest.mark.parametrize(
    ("header", "field", "value"),
    [
        ("Installed PV capacity [Wp]", "capacity_mw", 48e-6),
        ("Plant rating (hp)", "capacity_mw", 48 * 0.7457e-3),
        ("kWp", "capacity_mw", 0.048),
        ("Daily demand (kWh)", "demand_mw", 0.002),
        ("load_kwh_per_day", "demand_mw", 0.002),
    ],
)
def test_a_sites_size(header, field, value):
    found, warned = read(f"lat,lon,{header}\n12,8.5,48")
    assert (getattr(found, field), warned) == (approx([value]), "")


@pytest.mark.parametrize(
    "header", ["Size", "Peak load (kW)", "Genset kW", "tariff", "capex ($/kW)"]
)
def test_an_unread_column_that_could_count_is_named_once(header):
    warned = read(f"lat,lon,Size (ha),Elevation,{header}\n12,8.5,3,400,48")[1]
    assert warned.count("is not used") == 1 and f"'{header}'" in warned


def test_measurements_in_other_units_and_missing_ones():
    content = "lat,lon,wind_50m (kn),GHI\n12,8,9,65535\n12,8,0,0\n12,8,-999,5.5\n0,0,9,5.5"
    found, warned = read(content)
    assert found.wind_m_s == approx([4.63, np.nan, np.nan, 4.63], nan_ok=True)
    assert found.ghi_kwh_m2_day == approx([np.nan, np.nan, 5.5, 5.5], nan_ok=True)
    assert np.isnan(found.lat[3]) and warned.count("s.csv") == 5
    with refused("beaufort"):
        read("lat,lon,wind speed 10m (Beaufort)\n12,8,3")


def test_a_sites_own_prices():
    found, _ = read("lat,lon,Tariff ($/MWh),solar_capex_usd_per_kw\n12,8,150,\n12,8,,900")
    assert found.prices.stack().dropna().to_dict() == approx(
        {(0, "tariff_usd_per_kwh"): 0.15, (1, "solar_capex_usd_per_kw"): 900}
    )


def test_a_swap_is_suspected_only_if_it_mends_most_rows():
    abroad = "5.5,12.5"  # in Cameroon; swapped, in Sokoto State
    assert "swapped" not in said(sites(f"lat,lon\n12,8.5\n13,5.25\n{abroad}"))
    either_way = "12,8.5\n9,8\n10,9\n8,7"
    assert "swapped" not in said(sites(f"lat,lon\n{either_way}\n{abroad}"))
    assert "swapped" in said(sites(f"lat,lon\n{abroad}"))


@pytest.mark.realdata
def test_no_real_town_is_doubted(real):
    result = screen(sites__file=real / "tables/osm_places.geojson", finance__discount_rates_pct=12)
    solar = rows(result.sites, index="site")
    assert len(solar) == 16_968 and "swapped" not in said(result)
    assert not solar["note"].str.contains("Outside", na=False).any()
    assert solar["npv_usd"].notna().all()


@pytest.mark.parametrize("header", ["Capacity (beds)", "insolation (hours)"])
def test_a_column_of_another_thing_is_left_unread_with_a_warning(header):
    run = screen(sites__file=text("s.csv", f"name,lat,lon,{header}\nA,12,8.5,7"))
    assert f"'{header}' is not used" in said(run)
