"""The two models of a state's average demand: the 2020 study's formula, and grid offtake."""

import numpy as np
import pandas as pd

from harmattan.core.errors import HarmattanError, Mend, listing, suggestion
from harmattan.core.notices import Notes
from harmattan.core.sources import Log
from harmattan.nigeria.demand_settings import Demand
from harmattan.nigeria.names import match_state
from harmattan.nigeria.offtake import (
    OFFTAKE_FILE,
    OFFTAKE_PERIOD,
    OFFTAKE_SOURCE,
    OFFTAKE_YEAR,
    offtake_mw,
)
from harmattan.places.demand.formula import demand_index
from harmattan.places.demand.tables import column, growth_rates, in_target_year


def reference_state(table: pd.DataFrame, settings: Demand) -> str:
    """Return the name of the state that `demand.reference_region` means."""
    reference = match_state(settings.reference_region)
    if reference is None:
        raise HarmattanError(
            f"demand.reference_region: '{settings.reference_region}' is no state. "
            + suggestion(settings.reference_region, table.index),
            Mend("demand.reference_region", tuple(table.index)),
        )
    return reference


def formula_index(table: pd.DataFrame, settings: Demand) -> pd.Series:
    """Return each row's population^a x GDP^b, which is not yet scaled to MW."""
    index = demand_index(
        column(table, "population").to_numpy(float),
        column(table, "gdp").to_numpy(float),
        population_exponent=settings.population_exponent,
        gdp_exponent=settings.gdp_exponent,
    )
    return pd.Series(index, table.index)


def by_formula(
    table: pd.DataFrame, settings: Demand, anchor: object, anchor_mw: float | None = None
) -> pd.Series:
    """Return each row's average demand in MW in the target year, by the formula.

    `anchor` is a row's label, or a mask of rows. The formula is scaled so that in the base year
    those rows together have `anchor_mw`, or else `demand.reference_mw`.
    """
    base = float(np.sum(formula_index(table, settings)[anchor]))
    if not base > 0 and column(table, "demand_mw").isna().any():
        raise HarmattanError(
            f"{settings.reference_region} has no population or GDP to scale demand from. "
            "Give them, or set demand.reference_region.",
            Mend("demand.reference_region"),
        )
    index = formula_index(in_target_year(table, settings), settings)
    return (anchor_mw or settings.reference_mw) * index / (base or np.nan)


def by_offtake(states: pd.DataFrame, settings: Demand, log: Log) -> pd.Series:
    """Return each state's average offtake from the grid in MW, from NERC's reports.

    Offtake per person stays fixed, so it grows with population from the year that it was metered.
    """
    log.read("grid offtake", OFFTAKE_FILE, source=OFFTAKE_SOURCE, period=OFFTAKE_PERIOD, unit="GWh")
    metered = offtake_mw(states["population"])
    if metered.isna().any():
        raise HarmattanError(
            "The table gives no people to any state of one distribution company, so its offtake "
            "cannot be shared. Correct their populations."
        )
    log.limit(
        "offtake-omits-unmet-demand",
        "Demand follows what the grid delivers, which leaves out unmet demand and private "
        "generators. Each company's offtake is shared among its states by population, which "
        "understates cities such as Abuja.",
    )
    if settings.target_year is None:
        return metered
    log.infer(
        "offtake-per-person-held",
        f"Offtake per person is held at its {OFFTAKE_YEAR} level to {settings.target_year}.",
    )
    return metered * (1 + growth_rates(states, settings)) ** (settings.target_year - OFFTAKE_YEAR)


def with_demand(
    table: pd.DataFrame, modelled: pd.Series, settings: Demand, notes: Notes
) -> pd.DataFrame:
    """Return the table in the target year, with `demand_mw`: its own, else the `modelled` one.

    If `demand.national_total_mw` is set, the whole column is scaled to that sum.
    """
    out = in_target_year(table, settings)
    given = column(table, "demand_mw")
    out["demand_mw"] = given.fillna(modelled)
    if given.notna().any() and (given.isna() & modelled.notna()).any():
        notes.infer(
            "demand-partly-modelled",
            f"Demand is modelled where the table has none: {listing(given.index[given.isna()])}.",
        )
    if given.notna().any() and settings.target_year is not None:
        notes.warn(
            "given-demand-not-grown",
            "The table's demand_mw is used as it stands, not grown to the target year.",
            Mend("demand.target_year"),
        )
    if settings.national_total_mw is not None:
        if given.notna().any():
            notes.warn(
                "given-demand-scaled",
                "The table's demand_mw is scaled with the rest to demand.national_total_mw.",
                Mend("demand.national_total_mw"),
            )
        out["demand_mw"] *= settings.national_total_mw / out["demand_mw"].sum()
    return out
