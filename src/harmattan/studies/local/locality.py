"""What a place implies: its grid cell and its state's fuel prices."""

import numpy as np
import shapely
import xarray as xr

from harmattan.core.earth import Bounds
from harmattan.core.errors import HarmattanError
from harmattan.core.notices import Notes
from harmattan.nigeria.abroad import warn_of_prices_abroad
from harmattan.nigeria.prices import FUEL_MONTHS, fuel_ngn_per_l
from harmattan.nigeria.states import states_at
from harmattan.places.countries import utc_offsets_h
from harmattan.readers.grids.grid import values_at
from harmattan.readers.weather.dataset import Point, one_place
from harmattan.technology.resource import Resource


def site_of(point: Point | None, stated_h: float | None, unknown_h: float = np.nan) -> xr.Dataset:
    """Return an empty weather dataset for one site.

    Its offset from UTC is `stated_h`, or else that of its point, or else `unknown_h`.
    """
    if stated_h is None and point:
        stated_h = float(utc_offsets_h(*np.array(point))[0])
    return one_place(point, unknown_h if stated_h is None else stated_h)


def around(point: Point) -> Bounds:
    """Return the bounds that reach 0.1 degrees each way from a point."""
    return point[0] - 0.1, point[1] - 0.1, point[0] + 0.1, point[1] + 0.1


def resource_at(resource: Resource, point: Point, notes: Notes) -> float:
    """Return the grid's value at a point, in the resource's standard unit."""
    assert resource.grid is not None
    lon, lat = np.array(point)[:, None]
    value = float(resource.standardised(values_at(resource.grid, lon, lat))[0])
    where = f"latitude {point[1]:g}, longitude {point[0]:g}"
    if np.isnan(value):
        raise HarmattanError(
            f"{resource.grid.path.name} has no {resource.technology} data at {where}. "
            "Check that the two are not swapped, and that the site is on land."
        )
    if resource.original and not values_at(resource.original, lon, lat)[0]:
        notes.caution(
            "nearest-land-cell",
            f"The bundled grid is empty at {where}, so the nearest land cell is used.",
        )
    return value


def fuel_price(fuel: str, stated: float | None, point: Point | None, notes: Notes) -> float:
    """Return naira a litre: the stated price, else the state's, else the states' mean."""
    state = states_at(np.array([shapely.Point(point)]), 0.1)[0] if point else -1
    if point and state < 0:
        warn_of_prices_abroad(None if stated is not None else fuel, notes)
    if stated is not None:
        return stated
    prices = fuel_ngn_per_l(fuel)
    price, whose = (
        (prices.iloc[state], f"{prices.index[state]}'s")
        if state >= 0
        else (prices.mean(), "the states' mean")
    )
    notes.infer(
        "fuel-price-assumed",
        f"{fuel.capitalize()} costs ₦{price:,.2f} a litre: {whose} price in {FUEL_MONTHS[fuel]} "
        "(NBS, reported).",
    )
    return float(price)
