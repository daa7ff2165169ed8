"""The one ledger: it values any set of cash streams, on a real or a nominal basis."""

from dataclasses import dataclass

import numpy as np

from harmattan.core.arrays import Array, Values, ratio
from harmattan.finance.discounting import by_year, present_value

HARD, LOCAL = "hard", "local"


@dataclass(frozen=True)
class Stream:
    """`amount x timing` in each year. Both broadcast, so one stream serves many places or designs.

    Attributes:
        amount: At year-0 prices, and converted at year 0's exchange rate if it is foreign.
        timing: How many amounts fall in each of years 0..N, on the last axis.
        currency: What it is paid in. Unset: the ledger's own.
        indexed: Whether it rises with its own currency's inflation, or is fixed in money of
            the day.
        escalation: Its yearly rise from year 0, beyond any indexing.
    """

    amount: Values
    timing: Array
    currency: str | None = None
    indexed: bool = True
    escalation: float = 0.0


@dataclass(frozen=True, kw_only=True)
class Ledger:
    """Books for years 0..N. Flows fall at a year's end, and year 0 is not discounted.

    With `nominal`, flows are in money of the day and rates include `inflation`, which is that of
    the ledger's currency. Otherwise flows are in year-0 money and rates are real. Equivalent rates
    give the same present value. `devaluation` is the yearly rise in the exchange rate.
    `foreign_inflation` is that of the other currency; unset, it is the same as the ledger's own.
    """

    years: int
    currency: str = HARD
    nominal: bool = False
    inflation: float = 0.0
    foreign_inflation: float | None = None
    devaluation: float = 0.0

    @property
    def year(self) -> Array:
        """The years 0..N."""
        return np.arange(self.years + 1)

    def once(self, year: int = 0) -> Array:
        """Return the timing of one payment: 1 in that year and 0 in others, shaped (N + 1,)."""
        return np.asarray(self.year == year, dtype=float)

    def yearly(self, first: int = 1, last: int | None = None) -> Array:
        """Return the timing of a payment in each year from `first` to `last`, or to the end."""
        end = self.years if last is None else last
        return np.asarray((self.year >= first) & (self.year <= end), dtype=float)

    def inflation_of(self, currency: str) -> float:
        """Return the yearly rise of prices in a currency, as a fraction."""
        if currency == self.currency or self.foreign_inflation is None:
            return self.inflation
        return self.foreign_inflation

    def nominal_rate(self, rate: float) -> float:
        """Return a rate on this ledger's basis as a nominal one, by Fisher's equation."""
        return rate if self.nominal else (1 + rate) * (1 + self.inflation) - 1

    def flows(self, *streams: Stream) -> Array:
        """Return the streams' sum in the ledger's currency and basis, shaped (..., N + 1)."""
        each = (by_year(stream.amount, self._per_unit(stream)) for stream in streams)
        return np.asarray(sum(each, np.zeros(self.years + 1)))

    def present_value(self, rate: Values, *streams: Stream) -> Array:
        """Return the streams' present value in the ledger's currency. Rates broadcast."""
        each = (stream.amount * present_value(self._per_unit(stream), rate) for stream in streams)
        return np.asarray(sum(each, 0.0))

    def levelised(self, rate: Values, output: Array, *costs: Stream) -> Array:
        """Return present cost over the present value of yearly `output`; NaN with no output."""
        return ratio(self.present_value(rate, *costs), present_value(output, rate))

    def _per_unit(self, stream: Stream) -> Array:
        currency = stream.currency or self.currency
        growth = 1 + self.inflation_of(currency) if stream.indexed else 1.0
        if not self.nominal:
            growth /= 1 + self.inflation
        level = (growth * (1 + stream.escalation)) ** self.year
        return np.asarray(stream.timing * level * self._exchange(currency))

    def _exchange(self, currency: str) -> Values:
        """A currency's value in the ledger's own in each year, relative to year 0."""
        if currency == self.currency:
            return 1.0
        power = {(LOCAL, HARD): -1.0, (HARD, LOCAL): 1.0}[currency, self.currency]
        return np.asarray((1 + self.devaluation) ** (power * self.year))
