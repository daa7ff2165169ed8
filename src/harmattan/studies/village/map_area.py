"""The places of a village map, with the position, clock and sunshine of each."""

import numpy as np
import pandas as pd

from harmattan.core.arrays import Array
from harmattan.core.engine import Engine
from harmattan.core.errors import Mend
from harmattan.places.countries import utc_offsets_h
from harmattan.places.selection import noun_for
from harmattan.studies.local.mapping import MapPlaces
from harmattan.studies.village.near_grid import near_grid
from harmattan.studies.village.settings import Village
from harmattan.studies.village.study import warn_of_assumed_prices
from harmattan.survey.region_means import map_quantity
from harmattan.survey.task_graph import cells_at
from harmattan.technology.cell_model import CellModel
from harmattan.technology.solar.resource import open_ghi
from harmattan.technology.solar.weather_model import MODELLED_WEATHER


class VillageArea(MapPlaces):
    """Its tables of points have the columns `clock_h`, `lon`, `lat` and `ghi` (kWh/m²/day)."""

    settings: Village

    def __init__(self, settings: Village, engine: Engine) -> None:
        is_business = settings.business is not None
        super().__init__(settings, with_counts=is_business, selects_lgas=is_business)
        bounds, log = tuple(self.places.total_bounds), self.log
        self._sun, self._engine = CellModel(open_ghi(settings.solar.plant, bounds, log)), engine
        self.noun = noun_for(self.places)
        warn_of_assumed_prices(settings, log)
        log.limit("weather-modelled", MODELLED_WEATHER)
        if settings.weather.file:
            log.warn(
                "weather-file-unused",
                f"{settings.weather.file.name} is one place's weather, and is not used for a map.",
                Mend("weather.file"),
            )

    def region_points(self) -> pd.DataFrame:
        """Return a point inside each region, with the region's mean irradiation."""
        ghi = map_quantity(self._sun, self.places, self._engine, self.log).output
        return self._points(self.middles[0], self.middles[1], ghi)

    def site_points(self) -> pd.DataFrame:
        """Return each site, with its own irradiation or else the grid's."""
        sites = self.sites
        assert sites is not None
        if np.isfinite(sites.demand_mw).any() or np.isfinite(sites.capacity_mw).any():
            sized = (
                "is sized by its customers" if self.with_counts else "gets the same typical load"
            )
            self.log.warn(
                "site-demand-unused", f"Every site {sized}; its own demand or capacity is not used."
            )
        from_grid = cells_at(self._sun, sites.lon, sites.lat, self._engine).output
        ghi = np.where(np.isnan(sites.ghi_kwh_m2_day), from_grid, sites.ghi_kwh_m2_day)
        return self._points(sites.lon, sites.lat, ghi)

    def grid_marks(self) -> pd.DataFrame:
        """Return `near_grid`'s columns for the sites."""
        lon, lat = (self.sites.lon, self.sites.lat) if self.sites else np.empty((2, 0))
        return near_grid(self.settings.siting, lon, lat, self.log)

    def _points(self, lon: Array, lat: Array, ghi: Array) -> pd.DataFrame:
        self._sun.resource.warn_of_reach(lon, lat, self.log)
        stated_h = self.settings.site.utc_offset_h
        clock_h = utc_offsets_h(lon, lat) if stated_h is None else stated_h
        return pd.DataFrame({"clock_h": clock_h, "lon": lon, "lat": lat, "ghi": ghi})
