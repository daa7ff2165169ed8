"""What a village system costs in each year. Every quantity may be an array of designs."""

from dataclasses import dataclass

import numpy as np

from harmattan.core.arrays import Array, Values, ratio
from harmattan.finance.discounting import present_value, replacements
from harmattan.finance.ledger import Ledger, Stream
from harmattan.hourly.battery import cycle_life
from harmattan.studies.local.books import ledger_of
from harmattan.studies.local.settings import Discounting
from harmattan.studies.village.settings import BatteryBank, Diesel, Photovoltaics

Costs = dict[str, list[Stream]]  # by kind


def whole(needed: Values) -> Array:
    """Return the number rounded up to a whole one, ignoring floating-point error."""
    return np.asarray(np.ceil(np.round(needed, 9)), dtype=int)


@dataclass(frozen=True)
class Equipment:
    """How many of each are bought."""

    pv: Photovoltaics
    battery: BatteryBank
    modules: Values
    batteries: Values
    controllers: Values
    inverters: Values

    @classmethod
    def sized(
        cls,
        pv: Photovoltaics,
        battery: BatteryBank,
        modules: Values,
        strings: Values,
        peak_kw: float,
    ) -> "Equipment":
        """Return the modules and strings with the controllers and inverters that they need."""
        return cls(
            pv,
            battery,
            modules,
            strings * battery.in_series,
            whole(modules * pv.module_w / battery.system_volts / pv.controller_a),
            whole(peak_kw / pv.inverter_kw) * np.greater(modules, 0),
        )

    def priced(self) -> dict[str, tuple[Values, float]]:
        """Return the quantity and unit price in naira of each item."""
        pv, battery = self.pv, self.battery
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

    def bill(self) -> dict[str, Values]:
        """Return the cost in naira of each line of the bill of materials."""
        lines = {item: count * price for item, (count, price) in self.priced().items()}
        pv = self.pv
        if pv.installation_pct or pv.installation_ngn_per_kw:
            lines["Racks, cable and labour"] = (
                sum(lines.values()) * pv.installation_pct / 100
                + self.modules * pv.module_w / 1000 * pv.installation_ngn_per_kw
            )
        for name, cost in self.pv.other_costs_ngn.items():
            lines[name] = lines.get(name, 0) + cost * np.greater(self.modules, 0)
        return lines


def battery_life_years(battery: BatteryBank, daily_depth: Values) -> Array:
    """Return the cycle life at one cycle a day, or the shelf life if that is shorter."""
    cycles = cycle_life(
        daily_depth, battery.rated_cycles, battery.wear_coefficient, battery.rated_depth
    )
    return np.asarray(np.minimum(cycles / 365, battery.shelf_life_years))


def daily_depth(battery: BatteryBank, strings: Values, discharged_kwh_per_year: Values) -> Array:
    """Return the share of the battery's rated kWh that is discharged on a mean day."""
    return np.asarray(
        np.nan_to_num(ratio(discharged_kwh_per_year / 365, strings * battery.string_kwh))
    )


def _bought(finance: Discounting, price: Values) -> Stream:
    return Stream(price, ledger_of(finance).once())


def _yearly(finance: Discounting, amount: Values, escalation_pct: float) -> Stream:
    return Stream(amount, ledger_of(finance).yearly(), escalation=escalation_pct / 100)


def _replaced(finance: Discounting, salvage: bool, price: Values, life_years: Values) -> Stream:
    bought = replacements(life_years, finance.years, salvage=salvage)
    return Stream(price, bought, escalation=finance.price_escalation_pct / 100)


def solar_costs(equipment: Equipment, depth: Values, finance: Discounting, salvage: bool) -> Costs:
    """Return the capital, upkeep and replacements of PV and battery, in naira."""
    pv, battery = equipment.pv, equipment.battery
    capital = sum(equipment.bill().values())
    electronics = (
        equipment.controllers * pv.controller_price_ngn
        + equipment.inverters * pv.inverter_price_ngn
    )
    batteries = equipment.batteries * battery.price_ngn
    return {
        "capital": [_bought(finance, capital)],
        "upkeep": [_yearly(finance, capital * pv.om_pct / 100, finance.price_escalation_pct)],
        "replacements": [
            _replaced(finance, salvage, batteries, battery_life_years(battery, depth)),
            _replaced(finance, salvage, electronics, pv.electronics_life_years),
        ],
    }


def service_share_per_hour(diesel: Diesel) -> float:
    """Return the cost of servicing for each hour run, as a share of the generator's price."""
    return sum(service.cost_pct / 100 / service.every_hours for service in diesel.services)


def diesel_costs(
    diesel: Diesel,
    rated_kw: Values,
    hours: Values,
    fuel_ngn: Values,
    finance: Discounting,
    salvage: bool,
) -> Costs:
    """Return the costs of a generator that runs for `hours` and burns `fuel_ngn` each year."""
    price = rated_kw * diesel.ngn_per_kw
    per_hour = service_share_per_hour(diesel)
    return {
        "capital": [_bought(finance, price)],
        "upkeep": [_yearly(finance, price * per_hour * hours, finance.price_escalation_pct)],
        "replacements": [_replaced(finance, salvage, price, diesel.life_years)],
        "fuel": [_yearly(finance, fuel_ngn, finance.fuel_escalation_pct)],
    }


def generator_output(diesel: Diesel, shortfall: Array, rated_kw: Values) -> tuple[Array, Array]:
    """Return the kWh that a generator serves and makes in each hour that it runs."""
    served = np.minimum(shortfall, rated_kw)
    return served, np.maximum(served, diesel.min_load * rated_kw)


def burnt_litres(diesel: Diesel, rated_kw: Values, hours: Values, made_kwh: Values) -> Values:
    """Return the fuel burnt: a rate per kW of rating while running, plus a rate per kWh made."""
    return diesel.idle_l_per_kw_hour * rated_kw * hours + diesel.l_per_kwh * made_kwh


def all_in(costs: Costs) -> list[Stream]:
    """Return the streams of every kind of cost in one list."""
    return [stream for streams in costs.values() for stream in streams]


def present_kwh(ledger: Ledger, rate: Values, yearly_kwh: Values) -> Array:
    """Return the discounted energy that a levelised cost divides by."""
    return np.asarray(yearly_kwh * present_value(ledger.yearly(), rate))
