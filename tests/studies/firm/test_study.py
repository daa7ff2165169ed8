import json

import numpy as np
import numpy_financial as npf
import pandas as pd
import pytest
from pytest import approx

import harmattan
from harmattan.core.sources import Log
from harmattan.hourly.profiles import Profiles
from harmattan.readers.weather.files import read_site_weather
from harmattan.settings.fields import TableFile
from harmattan.studies.local.locality import site_of
from harmattan.technology.solar.hourly import hourly_yield
from harmattan.technology.solar.settings import Solar
from tests.hourly.test_sizing import BATTERY, looped, programmed, seeded
from tests.makers import PRICES_OF_0_2, refused
from tests.studies.firm.years import HOURS, profiles_file, states, weather

FIXED = (
    "region discount_rate target_share served_share demand_met solar_mw wind_mw battery_mwh "
    "battery_mw curtailed_share capex_usd lcoe_usd_per_kwh npv_usd viable rank"
)
ANNUITY = npf.pv(0.12, 20, -1)
NO_WIND = {"firm.modelled_wind": False}
SIZES = ["solar_mw", "wind_mw", "battery_mwh"]


def own(share=92, **settings):
    settings = {key.replace("__", "."): value for key, value in settings.items()}
    settings = PRICES_OF_0_2 | {"finance.discount_rates_pct": 12, "battery.fade_pct": 0} | settings
    return harmattan.firm(profiles="year.csv", share=share, settings=settings)


def unit_costs(wind_factor):
    solar = 1093 + 16 * ANNUITY
    wind = 1400 + (0.0245 * 1400 + 0.0025 * 8760 * wind_factor) * ANNUITY
    return 1000 * np.array([solar, wind, 192 * (1 + 0.02 * ANNUITY + 1.12**-15)])


def present_cost(row):
    return row.lcoe_usd_per_kwh * row.served_gwh * 1e6 * ANNUITY


def share_served(profiles, sizes):
    return 1 - looped(profiles, BATTERY, np.array(sizes, float))[0].sum() / profiles.energy


def assert_optimal(days, share):
    profiles_file(days)
    row = own(share).results.iloc[0]
    costs = unit_costs(days.per_unit["wind"].mean())
    assert present_cost(row) == approx(programmed(days, BATTERY, costs, share / 100), rel=0.005)
    assert share_served(days, row[SIZES]) == approx(row.served_share, abs=1e-6)
    assert share / 100 - 1e-9 <= row.served_share < share / 100 + 0.002


@pytest.mark.parametrize(("seed", "share"), [(0, 50), (1, 80), (2, 92), (3, 99), (4, 100)])
def test_cost_is_a_linear_programmes_on_seeded_profiles(seed, share):
    assert_optimal(seeded(seed, 5), share)


@pytest.mark.realdata
@pytest.mark.parametrize("share", [70, 99])
def test_cost_is_a_linear_programmes_on_real_profiles(real, share):
    year = pd.read_csv(real / "series/village_load_solar_wind.csv", sep=";")[4380 : 4380 + 73 * 24]
    made = {"solar": year["SolarGen"], "wind": year["Wind"]}
    per_unit = {name: (v / max(v.max(), 1)).to_numpy() for name, v in made.items()}
    assert_optimal(Profiles(year["Demand"].to_numpy(float), per_unit), share)


@pytest.mark.parametrize("losses", ["offset", "carry_forward"])
def test_npv_and_lcoe_are_those_of_a_cash_flow_by_hand(losses):
    table = profiles_file()
    row = own(finance__tax_pct=30, finance__tax_losses=losses, battery__life_years=8).results.iloc[
        0
    ]
    battery, kwh = 192e3 * row.battery_mwh, 1000 * table.load_mw.sum() * row.served_share
    capex = 1093e3 * row.solar_mw + 1400e3 * row.wind_mw + battery
    om = 16e3 * row.solar_mw + (34_300 + 2.5 * table.wind.sum()) * row.wind_mw + 0.02 * battery
    year = np.arange(21)
    costs = np.where(year, om, capex) + battery * np.isin(year, [8, 16])
    allowed = capex / 10 * (year <= 10) + battery * ((year > 8) & (year <= 18)) / 10
    profit = ((0.097 * kwh - om) - allowed - battery * (year > 16) / 4) * (year > 0)
    if losses == "carry_forward":
        profit = np.diff(np.maximum.accumulate(profit.cumsum()), prepend=0)
    assert row.capex_usd == approx(capex)
    assert row.lcoe_usd_per_kwh == approx(npf.npv(0.12, costs) / (kwh * ANNUITY))
    assert row.npv_usd == approx(npf.npv(0.12, 0.097 * kwh * (year > 0) - costs - 0.3 * profit))


def test_a_nominal_rate_gives_the_npv_of_its_real_one():
    profiles_file()
    nominal = PRICES_OF_0_2 | {"finance.basis": "nominal", "finance.inflation_pct": 5}
    nominal |= {"finance.discount_rates_pct": 17.6, "battery.fade_pct": 0}
    found = harmattan.firm(profiles="year.csv", share=92, settings=nominal).results
    assert found.npv_usd[0] == approx(own().results.npv_usd[0])


def test_a_degrading_plant_sells_what_it_still_serves():
    days = seeded(1, 5)
    profiles_file(days)
    result = own(solar__degradation_pct=2)
    row = result.results.iloc[0]
    served = [share_served(days, row[SIZES] * [0.98**age, 1, 1]) for age in range(20)]
    kwh = npf.npv(0.12, [0, *served]) * row.served_gwh * 1e6 / row.served_share
    assert row.npv_usd == approx((0.097 - row.lcoe_usd_per_kwh) * kwh, rel=1e-3)
    assert not any("first year" in warning for warning in result.warnings)


def test_a_backups_least_cost_share_is_a_linear_programmes():
    days = seeded(1, 5)
    profiles_file(days)
    rows = own([50, 90, 99], firm__backup_usd_per_kwh=0.2, firm__backup_capex_usd_per_kw=0).results
    costs = unit_costs(days.per_unit["wind"].mean())
    least = programmed(days, BATTERY, costs, 0, 200 * ANNUITY)
    kwh = days.load.mean() * 8760e3 * ANNUITY
    assert rows.least_cost_usd_per_kwh[0] == approx(least / kwh, rel=0.005)
    assert (rows.lcoe_with_backup_usd_per_kwh > rows.least_cost_usd_per_kwh * 0.999).all()
    assert 0.5 < rows.least_cost_share[0] < 1


def test_the_command_writes_and_prints_the_same_rows(cli):
    profiles_file()
    printed = cli("firm", "--profiles", "year.csv", "--share", "92", "--rates", "12", "--json").out
    rows, saved = pd.DataFrame(json.loads(printed)), pd.read_csv("outputs/firm/results.csv")
    assert list(rows)[:15] == list(saved)[:15] == FIXED.split()
    assert rows.target_share[0] == 0.92
    assert rows[SIZES].to_numpy() == approx(saved[SIZES].to_numpy(), rel=1e-5)
    again = harmattan.firm(profiles="outputs/firm/profiles/year.csv", share=92).results
    assert again.lcoe_usd_per_kwh[1] == approx(rows.lcoe_usd_per_kwh[0], rel=1e-3)


def test_pypsa_loads_the_profiles():
    import pypsa  # slow to import

    states().save("out")
    hours, network = (
        pd.read_csv("out/profiles/kano.csv", index_col=0, parse_dates=True),
        pypsa.Network(),
    )
    network.set_snapshots(hours.index)
    network.add("Bus", "kano")
    network.add("Load", "load", bus="kano", p_set=hours.load_mw)
    network.add("Generator", "solar", bus="kano", p_max_pu=hours.solar)
    assert network.generators_t.p_max_pu["solar"].count() == 3 * 8760


@pytest.mark.parametrize(
    ("spoil", "cause"),
    [
        (lambda t: t.assign(solar=t.solar.mask(t.index == 9)), "line 11"),
        (lambda t: t.assign(load_mw=t.load_mw.mask(t.index == 9, -1)), "line 11"),
        (lambda t: t.assign(wind=t.wind * 100), "wind is above 1"),
        (lambda t: t[:4000], "4,000 hours"),
        (lambda t: t.assign(time=HOURS).drop(9), "comes 2 hours after"),
        (lambda t: t.drop(columns="load_mw"), "no column for the load"),
        (lambda t: t.rename(columns={"load_mw": "load"}), "no unit"),
    ],
)
def test_bad_profiles_are_refused(spoil, cause):
    spoil(profiles_file()).to_csv("year.csv", index=False)
    with refused(cause):
        own()


def test_what_cannot_be_used_is_warned_of():
    profiles_file()
    told = " ".join(own(siting__method="mean", finance__debt_share_pct=50).warnings)
    assert "siting.method: no effect" in told
    assert "finance.debt_share_pct: no effect" in told
    told = " ".join(
        states(settings=NO_WIND | {"wind.losses_pct": 5, "sites.file": "sites.csv"}).warnings
    )
    assert "wind.losses_pct: no effect" in told
    assert "sites.file: no effect" in told
    assert "No wind is built" in told
    assert "All energy is taken as sold" not in told
    screened = harmattan.screen(settings={"regions.select": "Kano", "battery.hours": 2})
    assert "[battery] has no effect here: it is for harmattan firm." in screened.warnings


def test_lagos_is_sized_for_what_fits_on_the_land_that_screen_allows():
    result = states("Lagos,Kano", [50, 99], NO_WIND)
    rows = result.results.set_index(["region", "target_share"])
    plants = harmattan.screen(settings={"regions.select": "Lagos"}).results
    plant = plants.query("technology == 'solar' and discount_rate == 0.12").iloc[0]
    lagos = rows.loc["Lagos"]
    assert lagos.solar_mw.to_numpy() == approx(plant.capacity_mw)
    assert lagos.solar_capacity_factor.to_numpy() == approx(plant.capacity_factor)
    assert 0 < lagos.demand_met[0.99] < lagos.demand_met[0.5] < 1
    assert rows.loc["Kano", ["demand_met", "rank"]].eq(1).all(axis=None)
    hours = result.dispatch("Lagos", share=99)
    assert 1 - hours.shortfall.sum() / hours.load.sum() == approx(lagos.served_share[0.99])


def test_a_large_system_has_the_capacity_factor_of_a_screened_plant_as_large():
    pd.DataFrame({"state": ["Taraba"], "demand_mw": [30_000]}).to_csv("t.csv", index=False)
    settings = {"table.file": "t.csv", "siting.limit_land": False}
    row = states("Taraba", 99, settings).results.iloc[0]

    def screened(demand_mw):
        pd.DataFrame({"state": ["Taraba"], "demand_mw": [demand_mw]}).to_csv("t.csv", index=False)
        rows = harmattan.screen(settings=settings | {"regions.select": "Taraba"}).results
        return rows.query("technology == 'solar'").capacity_factor.iloc[0]

    as_large = screened(row.solar_mw * row.solar_capacity_factor)
    assert row.solar_capacity_factor == approx(as_large, rel=1e-3)
    assert row.solar_capacity_factor < screened(30_000) * 0.997


def test_a_load_by_day_needs_less_battery():
    day = pd.DataFrame({"hour": range(24), "load_mw": [1] * 8 + [9] * 8 + [1] * 8})
    day.to_csv("day.csv", index=False)
    usual, by_day = states().results.iloc[0], states(load="day.csv").results.iloc[0]
    assert by_day.demand_mw == usual.demand_mw
    assert by_day.battery_mwh < usual.battery_mwh / 2


@pytest.mark.realdata
@pytest.mark.parametrize("seed", range(3))
def test_a_design_for_bauchi_holds_in_its_measured_year(real, seed):
    as_own = PRICES_OF_0_2 | {"battery.fade_pct": 0}  # the prices of the design that `own` makes
    result = states("Bauchi", 99, NO_WIND | as_own | {"firm.seed": seed})
    row, load = result.results.iloc[0], result.profiles().load_mw[:8760].to_numpy()
    year = read_site_weather(
        TableFile(file=real / "series/bauchi_hourly.csv"), site_of((9.84, 10.31), None), Log()
    )
    measured = Profiles(load, {"solar": hourly_yield(year, 10.31, Solar()).kwh_per_kw})
    profiles_file(measured)
    assert share_served(measured, row[["solar_mw", "battery_mwh"]]) >= 0.985
    assert present_cost(row) == approx(present_cost(own(99).results.iloc[0]), rel=0.05)


def sunny_year():
    year = weather()
    return pd.DataFrame({"solar": year.ghi / 1000, "wind": year.wind / 20, "load_mw": year.air})


@pytest.mark.parametrize("parts", [2, 4])
@pytest.mark.parametrize(("absent", "told_by"), [("wind", "solar"), ("solar", "load")])
def test_parts_of_hours_are_not_taken_for_more_years(parts, absent, told_by):
    year = sunny_year().drop(columns=absent)
    year.iloc[np.arange(8760).repeat(parts)].to_csv("year.csv", index=False)
    with refused(f"its {told_by} repeats every {24 * parts} rows"):
        own()
    pd.concat([year] * parts).to_csv("year.csv", index=False)
    assert len(own().profiles()) == parts * 8760


def test_profiles_from_july_keep_their_dates():
    year = sunny_year()
    later = year[:"2023-06-30"].set_axis(year[:"2023-06-30"].index + pd.DateOffset(years=2))
    earlier = year["2023-07-01":].set_axis(year["2023-07-01":].index + pd.DateOffset(years=1))
    pd.concat([earlier, later]).rename_axis("time").to_csv("year.csv")
    assert own().profiles().to_numpy() == approx(year.to_numpy())


def test_own_profiles_take_a_turbines_cost_or_say_that_they_do_not():
    profiles_file()
    by_turbine, plain = own(wind__turbine_capex_usd_per_kw=900), own(wind__capex_usd_per_kw=900)
    assert by_turbine.results.capex_usd[0] == plain.results.capex_usd[0]
    two = own(wind__turbine="low-wind,high-wind", wind__turbine_capex_usd_per_kw="900,800")
    assert any("turbine_capex_usd_per_kw: no effect" in warning for warning in two.warnings)


def test_a_backup_serves_the_load_that_the_land_cannot():
    settings = {"firm.backup_usd_per_kwh": 0.35, "firm.backup_capex_usd_per_kw": 0}
    row = states("Lagos", settings=settings | PRICES_OF_0_2 | {"battery.fade_pct": 0}).results.iloc[
        0
    ]
    served = row.served_share * row.demand_met
    assert served < 0.1
    whole = served * row.lcoe_usd_per_kwh + (1 - served) * 0.35
    assert row.lcoe_with_backup_usd_per_kwh == approx(whole)
    assert 0.3 < row.least_cost_usd_per_kwh <= whole
    made = row.least_cost_solar_mw * row.solar_capacity_factor
    made += row.least_cost_wind_mw * row.wind_capacity_factor
    assert row.least_cost_share == approx(made / row.demand_mw, rel=0.01)  # none is curtailed


@pytest.mark.parametrize("header", ["load", "load (% of peak)", "Demand (pu)"])
def test_a_loads_shape_needs_no_unit(header):
    day = np.arange(24) % 7 + 1.0
    pd.DataFrame({"hour": range(24), header: day}).to_csv("load.csv", index=False)
    result = states(load="load.csv")
    load = result.profiles().load_mw
    assert (load[:24] / load.mean()).tolist() == approx(day / day.mean())
    assert not any("extreme" in warning for warning in result.warnings)


def test_the_advice_on_a_load_file_works():
    day = np.arange(24) % 7 + 1.0
    loads = {"Met demand": 1, "Whole demand": np.resize(day, 8760)}
    pd.DataFrame(loads, HOURS).rename_axis("time (UTC)").to_csv("load.csv")
    with refused("--set firm.load.columns.load="):
        states(load="load.csv")
    settings = {"firm.load.columns.load": "Whole demand"}
    moved = states(load="load.csv", settings=settings)
    assert any("set firm.load.utc_offset_h=0" in warning for warning in moved.warnings)
    kept = states(load="load.csv", settings=settings | {"firm.load.utc_offset_h": 0})
    for result, ahead in ((moved, 1), (kept, 0)):
        load = result.profiles().load_mw
        assert (load[:24] / load.mean()).tolist() == approx(np.roll(day, ahead) / day.mean())


def test_a_table_with_no_sunshine_is_refused_with_a_remedy_that_works():
    with refused("solar.from_table=false"):
        states(preset="study-2020", settings=NO_WIND)
    assert "mix is missing in Kano: No solar data." in " ".join(
        states(preset="study-2020").warnings
    )
    assert (
        states(
            preset="study-2020", settings=NO_WIND | {"solar.from_table": False}
        ).results.solar_mw[0]
        > 0
    )
