"""The classes by which the page and the figures colour NPV per kW."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from harmattan.present.style.palette import GAINS, LOSSES

_LEAST_STEP_USD_PER_KW = 25
_ROUND_NUMBERS = np.array([1, 1.25, 1.5, 2, 2.5, 3, 4, 5, 6, 7.5])


@dataclass(frozen=True)
class NpvScale:
    """Even steps each side of zero, in $/kW. `scales.js` lays out the same breaks."""

    loss_step: float
    gain_step: float

    @property
    def breaks(self) -> list[float]:
        losses = [-self.loss_step * at for at in range(len(LOSSES) - 1, 0, -1)]
        return [*losses, *(self.gain_step * at for at in range(len(GAINS)))]


def npv_scale(results: pd.DataFrame, technology: str) -> NpvScale:
    """A scale for one technology at every rate. It ignores the top and bottom 1% of results."""
    npv = results["npv_usd_per_kw"].to_numpy()[results["technology"].to_numpy() == technology]
    known = np.append(npv[np.isfinite(npv)], 0)
    worst = np.quantile(known, 0.01, method="lower")
    best = np.quantile(known, 0.99, method="higher")
    return NpvScale(_step(-worst, len(LOSSES)), _step(best, len(GAINS)))


def _step(reach: float, classes: int) -> float:
    """A round class width, chosen so that the last class ends near `reach`."""
    rough = max(reach / classes, _LEAST_STEP_USD_PER_KW)
    steps = np.append(_ROUND_NUMBERS, 10) * 10 ** np.floor(np.log10(rough))
    return float(steps[np.abs(np.log(steps / rough)).argmin()])
