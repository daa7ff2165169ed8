import json
import zipfile
from itertools import product
from pathlib import Path

import geopandas as gpd
import numpy as np
import pandas as pd
import pytest
import shapely
import xarray as xr
from pytest import approx

import harmattan
from tests.makers import refused, regions, said
from tests.readers.grids.test_era5_grib import U100, V100, message, saved
from tests.studies.firm.years import HOURS, states, weather

HEADERS = {"ghi": "ghi (W/m2)", "wind": "wind speed 100 m (m/s)", "air": "temperature (C)"}
YEARS = {"Kano": weather(0), "Sokoto": weather(1, 5.3)}


def table(state):
    return YEARS[state].rename(columns=HEADERS).rename_axis("time (UTC)")


def cube(**fields):
    """Sokoto's hours in the west, and Kano's in the east."""
    both = {
        name: np.stack([make(YEARS[s]) for s in ("Sokoto", "Kano")], 1)
        for name, make in fields.items()
    }
    return xr.Dataset(
        {name: (("time", "y", "x"), np.stack([v, v], 1)) for name, v in both.items()},
        {"time": HOURS, "y": [13.0, 11.5], "x": [5.5, 8.5]},
    )


def folder():
    Path("hours").mkdir()
    for state in YEARS:
        table(state).to_csv(f"hours/{state.lower()}_2023.csv")
    return "hours"


def rows_by_place():
    pd.concat(table(state).assign(state=state) for state in YEARS).to_csv("long.csv")
    return "long.csv"


def columns_by_place():
    pd.concat([table(s).add_prefix(f"{s} ") for s in YEARS], axis=1).to_csv("wide.csv")
    return "wide.csv"


def unlabelled_utc():
    pd.concat(table(s).assign(state=s) for s in YEARS).rename_axis("time").to_csv("bare.csv")
    return "bare.csv"


def era5():
    made = cube(
        u100=lambda y: 0.6 * y.wind,
        v100=lambda y: -0.8 * y.wind,
        ssrd=lambda y: 3600 * np.roll(y.ghi, 1),
        t2m=lambda y: y.air + 273.15,
    ).rename(time="valid_time", x="longitude", y="latitude")
    made.isel(valid_time=slice(4000)).to_netcdf("first.nc")
    made.isel(valid_time=slice(4000, None)).to_netcdf("second.nc")
    return ["first.nc", "second.nc"]


def atlite():
    cube(
        wnd100m=lambda y: y.wind,
        influx_direct=lambda y: 0.7 * np.roll(y.ghi, 1),
        influx_diffuse=lambda y: 0.3 * np.roll(y.ghi, 1),
        temperature=lambda y: y.air + 273.15,
    ).to_netcdf("cutout.nc")
    return "cutout.nc"


def era5_cube():
    return xr.concat([xr.load_dataset(name) for name in era5()], "valid_time")


def zipped(*files, name="download.zip"):
    with zipfile.ZipFile(name, "w") as archive:
        for file in files:
            archive.write(file)
    return name


def era5_by_variable():
    for name, field in era5_cube().items():
        field.to_netcdf(f"{name}.nc")
    return ["u100.nc", "v100.nc", "ssrd.nc", "t2m.nc"]


def era5_zip():
    return zipped(*era5_by_variable(), name="named-as.nc")


def era5_by_area():
    for at, state in enumerate(("sokoto", "kano")):
        centre = {"longitude": [5.3 + 3.3 * at], "latitude": [13 - 1.3 * at]}
        era5_cube().isel(longitude=[at], latitude=[0]).assign_coords(centre).to_netcdf(
            f"{state}.nc"
        )
    return ["sokoto.nc", "kano.nc"]


def era5_points():
    for name in era5_by_area():
        xr.load_dataset(name).squeeze().to_netcdf(f"point-{name}")
    return ["point-sokoto.nc", "point-kano.nc"]


def era5_point_tables():
    for at, name in enumerate(era5_by_area()):
        xr.load_dataset(name).squeeze().to_dataframe().to_csv(f"series-{at}.csv")
    return [zipped("series-0.csv"), "series-1.csv"]


def era5_as_one_table():
    era5_cube().to_dataframe().to_csv("cells.csv")
    return "cells.csv"


def other_names_and_units():
    made = cube(wind_speed_100m=lambda y: 3.6 * y.wind, rsds=lambda y: np.roll(y.ghi, 1))
    made["air_temperature"] = cube(air=lambda y: y.air)["air"]
    made["wind_speed_100m"].attrs["units"], made["rsds"].attrs["units"] = "km/h", "W m-2"
    made.to_zarr("model.zarr", consolidated=False)
    return "model.zarr"


def tables_by_variable():
    for state, name in product(YEARS, HEADERS):
        table(state)[HEADERS[name]].to_csv(f"{state} {name}.csv")
    return [f"{state} {name}.csv" for state, name in product(YEARS, HEADERS)]


def open_meteo():
    """Its sun is the mean of the hour before, and its wind and temperature are instants."""
    for state, (lon, lat) in (("Kano", (8.5, 12)), ("Sokoto", (5.3, 13))):
        year = YEARS[state]
        hourly = {
            "time": HOURS.strftime("%FT%R").tolist(),
            "shortwave_radiation": np.roll(year.ghi, 1).tolist(),
            "wind_speed_100m": year.wind.tolist(),
            "temperature_2m": year.air.tolist(),
        }
        units = dict(zip(hourly, ["iso8601", "W/m²", "m/s", "°C"], strict=True))
        reply = {"latitude": lat, "longitude": lon, "utc_offset_seconds": 0}
        Path(f"{lon}.json").write_text(
            json.dumps(reply | {"hourly_units": units, "hourly": hourly})
        )
    return ["8.5.json", "5.3.json"]


FORMS = [
    rows_by_place, columns_by_place, unlabelled_utc, tables_by_variable, open_meteo, atlite, era5,
    era5_by_variable, era5_zip, era5_by_area, era5_points, era5_point_tables, era5_as_one_table,
    other_names_and_units,
]  # fmt: skip


@pytest.mark.parametrize("form", FORMS)
def test_every_form_of_the_same_weather_gives_the_same_hours(form):
    found, usual = (states("Kano,Sokoto", 50, weather=files) for files in (form(), folder()))
    assert "not used" not in said(found).lower()
    for state in YEARS:
        assert found.profiles(state).to_numpy() == approx(
            usual.profiles(state).to_numpy(), abs=1e-4
        )


def test_wind_is_scaled_to_the_sited_mean_and_moved_to_the_loads_clock():
    result = states(weather=folder(), settings={"siting.method": "capital"})
    row, hours = result.results.iloc[0], result.profiles()
    at_capital = {"regions.select": "Kano", "siting.method": "capital"}
    screened = harmattan.screen(settings=at_capital).results.groupby("technology").first()
    # The series is nearly Rayleigh, as screening assumes.
    assert hours.wind.mean() == approx(screened.capacity_factor["wind"], rel=0.02)
    assert hours.solar.mean() == approx(screened.capacity_factor["solar"])
    assert 4 * row.wind_scale == approx(screened.resource_adjusted["wind"], rel=0.1)
    assert hours.groupby(hours.index % 24).mean().idxmax()[["solar", "wind"]].tolist() == [12, 23]
    assert row.wind_mw > 0
    assert not any("modelled" in warning for warning in result.warnings)


def test_wind_alone_joins_the_modelled_sun_and_is_modelled_where_it_is_not_given():
    YEARS["Kano"].wind.rename("Kano").rename_axis("time").to_csv("wind.csv")
    result = states("Kano,Sokoto", weather="wind.csv")
    assert result.results.wind_weather.tolist() == ["given", "modelled"]
    assert len(result.profiles("Kano")) == 3 * 8760
    assert "Sokoto: no hourly wind is given, so it is modelled." in result.warnings
    result = states("Kano,Sokoto", weather="wind.csv", settings={"firm.modelled_wind": False})
    assert (result.results.wind_mw > 0).tolist() == [True, False]
    assert "No wind is built in Sokoto" in said(result)


def test_an_hourly_cube_given_as_the_wind_map_brings_its_hours():
    steady = cube(wnd100m=lambda y: 4 + YEARS["Kano"].wind / 2)  # far from a Weibull spread
    steady.assign_coords(x=[7.5, 9.5], y=[12.5, 10.5]).to_netcdf("cutout.nc")
    row = states(settings={"wind.files": "cutout.nc"}).results.iloc[0]
    assert row.wind_scale == approx(1, abs=0.01)


def test_weather_for_part_of_a_year_or_for_elsewhere_is_refused():
    with refused("54% of the year's hours have no"):
        states(weather=era5()[0])
    with refused("no series is for any of these places"):
        states("Lagos", weather=rows_by_place())


def test_an_lga_takes_its_states_hours():
    boxes = [shapely.box(8.4, 11.7, 8.6, 11.9), shapely.box(8.4, 11.4, 8.6, 11.6)]
    gpd.GeoDataFrame({"name": ["Upper", "Lower"]}, geometry=boxes, crs=4326).to_file("two.geojson")
    result = states("Upper,Lower", weather=folder(), settings={"regions.file": "two.geojson"})
    assert result.results.weather.tolist() == ["given", "given"]


def power_file(name, state, point):
    year = YEARS[state].set_axis(["ALLSKY_SFC_SW_DWN", "WS50M", "T2M"], axis=1)
    reply = {
        "geometry": {"coordinates": [*point, 480]},
        "properties": {"parameter": year.set_axis(HOURS.strftime("%Y%m%d%H")).to_dict()},
        "header": {"time_standard": "UTC"},
        "parameters": {n: {"units": u} for n, u in zip(year, ["Wh/m^2", "m/s", "C"], strict=True)},
    }
    Path(name).write_text(json.dumps(reply))
    return name


def has_wind_of(result, state):
    return np.corrcoef(result.profiles().wind[:8760], np.roll(YEARS[state].wind, 1))[0, 1] > 0.8


@pytest.mark.parametrize("has_point", [True, False])
def test_a_states_file_is_not_for_an_lga_of_its_name(has_point):
    box = [shapely.box(8.4, 11.7, 8.6, 11.9)]
    lga = {"name": ["Nasarawa"], "state": ["Kano"]}
    gpd.GeoDataFrame(lga, geometry=box, crs=4326).to_file("lga.geojson")
    table("Sokoto").to_csv("Nasarawa.csv")
    other = power_file("Nasarawa.json", "Sokoto", (8.2, 8.6)) if has_point else "Nasarawa.csv"
    files = [other, power_file("Kano.json", "Kano", (8.5, 11.5))]
    result = states((), weather=files, settings={"regions.file": "lga.geojson"})
    assert has_wind_of(result, "Kano")


def test_a_name_does_not_hold_against_far_coordinates():
    files = [power_file("Kano.json", "Sokoto", (5.3, 13)), power_file("b.json", "Kano", (8.5, 12))]
    result = states(weather=files)
    assert has_wind_of(result, "Kano")
    assert any("far from there" in warning for warning in result.warnings)


def test_each_file_is_used_or_named_as_unused():
    table("Kano")[["ghi (W/m2)"]].to_csv("sun.csv")
    YEARS["Kano"].wind.rename("Kano").rename_axis("time (UTC)").to_csv("wind.csv")
    assert states(weather=["sun.csv", "wind.csv"]).results.weather[0] == "given"
    hours = folder()
    table("Sokoto").to_csv("hours/lagoss.csv")
    result = states(weather=["sun.csv", hours])
    assert "The sun in sun.csv is not used: that in kano_2023.csv" in said(result)
    assert any("none of the places: lagoss.csv" in warning for warning in result.warnings)
    assert "Not used, as they are for other places: sokoto_2023.csv." in result.inferred


@pytest.mark.parametrize(("clock", "sun_year"), [("time", 2023), ("time (UTC)", 2019)])
def test_sun_moves_only_wind_on_its_own_clock_and_other_days_are_warned_of(clock, sun_year):
    year = YEARS["Kano"]
    sun = year.ghi.set_axis(pd.date_range(f"{sun_year}", periods=8760, freq="h"))
    sun.rename_axis("time").to_csv("kano sun.csv")
    year.wind.rename_axis(clock).to_csv("kano wind.csv")
    result = states(weather=["kano sun.csv", "kano wind.csv"])
    assert has_wind_of(result, "Kano")
    assert any("same days" in warning for warning in result.warnings) == (sun_year != 2023)
    assert not any("wind.unit" in warning for warning in result.warnings)


def test_running_totals_of_sunshine_are_undone():
    def total(year):
        return np.roll(3600 * year.ghi.to_numpy().reshape(-1, 24).cumsum(axis=1).ravel(), 1)

    cube(ssrd=total).to_netcdf("land.nc")
    cube(ssrd=lambda y: 3600 * np.roll(y.ghi, 1)).to_netcdf("era.nc")
    land, era = (states(weather=name).profiles().solar.to_numpy() for name in ("land.nc", "era.nc"))
    assert land == approx(era, abs=1e-6)


@pytest.mark.parametrize(("over", "cause"), [(20, "output per unit"), (8, "multiplied by")])
def test_wind_that_is_no_speed_is_refused(over, cause):
    (YEARS["Kano"].wind / over).rename("Kano").rename_axis("time").to_csv("wind.csv")
    with refused(cause):
        states(weather="wind.csv")


def test_the_turbine_is_chosen_by_the_cost_of_firm_power():
    def cost(turbines, prices):
        settings = {"wind.turbine": turbines, "wind.turbine_capex_usd_per_kw": prices}
        return states(weather="kano.csv", settings=settings).results.lcoe_usd_per_kwh[0]

    table("Kano").to_csv("kano.csv")
    for price in (400, 1000):
        alone = cost("low-wind", 1400), cost("high-wind", price)
        assert cost("low-wind,high-wind", [1400, price]) == approx(min(alone))


def test_era5_as_grib_and_a_table_as_parquet_in_parts():
    year = YEARS["Kano"]
    for name, parameter, values in (("u", U100, 0.6 * year.wind), ("v", V100, 0.8 * year.wind)):
        saved([message(parameter, *step) for step in values.items()], f"{name}.grib")
    table("Kano").reset_index().assign(half=HOURS.month > 6).to_parquet("t", partition_cols="half")
    for files in (["u.grib", "v.grib"], "t"):
        settings = {"regions.file": regions(), "siting.land_cover": False}
        assert has_wind_of(states("Alpha", weather=files, settings=settings), "Kano")


def low_wind_cube(name="low.nc"):
    """Windiest at noon, as a low mast is."""
    by_day = 1 + 0.4 * np.cos((HOURS.hour.to_numpy() - 12) * np.pi / 12)
    cube(u10=lambda y: 0.6 * y.wind * by_day, v10=lambda y: 0.8 * y.wind * by_day).to_netcdf(name)
    return name


def night_over_day(result):
    by_hour = result.profiles().wind.to_numpy().reshape(-1, 24).mean(axis=0)
    return by_hour[np.r_[21:24, 0:6]].mean() / by_hour[9:18].mean()


def test_of_two_heights_the_one_nearer_the_hub_is_used_and_the_other_is_named():
    both, alone = states(weather=[low_wind_cube(), atlite()]), states(weather="cutout.nc")
    assert both.profiles().to_numpy() == approx(alone.profiles().to_numpy())
    assert "The wind in low.nc is not used: that in cutout.nc is at 100 m" in said(both)


def test_heights_that_only_the_files_names_give_are_kept_apart():
    cube(wind_speed=lambda y: y.wind[::-1]).to_netcdf("a_10m.nc")
    cube(wind_speed=lambda y: y.wind).to_netcdf("b_100m.nc")
    assert has_wind_of(states(weather=["a_10m.nc", "b_100m.nc"]), "Kano")


def test_two_series_of_one_height_for_one_place_are_refused():
    table("Kano").to_csv("kano.csv")
    with refused("cutout.nc and kano.csv both give the wind of one place"):
        states(weather=[atlite(), "kano.csv"])


def test_a_grid_that_serves_no_place_is_named():
    table("Kano").to_csv("kano.csv")
    result = states(weather=["kano.csv", era5_by_area()[0]])
    assert "Not used, having no wind or sun for these places: sokoto.nc." in result.warnings


def test_an_hourly_zip_given_as_the_wind_map_brings_its_hours():
    made = era5_cube().assign_coords(longitude=[7.5, 9.5], latitude=[12.5, 10.5])
    made.to_netcdf("instant.nc")
    result = states(settings={"wind.files": zipped("instant.nc")})
    assert result.results.wind_weather[0] == "given"


def test_a_low_masts_day_is_corrected_in_the_north_and_warned_of_elsewhere():
    corrected = states(weather=low_wind_cube())
    assert night_over_day(corrected) == approx(1.86, rel=0.2)  # IRENA's, north of 11°N
    assert "is at 10 m" in said(corrected) and "It is corrected" in said(corrected)
    kept = states(weather="low.nc", settings={"firm.correct_low_wind": False})
    assert night_over_day(kept) < 0.5 and "It is not corrected" in said(kept)
    xr.load_dataset("low.nc").assign_coords(y=[7, 6]).to_netcdf("south.nc")
    south = states("Enugu", weather="south.nc")
    assert night_over_day(south) < 0.5 and "north of 9°N" in said(south)


def test_wind_of_no_height_that_peaks_by_day_is_doubted_until_its_height_is_stated():
    low = xr.load_dataset(low_wind_cube()).isel(x=1, y=0)
    np.hypot(low.u10, low.v10).to_series().rename("Kano").to_csv("mast.csv")
    assert "firm.wind_height_m=METRES" in said(states(weather="mast.csv"))
    assert night_over_day(states(weather="mast.csv", settings={"firm.wind_height_m": 10})) > 1.5
