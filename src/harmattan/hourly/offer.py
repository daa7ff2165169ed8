"""What a plant of any size would cost in one place."""

from dataclasses import dataclass

import numpy as np

from harmattan.core.arrays import Array
from harmattan.finance.plant import Flows
from harmattan.hourly.costs import Costs
from harmattan.hourly.land import Plot
from harmattan.survey.economics import Economics


@dataclass(frozen=True)
class Offer:
    """One technology in one place. Its size is an `output`, as `Plot` defines it."""

    capacity_factor: float  # the mean of its hourly profile
    plot: Plot
    economics: Economics

    def built(self, output: Array) -> tuple[Array, Costs]:
        """Return the MW that must be built for each output, and the costs of one of those MW."""
        mw, km = self.plot.taken(output)
        some = np.where(mw > 0, mw, 1.0)
        plant = self.economics.plant(self.capacity_factor * output / some, km, some)
        return mw, Costs.of_plant(Flows(plant, self.economics.schedule))

    def marginal_cost(self, output: Array, rates: Array) -> Array:
        """Return the present cost in dollars of one more unit of output, near this size."""
        around = np.array([[0.9], [1.1]]) * np.maximum(output, 1e-6)
        mw, costs = self.built(around)
        return np.asarray(np.diff(mw * costs.present(rates), axis=0) / np.diff(around, axis=0))[0]
