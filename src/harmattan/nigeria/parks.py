"""Nine of Nigeria's national parks and game reserves, each known only by a point and an area."""

import csv
from dataclasses import dataclass
from functools import cache

import numpy as np
import shapely

from harmattan.core.arrays import Array
from harmattan.core.earth import KM_PER_DEGREE
from harmattan.nigeria import BUNDLED

PARKS_FILE = BUNDLED / "parks.csv"
PARKS_SOURCE = "A point and an area for nine parks and reserves: Wikipedia and others (reported)"


@dataclass(frozen=True)
class Park:
    name: str
    latitude: float
    longitude: float
    area_km2: float

    @property
    def reach_km(self) -> float:
        """How far from its point it may extend: the end of an oval twice as long as it is wide."""
        return float(np.sqrt(2 * self.area_km2 / np.pi))

    @property
    def reach(self) -> shapely.Polygon:
        """The circle of `reach_km` around its point, in longitude and latitude."""
        circle = shapely.Point(0, 0).buffer(self.reach_km / KM_PER_DEGREE)
        stretch = (1 / np.cos(np.radians(self.latitude)), 1)
        return shapely.transform(circle, lambda xy: xy * stretch + (self.longitude, self.latitude))


@cache
def parks() -> tuple[Park, ...]:
    """The bundled parks. They are a small part of Nigeria's protected land."""
    with PARKS_FILE.open(encoding="utf-8") as file:
        _, *rows = csv.reader(file)
    return tuple(Park(name, *map(float, figures)) for name, *figures in rows)


def parks_near(lon: Array, lat: Array) -> Array:
    """For each point, the name of the park within whose reach it lies, or ""."""
    names = np.full(len(lon), "", dtype=object)
    for park in parks():
        names[shapely.intersects_xy(park.reach, lon, lat)] = park.name
    return names
