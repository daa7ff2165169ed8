"""A run's plants against their rivals in plain words: wind against solar, and both against gas."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from harmattan.present.documents.document import percent
from harmattan.studies.screen.gas_power import GAS_CAPACITY_FACTOR, GAS_PLANT, GasPower
from harmattan.studies.screen.wind_lead import WindLead

GAS_TERMS = f"a {GAS_PLANT.name} at an assumed capacity factor of {percent(GAS_CAPACITY_FACTOR)}"
GAS_ASSUMPTIONS = (
    f"For comparison only: {GAS_TERMS}. ${GAS_PLANT.capex_usd_per_kw:,.0f}/kW to build, "
    f"${GAS_PLANT.fixed_om_usd_per_kw_year:g}/kW a year and ${GAS_PLANT.om_usd_per_mwh:g}/MWh to "
    f"run; {GAS_PLANT.heat_rate_mmbtu_per_mwh:g} MMBtu/MWh; {GAS_PLANT.life_years} years (World "
    "Bank). It pays no tax, carbon price or connection, and unlike wind and sun it runs on demand."
)


def gas_price(power: GasPower) -> str:
    """As in "the regulated gas price ($3.31/MMBtu)"."""
    return f"the {power.gas.name} gas price (${power.gas.usd_per_mmbtu:.2f}/MMBtu)"


def gas_label(power: GasPower) -> str:
    """A short name for a line on a chart."""
    return f"New gas, {power.gas.name} price"


def gas_line(powers: Sequence[GasPower], rate: float) -> str:
    """One sentence with the cost of new gas power at each gas price."""
    costs = (f"${one.lcoe_usd_per_kwh(rate):.4f}/kWh at {gas_price(one)}" for one in powers)
    return f"At {percent(rate)}, new gas power costs {' and '.join(costs)}, from {GAS_TERMS}."


def wind_lead_line(lead: WindLead, names: pd.Series, rate: float, noun: str) -> str:
    """Where wind beats solar, and the solar prices that reverse it. Empty if it does nowhere."""
    ahead = np.flatnonzero(lead.wind_is_better)
    if not len(ahead):
        return ""
    prices = lead.solar_capex_usd_per_kw[ahead]
    now = " to ".join(dict.fromkeys(f"${price:,.0f}" for price in (prices.min(), prices.max())))
    text = (
        f"Wind beats solar in {len(ahead):,} of {lead.is_compared.sum():,} {noun} at "
        f"{percent(rate)}, with solar at {now}/kW."
    )
    reversing = pd.Series(lead.reversing_capex_usd_per_kw[ahead], names.to_numpy()[ahead])
    possible = reversing.dropna().sort_values(ascending=False)
    if len(possible):
        text += f" That reverses below ${possible.iloc[0]:,.0f}/kW in {possible.index[0]}"
        if len(possible) > 1:
            text += f", and last below ${possible.iloc[-1]:,.0f}/kW in {possible.index[-1]}"
        text += "."
    if never := len(reversing) - len(possible):
        text += f" In {never:,}, even a free solar plant would not reverse it."
    return text
