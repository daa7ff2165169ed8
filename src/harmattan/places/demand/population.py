"""People in each region, from a population grid."""

import re
from collections import Counter

import numpy as np
import shapely

from harmattan.core.arrays import Array
from harmattan.core.errors import HarmattanError, Mend
from harmattan.core.sources import Log
from harmattan.nigeria.demand_settings import Demand
from harmattan.readers.grids.coverage import Outlines
from harmattan.readers.grids.grid import FILL_VALUES, missed_regions
from harmattan.readers.grids.opening import open_grid
from harmattan.readers.grids.request import GridRequest
from harmattan.readers.tables.table import header_words


def population_by_region(
    settings: Demand, shapes: Array, expected: float | None, log: Log
) -> Array:
    """Return the people in each shape, from `demand.population_file`.

    If neither a setting nor the grid's name gives its unit, the one whose total is nearer
    `expected` is used.
    """
    path = settings.population_file
    assert path is not None
    grid = open_grid([path], GridRequest("population"), log)
    bounds = tuple(shapely.total_bounds(shapes))
    window = grid.geometry.window_over(bounds)
    # The unit is not known yet, so the grid is summed both ways.
    totals = {"count": np.zeros(len(shapes)), "density": np.zeros(len(shapes))}
    outlines = Outlines.of(grid.geometry.shapes_in_pixels(shapes))
    filled: Counter[float] = Counter()
    for tile in window.tiles(*grid.chunk_shape(1024)) if window else ():
        runs = outlines.runs(tile)
        if len(runs):
            values = grid.read(tile).astype(float)
            values[~((values >= 0) & (values < 1e19))] = 0  # the sea, and unsettled land
            fills = np.isin(values, np.array(FILL_VALUES, dtype=np.float32))
            cells, region, share = (
                runs.cell_index(tile),
                runs.per_cell(runs.region),
                runs.per_cell(runs.share),
            )
            filled.update(values.ravel()[np.unique(cells[fills.ravel()[cells]])].tolist())
            values[fills] = 0
            for unit, people in (
                ("count", values),
                ("density", values * grid.geometry.cell_areas_km2(tile)),
            ):
                totals[unit] += np.bincount(region, people.ravel()[cells] * share, len(shapes))
    for fill, count in filled.items():
        log.warn(
            "fill-value-ignored",
            f"{path.name}: {count:,} cells of {fill:.0f} are taken as no data, not as people.",
        )
    if not totals["count"].any():
        raise missed_regions(grid, bounds)
    if not shapely.covers(shapely.box(*grid.geometry.bounds()).buffer(0.05), shapes).all():
        raise HarmattanError(
            f"{path}: it covers only part of the regions. Give a wider grid.",
            Mend("demand.population_file"),
        )

    label = header_words(f"{path.stem} {grid.variable} {grid.unit or ''}")
    if settings.population_unit:
        unit = settings.population_unit
    elif re.search(r"\b(density|dens|pd|km ?2)\b", label):
        unit = "density"
    elif re.search(r"\b(counts?|ppp)\b", label):
        unit = "count"
    elif expected:
        unit = min(totals, key=lambda name: abs(np.log(totals[name].sum() / expected)))
    else:
        raise HarmattanError(
            f"{path}: it holds {totals['count'].sum():,.0f} people as counts, or "
            f"{totals['density'].sum():,.0f} as densities. Say which with "
            "--set demand.population_unit=count (or density).",
            Mend("demand.population_unit", tuple(totals)),
        )
    described = "people per cell" if unit == "count" else "people per km²"
    log.infer(
        "population-unit",
        f"{path.name}: read as {described}, {totals[unit].sum():,.0f} in all.",
        Mend("demand.population_unit", tuple(totals)),
    )
    log.read("population", path, unit=described)
    return totals[unit]
