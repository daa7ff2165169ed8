"""One screen, a phone, accessibility, and the printed brief."""

import re
from pathlib import Path

import pytest
import shapely

from tests.makers import rows, screen, shapes_file
from tests.present.pages import npm_file, set_view, slide

pytestmark = pytest.mark.browser


def page_count(page):
    return len(re.findall(rb"/Type\s*/Page\b", page.pdf(prefer_css_page_size=True)))


def brief_text(page):
    page.evaluate("dispatchEvent(new Event('beforeprint'))")
    return page.text_content("#brief")


def test_a_laptop_shows_the_controls_the_map_and_a_state_at_once(
    open_page, default_outputs, default_run
):
    assert (default_outputs / "index.html").stat().st_size < 1e6
    page = open_page(default_outputs / "index.html", width=1366, height=768, unfold=False)
    cheapest = default_run.results.query("discount_rate == 0.12").groupby("region")
    ranked = cheapest["lcoe_usd_per_kwh"].min().sort_values().index.tolist()
    assert page.locator("#rows button").all_inner_texts() == ranked
    assert f">{page.inner_text('#headline')}<" in (default_outputs / "index.html").read_text(
        "utf-8"
    )
    page.locator("#rows button").last.click()
    stage = page.locator(".stage").bounding_box()
    assert stage["width"] * stage["height"] > 0.5 * 1366 * 768 and page.evaluate("scrollY") == 0
    for part in ("#print", ".first .map", "#legend", "#panel-name", "#panel-verdict"):
        box = page.locator(part).bounding_box()
        assert box["y"] >= 0 and box["y"] + box["height"] <= 768, part


def test_the_map_stays_where_the_reader_put_it(page):
    page.evaluate("void FOLIUM.maps[0].setView([9, 9], 9, {animate: false})")
    page.check("[name=paid][value=ngn]")  # its caveat takes room from the map
    page.evaluate("new Promise((done) => requestAnimationFrame(() => setTimeout(done)))")
    assert page.is_visible("#caveat") and page.evaluate("FOLIUM.maps[0].getZoom()") == 9


@pytest.mark.parametrize("width", [1366, 390])
def test_axe_finds_no_violation(open_page, default_outputs, width):
    page = open_page(default_outputs / "index.html", "at=7.5,11.4&pins=9,9&place=6", width=width)
    page.evaluate(npm_file("axe-core/axe.min.js").read_text("utf-8"))
    for tab in ("map", "compare", "supply"):
        set_view(page, tab=tab)
        found = page.evaluate("axe.run()")["violations"]
        assert [(one["id"], one["nodes"][0]["target"]) for one in found] == []
        assert page.evaluate("document.documentElement.scrollWidth") == width


def test_the_brief_is_two_pages_with_the_states_own_figures(
    open_page, default_outputs, default_run
):
    page = open_page(default_outputs / "index.html")
    page.locator("#rows button", has_text="Benue").click()
    assert page_count(page) == 2
    said = brief_text(page)
    lines = page.locator("#brief-verdicts tr").all_text_contents()
    for line, rate in zip(lines, (0.08, 0.12, 0.16), strict=True):
        for name in ("wind", "solar"):
            row = rows(default_run, name, rate).loc["Benue"]
            verdict = "pays" if row["viable"] else "does not pay"
            assert re.search(rf"{name.title()} {verdict}[^$]*\${row['lcoe_usd_per_kwh']:.4f}", line)
    best = default_run.best_locations.query("region == 'Benue' and technology == 'wind'").iloc[0]
    first = page.text_content("#brief-locations tbody tr")
    assert best["town"] in first and f"${best['npv_usd_per_kw']:,.0f}" in first
    limit = rows(default_run, "wind").loc["Benue", "break_even_capex_usd_per_kw"]
    assert f"stops paying if it costs above ${limit:,.0f}/kW" in said
    assert "Makurdi" in said and "GeoNames" in said and "indicative" in said and "Lagos" not in said
    assert "Demand comes from" in said
    slide(page, rate=17.5)
    assert "At 17.5%" in brief_text(page) and page_count(page) == 2


def test_districts_lie_under_state_borders_and_a_crowded_brief_still_fits(open_page):
    boxes = [
        shapely.box(8 + x / 4, 11 + y / 4, 8.25 + x / 4, 11.25 + y / 4)
        for x in range(8)
        for y in range(8)
    ]
    names = [f"District {at}" for at in range(len(boxes))]
    screen(
        regions__file=shapes_file("r.geojson", boxes, name=names),
        finance__discount_rates_pct=list(range(4, 25)),
        finance__tariff_ngn_per_kwh=209.5,
        finance__naira_depreciation_pct=12,
        finance__tax_pct=30,
        siting__best_locations=20,
        siting__exclude=shapes_file("park.geojson", [boxes[0].buffer(0.01)]),
        uncertainty__draws=50,
    ).save("out")
    page = open_page(Path("out/index.html"), "rate=0.125")
    assert page.locator(".first .leaflet-borders-pane path").count() == 37
    assert "Jigawa" in page.locator(".first .map-label").all_text_contents()
    for place in (30, 0):  # the first has no eligible land
        set_view(page, place=place)
        assert page_count(page) == 2 and not re.search("NaN|undefined|false", brief_text(page))
