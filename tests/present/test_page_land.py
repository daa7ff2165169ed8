"""The land layer and the readout of a point, against `--sites` at the same points."""

import re
from pathlib import Path

import numpy as np
import pytest
import shapely
from PIL import ImageColor
from pytest import approx
from rasterio.transform import from_origin

import harmattan
from harmattan.nigeria.states import states_at
from harmattan.present.style import palette
from tests.makers import field, regions, screen, shapes_file, sun_at, text, tif, wind_at
from tests.present.pages import colours_at, pixel_of, set_view, slide

pytestmark = pytest.mark.browser


def scattered(count):
    """Seeded points in Nigeria, one on a corner of four cells, and one just offshore."""
    lat, lon = np.random.default_rng(3).uniform((4, 3), (14, 14), (4 * count, 2)).round(4).T
    inside = states_at(shapely.points(lon, lat)) >= 0
    return [*np.c_[lat, lon][inside][:count].tolist(), [12.0, 8.5], [6.35, 3.6]]


def as_sites(points, **settings):
    """Python's results at the points, by technology."""
    lines = (f"P{at},{lat},{lon}" for at, (lat, lon) in enumerate(points))
    file = text("points.csv", "\n".join(["name,lat,lon", *lines]))
    usual = {"sites__file": file, "uncertainty__draws": 0, "finance__discount_rates_pct": 12}
    sites = screen(**usual | settings).sites
    return {name: rows.reset_index(drop=True) for name, rows in sites.groupby("technology")}


def readout(page, point):
    set_view(page, at="{},{}".format(*point))
    return page.locator("#point td:has(data)").evaluate_all(
        "all => Object.fromEntries(all.map((td) => [td.id, parseFloat(td.firstChild.value)]))"
    )


def assert_reads_as_sites(page, points, sites, rel):
    for at, point in enumerate(points):
        shown = readout(page, point)
        for name, rows in sites.items():
            row = rows.iloc[at]
            assert shown[f"point-{name}-lcoe"] == approx(row["lcoe_usd_per_kwh"], rel=rel), point
            assert shown[f"point-{name}-npv"] == approx(row["npv_usd_per_kw"], rel=rel), point
            assert shown[f"point-{name}-output"] == approx(row["capacity_factor"], rel=rel), point
            assert shown[f"point-{name}-resource"] == approx(row["resource_mean"], rel=rel), point


@pytest.fixture
def land(open_page, default_outputs):
    return open_page(default_outputs / "index.html")


def test_a_point_equals_a_site_at_several_settings(land):
    points = scattered(12)
    for rate, tariff, solar, wind in (
        (12, 0.097, 970, 1415),
        (6.5, 0.07, 600, 2000),
        (21, 0.2, 1500, 900),
    ):
        slide(land, rate=rate, tariff=tariff, solar_capex=solar, wind_capex=wind)
        sites = as_sites(
            points,
            finance__discount_rates_pct=rate,
            finance__tariff_usd_per_kwh=tariff,
            solar__capex_usd_per_kw=solar,
            wind__capex_usd_per_kw=wind,
        )
        assert_reads_as_sites(land, points, sites, rel=1e-4)


def test_a_point_takes_its_states_prices_and_its_own_cheapest_turbine(open_page):
    settings = {
        "table__file": text(
            "t.csv", "state,tariff_ngn_per_kwh,solar_capex_usd_per_kw\nKano,250,800"
        ),
        "wind__turbine": ["high-wind", "low-wind"],
        "wind__turbine_capex_usd_per_kw": [900, 1450],
        "finance__naira_depreciation_pct": 8,
        "finance__tax_pct": 30,
        "finance__tax_losses": "carry_forward",
        "uncertainty__draws": 0,
    }
    screen(**settings).save("out")
    points = [*scattered(6), [9.1, 9.6], [13.6, 5.4]]
    sites = as_sites(points, **settings)
    assert sites["wind"]["turbine"].nunique() == 2
    assert_reads_as_sites(open_page(Path("out/index.html")), points, sites, rel=1e-4)


def test_a_point_is_described_as_a_site_is_and_its_range_is_a_sites(land):
    points = [[7.5, 11.4], [6.6, 3.35], [12.9, 5.3]]
    sites = as_sites(points, uncertainty__draws=20_000)
    for at, point in enumerate(points):
        readout(land, point)
        said, row = land.inner_text("#point"), sites["wind"].iloc[at]
        assert all(row[name] in said for name in ("town", "region", "land_cover", "note"))
        for name, rows in sites.items():
            row = rows.iloc[at]
            shown = re.sub("[,$]", "", land.inner_text(f"#point-{name}-npv-range")).replace(
                "−", "-"
            )
            ends = [row["npv_usd_per_kw_p10"], row["npv_usd_per_kw_p90"]]
            assert list(map(float, shown.split(" to "))) == approx(ends, abs=0.05 * np.ptp(ends))
    assert "Gashaka" in sites["wind"]["note"][0]
    readout(land, points[1])
    assert "Excluded land: built-up" in land.inner_text("#point-caveat")


def test_each_cell_is_blue_exactly_where_a_site_pays(land):
    centres = (np.floor(np.array(scattered(60)[:-2]) * 4) + 0.5) / 4
    centres = centres[states_at(shapely.points(centres[:, ::-1])) >= 0]
    land.uncheck("#exclusions")
    for technology, metric, rate in (
        ("best", "npv_usd_per_kw", 12),
        ("wind", "lcoe_usd_per_kwh", 7),
    ):
        set_view(land, technology=technology, metric=metric)
        slide(land, rate=rate)
        sites = as_sites(centres, finance__discount_rates_pct=rate)
        pays = sites["wind"]["viable"] | (sites["solar"]["viable"] & (technology == "best"))
        is_blue = [blue > red for red, _, blue in colours_at(land, centres)]
        assert is_blue == pays.tolist() and 5 < sum(is_blue) < len(centres) - 5


def test_clicking_typing_and_the_address_open_a_point(land, open_page, default_outputs):
    land.locator(".first .map").click(position=pixel_of(land, 11.6, 13.1))
    assert "Borno" in land.inner_text("#point-where") and land.inner_text("#panel-name") == "Borno"
    for typed, name in (
        ("9.93, 8.89", "9.930°N 8.890°E"),
        ("9°30'N 7°15'36\"E", "9.500°N 7.260°E"),
        ("8.5E 12N", "12.000°N 8.500°E"),
    ):
        land.fill("#coordinates", typed)
        land.press("#coordinates", "Enter")
        assert land.inner_text("#point-name") == name and land.is_hidden("#find-fault")
    assert "at=12,8.5" in land.url
    for typed in ("9,93 8,89", "95, 8", "9N 8N", "9°75' 8", "Kano"):
        land.fill("#coordinates", typed)
        land.press("#coordinates", "Enter")
        assert land.is_visible("#find-fault") and "at=12,8.5" in land.url
    swapped = open_page(default_outputs / "index.html", "at=3.4,6.6")
    assert "outside" in swapped.inner_text("#point") and "latitude first" in swapped.inner_text(
        "#point"
    )
    assert swapped.is_hidden("#pin") and swapped.is_hidden("#point-table")


def test_a_selection_keeps_its_own_tariff_to_its_own_land(open_page):
    table = text("t.csv", "state,tariff_usd_per_kwh\nKano,0.2")
    screen(regions__select=["Kano", "Lagos"], table__file=table, uncertainty__draws=50).save("out")
    page = open_page(Path("out/index.html"), "at=12,8.5&place=0")
    assert page.inner_text("#panel-name") == "Kano"
    assert "$0.2000/kWh" in page.inner_text("#point-table")
    assert "50 draws at 12%, $0.2000/kWh" in page.inner_text("#panel-risk")
    page.locator(".first .map").click(position=pixel_of(page, 9, 6))
    assert "outside" in page.inner_text("#point-verdict") and page.is_hidden("#point-table")
    for in_jigawa_katsina_or_ogun in ((12.2, 9.05), (12.3, 7.85), (6.85, 3.4)):
        readout(page, in_jigawa_katsina_or_ogun)
        assert "outside" in page.inner_text("#point-verdict") and page.is_hidden("#point-table")
    assert readout(page, (6.35, 3.6))["point-solar-lcoe"] > 0
    assert "just outside Lagos" in page.inner_text("#point-where")


def test_pinned_points_are_compared_and_download_as_sites(land):
    points = [[9.1, 9.6], [12.2, 8.7], [6.9, 3.9]]
    for point in points:
        readout(land, point)
        land.click("#pin")
    land.get_by_label("Unpin point 2").click()
    land.reload()
    with land.expect_download() as download:
        land.click("#download-pins")
    download.value.save_as("pins.csv")
    result = screen(sites__file="pins.csv", finance__discount_rates_pct=12, uncertainty__draws=0)
    assert not [notice for notice in result._run.log.notices if notice.weight == "input"]
    shown = land.locator("#pin-rows tr").all_inner_texts()
    for _, rows in result.sites.groupby("technology"):
        assert rows[["latitude", "longitude"]].to_numpy().tolist() == [points[0], points[2]]
        for line, cost in zip(shown, rows["lcoe_usd_per_kwh"], strict=True):
            assert f"${cost:.4f}" in line


def test_fine_grids_are_coarsened_and_distance_and_exclusions_count(open_page):
    settings = {
        "regions__file": regions(),
        "wind__files": tif("wind_100m.tif", field(wind_at, 0.0025)),
        "solar__files": tif("ghi.tif", field(sun_at, 0.0025)),
        "siting__grid_file": shapes_file("g.geojson", [shapely.LineString([(7, 10), (8, 10.4)])]),
        "siting__exclude": shapes_file("park.geojson", [shapely.box(7.2, 10.3, 7.4, 10.5)]),
        "uncertainty__draws": 0,
    }
    screen(**settings).save("out")
    page = open_page(Path("out/index.html"))
    assert "0.55 km cells, coarsened from 0.28 km" in page.inner_text("#legend")
    assert colours_at(page, [(10.4, 7.3)]) == [ImageColor.getrgb(palette.EXCLUDED)]
    points = [[10.401, 7.301], [10.7, 7.7]]
    for mw in (1, 80):
        sites = as_sites(points, **settings, sites__capacity_mw=mw)
        for at, point in enumerate(points):
            readout(page, point)
            page.fill("#mw", str(mw))
            for name, rows in sites.items():
                cost = rows["lcoe_usd_per_kwh"][at]
                assert readout(page, point)[f"point-{name}-lcoe"] == approx(cost, rel=0.01)
    readout(page, points[0])
    assert "Excluded land: park" in page.inner_text("#point-caveat")


def test_distance_counts_beyond_a_grid_that_covers_part_of_the_regions(open_page):
    placed = from_origin(7, 10.4, 0.01, 0.01)
    settings = {
        "regions__file": regions(),
        "wind__files": tif("wind_100m.tif", np.full((40, 40), 7.0), transform=placed),
        "siting__grid_file": shapes_file("g.geojson", [shapely.LineString([(7, 10), (8, 10.4)])]),
        "uncertainty__draws": 0,
    }
    screen(**settings).save("out")
    point = (10.9, 7.7)
    cost = as_sites([point], **settings)["solar"]["lcoe_usd_per_kwh"][0]
    shown = readout(open_page(Path("out/index.html")), point)
    assert shown["point-solar-lcoe"] == approx(cost, rel=0.005)


def test_a_projected_grid_is_drawn_where_it_lies(open_page):
    values = np.full((40, 40), 4.5)
    values[:20] = 6.0  # north of 1,160 km, which is about 10.49°N
    placed = from_origin(240e3, 1240e3, 4e3, 4e3)
    ghi = tif("ghi.tif", values, transform=placed, crs="EPSG:32632")
    settings = {"regions__file": regions(), "solar__files": ghi, "uncertainty__draws": 0}
    screen(**settings).save("out")
    page = open_page(Path("out/index.html"))
    shown = [readout(page, (lat, 7.3))["point-solar-resource"] for lat in (10.47, 10.51)]
    assert shown == approx([4.5, 6], abs=1e-3) and "from 4 km" in page.inner_text("#point-note")


def test_a_run_from_a_table_opens_on_its_regions(open_page):
    result = harmattan.screen(preset="study-2020")
    result.save("out")
    page = open_page(Path("out/index.html"), "at=12,8.5")
    assert page.input_value("#overlay") == "" and "One value a region" in page.inner_text("#point")
    kano = result.results.query("region == 'Kano' and discount_rate == 0.08").dropna(
        subset="viable"
    )
    shown = readout(page, (12, 8.5))
    assert len(kano)
    for row in kano.itertuples():
        assert shown[f"point-{row.technology}-lcoe"] == approx(row.lcoe_usd_per_kwh)
