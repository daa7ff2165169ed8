"""What `explain` and `compare` return. These are JSON, with None where a value does not exist."""

from typing import NotRequired, TypedDict


class BreakEvens(TypedDict):
    """For each input, the value at which NPV is zero with all the others held."""

    tariff_usd_per_kwh: float | None
    tariff_ngn_per_kwh: float | None
    capex_usd_per_kw: float | None
    om_usd_per_kwh: float | None
    discount_rate: float | None
    naira_depreciation: float | None
    grant_usd: float | None


class ExplainedRow(TypedDict):
    """A row of `results.csv`, with its break-evens. Only the columns that code reads are named."""

    region: str
    technology: str
    discount_rate: float
    rate_basis: str
    resource_mean: float | None
    resource_adjusted: float | None
    resource_sited: float | None
    resource_unit: str
    capacity_factor: float
    demand_mw: float | None
    demand_met: float | None
    capacity_mw: float
    land_km2: float
    energy_gwh: float
    grid_km: float | None
    connection_usd: float | None
    tariff_usd_per_kwh: float
    tariff_currency: str
    npv_usd: float
    npv_usd_p10: float | None
    npv_usd_p50: float | None
    npv_usd_p90: float | None
    chance_viable: float | None
    viable: bool
    lcoe_usd_per_kwh: float
    irr: float | None
    equity_irr: float | None
    min_debt_cover: float | None
    min_debt_cover_after_tax: float | None
    break_even_naira_depreciation: float | None
    break_even: BreakEvens


class PresentValues(TypedDict):
    """In dollars. NPV is the income less the other three."""

    income: float
    capital: float
    om: float
    tax: float


class SolarPrices(TypedDict):
    """Solar's price now, and the price below which it would beat wind."""

    solar_capex_usd_per_kw: float
    reversing_capex_usd_per_kw: float | None


class TornadoBar(TypedDict):
    """NPV with one input lowered and raised by `change`."""

    input: str
    change: str
    npv_usd_lower: float
    npv_usd_higher: float


class ExplainedPlant(ExplainedRow):
    """One plant's row at the run's middle rate, and the figures behind it."""

    capex_usd_per_kw: float
    naira_depreciation: float
    naira_indexation: float
    tax_rate: float
    wind_lead: SolarPrices | None  # None unless wind beats solar here
    present_value_usd: PresentValues
    cash_flow: list[dict[str, float]]  # for each year, its amounts by name
    tornado: list[TornadoBar]
    parametric: dict[str, dict[str, list[float]]]  # for each input, its values and their results
    by_rate: list[ExplainedRow]
    warnings: list[str]
    inferred: list[str]


class RunDifference(TypedDict):
    """A setting or an input file that differs between runs A and B."""

    key: str
    a: object
    b: object


class ComparedRow(TypedDict):
    """One result in both runs. It has two rates if each run had only one, and they differ."""

    region: str
    zone: str
    code: str
    technology: str
    discount_rate: NotRequired[float]
    discount_rate_a: NotRequired[float]
    discount_rate_b: NotRequired[float]
    npv_usd_per_kw_a: float | None
    npv_usd_per_kw_b: float | None
    lcoe_usd_per_kwh_a: float | None
    lcoe_usd_per_kwh_b: float | None
    rank_a: float | None
    rank_b: float | None
    verdict_a: str
    verdict_b: str


class RunComparison(TypedDict):
    settings: list[RunDifference]
    inputs: list[RunDifference]
    rows_compared: int
    verdict_changes: list[ComparedRow]
    rank_changes: list[ComparedRow]
    warnings: list[str]
