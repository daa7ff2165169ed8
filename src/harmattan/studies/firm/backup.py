"""The cost of the whole load when a backup serves the rest, and the design that makes it least."""

from dataclasses import dataclass, fields, replace

import numpy as np

from harmattan.core.arrays import Array, ratio
from harmattan.finance.discounting import present_value
from harmattan.finance.ledger import Stream
from harmattan.hourly.costs import ledger_of
from harmattan.hourly.sizing import Designs
from harmattan.settings.firm import Firm
from harmattan.studies.firm.design import System
from harmattan.studies.firm.shortfall import whole_load_peak_mw

# The search knows the price of the backup's energy, but not its capital cost, nor ageing. So it is
# run at these multiples of that price, and each design that it finds is then costed in full.
_PRICE_FACTORS = (1, 0.85, 1.2, 1.5, 2.5, 6)


@dataclass(frozen=True)
class BackedUp:
    """Designs with a backup that serves the rest of the load. Each array has a row per design."""

    designs: Designs
    usd_per_kwh: Array  # of the whole load
    backup_mw: Array  # the most that the backup must give in any year


def backed_up(system: System, designs: Designs, rates: Array, firm: Firm) -> BackedUp:
    """Each design's cost at its rate, with the backup's energy and capital.

    The backup is bought for year 1's largest shortfall, and enlarged before any year that needs
    more. It lasts for the whole project.
    """
    ledger, load = ledger_of(system.finance), np.tile(system.load_kwh, (len(rates), 1))
    served = system.served_kwh(designs, system.shortfall(designs))
    peaks = whole_load_peak_mw(system.profiles, system.battery, system.ageing, designs)
    built_mw = np.maximum.accumulate(peaks, axis=1)
    added_mw = np.diff(built_mw, prepend=0, append=built_mw[:, -1:])
    usd_per_mw = 1000 * firm.backup_capex_usd_per_kw * system.finance.capex_factor
    energy = Stream(firm.backup_usd_per_kwh or 0.0, load - served)
    backup = ledger.present_value(rates, energy, Stream(usd_per_mw, added_mw))
    cost = system.costs(designs)[1].present(rates) + backup
    return BackedUp(designs, ratio(cost, present_value(load, rates)), built_mw[:, -1])


def least_cost_with_backup(system: System, asked: BackedUp, rates: Array, firm: Firm) -> BackedUp:
    """For each row of `asked`, the cheapest design found for the whole load at that row's rate."""
    each, of_row = np.unique(rates, return_inverse=True)
    if not (firm.backup_capex_usd_per_kw or system.storage.fade_pct):
        # The search then knows all but the generators' slow ageing. Runs of 0.2.0 take this path.
        best = system.least_cost(each, 0 * each, firm.backup_usd_per_kwh or 0.0)
        return _picked([backed_up(system, best, each, firm)], of_row)
    prices = (firm.backup_usd_per_kwh or 0.0) * np.array(_PRICE_FACTORS)
    tried_rates = np.tile(each, len(prices))
    tried = system.least_cost(tried_rates, 0 * tried_rates, np.repeat(prices, len(each)))
    options = [
        backed_up(system, tried, tried_rates, firm),
        backed_up(system, _never_short(system, each), each, firm),
        asked,
    ]
    cost = np.concatenate([option.usd_per_kwh for option in options])
    at_rate = np.concatenate([tried_rates, each, rates]) == each[:, None]
    cheapest = np.where(at_rate & np.isfinite(cost), cost, np.inf).argmin(axis=1)
    return _picked(options, cheapest[of_row])


def _picked(options: list[BackedUp], chosen: Array) -> BackedUp:
    """The chosen rows of all the options, counted end to end."""
    designs = (
        np.concatenate([getattr(option.designs, field.name) for option in options])[chosen]
        for field in fields(Designs)
    )
    cost = np.concatenate([option.usd_per_kwh for option in options])
    backup_mw = np.concatenate([option.backup_mw for option in options])
    return BackedUp(Designs(*designs), cost[chosen], backup_mw[chosen])


def _never_short(system: System, rates: Array) -> Designs:
    """Designs that serve every hour even when oldest. NaN where the land cannot hold one."""
    new = system.least_cost(rates, np.ones(len(rates)))
    sizes = new.sizes / system.ageing.kept.min(axis=0)
    fits = (new.load_share == 1) & (sizes[:, :-1] <= system.most_output).all(axis=1)
    return replace(new, sizes=sizes, cost=np.where(fits, new.cost, np.nan))
