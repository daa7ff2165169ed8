"""Gas power plants and the price of their fuel in Nigeria.

Plants, the planning price and CO2 are from the West Africa data (2026) of the World Bank's
Electricity Planning Model (EPM). The regulated price is that of the Nigerian Midstream and
Downstream Petroleum Regulatory Authority (NMDPRA), as reported.
"""

from dataclasses import dataclass

CO2_KG_PER_MMBTU = 59.2


@dataclass(frozen=True)
class GasPrice:
    """A price of gas delivered to a power plant."""

    name: str
    usd_per_mmbtu: float


@dataclass(frozen=True, kw_only=True)
class GasPlant:
    """A kind of new gas power plant."""

    name: str
    capex_usd_per_kw: float
    fixed_om_usd_per_kw_year: float
    om_usd_per_mwh: float
    heat_rate_mmbtu_per_mwh: float
    life_years: int

    def running_usd_per_mwh(self, gas: GasPrice) -> float:
        """The cost of fuel and variable O&M for one MWh."""
        return self.om_usd_per_mwh + self.heat_rate_mmbtu_per_mwh * gas.usd_per_mmbtu

    @property
    def co2_kg_per_mwh(self) -> float:
        return self.heat_rate_mmbtu_per_mwh * CO2_KG_PER_MMBTU


COMBINED_CYCLE = GasPlant(
    name="combined cycle",
    capex_usd_per_kw=900,
    fixed_om_usd_per_kw_year=30,
    om_usd_per_mwh=2,
    heat_rate_mmbtu_per_mwh=6.4,
    life_years=30,
)
OPEN_CYCLE = GasPlant(
    name="open cycle",
    capex_usd_per_kw=800,
    fixed_om_usd_per_kw_year=20,
    om_usd_per_mwh=4,
    heat_rate_mmbtu_per_mwh=9.0,
    life_years=30,  # assumed to be that of a combined cycle
)

REGULATED_GAS = GasPrice("regulated", 3.31)  # $2.18 for the gas and about $1.13 for transport
WORLD_BANK_GAS = GasPrice("World Bank's", 6.50)
GAS_PRICES = (REGULATED_GAS, WORLD_BANK_GAS)
