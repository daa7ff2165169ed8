"""One place's designs for every rate and share, as columns of the results."""

import numpy as np

from harmattan.core.arrays import Array, ratio
from harmattan.hourly.sizing import Designs
from harmattan.scenario.settings import Scenario
from harmattan.settings.fields import distinct_fractions
from harmattan.settings.firm import Firm
from harmattan.studies.firm.backup import backed_up, least_cost_with_backup
from harmattan.studies.firm.design import System
from harmattan.studies.firm.results import GENERATORS

Columns = dict[str, Array]  # by name, with a row for each of `questions`


def questions(scenario: Scenario) -> tuple[Array, Array]:
    """Return the rates and the shares of every pair of them, as fractions, by rate first."""
    shares = distinct_fractions(scenario.firm.shares_pct)
    rates, targets = np.meshgrid(scenario.finance.rates, shares, indexing="ij")
    return rates.ravel(), targets.ravel()


def answers_of(system: System, scenario: Scenario) -> Columns:
    """Return one place's design for each of `questions`.

    Beside the public columns are `sizes`, `in_naira` and the yearly cash flows, which
    `table.tabled` takes out again.
    """
    rates, shares = questions(scenario)
    found = system.least_cost(rates, shares)
    (mw, costs), short = system.costs(found), system.shortfall(found)
    served = system.served_kwh(found, short)
    outputs = dict(zip(mw, found.sizes.T, strict=False))
    zeros = found.cost * 0  # but NaN where there is no design
    economics = next(iter(system.offers.values())).economics
    schedule, prices = economics.schedule, economics.plant(0.0)
    # The schedules age a plant's output, but the energy served has its ageing in it already.
    # So divide by the schedule's energy before multiplying by its revenue, or it would age twice.
    per_output = np.nan_to_num(ratio(served, schedule.energy))
    columns = {
        "served_share": found.served_share,
        "demand_met": found.load_share,
        **{f"{name}_mw": mw.get(name, zeros) for name in GENERATORS},
        "battery_mwh": found.sizes[:, -1],
        "battery_mw": found.sizes[:, -1] / scenario.battery.hours,
        "curtailed_share": found.curtailed_share,
        "capex_usd": costs.capital[:, 0],
        "served_gwh": served[:, 1] / 1e6,
        "tariff_usd_per_kwh": zeros + prices.tariff_usd_per_kwh,
        "in_naira": zeros + prices.tariff_is_local,
        "sizes": np.column_stack(
            [*(outputs.get(name, zeros) for name in GENERATORS), found.sizes[:, -1]]
        ),
        "energy_kwh": served,
        "capital_usd": costs.capital,
        "om_usd": costs.om,
        "sales": per_output
        * (schedule.revenue_local if prices.tariff_is_local else schedule.revenue),
        "carbon_usd": per_output * prices.carbon_factor * schedule.carbon,
        "allowances_usd": costs.allowances,
    }
    for name, offer in system.offers.items():
        columns[f"{name}_capacity_factor"] = offer.capacity_factor * ratio(outputs[name], mw[name])
    if scenario.firm.backup_usd_per_kwh:
        columns |= _with_backup(system, found, rates, scenario.firm)
    return columns | {
        "hours_short_per_year": short.hours_per_year,
        "days_short_per_year": short.days_per_year,
        "backup_mw": short.peak_mw,
        "served_share_worst_year": short.served_share.min(axis=1),
        "supply_hours_per_day": short.supply_hours_per_day,
    }


def _with_backup(system: System, found: Designs, rates: Array, firm: Firm) -> Columns:
    asked = backed_up(system, found, rates, firm)
    best = least_cost_with_backup(system, asked, rates, firm)
    designs = best.designs
    return {
        "lcoe_with_backup_usd_per_kwh": asked.usd_per_kwh,
        "least_cost_share": designs.served_share * designs.load_share,
        "least_cost_usd_per_kwh": best.usd_per_kwh,
        **{f"least_cost_{name}_mw": mw for name, mw in system.costs(designs)[0].items()},
        "least_cost_battery_mwh": designs.sizes[:, -1],
        "backup_bought_mw": asked.backup_mw,
        "least_cost_backup_mw": best.backup_mw,
    }
