"""The page of `plan`, against the run's own tables."""

from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from pytest import approx

import harmattan
from harmattan.present.page.plan_page import plan_page
from harmattan.present.page.plan_weeks import chosen_days
from tests.makers import SHAPES, shapes_file, text
from tests.present.pages import downloaded, fills, npm_file, pixel_of

# Two areas: one has gas, in Kogi, and the other the best sun.
FEW = {"regions.select": "Kogi,FCT,Kaduna"}


@pytest.fixture(scope="module")
def result():
    return harmattan.plan(renewables=[0, 80], rates=12, settings=FEW)


@pytest.fixture
def show(open_page):
    def opened(result, fragment="", **options):
        return open_page(text("plan.html", result.report()), fragment, **options)

    return opened


def assert_no_stray_words(page):
    for metric in page.locator("#metric option").evaluate_all("all => all.map((o) => o.value)"):
        page.select_option("#metric", metric)
        words = page.inner_text("main")
        assert not [word for word in ("NaN", "undefined", "null", "Infinity") if word in words]


def test_the_hard_week_is_the_one_short_of_power_or_else_of_sun():
    days = np.arange(8760) // 24
    hours = pd.DataFrame({"load": 10 + days / 365, "solar": 5.0})
    hours[["wind", "existing_renewables", "unserved"]] = 0.0
    hours.loc[(days >= 200) & (days < 207), "solar"] = 0
    hard, typical = chosen_days(hours)
    assert hard == 200 and typical == 179
    hours.loc[(days >= 40) & (days < 47), "unserved"] = 0.1
    assert chosen_days(hours)[0] == 40


@pytest.mark.browser
def test_each_plan_shows_its_own_rows(result, show):
    page = show(result)
    opening = f"{page.inner_text('#headline')}. {page.inner_text('#lede')}"
    assert opening.startswith(result.headline()) and "/MMBtu" in opening
    assert page.locator("#curve circle").count() == 2
    for row in result.results.itertuples():
        page.check(f"[name=share][value='{100 * row.target_share:g}']")
        facts = page.inner_text("#plan-facts")
        assert f"${row.lcoe_usd_per_kwh:.3f}/kWh" in facts
        assert f"${row.break_even_carbon_usd_per_t:,.0f} a tonne" in facts
        assert f"${row.break_even_gas_usd_per_mmbtu:.2f}/MMBtu" in facts
        assert row.near_ties in page.text_content("#near-ties")
        builds = result.builds.query("target_share == @row.target_share").set_index("region")
        got = downloaded(page).set_index("region").loc[builds.index]
        pd.testing.assert_frame_equal(got, builds, check_dtype=False, rtol=1e-6)
        sizes = builds[["solar_mw", "wind_mw", "gas_mw", "battery_mwh"]]
        assert page.locator(".symbol").count() == (sizes > 0).any(axis=1).sum()
        assert ("indicative" in page.text_content("#caveat")) == (row.wind_mw > 0)
        totals = got[["solar_mw", "wind_mw", "gas_mw"]].sum(axis=1)
        assert page.locator("#rows button").first.inner_text() == totals.idxmax()
        lines = result.lines.query("target_share == @row.target_share")
        assert page.locator("path.new-line").count() == (lines["new_mw"] > 0).sum()
    page.locator("#plans button", has_text="Least cost").click()
    assert page.inner_text("#plan-name") == "The least-cost plan at a rate of 12%"
    assert_no_stray_words(page)


@pytest.mark.browser
def test_a_corridor_is_named_in_the_direction_of_its_flow(result, show):
    page = show(result, "share=80")
    lines = result.lines.query("target_share == 0.8 and sent_gwh + returned_gwh > 0")
    assert len(lines)
    for line in lines.itertuples():
        ends = [line.from_area, line.to_area][:: 1 if line.sent_gwh > line.returned_gwh else -1]
        row = page.locator("#corridor-table tr", has_text=" to ".join(ends))
        cells = [float(cell.replace(",", "")) for cell in row.locator("td").all_inner_texts()[:3]]
        flow = max(line.sent_gwh, line.returned_gwh)
        assert cells == approx([line.existing_mw, line.new_mw, flow], rel=0.01, abs=0.01)
    page.locator("path.corridor").last.hover()
    assert "Existing, MW" in page.locator(".leaflet-tooltip").last.inner_text()


@pytest.mark.browser
def test_a_state_has_a_tooltip_a_panel_and_a_colour(result, show):
    page = show(result, "share=80&metric=solar_mw")
    assert len(set(fills(page))) > 1
    page.locator(".first .map").click(position=pixel_of(page, 7.5, 7.2))
    assert page.inner_text("#panel-name") == "Kogi"
    gas_mw = result.builds.set_index("region")["existing_gas_mw"]["Kogi"].iloc[0]
    assert f"{gas_mw:,.0f} MW" in page.inner_text("#panel-facts")
    page.locator(".first .map").hover(position=pixel_of(page, 7.4, 7.2))
    assert "Abuja" in page.inner_text(".leaflet-tooltip")


@pytest.mark.browser
def test_a_weeks_stack_is_its_load_with_what_is_stored_lost_and_curtailed(result, show):
    page = show(result, "share=80")
    hours = result.dispatch(renewables=80)
    assert hours["curtailed"].any() and hours["charged"].any()
    for week, day in enumerate(chosen_days(hours)):
        rows = hours[24 * day : 24 * day + 168]
        gas_share = rows["gas"].sum() / rows["load"].sum()
        assert f"gas makes {gas_share:.0%}" in page.text_content(f"#week-{week}-title")
        zero = float(page.get_attribute(f"#week-{week} line.axis", "y1"))
        tops = page.locator(f"#week-{week} path.line").evaluate_all(
            "all => all.map((path) => Math.min(...path.getAttribute('d').match(/ [\\d.]+/g)))"
        )
        supply = rows[["load", "charged", "curtailed", "line_losses"]].sum(axis=1)
        drawn = (zero - min(tops)) / (zero - tops[-1])
        assert drawn == approx(supply.max() / rows["load"].max(), rel=0.01)


@pytest.mark.browser
@pytest.mark.parametrize("width", [1366, 390])
def test_it_fits_the_screen_and_axe_finds_no_violation(result, show, width):
    page = show(result, "share=80&place=1", width=width)
    assert page.evaluate("document.documentElement.scrollWidth") == width
    page.evaluate(npm_file("axe-core/axe.min.js").read_text("utf-8"))
    found = page.evaluate("axe.run()")["violations"]
    assert [(one["id"], one["nodes"][0]["target"]) for one in found] == []


@pytest.mark.browser
def test_with_no_plan_reached_the_page_says_why(show):
    settings = {"regions.select": "Lagos", "siting.max_land_share": 0.001}
    result = harmattan.plan(renewables=90, rates=12, settings=settings)
    page = show(result, "place=0")
    (note,) = result.results["note"]
    assert page.inner_text("#headline") == "At a rate of 12%, no plan reaches 90% renewables"
    assert page.inner_text("#caveat") == note and note in page.inner_text("#plans")
    assert page.is_hidden("#weeks") and page.is_hidden("#curve") and page.is_disabled("#download")
    assert_no_stray_words(page)


@pytest.mark.browser
def test_one_plan_of_a_users_regions_keeps_their_names_as_text(cli, open_page):
    names = ["{{7*7}} <b>$a$</b>", "=1+1 </script><img src=x onerror=alert(1)>"]
    file = shapes_file("r.geojson", SHAPES, name=names, demand_mw=[50.0, 90.0])
    plants = text("p.csv", "lat,lon,fuel,capacity_mw\n10.5,7.3,gas,400")
    given = ("--regions", file, "--plants", plants, "--set", "title=</title><i>{{7*7}}")
    printed = cli("plan", *given, "--renewables", 30, "--rates", 12, "--out", "out")
    assert "could not be drawn" not in printed.err
    page = open_page(Path("out/index.html"), "place=0&rate=3&share=x")
    assert page.inner_text("#panel-name") == names[1]
    assert page.title().startswith("</title><i>{{7*7}}")
    assert "the scenario's own" in page.inner_text("#lede")
    assert all(name in page.inner_text("#rows") for name in names)
    assert page.locator("main img").count() == 0
    assert_no_stray_words(page)
    page.set_viewport_size({"width": 390, "height": 800})
    page.wait_for_function("document.documentElement.scrollWidth === 390")


@pytest.mark.browser
def test_the_names_of_areas_stay_text(result, open_page):
    run, markup = result._run, "<img src=x onerror=alert(1)>"
    areas = run.country.areas
    country = replace(run.country, areas=replace(areas, names=[n + markup for n in areas.names]))
    outcomes = [replace(one, country=country) for one in run.outcomes]
    page = open_page(text("plan.html", plan_page(replace(run, country=country, outcomes=outcomes))))
    assert markup in page.inner_text("#corridor-table")
    page.locator("path.corridor").last.hover(force=True)
    assert markup in page.locator(".leaflet-tooltip").last.inner_text()
    assert page.locator("main img").count() == 0
