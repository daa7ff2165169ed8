"""A wind pump in every region, or at every site, at each discount rate."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from harmattan.core.arrays import Array
from harmattan.core.engine import Engine
from harmattan.nigeria.abroad import NIGERIA
from harmattan.nigeria.haulage import haulage_km
from harmattan.studies.local.mapping import MapPlaces, MapRun
from harmattan.studies.pump import study, usable_wind
from harmattan.studies.pump.settings import Machine, Pump, PumpWind
from harmattan.survey.region_means import map_quantity
from harmattan.survey.task_graph import cells_at
from harmattan.technology.cell_model import CellModel
from harmattan.technology.wind.physics import shear_factor
from harmattan.technology.wind.resource import WindResource


@dataclass(frozen=True)
class UsableWind(CellModel):
    """The power that a pump can use, in W/m²."""

    resource: WindResource
    wind: PumpWind
    pump: Machine

    def output(self, values: Array, lon: Array, lat: Array) -> Array:
        return self.usable(values, self.resource.height_m, lon, lat)

    def usable(self, mean_m_s: Array, height_m: float, lon: Array, lat: Array) -> Array:
        """Return the usable power in W/m², from mean speeds at `height_m`."""
        shear = usable_wind.local_shear(self.wind, height_m, self.pump.hub_height_m, lon, lat)
        hub = mean_m_s * shear_factor(height_m, self.pump.hub_height_m, shear)
        air = usable_wind.local_air_density(self.wind, self.pump.hub_height_m, lon, lat)
        return usable_wind.usable_wind(self.wind, self.pump, hub, air)[0]


def map_pumps(settings: Pump, engine: Engine) -> MapRun:
    """Return one pump's results in each region and at each site."""
    area = MapPlaces(settings)
    log, places, sites = area.log, area.places, area.sites
    if settings.wind.is_stated or settings.records.file or settings.pump.recorded_kwh_per_year:
        log.warn(
            "site-settings-unused",
            "The file's wind, energy and haulage are one site's, so a map does not use them.",
        )
        if not settings.wind.files:
            settings = settings.model_copy(
                update={"wind": settings.wind.model_copy(update={"height_m": None, "unit": None})}
            )
    model = UsableWind(
        usable_wind.open_pump_grid(settings.wind, tuple(places.total_bounds), log),
        settings.wind,
        settings.pump,
    )
    study.warn_of_assumed_prices(settings, log)

    def table(
        where: pd.DataFrame, speed: Array, measured: Array, usable: Array, lon: Array, lat: Array
    ) -> pd.DataFrame:
        heights = model.resource.height_m, sites.wind_height_m if sites else model.resource.height_m
        grid, mast = (
            usable_wind.local_shear(settings.wind, height, settings.pump.hub_height_m, lon, lat)
            for height in heights
        )
        height, shear = np.where(measured, heights[1], heights[0]), np.where(measured, mast, grid)
        hub = speed * (settings.pump.hub_height_m / height) ** shear
        if (where["country"] != NIGERIA).any():
            study.warn_of_import_abroad(settings.cost, True, log)
        study.warn_of_strong_wind(settings.pump, hub, log)
        model.resource.warn_of_reach(lon[~measured], lat[~measured], log)
        kwh, km = study.useful_kwh(settings.pump, usable), haulage_km(lon, lat)
        cost = sum(study.landed_cost(settings.cost, km).values())
        prices = {
            fuel: area.fuel_prices(where, fuel, getattr(settings.engine, f"{fuel}_ngn_per_l"))
            for fuel in study.FUELS
        }
        by_rate = []
        for rate in settings.finance.rates:
            fuels = study.against_engine(
                settings.engine,
                settings.finance,
                rate,
                prices,
                kwh,
                cost,
                settings.cost.om_ngn_per_year,
            )
            # A pump must beat whichever engine is cheaper to run.
            npv = np.minimum(fuels["petrol"]["npv_ngn"], fuels["diesel"]["npv_ngn"])
            by_rate.append(
                {
                    "wind_m_s": speed,
                    "wind_height_m": height,
                    "shear_exponent": shear,
                    "hub_wind_m_s": hub,
                    "usable_w_m2": usable,
                    "useful_kwh_per_year": kwh,
                    "water_m3_per_day": study.water_m3_per_day(settings.pump, kwh),
                    "haulage_km": km,
                    "landed_cost_ngn": cost,
                    **{
                        f"{fuel}_{name}": v
                        for fuel, found in fuels.items()
                        for name, v in found.items()
                    },
                    **study.with_subsidy(npv, cost),
                }
            )
        return area.table(where, by_rate, "npv_ngn")

    means = map_quantity(model, places, engine, log)
    results = table(
        places, means.resource, np.zeros(len(places), bool), means.output, *area.middles
    )
    site_results = None
    if sites and area.site_places is not None:
        cells = cells_at(model, sites.lon, sites.lat, engine)
        measured = np.isfinite(sites.wind_m_s)
        own = model.usable(sites.wind_m_s, sites.wind_height_m, sites.lon, sites.lat)
        usable = np.where(measured, own, cells.output)
        site_results = table(
            area.site_places,
            np.where(measured, sites.wind_m_s, cells.resource),
            measured,
            usable,
            sites.lon,
            sites.lat,
        )
    return area.run("pump", results, site_results)
