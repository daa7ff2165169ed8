import base64
import json
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from pytest import approx

import harmattan
from harmattan.present.exports.profile_files import file_names
from harmattan.present.page.firm_weeks import weeks_data
from harmattan.present.wording.firm import assumptions
from tests.makers import SHAPES, regions, shapes_file, text
from tests.present.pages import downloaded, fills, slide

FEW = ("--set", "regions.select=Kano,Lagos,Sokoto", "--share", "70,95")
TAXED = (
    "finance.tax_pct=30",
    "finance.tax_losses=carry_forward",
    "finance.carbon_usd_per_t=10",
    "finance.naira_depreciation_pct=5",
    "solar.degradation_pct=0.5%",
)


def firm(cli, *arguments):
    return pd.DataFrame(json.loads(cli("firm", "--json", *arguments).out))


def a_year(wind=True):
    hour = np.arange(8760)
    sun = np.maximum(np.sin((hour % 24 - 6) * np.pi / 12), 0) * np.where(
        hour // 168 == 30, 0.2, 0.8
    )
    year = pd.DataFrame({"solar": sun, "load_mw": 10 + 4 * (hour % 24 > 17)})
    if wind:
        year["wind"] = np.random.default_rng(0).beta(2, 4, 365).repeat(24)
    year.to_csv("year.csv", index=False)
    return year


def served_by_hour(year, row, round_trip):
    """A plain loop, run twice so that the battery ends as it began."""
    made = row["solar_mw"] * year["solar"] + row["wind_mw"] * year.get("wind", 0)
    stored, one_way, served = 0.0, round_trip**0.5, []
    for spare, load in [*zip(made - year["load_mw"], year["load_mw"], strict=True)] * 2:
        if spare > 0:
            stored = min(stored + min(spare, row["battery_mw"]) * one_way, row["battery_mwh"])
            served.append(load)
        else:
            given = min(-spare, row["battery_mw"], stored * one_way)
            stored -= given / one_way
            served.append(load + spare + given)
    return np.array(served[len(year) :])


def test_names_become_safe_and_distinct_file_names():
    names = ["Akwa Ibom", "akwa/ibom", "../..", "CON", "Ọyọ", "x" * 300]
    expected = ["akwa-ibom", "akwa-ibom-2", "place", "con-2", "ọyọ", "x" * 50]
    assert file_names(names) == [f"{stem}.csv" for stem in expected]


@pytest.mark.browser
@pytest.mark.parametrize("settings", [(), TAXED])
def test_the_page_equals_python_at_another_tariff(cli, open_page, settings):
    prices = text("p.csv", "state,tariff_ngn_per_kwh\nKano,300")
    given = [*FEW, *(word for one in settings for word in ("--set", one))]
    given += ["--table", prices] * bool(settings)
    firm(cli, *given, "--tariff", 0.1, "--rates", "8,16", "--out", "out")
    moved = ("--tariff", 0.1, "--set", "finance.tariff_factor=2")
    # Rates are searched together, so another list of them can end at another near-best design.
    expected = pd.concat(
        firm(cli, *given, *moved, "--rates", rates, "--out", "other") for rates in ("8,16", "11")
    )
    page = open_page(Path("out/index.html"))
    assert "modelled" in page.inner_text("#caveat")
    for (rate, share), rows in expected.groupby(["discount_rate", "target_share"]):
        slide(page, rate=round(100 * rate), tariff=0.2)
        page.check(f"[name=share][value='{round(100 * share)}']")
        got = downloaded(page).set_index("region").loc[rows["region"]]
        if rate == 0.11:
            assert "Systems were sized for 8% and 16%" in page.inner_text("#rate-detail")
            excess = got["lcoe_usd_per_kwh"].to_numpy() / rows["lcoe_usd_per_kwh"].to_numpy() - 1
            assert excess == approx(0, abs=0.005)
            continue
        numbers = got.columns.intersection(rows.select_dtypes(["number", "bool"]).columns)
        assert {"npv_usd", "lcoe_usd_per_kwh", "rank", "viable", "battery_mwh"} < set(numbers)
        assert {"backup_mw", "days_short_per_year", "served_share_worst_year"} < set(numbers)
        for column in numbers:
            assert got[column].tolist() == approx(rows[column].tolist(), rel=1e-4), column
    assert "of load" in page.locator("#rows tr", has_text="Lagos").inner_text()
    assert len(set(fills(page))) > 1 and page.locator("#curve circle").count() == 6


@pytest.mark.browser
def test_the_dullest_week_is_what_a_plain_loop_serves(cli, open_page):
    year = a_year(wind=False)
    given = ("--profiles", "year.csv", "--share", 92, "--rates", 12, "--out", "out")
    row = firm(cli, *given, "--set", "battery.round_trip=0.81").iloc[0]
    week = slice(30 * 168, 31 * 168)
    share = served_by_hour(year, row, 0.81)[week].sum() / year["load_mw"][week].sum()
    page = open_page(Path("out/index.html"), width=390)
    assert page.text_content("#week-0-title") == f"The dullest week: {share:.1%} served"
    assert "30 Jul" in page.text_content("#week-0") and "modelled" not in page.inner_text("#caveat")
    assert page.evaluate("document.documentElement.scrollWidth") <= 390


@pytest.mark.browser
@pytest.mark.parametrize(("calm_h", "band"), [(4, "Band A"), (5, "Band B"), (21, "below Band E")])
def test_the_page_and_the_terminal_give_the_hours_of_supply(cli, open_page, calm_h, band):
    """With no battery worth buying, the wind is sized to serve half the load of its calm hours."""
    wind = np.where(np.arange(8760) % 24 < calm_h, 0.1, 0.8)
    pd.DataFrame({"wind": wind, "load_mw": 10}).to_csv("year.csv", index=False)
    share = 100 * (1 - calm_h / 48)
    given = ("--profiles", "year.csv", "--share", share, "--rates", 12, "--out", "out")
    printed = cli("firm", *given, "--set", "battery.capex_usd_per_kwh=1e6").out
    assert f"{24 - calm_h:.1f} {365 * calm_h:,} 365" in " ".join(printed.split())
    verdict = open_page(Path("out/index.html")).inner_text("#panel-verdict")
    assert f"{24 - calm_h:.1f} hours a day ({band}), and falls short on 365 days" in verdict


def test_each_week_opens_with_the_charge_that_the_whole_years_give():
    run = harmattan.firm(settings={"regions.select": "Lagos,Yobe"})._run
    weeks = weeks_data(run)
    days, opening = (
        np.frombuffer(base64.b64decode(weeks[name]["bytes"]), weeks[name]["packed"]).reshape(-1, 2)
        for name in ("first_day", "opening")
    )
    whole = [run.hours(at).stored[24 * days[p] - 1] for at, p in enumerate(run.results.index)]
    assert opening.any() and opening == approx(np.array(whole), abs=0.01)


def test_the_assumptions_give_each_turbines_price():
    settings = {"wind.turbine": "low-wind,high-wind", "wind.turbine_capex_usd_per_kw": "900,800"}
    settings |= {"regions.select": "Kano", "finance.discount_rates_pct": 12}
    said = dict(assumptions(harmattan.firm(share=50, settings=settings)._run))["Wind"]
    assert said.startswith("low-wind: $900/kW") and "\nhigh-wind: $800/kW" in said


def test_written_profiles_give_the_same_design_again(cli):
    year = a_year()
    first = firm(cli, "--profiles", "year.csv", "--share", 92, "--rates", 12, "--out", "out")
    (file,) = Path("out/profiles").iterdir()
    hours = pd.read_csv(file, index_col=0, parse_dates=True)
    assert hours.index.equals(pd.date_range("2025", periods=8760, freq="h"))
    assert hours[year.columns].to_numpy() == approx(year.to_numpy(), abs=1e-6)
    again = firm(cli, "--profiles", file, "--share", 92, "--rates", 12, "--out", "again")
    assert again["lcoe_usd_per_kwh"][0] == approx(first["lcoe_usd_per_kwh"][0], rel=1e-3)


@pytest.mark.browser
def test_names_stay_text_in_every_file(cli, open_page):
    names = ["../{{7*7}} $a$", "=1+1 </script><img src=x onerror=alert(1)>"]
    file = shapes_file("r.geojson", SHAPES, name=names, demand_mw=[5.0, 9.0])
    printed = cli("firm", "--regions", file, "--share", 80, "--rates", 12, "--out", "out")
    assert "could not be drawn" not in printed.err
    listed = json.loads(Path("out/run.json").read_text())["outputs"]
    assert {"index.html", "cost.png", "results.csv", "profiles/7-7-a.csv"} < set(listed)
    sheets = pd.read_excel("out/results.xlsx", None, engine="openpyxl")
    assert sheets["Profiles"]["region"].tolist() == sheets["Results"]["region"].tolist() == names
    page = open_page(Path("out/index.html"), "place=1")
    assert page.inner_text("#panel-name") == names[1]


@pytest.mark.browser
def test_a_place_with_nothing_to_build_has_no_result(cli, open_page):
    park = shapes_file("park.geojson", [SHAPES[0].buffer(0.1)])
    printed = cli("firm", "--regions", regions(), "--exclude", park, "--out", "out")
    assert "could not be drawn" not in printed.err
    assert [path.name for path in Path("out/profiles").iterdir()] == ["beta.csv"]
    page = open_page(Path("out/index.html"), "place=0&rate=0.1")
    assert "No result for 1 more" in page.inner_text("#lede") and page.is_hidden("#weeks")
    for metric in page.locator("#metric option").evaluate_all("all => all.map((o) => o.value)"):
        page.select_option("#metric", metric)
        assert not {"NaN", "undefined"} & set(page.inner_text("main").split())
    assert downloaded(page).set_index("region")["lcoe_usd_per_kwh"].isna().to_dict() == {
        "Alpha": True,
        "Beta": False,
    }
