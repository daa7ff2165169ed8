"""Merging series from tables, grids and models into the weather Dataset."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from enum import IntEnum

import numpy as np
import xarray as xr

from harmattan.core.arrays import HOURS_PER_YEAR, Array
from harmattan.core.errors import HarmattanError, listing
from harmattan.core.notices import Notes
from harmattan.readers.weather.dataset import (
    AIR,
    GHI,
    NOUNS,
    WIND,
    Origin,
    has_nights,
    noon_h,
    origins,
)

_FIRST_HOUR = np.datetime64("2001-01-01T00", "h")  # a label: three years with no leap day follow
_OFF_THE_CLOCK_H = 0.7
_SAME_DAYS_S = 31 * 86_400


class Reach(IntEnum):
    """Which places a series was made for. A place takes the series of narrowest reach."""

    PLACE = 0
    ZONE = 1  # the state or province that holds the place
    ANYWHERE = 2
    MAP = 3  # the steps of a grid that was given as a map


@dataclass(frozen=True)
class Target:
    """The places that a series serves, by their positions in the weather."""

    places: tuple[int, ...]
    reach: Reach = Reach.PLACE


@dataclass(frozen=True, eq=False)
class Contribution:
    """One variable in whole years of hours from 1 January, on the clock of its source."""

    variable: str
    values: Array
    origin: Origin
    target: Target = Target((0,))


def merged(
    weather: xr.Dataset, offered: Iterable[Contribution], notes: Notes, hub_m: float = 100
) -> xr.Dataset:
    """Return the weather with the series added, in UTC. What a place has already is kept.

    Of wind at several heights, a place takes the nearest to `hub_m`. Any other two series for one
    place are refused, and a series that no place takes is named in a warning. A single year is
    repeated to match longer series.
    """
    offers = list(offered)
    by_place: list[dict[str, list[Contribution]]] = [{} for _ in range(weather.sizes["place"])]
    for offer in offers:
        has_already = origins(weather, offer.variable)
        for place in offer.target.places:
            if not has_already[place]:
                by_place[place].setdefault(offer.variable, []).append(offer)
    chosen = [_chosen(rivals, hub_m) for rivals in by_place]
    _name_unused(offers, chosen, notes)

    hours = max([weather.sizes.get("time", HOURS_PER_YEAR), *(len(one.values) for one in offers)])
    names = [*map(str, weather.data_vars), *(name for own in chosen for name in own)]
    values = {name: _repeated(weather, name, hours) for name in dict.fromkeys(names)}
    sources = {name: np.array(origins(weather, name), dtype=object) for name in values}
    clocks = zip(weather["longitude"].to_numpy(), weather["utc_offset_h"].to_numpy(), strict=True)
    for place, (longitude, utc_offset_h) in enumerate(clocks):
        for name, in_utc in _in_utc(chosen[place], longitude, utc_offset_h, notes).items():
            values[name][place] = np.resize(in_utc, hours)
            sources[name][place] = chosen[place][name].origin
    return xr.Dataset(
        {name: (("place", "time"), table) for name, table in values.items()},
        {name: coordinate for name, coordinate in weather.coords.items() if name != "time"}
        | {f"{name}_origin": ("place", each) for name, each in sources.items()}
        | {"time": (_FIRST_HOUR + np.arange(hours)).astype("datetime64[s]")},
    )


def _repeated(weather: xr.Dataset, variable: str, hours: int) -> Array:
    if variable not in weather:
        return np.full((weather.sizes["place"], hours), np.nan)
    return np.tile(weather[variable].to_numpy(), hours // weather.sizes["time"])


def _chosen(rivals: Mapping[str, list[Contribution]], hub_m: float) -> dict[str, Contribution]:
    """One series of each variable for a place. Its temperature comes with its sun if it can."""
    chosen = {name: _best(offers, hub_m) for name, offers in rivals.items() if name != AIR}
    if AIR in rivals:
        with_sun = chosen[GHI].origin.source if GHI in chosen else None
        chosen[AIR] = min(
            rivals[AIR], key=lambda one: (one.origin.source != with_sun, one.target.reach)
        )
    return chosen


def _best(offers: list[Contribution], hub_m: float) -> Contribution:
    def rank(offer: Contribution) -> tuple[Reach, float]:
        return offer.target.reach, abs(np.log((offer.origin.height_m or hub_m) / hub_m))

    best, *others = sorted(offers, key=rank)
    for other in others:
        heights = {best.origin.height_m, other.origin.height_m}
        if other.target.reach == best.target.reach and (None in heights or len(heights) == 1):
            raise HarmattanError(
                f"{best.origin.source} and {other.origin.source} both give the "
                f"{NOUNS.get(best.variable, best.variable)} of one place. Give one series for "
                "each place."
            )
    return best


def _name_unused(
    offers: list[Contribution], chosen: list[dict[str, Contribution]], notes: Notes
) -> None:
    used = {(one.origin.source, one.variable) for own in chosen for one in own.values()}
    for offer in offers:
        source, variable = offer.origin.source, offer.variable
        winners = [chosen[at][variable] for at in offer.target.places if variable in chosen[at]]
        is_used = (source, variable) in used or (variable == AIR and (source, GHI) in used)
        if is_used or not winners or offer.target.reach is Reach.MAP:
            continue
        winner = winners[0]
        why = "is for the same places"
        if variable == WIND and winner.target.reach == offer.target.reach:
            why = f"is at {winner.origin.height_m:g} m, nearer the hub"
        if variable != AIR or not any(source == name for name, _ in used):
            notes.warn(
                "series-not-used",
                f"The {NOUNS.get(variable, variable)} in {source} is not used: that in "
                f"{winner.origin.source} {why}.",
            )


def _in_utc(
    own: Mapping[str, Contribution], longitude: float, utc_offset_h: float, notes: Notes
) -> dict[str, Array]:
    """A source that states no zone is on the place's clock, unless its sunshine shows another."""

    def zone_h(origin: Origin) -> float:
        is_placed = origin.is_modelled or np.isfinite(longitude)
        return origin.zone_h if origin.zone_h is not None and is_placed else utc_offset_h

    in_utc = {name: np.roll(one.values, -round(zone_h(one.origin))) for name, one in own.items()}
    if GHI not in own or own[GHI].origin.is_modelled:
        return in_utc
    sun = own[GHI].origin
    _warn_of_other_days(own, notes)
    if not has_nights(own[GHI].values):
        raise HarmattanError(
            f"{sun.source}: its sun shines by night as well as by day. Check its times and its GHI."
        )
    late_h = _hours_late(noon_h(own[GHI].values), sun, zone_h(sun), longitude)
    if not late_h:
        return in_utc
    moved = [
        name
        for name, one in own.items()
        if one.origin.source == sun.source or (one.origin.zone_h is None and sun.zone_h is None)
    ]
    # A sun taken as hour-ending that is an hour early was stamped at the start: the clock is right.
    if late_h == -1 and sun.stamp == "end" and sun.zone_h is not None:
        moved = [name for name in moved if own[name].origin.stamp != "instant"]
    notes.infer(
        "clock-moved-to-noon",
        f"{sun.source}: its sun peaks {abs(late_h)} h {'after' if late_h > 0 else 'before'} the "
        f"place's noon, so these are moved by as much: {listing(NOUNS[name] for name in moved)}.",
    )
    return in_utc | {name: np.roll(in_utc[name], -late_h) for name in moved}


def _hours_late(noon: float, sun: Origin, zone_h: float, longitude: float) -> int:
    """Whole hours by which a source's noon follows the place's. `noon` is on the source's clock."""
    if np.isfinite(longitude):
        late = (noon - (12 + zone_h - longitude / 15) + 12) % 24 - 12
        return round(late) if abs(late) >= _OFF_THE_CLOCK_H else 0
    # With no longitude, rely on this: on most clocks the sun is highest from 12:00 to 13:00.
    if sun.zone_h == 0:
        return int(np.ceil(noon - 12.9))
    return round(noon - 12) if abs(noon - 12) > 1 else 0


def _warn_of_other_days(own: Mapping[str, Contribution], notes: Notes) -> None:
    ends = [own[name].origin.last_s or 0 for name in (WIND, GHI) if name in own]
    if max(ends) - min(ends) > _SAME_DAYS_S:
        notes.warn(
            "weather-years-differ",
            "The wind and the sun given are not of the same days, so calm and dull spells meet "
            "only by chance. Give both for one year.",
        )
