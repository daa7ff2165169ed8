import subprocess
import sys

import numpy as np
import pandas as pd
import pvlib
import pytest
from pytest import approx

import harmattan
from harmattan.core.errors import HarmattanError
from harmattan.core.sources import Log
from harmattan.readers.grids.grid import values_at
from harmattan.readers.weather.files import read_site_weather
from harmattan.settings.fields import TableFile
from harmattan.studies.local.locality import site_of
from harmattan.technology.solar.definition import TECHNOLOGY
from harmattan.technology.solar.hourly import hourly_yield
from harmattan.technology.solar.resource import SolarResource
from harmattan.technology.solar.settings import Solar
from harmattan.technology.solar.weather_model import modelled_weather, year_of_sun
from harmattan.technology.solar.yields import SolarYield

TRACKER, BAUCHI, NIGERIA = Solar(mount="tracker"), (9.84, 10.31), (2, 4, 15, 14)
HOURS = pd.date_range("2021-01-01 00:30", periods=8760, freq="h", tz="UTC")


def pvwatts_gain(point, zone, tracker, **weather):
    """Of a backtracking array over one fixed at the latitude's tilt, but at least 10 degrees."""
    pvwatts, made = pytest.importorskip("PySAM.Pvwattsv8"), []
    clock = {name: getattr(HOURS, name) for name in ("year", "month", "day", "hour", "minute")}
    hourly = {name: np.asarray(v, float).tolist() for name, v in (clock | weather).items()}
    place = {"lon": point[0], "lat": point[1], "tz": zone, "elev": 300}
    for array_type, tilt in ((3, 0), (0, max(point[1], 10))):
        model = pvwatts.default("PVWattsNone")
        model.SolarResource.solar_resource_data = hourly | place
        design = model.SystemDesign
        design.array_type, design.tilt, design.azimuth = array_type, tilt, 180
        design.rotlim = tracker.max_rotation_deg
        # Fixed rows keep the usual spacing, whatever the tracker's.
        design.gcr = (tracker if array_type else TRACKER).ground_cover_ratio
        model.execute()
        made.append(model.Outputs.ac_annual)
    return made[0] / made[1] - 1


def hourly_gain(weather, latitude, tracker=TRACKER):
    turned, fixed = (hourly_yield(weather, latitude, s).kwh_per_kw for s in (tracker, Solar()))
    return turned.sum() / fixed.sum() - 1


def screened(settings, point, ghi=None):
    """The capacity factor and the irradiation at a point: unless given, the bundled grid's."""
    (model,) = TECHNOLOGY.open(settings, NIGERIA, Log())
    lon, lat = np.array(point)[:, None]
    ghi = values_at(model.grid, lon, lat) if ghi is None else np.array([ghi])
    return model.output(ghi, lon, lat).item(), ghi.item()


def warnings_of(**settings):
    TECHNOLOGY.open(Solar(**settings), NIGERIA, log := Log())
    return " ".join(log.warnings)


@pytest.mark.parametrize(
    ("latitude", "ghi", "rows"),
    [(5, 4.4, {}), (12, 6.0, {}), (12, 6.0, {"ground_cover_ratio": 0.6, "max_rotation_deg": 30})],
)
def test_the_gain_is_just_below_that_of_pvwatts(latitude, ghi, rows):
    """On the same beam, PVWatts gains a little more: its sky is Perez's and its glass reflects."""
    tracker, year = (
        Solar(mount="tracker", **rows),
        modelled_weather(site_of((0, latitude), 0), ghi, 2, 1),
    )
    zenith = year_of_sun(latitude).zenith_deg.ravel()
    light = pvlib.irradiance.erbs(year.ghi_w_m2.values[0], zenith, np.arange(8760) // 24 + 1)
    air = {"tdry": year.temperature_c.values[0], "wspd": np.full(8760, 2)}
    expected = pvwatts_gain((0, latitude), 0, tracker, dn=light["dni"], df=light["dhi"], **air)
    assert 0 < expected - hourly_gain(year, latitude, tracker) < 0.03


@pytest.mark.realdata
def test_the_gain_agrees_with_pvwatts_on_bauchis_measured_beam_and_diffuse_light(real):
    file = real / "series/bauchi_hourly.csv"
    year = pd.read_csv(file).head(8760).sort_values(["Month", "DayOfMonth", "Hour"])
    columns = {"dn": "DNI_MEAN", "df": "DHI_MEAN", "tdry": "Tamb_MEAN", "wspd": "WS_MEAN"}
    measured = {name: year[column].clip(lower=0) for name, column in columns.items()}
    expected = pvwatts_gain(BAUCHI, 1, TRACKER, **measured)
    assert hourly_gain(
        read_site_weather(TableFile(file=file), site_of(BAUCHI, None), Log()), BAUCHI[1]
    ) == approx(expected, abs=0.02)
    gain = screened(TRACKER, BAUCHI)[0] / screened(Solar(), BAUCHI)[0] - 1
    assert gain == approx(expected, abs=0.02)
    ghi = year["GHI_MEAN"].clip(lower=0).mean() * 24 / 1000
    gain = screened(TRACKER, BAUCHI, ghi)[0] / screened(Solar(), BAUCHI, ghi)[0] - 1
    assert gain == approx(expected, abs=0.02)


@pytest.mark.parametrize("point", [(8.5, 12.0), (6.3, 4.9), (13.2, 11.8), (28.0, -26.2)])
def test_a_screening_agrees_with_the_places_own_hourly_years(point):
    capacity_factor, ghi = screened(TRACKER, point)
    hourly = hourly_yield(
        modelled_weather(site_of(point, None), ghi, 1), point[1], TRACKER
    ).kwh_per_kw
    assert capacity_factor == approx(hourly.mean(), rel=0.015)


def test_the_gain_follows_a_users_own_irradiation():
    for ghi in (4.8, 6.4):
        hourly = hourly_yield(
            modelled_weather(site_of(BAUCHI, None), ghi, 1), BAUCHI[1], TRACKER
        ).kwh_per_kw
        assert screened(TRACKER, BAUCHI, ghi)[0] == approx(hourly.mean(), rel=0.015)


def test_a_screening_names_the_mount_and_gains_most_under_clear_skies():
    fixed, turned = (
        harmattan.screen(settings={"solar.mount": mount, "regions.select": ["Bayelsa", "Sokoto"]})
        .results.query("technology == 'solar'")
        .groupby("region")
        .first()
        for mount in ("fixed", "tracker")
    )
    assert set(fixed["mount"]) == {"fixed"} and set(turned["mount"]) == {"tracker"}
    gain = turned["capacity_factor"] / fixed["capacity_factor"] - 1
    assert 0.03 < gain["Bayelsa"] < gain["Sokoto"] - 0.04 < 0.18
    per_mw = [rows["capex_usd"] / rows["capacity_mw"] for rows in (turned, fixed)]
    assert (per_mw[0] / per_mw[1]).to_numpy() == approx(1.1, abs=0.001)
    assert "trackers" in SolarYield(SolarResource(), TRACKER).description()


def test_a_users_own_cost_stands():
    own = Solar(mount="tracker", capex_usd_per_kw=900)
    assert (own.capex_usd_per_kw, own.density_mw_per_km2) == (900, 21)
    assert not warnings_of(mount="tracker", capex_usd_per_kw=900) + warnings_of()


def test_the_other_mounts_costs_are_not_carried_over_in_silence():
    assert "capex_usd_per_kw = 970" in warnings_of(**Solar().model_dump() | {"mount": "tracker"})
    assert "capex_usd_per_kw = 1067" in warnings_of(**TRACKER.model_dump() | {"mount": "fixed"})
    assert "capex_usd_per_kw = 1093" in warnings_of(mount="tracker", capex_usd_per_kw=1093)
    repeated = warnings_of(**TRACKER.model_dump())
    assert "is an assumption" in repeated and "spells out" not in repeated
    assert "land use" in warnings_of(mount="tracker", ground_cover_ratio=0.2)


@pytest.mark.parametrize("layer", ["pvout", "gti"])
def test_data_for_a_fixed_tilt_is_refused(layer):
    with pytest.raises(HarmattanError, match=f"{layer.upper()} is already .* fixed tilt"):
        warnings_of(mount="tracker", from_table=True, layer=layer)


def test_a_tracker_needs_physics_and_a_latitude():
    with pytest.raises(HarmattanError, match='needs model = "physical"'):
        harmattan.load_scenario(preset="study-2020", settings={"solar.mount": "tracker"})
    with pytest.raises(HarmattanError, match="latitude"):
        hourly_yield(modelled_weather(site_of(BAUCHI, None), 5, 0), None, TRACKER)


def test_fixed_panels_are_screened_without_pvlib():
    script = (
        "import sys, harmattan; harmattan.screen(settings={'regions.select': ['Kano']}); "
        "sys.exit('pvlib' in sys.modules)"
    )
    assert subprocess.run([sys.executable, "-c", script], check=False).returncode == 0
