"""Supply curves, best locations, and the land that each exclusion removes."""

from collections.abc import Iterable

import geopandas as gpd
import numpy as np
import pandas as pd
import shapely

from harmattan.core.arrays import HOURS_PER_YEAR, Array, cumsum_within
from harmattan.core.earth import LONLAT
from harmattan.nigeria.finance_settings import Finance
from harmattan.nigeria.towns import nearest_towns
from harmattan.places.listable_land import listable_land
from harmattan.survey.region_plants import Surveyed

ALL_REGIONS = "All regions"
_NATIONAL_STEPS = 500


def _labels(places: pd.DataFrame, region: Array) -> dict[str, Array]:
    """Position -1 stands for all regions together."""
    last = {"region": ALL_REGIONS, "code": "", "zone": ""}
    return {
        name: np.append(places[name].to_numpy(object), label)[region]
        for name, label in last.items()
    }


def supply_curves(
    places: pd.DataFrame, surveyed: Iterable[Surveyed], finance: Finance
) -> pd.DataFrame:
    """Cumulative GW and TWh a year of eligible land by LCOE, for each region and for all."""
    parts = []
    for assessment in (one.assessment for one in surveyed):
        curve = assessment.curve
        assert curve is not None
        gw = curve.area_km2 * assessment.density_mw_per_km2 / 1000
        twh = gw * curve.capacity_factor * HOURS_PER_YEAR / 1000
        for rate in finance.rates:
            lcoe = assessment.value_land(rate).lcoe
            steps = np.flatnonzero(np.isfinite(lcoe))
            for group in (np.full(len(lcoe), -1), curve.region):
                order = steps[np.lexsort((lcoe[steps], group[steps]))]
                part = pd.DataFrame(
                    {
                        **_labels(places, group[order]),
                        "technology": assessment.technology,
                        "discount_rate": rate,
                        "rate_basis": finance.basis,
                        "lcoe_usd_per_kwh": lcoe[order],
                        "cumulative_gw": cumsum_within(gw[order], group[order]),
                        "cumulative_twh": cumsum_within(twh[order], group[order]),
                    }
                )
                if group is not curve.region and len(part) > _NATIONAL_STEPS:
                    part = part.iloc[
                        np.linspace(0, len(part) - 1, _NATIONAL_STEPS).round().astype(int)
                    ]
                parts.append(part)
    return pd.concat(parts, ignore_index=True)


def best_locations(
    places: gpd.GeoDataFrame, surveyed: Iterable[Surveyed], finance: Finance
) -> gpd.GeoDataFrame:
    """Each region's cheapest cells at the run's middle rate. The index is the region's position."""
    parts = []
    for one in surveyed:
        peaks = one.survey.peaks
        points = _points_inside(one, listable_land(places, one.plan.source)[peaks.region])
        capacity_factor, km = peaks.capacity_factor.astype(float), peaks.grid_km.astype(float)
        plant_mw = one.assessment.sited(np.array([[finance.middle_rate]])).capacity_mw[0]
        value = one.assessment.economics.of(peaks.region).value(
            capacity_factor, km, finance.middle_rate, plant_mw[peaks.region]
        )
        lon, lat = shapely.get_x(points), shapely.get_y(points)
        columns = {
            **_labels(places, peaks.region),
            "technology": one.job.technology,
            "rank": cumsum_within(np.ones(len(points), dtype=int), peaks.region),
            "longitude": lon,
            "latitude": lat,
            "cell_km": round(one.plan.source.cell_km, 3),
            "resource": peaks.resource.astype(float),
            "capacity_factor": capacity_factor,
            "grid_km": km if one.plan.network else np.nan,
            "discount_rate": finance.middle_rate,
            "rate_basis": finance.basis,
            "lcoe_usd_per_kwh": value.lcoe,
            "npv_usd_per_kw": value.npv,
            **nearest_towns(lon, lat, places["in_nigeria"].to_numpy()[peaks.region]),
            "geometry": points,
        }
        # A station's value says nothing about where in its region is best.
        rows = pd.DataFrame(columns, index=peaks.region)
        parts.append(rows.iloc[:0] if one.job.by_region else rows)
    return gpd.GeoDataFrame(pd.concat(parts), geometry="geometry", crs=LONLAT)


def _points_inside(surveyed: Surveyed, shapes: Array) -> Array:
    """Each best cell's centre. One outside its region moves to the cell's part inside."""
    geometry, peaks = surveyed.plan.geometry, surveyed.survey.peaks
    points = shapely.points(*geometry.to_lonlat(peaks.col + 0.5, peaks.row + 0.5))
    shapely.prepare(shapes)
    outside = np.flatnonzero(~shapely.intersects(shapes, points))
    col, row = peaks.col[outside, None] + [0, 1, 1, 0], peaks.row[outside, None] + [0, 0, 1, 1]
    cells = shapely.polygons(np.stack(geometry.to_lonlat(col, row), axis=-1))
    moved = shapely.point_on_surface(shapely.intersection(cells, shapes[outside]))
    points[outside] = np.where(shapely.is_empty(moved), points[outside], moved)
    return np.asarray(points)


def _with_total(by_region: Array) -> Array:
    return np.append(by_region, by_region.sum())


def excluded_land(places: pd.DataFrame, surveyed: Iterable[Surveyed]) -> pd.DataFrame:
    """The km² that each exclusion covers, and the km² that it removes beyond earlier ones."""
    parts = []
    for one in surveyed:
        areas = one.survey.areas
        for at, layer in enumerate(one.plan.exclusions):
            columns = {
                **_labels(places, np.append(np.arange(len(places)), -1)),
                "technology": one.job.technology,
                "layer": layer.name,
                "land_km2": _with_total(areas.with_data_km2),
                "covered_km2": _with_total(areas.covered_km2[at]),
                "removed_km2": _with_total(areas.removed_km2[at]),
            }
            parts.append(pd.DataFrame(columns))
    return pd.concat(parts, ignore_index=True) if parts else pd.DataFrame()
