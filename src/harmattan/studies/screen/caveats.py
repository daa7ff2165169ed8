"""Notices about the plants that a screening sized."""

import numpy as np
import pandas as pd

from harmattan.core.arrays import ratio
from harmattan.core.errors import Mend, listing
from harmattan.core.notices import Notes
from harmattan.survey.assessment import Assessment
from harmattan.survey.region_plants import Surveyed


def warn_of_plants(
    places: pd.DataFrame, surveyed: dict[str, Surveyed], rate: float, log: Notes
) -> None:
    """Say where land is too short for the demand at `rate`, and that all energy is sold."""
    for one in surveyed.values():
        _warn_of_short_land(one.assessment, places, rate, log)
    log.limit(
        "all-energy-sold",
        "All energy is taken as sold: there is no storage, curtailment or network limit.",
    )


def _warn_of_short_land(
    assessment: Assessment, places: pd.DataFrame, rate: float, log: Notes
) -> None:
    sited, demand = assessment.sited(np.array([[rate]])), places["demand_mw"].to_numpy(float)
    output = (sited.capacity_mw * sited.capacity_factor)[0]
    output[assessment.eligible_km2 == 0] = 0  # a city has no plant, but its demand counts
    met = ratio(output, demand)
    short = np.argsort(met)[: np.count_nonzero(met < 0.995)]
    if len(short):
        worst = (f"{places['region'][at]} {met[at]:.0%}" for at in short)
        overall = min(np.nansum(output) / demand[np.isfinite(output)].sum(), 0.99)
        log.caution(
            "land-limits-demand",
            f"Land limits {assessment.technology} to {overall:.0%} of all demand, and totals count "
            f"only that. Share met: {listing(worst, 3)}.",
            Mend("siting.max_land_share"),
        )
