"""The Monte Carlo draws with which the page gives the range of any point, at any setting."""

from dataclasses import replace
from typing import TypedDict

import numpy as np

from harmattan.core.arrays import ratio
from harmattan.present.page.payload import Numbers, packed, quantised
from harmattan.studies.screen.monte_carlo import factors, resource_factors
from harmattan.studies.screen.study import ScreenRun
from harmattan.survey.assessment import Assessment

_MOST_DRAWS = 2000
_CAPACITY_FACTORS = np.linspace(0, 0.8, 41)
_RESOURCE_STEPS = 25


class PlantDraws(TypedDict):
    """One technology's multipliers, with a value for each draw."""

    resource: Numbers
    capex: Numbers
    om: Numbers
    # For each plant on offer: its capacity factor when the resource is off. Rows are even steps of
    # capacity factor from 0 to `most_capacity_factor`, and columns of `resource_range`.
    output: list[Numbers]
    shape: tuple[int, int]
    most_capacity_factor: float
    resource_range: tuple[float, float]


class PointDraws(TypedDict):
    count: int
    tariff: Numbers
    exchange_rate: Numbers
    technologies: dict[str, PlantDraws]


def point_draws(run: ScreenRun) -> PointDraws | None:
    """Return the draws of a site with no measurements, or None if the run made none."""
    settings, count = run.scenario.uncertainty, min(run.draws, _MOST_DRAWS)
    if not count:
        return None

    def drawn(name: str, stream: str = "") -> Numbers:
        return quantised(factors(getattr(settings, name), settings.seed, f"{name} {stream}", count))

    def of(assessment: Assessment) -> PlantDraws:
        site, is_local = _as_one_site(assessment), np.ones(1, dtype=bool)
        resource = resource_factors(settings, site, ["point"], is_local, count)[0]
        low, high = min(resource.min(), 0.99), max(resource.max(), 1.01)
        table = np.meshgrid(
            _CAPACITY_FACTORS, np.linspace(low, high, _RESOURCE_STEPS), indexing="ij"
        )
        return {
            "resource": quantised(resource),
            "capex": drawn("capex", assessment.technology),
            "om": drawn("om", assessment.technology),
            "output": [packed(one.with_resource_off_by(*table), "f4") for one in assessment.models],
            "shape": (len(_CAPACITY_FACTORS), _RESOURCE_STEPS),
            "most_capacity_factor": float(_CAPACITY_FACTORS[-1]),
            "resource_range": (float(low), float(high)),
        }

    return {
        "count": count,
        "tariff": drawn("tariff"),
        "exchange_rate": drawn("exchange_rate"),
        "technologies": {name: of(one) for name, one in run.assessments.items()},
    }


def _as_one_site(regions: Assessment) -> Assessment:
    """A place whose resource is adjusted to the hub as much as the median region's is."""
    adjustment = ratio(regions.resource_adjusted, regions.resource_mean)
    known = adjustment[np.isfinite(adjustment)]
    typical = np.median(known) if len(known) else 1.0
    return replace(regions, resource_mean=np.ones(1), resource_adjusted=np.full(1, typical))
