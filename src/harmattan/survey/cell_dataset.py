"""Per-cell capacity factor, NPV and LCOE as a lazy Dataset."""

from functools import partial
from uuid import uuid4

import numpy as np
import xarray as xr
from dask.delayed import delayed
from pyproj import CRS

from harmattan.core.arrays import Array
from harmattan.nigeria.finance_settings import Finance
from harmattan.readers.grids.geometry import Window
from harmattan.survey.economics import Economics
from harmattan.survey.jobs import SurveyJob, SurveyPlan
from harmattan.survey.region_plants import Surveyed

_CELLS_AT_ONCE = 1 << 16  # so that a valuation's many arrays stay in the processor's cache
VARIABLES = {
    "capacity_factor": {"long_name": "Net capacity factor", "units": "1"},
    "npv_usd_per_kw": {"long_name": "Net present value", "units": "USD/kW"},
    "lcoe_usd_per_kwh": {"long_name": "Levelised cost of electricity", "units": "USD/kWh"},
}


def cell_dataset(surveyed: Surveyed, finance: Finance, chunk_cells: int) -> xr.Dataset:
    """Return a lazy Dataset of capacity factor by (y, x), and NPV and LCOE by (rate, y, x).

    NPV is in $/kW and LCOE in $/kWh. They are NaN outside the regions, on excluded land, and where
    there is no data.
    """
    import dask.array as da  # slow to import, and most runs never ask for cells

    plan, rates = surveyed.plan, finance.rates
    shared = delayed(
        (plan, surveyed.jobs, surveyed.assessment.choice, surveyed.assessment.economics),
        traverse=False,
        name=f"plan-{uuid4().hex}",
    )
    layers = 1 + 2 * len(rates)
    side = max(4, chunk_cells // int(np.ceil(np.sqrt(layers / 8))))
    rows: dict[int, list[da.Array]] = {}
    for window in plan.window.tiles(side, side):
        block = delayed(partial(_value_cells, window=window, rates=rates))(shared)
        shape = (layers, window.height, window.width)
        rows.setdefault(window.row, []).append(da.from_delayed(block, shape, dtype=np.float32))
    stack = da.block(list(rows.values()))

    geometry, window = plan.geometry, plan.window
    a, b, c, d, e, f = geometry.coefficients
    corner = (c + a * window.col + b * window.row, f + d * window.col + e * window.row)
    crs = CRS.from_user_input(geometry.crs)
    y_attrs, x_attrs = sorted(crs.cs_to_cf()[:2], key=lambda axis: axis["axis"], reverse=True)
    placement = " ".join(repr(float(v)) for v in (corner[0], a, b, corner[1], d, e))
    mapping = {**crs.to_cf(), "spatial_ref": crs.to_wkt(), "GeoTransform": placement}
    by_rate = ("discount_rate", "y", "x")
    arrays = (("y", "x"), stack[0]), (by_rate, stack[1::2]), (by_rate, stack[2::2])
    return xr.Dataset(
        {
            name: (*array, {**attrs, "grid_mapping": "spatial_ref"})
            for (name, attrs), array in zip(VARIABLES.items(), arrays, strict=True)
        },
        coords={
            "discount_rate": ("discount_rate", np.array(rates), {"units": "1"}),
            "y": ("y", f + e * (window.rows + 0.5), y_attrs),
            "x": ("x", c + a * (window.cols + 0.5), x_attrs),
            "spatial_ref": ((), 0, mapping),
        },
        attrs={
            "technology": surveyed.job.technology,
            "rate_basis": finance.basis,
            "Conventions": "CF-1.8",
        },
    )


def _value_cells(
    shared: tuple[SurveyPlan, tuple[SurveyJob, ...], Array | int, Economics],
    *,
    window: Window,
    rates: tuple[float, ...],
) -> Array:
    """Capacity factor, then NPV and LCOE at each rate in turn."""
    plan, jobs, choice, economics = shared
    out = np.full((1 + 2 * len(rates), window.height * window.width), np.nan, dtype=np.float32)
    runs = plan.outlines.runs(window)
    if len(runs):
        # A border cell takes the prices of the region that holds most of it.
        owner = np.full(out.shape[1], -1)
        order = np.argsort(runs.per_cell(runs.share), kind="stable")
        owner[runs.cell_index(window)[order]] = runs.per_cell(runs.region)[order]
        for layer in plan.exclusions:
            owner[layer.cells(plan.geometry, window).ravel()] = -1
        cell = np.flatnonzero(owner >= 0)
        capacity_factor = np.zeros(len(cell))
        chosen = np.broadcast_to(choice, plan.regions)[owner[cell]]
        for at, job in enumerate(jobs):
            if not (here := chosen == at).any():
                continue
            if job.by_region:
                capacity_factor[here] = job.by_region.output[owner[cell[here]]]
            else:
                source = plan.source_cells(window)
                values = plan.on_split_cells(job.model.read(source).output, source, window)
                capacity_factor[here] = values.ravel()[cell[here]]
        km = plan.network.cell_distances_km(plan.geometry, window).ravel() if plan.network else None
        out[0, cell] = capacity_factor
        for start in range(0, len(cell), _CELLS_AT_ONCE):
            part = slice(start, start + _CELLS_AT_ONCE)
            some = cell[part]
            prices, grid_km = economics.of(owner[some]), 0.0 if km is None else km[some]
            for at, rate in enumerate(rates):
                value = prices.value(capacity_factor[part], grid_km, rate)
                out[1 + 2 * at][some], out[2 + 2 * at][some] = value.npv, value.lcoe
    return out.reshape(-1, window.height, window.width)
