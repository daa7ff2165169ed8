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
    """Plants, with places on the last axis."""

    capacity_factor: Array
    grid_km: Array
    capacity_mw: Array
    resource: Array  # the mean over the plant's own land, in the resource's unit


@dataclass(frozen=True)
class Assessment:
    models: tuple[YieldModel, ...]  # the plants on offer
    economics: Economics
    resource_mean: Array
    resource_adjusted: Array
    resource_unit: Array
    data_coverage: Array
    eligible_km2: Array
    note: Array
    # A row for each rung of the distance weight; a single row where the rate cannot matter.
    options: Sited
    first_rung: int = 0
    curve: Land | None = None
    # Further columns of the results, each with a value for every place.
    details: dict[str, Array] = field(default_factory=dict)
    # Which places have a measurement of their own, and so a narrower spread.
    measured: Array | None = None
    choice: Array | int = 0  # which of the plants each place gets

    @property
    def model(self) -> YieldModel:
        """The first plant, for all that they have in common."""
        return self.models[0]

    @property
    def machine_kw(self) -> Array:
        return np.asarray(np.array([model.machine_kw for model in self.models])[self.choice])

    @property
    def labels(self) -> dict[str, Array]:
        return {
            name: np.array([m.labels[name] for m in self.models], dtype=object)[
                np.ravel(self.choice)
            ]
            for name in self.model.labels
        }

    def with_resource_off_by(self, capacity_factor: Array, factor: Array, places: Any) -> Array:
        """`places` picks and shapes the places as `capacity_factor` has them."""
        choice = np.broadcast_to(self.choice, self.places)[places]
        changed = np.zeros(np.broadcast(capacity_factor, factor).shape)
        for at in np.unique(choice):
            own = self.models[at].with_resource_off_by(capacity_factor, factor)
            np.copyto(changed, own, where=choice == at)
        return changed

    @property
    def technology(self) -> str:
        return self.model.resource.technology

    @property
    def density_mw_per_km2(self) -> float:
        return self.model.settings.density_mw_per_km2

    @property
    def places(self) -> int:
        return len(self.resource_mean)

    def sited(self, rates: Array) -> Sited:
        """Each place's plant at rates shaped (n, 1). Rows broadcast against the rates."""
        options = self.options
        if len(options.capacity_factor) == 1:
            return options
        rung = rung_of(self.economics.distance_weight(rates)) - self.first_rung
        at = np.clip(rung, 0, len(options.capacity_factor) - 1), np.arange(self.places)
        return Sited(*(values[at] for values in vars(options).values()))

    def value(self, sited: Sited, rates: Values) -> Valuation:
        return self.economics.value(sited.capacity_factor, sited.grid_km, rates, sited.capacity_mw)

    def value_land(self, rate: Values) -> Valuation:
        """A plant on each step of the supply curve, too large to feel the least cost of a line."""
        assert self.curve is not None
        return self.economics.of(self.curve.region).value(
            self.curve.capacity_factor, self.curve.grid_km, rate
        )


def also(notes: Array, more: str) -> Array:
    return np.where(notes == "", more, notes + f"; {more}")


def from_table(model: YieldModel, places: pd.DataFrame, lon: Array, lat: Array) -> Cells | None:
    """Each place's value in the user's table, if that is where the resource comes from."""
    if not model.settings.from_table:
        return None
    values = places[technology_named(model.resource.technology).table_column].to_numpy(float)
    return Cells(values, model.output(values, lon, lat), 1.0 * np.isfinite(values))
