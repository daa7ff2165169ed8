"""What a reader must know of the hours behind a run."""

from dataclasses import dataclass

import numpy as np
import xarray as xr

from harmattan.core.errors import Mend, listing
from harmattan.core.notices import Notes
from harmattan.hourly.place_hours import hourly_models
from harmattan.readers.weather.dataset import NOUNS, origins
from harmattan.settings.firm import Firm
from harmattan.technology.registry import TECHNOLOGY_NAMES


def warn_of_weather(weather: xr.Dataset, firm: Firm, notes: Notes) -> None:
    """Say where a technology has no hours, and where given hours meet modelled ones."""
    names, hourly = weather["name"].to_numpy(), hourly_models()
    any_given, any_modelled = np.zeros((2, len(names)), dtype=bool)
    for name, hours in hourly.items():
        given = np.array([one is not None for one in origins(weather, hours.variable)])
        modelled = ~given & hours.can_model(weather, firm)
        any_given, any_modelled = any_given | given, any_modelled | modelled
        noun, without = NOUNS.get(hours.variable, name), ~(given | modelled)
        if given.any() and modelled.any():
            notes.warn(
                "weather-partly-modelled",
                f"{listing(names[modelled], 4)}: no hourly {noun} is given, so it is modelled.",
            )
        if without.any():
            where = "" if without.all() else f" in {listing(names[without], 4)}"
            notes.caution(
                "no-hours",
                f"No {name} is built{where}, for want of hourly {noun}. "
                f"{hours.why_not_modelled(firm)}",
                Mend("firm.weather_file"),
            )
    for name in (name for name in TECHNOLOGY_NAMES if name not in hourly):
        notes.caution(
            "no-hourly-model",
            f"No {name} is built, since it has no hourly model. Give it with --profiles.",
        )
    if (any_given & any_modelled).any():
        notes.warn(
            "weather-of-other-days",
            "The given and the modelled weather are not of the same days, so calm and dull spells "
            "meet only by chance. Give wind and sun of one year.",
        )
    if any_given.any():
        notes.limit(
            "one-weather-year",
            "The hourly data is of one year. A duller or calmer one would serve less.",
        )


@dataclass(frozen=True)
class GivenScale:
    """The factor that brought one region's given weather to the level of its map."""

    region: str
    technology: str
    scale: float


def warn_of_scales(scales: list[GivenScale], notes: Notes) -> None:
    """Name the regions whose given weather is far from the map."""
    for name, hours in hourly_models().items():
        low, high = hours.usual_scales
        far = {
            one.region: f"{one.region} {one.scale:.2f}"
            for one in scales
            if one.technology == name and not low <= one.scale <= high
        }
        if far:
            notes.warn(
                "weather-far-from-map",
                f"The hourly {name} data is far from the map, and is scaled to it ({name}_scale): "
                f"{listing(far.values(), 4)}. Check its place, unit and height.",
            )


def mix_of(built: list[str], modelled: list[str]) -> str:
    """Return sentences that name the technologies on offer, and those with modelled hours."""
    mix = f"The mix is {', '.join(built)} and battery."
    nouns = [NOUNS.get(hourly_models()[name].variable, name) for name in modelled]
    if nouns:
        mix += f" The hourly {' and '.join(nouns)} {'are' if nouns[1:] else 'is'} modelled."
    return mix
