"""ERA5 as GRIB edition 1, written byte by byte after WMO's manual on codes (FM 92)."""

import zipfile
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
import rasterio.shutil
from pytest import approx

from tests.makers import refused, tif
from tests.readers.grids.test_groups import ONES, read

HOURS = pd.date_range("2023-01-01 01:00", periods=48, freq="h")
MONTHS = pd.date_range("2023-01-01", periods=12, freq="MS")
SUN_J = 3600 * 800 * np.maximum(0, np.cos((HOURS.hour - 12) / 12 * np.pi))
DAILY_KWH = SUN_J.to_numpy().sum() / 2 / 3.6e6
U10, V10, SSRD = 128_165, 128_166, 128_169
U100, V100 = 228_246, 228_247


def message(parameter, start, value, lead=(0, 0), centre=98):
    """Four by four cells of one value. `lead` is the hours from `start` that a total covers."""

    def numbers(size, *values):
        return b"".join(int(one).to_bytes(size) for one in values)

    def section(content):
        return numbers(3, len(content) + 3) + content

    table, number = divmod(parameter, 1000)
    when = start.year - 2000, start.month, start.day, start.hour, 0
    steps = 1, *lead, 4 if lead[1] else 0
    product = numbers(1, table, centre, 145, 255, 128, number, 1, 0, 0, *when, *steps)
    product += numbers(1, 0, 0, 0, 21, 0, 0, 0)
    cells = numbers(1, 0, 255, 0) + numbers(2, 4, 4) + numbers(3, 10_875, 7125) + b"\x80"
    cells += numbers(3, 10_125, 7875) + numbers(2, 250, 250) + bytes(5)
    # With a reference of 0 and a binary scale of 2^-4, each cell holds 16 times its value.
    data = b"\x08\x80\x04" + bytes(4) + b"\x20" + numbers(4, *[round(16 * value)] * 16) + b"\0"
    body = section(product) + section(cells) + section(data) + b"7777"
    return b"GRIB" + numbers(3, len(body) + 8) + b"\x01" + body + bytes(8)


def steady(values, times=HOURS, **options):
    return [message(key, time, v, **options) for time in times for key, v in values.items()]


def saved(messages, name="data.grib"):
    Path(name).write_bytes(b"".join(messages))
    return name


@pytest.mark.parametrize(
    ("values", "speed", "height"),
    [
        ({U100: 6, V100: 8}, 10, 100),
        ({U10: 3, V10: 4, U100: 6, V100: 8}, 10, 100),
        ({128_207: 4, 228_249: 7}, 7, 100),
        ({228_239: 6, 228_240: 8}, 10, 200),
        ({228_241: 9}, 9, 200),
        ({U10: 3, V10: 4}, 5, 10),
        # Wind over waves, a gust, and two heat fluxes that GDAL takes for u and v.
        ({U100: 6, V100: 8, 140_245: 2, 228_029: 15, 235_033: 1, 235_034: 1}, 10, 100),
    ],
)
def test_wind_is_read_at_the_height_nearest_the_hub(values, speed, height):
    mean, resource, _ = read("wind", saved(steady(values)))
    assert (mean, resource.height_m, resource.is_hourly) == (approx(speed), height, True)


def test_another_height_can_be_named():
    path = saved(steady({U10: 3, V10: 4, U100: 6, V100: 8}))
    assert read("wind", path, variable="10U_0-SFC+10V_0-SFC")[0] == approx(5)


@pytest.mark.parametrize(
    ("values", "centre"),
    [({235_033: 3, 235_034: 4}, 98), ({228_131: 3, 228_132: 4}, 98), ({U100: 3, V100: 4}, 78)],
)
def test_other_parameters_are_no_wind(values, centre):
    with refused("not wind speed"):
        read("wind", saved(steady(values, centre=centre)))


@pytest.mark.parametrize("as_zip", [False, True])
def test_components_and_periods_in_separate_files(as_zip):
    parts = [({U100: 3}, HOURS[:24]), ({U100: 6}, HOURS[24:])]
    parts += [({V100: 8}, HOURS[24:]), ({V100: 4}, HOURS[:24])]
    files = [saved(steady(*part), f"{at}.grib") for at, part in enumerate(parts)]
    if as_zip:
        with zipfile.ZipFile("download.zip", "w") as archive:
            for file in files:
                archive.write(file)
    mean, resource, _ = read("wind", "download.zip" if as_zip else files)
    assert mean == approx(7.5) and len(resource.grid.paths) == 4


def test_hourly_sunshine_from_forecasts_at_6_and_18():
    messages = []
    for time, joules in zip(HOURS, SUN_J, strict=True):
        lead = (time.hour - 7) % 12 + 1
        start = time - pd.Timedelta(hours=lead)
        for parameter, share in ((SSRD, 1), (128_212, 2), (228_021, 0.7), (128_176, 0.8)):
            messages.append(message(parameter, start, joules * share, (lead - 1, lead)))
    assert read("solar", saved(messages))[0] == approx(DAILY_KWH, rel=1e-5)


def test_era5_land_totals_grow_from_midnight():
    totals = SUN_J.to_numpy().reshape(2, 24).cumsum(axis=1)
    messages = [
        message(SSRD, HOURS[24 * day].normalize(), totals[day, hour], (0, hour + 1))
        for day in range(2)
        for hour in range(24)
    ]
    assert read("solar", saved(messages))[0] == approx(DAILY_KWH, rel=1e-5)


@pytest.mark.parametrize("values", [{SSRD: 6 * 3.6e6}, {235_035: 250}])
def test_monthly_sunshine(values):
    path = saved(steady(values, MONTHS + pd.Timedelta(hours=6)))
    assert read("solar", path)[0] == approx(6)


def test_totals_of_a_long_forecast_are_refused():
    messages = [message(SSRD, MONTHS[0], 2e7 * day, (0, 24 * day)) for day in (1, 2, 3)]
    with refused("over which hours"):
        read("solar", saved(messages))


def test_edition_2_says_that_a_flux_was_added_up():
    messages = []
    for month in range(1, 13):
        ending = f"2023 {month} 2 0 0 0 1 0 1 2 1 24 255 0"
        rasterio.shutil.copy(
            tif("one.tif", 6 * 3.6e6 * ONES),
            "one.grb2",
            driver="GRIB",
            DISCIPLINE=0,
            IDS=f"CENTER=98 MASTER_TABLE=2 SIGNF_REF_TIME=1 REF_TIME=2023-{month:02d}-01T00:00:00Z",
            PDS_PDTN=8,
            PDS_TEMPLATE_ASSEMBLED_VALUES=f"4 7 2 0 0 0 0 1 0 1 0 0 255 0 0 {ending}",
        )
        messages.append(Path("one.grb2").read_bytes())
    assert read("solar", saved(messages))[0] == approx(6)


def test_a_file_cut_short_is_refused():
    Path("cut.grib").write_bytes(b"".join(steady({228_249: 7}))[:-60])
    with refused("[Dd]ownload it again"):
        read("wind", "cut.grib")
