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
    discount_rate_pct: Percent = setting(12, "The discount rate, percent a year.", ge=0, le=100)
    basis: Literal["real", "nominal"] = setting("real", "Whether the rate includes inflation.")
    inflation_pct: Percent | None = setting(
        None, "Of the currency, a year. On a nominal basis every price follows it.", gt=-50, le=100
    )
    naira_inflation_pct: Percent | None = setting(
        None, "The same, where the currency is the naira.", gt=-50, le=100
    )
    first_year: int = setting(1, "When yearly flows begin. Capital is in year 0.", ge=0, le=1)
    last_year: int = setting(20, "The last year of the yearly flows.", ge=0, le=200)


class ShadowPrices(Section):
    imported: float = setting(1, "Multiplies the imported share of costs.", ge=0)
    labour: float = setting(1, "Multiplies their labour share.", ge=0)


class Shares(Section):
    imported_share: Share = setting(0, "Share of the cost that is imported.", ge=0, le=1)
    labour_share: Share = setting(0, "Share of the cost that is labour.", ge=0, le=1)

    @model_validator(mode="after")
    def _at_most_all(self) -> Self:
        if self.imported_share + self.labour_share > 1 + 1e-9:
            raise ValueError("imported_share and labour_share add up to more than 1")
        return self


class PricedItem(Section):
    """Prices are those of year 0."""

    escalation_pct: Percent = setting(0, "Yearly rise beyond inflation, percent.", gt=-100, le=100)
    view: View = setting("both", "The views in which it counts.")


class Item(PricedItem, Shares):
    """A cost or benefit: every year, in one `year`, `every_years`, or listed `by_year` from 0."""

    name: str = setting("", "Its label in the report.")
    amount: Amount | None = setting(None, "Its amount each time that it falls.")
    pct_of_capital: Percent | None = setting(None, "Or a percentage of the option's capital.", ge=0)
    by_year: tuple[Amount, ...] = setting((), "Or its amount in each year, from year 0.")
    year: int | None = setting(None, "The one year in which it falls. Unset: every year.", ge=0)
    every_years: int | None = setting(None, "Or the years between repeats.", ge=1)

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
    households: Amount = Field(description="The households that would pay.")
    bands: tuple[Amount, ...] = setting((), "Upper limits of the survey's monthly bands.")
    counts: tuple[Amount, ...] = setting((), "The answers in each band.")
    survey_file: Path | None = setting(None, "Or a table with the columns band and count.")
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
    view: View = setting("economic", "The views in which it counts.")
    kwh_per_day: Amount | None = setting(None, "Unset: the hydro plant's output.")
    days_per_year: float = setting(365, "Days a year on which it runs.", ge=0, le=366)
    kg_per_kwh: Amount = setting(0.463, "CO2 avoided, kg/kWh. The default is Nigeria's grid.")
    price_per_t: Amount = Field(description="The value of a tonne of CO2.")


class FuelSaved(PricedItem):
    quantity: Amount = Field(description="Fuel saved in a year, in any unit.")
    price: Amount = Field(description="The price of one such unit.")


class TimeSaved(PricedItem):
    hours: float = Field(description="A year. Negative where the option takes longer.")
    value_per_hour: Amount = Field(description="The value of an hour.")


class Hydro(Section):
    head_m: float = Field(description="The height that the water falls, m.", gt=0)
    flow_l_per_s: float = Field(description="The design flow, litres a second.", gt=0)
    efficiency: Share = setting(0.7, "From falling water to electricity.", gt=0, le=1)
    capacity_factor: Share = setting(0.6, "Mean output as a share of capacity.", gt=0, le=1)
    capital_per_kw: Amount = setting(0, "Capital cost of each kW.")


class Option(Shares):
    """Its two shares are those of its capital."""

    name: str = Field(description="Its label in the report, and in dotted keys.", min_length=1)
    note: str = setting("", "A remark to show beside it.")
    veto: str = setting("", "Why it is ruled out, whatever it is worth.")
    last_year: int | None = setting(
        None, "Its own last year. Unset: finance.last_year.", ge=0, le=200
    )
    capital: Amount = setting(0, "Spent in year 0.")
    development_cost: Amount = setting(0, "Borne by society: in the economic view only.")
    costs: tuple[Item, ...] = ()
    benefits: tuple[Item, ...] = ()
    willingness_to_pay: WillingnessToPay | None = None
    co2: AvoidedCarbon | None = None
    fuel_saved: FuelSaved | None = None
    time_saved: TimeSaved | None = None
    hydro: Hydro | None = None
    use_rate: Share = setting(1, "Scales output, and fuel, time and CO2 saved.", ge=0, le=1)
    output_per_year: float | None = setting(None, "Yearly output, for the levelised cost.", gt=0)
    output_unit: str = setting("kWh", "The unit of that output.")
    storage_cost_per_year: Amount = setting(0, "A cost each year.")

    @model_validator(mode="after")
    def _carbon_has_energy(self) -> Self:
        if self.co2 and self.co2.kwh_per_day is None and self.hydro is None:
            raise ValueError("co2 needs kwh_per_day")
        return self


class Sweep(Section):
    key: str = Field(description="The dotted key of the number to vary.")
    values: Annotated[tuple[float, ...], Listed] = Field(
        description="The values to try.", min_length=1, max_length=200
    )


class WaterPump(Section):
    flow_m3_per_hour: float = Field(description="Water lifted, m³ an hour.", gt=0)
    head_m: float = Field(description="The height that it is lifted, m.", gt=0)
    pump_efficiency: Share = Field(description="From the shaft to lifted water.", gt=0, le=1)
    motor_efficiency: Share = Field(description="From electricity to the shaft.", gt=0, le=1)


class Needs(Section):
    """What the community would use, reported beside the options."""

    appliances: tuple[Appliance, ...] = ()
    water_pump: WaterPump | None = None


class Appraisal(SettingsFile):
    currency: str = setting("USD", "The currency of every amount.")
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
