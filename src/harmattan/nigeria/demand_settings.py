"""Settings for the load that each region needs served."""

from pathlib import Path
from typing import Literal

from harmattan.settings.fields import Percent, Section, setting


class Demand(Section):
    """Average load. The formula is reference_mw x (population ratio)^a x (GDP ratio)^b.
    A demand_mw column in the table overrides either model."""

    model: Literal["formula", "offtake"] = setting(
        "formula", 'The 2020 study\'s "formula", or what the grid delivers: "offtake" (NERC).'
    )
    reference_region: str = setting("Rivers", "The region whose demand is known. The 2020 study.")
    reference_mw: float = setting(1035.5, "Its average load, MW. The 2020 study.", gt=0)
    population_exponent: float = setting(1.0, "a. The 2020 study.", ge=0, le=3)
    gdp_exponent: float = setting(1.0, "b. The 2020 study.", ge=0, le=3)
    national_total_mw: float | None = setting(
        None, "Scale all demand to this sum, MW.", 20000, gt=0
    )
    base_year: int = setting(2022, "Year of the population figures.", ge=1950, le=2100)
    target_year: int | None = setting(None, "Grow demand to this year.", 2030, ge=1950, le=2100)
    population_growth_pct: Percent | None = setting(
        None, "Percent a year. Unset: each state's own.", 2.5, gt=-20, le=20
    )
    gdp_growth_pct: Percent = setting(0, "Real growth, percent a year.", gt=-20, le=30)
    population_file: Path | None = setting(
        None, "Population grid that shares a state's demand among smaller regions.", "people.tif"
    )
    population_unit: Literal["count", "density"] | None = setting(
        None, 'People per cell ("count") or per km² ("density"), if unclear.', "density"
    )
    lga_shares: bool = setting(
        True, "LGAs get their bundled share of their state's demand. false: as in 0.2.0."
    )

    @property
    def years_ahead(self) -> int:
        """The years from the base year to the target year; 0 with no target."""
        return 0 if self.target_year is None else self.target_year - self.base_year

    @property
    def gdp_growth_factor(self) -> float:
        """GDP in the target year over GDP in the base year."""
        return (1 + self.gdp_growth_pct / 100) ** self.years_ahead
