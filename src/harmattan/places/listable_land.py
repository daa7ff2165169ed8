"""The part of each region in which a best location may be listed."""

from functools import lru_cache

import geopandas as gpd
import numpy as np
import shapely

from harmattan.core.arrays import Array
from harmattan.core.earth import KM_PER_DEGREE
from harmattan.nigeria.names import state_table
from harmattan.nigeria.parks import parks
from harmattan.nigeria.states import state_shapes
from harmattan.readers.grids.geometry import GridGeometry

# The bundled outlines are generalised. This far inside them, about 95% is in OCHA's states.
BORDER_MARGIN_KM = 6
_FEWEST_CELLS = 3
# A cell's corners, drawn in a little so that neighbouring cells do not touch.
_CORNER_COLS, _CORNER_ROWS = 0.002 + 0.996 * np.array([[0, 1, 1, 0], [0, 0, 1, 1]])


def listable_land(places: gpd.GeoDataFrame, grid: GridGeometry) -> Array:
    """A shape for each region: its land beyond the reach of parks. It is empty if there is none.

    A bundled state also loses the land along its border. A user's outlines are taken as exact.
    """
    shapes = places.geometry.to_numpy().copy()
    state = state_table().index.get_indexer(places["region"])
    bundled = (state >= 0) & shapely.equals_exact(shapes, state_shapes()[state])
    shapes[~bundled] = _without_parks(shapes[~bundled])
    if bundled.any():
        shapes[bundled] = _inner_states(grid)[state[bundled]]
    return np.asarray(shapes)


def _without_parks(shapes: Array) -> Array:
    for park in parks():
        near = shapely.intersects(park.reach, shapes)
        shapes[near] = shapely.difference(shapes[near], park.reach)
    return shapes


@lru_cache(maxsize=4)
def _inner_states(grid: GridGeometry) -> Array:
    inner = _without_parks(shapely.buffer(state_shapes(), -BORDER_MARGIN_KM / KM_PER_DEGREE))
    if grid.cell_km < BORDER_MARGIN_KM:
        return inner
    return np.array([_without_slivers(shape, grid) for shape in inner])


def _without_slivers(shape: shapely.Geometry, grid: GridGeometry) -> shapely.Geometry:
    """The part of a shape in cells whose centres it holds, or all of it if those are too few.

    A coarse cell's value says little about its corner: its windy hill may be in the next state.
    """
    window = grid.window_over(shape.bounds)
    if window is None:
        return shape
    rows, cols = np.nonzero(shapely.intersects_xy(shape, *grid.centres(window)))
    if len(rows) < _FEWEST_CELLS:
        return shape
    corners = grid.to_lonlat(
        window.cols[cols, None] + _CORNER_COLS, window.rows[rows, None] + _CORNER_ROWS
    )
    cells = shapely.multipolygons(shapely.polygons(np.stack(corners, axis=-1)))
    return shape.intersection(cells)
