"""Region outlines made light enough to draw, and where their labels go."""

from typing import NamedTuple

import numpy as np
import pandas as pd
import shapely

from harmattan.core.arrays import Array
from harmattan.nigeria.states import state_areas_km2, state_shapes

_MAX_VERTICES, _VERTICES_PER_REGION = 12_000, 40
MAX_LABELS = 60
_MOST_OF_NIGERIA = 0.935
_POLYGONAL = (shapely.GeometryType.POLYGON, shapely.GeometryType.MULTIPOLYGON)


class MapLabel(NamedTuple):
    """A region's name on a map. The page's scripts read these fields by position."""

    name: str
    short_name: str  # a state's two letters, or empty
    lat: float
    lon: float
    room_degrees: float  # the width of the largest circle inside the region


def simplified(shapes: Array) -> Array:
    """The outlines with fewer vertices. Any gap between neighbours stays far below a pixel."""
    budget = max(_MAX_VERTICES, _VERTICES_PER_REGION * len(shapes))
    west, south, east, north = shapely.total_bounds(shapes)
    extent = max(east - west, north - south)
    tolerance, light = extent / 8000, shapes
    while shapely.get_num_coordinates(light).sum() > budget and tolerance < extent / 400:
        light = shapely.simplify(light, tolerance)
        tolerance *= 2
    digits = int(np.clip(np.ceil(np.log10(8000 / extent)), 3, 7))
    return _drawable(shapely.transform(light, lambda points: points.round(digits)), shapes, digits)


def _drawable(rounded: Array, exact: Array, digits: int) -> Array:
    """Mend the polygons that rounding has made invalid, or has flattened to nothing."""
    out = np.array(rounded, dtype=object)
    broken = ~shapely.is_valid(out)
    out[broken] = shapely.make_valid(out[broken], method="structure", keep_collapsed=False)
    for index in np.flatnonzero(~np.isin(shapely.get_type_id(out), _POLYGONAL)):
        parts = shapely.get_parts(shapely.get_parts(out[index]))
        out[index] = shapely.MultiPolygon(list(parts[shapely.area(parts) > 0]))
    gone = ~(shapely.area(out) > 0)
    out[gone] = shapely.buffer(exact[gone], 10.0**-digits, quad_segs=1)
    return out


def spans_the_country(places: pd.DataFrame) -> bool:
    """Whether the places' area is nearly that of Nigeria, or more."""
    return bool(places["area_km2"].sum() > _MOST_OF_NIGERIA * state_areas_km2().sum())


def backdrop(places: pd.DataFrame) -> Array | None:
    """Nigeria's states, to draw behind regions that are only part of the country."""
    if places["in_nigeria"].any() and not spans_the_country(places):
        return state_shapes()
    return None


def label_points(places: pd.DataFrame, shapes: Array) -> list[MapLabel]:
    """A label at the widest part of each region, or none if the regions are too many."""
    if len(places) > MAX_LABELS:
        return []
    circles = shapely.maximum_inscribed_circle(shapes, 0.01)
    centres = shapely.get_point(circles, 0)
    out = []
    for name, code, is_state, centre, radius in zip(
        places["region"],
        places["code"],
        places["is_state"],
        centres,
        shapely.length(circles),
        strict=True,
    ):
        name = "FCT" if code == "NG-FC" else name
        short = code[3:] if is_state else ""
        out.append(
            MapLabel(name, short, round(centre.y, 4), round(centre.x, 4), round(2 * radius, 4))
        )
    return out
