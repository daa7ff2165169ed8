"""How Nigeria's wind at hub height moves through the year and the day."""

from dataclasses import dataclass
from functools import cache

import numpy as np
import pandas as pd

from harmattan.core.arrays import Array
from harmattan.nigeria import BUNDLED

WIND_SHAPES_FILE = BUNDLED / "wind-shapes.csv"
HOUR_COLUMNS = [f"utc_{hour:02d}" for hour in range(24)]


@dataclass(frozen=True)
class WindShapes:
    """The usual wind in bands of latitude, from south to north."""

    latitudes: Array  # (bands, 2): where each band holds in full. Between bands they are blended
    speeds: Array  # (bands, 12, 24): by month and hour of UTC, over the yearly mean

    def at(self, latitude: float) -> Array:
        """Speed over its yearly mean by month and hour of UTC, shaped (12, 24)."""
        bands = np.eye(len(self.speeds)).repeat(2, axis=1)
        weights = [np.interp(latitude, self.latitudes.ravel(), band) for band in bands]
        return np.tensordot(weights, self.speeds, axes=1)


@cache
def wind_shapes() -> WindShapes:
    """The bundled shapes, which `data/fit_wind_shapes.py` fits."""
    table = pd.read_csv(WIND_SHAPES_FILE, comment="#")
    return WindShapes(
        table[["from_lat", "to_lat"]].to_numpy()[::12],
        table[HOUR_COLUMNS].to_numpy().reshape(-1, 12, 24),
    )
