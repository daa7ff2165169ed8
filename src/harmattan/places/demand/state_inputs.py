"""Each state's population and GDP: the user's where given, else the bundled ones."""

import numpy as np

from harmattan.core.errors import HarmattanError, listing
from harmattan.core.sources import Log
from harmattan.nigeria.demand_settings import Demand
from harmattan.nigeria.names import state_table
from harmattan.nigeria.state_figures import (
    ESTIMATED_GDP,
    StateFigures,
    state_figures,
)
from harmattan.places.demand.tables import LABELS, column
from harmattan.places.region_table import Figures
from harmattan.places.regions import Regions


def state_inputs(
    settings: Demand, table: str, figures: Figures, regions: Regions, log: Log
) -> StateFigures:
    """Return the states' figures in the base year: the user's, with gaps from a bundled table.

    If the user gives any GDP, the bundled GDP is scaled to the user's unit.
    """
    bundled, gdp_unit = state_figures(table, log)
    given = figures.states.reindex(bundled.index)
    for key, label in LABELS.items():
        known = column(given, key).notna()
        missing = bundled.index[~known & bundled[key].notna()]
        if not known.any():
            if figures.name and column(given, "demand_mw").isna().any() and len(figures.states):
                log.infer(
                    "figures-from-bundled-table",
                    f"{label} comes from the bundled table: {figures.name} has none.",
                )
            continue
        # Compare the two tables on the states that both have.
        both = known & bundled[key].notna()
        scale = given[key][both].sum() / bundled[key][both].sum() if both.any() else np.nan
        how = ""
        if key == "gdp":
            bundled["gdp"] *= scale
            gdp_unit, how = figures.gdp_unit, ", scaled to your table's unit"
        elif not 0.2 < scale < 5 and len(missing):
            raise HarmattanError(
                f"{figures.name}: its populations are {scale:.2g} times the bundled ones, so the "
                f"two cannot be mixed for {listing(missing)}. Give every state, in people."
            )
        if len(missing):
            log.warn(
                "figures-partly-bundled",
                f"{figures.name} has no {label} for {listing(missing)}: "
                f"taken from the bundled table{how}.",
            )
    rough = state_table()["gdp_is_estimate"].to_numpy(bool)
    from_bundled = column(given, "gdp").isna() & column(given, "demand_mw").isna()
    estimated = rough & from_bundled & bundled["gdp"].notna() & regions.state_shares.any(axis=0)
    if estimated.any() and settings.model == "formula":
        log.limit("gdp-estimated", ESTIMATED_GDP)
    return StateFigures(given.combine_first(bundled).loc[bundled.index], gdp_unit)
