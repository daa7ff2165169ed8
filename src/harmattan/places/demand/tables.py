"""Reading a table of figures, and growing it to the target year."""

import numpy as np
import pandas as pd

from harmattan.core.arrays import Array
from harmattan.core.errors import HarmattanError, Mend
from harmattan.nigeria.demand_settings import Demand
from harmattan.places.demand.formula import grown

LABELS = {"population": "Population", "gdp": "GDP"}  # the formula's columns, as messages name them


def column(frame: pd.DataFrame, name: str) -> pd.Series:
    """Return a column of the table, or all NaN if the table does not have it."""
    return frame[name] if name in frame else pd.Series(np.nan, frame.index)


def growth_rates(table: pd.DataFrame, settings: Demand) -> Array:
    """Return each row's yearly growth in population, as a fraction; NaN where none is known."""
    if settings.population_growth_pct is not None:
        return np.full(len(table), settings.population_growth_pct / 100)
    return np.asarray(column(table, "growth_pct").to_numpy(float) / 100)


def in_target_year(table: pd.DataFrame, settings: Demand) -> pd.DataFrame:
    """Return a copy with population and GDP grown to the target year, if one is set."""
    if settings.target_year is None:
        return table.copy()
    growth = growth_rates(table, settings)
    population = column(table, "population")
    if (np.isnan(growth) & population.notna()).any():
        raise HarmattanError(
            "demand.target_year needs a growth rate. Set demand.population_growth_pct, "
            "or add a growth_pct column to the table.",
            Mend("demand.population_growth_pct"),
        )
    return table.assign(
        population=grown(population.to_numpy(float), growth, settings.years_ahead),
        gdp=column(table, "gdp") * settings.gdp_growth_factor,
    )
