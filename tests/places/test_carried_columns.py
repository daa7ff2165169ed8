"""Columns that are only carried along reach every output as text, whatever they hold."""

import json
import sqlite3
from datetime import date, time, timedelta
from decimal import Decimal
from pathlib import Path

import geopandas as gpd
import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.parquet as pq
import pytest
import shapely
from python_calamine import CalamineWorkbook

from harmattan.core.sources import Log
from harmattan.places.regions import read_regions
from harmattan.places.sites import read_sites
from harmattan.settings.map_files import RegionSettings, SiteSettings
from tests.makers import SHAPES, local, shapes_file, text

POINTS = shapely.points([7.3, 7.7], [10.5, 10.5])
NESTED = {"uses": [["clinic", "école"], []], "survey": [{"homes": 4}, {"homes": 9}]}
NESTED_TEXT = {"uses": ['["clinic", "école"]', "[]"], "survey": ['{"homes": 4}', '{"homes": 9}']}
TYPED = {
    "photo": [b"\xff\x00", b"\x01\xab"],
    "ratio": [np.inf, 1.5],
    "cost": [Decimal("1.250"), Decimal("2.500")],
    "day": [date(2024, 1, 31), None],
    "at": [time(6, 30), None],
    "took": [timedelta(hours=2), None],
    "nested": [[[1, 2], [3]], None],
}
TYPED_TEXT = {"photo": ["ff00", "01ab"], "ratio": ["inf", "1.5"], "cost": ["1.25", "2.5"]}


def geojson(shapes, **columns):
    features = [
        {"type": "Feature", "geometry": shape.__geo_interface__, "properties": properties}
        for shape, properties in zip(
            shapes, pd.DataFrame(columns, dtype=object).to_dict("records"), strict=True
        )
    ]
    return text("in.geojson", json.dumps({"type": "FeatureCollection", "features": features}))


def from_geojson():
    mixed = {"mixed": [3, ["a"]], "flag": [True, 1], "odd": [{"a": None}, "x"]}
    return geojson(POINTS, name=["A", "B"], **NESTED, **mixed), NESTED_TEXT


def from_geopackage():
    path = shapes_file("in.gpkg", POINTS, name=["A", "B"], ratio=TYPED["ratio"])
    with sqlite3.connect(path) as database:
        database.execute("ALTER TABLE 'in' ADD COLUMN photo BLOB DEFAULT x'ff00'")
    database.close()
    return path, {"photo": ["ff00", "ff00"], "ratio": TYPED_TEXT["ratio"]}


def from_parquet():
    tags = pa.array([[("k", 1)], []], pa.map_(pa.string(), pa.int8()))
    never = pa.array([2**30, 0], pa.date32())
    columns = {"name": ["A", "B"], "lon": [7.3, 7.7], "lat": [10.5, 10.5]}
    pq.write_table(pa.table(columns | NESTED | TYPED | {"tags": tags, "end": never}), "in.parquet")
    return Path("in.parquet"), NESTED_TEXT | TYPED_TEXT


def from_geoparquet():
    frame = gpd.GeoDataFrame({"name": ["A", "B"]} | NESTED | TYPED, geometry=POINTS, crs=4326)
    frame.assign(gate=frame.geometry).to_parquet("in.parquet", write_covering_bbox=True)
    gates = {"gate": ["POINT (7.3 10.5)", "POINT (7.7 10.5)"]}
    return Path("in.parquet"), NESTED_TEXT | TYPED_TEXT | gates


@pytest.mark.parametrize("make", [from_geojson, from_geopackage, from_parquet, from_geoparquet])
def test_a_sites_columns_reach_every_file(make):
    path, expected = make()
    result = local(sites__file=path)
    result.save("out", tables="both")
    book = CalamineWorkbook.from_path("out/results.xlsx")
    header, *rows = book.get_sheet_by_name("Sites").to_python()
    tables = [
        pd.read_csv("out/site_results.csv", dtype=str),
        pd.read_parquet("out/site_results.parquet"),
        gpd.read_file("out/results.gpkg", layer="sites"),
        pd.DataFrame(rows, columns=header),
    ]
    for table in tables:
        first = table.drop_duplicates("site").sort_values("site")
        assert {name: list(map(str, first[name])) for name in expected} == expected


@pytest.mark.parametrize(
    "dates",
    [
        ["0000-01-01", "2024-01-31"],
        ["2024-02-31", "2024-01-31"],
        ["2024-01-31T10:00:00+01:00", "2024-01-31T10:00:00"],
        ["9999-12-31T23:59:60Z", "0000-01-01T00:00:00Z"],
        ["23:59:60", "10:00:00"],
    ],
)
def test_dates_that_python_cannot_hold(dates):
    sites = read_sites(SiteSettings(file=geojson(POINTS, name=["A", "B"], seen=dates)), Log())
    assert sites.names == ["A", "B"] and str(sites.own["seen"][0])[:5] == dates[0][:5]


def test_a_list_of_true_and_false():
    path = geojson(POINTS, name=["A", "B"], open=[[True, False], [True]])
    cells = read_sites(SiteSettings(file=path), Log()).own["open"]
    assert list(map(json.loads, cells)) == [[True, False], [True]]


def test_a_shapefile_with_a_date_that_does_not_exist():
    path = shapes_file("in.shp", POINTS, name=["A", "B"], seen=["20240231", "20240131"])
    table = bytearray(path.with_suffix(".dbf").read_bytes())
    table[table.index(b"seen") + 11] = ord("D")  # the field's type
    path.with_suffix(".dbf").write_bytes(table)
    assert read_sites(SiteSettings(file=path), log := Log()).names == ["A", "B"]
    assert "left out: seen" in log.warnings[0]


def test_a_list_is_no_regions_name():
    path = geojson(SHAPES, uses=[["a"], ["b"]], survey=NESTED["survey"], label=["West", "East"])
    assert list(read_regions(RegionSettings(file=path), Log()).frame["region"]) == ["East", "West"]


def test_regions_with_such_columns_keep_their_own_figures():
    columns = {"name": ["A", "B"], "demand_mw": [Decimal("40.5"), Decimal("900.0")]}
    gpd.GeoDataFrame(columns | NESTED | TYPED, geometry=SHAPES, crs=4326).to_parquet("in.parquet")
    result = local(regions__file="in.parquet")
    result.save("out", tables="both")
    assert set(pd.read_csv("out/results.csv")["demand_mw"]) == {40.5, 900}
