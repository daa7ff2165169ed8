"""Where regions lie in relation to Nigeria's states."""

import json
from functools import cache

import numpy as np
import shapely

from harmattan.core.arrays import Array
from harmattan.core.earth import area_km2, shapes_holding
from harmattan.nigeria import BUNDLED

STATES_FILE = BUNDLED / "nigeria-states.geojson"
STATES_SOURCE = "Natural Earth (public domain), generalised"
# Limits for `state_shares`. Each rule fades in between two, so a small change never causes a jump.
_SLIVER = (0.08, 0.12)  # of the shape or of the state
_MOSTLY = (0.7, 0.85)  # OCHA's outlines of the states lie 89% or more in the bundled ones
_SMALL = (0.3, 0.4)  # of its main state; OCHA's largest LGA is 0.33
_LARGE = (1.4, 1.6)


@cache
def state_shapes() -> Array:
    """The 37 outlines, in the order of `names.state_table`."""
    features = json.loads(STATES_FILE.read_text())["features"]
    return np.array([shapely.geometry.shape(feature["geometry"]) for feature in features])


@cache
def state_areas_km2() -> Array:
    """Return the area of each bundled outline."""
    return area_km2(state_shapes())


def overlaps_km2(shapes: Array) -> Array:
    """The area that each shape (row) shares with each state (column)."""
    shape, state = shapely.STRtree(state_shapes()).query(shapes, predicate="intersects")
    areas = np.zeros((len(shapes), len(state_shapes())))
    areas[shape, state] = area_km2(shapely.intersection(shapes[shape], state_shapes()[state]))
    return areas


def states_at(points: Array, within_degrees: float = 0.0) -> Array:
    """The index of the state at or near each point, or -1."""
    found = shapes_holding(state_shapes(), points)
    rest = np.flatnonzero((found < 0) & ~shapely.is_missing(points))
    if within_degrees:
        point, state = shapely.STRtree(state_shapes()).query_nearest(points[rest], within_degrees)
        found[rest[point]] = state
    return found


def state_shares(shapes: Array) -> Array:
    """The share of each shape (row) that belongs to each state; a row of zeros abroad.

    The bundled borders are rough, so a shape that is small or mostly in one state is given to
    it whole, and slivers are dropped.
    """
    area = area_km2(shapes)[:, None]
    overlap = overlaps_km2(shapes)
    states = state_areas_km2()
    main = overlap.argmax(axis=1)
    inside = overlap.sum(axis=1)
    size = area[:, 0] / states[main]
    mostly = np.interp(overlap.max(axis=1) / inside.clip(1e-9), _MOSTLY, (0, 1))
    whole = np.maximum(mostly, np.interp(size, _SMALL, (1, 0))) * np.interp(size, _LARGE, (1, 0))
    overlap *= np.interp(overlap / np.minimum(states, area), _SLIVER, (0, 1))
    shares = overlap / area * (1 - whole[:, None])
    shares[np.arange(len(shapes)), main] += whole
    # A small coastal region can lie wholly beyond the bundled shore.
    abroad = np.flatnonzero(inside < 0.2 * area[:, 0])
    shares[abroad] = 0
    small = abroad[area[abroad, 0] < 1000]
    near = states_at(shapely.point_on_surface(shapes[small]), 0.1)
    shares[small[near >= 0], near[near >= 0]] = 1
    return shares


def mostly_in_nigeria(shapes: Array, areas: Array) -> bool:
    """Return whether over half of the shapes' area, given in km², is in Nigeria."""
    if len(shapes) > 30:
        inside = areas * (states_at(shapely.centroid(shapes)) >= 0)
    else:
        inside = overlaps_km2(shapes).sum(axis=1)
    return bool(inside.sum() > 0.5 * areas.sum())
