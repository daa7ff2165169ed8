"""A mini-grid's customers, and the load that they make together."""

from dataclasses import dataclass

import numpy as np

from harmattan.core.arrays import HOURS_PER_YEAR, Array
from harmattan.core.errors import Mend
from harmattan.core.notices import Notes
from harmattan.studies.village.business_settings import Business

# Operators report about 76% homes. The split of the rest, and the total, are assumptions.
_TYPICAL_COUNTS = (228, 60, 12)


@dataclass(frozen=True)
class Customers:
    """The customers of one site, once their use has settled.

    Attributes:
        shares: Each class's share of the connections, by its name in the settings.
        kwh_per_month: The mean connection's metered use.
        day_kw: What the plant sends out for the mean connection in each of 24 hours, with losses.
    """

    connections: int
    shares: dict[str, float]
    kwh_per_month: float
    day_kw: Array

    @property
    def load_kw(self) -> Array:
        """The whole site's load in each of 8,760 hours."""
        return np.resize(self.day_kw * self.connections, HOURS_PER_YEAR)


def customers_of(business: Business, notes: Notes) -> Customers:
    """Return the customers that the settings describe."""
    classes = business.classes
    counts = np.array(_TYPICAL_COUNTS)
    if business.has_counts:
        counts = np.array([one.count or 0 for one in classes.values()])
        _warn_of_counts(business, int(counts.sum()), notes)
    shares = counts / counts.sum()
    monthly_kwh = shares * [one.kwh_per_month for one in classes.values()]
    shapes = np.array([one.daily_shape for one in classes.values()], dtype=float)
    used_kw = (monthly_kwh * 12 / 365) @ (shapes / shapes.sum(axis=1, keepdims=True))
    return Customers(
        connections=business.connections or int(counts.sum()),
        shares=dict(zip(classes, shares.tolist(), strict=True)),
        kwh_per_month=float(monthly_kwh.sum()),
        day_kw=used_kw / (1 - business.losses_pct / 100),
    )


def _warn_of_counts(business: Business, total: int, notes: Notes) -> None:
    if unset := [f"business.{k}.count" for k, one in business.classes.items() if one.count is None]:
        notes.warn(
            "customer-count-unset",
            f"You gave some counts of customers, so those you left out are 0: {', '.join(unset)}.",
            Mend(unset[0]),
        )
    if business.connections not in (None, total):
        notes.warn(
            "customer-counts-scaled",
            f"The counts of customers add up to {total:,}, so they are scaled to the "
            f"{business.connections:,} connections that you gave.",
            Mend("business.connections"),
        )


def use_by_year(business: Business, years: int) -> Array:
    """Return use as a share of settled use, in years 0..`years`. Year 0 has none."""
    ends = [business.first_year_use_pct / 100, 1]
    return np.interp(np.arange(years + 1), [1, business.settles_in_year], ends, left=0)
