"""How many of each state's households have no electricity."""

import pandas as pd

from harmattan.core.sources import Log
from harmattan.nigeria import BUNDLED
from harmattan.nigeria.state_figures import state_population

_FILE = BUNDLED / "access-by-state.csv"
_SOURCE = "National Bureau of Statistics, Living Standards Survey 2018/19 (reported)"


def households_without_electricity(people_per_household: float, log: Log) -> pd.DataFrame:
    """Return their number and share by state, from the survey and the population of 2022.

    Borno was not surveyed, so it has NaN.
    """
    log.read("access to electricity", _FILE, source=_SOURCE)
    served_pct = pd.read_csv(_FILE, index_col="state")["households_with_electricity_pct"]
    share = (1 - served_pct / 100).round(3)
    count = (share * state_population() / people_per_household).round()
    return pd.DataFrame(
        {"households_without_electricity": count, "households_without_electricity_share": share}
    )
