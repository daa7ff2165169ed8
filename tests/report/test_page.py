import io
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
import shapely
from PIL import Image, ImageColor
from pytest import approx
from rasterio.transform import from_origin

import harmattan
from harmattan.report import palette
from tests.makers import field, regions, rows, screen, shapes_file, sun_at, text, tif, wind_at

pytestmark = pytest.mark.browser


@pytest.fixture
def page(open_page, default_outputs):
    return open_page(default_outputs / "index.html")


def slide(page, **values):
    for name, value in values.items():
        page.locator(f"#{name}").fill(str(value))


def downloaded(page):
    with page.expect_download() as download:
        page.click("#download")
    return pd.read_csv(download.value.path(), keep_default_na=False, na_values=[""])


def fills(page):
    return page.locator(".first .leaflet-overlay-pane path.leaflet-interactive").evaluate_all(
        "paths => paths.map((p) => p.getAttribute('fill'))"
    )


def nigerian_finance():
    prices = (
        "state,tariff_ngn_per_kwh,wind_capex_usd_per_kw,solar_fixed_om_usd_per_kw_year\n"
        "Kano,300,1700,\nLagos,,,25"
    )
    return {
        "table__file": text("prices.csv", prices),
        "finance__tariff_ngn_per_kwh": 250,
        "finance__naira_depreciation_pct": 14,
        "finance__basis": "nominal",
        "finance__inflation_pct": 3,
        "finance__tax_pct": 30,
        "finance__debt_share_pct": 60,
        "finance__carbon_usd_per_t": 5,
        "finance__tariff_escalation_pct": 2,
        "finance__om_escalation_pct": 1,
        "solar__degradation_pct": "0.5%",
    }


def with_a_network():
    noise = np.random.default_rng(0).normal(size=(400, 400))
    return {
        "regions__file": regions(),
        "wind__files": tif("wind_100m.tif", field(wind_at, 0.0025) + 0.2 * noise),
        "solar__files": tif("ghi.tif", field(sun_at, 0.0025)),
        "siting__grid_file": shapes_file("g.geojson", [shapely.LineString([(7, 10), (8, 10.4)])]),
        "siting__exclude": shapes_file("p.geojson", [shapely.box(7.2, 10.3, 7.4, 10.5)]),
        "siting__connection_usd_per_mw_km": 4000,
    }


def with_sites():
    return {
        "sites__file": text(
            "s.csv",
            "name,lat,lon,demand_mw,capacity_mw\nA,12,8.5,3,\nB,6.6,3.4,,2\nSea,2,3,1,\nC,13,13,,",
        )
    }


@pytest.mark.parametrize("case", [dict, nigerian_finance, with_a_network, with_sites])
def test_the_page_equals_python_at_settings_the_run_did_not_use(open_page, case):
    settings = case()
    first = screen(**settings)
    first.save("out")
    page = open_page(Path("out/index.html"))
    for rate, tariff, capex in ((0, 0.061, 183), (9.7, 0.123, 71), (27.3, 0.25, 30)):
        slide(page, rate=rate, tariff=tariff, capex=capex)
        factors = {
            "finance__tariff_factor": tariff / first.scenario.finance.tariff,
            "finance__capex_factor": capex / 100,
        }
        second = screen(**settings, **factors, finance__discount_rates_pct=rate)
        for technology in ("wind", "solar"):
            page.check(f"[name=technology][value={technology}]")
            name, table = (
                ("region", second.results) if second.sites is None else ("site", second.sites)
            )
            expected = table[table["technology"] == technology].set_index(name)
            got = downloaded(page).set_index(name).loc[expected.index]
            for column in got.columns.intersection(
                expected.select_dtypes(["number", "boolean"]).columns
            ):
                ours = got[column].replace({"True": 1, "False": 0}).astype(float).to_numpy()
                assert ours == approx(
                    expected[column].astype(float).to_numpy(), rel=1e-4, nan_ok=True
                ), column


def test_it_opens_on_the_answer_and_sliders_redraw_it(page, default_run):
    paying = rows(default_run)["viable"]
    assert page.inner_text("#headline") == f"Solar pays in {paying.sum()} of 37 states at 12%"
    assert [fill in palette.DIVERGING[4:] for fill in fills(page)] == paying.tolist()
    legend = page.inner_text("#legend")
    slide(page, rate=8)
    assert "37 of 37 states at 8%" in page.inner_text("#headline")
    assert set(fills(page)) <= set(palette.DIVERGING[4:]) and page.inner_text("#legend") == legend
    page.click("#reset")
    page.select_option("#preset", label="Band A, ₦209.5 (reported)")
    page.check("[name=currency][value=ngn]")
    assert page.inner_text("#tariff-value") == "₦209.5/kWh" and "$" not in page.inner_text("#rows")


def test_every_metric_draws_for_every_technology(page):
    for technology in ("wind", "solar", "best"):
        page.check(f"[name=technology][value={technology}]")
        for metric in page.locator("#metric option").evaluate_all("all => all.map((o) => o.value)"):
            page.select_option("#metric", metric)
            assert len(set(fills(page))) > 1 and palette.MISSING not in fills(page), (
                technology,
                metric,
            )
            assert "NaN" not in page.inner_text("main") and "undefined" not in page.inner_text(
                "main"
            )


def test_the_table_sorts_searches_and_opens_a_state(page):
    page.select_option("#metric", "demand_mw")
    for _ in range(2):
        page.click("[data-sort=demand_mw]")
    assert page.locator("#rows button").first.inner_text() == "Lagos"
    page.fill("#search", "south east")
    assert len(downloaded(page)) == page.locator("#rows tr").count() == 5
    page.locator("#rows tr", has_text="Enugu").click()
    assert page.inner_text("#panel-name") == "Enugu" and "It needs a tariff of" in page.inner_text(
        "#panel-verdict"
    )
    assert page.locator("#panel-charts path").count() == 3
    assert page.locator("#zones tr").count() == 6 and "Nigeria" in page.inner_text("#nation")


def test_the_map_answers_the_mouse(page):
    borno = page.locator(".first path.leaflet-interactive").nth(7)
    borno.hover()
    assert "Borno" in page.inner_text(".leaflet-tooltip")
    borno.click()
    assert page.inner_text("#panel-name") == "Borno"


def test_the_fragment_keeps_the_view_and_survives_nonsense(page, open_page, default_outputs):
    slide(page, rate=9.5, capex=80)
    page.check("[name=technology][value=wind]")
    page.locator("#rows button").nth(3).click()
    before = page.inner_text("body")
    page.reload()
    assert page.inner_text("body") == before
    odd = open_page(
        default_outputs / "index.html", "rate=7&metric=x&place=900&tariff=abc&constructor=1&sort=?"
    )
    assert "at 12%" in odd.inner_text("#headline")


def test_compare_view(page, default_run):
    page.check("[name=tab][value=compare]")
    slide(page, rate=8, rate2=12)
    changed = rows(default_run, rate=0.08)["viable"] != rows(default_run)["viable"]
    assert page.locator("#changes button").count() == changed.sum()
    assert page.locator("#cost-chart path").count() == 37 and "Tariff $0.0970" in page.text_content(
        "#cost-chart"
    )
    zoom = page.evaluate("FOLIUM.maps[0].getZoom()")
    page.locator(".second .leaflet-control-zoom-in").click()
    page.wait_for_function(f"FOLIUM.maps.every((map) => map.getZoom() > {zoom} + 0.9)")


def test_supply_curve_and_best_locations(page, default_run):
    page.check("[name=tab][value=supply]")
    potential = rows(default_run)["economic_potential_gw"].sum()
    assert f"{potential:,.0f} GW" in page.inner_text("#supply-summary")
    page.check("#locations")
    assert page.locator(".first .leaflet-marks-pane path").count() == 37


def test_chances_say_which_settings_they_belong_to(page, default_run):
    page.select_option("#metric", "chance_viable")
    page.locator("#rows button", has_text="Kano").click()
    chance = f"{rows(default_run)['chance_viable']['Kano']:.0%}"
    assert chance in page.inner_text("#panel-risk") and page.locator(".stale").count() == 0
    slide(page, tariff=0.2)
    assert chance in page.inner_text("#panel-risk")
    assert (
        page.locator(".stale").all_inner_texts()
        == [
            "Not at your slider settings: 2,000 draws at 12%, $0.0970/kWh and 100% of capital cost."
        ]
        * 2
    )


def test_an_overlay_lines_up_with_the_map(open_page):
    values = np.full((40, 52), 4.5)
    values[:18, 26:] = 6  # the north-east of 9.5°N, 8.5°E
    screen(solar__files=tif("ghi.tif", values, transform=from_origin(2, 14, 0.25, 0.25))).save(
        "out"
    )
    page = open_page(Path("out/index.html"), "overlay=solar")
    page.add_style_tag(content=".leaflet-overlay-pane, .leaflet-marker-pane { display: none }")
    picture = Image.open(io.BytesIO(page.locator(".first .map").screenshot())).convert("RGB")
    corner = page.evaluate("FOLIUM.maps[0].latLngToContainerPoint([9.5, 8.5])")
    north_east, south_east, north_west = (
        picture.getpixel((corner["x"] + x, corner["y"] + y)) for x, y in ((2, -2), (2, 2), (-2, -2))
    )
    assert south_east == north_west != north_east and north_east != ImageColor.getrgb("white")
    assert "kWh/m²/day" in page.inner_text("#legend")


def test_a_base_map_is_fetched_only_when_ticked(open_page):
    screen(run__basemap_url="http://127.0.0.1/{z}/{x}/{y}.png").save("out")
    requests = []
    page = open_page(Path("out/index.html"), requests=requests)
    assert requests == []
    with page.expect_request("**/*.png"):
        page.check("#basemap")


def test_keyboard_phone_and_print(open_page, default_outputs):
    page = open_page(default_outputs / "index.html", width=390)
    page.focus("#rate")
    page.keyboard.press("ArrowRight")
    assert "12.1%" in page.inner_text("#headline")
    page.locator("#rows button").first.press("Enter")
    assert page.evaluate("document.activeElement.id") == "panel-name"
    for tab in ("compare", "supply", "map"):
        page.check(f"[name=tab][value={tab}]")
        assert page.evaluate("document.documentElement.scrollWidth") == 390
    page.press("#panel-name", "Escape")
    assert not page.is_visible("#panel")
    page.emulate_media(media="print")
    assert not page.is_visible("#rate") and "12.1% real" in page.inner_text("#settings-line")


def test_names_stay_text(open_page):
    names = [
        "</script><script>alert(1)</script>",
        "{{x}} {% raw %}",
        "=1+1",
        "<img src=x onerror=alert(1)>",
    ]
    boxes = [shapely.box(7 + n, 10, 8 + n, 11) for n in range(4)]
    result = screen(regions__file=shapes_file("r.geojson", boxes, name=names), title=names[0])
    result.save("out")
    page = open_page(Path("out/index.html"))
    assert sorted(page.locator("#rows button").all_inner_texts()) == sorted(names)
    for at in range(4):
        page.locator("#rows button").nth(at).click()
        assert page.inner_text("#panel-name") in names
        page.locator(".first path.leaflet-interactive").nth(at).hover()
        assert page.inner_text(".leaflet-tooltip strong >> nth=-1") in names
    assert "'=1+1" in set(downloaded(page)["region"])
    page.check("[name=tab][value=compare]")
    result.explain(names[0]).save("explain.html")
    assert names[0] in open_page(Path("explain.html")).inner_text("h1")


def test_missing_data_has_its_own_colour(open_page):
    harmattan.screen(preset="study-2020").save("out")
    page = open_page(Path("out/index.html"))
    assert fills(page).count(palette.MISSING) == 7
    assert page.inner_text("#headline") == "Solar pays in 1 of 6 states at 8%"


def test_sites_are_on_the_map(open_page):
    screen(**with_sites()).save("out")
    page = open_page(Path("out/index.html"))
    assert "of 3 sites" in page.inner_text("#headline")
    page.locator(".first .map").click(
        position=page.evaluate("FOLIUM.maps[0].latLngToContainerPoint([12, 8.5])")
    )
    assert page.inner_text("#panel-name") == "A"
    page.check("[name=level][value=regions]")
    assert "of 37 states" in page.inner_text("#headline")


def test_a_total_of_unknowns_is_not_zero(open_page):
    screen(sites__file=text("s.csv", "name,lat,lon\nA,12,8.5\nB,6.6,3.4")).save("out")
    cells = open_page(Path("out/index.html")).locator("#nation td").all_inner_texts()
    assert cells[:3] == ["0 of 2", "–", "2.00"]


def test_the_supply_curve_says_when_lcoe_is_not_the_break_even(page, open_page):
    page.check("[name=tab][value=supply]")
    assert "leaves out tax" not in page.inner_text("#supply-summary")
    screen(finance__tax_pct=30).save("out")
    taxed = open_page(Path("out/index.html"), "tab=supply")
    assert "leaves out tax" in taxed.inner_text("#supply-summary")
    assert taxed.locator("#supply-gw .rule").count() == 0


def test_a_study_map(open_page):
    result = harmattan.pump_map(settings={"sites.file": with_sites()["sites__file"]})
    result.save("out")
    page = open_page(Path("out/index.html"), "level=regions")
    assert "with a shear exponent of 0.2" in page.inner_text("body")
    page.check("[name=rate][value='0.08']")
    expected = result.results.query("discount_rate == 0.08").set_index("region")["npv_ngn"]
    assert downloaded(page).set_index("region")["npv_ngn"].to_dict() == approx(expected.to_dict())
    for metric in page.locator("#metric option").evaluate_all("all => all.map((o) => o.value)"):
        page.select_option("#metric", metric)
        assert palette.MISSING not in fills(page)
    page.check("[name=level][value=sites]")
    page.locator("#rows button", has_text="Sea").click()
    assert "at sea" in page.inner_text("#panel-where")


def test_a_result_shows_in_a_notebook_frame(open_page, default_run):
    page = open_page(text("cell.html", f"<meta charset=utf-8>{default_run._repr_html_()}"))
    frame = page.frame_locator("iframe")
    frame.locator("#rate").fill("8")
    assert "at 8%" in frame.locator("#headline").inner_text()
