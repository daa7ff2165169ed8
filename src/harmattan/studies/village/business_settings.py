"""Settings of a mini-grid's business case: its customers, its own costs, and its money."""

from copy import copy
from pathlib import Path
from typing import Annotated, Any, Literal, Self

from pydantic import Field, field_validator, model_validator

from harmattan.nigeria.price_book import PriceSet
from harmattan.nigeria.priced_settings import Priced, derived
from harmattan.nigeria.prices import DEFAULT_NGN_PER_USD, EXCHANGE_MONTH
from harmattan.settings.fields import Listed, Percent, Section, setting
from harmattan.settings.siting import Siting

Currency = Literal["USD", "NGN"]
DailyShape = Annotated[tuple[Annotated[float, Field(ge=0)], ...], Listed]
Stages = Annotated[tuple[Annotated[Percent, Field(ge=0)], ...], Listed]

_SHAPE = "Relative use in each of 24 hours from midnight. Assumption."
_RLI = "Reiner Lemoine Institut, 2024."
_DOLLAR_LIKE_TARIFF = 5


class CustomerClass(Section):
    """One kind of customer. On a site list, the counts give the mix and each site its size."""

    count: int | None = setting(None, "Unset: a share of connections.", 100, ge=0)
    kwh_per_month: float
    daily_shape: DailyShape

    @field_validator("daily_shape")
    @classmethod
    def _a_day(cls, shape: tuple[float, ...]) -> tuple[float, ...]:
        if len(shape) != 24 or not sum(shape):
            raise ValueError("give 24 values from midnight, not all zero")
        return shape


class Homes(CustomerClass):
    kwh_per_month: float = setting(
        10, "Once use has settled. Operators' revenue implies 8 to 12 (AMDA, reported).", gt=0
    )
    daily_shape: DailyShape = setting(
        (2, 2, 2, 2, 2, 4, 5, 3, 2, 2, 2, 2, 2, 2, 2, 2, 3, 5, 10, 13, 13, 10, 5, 3), _SHAPE
    )


class Businesses(CustomerClass):
    kwh_per_month: float = setting(30, "Shops, bars and barbers. Assumption.", gt=0)
    daily_shape: DailyShape = setting(
        (1, 1, 1, 1, 1, 1, 2, 3, 5, 6, 6, 6, 6, 6, 6, 6, 6, 6, 7, 8, 7, 5, 2, 1), _SHAPE
    )


class ProductiveUsers(CustomerClass):
    kwh_per_month: float = setting(
        60, "Mills, pumps and workshops, which take 1 to 3 kWh a day (reported).", gt=0
    )
    daily_shape: DailyShape = setting(
        (0, 0, 0, 0, 0, 0, 0, 3, 8, 11, 12, 12, 11, 11, 11, 10, 7, 4, 0, 0, 0, 0, 0, 0), _SHAPE
    )


class Business(Priced):
    """The business case. Its rates are as a bank quotes them: they include inflation."""

    connections: int | None = setting(
        None, "Customers of all kinds. Unset: the sum of the counts, or 300.", 300, ge=1
    )
    homes: Homes = Homes.model_construct()
    businesses: Businesses = Businesses.model_construct()
    productive: ProductiveUsers = ProductiveUsers.model_construct()
    first_year_use_pct: Percent = setting(60, "Of settled use. Assumption.", gt=0, le=100)
    settles_in_year: int = setting(4, "Use rises evenly until this year. Assumption.", ge=2)
    people_per_household: float = setting(5.06, "Living Standards Survey 2018/19.", ge=1)
    connections_per_household: float = setting(
        1, "For sites sized by households or population. Assumption.", gt=0, le=3
    )

    connection_usd: float = derived(0, "Wires and a meter, for each. Unset: from prices.", ge=0)
    site_usd: float = setting(30_000, "Permits, land, fence and power house. Assumption.", ge=0)
    network_om_pct: Percent = setting(2, "Of those two, a year. Assumption.", ge=0, le=100)
    staff_ngn_per_year: float = setting(3_000_000, "For each site. Assumption.", ge=0)
    service_ngn_per_connection_year: float = setting(5000, "Billing and visits. Assumption.", ge=0)
    losses_pct: Percent = setting(
        7, "Of energy sent out. NERC 2023 allows 4 technical and 3 other (reported).", ge=0, lt=100
    )
    uncollected_pct: Percent = setting(5, "Of bills. Assumption.", ge=0, lt=100)

    tariff_ngn_per_kwh: float = setting(
        400, "At today's prices. Mini-grids charged 225 to 430 in 2023 to 2025 (reported).", ge=0
    )
    tariff_follows_inflation: bool = setting(True, "false fixes it in naira. Assumption.")
    grant_usd_per_connection: float = setting(450, "DARES pays 400 to 600 (reported).", ge=0)
    grant_stages_pct: Stages = setting((80, 20), "Paid at commissioning, then yearly. DARES.")
    equity_return_pct: Percent = setting(15, f"The owner's hurdle. {_RLI}", ge=0, le=100)
    equity_currency: Currency = setting("USD", "That of the hurdle and the IRR. Assumption.")
    debt_share_pct: Percent = setting(60, "Of capital less the grant. Assumption.", ge=0, lt=100)
    debt_interest_pct: Percent = setting(
        11, f"A year, in the loan's currency. {_RLI}", ge=0, le=100
    )
    debt_years: int = setting(10, f"Of level repayments. {_RLI}", ge=1)
    debt_currency: Currency = setting("USD", "That of the loan. Assumption.")
    tax_pct: Percent = setting(
        30, "On profit; losses are carried forward. Assumption.", ge=0, lt=100
    )
    depreciation_years: int = setting(10, "Straight-line write-off for tax. Assumption.", ge=1)
    ngn_per_usd: float = setting(DEFAULT_NGN_PER_USD, f"In year 0. {EXCHANGE_MONTH}.", ge=1)
    dollar_inflation_pct: Percent = setting(0, "Of equipment and fuel, a year.", gt=-50, le=100)
    naira_depreciation_pct: Percent | None = setting(
        None,
        "Yearly rise in naira per dollar. Unset: the gap between the two inflations.",
        12,
        gt=-50,
        le=100,
    )
    budget_usd: float | None = setting(None, "Grant to share among a list of sites.", 5e6, ge=0)

    def derive(self, prices: PriceSet) -> dict[str, float]:
        return {"connection_usd": prices.minigrid.connection_usd}

    @field_validator("tariff_ngn_per_kwh")
    @classmethod
    def _in_naira(cls, tariff: float) -> float:
        if 0 < tariff < _DOLLAR_LIKE_TARIFF:
            raise ValueError("that looks like dollars; give naira per kWh, such as 400")
        return tariff

    @field_validator("grant_stages_pct")
    @classmethod
    def _whole_grant(cls, stages: tuple[float, ...]) -> tuple[float, ...]:
        if abs(sum(stages) - 100) > 1e-6:
            raise ValueError(f"the stages add up to {sum(stages):g}%; they must make 100%")
        return stages

    @model_validator(mode="after")
    def _has_customers(self) -> Self:
        if self.has_counts and not any(one.count for one in self.classes.values()):
            raise ValueError("every count of customers is 0 or unset; give at least one")
        return self

    @property
    def classes(self) -> dict[str, CustomerClass]:
        return {"homes": self.homes, "businesses": self.businesses, "productive": self.productive}

    @property
    def has_counts(self) -> bool:
        return any(one.count is not None for one in self.classes.values())


def _as_in_screen(key: str) -> Any:
    return copy(Siting.model_fields[key])


class PowerLines(Section):
    """The network, read as `screen` reads it, for marking the sites near a line."""

    grid_file: Path | None = _as_in_screen("grid_file")
    grid_layer: str | None = _as_in_screen("grid_layer")
    grid_crs: str | None = _as_in_screen("grid_crs")
    grid_column: str | None = _as_in_screen("grid_column")
    grid_values: Annotated[tuple[float | str, ...], Listed] = _as_in_screen("grid_values")
    grid_above: float | None = _as_in_screen("grid_above")
    grid_below: float | None = _as_in_screen("grid_below")
    near_km: float = setting(10, "A site this close to a line is marked. Assumption.", gt=0)
