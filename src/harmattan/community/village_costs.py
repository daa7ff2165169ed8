"""What a village system costs in each year. Every quantity may be an array of designs."""

from dataclasses import dataclass

import numpy as np

from harmattan.arrays import Array, Values, ratio
from harmattan.finance.discounting import by_year, growing, replacements
from harmattan.models.battery import cycle_life
from harmattan.scenario.village import Village

Flows = dict[str, Array]  # by kind of cost, with years 0..N on the last axis


def whole(needed: Values) -> Array:
    """Rounded up, but not for a rounding error."""
    return np.asarray(np.ceil(np.round(needed, 9)), dtype=int)


@dataclass(frozen=True)
class Equipment:
    modules: Values
    batteries: Values
    controllers: Values
    inverters: Values

    @classmethod
    def sized(
        cls, settings: Village, modules: Values, strings: Values, peak_kw: float
    ) -> "Equipment":
        pv, battery = settings.pv, settings.battery
        return cls(
            modules,
            strings * battery.in_series,
            whole(modules * pv.module_w / battery.system_volts / pv.controller_a),
            whole(peak_kw / pv.inverter_kw) * np.greater(modules, 0),
        )

    def priced(self, settings: Village) -> dict[str, tuple[Values, float]]:
        """Quantity and unit price, by item."""
        pv, battery = settings.pv, settings.battery
        return {
            f"Module, {pv.module_w:g} W": (self.modules, pv.module_price_ngn),
            f"Battery, {battery.volts:g} V {battery.amp_hours:g} Ah": (
                self.batteries,
                battery.price_ngn,
            ),
            f"Charge controller, {pv.controller_a:g} A": (
                self.controllers,
                pv.controller_price_ngn,
            ),
            f"Inverter, {pv.inverter_kw:g} kW": (self.inverters, pv.inverter_price_ngn),
        }

    def bill(self, settings: Village) -> dict[str, Values]:
        lines = {item: count * price for item, (count, price) in self.priced(settings).items()}
        if settings.pv.installation_pct:
            lines["Racks, cable and labour"] = (
                sum(lines.values()) * settings.pv.installation_pct / 100
            )
        for name, cost in settings.pv.other_costs_ngn.items():
            lines[name] = lines.get(name, 0) + cost * np.greater(self.modules, 0)
        return lines


def battery_life_years(settings: Village, daily_depth: Values) -> Array:
    battery = settings.battery
    cycles = cycle_life(
        daily_depth, battery.rated_cycles, battery.wear_coefficient, battery.rated_depth
    )
    return np.asarray(np.minimum(cycles / 365, battery.shelf_life_years))


def daily_depth(settings: Village, strings: Values, discharged_kwh_per_year: Values) -> Array:
    return np.asarray(
        np.nan_to_num(ratio(discharged_kwh_per_year / 365, strings * settings.battery.string_kwh))
    )


def _timings(settings: Village) -> tuple[Array, Array]:
    """Year 0 alone, and the price level of each later year."""
    finance = settings.finance
    return np.arange(finance.years + 1) == 0, growing(
        finance.price_escalation_pct / 100, finance.years
    )


def _replaced(settings: Village, price: Values, life_years: Values) -> Array:
    bought = replacements(life_years, settings.finance.years, salvage=settings.design.salvage)
    return by_year(price, bought * _timings(settings)[1])


def solar_flows(settings: Village, equipment: Equipment, depth: Values) -> Flows:
    pv = settings.pv
    at_start, yearly = _timings(settings)
    capital = sum(equipment.bill(settings).values())
    electronics = (
        equipment.controllers * pv.controller_price_ngn
        + equipment.inverters * pv.inverter_price_ngn
    )
    batteries = equipment.batteries * settings.battery.price_ngn
    return {
        "capital": by_year(capital, at_start),
        "upkeep": by_year(capital * pv.om_pct / 100, yearly),
        "replacements": _replaced(settings, batteries, battery_life_years(settings, depth))
        + _replaced(settings, electronics, pv.electronics_life_years),
    }


def diesel_flows(
    settings: Village, rated_kw: Values, hours: Values, litres: Values, ngn_per_l: float
) -> Flows:
    diesel, finance = settings.diesel, settings.finance
    at_start, yearly = _timings(settings)
    price = rated_kw * diesel.ngn_per_kw
    per_hour = sum(service.cost_pct / 100 / service.every_hours for service in diesel.services)
    return {
        "capital": by_year(price, at_start),
        "upkeep": by_year(price * per_hour * hours, yearly),
        "replacements": _replaced(settings, price, diesel.life_years),
        "fuel": by_year(
            litres * ngn_per_l, growing(finance.fuel_escalation_pct / 100, finance.years)
        ),
    }


def burnt_litres(settings: Village, rated_kw: Values, hours: Values, made_kwh: Values) -> Values:
    return (
        settings.diesel.idle_l_per_kw_hour * rated_kw * hours + settings.diesel.l_per_kwh * made_kwh
    )


def all_in(flows: Flows) -> Array:
    return np.asarray(sum(flows.values()))
