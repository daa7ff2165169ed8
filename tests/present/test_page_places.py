import itertools
import re
from pathlib import Path

import pandas as pd
import pytest
import shapely
from PIL import ImageColor
from pytest import approx

from harmattan.nigeria.towns import TOWNS_FILE
from harmattan.present.style import palette
from tests.makers import rows, text
from tests.present.pages import colours_at, fills, slide

pytestmark = pytest.mark.browser


def town_boxes(page):
    return page.locator(".first .town b").evaluate_all(
        "all => all.map((b) => [b.textContent, b.getBoundingClientRect().toJSON()])"
    )


def test_towns_appear_as_one_zooms_and_never_collide(page):
    names = []
    for zoom in (6, 7.5, 9.5):
        page.evaluate(f"void FOLIUM.maps[0].setView([6.1, 7.2], {zoom}, {{animate: false}})")
        towns = town_boxes(page)
        boxes = [shapely.box(b["left"], b["top"], b["right"], b["bottom"]) for _, b in towns]
        assert not any(a.intersects(b) for a, b in itertools.combinations(boxes, 2))
        names.append({name for name, _ in towns})
    assert "Lagos" in names[0] and len(names[0]) < 15 and len(names[1]) > len(names[0])
    assert names[2] - names[1] and "GeoNames" in page.inner_text("#about")


def test_every_town_can_be_searched(page):
    towns = pd.read_csv(TOWNS_FILE, keep_default_na=False).query("country == 'NG'")["name"]
    missed = page.evaluate(
        """names => names.filter((name) => {
            const box = document.getElementById("search");
            box.value = name;
            box.dispatchEvent(new Event("input"));
            const found = [...document.querySelectorAll("#towns button")];
            return !found.some((button) => button.firstChild.data === name);
        })""",
        towns.tolist()[::8],
    )
    carried = page.evaluate("JSON.parse(document.getElementById('data').text).map.towns.name")
    assert len(towns) == 927 and sorted(carried) == sorted(towns) and missed == []
    page.fill("#search", "POTISKUM")
    assert page.locator("#rows button").all_inner_texts() == ["Yobe"]
    page.click("#towns button")
    assert page.inner_text("#panel-name") == "Yobe" and page.inner_text(".found") == "Potiskum"


def test_best_locations_are_named_by_town(page, default_run):
    page.locator("#rows button", has_text="Yobe").click()
    best = default_run.best_locations.query("region == 'Yobe' and technology == 'solar'").iloc[0]
    km, side, town = re.search(
        r"(\d+) km (\S+) of (.+)", page.inner_text("#panel-locations")
    ).groups()
    assert (side, town) == (best["town_side"], best["town"])
    assert int(km) == approx(best["town_km"], abs=0.5)
    assert page.text_content("main").count("23.1 GW, 42% of it in Lagos") == 1


def test_excluded_land_is_drawn_where_it_lies(page):
    kainji_lake, farmland = (10.35, 4.55), (11, 5.5)
    muted = ImageColor.getrgb(palette.EXCLUDED)
    for layer in ("", "land"):
        page.select_option("#overlay", layer)
        lake, farm = colours_at(page, [kainji_lake, farmland])
        assert lake == muted != farm
    assert "water" in page.inner_text("#excluded-keys") and "water" in page.inner_text("#excluded")
    page.uncheck("#exclusions")
    assert colours_at(page, [kainji_lake]) != [muted] and page.inner_text("#excluded-keys") == ""


def test_the_best_wind_states_differ_in_colour(page, default_run):
    page.check("[name=technology][value=wind]")
    npv = rows(default_run, "wind")["npv_usd_per_kw"]
    for tariff in (0.097, 0.2):
        slide(page, tariff=tariff)
        colours = pd.Series(fills(page), npv.index)[npv.nlargest(12).index]
        assert colours.nunique() >= 3 and (colours == colours.iloc[0]).sum() <= 6


def test_the_supply_curve_leaves_out_its_dear_tail(page):
    page.check("[name=technology][value=wind]")
    page.check("[name=tab][value=supply]")
    top = float(page.locator("#supply-gw text.end:not(.rule-label)").last.text_content())
    assert 0.097 < top <= 0.15 and f"dearer than ${top:.4f}" in page.inner_text("#supply-tail")


def test_lgas_are_named_and_grouped_by_state(open_page, cli):
    printed = cli("screen", "--sites", "nigeria-lgas", "--set", "uncertainty.draws=0").out
    assert "of 774 LGAs" in printed and re.search(r"Kano +\d+/44 ", printed)
    page = open_page(Path("outputs/index.html"))
    assert "of 774 LGAs" in page.inner_text("#headline") and page.locator("#zones tr").count() == 37
    assert "of 44" in page.locator("#zones tr", has_text="Kano").inner_text()
    page.fill("#search", "potiskum")
    page.locator("#rows button", has_text="Potiskum").click()
    assert re.search(r"(of|at) Potiskum · Yobe", page.inner_text("#panel-where"))


def test_a_selection_is_named_and_unmet_demand_and_excluded_sites_are_marked(open_page, cli):
    sites = text("s.csv", "name,lat,lon\nIkeja,6.6,3.35\n")
    printed = cli("screen", "--sites", sites, "--set", "regions.select=Lagos", "--out", "out")
    assert "Ikeja (excluded land: built-up)" in printed.out
    page = open_page(Path("out/index.html"), "technology=solar")
    assert page.title().startswith("Where wind and solar pay: Lagos")
    assert "excluded land: built-up" in page.inner_text("#lede")
    assert "excluded land: built-up" in page.inner_text("#rows")
    page.check("[name=level][value=regions]")
    met = rows(pd.read_csv("out/results.csv"))["demand_met"]["Lagos"]
    assert met < 0.5 and f"\t{met:.0%}\t" in page.inner_text("#nation")


def test_the_plants_own_wind_is_shown_and_reserves_are_said_not_to_be_excluded(open_page, cli):
    sites = text("s.csv", "name,lat,lon\nSerti,7.5,11.4\n")
    printed = cli("screen", "--sites", sites, "--set", "regions.select=Taraba", "--out", "out")
    assert "Serti (in or near a park)" in printed.out
    taraba = rows(pd.read_csv("out/results.csv"), "wind").loc["Taraba"]
    speed = f"{taraba['resource_sited']:.2f} m/s at 100 m"
    page = open_page(Path("out/index.html"))
    assert "in or near a park" in page.inner_text("#rows")
    page.check("[name=level][value=regions]")
    page.check("[name=technology][value=wind]")
    page.locator("#rows button", has_text="Taraba").click()
    assert re.search(rf"Resource at the plant\s+{speed}", page.inner_text("#panel-facts"))
    assert "reserves are not excluded" in page.inner_text("#panel-locations")
    explained = cli("explain", "Taraba", "--technology", "wind").out
    assert re.search(rf"Resource where the plant stands +{speed}", explained)
