from pathlib import Path

import numpy as np
import pytest
import shapely
from PIL import ImageColor
from pytest import approx
from rasterio.transform import from_origin

import harmattan
from harmattan.present.style import palette
from tests.makers import rows, screen, shapes_file, text, tif
from tests.present.pages import (
    SOLAR_BY_STATE,
    colours_at,
    downloaded,
    fills,
    pixel_of,
    slide,
    with_sites,
)

pytestmark = pytest.mark.browser


def test_it_opens_on_the_answer_and_sliders_redraw_it(page, default_run):
    paying = rows(default_run)["viable"]
    verdict = f"Solar pays in {paying.sum()} of 37 states at 12%, before tax"
    assert page.inner_text("#headline") == verdict
    assert [fill in palette.DIVERGING[4:] for fill in fills(page)] == paying.tolist()
    legend = page.inner_text("#legend")
    slide(page, rate=8)
    assert "37 of 37 states at 8%" in page.inner_text("#headline")
    assert set(fills(page)) <= set(palette.DIVERGING[4:]) and page.inner_text("#legend") == legend
    page.click("#reset")
    page.select_option("#preset", label="Band A retail, ₦209.5 (reported)")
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
    slide(page, rate=9.5, solar_capex=800)
    page.check("[name=technology][value=wind]")
    page.locator("#rows button").nth(3).click()
    before = page.inner_text("body")
    page.reload()
    page.click("#more-controls summary")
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
            "Not at your slider settings: 2,000 draws at 12%, $0.0970/kWh and the run’s own "
            "plant costs."
        ]
        * 2
    )


def test_no_chance_is_certain_and_ranges_are_low_and_high(page):
    page.select_option("#metric", "chance_viable")
    page.check("[name=technology][value=wind]")
    slide(page, rate=16)
    page.locator("#rows button", has_text="Bayelsa").click()
    assert "under 1%" in page.inner_text("#panel-risk") and "low" in page.inner_text("#panel-risk")
    assert not {"0%", "100%"} & set(page.locator("#rows td").all_inner_texts())
    assert "P90" not in page.inner_text("body") and "P10" not in page.inner_text("body")


def test_an_overlay_lines_up_with_the_map(open_page):
    values = np.full((40, 52), 4.5)
    values[:18, 26:] = 6  # the north-east of 9.5°N, 8.5°E
    screen(solar__files=tif("ghi.tif", values, transform=from_origin(2, 14, 0.25, 0.25))).save(
        "out"
    )
    page = open_page(Path("out/index.html"), "overlay=solar")
    around = [(9.53, 8.53), (9.47, 8.53), (9.53, 8.47)]
    north_east, south_east, north_west = colours_at(page, around)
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
    page = open_page(Path("out/index.html"), SOLAR_BY_STATE)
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
    page = open_page(Path("out/index.html"), "technology=solar")
    assert fills(page).count(palette.MISSING) == 7
    assert page.inner_text("#headline") == "Solar pays in 1 of 6 states at 8%, before tax"


def test_sites_are_on_the_map(open_page):
    screen(**with_sites()).save("out")
    page = open_page(Path("out/index.html"))
    assert "of 3 sites" in page.inner_text("#headline")
    page.locator(".first .map").click(position=pixel_of(page, 12, 8.5))
    assert page.inner_text("#panel-name") == "A"
    page.check("[name=level][value=regions]")
    assert "of 37 states" in page.inner_text("#headline")


def test_doubts_about_the_input_come_first_and_standing_limits_are_folded(open_page):
    result = screen(**with_sites(), uncertainty__draws=0)
    result.save("out")
    page = open_page(Path("out/index.html"))
    groups = page.locator("#about .notices")
    page.click("#doubts")
    assert page.evaluate("document.activeElement.id") == "notices"
    assert "sites lie outside the regions" in groups.first.inner_text()
    assert "CHECK YOUR INPUT" in groups.first.inner_text()
    assert "Wind results are indicative" not in page.inner_text("#about")
    page.click(".notices.limit summary")
    assert "Wind results are indicative" in page.inner_text(".notices.limit")
    assert all(page.text_content("main").count(said) == 1 for said in result.warnings)


def test_a_single_places_report_folds_its_standing_limits_too(open_page):
    village = harmattan.village(settings={"site.latitude": 10.3, "site.longitude": 9.8})
    village.save("village.html")
    page = open_page(Path("village.html"))
    limits = [notice.text for notice in village.notices if notice.weight == "limit"]
    assert limits and page.locator(".notices.limit li").all_text_contents() == limits
    assert page.is_hidden(".notices.limit li >> nth=0")


def test_a_total_of_unknowns_is_not_zero(open_page):
    screen(sites__file=text("s.csv", "name,lat,lon\nA,12,8.5\nB,6.6,3.4")).save("out")
    cells = open_page(Path("out/index.html")).locator("#nation td").all_inner_texts()
    assert cells[0].endswith("of 2") and cells[1:4] == ["–", "–", "2.00"]


def test_the_supply_curve_says_when_lcoe_is_not_the_break_even(page, open_page):
    page.check("[name=tab][value=supply]")
    assert "leaves out tax" not in page.inner_text("#supply-summary")
    screen(finance__tax_pct=30).save("out")
    taxed = open_page(Path("out/index.html"), "tab=supply")
    assert "leaves out tax" in taxed.inner_text("#supply-summary")
    assert taxed.locator("#supply-gw .rule:not(.gas)").count() == 0


def test_a_study_map(open_page):
    result = harmattan.pump_map(settings={"sites.file": with_sites()["sites__file"]})
    result.save("out")
    page = open_page(Path("out/index.html"), "level=regions")
    page.locator("#rows button", has_text="Kano").click()
    shear = result.results.set_index("region")["shear_exponent"]["Kano"].iloc[0]
    assert f"with a shear exponent of {shear:.2f}" in page.inner_text("#panel-where")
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
