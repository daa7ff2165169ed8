"""What a technology gives to the rest of harmattan."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, Protocol, Self

import numpy as np
import pandas as pd
import xarray as xr

from harmattan.core.arrays import Array, Values
from harmattan.core.earth import Bounds
from harmattan.core.notices import Notes
from harmattan.core.sources import Log
from harmattan.readers.grids.grid import Grid
from harmattan.readers.weather.merge import Contribution
from harmattan.settings.firm import Firm
from harmattan.settings.idle import Condition
from harmattan.technology.cell_model import CellModel
from harmattan.technology.settings import Generator


class Measurements(Protocol):
    """What sites measured for themselves, shaped (sites,); NaN where one did not."""

    @property
    def wind_m_s(self) -> Array:
        """The long-term mean wind speed."""

    @property
    def wind_height_m(self) -> float:
        """The height at which all those speeds were measured."""

    @property
    def ghi_kwh_m2_day(self) -> Array:
        """The long-term mean global horizontal irradiation."""


@dataclass(frozen=True)
class YieldModel(CellModel):
    """A plant, whose `output` is its net capacity factor. A subclass must write only that."""

    settings: Generator

    def with_resource_off_by(self, capacity_factor: Array, factor: Values) -> Array:
        """Return the capacity factor if the resource were `factor` times what the data says."""
        return np.asarray(capacity_factor * factor)

    def on_measurements(self, sites: Measurements) -> tuple[Array, Self] | None:
        """Return the sites' measured resource, and this plant set up to use it.

        None if the technology takes no measurements.
        """
        return None

    @property
    def machine_kw(self) -> float:
        """The size of one machine, such as a turbine; NaN if a plant has no such unit."""
        return np.nan

    @property
    def grids(self) -> list[Grid | None]:
        """Every grid that a worker will read."""
        return [self.resource.grid]

    @property
    def surroundings(self) -> tuple[str, ...]:
        """The names of the bundled climate layers that it uses."""
        return ()

    @property
    def is_adjusted_by_place(self) -> bool:
        """Whether `adjustment` differs from place to place."""
        return False

    def details(self, lon: Array, lat: Array) -> dict[str, Array]:
        """Return what was assumed at each point, by the name of its column in the results."""
        return {}

    @property
    def labels(self) -> dict[str, str]:
        """Columns of the results that name this plant."""
        return {}

    def description(self) -> str:
        """Return a sentence on the plant and its physics, for readers of the report."""
        return ""

    @property
    def is_indicative(self) -> bool:
        """Whether every verdict should say that its data is rough."""
        return False

    def conditions(self, has_sites: bool) -> list[Condition]:
        """Return the conditions without which some of its settings have no effect."""
        return []

    def warn_of_assumptions(self, lon: Array, lat: Array, notes: Notes) -> None:
        """Give notice of what is assumed in using the resource at these points."""
        self.resource.warn_of_reach(lon, lat, notes)

    def warn_of_results(self, regions: pd.DataFrame, notes: Notes) -> None:
        """Give notice of results that could mislead.

        `regions` has `region`, `capacity_factor`, `land_km2`, and `idle_km2`: the land with no
        output.
        """


@dataclass(frozen=True)
class SitedPlant:
    """The plant that screening chose in one place. Its hours are scaled to its mean output."""

    model: YieldModel
    capacity_factor: float
    resource: float  # the place's mean, as the plant sees it, in the resource's standard unit


@dataclass(frozen=True)
class HourlyOutput:
    """A plant's output in whole years of hours from 1 January, on the place's own clock."""

    per_unit: Array  # net output over capacity
    scale: float  # the factor that brought the weather to the level of the map


class HourlyModel(ABC):
    """How a technology turns the weather into hours of output. It needs one to join `firm`."""

    variable: str  # the weather variable that drives it
    modelled_note: str = ""  # what users must know of its modelled weather
    usual_scales: tuple[float, float] = (0.0, np.inf)  # a `scale` outside these gets a warning
    largest_scale: float = np.inf  # a `scale` beyond this, or its inverse, is refused
    uses_hours_of_map: bool = False  # an hourly grid given as its map also gives its hours

    @abstractmethod
    def output(
        self, plant: SitedPlant, place: xr.Dataset, settings: Firm, notes: Notes
    ) -> HourlyOutput:
        """Return the plant's hours in the weather of one place, which holds `variable`."""

    def can_model(self, weather: xr.Dataset, settings: Firm) -> Array:
        """Return, for each place, whether its weather can be modelled when none is given."""
        return np.zeros(weather.sizes["place"], dtype=bool)

    def modelled(
        self, plant: SitedPlant, place: xr.Dataset, settings: Firm, notes: Notes
    ) -> list[Contribution]:
        """Return modelled years of `variable` for one place where `can_model` holds."""
        raise NotImplementedError

    def why_not_modelled(self, settings: Firm) -> str:
        """Return a sentence for the places that have neither given nor modelled hours."""
        return "Give its hours with --weather."

    def height_m(self, settings: Any) -> float | None:
        """Return the height at which its weather is wanted, if that matters."""
        return None


def _as_given(settings: Any, values: Array, header: str, source: str, notes: Notes) -> Array:
    return values


@dataclass(frozen=True, kw_only=True)
class Technology:
    """All that the rest of harmattan knows of one technology."""

    name: str  # also the name of its folder, its section of a scenario and its flag
    settings: type[Generator]
    # Takes its settings and an area, and returns the plants on offer. Each place gets the cheapest.
    open: Callable[[Any, Bounds, Log], Sequence[YieldModel]]
    # The resource's error: "shared", "own", "local" and "measured", each in percent with a source.
    # An "adjustment" is the error in the logarithm of what `YieldModel.adjustment` gives.
    spreads: Mapping[str, tuple[float, str]]
    resource_name: str  # as in "Wind speed"
    grid_name: str  # as in "Wind grid"
    adjusted: str = "after calibration"  # what `resource_adjusted` is
    colour: str = "#555555"
    grid_colours: tuple[str, ...] = tuple(f"#{f'{255 - 28 * step:02x}' * 3}" for step in range(8))
    header_names: str = ""  # a pattern for its name in the headers of tables, if it has others
    is_dark_at_night: bool = False  # so hours that give output all day and night are wrong
    hours: HourlyModel | None = None
    table_column: str = ""  # the column of --table that `from_table` reads
    # Converts that column to the standard unit, given settings, values, header and file name.
    from_table: Callable[[Any, Array, str, str, Notes], Array] = _as_given
    file_keys: tuple[str, ...] = ()  # settings that describe one file, and are dropped with it
