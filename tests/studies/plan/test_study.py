import json
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import harmattan
from harmattan import HarmattanError
from tests.studies.plan.small import STATES, codes, plan, written

SUPPLY = ["solar", "wind", "existing_renewables", "hydro", "gas", "discharged", "unserved"]
USE = ["load", "charged", "curtailed", "line_losses"]


@pytest.fixture(scope="module")
def default():
    """The default at its middle rate. `benchmarks/plan.py` checks all 15 plans."""
    return harmattan.plan(rates=12)


def test_every_default_plan_meets_its_share_and_serves_the_load(default):
    rows = default.results
    assert len(rows) == 5 and (rows["note"] == "").all()
    assert (rows["unserved_share"] <= 0.001).all()
    binding = rows[rows["target_share"] > 0]
    assert binding["renewable_share"].tolist() == pytest.approx(
        binding["target_share"].tolist(), abs=0.005
    )


def test_cost_rises_and_co2_falls_with_the_share(default):
    steps = default.results.select_dtypes("number").diff()[1:]
    assert (steps[["lcoe_usd_per_kwh", "capex_usd", "break_even_carbon_usd_per_t"]] > 0).all(
        axis=None
    )
    assert (steps["co2_t_per_year"] < 0).all()


def test_cost_rises_with_the_rate():
    assert (
        np.diff(plan(rates=[8, 12, 16], states=["Lagos"]).results["lcoe_usd_per_kwh"]) > 0
    ).all()


def test_the_default_serves_the_forecast_in_ten_areas(default):
    assert default.results["demand_twh"].tolist() == pytest.approx([51.5] * 5)
    assert "51.5 TWh a year, the World Bank's forecast for 2030" in default.headline()
    assert default.builds["area"].nunique() == 10 and default.builds["region"].nunique() == 37


def test_the_tables_add_up_and_gas_is_built_only_where_there_is_gas(default):
    keys, sizes = (
        ["discount_rate", "target_share"],
        ["solar_mw", "wind_mw", "battery_mwh", "gas_mw"],
    )
    totals, builds = default.results.set_index(keys), default.builds
    pd.testing.assert_frame_equal(
        builds.groupby(keys)[sizes].sum(), totals[sizes], check_dtype=False
    )
    assert default.lines.groupby(keys)["new_mw"].sum().tolist() == pytest.approx(
        totals["line_mw"].tolist()
    )
    assert (builds["existing_gas_mw"][builds["gas_mw"] > 0] > 0).all()


def test_every_hour_balances_and_hydro_keeps_to_its_water(default):
    hours = default.dispatch(renewables=90)
    row = default.results.set_index(["discount_rate", "target_share"]).loc[0.12, 0.9]
    assert hours[SUPPLY].sum(axis=1).tolist() == pytest.approx(
        hours[USE].sum(axis=1).tolist(), abs=0.01
    )
    served = hours["load"].sum() - hours["unserved"].sum()
    assert 1 - hours["gas"].sum() / served == pytest.approx(row["renewable_share"])
    hydro_mw = default.builds["existing_hydro_mw"][:37].sum()
    assert hours["hydro"].groupby(hours.index // 24).sum().max() <= 12 * hydro_mw + 0.01
    assert hours["discharged"].sum() == pytest.approx(
        default.scenario.battery.round_trip * hours["charged"].sum(), rel=0.01
    )


def test_a_plan_that_was_not_made_is_refused(default):
    with pytest.raises(HarmattanError, match="no plan for 60% at a rate of 12%"):
        default.dispatch(renewables=60)


def test_a_share_beyond_the_land_gets_a_row_with_the_highest_that_can_be_reached():
    found = plan([0, 90], states=["Lagos"])
    least, high = found.results.to_dict("records")
    assert least["note"] == "" and "all the land" in high["note"]
    assert np.isnan(high["lcoe_usd_per_kwh"]) and 0 < high["highest_share"] < 0.9
    assert set(found.builds["target_share"]) == {0} and "share-not-reached" in codes(found)
    again = plan(100 * high["highest_share"], states=["Lagos"]).results.iloc[0]
    assert again["note"] == ""


def test_a_share_of_100_is_reached_where_there_is_land():
    row = plan(100, states=["Kogi"]).results.iloc[0]
    assert row["note"] == "" and row["renewable_share"] >= 0.995


def test_too_little_gas_leaves_no_plan_and_says_so(cli):
    printed = cli(
        "plan",
        "--set",
        "regions.select=Lagos",
        "--gas-limit",
        1000,
        "--rates",
        12,
        "--renewables",
        0,
        "--pypsa",
    )
    assert "No plan serves the load" in printed.out and "gas is limited" in printed.out
    assert "pypsa/ is not written" in printed.err and not Path("outputs/plan/pypsa").exists()


def test_a_limit_on_gas_holds_on_every_day():
    found = plan(states=["Kogi"], plan__gas_mmbtu_per_day=20_000)
    outcome = found._run.featured
    daily = ([6.4, 9.0] @ outcome.plan.year.gas).reshape(365, 24).sum(axis=1)
    assert daily.max() == pytest.approx(20_000) and outcome.plan.is_reached


def test_the_scenarios_own_demand_is_used_and_named():
    found = plan(states=["Lagos"], table__file=written("own.csv", "state,demand_mw\nLagos,1000\n"))
    assert found.results["demand_twh"].tolist() == pytest.approx([8.76])
    assert "the scenario's own" in found.headline()


def test_a_year_beyond_the_forecast_is_refused():
    with pytest.raises(HarmattanError, match="runs from 2025 to 2045"):
        plan(plan__year=2060)


def test_the_command_writes_its_files_and_its_record_repeats(cli):
    flags = ["--set", f"regions.select={','.join(STATES)}", "--rates", 12, "--year", 2045]
    cli("plan", *flags, "--renewables", 0, "--gas-price", 9, "--pypsa", "--out", "first")
    names = {
        "results.csv",
        "builds.csv",
        "lines.csv",
        "results.xlsx",
        "run.json",
        "index.html",
        "pypsa",
    }
    assert {path.name for path in Path("first").iterdir()} == names
    printed = json.loads(cli("plan", "first/run.json", "--out", "second", "--json").out)
    assert "forecast for 2045" in printed["headline"]
    for name in ("results.csv", "builds.csv", "lines.csv"):
        assert Path("second", name).read_text() == Path("first", name).read_text()


def test_a_scenario_from_init_plans_as_the_default_does(cli):
    cli("init", "scenario.toml")
    settings = {"regions.select": "Lagos"}
    found = harmattan.plan("scenario.toml", renewables=0, rates=12, settings=settings)
    pd.testing.assert_frame_equal(found.results, plan(states=["Lagos"]).results)


def test_settings_that_cannot_matter_are_named():
    found = plan(states=["Lagos"], finance__tariff_usd_per_kwh=0.2)
    assert any("finance.tariff_usd_per_kwh: no effect" in text for text in found.warnings)
    settings = {"regions.select": "Kano", "plan.year": 2035}
    assert any(
        "[plan] has no effect" in text for text in harmattan.screen(settings=settings).warnings
    )
