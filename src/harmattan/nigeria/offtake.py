"""What Nigeria's distribution companies take from the grid, by state."""

import pandas as pd

from harmattan.core.arrays import HOURS_PER_YEAR
from harmattan.nigeria import BUNDLED
from harmattan.nigeria.names import state_table
from harmattan.nigeria.state_figures import state_population

OFFTAKE_FILE = BUNDLED / "grid-offtake.csv"
OFFTAKE_SOURCE = "NERC quarterly reports"
OFFTAKE_PERIOD = "October 2024 to September 2025"
OFFTAKE_YEAR = 2025


def offtake_mw(population: pd.Series | None = None) -> pd.Series:
    """Each state's average load: its companies' offtake, shared among their states by people.

    The bundled population stands in for any that is not given.
    """
    states = state_table()
    people = state_population()
    if population is not None:
        people = population.fillna(people)
    gwh = pd.read_csv(OFFTAKE_FILE, comment="#", index_col="disco")["offtake_gwh"]
    served = states["disco"].str.get_dummies("+").mul(people, axis=0)
    return (served / served.sum() * gwh).sum(axis=1, skipna=False) * 1000 / HOURS_PER_YEAR


def beside_the_grid(demand_mw: pd.Series) -> str:
    """Return a sentence that compares demand, by state, with what the grid delivers."""
    grid, total = offtake_mw(), demand_mw.sum()
    delivered = f"the grid delivers {power_text(grid.sum())}"
    credit = f"(NERC, {OFFTAKE_YEAR})"
    if not (total > 0 and grid.index.isin(demand_mw.index).all()):
        return f"Demand here totals {power_text(total)}; {delivered} to all Nigeria {credit}."
    top = demand_mw[grid.index].idxmax()
    return (
        f"Nigeria's demand totals {power_text(total)}, {demand_mw[top] / total:.0%} of it in "
        f"{top}; {delivered}, about {grid[top] / grid.sum():.0%} of it there {credit}."
    )


def power_text(mw: float) -> str:
    """Return a power in MW as text, such as "3.5 GW" or "120 MW"."""
    return f"{mw / 1000:,.1f} GW" if mw >= 999.5 else f"{mw:.3g} MW"
