"""The WGS 84 ellipsoid, and moving between coordinate systems."""

from functools import lru_cache
from pathlib import Path

import numpy as np
import shapely
from pyproj import CRS, Transformer
from pyproj.exceptions import CRSError

from harmattan.core.arrays import Array
from harmattan.core.errors import HarmattanError, mend_for
from harmattan.core.notices import Notes

LONLAT = "EPSG:4326"
KM_PER_DEGREE = 111.2
Bounds = tuple[float, float, float, float]  # west, south, east, north
_RADIUS_KM = 6378.137
_E2 = 6.69437999014e-3


def band_km2_per_degree(lat: Array) -> Array:
    """Area between the equator and a latitude, per degree of longitude."""
    sine, e = np.sin(np.radians(np.clip(lat, -90, 90))), np.sqrt(_E2)
    q = (1 - _E2) * (sine / (1 - _E2 * sine**2) + np.arctanh(e * sine) / e)
    return np.asarray(_RADIUS_KM**2 * q / 2 * np.pi / 180)


def area_km2(shapes: Array) -> Array:
    """True areas of longitude/latitude shapes."""
    flat = shapely.transform(shapes, lambda p: np.c_[p[:, 0], band_km2_per_degree(p[:, 1])])
    return np.asarray(shapely.area(flat))


def shapes_holding(shapes: Array, points: Array) -> Array:
    """The index of the shape that each point lies in, or -1."""
    found = np.full(len(points), -1)
    shape, point = shapely.STRtree(points).query(shapes, predicate="intersects")
    found[point] = shape
    return found


def inner_points(shapes: Array) -> Array:
    """Longitude and latitude of a central point inside each shape, a row each."""
    return np.asarray(shapely.get_coordinates(shapely.point_on_surface(shapes)))


def cartesian_km(lon: Array, lat: Array) -> tuple[Array, Array, Array]:
    """Earth-centred coordinates. Within 500 km, a chord is within 0.03% of the ground distance."""
    lam, phi = np.radians(lon), np.radians(lat)
    normal = _RADIUS_KM / np.sqrt(1 - _E2 * np.sin(phi) ** 2)
    across = normal * np.cos(phi)
    return across * np.cos(lam), across * np.sin(lam), normal * (1 - _E2) * np.sin(phi)


@lru_cache(maxsize=32)
def transformer(source: str, target: str) -> Transformer:
    """Return a cached transformer between two coordinate systems, which takes x before y."""
    return Transformer.from_crs(source, target, always_xy=True)


def reprojected(shapes: Array, source: str, target: str) -> Array:
    """Return the shapes moved from one coordinate system to another."""
    move = transformer(source, target).transform
    return np.asarray(shapely.transform(shapes, lambda p: np.c_[move(p[:, 0], p[:, 1])]))


def resolve_crs(
    path: Path, stated: str | None, own: str | None, bounds: Bounds, option: str, notes: Notes
) -> str:
    """The user's CRS, else the file's, else longitude/latitude if the extent fits that."""
    west, south, east, north = bounds
    fits_degrees = west >= -181 and east <= 361 and south >= -91.5 and north <= 91.5
    mend = f"Give its coordinate system, for example {option}=EPSG:32632."
    if not (stated or own):
        if not fits_degrees:
            raise HarmattanError(
                f"{path}: no coordinate system, and not in degrees. {mend}", mend_for(option)
            )
        notes.infer(
            "crs-assumed",
            f"{path.name}: no coordinate system; its extent fits longitude/latitude.",
            mend_for(option),
        )
        return LONLAT
    try:
        crs = CRS.from_user_input(stated or own)
    except CRSError:
        raise HarmattanError(
            f"{path}: '{stated or own}' is unknown. {mend}", mend_for(option)
        ) from None
    if not (crs.is_geographic or crs.is_projected) or (crs.is_geographic and not fits_degrees):
        raise HarmattanError(
            f"{path}: its coordinates do not fit '{crs.name}'. {mend}", mend_for(option)
        )
    return LONLAT if crs.equals(LONLAT, ignore_axis_order=True) else crs.to_wkt()


def describe_bounds(bounds: Bounds) -> str:
    """Return the bounds in words, for a message."""
    west, south, east, north = bounds
    return f"longitude {west:.2f} to {east:.2f}, latitude {south:.2f} to {north:.2f}"


def arc_km(chord_km: Array) -> Array:
    """Return the distance along the ground, from the chord between two `cartesian_km` points."""
    return np.asarray(2 * _RADIUS_KM * np.arcsin(np.minimum(chord_km / (2 * _RADIUS_KM), 1)))
