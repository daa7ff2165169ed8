"""One plan: size it on representative days, run it through the year, and size it again."""

from dataclasses import dataclass

import numpy as np

from harmattan.core.arrays import Array
from harmattan.studies.plan.days import Days
from harmattan.studies.plan.sizing import Sizing
from harmattan.studies.plan.system import NationalSystem
from harmattan.studies.plan.trial import Trial, blended

MOST_UNSERVED = 0.001  # of the year's load
SHARE_TOLERANCE = 0.005
_SHARE_AIM = (-0.001, 0.003)  # sizing stops once the year's share is this near its target
_UNSERVED_AIM = 0.8 * MOST_UNSERVED
_HIDDEN_COST = 0.005  # of the plan's: lost load that the days do not show may cost this much
_MOST_ROUNDS, _LAST_REGROUPING = 10, 4


@dataclass(frozen=True)
class SolvedPlan(Trial):
    """The best trial for one target."""

    target_share: float
    cost_cuts: Array  # (plants,): the share by which each one's cost must fall for it to be built
    fuel_rise_usd_per_mmbtu: float  # at which it is the cheapest with no target; NaN if none

    @property
    def serves_the_load(self) -> bool:
        return self.unserved_share <= MOST_UNSERVED

    @property
    def is_reached(self) -> bool:
        """Whether it serves the load and meets its share."""
        return self.serves_the_load and self.renewable_share >= self.target_share - SHARE_TOLERANCE


def find_plan(system: NationalSystem, target_share: float) -> SolvedPlan:
    """Return the cheapest plan with at least that share of renewables, or the nearest to it.

    Representative days flatter a plan, so each sizing is run through the year. That shows which
    days are alike for this system and which lose load, and the days are chosen again. What they
    still misjudge is made up for by moving the limits on gas and on lost load, or by a blend of
    the rounds.
    """
    days, gas_missed, loss_missed = Days.by_weather(system), 0.0, 0.0
    sizing, trials, blends = Sizing(system, days), [], []
    for rounds in range(1, _MOST_ROUNDS + 1):
        most_gas = max(1 - target_share - gas_missed, 0) if target_share else np.inf
        trial = Trial.of(system, sizing.solve(most_gas, max(_UNSERVED_AIM - loss_missed, 0)))
        loses_load = _loses_load(system, sizing, trial)
        share_missed = _share_missed(sizing, trial, target_share)
        # The first few days are enough only to show that no solar or wind pays.
        is_rough = rounds == 1 and bool(trial.build.output.any())
        if not is_rough:
            trials.append(trial)
        if rounds == _MOST_ROUNDS or not (is_rough or loses_load or share_missed):
            break
        if len(trials) > 1 and not loses_load:
            blends.append(blend := blended(system, trials, target_share))
            # With the limit on gas at zero, no later round would come nearer.
            least_share = target_share + (_SHARE_AIM[0] if most_gas else -SHARE_TOLERANCE)
            is_near = least_share <= blend.renewable_share <= target_share + _SHARE_AIM[1]
            if is_near and blend.unserved_share <= MOST_UNSERVED:
                break

        new_days = days.with_failures(trial.year.unserved) if loses_load else None
        if loses_load and not new_days:
            loss_missed = trial.unserved_share - sizing.unserved_share
        if not (loses_load or most_gas) and trial.renewable_share < target_share - SHARE_TOLERANCE:
            # The limit on gas can fall no lower, so the days that still burn some are failures.
            new_days = days.with_failures(trial.year.gas.sum(axis=0))
        if is_rough or (rounds <= _LAST_REGROUPING and share_missed > SHARE_TOLERANCE):
            net_load_mw, gas_mw = system.net_load_mw(trial.build), trial.year.gas.sum(axis=0)
            new_days = (new_days or days).regrouped(system, net_load_mw, gas_mw)
        modelled_gas = sizing.gas_share
        if new_days:
            days, sizing = new_days, Sizing(system, new_days)
            modelled_gas = Sizing(system, days).gas_share_of(trial.build)
        gas_missed = 1 - trial.renewable_share - modelled_gas

    cost_cuts = sizing.cost_cuts()
    rise = 0.0
    if sizing.is_limited_by_share:
        rise = np.nan if sizing.gas_excess or sizing.loses_too_much else sizing.fuel_price_rise()
    served = [one for one in trials + blends if one.unserved_share <= MOST_UNSERVED]
    on_target = [one for one in served if one.renewable_share >= target_share + _SHARE_AIM[0]]
    nearest = max(served, key=lambda one: one.renewable_share, default=trial)
    best = min(on_target, key=lambda one: one.usd_per_year(system), default=nearest)
    return SolvedPlan(
        **vars(best), target_share=target_share, cost_cuts=cost_cuts, fuel_rise_usd_per_mmbtu=rise
    )


def _loses_load(system: NationalSystem, sizing: Sizing, trial: Trial) -> bool:
    """Whether the year loses load that the representative days do not show, and that matters."""
    hidden_usd_per_mwh = (
        trial.unserved_share - sizing.unserved_share
    ) * system.lost_load_usd_per_mwh
    is_costly = hidden_usd_per_mwh > _HIDDEN_COST * sizing.usd_per_mwh
    return not sizing.loses_too_much and (is_costly or trial.unserved_share > MOST_UNSERVED)


def _share_missed(sizing: Sizing, trial: Trial, target_share: float) -> float:
    """How far the year's share is from its target; 0 if it is near enough, or can get no nearer."""
    over = trial.renewable_share - target_share
    is_short = over < _SHARE_AIM[0] and sizing.gas_excess < SHARE_TOLERANCE
    is_over = over > _SHARE_AIM[1] and sizing.is_limited_by_share
    return abs(over) if is_short or is_over else 0.0
