"""The business case's page, whose sliders redo the accounts, against Python."""

from pathlib import Path

import pytest
from pytest import approx

import harmattan
from tests.makers import text
from tests.present.pages import downloaded, slide

pytestmark = pytest.mark.browser

SITES = "name,lat,lon,households\n<b>A</b>,12,8.5,900\nB,6.6,3.4,150\nC,9,7,2500\nBlank,10,8,"
TERMS = {
    "regions.select": "Kano",
    "finance.naira_inflation_pct": 12,
    "business.naira_depreciation_pct": 13,
    "business.debt_currency": "NGN",
    "business.debt_interest_pct": 22,
    "business.budget_usd": 2e6,
    "battery.rated_cycles": 4000,
}
ANSWERS = [
    "grant_needed_usd_per_connection",
    "tariff_needed_ngn_per_kwh",
    "equity_irr",
    "equity_npv_usd_per_connection",
    "min_debt_cover",
    "capex_usd_per_connection",
]


def test_the_sliders_give_what_python_gives(open_page):
    settings = TERMS | {"sites.file": text("sites.csv", SITES)}
    opened = harmattan.village_map(settings=settings)
    opened.save("out")
    page = open_page(Path("out/index.html"))
    assert page.inner_text("#headline") == opened.headline()

    slid = {"business.tariff_ngn_per_kwh": 820, "business.grant_usd_per_connection": 200}
    python = harmattan.village_map(settings=settings | slid)
    expected = python.sites.set_index("site")
    slide(page, tariff=820, grant=200)
    assert page.inner_text("#headline") == python.headline() != opened.headline()
    shown = downloaded(page).set_index("site").loc[expected.index]
    for key in ANSWERS:
        assert shown[key].tolist() == approx(expected[key].tolist(), rel=1e-4, nan_ok=True), key
    slide(page, tariff=100, grant=1000)
    slid = {"business.tariff_ngn_per_kwh": 100, "business.grant_usd_per_connection": 1000}
    granted = harmattan.village_map(settings=settings | slid).sites.set_index("site")
    shown = downloaded(page).set_index("site").loc[expected.index, "equity_irr"]
    assert granted["equity_irr_is_modified"].any()
    assert shown.tolist() == approx(granted["equity_irr"].tolist(), rel=1e-4, nan_ok=True)
    slide(page, tariff=820)
    for use in ("half_use", "double_use"):
        page.check(f"input[value={use}]", force=True)
        shown = downloaded(page).set_index("site").loc[expected.index]
        wanted = expected[f"{use}_{ANSWERS[0]}"].tolist()
        assert shown[ANSWERS[0]].tolist() == approx(wanted, rel=1e-4, nan_ok=True)

    page.click("[data-place='0']")
    assert page.inner_text("#panel-name") == "<b>A</b>"
    for level in ("sites", "regions"):
        page.check(f"input[value={level}]", force=True)
        for option in range(page.locator("#metric option").count()):
            page.select_option("#metric", index=option)
            assert "NaN" not in page.inner_text(".workspace")
