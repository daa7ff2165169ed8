"""`finance.naira_inflation_pct` means the naira's inflation in every study."""

import numpy as np
import numpy_financial as npf
import pytest
from pytest import approx

import harmattan
from tests.makers import local, refused, rows, said, screen

BAND_A = {"finance__tariff_ngn_per_kwh": 209.5}
FOLLOWING = BAND_A | {
    "finance__naira_depreciation_pct": 12,
    "finance__tariff_follows_inflation": True,
}
MEANT = FOLLOWING | {"finance__naira_inflation_pct": 15, "finance__inflation_pct": 2.5}
PRICES = {
    "solar__capex_usd_per_kw": 1000,
    "solar__fixed_om_usd_per_kw_year": 20,
    "solar__degradation_pct": 0,
}
NOMINAL = {"finance.basis": "nominal", "finance.discount_rate_pct": 30}


def test_a_tariff_that_follows_naira_inflation_matches_a_plain_cash_flow():
    alpha = rows(local(**MEANT, **PRICES)).loc["Alpha"]
    year = np.arange(1, 21)
    naira = alpha["capacity_factor"] * 8760 * 209.5 * 1.15**year
    dollars = naira / (1346 * 1.12**year) - 20 * 1.025**year
    assert alpha["npv_usd_per_kw"] == approx(npf.npv(1.12 * 1.025 - 1, [-1000, *dollars]))


def test_the_case_meant_pays_everywhere_and_the_old_key_is_still_the_dollars():
    meant, mistaken = screen(**MEANT), screen(**FOLLOWING, finance__inflation_pct=15)
    assert (rows(meant)["viable"].sum(), rows(mistaken)["viable"].sum()) == (37, 0)
    assert "very high for the dollar" in said(mistaken)
    assert "inflation" not in said(meant)


@pytest.mark.parametrize(
    ("finance", "words"),
    [
        ({"inflation_pct": 8.1}, "very high for the dollar"),
        ({"naira_depreciation_pct": 12}, "no inflation is given"),
        ({"naira_inflation_pct": 15}, "no effect without finance.tariff_follows_inflation"),
        ({"naira_inflation_pct": 15, "tariff_follows_inflation": True}, "gains 15.0% a year"),
    ],
)
def test_money_that_does_not_fit_together_is_warned_of(finance, words):
    assert words in said(local(**BAND_A, **{f"finance__{k}": v for k, v in finance.items()}))
    assert words not in said(local(**MEANT | {"finance__inflation_pct": 8}))


def test_a_dollar_tariff_ignores_naira_inflation_and_says_so():
    run = local(finance__naira_inflation_pct=15, finance__tariff_follows_inflation=True)
    assert "naira_inflation_pct has no effect without a naira tariff" in said(run)
    assert rows(run)["npv_usd"].tolist() == approx(rows(local())["npv_usd"].tolist())


def test_firm_values_a_tariff_that_keeps_its_dollar_value_as_a_dollar_tariff():
    def npv(**finance):
        settings = {f"finance.{key}": value for key, value in finance.items()}
        run = harmattan.firm(settings=settings | {"regions.select": "Kano", "firm.shares_pct": 50})
        return run.results["npv_usd"].tolist()

    keeps_pace = npv(
        tariff_ngn_per_kwh=0.15 * 1346,
        naira_inflation_pct=12,
        naira_depreciation_pct=12,
        tariff_follows_inflation=True,
    )
    assert keeps_pace == approx(npv(tariff_usd_per_kwh=0.15))


@pytest.mark.parametrize(
    ("study", "example", "figure"),
    [
        (harmattan.village, "igu", lambda found: found["diesel"]["life_cycle_cost_ngn"]),
        (harmattan.pump, "kano", lambda found: found["diesel"]["npv_ngn"]),
    ],
)
def test_books_in_naira_take_either_key(study, example, figure):
    def run(settings):
        return figure(study(example=example, settings=settings).values)

    real = run({"finance.basis": "real", "finance.discount_rate_pct": 4})
    assert run(NOMINAL | {"finance.naira_inflation_pct": 25}) == approx(real)
    assert run(NOMINAL | {"finance.inflation_pct": 25}) == approx(real)
    with refused("both the naira's"):
        run({"finance.naira_inflation_pct": 25, "finance.inflation_pct": 2.5})


def test_an_appraisal_follows_the_inflation_of_its_own_currency():
    option = {"name": "Mill", "capital": 900, "benefits": [{"amount": 100}]}

    def run(currency, **finance):
        settings = NOMINAL | {f"finance.{key}": value for key, value in finance.items()}
        found = harmattan.appraise(settings=settings | {"currency": currency, "options": [option]})
        return found.values["options"][0]["npv"], " ".join(found.values["warnings"])

    assert run("naira", naira_inflation_pct=25) == (approx(-npf.pv(0.04, 20, 100) - 900), "")
    npv, warnings = run("USD", naira_inflation_pct=25, inflation_pct=0)
    assert npv == approx(-npf.pv(0.3, 20, 100) - 900) and "every amount is in USD" in warnings
    assert "very high for the dollar" in run("USD", inflation_pct=25)[1]
    with refused("both the naira's"):
        run("NGN", naira_inflation_pct=25, inflation_pct=2.5)
