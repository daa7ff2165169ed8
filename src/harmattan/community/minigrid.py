"""The least-cost mix of PV, battery and diesel that meets a reliability target."""

from dataclasses import dataclass, field
from itertools import product
from typing import Any

import numpy as np

from harmattan.arrays import Array, ratio
from harmattan.community import village_costs as costs
from harmattan.finance.discounting import annuity, present_value
from harmattan.models.dispatch import SolarHours, run_generator, run_solar
from harmattan.scenario.village import Village

Size = tuple[int, int]  # modules, battery strings
_GENERATOR_SHARES_OF_PEAK = np.array([0, 0.25, 0.5, 0.75, 1.0])
_FIRST_STEPS = 10
_BATCH = 16


@dataclass
class Minigrid:
    """One load and one year of sun. Hourly runs are kept, since no price or rate changes them."""

    settings: Village
    load_kw: Array
    peak_kw: float
    kwh_per_kw: Array
    _runs: dict[Size, Array] = field(default_factory=dict)

    @property
    def generators_kw(self) -> Array:
        return _GENERATOR_SHARES_OF_PEAK * self.peak_kw

    def hours(self, sizes: list[Size]) -> SolarHours:
        modules, strings = np.array(sizes).T
        battery = self.settings.battery
        pv = (modules * self.settings.pv.module_w / 1000)[:, None] * self.kwh_per_kw
        return run_solar(
            self.load_kw, pv, strings * battery.string_kwh * battery.max_depth, battery.round_trip
        )

    def _yearly(self, sizes: list[Size]) -> Array:
        """Shaped (5, sizes, generators): discharged, short, unmet, generator hours and output."""
        new = [size for size in dict.fromkeys(sizes) if size not in self._runs]
        for batch in (new[at : at + _BATCH] for at in range(0, len(new), _BATCH)):
            solar = self.hours(batch)
            design, hour = np.nonzero(solar.shortfall)
            totals = []
            for rated in self.generators_kw:
                run = run_generator(
                    solar.shortfall[design, hour], rated, self.settings.diesel.min_load
                )
                totals.append(
                    [
                        np.bincount(design, v, len(batch))
                        for v in (run.unmet, run.running, run.output)
                    ]
                )
            shared = np.array([solar.discharged.sum(axis=1), solar.shortfall.sum(axis=1)])
            table = np.array([[*shared, *sums] for sums in totals], dtype=float).transpose(2, 1, 0)
            self._runs.update(zip(batch, table, strict=True))
        return np.stack([self._runs[size] for size in sizes], axis=1)

    def evaluate(self, sizes: list[Size], rate: float, ngn_per_l: float) -> dict[str, Array]:
        """Every size with every generator; each entry broadcasts to (sizes, generators)."""
        settings, rated = self.settings, self.generators_kw
        discharged, short, unmet, hours, made = self._yearly(sizes)
        modules, strings = np.array(sizes).T[..., None]
        equipment = costs.Equipment.sized(settings, modules, strings, self.peak_kw)
        depth = costs.daily_depth(settings, strings, discharged[:, :1])
        litres = np.asarray(costs.burnt_litres(settings, rated, hours, made))
        flows = costs.all_in(costs.solar_flows(settings, equipment, depth))
        flows = flows + costs.all_in(costs.diesel_flows(settings, rated, hours, litres, ngn_per_l))
        load, cost = self.load_kw.sum(), present_value(flows, rate)
        return {
            "modules": modules,
            "battery_strings": strings,
            "pv_kw": modules * settings.pv.module_w / 1000,
            "battery_kwh": strings * settings.battery.string_kwh,
            "generator_kw": rated,
            "solar_share": ratio(load - short, load - unmet),
            "unmet_kwh": unmet,
            "unmet_share": unmet / load,
            "generator_hours": hours,
            "fuel_l_per_year": litres,
            "capital_ngn": flows[..., 0],
            "life_cycle_cost_ngn": cost,
            "lcoe_ngn_per_kwh": ratio(cost, (load - unmet) * annuity(rate, settings.finance.years)),
        }

    def cheapest(
        self, sizes: list[Size], rate: float, ngn_per_l: float, *, diesel: bool
    ) -> dict[str, Any] | None:
        table = self.evaluate(sizes, rate, ngn_per_l)
        reliable = table["unmet_share"] <= self.settings.design.max_unmet_pct / 100 + 1e-12
        cost = np.where(
            reliable & (diesel | (self.generators_kw == 0)), table["life_cycle_cost_ngn"], np.inf
        )
        if np.isinf(cost.min()):
            return None
        at = np.unravel_index(cost.argmin(), cost.shape)
        return {
            name: np.broadcast_to(values, cost.shape)[at].item() for name, values in table.items()
        }

    def search(self, rate: float, ngn_per_l: float, *, diesel: bool) -> dict[str, Any] | None:
        """A coarse grid of whole modules and strings, then ever finer ones around the best."""
        settings = self.settings
        modules = self.load_kw.sum() / self.kwh_per_kw.sum() / (settings.pv.module_w / 1000)
        strings = (
            self.load_kw.sum() / 365 / (settings.battery.string_kwh * settings.battery.max_depth)
        )
        even = np.linspace(0, 1, _FIRST_STEPS + 1)
        axes = [
            costs.whole(np.append(2.5 * even, [4, 8]) * modules),
            costs.whole(np.append(1.5 * even, [3, 8]) * strings),
        ]
        best = self.cheapest(
            list(product(*(axis.tolist() for axis in axes))), rate, ngn_per_l, diesel=diesel
        )
        steps = np.array([0.25 * modules, 0.15 * strings]) / 2
        # Along a reliability limit, cheaper designs lie on slants that a wider window catches.
        reach = range(-3, 4) if not diesel else range(-2, 3)
        while best:
            step, centre = (
                np.maximum(steps.round(), 1).astype(int),
                (best["modules"], best["battery_strings"]),
            )
            near = [
                sorted({max(at + n * int(size), 0) for n in reach})
                for at, size in zip(centre, step, strict=True)
            ]
            found = self.cheapest([centre, *product(*near)], rate, ngn_per_l, diesel=diesel)
            if found and found["life_cycle_cost_ngn"] < best["life_cycle_cost_ngn"]:
                best = found
            elif (step == 1).all():
                break
            else:
                steps /= 3
        return best

    def designs(self, rate: float, ngn_per_l: float) -> dict[str, dict[str, Any] | None]:
        """The least-cost mix, and the best with one source alone. None where none is reliable."""
        solar_only = self.search(rate, ngn_per_l, diesel=False)
        mixes = filter(None, (self.search(rate, ngn_per_l, diesel=True), solar_only))
        return {
            "least_cost": min(mixes, key=lambda design: design["life_cycle_cost_ngn"]),
            "solar_only": solar_only,
            "diesel_only": self.cheapest([(0, 0)], rate, ngn_per_l, diesel=True),
        }

    def energy_by_hour(self, design: dict[str, Any]) -> dict[str, Array]:
        """`pv + diesel + discharged + unmet = load + charged + spilled` in every hour."""
        solar = self.hours([(design["modules"], design["battery_strings"])])
        generator = run_generator(
            solar.shortfall[0], design["generator_kw"], self.settings.diesel.min_load
        )
        return {
            "load": self.load_kw,
            "pv": solar.pv[0],
            "diesel": generator.output,
            "diesel_served": generator.served,
            "charged": solar.charged[0],
            "discharged": solar.discharged[0],
            "spilled": solar.spilled[0] + generator.output - generator.served,
            "unmet": generator.unmet,
        }
