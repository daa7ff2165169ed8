"""The order of dull and bright days in modelled weather."""

from functools import lru_cache

import numpy as np

from harmattan.core.arrays import DAYS_IN_MONTH, Array
from harmattan.technology.modelled_days import (
    CLEARNESS,
    DRAINING,
    MONTH_STARTS,
    RESERVE_DAYS,
    typical_chances,
)

_DRAWS = 500


def cloud_chances(
    point: tuple[float, float], seed: int, years: int, *, same_everywhere: bool = False
) -> list[Array]:
    """Return each day's quantile of sunshine in its month: 12 arrays shaped (years, days).

    The nearer two points (longitude, latitude) are, the more of their dull days they share. With
    `same_everywhere` all points share every one, as in release 0.2.0.
    """
    if same_everywhere:
        return _same_everywhere(seed, years)
    clearness = CLEARNESS.at(point, seed, years * 365).reshape(years, 365)
    return np.split(typical_chances(clearness, CLEARNESS.persistence), MONTH_STARTS[1:], axis=1)


@lru_cache(maxsize=4)
def _same_everywhere(seed: int, years: int) -> list[Array]:
    """Each month is drawn many times, and the draw whose spells are nearest the average is kept.

    Stored runs repeat with these draws, so they must not change.
    """
    random, months = np.random.default_rng(seed), []
    drained = np.zeros((years, len(DRAINING)))
    for days in DAYS_IN_MONTH:
        shocks = random.standard_normal((_DRAWS, years * days))
        for day in range(1, years * days):
            shocks[:, day] += CLEARNESS.persistence * shocks[:, day - 1]
        chances = (shocks.argsort().argsort() + 0.5) / (years * days)
        chances = chances.reshape(_DRAWS, years, days)
        ends, short = np.tile(drained, (_DRAWS, 1, 1)), 0.0
        for chance in np.moveaxis(chances, 2, 0):
            wanted = ends + 1 - np.sqrt(chance[..., None] / DRAINING)
            ends = wanted.clip(0, RESERVE_DAYS)
            short = short + np.maximum(wanted - RESERVE_DAYS, 0)
        severity = np.sum(short + ends / 2, axis=1)
        kept = (
            (((severity - severity.mean(axis=0)) / severity.std(axis=0)) ** 2).sum(axis=1).argmin()
        )
        months.append(chances[kept])
        drained = ends[kept]
    return months
