"""An ambiguous file names the setting that settles it, and each choice offered does settle it."""

import geopandas as gpd
import numpy as np
import openpyxl
import pytest
import shapely
from rasterio.transform import from_origin

from harmattan import HarmattanError, load_scenario
from harmattan.core.errors import Mend
from harmattan.core.sources import Log
from harmattan.places.ground.ground import read_ground
from harmattan.places.region_table import read_figures
from harmattan.places.regions import read_regions
from harmattan.places.sites import read_sites
from harmattan.readers.loads.profiles import read_load_profile
from harmattan.settings.loads import Load
from harmattan.settings.merging import parse_assignment
from tests.makers import SHAPES, cube, field, local, shapes_file, sun_at, text, tif, wind_at
from tests.readers.series.years import records

BOUNDS = tuple(shapely.total_bounds(SHAPES))
LINE = shapely.LineString([BOUNDS[:2], BOUNDS[2:]])


def sites(settings):
    log = Log()
    read_sites(load_scenario(settings=settings).sites, log)
    return log


def regions(settings):
    read_regions(load_scenario(settings=settings).regions, Log())


def figures(settings):
    scenario = load_scenario(settings=settings)
    read_figures(scenario.table, read_regions(scenario.regions, Log()), Log())


def ground(settings):
    read_ground(
        load_scenario(settings=settings | {"siting.land_cover": False}).siting, BOUNDS, Log()
    )


def load(settings):
    firm = load_scenario(settings=settings).firm
    own = Load(profile_file=firm.load_file, **firm.load.model_dump())
    read_load_profile(own, 1, Log(), "firm.load")


def screening(settings):
    local(**({"wind.height_m": 100} if "wind.files" in settings else {}), **settings)


def sheets(rows):
    book = openpyxl.Workbook()
    book.active.append(["Read me"])
    for name in ("North", "2024"):
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    book.save("t.xlsx")
    return "t.xlsx"


def layers(shapes):
    for name in ("old", "new"):
        frame = gpd.GeoDataFrame({"name": ["A", "B"]}, geometry=list(shapes), crs=4326)
        frame.to_file("l.gpkg", layer=name)
    return "l.gpkg"


def variables():
    speeds = (field(wind_at), "m/s")
    cube(ws_old=speeds, ws_new=speeds, t2m=(field(sun_at), "K")).to_netcdf("w.nc")
    return "w.nc"


def site_file(content, encoding="utf-8", **more):
    settings = {f"sites.{key}": value for key, value in more.items()}
    return {"sites.file": text("s.csv", content, encoding), **settings}


def load_file(header, row):
    return {"firm.load_file": text("l.csv", "\n".join([header, *[row] * 24]))}


def lines(**rule):
    path = shapes_file("n.geojson", [LINE, LINE], status=["Built", "Planned"])
    return {"siting.grid_file": path, **{f"siting.grid_{key}": v for key, v in rule.items()}}


POINTS = [["lat", "lon"], [12, 8.5]]
CASES = {
    "several columns": (
        figures,
        lambda: {"table.file": text("t.csv", "state,pop 2006,pop 2022\nKano,9e6,15e6")},
        Mend("table.columns.population", ("pop 2006", "pop 2022")),
    ),
    "missing column": (
        sites,
        lambda: site_file("owner,lon,up,north\nAda,8.5,12,11"),
        Mend("sites.columns.latitude", ("up", "north")),
    ),
    "misspelt column": (
        sites,
        lambda: site_file("lon,up\n8.5,12", columns={"latitude": "upp"}),
        Mend("sites.columns.latitude", ("up",)),
    ),
    "decimal mark": (
        figures,
        lambda: {"table.file": text("t.csv", "state;gdp\nKano;4.200")},
        Mend("table.decimal", (".", ",")),
    ),
    "several sheets": (
        sites,
        lambda: {"sites.file": sheets(POINTS)},
        Mend("sites.sheet", ("North", "2024")),
    ),
    "misspelt sheet": (
        sites,
        lambda: {"sites.file": sheets(POINTS), "sites.sheet": "South"},
        Mend("sites.sheet", ("North", "2024")),
    ),
    "sheets of shapes": (
        ground,
        lambda: {"siting.grid_file": sheets([["name", "wkt"], ["A", LINE.wkt]])},
        Mend("siting.grid_layer", ("North", "2024")),
    ),
    "several layers": (
        regions,
        lambda: {"regions.file": layers(SHAPES)},
        Mend("regions.layer", ("old", "new")),
    ),
    "misspelt layer": (
        regions,
        lambda: {"regions.file": layers(SHAPES), "regions.layer": "older"},
        Mend("regions.layer", ("old", "new")),
    ),
    "layers of the second exclusion": (
        ground,
        lambda: {"siting.exclude": [shapes_file("e.geojson", SHAPES), layers(SHAPES)]},
        Mend("siting.exclude.2.layer", ("old", "new")),
    ),
    "column of a rule": (
        ground,
        lambda: lines(column="state", values="Built"),
        Mend("siting.grid_column", ("status",)),
    ),
    "value of a rule": (
        ground,
        lambda: lines(column="status", values="Existing"),
        Mend("siting.grid_values", ("Built", "Planned")),
    ),
    "several variables": (
        screening,
        lambda: {"wind.files": variables()},
        Mend("wind.variable", ("ws_old", "ws_new")),
    ),
    "misspelt variable": (
        screening,
        lambda: {"wind.files": variables(), "wind.variable": "ws"},
        Mend("wind.variable", ("ws_old", "ws_new")),
    ),
    "unit of wind": (
        screening,
        lambda: {"wind.files": tif("w.tif", np.full((20, 20), 45.0))},
        Mend("wind.unit", ("knots", "km/h", "mph")),
    ),
    "unit of sun": (
        screening,
        lambda: {"solar.files": tif("s.tif", np.full((20, 20), 6000.0))},
        Mend("solar.unit", ("Wh/m²/day", "MJ/m²/year")),
    ),
    "unit of load": (
        load,
        lambda: load_file("load", "5"),
        Mend("firm.load.unit", ("kW", "MW", "W", "kWh", "MWh", "Wh")),
    ),
    "column of load": (
        load,
        lambda: load_file("Feeder A (kW),Feeder B (kW)", "5,7"),
        Mend("firm.load.columns.load", ("Feeder A (kW)", "Feeder B (kW)")),
    ),
    "fixed words": (
        regions,
        lambda: {"siting.method": "cheap"},
        Mend("siting.method", ("best", "mean", "capital")),
    ),
}


def refusal(read, settings):
    with pytest.raises(HarmattanError) as fault:
        read(settings)
    return fault.value


def chosen(mend, choice):
    return dict([parse_assignment(f"{mend.setting}={choice}")])


@pytest.mark.parametrize("case", CASES)
def test_each_choice_settles_the_fault(case):
    read, make, expected = CASES[case]
    settings = make()
    assert refusal(read, settings).mend == expected
    for choice in expected.choices:
        read(settings | chosen(expected, choice))


def test_a_guessed_encoding_offers_those_that_fit():
    settings = site_file("name,lat,lon\n" + "Новая деревня" + ",12,8.5", "cp1251")
    (mend,) = [one.mend for one in sites(settings).notices if one.code == "encoding-guessed"]
    assert "cp1251" in mend.choices and "utf-8" not in mend.choices
    assert refusal(sites, settings | {"sites.encoding": "utf-8"}).mend == mend
    for choice in mend.choices:
        codes = [one.code for one in sites(settings | chosen(mend, choice)).notices]
        assert "encoding-guessed" not in codes


def test_an_unused_column_is_offered():
    settings = site_file("lat,lon,Size\n12,8.5,5")
    (mend,) = [one.mend for one in sites(settings).notices if one.code == "column-not-used"]
    assert mend.choices == ("Size",)
    assert "column-not-used" not in [
        one.code for one in sites(settings | chosen(mend, "Size")).notices
    ]


def test_a_station_offers_its_columns_units_and_height():
    rows = "".join(
        f"\n2024-01-01 {hour:02d}:00,{hour % 7 + 1},{hour % 5 + 1}" for hour in range(24)
    )
    path = text("m.csv", "time,mast A,mast B" + rows)

    def read(height=10, unit=None, **columns):
        return records(path, unit, height, columns=columns)[1]

    mend = refusal(lambda _: read(), None).mend
    assert mend == Mend("records.columns.wind", ("mast A", "mast B"))
    assert refusal(lambda _: read(None, wind="mast A"), None).mend == Mend("wind.height_m")
    for header in mend.choices:
        (units,) = [one.mend for one in read(wind=header).notices if one.code == "unit-assumed"]
        assert units == Mend("wind.unit", ("m/s", "knots", "km/h", "mph"))
        for unit in units.choices:
            assert not read(unit=unit, wind=header).warnings


def test_the_unit_of_wind_is_not_offered_for_another_column():
    rows = "".join(f"\n2024-01-01 {hour:02d}:00,{hour % 7 + 1},{hour + 9}" for hour in range(24))
    _, log = records(text("m.csv", "time,wind (m/s),hut temperature" + rows), height=10)
    assert [one.mend for one in log.notices if one.code == "unit-assumed"] == [None]


def test_a_missing_coordinate_system_names_its_setting():
    metres = from_origin(0, 1_600_000, 50_000, 50_000)
    settings = {"wind.files": tif("w.tif", np.full((20, 20), 6.0), transform=metres, crs=None)}
    assert refusal(screening, settings).mend == Mend("wind.crs")
    screening(settings | {"wind.crs": "EPSG:32632"})


@pytest.mark.parametrize(
    ("settings", "key"),
    [
        ({"finance.years": -1}, "finance.years"),
        ({"finance.yeers": 9}, "finance.yeers"),
        ({"firm.shares_pct": [50, 500]}, "firm.shares_pct"),
        ({"siting.land_cover_classes": ["lava"]}, "siting.land_cover_classes"),
        ({"siting.exclude": ["a", {"file": "b", "buffer_m": -1}]}, "siting.exclude.2.buffer_m"),
        ({"sites.columns.name": [1]}, "sites.columns.name"),
    ],
)
def test_a_bad_setting_names_its_key(settings, key):
    assert refusal(regions, settings).mend == Mend(key)


def test_one_exclusion_of_a_scenario_file_is_set_by_its_position():
    path = text("s.toml", '[siting]\nexclude = ["a.gpkg", {file = "b.gpkg", buffer_m = 5}]')
    settings = {"siting.exclude.1.layer": "x", "siting.exclude.2.layer": "y"}
    first, second = load_scenario(path, settings=settings).siting.exclude
    assert (first.file.name, first.layer, second.layer, second.buffer_m) == ("a.gpkg", "x", "y", 5)


def test_an_exclusion_given_by_its_flag_is_set_by_its_position(cli):
    own = ("--regions", str(shapes_file("r.geojson", SHAPES, name=["A", "B"], demand_mw=[1, 2])))
    small = [shape.centroid.buffer(0.05) for shape in SHAPES]
    cli("screen", *own, "--set", "siting.exclude.1.layer=new", "--exclude", layers(small))
    (rule,) = load_scenario("outputs/run.json").siting.exclude
    assert rule.layer == "new"
