"""What one kW of PV makes in each hour of some years of weather."""

from dataclasses import dataclass

import numpy as np
import xarray as xr

from harmattan.core.arrays import DAYS_IN_MONTH, HOURS_PER_YEAR, Array
from harmattan.core.errors import HarmattanError
from harmattan.core.notices import Notes
from harmattan.readers.weather.dataset import (
    AIR,
    ASSUMED_AIR_C,
    GHI,
    local_hours,
    noon_h,
    origin,
    point_of,
)
from harmattan.readers.weather.merge import Contribution
from harmattan.settings.firm import Firm
from harmattan.technology.interface import HourlyModel, HourlyOutput, SitedPlant
from harmattan.technology.solar.settings import Solar
from harmattan.technology.solar.weather_model import MODELLED_WEATHER, modelled_sun, year_of_sun

_LEAST_TILT_DEG = 10  # so that rain washes the dust off
_USUAL_YIELD = 0.8  # kWh per kW for each kWh/m², to start a modelled year from a map of yield


@dataclass(frozen=True)
class HourlyYield:
    """The light on an array and its output, in whole years of local hours from 1 January."""

    weather: xr.Dataset
    plane_w_m2: Array
    kwh_per_kw: Array

    @property
    def years(self) -> int:
        """The number of years."""
        return len(self.kwh_per_kw) // HOURS_PER_YEAR

    @property
    def dullest_month_sun_hours(self) -> float:
        """The mean daily irradiation on the array in the dullest month, in kWh/m²."""
        return float((monthly_totals(self.plane_w_m2 / 1000) / DAYS_IN_MONTH).min())


def monthly_totals(hourly: Array) -> Array:
    """Return the sum of hourly values in each month of the mean year, shaped (12,)."""
    year = hourly.reshape(-1, HOURS_PER_YEAR).mean(axis=0)
    return np.add.reduceat(year, 24 * (np.cumsum(DAYS_IN_MONTH) - DAYS_IN_MONTH))


def hourly_yield(
    weather: xr.Dataset, latitude: float | None, settings: Solar, tilt_deg: float | None = None
) -> HourlyYield:
    """Return the light on an array, and its output, in the weather of one place.

    `tilt_deg` is that of a fixed array. With no latitude there is no sun's path, so it lies flat.
    """
    plane = local_hours(weather, GHI)
    if settings.model == "performance_ratio":
        return HourlyYield(weather, plane, plane / 1000 * settings.performance_ratio)
    if latitude is not None:
        # Solar noon is taken from the irradiance itself, since time stamps can be misleading.
        sun, ghi = year_of_sun(latitude, 12.5 - noon_h(plane)), plane.reshape(-1, 365, 24)
        if settings.is_tracker:
            plane = sun.on_tracker(ghi, settings.ground_cover_ratio, settings.max_rotation_deg)
        else:
            usual = max(abs(latitude), _LEAST_TILT_DEG)
            plane = sun.on_fixed(ghi, usual if tilt_deg is None else tilt_deg)
        plane = plane.ravel()
    elif settings.is_tracker:
        raise HarmattanError("A tracker follows the sun, so its weather needs a latitude.")
    air_c = local_hours(weather, AIR) if origin(weather, AIR) else ASSUMED_AIR_C
    return HourlyYield(weather, plane, plane / 1000 * settings.system.output(plane, air_c))


class SolarHours(HourlyModel):
    """Hourly solar output. The weather gives the pattern, and the sited plant gives the mean."""

    variable = GHI
    modelled_note = MODELLED_WEATHER
    usual_scales, largest_scale = (0.85, 1.15), 3

    def can_model(self, weather: xr.Dataset, settings: Firm) -> Array:
        """Return true for each place: sunshine can be modelled anywhere."""
        return np.ones(weather.sizes["place"], dtype=bool)

    def modelled(
        self, plant: SitedPlant, place: xr.Dataset, settings: Firm, notes: Notes
    ) -> list[Contribution]:
        """Return modelled years of hourly GHI in W/m² and air temperature in °C."""
        is_ghi = plant.model.resource.quantity == "ghi"
        ghi = plant.resource if is_ghi else 24 * plant.capacity_factor / _USUAL_YIELD
        return modelled_sun(place, ghi, settings.seed, same_everywhere=settings.same_sun_everywhere)

    def output(
        self, plant: SitedPlant, place: xr.Dataset, settings: Firm, notes: Notes
    ) -> HourlyOutput:
        """Return net output over DC capacity in each hour, scaled to the plant's mean."""
        assert isinstance(plant.model.settings, Solar)
        made = hourly_yield(place, point_of(place)[1], plant.model.settings).kwh_per_kw
        scale = float(plant.capacity_factor / made.mean())
        return HourlyOutput(np.minimum(made * scale, 1), scale)
