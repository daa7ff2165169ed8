"""A file with both outlines and centroids gives each use the shapes that it needs."""

import zipfile
from pathlib import Path

import geopandas as gpd
import pandas as pd
import pytest
import shapely
from pytest import approx

from harmattan.core.sources import Log
from harmattan.places.regions import read_regions
from harmattan.places.sites import read_sites
from harmattan.settings.map_files import RegionSettings, SiteSettings
from tests.makers import SHAPES, refused, shapes_file

LON, LAT = [7.3, 7.7], [10.4, 10.6]
POINTS = shapely.points(LON, LAT)
OUTLINES, CENTRES = shapely.to_wkt(SHAPES), shapely.to_wkt(POINTS)


def table(**columns):
    pd.DataFrame({"name": ["A", "B"], **columns}).to_csv("in.csv", index=False)
    return Path("in.csv")


def zipped(path):
    with zipfile.ZipFile("in.zip", "w") as archive:
        archive.write(path)
    return Path("in.zip")


def geoparquet(main, other):
    frame = gpd.GeoDataFrame({"name": ["A", "B"]}, geometry=list(main), crs=4326)
    frame.assign(other=gpd.GeoSeries(other, crs=4326).to_crs(32632)).to_parquet("in.parquet")
    return Path("in.parquet")


FORMS = {
    "outline first": lambda: table(geometry=OUTLINES, centroid=CENTRES),
    "point first": lambda: table(geometry=CENTRES, boundary=OUTLINES),
    "no usual header": lambda: table(a=OUTLINES, b=shapely.to_wkb(POINTS, hex=True)),
    "a pair in a cell": lambda: table(geometry=OUTLINES, gps=["10.4, 7.3", "10.6, 7.7"]),
    "zipped": lambda: zipped(table(geometry=OUTLINES, lat=LAT, lon=LON)),
    "GeoParquet of outlines": lambda: geoparquet(SHAPES, POINTS),
    "GeoParquet of points": lambda: geoparquet(POINTS, SHAPES),
    "GeoJSON": lambda: shapes_file("in.geojson", SHAPES, name=["A", "B"], centroid=CENTRES),
    "projected": lambda: shapes_file("in.gpkg", SHAPES, 32632, name=["A", "B"], lat=LAT, lon=LON),
}


@pytest.mark.parametrize("form", FORMS)
def test_sites_take_the_points_and_regions_the_outlines(form):
    path = FORMS[form]()
    sites = read_sites(SiteSettings(file=path), Log())
    assert (sites.names, sites.lon, sites.lat) == (["A", "B"], approx(LON), approx(LAT))
    areas = shapely.area(read_regions(RegionSettings(file=path), Log()).frame.geometry.to_numpy())
    assert areas == approx(shapely.area(SHAPES), rel=1e-3)


def test_an_outline_that_a_spreadsheet_cut_short_does_not_hide_the_points():
    path = table(geometry=[outline[:30] for outline in OUTLINES], centroid=CENTRES)
    assert read_sites(SiteSettings(file=path), Log()).lon == approx(LON)


def test_two_columns_of_points_are_refused():
    with refused("several columns hold shapes: gate, pump"):
        read_sites(SiteSettings(file=table(geometry=OUTLINES, gate=CENTRES, pump=CENTRES)), Log())


def test_outlines_alone_are_no_sites():
    with refused("no point layer"):
        read_sites(SiteSettings(file=shapes_file("in.gpkg", SHAPES, name=["A", "B"])), Log())
