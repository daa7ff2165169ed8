"""Population, GDP and demand for every region: the way into this package."""

import numpy as np
import pandas as pd

from harmattan.core.errors import Mend
from harmattan.core.sources import Log
from harmattan.nigeria.demand_settings import Demand
from harmattan.nigeria.offtake import (
    beside_the_grid,
    offtake_mw,
    power_text,
)
from harmattan.nigeria.state_figures import state_figures
from harmattan.places.demand.abroad import figures_abroad
from harmattan.places.demand.idle_settings import warn_of_idle_settings
from harmattan.places.demand.models import by_formula, by_offtake, reference_state, with_demand
from harmattan.places.demand.shares import shared_out
from harmattan.places.demand.state_inputs import state_inputs
from harmattan.places.demand.tables import column
from harmattan.places.region_table import Figures
from harmattan.places.regions import Regions


def region_figures(
    settings: Demand, table: str, regions: Regions, figures: Figures, log: Log
) -> pd.DataFrame:
    """Return a row for each region: `population`, `gdp`, `gdp_unit`, `demand_mw` and prices.

    `table` names the bundled table of states to fall back on: the 2020 study's, or for any other
    name the latest.
    """
    own = figures.regions.reindex(regions.frame.index)
    if regions.in_nigeria:
        states, gdp_unit = state_inputs(settings, table, figures, regions, log)
        if settings.model == "offtake":
            modelled = by_offtake(states, settings, log)
        else:
            modelled = by_formula(states, settings, reference_state(states, settings))
        all_given = (
            column(states, "demand_mw").notna().all() or column(own, "demand_mw").notna().all()
        )
        states = with_demand(states, modelled, settings, log)
        out = shared_out(states, own, regions, settings, log)
        if settings.model == "formula" and not all_given:
            log.limit(
                "demand-formula-rough",
                "Demand comes from the 2020 study's formula, which is a rough guide. It totals "
                f"{power_text(states['demand_mw'].sum())}, against "
                f"{power_text(offtake_mw().sum())} from Nigeria's grid. "
                'demand.model = "offtake" follows the grid instead.',
                Mend("demand.model", ("formula", "offtake")),
            )
        out["gdp_unit"] = np.where(column(own, "gdp").notna(), figures.gdp_unit, gdp_unit)
    else:
        out = figures_abroad(own, regions, settings, log)
        out["gdp_unit"] = figures.gdp_unit
    warn_of_idle_settings(settings, figures, log)
    return out


def demand_in_proportion(places: pd.DataFrame) -> str | None:
    """Return a sentence comparing total demand with what the grid delivers; None abroad."""
    if not places["in_nigeria"].all():
        return None
    state = places["region"].where(places["is_state"], places["zone"])
    return beside_the_grid(places["demand_mw"].groupby(state).sum())


def local_prices(regions: Regions, figures: Figures) -> pd.DataFrame:
    """Return each region's own figures, else its main state's, with a `demand_mw` of 0."""
    bundled = state_figures("", Log()).table
    states = figures.states.combine_first(bundled).loc[bundled.index]
    shares = regions.state_shares
    home = states.iloc[shares.argmax(axis=1)].set_axis(regions.frame.index)
    return (
        figures.regions.combine_first(home[shares.any(axis=1)])
        .reindex(home.index)
        .assign(demand_mw=0.0)
    )
