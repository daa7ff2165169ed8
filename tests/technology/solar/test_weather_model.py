import numpy as np
import pandas as pd
import pytest
from pytest import approx

import harmattan
from harmattan.core.sources import Log
from harmattan.hourly.battery import Battery
from harmattan.hourly.dispatch import Dispatch
from harmattan.hourly.profiles import Profiles
from harmattan.hourly.sizing import least_cost
from harmattan.readers.weather.dataset import GHI, local_hours
from harmattan.readers.weather.files import read_site_weather
from harmattan.settings.fields import TableFile
from harmattan.studies.local.locality import site_of
from harmattan.studies.village.load import hourly_load_and_peak_kw
from harmattan.studies.village.minigrid import Minigrid
from harmattan.studies.village.settings import Village
from harmattan.technology.solar.hourly import hourly_yield
from harmattan.technology.solar.settings import Solar
from harmattan.technology.solar.weather_model import modelled_weather

BAUCHI = (9.84, 10.31)
NATIONAL_DAY = [
    0.88, 0.87, 0.86, 0.88, 0.92, 1.00, 1.06, 1.05, 1.03, 1.00, 0.98, 0.98,
    0.99, 0.99, 1.01, 1.02, 1.04, 1.06, 1.13, 1.13, 1.12, 1.07, 1.01, 0.93,
]  # fmt: skip
BATTERY = Battery(0.9, 4)
# Present dollars per kW and per kWh, over 20 years at 12%.
COSTS = np.array([1093 + 16 * 7.469, 192 * (1 + 0.02 * 7.469 + 1.12**-15)])


def solar_for(load, kwh_per_kw):
    return Profiles(np.resize(load, len(kwh_per_kw)), {"solar": kwh_per_kw})


def modelled(ghi, seed, point=BAUCHI):
    return hourly_yield(
        modelled_weather(site_of(point, None), ghi, seed), point[1], Solar()
    ).kwh_per_kw


def test_modelled_years_have_their_mean_seasons_and_dull_spells():
    ghi = local_hours(modelled_weather(site_of((8.5, 12.0), None), 5.9, 3), GHI)
    days = ghi.reshape(3, 365, 24).sum(axis=2) / 1000
    assert days.mean() == approx(5.9)
    assert days[:, 212:243].mean() < 0.9 * days[:, 59:90].mean()  # August's rains against March
    assert days.min() < 0.25 * 5.9 and (days[:, 1:] + days[:, :-1]).min() < 5.9
    assert not ghi.reshape(-1, 24)[:, [0, 4, 20]].any() and (days[0] != days[1]).any()
    assert (ghi == local_hours(modelled_weather(site_of((8.5, 12.0), None), 5.9, 3), GHI)).all()
    assert (ghi != local_hours(modelled_weather(site_of((8.5, 12.0), None), 5.9, 4), GHI)).any()


def test_the_seed_hardly_moves_a_design():
    years = (solar_for(NATIONAL_DAY, modelled(5.5, seed)) for seed in range(8))
    costs = [least_cost(profiles, BATTERY, COSTS, 0.99).cost for profiles in years]
    assert max(costs) < 1.05 * min(costs)


@pytest.fixture
def bauchi(real):
    """The measured year's output, and the irradiation that a user with no file would get."""
    year = read_site_weather(
        TableFile(file=real / "series/bauchi_hourly.csv"), site_of(BAUCHI, None), Log()
    )
    study = harmattan.village(settings={"site.longitude": BAUCHI[0], "site.latitude": BAUCHI[1]})
    return hourly_yield(year, BAUCHI[1], Solar()).kwh_per_kw, study.values["dispatch"][
        "ghi_kwh_m2_day"
    ]


@pytest.mark.realdata
def test_a_states_design_holds_in_bauchis_measured_year(bauchi):
    measured = solar_for(NATIONAL_DAY, bauchi[0])
    ideal = least_cost(measured, BATTERY, COSTS, 0.99)
    for seed in range(20):
        found = least_cost(solar_for(NATIONAL_DAY, modelled(bauchi[1], seed)), BATTERY, COSTS, 0.99)
        assert Dispatch.of(measured, BATTERY, found.sizes).served_share[0] >= 0.985
        assert found.cost == approx(ideal.cost, rel=0.05)


@pytest.mark.realdata
def test_a_villages_design_holds_in_bauchis_measured_year(bauchi):
    village, asked = Village(), (0.12, 1400)
    load, _ = hourly_load_and_peak_kw(village.load, 1, Log())
    measured = Minigrid(village, load, load, bauchi[0])
    (ideal,) = measured.designs([asked])
    for seed in range(8):
        (found,) = Minigrid(village, load, load, modelled(bauchi[1], seed)).designs([asked])
        for name in ("least_cost", "solar_only"):
            design = found[name]
            size = design["modules"], design["battery_strings"]
            generator = measured.generators_kw.tolist().index(design["generator_kw"])
            assert measured.design(size, generator, *asked)["unmet_share"] <= 0.015
            assert design["lcoe_ngn_per_kwh"] == approx(ideal[name]["lcoe_ngn_per_kwh"], rel=0.05)


@pytest.mark.realdata
def test_a_design_holds_in_a_year_that_nothing_was_tuned_on(real):
    """The file names no place, so Bauchi's seasons are scaled to its yearly output."""
    year = pd.read_csv(real / "series/village_load_solar_wind.csv", sep=";")
    load, solar = year["Demand"].to_numpy(), year["SolarGen"].to_numpy()
    for seed in range(5):
        made = modelled(5.5, seed)
        found = least_cost(solar_for(load, made * solar.mean() / made.mean()), BATTERY, COSTS, 0.99)
        assert Dispatch.of(solar_for(load, solar), BATTERY, found.sizes).served_share[0] >= 0.985
