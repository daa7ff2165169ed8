"""The land that a plant of any size would take in one place: the best first, as in `screen`."""

from dataclasses import dataclass

import numpy as np

from harmattan.core.arrays import Array
from harmattan.settings.siting import Siting
from harmattan.survey.assessment import Assessment

_VAST_MW = 1e9


@dataclass(frozen=True)
class Plot:
    """One place's land for one technology, as running totals from the best land to the worst.

    A place has one hourly profile, that of the plant which `screen` sites there. A MW on poorer
    land makes less, so sizes are given as `output`: the MW of that first plant which would make
    the same energy.
    """

    mw: Array
    output: Array
    mw_km: Array  # capacity x distance to the network
    most_mw: float = np.inf  # the limit on land
    capacity_factor: float = np.nan  # of the first plant

    @classmethod
    def boundless(cls) -> "Plot":
        """Return land with no limit, all equally good."""
        return cls(np.array([0, _VAST_MW]), np.array([0, _VAST_MW]), np.zeros(2))

    @property
    def most_output(self) -> float:
        """The output at the limit on land."""
        limited = np.isfinite(self.most_mw)
        return float(np.interp(self.most_mw, self.mw, self.output)) if limited else np.inf

    def taken(self, output: Array) -> tuple[Array, Array]:
        """Return the MW that give each output, and their mean distance in km to the network."""
        mw, mw_km = (np.interp(output, self.output, total) for total in (self.mw, self.mw_km))
        return mw, mw_km / np.where(mw > 0, mw, 1)


def plots_of(assessment: Assessment, siting: Siting, rate: float) -> list[Plot | None]:
    """Return each place's plot, in `screen`'s order of merit at that rate; None with no land."""
    sited, curve = assessment.sited(np.array([[rate]])), assessment.curve
    density, plots = assessment.density_mw_per_km2, list[Plot | None]()
    for place in range(assessment.places):
        factor, km, mw = (
            float(values[0, place])
            for values in (sited.capacity_factor, sited.grid_km, sited.capacity_mw)
        )
        if not factor > 0:
            plots.append(None)
            continue
        mw = max(mw, 1e-6)
        totals, last = np.array([[0, 0, 0], [mw, mw, mw * km]]), np.array([1, 1, km])
        if siting.method == "best" and curve is not None:
            land = curve[(curve.region == place) & (curve.capacity_factor > 0)]
            per_mw = np.column_stack(
                [np.ones(len(land.region)), land.capacity_factor / factor, land.grid_km]
            )
            steps = np.cumsum(per_mw * (land.area_km2 * density)[:, None], axis=0)
            totals = np.vstack([totals, steps[(steps[:, :2] > mw * 1.001).all(axis=1)]])
            last = totals[-1] / totals[-1, 0]
        totals = np.vstack([totals, totals[-1] + last * _VAST_MW])
        room = assessment.eligible_km2[place] * siting.max_land_share * density
        most = float(room) if siting.limit_land else np.inf
        plots.append(Plot(totals[:, 0], totals[:, 1], totals[:, 2], most, factor))
    return plots
