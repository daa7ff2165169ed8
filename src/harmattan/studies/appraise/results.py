"""The results of an appraisal, keyed as in `--json`. Money is in the appraisal's currency."""

from typing import NotRequired, TypedDict

from harmattan.core.arrays import Array
from harmattan.studies.local.results import Discounted


class Worth(TypedDict):
    """The measures of one cash flow. `costs` and `benefits` are by year, from year 0."""

    npv: float
    bcr: float
    irr: float | None
    irr_roots: list[float]
    payback_years: float
    payback_year: int | None
    pv_cost: float
    pv_benefit: float
    costs: Array
    benefits: Array


class CashFlowResult(Discounted, Worth):
    """The measures of a user's own table of costs and benefits."""


class OptionView(Worth):
    """An option's measures in the financial or the economic view. Rank 1 has the highest NPV."""

    levelised_cost: float
    annualised_unit_cost: float
    equivalent_annual_value: float
    rank: NotRequired[int]


class AppraisedOption(OptionView):
    """An option's financial measures, with its economic ones under `economic`."""

    name: str
    note: str
    veto: str
    capital: float
    yearly_benefits: dict[str, float]
    survey_mean_per_month: float | None
    hydro_kw: float | None
    output_per_year: float | None
    output_unit: str
    economic: OptionView


class CommunityLoad(TypedDict):
    daily_wh: float
    connected_w: float
    water_pump_w: float | None


class SweptNpv(TypedDict):
    """Each option's NPV at each of a setting's `values`, by the option's name."""

    key: str
    values: tuple[float, ...]
    npv: dict[str, Array]
    economic_npv: dict[str, Array]


class BreakEvenValue(TypedDict):
    """The `value` of a setting that gives an option zero NPV, or None if no value does."""

    key: str
    option: str
    now: float
    value: float | None


class AppraisalResult(Discounted):
    currency: str
    rate_basis: str
    timing: str
    load: CommunityLoad | None
    options: list[AppraisedOption]
    ranking: list[str]
    recommended: str
    sweeps: list[SweptNpv]
    break_even: list[BreakEvenValue]
