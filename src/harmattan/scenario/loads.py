"""Settings for an electrical load."""

from pathlib import Path
from typing import Annotated, Self

from pydantic import Field, model_validator

from harmattan.scenario.fields import Section, setting

Kilowatts = Annotated[float, Field(ge=0)]


class Appliance(Section):
    name: str = ""
    watts: float = Field(ge=0)
    count: float = Field(1, ge=0)
    hours: float = Field(ge=0, le=24)
    start_hour: int = setting(18, "When it is switched on.", ge=0, le=23)


class Load(Section):
    """One of: appliances, a daily total, a steady load for some hours, or an hourly profile."""

    appliances: tuple[Appliance, ...] = ()
    appliances_file: Path | None = None
    daily_kwh: float | None = setting(None, "Spread over a typical village's day.", gt=0)
    steady_kw: float | None = setting(None, "Drawn for hours_per_day from start_hour.", gt=0)
    hours_per_day: float = Field(24, gt=0, le=24)
    start_hour: int = Field(18, ge=0, le=23)
    profile_kw: tuple[Kilowatts, ...] = setting((), "24 values from midnight.")
    profile_file: Path | None = None

    @model_validator(mode="after")
    def _one_kind(self) -> Self:
        kinds = {
            "appliances": self.appliances or self.appliances_file,
            "daily_kwh": self.daily_kwh,
            "steady_kw": self.steady_kw,
            "profile_kw": self.profile_kw,
            "profile_file": self.profile_file,
        }
        if len(given := [name for name, value in kinds.items() if value]) > 1:
            raise ValueError(
                f"give the load one way, not as {' and '.join(given)}; unset one with =none"
            )
        if self.profile_kw and len(self.profile_kw) != 24:
            raise ValueError("profile_kw needs 24 values")
        return self
