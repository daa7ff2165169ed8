"""Grids in months, components and tiles; GRIB; and times, names and fills that mislead."""

import zipfile
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
import rasterio
import rasterio.shutil
import xarray as xr
from pytest import approx

from harmattan.core.arrays import DAYS_IN_MONTH, MONTHS
from harmattan.core.notices import Notes
from harmattan.core.sources import Log
from harmattan.nigeria.demand_settings import Demand
from harmattan.places.demand.population import population_by_region
from harmattan.readers.grids.opening import open_grid
from harmattan.readers.grids.request import SUNSHINE, GridRequest, height_named
from harmattan.technology.solar.resource import open_solar
from harmattan.technology.solar.settings import Solar
from harmattan.technology.wind.resource import open_wind
from harmattan.technology.wind.settings import Wind
from tests.makers import SHAPES, cube, field, local, refused, rows, said, sun_at, tif

ONES = np.ones((4, 4))
BY_MONTH = 4 + np.arange(12) / 4
YEAR = np.average(BY_MONTH, weights=DAYS_IN_MONTH)
STACK = BY_MONTH[:, None, None] * ONES


def read(role, files, **settings):
    """The mean in the standard unit, the resource, and what was said."""
    log = Log()
    opener, model = (open_wind, Wind) if role == "wind" else (open_solar, Solar)
    files = [Path(file) for file in (files if isinstance(files, list) else [files])]
    resource = opener(model(files=files, **settings), None, log)
    values = resource.standardised(resource.grid.read(resource.grid.geometry.whole))
    return np.nanmean(values), resource, said(log)


def bands(name, values, names):
    with rasterio.open(path := tif(name, values), "r+") as file:
        file.descriptions = names
    return path


def nc(data, name="a.nc"):
    data.to_netcdf(name)
    return name


def zipped(files):
    with zipfile.ZipFile("a.zip", "w") as archive:
        for file in files:
            archive.write(file, f"data/{Path(file).name}")
    return "a.zip"


def monthly(pattern):
    return [tif(pattern.format(n=n + 1, name=MONTHS[n]), STACK[n]) for n in range(12)]


def along(axis, steps, values, name="ghi", unit="kWh/m2/day"):
    return cube(0.25, steps, **{name: (values, unit)}).rename(valid_time=axis)


MONTH_FORMS = {
    "unnamed bands": lambda: tif("ghi.tif", STACK),
    "bands out of order": lambda: bands("a.tif", STACK[::-1], [f"GHI {m}" for m in MONTHS[::-1]]),
    "dated bands": lambda: bands("a.tif", STACK, [f"2020{n:02d}_ghi" for n in range(1, 13)]),
    "one description": lambda: bands("a.tif", STACK, ["ghi"] * 12),
    "numbered files": lambda: monthly("wc2.1_2.5m_solar_{n}.tif")[::-1],
    "named files": lambda: sorted(monthly("ghi-{name}-2020.tif")),
    "a zip of yields": lambda: zipped(monthly("PVOUT_{n:02d}.tif")),
    "netcdf files": lambda: [
        nc(cube(0.25, ghi=(STACK[n], "kWh/m2/day")), f"m{n + 1}.nc") for n in range(12)
    ],
    "netcdf variables": lambda: nc(
        cube(0.25, **{f"Band{n + 1}": (STACK[n], "kWh/m2/day") for n in range(12)})
    ),
    "netcdf bands": lambda: nc(along("band", np.arange(1, 13), STACK)),
    "a thirteenth month": lambda: nc(along("time", np.arange(202001, 202014), [*STACK, ONES])),
}


@pytest.mark.parametrize("form", MONTH_FORMS)
def test_twelve_months_are_averaged_by_their_days(form):
    mean, resource, _ = read("solar", MONTH_FORMS[form]())
    assert mean == approx(YEAR, rel=1e-3 if "thirteenth" in form else 1e-6)
    assert resource.quantity == ("pvout" if "yields" in form else "ghi")


def test_one_month_can_be_asked_for_and_eleven_are_no_year():
    assert read("solar", tif("ghi.tif", STACK), variable="2")[0] == BY_MONTH[1]
    assert read("solar", bands("a.tif", STACK, MONTHS), variable="mar")[0] == BY_MONTH[2]
    with refused("twelve files"):
        read("solar", monthly("ghi_{n}.tif")[:11])
    with refused("cannot tell"):
        read("solar", tif("hours.tif", [*STACK, *STACK]))


def test_monthly_totals_are_not_taken_for_watts():
    path = tif("ghi.tif", STACK * DAYS_IN_MONTH[:, None, None])
    with refused("solar.unit=kWh/m2/month"):
        read("solar", path)
    assert read("solar", path, unit="kWh/m2/month")[0] == approx(YEAR, rel=2e-3)


def test_a_fill_in_one_month_does_not_enter_the_mean():
    stack = np.full((12, 4, 4), 5.0)
    stack[1, 0, 0] = -9999
    assert read("solar", tif("ghi.tif", stack))[0] == approx(5)


U, V = -3 * ONES, 4 * ONES
COMPONENT_FORMS = {
    "among other bands": lambda: bands(
        "a.tif", [U / 2, V / 2, V, U, ONES], ["u10", "v10", "v100", "u100", "t2m"]
    ),
    "bare letters": lambda: bands("wind_100m.tif", [U, V], ["U", "V"]),
    "by compass": lambda: bands("a_100m.tif", [U, V], ["eastward_wind", "northward_wind"]),
    "two files": lambda: [tif("august_u100.tif", U), tif("august_v100.tif", V)],
    "a zip": lambda: zipped([tif("uwnd_100m.tif", U), tif("vwnd_100m.tif", V)]),
    "by month": lambda: bands(
        "a.tif",
        [part * (-1) ** n for n in range(12) for part in (U, V)],
        [f"{part}100_{month}" for month in MONTHS for part in "uv"],
    ),
    "netcdf means": lambda: nc(cube(0.25, u100=(U, "m/s"), v100=(V, "m/s"))),
}


@pytest.mark.parametrize("form", COMPONENT_FORMS)
def test_u_and_v_are_combined(form):
    mean, resource, notes = read("wind", COMPONENT_FORMS[form]())
    assert (mean, resource.height_m) == approx((5, 100)) and "understates" in notes


def test_a_run_on_monthly_bands():
    result = local(wind__files=tif("wind-speed_100m.tif", STACK))
    assert rows(result, "wind")["resource_mean"].to_numpy() == approx(YEAR)


@pytest.mark.parametrize("steps", [np.arange(1, 14), pd.date_range("2023", periods=13, freq="D")])
def test_netcdf_tiles_with_a_repeated_edge(steps):
    values = field(sun_at, 0.25) * np.ones((13, 1, 1))
    whole = along("time", steps, values, "ALLSKY_SFC_SW_DWN", "kW-hr/m^2/day").sortby("latitude")
    cuts = {"east.nc": slice(1, 4), "west.nc": slice(0, 2)}
    tiles = [Path(nc(whole.isel(longitude=cut), name)) for name, cut in cuts.items()]
    grid = open_grid(tiles, GridRequest("solar", quantities=SUNSHINE), Notes())
    assert grid.read(grid.geometry.whole) == approx(values[0])


def grib(*messages, surface=103):
    """Each message is its category, number, height, hour and value, by WMO's code table 4.2."""
    content = b""
    for category, number, height, hour, value in messages:
        product = f"{category} {number} 2 0 0 0 0 1 0 {surface} 0 {height} 255 0 0"
        rasterio.shutil.copy(
            tif("one.tif", value * ONES),
            "one.grb2",
            driver="GRIB",
            DISCIPLINE=0,
            IDS=f"CENTER=7 MASTER_TABLE=2 SIGNF_REF_TIME=1 REF_TIME=2023-01-01T{hour:02d}:00:00Z",
            PDS_PDTN=0,
            PDS_TEMPLATE_ASSEMBLED_VALUES=product,
        )
        content += Path("one.grb2").read_bytes()
    Path("download.grib").write_bytes(content)
    return "download.grib"


def test_grib_is_read_by_its_tags():
    wind = [
        (2, n, 80, h, v * (1 + h / 6)) for h in (0, 6, 12, 18) for n, v in ((2, -1.2), (3, 1.6))
    ]
    sun = [(4, 7, 0, hour, watts) for hour, watts in ((0, 0), (6, 100), (12, 800), (18, 0))]
    path = grib((0, 0, 2, 0, 300), *wind, *sun)
    mean, resource, notes = read("wind", path)
    assert (mean, resource.height_m, resource.is_hourly) == (approx(5, rel=1e-3), 80, True)
    assert "covers 1 days" in notes
    assert read("solar", path)[0] == approx(225 * 0.024, rel=1e-3)


@pytest.mark.parametrize(
    ("role", "messages", "message"),
    [
        ("solar", [(0, 11, 0, 0, 220)], "Sensible heat.*NetCDF"),
        ("solar", [(4, 8, 0, 0, 220)], "Upward.*NetCDF"),
        ("solar", [(4, 250, 0, 0, 220)], "NetCDF"),
        ("solar", [(4, 7, 0, 11, 700), (4, 7, 0, 12, 800)], "only the hours 11, 12"),
        ("wind", [(2, 2, 10, 0, 5)], "u-component.*both u and v"),
        ("wind", [(2, 22, 10, 0, 5)], "gust"),
        ("wind", [(2, 2, 10, 0, 5), (2, 3, 10, 6, 5)], "differ between u and v"),
    ],
)
def test_grib_of_something_else_is_refused(role, messages, message):
    with refused(message):
        read(role, grib(*messages))


def test_grib_sunshine_above_the_atmosphere_is_refused():
    with refused("top of the atmosphere"):
        read("solar", grib((4, 7, 0, 0, 300), surface=8))


@pytest.mark.parametrize(
    ("name", "height"),
    [
        ("wc2.1_2.5m_wind", None),
        ("wc2.1_10m_wind_01", None),
        ("wind_2_5m", None),
        ("wind_7.5m_100m", 100),
        ("wind_res30m", None),
        ("wind_50m_30m-resolution", 50),
        ("gwa_v3.1_100m", 100),
        ("gwa3.100m", 100),
        ("Speed 10.0 m", 10),
        ("Speed 58.5m", 58.5),
        ("wind_10m_res_1km", 10),
    ],
)
def test_a_cells_size_is_no_height(name, height):
    assert height_named(name) == height


@pytest.mark.parametrize("calendar", ["noleap", "360_day", "all_leap", "julian"])
def test_model_calendars_know_their_seasons(calendar):
    def series(end, freq):
        times = xr.date_range("2023-01-01", end, freq=freq, calendar=calendar, inclusive="left")
        values = np.array([5 + (time.day == 30) for time in times])[:, None, None] * ONES
        mean, _, notes = read("solar", nc(along("time", times, values)))
        assert mean == approx(values.mean())
        return notes

    assert "not whole years" in series("2023-04-01", "D")
    assert "not whole years" in series("2024-07-01", "MS")
    assert "whole years" not in series("2024-01-01", "D")


def test_some_numbered_months_are_no_year():
    assert "covers 92 days" in read("solar", nc(along("month", [6, 7, 8], STACK[:3])))[2]


def era5_months(hour, step_type=None, count=12):
    times = pd.date_range(f"2023-01-01 {hour}:00", periods=count, freq="MS")
    data = along("valid_time", times, np.full((count, 4, 4), 5 * 3.6e6), "ssrd", "J m**-2")
    data["ssrd"].attrs |= {"GRIB_stepType": step_type} if step_type else {}
    return nc(data)


@pytest.mark.parametrize("made", [(15, None), (6, "avgas"), (13, "avgas", 1)])
def test_one_hour_of_running_totals_is_refused(made):
    with refused("part of a day"):
        read("solar", era5_months(*made))


@pytest.mark.parametrize("made", [(0, "avgas"), (6, "avgad"), (6, None)])
def test_totals_of_whole_days_are_read(made):
    mean, _, notes = read("solar", era5_months(*made))
    assert mean == approx(5) and "part of a day" not in notes


@pytest.mark.parametrize("searched", [16, 15])
def test_undeclared_fills_are_missing_before_scaling(monkeypatch, searched):
    monkeypatch.setattr("harmattan.readers.grids.formats.gdal._MOST_CELLS_SEARCHED", searched)
    packed = np.full((4, 4), 50_000)
    packed[0, 0] = 65535
    with rasterio.open(path := tif("wind_100m.tif", packed, dtype="uint16"), "r+") as file:
        file.scales = (1e-4,)
    mean, _, notes = read("wind", path)
    assert mean == approx(5) and "65535" in notes
    data = cube(0.25, ws100=(packed.astype("uint16"), "m/s"))
    data["ws100"].attrs["scale_factor"] = 1e-4
    assert read("wind", nc(data))[0] == approx(5)


@pytest.mark.parametrize(("dtype", "fill"), [("int16", 32767), ("float32", 65535)])
def test_undeclared_fills_are_not_people(dtype, fill):
    def people(value):
        counts, log = np.full((10, 10), 100), Log()
        counts[5, 7] = value
        settings = Demand(population_file=tif("count.tif", counts, dtype=dtype))
        return population_by_region(settings, np.array(SHAPES), None, log).tolist(), log.warnings

    got, warnings = people(fill)
    assert got == people(0)[0] and f"1 cells of {fill}" in warnings[0]


@pytest.mark.parametrize(
    "make",
    [
        lambda: tif("DNI2020.tif", 5 * ONES),
        lambda: tif("beam_irradiation.tif", 5 * ONES),
        lambda: bands("nigeria_dni.tif", [5 * ONES], ["irradiation"]),
        lambda: nc(cube(0.25, SID=(200 * ONES, "W m-2"))),
        lambda: nc(
            cube(0.25, rad=(200 * ONES, "W m-2"))["rad"].assign_attrs(
                long_name="Radiation", standard_name="surface_direct_along_beam_shortwave_flux"
            )
        ),
    ],
)
def test_direct_sunshine_is_no_ghi(make):
    with refused("needs GHI"):
        read("solar", make())
