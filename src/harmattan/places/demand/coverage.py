"""How much of each state a set of regions stands for.

Regions that fill a state should share all its demand, even if their populations add up to more or
less than the state's. Regions that cover part of it should get only that part. Borders and counts
are rough, so each rule fades in gradually: a small change of input never makes demand jump.
"""

import numpy as np
import pandas as pd

from harmattan.core.arrays import Array
from harmattan.nigeria.lgas import lga_counts, lgas_left_out
from harmattan.nigeria.states import overlaps_km2, state_areas_km2
from harmattan.places.demand.formula import share_of_whole
from harmattan.places.regions import Regions

# Regions with this much of a state's area fill it. The bundled borders are rough: OCHA's complete
# sets of LGAs measure 93% to 121% of their states.
WHOLE_STATE = 0.9
# Land that is left out may be a city, with up to this many times the state's density of people.
_MOST_CROWDING = 8
# Between these shares of Nigeria's area, missing land is more and more put down to rough borders.
_WHOLE_COUNTRY = (0.9, 0.98)
# Given populations that add up to the higher share of a state's count as all of it. Below the lower
# share they count as they are, and between the two they are scaled up.
_CENSUS_ERROR = (0.7, 0.9)
# If regions fill a state with under this share of its people, their figures are in another unit,
# such as thousands. They are then used only as weights.
_ONLY_WEIGHTS = 0.01
_LARGER_THAN_AN_LGA = 0.35  # as a share of its state's area


def land_km2(regions: Regions) -> Array:
    """Return the km² of each region (row) in each state (column); 0 for a whole state's row."""
    frame, shares = regions.frame, regions.state_shares
    land = shares * (frame["area_km2"].to_numpy() * ~frame["is_state"].to_numpy(bool))[:, None]
    # A large region may be assigned wholly to one state, yet spill over its border.
    large = (land > _LARGER_THAN_AN_LGA * state_areas_km2()).any(axis=1)
    land[large] = np.minimum(land[large], overlaps_km2(frame.geometry.to_numpy()[large]))
    return np.asarray(land)


def covered_fraction(claimed: Array, frame: pd.DataFrame, land: Array, *, given: bool) -> Array:
    """Return the fraction of each state that its regions stand for together, shaped (states,).

    `claimed` is the sum of their claims on each state. `frame` holds the regions that are not
    states. `given` says that the claims come from populations which the user gave for them.
    """
    areas = state_areas_km2()
    # The share of each state's land that no region covers, less an allowance for rough borders.
    left_out = np.maximum(WHOLE_STATE - land.sum(axis=0) / areas, 0)
    left_out *= np.interp(land.sum() / areas.sum(), _WHOLE_COUNTRY, (1, 0))
    # Missing LGAs are counted too, since a city's have many people but little land.
    lgas = lgas_left_out(frame["region"], frame["zone"])
    # The largest share of the state's people that could live in what is left out.
    room = _MOST_CROWDING * np.fmax(left_out, lgas)
    if given:
        # Given figures may count only some of the people on the land, such as those in towns. So
        # they are not raised to fit it, unless the regions are LGAs or finer, or the unit is off.
        are_lgas = ~np.isnan(lgas) | ((land > 0).sum(axis=0) >= lga_counts())
        room = np.where(are_lgas | ((claimed < _ONLY_WEIGHTS) & (left_out == 0)), room, 1)
        low, high = _CENSUS_ERROR
        stretched = np.interp(claimed, (0, low, high), (0, low, 1))
        claimed = np.where(lgas > 0, claimed, stretched)
    return share_of_whole(claimed, room)
