"""The areas of a plan. Power moves freely within one, and along corridors between them."""

from dataclasses import dataclass
from functools import cached_property

import geopandas as gpd
import numpy as np
import pandas as pd
import shapely

from harmattan.core.arrays import Array
from harmattan.core.earth import arc_km, cartesian_km, inner_points
from harmattan.nigeria.names import match_state, place_key, state_table
from harmattan.nigeria.national_grid import AREA_NAMES

_TOUCHING_DEG = 0.02  # outlines from one source can lie this far apart along a border


@dataclass(frozen=True)
class Areas:
    """Groups of a run's regions."""

    places: gpd.GeoDataFrame
    names: list[str]
    of_region: Array  # (regions,): the position of each region's area

    @classmethod
    def of(cls, places: gpd.GeoDataFrame, *, are_bundled: bool) -> "Areas":
        """Return the distribution areas of the bundled states, or else the regions' zones.

        A file's own zones come first, if it has several. A region with no zone is its own area.
        """
        own = places["own_zone"].map(lambda name: match_state(name) or name)
        zones = own if own[own != ""].nunique() > 1 else places["zone"]
        labels = zones.where(zones != "", places["region"])
        if are_bundled:
            labels = places["region"].map(state_table()["disco"]).replace(AREA_NAMES)
        of_region, names = pd.factorize(labels, sort=True)
        return cls(places, list(names), of_region)

    def total(self, by_region: Array) -> Array:
        """Return the sums over each area of values shaped (regions, ...)."""
        totals = np.zeros((len(self.names), *np.shape(by_region)[1:]))
        np.add.at(totals, self.of_region, by_region)
        return totals

    def largest(self, by_region: Array) -> Array:
        """Return the position of the region with the largest value in each area."""
        return np.asarray(pd.Series(by_region).groupby(self.of_region).idxmax())

    @cached_property
    def centres(self) -> Array:
        """Longitude and latitude of each area's centre of demand, shaped (areas, 2)."""
        weights = self.places["demand_mw"].to_numpy()[:, None] + 1e-9
        points = inner_points(self.places.geometry.to_numpy())
        return np.asarray(self.total(points * weights) / self.total(weights))

    def km_between(self, start: Array, end: Array) -> Array:
        """Return the distances over the ground between areas' centres."""
        positions = np.column_stack(cartesian_km(*self.centres.T))
        return arc_km(np.linalg.norm(positions[start] - positions[end], axis=1))

    def neighbours(self) -> set[tuple[int, int]]:
        """Return the pairs of areas that share a border, each with the lower position first."""
        shapes = self.places.geometry.to_numpy()
        regions = shapely.STRtree(shapes).query(shapes, "dwithin", _TOUCHING_DEG)
        return {(one, other) for one, other in self.of_region[regions].T.tolist() if one < other}

    def region_at(self, lon: float, lat: float) -> int | None:
        """Return the position of the region that holds a point, or lies beside it."""
        degrees = shapely.distance(self.places.geometry.to_numpy(), shapely.Point(lon, lat))
        return int(degrees.argmin()) if degrees.min() <= 0.1 else None

    def regions_named(self, name: str) -> list[int]:
        """Return a region for each area that a name could mean: none, one, or several if unclear.

        The name is that of a region or its code, or of an area, which means its region of most
        demand. A state that is neither stands for the region that holds its capital.
        """
        key, places = place_key(name), self.places
        labels = places[["region", "code"]].map(place_key)
        named = np.flatnonzero((labels == key).any(axis=1))
        areas = [at for at, area in enumerate(self.names) if place_key(area) == key]
        state = match_state(name)
        if state:
            named = named[places["is_state"].to_numpy()[named]]
        if areas and not (state and len(named)):
            own = named[self.of_region[named] == areas[0]]
            return [int(own[0] if len(own) else self.largest(places["demand_mw"])[areas[0]])]
        if state and not len(named) and not places["is_state"].all():
            capital = state_table().loc[state, ["capital_lon", "capital_lat"]]
            return [at for at in [self.region_at(*capital)] if at is not None]
        return list({self.of_region[at]: int(at) for at in named}.values())
