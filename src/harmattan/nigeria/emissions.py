"""The CO2 that a kWh of grid power emits, in Nigeria and in other countries."""

from functools import cache

import numpy as np
import pandas as pd

from harmattan.core.arrays import Array
from harmattan.nigeria import BUNDLED
from harmattan.nigeria.abroad import NIGERIA
from harmattan.nigeria.finance_settings import NIGERIAN_GRID_G_PER_KWH

EMISSIONS_FILE = BUNDLED / "grid-emissions.csv"
EMISSIONS_SOURCE = "Ember and the Energy Institute, through Our World in Data and CodeCarbon"


@cache
def emissions_abroad() -> pd.DataFrame:
    """Each other country's `name`, and its grid's mean `g_per_kwh` in `year`, by ISO 3166 code."""
    # Namibia's code is "NA".
    return pd.read_csv(EMISSIONS_FILE, index_col="country", keep_default_na=False).drop(NIGERIA)


def grid_emissions_g_per_kwh(countries: pd.Series) -> Array:
    """The figure of each ISO code's country. A country with no figure gets Nigeria's."""
    if (countries == NIGERIA).all():
        return np.full(len(countries), NIGERIAN_GRID_G_PER_KWH)
    own = countries.map(emissions_abroad()["g_per_kwh"])
    return np.asarray(own.fillna(NIGERIAN_GRID_G_PER_KWH), dtype=float)
