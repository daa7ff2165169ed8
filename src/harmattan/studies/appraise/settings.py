"""Settings of an appraisal: options, each with its costs and benefits."""

from pathlib import Path
from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from harmattan.nigeria.inflation import naira_books_inflation_pct
from harmattan.settings.country import COUNTRY
from harmattan.settings.fields import Listed, Percent, Section, SettingsFile, Share, setting
from harmattan.settings.loads import Appliance

Amount = Annotated[float, Field(ge=0)]
View = Literal["both", "financial", "economic"]


class Timing(Section):
    discount_rate_pct: Percent = Field(12, ge=0, le=100)
    basis: Literal["real", "nominal"] = "real"
    inflation_pct: Percent | None = setting(
        None, "Of the currency, a year. On a nominal basis every price follows it.", gt=-50, le=100
    )
    naira_inflation_pct: Percent | None = setting(
        None, "The same, where the currency is the naira.", gt=-50, le=100
    )
    first_year: int = setting(1, "When yearly flows begin. Capital is in year 0.", ge=0, le=1)
    last_year: int = Field(20, ge=0, le=200)


class ShadowPrices(Section):
    imported: float = setting(1, "Multiplies the imported share of costs.", ge=0)
    labour: float = setting(1, "Multiplies their labour share.", ge=0)


class Shares(Section):
    imported_share: Share = Field(0, ge=0, le=1)
    labour_share: Share = Field(0, ge=0, le=1)

    @model_validator(mode="after")
    def _at_most_all(self) -> Self:
        if self.imported_share + self.labour_share > 1 + 1e-9:
            raise ValueError("imported_share and labour_share add up to more than 1")
        return self


class PricedItem(Section):
    """Prices are those of year 0."""

    escalation_pct: Percent = Field(0, gt=-100, le=100)
    view: View = "both"


class Item(PricedItem, Shares):
    """A cost or benefit: every year, in one `year`, `every_years`, or listed `by_year` from 0."""

    name: str = ""
    amount: Amount | None = None
    pct_of_capital: Percent | None = Field(None, ge=0)
    by_year: tuple[Amount, ...] = ()
    year: int | None = Field(None, ge=0)
    every_years: int | None = Field(None, ge=1)

    @model_validator(mode="after")
    def _one_size_one_timing(self) -> Self:
        if (
            sum(size not in (None, ()) for size in (self.amount, self.pct_of_capital, self.by_year))
            != 1
        ):
            raise ValueError("give one of amount, pct_of_capital and by_year")
        if sum(when not in (None, ()) for when in (self.year, self.every_years, self.by_year)) > 1:
            raise ValueError("give at most one of year, every_years and by_year")
        return self


class WillingnessToPay(PricedItem):
    households: Amount
    bands: tuple[Amount, ...] = setting((), "Upper limits of the survey's monthly bands.")
    counts: tuple[Amount, ...] = ()
    survey_file: Path | None = None
    mean_per_month: Amount | None = setting(None, "Used instead of the survey's mean.")
    exchange_rate: float = setting(1, "The survey's money per unit of the appraisal's.", gt=0)

    @model_validator(mode="after")
    def _has_a_mean(self) -> Self:
        if len(self.bands) != len(self.counts):
            raise ValueError("give a count for each band")
        if self.mean_per_month is None and not (self.survey_file or sum(self.counts)):
            raise ValueError("give bands and counts, a survey_file, or mean_per_month")
        return self


class AvoidedCarbon(PricedItem):
    view: View = "economic"
    kwh_per_day: Amount | None = setting(None, "Unset: the hydro plant's output.")
    days_per_year: float = Field(365, ge=0, le=366)
    kg_per_kwh: Amount = 0.463
    price_per_t: Amount


class FuelSaved(PricedItem):
    quantity: Amount
    price: Amount


class TimeSaved(PricedItem):
    hours: float = Field(description="A year. Negative where the option takes longer.")
    value_per_hour: Amount


class Hydro(Section):
    head_m: float = Field(gt=0)
    flow_l_per_s: float = Field(gt=0)
    efficiency: Share = Field(0.7, gt=0, le=1)
    capacity_factor: Share = Field(0.6, gt=0, le=1)
    capital_per_kw: Amount = 0


class Option(Shares):
    """Its two shares are those of its capital."""

    name: str = Field(min_length=1)
    note: str = ""
    veto: str = setting("", "Why it is ruled out, whatever it is worth.")
    last_year: int | None = Field(None, ge=0, le=200)
    capital: Amount = 0
    development_cost: Amount = setting(0, "Borne by society: in the economic view only.")
    costs: tuple[Item, ...] = ()
    benefits: tuple[Item, ...] = ()
    willingness_to_pay: WillingnessToPay | None = None
    co2: AvoidedCarbon | None = None
    fuel_saved: FuelSaved | None = None
    time_saved: TimeSaved | None = None
    hydro: Hydro | None = None
    use_rate: Share = setting(1, "Scales output, and fuel, time and CO2 saved.", ge=0, le=1)
    output_per_year: float | None = Field(None, gt=0)
    output_unit: str = "kWh"
    storage_cost_per_year: Amount = setting(0, "A cost each year.")

    @model_validator(mode="after")
    def _carbon_has_energy(self) -> Self:
        if self.co2 and self.co2.kwh_per_day is None and self.hydro is None:
            raise ValueError("co2 needs kwh_per_day")
        return self


class Sweep(Section):
    key: str
    values: Annotated[tuple[float, ...], Listed] = Field(min_length=1, max_length=200)


class WaterPump(Section):
    flow_m3_per_hour: float = Field(gt=0)
    head_m: float = Field(gt=0)
    pump_efficiency: Share = Field(gt=0, le=1)
    motor_efficiency: Share = Field(gt=0, le=1)


class Needs(Section):
    """What the community would use, reported beside the options."""

    appliances: tuple[Appliance, ...] = ()
    water_pump: WaterPump | None = None


class Appraisal(SettingsFile):
    currency: str = "USD"
    finance: Timing = Timing.model_construct()
    shadow_prices: ShadowPrices = ShadowPrices.model_construct()
    load: Needs = Needs.model_construct()
    options: tuple[Option, ...] = Field(min_length=1)
    sweeps: tuple[Sweep, ...] = ()
    break_even: Annotated[tuple[str, ...], Listed] = setting((), "Keys to solve for zero NPV.")

    @model_validator(mode="after")
    def _options_fit(self) -> Self:
        if len({option.name for option in self.options}) < len(self.options):
            raise ValueError("two options have the same name")
        for option in self.options:
            last = self.last_year_of(option)
            if last < self.finance.first_year:
                raise ValueError(f"'{option.name}' ends before finance.first_year")
            for item in (*option.costs, *option.benefits):
                if max(item.year or 0, len(item.by_year) - 1) > last:
                    raise ValueError(f"'{option.name}' has a flow after its last_year, {last}")
        return self

    @model_validator(mode="after")
    def _one_inflation(self) -> Self:
        if self.in_naira:
            naira_books_inflation_pct(self.finance.inflation_pct, self.finance.naira_inflation_pct)
        return self

    @property
    def in_naira(self) -> bool:
        return self.currency.strip().casefold() in (*COUNTRY.currency_words, COUNTRY.currency_sign)

    @property
    def books_inflation_pct(self) -> float | None:
        """The inflation of the appraisal's currency, in percent a year. None if it is unset."""
        naira = self.finance.naira_inflation_pct if self.in_naira else None
        return naira_books_inflation_pct(self.finance.inflation_pct, naira)

    def last_year_of(self, option: Option) -> int:
        return self.finance.last_year if option.last_year is None else option.last_year
