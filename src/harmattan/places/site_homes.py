"""The region that each site lies in, and the prices that it takes from there."""

import geopandas as gpd
import numpy as np
import pandas as pd
import shapely

from harmattan.core.arrays import Array
from harmattan.core.earth import LONLAT, shapes_holding
from harmattan.core.errors import listing
from harmattan.core.notices import Notes
from harmattan.nigeria.parks import parks_near
from harmattan.nigeria.states import states_at
from harmattan.nigeria.towns import nearest_towns
from harmattan.places.countries import countries_of
from harmattan.places.region_table import NUMBER_COLUMNS
from harmattan.places.site_lists import states_of
from harmattan.places.sites import Sites, report_swapped

# The bundled shore is rough, so a site within about 25 km of a region counts as in it.
_COAST_DEGREES = 0.225
NEAR_PARK = "In or near "  # starts the note of a site within reach of a park
OUTSIDE = "Outside the regions"  # starts the note of a site that no region holds
_TARIFFS = ["tariff_usd_per_kwh", "tariff_ngn_per_kwh"]


def locate_sites(sites: Sites, regions: gpd.GeoDataFrame, notes: Notes) -> gpd.GeoDataFrame:
    """Each site with its region's labels and its prices, and a note if it lies somewhere odd."""
    placed = np.isfinite(sites.lon + sites.lat)
    points = shapely.points(sites.lon, sites.lat)
    points[~placed] = None
    shapes = regions.geometry.to_numpy()
    home = _homes(shapes, points)
    if (states := states_of(sites)) is not None:
        # An LGA's state is known, and the bundled borders are too rough to overrule it.
        named = {name: at for at, name in enumerate(regions["region"].where(regions["is_state"]))}
        home = np.array([named.get(state, at) for state, at in zip(states, home, strict=True)])
    inside, suspect = home >= 0, np.zeros(len(home), dtype=bool)
    if not inside.all():
        mirrored = shapely.points(sites.lat, sites.lon)
        mirrored[~placed] = None
        suspect = report_swapped(sites, inside, _homes(shapes, mirrored) >= 0, notes)

    inherited = ["region", "code", "zone", "geopolitical_zone", *NUMBER_COLUMNS]
    places = pd.DataFrame(regions[inherited]).reindex(home).reset_index(drop=True)
    places[inherited[:4]] = places[inherited[:4]].fillna("")
    own = sites.prices.reindex(columns=list(NUMBER_COLUMNS))
    places.loc[own[_TARIFFS].notna().any(axis=1), _TARIFFS] = np.nan
    places[own.columns] = own.fillna(places[own.columns])
    in_nigeria = np.append(regions["in_nigeria"], False)[home]
    in_nigeria[~inside] = states_at(points[~inside]) >= 0
    places = places.assign(
        site=sites.names, longitude=sites.lon, latitude=sites.lat, population=np.nan, gdp=np.nan,
        gdp_unit="", demand_mw=sites.demand_mw, **nearest_towns(sites.lon, sites.lat, in_nigeria),
    )  # fmt: skip
    note = np.where(inside, "", f"{OUTSIDE}: at sea or abroad?").astype(object)
    note[suspect] = f"{OUTSIDE}: latitude and longitude may be swapped"
    note[~placed] = "No coordinates"
    note = _with_parks(note, sites, notes)
    if not inside.all():
        notes.warn(
            "sites-outside-regions",
            f"{(~inside).sum():,} of {len(inside):,} sites lie outside the regions or have no "
            f"coordinates: {listing(places['site'][~inside], 4)}. Their rows are kept, and marked "
            "in the note column.",
        )
    country = countries_of(sites.lon, sites.lat, in_nigeria)
    # A site just offshore is in the country of its region.
    places["country"] = np.where(country == "", np.append(regions["country"], "")[home], country)
    return gpd.GeoDataFrame(places.assign(note=note), geometry=points, crs=LONLAT)


def _with_parks(note: Array, sites: Sites, notes: Notes) -> Array:
    """The sites' notes, with the park that each may lie in."""
    park = parks_near(sites.lon, sites.lat)
    near = np.flatnonzero(park != "")
    if len(near):
        notes.caution(
            "sites-near-park",
            f"{len(near):,} of {len(park):,} sites are in or near a national park or reserve: "
            f"{listing((sites.names[at] for at in near), 4)}. They are valued all the same, and "
            "the note column names the park. Check its boundary.",
        )
    note[near] = np.where(note[near] == "", "", note[near] + "; ") + NEAR_PARK + park[near]
    return note


def _homes(shapes: Array, points: Array) -> Array:
    """The index of the shape that holds each point or lies just beside it, or -1."""
    home = shapes_holding(shapes, points)
    rest = np.flatnonzero((home < 0) & ~shapely.is_missing(points))
    site, region = shapely.STRtree(shapes).query_nearest(
        points[rest], _COAST_DEGREES, all_matches=False
    )
    home[rest[site]] = region
    return home
