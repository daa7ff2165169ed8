"""Settings that only `firm` uses: the shares to serve, and hourly data."""

from pathlib import Path
from typing import Annotated, Literal

from pydantic import Field

from harmattan.settings.fields import Files, Header, Listed, Percent, Section, setting

Shares = Annotated[tuple[Annotated[Percent, Field(gt=0, le=100)], ...], Listed, Field(min_length=1)]


class TableReading(Section):
    """How to read the tables of `--weather`, where they are ambiguous."""

    sheet: str | None = setting(None, "Sheet of a workbook, if several fit.", "Sheet1")
    decimal: Literal[".", ","] | None = setting(None, "Decimal mark, if numbers are unclear.", ",")
    encoding: str | None = setting(None, "Encoding, if not Unicode and guessed wrongly.", "cp1250")
    columns: dict[str, Header] = setting(
        {}, "Your own column names, where they are not the usual ones.", {"time": "Stamp"}
    )


class LoadReading(TableReading):
    """How to read the table of `--load` or `--profiles`, where it is ambiguous."""

    unit: str | None = setting(None, "Of the load, if its header names none.", "kWh")
    utc_offset_h: float | None = setting(
        None, "The clock that times with a zone are moved to. Unset: the place's.", 1, ge=-12, le=14
    )
    keep_flat_days: bool = setting(False, "Days on end of one value are real, not a meter's fault.")


class Firm(Section):
    """What `harmattan firm` is to serve, and its hourly data."""

    shares_pct: Shares = setting((50, 70, 80, 90, 95, 99), "Percent of the year's load to serve.")
    backup_usd_per_kwh: float | None = setting(
        None, "Gas, diesel or the grid serves the rest at this price, $/kWh.", 0.3, gt=0, le=5
    )
    backup_capex_usd_per_kw: float = setting(
        800, "$/kW of that backup: open-cycle gas (World Bank, 2026). 0 if it exists.", ge=0
    )
    load_file: Path | None = setting(
        None, "The load's shape: a day, a week or a year. Unset: the national day.", "load.csv"
    )
    weather_file: Files = setting(
        (), "Hourly wind or sun: grids, tables, zips or a folder. Unset: modelled.", ["era5.nc"]
    )
    profiles_file: Path | None = setting(
        None, "Or one place's own hours: output per unit, and load_mw.", "year.csv"
    )
    utc_offset_h: float | None = setting(
        None, "The places' clock, hours ahead of UTC. Unset: each one's own.", 3, ge=-12, le=14
    )
    modelled_wind: bool = setting(True, "In Nigeria, model hourly wind where none is given.")
    wind_height_m: float | None = setting(
        None, "Height of the wind in weather_file, if the file does not say, m.", 10, ge=1, le=500
    )
    correct_low_wind: bool = setting(
        True, "Give wind from below 40 m the day and night of a hub, where those are known."
    )
    same_sun_everywhere: bool = setting(
        False, "true gives all places the same modelled dull days, and noon at 12:00, as 0.2.0 did."
    )
    seed: int = setting(0, "Orders the days of the modelled years.", ge=0)
    load: LoadReading = setting(
        LoadReading(), "How to read load_file or profiles_file: also sheet, unit, decimal."
    )
    weather: TableReading = setting(
        TableReading(), "How to read weather tables: also sheet, decimal."
    )
