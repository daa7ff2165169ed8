"""Small input files, made on the spot."""

from pathlib import Path

import geopandas as gpd
import numpy as np
import pandas as pd
import pytest
import rasterio
import shapely
import xarray as xr
from rasterio.transform import from_origin

import harmattan

# A degree of Kaduna State, and two regions in it with slanted borders.
WEST, SOUTH, EAST, NORTH = 7.0, 10.0, 8.0, 11.0
SHAPES = [
    shapely.Polygon([(7.07, 10.11), (7.52, 10.06), (7.44, 10.93), (7.12, 10.81)]),
    shapely.Polygon([(7.52, 10.06), (7.94, 10.23), (7.88, 10.87), (7.44, 10.93)]),
]

# The defaults of release 0.2.0, for tests whose answers were worked out at them.
PRICES_OF_0_2 = {
    "solar.capex_usd_per_kw": 1093,
    "solar.fixed_om_usd_per_kw_year": 16,
    "solar.degradation_pct": 0,
    "wind.capex_usd_per_kw": 1400,
    "wind.fixed_om_pct_of_capex": 2.45,
    "wind.om_usd_per_kwh": 0.0025,
    "wind.degradation_pct": 0,
    "battery.capex_usd_per_kwh": 192,
    "battery.om_pct_of_capex": 2,
}


def wind_at(lon, lat):
    return 6 + 1.5 * np.sin(5 * lon) * np.cos(4 * lat) + 0.8 * (lat - SOUTH)


def sun_at(lon, lat):
    return 5.4 + 0.3 * np.sin(3 * lon + 1) + 0.4 * (lat - SOUTH)


def centres(step=0.05):
    count = round(1 / step)
    return WEST + step * (np.arange(count) + 0.5), NORTH - step * (np.arange(count) + 0.5)


def field(function, step=0.05):
    lon, lat = centres(step)
    return function(lon[None, :], lat[:, None])


def tif(name, values, *, transform=None, crs="EPSG:4326", dtype="float32", tags=None, **profile):
    values = np.asarray(values)
    bands = values if values.ndim == 3 else values[None]
    count, height, width = bands.shape
    profile = {
        "driver": "GTiff",
        "transform": transform or from_origin(WEST, NORTH, 1 / width, 1 / height),
        **profile,
    }
    with rasterio.open(
        name, "w", width=width, height=height, count=count, dtype=dtype, crs=crs, **profile
    ) as file:
        file.write(bands.astype(dtype))
        file.update_tags(**(tags or {}))
    return Path(name).resolve()


def cube(step=0.05, times=None, **variables):
    """A Dataset from `name=(values, units)`."""
    lon, lat = centres(step)
    coords = {"latitude": lat, "longitude": lon}
    if times is not None:
        coords = {"valid_time": times, **coords}
    return xr.Dataset(
        {name: (list(coords), v, {"units": u}) for name, (v, u) in variables.items()}, coords
    )


def shapes_file(path, shapes, crs=4326, **columns):
    gpd.GeoDataFrame(columns, geometry=list(shapes), crs=4326).to_crs(crs).to_file(path)
    return Path(path).resolve()


def regions(path="regions.geojson", demand_mw=(40.0, 900.0), **options):
    return shapes_file(path, SHAPES, name=["Alpha", "Beta"], demand_mw=demand_mw, **options)


def text(name, content, encoding="utf-8"):
    Path(name).write_bytes(content.encode(encoding))
    return Path(name).resolve()


def screen(**settings):
    """`wind__files=x` sets `wind.files`. Draws are off unless asked for."""
    dotted = {key.replace("__", "."): value for key, value in settings.items()}
    return harmattan.screen(settings={"uncertainty.draws": 0, **dotted})


def local(**settings):
    """On made-up regions, whose real land cover is beside the point."""
    file = settings.get("regions__file") or regions()
    return screen(**{"regions__file": file, "siting__land_cover": False, **settings})


def rows(result, technology="solar", rate=0.12, index="region"):
    table = result if isinstance(result, pd.DataFrame) else result.results
    return table[(table["technology"] == technology) & (table["discount_rate"] == rate)].set_index(
        index
    )


def said(result):
    return " ".join([*result.warnings, *result.inferred])


def refused(match):
    return pytest.raises(harmattan.HarmattanError, match=match)


def assert_same(first, second, rtol=1e-9):
    tables = (
        pd.DataFrame(getattr(t, "results", t)).drop(columns="geometry", errors="ignore")
        for t in (first, second)
    )
    pd.testing.assert_frame_equal(*tables, rtol=rtol, atol=1e-9)
