"""One village: PV against diesel by rule of thumb, and the least-cost mix hour by hour."""

from typing import Any

import numpy as np

from harmattan.arrays import Array
from harmattan.community import sunshine
from harmattan.community import village_costs as costs
from harmattan.community.load import hourly_load_kw
from harmattan.community.locality import around, fuel_price, resource_at
from harmattan.community.minigrid import Minigrid
from harmattan.errors import HarmattanError, Notes
from harmattan.finance.discounting import annuity, growing, present_value
from harmattan.finance.returns import payback_years
from harmattan.inputs.sources import Log
from harmattan.inputs.weather import read_weather
from harmattan.scenario.village import Quote, Village

MODELLED_WEATHER = (
    "The hourly weather is modelled, not measured, and has too few very dull days: at Bauchi, a "
    "design for 1% unmet load left 3% unmet in a measured year. Leave a margin."
)


def study_village(settings: Village, log: Log) -> dict[str, Any]:
    load_kw, peak_kw = hourly_load_kw(settings.load, log)
    sun = _sunshine(settings, log)
    price = fuel_price("diesel", settings.diesel.fuel_ngn_per_l, settings.site.point, log)
    warn_of_assumed_prices(settings, log)
    sun_hours = settings.pv.sun_hours or (sun.dullest_month_sun_hours if sun else 0)
    if not sun_hours > 0:
        raise HarmattanError(
            "The weather has a month without sun, so PV cannot be sized by rule. Set pv.sun_hours."
        )
    result = _by_rule(settings, load_kw, peak_kw, sun_hours, price)
    if settings.quote:
        result["quote"] = _checked_quote(settings, settings.quote, result, log)
    result["dispatch"] = (
        _by_hour(Minigrid(settings, load_kw, peak_kw, sun.kwh_per_kw), sun, price) if sun else None
    )
    return result


def warn_of_assumed_prices(settings: Village, notes: Notes) -> None:
    priced = (
        "module_price_ngn" in settings.pv.model_fields_set,
        "price_ngn" in settings.battery.model_fields_set,
        bool({"price_ngn", "price_ngn_per_kw"} & settings.diesel.model_fields_set),
    )
    if not all(priced):
        notes.warn("Equipment prices that you did not set are assumptions, not quotes.")
    notes.warn("The village's wires and meters are left out: every option needs the same ones.")


def _sunshine(settings: Village, log: Log) -> sunshine.Sunshine | None:
    point = settings.site.point
    if settings.weather.file:
        year = read_weather(settings.weather, log)
        if point is None:
            log.warn("With no coordinates, the array is taken as flat. Give --at LAT,LON.")
    elif point:
        resource = sunshine.open_ghi(settings, around(point), log)
        ghi = resource_at(resource, point, log) * resource.calibration
        year = sunshine.modelled_year(point, ghi, settings.weather.seed)
        log.warn(MODELLED_WEATHER)
    elif settings.pv.sun_hours:
        log.warn(
            "With no coordinates or weather file there is no hourly dispatch. Give --at LAT,LON."
        )
        return None
    else:
        raise HarmattanError(
            "Say where the village is: give --at LAT,LON, --weather FILE, or --example igu."
        )
    return sunshine.on_the_array(year, settings.site.latitude, settings.pv.tilt_deg)


def _by_rule(
    settings: Village, load_kw: Array, peak_kw: float, sun_hours: float, ngn_per_l: float
) -> dict[str, Any]:
    """Sizing as in Abaka et al. (2017), and each system's life-cycle cost."""
    pv, battery, diesel, finance = settings.pv, settings.battery, settings.diesel, settings.finance
    yearly_kwh, hours = float(load_kw.sum()), float((load_kw > 0).sum())
    daily_kwh = yearly_kwh / 365
    modules = int(
        costs.whole(daily_kwh / (pv.module_w / 1000 * sun_hours * (1 - pv.losses_pct / 100)))
    )
    strings = int(
        costs.whole(daily_kwh * battery.autonomy_days / (battery.string_kwh * battery.max_depth))
    )
    equipment = costs.Equipment.sized(settings, modules, strings, peak_kw)
    depth = costs.daily_depth(settings, strings, yearly_kwh)

    needed_kw = max(peak_kw, yearly_kwh / hours / diesel.load_factor)
    rated_kw = diesel.rated_kw or needed_kw
    if rated_kw < peak_kw:
        raise HarmattanError(
            f"diesel.rated_kw of {rated_kw:g} is below the peak load of {peak_kw:.4g} kW. Raise "
            "it, or unset it."
        )
    made_kwh = np.maximum(load_kw, (load_kw > 0) * diesel.min_load * rated_kw).sum()
    litres = (
        diesel.litres_per_hour * hours
        if diesel.litres_per_hour
        else costs.burnt_litres(settings, rated_kw, hours, made_kwh)
    )
    solar_flows = costs.solar_flows(settings, equipment, depth)
    diesel_flows = costs.diesel_flows(settings, rated_kw, hours, litres, ngn_per_l)
    saved = costs.all_in(diesel_flows) - costs.all_in(solar_flows)

    def life_cycle(flows: costs.Flows) -> dict[str, Any]:
        cost = present_value(costs.all_in(flows), finance.rate)
        return {
            "life_cycle_cost_ngn": cost,
            "lcoe_ngn_per_kwh": cost / (yearly_kwh * annuity(finance.rate, finance.years)),
            "present_cost_ngn": {kind: present_value(v, finance.rate) for kind, v in flows.items()},
            "undiscounted_cost_ngn": {kind: v.sum() for kind, v in flows.items()},
            "cost_by_year_ngn": costs.all_in(flows),
        }

    return {
        "discount_rate": finance.rate,
        "rate_basis": finance.basis,
        "daily_kwh": daily_kwh,
        "peak_kw": peak_kw,
        "sun_hours": sun_hours,
        "modules": modules,
        "battery_strings": strings,
        "batteries": equipment.batteries,
        "controllers": equipment.controllers,
        "inverters": equipment.inverters,
        "pv_kw": modules * pv.module_w / 1000,
        "land_m2": modules * pv.module_w / 1000 * pv.land_m2_per_kw,
        "battery_life_years": costs.battery_life_years(settings, depth),
        "generator_needed_kw": needed_kw,
        "generator_kw": rated_kw,
        "fuel_l_per_year": litres,
        "fuel_ngn_per_l": ngn_per_l,
        "bill_of_materials": _bill(settings, equipment),
        "capital_ngn": solar_flows["capital"][0],
        "pv": life_cycle(solar_flows),
        "diesel": life_cycle(diesel_flows),
        "pv_overtakes_diesel_in_year": _whole_years(payback_years(saved, finance.rate)),
    }


def _whole_years(years: Array) -> int | None:
    return None if np.isnan(years) else int(np.ceil(years))


def _bill(settings: Village, equipment: costs.Equipment) -> list[dict[str, Any]]:
    priced = equipment.priced(settings)
    return [
        dict(
            zip(
                ("item", "quantity", "unit_price_ngn", "cost_ngn"),
                (item, *priced.get(item, (None, None)), cost),
                strict=True,
            )
        )
        for item, cost in equipment.bill(settings).items()
    ]


def _checked_quote(
    settings: Village, quote: Quote, sized: dict[str, Any], notes: Notes
) -> dict[str, Any]:
    quantities = {
        name: getattr(quote, name) for name in ("modules", "batteries", "controllers", "inverters")
    }
    short = [
        f"{count:,} {name} where {sized[name]:,} are needed"
        for name, count in quantities.items()
        if count < sized[name]
    ]
    if short:
        notes.warn(f"The quoted design falls short: {'; '.join(short)}.")
    bill = sum(costs.Equipment(**quantities).bill(settings).values())
    years = settings.finance.years
    upkeep = (
        quote.first_year_om_ngn
        * growing(settings.finance.price_escalation_pct / 100, years, base_year=1)[1:]
    )
    yearly = (bill if quote.capital_ngn is None else quote.capital_ngn) / years + upkeep
    return {
        **quantities,
        "bill_ngn": bill,
        "undiscounted_ngn_per_kwh_by_year": yearly / (quote.yearly_kwh or sized["daily_kwh"] * 365),
    }


def _by_hour(grid: Minigrid, sun: sunshine.Sunshine, ngn_per_l: float) -> dict[str, Any]:
    designs = grid.designs(grid.settings.finance.rate, ngn_per_l)
    hours = grid.energy_by_hour(designs["least_cost"] or {})
    weekly_sun = sun.plane_w_m2[: 52 * 168].reshape(52, 168).sum(axis=1)
    start = int(weekly_sun.argmin()) * 168
    return {
        "weather": sun.weather.label,
        "ghi_kwh_m2_day": sun.weather.ghi_w_m2.sum() / 365_000,
        "max_unmet_share": grid.settings.design.max_unmet_pct / 100,
        **designs,
        "energy_kwh": {name: values.sum() for name, values in hours.items()},
        "monthly_kwh": {name: sunshine.monthly_totals(values) for name, values in hours.items()},
        "dullest_week": {
            "first_day": start // 24 + 1,
            **{name: v[start : start + 168].round(4) for name, v in hours.items()},
        },
    }
