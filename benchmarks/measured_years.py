"""Designs made on modelled sun, and run in years that were measured."""

from dataclasses import dataclass
from pathlib import Path

import numpy as np
import pandas as pd

import harmattan
from harmattan.core.arrays import HOURS_PER_YEAR, Array
from harmattan.core.sources import Log
from harmattan.hourly.battery import Battery
from harmattan.hourly.dispatch import Dispatch
from harmattan.hourly.profiles import Profiles
from harmattan.hourly.sizing import least_cost
from harmattan.nigeria.climate import bundled_grid
from harmattan.nigeria.load_shape import NATIONAL_DAY
from harmattan.readers.grids.grid import values_at
from harmattan.readers.weather.dataset import GHI, Origin
from harmattan.readers.weather.files import read_site_weather
from harmattan.readers.weather.merge import Contribution, merged
from harmattan.settings.fields import TableFile
from harmattan.studies.local.locality import site_of
from harmattan.studies.village.load import hourly_load_and_peak_kw
from harmattan.studies.village.minigrid import Minigrid
from harmattan.studies.village.settings import Village
from harmattan.technology.solar.hourly import hourly_yield
from harmattan.technology.solar.settings import Solar
from harmattan.technology.solar.weather_model import modelled_weather

BAUCHI, SUNYANI = (9.84, 10.31), (-2.34, 7.35)
SHARE, BATTERY = 0.99, Battery(0.9, 4)
# Present dollars per kW and per kWh, over 20 years at 12%.
COSTS = np.array([1093 + 16 * 7.469, 192 * (1 + 0.02 * 7.469 + 1.12**-15)])
AT_THOSE_COSTS = {
    "solar.capex_usd_per_kw": 1093,
    "solar.fixed_om_usd_per_kw_year": 16,
    "solar.degradation_pct": 0,
    "battery.capex_usd_per_kwh": 192,
    "battery.om_pct_of_capex": 2,
    "battery.fade_pct": 0,
}
RATE_AND_DIESEL = (0.12, 1400)
SUNYANI_KWH_M2_DAY = 4.58  # the mean of its measured days


@dataclass(frozen=True)
class Outcome:
    """How a design made on modelled years does in another year."""

    served_share: float
    extra_cost: float  # over the cost of a design made on that year, less one


def modelled_output(point: tuple[float, float], seed: int, ghi: float | None = None) -> Array:
    """Per kW of PV, with that many kWh/m²/day, or else what a user with no file would get."""
    ghi = ghi or values_at(bundled_grid("ghi", "ghi_calibration"), *np.array(point)[:, None]).item()
    return hourly_yield(
        modelled_weather(site_of(point, None), ghi, seed), point[1], Solar()
    ).kwh_per_kw


def bauchi_output(real: Path) -> Array:
    year = read_site_weather(
        TableFile(file=real / "series/bauchi_hourly.csv"), site_of(BAUCHI, None), Log()
    )
    return hourly_yield(year, BAUCHI[1], Solar()).kwh_per_kw


def sunyani_output(real: Path) -> Array:
    """The whole days that were measured: 1 January to 29 November."""
    ghi = pd.read_csv(real / "series/sunyani_hourly.csv")["ghi_w_m2"].to_numpy()
    hours = len(ghi) // 24 * 24
    year = np.pad(ghi[:hours], (0, HOURS_PER_YEAR - hours))
    weather = merged(site_of(SUNYANI, None), [Contribution(GHI, year, Origin("Sunyani"))], Log())
    return hourly_yield(weather, SUNYANI[1], Solar()).kwh_per_kw[:hours]


def _solar_for(load: Array, output: Array) -> Profiles:
    return Profiles(np.resize(load, len(output)), {"solar": output})


def _outcome(sizes: Array, year: Profiles) -> Outcome:
    own = least_cost(year, BATTERY, COSTS, SHARE)
    served = Dispatch.of(year, BATTERY, sizes).served_share[0]
    return Outcome(float(served), float(sizes @ COSTS / own.cost - 1))


def solar_and_battery(modelled: Array, measured: Array, load: Array | None = None) -> Outcome:
    """For that load, or else the national daily shape."""
    load = np.array(NATIONAL_DAY) if load is None else load
    design = least_cost(_solar_for(load, modelled), BATTERY, COSTS, SHARE)
    return _outcome(design.sizes, _solar_for(load, measured))


def firm_for_bauchi(seed: int, measured: Array) -> Outcome:
    settings = {"regions.select": "Bauchi", "firm.seed": seed, "firm.modelled_wind": False}
    found = harmattan.firm(share=100 * SHARE, settings=settings | AT_THOSE_COSTS)
    row = found.results.query("discount_rate == 0.12").iloc[0]
    sizes = np.array([row["solar_mw"], row["battery_mwh"]])
    return _outcome(sizes, _solar_for(found.profiles()["load_mw"].to_numpy(), measured))


def village(modelled: Array, measured: Array, load: Array | None = None) -> dict[str, Outcome]:
    """The least-cost and the solar-only design, for that load or else the default village's."""
    settings = Village()
    load = hourly_load_and_peak_kw(settings.load, 1, Log())[0] if load is None else load
    real = Minigrid(settings, load, load, measured)
    (own,) = real.designs([RATE_AND_DIESEL])
    (found,) = Minigrid(settings, load, load, modelled).designs([RATE_AND_DIESEL])
    outcomes = {}
    for name in ("least_cost", "solar_only"):
        design = found[name]
        size = design["modules"], design["battery_strings"]
        generator = real.generators_kw.tolist().index(design["generator_kw"])
        outcomes[name] = Outcome(
            1 - real.design(size, generator, *RATE_AND_DIESEL)["unmet_share"],
            design["lcoe_ngn_per_kwh"] / own[name]["lcoe_ngn_per_kwh"] - 1,
        )
    return outcomes


def outcomes(real: Path, seed: int) -> dict[str, Outcome]:
    """Each row of the tables in docs/method/validation.md, for one seed."""
    modelled, bauchi = modelled_output(BAUCHI, seed), bauchi_output(real)
    default_village, sunyani = village(modelled, bauchi), sunyani_output(real)
    other = pd.read_csv(real / "series/village_load_solar_wind.csv", sep=";")
    load, solar = other["Demand"].to_numpy(), other["SolarGen"].to_numpy()
    scaled = modelled * solar.mean() / modelled.mean()
    return {
        "Bauchi: default village, least-cost mix": default_village["least_cost"],
        "Bauchi: default village, solar only": default_village["solar_only"],
        "Bauchi: solar and battery": solar_and_battery(modelled, bauchi),
        "Bauchi: firm, with no wind": firm_for_bauchi(seed, bauchi),
        "Sunyani: solar and battery, on the station's irradiation": solar_and_battery(
            modelled_output(SUNYANI, seed, SUNYANI_KWH_M2_DAY), sunyani
        ),
        "Sunyani: solar and battery, on the bundled irradiation": solar_and_battery(
            modelled_output(SUNYANI, seed), sunyani
        ),
        "Unnamed village: least-cost mix": village(scaled, solar, load)["least_cost"],
        "Unnamed village: solar and battery": solar_and_battery(scaled, solar, load),
    }
