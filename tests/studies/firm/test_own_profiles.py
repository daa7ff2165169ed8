from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from pytest import approx

import harmattan
from harmattan.core.sources import Log
from harmattan.settings.firm import LoadReading
from harmattan.studies.firm.own_profiles import read_own_profiles
from tests.makers import refused
from tests.studies.firm.years import HOURS

HOUR = np.arange(8760) % 24
YEAR = pd.DataFrame(
    {
        "solar": np.maximum(0.7 * np.sin((HOUR - 5.5) * np.pi / 12), 0),
        "wind": np.random.default_rng(0).beta(2, 4, 8760),
        "load_mw": 10.5 + 4 * (HOUR > 17),
    }
).round(4)


def read(table=None, name="year.csv", **reading):
    if table is not None:
        table.to_csv(name, index=False)
    log = Log()
    found = read_own_profiles(Path(name), LoadReading(**reading), log)
    return pd.DataFrame({**found.per_unit, "load_mw": found.load}), " ".join(log.warnings)


def assert_clean(table=None, years=1, **options):
    found, told = read(table, **options)
    assert found.to_numpy() == approx(np.tile(YEAR, (years, 1))) and not told


@pytest.mark.parametrize(
    ("solar", "wind", "factor"),
    [
        ("SolarGen", "WindGen", 1),
        ("solar_pv", "onshore_wind", 1),
        ("PV output (kW/kWp)", "Wind power (p.u.)", 1),
        ("cf_pv", "wind_capacity_factor", 1),
        ("PVgen", "onwind", 1),
        ("solar_p_max_pu", "wind_onshore_profile", 1),
        ("Photovoltaic (%)", "Wind availability, percent", 100),
        ("Solar (W/kWp)", "Wind (kW/MW)", 1000),
    ],
)
def test_usual_headers_are_read(solar, wind, factor):
    assert_clean((YEAR * [factor, factor, 1]).set_axis([solar, wind, "load_mw"], axis=1))


def test_a_header_with_other_words_is_read():
    found, _ = read(YEAR.rename(columns={"solar": "Kano solar", "wind": "Wind farm 2"}))
    assert found.to_numpy() == approx(YEAR.to_numpy())


@pytest.mark.parametrize("header", ["wind_speed", "Wind (m/s)", "Turbines"])
def test_what_is_not_read_is_named_with_the_setting_that_reads_it(header):
    table = YEAR.rename(columns={"wind": header})
    found, told = read(table)
    assert "wind" not in found and f"'{header}' is not read" in told and "firm.load.columns" in told


def test_two_columns_for_one_generator_are_settled_by_a_setting():
    table = YEAR.assign(pv=YEAR.solar / 2)
    with refused("firm.load.columns.solar="):
        read(table)
    assert read(table, columns={"solar": "pv"})[0].solar.sum() == approx(YEAR.solar.sum() / 2)


def test_the_load_is_read_as_any_other_load_is():
    rest = YEAR.drop(columns="load_mw")
    assert_clean(rest.assign(**{"Consumption (kWh)": 1000 * YEAR.load_mw}))
    parts = {"Homes (MW)": YEAR.load_mw - 2, "Shops (MW)": 2, "Total (MW)": YEAR.load_mw}
    assert read(rest.assign(**parts))[0].load_mw.tolist() == approx(YEAR.load_mw.tolist())
    with refused("line 11"):
        read(rest.assign(load_kw=YEAR.load_mw.mask(YEAR.index == 9, -999)))


@pytest.mark.parametrize("years", [1, 2, 3])
def test_a_setting_gives_the_loads_unit(years):
    table = pd.concat([YEAR * [1, 1, 1000]] * years).rename(columns={"load_mw": "Demand"})
    with refused("--set firm.load.unit=kW"):
        read(table)
    assert_clean(table, years, unit="kW")


def test_settings_reach_the_sheet_the_encoding_and_the_columns():
    with pd.ExcelWriter("year.xlsx") as book:
        (YEAR / 2).to_excel(book, sheet_name="Old", index=False)
        YEAR.to_excel(book, sheet_name="New", index=False)
    with refused("firm.load.sheet"):
        read(name="year.xlsx")
    assert_clean(name="year.xlsx", sheet="New")
    headers = {"solar": "Słońce", "wind": "Wiatr", "load": "Obciążenie"}
    table = YEAR.set_axis(list(headers.values()), axis=1)
    table.to_csv("year.csv", index=False, sep=";", decimal=",", encoding="cp1250")
    reading = {"columns": headers, "encoding": "cp1250", "decimal": ",", "unit": "MW"}
    assert_clean(**reading)
    result = harmattan.firm(profiles="year.csv", share=50, settings={"firm.load": reading})
    assert not any("no effect" in warning for warning in result.warnings)


@pytest.mark.parametrize("header", ["", "snapshot", "When"])
def test_dates_order_the_rows_under_any_header(header):
    assert_clean(pd.concat([pd.Series(HOURS, name=header), YEAR], axis=1)[::-1])


@pytest.mark.parametrize(
    "solar",
    [1.0, 0.2, YEAR.wind, YEAR.solar.clip(0.05), YEAR.solar.mask(YEAR.index < 720, 0.7)],
    ids=["unset", "a mean", "the wind's", "a floor", "a month stuck"],
)
def test_a_sun_that_does_not_set_is_refused(solar):
    with refused("its sun does not set"):
        read(YEAR.assign(solar=solar))


def test_a_faint_or_late_sun_at_night_is_warned_of():
    assert "set the night to 0" in read(YEAR.assign(solar=YEAR.solar.clip(0.005)))[1]
    assert "highest at about 00:00" in read(YEAR.assign(solar=np.roll(YEAR.solar, 12)))[1]
    assert not read(YEAR.assign(solar=np.roll(YEAR.solar, -3)))[1]  # Kenya's, in UTC


@pytest.mark.parametrize("header", ["load_mw", "load_kw"])
def test_a_load_of_9999_is_a_code_for_no_data_and_is_refused(header):
    load = YEAR.load_mw.mask(YEAR.index == 9, 9999)
    with refused("line 11.*no data"):
        read(YEAR.drop(columns="load_mw").assign(**{header: load}))
