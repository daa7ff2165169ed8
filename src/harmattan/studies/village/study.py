"""One village: PV against diesel by rule of thumb, and the least-cost mix hour by hour."""

import numpy as np
import xarray as xr

from harmattan.core.arrays import HOURS_PER_YEAR
from harmattan.core.errors import HarmattanError, Mend
from harmattan.core.notices import Notes
from harmattan.core.sources import Log
from harmattan.nigeria.price_book import DEFAULT_PRICES
from harmattan.readers.weather.dataset import GHI, origin
from harmattan.readers.weather.files import read_site_weather
from harmattan.settings.country import COUNTRY
from harmattan.studies.local.books import warn_of_basis
from harmattan.studies.local.locality import around, fuel_price, resource_at, site_of
from harmattan.studies.village.business.customers import customers_of
from harmattan.studies.village.business.one_site import business_case
from harmattan.studies.village.load import hourly_load_and_peak_kw
from harmattan.studies.village.minigrid import Minigrid, Size
from harmattan.studies.village.near_grid import near_grid
from harmattan.studies.village.results import HourlyDesigns, MinigridDesign, VillageResult
from harmattan.studies.village.rule_of_thumb import checked_quote, sized_by_rule
from harmattan.studies.village.settings import Village
from harmattan.technology.solar.hourly import HourlyYield, hourly_yield, monthly_totals
from harmattan.technology.solar.resource import open_ghi
from harmattan.technology.solar.weather_model import MODELLED_WEATHER, modelled_weather

_FASTEST_DISCHARGE_HOURS = 1.0  # a usual limit of lithium batteries; lead-acid is slower


def study_village(settings: Village, log: Log) -> VillageResult:
    """Return one village's sizing by rule and, where there is weather, its hourly designs."""
    site = site_of(settings.site.point, settings.site.utc_offset_h, COUNTRY.utc_offset_h)
    customers = settings.business and customers_of(settings.business, log)
    if customers:
        load_kw = peaks_kw = customers.load_kw
    else:
        load_kw, peaks_kw = hourly_load_and_peak_kw(settings.load, site["utc_offset_h"].item(), log)
    sun = _sunshine(settings, site, log)
    price = fuel_price("diesel", settings.diesel.fuel_ngn_per_l, settings.site.point, log)
    warn_of_assumed_prices(settings, log)
    sun_hours = settings.pv.sun_hours or (sun.dullest_month_sun_hours if sun else 0)
    if not sun_hours > 0:
        raise HarmattanError(
            "The weather has a month without sun, so PV cannot be sized by rule. Set pv.sun_hours.",
            Mend("pv.sun_hours"),
        )
    result = sized_by_rule(settings, load_kw, float(peaks_kw.max()), sun_hours, price)
    if settings.quote:
        result["quote"] = checked_quote(settings, settings.quote, result, log)
    result["dispatch"] = None
    if sun:
        grid = Minigrid(settings, load_kw, peaks_kw, sun.kwh_per_kw)
        ruled = result["modules"], result["battery_strings"]
        result["dispatch"] = _by_hour(grid, sun, price, ruled, log)
        if customers:
            result["business"] = business_case(settings, customers, sun.kwh_per_kw, price, log)
    lon, lat = np.array(settings.site.point or (np.nan, np.nan))[:, None]
    if "grid_km" in (marks := near_grid(settings.siting, lon, lat, log)):
        result["grid_km"] = marks["grid_km"].item()
    return result


def warn_of_assumed_prices(settings: Village, notes: Notes) -> None:
    """Say which prices and costs are assumed or left out."""
    book, derived = settings.price_set.minigrid, settings.derived_keys()
    if settings.diesel.price_ngn is not None:
        derived = [key for key in derived if key != "diesel.price_ngn_per_kw"]
    if any("price_ngn" in key for key in derived):
        notes.limit(
            "prices-assumed",
            "Equipment prices that you did not set are assumptions, not quotes. They are from "
            f"{book.source}.",
        )
    if settings.prices != DEFAULT_PRICES.name and book == DEFAULT_PRICES.minigrid:
        notes.warn(
            "price-set-incomplete",
            f"{settings.prices} has no mini-grid prices, so {DEFAULT_PRICES.name}'s are used.",
            Mend("prices"),
        )
    settings.warn_of_given_prices(("pv", "battery", "diesel", "business"), notes)
    if ageing := settings.pv.degradation_pct:
        notes.infer(
            "pv-ageing",
            f"PV loses {ageing:g}% a year. The hourly designs take its mean output over "
            f"{settings.finance.years} years, {settings.pv.mean_output(settings.finance.years):.0%}"
            " of new, so the last years leave more load unmet.",
            Mend("pv.degradation_pct"),
        )
    if settings.business is None or settings.finance.basis == "nominal":
        warn_of_basis(settings.finance, notes)  # a business case uses inflation on either basis
    if settings.business is None:
        notes.limit(
            "wires-left-out",
            "The village's wires and meters are left out: every option needs the same ones.",
        )


def _sunshine(settings: Village, site: xr.Dataset, log: Log) -> HourlyYield | None:
    point = settings.site.point
    if settings.weather.file:
        year = read_site_weather(settings.weather, site, log)
        if point is None:
            log.warn(
                "array-taken-flat",
                "With no coordinates, the array is taken as flat. Give --at LAT,LON.",
                Mend("site.latitude"),
            )
    elif point:
        resource = open_ghi(settings.solar.plant, around(point), log)
        ghi = resource_at(resource, point, log) * resource.calibration
        lon, lat = np.array(point)[:, None]
        resource.warn_of_reach(lon, lat, log)
        year = modelled_weather(site, ghi, settings.weather.seed)
        log.limit("weather-modelled", MODELLED_WEATHER)
    elif settings.pv.sun_hours and not settings.business:
        log.warn(
            "no-hourly-dispatch",
            "With no coordinates or weather file there is no hourly dispatch. Give --at LAT,LON.",
            Mend("site.latitude"),
        )
        return None
    else:
        raise HarmattanError(
            "Say where the village is: give --at LAT,LON, --weather FILE, or --example igu.",
            Mend("site.latitude"),
        )
    return hourly_yield(year, settings.site.latitude, settings.solar.plant, settings.pv.tilt_deg)


def _by_hour(
    grid: Minigrid, sun: HourlyYield, ngn_per_l: float, ruled: Size, notes: Notes
) -> HourlyDesigns:
    rate, allowed = grid.settings.finance.rate, grid.settings.design.max_unmet_pct / 100
    (designs,) = grid.designs([(rate, ngn_per_l)])
    by_rule = grid.design(ruled, 0, rate, ngn_per_l)
    if by_rule["unmet_share"] > allowed + 1e-9:
        notes.caution(
            "rule-leaves-load-unmet",
            f"Run hour by hour, the PV system sized by rule leaves {by_rule['unmet_share']:.1%} "
            "of the load unmet. Its cost by rule counts that energy as served.",
        )
    best = designs["least_cost"]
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
            "first_day": np.asarray(week * 7 + 1),
            **{name: v[start : start + 168].round(4) for name, v in hours.items()},
        },
    }


def _warn_of_a_burst(design: MinigridDesign, grid: Minigrid, notes: Notes) -> None:
    if 0 < design["battery_kwh"] < grid.peak_kw * _FASTEST_DISCHARGE_HOURS:
        notes.caution(
            "battery-power-short",
            f"The peak of {grid.peak_kw:.4g} kW would empty the least-cost mix's battery of "
            f"{design['battery_kwh']:.4g} kWh in under an hour. Check that it can give that power.",
        )
