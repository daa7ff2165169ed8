"""A wind pump against an engine pump, as in Ejieji and Olayaki-Luqman."""

from collections.abc import Mapping
from typing import Final

import numpy as np
import shapely

from harmattan.core.arrays import HOURS_PER_YEAR, Array, Values, ratio
from harmattan.core.errors import HarmattanError, Mend
from harmattan.core.notices import Notes
from harmattan.core.sources import Log
from harmattan.finance.ledger import Stream
from harmattan.nigeria.abroad import warn_still_nigerian
from harmattan.nigeria.haulage import PORT, haulage_km
from harmattan.nigeria.states import states_at
from harmattan.studies.local import water
from harmattan.studies.local.books import ledger_of, warn_of_basis
from harmattan.studies.local.locality import fuel_price
from harmattan.studies.local.settings import Discounting
from harmattan.studies.pump.results import FuelSaving, MakersEfficiency, PumpResult, Subsidy
from harmattan.studies.pump.settings import EnginePump, LandedCost, Machine, Pump, PumpWind
from harmattan.studies.pump.usable_wind import site_breeze, usable_wind

FUELS: Final = ("petrol", "diesel")
_FITTED_UP_TO_M_S = 4
_ENGINE_PARTS = ("shaft_efficiency", "pump_efficiency")
_ENGINE_ALONE = 0.24  # the paper's lowest efficiency for an engine without its pump


def study_pump(settings: Pump, log: Log) -> PumpResult:
    """Return one pump's water, landed cost, and worth against a petrol and a diesel engine."""
    pump, finance, point = settings.pump, settings.finance, settings.site.point
    breeze = site_breeze(settings, log)
    modelled = energy = float(useful_kwh(pump, breeze["usable_w_m2"]))
    if pump.recorded_kwh_per_year is not None:
        energy = pump.recorded_kwh_per_year
        log.warn(
            "recorded-energy-used",
            f"The recorded {energy:,.2f} kWh a year is used, where this wind and rotor give "
            f"{modelled:,.2f}. To use that instead: --set pump.recorded_kwh_per_year=none",
            Mend("pump.recorded_kwh_per_year"),
        )
    warn_of_strong_wind(pump, breeze["hub_m_s"], log)
    km = settings.cost.haulage_km
    if km is None:
        if point is None:
            raise HarmattanError(
                "The pump's haulage is unknown. Give --at LAT,LON, or set cost.haulage_km.",
                Mend("cost.haulage_km"),
            )
        km = float(haulage_km(*np.array(point)[:, None])[0])
        log.infer(
            "haulage-estimated",
            f"Haulage from {PORT} is estimated at {km:,.0f} km.",
            Mend("cost.haulage_km"),
        )
    if point and states_at(np.array([shapely.Point(point)]), 0.1)[0] < 0:
        warn_of_import_abroad(settings.cost, settings.cost.haulage_km is None, log)
    warn_of_assumed_prices(settings, log)
    parts = landed_cost(settings.cost, km)
    cost = float(sum(parts.values()))
    prices = {
        fuel: fuel_price(fuel, getattr(settings.engine, f"{fuel}_ngn_per_l"), point, log)
        for fuel in FUELS
    }
    upkeep = settings.cost.om_ngn_per_year
    savings = against_engine(settings.engine, finance, finance.rate, prices, energy, cost, upkeep)
    return {
        "discount_rate": finance.rate,
        "rate_basis": finance.basis,
        "wind": breeze,
        "useful_kwh_per_year": energy,
        "modelled_kwh_per_year": modelled,
        "head_m": pump.head_m,
        "water_m3_per_day": float(water_m3_per_day(pump, energy)),
        "storage_factor": float(ratio(1.0, breeze["chance_above_break_in"])),
        "makers_efficiency": _makers_efficiency(pump, settings.wind, log),
        "haulage_km": km,
        "landed_cost_ngn": cost,
        "landed_cost_parts_ngn": parts,
        "present_worth_factor": float(
            ledger_of(finance).present_value(finance.rate, _fuel_saved(finance, 1.0))
        ),
        "engine_efficiency": settings.engine.overall,
        "petrol": savings["petrol"],
        "diesel": savings["diesel"],
    }


def warn_of_assumed_prices(settings: Pump, notes: Notes) -> None:
    """Say which prices and efficiencies are assumed, unused or doubtful."""
    if "factory_ngn" not in settings.cost.model_fields_set:
        notes.limit(
            "prices-assumed",
            "The pump's price and shipping are assumptions, not quotes.",
            Mend("cost.factory_ngn"),
        )
    warn_of_basis(settings.finance, notes)
    engine = settings.engine
    if engine.efficiency is None:
        notes.infer(
            "engine-efficiency-assumed",
            f"The engine turns {engine.shaft_efficiency:.0%} of its fuel into work, and its pump "
            f"{engine.pump_efficiency:.0%} of that into lift. The saving falls as either rises.",
            Mend("engine.efficiency"),
        )
    elif any(getattr(engine, part) != getattr(EnginePump(), part) for part in _ENGINE_PARTS):
        notes.warn(
            "engine-parts-unused",
            "engine.efficiency is set, so shaft_efficiency and pump_efficiency are not used.",
            Mend("engine.efficiency"),
        )
    if engine.overall >= _ENGINE_ALONE:
        notes.warn(
            "engine-efficiency-high",
            f"The engine is taken to turn {engine.overall:.0%} of its fuel into lifted water, "
            "which leaves no loss in its pump and understates the fuel saved. Unset "
            "engine.efficiency to count one.",
            Mend("engine.efficiency"),
        )
    notes.limit(
        "only-fuel-saved",
        "Only fuel counts as saved, not the engine pump's own price or upkeep; all water lifted "
        "is taken as used.",
    )


def warn_of_import_abroad(cost: LandedCost, is_hauled_from_port: bool, notes: Notes) -> None:
    """Name the Nigerian costs of importing a pump, for a place outside Nigeria."""
    if is_hauled_from_port:
        warn_still_nigerian(notes, f"haulage from {PORT}")
    if taxes := [key for key in ("duty_pct", "vat_pct") if key not in cost.model_fields_set]:
        warn_still_nigerian(notes, f"import taxes ({', '.join(f'cost.{key}' for key in taxes)})")


def warn_of_strong_wind(pump: Machine, hub_m_s: Values, notes: Notes) -> None:
    """Warn where the default efficiency is used in stronger wind than it was fitted to."""
    if pump.efficiency == Machine().efficiency and np.any(np.greater(hub_m_s, _FITTED_UP_TO_M_S)):
        notes.caution(
            "wind-beyond-makers-table",
            f"The default efficiency fits the maker's table up to a mean of {_FITTED_UP_TO_M_S} "
            "m/s at the hub, and falls as wind rises. In stronger wind the water is overstated.",
            Mend("pump.efficiency"),
        )


def _rotor_m2(pump: Machine) -> float:
    return np.pi * pump.rotor_diameter_m**2 / 4


def useful_kwh(pump: Machine, usable_w_m2: Values) -> Values:
    """Return the energy that goes into lifting water in a year."""
    return (
        usable_w_m2
        * _rotor_m2(pump)
        * pump.power_coefficient
        * pump.efficiency
        * HOURS_PER_YEAR
        / 1000
    )


def water_m3_per_day(pump: Machine, kwh_per_year: Values) -> Array:
    """Return the water that this energy lifts through the pump's head."""
    return np.asarray(kwh_per_year / 365 / water.lifting_kwh(1.0, pump.head_m))


def landed_cost(cost: LandedCost, km: Values) -> dict[str, Values]:
    """Return the parts of an installed pump's cost in naira, `km` by road from the port."""
    return {
        "factory": cost.factory_ngn,
        "duty": cost.factory_ngn * cost.duty_pct / 100,
        "vat": cost.factory_ngn * cost.vat_pct / 100,
        "installation": cost.factory_ngn * cost.installation_pct / 100,
        "shipping": cost.shipping_ngn,
        "haulage": cost.haulage_ngn_per_km * km,
    }


def _fuel_saved(finance: Discounting, ngn_per_year: Values) -> Stream:
    return Stream(
        ngn_per_year, ledger_of(finance).yearly(), escalation=finance.fuel_escalation_pct / 100
    )


def against_engine(
    engine: EnginePump,
    finance: Discounting,
    rate: float,
    ngn_per_l: Mapping[str, Values],
    kwh: Values,
    cost: Values,
    om_ngn_per_year: float,
) -> dict[str, FuelSaving]:
    """Return the saving and the subsidy needed, by fuel.

    With no O&M, the subsidy's share of the cost is the paper's `1 - F / R`.
    """
    ledger = ledger_of(finance)
    found: dict[str, FuelSaving] = {}
    bought = Stream(-cost, ledger.once())
    upkeep = Stream(
        -om_ngn_per_year, ledger.yearly(), escalation=finance.price_escalation_pct / 100
    )
    for fuel, price in ngn_per_l.items():
        litres = kwh * 3.6 / (engine.overall * getattr(engine, f"{fuel}_mj_per_l"))
        saving = litres * price
        found[fuel] = {
            "ngn_per_l": price,
            "litres_per_year": litres,
            "saving_ngn_per_year": saving,
            "cost_to_saving_ratio": ratio(cost, saving),
            **with_subsidy(
                ledger.present_value(rate, bought, upkeep, _fuel_saved(finance, saving)), cost
            ),
        }
    return found


def with_subsidy(npv: Values, cost: Values) -> Subsidy:
    """Return the NPV with the subsidy that would raise it to zero."""
    subsidy = np.maximum(-npv, 0)
    return {"npv_ngn": npv, "subsidy_ngn": subsidy, "subsidy_share": ratio(subsidy, cost)}


def _makers_efficiency(pump: Machine, wind: PumpWind, notes: Notes) -> MakersEfficiency | None:
    """Return the efficiency that a maker's table of water lifted implies.

    The table's speeds are means. The paper treats each as a steady wind. The `weibull_` figures
    treat each as a Weibull wind, as this model does, so compare those with `pump.efficiency`.
    """
    maker = pump.maker
    if maker is None:
        return None
    lifted = water.lifting_kwh(np.array(maker.litres_per_day) / 1000, np.array(maker.head_m))
    speed, air = np.array(maker.wind_m_s)[:, None], maker.air_density_kg_m3
    steady, weibull = (
        lifted / (w_m2 * _rotor_m2(pump) * pump.power_coefficient * 24 / 1000)
        for w_m2 in (water.power_density_w_m2(speed, air), usable_wind(wind, pump, speed, air)[0])
    )
    if pump.efficiency > weibull.max():
        notes.warn(
            "efficiency-above-makers",
            f"pump.efficiency is {pump.efficiency:g}, but the maker's table implies "
            f"{weibull.mean():.3f}: it gives {pump.efficiency / weibull.mean():.1f} times the "
            "maker's water.",
            Mend("pump.efficiency"),
        )
    return {
        "highest": steady.max(),
        "mean": steady.mean(),
        "weibull_highest": weibull.max(),
        "weibull_mean": weibull.mean(),
    }
