"""Tariffs, tax and connection mean in a run what the planner meant."""

import numpy as np
import numpy_financial as npf
import pytest
import shapely
from pytest import approx

from tests.makers import PRICES_OF_0_2, local, regions, rows, said, screen, shapes_file, text

BAND_A = {"finance__tariff_ngn_per_kwh": 209.5}
FALLING = {"finance__inflation_pct": 2.5, "finance__naira_depreciation_pct": 10}
CARRIED = {
    "finance__tax_pct": 30,
    "finance__depreciation_years": 2,
    "finance__tax_losses": "carry_forward",
}
STILL = {
    "uncertainty__draws": 3,
    "uncertainty__same_for_all_places": True,
    **{
        f"uncertainty__{name}": {"sd_pct": 0}
        for name in ("solar_shared", "solar_own", "capex", "om", "tariff", "exchange_rate")
    },
}


def test_band_a_pays_everywhere_until_the_naira_falls():
    indexed, falling = screen(**BAND_A), screen(**BAND_A, **FALLING)
    assert (rows(indexed)["viable"].sum(), rows(falling)["viable"].sum()) == (37, 0)
    assert "fully indexed to the dollar" in said(indexed)
    assert "fully indexed" not in said(falling)
    assert rows(falling)["break_even_naira_depreciation"].between(0, 0.1).all()


@pytest.mark.parametrize("more", [{}, CARRIED | {"finance__tax_allowances_in_naira": True}])
def test_npv_is_zero_at_the_break_even_depreciation(more):
    limit = rows(local(**BAND_A, **more)).loc["Alpha", "break_even_naira_depreciation"]
    at_limit = local(**BAND_A, **more, finance__naira_depreciation_pct=f"{100 * limit}%")
    assert rows(at_limit).loc["Alpha", "npv_usd_per_kw"] == approx(0, abs=1e-6)


def test_a_dollar_tariff_has_no_break_even_depreciation(default_run):
    assert default_run.results["break_even_naira_depreciation"].isna().all()
    assert (default_run.results["tariff_currency"] == "USD").all()


@pytest.mark.parametrize("scenario", [{}, BAND_A], ids=["dollars", "naira"])
def test_each_tariff_keeps_its_own_currency(scenario):
    table = text("t.csv", "state,tariff_usd_per_kwh,tariff_ngn_per_kwh\nKano,0.115,\nLagos,,200\n")
    spreads = STILL | {"uncertainty__exchange_rate": {"sd_pct": 15}}
    got = rows(screen(**scenario, **FALLING, **spreads, **PRICES_OF_0_2, table__file=table))
    kano, lagos = got.loc["Kano"], got.loc["Lagos"]

    def npv(row, tariff, rate):
        return -npf.pv(rate, 20, row["capacity_factor"] * 8760 * tariff) + npf.pv(0.12, 20, 16)

    assert kano["npv_usd_per_kw"] == approx(npv(kano, 0.115, 0.12) - 1093)
    assert lagos["npv_usd_per_kw"] == approx(npv(lagos, 200 / 1346, 1.12 * 1.025 * 1.1 - 1) - 1093)
    assert (kano["tariff_currency"], lagos["tariff_currency"]) == ("USD", "NGN")
    assert kano["npv_usd_p10"] == kano["npv_usd_p90"]
    assert lagos["npv_usd_p10"] < lagos["npv_usd_p90"]


def test_kano_at_the_2016_contract_price_under_a_falling_naira():
    # 0.1.0 gave Kano this capacity factor and, under a dollar scenario, this NPV.
    table = text("t.csv", "state,tariff_usd_per_kwh,irradiation_kwh_m2_day\nKano,0.115,6\n")
    sun = {"solar__model": "performance_ratio", "solar__performance_ratio": 0.188688 / 0.25}
    run = screen(
        **BAND_A, **FALLING, **sun, **PRICES_OF_0_2, table__file=table, solar__from_table=True
    )
    assert rows(run).loc["Kano", "npv_usd_per_kw"] == approx(207.31, abs=0.01)


@pytest.mark.parametrize(
    ("key", "value", "needs"),
    [
        ("tariff_follows_inflation", False, {"inflation_pct": 2.5}),
        ("inflation_pct", 2.5, {"tax_pct": 30}),
        ("naira_depreciation_pct", 10, {"tariff_ngn_per_kwh": 150}),
        ("tax_losses", "carry_forward", {"tax_pct": 30, "depreciation_years": 2}),
        ("tax_allowances_in_naira", True, {"tax_pct": 30, "naira_depreciation_pct": 10}),
        ("depreciation_years", 5, {"tax_pct": 30}),
        ("debt_years", 5, {"debt_share_pct": 60}),
    ],
)
def test_a_setting_is_warned_of_exactly_when_it_changes_nothing(key, value, needs):
    def run(**finance):
        return local(**{f"finance__{name}": v for name, v in finance.items()})

    def figures(result):
        return rows(result)[["npv_usd", "min_debt_cover"]].fillna(0).to_numpy(float)

    for others, idle in (({}, True), (needs, False)):
        changed = run(**others, **{key: value})
        assert (f"finance.{key} has no effect" in said(changed)) == idle
        assert np.allclose(figures(changed), figures(run(**others))) == idle


def test_carried_losses_reach_risk_land_and_explain():
    tariff = {"finance__tariff_usd_per_kwh": 0.11}
    offset = rows(local(**tariff, **CARRIED | {"finance__tax_losses": "offset"})).loc["Alpha"]
    run = local(**tariff, **CARRIED, **STILL, finance__debt_share_pct=60)
    row, found = rows(run).loc["Alpha"], run.explain("Alpha", "solar").values
    assert row["npv_usd"] < offset["npv_usd"]
    assert row["npv_usd_p50"] == approx(row["npv_usd"])
    assert min(year["tax_usd"] for year in found["cash_flow"]) == 0
    assert found["cash_flow"][-1]["cumulative_usd"] == approx(row["npv_usd"])
    assert row["min_debt_cover_after_tax"] < row["min_debt_cover"]

    between = (offset["break_even_tariff_usd_per_kwh"] + row["break_even_tariff_usd_per_kwh"]) / 2
    marginal = rows(local(**CARRIED, finance__tariff_usd_per_kwh=between * 0.999)).loc["Alpha"]
    assert not marginal["viable"] and marginal["viable_area_share"] == 0


def test_a_small_plant_pays_for_a_whole_line():
    line = shapes_file("line.geojson", [shapely.LineString([(11.4, 10), (11.4, 11)])])
    sites = text("s.csv", "name,lat,lon,capacity_mw\nSmall,10.5,7.5,1\nLarge,10.5,7.5,100\n")
    run = local(
        **STILL,
        regions__file=regions(demand_mw=(0.2, 900)),
        sites__file=sites,
        siting__grid_file=line,
        siting__resolution_m=5000,
    )
    small, large = (rows(run.sites, index="site").loc[name] for name in ("Small", "Large"))
    alpha = rows(run).loc["Alpha"]
    assert small["grid_km"] == approx(425, abs=3)
    assert large["connection_usd"] == approx(large["grid_km"] * 100 * 1000)
    assert (large["rank"], small["rank"]) == (1, 2)
    for row in (small, alpha):
        assert row["connection_usd"] == approx(row["grid_km"] * 25_000)
        assert row["npv_usd_p50"] == approx(row["npv_usd"])
    explained = run.explain("Alpha", "solar").values
    assert explained["cash_flow"][-1]["cumulative_usd"] == approx(alpha["npv_usd"])


def test_explain_claims_no_certainty(cli):
    sure = cli("explain", "Kano", "--technology", "solar", "--tariff", "0.5").out
    hopeless = cli("explain", "Kano", "--technology", "solar", "--tariff", "0.01").out
    assert "over 99%" in sure and "under 1%" in hopeless
    assert "Low NPV" in sure and "P90" not in sure
