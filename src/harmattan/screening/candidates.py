"""Assessing candidate sites: the same plant and finance, at points."""

from dataclasses import dataclass

import geopandas as gpd
import numpy as np
import pandas as pd
import shapely

from harmattan.arrays import Array, ratio
from harmattan.errors import Notes
from harmattan.inputs import nigeria
from harmattan.inputs.earth import LONLAT, shapes_holding
from harmattan.inputs.region_table import NUMBER_COLUMNS
from harmattan.inputs.sites import Sites, report_swapped
from harmattan.scenario.screening import Scenario
from harmattan.scenario.technology import Technology
from harmattan.screening.assessment import Assessment, Sited
from harmattan.screening.cell_pass import cells_at
from harmattan.screening.economics import economics_of
from harmattan.screening.engine import Engine
from harmattan.screening.places import MEASURED
from harmattan.screening.regional import Ground
from harmattan.screening.yields import Cells, SolarYield, WindYield, YieldModel

_COAST_DEGREES = 0.1  # the bundled shore is rough; a site this near a region is priced as in it


@dataclass(frozen=True)
class Candidates:
    sites: Sites
    places: gpd.GeoDataFrame
    assessments: dict[Technology, Assessment]


def locate_sites(sites: Sites, regions: gpd.GeoDataFrame, notes: Notes) -> gpd.GeoDataFrame:
    """Each site with its region's labels and prices, and a note if it lies somewhere odd."""
    placed = np.isfinite(sites.lon + sites.lat)
    points, mirrored = shapely.points([sites.lon, sites.lat], [sites.lat, sites.lon])
    points[~placed] = mirrored[~placed] = None
    shapes = regions.geometry.to_numpy()
    home = shapes_holding(shapes, points)
    inside = home >= 0
    swapped = shapes_holding(shapes, mirrored) >= 0
    suspect = report_swapped(sites, inside, swapped, notes)
    outside = np.flatnonzero(placed & ~inside)
    site, region = shapely.STRtree(shapes).query_nearest(
        points[outside], _COAST_DEGREES, all_matches=False
    )
    home[outside[site]] = region

    inherited = ["region", "code", "zone", "geopolitical_zone", *NUMBER_COLUMNS]
    places = pd.DataFrame(regions[inherited]).reindex(home).reset_index(drop=True)
    places[inherited[:4]] = places[inherited[:4]].fillna("")
    places = places.assign(
        site=sites.names, longitude=sites.lon, latitude=sites.lat, population=np.nan, gdp=np.nan,
        gdp_unit="", demand_mw=sites.demand_mw,
    )  # fmt: skip
    note = np.where(inside, "", "Outside the regions: at sea or abroad?").astype(object)
    note[suspect] = "Outside the regions: latitude and longitude may be swapped"
    note[~placed] = "No coordinates"
    if not inside.all():
        notes.warn(
            f"{(~inside).sum():,} of {len(inside):,} sites lie outside the regions or have no "
            "coordinates. Their rows are kept, and marked in the note column."
        )
    if len(outside) > len(inside) / 2 and (nigeria.states_at(points[outside]) < 0).mean() > 0.5:
        notes.warn(
            "Sites outside Nigeria get Nigerian prices, and the bundled grid's Nigerian "
            "calibration."
        )
    return gpd.GeoDataFrame(places.assign(note=note), geometry=points, crs=LONLAT)


def assess_sites(
    scenario: Scenario,
    sites: Sites,
    places: gpd.GeoDataFrame,
    models: dict[Technology, YieldModel],
    ground: Ground,
    engine: Engine,
) -> Candidates:
    lon, lat = sites.lon, sites.lat
    placed = np.isfinite(lon + lat)
    grid_km, note = np.zeros(len(lon)), places["note"].to_numpy(object).copy()
    if ground.network:
        grid_km[placed] = ground.network.distance_km(lon[placed], lat[placed])
    for layer in ground.exclusions:
        hit = np.flatnonzero(placed)[layer.points(lon[placed], lat[placed])]
        note[hit] = _also(note[hit], f"On land excluded by {layer.name}")
    assessments = {}
    for technology, model in models.items():
        generator = scenario.generator(technology)
        if generator.from_table:
            values = places[MEASURED[technology]].to_numpy(float)
            cells = Cells(
                values, model.capacity_factor(values, lon, lat), 1.0 * np.isfinite(values)
            )
        else:
            cells = cells_at(model, lon, lat, engine, scenario.run.chunk_cells)
        own, mast = _measurements(sites, model)
        measured = np.isfinite(own) & placed
        resource = np.where(measured, own, cells.resource)
        capacity_factor = np.where(
            measured, mast.capacity_factor(own, lon, lat), cells.capacity_factor
        )
        coverage = np.where(measured, 1.0, np.asarray(cells.original))
        known = np.isfinite(capacity_factor)
        reasons = note.copy()
        for where, reason in (
            (placed & ~known, f"No {technology} data"),
            (known & (coverage == 0), "Resource filled from the nearest land cell"),
            (measured, "Measured resource"),
        ):
            reasons[where] = _also(reasons[where], reason)
        for_demand = np.where(
            np.isnan(sites.demand_mw),
            scenario.sites.capacity_mw,
            ratio(sites.demand_mw, capacity_factor),
        )
        capacity = np.where(np.isnan(sites.capacity_mw), for_demand, sites.capacity_mw)
        assessments[technology] = Assessment(
            technology,
            model,
            economics_of(scenario, technology, places),
            generator.density_mw_per_km2,
            resource,
            resource * np.where(measured, mast.adjustment, model.adjustment),
            np.array([model.resource.unit, mast.resource.unit], dtype=object)[measured.astype(int)],
            coverage,
            np.full(len(lon), np.nan),
            reasons,
            Sited(capacity_factor[None], grid_km[None], np.where(known, capacity, np.nan)[None]),
        )
    return Candidates(sites, places, assessments)


def _measurements(sites: Sites, model: YieldModel) -> tuple[Array, YieldModel]:
    if isinstance(model, WindYield):
        return sites.wind_m_s, model.for_measurements(sites.wind_height_m)
    assert isinstance(model, SolarYield)
    return sites.ghi_kwh_m2_day, model.for_measurements()


def _also(notes: Array, more: str) -> Array:
    return np.where(notes == "", more, notes + f"; {more}")
