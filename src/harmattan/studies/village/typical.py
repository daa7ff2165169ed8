"""The typical village's designs at one point of a map, as rows of its results."""

from collections.abc import Sequence
from typing import Final

import numpy as np

from harmattan.core.arrays import Array, ratio
from harmattan.readers.weather.dataset import one_place
from harmattan.studies.village.minigrid import Minigrid
from harmattan.studies.village.results import BestDesigns
from harmattan.studies.village.settings import Village
from harmattan.technology.solar.hourly import hourly_yield
from harmattan.technology.solar.weather_model import modelled_weather

_DESIGN_COLUMNS: Final = (
    "pv_kw",
    "battery_kwh",
    "generator_kw",
    "solar_share",
    "unmet_share",
    "fuel_l_per_year",
    "capital_ngn",
    "lcoe_ngn_per_kwh",
)
COLUMNS = (
    *_DESIGN_COLUMNS,
    "diesel_lcoe_ngn_per_kwh",
    "solar_only_lcoe_ngn_per_kwh",
    "saving_ngn_per_kwh",
    "saving_share",
    "npv_ngn",
)


def rows_at(
    settings: Village,
    load_kw: Array,
    peaks_kw: Array,
    point: tuple[float, float],
    utc_offset_h: float,
    ghi_kwh_m2_day: float,
    questions: Sequence[tuple[float, float]],
) -> list[dict[str, float]]:
    """Return a row of `COLUMNS` for each pair of discount rate and diesel price."""
    year = modelled_weather(one_place(point, utc_offset_h), ghi_kwh_m2_day, settings.weather.seed)
    made = hourly_yield(year, point[1], settings.solar.plant, settings.pv.tilt_deg).kwh_per_kw
    return list(map(_row, Minigrid(settings, load_kw, peaks_kw, made).designs(questions)))


def _row(designs: BestDesigns) -> dict[str, float]:
    best, solar, diesel = designs["least_cost"], designs["solar_only"], designs["diesel_only"]
    saving = diesel["lcoe_ngn_per_kwh"] - best["lcoe_ngn_per_kwh"]
    return {name: best[name] for name in _DESIGN_COLUMNS} | {
        "diesel_lcoe_ngn_per_kwh": diesel["lcoe_ngn_per_kwh"],
        "solar_only_lcoe_ngn_per_kwh": solar["lcoe_ngn_per_kwh"] if solar else np.nan,
        "saving_ngn_per_kwh": saving,
        "saving_share": float(ratio(saving, diesel["lcoe_ngn_per_kwh"])),
        "npv_ngn": diesel["life_cycle_cost_ngn"] - best["life_cycle_cost_ngn"],
    }
