"""Each region's hours: its clock, its load's shape, its weather, and its plants' output."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import geopandas as gpd
import numpy as np
import pandas as pd
import xarray as xr

from harmattan.core.arrays import HOURS_PER_YEAR, Array
from harmattan.core.earth import inner_points
from harmattan.core.errors import HarmattanError, Mend
from harmattan.core.notices import Notes
from harmattan.core.sources import Log
from harmattan.hourly.gazetteer import Gazetteer
from harmattan.nigeria.load_shape import NATIONAL_DAY
from harmattan.places.countries import country_codes, utc_offsets_h
from harmattan.readers.loads.profiles import read_load_profile
from harmattan.readers.weather.dataset import NOUNS, empty_weather, origin
from harmattan.readers.weather.files import place_contributions
from harmattan.readers.weather.grids import sampled
from harmattan.readers.weather.merge import Contribution, Reach, merged
from harmattan.readers.weather.tables import LONGEST_STEP_H, WeatherRequest
from harmattan.settings.fields import TableFile
from harmattan.settings.firm import Firm
from harmattan.settings.loads import Load
from harmattan.technology.interface import HourlyModel, HourlyOutput, SitedPlant, YieldModel
from harmattan.technology.registry import technologies, technology_named
from harmattan.technology.settings import Generator

MODELLED, GIVEN = "modelled", "given"


@dataclass(frozen=True)
class PlantHours:
    """One plant's output, and whether its weather was `MODELLED` or `GIVEN`."""

    output: HourlyOutput
    weather: str


def hourly_models() -> dict[str, HourlyModel]:
    """Return the technologies that can give hours, by name."""
    return {one.name: one.hours for one in technologies() if one.hours}


def clocks_of(places: gpd.GeoDataFrame, firm: Firm, notes: Notes) -> xr.Dataset:
    """Return the regions' weather with no variable yet: a point, a country and a clock for each.

    The point, where seasons are modelled, is a region's capital or else its centre.
    """
    capitals = places[["capital_lon", "capital_lat"]].to_numpy(float)
    unknown = np.isnan(capitals).any(axis=1, keepdims=True)
    points = np.where(unknown, inner_points(places.geometry.to_numpy()), capitals)
    countries = np.where(places["in_nigeria"], "NG", country_codes(*points.T))
    offsets = utc_offsets_h(*points.T)
    if firm.utc_offset_h is not None:
        offsets[:] = firm.utc_offset_h
    elif (countries != "NG").any():
        zones = " or ".join(f"UTC{offset:+g}" for offset in np.unique(offsets))
        notes.infer(
            "own-clock",
            f"Each place keeps its own standard time, {zones} (firm.utc_offset_h).",
            Mend("firm.utc_offset_h"),
        )
    weather = empty_weather(places["region"].tolist(), points, offsets)
    return weather.assign_coords(country=("place", countries))


def load_shape(firm: Firm, weather: xr.Dataset, log: Log) -> Array:
    """Return 8,760 hours of load with a mean of 1, which each place follows on its own clock."""
    shape = np.resize(NATIONAL_DAY, HOURS_PER_YEAR)
    if file := firm.load_file:
        settings = Load(profile_file=file, **firm.load.model_dump())
        clock_h = float(pd.Series(weather["utc_offset_h"]).mode()[0])
        shape, _ = read_load_profile(settings, clock_h, log, "firm.load", as_shape=True)
        if not shape.any():
            raise HarmattanError(f"{file}: the load is zero in every hour. Check the column.")
        log.read("load", file, unit="shape")
        log.warn(
            "load-is-only-a-shape",
            f"{file.name} gives only the load's shape, which is scaled to each place's demand_mw. "
            "To size for the load as it is, use --profiles.",
            Mend("firm.profiles_file"),
        )
    return np.asarray(shape / shape.mean())


def wanted_weather(generators: Mapping[str, Generator], firm: Firm) -> WeatherRequest:
    """Return what to read from weather files for these technologies' settings."""
    heights = (hours.height_m(generators[name]) for name, hours in hourly_models().items())
    return WeatherRequest(
        hub_m=next(filter(None, heights), WeatherRequest.hub_m), wind_height_m=firm.wind_height_m
    )


def given_series(
    firm: Firm, places: Gazetteer, wanted: WeatherRequest, log: Log
) -> list[Contribution]:
    """Return the series in the files of `--weather`."""
    if not firm.weather_file:
        return []
    options = TableFile(**firm.weather.model_dump())
    return place_contributions(firm.weather_file, options, "firm.weather", places, wanted, log)


def series_of_maps(
    models: Sequence[YieldModel], given: list[Contribution], places: Gazetteer, notes: Notes
) -> list[Contribution]:
    """Return the hours of any hourly grid that was given as a technology's map."""
    found = []
    for name, resource in {
        one.resource.technology: one.resource for one in reversed(models)
    }.items():
        hours, grid = technology_named(name).hours, resource.grid
        if not (hours and grid and grid.step_hours and grid.step_hours <= LONGEST_STEP_H):
            continue
        if hours.uses_hours_of_map:
            notes.infer(
                "map-gives-hours",
                f"The hourly --{name} is also the map. To scale it to an atlas, use --weather.",
            )
            height_m = getattr(resource, "height_m", None)
            found += sampled((grid,), hours.variable, places, notes, height_m, Reach.MAP)
        elif all(one.variable != hours.variable for one in given):
            notes.warn(
                "map-hours-unused",
                f"--{name} gives only a map. To use its hours, give it as --weather too.",
                Mend("firm.weather_file"),
            )
    return found


def plant_hours(
    plant: SitedPlant, place: xr.Dataset, firm: Firm, notes: Notes
) -> PlantHours | None:
    """Return a plant's hours in one place's weather: given if it has any, or else modelled.

    None if the weather is neither given nor can be modelled there.
    """
    hours = technology_named(plant.model.resource.technology).hours
    assert hours is not None
    if not origin(place, hours.variable):
        if not hours.can_model(place, firm)[0]:
            return None
        place = merged(place, hours.modelled(plant, place, firm, notes), notes)
        if hours.modelled_note:
            notes.limit("modelled-weather", hours.modelled_note, Mend("firm.weather_file"))
        return PlantHours(hours.output(plant, place, firm, notes), MODELLED)
    if not place[hours.variable].any():
        return None
    output = hours.output(plant, place, firm, notes)
    if not 1 / hours.largest_scale <= output.scale <= hours.largest_scale:
        raise HarmattanError(
            f"{place['name'].item()}: the hourly {NOUNS.get(hours.variable, hours.variable)} would "
            f"have to be multiplied by {output.scale:.3g} to match the map. Check its unit."
        )
    return PlantHours(output, GIVEN)
