import numpy as np
import numpy_financial as npf
import pytest
from pytest import approx

from harmattan.nigeria.names import state_table
from tests.makers import assert_same, rows, said, screen, text

FIXED_COLUMNS = """region code zone technology discount_rate population gdp demand_mw resource_mean
data_coverage capacity_factor capacity_mw turbines land_km2 demand_met energy_gwh capex_usd npv_usd
npv_usd_per_kw lcoe_usd_per_kwh lcoe_undiscounted_usd_per_kwh irr bcr payback_years viable
viable_area_share rank"""
STATES = state_table()


def aged_annuity(ageing):
    return npf.npv(0.12, [0, *(1 - ageing) ** np.arange(20)])


def test_every_state_has_every_row(default_run):
    results = default_run.results
    assert list(results.columns[:27]) == FIXED_COLUMNS.split()
    assert results.groupby(["technology", "discount_rate"])["region"].nunique().tolist() == [37] * 6
    assert results[["capacity_factor", "npv_usd", "lcoe_usd_per_kwh"]].notna().all(axis=None)
    assert rows(default_run)["data_coverage"]["Lagos"] < 0.5 and "Lagos 100%" in said(default_run)


def test_each_row_can_be_rebuilt_from_its_own_columns(default_run):
    costs = {"wind": (1417, 40, 0.0017, 3), "solar": (970, 17, 0.0072, 31)}
    for row in default_run.results.itertuples():
        capex, fixed, ageing, density = costs[row.technology]
        kw, kwh = row.capacity_mw * 1000, row.energy_gwh * 1e6
        flows = [-capex * kw, *(kwh * (1 - ageing) ** np.arange(20) * 0.097 - fixed * kw)]
        assert row.npv_usd == approx(npf.npv(row.discount_rate, flows))
        assert (
            kwh
            == approx(row.demand_mw * row.demand_met * 8760e3)
            == approx(kw * row.capacity_factor * 8760)
        )
        assert row.land_km2 == approx(row.capacity_mw / density)
        assert row.land_km2 <= 0.1 * row.eligible_km2 * (1 + 1e-9)
        assert (
            row.viable
            == (row.lcoe_usd_per_kwh < 0.097)
            == (row.bcr > 1)
            == (row.payback_years <= 20)
        )


def test_totals_are_total_cost_over_total_energy(default_run):
    states = rows(default_run, "wind")
    nation = rows(default_run.totals, "wind", index="zone").loc["All regions"]
    pv_energy = states["energy_gwh"].sum() * 1e6 * aged_annuity(0.0017)
    assert nation["lcoe_usd_per_kwh"] == approx(0.097 - states["npv_usd"].sum() / pv_energy)


def test_solar_yields_span_the_atlas_range():
    yields = rows(screen(siting__method="mean"))["capacity_factor"] * 24
    assert (yields.min(), yields.max()) == approx((3.47, 4.75), rel=0.06)


def test_best_land_is_no_worse_than_the_mean(default_run):
    mean = screen(siting__method="mean").results
    assert (default_run.results["capacity_factor"] >= mean["capacity_factor"] - 1e-12).all()


@pytest.mark.parametrize("cells", [7, 16])
def test_chunk_size_changes_nothing(default_run, cells):
    other = screen(run__chunk_cells=cells, uncertainty__draws=None)
    assert_same(other, default_run)
    assert_same(other.best_locations, default_run.best_locations)


def demand(**settings):
    return rows(screen(**settings))["demand_mw"]


def test_demand_options():
    people, gdp = STATES["population_2022"], STATES["gdp_2021_ngn_trillion"]
    product = 1035.5 * people * gdp / (people * gdp)["Rivers"]
    assert demand().to_numpy() == approx(product.to_numpy())
    assert demand(
        demand__population_exponent=0, demand__national_total_mw=5000
    ).to_numpy() == approx((5000 * gdp / gdp.sum()).to_numpy())
    grown = product * (1 + STATES["growth_pct"] / 100) ** 8 * 1.03**8
    assert demand(demand__target_year=2030, demand__gdp_growth_pct=3).to_numpy() == approx(
        grown.to_numpy()
    )
    own = demand(table__file=text("t.csv", "state,demand_mw\nKano,77"))
    assert (own["Kano"], own["Lagos"]) == approx((77, product["Lagos"]))


def test_a_region_with_no_demand_still_has_a_verdict():
    borno = rows(screen(table__file=text("t.csv", "state,demand_mw\nBorno,0"))).loc["Borno"]
    assert (borno["capacity_mw"], borno["npv_usd"], borno["demand_met"], borno["viable"]) == (
        0,
        0,
        1,
        True,
    )


def test_a_regions_own_prices(default_run):
    table = text(
        "t.csv", "state,tariff_ngn_per_kwh,solar_capex_usd_per_kw\nKano,209.5,\nLagos,,800"
    )
    got = rows(screen(table__file=table))["npv_usd"]
    assert got["Kano"] == approx(rows(screen(finance__tariff_ngn_per_kwh=209.5))["npv_usd"]["Kano"])
    assert got["Lagos"] == approx(rows(screen(solar__capex_usd_per_kw=800))["npv_usd"]["Lagos"])
    assert got["Oyo"] == approx(rows(default_run)["npv_usd"]["Oyo"])


def test_carbon_income_is_the_avoided_co2_at_its_price(default_run):
    before, after = rows(default_run), rows(screen(finance__carbon_usd_per_t=20))
    assert before["avoided_co2_t_per_year"].to_numpy() == approx(
        before["energy_gwh"].to_numpy() * 463
    )
    gain = 20 * before["avoided_co2_t_per_year"].to_numpy() * aged_annuity(0.0072)
    assert np.asarray(after["npv_usd"] - before["npv_usd"]) == approx(gain)
