"""The result of `firm`: one row for each rate, share and place."""

from dataclasses import dataclass, replace

import geopandas as gpd
import pandas as pd

from harmattan.core.arrays import Array
from harmattan.core.sources import Log
from harmattan.hourly.battery import Battery
from harmattan.hourly.dispatch import Dispatch, Hours
from harmattan.hourly.profiles import Profiles
from harmattan.places.selection import noun_for
from harmattan.scenario.settings import Scenario
from harmattan.studies.firm.books import Books
from harmattan.technology.registry import TECHNOLOGY_NAMES

GENERATORS = tuple(sorted(TECHNOLOGY_NAMES))  # in the order of their columns


@dataclass(frozen=True)
class FirmRun:
    """All that the reports and the Python API need."""

    scenario: Scenario
    places: gpd.GeoDataFrame | None  # None for one place's own profiles
    results: pd.DataFrame  # by rate, then share, then place; the index is the place's position
    profiles: list[Profiles | None]  # by place, for its whole demand
    sizes: Array  # for each row of `results`: the output of each of `GENERATORS`, then battery MWh
    books: Books
    battery: Battery
    log: Log
    assumptions: list[str]
    mix: str  # sentences on what could be built, and which hours are modelled
    is_modelled: bool  # whether any are

    @property
    def noun(self) -> str:
        return "place" if self.places is None else noun_for(self.places)

    @property
    def generators(self) -> list[str]:
        """The technologies that have hours in any place."""
        known = {name for one in self.profiles if one for name in one.per_unit}
        return [name for name in GENERATORS if name in known]

    def hours(self, row: int) -> Hours:
        """Return the hourly dispatch, in MW, of the design in that row of `results`."""
        whole = self.profiles[self.results.index[row]]
        assert whole is not None
        own = replace(whole, load=whole.load * self.results["demand_met"].iloc[row])
        sizes = self.sizes[row, [*map(GENERATORS.index, own.per_unit), -1]]
        return Dispatch.of(own, self.battery, sizes).hours()
