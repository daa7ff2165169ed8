"""Every column that could change an answer is read, refused or named."""

import numpy as np
import pandas as pd
import pytest
from pytest import approx

from tests.makers import refused
from tests.readers.series.years import (
    AIR,
    DAY,
    GHI,
    HOURS,
    LOAD,
    WIND,
    load,
    records,
    saved,
    warned,
    weather,
)

HOUR = {"Hour": range(24)}
SIX = (np.arange(24) + 6) % 24
OTHER = LOAD[24:48]
SHARE = OTHER / 50
REST = DAY * (1 - SHARE)


@pytest.mark.parametrize(
    "table",
    [
        HOUR | {"Daily load (kWh)": DAY},
        HOUR | {"Average daily consumption (Wh)": DAY * 1000},
        HOUR | {f"Power L{n} (kW)": DAY / 3 for n in (1, 2, 3)},
        HOUR
        | {"Phase R (W)": DAY * SHARE * 1000, "Phase Y (kW)": REST / 2, "Phase B (kW)": REST / 2},
        HOUR | {"Load (kW)": DAY * SHARE, "Productive use (kW)": REST, "Total (kW)": DAY},
        {"Zeit": SIX / 24, "kW": DAY[SIX]},
        HOUR | {"Peak demand (kW)": DAY + OTHER, "Average demand (kW)": DAY},
        HOUR | {"Power (kW)": DAY, "Total energy (kWh)": DAY.cumsum(), "Voltage": OTHER + 200},
        HOUR | {"Import (kWh)": DAY},
        HOUR | {"Load": DAY * 1000, "Unit": "W"},
        {"S/N": range(1, 25), "Heure": [f"{hour}h" for hour in SIX], "kW": DAY[SIX]},
        {"TOD": [f"{hour:02d}00" for hour in SIX], "kW": DAY[SIX]},
        {"time": HOURS[:24].strftime("%a %b %d %Y %T GMT+0100 (West Africa Time)"), "kW": DAY},
    ],
)
def test_the_whole_load_on_its_own_clock(table):
    mean, _, log = load(profile_file=saved(table))
    assert mean[:24] == approx(DAY) and not log.warnings


@pytest.mark.parametrize(
    ("columns", "named"),
    [
        ({"Generator power (kW)": OTHER, "Output (kW)": DAY}, "without 'Generator power (kW)'"),
        ({"Load (kW)": DAY, "Mill (kW)": OTHER}, "without 'Mill (kW)'"),
        ({"Load (kW)": DAY, "Clinic": OTHER}, "without 'Clinic'"),
        ({"Village": DAY, "Household load (kW)": DAY * SHARE, "Shops (kW)": REST}, "the sum of"),
        ({"Low (kW)": DAY / 2, "Load (kW)": DAY, "High (kW)": DAY * 1.5}, "'High (kW)'"),
        ({"Load (kW)": DAY, "Losses (kW)": OTHER, "Supply (kW)": DAY + OTHER}, "'Losses (kW)'"),
        ({"Load (kW)": DAY, "Total available (kW)": DAY * 2}, "without 'Total available"),
        ({"Household load (kW)": DAY, "Households": 100}, "without 'Households'"),
        ({"Max demand (kW)": DAY}, "looks like an extreme"),
        ({"Power L1 (kW)": DAY}, "looks like one phase"),
        ({"Load (kWh/day)": DAY}, "each row's own time"),
    ],
)
def test_a_doubt_about_the_load_is_named(columns, named):
    mean, _, log = load(profile_file=saved(HOUR | columns))
    assert mean[:24] == approx(DAY) and warned(log, named)


def test_parts_that_add_up_by_chance_are_no_total():
    shares = {"Home load (kW)": DAY * 0.5, "Shop load (kW)": DAY * 0.3, "Mill load (kW)": DAY * 0.2}
    with refused("several columns"):
        load(profile_file=saved(HOUR | shares))


def test_a_zone_above_the_table():
    path = saved(HOUR | {"kW": DAY}, above="Timezone: UTC+3\n")
    assert load(profile_file=path)[0][:24] == approx(np.roll(DAY, -2))


def test_a_months_energy_by_hour_is_unclear():
    path = saved(HOUR | {"Monthly energy (kWh)": DAY})
    with refused("load.unit=kWh"):
        load(profile_file=path)
    assert load(profile_file=path, unit="kWh")[0][:24] == approx(DAY)


@pytest.mark.parametrize("restart", [HOURS.day_of_year, HOURS.month])
@pytest.mark.parametrize("header", ["Energy (kWh)", "Daily energy (kWh)"])
def test_a_running_total_that_restarts_is_refused(restart, header):
    with refused("running total"):
        load(profile_file=saved({"time": HOURS, header: pd.Series(LOAD).groupby(restart).cumsum()}))


@pytest.mark.parametrize("zone", [8, -5])
def test_any_zone_is_moved_to_the_local_clock(zone):
    times = (HOURS[:24] + pd.Timedelta(hours=zone - 1)).strftime(f"%FT%T{zone:+03d}:00")
    path = saved({"time": times, "kW": DAY})
    mean, _, log = load(profile_file=path)
    assert mean[:24] == approx(DAY) and warned(log, f"load.utc_offset_h={zone}")
    assert load(profile_file=path, utc_offset_h=zone)[0][:24] == approx(np.roll(DAY, zone - 1))
    found = records(saved({"time": times, "ws10m (m/s)": WIND[:24]}), point=(9, 10))[0]
    assert list(found.times.hour) == list(range(24))


def test_a_date_on_only_the_first_row_of_its_day():
    dates = np.where(HOURS.hour == 0, HOURS.strftime("%d/%m/%Y"), "")
    path = saved({"Date": dates, "Time": HOURS.strftime("%H:%M"), "kW": LOAD})
    assert np.allclose(load(profile_file=path)[0], LOAD)


def test_labels_that_may_be_a_clock_are_named():
    path = saved({"Saa": [f"saa {hour}" for hour in SIX], "kW": DAY})
    assert warned(load(profile_file=path)[2], "'Saa' is not read")


@pytest.mark.parametrize(
    "table",
    [
        "Item,Watts,Qty,Weekly hours,Start\nMill,5000,4,42,15",
        "Item,Watts,Qty,Operating hours (weekly),Start\nMill,5000,4,42,15",
        "Item,Power,Unit,Qty,Hours,Start\nMill,5,kW,2,6,15\nPump,5000,W,2,6,15",
        "Power in kW\nItem,Power,Qty,Hours,Start\nMill,5,4,6,15",
        "Item,Watts,Qty,Hours,Start,AM/PM\nMill,5000,4,6,3,PM",
        "Item,Watts,Qty,Hours,Start\nMill,5000,4,6,0.625",
        "Item,Watts,Qty,Hours,Start\nMill,5000,4,6,15\nWelder,900,-,4,9\nSaw,,Nil,,",
        "Item,Watts,Qty,Hours,Start\nMill,5000,4,6,15\nSub-total shops,20000,1,6,\nTOTAL LOAD,9,,,",
        "Item,Watts,Qty,Hours,Usage period\nMill,5000,4,6,15:00-21:00",
        "No.,Item,Connected load (W),Nos,Hours,Start\n1,Mill,5000,3,6,15\n2,Saw,5000,1,6,15",
        "Item,Watts,Qty,Day hours,Night hours,Start\nMill,5000,4,3,3,15",
        "Item,Watts,Qty per household,Hours,Start,Households\nFan,100,4,6,15,50",
    ],
)
def test_twenty_kilowatts_from_three_to_nine(table):
    assert load(appliances_file=saved(table))[0][:24] == approx([0] * 15 + [20] * 6 + [0] * 3)


def test_only_a_column_worked_out_from_the_rest_goes_unnamed():
    path = saved(
        "Item,Watts,Qty,Hours,Total households,Energy (kWh),Use in\nFan,100,4,6,50,2.4,Week 1"
    )
    log = load(appliances_file=path)[2]
    assert [warning.split("'")[1] for warning in log.warnings] == ["Total households", "Use in"]
    assert load(appliances_file=path, columns={"owners": "Total households"})[1].max() == 20


@pytest.mark.parametrize(
    ("above", "header", "per_m_s", "height"),
    [
        ("Anemometer height (ft): 33\n", "Wind speed (m/s)", 1, 10.06),
        ("Temperature sensor height: 2 m\nAnemometer height: 10m\n", "Wind speed (m/s)", 1, 10),
        ("Mast height: 33 feet\n", "Wind speed (m/s)", 1, 10.06),
        ("Sensor height above ground,10,m\nSpeeds are in knots\n", "Wind speed", 1.94384, 10),
        ("", "Wind speed 33 ft (mph)", 2.23694, 10.06),
        ("", "Wind speed 10m (0.1 m/s)", 10, 10),
        ("", "Wind speed 20m 10 min avg (kt)", 1.94384, 20),
        ("", "Ch1_Anem_40.00m_N_Avg_m/s", 1, 40),
    ],
)
def test_a_masts_height_and_unit(above, header, per_m_s, height):
    found = records(saved({"time": HOURS[:99], header: WIND[:99] * per_m_s}, above=above))[0]
    assert found.wind_m_s == approx(WIND[:99], rel=1e-4)
    assert found.height_m == approx(height, abs=0.05)


@pytest.mark.parametrize(("code", "unit"), [(99, "kt"), (99.9, "km/h"), (99, "m/s"), (88, "kt")])
def test_a_code_that_could_be_a_gale(code, unit):
    speeds = np.where(np.arange(400) % 40, WIND[:400], code)
    found, log = records(saved({"time": HOURS[:400], f"ws10m ({unit})": speeds}))
    assert len(found.wind_m_s) == 390 and warned(log, f"{code} in")


@pytest.mark.parametrize(
    "columns",
    [
        {"Irradiance 15° south (W/m2)": GHI * 1.1, "Horizontal (W/m2)": GHI},
        {"Solar Radiation, W/m² (LGR S/N: 2031, SEN S/N: 2044)": GHI},
        {"SlrW_Avg (W/m^2)": GHI},
        {"ssrd": GHI * 3600},
    ],
)
def test_global_irradiance_under_loggers_names(columns):
    year, log = weather(saved({"time": HOURS, "t2m": AIR} | columns), None)
    assert np.allclose(year.ghi_w_m2, GHI) and not log.warnings


def test_irradiance_that_may_not_be_global():
    with refused("direct irradiance"):
        weather(saved({"time": HOURS, "Solar radiation DNR (W/m2)": GHI}))
    log = weather(saved({"time": HOURS, "Irradiance roof (W/m2)": GHI, "Ref (W/m2)": GHI + 1}))[1]
    assert warned(log, "'roof' is not understood") and warned(log, "not from 'Ref (W/m2)'")
