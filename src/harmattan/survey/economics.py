"""From a scenario's settings to the finance core's terms and prices."""

from dataclasses import dataclass, fields, replace

import numpy as np
import pandas as pd

from harmattan.core.arrays import Array, Values, ratio
from harmattan.finance.plant import Plant, Valuation
from harmattan.finance.schedule import Schedule, Terms, build_schedule
from harmattan.nigeria.emissions import grid_emissions_g_per_kwh
from harmattan.nigeria.finance_settings import Finance
from harmattan.settings.siting import Siting
from harmattan.technology.settings import Generator


@dataclass(frozen=True)
class Economics:
    """One technology's prices in each place. The tariff and capex factors apply in `plant`."""

    prices: Plant  # each a scalar or shaped (places,); its capacity factor is not used
    schedule: Schedule
    connection_usd_per_kw_km: float
    tariff_factor: float
    capex_factor: float
    least_connection_usd_per_km: float = 0.0  # the cost of the smallest line

    def of(self, places: Array | int | tuple[slice, None]) -> "Economics":
        """Return the same with each array of prices indexed by `places`."""
        own = {
            field.name: value[places]
            for field in fields(Plant)
            if np.ndim(value := getattr(self.prices, field.name))
        }
        return replace(self, prices=replace(self.prices, **own))

    def line_usd_per_kw_km(self, capacity_mw: Values | None = None) -> Values:
        """Return the cost of a line. A small plant pays at least the smallest line's cost.

        With no capacity given, the plant is taken as large.
        """
        if capacity_mw is None or not self.least_connection_usd_per_km:
            return self.connection_usd_per_kw_km
        least = ratio(self.least_connection_usd_per_km, capacity_mw * 1000)
        return np.asarray(np.fmax(self.connection_usd_per_kw_km, least))

    def plant(
        self, capacity_factor: Values, grid_km: Values = 0.0, capacity_mw: Values | None = None
    ) -> Plant:
        """Return one kW of plant with this output and distance, and its prices. All broadcast."""
        return replace(
            self.prices,
            capacity_factor=capacity_factor,
            tariff_usd_per_kwh=self.prices.tariff_usd_per_kwh * self.tariff_factor,
            capex_usd_per_kw=self.prices.capex_usd_per_kw * self.capex_factor,
            connection_usd_per_kw=self.line_usd_per_kw_km(capacity_mw) * grid_km,
        )

    def value(
        self,
        capacity_factor: Values,
        grid_km: Values,
        rate: Values,
        capacity_mw: Values | None = None,
    ) -> Valuation:
        """Return the value per kW of `plant` at a discount rate, given as a fraction."""
        return Valuation(self.plant(capacity_factor, grid_km, capacity_mw), self.schedule, rate)

    def distance_weight(self, rate: Values, capacity_mw: Values | None = None) -> Array:
        """Return `w`, per km, such that LCOE rises with `(1 + w x km) / capacity factor`."""
        return self.line_usd_per_kw_km(capacity_mw) * self.value(0.0, 0.0, rate).connection_weight


def tariffs_in_naira(finance: Finance, places: pd.DataFrame) -> Array:
    """Return whether each place's tariff is in naira: its own tariff, else the scenario's."""
    own_dollars = places["tariff_usd_per_kwh"].notna().to_numpy()
    own_naira = places["tariff_ngn_per_kwh"].notna().to_numpy()
    return np.asarray(~own_dollars & (own_naira | finance.in_naira))


def emissions_g_per_kwh(finance: Finance, places: pd.DataFrame) -> Array:
    """Return the CO2 that a kWh displaces in each place: the scenario's, else its country's."""
    if not finance.is_given("grid_emissions_g_per_kwh") and "country" in places:
        return grid_emissions_g_per_kwh(places["country"])
    return np.full(len(places), finance.grid_emissions_g_per_kwh)


def terms_of(finance: Finance, generator: Generator) -> Terms:
    """Return the scenario's financial terms, with percentages turned into fractions."""
    return Terms(
        years=finance.years,
        degradation=generator.degradation_pct / 100,
        tariff_escalation=finance.tariff_escalation_pct / 100,
        om_escalation=finance.om_escalation_pct / 100,
        nominal=finance.basis == "nominal",
        inflation=(finance.inflation_pct or 0) / 100,
        local_inflation=finance.naira_inflation_or_dollar_pct / 100,
        tariff_follows_inflation=finance.tariff_follows_inflation,
        devaluation=finance.naira_depreciation_pct / 100,
        tax=finance.tax_pct / 100,
        depreciation_years=finance.depreciation_years,
        carry_forward=finance.tax_losses == "carry_forward",
        allowances_are_local=finance.tax_allowances_in_naira,
        debt_share=finance.debt_share_pct / 100,
        debt_interest=finance.debt_interest_pct / 100,
        debt_years=finance.debt_years,
        carbon_usd_per_kwh=finance.carbon_usd_per_t * finance.grid_emissions_g_per_kwh / 1e6,
    )


def economics_of(
    finance: Finance, siting: Siting, technology: str, generator: Generator, places: pd.DataFrame
) -> Economics:
    """Return a technology's prices: the scenario's, but a place's own where it has one."""

    def price(own: pd.Series, default: float) -> Values:
        return default if own.isna().all() else own.fillna(default).to_numpy(float)

    own_om = places[f"{technology}_fixed_om_usd_per_kw_year"]
    tariff = places["tariff_usd_per_kwh"].fillna(places["tariff_ngn_per_kwh"] / finance.ngn_per_usd)
    in_naira = tariffs_in_naira(finance, places)
    emissions, usual = emissions_g_per_kwh(finance, places), finance.grid_emissions_g_per_kwh
    prices = Plant(
        capacity_factor=0.0,
        tariff_usd_per_kwh=price(tariff, finance.tariff),
        capex_usd_per_kw=price(
            places[f"{technology}_capex_usd_per_kw"], generator.capex_usd_per_kw
        ),
        fixed_om_usd_per_kw_year=price(own_om, generator.fixed_om_usd_per_kw_year),
        # A place's own fixed O&M replaces both parts of the scenario's.
        om_share_of_capex=price(own_om * 0, generator.fixed_om_pct_of_capex / 100),
        om_usd_per_kwh=price(places[f"{technology}_om_usd_per_kwh"], generator.om_usd_per_kwh),
        tariff_is_local=finance.in_naira if tariff.isna().all() else in_naira,
        carbon_factor=1.0 if (emissions == usual).all() else emissions / usual,
    )
    return Economics(
        prices,
        build_schedule(terms_of(finance, generator)),
        siting.connection_usd_per_mw_km / 1000 if siting.grid_file else 0.0,
        finance.tariff_factor,
        finance.capex_factor,
        siting.least_connection_usd_per_km if siting.grid_file else 0.0,
    )
