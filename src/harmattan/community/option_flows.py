"""One option's costs and benefits in each year, in the financial or the economic view."""

from dataclasses import dataclass

import numpy as np

from harmattan.arrays import HOURS_PER_YEAR, Array
from harmattan.models.water import hydro_kw
from harmattan.scenario.appraisal import Appraisal, Item, Option, Shares, Stream, WillingnessToPay


def survey_mean(survey: WillingnessToPay) -> float | None:
    """Each answer counts at its band's upper limit."""
    return float(np.average(survey.bands, weights=survey.counts)) if sum(survey.counts) else None


def hydro_size(option: Option) -> tuple[float, float]:
    """kW, and kWh a year."""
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
    def year(self) -> Array:
        return np.arange(self.settings.last_year_of(self.option) + 1)

    @property
    def running(self) -> Array:
        return np.asarray(self.year >= self.settings.finance.first_year)

    @property
    def capital(self) -> float:
        per_kw = self.option.hydro.capital_per_kw if self.option.hydro else 0
        return self.option.capital + per_kw * hydro_size(self.option)[0]

    @property
    def costs(self) -> Array:
        option = self.option
        at_start = self.capital * self._shadow(option) + option.development_cost * (
            self.view == "economic"
        )
        total = at_start * (self.year == 0) + option.storage_cost_per_year * self.running
        return np.asarray(
            total + sum(self._item(item) * self._shadow(item) for item in option.costs)
        )

    @property
    def benefits(self) -> Array:
        total = sum(self._item(item) * self._shadow(item) for item in self.option.benefits)
        yearly = (
            self._priced(stream, amount * self.running)
            for stream, amount in self.yearly_benefits().values()
        )
        return np.asarray(np.zeros(len(self.year)) + total + sum(yearly))

    def yearly_benefits(self) -> dict[str, tuple[Stream, float]]:
        """Each valued benefit a year, at year-0 prices."""
        option, use = self.option, self.option.use_rate
        found: dict[str, tuple[Stream, float]] = {}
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
        prices = self.settings.shadow_prices
        premium = shares.imported_share * (prices.imported - 1) + shares.labour_share * (
            prices.labour - 1
        )
        return 1 + premium * (self.view == "economic")

    def _priced(self, stream: Stream, amounts: Array) -> Array:
        return np.asarray(
            amounts
            * (1 + stream.escalation_pct / 100) ** self.year
            * (stream.view in ("both", self.view))
        )

    def _item(self, item: Item) -> Array:
        year = self.year
        if item.by_year:
            return self._priced(item, np.pad(item.by_year, (0, len(year) - len(item.by_year))))
        when = self.running
        if item.year is not None:
            when = year == item.year
        elif item.every_years:  # nothing is replaced in the year that the project ends
            when = (year > 0) & (year % item.every_years == 0) & (year < self.running.sum())
        return self._priced(
            item, when * (item.amount or self.capital * (item.pct_of_capital or 0) / 100)
        )
