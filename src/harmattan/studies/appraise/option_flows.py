"""One option's costs and benefits in each year, in the financial or the economic view."""

from dataclasses import dataclass

import numpy as np

from harmattan.core.arrays import HOURS_PER_YEAR, Array
from harmattan.finance.ledger import Ledger, Stream
from harmattan.studies.appraise.settings import (
    Appraisal,
    Item,
    Option,
    PricedItem,
    Shares,
    WillingnessToPay,
)
from harmattan.studies.local.water import hydro_kw

VIEWS = ("financial", "economic")


def survey_mean(survey: WillingnessToPay) -> float | None:
    """Return the mean monthly amount, counting each answer at its band's upper limit."""
    return float(np.average(survey.bands, weights=survey.counts)) if sum(survey.counts) else None


def hydro_size(option: Option) -> tuple[float, float]:
    """Return the option's hydro plant in kW and kWh a year, or zeros if it has none."""
    hydro = option.hydro
    if hydro is None:
        return 0.0, 0.0
    kw = hydro_kw(hydro.flow_l_per_s / 1000, hydro.head_m, hydro.efficiency)
    return kw, kw * hydro.capacity_factor * HOURS_PER_YEAR


@dataclass(frozen=True)
class OptionFlows:
    settings: Appraisal
    option: Option
    view: str

    @property
    def ledger(self) -> Ledger:
        finance = self.settings.finance
        return Ledger(
            years=self.settings.last_year_of(self.option),
            currency=self.settings.currency,
            nominal=finance.basis == "nominal",
            inflation=(self.settings.books_inflation_pct or 0) / 100,
        )

    @property
    def running(self) -> Array:
        """1 in each year that the option runs, and 0 in the others."""
        return self.ledger.yearly(self.settings.finance.first_year)

    @property
    def storage(self) -> Stream:
        return Stream(self.option.storage_cost_per_year, self.running)

    @property
    def capital(self) -> float:
        per_kw = self.option.hydro.capital_per_kw if self.option.hydro else 0
        return self.option.capital + per_kw * hydro_size(self.option)[0]

    @property
    def costs(self) -> list[Stream]:
        option = self.option
        development = option.development_cost * (self.view == "economic")
        at_start = Stream(self.capital * self._shadow(option) + development, self.ledger.once())
        return [at_start, self.storage, *map(self._item, option.costs)]

    @property
    def benefits(self) -> list[Stream]:
        yearly = self.yearly_benefits().values()
        return [
            *map(self._item, self.option.benefits),
            *(self._priced(stream, amount, self.running) for stream, amount in yearly),
        ]

    def npv(self, rate: float) -> float:
        ledger = self.ledger
        return float(
            ledger.present_value(rate, *self.benefits) - ledger.present_value(rate, *self.costs)
        )

    def yearly_benefits(self) -> dict[str, tuple[PricedItem, float]]:
        """Each valued benefit a year, at year-0 prices."""
        option, use = self.option, self.option.use_rate
        found: dict[str, tuple[PricedItem, float]] = {}
        if pay := option.willingness_to_pay:
            mean = survey_mean(pay) if pay.mean_per_month is None else pay.mean_per_month
            found["willingness_to_pay"] = pay, (mean or 0) * pay.households * 12 / pay.exchange_rate
        if co2 := option.co2:
            kwh = (
                hydro_size(option)[1]
                if co2.kwh_per_day is None
                else co2.kwh_per_day * co2.days_per_year
            )
            found["co2"] = co2, use * kwh * co2.kg_per_kwh / 1000 * co2.price_per_t
        if fuel := option.fuel_saved:
            found["fuel_saved"] = fuel, use * fuel.quantity * fuel.price
        if time := option.time_saved:
            found["time_saved"] = time, use * time.hours * time.value_per_hour
        return found

    def _shadow(self, shares: Shares) -> float:
        """Return what a cost is multiplied by for its shadow prices: 1 in the financial view."""
        prices = self.settings.shadow_prices
        premium = shares.imported_share * (prices.imported - 1) + shares.labour_share * (
            prices.labour - 1
        )
        return 1 + premium * (self.view == "economic")

    def _priced(self, stream: PricedItem, amount: float, timing: Array) -> Stream:
        counted = stream.view in ("both", self.view)
        return Stream(amount * counted, timing, escalation=stream.escalation_pct / 100)

    def _item(self, item: Item) -> Stream:
        year, when = self.ledger.year, self.running
        if item.by_year:
            listed = np.pad(item.by_year, (0, len(year) - len(item.by_year)))
            return self._priced(item, self._shadow(item), listed)
        if item.year is not None:
            when = self.ledger.once(item.year)
        elif item.every_years:  # nothing is replaced in the year that the project ends
            when = (year > 0) & (year % item.every_years == 0) & (year < self.running.sum())
        amount = item.amount or self.capital * (item.pct_of_capital or 0) / 100
        return self._priced(item, amount * self._shadow(item), when)
