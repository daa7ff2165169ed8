"""The results of a village study, keyed as in `--json`. Money is in naira of year 0."""

from typing import NotRequired, TypedDict

from harmattan.core.arrays import Array, Values
from harmattan.studies.local.results import Discounted
from harmattan.studies.village.business.one_site import BusinessResult


class MinigridDesign(TypedDict):
    """One mix of PV, battery and generator, run hour by hour. Energy and hours are a year's."""

    modules: int
    battery_strings: int
    pv_kw: float
    battery_kwh: float
    inverter_kw: float
    generator_kw: float
    solar_share: float
    unmet_kwh: float
    unmet_share: float
    generator_hours: float
    fuel_l_per_year: float
    capital_ngn: float
    life_cycle_cost_ngn: float
    lcoe_ngn_per_kwh: float


class BestDesigns(TypedDict):
    """The cheapest mix, and the cheapest design with each source alone."""

    least_cost: MinigridDesign
    solar_only: MinigridDesign | None  # None where no amount of PV meets the target
    diesel_only: MinigridDesign


class HourlyDesigns(BestDesigns):
    """The energy tables describe the least-cost mix, keyed as in `Minigrid.energy_by_hour`."""

    weather: str
    ghi_kwh_m2_day: float
    max_unmet_share: float
    by_rule: MinigridDesign
    energy_kwh: dict[str, float]
    monthly_kwh: dict[str, Array]
    dullest_week: dict[str, Array]  # 168 hours of each, and the week's `first_day`


class LifeCycle(TypedDict):
    """What a system sized by rule costs. The two dictionaries are keyed by kind of cost."""

    life_cycle_cost_ngn: float
    lcoe_ngn_per_kwh: float
    present_cost_ngn: dict[str, float]
    undiscounted_cost_ngn: dict[str, float]
    cost_by_year_ngn: Array


class BillLine(TypedDict):
    """A line of the bill of materials. A lump sum has no quantity or unit price."""

    item: str
    quantity: int | None
    unit_price_ngn: float | None
    cost_ngn: Values


class UnitCounts(TypedDict):
    modules: int
    batteries: int
    controllers: int
    inverters: int


class CheckedQuote(UnitCounts):
    bill_ngn: float
    undiscounted_ngn_per_kwh_by_year: Array


class VillageResult(Discounted, UnitCounts):
    """The sizing by rule, and under `dispatch` the hourly designs where there is weather."""

    rate_basis: str
    daily_kwh: float
    peak_kw: float
    sun_hours: float
    battery_strings: int
    pv_kw: float
    land_m2: float
    battery_life_years: float
    generator_needed_kw: float
    generator_kw: float
    fuel_l_per_year: float
    fuel_ngn_per_l: float
    bill_of_materials: list[BillLine]
    capital_ngn: float
    pv: LifeCycle
    diesel: LifeCycle
    pv_overtakes_diesel_in_year: int | None
    quote: NotRequired[CheckedQuote]
    dispatch: NotRequired[HourlyDesigns | None]
    business: NotRequired[BusinessResult]
    grid_km: NotRequired[float]
