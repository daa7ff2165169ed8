"""The bundled population, GDP and fuel prices of each state, and where they come from."""

from typing import NamedTuple

import pandas as pd

from harmattan.core.sources import Log
from harmattan.nigeria import BUNDLED
from harmattan.nigeria.names import STATE_TABLE_FILE, state_table
from harmattan.nigeria.prices import FUEL_MONTHS, NAIRA, fuel_ngn_per_l

STUDY_TABLE = "study-2020"
ESTIMATED_GDP = (
    "The Federal Capital Territory's GDP, and so its demand, is an estimate: "
    "a 2017 figure beside the states' 2021 ones."
)


class StateFigures(NamedTuple):
    """A row of figures for each state, and the unit of its `gdp` column."""

    table: pd.DataFrame
    gdp_unit: str


def state_population() -> pd.Series:
    """Return each state's population in 2022, by UNFPA and OCHA."""
    return state_table()["population_2022"].astype(float)


def state_figures(name: str, log: Log) -> StateFigures:
    """Return the 2020 study's figures if `name` is `STUDY_TABLE`, and otherwise the latest."""
    table = state_table()
    states = table[["growth_pct", "capital_lon", "capital_lat"]].assign(
        **{f"{fuel}_ngn_per_l": fuel_ngn_per_l(fuel) for fuel in FUEL_MONTHS}
    )
    if name == STUDY_TABLE:
        path = BUNDLED / f"{STUDY_TABLE}.csv"
        log.read("state figures", path, source="Saturday and Aderibigbe (2020)", unit="people, USD")
        study = pd.read_csv(path, index_col="state").rename(columns={"gdp_usd": "gdp"})
        return StateFigures(states.join(study.astype(float)), "USD")
    log.read(
        "state figures",
        STATE_TABLE_FILE,
        source="Population: UNFPA/OCHA 2022. GDP: BudgIT 2021 (reported). Capitals: GeoNames",
        unit=f"people, {NAIRA}",
    )
    gdp = (table["gdp_2021_ngn_trillion"] * 1e12).round()
    return StateFigures(states.assign(population=state_population(), gdp=gdp), NAIRA)
