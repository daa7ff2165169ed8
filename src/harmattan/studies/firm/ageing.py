"""The capacity that a system keeps in each year of its life.

Running all the hours for every year would be slow, so a few years are sampled and the rest are
interpolated.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from harmattan.core.arrays import Array
from harmattan.hourly.ageing import battery_ages
from harmattan.nigeria.battery_settings import Storage

# No generator or battery loses more than this share of its capacity between two sampled years.
_LOSS_BETWEEN_SAMPLES = 0.15
# Over a longer span, served energy does not fall in a straight line, so it needs three samples.
_STRAIGHT_YEARS = 5
# A polynomial through more samples would swing between them. Every year is then run instead.
_MOST_SAMPLES = 5


@dataclass(frozen=True)
class Ageing:
    """Arrays have a row for each of years 1..N. Everything is new in year 1."""

    kept: Array  # the share of its first capacity: a column for each generator, then the battery
    battery_age: Array  # 0 in a battery's first year

    @classmethod
    def of(cls, outputs: Sequence[Array], storage: Storage) -> "Ageing":
        """Return the ageing, from each generator's `Schedule.energy` for years 0..N."""
        age = battery_ages(storage.life_years, len(outputs[0]) - 1)
        faded = (1 - storage.fade_pct / 100) ** age
        return cls(np.column_stack([*(output[1:] for output in outputs), faded]), age)

    @cached_property
    def _spans(self) -> list[Array]:
        """For each battery's life, the rows (years) to sample: its first, last and some between."""
        spans = []
        for rows in np.split(np.arange(len(self.kept)), np.flatnonzero(self.battery_age == 0)[1:]):
            loss = np.log(self.kept[rows[0]] / self.kept[rows[-1]]).max()
            count = 1 + int(np.ceil(loss / _LOSS_BETWEEN_SAMPLES))
            if loss and len(rows) > _STRAIGHT_YEARS:
                count = max(count, 3)
            if count > _MOST_SAMPLES:
                spans += list(rows[:, None])
            else:
                spans.append(np.unique(np.linspace(rows[0], rows[-1], count).round().astype(int)))
        return spans

    @property
    def sampled(self) -> Array:
        """The rows to dispatch. Year 1 is the first, and the worst year is always among them."""
        return np.concatenate(self._spans)

    def in_every_year(self, values: Array) -> Array:
        """From values shaped (designs, sampled years), those of years 1..N.

        Within a battery's life they follow the polynomial through its samples, and stay between
        the samples on either side.
        """
        rows, sampled = np.arange(len(self.kept)), self.sampled
        weights = np.zeros((len(sampled), len(rows)))
        for span in self._spans:
            later = rows[span[0] :]
            weights[:, later] = 0
            for row in span:
                others = span[span != row, None]
                weights[sampled == row, later] = np.prod((later - others) / (row - others), axis=0)
        before = values[:, sampled.searchsorted(rows, "right") - 1]
        after = values[:, np.minimum(sampled.searchsorted(rows), len(sampled) - 1)]
        return np.asarray(np.clip(values @ weights, np.fmin(before, after), np.fmax(before, after)))
