"""The settings that every technology has."""

from typing import TYPE_CHECKING, Literal, Self

from harmattan.settings.fields import Files, Percent, Section, setting


class Generator(Section):
    """Settings common to technologies. Each adds its own, and declares the five at the end."""

    files: Files = setting((), "Resource grid, or its tiles. Unset: the bundled grid.", ["map.tif"])
    variable: str | None = setting(None, "Variable, band, column or zip member to read.", "name")
    crs: str | None = setting(None, "Coordinate system, if the file has none.", "EPSG:32632")
    decimal: Literal[".", ","] | None = setting(
        None, "Decimal mark of a CSV grid, if unclear.", ","
    )
    from_table: bool = setting(False, "Take each region's resource from the table, not a grid.")
    degradation_pct: Percent = setting(
        0, 'Yearly loss of output after year 1, percent; write "0.5%".', ge=0, lt=50
    )

    def variants(self) -> list[Self]:
        """Return these settings for each kind of plant on offer, with its own price."""
        return [self]

    def price_keys(self) -> tuple[str, ...]:
        """Return the beginnings of the keys that bear on the plant's costs and ageing."""
        return "capex_", "fixed_om_", "om_", "degradation_"

    if TYPE_CHECKING:
        capex_usd_per_kw: float = 0
        fixed_om_usd_per_kw_year: float = 0
        fixed_om_pct_of_capex: float = 0
        om_usd_per_kwh: float = 0
        density_mw_per_km2: float = 0
