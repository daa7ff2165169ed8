"""ERA5-Land's sunshine, which is summed from midnight."""

from pathlib import Path

import pandas as pd

from harmattan.core.notices import Notes

_LONGEST_STEP_H = 3


def without_running_totals(steps: pd.DataFrame, path: Path, notes: Notes) -> pd.DataFrame:
    """Return each step's energy an hour, if `steps` falls only when a day starts; else `steps`.

    Its rows are in order of time, and each column is a place.
    """
    times = pd.DatetimeIndex(steps.index)
    days = (times - pd.Timedelta(seconds=1)).normalize()
    gains = steps.groupby(days).diff()
    if not gains.min().min() > -1e-3 * gains.max().max():
        return steps
    notes.infer(
        "running-total-undone",
        f"{path.name}: its sun is a running total, so each step's own part is taken.",
    )
    ends_h = pd.Series((times - days) / pd.Timedelta(hours=1), times)
    step_h = ends_h.groupby(days).diff().fillna(ends_h)
    own = gains.fillna(steps).clip(lower=0).div(step_h, axis=0)
    return own.loc[step_h <= _LONGEST_STEP_H]
