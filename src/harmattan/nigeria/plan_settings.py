"""Settings that only `plan` uses."""

from typing import Annotated, Literal

from pydantic import Field

from harmattan.nigeria.gas import COMBINED_CYCLE, OPEN_CYCLE, REGULATED_GAS, WORLD_BANK_GAS
from harmattan.settings.fields import Listed, Percent, Section, TableFile, setting

Floors = Annotated[tuple[Annotated[Percent, Field(ge=0, le=100)], ...], Listed, Field(min_length=1)]


class PlanSettings(Section):
    """The national plan of `harmattan plan`. Its carbon price is finance.carbon_usd_per_t, and its
    load shape and weather are those of [firm]."""

    year: int = setting(2030, "The year that is planned for.", ge=2000, le=2100)
    renewables_pct: Floors = setting(
        (0, 30, 50, 70, 90), "Least shares of renewables, hydro included, percent. 0 is least cost."
    )
    demand: Literal["forecast", "scenario"] | None = setting(
        None,
        'The World Bank\'s "forecast", or the "scenario"\'s own. Unset: its own if it sets any.',
        "forecast",
    )
    gas_usd_per_mmbtu: float = setting(
        REGULATED_GAS.usd_per_mmbtu,
        "Gas at the plant, $/MMBtu. The regulated price with transport (reported); the World Bank "
        f"plans on {WORLD_BANK_GAS.usd_per_mmbtu:.2f}.",
        ge=0,
        le=100,
    )
    gas_mmbtu_per_day: float | None = setting(
        None, "The most gas on any day. A million cubic feet is about 1,000 MMBtu.", 700_000, ge=0
    )
    gas_availability_pct: Percent = setting(
        40, "Of existing gas plants' installed MW, percent. Assumption.", ge=0, le=100
    )
    hydro_capacity_factor_pct: Percent = setting(
        50, "Each day's water, as a percent of running at full power (reported).", ge=0, le=100
    )
    combined_cycle_usd_per_kw: float = setting(
        COMBINED_CYCLE.capex_usd_per_kw, "New combined-cycle gas, $/kW. World Bank.", gt=0
    )
    open_cycle_usd_per_kw: float = setting(
        OPEN_CYCLE.capex_usd_per_kw, "New open-cycle gas, $/kW. World Bank.", gt=0
    )
    line_usd_per_mw_km: float = setting(779, "New lines, $ per MW and km. OSeMOSYS Global.", ge=0)
    line_usd_per_mw: float = setting(95_400, "Their substations, $/MW. OSeMOSYS Global.", gt=0)
    line_om_pct_of_capex: Percent = setting(
        3.5, "Percent of a new line's cost a year. OSeMOSYS Global.", ge=0, le=100
    )
    line_life_years: int = setting(40, "Over which a line is paid off. Assumption.", ge=1, le=100)
    line_loss_pct_per_1000_km: Percent = setting(
        6.75, "Of the power sent, percent. OSeMOSYS Global.", ge=0, le=20
    )
    lost_load_usd_per_mwh: float = setting(
        2000, "The cost of load that is not served, $/MWh. World Bank.", ge=100, le=15_000
    )
    plants: TableFile = setting(
        TableFile(), "Your own existing plants: file, and also sheet, decimal, columns."
    )
    links: TableFile = setting(
        TableFile(), "Your own existing lines: file, and also sheet, decimal, columns."
    )
