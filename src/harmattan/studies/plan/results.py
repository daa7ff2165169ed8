"""A finished run of `plan`, and its tables. Every figure is that of the whole year."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd

from harmattan.core.arrays import HOURS_PER_YEAR, Array, ratio
from harmattan.core.sources import Log
from harmattan.nigeria.gas import CO2_KG_PER_MMBTU
from harmattan.scenario.settings import Scenario
from harmattan.studies.plan.assembly import PlanInputs
from harmattan.studies.plan.existing import HYDRO
from harmattan.studies.plan.outcome import TECHNOLOGIES, CostedPlan

NEAR_TIE = 0.03  # a plant that is not built is a near tie if this cut in its cost would bring it in


@dataclass(frozen=True)
class PlanRun:
    """All that the reports and the Python API need."""

    scenario: Scenario
    country: PlanInputs
    outcomes: list[CostedPlan]  # by rate, then share, as the rows of `results`
    is_forecast: bool  # whether the demand is the World Bank's
    log: Log

    @property
    def demand_twh(self) -> float:
        return float(self.country.load_mw.sum() / 1e6)

    @property
    def reached(self) -> list[CostedPlan]:
        """The plans that serve the load and meet their share."""
        return [outcome for outcome in self.outcomes if outcome.plan.is_reached]

    @property
    def featured(self) -> CostedPlan:
        """The plan to show first: of those reached, the nearest to the middle rate and 50%."""
        rate = self.scenario.finance.middle_rate
        return min(
            self.reached or self.outcomes,
            key=lambda one: (abs(one.prices.rate - rate), abs(one.plan.target_share - 0.5)),
        )

    @staticmethod
    def rows_of(table: pd.DataFrame, outcome: CostedPlan) -> pd.DataFrame:
        """Return one plan's rows of `results`, `builds` or `lines`."""
        question = pd.Series(_question(outcome))
        return table[(table[question.index] == question).all(axis=1)]

    @cached_property
    def results(self) -> pd.DataFrame:
        """A row for each rate and share. A plan that is not reached has only a note."""
        rows = [
            _question(one) | (_figures(one, self.scenario) if one.plan.is_reached else {})
            for one in self.outcomes
        ]
        columns = [*_question(self.outcomes[0]), *_figures(self.outcomes[0], self.scenario)]
        return pd.DataFrame(rows, columns=columns).assign(
            highest_share=[_highest_share(one) for one in self.outcomes],
            near_ties=[_near_ties(one) if one.plan.is_reached else "" for one in self.outcomes],
            year=self.scenario.plan.year,
            rate_basis=self.scenario.finance.basis,
            note=[_why_not(one) for one in self.outcomes],
        )

    @cached_property
    def builds(self) -> pd.DataFrame:
        """A row for each plan that is reached and each region."""
        return _stacked([_builds(one) for one in self.reached], _builds(self.outcomes[0]))

    @cached_property
    def lines(self) -> pd.DataFrame:
        """A row for each plan that is reached and each corridor."""
        return _stacked([_lines(one) for one in self.reached], _lines(self.outcomes[0]))


def _stacked(tables: list[pd.DataFrame], example: pd.DataFrame) -> pd.DataFrame:
    return pd.concat(tables or [example[:0]], ignore_index=True)


def _question(outcome: CostedPlan) -> dict[str, float]:
    return {"discount_rate": outcome.prices.rate, "target_share": outcome.plan.target_share}


def _figures(outcome: CostedPlan, scenario: Scenario) -> dict[str, float]:
    plan, system, year = outcome.plan, outcome.system, outcome.plan.year
    rise = plan.fuel_rise_usd_per_mmbtu
    combined_mw, open_mw = plan.build.gas_mw.sum(axis=1)
    could_make_mwh = (system.load_mw - system.net_load_mw(plan.build)).sum()
    return {
        "renewable_share": plan.renewable_share,
        "unserved_share": plan.unserved_share,
        "lcoe_usd_per_kwh": outcome.lcoe_usd_per_kwh,
        "capex_usd": outcome.capex_usd,
        **{f"{name}_mw": outcome.new_mw(name).sum() for name in TECHNOLOGIES},
        "battery_mwh": outcome.battery_mwh.sum(),
        "gas_mw": combined_mw + open_mw,
        "co2_t_per_year": outcome.gas_mmbtu * CO2_KG_PER_MMBTU / 1000,
        "break_even_carbon_usd_per_t": scenario.finance.carbon_usd_per_t
        + 1000 * rise / CO2_KG_PER_MMBTU,
        "break_even_gas_usd_per_mmbtu": scenario.plan.gas_usd_per_mmbtu + rise,
        "combined_cycle_mw": combined_mw,
        "open_cycle_mw": open_mw,
        "line_mw": plan.build.line_mw.sum(),
        "line_mw_km": plan.build.line_mw @ system.corridors.km,
        "cost_usd_per_year": outcome.cost_usd_per_year,
        "running_cost_usd_per_year": outcome.running_usd_per_year,
        "lost_load_usd_per_year": year.unserved.sum() * system.lost_load_usd_per_mwh,
        "demand_twh": system.load_mwh / 1e6,
        "gas_twh": year.gas.sum() / 1e6,
        "hydro_twh": year.hydro.sum() / 1e6,
        "gas_mmbtu_per_year": outcome.gas_mmbtu,
        "curtailed_share": float(ratio(year.curtailed.sum(), could_make_mwh)),
        "hours_short_per_year": np.count_nonzero(year.unserved),
    }


def _highest_share(outcome: CostedPlan) -> float:
    plan = outcome.plan
    return plan.renewable_share if plan.serves_the_load and not plan.is_reached else np.nan


def _why_not(outcome: CostedPlan) -> str:
    plan, system = outcome.plan, outcome.system
    if plan.is_reached:
        return ""
    limits = []
    room = system.renewables.step_output.sum(axis=1)
    if not len(room):
        limits.append("no solar or wind can be built")
    elif (plan.build.output > 0.999 * room).any():
        limits.append("solar and wind use all the land that is allowed (siting.max_land_share)")
    if not plan.serves_the_load:
        if not any(gas.can_build.any() for gas in system.gas):
            limits.append("no area has gas")
        elif np.isfinite(system.gas_mmbtu_per_day):
            limits.append("gas is limited (plan.gas_mmbtu_per_day)")
    why = " and ".join(limits) or "some days have too little sun, wind and water within reach"
    if not plan.serves_the_load:
        return f"No plan serves the load: {plan.unserved_share:.1%} is left unserved, since {why}."
    return f"Not reached, since {why}. The highest share found is {plan.renewable_share:.1%}."


def _near_ties(outcome: CostedPlan) -> str:
    """For each technology, the regions that nearly got a plant, the nearest first."""
    names, ties = outcome.country.areas.places["region"], []
    for technology in TECHNOLOGIES:
        cuts = pd.Series(outcome.cost_cuts(technology), names).where(
            outcome.new_mw(technology) == 0
        )
        if len(near := cuts[cuts <= NEAR_TIE].sort_values()):
            ties.append(f"{technology} in {', '.join(near.index)}")
    return "; ".join(ties)


def _builds(outcome: CostedPlan) -> pd.DataFrame:
    """Batteries and gas are chosen by area. They are listed in its region of most load, or gas."""
    country, build = outcome.country, outcome.plan.build
    areas, demand_mw = country.areas, country.load_mw.mean(axis=1)
    gas_today = country.installed_gas_mw

    def placed(by_area: Array, weights: Array) -> Array:
        by_region = np.zeros(len(weights))
        by_region[areas.largest(weights)] = by_area
        return by_region

    table = areas.places[["region", "code"]].assign(
        area=np.array(areas.names)[areas.of_region],
        **_question(outcome),
        **{f"{name}_mw": outcome.new_mw(name) for name in TECHNOLOGIES},
        battery_mwh=placed(outcome.battery_mwh, demand_mw),
        gas_mw=placed(build.gas_mw.sum(axis=0), gas_today),
        demand_mw=demand_mw,
        existing_gas_mw=gas_today,
        existing_hydro_mw=country.existing_mw(HYDRO, installed=True),
    )
    for name in TECHNOLOGIES:
        mw = outcome.new_mw(name)
        table[f"{name}_capacity_factor"] = ratio(outcome.new_output_mw(name).mean(axis=1), mw)
        table[f"{name}_cost_cut_needed"] = np.where(mw > 0, np.nan, outcome.cost_cuts(name))
    return pd.DataFrame(table)


def _lines(outcome: CostedPlan) -> pd.DataFrame:
    routes, sent = outcome.system.corridors, outcome.plan.year.sent
    names, new_mw = np.array(outcome.country.areas.names), outcome.plan.build.line_mw
    return pd.DataFrame({"from_area": names[routes.start], "to_area": names[routes.end]}).assign(
        **_question(outcome),
        km=routes.km,
        existing_mw=routes.existing_mw,
        new_mw=new_mw,
        capex_usd=outcome.line_capex_usd,
        sent_gwh=sent.clip(0, None).sum(axis=1) / 1000,
        returned_gwh=(-sent).clip(0, None).sum(axis=1) / 1000,
        lost_gwh=np.abs(sent).sum(axis=1) * routes.loss / 1000,
        utilisation=ratio(np.abs(sent).sum(axis=1) / HOURS_PER_YEAR, routes.existing_mw + new_mw),
    )
