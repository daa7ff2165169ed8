"""Africa's towns, to say where a place is."""

from functools import cache

import numpy as np
import pandas as pd
import shapely

from harmattan.core.arrays import Array
from harmattan.core.earth import Bounds, cartesian_km
from harmattan.nigeria import BUNDLED
from harmattan.nigeria.states import state_shapes, states_at

TOWNS_FILE = BUNDLED / "towns.csv"
TOWNS_CREDIT = "GeoNames (CC BY 4.0)"
SIDES = ("north", "north-east", "east", "south-east", "south", "south-west", "west", "north-west")
_FURTHEST_KM = 300
_MARGIN_DEGREES = 0.25
_PAIRS_AT_ONCE = 2**15


@cache
def _towns() -> pd.DataFrame:
    # Namibia's code is "NA".
    return pd.read_csv(TOWNS_FILE, keep_default_na=False, na_values={"population": ""})


def towns_within(bounds: Bounds) -> pd.DataFrame:
    """`name`, `lon`, `lat` and `population`, largest first. A map of Nigeria gets only its own."""
    towns, box = _towns(), shapely.box(*bounds)
    west, south, east, north = box.buffer(_MARGIN_DEGREES).bounds
    keep = towns["lon"].between(west, east) & towns["lat"].between(south, north)
    country = shapely.box(*shapely.total_bounds(state_shapes())).buffer(_MARGIN_DEGREES)
    if country.covers(box) and states_at(np.array([box.centroid]), 0.1)[0] >= 0:
        keep &= towns["country"] == "NG"
    return towns.loc[keep, ["name", "lon", "lat", "population"]].reset_index(drop=True)


def nearest_towns(lon: Array, lat: Array, in_nigeria: Array) -> dict[str, Array]:
    """Return the columns `town`, `town_km` and `town_side`, such as "north" of the town.

    A point in Nigeria is named by a Nigerian town, though one over the border be nearer.
    """
    towns = _towns()
    found, placed = np.zeros(len(lon), dtype=int), np.isfinite(lon + lat)
    here, there = _positions(lon, lat), _positions(towns["lon"].to_numpy(), towns["lat"].to_numpy())
    for points, candidates in (
        (placed & in_nigeria, np.flatnonzero(towns["country"] == "NG")),
        (placed & ~in_nigeria, np.arange(len(towns))),
    ):
        found[points] = candidates[_nearest(here[points], there[candidates])]
    km = np.linalg.norm(here - there[found], axis=1)
    east = (lon - towns["lon"].to_numpy()[found]) * np.cos(np.radians(lat))
    bearing = np.nan_to_num(np.arctan2(east, lat - towns["lat"].to_numpy()[found]))
    side = np.array(SIDES, dtype=object)[np.rint(bearing / (np.pi / 4)).astype(int) % len(SIDES)]
    near = km <= _FURTHEST_KM
    return {
        "town": np.where(near, towns["name"].to_numpy(object)[found], ""),
        "town_km": np.where(near, km.round(1), np.nan),
        "town_side": np.where(near, side, ""),
    }


def _positions(lon: Array, lat: Array) -> Array:
    return np.column_stack(cartesian_km(lon, lat))


def _nearest(points: Array, towns: Array) -> Array:
    """Each point's nearest town. Comparing every pair is quicker than importing scipy."""
    weights = np.vstack([towns.T, -(towns**2).sum(axis=1) / 2])
    rows = np.column_stack([points, np.ones(len(points))])
    parts = np.array_split(rows, 1 + len(rows) * len(towns) // _PAIRS_AT_ONCE)
    return np.concatenate([(part @ weights).argmax(axis=1) for part in parts])
