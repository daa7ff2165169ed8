"""The results of a pump study, keyed as in `--json`. Money is in naira of year 0."""

from typing import TypedDict

from harmattan.core.arrays import Array, Values
from harmattan.studies.local.results import Discounted


class Breeze(TypedDict):
    """The wind at a site. Usable power is at the hub, and counts only wind above break-in."""

    source: str
    height_m: float
    air_density_kg_m3: float
    power_density_w_m2: float
    usable_w_m2: float
    chance_above_break_in: float
    hub_m_s: float
    shear_exponent: float
    monthly_power_density_w_m2: Array | None
    day_to_night_ratio: float | None


class Subsidy(TypedDict):
    """A pump's NPV, and the subsidy that would raise it to zero."""

    npv_ngn: Values
    subsidy_ngn: Values
    subsidy_share: Values


class FuelSaving(Subsidy):
    """A wind pump against an engine that burns one fuel. On a map, each value is an array."""

    ngn_per_l: Values
    litres_per_year: Values
    saving_ngn_per_year: Values
    cost_to_saving_ratio: Values


class MakersEfficiency(TypedDict):
    """The efficiency that a maker's table implies, in steady wind and in a Weibull wind."""

    highest: float
    mean: float
    weibull_highest: float
    weibull_mean: float


class PumpResult(Discounted):
    rate_basis: str
    wind: Breeze
    useful_kwh_per_year: float
    modelled_kwh_per_year: float
    head_m: float
    water_m3_per_day: float
    storage_factor: float
    makers_efficiency: MakersEfficiency | None
    haulage_km: float
    landed_cost_ngn: float
    landed_cost_parts_ngn: dict[str, Values]
    present_worth_factor: float
    engine_efficiency: float
    petrol: FuelSaving
    diesel: FuelSaving
