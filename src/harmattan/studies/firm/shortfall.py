"""How often and how far designs fall short of the load, when new and as they age."""

from dataclasses import dataclass

import numpy as np

from harmattan.core.arrays import Array
from harmattan.hourly.battery import Battery
from harmattan.hourly.dispatch import Dispatch
from harmattan.hourly.profiles import Profiles
from harmattan.hourly.sizing import Designs
from harmattan.studies.firm.ageing import Ageing


@dataclass(frozen=True)
class Shortfall:
    """A row for each design, NaN where there is none. Only the load that it is sized for counts.

    An hour is short if any of its load is not served, and a day if any of its hours is. Counts
    and shares are means over the years of weather, and a peak is the highest in any of them.
    """

    hours_per_year: Array  # in year 1, as are the next three
    days_per_year: Array
    supply_hours_per_day: Array  # those that are not short
    peak_mw: Array
    served_share: Array  # in years 1..N, on the last axis


def shortfall_of(
    profiles: Profiles, battery: Battery, ageing: Ageing, designs: Designs
) -> Shortfall:
    """Dispatch each design when new and at the sampled ages."""
    hours, days, peak_mw = np.full((3, len(designs.cost)), np.nan)
    served = np.full((len(designs.cost), len(ageing.sampled)), np.nan)
    for row in np.flatnonzero(np.isfinite(designs.cost)).tolist():
        run = _at_each_age(profiles, battery, ageing, designs, row)
        short = run.hours(0).shortfall
        hours[row], days[row] = np.count_nonzero(short), short.reshape(-1, 24).any(axis=1).sum()
        peak_mw[row] = short.max() * designs.load_share[row]
        served[row] = run.served_share
    return Shortfall(
        hours_per_year=hours / profiles.years,
        days_per_year=days / profiles.years,
        supply_hours_per_day=24 * (1 - hours / len(profiles.load)),
        peak_mw=peak_mw,
        served_share=ageing.in_every_year(served),
    )


def whole_load_peak_mw(
    profiles: Profiles, battery: Battery, ageing: Ageing, designs: Designs
) -> Array:
    """The most that a backup must give in an hour, shaped (designs, years 1..N).

    It serves the shortfall and also the part of the load that a design is not sized for.
    """
    peaks = np.full((len(designs.cost), len(ageing.sampled)), np.nan)
    for row in np.flatnonzero(np.isfinite(designs.cost)).tolist():
        run, part = _at_each_age(profiles, battery, ageing, designs, row), designs.load_share[row]
        for age in range(len(ageing.sampled)):
            peaks[row, age] = (part * run.hours(age).shortfall + (1 - part) * profiles.load).max()
    return ageing.in_every_year(peaks)


def _at_each_age(
    profiles: Profiles, battery: Battery, ageing: Ageing, designs: Designs, row: int
) -> Dispatch:
    """A design for part of the load is scaled up to the whole, which changes no share."""
    sizes = designs.sizes[row] / designs.load_share[row]
    return Dispatch.of(profiles, battery, sizes * ageing.kept[ageing.sampled])
