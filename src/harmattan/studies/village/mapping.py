"""A typical village in every region, or at every site, at each discount rate."""

from itertools import product

import numpy as np
import pandas as pd

from harmattan.core.arrays import Array
from harmattan.core.engine import Engine
from harmattan.core.errors import Mend
from harmattan.places.countries import utc_offsets_h
from harmattan.studies.local.mapping import MapPlaces, MapRun
from harmattan.studies.village import typical
from harmattan.studies.village.load import hourly_load_and_peak_kw
from harmattan.studies.village.settings import Village
from harmattan.studies.village.study import warn_of_assumed_prices
from harmattan.survey.region_means import map_quantity
from harmattan.survey.task_graph import cells_at
from harmattan.technology.cell_model import CellModel
from harmattan.technology.solar.resource import open_ghi
from harmattan.technology.solar.weather_model import MODELLED_WEATHER

# Sites this close in place and sunshine share one modelled year and one search.
_SHARED_DEGREES, _SHARED_KWH_M2_DAY = 1.0, 0.05


def map_villages(settings: Village, engine: Engine) -> MapRun:
    """Return the designs of one typical village in each region and at each site."""
    area = MapPlaces(settings)
    log, places, sites = area.log, area.places, area.sites
    model = CellModel(open_ghi(settings.solar.plant, tuple(places.total_bounds), log))

    def clocks_h(lon: Array, lat: Array) -> Array:
        stated_h = settings.site.utc_offset_h
        return utc_offsets_h(lon, lat) if stated_h is None else np.full(len(lon), stated_h)

    region_clocks_h = clocks_h(*area.middles)
    usual_clock_h = float(pd.Series(region_clocks_h).mode()[0])
    load_kw, peaks_kw = hourly_load_and_peak_kw(settings.load, usual_clock_h, log)
    warn_of_assumed_prices(settings, log)
    log.limit("weather-modelled", MODELLED_WEATHER)
    if settings.weather.file:
        log.warn(
            "weather-file-unused",
            f"{settings.weather.file.name} is one place's weather, and is not used for a map.",
            Mend("weather.file"),
        )

    def table(
        where: pd.DataFrame, ghi: Array, lon: Array, lat: Array, clock_h: Array, label: str
    ) -> pd.DataFrame:
        prices = area.fuel_prices(where, "diesel", settings.diesel.fuel_ngn_per_l)
        model.resource.warn_of_reach(lon, lat, log)
        groups = (
            pd.DataFrame({"lon": lon, "lat": lat, "clock": clock_h, "ghi": ghi})
            .groupby(["lon", "lat", "clock", "ghi"])
            .indices
        )
        rates = settings.finance.rates
        rows: list[list[dict[str, float]]] = [[{}] * len(where) for _ in rates]
        for done, ((x, y, clock, sun), members) in enumerate(groups.items(), 1):
            asked = list(product(rates, set(prices[members])))
            found = typical.rows_at(settings, load_kw, peaks_kw, (x, y), clock, sun, asked)
            for (rate, price), row in zip(asked, found, strict=True):
                for member in members[prices[members] == price]:
                    rows[rates.index(rate)][member] = row
            if engine.progress:
                engine.progress(label, done, len(groups))
        shared = {"daily_kwh": load_kw.sum() / 365, "ghi_kwh_m2_day": ghi, "fuel_ngn_per_l": prices}
        by_rate = [
            shared | dict(pd.DataFrame(found, columns=typical.COLUMNS, dtype=float))
            for found in rows
        ]
        return area.table(where, by_rate, "saving_ngn_per_kwh")

    lon, lat = area.middles
    ghi = map_quantity(model, places, engine, log).output
    results = table(places, ghi, lon, lat, region_clocks_h, "Designing for regions")
    site_results = None
    if sites and area.site_places is not None:
        from_grid = cells_at(model, sites.lon, sites.lat, engine).output
        ghi = np.where(np.isnan(sites.ghi_kwh_m2_day), from_grid, sites.ghi_kwh_m2_day)
        steps = (_SHARED_KWH_M2_DAY, _SHARED_DEGREES, _SHARED_DEGREES)
        ghi, lon, lat = (
            (np.round(v / step) * step).round(6)
            for v, step in zip((ghi, sites.lon, sites.lat), steps, strict=True)
        )
        if np.isfinite(sites.demand_mw).any() or np.isfinite(sites.capacity_mw).any():
            log.warn(
                "site-demand-unused",
                "Every site gets the same typical load; its own demand or capacity is not used.",
            )
        clocks = clocks_h(sites.lon, sites.lat)
        site_results = table(area.site_places, ghi, lon, lat, clocks, "Designing for sites")
    return area.run("village", results, site_results)
