"""A build tried over the whole year, and the blend of several trials."""

from dataclasses import dataclass, fields, replace

import numpy as np

from harmattan.core.arrays import ratio
from harmattan.studies.plan.system import Build, NationalSystem
from harmattan.studies.plan.year import Year, dispatch_year

_RESCALINGS, _NEAR_ENOUGH = 5, 0.0005


@dataclass(frozen=True)
class Trial:
    """A build, and how it does over the whole year."""

    build: Build
    year: Year
    renewable_share: float  # the share of the load served that gas does not make
    unserved_share: float

    @classmethod
    def of(cls, system: NationalSystem, build: Build) -> "Trial":
        year = dispatch_year(system, build)
        unserved_mwh = float(year.unserved.sum())
        gas_share = np.nan_to_num(ratio(year.gas.sum(), system.load_mwh - unserved_mwh), nan=1)
        return cls(build, year, max(1 - float(gas_share), 0), unserved_mwh / system.load_mwh)

    def running_usd_per_year(self, system: NationalSystem) -> float:
        """Return the fuel, carbon and variable O&M of all gas plants, old and new."""
        usd_per_mwh = [system.running_usd_per_mwh(gas) for gas in system.gas]
        return float(usd_per_mwh @ self.year.gas.sum(axis=1))

    def usd_per_year(self, system: NationalSystem) -> float:
        """Return the cost that a plan minimises, which includes that of lost load."""
        return (
            system.renewables.usd_per_year(self.build.output)
            + system.equipment_usd_per_year(self.build)
            + self.running_usd_per_year(system)
            + float(self.year.unserved.sum()) * system.lost_load_usd_per_mwh
        )


def blended(system: NationalSystem, trials: list[Trial], target_share: float) -> Trial:
    """Return the mean of the trials' builds, with its solar and wind scaled to meet the share.

    Each build favours the plants that were lucky on its own representative days. In the mean that
    luck cancels, and since cost is convex, it costs no more than they do on average.
    """
    sizes = ([getattr(one.build, field.name) for one in trials] for field in fields(Build))
    mean = Build(*(np.mean(size, axis=0) for size in sizes))
    most = system.renewables.step_output.sum(axis=1)
    trial, scale = Trial.of(system, mean), 1.0
    # At first, suppose that half of any more output would be used.
    share_per_scale = 0.5 * mean.output @ system.renewables.per_unit.sum(axis=1) / system.load_mwh
    for _ in range(_RESCALINGS):
        short = target_share - trial.renewable_share
        if abs(short) < _NEAR_ENOUGH or share_per_scale <= 0:
            break
        step, before = short / share_per_scale, trial.renewable_share
        scale = max(scale + step, 0)
        trial = Trial.of(system, replace(mean, output=np.minimum(mean.output * scale, most)))
        share_per_scale = (trial.renewable_share - before) / step
    return trial
