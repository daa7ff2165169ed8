"""One technology in a set of places: all that results, risk and the page are worked out from."""

from dataclasses import dataclass, field
from typing import Any

import numpy as np
import pandas as pd

from harmattan.core.arrays import Array, Values
from harmattan.finance.plant import Valuation
from harmattan.survey.economics import Economics
from harmattan.survey.merit_order import Land, rung_of
from harmattan.technology.cell_model import Cells
from harmattan.technology.interface import YieldModel
from harmattan.technology.registry import technology_named


@dataclass(frozen=True)
class Sited:
    """The plant in each place. Each array has places on its last axis."""

    capacity_factor: Array
    grid_km: Array
    capacity_mw: Array
    resource: Array  # the mean over the plant's own land, in the resource's unit


@dataclass(frozen=True)
class Assessment:
    """One technology's plant in every place, ready to value. Arrays are shaped (places,)."""

    models: tuple[YieldModel, ...]  # the plants on offer
    economics: Economics
    resource_mean: Array  # as the data gives it, in `resource_unit`
    resource_adjusted: Array  # as the plant sees it: at the hub, or calibrated
    resource_unit: Array
    data_coverage: Array  # the share of the place with data that was not filled in
    eligible_km2: Array
    note: Array  # why a place has no plant, or what is odd about it
    # The plant at each rung, shaped (rungs, places). `sited` picks the rung for a discount rate.
    # There is only one rung if the rate cannot change the choice of land.
    options: Sited
    first_rung: int = 0  # the number, by `rung_of`, of the first row of `options`
    curve: Land | None = None  # the regions' supply curves; None for sites
    # Further columns of the results, each with a value for every place.
    details: dict[str, Array] = field(default_factory=dict)
    # Which places have a measurement of their own, and so less uncertainty.
    measured: Array | None = None
    choice: Array | int = 0  # the position in `models` of each place's plant

    @property
    def model(self) -> YieldModel:
        """The first plant on offer, for what they all have in common."""
        return self.models[0]

    @property
    def machine_kw(self) -> Array:
        """The size of one machine in each place; NaN if a plant has no such unit."""
        return np.asarray(np.array([model.machine_kw for model in self.models])[self.choice])

    @property
    def labels(self) -> dict[str, Array]:
        """The columns of the results that name each place's plant, such as `turbine`."""
        return {
            name: np.array([m.labels[name] for m in self.models], dtype=object)[
                np.ravel(self.choice)
            ]
            for name in self.model.labels
        }

    def with_resource_off_by(self, capacity_factor: Array, factor: Array, places: Any) -> Array:
        """Return the capacity factors if the resource were `factor` times the data's.

        `places` is an index that picks and shapes the places as they are in `capacity_factor`.
        """
        choice = np.broadcast_to(self.choice, self.places)[places]
        changed = np.zeros(np.broadcast(capacity_factor, factor).shape)
        for at in np.unique(choice):
            own = self.models[at].with_resource_off_by(capacity_factor, factor)
            np.copyto(changed, own, where=choice == at)
        return changed

    @property
    def technology(self) -> str:
        """The technology's name, such as "wind"."""
        return self.model.resource.technology

    @property
    def density_mw_per_km2(self) -> float:
        """The capacity that fits on one km²."""
        return self.model.settings.density_mw_per_km2

    @property
    def places(self) -> int:
        """The number of places."""
        return len(self.resource_mean)

    def sited(self, rates: Array) -> Sited:
        """Return each place's plant at discount rates shaped (rates, 1).

        Its arrays are shaped (rates, places), or (1, places) if the rate does not change the plant.
        """
        options = self.options
        if len(options.capacity_factor) == 1:
            return options
        rung = rung_of(self.economics.distance_weight(rates)) - self.first_rung
        at = np.clip(rung, 0, len(options.capacity_factor) - 1), np.arange(self.places)
        return Sited(*(values[at] for values in vars(options).values()))

    def value(self, sited: Sited, rates: Values) -> Valuation:
        """Return the value per kW of those plants at those rates, which broadcast."""
        return self.economics.value(sited.capacity_factor, sited.grid_km, rates, sited.capacity_mw)

    def value_land(self, rate: Values) -> Valuation:
        """Return the value per kW of a large plant on each step of the supply curve."""
        assert self.curve is not None
        return self.economics.of(self.curve.region).value(
            self.curve.capacity_factor, self.curve.grid_km, rate
        )


def with_note(notes: Array, more: str) -> Array:
    """Return the places' notes, each with `more` added."""
    return np.where(notes == "", more, notes + f"; {more}")


def from_table(model: YieldModel, places: pd.DataFrame, lon: Array, lat: Array) -> Cells | None:
    """Return each place's resource and output from the user's table; None if a grid is used."""
    if not model.settings.from_table:
        return None
    values = places[technology_named(model.resource.technology).table_column].to_numpy(float)
    return Cells(values, model.output(values, lon, lat), 1.0 * np.isfinite(values))
