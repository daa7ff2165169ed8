"""Shortfalls, ageing and the backup, against a plain hour-by-hour loop."""

import json
from itertools import product
from pathlib import Path

import numpy as np
import numpy_financial as npf
import pandas as pd
import pytest
from pytest import approx

import harmattan
from harmattan.hourly.profiles import Profiles
from tests.hourly.test_sizing import BATTERY, looped, seeded
from tests.studies.firm.years import profiles_file, states

SIZES = ["solar_mw", "wind_mw", "battery_mwh"]
PLAIN = {
    "finance.discount_rates_pct": 12,
    "finance.years": 20,
    "solar.degradation_pct": 0,
    "wind.degradation_pct": 0,
    "battery.fade_pct": 0,
    "battery.life_years": 15,
}
AGEING = {"solar.degradation_pct": 1, "wind.degradation_pct": "0.5%", "battery.fade_pct": 2}
ANNUITY = npf.pv(0.12, 20, -1)


def own(share, settings=None):
    return harmattan.firm(profiles="year.csv", share=share, settings=PLAIN | (settings or {}))


def short_by_hour(profiles, sizes):
    short = looped(profiles, BATTERY, np.array(sizes, float))[0]
    return np.where(short > 1e-8 * profiles.load.mean(), short, 0)


def short_by_year(profiles, sizes, fade=2, new_in=(1, 16)):
    """Each of 20 years' hours, with the losses of `AGEING`."""
    years, age = [], 0
    for year in range(1, 21):
        age = 0 if year in new_in else age + 1
        kept = [0.99 ** (year - 1), 0.995 ** (year - 1), (1 - fade / 100) ** age]
        years.append(short_by_hour(profiles, np.array(sizes, float) * kept))
    return np.array(years)


@pytest.mark.parametrize("weather_years", [1, 2])
def test_hours_days_and_peak_are_those_of_the_first_year(weather_years):
    hours = seeded(3, 365 * weather_years)
    pd.DataFrame({**hours.per_unit, "load_mw": hours.load}).to_csv("year.csv", index=False)
    for _, row in own([60, 95], AGEING).results.iterrows():
        short = short_by_hour(hours, row[SIZES])
        days = {hour // 24 for hour in np.flatnonzero(short)}
        assert row.hours_short_per_year == np.count_nonzero(short) / weather_years > 0
        assert row.days_short_per_year == len(days) / weather_years
        assert row.supply_hours_per_day == approx(24 - row.hours_short_per_year / 365)
        assert row.backup_mw == approx(short.max())


def test_a_design_for_the_whole_load_is_never_short_until_it_ages():
    profiles_file()
    new, aged = own(100).results.iloc[0], own(100, AGEING).results.iloc[0]
    assert new.hours_short_per_year == new.days_short_per_year == new.backup_mw == 0
    assert new.supply_hours_per_day == 24 and new.served_share_worst_year == 1
    assert aged.hours_short_per_year == 0 and aged.served_share_worst_year < 1


@pytest.mark.parametrize(
    ("fade", "life", "new_in"),
    [(2, 15, (1, 16)), (0, 15, (1, 16)), (4, 7.5, (1, 9, 16)), (3, 25, (1,)), (20, 10, (1, 11))],
)
def test_a_battery_fades_from_each_purchase(fade, life, new_in):
    days = seeded(1, 5)
    profiles_file(days)
    settings = AGEING | {"battery.fade_pct": fade, "battery.life_years": life}
    for _, row in own([70, 90, 99], settings).results.iterrows():
        served = 1 - short_by_year(days, row[SIZES], fade, new_in).sum(axis=1) / days.energy
        assert row.served_share == approx(served[0])
        assert row.served_share_worst_year == approx(served.min())
        kwh = npf.npv(0.12, [0, *served]) * days.load.mean() * 8760e3
        margin = row.tariff_usd_per_kwh - row.lcoe_usd_per_kwh
        assert row.npv_usd == approx(margin * kwh, rel=1e-3)


def test_where_land_is_short_the_shortfall_is_of_the_load_that_fits():
    backup = {"firm.backup_usd_per_kwh": 0.3}
    result = states("Lagos", 90, backup)
    row, hours = result.results.iloc[0], result.dispatch(share=90)
    years = len(hours) / 8760
    assert row.demand_met < 0.5
    assert row.hours_short_per_year == approx((hours.shortfall > 0).sum() / years)
    assert row.backup_mw == approx(hours.shortfall.max())
    left = result.profiles().load_mw - hours.load + hours.shortfall
    assert row.backup_bought_mw == approx(left.max(), rel=0.01)


def test_the_backup_costs_its_largest_shortfall():
    days = seeded(1, 5)
    profiles_file(days)
    backup = {"firm.backup_usd_per_kwh": 0.2}
    free, paid = (
        own([80, 100], backup | {"firm.backup_capex_usd_per_kw": capex}).results
        for capex in (0, 500)
    )
    added = paid.lcoe_with_backup_usd_per_kwh - free.lcoe_with_backup_usd_per_kwh
    kwh = days.load.mean() * 8760e3 * ANNUITY
    assert added.tolist() == approx([500e3 * paid.backup_mw[0] / kwh, 0]) and added[0] > 0
    assert paid.lcoe_usd_per_kwh.tolist() == free.lcoe_usd_per_kwh.tolist()


def cost_with_backup(days, sizes, unit_costs, usd_per_kwh, usd_per_kw):
    """Per kWh of the whole load, with every year dispatched."""
    short = short_by_year(days, sizes)
    added_mw = np.diff(np.maximum.accumulate(short.max(axis=1)), prepend=0)
    bought = npf.npv(0.12, [0, *short.mean(axis=1)]) * 8760e3 * usd_per_kwh
    cost = np.dot(sizes, unit_costs) + bought + 1e3 * usd_per_kw * npf.npv(0.12, added_mw)
    return cost / (days.load.mean() * 8760e3 * ANNUITY)


@pytest.mark.parametrize("usd_per_kw", [400, 800, 4000])
def test_the_least_cost_design_is_near_the_best_of_a_grid_of_sizes(usd_per_kw):
    days = seeded(1, 5)
    profiles_file(days)
    prices = {"solar.capex_usd_per_kw": 900, "wind.capex_usd_per_kw": 1400}
    for name, key in product(("solar", "wind"), ("usd_per_kw_year", "pct_of_capex")):
        prices |= {f"{name}.fixed_om_{key}": 0, f"{name}.om_usd_per_kwh": 0}
    prices |= {"battery.capex_usd_per_kwh": 200, "battery.om_pct_of_capex": 0}
    prices |= {"firm.backup_usd_per_kwh": 0.2, "firm.backup_capex_usd_per_kw": usd_per_kw}
    rows = own([70, 95], AGEING | prices).results
    unit_costs = 1e3 * np.array([900, 1400, 200 * (1 + 1.12**-15)])

    def cost(sizes):
        return cost_with_backup(days, np.array(sizes, float), unit_costs, 0.2, usd_per_kw)

    best, least = (
        rows.iloc[0][[f"least_cost_{name}" for name in SIZES]],
        rows.least_cost_usd_per_kwh,
    )
    assert least[0] == approx(cost(best), rel=0.003)
    assert rows.lcoe_with_backup_usd_per_kwh[1] == approx(cost(rows.iloc[1][SIZES]), rel=0.003)
    nearby = [cost(best * list(steps)) for steps in product([0.7, 0.9, 1, 1.1, 1.4], repeat=3)]
    assert least[0] <= 1.02 * min(nearby)


def test_a_dear_backup_raises_the_least_cost_share():
    profiles_file()
    backup = {"firm.backup_usd_per_kwh": 0.15}
    free, dear = (
        own(50, backup | {"firm.backup_capex_usd_per_kw": capex}).results.iloc[0]
        for capex in (0, 20_000)
    )
    assert free.least_cost_share < 0.95 and free.least_cost_backup_mw > 0
    assert dear.least_cost_share == approx(1) and dear.least_cost_backup_mw == 0


def test_a_backups_capital_cost_without_a_backup_is_warned_of():
    profiles_file(Profiles(np.ones(24), {"wind": np.linspace(0.1, 0.9, 24)}))
    told = " ".join(own(80, {"firm.backup_capex_usd_per_kw": 400}).warnings)
    assert "firm.backup_capex_usd_per_kw: no effect" in told


def test_a_run_stored_in_format_2_has_no_fade_and_a_backup_that_is_free_to_build():
    profiles_file()
    first = own(90, {"firm.backup_usd_per_kwh": 0.2, "firm.backup_capex_usd_per_kw": 0})
    first.save("out")
    record = json.loads(Path("out/run.json").read_text()) | {"format_version": 2}
    del record["scenario"]["battery"]["fade_pct"]
    del record["scenario"]["firm"]["backup_capex_usd_per_kw"]
    Path("out/run.json").write_text(json.dumps(record))
    pd.testing.assert_frame_equal(harmattan.firm("out/run.json").results, first.results)
