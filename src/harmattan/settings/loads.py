"""Settings for an electrical load."""

from pathlib import Path
from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from harmattan.settings.fields import Header, Section, TableFile, setting

Kilowatts = Annotated[float, Field(ge=0)]


class Appliance(Section):
    name: str = setting("", "Its label.")
    watts: float = Field(description="The power that one draws, W.", ge=0)
    count: float = setting(1, "How many there are.", ge=0)
    hours: float = Field(description="Hours of use a day.", ge=0, le=24)
    start_hour: float = setting(18, "When it is switched on; 18.5 is 18:30.", ge=0, lt=24)


class Load(Section):
    """One of: appliances, a daily total, a steady load for some hours, or an hourly profile."""

    appliances: tuple[Appliance, ...] = ()
    appliances_file: Path | None = setting(None, "A table of appliances.")
    daily_kwh: float | None = setting(None, "Spread over a typical village's day.", gt=0)
    steady_kw: float | None = setting(None, "Drawn for hours_per_day from start_hour.", gt=0)
    hours_per_day: float = setting(24, "Hours a day for which steady_kw is drawn.", gt=0, le=24)
    start_hour: int = setting(18, "The hour at which steady_kw starts.", ge=0, le=23)
    profile_kw: tuple[Kilowatts, ...] = setting((), "24 values from midnight.")
    profile_file: Path | None = setting(None, "A table of the load over a day, a week or a year.")
    unit: str | None = setting(None, "Of the profile, if its header names none.", "kW")
    utc_offset_h: float | None = setting(
        None, "The clock that times with a zone are moved to. Unset: the site's.", 1, ge=-12, le=14
    )
    keep_flat_days: bool = setting(False, "Days on end of one value are real, not a meter's fault.")
    sheet: str | None = setting(None, "Sheet of a workbook, if several fit.", "Sheet1")
    decimal: Literal[".", ","] | None = setting(None, "Decimal mark, if numbers are unclear.", ",")
    encoding: str | None = setting(None, "Encoding, if not Unicode or Windows-1252.", "cp1250")
    columns: dict[str, Header] = setting(
        {}, "Your own column names, where they are not the usual ones.", {"load": "Feeder 1"}
    )

    @property
    def table(self) -> TableFile:
        """The file of appliances or the profile, and how to read it."""
        how = {name: getattr(self, name) for name in TableFile.model_fields if name != "file"}
        return TableFile(file=self.appliances_file or self.profile_file, **how)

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
        if (self.unit or self.keep_flat_days) and not self.profile_file:
            raise ValueError("unit and keep_flat_days describe a profile_file; give one")
        if (self.columns or self.sheet) and not self.table.file:
            raise ValueError("columns and sheet describe a file; give one")
        if self.profile_kw and len(self.profile_kw) != 24:
            raise ValueError("profile_kw needs 24 values")
        return self
