"""The wind that a pump can use: from station records, a power density, or a grid."""

import numpy as np
import pandas as pd
import xarray as xr

from harmattan.core.arrays import DAYS_IN_MONTH, Array, Values, ratio
from harmattan.core.earth import Bounds
from harmattan.core.errors import HarmattanError, Mend, listing
from harmattan.core.notices import Notes
from harmattan.core.sources import Log
from harmattan.nigeria.climate import Surroundings
from harmattan.readers.weather.dataset import AIR, HUMIDITY, PRESSURE, WIND, Point, origin
from harmattan.readers.weather.station import local_times, read_station
from harmattan.studies.local import water
from harmattan.studies.local.locality import around, resource_at, site_of
from harmattan.studies.pump.results import Breeze
from harmattan.studies.pump.settings import Machine, Pump, PumpWind
from harmattan.technology.wind import air
from harmattan.technology.wind.daily_cycle import LOW_MAST_M
from harmattan.technology.wind.physics import shear_factor
from harmattan.technology.wind.resource import WindResource, open_wind, shear_exponents
from harmattan.technology.wind.settings import Wind

_STUDY_SHEAR = 0.2  # for a site with no coordinates
_DAY_HOURS = range(6, 18)
_LONGEST_INSTANT = pd.Timedelta(hours=20)  # records further apart are taken for means


def site_breeze(settings: Pump, log: Log) -> Breeze:
    """Return the wind at the site, from whichever source the settings give."""
    wind, pump, point = settings.wind, settings.pump, settings.site.point
    if sum(map(bool, (settings.records.file, wind.is_stated, wind.files))) > 1:
        raise HarmattanError("Give the wind one way: station records, a power density, or a grid.")
    if settings.records.file:
        site = site_of(point, settings.site.utc_offset_h)
        records = read_station(settings.records, wind.unit, wind.height_m, site, log)
        return _from_records(wind, pump, point, records, log)
    if wind.is_stated:
        monthly = (
            np.array(wind.monthly_power_density_w_m2) if wind.monthly_power_density_w_m2 else None
        )
        density = wind.power_density_w_m2
        if density is None:
            density = float(np.average(wind.monthly_power_density_w_m2, weights=DAYS_IN_MONTH))
        rho = _air_density(wind, pump.hub_height_m, point, log)
        mean = np.cbrt(density / (0.5 * rho * water.pattern_factor(wind.weibull_k)))
        height = wind.height_m or 10
        return _from_mean(
            wind, pump, point, "power density", float(mean), height, rho, log, monthly
        )
    if point is None:
        raise HarmattanError(
            "Say what the wind is: give --at LAT,LON, --records FILE, or --example jos.",
            Mend("site.latitude"),
        )
    resource = open_pump_grid(wind, around(point), log)
    lon, lat = np.array(point)[:, None]
    resource.warn_of_reach(lon, lat, log)
    mean, rho = resource_at(resource, point, log), _air_density(wind, pump.hub_height_m, point, log)
    return _from_mean(wind, pump, point, "grid", mean, resource.height_m, rho, log)


def open_pump_grid(wind: PumpWind, bounds: Bounds, log: Log) -> WindResource:
    """Return the user's grid of mean wind speed, or else the bundled one."""
    own = Wind(
        files=wind.files,
        variable=wind.variable,
        unit=wind.unit,
        height_m=wind.height_m,
        shear_exponent=wind.shear_exponent,
    )
    resource = open_wind(own, bounds, log)
    if resource.quantity != "speed":
        raise HarmattanError(
            f"{wind.files[0]}: a pump study needs mean wind speed, not a Weibull scale."
        )
    if resource.is_bundled:
        log.caution(
            "bundled-wind-coarse",
            "The bundled wind is a 28 km grid's, brought down from 100 m, and a pump's energy goes "
            "with its cube: it gives 41 to 70% of the energy at three northern stations. Measure "
            "before you buy.",
        )
    return resource


def local_air_density(wind: PumpWind, hub_m: float, lon: Array, lat: Array) -> Values:
    """Return kg/m³ at the hub: the stated density, or one from elevation and temperature."""
    if wind.air_density_kg_m3:
        return wind.air_density_kg_m3
    near = Surroundings.of(lon, lat)
    return near.at_points(
        air.density_aloft(near.layer("elevation"), near.layer("temperature"), hub_m)
    )


def _air_density(wind: PumpWind, hub_m: float, point: Point | None, notes: Notes) -> float:
    if point:
        return float(np.ravel(local_air_density(wind, hub_m, *np.array(point)[:, None]))[0])
    if wind.air_density_kg_m3 is None:
        notes.warn(
            "air-density-assumed",
            "With no coordinates, air density is taken as the standard 1.225 kg/m³.",
            Mend("wind.air_density_kg_m3"),
        )
    return wind.air_density_kg_m3 or air.STANDARD_DENSITY_KG_M3


def local_shear(wind: PumpWind, height_m: float, hub_m: float, lon: Array, lat: Array) -> Values:
    """The exponent that carries wind from a height to the hub."""
    if wind.shear_exponent is not None:
        return wind.shear_exponent
    return shear_exponents(lon, lat, height_m, hub_m)


def _shear(
    wind: PumpWind, height_m: float, hub_m: float, point: Point | None, notes: Notes
) -> float:
    exponent, cause = wind.shear_exponent, "wind.shear_exponent"
    if exponent is None and point:
        exponent = float(np.ravel(local_shear(wind, height_m, hub_m, *np.array(point)[:, None]))[0])
        cause = "from the land cover"
    elif exponent is None:
        exponent, cause = _STUDY_SHEAR, "assumed"
    if height_m != hub_m:
        notes.infer(
            "shear-applied",
            f"Wind is carried from {height_m:g} m to the {hub_m:g} m hub with a shear exponent of "
            f"{exponent:.2f} ({cause}).",
            Mend("wind.shear_exponent"),
        )
    return exponent


def usable_wind(
    wind: PumpWind, pump: Machine, hub: Values, air_kg_m3: Values
) -> tuple[Array, Array]:
    """For a Weibull wind of that mean: the usable power density, and its chance above break-in."""
    chance, energy = water.above_break_in(hub, wind.weibull_k, pump.break_in_m_s)
    return water.weibull_power_density_w_m2(hub, air_kg_m3, wind.weibull_k) * energy, chance


def _from_mean(
    wind: PumpWind,
    pump: Machine,
    point: Point | None,
    source: str,
    mean_m_s: float,
    height_m: float,
    rho: float,
    notes: Notes,
    monthly: Array | None = None,
) -> Breeze:
    shear = _shear(wind, height_m, pump.hub_height_m, point, notes)
    hub = mean_m_s * shear_factor(height_m, pump.hub_height_m, shear)
    usable, chance = usable_wind(wind, pump, hub, rho)
    density = water.weibull_power_density_w_m2(mean_m_s, rho, wind.weibull_k)
    return Breeze(
        source=source,
        height_m=height_m,
        air_density_kg_m3=rho,
        power_density_w_m2=float(density),
        usable_w_m2=float(usable),
        chance_above_break_in=wind.chance_above_break_in or float(chance),
        hub_m_s=float(hub),
        shear_exponent=shear,
        monthly_power_density_w_m2=monthly,
        day_to_night_ratio=None,
    )


def _from_records(
    wind: PumpWind, pump: Machine, point: Point | None, records: xr.Dataset, notes: Notes
) -> Breeze:
    speed, pressure, air_c, humidity = (
        records[name].to_numpy()[0] for name in (WIND, PRESSURE, AIR, HUMIDITY)
    )
    times, source = local_times(records), origin(records, WIND)
    assert source and source.height_m
    height_m = source.height_m
    if (height_m < LOW_MAST_M) != (pump.hub_height_m < LOW_MAST_M):
        notes.warn(
            "daily-cycle-uncorrected",
            f"The records are from {height_m:g} m, where day and night differ from the "
            f"{pump.hub_height_m:g} m hub's. That is not corrected: the ratio of day to night is "
            "the records' own.",
        )
    rho = air.moist_air_density(pressure, air_c, np.nan_to_num(humidity))
    if wind.air_density_kg_m3 or np.isnan(rho).all():
        rho = np.full(len(rho), _air_density(wind, pump.hub_height_m, point, notes))
    rho = np.where(np.isnan(rho), np.nanmean(rho), rho)
    month = times.month
    shear = _shear(wind, height_m, pump.hub_height_m, point, notes)
    to_hub = shear_factor(height_m, pump.hub_height_m, shear)
    hub = speed * to_hub
    turning = hub > pump.break_in_m_s
    rows = {
        "rho": rho,
        "power": water.power_density_w_m2(speed, rho),
        "usable": water.power_density_w_m2(hub, rho) * turning,
        "turning": turning,
        "hub": hub,
    }
    # Month by month, so that a season recorded twice does not count twice.
    monthly = pd.DataFrame(rows).groupby(month).mean()
    if not times.unique().sort_values().diff().median() <= _LONGEST_INSTANT:
        notes.warn(
            "records-are-means",
            "The records are daily or longer means, which hide the gusts that carry the energy. "
            "A Weibull wind is assumed around each month's mean.",
        )
        mean, rho = pd.Series(speed).groupby(month).mean().to_numpy(), monthly["rho"].to_numpy()
        monthly["power"] = water.weibull_power_density_w_m2(mean, rho, wind.weibull_k)
        monthly["usable"], monthly["turning"] = usable_wind(wind, pump, mean * to_hub, rho)
    yearly = np.average(monthly, axis=0, weights=DAYS_IN_MONTH[monthly.index - 1])
    density, power, usable, chance, hub_m_s = yearly.tolist()
    if absent := [m for m in range(1, 13) if m not in monthly.index]:
        notes.warn(
            "records-lack-months",
            f"The records lack months {listing(absent, 12)}, so seasons bias the result.",
        )
    by_day = times.hour.isin(_DAY_HOURS)
    day_to_night = None
    if by_day.any() and not by_day.all():
        day_to_night = float(ratio(speed[by_day].mean(), speed[~by_day].mean()))
    elif by_day.all():
        notes.warn(
            "records-by-day-only", "The records are by day only, when the wind is usually stronger."
        )
    by_month = monthly["power"].reindex(range(1, 13)).to_numpy()
    return Breeze(
        source="station records",
        height_m=height_m,
        air_density_kg_m3=density,
        power_density_w_m2=power,
        usable_w_m2=usable,
        chance_above_break_in=chance,
        hub_m_s=hub_m_s,
        shear_exponent=shear,
        monthly_power_density_w_m2=by_month,
        day_to_night_ratio=day_to_night,
    )
