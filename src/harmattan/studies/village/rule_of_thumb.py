"""PV and diesel sized by rule of thumb, as in Abaka et al. (2017), and a quote checked by it."""

from typing import Final

import numpy as np

from harmattan.core.arrays import Array
from harmattan.core.errors import HarmattanError, Mend
from harmattan.core.notices import Notes
from harmattan.finance.ledger import Stream
from harmattan.finance.returns import payback_years
from harmattan.studies.local.books import ledger_of
from harmattan.studies.village import costs
from harmattan.studies.village.results import BillLine, CheckedQuote, LifeCycle, VillageResult
from harmattan.studies.village.settings import Quote, Village

_UNITS: Final = ("modules", "batteries", "controllers", "inverters")


def sized_by_rule(
    settings: Village, load_kw: Array, peak_kw: float, sun_hours: float, ngn_per_l: float
) -> VillageResult:
    """Return a PV system and a generator that each serve the whole load, and their costs."""
    pv, battery, diesel, finance = settings.pv, settings.battery, settings.diesel, settings.finance
    yearly_kwh, hours = float(load_kw.sum()), float((load_kw > 0).sum())
    daily_kwh = yearly_kwh / 365
    modules = int(
        costs.whole(daily_kwh / (pv.module_w / 1000 * sun_hours * (1 - pv.losses_pct / 100)))
    )
    strings = int(
        costs.whole(daily_kwh * battery.autonomy_days / (battery.string_kwh * battery.max_depth))
    )
    equipment = costs.Equipment.sized(pv, battery, modules, strings, peak_kw)
    depth = costs.daily_depth(battery, strings, yearly_kwh)

    needed_kw = max(peak_kw, yearly_kwh / hours / diesel.load_factor)
    rated_kw = diesel.rated_kw or needed_kw
    if rated_kw < peak_kw:
        raise HarmattanError(
            f"diesel.rated_kw of {rated_kw:g} is below the peak load of {peak_kw:.4g} kW. Raise "
            "it, or unset it.",
            Mend("diesel.rated_kw"),
        )
    made_kwh = np.maximum(load_kw, (load_kw > 0) * diesel.min_load * rated_kw).sum()
    litres = (
        diesel.litres_per_hour * hours
        if diesel.litres_per_hour
        else costs.burnt_litres(diesel, rated_kw, hours, made_kwh)
    )
    ledger = ledger_of(finance)

    def life_cycle(system: costs.Costs) -> LifeCycle:
        streams, rate = costs.all_in(system), finance.rate
        return LifeCycle(
            life_cycle_cost_ngn=float(ledger.present_value(rate, *streams)),
            lcoe_ngn_per_kwh=float(ledger.levelised(rate, yearly_kwh * ledger.yearly(), *streams)),
            present_cost_ngn={k: float(ledger.present_value(rate, *v)) for k, v in system.items()},
            undiscounted_cost_ngn={k: ledger.flows(*v).sum() for k, v in system.items()},
            cost_by_year_ngn=ledger.flows(*streams),
        )

    solar = life_cycle(costs.solar_costs(equipment, depth, finance, settings.design.salvage))
    engine = life_cycle(
        costs.diesel_costs(
            diesel, rated_kw, hours, litres * ngn_per_l, finance, settings.design.salvage
        )
    )
    saved = engine["cost_by_year_ngn"] - solar["cost_by_year_ngn"]
    return {
        "discount_rate": finance.rate,
        "rate_basis": finance.basis,
        "daily_kwh": daily_kwh,
        "peak_kw": peak_kw,
        "sun_hours": sun_hours,
        "modules": modules,
        "battery_strings": strings,
        "batteries": int(equipment.batteries),
        "controllers": int(equipment.controllers),
        "inverters": int(equipment.inverters),
        "pv_kw": modules * pv.module_w / 1000,
        "land_m2": modules * pv.module_w / 1000 * pv.land_m2_per_kw,
        "battery_life_years": float(costs.battery_life_years(battery, depth)),
        "generator_needed_kw": needed_kw,
        "generator_kw": rated_kw,
        "fuel_l_per_year": float(litres),
        "fuel_ngn_per_l": ngn_per_l,
        "bill_of_materials": _bill(equipment),
        "capital_ngn": solar["cost_by_year_ngn"][0],
        "pv": solar,
        "diesel": engine,
        "pv_overtakes_diesel_in_year": _whole_years(payback_years(saved, finance.rate)),
    }


def _whole_years(years: Array) -> int | None:
    return None if np.isnan(years) else int(np.ceil(years))


def _bill(equipment: costs.Equipment) -> list[BillLine]:
    priced = equipment.priced()
    return [
        BillLine(
            item=item,
            quantity=int(priced[item][0]) if item in priced else None,
            unit_price_ngn=priced[item][1] if item in priced else None,
            cost_ngn=cost,
        )
        for item, cost in equipment.bill().items()
    ]


def checked_quote(
    settings: Village, quote: Quote, sized: VillageResult, notes: Notes
) -> CheckedQuote:
    """Return a quote's bill and yearly cost per kWh. Warn where it has too few units."""
    quantities = {name: getattr(quote, name) for name in _UNITS}
    short = [
        f"{quantities[name]:,} {name} where {sized[name]:,} are needed"
        for name in _UNITS
        if quantities[name] < sized[name]
    ]
    if short:
        notes.warn("quote-falls-short", f"The quoted design falls short: {'; '.join(short)}.")
    bill = sum(costs.Equipment(settings.pv, settings.battery, **quantities).bill().values())
    ledger, rise = ledger_of(settings.finance), settings.finance.price_escalation_pct / 100
    upkeep = ledger.flows(Stream(1.0, ledger.yearly(), escalation=rise))[1:]
    yearly = (bill if quote.capital_ngn is None else quote.capital_ngn) / ledger.years
    yearly = yearly + quote.first_year_om_ngn * upkeep / upkeep[0]
    return {
        "modules": quote.modules,
        "batteries": quote.batteries,
        "controllers": quote.controllers,
        "inverters": quote.inverters,
        "bill_ngn": float(bill),
        "undiscounted_ngn_per_kwh_by_year": yearly / (quote.yearly_kwh or sized["daily_kwh"] * 365),
    }
