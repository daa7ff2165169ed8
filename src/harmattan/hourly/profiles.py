"""A load, and what one unit of each generator makes, in every hour."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from harmattan.core.arrays import HOURS_PER_YEAR, Array
from harmattan.core.errors import HarmattanError

_HOURS_PER_LEAP_YEAR = HOURS_PER_YEAR + 24


@dataclass(frozen=True)
class Profiles:
    """Hours that repeat: the last is followed by the first. Several years lie end to end.

    The load's unit of power (kW, MW) is that of every size, and an hour of it that of every energy.
    """

    load: Array
    per_unit: Mapping[str, Array]  # output over capacity, by generator

    def __post_init__(self) -> None:
        # A NaN would not show in the results: no comparison with it is ever a shortfall.
        if not np.isfinite(self.energy + self.output.sum()):
            raise ValueError("Profiles must have a value in every hour.")

    @classmethod
    def checked(cls, source: str, load: Array, per_unit: Mapping[str, Array]) -> "Profiles":
        """Return profiles from a user's series, refusing part years and impossible values.

        A series of one year is repeated to match longer ones.
        """
        series = {"load": load, **per_unit}
        hours = max(map(len, series.values()))
        for name, values in series.items():
            _check(source, name, np.asarray(values, float), hours, per_unit=name in per_unit)
        if not np.any(load):
            raise HarmattanError(f"{source}: the load is zero in every hour. Check the column.")
        if not any(np.any(values) for values in per_unit.values()):
            raise HarmattanError(f"{source}: nothing generates in any hour. Check the columns.")
        whole = {name: np.resize(np.asarray(v, float), hours) for name, v in series.items()}
        return cls(whole.pop("load"), whole)

    @cached_property
    def output(self) -> Array:
        """Shaped (generators, hours), in the order of `per_unit`."""
        return np.array(list(self.per_unit.values()), dtype=float)

    @cached_property
    def energy(self) -> float:
        """The load of all the hours."""
        return float(self.load.sum())

    @property
    def years(self) -> float:
        """The number of years that the hours span."""
        hours = len(self.load)
        return 1.0 if hours == _HOURS_PER_LEAP_YEAR else hours / HOURS_PER_YEAR


def _check(source: str, name: str, values: Array, hours: int, *, per_unit: bool) -> None:
    count = len(values)
    if count == 0 or (count % HOURS_PER_YEAR and count != _HOURS_PER_LEAP_YEAR):
        raise HarmattanError(
            f"{source}: {name} has {count:,} hours, and seasons matter. Give whole years of "
            f"{HOURS_PER_YEAR:,} hours."
        )
    if hours % count:
        raise HarmattanError(
            f"{source}: {name} has {count:,} hours where another series has {hours:,}. Give "
            "series of the same years."
        )
    faults = (
        (~np.isfinite(values), "has no value", "Fill the gap"),
        (values < 0, "is negative", "Correct it"),
        ((values > 1) & per_unit, "is above 1", "Give output over capacity, from 0 to 1"),
    )
    for wrong, cause, mend in faults:
        if wrong.any():
            raise HarmattanError(
                f"{source}: {name} {cause} in {wrong.sum():,} of {count:,} hours, first in hour "
                f"{wrong.argmax() + 1:,}. {mend}."
            )
