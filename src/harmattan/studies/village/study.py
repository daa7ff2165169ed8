"""One village: PV against diesel by rule of thumb, and the least-cost mix hour by hour."""

from typing import Any

import numpy as np
import xarray as xr

from harmattan.core.arrays import HOURS_PER_YEAR, Array
from harmattan.core.errors import HarmattanError
from harmattan.core.notices import Notes
from harmattan.core.sources import Log
from harmattan.finance.ledger import Stream
from harmattan.finance.returns import payback_years
from harmattan.nigeria.price_book import DEFAULT_PRICES
from harmattan.readers.weather.dataset import GHI, origin
from harmattan.readers.weather.files import read_site_weather
from harmattan.settings.country import COUNTRY
from harmattan.studies.local.books import ledger_of, warn_of_basis
from harmattan.studies.local.locality import around, fuel_price, resource_at, site_of
from harmattan.studies.village import costs
from harmattan.studies.village.load import hourly_load_and_peak_kw
from harmattan.studies.village.minigrid import Design, Minigrid
from harmattan.studies.village.settings import Quote, Village
from harmattan.technology.solar.hourly import HourlyYield, hourly_yield, monthly_totals
from harmattan.technology.solar.resource import open_ghi
from harmattan.technology.solar.weather_model import MODELLED_WEATHER, modelled_weather

_FASTEST_DISCHARGE_HOURS = 1.0  # a usual limit of lithium batteries; lead-acid is slower


def study_village(settings: Village, log: Log) -> dict[str, Any]:
    site = site_of(settings.site.point, settings.site.utc_offset_h, COUNTRY.utc_offset_h)
    load_kw, peaks_kw = hourly_load_and_peak_kw(settings.load, site["utc_offset_h"].item(), log)
    sun = _sunshine(settings, site, log)
    price = fuel_price("diesel", settings.diesel.fuel_ngn_per_l, settings.site.point, log)
    warn_of_assumed_prices(settings, log)
    sun_hours = settings.pv.sun_hours or (sun.dullest_month_sun_hours if sun else 0)
    if not sun_hours > 0:
        raise HarmattanError(
            "The weather has a month without sun, so PV cannot be sized by rule. Set pv.sun_hours."
        )
    result = _by_rule(settings, load_kw, float(peaks_kw.max()), sun_hours, price)
    if settings.quote:
        result["quote"] = _checked_quote(settings, settings.quote, result, log)
    result["dispatch"] = None
    if sun:
        grid = Minigrid(settings, load_kw, peaks_kw, sun.kwh_per_kw)
        ruled = result["modules"], result["battery_strings"]
        result["dispatch"] = _by_hour(grid, sun, price, ruled, log)
    return result


def warn_of_assumed_prices(settings: Village, notes: Notes) -> None:
    book, derived = settings.price_set.minigrid, settings.derived_keys()
    if settings.diesel.price_ngn is not None:
        derived = [key for key in derived if key != "diesel.price_ngn_per_kw"]
    if any("price_ngn" in key for key in derived):
        notes.warn(
            "Equipment prices that you did not set are assumptions, not quotes. They are from "
            f"{book.source}."
        )
    if settings.prices != DEFAULT_PRICES.name and book == DEFAULT_PRICES.minigrid:
        notes.warn(
            f"{settings.prices} has no mini-grid prices, so {DEFAULT_PRICES.name}'s are used."
        )
    settings.warn_of_given_prices(("pv", "battery", "diesel"), notes)
    if ageing := settings.pv.degradation_pct:
        notes.infer(
            f"PV loses {ageing:g}% a year. The hourly designs take its mean output over "
            f"{settings.finance.years} years, {settings.pv.mean_output(settings.finance.years):.0%}"
            " of new, so the last years leave more load unmet."
        )
    warn_of_basis(settings.finance, notes)
    notes.warn("The village's wires and meters are left out: every option needs the same ones.")


def _sunshine(settings: Village, site: xr.Dataset, log: Log) -> HourlyYield | None:
    point = settings.site.point
    if settings.weather.file:
        year = read_site_weather(settings.weather, site, log)
        if point is None:
            log.warn("With no coordinates, the array is taken as flat. Give --at LAT,LON.")
    elif point:
        resource = open_ghi(settings.solar.plant, around(point), log)
        ghi = resource_at(resource, point, log) * resource.calibration
        lon, lat = np.array(point)[:, None]
        resource.warn_of_reach(lon, lat, log)
        year = modelled_weather(site, ghi, settings.weather.seed)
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
    return hourly_yield(year, settings.site.latitude, settings.solar.plant, settings.pv.tilt_deg)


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
    equipment = costs.Equipment.sized(pv, battery, modules, strings, peak_kw)
    depth = costs.daily_depth(battery, strings, yearly_kwh)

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
        else costs.burnt_litres(diesel, rated_kw, hours, made_kwh)
    )
    ledger = ledger_of(finance)

    def life_cycle(system: costs.Costs) -> dict[str, Any]:
        streams, rate = costs.all_in(system), finance.rate
        return {
            "life_cycle_cost_ngn": ledger.present_value(rate, *streams),
            "lcoe_ngn_per_kwh": ledger.levelised(rate, yearly_kwh * ledger.yearly(), *streams),
            "present_cost_ngn": {k: ledger.present_value(rate, *v) for k, v in system.items()},
            "undiscounted_cost_ngn": {k: ledger.flows(*v).sum() for k, v in system.items()},
            "cost_by_year_ngn": ledger.flows(*streams),
        }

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
        "batteries": equipment.batteries,
        "controllers": equipment.controllers,
        "inverters": equipment.inverters,
        "pv_kw": modules * pv.module_w / 1000,
        "land_m2": modules * pv.module_w / 1000 * pv.land_m2_per_kw,
        "battery_life_years": costs.battery_life_years(battery, depth),
        "generator_needed_kw": needed_kw,
        "generator_kw": rated_kw,
        "fuel_l_per_year": litres,
        "fuel_ngn_per_l": ngn_per_l,
        "bill_of_materials": _bill(equipment),
        "capital_ngn": solar["cost_by_year_ngn"][0],
        "pv": solar,
        "diesel": engine,
        "pv_overtakes_diesel_in_year": _whole_years(payback_years(saved, finance.rate)),
    }


def _whole_years(years: Array) -> int | None:
    return None if np.isnan(years) else int(np.ceil(years))


def _bill(equipment: costs.Equipment) -> list[dict[str, Any]]:
    priced = equipment.priced()
    return [
        dict(
            zip(
                ("item", "quantity", "unit_price_ngn", "cost_ngn"),
                (item, *priced.get(item, (None, None)), cost),
                strict=True,
            )
        )
        for item, cost in equipment.bill().items()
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
    bill = sum(costs.Equipment(settings.pv, settings.battery, **quantities).bill().values())
    ledger, rise = ledger_of(settings.finance), settings.finance.price_escalation_pct / 100
    upkeep = ledger.flows(Stream(1.0, ledger.yearly(), escalation=rise))[1:]
    yearly = (bill if quote.capital_ngn is None else quote.capital_ngn) / ledger.years
    yearly = yearly + quote.first_year_om_ngn * upkeep / upkeep[0]
    return {
        **quantities,
        "bill_ngn": bill,
        "undiscounted_ngn_per_kwh_by_year": yearly / (quote.yearly_kwh or sized["daily_kwh"] * 365),
    }


def _by_hour(
    grid: Minigrid, sun: HourlyYield, ngn_per_l: float, ruled: tuple[int, int], notes: Notes
) -> dict[str, Any]:
    rate, allowed = grid.settings.finance.rate, grid.settings.design.max_unmet_pct / 100
    (designs,) = grid.designs([(rate, ngn_per_l)])
    by_rule = grid.design(ruled, 0, rate, ngn_per_l)
    if by_rule["unmet_share"] > allowed + 1e-9:
        notes.warn(
            f"Run hour by hour, the PV system sized by rule leaves {by_rule['unmet_share']:.1%} "
            "of the load unmet. Its cost by rule counts that energy as served."
        )
    best = designs["least_cost"] or {}
    _warn_of_a_burst(best, grid, notes)
    hours = grid.energy_by_hour(best)
    weeks = sun.plane_w_m2.reshape(sun.years, -1)[:, : 52 * 168].reshape(sun.years, 52, 168)
    year, week = divmod(int(weeks.sum(axis=2).argmin()), 52)
    start = year * HOURS_PER_YEAR + week * 168
    source = origin(sun.weather, GHI)
    assert source is not None
    return {
        "weather": source.source if source.is_modelled else f"measured ({source.source})",
        "ghi_kwh_m2_day": sun.weather[GHI].to_numpy().mean() * 24 / 1000,
        "max_unmet_share": allowed,
        **designs,
        "by_rule": by_rule,
        "energy_kwh": {name: values.sum() / sun.years for name, values in hours.items()},
        "monthly_kwh": {name: monthly_totals(values) for name, values in hours.items()},
        "dullest_week": {
            "first_day": week * 7 + 1,
            **{name: v[start : start + 168].round(4) for name, v in hours.items()},
        },
    }


def _warn_of_a_burst(design: Design, grid: Minigrid, notes: Notes) -> None:
    if 0 < design["battery_kwh"] < grid.peak_kw * _FASTEST_DISCHARGE_HOURS:
        notes.warn(
            f"The peak of {grid.peak_kw:.4g} kW would empty the least-cost mix's battery of "
            f"{design['battery_kwh']:.4g} kWh in under an hour. Check that it can give that power."
        )
