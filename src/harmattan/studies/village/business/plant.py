"""The least-cost plant for a load of any size, and what it costs.

The dispatch and prices are those of `Minigrid`, but nothing is rounded to whole units. A plant is
then proportional to its load, so one hourly search serves sites of every size.
"""

from collections.abc import Sequence
from dataclasses import dataclass, fields, replace

import numpy as np

from harmattan.core.arrays import Array, Values
from harmattan.hourly.battery import Battery
from harmattan.hourly.dispatch import Balance, Dispatch
from harmattan.hourly.profiles import Profiles
from harmattan.hourly.sizing import in_whole_units
from harmattan.studies.local.books import ledger_of
from harmattan.studies.village import costs
from harmattan.studies.village.settings import Village

Size = tuple[int, ...]  # steps of PV and of battery

# The search moves in steps of 1/STEPS of the PV that makes the load's energy, and of a day's load.
_STEPS = 200
_USUAL_SIZE = np.array([1.3, 0.65]) * _STEPS


@dataclass(frozen=True)
class PlantMix:
    """A design for a load of `daily_kwh`. Each field may be an array, with one value a place."""

    daily_kwh: Values
    pv_kw: Values
    battery_kwh: Values
    inverter_kw: Values
    generator_kw: Values
    fuel_l_per_year: Values
    generator_hours: Values
    battery_depth: Values  # the share of the battery that is used on a mean day
    solar_share: Values
    unmet_share: Values

    def for_load(self, daily_kwh: Values) -> "PlantMix":
        """Return the same mix, scaled to another load of the same shape."""
        scale = daily_kwh / self.daily_kwh
        sizes = ("pv_kw", "battery_kwh", "inverter_kw", "generator_kw", "fuel_l_per_year")
        scaled = {name: getattr(self, name) * scale for name in sizes}
        return replace(self, daily_kwh=daily_kwh, **scaled)

    def as_row(self) -> list[Values]:
        return [getattr(self, field.name) for field in fields(self)]


class MixSearch:
    """Designs for one load under one place's sun. Hourly runs are cached: no price changes them.

    Each size of PV and battery gets the smallest generator that meets the reliability target.
    Fixed sums are left out: the load may be one customer's, and they do not scale with it.
    """

    def __init__(self, settings: Village, day_kw: Array, kwh_per_kw: Array) -> None:
        scalable = settings.pv.model_copy(update={"other_costs_ngn": {}})
        settings = settings.model_copy(update={"pv": scalable})
        aged = kwh_per_kw * settings.pv.mean_output(settings.finance.years)
        self._settings, self._daily_kwh, self._peak_kw = settings, day_kw.sum(), day_kw.max()
        self._profiles = Profiles(np.resize(day_kw, len(aged)), {"solar": aged})
        self._step_kw = day_kw.mean() / aged.mean() / _STEPS
        self._step_kwh = self._daily_kwh / _STEPS
        self._balances: dict[int, Balance] = {}
        self._runs: dict[Size, PlantMix] = {}

    def least_cost(self, ngn_per_l: float) -> PlantMix:
        """Return the mix of least life-cycle cost at the study's discount rate."""
        settings, ledger = self._settings, ledger_of(self._settings.finance)

        def cost_of(sizes: Sequence[Size]) -> Array:
            self._run([size for size in dict.fromkeys(sizes) if size not in self._runs])
            mixes = PlantMix(*np.array([self._runs[size].as_row() for size in sizes]).T)
            streams = costs.all_in(plant_costs(settings, mixes, ngn_per_l))
            return ledger.present_value(settings.finance.rate, *streams)

        rivals = [in_whole_units(cost_of, _USUAL_SIZE, (1, 1), 0.1), (0, 0)]
        return self._runs[rivals[cost_of(rivals).argmin()]]

    def _run(self, sizes: Sequence[Size]) -> None:
        if not sizes:
            return
        for pv in {pv for pv, _ in sizes} - self._balances.keys():
            self._balances[pv] = Balance(self._profiles, np.array([pv * self._step_kw]), np.inf)
        run = Dispatch(
            [self._balances[pv] for pv, _ in sizes],
            Battery(self._settings.battery.round_trip),
            np.array(sizes)[:, 1] * self._step_kwh,
        )
        for at, size in enumerate(sizes):
            self._runs[size] = self._mix(size, run.short_hours(at), run.discharged[at])

    def _mix(self, size: Size, short_kw: Array, discharged_kwh: float) -> PlantMix:
        settings, load_kwh, years = self._settings, self._profiles.energy, self._profiles.years
        battery_kwh = size[1] * self._step_kwh / settings.battery.max_depth
        # With no battery, the generator must carry the peak.
        rated_kw = self._peak_kw
        if all(size):
            rated_kw = _least_rating_kw(short_kw, load_kwh * settings.design.max_unmet_pct / 100)
        served, made = costs.generator_output(settings.diesel, short_kw, rated_kw)
        hours, unmet_kwh = len(short_kw) * (rated_kw > 0), short_kw.sum() - served.sum()
        return PlantMix(
            daily_kwh=self._daily_kwh,
            pv_kw=size[0] * self._step_kw,
            battery_kwh=battery_kwh,
            inverter_kw=self._peak_kw * (size[0] > 0),
            generator_kw=rated_kw,
            fuel_l_per_year=costs.burnt_litres(settings.diesel, rated_kw, hours, made.sum())
            / years,
            generator_hours=hours / years,
            battery_depth=discharged_kwh / (365 * years * battery_kwh) if battery_kwh else 0.0,
            solar_share=max(load_kwh - short_kw.sum(), 0) / (load_kwh - unmet_kwh),
            unmet_share=unmet_kwh / load_kwh,
        )


def _least_rating_kw(short_kw: Array, allowed_kwh: float) -> float:
    """Return the smallest generator that leaves at most `allowed_kwh` of the shortfalls unmet."""
    worst_first = np.sort(short_kw)[::-1]
    ratings = (worst_first.cumsum() - allowed_kwh) / np.arange(1, len(short_kw) + 1)
    return float(ratings.max(initial=0))


def plant_costs(settings: Village, plant: PlantMix, ngn_per_l: Values) -> costs.Costs:
    """Return a plant's capital, upkeep, replacements and fuel at its settled load, in naira."""
    pv, battery, terms = settings.pv, settings.battery, (settings.finance, settings.design.salvage)
    equipment = costs.Equipment(
        pv,
        battery,
        modules=plant.pv_kw * 1000 / pv.module_w,
        batteries=plant.battery_kwh / battery.string_kwh * battery.in_series,
        controllers=plant.pv_kw * 1000 / battery.system_volts / pv.controller_a,
        inverters=plant.inverter_kw / pv.inverter_kw,
    )
    solar = costs.solar_costs(equipment, plant.battery_depth, *terms)
    fuel_ngn = plant.fuel_l_per_year * ngn_per_l
    engine = costs.diesel_costs(
        settings.diesel, plant.generator_kw, plant.generator_hours, fuel_ngn, *terms
    )
    return {kind: [*solar.get(kind, ()), *streams] for kind, streams in engine.items()}
