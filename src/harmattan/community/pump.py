"""A wind pump against an engine pump, as in Ejieji and Olayaki-Luqman."""

from typing import Any

import numpy as np

from harmattan.arrays import HOURS_PER_YEAR, Array, Values, ratio
from harmattan.community.locality import fuel_price
from harmattan.community.pump_wind import site_breeze
from harmattan.errors import HarmattanError, Notes
from harmattan.finance.discounting import annuity
from harmattan.inputs.earth import cartesian_km
from harmattan.inputs.sources import Log
from harmattan.models import water
from harmattan.scenario.pump import Machine, Pump

FUELS = ("petrol", "diesel")
_LAGOS_PORT = np.array([3.36]), np.array([6.44])
# The study's distances, less its 200 km for delivery, are about 1.3 times the straight line.
_ROAD_FACTOR, _DELIVERY_KM = 1.3, 200


def study_pump(settings: Pump, log: Log) -> dict[str, Any]:
    pump, finance, point = settings.pump, settings.finance, settings.site.point
    breeze = site_breeze(settings, log)
    modelled = energy = float(useful_kwh(pump, breeze.usable_w_m2))
    if pump.recorded_kwh_per_year is not None:
        energy = pump.recorded_kwh_per_year
        log.warn(
            f"The recorded {energy:,.2f} kWh a year is used, where this wind and rotor give "
            f"{modelled:,.2f}. To use that instead: --set pump.recorded_kwh_per_year=none"
        )
    km = settings.cost.haulage_km
    if km is None:
        if point is None:
            raise HarmattanError(
                "The pump's haulage is unknown. Give --at LAT,LON, or set cost.haulage_km."
            )
        km = float(haulage_km(*np.array(point)[:, None])[0])
        log.infer(f"Haulage from Lagos is estimated at {km:,.0f} km.")
    warn_of_assumed_prices(settings, log)
    parts = landed_cost(settings, km)
    cost = sum(parts.values())
    prices = {
        fuel: fuel_price(fuel, getattr(settings.engine, f"{fuel}_ngn_per_l"), point, log)
        for fuel in FUELS
    }
    return {
        "discount_rate": finance.rate,
        "rate_basis": finance.basis,
        "wind": vars(breeze),
        "useful_kwh_per_year": energy,
        "modelled_kwh_per_year": modelled,
        "head_m": pump.head_m,
        "water_m3_per_day": water_m3_per_day(pump, energy),
        "storage_factor": ratio(1.0, breeze.chance_above_break_in),
        "makers_efficiency": _makers_efficiency(pump),
        "haulage_km": km,
        "landed_cost_ngn": cost,
        "landed_cost_parts_ngn": parts,
        "present_worth_factor": annuity(
            finance.rate, finance.years, finance.fuel_escalation_pct / 100
        ),
        **{
            fuel: against_engine(settings, fuel, prices[fuel], energy, cost, finance.rate)
            for fuel in FUELS
        },
    }


def warn_of_assumed_prices(settings: Pump, notes: Notes) -> None:
    if "factory_ngn" not in settings.cost.model_fields_set:
        notes.warn("The pump's price and shipping are assumptions, not quotes.")
    notes.warn(
        "Only fuel counts as saved, not the engine pump's own price or upkeep; all water lifted "
        "is taken as used."
    )


def _rotor_m2(pump: Machine) -> float:
    return np.pi * pump.rotor_diameter_m**2 / 4


def useful_kwh(pump: Machine, usable_w_m2: Values) -> Values:
    return (
        usable_w_m2
        * _rotor_m2(pump)
        * pump.power_coefficient
        * pump.efficiency
        * HOURS_PER_YEAR
        / 1000
    )


def water_m3_per_day(pump: Machine, kwh_per_year: Values) -> Array:
    return np.asarray(kwh_per_year / 365 / water.lifting_kwh(1.0, pump.head_m))


def haulage_km(lon: Array, lat: Array) -> Array:
    straight = np.linalg.norm(
        np.array(cartesian_km(lon, lat)) - np.array(cartesian_km(*_LAGOS_PORT)), axis=0
    )
    return np.asarray(straight * _ROAD_FACTOR + _DELIVERY_KM)


def landed_cost(settings: Pump, km: Values) -> dict[str, Values]:
    cost = settings.cost
    return {
        "factory": cost.factory_ngn,
        "duty": cost.factory_ngn * cost.duty_pct / 100,
        "vat": cost.factory_ngn * cost.vat_pct / 100,
        "installation": cost.factory_ngn * cost.installation_pct / 100,
        "shipping": cost.shipping_ngn,
        "haulage": cost.haulage_ngn_per_km * km,
    }


def against_engine(
    settings: Pump, fuel: str, ngn_per_l: Values, kwh: Values, cost: Values, rate: float
) -> dict[str, Values]:
    """With no O&M, the subsidy's share is the study's `1 - F / R`."""
    engine, finance = settings.engine, settings.finance
    litres = kwh * 3.6 / (engine.efficiency * getattr(engine, f"{fuel}_mj_per_l"))
    saving = litres * ngn_per_l
    upkeep = settings.cost.om_ngn_per_year * annuity(
        rate, finance.years, finance.price_escalation_pct / 100
    )
    npv = saving * annuity(rate, finance.years, finance.fuel_escalation_pct / 100) - upkeep - cost
    return {
        "ngn_per_l": ngn_per_l,
        "litres_per_year": litres,
        "saving_ngn_per_year": saving,
        "cost_to_saving_ratio": ratio(cost, saving),
        "npv_ngn": npv,
        "subsidy_ngn": np.maximum(-npv, 0),
        "subsidy_share": ratio(np.maximum(-npv, 0), cost),
    }


def _makers_efficiency(pump: Machine) -> dict[str, float] | None:
    """The efficiency that a maker's table of water lifted implies."""
    if pump.maker is None:
        return None
    lifted = water.lifting_kwh(
        np.array(pump.maker.litres_per_day) / 1000, np.array(pump.maker.head_m)
    )
    wind = water.power_density_w_m2(
        np.array(pump.maker.wind_m_s)[:, None], pump.maker.air_density_kg_m3
    )
    implied = lifted / (wind * _rotor_m2(pump) * pump.power_coefficient * 24 / 1000)
    return {"highest": implied.max(), "mean": implied.mean()}
