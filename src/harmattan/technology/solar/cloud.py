"""The order of dull and bright days in modelled weather."""

from functools import lru_cache

import numpy as np

from harmattan.core.arrays import DAYS_IN_MONTH, Array

_PERSISTENCE = 0.2  # of cloudiness from one day to the next
_DRAWS = 500
# Stores by which a draw's dull spells are judged: the chance of a day that drains one, and the days
# of load that it holds.
_DRAINING, _RESERVE_DAYS = np.array([[0.15, 0.15, 0.3, 0.3, 0.3], [0.2, 0.5, 0.3, 0.6, 1.2]])


def cloud_chances(
    point: tuple[float, float], seed: int, years: int, *, same_everywhere: bool = False
) -> list[Array]:
    """For each month, the chance of a duller day than each of its days, shaped (years, days)."""
    return _chances(seed, years)


@lru_cache(maxsize=4)
def _chances(seed: int, years: int) -> list[Array]:
    """For each month, the chance of a duller day than each of its (years, days).

    A few dull spells set a design, so one draw of them would make it a matter of luck. Each month
    is drawn many times, and the draw whose spells are nearest the average is kept.
    """
    random, months = np.random.default_rng(seed), []
    drained = np.zeros((years, len(_DRAINING)))
    for days in DAYS_IN_MONTH:
        shocks = random.standard_normal((_DRAWS, years * days))
        for day in range(1, years * days):
            shocks[:, day] += _PERSISTENCE * shocks[:, day - 1]
        chances = (shocks.argsort().argsort() + 0.5) / (years * days)
        chances = chances.reshape(_DRAWS, years, days)
        ends, short = np.tile(drained, (_DRAWS, 1, 1)), 0.0
        for chance in np.moveaxis(chances, 2, 0):
            wanted = ends + 1 - np.sqrt(chance[..., None] / _DRAINING)
            ends = wanted.clip(0, _RESERVE_DAYS)
            short = short + np.maximum(wanted - _RESERVE_DAYS, 0)
        severity = np.sum(short + ends / 2, axis=1)
        kept = (
            (((severity - severity.mean(axis=0)) / severity.std(axis=0)) ** 2).sum(axis=1).argmin()
        )
        months.append(chances[kept])
        drained = ends[kept]
    return months
