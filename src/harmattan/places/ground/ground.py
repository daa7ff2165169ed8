"""All that lies on the land of a run."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from harmattan.core.arrays import Array
from harmattan.core.earth import Bounds
from harmattan.core.sources import Log
from harmattan.places.ground.exclusions import ExcludedLand, read_exclusion
from harmattan.places.ground.land_cover import COVER_GRID, ExcludedCover, excluded_cover
from harmattan.places.ground.network import Network, read_network
from harmattan.settings.siting import Siting


@dataclass(frozen=True)
class Ground:
    """The exclusions and the power network, which every technology of a run shares."""

    exclusions: tuple[ExcludedLand, ...] = ()
    network: Network | None = None
    resolution_m: float = Siting.model_fields["resolution_m"].default

    def split(self, cell_km: float) -> int:
        """Return how many parts to cut a cell's side into, to resolve exclusions and distances."""
        if self.network or not all(isinstance(layer, ExcludedCover) for layer in self.exclusions):
            # The atlas's 0.0025° is 277 m, and counts as 250.
            return max(1, round(cell_km * 1000 / self.resolution_m / 1.105))
        return max(1, round(cell_km / COVER_GRID.cell_km)) if self.exclusions else 1

    def excluding(self, lon: Array, lat: Array) -> Iterator[tuple[ExcludedLand, Array]]:
        """Each layer, and the positions of the points that it covers."""
        placed = np.flatnonzero(np.isfinite(lon + lat))
        for layer in self.exclusions:
            yield layer, placed[layer.points(lon[placed], lat[placed])]


def read_ground(siting: Siting, bounds: Bounds, log: Log) -> Ground:
    """Return the exclusions and the network that the settings name, within these bounds."""
    cover = excluded_cover(siting, log)
    own = tuple(read_exclusion(rule, bounds, log, at) for at, rule in enumerate(siting.exclude, 1))
    network = read_network(siting, bounds, log) if siting.grid_file else None
    return Ground((*cover, *own), network, siting.resolution_m)
