"""Settings of the Monte Carlo draws."""

from typing import Literal, Self

import numpy as np
import pandas as pd
from pydantic import model_validator

from harmattan.core.arrays import Array
from harmattan.settings.fields import Percent, Section, extended, setting
from harmattan.technology.registry import technologies

_MEAN_STATE_KM2 = 25_000


class Spread(Section):
    """How far an input may be off, in percent of its value."""

    distribution: Literal["normal", "lognormal", "uniform", "triangular"] = "normal"
    sd_pct: Percent | None = setting(None, "For normal and lognormal.", ge=0, le=100)
    low_pct: Percent | None = setting(None, "For uniform and triangular.", gt=-100)
    high_pct: Percent | None = setting(None, "For uniform and triangular.")

    @model_validator(mode="after")
    def _complete(self) -> Self:
        low, high = self.low_pct, self.high_pct
        if self.distribution in ("normal", "lognormal"):
            if self.sd_pct is None or low is not None or high is not None:
                raise ValueError(f"a {self.distribution} distribution takes sd_pct alone")
        elif low is None or high is None or self.sd_pct is not None:
            raise ValueError(f"a {self.distribution} distribution takes low_pct and high_pct")
        elif low >= high:
            raise ValueError("low_pct must be below high_pct")
        elif self.distribution == "triangular" and not low <= 0 <= high:
            raise ValueError("a triangular distribution peaks at 0, so its range must include 0")
        return self


def _spread(sd_pct: float, description: str, distribution: str = "normal") -> Spread:
    default = Spread.model_construct(distribution=distribution, sd_pct=sd_pct)  # type: ignore[arg-type]
    return setting(default, description)


_RESOURCE_SPREADS = {
    f"{technology.name}_{kind}": (Spread, _spread(*spread))
    for technology in technologies()
    for kind, spread in technology.spreads.items()
}


@extended(after="seed", fields=_RESOURCE_SPREADS)
class Uncertainty(Section):
    """Monte Carlo. A spread is normal or lognormal with sd_pct, or uniform or triangular with
    low_pct and high_pct."""

    draws: int | None = setting(
        None, "0 turns it off. Unset: 2000, or none above 2000 places.", 10000, ge=0, le=1_000_000
    )
    seed: int = setting(0, "The same seed gives the same draws.", ge=0)
    same_for_all_places: bool = setting(
        False, "true gives every place a state's spreads, whatever its size or measurements."
    )
    capex: Spread = _spread(15, "Plant cost, drawn per technology. Assumption.", "lognormal")
    om: Spread = _spread(15, "O&M, drawn per technology. Assumption.", "lognormal")
    tariff: Spread = _spread(10, "Tariff. Assumption.", "lognormal")
    exchange_rate: Spread = _spread(
        15, "Naira per dollar; it moves a naira tariff only. Assumption.", "lognormal"
    )


def are_local(places: pd.DataFrame) -> Array:
    """True for each site and each region smaller than a state.

    Such places are too small for a grid's errors to average out.
    """
    if "site" in places:
        return np.ones(len(places), dtype=bool)
    return np.asarray(~places["is_state"] & (places["area_km2"] < _MEAN_STATE_KM2))
