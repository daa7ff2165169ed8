"""What village and pump settings share: a place, discounting, and the map they can run over."""

from typing import Literal, Self

from pydantic import model_validator

from harmattan.nigeria.inflation import naira_books_inflation_pct
from harmattan.settings.fields import (
    Percent,
    Rates,
    Section,
    SettingsFile,
    TableFile,
    distinct_fractions,
    middle_of,
    setting,
)
from harmattan.settings.map_files import RegionSettings, SiteSettings


class Location(Section):
    latitude: float | None = setting(None, "Degrees north; south is negative.", ge=-60, le=80)
    longitude: float | None = setting(None, "Degrees east; west is negative.", ge=-180, le=180)
    utc_offset_h: float | None = setting(
        None, "Its clock, hours ahead of UTC. Unset: its own standard time.", 3, ge=-12, le=14
    )

    @model_validator(mode="after")
    def _both_or_neither(self) -> Self:
        if (self.latitude is None) != (self.longitude is None):
            raise ValueError("give both latitude and longitude")
        return self

    @property
    def point(self) -> tuple[float, float] | None:
        """Longitude, latitude."""
        return (
            None
            if self.longitude is None or self.latitude is None
            else (self.longitude, self.latitude)
        )


class Discounting(Section):
    """Prices are those of year 0, and rise from year 1."""

    discount_rate_pct: Percent = setting(12, "For one site.", ge=0, le=100)
    discount_rates_pct: Rates = setting((8, 12, 16), "For a map.")
    basis: Literal["real", "nominal"] = setting("real", "Whether the rate includes inflation.")
    naira_inflation_pct: Percent | None = setting(
        None, "Naira inflation, a year. On a nominal basis every price follows it.", gt=-50, le=100
    )
    inflation_pct: Percent | None = setting(
        None, "In this study, another name for naira_inflation_pct.", gt=-50, le=100
    )
    years: int = setting(20, "The project's life, over which costs are counted.", ge=1, le=60)
    fuel_escalation_pct: Percent = setting(0, "A year, beyond inflation.", gt=-50, le=100)
    price_escalation_pct: Percent = setting(
        0, "Of O&M and replacements, a year, beyond inflation.", gt=-50, le=100
    )

    @model_validator(mode="after")
    def _prices_match_the_rate(self) -> Self:
        rising = self.fuel_escalation_pct or self.price_escalation_pct
        if self.books_inflation_pct is None and self.basis == "nominal" and not rising:
            raise ValueError(
                'basis = "nominal" needs inflation_pct or naira_inflation_pct, to match the rate'
            )
        return self

    @property
    def books_inflation_pct(self) -> float | None:
        """Naira inflation in percent a year, under whichever key it was given."""
        return naira_books_inflation_pct(self.inflation_pct, self.naira_inflation_pct)

    @property
    def rate(self) -> float:
        return self.discount_rate_pct / 100

    @property
    def rates(self) -> tuple[float, ...]:
        return distinct_fractions(self.discount_rates_pct)

    @property
    def middle_rate(self) -> float:
        return middle_of(self.rates)


class PlacedStudy(SettingsFile):
    site: Location = Location.model_construct()
    finance: Discounting = Discounting.model_construct()
    regions: RegionSettings = RegionSettings.model_construct()
    table: TableFile = TableFile.model_construct()
    sites: SiteSettings = SiteSettings.model_construct()
