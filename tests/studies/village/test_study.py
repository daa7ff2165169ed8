from itertools import product

import numpy as np
import numpy_financial as npf
import pandas as pd
import pytest
from pytest import approx

import harmattan
from harmattan.core.notices import Notes
from harmattan.core.sources import Log
from harmattan.readers.weather.dataset import AIR, GHI, local_hours
from harmattan.readers.weather.files import read_site_weather
from harmattan.settings.fields import TableFile
from harmattan.settings.loading import load_study
from harmattan.studies.local.locality import site_of
from harmattan.studies.village.load import hourly_load_and_peak_kw
from harmattan.studies.village.minigrid import Minigrid
from harmattan.studies.village.settings import Village
from harmattan.technology.solar.hourly import hourly_yield
from harmattan.technology.solar.settings import Solar
from harmattan.technology.solar.weather_model import modelled_weather
from tests.makers import refused, text

YEAR = modelled_weather(site_of((9.84, 10.31), None), 5.5, 0, years=1)
AT_BAUCHI = {"site.latitude": 10.31, "site.longitude": 9.84}


@pytest.fixture(scope="module")
def igu():
    return harmattan.village(example="igu").values


def test_igu_as_the_paper_has_it(igu):
    assert (igu["daily_kwh"], igu["modules"], igu["battery_strings"]) == (
        approx(1682.88),
        1194,
        351,
    )
    assert igu["quote"]["bill_ngn"] == 268_000_000
    assert igu["diesel"]["undiscounted_cost_ngn"]["fuel"] == approx(1_440_129_328.74, abs=0.01)
    assert igu["diesel"]["undiscounted_cost_ngn"]["replacements"] == approx(24_433_419, abs=0.5)
    yearly = igu["quote"]["undiscounted_ngn_per_kwh_by_year"]
    assert (yearly[0], yearly[-1]) == approx((26.52, 35.82), abs=0.005)


def test_igu_where_the_paper_is_wrong(igu):
    assert (igu["batteries"], igu["inverters"], igu["controllers"]) == (1404, 15, 98)
    assert igu["capital_ngn"] == 333_380_000
    assert "351 batteries where 1,404 are needed" in " ".join(igu["warnings"])


def test_life_cycle_cost_is_the_present_value_of_its_years(igu):
    assert igu["battery_life_years"] == approx(
        600 * np.exp(-2 * (1682.88 / (351 * 18) - 0.8)) / 365
    )
    batteries = sum(84.24e6 * (1.05 / 1.1) ** year for year in (5, 10, 15, 20))
    upkeep = 3.3338e6 * 1.05 / 0.05 * (1 - (1.05 / 1.1) ** 20)
    assert igu["pv"]["life_cycle_cost_ngn"] == approx(333.38e6 + batteries + upkeep)
    assert igu["pv"]["lcoe_ngn_per_kwh"] == approx(
        npf.pmt(0.1, 20, -igu["pv"]["life_cycle_cost_ngn"]) / (1682.88 * 365)
    )
    saved = np.array(igu["diesel"]["cost_by_year_ngn"]) - igu["pv"]["cost_by_year_ngn"]
    year = igu["pv_overtakes_diesel_in_year"]
    assert npf.npv(0.1, saved[:year]) < 0 <= npf.npv(0.1, saved[: year + 1])


def minigrid(**settings):
    study = load_study(
        Village, None, {key.replace("__", "."): value for key, value in settings.items()}
    )
    load, peaks = hourly_load_and_peak_kw(study.load, 1, Notes())
    return Minigrid(study, load, peaks, hourly_yield(YEAR, 10.31, Solar()).kwh_per_kw)


@pytest.mark.parametrize(
    ("unmet_pct", "fuel"),
    [(0, 1400), (1, 1400), (5, 1400), (1, 250), (0, 500), (1, 4000), (3, 400), (20, 700)],
)
def test_the_search_finds_what_trying_everything_finds(unmet_pct, fuel):
    grid = minigrid(load__daily_kwh=45, design__max_unmet_pct=unmet_pct)
    (found,) = grid.designs([(0.12, fuel)])
    every = grid.costs_if_sound(list(product(range(110), range(26))), 0.12, fuel)
    for name, best in (("least_cost", every.min()), ("solar_only", every[:, 0].min())):
        assert found[name]["life_cycle_cost_ngn"] == approx(best, rel=0.005)
        assert found[name]["unmet_share"] <= unmet_pct / 100 + 1e-12


@pytest.mark.parametrize("unmet_pct", [0, 1])
def test_energy_balances_every_hour_and_fuel_follows_it(unmet_pct):
    grid = minigrid(design__max_unmet_pct=unmet_pct)
    design = grid.designs([(0.12, 900)])[0]["least_cost"]
    hours = grid.energy_by_hour(design)
    assert design["pv_kw"] > 0 < design["fuel_l_per_year"]
    assert hours["pv"] + hours["diesel"] + hours["discharged"] + hours["unmet"] == approx(
        hours["load"] + hours["charged"] + hours["spilled"], abs=1e-6
    )
    assert design["fuel_l_per_year"] == approx(
        0.08 * design["generator_kw"] * (hours["diesel"] > 0).sum() + 0.25 * hours["diesel"].sum()
    )
    assert design["unmet_kwh"] == approx(hours["unmet"].sum(), abs=1e-6)
    assert hours["diesel"].max() <= design["generator_kw"]
    assert hours["diesel"][hours["diesel"] > 0].min() == approx(0.3 * design["generator_kw"])


@pytest.mark.parametrize(("fuel", "winner"), [(700, "solar is cheapest"), (0, "Diesel alone is")])
def test_the_headline_comes_from_the_hourly_designs(fuel, winner):
    prices = {"diesel.fuel_ngn_per_l": fuel, "diesel.price_ngn_per_kw": 540_000 if fuel else 1000}
    study = harmattan.village(settings={"site.latitude": 12, "site.longitude": 8.5} | prices)
    assert winner in repr(study)
    assert f"₦{study.values['dispatch']['least_cost']['lcoe_ngn_per_kwh']:.0f}/kWh" in repr(study)


def test_igus_design_by_rule_leaves_a_third_unmet(igu):
    ruled = igu["dispatch"]["by_rule"]
    assert (ruled["modules"], ruled["unmet_share"]) == (1194, approx(0.34, abs=0.015))
    assert f"leaves {ruled['unmet_share']:.1%} of the load unmet" in " ".join(igu["warnings"])


@pytest.mark.parametrize("fuel", [100, 1400])
@pytest.mark.parametrize("lamps_w", [4000, 20_000])
def test_generator_and_inverter_carry_a_short_peak(fuel, lamps_w):
    mill = {"watts": 16_000, "hours": 0.25, "start_hour": 9}
    load = {"load.appliances": [mill, {"watts": lamps_w, "hours": 5}]}
    found = harmattan.village(settings=AT_BAUCHI | load | {"diesel.fuel_ngn_per_l": fuel}).values
    peak = max(16, lamps_w / 1000)
    assert found["dispatch"]["diesel_only"]["generator_kw"] == found["peak_kw"] == peak
    for design in (found["dispatch"][name] for name in ("least_cost", "solar_only")):
        assert not 0 < design["generator_kw"] < 16
        assert not design["modules"] or (design["inverter_kw"] >= peak and design["battery_kwh"])


@pytest.mark.parametrize(
    "extreme",
    [
        {"load.daily_kwh": 0.05},
        {"load.daily_kwh": 2e6},
        {"design.max_unmet_pct": 0},
        {"design.max_unmet_pct": 50},
        {"battery.price_ngn": 0},
        {"pv.module_price_ngn": 0, "pv.controller_price_ngn": 0},
        {"load.steady_kw": 5, "load.start_hour": 10, "load.hours_per_day": 4},
    ],
)
def test_extreme_villages_meet_their_target(extreme):
    found = harmattan.village(settings=AT_BAUCHI | extreme).values["dispatch"]
    best, solar, diesel = (found[name] for name in ("least_cost", "solar_only", "diesel_only"))
    assert max(best["unmet_share"], solar["unmet_share"]) <= found["max_unmet_share"] + 1e-9
    assert best["life_cycle_cost_ngn"] <= min(d["life_cycle_cost_ngn"] for d in (solar, diesel))


def test_a_nominal_rate_gives_what_the_equal_real_rate_does():
    def studied(**finance):
        return harmattan.village(settings=AT_BAUCHI | {"finance": finance}).values

    real = studied(discount_rate_pct=4)
    nominal = studied(discount_rate_pct=30, basis="nominal", inflation_pct=25)
    for system in ("pv", "diesel"):
        assert nominal[system]["present_cost_ngn"] == approx(real[system]["present_cost_ngn"])
    for figure in ("modules", "life_cycle_cost_ngn"):
        assert nominal["dispatch"]["least_cost"][figure] == approx(
            real["dispatch"]["least_cost"][figure]
        )
    with refused("needs inflation_pct"):
        studied(discount_rate_pct=30, basis="nominal")
    assert "no effect on a real basis" in " ".join(studied(inflation_pct=25)["warnings"])


def test_every_way_of_giving_a_load_agrees():
    profile = [0] * 18 + [2, 2, 2, 1, 0, 0]
    ways = [
        {"appliances": [{"watts": 10, "count": 100, "hours": 3}, {"watts": 1000, "hours": 4}]},
        {
            "appliances_file": text(
                "a.csv", "Appliance;Power (kW);Qty;Hours per day\nLamp;0,01;100;3\nMill;1;;4"
            )
        },
        {"profile_kw": profile},
        {
            "profile_file": text(
                "p.csv",
                "hour,load (W)\n"
                + "\n".join(f"{h},{1000 * profile[h]}" for h in reversed(range(24))),
            )
        },
    ]
    for load in ways:
        grid = minigrid(load=load)
        assert grid.load_kw == approx(np.tile(profile, 365)) and grid.peak_kw == 2
    with refused("one way"):
        minigrid(load={"daily_kwh": 5, "steady_kw": 2})


def weather_table(start="2023-01-01"):
    times = pd.date_range(start, periods=8760, freq="h")
    at = (times.day_of_year.to_numpy() - 1) * 24 + times.hour.to_numpy()
    return pd.DataFrame(
        {
            "Timestamp": times,
            "GHI": np.where(local_hours(YEAR, GHI) > 0, local_hours(YEAR, GHI), -3)[at],
            "Tamb": local_hours(YEAR, AIR)[at],
        }
    )


def read(table, **options):
    table.to_csv("w.csv", index=False, **options)
    return read_site_weather(TableFile(file="w.csv"), site_of((9.84, 10.31), None), Log())


def test_a_measured_year_in_any_order_clock_or_date_style():
    table = weather_table("2022-09-20")
    for year in (
        read(table.sample(frac=1, random_state=0)),
        read(
            table.assign(
                Timestamp=(table["Timestamp"] - pd.Timestamp("1899-12-30")) / pd.Timedelta(days=1)
            )
        ),
        read(table, date_format="%d/%m/%Y %H:%M", sep=";", decimal=","),
        read(
            table.assign(
                Timestamp=table["Timestamp"] - pd.Timedelta(hours=5), Tamb=table["Tamb"] + 273.15
            )
        ),
    ):
        assert local_hours(year, GHI) == approx(local_hours(YEAR, GHI)) and local_hours(
            year, AIR
        ) == approx(local_hours(YEAR, AIR))


def test_a_unit_in_the_header_and_a_legend_below():
    table = weather_table().rename(columns={"GHI": "GHI (MJ/hr)"})
    table["GHI (MJ/hr)"] *= 0.0036
    path = text("w.csv", table.to_csv(index=False) + "\nTamb: air (2 m, shaded)\nMade for a test\n")
    assert local_hours(
        read_site_weather(TableFile(file=path), site_of((9.84, 10.31), None), Log()), GHI
    ) == approx(local_hours(YEAR, GHI))


def test_a_users_file_gives_the_design_of_the_same_weather():
    weather_table().to_csv("w.csv")
    measured = harmattan.village(settings=AT_BAUCHI | {"weather.file": "w.csv"}).values
    assert measured["dispatch"]["weather"] == "measured (w.csv)"
    expected = minigrid().designs([(0.12, measured["fuel_ngn_per_l"])])[0]["least_cost"]
    assert measured["dispatch"]["least_cost"] == approx(expected, rel=1e-4)


def test_bad_weather_and_places_are_refused():
    with refused("whole hourly year"):
        read(weather_table()[:4000])
    with refused("in W/m²"):
        read(weather_table().assign(GHI=lambda table: table["GHI"] / 1000))
    with refused("Say where"):
        harmattan.village()
    with refused("on land"):
        harmattan.village(settings={"site.latitude": 0, "site.longitude": 0})


def test_the_map_uses_each_states_sun_and_fuel():
    settings = {
        "regions.select": "Kano,Lagos",
        "sites.file": text("s.csv", "name,lat,lon\nA,12,8.5\nSea,2,3"),
    }
    result = harmattan.village_map(settings=settings)
    table = result.results.set_index(["region", "discount_rate"])
    kano, lagos = table.loc["Kano", 0.12], table.loc["Lagos", 0.12]
    assert (kano["fuel_ngn_per_l"], lagos["fuel_ngn_per_l"]) == (1281.92, 1560.82)
    assert kano["pv_kw"] < lagos["pv_kw"] and table["viable"].all()
    assert table.loc["Kano", "saving_ngn_per_kwh"].is_monotonic_decreasing
    alone = harmattan.village(settings={"site.latitude": 12, "site.longitude": 8.5}).values[
        "dispatch"
    ]
    site, sea = result.sites.query("discount_rate == 0.12").to_dict("records")
    assert site["lcoe_ngn_per_kwh"] == approx(alone["least_cost"]["lcoe_ngn_per_kwh"], rel=0.02)
    assert np.isnan(sea["npv_ngn"]) and "at sea" in sea["note"]
    result.save("out")


@pytest.mark.realdata
def test_bauchis_measured_year_against_modelled_ones(real):
    path = real / "series/bauchi_hourly.csv"
    measured, modelled = (
        harmattan.village(settings=AT_BAUCHI | more).values["dispatch"]
        for more in ({"weather.file": path}, {})
    )
    assert measured["ghi_kwh_m2_day"] == approx(5.54, abs=0.005)
    assert modelled["least_cost"]["lcoe_ngn_per_kwh"] == approx(
        measured["least_cost"]["lcoe_ngn_per_kwh"], rel=0.05
    )
