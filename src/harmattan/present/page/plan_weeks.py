"""The two weeks of a plan that its page draws hour by hour."""

from typing import TypedDict

import numpy as np
import pandas as pd

from harmattan.core.arrays import Array
from harmattan.present.page.payload import Numbers, quantised
from harmattan.studies.plan.outcome import TECHNOLOGIES, CostedPlan

_DAYS, _HOURS = 7, 168
_WEATHER_DRIVEN = [*TECHNOLOGIES, "existing_renewables"]
_NEGLIGIBLE_SHARE = 1e-6  # of the peak load: the solver's rounding


class Week(TypedDict):
    first_day: int  # 0 is 1 January
    mw: dict[str, Numbers]  # 168 hours of each column of `CostedPlan.hours()` that is not all zero


def chosen_days(hours: pd.DataFrame) -> tuple[int, int]:
    """Return the first days of the hardest week and of a typical one.

    The hardest leaves most load unserved. If all is served, it is the week whose load most exceeds
    its solar and wind. The typical week is the median by that excess.
    """

    def by_week(hourly: pd.Series) -> Array:
        daily = hourly.to_numpy().reshape(-1, 24).sum(axis=1)
        return np.convolve(daily, np.ones(_DAYS), "valid")

    excess = by_week(hours["load"] - hours[_WEATHER_DRIVEN].sum(axis=1))
    hardest = np.lexsort((excess, by_week(hours["unserved"])))[-1]
    return int(hardest), int(np.argsort(excess, kind="stable")[len(excess) // 2])


def weeks_data(outcome: CostedPlan) -> list[Week]:
    """Return both weeks. Solar and wind are net of curtailment, which they share by output."""
    hours = outcome.hours()
    days = chosen_days(hours)
    could_make = hours[_WEATHER_DRIVEN].sum(axis=1)
    used = (1 - hours["curtailed"] / could_make.where(could_make > 0)).fillna(0)
    hours[_WEATHER_DRIVEN] = hours[_WEATHER_DRIVEN].mul(used, axis=0)

    def week(day: int) -> Week:
        rows = hours.iloc[24 * day : 24 * day + _HOURS]
        least_mw = _NEGLIGIBLE_SHARE * rows["load"].max()
        shown = (name for name in rows.columns if name == "load" or rows[name].max() > least_mw)
        return {"first_day": day, "mw": {name: quantised(rows[name].to_numpy()) for name in shown}}

    return [week(day) for day in days]
