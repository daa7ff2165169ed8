"""How many connections each site of a list has."""

import numpy as np

from harmattan.core.arrays import Array
from harmattan.core.errors import Mend, listing
from harmattan.core.notices import Notes
from harmattan.places.sites import Sites
from harmattan.studies.village.business_settings import Business


def site_connections(sites: Sites, business: Business, typical: int, notes: Notes) -> Array:
    """Return whole connections, from each site's connections, else households, else population.

    A list with none of them gets `typical` at every site. Otherwise a site with none gets
    `business.connections`, or NaN if that is unset. So does a site whose size is zero.
    """
    per_household = business.connections_per_household
    per_unit = {
        "connections": 1.0,
        "households": per_household,
        "population": per_household / business.people_per_household,
    }
    connections, name = np.full(len(sites.names), np.nan), sites.path.name
    for key, counts in sites.counts.items():
        if (used := np.isnan(connections) & np.isfinite(counts)).any():
            connections[used] = np.round(counts[used] * per_unit[key])
            notes.infer(
                "sites-sized",
                f"{name}: {used.sum():,} sites are sized by their {key}"
                + ("." if key == "connections" else f", times {per_unit[key]:.3g}."),
            )
    unsized = np.isnan(connections)
    if unsized.all() or (unsized.any() and business.connections):
        notes.warn(
            "sites-unsized",
            f"{name}: {unsized.sum():,} sites have no connections, households or population, so "
            f"each is given {typical:,} connections.",
            Mend("sites.columns.connections", tuple(sites.own.columns)),
        )
        connections[unsized] = typical
    if (empty := ~(connections > 0)).any():
        notes.warn(
            "sites-without-customers",
            f"{name}: {empty.sum():,} sites have a blank or zero size, so they have no result: "
            f"{listing(np.array(sites.names, dtype=object)[empty], 4)}. Fill them in; for the "
            "blank ones, --connections N gives a size.",
            Mend("business.connections"),
        )
    return np.where(empty, np.nan, connections)
