"""Where wind beats solar, and the solar price that reverses it. `rivals.js` mirrors it."""

from collections.abc import Mapping
from dataclasses import dataclass, replace

import numpy as np

from harmattan.core.arrays import Array
from harmattan.survey.assessment import Assessment


@dataclass(frozen=True)
class WindLead:
    """Wind against solar at one rate. Each array has a value for every place."""

    is_compared: Array  # both have a plant
    wind_is_better: Array  # wind needs the lower tariff
    solar_capex_usd_per_kw: Array
    # Solar is better below this price. NaN where even a free solar plant would not be.
    reversing_capex_usd_per_kw: Array


def wind_lead(assessments: Mapping[str, Assessment], rate: float) -> WindLead:
    """Compare the tariffs that wind and solar need, with both plants held as they were sited."""
    rates = np.array([[rate]])
    wind, solar = (
        assessments[name].value(assessments[name].sited(rates), rates) for name in ("wind", "solar")
    )
    wind_needs, solar_needs = wind.break_even_tariff, solar.break_even_tariff
    at_winds_tariff = replace(solar, plant=replace(solar.plant, tariff_usd_per_kwh=wind_needs))
    return WindLead(
        is_compared=np.isfinite(wind_needs + solar_needs)[0],
        wind_is_better=(wind_needs < solar_needs)[0],
        solar_capex_usd_per_kw=np.broadcast_to(solar.plant.capex_usd_per_kw, solar_needs.shape)[0],
        reversing_capex_usd_per_kw=at_winds_tariff.break_even_capex[0],
    )
