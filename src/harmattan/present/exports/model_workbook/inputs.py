"""The workbook's input cells: a run's values for one plant, their limits and their sources."""

from dataclasses import dataclass
from typing import Any

import pandas as pd

from harmattan.nigeria.emissions import EMISSIONS_SOURCE
from harmattan.present.exports.model_workbook.model import MOST_YEARS
from harmattan.present.wording.screen import model_at, plant_name
from harmattan.scenario.settings import Scenario
from harmattan.studies.screen.records import ExplainedRow
from harmattan.studies.screen.study import ScreenRun

_YES_NO = ("yes", "no")
ANY_SIZE = 1e12
_GROWTH = (-0.5, 1)
_OWN = "The region's own, from your table."


@dataclass(frozen=True)
class Input:
    """`allowed` is a switch's choices, or a number's least and most."""

    name: str
    label: str
    unit: str
    value: float | str
    source: str
    allowed: tuple[Any, ...] = (0, ANY_SIZE)
    idle_if: str = ""  # a formula: when the cell has no effect

    @property
    def is_switch(self) -> bool:
        return isinstance(self.value, str)


def plant_inputs(
    run: ScreenRun, place: int, technology: str, row: ExplainedRow
) -> dict[str, list[Input]]:
    """Inputs by heading. `row` is the plant's result, which says how it was sited and sized."""
    finance = run.scenario.finance
    prices = run.assessments[technology].economics.of(place).prices
    own, plant = run.places.iloc[place], model_at(run.assessments[technology], place)

    def setting(
        key: str, label: str, unit: str, *allowed: Any, name: str = "", idle_if: str = ""
    ) -> Input:
        value, source = _setting(run.scenario, key)
        if key.endswith("_pct"):
            value = (value or 0) / 100
        elif value is None or isinstance(value, bool):
            value = {True: "yes", False: "no", None: "by currency"}[value]
        name = name or key.split(".")[1].removesuffix("_pct")
        return Input(name, label, unit, value, source, allowed or Input.allowed, idle_if)

    def cost(name: str, label: str, unit: str, key: str = "", column: str = "") -> Input:
        is_own = pd.notna(own[f"{technology}_{column or name}"])
        source = _OWN if is_own else _setting(run.scenario, f"{technology}.{key or name}")[1]
        usual = run.scenario.generator(technology)
        if not is_own and getattr(plant.settings, key or name) != getattr(usual, key or name):
            source = f"That of {plant_name(plant)}."
        most = 1 if "%" in unit else ANY_SIZE
        return Input(name, label, unit, float(getattr(prices, name)), source, (0, most))

    currency = "NGN" if prices.tariff_is_local else "USD"

    def tariff(code: str, label: str, unit: str, per_dollar: float) -> Input:
        name = f"tariff_{code.lower()}_per_kwh"
        source = _OWN if pd.notna(own[name]) else _setting(run.scenario, f"finance.{name}")[1]
        if code != currency:
            source = "The other tariff at year 0's exchange rate. Used if you switch currency."
        value = float(prices.tariff_usd_per_kwh) * per_dollar
        return Input(name, label, unit, value, source, idle_if=f'tariff_currency<>"{code}"')

    sited = "From the run, as the plant was sited and sized. Nothing here moves it."
    named = f"With {plant_name(plant)}." if plant.labels else ""
    distance = sited if row["grid_km"] is not None else "No --grid, so no line is costed."
    no_tax, no_debt, no_line = "tax_rate=0", "debt_share=0", "grid_km=0"
    no_naira = 'AND(tariff_currency="USD",OR(tax_rate=0,tax_allowances_in_naira="no"))'
    yearly = "% a year"
    rate_source = (
        f"The run's middle rate. {_setting(run.scenario, 'finance.discount_rates_pct')[1]}"
    )
    # fmt: off
    return {
        "Plant": [
            Input("capacity_mw", "Capacity", "MW", row["capacity_mw"], sited),
            Input("capacity_factor", "Capacity factor in year 1", "%", row["capacity_factor"],
                  f"{sited} {named}".strip(), (0, 1)),
            setting("finance.years", "Life", "years", 1, MOST_YEARS, name="life_years"),
            setting(f"{technology}.degradation_pct", "Loss of output", yearly, 0, 0.5),
        ],
        "Costs, at year-0 prices": [
            cost("capex_usd_per_kw", "Plant cost", "$/kW"),
            setting("finance.capex_factor", "Plant cost factor", "times"),
            cost("fixed_om_usd_per_kw_year", "Fixed O&M", "$/kW a year"),
            cost("om_share_of_capex", "Fixed O&M, of plant cost", yearly,
                 "fixed_om_pct_of_capex", "fixed_om_usd_per_kw_year"),
            cost("om_usd_per_kwh", "Variable O&M", "$/kWh"),
            setting("finance.om_escalation_pct", "O&M escalation", yearly, *_GROWTH),
            Input("grid_km", "Distance to the grid", "km", row["grid_km"] or 0.0, distance),
            setting("siting.connection_usd_per_mw_km", "Line cost", "$/MW-km", idle_if=no_line),
            setting("siting.least_connection_usd_per_km", "Least line cost", "$/km",
                    idle_if=no_line),
        ],
        "Income": [
            Input("tariff_currency", "Tariff currency", "", currency,
                  "That of the region's own tariff, else the scenario's.", ("USD", "NGN")),
            tariff("USD", "Dollar tariff", "$/kWh", 1),
            tariff("NGN", "Naira tariff", "₦/kWh", finance.ngn_per_usd),
            setting("finance.tariff_factor", "Tariff factor", "times"),
            setting("finance.tariff_escalation_pct", "Tariff escalation", yearly, *_GROWTH),
            setting("finance.tariff_follows_inflation", "Tariff follows inflation", "",
                    "by currency", *_YES_NO,
                    idle_if='IF(tariff_currency="NGN",naira_inflation,inflation)=0'),
            setting("finance.carbon_usd_per_t", "Carbon price", "$/t"),
            Input("grid_emissions_g_per_kwh", "CO₂ displaced", "g/kWh",
                  float(finance.grid_emissions_g_per_kwh * prices.carbon_factor),
                  _setting(run.scenario, "finance.grid_emissions_g_per_kwh")[1]
                  if prices.carbon_factor == 1 else f"Its country's mean: {EMISSIONS_SOURCE}.",
                  idle_if="carbon_usd_per_t=0"),
        ],
        "Money": [
            Input("discount_rate", "Discount rate", yearly, row["discount_rate"], rate_source,
                  (0, 1)),
            setting("finance.basis", "Basis of rates", "", "real", "nominal",
                    idle_if="inflation=0"),
            setting("finance.inflation_pct", "Dollar inflation", yearly, *_GROWTH),
            Input("naira_inflation", "Naira inflation", yearly,
                  finance.naira_inflation_or_dollar_pct / 100,
                  _setting(run.scenario, "finance.naira_inflation_pct")[1], _GROWTH,
                  'OR(tariff_currency="USD",tariff_follows_inflation<>"yes")'),
            setting("finance.ngn_per_usd", "Exchange rate in year 0", "₦ per $", 0.001, ANY_SIZE,
                    idle_if='tariff_currency="USD"'),
            setting("finance.naira_depreciation_pct", "Naira depreciation", yearly, *_GROWTH,
                    idle_if=no_naira),
        ],
        "Tax": [
            setting("finance.tax_pct", "Tax on profit", "%", 0, 1, name="tax_rate"),
            setting("finance.depreciation_years", "Write-off period", "years", 1, ANY_SIZE,
                    idle_if=no_tax),
            setting("finance.tax_losses", "Losses", "", "offset", "carry_forward", idle_if=no_tax),
            setting("finance.tax_allowances_in_naira", "Allowances kept in naira", "", *_YES_NO,
                    idle_if="OR(tax_rate=0,naira_depreciation=0)"),
        ],
        "Debt, in dollars": [
            setting("finance.debt_share_pct", "Share of capital borrowed", "%", 0, 1),
            setting("finance.debt_interest_pct", "Loan rate", yearly, 0, 1, idle_if=no_debt),
            setting("finance.debt_years", "Term, at most the life", "years", 1, ANY_SIZE,
                    idle_if=no_debt),
        ],
    }
    # fmt: on


def _setting(scenario: Scenario, key: str) -> tuple[Any, str]:
    """A setting's value, and where it came from: only a default has a published source."""
    section, name = key.split(".")
    settings = getattr(scenario, section)
    value, field = getattr(settings, name), type(settings).model_fields[name]
    if key in scenario.derived_keys() and section != "finance":
        prices = scenario.price_set
        return value, f"Default of {key} at {prices.name} prices, from {prices.source}."
    if value == field.default and key not in scenario.given_prices():
        return value, f"Default of {key}: {field.description}"
    return value, f"Set for this run: {key}."
