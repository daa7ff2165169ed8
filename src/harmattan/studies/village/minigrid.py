"""A village's PV, battery and generator in whole units, run hour by hour and priced."""

from collections.abc import Callable, Sequence
from functools import partial
from typing import cast

import numpy as np

from harmattan.core.arrays import Array, Values, ratio
from harmattan.hourly.battery import Battery
from harmattan.hourly.dispatch import Balance, Dispatch
from harmattan.hourly.profiles import Profiles
from harmattan.hourly.sizing import in_whole_units, least_cost
from harmattan.studies.local.books import ledger_of
from harmattan.studies.village import costs
from harmattan.studies.village.results import BestDesigns, MinigridDesign
from harmattan.studies.village.settings import Village

Size = tuple[int, ...]  # modules, battery strings
Pricing = Callable[[list[Size]], Array]  # `costs_if_sound` at one rate and fuel price
_GENERATOR_SHARES_OF_PEAK = np.array([0.25, 0.5, 0.75, 1.0])
_START_TOLERANCE = 0.02  # of the continuous search, which only gives a starting point
_USUAL_DEPTH = 0.8  # share of usable charge used daily; prices a string in that search
_ROUNDING = 1e-12


class Minigrid:
    """Designs for one load and one place's sun. Hourly runs are cached: no price changes them.

    The generator serves what PV and battery cannot. It runs for whole hours, at no less than its
    minimum load, and does not charge the battery. With no battery it must carry the peak load.
    With one, it must still carry any burst shorter than an hour, which hourly means would hide.
    """

    def __init__(
        self, settings: Village, load_kw: Array, peaks_kw: Array, kwh_per_kw: Array
    ) -> None:
        self.settings, self.load_kw, self.peak_kw = settings, load_kw, float(peaks_kw.max())
        self._burst_kw = peaks_kw[peaks_kw > load_kw * (1 + 1e-9)].max(initial=0)
        sizes = np.maximum(_GENERATOR_SHARES_OF_PEAK * self.peak_kw, self._burst_kw)
        self.generators_kw = np.append(0, np.unique(sizes))
        aged = kwh_per_kw * settings.pv.mean_output(settings.finance.years)
        self._profiles = Profiles(np.resize(load_kw, len(aged)), {"solar": aged})
        self._battery = Battery(settings.battery.round_trip)
        self._ledger = ledger_of(settings.finance)
        self._terms = settings.finance, settings.design.salvage
        self._module_kw = settings.pv.module_w / 1000
        self._string_kwh = settings.battery.string_kwh * settings.battery.max_depth
        self._allowed = settings.design.max_unmet_pct / 100
        self._runs: dict[Size, Array] = {}
        self._balances: dict[int, Balance] = {}
        self._fewest: dict[int, int | None] = {}

    def _dispatch(self, sizes: Sequence[Size]) -> Dispatch:
        for modules in {size[0] for size in sizes} - self._balances.keys():
            capacity = np.array([modules * self._module_kw])
            self._balances[modules] = Balance(self._profiles, capacity, np.inf)
        balances = [self._balances[modules] for modules, _ in sizes]
        return Dispatch(balances, self._battery, np.array(sizes)[:, 1] * self._string_kwh)

    def _yearly(self, sizes: Sequence[Size]) -> Array:
        """Return yearly totals, shaped (5, sizes, generators).

        They are the kWh discharged, the kWh that PV and battery leave short, and the generator's
        hours, kWh served and kWh made.
        """
        if new := [size for size in dict.fromkeys(sizes) if size not in self._runs]:
            run, rated = self._dispatch(new), self.generators_kw
            for at, size in enumerate(new):
                short, totals = run.short_hours(at), np.zeros((5, len(rated)))
                totals[0], totals[1], totals[2] = run.discharged[at], short.sum(), len(short)
                totals[3:, 1:] = [
                    v.sum(axis=1)
                    for v in costs.generator_output(self.settings.diesel, short, rated[1:, None])
                ]
                self._runs[size] = totals
        return np.stack([self._runs[size] for size in sizes], axis=1) / self._profiles.years

    def evaluate(self, sizes: Sequence[Size], rate: Values, ngn_per_l: Values) -> dict[str, Array]:
        """Return the fields of `MinigridDesign`, each broadcastable to (sizes, generators)."""
        settings, ledger, load = self.settings, self._ledger, self.load_kw.sum()
        discharged, short, hours, served, made = self._yearly(sizes)
        modules, strings = np.array(sizes).T[..., None]
        rated = self.generators_kw
        hours, unmet = hours * (rated > 0), np.maximum(short - served, 0)
        litres = np.asarray(costs.burnt_litres(settings.diesel, rated, hours, made))
        equipment = costs.Equipment.sized(
            settings.pv, settings.battery, modules, strings, self.peak_kw
        )
        depth = costs.daily_depth(settings.battery, strings, discharged[:, :1])
        solar = costs.solar_costs(equipment, depth, *self._terms)
        engine = costs.diesel_costs(settings.diesel, rated, hours, litres * ngn_per_l, *self._terms)
        cost = ledger.present_value(rate, *costs.all_in(solar), *costs.all_in(engine))
        return {
            "modules": modules,
            "battery_strings": strings,
            "pv_kw": modules * self._module_kw,
            "battery_kwh": strings * settings.battery.string_kwh,
            "inverter_kw": np.asarray(equipment.inverters * settings.pv.inverter_kw),
            "generator_kw": rated,
            "solar_share": ratio(np.maximum(load - short, 0), load - unmet),
            "unmet_kwh": unmet,
            "unmet_share": unmet / load,
            "generator_hours": hours,
            "fuel_l_per_year": litres,
            "capital_ngn": np.add(solar["capital"][0].amount, engine["capital"][0].amount),
            "life_cycle_cost_ngn": cost,
            "lcoe_ngn_per_kwh": ratio(cost, costs.present_kwh(ledger, rate, load - unmet)),
        }

    def costs_if_sound(self, sizes: Sequence[Size], rate: Values, ngn_per_l: Values) -> Array:
        """Return life-cycle costs in naira, shaped (sizes, generators).

        A design that misses the reliability target or cannot carry the peak costs infinity.
        """
        table, rated = self.evaluate(sizes, rate, ngn_per_l), self.generators_kw
        has_pv, has_battery = table["modules"] > 0, table["battery_strings"] > 0
        # Without a battery, PV cannot be trusted with a burst, nor help a small generator.
        bare = (rated == self.peak_kw) | (rated == 0)
        carried = np.where(has_battery, has_pv, bare & ~(has_pv & (self._burst_kw > 0)))
        reliable = table["unmet_share"] <= self._allowed + _ROUNDING
        return np.where(carried & reliable, table["life_cycle_cost_ngn"], np.inf)

    def design(self, size: Size, generator: int, rate: float, ngn_per_l: float) -> MinigridDesign:
        """Return one design. `generator` is a position in `generators_kw`."""
        table, shape = self.evaluate([size], rate, ngn_per_l), (1, len(self.generators_kw))
        row = {name: np.broadcast_to(v, shape)[0, generator].item() for name, v in table.items()}
        return cast(MinigridDesign, row)

    def designs(self, questions: Sequence[tuple[float, float]]) -> list[BestDesigns]:
        """Return the best designs for each pair of discount rate and diesel price."""
        prices = np.array([self._linear_prices(*question) for question in questions])
        starts = least_cost(
            self._profiles,
            self._battery,
            prices[:, None, :2],
            np.array([1 - self._allowed, 0]),
            backup_cost=prices[:, 2:] * [0, 1],
            tolerance=_START_TOLERANCE,
        ).sizes / [self._module_kw, self._string_kwh]
        known: dict[Size, Array] = {}
        rates, fuel_prices = np.array(questions).T[..., None, None]

        def costs_at(question: int, window: list[Size]) -> Array:
            """Price each new size for every question, since their searches try similar sizes."""
            if new := [size for size in dict.fromkeys(window) if size not in known]:
                priced = self.costs_if_sound(new, rates, fuel_prices)
                known.update(zip(new, priced.swapaxes(0, 1), strict=True))
            return np.array([known[size][question] for size in window])

        found: list[BestDesigns] = []
        for at, (rate, ngn_per_l) in enumerate(questions):
            (alone, mixed), pricing = starts[at], partial(costs_at, at)
            solar = self._solar_only(alone, pricing, rate)
            diesel = self.design((0, 0), -1, rate, ngn_per_l)
            mix = self._mixed(mixed, np.inf, pricing, rate, ngn_per_l)
            options = [diesel, solar, mix]
            if solar and mix:
                # A smaller generator needs more PV, and has a best design of its own.
                start = (
                    np.array([solar["modules"] + mix["modules"], 2 * solar["battery_strings"]]) / 2
                )
                options.append(self._mixed(start, mix["generator_kw"], pricing, rate, ngn_per_l))
            best = min(filter(None, options), key=lambda design: design["life_cycle_cost_ngn"])
            found.append({"least_cost": best, "solar_only": solar, "diesel_only": diesel})
        return found

    def _linear_prices(self, rate: float, ngn_per_l: float) -> Array:
        """Present costs of one more kW of PV, kWh of battery, and yearly kWh of diesel."""
        settings, many = self.settings, 1_000_000  # so that whole controllers do not matter
        modules, strings = many * np.array([[1, 2, 1], [1, 1, 2]])
        equipment = costs.Equipment.sized(
            settings.pv, settings.battery, modules, strings, self.peak_kw
        )
        solar = costs.solar_costs(
            equipment, _USUAL_DEPTH * settings.battery.max_depth, *self._terms
        )
        drawn = self.load_kw[self.load_kw > 0]
        hours = np.array([0, len(drawn)])
        made = np.array(
            [0, costs.generator_output(self.settings.diesel, drawn, self.peak_kw)[1].sum()]
        )
        litres = costs.burnt_litres(settings.diesel, self.peak_kw, hours, made)
        engine = costs.diesel_costs(
            settings.diesel, self.peak_kw, hours, litres * ngn_per_l, *self._terms
        )
        pv, diesel = (self._ledger.present_value(rate, *costs.all_in(c)) for c in (solar, engine))
        more = np.append(pv[1:] - pv[0], diesel[1] - diesel[0])
        each = [many * self._module_kw, many * self._string_kwh, self.load_kw.sum()]
        return np.asarray(np.maximum(more, 0) / each)

    def _mixed(
        self, start: Array, below_kw: float, pricing: Pricing, rate: float, ngn_per_l: float
    ) -> MinigridDesign | None:
        """The best design near `start` that has a generator smaller than `below_kw`."""
        wanted = (self.generators_kw > 0) & (self.generators_kw < below_kw)
        if not wanted.any():
            return None

        def costs_of(window: list[Size]) -> Array:
            return np.where(wanted, pricing(window), np.inf)

        # The generator runs for whole hours, so cost has local minima. Long steps skip them.
        size = in_whole_units(lambda window: costs_of(window).min(axis=1), start, (2, 1), 0.35)
        (cost,) = costs_of([size])
        return (
            self.design(size, int(cost.argmin()), rate, ngn_per_l) if cost.min() < np.inf else None
        )

    def _solar_only(self, start: Array, pricing: Pricing, rate: float) -> MinigridDesign | None:
        """A search over strings, each with the fewest modules that meet the target."""
        if np.isnan(start).any():
            return None

        def cost_of(window: list[Size]) -> Array:
            self._find_fewest_modules({strings for (strings,) in window}, int(start[0]))
            fewest = [self._fewest[strings] for (strings,) in window]
            sizes = [(modules or 0, *at) for modules, at in zip(fewest, window, strict=True)]
            cost = pricing(sizes)[:, 0]
            return np.where([modules is None for modules in fewest], np.inf, cost)

        (strings,) = in_whole_units(cost_of, start[1:], (1,), 0.06)
        modules = self._fewest[strings]
        return None if modules is None else self.design((modules, strings), 0, rate, 0)

    def _find_fewest_modules(self, strings: set[int], guess: int) -> None:
        """Find the fewest modules that meet the target with each number of strings.

        Served energy is concave in modules, so Newton's method never overshoots the answer.
        """
        allowed = (self._allowed + _ROUNDING) * self._profiles.energy
        trials = dict.fromkeys(strings - self._fewest.keys(), guess)
        at_least = dict.fromkeys(trials, 1)
        while trials:
            sizes = [(modules, count) for count, modules in trials.items()]
            run, trials = self._dispatch(sizes), {}
            for at, (modules, count) in enumerate(sizes):
                excess = run.shortfall[at] - allowed
                if excess <= 0 and modules <= at_least[count]:
                    self._fewest[count] = modules
                elif (slope := run.slopes(at)[0] * self._module_kw) > 0:
                    needed = int(np.ceil(modules + excess / slope - 1e-6))
                    at_least[count] = max(at_least[count], needed, (modules + 1) * (excess > 0))
                    trials[count] = int(at_least[count])
                elif excess > 0:
                    self._fewest[count] = None
                else:
                    trials[count] = at_least[count]

    def energy_by_hour(self, design: MinigridDesign) -> dict[str, Array]:
        """Return the kWh of each flow in every hour.

        `pv + diesel + discharged + unmet = load + charged + spilled`.
        """
        hours = self._dispatch([(design["modules"], design["battery_strings"])]).hours()
        served, made = costs.generator_output(
            self.settings.diesel, hours.shortfall, design["generator_kw"]
        )
        made = made * (served > 0)
        return {
            "load": self._profiles.load,
            "pv": hours.generated,
            "diesel": made,
            "diesel_served": served,
            "charged": hours.charged,
            "discharged": hours.discharged,
            "spilled": hours.curtailed + made - served,
            "unmet": hours.shortfall - served,
        }
