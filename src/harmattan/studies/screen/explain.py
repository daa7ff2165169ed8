"""One region's result, taken apart: cash flow, break-evens and sensitivities."""

import re
from collections.abc import Mapping
from dataclasses import replace
from typing import cast

import numpy as np

from harmattan.core.arrays import Array
from harmattan.core.errors import HarmattanError
from harmattan.core.json_values import plain
from harmattan.finance.discounting import discount_factors
from harmattan.finance.plant import Plant, Valuation
from harmattan.places.selection import find_region
from harmattan.studies.screen.records import ExplainedPlant, SolarPrices, TornadoBar
from harmattan.studies.screen.study import ScreenRun
from harmattan.studies.screen.wind_lead import wind_lead
from harmattan.survey.assessment import Assessment
from harmattan.technology.registry import technology_named

_PRICE_SWING, _RESOURCE_SWING, _RATE_SWING = 0.2, 0.1, 0.04
_FACTORS = np.linspace(0.5, 1.5, 11)
_RATES = np.linspace(0, 0.3, 31)


def explain_region(run: ScreenRun, name: str, technology: str | None = None) -> ExplainedPlant:
    """One region's plant, taken apart at the run's middle rate and as sited at that rate.

    Without `technology`, it is the plant that breaks even at the lowest tariff.
    """
    place = find_region(run.places, name)
    finance = run.scenario.finance
    rows = run.results[run.results.index == place]
    if technology is None:
        at_rate = rows[rows["discount_rate"] == finance.middle_rate]
        technology = at_rate.sort_values("break_even_tariff_usd_per_kwh")["technology"].iloc[0]
    technology = technology_named(technology).name
    assessment = run.assessments[technology]
    sited = assessment.sited(np.array([[finance.middle_rate]]))
    capacity_factor, kw = sited.capacity_factor[0, place], sited.capacity_mw[0, place] * 1000
    if not capacity_factor > 0:
        raise HarmattanError(
            f"{run.places['region'][place]} has no {technology} plant to explain "
            f"({assessment.note[place]}). Try the other technology, or other data."
        )
    value = assessment.economics.of(place).value(
        capacity_factor, sited.grid_km[0, place], finance.middle_rate, kw / 1000
    )
    by_rate = [
        row | {"break_even": _break_even(row, finance.ngn_per_usd)}
        for row in rows[rows["technology"] == technology].to_dict("records")
    ]
    return cast(
        ExplainedPlant,
        plain(
            {
                **by_rate[finance.rates.index(finance.middle_rate)],
                "capex_usd_per_kw": value.plant.capex_usd_per_kw,
                "naira_depreciation": value.schedule.devaluation,
                "naira_indexation": value.schedule.local_indexation,
                "tax_rate": value.schedule.tax,
                "wind_lead": _wind_lead(run, place),
                "present_value_usd": {
                    "income": value.pv_income * kw,
                    "capital": value.plant.capital_usd * kw,
                    "om": value.pv_om * kw,
                    "tax": value.pv_tax * kw + 0.0,
                },
                "cash_flow": _cash_flow(value, kw),
                "tornado": _tornado(value, assessment, place, kw),
                "parametric": _parametric(value, kw),
                "by_rate": by_rate,
                "warnings": run.log.warnings,
                "inferred": run.log.inferred,
            }
        ),
    )


def _wind_lead(run: ScreenRun, place: int) -> SolarPrices | None:
    """The solar prices that decide between solar and wind, or None unless wind is better."""
    lead = wind_lead(run.assessments, run.scenario.finance.middle_rate)
    if not lead.wind_is_better[place]:
        return None
    return {
        "solar_capex_usd_per_kw": lead.solar_capex_usd_per_kw[place],
        "reversing_capex_usd_per_kw": lead.reversing_capex_usd_per_kw[place],
    }


def _break_even(row: Mapping[str, float], ngn_per_usd: float) -> dict[str, float]:
    found = {
        re.sub("^break_even_", "", key): v
        for key, v in row.items()
        if key.startswith("break_even_")
    }
    return found | {
        "tariff_ngn_per_kwh": found["tariff_usd_per_kwh"] * ngn_per_usd,
        "grant_usd": row["grant_needed_usd"],
    }


def _cash_flow(value: Valuation, kw: float) -> list[dict[str, float]]:
    flows, years = value.flows, len(value.schedule.energy) - 1
    discounted = flows.net * discount_factors(value.rate, years)
    columns = {
        "energy_kwh": value.plant.energy_kwh * value.schedule.energy,
        "income_usd": flows.income,
        "om_usd": flows.om,
        "tax_usd": flows.tax,
        "capital_usd": flows.capital,
        "net_usd": flows.net,
        "discounted_usd": discounted,
        "cumulative_usd": np.cumsum(discounted),
    }
    if value.schedule.debt_share:
        columns |= {"debt_service_usd": flows.debt_service, "equity_usd": flows.equity}
        if value.schedule.tax:
            columns["tax_with_debt_usd"] = flows.tax_with_debt
    return [
        {"year": year, **{name: v[year] * kw + 0.0 for name, v in columns.items()}}
        for year in range(years + 1)
    ]


def _scaled(plant: Plant, what: str, factor: Array) -> Plant:
    fields = {
        "capex": ["capex_usd_per_kw"],
        "om": ["fixed_om_usd_per_kw_year", "om_share_of_capex", "om_usd_per_kwh"],
        "tariff": ["tariff_usd_per_kwh"],
    }[what]
    return replace(plant, **{field: getattr(plant, field) * factor for field in fields})


def _tornado(value: Valuation, assessment: Assessment, place: int, kw: float) -> list[TornadoBar]:
    """NPV with one input lowered and raised, the widest swing first."""
    both = np.array([-1.0, 1.0])
    price, plant = f"±{_PRICE_SWING:.0%}", value.plant
    output = assessment.with_resource_off_by(
        np.array([plant.capacity_factor]), 1 + both * _RESOURCE_SWING, place
    )
    resource = technology_named(assessment.technology).resource_name
    cases = {
        (label, price): replace(value, plant=_scaled(plant, what, 1 + both * _PRICE_SWING))
        for label, what in (("Tariff", "tariff"), ("Capital cost", "capex"), ("O&M", "om"))
    }
    cases[resource, f"±{_RESOURCE_SWING:.0%}"] = replace(
        value, plant=replace(plant, capacity_factor=output)
    )
    rates = np.maximum(value.rate + both * _RATE_SWING, 0)
    cases["Discount rate", f"{100 * rates[0]:.4g}% to {100 * rates[1]:.4g}%"] = replace(
        value, rate=rates
    )
    bars: list[TornadoBar] = [
        {
            "input": label,
            "change": change,
            "npv_usd_lower": case.npv[0] * kw,
            "npv_usd_higher": case.npv[1] * kw,
        }
        for (label, change), case in cases.items()
    ]
    return sorted(bars, key=lambda bar: -abs(bar["npv_usd_higher"] - bar["npv_usd_lower"]))


def _parametric(value: Valuation, kw: float) -> dict[str, dict[str, Array]]:
    plant, by_rate = value.plant, replace(value, rate=_RATES)
    amounts = {
        "capex": ("capex_usd_per_kw", plant.capex_usd_per_kw),
        "om": (
            "total_om_usd_per_kwh",
            plant.om_usd_per_kwh + plant.fixed_om_usd / plant.energy_kwh,
        ),
        "tariff": ("tariff_usd_per_kwh", plant.tariff_usd_per_kwh),
    }
    curves = {
        what: {
            name: amount * _FACTORS,
            "npv_usd": replace(value, plant=_scaled(plant, what, _FACTORS)).npv * kw,
        }
        for what, (name, amount) in amounts.items()
    }
    curves["rate"] = {
        "discount_rate": _RATES,
        "npv_usd": by_rate.npv * kw,
        "lcoe_usd_per_kwh": by_rate.lcoe,
        "lcoe_undiscounted_usd_per_kwh": by_rate.lcoe_undiscounted,
    }
    return curves
