"""Shapes as people have them, whatever flag they are given to."""

import io
import re
import shlex
import zipfile
from pathlib import Path

import geopandas as gpd
import numpy as np
import pandas as pd
import pytest
import shapely
from pytest import approx
from rasterio.transform import from_origin

from harmattan.core.notices import Notes
from harmattan.core.sources import Log
from harmattan.places.ground.exclusions import read_exclusion
from harmattan.places.ground.network import read_network
from harmattan.readers.grids.opening import open_grid
from harmattan.readers.grids.request import GridRequest
from harmattan.readers.grids.slope import slope_degrees
from harmattan.readers.shapes.opening import LINES, POINTS, POLYGONS, read_vectors
from harmattan.settings.map_files import Exclusion
from harmattan.settings.siting import Siting
from tests.makers import SHAPES, local, refused, regions, rows, said, shapes_file, text, tif

ANY = (POLYGONS, LINES, POINTS)
BOUNDS = (7.0, 10.0, 8.0, 11.0)
SPOTS = shapely.points([7.25, 7.75], [10.5, 10.25])
LINE = shapely.LineString(SPOTS)


def read(path, kinds=ANY, layer=None, crs=None, notes=None):
    return read_vectors(Path(path), kinds, layer, crs, "--set x.", notes or Notes())


def same(frame, shapes):
    got = frame.geometry.to_numpy()
    return len(got) == len(shapes) and (shapely.hausdorff_distance(got, shapes) < 1e-6).all()


def packed(files):
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w") as archive:
        for name, content in files.items():
            archive.writestr(name, content)
    return buffer.getvalue()


def zip_of(files):
    Path("given.zip").write_bytes(packed(files))
    return "given.zip"


def saved(name, shapes, folder=""):
    """A shape file and its companions, by name."""
    Path("made").mkdir(exist_ok=True)
    path = shapes_file(Path("made", name), shapes, name=[f"n{s.bounds[0]}" for s in shapes])
    files = list(path.parent.glob(f"{path.stem}.*"))
    contents = {folder + file.name: file.read_bytes() for file in files}
    for file in files:
        file.unlink()
    return contents


def kml(**folders):
    def mark(shape):
        pairs = " ".join(f"{x},{y}" for x, y in shapely.get_coordinates(shape))
        inner = f"<coordinates>{pairs}</coordinates>"
        if shape.geom_type == "Polygon":
            inner = f"<outerBoundaryIs><LinearRing>{inner}</LinearRing></outerBoundaryIs>"
        return (
            f"<Placemark><name>a</name><{shape.geom_type}>{inner}</{shape.geom_type}></Placemark>"
        )

    body = "".join(
        f"<Folder><name>{name}</name>{''.join(map(mark, shapes))}</Folder>"
        for name, shapes in folders.items()
    )
    return f'<kml xmlns="http://www.opengis.net/kml/2.2"><Document>{body}</Document></kml>'


def kmz(content):
    Path("a.kmz").write_bytes(packed({"doc.kml": content}))
    return "a.kmz"


def table(name="t.csv", **columns):
    frame = pd.DataFrame({"name": ["Alpha", "Beta"], **columns})
    frame.to_excel(name, index=False) if name.endswith("xlsx") else frame.to_csv(name, index=False)
    return name


def geodatabase():
    gpd.GeoDataFrame(geometry=SHAPES, crs=4326).to_file("a.gdb", driver="OpenFileGDB")
    return zip_of({f"x/a.gdb/{file.name}": file.read_bytes() for file in Path("a.gdb").iterdir()})


def in_utm(shapes):
    return gpd.GeoSeries(shapes, crs=4326).to_crs(32632)


OUTLINES = {
    "zips three deep": lambda: zip_of(
        {
            "a.zip": packed({"inner.ZIP": packed(saved("west.shp", SHAPES[:1]))}),
            "b.zip": packed(saved("east.gpkg", SHAPES[1:])),
        }
    ),
    "one name in two folders": lambda: zip_of(
        saved("a.shp", SHAPES[:1], "0/") | saved("a.shp", SHAPES[1:], "1/")
    ),
    "mac files and metadata": lambda: zip_of(
        saved("a.shp", SHAPES, "x/")
        | dict.fromkeys(["x/._a.shp", "x/__MACOSX/a.shp", "._b.zip", ".DS_Store"], b"\0\5\26\7")
        | {"metadata.json": '{"licence": "open"}', "list.csv": "a,b\n1,2"}
    ),
    "four formats": lambda: zip_of(
        saved("a.shp", SHAPES)
        | saved("copy.geojson", SHAPES[::-1])
        | saved("a_simplified.shp", SHAPES)
        | {"a.kml": kml(one=SHAPES[:1], two=SHAPES[1:])}
    ),
    "kmz folders": lambda: kmz(kml(one=SHAPES[:1], pins=SPOTS, two=SHAPES[1:])),
    "geodatabase": geodatabase,
    "wkt beside a centre": lambda: table(lat=[1, 2], lon=[3, 4], outline=[s.wkt for s in SHAPES]),
    "wkt in a workbook": lambda: table("t.xlsx", geometry=[s.wkt.lower() for s in SHAPES]),
    "hex": lambda: table(the_geom=[s.wkb_hex for s in SHAPES]),
    "geojson cells": lambda: table(**{".geo": shapely.to_geojson(SHAPES)}),
    "a zipped table": lambda: zip_of(
        {"t.csv": Path(table(WKT=[s.wkt for s in SHAPES])).read_text(), "readme.txt": "Hello"}
    ),
    "a survey's outlines": lambda: table(
        plot=[";".join(f"{y} {x} 0 5" for x, y in s.exterior.coords) for s in SHAPES]
    ),
}


@pytest.mark.parametrize("form", OUTLINES)
def test_outlines_in_every_form(form):
    assert same(read(OUTLINES[form](), (POLYGONS,)), SHAPES)


GPX = (
    '<gpx version="1.1" creator="x" xmlns="http://www.topografix.com/GPX/1/1">{}<trk><trkseg>'
    '<trkpt lat="10.5" lon="7.25"/><trkpt lat="10.25" lon="7.75"/></trkseg></trk></gpx>'
)
WAYPOINTS = '<wpt lat="10.5" lon="7.25"><name>A</name></wpt><wpt lat="10.25" lon="7.75"/>'
POINT_FORMS = {
    "gps": lambda: text("a.gpx", GPX.format(WAYPOINTS)),
    "folders": lambda: text("a.kml", kml(a=SPOTS[:1], road=[LINE], b=[SPOTS[1], LINE], c=[])),
    "degrees and minutes": lambda: table(Lat=["10°30'N", "10°15'N"], Long=["7°15'E", "7°45'E"]),
    "survey": lambda: table(q7=["10.5 7.25 612.0 4.9", "10.25 7.75 0 5"]),
    "pasted pairs": lambda: table(GPS=["10.5, 7.25", "10.25, 7.75"]),
    "longitude first": lambda: table(**{"lon, lat": ["7.25, 10.5", "7.75, 10.25"]}),
    "with its srid": lambda: table(geom=[f"SRID=32632;{s.wkt}" for s in in_utm(SPOTS)]),
}


@pytest.mark.parametrize("form", POINT_FORMS)
def test_points_in_every_form(form):
    assert same(read(POINT_FORMS[form](), (POINTS,)), SPOTS)


def test_lines_from_a_track_or_from_their_ends():
    assert same(read(text("a.gpx", GPX.format(""))), [LINE])
    ends = "From,From Lat,From Lon,to_lat,to_lon\nA,10.5,7.25,10.25,7.75"
    assert same(read(text("t.csv", ends)), [LINE])


def test_an_outline_longer_than_a_csv_cell_usually_is():
    disc = shapely.Point(7, 10).buffer(1, quad_segs=2000)
    assert same(read(table(wkt=[disc.wkt, SHAPES[0].wkt]))[1:], SHAPES[:1])


def test_a_projected_table_needs_its_system():
    path = table(x=in_utm(SPOTS).x, y=in_utm(SPOTS).y)
    with refused("not in degrees.*x.crs"):
        read(path)
    assert same(read(path, crs="EPSG:32632"), SPOTS)


@pytest.mark.parametrize(
    "files",
    [
        lambda: saved("a.shp", SHAPES) | saved("a.geojson", SHAPES[:1]),
        lambda: saved("a.shp", SHAPES, "2006/") | saved("a.shp", SHAPES[:1], "2019/"),
        lambda: {
            "adm1.zip": packed(saved("a.shp", [shapely.union_all(SHAPES)])),
            "adm2.zip": packed(saved("a.shp", SHAPES)),
        },
    ],
)
def test_layers_that_differ_need_a_choice_and_each_one_offered_works(files):
    path = zip_of(files())
    with refused("several layers") as fault:
        read(path, (POLYGONS,))
    offered = re.search(r"fit: (.*)\. Choose", str(fault.value))[1].split(", ")
    assert not re.search("[0-9a-f]{20}", str(fault.value))
    assert sorted(len(read(path, (POLYGONS,), name)) for name in offered) == [1, 2]
    assert len(read(path, layer="+".join(offered))) == len(read(path, layer="all")) == 3


def test_faults_name_the_users_file():
    broken = {name: part for name, part in saved("a.shp", SHAPES).items() if "shx" not in name}
    with refused(r"given.zip.in.zip.a.shp: cannot be read") as fault:
        read(zip_of({"in.zip": packed(broken)}))
    assert "unpacked" not in str(fault.value)
    with refused("line 2.*not a whole shape"):
        read(table(lat=[1, 2], lon=[1, 2], wkt=["see map", SHAPES[0].wkt]))
    with refused("line 3.*not a whole shape"):
        read(table(wkt=[SHAPES[0].wkt, SHAPES[1].wkt[:30]]))


def test_zips_within_zips_have_a_limit():
    content = packed(saved("a.shp", SHAPES))
    for _ in range(4):
        content = packed({"a.zip": content})
    with refused("zips deep"):
        read(zip_of({"a.zip": content}))


def test_tables_serve_as_regions_and_exclusions():
    path = table("r.csv", demand_mw=[40, 900], wkt=[s.wkt for s in SHAPES])
    wells = table("wells.csv", lat=[10.5, 10.3], lon=[7.25, 7.75], depth=[1, 1])
    clean = rows(local())
    got = rows(local(regions__file=path, siting__exclude=[{"file": wells, "buffer_m": 5000}]))
    assert got["demand_mw"].tolist() == [40, 900]
    assert (clean["eligible_km2"] - got["eligible_km2"]).tolist() == approx([np.pi * 25] * 2, 0.02)


def distance_km(path, log=None, **rule):
    settings = Siting(grid_file=path, **{f"grid_{key}": value for key, value in rule.items()})
    return read_network(settings, BOUNDS, log or Log()).distance_km(np.r_[7.25], np.r_[11.0])[0]


NEAR = shapely.LineString([(7, 11), (8, 11)])
TO_LINE_KM = 55.3  # half a degree of meridian


@pytest.mark.parametrize(
    "columns",
    [
        {"STATUS": ["In service", "Under Construction"]},
        {"stage": [None, "proposed (2030)"]},
        {"under_construction": [False, True]},
        {"proposed:power": [None, "line"]},
        {"type": ["line", "Boundary"]},
    ],
)
def test_the_rule_that_a_networks_warning_offers_works(cli, columns):
    shapes_file("n.geojson", [LINE, NEAR], **columns)
    log = Log()
    assert distance_km("n.geojson", log) < 0.1
    flag = shlex.split(log.warnings[0][log.warnings[0].index("--grid") :])
    rule = dict(part.split("=") for part in flag[1].split(",")[1:])
    log = Log()
    assert distance_km("n.geojson", log, **rule) == approx(TO_LINE_KM, abs=0.1)
    assert not log.warnings
    if "STATUS" in columns:
        assert "1 of 2 rows whose" in cli("explain", "Alpha", "--regions", regions(), *flag).err


def test_a_network_by_voltage_or_by_folder():
    path = shapes_file("n.gpkg", [LINE, NEAR], voltage=["330 kV;132 kV", "33kV"])
    assert distance_km(path, column="Voltage", above=200) == approx(TO_LINE_KM, abs=0.1)
    with refused("in no row"):
        distance_km(path, column="voltage", above=400)
    log = Log()
    distance_km(text("n.kml", kml(Existing=[LINE], Planned=[NEAR])), log)
    assert "column=layer,values=Existing" in log.warnings[0]


def test_a_plain_network_gets_no_warning():
    log = Log()
    columns = {"state": ["Rivers", "Cross River"], "name": ["Power Plant", "Airport Road"]}
    distance_km(shapes_file("n.geojson", [LINE, NEAR], **columns), log)
    assert not log.warnings


def test_a_border_is_no_substation_but_a_yard_is():
    border = shapely.box(6, 9, 9, 11) | shapely.box(7.24, 11.01, 7.25, 11.02)
    log = Log()
    yard = SPOTS[0].buffer(0.002)
    got = distance_km(shapes_file("n.geojson", [yard, border]), log)
    assert got == approx(TO_LINE_KM - 0.2, abs=0.1) and "left out 1" in log.warnings[0]
    with refused("neither lines nor substations"):
        distance_km(shapes_file("b.geojson", [border]))
    distance_km(shapes_file("r.geojson", [LINE, border.boundary]), log)
    assert "closed rings" in log.warnings[1]


def bowl(size=201, cell_m=90):
    """z = r² / 20 km, whose gradient is r / 10 km. Central differences are exact for it."""
    x = (np.arange(size) - size // 2) * cell_m
    radius = np.hypot(x[:, None], x)
    corner = from_origin(500_000 - size * cell_m / 2, 1_160_000, cell_m, cell_m)
    return tif("dem.tif", radius**2 / 20_000, transform=corner, crs="EPSG:32632"), radius


def test_slope_is_the_closed_form_whatever_the_chunks():
    path, radius = bowl()
    grid = open_grid([path], GridRequest("exclusion"), Notes())
    whole = slope_degrees(grid, grid.geometry.whole)
    expected = np.degrees(np.arctan(radius * 0.9996 / 10_000))  # UTM's scale on its meridian
    assert whole[1:-1, 1:-1] == approx(expected[1:-1, 1:-1], abs=1e-3)
    for window in grid.geometry.whole.tiles(64, 50):
        assert (slope_degrees(grid, window) == whole[window.slices]).all()


def test_slope_in_degrees_of_longitude_beside_voids():
    from pyproj import Geod

    metres = np.tile(10.0 * np.arange(20), (20, 1))
    metres[5, 5] = -32768
    path = tif("a.tif", metres, transform=from_origin(7, 60.01, 0.001, 0.001), dtype="int16")
    grid = open_grid([path], GridRequest("exclusion"), Notes())
    slope = slope_degrees(grid, grid.geometry.whole)
    run_m = Geod(ellps="WGS84").inv(7, 60, 7.001, 60)[2]
    assert np.argwhere(np.isnan(slope)).tolist() == [[5, 5]]
    assert slope[np.isfinite(slope)] == approx(np.degrees(np.arctan(10 / run_m)), rel=1e-3)


def test_steep_land_is_excluded():
    path, _ = bowl()
    area = shapes_file("r.gpkg", [shapely.box(8.94, 10.35, 9.06, 10.47)], name=["Bowl"])
    result = local(regions__file=area, siting__exclude=[{"file": path, "slope_above": 25}])
    gentle_km2 = np.pi * (10 * np.tan(np.radians(25))) ** 2
    assert rows(result)["eligible_km2"].item() == approx(gentle_km2, rel=0.02)
    assert "derived from its elevations" in said(result)
    with refused("needs a grid of elevation"):
        read_exclusion(Exclusion(file=area, slope_above=15), BOUNDS, Log())
