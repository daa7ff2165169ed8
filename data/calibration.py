"""Bringing the reanalysis into line with the Global Wind and Solar Atlases."""

from pathlib import Path

import numpy as np
import pandas as pd
from scipy.ndimage import gaussian_filter
from scipy.optimize import least_squares

from harmattan.core.arrays import Array
from harmattan.core.earth import KM_PER_DEGREE
from harmattan.nigeria import states as nigeria
from harmattan.nigeria.names import state_table
from harmattan.readers.grids.coverage import Outlines
from harmattan.readers.grids.geometry import GridGeometry

# Each state's area-weighted mean, and that of its best tenth of land, in the two atlases.
ATLAS = pd.read_csv(Path(__file__).with_name("atlas-by-state.csv"), index_col="state")
# The centre and speed of each state's windiest 0.25° cell in the wind atlas.
WIND_PEAKS = pd.read_csv(Path(__file__).with_name("wind-peak-by-state.csv"), index_col="state")
AFRICAN_GHI_EXCESS = 1.01
FITTED_BOUNDS = (0, 2, 17, 16)
_BLEND_KM, _FADE = 35, 0.05
# Holds a state's terms near its neighbours' where its two figures say little.
_LEVEL_RESTRAINT, _STRETCH_RESTRAINT = 0.03, 0.01
_BUMP_KM, _PEAK_WEIGHT, _BUMP_RESTRAINT = 25, 0.5, 0.02


def wind_at_100_m(
    at_10_m: Array, roughness_m: Array, relief_km: Array, spread_km: Array, lat: Array
) -> Array:
    """A regression on the wind atlas, over 39,469 African cells outside Nigeria."""
    return np.exp(
        0.8868
        + 0.5155 * np.log(at_10_m)
        - 0.0469 * np.log(roughness_m)
        + 0.6492 * relief_km
        + 0.1047 * np.minimum(np.abs(lat), 15) / 10
        - 0.3556 * spread_km
    )


def fitted_to_states(
    field: Array,
    geometry: GridGeometry,
    mean: str,
    best_tenth: str,
    peaks: pd.DataFrame | None = None,
) -> Array:
    """The field with a level and a stretch of its logarithm for each state, fitted to two columns
    of the atlas table. The terms blend across borders, and fade out beyond the country's.

    A stretch alone raises whichever cell the field already has highest, which may be the wrong one.
    So each of `peaks` (longitude, latitude, value) adds a Gaussian bump there, fitted so that the
    cells that touch the point have that value on average.
    """
    window = geometry.window_over(FITTED_BOUNDS)
    runs = Outlines.of(geometry.shapes_in_pixels(nigeria.state_shapes())).runs(window)
    share = np.zeros((len(ATLAS), window.height * window.width))
    share[runs.per_cell(runs.region), runs.cell_index(window)] = runs.per_cell(runs.share)
    share = share.reshape(-1, window.height, window.width)
    log = np.log(field[window.slices])
    area = np.where(np.isfinite(log), share * geometry.cell_areas_km2(window), 0)
    area /= area.sum(axis=(1, 2), keepdims=True)
    sigma = _BLEND_KM / geometry.cell_km
    weight = gaussian_filter(share, (0, sigma, sigma))
    weight /= np.hypot(weight.sum(axis=0), _FADE)
    departure = log - np.nansum(area * log, axis=(1, 2), keepdims=True)
    wanted = np.log(ATLAS.loc[state_table().index, [mean, best_tenth]].to_numpy().T)

    peak_lon, peak_lat, peak_values = np.zeros((3, 0)) if peaks is None else peaks.to_numpy().T
    lon, lat = geometry.centres(window)
    east, north = lon - peak_lon[:, None, None], lat - peak_lat[:, None, None]
    km = KM_PER_DEGREE * np.hypot(east * np.cos(np.radians(lat)), north)
    bumps = np.exp(-0.5 * (km / _BUMP_KM) ** 2)
    touching = (km < geometry.cell_km).reshape(len(km), log.size)
    patterns = np.concatenate([weight, weight * departure, bumps])

    def adjusted(terms: Array) -> Array:
        return np.exp(log + np.tensordot(terms, patterns, 1))

    def misfit(terms: Array) -> Array:
        values = np.nan_to_num(adjusted(terms)).ravel()
        order = np.argsort(-values)
        ranked = area.reshape(len(area), -1)[:, order]
        top = np.diff(np.minimum(ranked.cumsum(axis=1), 0.1), axis=1, prepend=0) / 0.1
        got = np.log([ranked @ values[order], top @ values[order]])
        at_peaks = touching @ values / touching.sum(axis=1)
        level, stretch, bump = np.split(terms, [len(ATLAS), 2 * len(ATLAS)])
        return np.concatenate(
            [
                (got - wanted).ravel(),
                _PEAK_WEIGHT * np.log(at_peaks / peak_values),
                _LEVEL_RESTRAINT * (level - level.mean()),
                _STRETCH_RESTRAINT * stretch,
                _BUMP_RESTRAINT * bump,
            ]
        )

    out = field.copy()
    out[window.slices] = adjusted(least_squares(misfit, np.zeros(len(patterns)), ftol=1e-6).x)
    return out
