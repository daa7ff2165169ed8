"""Assessing candidate sites: the same plant and finance, at points."""

from collections.abc import Sequence
from dataclasses import dataclass

import geopandas as gpd
import numpy as np
import pandas as pd

from harmattan.core.arrays import Array, ratio
from harmattan.core.engine import Engine
from harmattan.core.errors import listing
from harmattan.core.notices import Notes
from harmattan.nigeria.finance_settings import Finance
from harmattan.places.ground.ground import Ground
from harmattan.places.ground.land_cover import ExcludedCover, cover_at
from harmattan.places.sites import Sites
from harmattan.settings.siting import Siting
from harmattan.survey.assessment import Assessment, Sited, from_table, with_note
from harmattan.survey.choice import cheapest
from harmattan.survey.economics import economics_of
from harmattan.survey.task_graph import cells_at
from harmattan.technology.interface import YieldModel


@dataclass(frozen=True)
class Candidates:
    """The sites of a run, their table of places, and an assessment for each technology."""

    sites: Sites
    places: gpd.GeoDataFrame
    assessments: dict[str, Assessment]


def plain_values(column: pd.Series) -> Array:
    """Return a column as a numpy array in which equal texts share one object, to save memory."""
    if column.dtype.kind == "f":
        return np.asarray(column)
    index, levels = pd.factorize(column, use_na_sentinel=False)
    return np.asarray(np.asarray(levels, dtype=object)[index])


def assess_sites(
    models: Sequence[YieldModel],
    sites: Sites,
    places: gpd.GeoDataFrame,
    usual_mw: float,
    ground: Ground,
    siting: Siting,
    finance: Finance,
    engine: Engine,
    notes: Notes,
) -> Candidates:
    """Return each technology's plant at each site.

    A site's own measurement replaces the grid's value. Its plant has the site's capacity, else the
    capacity that meets its demand, else `usual_mw`. Sites on excluded land are valued too.
    """
    lon, lat = sites.lon, sites.lat
    placed = np.isfinite(lon + lat)
    grid_km, note = np.zeros(len(lon)), plain_values(places["note"])
    if ground.network:
        grid_km[placed] = ground.network.distance_km(lon[placed], lat[placed])
    for layer, hit in ground.excluding(lon, lat):
        if not isinstance(layer, ExcludedCover):
            note[hit] = with_note(note[hit], f"On land excluded by {layer.name}")
        elif len(hit):
            # Land cover is too coarse to rule out one site, so it gets no note of its own.
            notes.caution(
                "sites-on-excluded-cover",
                f"{len(hit):,} of {len(lon):,} sites lie in a 5.5 km cell that is mostly "
                f"{layer.kind}, which is excluded land: {listing(places['site'][hit], 4)}. "
                "They are valued all the same; see the land_cover column.",
            )
    located = {name: plain_values(places[name]) for name in ("town", "town_km", "town_side")}
    located["land_cover"] = cover_at(lon, lat)
    offers: dict[str, list[Assessment]] = {}
    for model in models:
        technology = model.resource.technology
        cells = from_table(model, places, lon, lat) or cells_at(model, lon, lat, engine)
        # `mast` is the same plant, fed by the sites' own measurements.
        own, mast = model.on_measurements(sites) or (np.full(len(lon), np.nan), model)
        measured = np.isfinite(own) & placed
        resource = np.where(measured, own, cells.resource)
        capacity_factor = np.where(measured, mast.output(own, lon, lat), cells.output)
        coverage = np.where(measured, 1.0, np.asarray(cells.original))
        known = np.isfinite(capacity_factor)
        reasons = note.copy()
        for where, reason in (
            (placed & ~known, f"No {technology} data"),
            (measured, "Measured resource"),
        ):
            reasons[where] = with_note(reasons[where], reason)
        if (filled := known & (coverage == 0)).any():
            notes.limit(
                "coast-filled",
                "The bundled grid has no data on coasts and lakes, so these sites take the nearest "
                f"land's, and have a data_coverage of 0: {listing(places['site'][filled], 4)}.",
            )
        if measured.any():
            mast.warn_of_assumptions(lon[measured], lat[measured], notes)
        model.resource.warn_of_reach(lon[known & ~measured], lat[known & ~measured], notes)
        from_mast = mast.details(lon, lat)
        details = {
            name: np.where(known, np.where(measured, from_mast[name], values), np.nan)
            for name, values in model.details(lon, lat).items()
        }
        for_demand = np.where(
            np.isnan(sites.demand_mw),
            usual_mw,
            ratio(sites.demand_mw, capacity_factor),
        )
        capacity = np.where(np.isnan(sites.capacity_mw), for_demand, sites.capacity_mw)
        capacity[~known] = np.nan
        adjustment = np.where(measured, mast.adjustment(lon, lat), model.adjustment(lon, lat))
        units = np.array([model.resource.unit, mast.resource.unit], dtype=object)
        offer = Assessment(
            models=(model,),
            economics=economics_of(finance, siting, technology, model.settings, places),
            resource_mean=resource,
            resource_adjusted=resource * adjustment,
            resource_unit=units[measured.astype(int)],
            data_coverage=coverage,
            eligible_km2=np.full(len(lon), np.nan),
            note=reasons,
            options=Sited(capacity_factor[None], grid_km[None], capacity[None], resource[None]),
            details=details | located,
            measured=measured,
        )
        offers.setdefault(technology, []).append(offer)
    assessments = {name: cheapest(each, finance.middle_rate) for name, each in offers.items()}
    return Candidates(sites, places, assessments)
