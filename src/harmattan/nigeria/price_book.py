"""The price book: named, dated sets of equipment prices, from which every study takes defaults.

Prices are in dollars. A released set never changes, since stored runs name it: add a new one.
This module imports nothing heavy, so that `harmattan --help` can list the sets.
"""

from dataclasses import dataclass


@dataclass(frozen=True, kw_only=True)
class PlantPrice:
    """One kW of a utility's plant, installed."""

    capex_usd_per_kw: float
    fixed_om_usd_per_kw_year: float


@dataclass(frozen=True, kw_only=True)
class BatteryPrice:
    """One usable kWh of a utility's battery, installed. O&M is quoted per kW of power."""

    capex_usd_per_kwh: float
    fixed_om_usd_per_kw_year: float
    hours: float

    @property
    def om_pct_of_capex(self) -> float:
        return round(100 * self.fixed_om_usd_per_kw_year / self.hours / self.capex_usd_per_kwh, 2)


@dataclass(frozen=True, kw_only=True)
class MinigridPrices:
    """A village's equipment."""

    source: str
    pv_usd_per_kw: float
    installed_pv_usd_per_kw: float  # with labour and soft costs
    battery_usd_per_kwh: float
    inverter_usd_per_kw: float
    generator_usd_per_kw: float
    connection_usd: float  # one customer's wires and meter


@dataclass(frozen=True, kw_only=True)
class PriceSet:
    name: str
    source: str
    solar: PlantPrice  # fixed panels, per kW of DC
    wind: PlantPrice  # a turbine of `PRICED_SPECIFIC_POWER_W_M2` at `PRICED_HUB_HEIGHT_M`
    battery: BatteryPrice
    minigrid: MinigridPrices


# No source names its turbine. This one is an assumption, near the Danish Energy Agency's of 2025.
PRICED_SPECIFIC_POWER_W_M2, PRICED_HUB_HEIGHT_M = 310.0, 100.0
TRACKER_PREMIUM = 0.10  # over fixed panels, to build and to run; an assumption

# Output lost each year. Solar: NREL/TP-5K00-76687. Wind: Hamilton et al. 2020, newer plants.
SOLAR_AGEING_PCT, WIND_AGEING_PCT = 0.72, 0.17

_NIGERIAN_MINIGRIDS = MinigridPrices(
    source="the Reiner Lemoine Institut's tool for Nigerian mini-grids, 2024",
    pv_usd_per_kw=519,
    installed_pv_usd_per_kw=849,
    battery_usd_per_kwh=331,
    inverter_usd_per_kw=415,
    generator_usd_per_kw=400,
    connection_usd=207,
)
NIGERIA_2026 = PriceSet(
    name="nigeria-2026",
    source="the World Bank's Electricity Planning Model, for new plants in Nigeria",
    solar=PlantPrice(capex_usd_per_kw=970, fixed_om_usd_per_kw_year=17),
    wind=PlantPrice(capex_usd_per_kw=1300, fixed_om_usd_per_kw_year=40),
    battery=BatteryPrice(capex_usd_per_kwh=250, fixed_om_usd_per_kw_year=13.9, hours=4),
    minigrid=_NIGERIAN_MINIGRIDS,
)
WORLD_2024 = PriceSet(
    name="world-2024",
    source="IRENA's world averages (reported), with the O&M of nigeria-2026",
    solar=PlantPrice(capex_usd_per_kw=691, fixed_om_usd_per_kw_year=17),
    wind=PlantPrice(capex_usd_per_kw=1041, fixed_om_usd_per_kw_year=40),
    battery=BatteryPrice(capex_usd_per_kwh=192, fixed_om_usd_per_kw_year=13.9, hours=4),
    minigrid=_NIGERIAN_MINIGRIDS,
)
PRICE_SETS = {prices.name: prices for prices in (NIGERIA_2026, WORLD_2024)}
DEFAULT_PRICES = NIGERIA_2026
