"""Regions that are local government areas take the bundled shares of their states' people."""

from dataclasses import dataclass

import geopandas as gpd
import numpy as np

from harmattan.core.arrays import Array, ratio
from harmattan.nigeria.lgas import lga_shares, lga_table, match_lgas
from harmattan.nigeria.names import state_table


@dataclass(frozen=True)
class KnownLgas:
    """The regions that were matched to LGAs. Matrices are region (row) by state (column)."""

    is_lga: Array  # (regions,)
    shares: Array  # each LGA's share of its state's people; zeros for any other region

    @classmethod
    def among(cls, regions: gpd.GeoDataFrame) -> "KnownLgas":
        """Return which of the regions are LGAs, and their bundled shares."""
        lga = match_lgas(regions)
        found = np.flatnonzero(lga >= 0)
        state = state_table().index.get_indexer(lga_table()["state"])
        shares = np.zeros((len(regions), len(state_table())))
        shares[found, state[lga[found]]] = lga_shares()[lga[found]]
        return cls(lga >= 0, shares)

    def land_km2(self, land: Array) -> Array:
        """Return the matrix `land`, with all of each LGA's land moved into its own state."""
        own = (self.shares > 0) * land.sum(axis=1, keepdims=True)
        return np.where(self.is_lga[:, None], own, land)

    def with_the_rest_by_area(self, land: Array, state_km2: Array, least: Array) -> Array:
        """Return each region's claim on each state.

        An LGA claims its bundled share. Other regions share the remaining people, by their part of
        the remaining land. They get more if needed to bring a state's claims up to `least`.
        """
        others = land * ~self.is_lga[:, None]
        taken, other_km2 = self.shares.sum(axis=0), others.sum(axis=0)
        left_km2 = np.maximum(state_km2 - land[self.is_lga].sum(axis=0), other_km2)
        rest = np.fmax((1 - taken) * ratio(other_km2, left_km2), least - taken).clip(0)
        return np.asarray(self.shares + np.nan_to_num(ratio(others, other_km2)) * rest)
