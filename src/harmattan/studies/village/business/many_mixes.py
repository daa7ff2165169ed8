"""The least-cost mix at each of many places.

A short list has a search for every place. For a long one, searches are made on a lattice of
position, sunshine and diesel price, and each place's mix is interpolated from those around it.
"""

from dataclasses import fields, replace
from itertools import product

import numpy as np
import pandas as pd

from harmattan.core.arrays import Array
from harmattan.core.engine import Engine
from harmattan.readers.weather.dataset import one_place
from harmattan.studies.village.business.plant import MixSearch, PlantMix
from harmattan.studies.village.settings import Village
from harmattan.technology.solar.hourly import hourly_yield
from harmattan.technology.solar.weather_model import modelled_weather

_WEATHER = ["clock_h", "lon", "lat", "ghi"]
# Lattice steps: degrees east and north, and the logarithms of irradiation and of diesel's price.
_STEPS = np.array([1.0, 1.0, 0.25, 0.4])


def mixes_at(settings: Village, day_kw: Array, places: pd.DataFrame, engine: Engine) -> PlantMix:
    """Return a mix whose fields have a value for each place, or NaN where it has no data.

    `places` has the columns `clock_h`, `lon`, `lat`, `ghi` (kWh/m²/day) and `ngn_per_l`.
    """
    rows = np.full((len(places), len(fields(PlantMix))), np.nan)
    known = (places.notna().all(axis=1) & (places["ghi"] > 0)).to_numpy()
    places = places[known]
    corners, weights = _corners(places)
    if len(places.drop_duplicates()) <= len(corners.drop_duplicates(_WEATHER)):
        corners, weights = places, np.ones((1, len(places)))
    found = _searched(settings, day_kw, corners, engine)
    # PV's output is what varies smoothly, so its size is corrected for the place's own sun.
    sunnier = corners["ghi"].to_numpy() / np.tile(places["ghi"], len(weights))
    found = replace(found, pv_kw=found.pv_kw * sunnier)
    by_corner = np.array(found.as_row()).reshape(rows.shape[1], *weights.shape)
    rows[known] = (by_corner * weights).sum(axis=1).T
    return PlantMix(*rows.T)


def _corners(places: pd.DataFrame) -> tuple[pd.DataFrame, Array]:
    """Return the 16 lattice points around each place, and their weights, shaped (16, places)."""
    logarithms = np.log(places["ghi"]), np.log1p(places["ngn_per_l"])
    position = np.column_stack([places["lon"], places["lat"], *logarithms]) / _STEPS
    is_above = np.array(list(product((False, True), repeat=len(_STEPS))))[:, None]
    weights = np.where(is_above, position % 1, 1 - position % 1).prod(axis=2)
    nodes = np.where(is_above, np.ceil(position), np.floor(position)) * _STEPS
    lon, lat, log_ghi, log_price = nodes.reshape(-1, len(_STEPS)).T
    corners = {
        "clock_h": np.tile(places["clock_h"], len(weights)),
        "lon": lon,
        "lat": lat,
        "ghi": np.exp(log_ghi),
        "ngn_per_l": np.expm1(log_price),
    }
    return pd.DataFrame(corners), weights


def _searched(settings: Village, day_kw: Array, points: pd.DataFrame, engine: Engine) -> PlantMix:
    """Return the mix of each row, with one modelled weather for the rows that can share it."""
    rows, prices = np.empty((len(points), len(fields(PlantMix)))), points["ngn_per_l"].to_numpy()
    groups = points.groupby(_WEATHER).indices
    for done, ((clock_h, lon, lat, ghi), members) in enumerate(groups.items(), 1):
        weather = modelled_weather(one_place((lon, lat), clock_h), ghi, settings.weather.seed)
        sun = hourly_yield(weather, lat, settings.solar.plant, settings.pv.tilt_deg)
        search = MixSearch(settings, day_kw, sun.kwh_per_kw)
        for price in np.unique(prices[members]):
            rows[members[prices[members] == price]] = search.least_cost(price).as_row()
        if engine.progress:
            engine.progress("Designing mini-grids", done, len(groups))
    return PlantMix(*rows.T)
