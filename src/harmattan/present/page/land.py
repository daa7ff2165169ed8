"""The grids from which the page values every cell of land, and any point.

NPV and LCOE follow from a cell's capacity factor and its distance to the network, so the page
needs only those. `cells.js` reads them.
"""

import warnings
from collections.abc import Sequence
from dataclasses import asdict
from typing import TypedDict

import numpy as np
import shapely
from affine import Affine
from rasterio.transform import from_bounds

from harmattan.core.arrays import Array
from harmattan.core.earth import LONLAT, Bounds, shapes_holding
from harmattan.nigeria.parks import parks
from harmattan.places.ground.exclusions import ExcludedLand, ExcludedValues
from harmattan.places.ground.land_cover import COVER_GRID, ExcludedCover, cover_at
from harmattan.present.page.payload import Numbers, Runs, compact, packed, runs
from harmattan.readers.grids.geometry import GridGeometry
from harmattan.studies.screen.study import ScreenRun
from harmattan.survey.economics import economics_of
from harmattan.survey.preview import Preview, joined_preview
from harmattan.survey.region_plants import Surveyed
from harmattan.technology.cell_model import Cells
from harmattan.technology.registry import technology_named

# The most cells along a grid's longer side. Classes compress well, so they may have more.
_MOST_CELLS, _MOST_CLASSED_CELLS = 320, 720
_SAMPLES_PER_PROJECTED_CELL = 8
_LEGEND_STEPS = sorted([0.25, *(size * 10.0**n for size in (1, 2, 5) for n in range(-2, 9))])


class Lattice(TypedDict):
    """Where a grid lies: its first cell's outer corner and its steps, in degrees."""

    lon: float
    lat: float
    lon_step: float
    lat_step: float
    width: int
    height: int
    cell_km: float


class Classes(TypedDict):
    lattice: Lattice
    names: list[str]  # the first is empty
    index: Runs  # of each cell's name


class Distances(TypedDict):
    lattice: Lattice
    km: Numbers


class ResourceLegend(TypedDict):
    title: str
    breaks: list[float]
    colours: tuple[str, ...]


class PlantCells(TypedDict):
    """One technology in every cell, row by row. With no lattice, each region is one cell."""

    lattice: Lattice | None
    source_km: float | None  # the size of the run's own cells, where these are not the same
    capacity_factor: Numbers
    resource: Numbers
    is_filled: Runs  # 1 where the resource comes from the nearest land
    plant: Runs  # which of the plants on offer is cheapest
    legend: ResourceLegend | None


class LandData(TypedDict):
    technologies: dict[str, PlantCells]
    cover: Classes
    excluded: Classes
    undrawn: list[str]  # exclusions that are grids: drawing would read them all again
    network: Distances | None
    parks: list[dict[str, str | float]]


def land_data(run: ScreenRun, shapes: Array) -> LandData:
    """Return the page's grids over `shapes`, which are the regions as the page draws them."""
    bounds: Bounds = tuple(shapely.total_bounds(shapes).tolist())
    plan, cover = next(iter(run.surveyed.values())).plan, _cover_grid(bounds)
    previews = {
        name: [_fitted(joined_preview(one.plan, pieces), bounds) for pieces in one.previews]
        for name, one in run.surveyed.items()
        if not one.job.by_region
    }
    network: Distances | None = None
    if plan.network:
        # Where the grids share their edges, the page has fewer pieces of land to value.
        grids = [each[0].geometry for each in previews.values()] or [cover]
        finest = _extended(min(grids, key=lambda one: one.cell_km), bounds)
        grid = _refined(_coarsened(finest, _MOST_CELLS), _MOST_CELLS)
        km = plan.network.cell_distances_km(grid, grid.whole)
        network = {"lattice": _lattice(grid), "km": compact(km)}
    kinds, index = np.unique(np.append("", cover_at(*_centres(cover))), return_inverse=True)
    drawn = [layer for layer in plan.exclusions if not isinstance(layer, ExcludedValues)]
    return {
        "technologies": {
            name: _on_grid(run, one, previews[name], shapes)
            if name in previews
            else _by_region(one)
            for name, one in run.surveyed.items()
        },
        "cover": {"lattice": _lattice(cover), "names": kinds.tolist(), "index": runs(index[1:])},
        "excluded": _excluded(drawn, cover),
        "undrawn": [layer.name for layer in plan.exclusions if isinstance(layer, ExcludedValues)],
        "network": network,
        "parks": [asdict(park) | {"reach_km": park.reach_km} for park in parks()],
    }


def _lattice(grid: GridGeometry) -> Lattice:
    lon_step, _, lon, _, lat_step, lat = map(float, grid.coefficients)
    return {
        "lon": lon,
        "lat": lat,
        "lon_step": lon_step,
        "lat_step": lat_step,
        "width": int(grid.width),
        "height": int(grid.height),
        "cell_km": grid.cell_km,
    }


def _centres(grid: GridGeometry) -> tuple[Array, Array]:
    lon, lat = np.broadcast_arrays(*grid.centres(grid.whole))
    return lon.ravel(), lat.ravel()


def _extended(grid: GridGeometry, bounds: Bounds) -> GridGeometry:
    """The grid with whole cells added until it covers the bounds."""
    corners = np.array([~grid.transform * bounds[:2], ~grid.transform * bounds[2:]]).round(6)
    first = np.minimum(np.floor(corners.min(axis=0)), 0)
    last = np.maximum(np.ceil(corners.max(axis=0)), (grid.width, grid.height))
    width, height = map(int, last - first)
    placed = grid.transform * Affine.translation(*first.tolist())
    return GridGeometry(grid.crs, placed[:6], height, width)


def _refined(grid: GridGeometry, most_cells: int) -> GridGeometry:
    return grid.refined(max(1, most_cells // max(grid.height, grid.width)))


def _coarsened(grid: GridGeometry, most_cells: int) -> GridGeometry:
    factor = -(-max(grid.height, grid.width) // most_cells)
    placed = grid.transform * Affine.scale(factor)
    return GridGeometry(grid.crs, placed[:6], -(-grid.height // factor), -(-grid.width // factor))


def _cover_grid(bounds: Bounds) -> GridGeometry:
    window = COVER_GRID.window_over(bounds) or COVER_GRID.whole
    placed = COVER_GRID.transform * Affine.translation(window.col, window.row)
    part = GridGeometry(LONLAT, placed[:6], window.height, window.width)
    return _coarsened(part, _MOST_CLASSED_CELLS)


def _fitted(preview: Preview, bounds: Bounds) -> Preview:
    """The cells in longitude and latitude, and averaged in squares if they are too many."""
    grid, values = preview.geometry, preview.values
    if not grid.is_lonlat:
        west, south, east, north = bounds
        cells = min(_SAMPLES_PER_PROJECTED_CELL * max(grid.height, grid.width), 2 * _MOST_CELLS)
        step = max(east - west, north - south) / cells
        width, height = (max(1, round(side / step)) for side in (east - west, north - south))
        grid = GridGeometry(LONLAT, from_bounds(*bounds, width, height)[:6], height, width)
        rows, cols, inside = preview.geometry.cells_at(*grid.centres(grid.whole))
        values = np.where(inside, values[:, rows, cols], np.nan)
    coarse = _coarsened(grid, _MOST_CELLS)
    factor = round(coarse.coefficients[0] / grid.coefficients[0])
    spare = [(0, 0), (0, -grid.height % factor), (0, -grid.width % factor)]
    squares = np.pad(values, spare, constant_values=np.nan)
    squares = squares.reshape(len(values), coarse.height, factor, coarse.width, factor)
    with warnings.catch_warnings(action="ignore", category=RuntimeWarning):  # squares with no data
        return Preview(coarse, np.nanmean(squares, axis=(2, 4)))


def _on_grid(
    run: ScreenRun, surveyed: Surveyed, previews: Sequence[Preview], shapes: Array
) -> PlantCells:
    grid, source = previews[0].geometry, surveyed.plan.source
    offers = np.array([one.values.reshape(len(one.values), -1) for one in previews])
    plant = np.zeros(offers.shape[-1], dtype=int)
    if len(offers) > 1:
        plant = _cheapest_plants(run, surveyed, [Cells(*one) for one in offers], grid, shapes)
    resource, output, original = np.take_along_axis(offers, plant[None, None], axis=0)[0]
    is_same = source.is_lonlat and np.isclose(grid.coefficients[0], source.coefficients[0])
    return {
        "lattice": _lattice(grid),
        "source_km": None if is_same else source.cell_km,
        "capacity_factor": compact(output),
        "resource": compact(resource),
        "is_filled": runs(original < 0.5),
        "plant": runs(plant),
        "legend": _legend(surveyed, resource[np.isfinite(resource)]),
    }


def _by_region(surveyed: Surveyed) -> PlantCells:
    assessment, table = surveyed.assessment, surveyed.job.by_region
    assert table is not None
    return {
        "lattice": None,
        "source_km": None,
        "capacity_factor": packed(assessment.options.capacity_factor[0]),
        "resource": packed(table.resource),
        "is_filled": runs(np.zeros(assessment.places)),
        "plant": runs(np.broadcast_to(assessment.choice, assessment.places)),
        "legend": None,
    }


def _cheapest_plants(
    run: ScreenRun, surveyed: Surveyed, offers: Sequence[Cells], grid: GridGeometry, shapes: Array
) -> Array:
    """The plant that a site would get in each cell: the lowest LCOE at the run's middle rate."""
    scenario, network = run.scenario, surveyed.plan.network
    region = np.maximum(shapes_holding(shapes, shapely.points(*_centres(grid))), 0)
    km = network.cell_distances_km(grid, grid.whole).ravel() if network else 0.0
    costs = []
    for model, cells in zip(surveyed.assessment.models, offers, strict=True):
        economics = economics_of(
            scenario.finance, scenario.siting, surveyed.job.technology, model.settings, run.places
        )
        rate, mw = scenario.finance.middle_rate, scenario.sites.capacity_mw
        costs.append(economics.of(region).value(cells.output.astype(float), km, rate, mw).lcoe)
    return np.asarray(np.nan_to_num(costs, nan=np.inf).argmin(axis=0))


def _legend(surveyed: Surveyed, known: Array) -> ResourceLegend | None:
    """Round steps that span all but the outermost 1% of the resource's values."""
    if not len(known):
        return None
    colours = technology_named(surveyed.job.technology).grid_colours
    low, high = np.percentile(known, [1, 99])
    step = next(step for step in _LEGEND_STEPS if step * len(colours) >= high - low)
    steps = round((low + high) / 2 / step) + np.arange(1, len(colours)) - len(colours) // 2
    resource = surveyed.job.model.resource
    return {
        "title": f"{resource.title}, {resource.unit}",
        "breaks": (steps * step).round(2).tolist(),
        "colours": colours,
    }


def _excluded(layers: Sequence[ExcludedLand], cover: GridGeometry) -> Classes:
    """The first layer that excludes each cell."""
    only_cover = all(isinstance(layer, ExcludedCover) for layer in layers)
    grid = cover if only_cover else _refined(cover, _MOST_CLASSED_CELLS)
    names, index = [""], np.zeros((grid.height, grid.width), dtype=int)
    for layer in layers:
        new = layer.cells(grid, grid.whole) & (index == 0)
        if new.any():
            index[new] = len(names)
            names.append(layer.name.removeprefix("Land cover: "))
    return {"lattice": _lattice(grid), "names": names, "index": runs(index)}
