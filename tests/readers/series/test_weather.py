import json
from pathlib import Path

import numpy as np
import pandas as pd
import pvlib
import pytest
from pytest import approx

from harmattan.core.sources import Log
from harmattan.studies.inspection import inspect_file
from tests.makers import cube, refused
from tests.readers.series.years import (
    AIR,
    BAUCHI,
    GHI,
    HOURS,
    WIND,
    hour_of_year,
    records,
    saved,
    warned,
    weather,
)

ENDS = HOURS + pd.Timedelta(hours=1)
PVGIS_TIMES = HOURS.strftime("%Y%m%d:%H10")
PVGIS_PLACE = (
    "Latitude (decimal degrees):\t10.310\nLongitude (decimal degrees):\t9.840\n"
    "Elevation (m):\t600\n"
)


def epw():
    above = "LOCATION,Town,-,NGA,made up,0,10.31,9.84,1.0,600\n" + "COMMENTS,x\n" * 7
    rows = (
        f"2023,{t.month},{t.day},{t.hour + 1},60,?,{air},15,999,999999,"
        f"0,0,400,{ghi},0,0,0,0,0,0,0,{ws}" + ",0" * 13
        for t, ghi, air, ws in zip(HOURS, GHI, AIR, WIND, strict=True)
    )
    return saved("\n".join(rows), "year.epw", above)


def cams():
    starts = pd.date_range("2023", periods=17520, freq="30min")
    period = starts.strftime("%FT%T.0/") + (starts + starts.freq).strftime("%FT%T.0")
    above = (
        "# Coding: utf-8\n# Latitude (positive North, ISO 19115): 10.3100\n"
        "# Longitude (positive East, ISO 19115): 9.8400\n# Time reference: Universal time (UT)\n"
        "# Summarization (integration) period: 0 year 0 month 0 day 0 h 30 min 0 s\n"
        "# 2. Clear sky GHI. On a flat plane with no cloud (Wh/m2)\n"
        "# 3. GHI. On a flat plane (Wh/m2)\n"
        "# Observation period;Clear sky GHI;GHI\n"
    )
    rows = (f"{p};{g};{g / 2}" for p, g in zip(period, GHI[hour_of_year(starts)], strict=True))
    return saved("\n".join(rows), above=above)


def cams_hourly():
    lines = cams().read_text().replace("0 h 30 min", "1 h 0 min").splitlines()[:8]
    period = HOURS.strftime("%FT%T.0/") + ENDS.strftime("%FT%T.0")
    return saved("\n".join(lines + [f"{p};{2 * g};{g}" for p, g in zip(period, GHI, strict=True)]))


def pvgis_series(slope=0):
    parts = {"Gb(i)": 0.75 * GHI, "Gd(i)": 0.25 * GHI, "Gr(i)": 0, "H_sun": 0}
    return saved(
        {"time": PVGIS_TIMES, **parts, "T2m": AIR, "WS10m": WIND, "Int": 0},
        above=f"{PVGIS_PLACE}Radiation database:\tmade up\n\n\n"
        f"Slope: {slope} deg. \nAzimuth: 0 deg. \n",
        below="\nT2m: air (degree Celsius)\n",
    )


def pvgis_tmy():
    months = "month,year\n" + "".join(f"{month},2023\n" for month in range(1, 13))
    table = {"time(UTC)": PVGIS_TIMES, "T2m": AIR, "G(h)": GHI, "Gb(n)": 1, "WS10m": WIND}
    return saved(table, above=PVGIS_PLACE + months)


def pvgis_json(outputs):
    inputs = {
        "location": {"latitude": 10.31, "longitude": 9.84},
        "mounting_system": {"fixed": {"slope": {"value": 0}}},
    }
    return saved(
        json.dumps({"inputs": inputs, "outputs": outputs, "meta": {"inputs": {}}}), "p.json"
    )


def pvgis_series_json():
    rows = pd.DataFrame({"time": PVGIS_TIMES, "G(i)": GHI, "T2m": AIR, "WS10m": WIND, "Int": 0})
    return pvgis_json({"hourly": rows.to_dict("records")})


def pvgis_tmy_json():
    rows = pd.DataFrame({"time(UTC)": PVGIS_TIMES, "G(h)": GHI, "T2m": AIR, "WS10m": WIND})
    return pvgis_json({"months_selected": [], "tmy_hourly": rows.to_dict("records")})


def solaranywhere():
    return saved(
        {
            "ObservationTime(LST)": ENDS.strftime("%m/%d/%Y %H:%M"),
            "Global Horizontal Irradiance (GHI) W/m2": GHI,
            "Direct Normal Irradiance (DNI) W/m2": 1,
            "AmbientTemperature (deg C)": AIR,
            "WindSpeed (m/s)": WIND,
            "Clear Sky GHI": 2 * GHI,
        },
        above="0,Town,NA,1,10.31,9.84,600,"
        '"LatLon Resolution: 0.1 / Averaging Method: End of Period"\n',
    )


def nsrdb():
    parts = {"Year": 2023, "Month": HOURS.month, "Day": HOURS.day, "Hour": HOURS.hour, "Minute": 30}
    return saved(
        parts | {"Clearsky GHI": 2 * GHI, "GHI": GHI, "Temperature": AIR, "Wind Speed": WIND},
        above="Source,Location ID,Latitude,Longitude,Time Zone,Elevation,Local Time Zone,GHI Units,"
        "Wind Speed Units\nNSRDB,1,10.31,9.84,1,600,1,w/m2,m/s\n",
    )


# Its times end the sun's hour, but the temperature is that of the instant.
METEO = {
    "shortwave_radiation": ("W/m²", GHI), "direct_radiation": ("W/m²", GHI / 2),
    "temperature_2m": ("°F", np.roll(AIR, -1) * 1.8 + 32), "apparent_temperature": ("°F", AIR),
    "wind_speed_100m": ("km/h", WIND * 5), "wind_speed_10m": ("km/h", WIND * 3.6),
}  # fmt: skip


def open_meteo():
    return saved(
        {"time": ENDS.strftime("%FT%R")} | {f"{n} ({unit})": v for n, (unit, v) in METEO.items()},
        above="latitude,longitude,elevation,utc_offset_seconds,timezone,timezone_abbreviation\n"
        "10.31,9.84,600.0,3600,Africa/Lagos,GMT+1\n\n",
    )


def open_meteo_json():
    hourly = {"time": list(ENDS.strftime("%FT%R"))} | {n: list(v) for n, (_, v) in METEO.items()}
    units = {"time": "iso8601"} | {name: unit for name, (unit, _) in METEO.items()}
    place = {"latitude": 10.31, "longitude": 9.84, "utc_offset_seconds": 3600}
    return saved(json.dumps(place | {"hourly_units": units, "hourly": hourly}), "m.json")


POWER = {"ALLSKY_SFC_SW_DWN": ("MJ/hr", GHI * 0.0036), "T2M": ("C", AIR), "WS10M": ("m/s", WIND)}


def power():
    parts = {"YEAR": 2023, "MO": HOURS.month, "DY": HOURS.day, "HR": HOURS.hour}
    about = "".join(f"{name}     Made up ({unit}) \n" for name, (unit, _) in POWER.items())
    return saved(
        parts | {name: values for name, (_, values) in POWER.items()},
        above=f"-BEGIN HEADER-\nLocation: Latitude  10.31   Longitude 9.84 \n{about}-END HEADER-\n",
    )


def power_json():
    stamps = HOURS.strftime("%Y%m%d%H")
    by_name = {name: dict(zip(stamps, v, strict=True)) for name, (_, v) in POWER.items()}
    reply = {
        "geometry": {"coordinates": [9.84, 10.31, 600]},
        "properties": {"parameter": by_name},
        "parameters": {name: {"units": unit} for name, (unit, _) in POWER.items()},
    }
    return saved(json.dumps(reply), "n.json")


NINJA_UNITS = {"irradiance_direct": "kW/m²", "irradiance_diffuse": "kW/m²", "temperature": "deg C"}
NINJA = {"lat": "10.31", "lon": "9.84", "tilt": "0", "tracking": "0"}


def ninja():
    return saved(
        {
            "time": HOURS - pd.Timedelta(hours=1),
            "local_time": HOURS,
            "irradiance_direct": GHI * 6e-4,
            "irradiance_diffuse": GHI * 4e-4,
            "temperature": AIR,
        },
        above="# Renewables.ninja Solar PV (Point API) - 10.310, 9.840\n# Units: time in UTC, "
        "local_time in Africa/Lagos, irradiance_direct in kW/m², irradiance_diffuse in kW/m², "
        "temperature in deg C\n"
        f"# {json.dumps({'units': NINJA_UNITS, 'params': NINJA})}\n",
    )


def ninja_json():
    stamps = (HOURS - pd.Timestamp(0)) // pd.Timedelta(milliseconds=1)
    data = pd.DataFrame({"swgdn": GHI, "t2m": AIR}, stamps.astype(str)).to_dict("index")
    metadata = {"units": {"swgdn": "W/m²", "t2m": "°C"}, "params": NINJA}
    return saved(json.dumps({"data": data, "metadata": metadata}), "r.json")


WITH_WIND = [
    epw, pvgis_series, pvgis_tmy, pvgis_series_json, pvgis_tmy_json, solaranywhere, nsrdb,
    open_meteo, open_meteo_json, power, power_json,
]  # fmt: skip
IN_UTC = [pvgis_series, pvgis_tmy, pvgis_series_json, pvgis_tmy_json, cams, cams_hourly, ninja_json]


@pytest.mark.parametrize("write", [*WITH_WIND, cams, cams_hourly, ninja, ninja_json])
def test_a_providers_file_as_it_comes(write):
    path = write()
    year, log = weather(path, (5.0, 13.0))
    ahead_h = int(write in IN_UTC)
    assert np.allclose(year.ghi_w_m2, np.roll(GHI, ahead_h))
    assert warned(log, "is for latitude 10.31, longitude 9.84, 606 km")
    if write not in (cams, cams_hourly):
        assert np.allclose(year.temperature_c, np.roll(AIR, ahead_h)) and len(log.warnings) == 1
    if write in WITH_WIND:
        wind, log = records(path, point=BAUCHI)
        assert np.allclose(wind.wind_m_s, WIND) and wind.height_m == (2 if write is nsrdb else 10)
        assert not warned(log, "m/s is assumed") and not warned(log, "km from")


@pytest.mark.parametrize("columns", [{}, {"ghi": "GHI (W/m^2)"}], ids=["by pvlib", "as a table"])
def test_a_real_tmy3_year(columns):
    path = Path(pvlib.__file__).parent / "data" / "723170TYA.CSV"
    year, log = weather(path, (-79.95, 36.1), columns=columns)
    rows = pd.read_csv(path, skiprows=1)
    assert np.allclose(year.ghi_w_m2, rows["GHI (W/m^2)"]) and not log.warnings
    assert np.allclose(year.temperature_c, rows["Dry-bulb (C)"])


def test_utc_is_moved_to_the_clock_that_loads_keep():
    half_an_hour_east = (GHI + np.roll(GHI, -1)) / 2
    year, _ = weather(saved({"time": HOURS.strftime("%FT%TZ"), "GHI": half_an_hour_east}))
    assert np.allclose(year.ghi_w_m2, np.roll(half_an_hour_east, 1))


def test_other_irradiance_is_never_ghi():
    others = {
        "Direct irradiance (W/m2)": "direct", "irradiance_diffuse": "diffuse", "DNI": "direct",
        "GHI clear sky": "clear-sky", "clearsky_ghi": "clear-sky", "POA irradiance": "tilted",
    }  # fmt: skip
    for header, what in others.items():
        with refused(f"holds.* {what}"):
            weather(saved({"time": HOURS[:48], header: GHI[:48]}))
    beside = dict.fromkeys(others, 1.2 * GHI) | {"ghi_flag": 1, "Solar radiation": GHI}
    assert np.allclose(weather(saved({"time": HOURS} | beside))[0].ghi_w_m2, GHI)
    with refused("tilted by 15°"):
        weather(pvgis_series(slope=15))
    with refused("not stated to be flat"):
        weather(saved(pvgis_series().read_text().replace("Azimuth: 0", "Azimuth: -")))


@pytest.mark.parametrize(
    ("place", "beam"),
    [
        ("Latitude (DD),10.31\nLongitude (DD),-9.84", "Beam Irradiance (W/m2)"),
        ("Lat (deg N):,10.31\nLong (deg W):,9.84", "Beam Irradiance (W/m^2)"),
        ("", "DNI"),
    ],
)
def test_direct_normal_and_diffuse_light_give_ghi_as_in_pvwatts_files(place, beam):
    middles = (HOURS + pd.Timedelta("30min")).tz_localize("UTC")
    zenith = pvlib.solarposition.get_solarposition(middles, 10.31, -9.84)["zenith"].to_numpy()
    height = np.maximum(np.cos(np.radians(zenith)), 0)
    normal, diffuse = 700 * height**0.4, 200 * height
    columns = {"Month": HOURS.month, "Day": HOURS.day, "Hour": HOURS.hour, beam: normal}
    columns |= {"Diffuse Irradiance (W/m2)": diffuse, "Ambient Temperature (C)": AIR}
    columns |= {"Plane of Array Irradiance (W/m2)": normal, "DC Array Output (W)": 3 * normal}
    path = saved(columns, above=f"PVWatts Hourly PV Performance Data\n{place}\n")
    year, log = weather(path, (-9.84, 10.31))
    assert year.ghi_w_m2 == approx(normal * height + diffuse, abs=5) and not log.warnings


def test_a_plants_output_is_not_called_irradiance():
    with refused("'DC Array Output .W.' holds a plant's output"):
        weather(saved({"time": HOURS[:48], "DC Array Output (W)": GHI[:48]}))


def test_a_village_reads_an_hourly_grid_at_its_site():
    joules = np.broadcast_to(3600 * GHI[:, None, None], (8760, 2, 2))
    cube(0.5, HOURS, ssrd=(joules, "J m**-2")).to_netcdf("era5.nc")
    year, log = weather(Path("era5.nc"), (7.6, 10.4))
    assert year.ghi_w_m2 == approx(GHI, abs=0.01) and warned(log, "27 °C is assumed")
    with refused("no sunshine for this site"):
        weather(Path("era5.nc"), BAUCHI)


def test_an_epw_year_in_half_hours():
    lines = epw().read_text().splitlines()
    halves = [line.replace(",60,?", f",{end},?") for line in lines[8:] for end in (30, 60)]
    year, log = weather(saved("\n".join(lines[:8] + halves), "half.epw"))
    assert np.allclose(year.ghi_w_m2, GHI) and not log.warnings


def test_a_damaged_file_is_named_as_such():
    with refused("as EPW files do"):
        weather(saved(epw().read_text()[:150], "cut.epw"))
    with refused("Save it as CSV"):
        weather(saved('{"rows": []}', "other.json"))


@pytest.mark.parametrize("fault", [0, 65535, -999, -6999, 9999, 312.5, "noise"])
def test_a_sensors_fault_gives_what_blanks_give(fault):
    out = (HOURS >= "2023-06-01") & (HOURS < "2023-06-15")
    fault = np.resize([0.4, -1.1, 2], 8760) if fault == "noise" else fault
    blank, faulty = (
        weather(saved({"time": HOURS, "GHI": np.where(out, value, GHI), "Tamb": AIR}))
        for value in (np.nan, fault)
    )
    assert np.allclose(faulty[0].ghi_w_m2, blank[0].ghi_w_m2) and len(faulty[1].warnings) == 2


@pytest.mark.parametrize("fault", [0, 3.3, 999.9, 65535])
def test_a_dead_anemometer_is_no_calm(fault):
    out = np.asarray(HOURS.month == 3)
    wind, log = records(saved({"time": HOURS, "WS10M (m/s)": np.where(out, fault, WIND)}))
    assert np.allclose(wind.wind_m_s, WIND[~out]) and log.warnings


def test_the_length_of_the_days_shows_another_latitude():
    place = pvlib.location.Location(45, 0)
    ghi = place.get_clearsky(HOURS.tz_localize("UTC"), model="haurwitz")["ghi"].to_numpy()
    path = saved({"time": HOURS, "GHI": ghi, "Tamb": AIR})
    assert warned(weather(path)[1], "this place's weather")
    assert not weather(path, (0, 45))[1].warnings


@pytest.mark.parametrize(
    ("unit", "m_s"), [("kn", 0.514444), ("mp/h", 0.44704), ("km h-1", 1 / 3.6), ("ft/s", 0.3048)]
)
def test_a_stations_unit_is_converted(unit, m_s):
    path = saved({"time": HOURS[:48], f"Wind speed 10 m ({unit})": WIND[:48] / m_s})
    assert records(path)[0].wind_m_s == approx(WIND[:48], rel=1e-5)


def test_a_stations_air_in_units_told_by_size():
    air = {"pressure": "1,010.5", "temperature": 300.15, "RH": 0.4}
    got, _ = records(saved({"time": HOURS[:48], "WS10M (m/s)": WIND[:48], **air}))
    assert (got.pressure_kpa[0], got.temperature_c[0], got.humidity[0]) == approx((101.05, 27, 0.4))


def test_an_unknown_unit_is_refused():
    with refused("Convert it to"):
        records(saved({"time": HOURS[:48], "wind_speed_10m (Beaufort)": 3}))
    with refused("Convert it to"):
        weather(saved({"time": HOURS[:48], "GHI (langleys)": 3}))


@pytest.mark.parametrize("write", [epw, open_meteo_json, power_json])
def test_inspect_reads_a_providers_weather(write):
    facts = dict(inspect_file(write(), None, Log()))
    assert f"{GHI.sum() / 365_000:.2f} kWh" in facts["As village weather"]
