"""Wind against solar, both against new gas, and the words beside a verdict."""

import re

import numpy_financial as npf
import pandas as pd
import pytest
from pytest import approx

from harmattan.nigeria.finance_settings import Finance
from harmattan.studies.screen.gas_power import gas_power
from tests.makers import rows, screen

NIGERIA = pd.DataFrame({"country": ["NG"]})
TAXED = {
    "finance__tax_pct": 30,
    "finance__tax_losses": "carry_forward",
    "finance__depreciation_years": 3,
    "finance__carbon_usd_per_t": 10,
}


def real_gas_cost(rate, usd_per_mmbtu):
    return (-npf.pmt(rate, 30, 900) + 30) / (0.8 * 8760) + (2 + 6.4 * usd_per_mmbtu) / 1000


@pytest.mark.parametrize("rate", [0.01, 0.12, 0.25])
def test_gas_power_costs_its_annuity_and_its_fuel(rate):
    costs = [one.lcoe_usd_per_kwh(rate) for one in gas_power(Finance(), NIGERIA)]
    assert costs == approx([real_gas_cost(rate, 2.18 + 1.13), real_gas_cost(rate, 6.5)])


def test_a_nominal_gas_cost_is_levelled_over_the_years_of_the_run():
    finance, rate = Finance(basis="nominal", inflation_pct=5, years=15), 1.12 * 1.05 - 1
    level = gas_power(finance, NIGERIA)[1].lcoe_usd_per_kwh(rate)
    assert npf.pv(rate, 15, level) == approx(npf.pv(0.12, 15, real_gas_cost(0.12, 6.5)))


def test_nigerian_gas_is_no_rival_abroad():
    assert gas_power(Finance(), pd.DataFrame({"country": ["GH"]})) == []


@pytest.mark.parametrize("finance", [{}, TAXED])
def test_solar_at_the_reversing_price_needs_the_same_tariff_as_wind(finance):
    settings = finance | {"regions__select": "Sokoto,Bayelsa", "uncertainty__draws": 0}
    run = screen(**settings)
    assert run.explain("Bayelsa").values["wind_lead"] is None
    price = run.explain("Sokoto").values["wind_lead"]["reversing_capex_usd_per_kw"]
    level = screen(**settings, solar__capex_usd_per_kw=price)
    wind, solar = (rows(level, name)["break_even_tariff_usd_per_kwh"] for name in ("wind", "solar"))
    assert solar["Sokoto"] == approx(wind["Sokoto"])


def test_the_summary_and_explain_name_the_rivals(cli):
    select = ("--set", "regions.select=Sokoto,Bayelsa")
    summary, explained = cli("screen", *select).out, cli("explain", "Sokoto", *select).out
    assert "new gas power costs $0.0434/kWh at the regulated gas price" in summary
    assert "$0.0638/kWh at the World Bank's" in summary and "capacity factor of 80%" in summary
    assert "Wind beats solar in 1 of 2 states at 12%" in summary
    (price,) = re.findall(r"reverses below (\S+) in Sokoto", summary)
    assert f"if solar costs under {price}" in " ".join(explained.split())


def test_wind_can_beat_even_a_free_solar_plant(cli):
    dear = ("--set", "regions.select=Sokoto", "--set", "solar.om_usd_per_kwh=0.5")
    assert "In 1, even a free solar plant" in cli("screen", *dear).out
    assert "solar plant were free" in " ".join(cli("explain", "Sokoto", *dear).out.split())


@pytest.mark.parametrize("command", [("screen",), ("explain", "Kano"), ("firm", "--share", "50")])
def test_a_verdict_says_whether_it_is_taxed_and_that_band_a_is_retail(cli, command):
    kano = (*command, "--set", "regions.select=Kano")
    plain = cli(*kano).out
    assert ", before tax" in plain and "retail" not in plain
    taxed = cli(*kano, "--set", "finance.tax_pct=30", "--set", "finance.tariff_ngn_per_kwh=209.5")
    assert ", after tax" in taxed.out and "retail" in taxed.out


@pytest.mark.parametrize(
    ("command", "example"), [("village", "igu"), ("pump", "kano"), ("appraise", "stove")]
)
def test_the_other_studies_are_before_tax(cli, command, example):
    assert "before tax" in " ".join(cli(command, "--example", example).out.split())
