"""Matching a weather series to places by its name or its coordinates."""

from collections.abc import Iterable

import geopandas as gpd
import numpy as np
import shapely

from harmattan.core.earth import inner_points
from harmattan.core.errors import HarmattanError, listing
from harmattan.core.notices import Notes
from harmattan.nigeria.names import place_key, state_table
from harmattan.nigeria.states import state_shapes
from harmattan.readers.weather.by_place import NEAR_DEG
from harmattan.readers.weather.dataset import Point
from harmattan.readers.weather.merge import Reach, Target


class Gazetteer:
    """The places of a run, by name, code and zone. A series for a state also serves its LGAs."""

    def __init__(self, places: gpd.GeoDataFrame, notes: Notes) -> None:
        self._places, self._notes = places, notes
        self._shapes = places.geometry.to_numpy()
        self.centres = inner_points(self._shapes)
        self._states = dict(zip(map(place_key, state_table().index), state_shapes(), strict=True))
        self._by_name = _positions(zip(places["region"], places["code"], strict=True))
        self._by_zone = _positions([zone] for zone in places["zone"])

    def knows(self, name: str) -> bool:
        """Return whether the name is that of a Nigerian state, selected or not."""
        return place_key(name) in self._states

    def holding(self, point: Point) -> int | None:
        """Return the position of the first place that contains the point, or None."""
        return next(iter(np.flatnonzero(shapely.contains_xy(self._shapes, *point)).tolist()), None)

    def named(self, name: str, point: Point | None) -> Target | None:
        """Return the places that a name means, unless `point` lies far from them."""
        targets = self._meanings(name, has_point=point is not None)
        if point and targets:
            nearest = min(targets, key=lambda target: self._degrees_from(target, name, point))
            if self._degrees_from(nearest, name, point) <= NEAR_DEG:
                return nearest
            self._notes.warn(
                "weather-far-from-its-name",
                f"The hourly weather named '{name}' is for latitude {point[1]:g}, longitude "
                f"{point[0]:g}, far from there, so its name is passed over.",
            )
            return None
        if len(targets) > 1:
            zones = (self._places["zone"].iloc[target.places[0]] for target in targets)
            raise HarmattanError(
                f"--weather: '{name}' is a place in each of {listing(zones)}. Name the series by "
                "its place's code."
            )
        return next(iter(targets), None)

    def _meanings(self, name: str, has_point: bool) -> list[Target]:
        """A state's name means the state, and never a smaller place of the same name."""
        key = place_key(name)
        named, in_zone = self._by_name.get(key, []), self._by_zone.get(key, [])
        if key in self._states:
            namesakes = [at for at in named if not self._places["is_state"].iloc[at]]
            named = [at for at in named if at not in namesakes]
            if not has_point and set(namesakes) - set(in_zone):
                self._notes.warn(
                    "weather-name-is-a-state",
                    f"In the hourly weather, '{name}' is taken as the state. For the smaller "
                    "place of that name, use its code.",
                )
        return [Target(tuple(in_zone), Reach.ZONE)] if in_zone else [Target((at,)) for at in named]

    def _degrees_from(self, target: Target, name: str, point: Point) -> float:
        shapes = self._states.get(place_key(name), self._shapes[list(target.places)])
        return float(np.min(shapely.distance(shapes, shapely.Point(point))))


def _positions(labels_by_place: Iterable[Iterable[str]]) -> dict[str, list[int]]:
    positions: dict[str, list[int]] = {}
    for at, labels in enumerate(labels_by_place):
        for key in {place_key(label) for label in labels if label}:
            positions.setdefault(key, []).append(at)
    return positions
