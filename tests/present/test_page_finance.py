import re
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
import shapely
from pytest import approx

from harmattan.present.style import palette
from harmattan.studies.screen.gas_power import gas_power
from tests.makers import field, regions, rows, screen, shapes_file, sun_at, text, tif, wind_at
from tests.present.pages import SOLAR_BY_STATE, downloaded, fills, set_view, slide, with_sites

pytestmark = pytest.mark.browser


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


def carried_losses_in_naira():
    prices = "state,tariff_usd_per_kwh,tariff_ngn_per_kwh\nKano,0.115,\nYobe,,300"
    return nigerian_finance() | {
        "table__file": text("prices.csv", prices),
        "finance__tax_losses": "carry_forward",
        "finance__tax_allowances_in_naira": True,
        "finance__depreciation_years": 4,
    }


def following_naira_inflation():
    return carried_losses_in_naira() | {
        "finance__naira_inflation_pct": 15,
        "finance__tariff_follows_inflation": True,
    }


def carbon_in_two_countries():
    shapes = [shapely.box(-2, 8, -1, 9), shapely.box(36, 1, 37, 2)]
    return {
        "regions__file": shapes_file("r.geojson", shapes, name=["A", "B"], demand_mw=[5, 5]),
        "finance__tariff_ngn_per_kwh": 150,
        "finance__carbon_usd_per_t": 40,
        "finance__tax_pct": 30,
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


def small_sites_far_from_a_line():
    sites = (
        "name,lat,lon,capacity_mw,tariff_usd_per_kwh,tariff_ngn_per_kwh\n"
        "A,10.9,7.2,1,0.097,\nB,10.8,7.9,60,,200\nC,10.6,7.5,0.2,,"
    )
    return {
        "regions__file": regions(),
        "sites__file": text("s.csv", sites),
        "siting__grid_file": shapes_file("g.geojson", [shapely.LineString([(7, 10), (8, 10.4)])]),
        "finance__tariff_ngn_per_kwh": 0.097 * 1346,
        "finance__tax_pct": 30,
        "finance__tax_allowances_in_naira": True,
    }


def scale_costs(page, factor):
    start = page.evaluate("JSON.parse(document.getElementById('data').text).start")
    set_view(page, **{key: start[key] * factor for key in ("wind_capex", "solar_capex")})


def assert_shows(page, result):
    name, table = ("region", result.results) if result.sites is None else ("site", result.sites)
    for technology in ("wind", "solar"):
        page.check(f"[name=technology][value={technology}]")
        expected = table[table["technology"] == technology].set_index(name)
        got = downloaded(page).set_index(name).loc[expected.index]
        assert got["tariff_currency"].tolist() == expected["tariff_currency"].tolist()
        numbers = got.columns.intersection(expected.select_dtypes(["number", "boolean"]).columns)
        assert {"break_even_naira_depreciation", "min_debt_cover_after_tax"} < set(numbers)
        for column in numbers:
            ours = got[column].replace({"True": 1, "False": 0}).astype(float).to_numpy()
            assert ours == approx(
                expected[column].astype(float).to_numpy(), rel=1e-4, nan_ok=True
            ), column


@pytest.mark.parametrize(
    "case",
    [
        dict,
        nigerian_finance,
        carried_losses_in_naira,
        following_naira_inflation,
        carbon_in_two_countries,
        with_a_network,
        with_sites,
        small_sites_far_from_a_line,
    ],
)
def test_the_page_equals_python_at_settings_the_run_did_not_use(open_page, case):
    settings = case() | {"uncertainty__draws": 0}
    first = screen(**settings)
    first.save("out")
    page = open_page(Path("out/index.html"))
    for rate, tariff, capex, fall in (
        (0, 0.061, 183, 0),
        (9.7, 0.123, 71, 6),
        (27.3, 0.25, 30, 21),
    ):
        slide(page, rate=rate, tariff=tariff, depreciation=fall)
        scale_costs(page, capex / 100)
        moved = {
            "finance__discount_rates_pct": rate,
            "finance__tariff_factor": tariff / first.scenario.finance.tariff,
            "finance__capex_factor": capex / 100,
            "finance__naira_depreciation_pct": fall,
        }
        assert_shows(page, screen(**settings | moved))


@pytest.mark.parametrize("case", [nigerian_finance, following_naira_inflation])
def test_the_naira_inflation_slider_equals_a_tariff_that_follows_it(open_page, case):
    settings = case() | {"uncertainty__draws": 0, "finance__discount_rates_pct": 12}
    screen(**settings).save("out")
    page = open_page(Path("out/index.html"))
    slide(page, indexation=9.5)
    assert "raised by inflation of 9.5% a year" in page.inner_text("#caveat")
    moved = {"finance__naira_inflation_pct": 9.5, "finance__tariff_follows_inflation": True}
    assert_shows(page, screen(**settings | moved))


@pytest.mark.parametrize("case", [dict, carried_losses_in_naira])
def test_gas_and_the_solar_price_that_beats_wind_follow_the_sliders(open_page, case):
    settings = case() | {"uncertainty__draws": 0, "regions__select": "Sokoto"}
    screen(**settings).save("out")
    page = open_page(Path("out/index.html"), "place=0")
    slide(page, rate=7.5)
    scale_costs(page, 1.2)
    moved = screen(**settings, finance__discount_rates_pct=7.5, finance__capex_factor=1.2)
    lead = moved.explain("Sokoto").values["wind_lead"]
    assert f"under ${lead['reversing_capex_usd_per_kw']:,.0f}/kW" in page.inner_text("#panel-rival")
    assert ("after tax" if case() else "before tax") in page.inner_text("#panel-verdict")

    page.check("[name=tab][value=supply]")
    powers = gas_power(moved.scenario.finance, pd.DataFrame({"country": ["NG"]}))
    shown = re.findall(r"\$([\d.]+)/kWh", page.inner_text("#supply-gas"))
    assert list(map(float, shown)) == approx([p.lcoe_usd_per_kwh(0.075) for p in powers], abs=5e-4)
    assert page.locator("#supply-gw .rule.gas").count() == 2


@pytest.mark.parametrize(
    "settings",
    [
        {"wind__turbine": ["low-wind", "high-wind"], "solar__mount": "tracker"},
        {"solar__capex_usd_per_kw": 800, "finance__capex_factor": 1.1},
    ],
)
def test_a_set_of_prices_equals_a_run_with_it(open_page, settings):
    own = "state,wind_capex_usd_per_kw,solar_fixed_om_usd_per_kw_year\nKano,1700,\nYobe,,25"
    settings = settings | {"table__file": text("prices.csv", own), "uncertainty__draws": 0}
    settings |= {"finance__discount_rates_pct": 12, "regions__select": "Kano,Yobe,Sokoto"}
    screen(**settings).save("out")
    page = open_page(Path("out/index.html"))
    page.select_option("#prices", "world-2024")
    assert_shows(page, screen(**settings, prices="world-2024"))


def test_each_technology_has_its_own_cost(page):
    slide(page, solar_capex=650, wind_capex=1900)
    assert page.input_value("#prices") == "" and page.inner_text("#solar_capex-value") == "$650/kW"
    costs = {"solar__capex_usd_per_kw": 650, "wind__capex_usd_per_kw": 1900}
    moved = screen(**costs, finance__discount_rates_pct=12, uncertainty__draws=0)
    for technology in ("wind", "solar"):
        page.check(f"[name=technology][value={technology}]")
        shown = downloaded(page).set_index("region")["npv_usd_per_kw"]
        assert shown.to_dict() == approx(rows(moved, technology)["npv_usd_per_kw"].to_dict(), 1e-5)


def test_a_naira_preset_is_a_naira_tariff_and_says_what_it_assumes(open_page):
    settings = {"finance__inflation_pct": 2.5, "uncertainty__draws": 50}
    screen(**settings).save("out")
    page = open_page(Path("out/index.html"), SOLAR_BY_STATE)
    assert not page.is_visible("#caveat") and "No effect" in page.inner_text("#depreciation-detail")
    page.select_option("#preset", label="Band A retail, ₦209.5 (reported)")
    assert "fully indexed to the dollar" in page.inner_text("#caveat")
    assert "a retail price" in page.inner_text("#preset-caution")
    page.locator("#rows button", has_text="Kano").click()
    band_a = settings | {"finance__tariff_ngn_per_kwh": 209.5, "finance__discount_rates_pct": 12}
    limit = rows(screen(**band_a))["break_even_naira_depreciation"]["Kano"]
    assert f"It stops paying at a depreciation of {limit:.1%} a year" in page.inner_text(
        "#panel-caveat"
    )
    assert "Their tariff is in dollars" in page.inner_text(".stale")
    page.select_option("#metric", "break_even_naira_depreciation")
    assert set(fills(page)) <= set(palette.GAINS)

    slide(page, depreciation=10)
    assert page.inner_text("#headline") == "Solar pays in 0 of 37 states at 12%, before tax"
    assert "fully" not in page.inner_text("#caveat") and set(fills(page)) <= set(palette.LOSSES)
    assert_shows(page, screen(**band_a, finance__naira_depreciation_pct=10))
    page.select_option("#preset", label="2016 solar contracts, $0.115 (reported)")
    assert not page.is_visible("#preset-caution")
    assert not page.is_visible("#caveat") and page.input_value("#metric") == "npv_usd_per_kw"


def test_each_place_is_shown_with_its_own_turbine_and_cost(open_page):
    costs = {"high-wind": 1000, "low-wind": 1380, "BAR_LowSP_4.5MW_194": 1930}
    result = screen(
        wind__turbine=list(costs),
        wind__turbine_capex_usd_per_kw=list(costs.values()),
        finance__discount_rates_pct=[12],
    )
    wind = rows(result, "wind")
    assert wind["turbine"].nunique() > 1
    result.save("out")
    page = open_page(Path("out/index.html"))
    assert_shows(page, result)
    page.check("[name=technology][value=wind]")
    assert downloaded(page).set_index("region")["turbine"].to_dict() == wind["turbine"].to_dict()
    assert page.inner_text("#capex-detail") == "Wind $1,000 to $1,930/kW, by plant."
    for region, row in wind.drop_duplicates("turbine").iterrows():
        name, cost = row["turbine"], costs[row["turbine"]]
        page.get_by_role("button", name=region, exact=True).click()
        facts = " ".join(page.inner_text("#panel-facts").split())
        assert f"Turbine {name} " in facts and f"Hub height {row['hub_height_m']:.0f} m" in facts
        assert re.search(rf"Turbine {name}: [^$]*\${cost:,}/kW", page.inner_text("#about"))
        explained = result.explain(region, "wind")
        explained.save("one.html")
        assert re.findall(r"\$([\d,]+)/kW to build", Path("one.html").read_text("utf-8")) == [
            f"{cost:,}"
        ]
        explained.save("one.xlsx")
        inputs = pd.read_excel("one.xlsx", "Inputs", header=None, engine="openpyxl").set_index(0)
        line = inputs.loc[["Plant cost"]].iloc[0].tolist()
        assert line[0] == cost and f"That of turbine {name}." in line
