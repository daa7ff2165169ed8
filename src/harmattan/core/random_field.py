"""Random series that are correlated in time and between places, anywhere on the globe."""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from harmattan.core.arrays import Array
from harmattan.core.earth import cartesian_km

_FORGOTTEN = 1e-4  # a shock is dropped once it has faded to this


@dataclass(frozen=True)
class RandomField:
    """Standard normal noise whose correlation falls exponentially with time and distance.

    Each step's shock is a sum of plane waves with random directions, lengths and phases (the
    spectral method). The waves depend only on the seed, so a point's series does not depend on
    which other points are asked for.
    """

    stream: int  # fields of different streams are independent
    persistence: float  # correlation from one step to the next
    east_west_km: float  # over which correlation falls by a factor of e
    north_south_km: float  # the same, in the tropics; towards the poles it nears east_west_km
    waves: int = 16

    def at(self, point: tuple[float, float], seed: int, steps: int) -> Array:
        """Return the series at (longitude, latitude), shaped (steps,). It wraps round in time."""
        wavenumbers, phases, heights = _waves(self, seed, steps)
        reach_km = (self.east_west_km, self.east_west_km, self.north_south_km)
        position = np.divide(cartesian_km(*np.array(point, float)), reach_km)
        angles = (wavenumbers @ position + phases).astype(np.float32)  # for a much faster cosine
        shocks = (heights * np.cos(angles)).sum(axis=0)
        memory = int(np.log(_FORGOTTEN) / np.log(max(self.persistence, _FORGOTTEN)))
        fading = self.persistence ** np.arange(memory + 1)
        wrapped = np.pad(shocks, (memory, 0), mode="wrap")
        return np.convolve(wrapped, fading / np.linalg.norm(fading), mode="valid")


@lru_cache(maxsize=8)
def _waves(field: RandomField, seed: int, steps: int) -> tuple[Array, Array, Array]:
    """Wavenumbers shaped (waves, steps, 3); phases and heights shaped (waves, steps)."""
    random, shape = np.random.default_rng([seed, field.stream]), (field.waves, steps)
    # The Cauchy distribution is the spectrum of an exponential correlation.
    wavenumbers = random.standard_normal((*shape, 3)) / random.standard_normal((*shape, 1))
    heights = random.rayleigh(field.waves**-0.5, shape)  # which make each wave normal
    return wavenumbers, random.uniform(0, 2 * np.pi, shape), heights
