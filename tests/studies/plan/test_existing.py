"""A planner's own plants, links and regions."""

import geopandas as gpd
import pandas as pd
import pytest
import shapely

import harmattan
from harmattan import HarmattanError
from harmattan.core.sources import Log
from harmattan.scenario.opening import open_regions
from harmattan.studies.plan.areas import Areas
from harmattan.studies.plan.existing import read_links, read_plants
from tests.studies.plan.small import written


@pytest.fixture(scope="module")
def areas():
    return Areas.of(open_regions(harmattan.load_scenario(), Log()).selected, are_bundled=True)


def settings(**files):
    given = {f"plan.{name}.file": written(f"{name}.csv", text) for name, text in files.items()}
    return harmattan.load_scenario(settings=given).plan


def plants(areas, text, log=None):
    names = areas.places["region"]
    found = read_plants(settings(plants=text), areas, log or Log())
    return [(names[one.region], one.kind, one.installed_mw, one.available_mw) for one in found]


def links(areas, text, log=None):
    found = read_links(settings(links=text), areas, log or Log())
    return {(areas.names[start], areas.names[end]): mw for (start, end), mw in found.items()}


def test_the_bundled_plants_add_up_to_the_regulators_total(areas):
    found = read_plants(settings(), areas, Log())
    assert len(found) == 28
    assert sum(one.installed_mw for one in found) == pytest.approx(13_625, abs=5)


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("state,fuel,capacity_mw\nLagos,gas,100", ("Lagos", "open cycle", 100, 40)),
        (
            "State;Type;Installed (kW)\nNiger State;Hydro;2500,5",
            ("Niger", "hydro", 2.5005, 1.25025),
        ),
        ("state,fuel,mw,available_mw\nNG-RI,CCGT,100,90", ("Rivers", "combined cycle", 100, 90)),
        ("lat,lon,fuel,capacity (GW)\n12.0,8.5,Solar PV,0.01", ("Kano", "solar", 10, 10)),
        ("state,fuel,type,mw\nRivers,Gas,CCGT,100", ("Rivers", "combined cycle", 100, 40)),
        ("Location,State,fuel,mw\nIkorodu,Lagos,Steam,100", ("Lagos", "open cycle", 100, 40)),
        (
            "state,fuel,No. of units,Unit size (MW)\nLagos,Thermal,6,220",
            ("Lagos", "open cycle", 1320, 528),
        ),
        (
            "plant,state,fuel,mw\nA,Lagos,gas,100\nLagos Total,Lagos,gas,100\nTotal gas,,,100",
            ("Lagos", "open cycle", 100, 40),
        ),
        (
            "Name,Fueltype,Technology,Capacity,DateIn,DateOut,lat,lon\n"
            "A,Natural Gas,CCGT,650,2009.0,,4.85,7.25\nB,Natural Gas,OCGT,60,1965,2005,4.85,7.25\n"
            "C,Hard Coal,Steam Turbine,4000,1990,,-26,29",
            ("Rivers", "combined cycle", 650, 260),
        ),
    ],
)
def test_plants_are_read_as_planners_write_them(areas, text, expected):
    assert plants(areas, text) == [pytest.approx(expected)]


@pytest.mark.parametrize(
    ("row", "cause"),
    [
        ("Lagos,coal,100,", "not a kind of plant"),
        ("Lagos,pumped hydro,100,", "not a kind of plant"),
        ("Kano,solar thermal,100,", "not a kind of plant"),
        ("Niger,Solar/Hydro,100,", "names hydro and solar"),
        ("Lagos,OCGT/CCGT,100,", "its own row"),
        ("Atlantis,gas,100,", "no region or area"),
        ("Lagos,gas,,", "line 2"),
        ("Lagos,gas,-5,", "line 2"),
        ("Lagos,gas,100,120", "more than the installed"),
    ],
)
def test_a_bad_plant_is_refused(areas, row, cause):
    with pytest.raises(HarmattanError, match=cause):
        plants(areas, f"state,fuel,capacity_mw,available_mw\n{row}\n")


def test_links_between_two_areas_add_up_and_those_within_one_are_named(areas):
    text = (
        "from,to,capacity_mw,kv,circuits\nLagos,Ogun,300,,\nOyo,Lagos,,330,2\nKano,Katsina,50,,\n"
    )
    assert links(areas, text, log := Log()) == {("Ibadan", "Lagos"): 1300}
    assert "lines 4 are not used" in log.warnings[0]


def test_only_plants_in_service_in_the_plans_year_count(areas):
    rows = [
        "1,Operating,,",
        "2,,1985-1987,2030",
        "4,Under construction,2030-06-01,",
        "8,Planned,2031,",
        "16,Planned,,",
        "32,Retired,1980,",
        "64,Not operational,,",
        "128,Operating,1990,2029",
    ]
    text = "state,fuel,mw,Status,Year commissioned,Retirement year\n"
    found = plants(areas, text + "".join(f"Lagos,gas,{row}\n" for row in rows), log := Log())
    assert [plant[2] for plant in found] == [1, 2, 4]
    assert len(log.warnings) == 4
    with pytest.raises(HarmattanError, match="no known status"):
        plants(areas, text + "Lagos,gas,1,Not yet commissioned,,\n")


@pytest.mark.parametrize(
    ("text", "said"),
    [
        ("state,fuel,mw,available_mw\nNiger,hydro,760,700", "taken as its mean output"),
        ("state,fuel,mw,available_mw\nKano,solar,100,20", "in full sun"),
        ("state,fuel,mw,units\nLagos,gas,220,6", "all together"),
        ("state,fuel,mw,units\nLagos,gas,1320,6 x 220", "all together"),
        ("state,fuel,mw,lat,lon\nLagos,gas,100,12,8.5", "The name is used"),
        ("state,fuel,mw,remarks\nLagos,gas,100,burnt down", "'remarks'"),
    ],
)
def test_a_doubtful_plant_is_warned_of(areas, text, said):
    plants(areas, text, log := Log())
    (warning,) = log.warnings
    assert said in warning


@pytest.mark.parametrize(
    ("text", "mw"),
    [
        ("from,to,mw\nLagos,Ogun,300\nOgun,Lagos,300", 300),
        ("from,to,mw\nLagos,Ogun,300\nLagos,Ogun,300\nOgun,Lagos,300\nOgun,Lagos,300", 600),
        ("from,to,mw\nLagos,Ogun,300\nOgun,Lagos,100", 400),
        ("from,to,mw,status\nLagos,Ogun,300,existing\nLagos,Oyo,500,proposed", 300),
        ("From,To,Voltage (kV),Circuit type\nLagos,Ogun,330,DC\nLagos,Oyo,132,SC", 1100),
        ("From,To,No. of circuits,Capacity per circuit (MW)\nLagos,Ogun,2,700", 1400),
        ("From,To,Rating (MVA)\nLagos,Ogun,777", 777),
        ("bus0,bus1,v_nom,num_parallel\nLagos,Ogun,330,2", 1000),
    ],
)
def test_links_are_read_as_planners_write_them(areas, text, mw):
    assert links(areas, text) == {("Ibadan", "Lagos"): mw}


def test_a_link_with_no_rating_is_refused(areas):
    with pytest.raises(HarmattanError, match="Give its capacity_mw"):
        links(areas, "from,to,kv\nLagos,Ogun,33\n")


def test_the_zones_of_own_regions_are_the_areas():
    boxes = [shapely.box(lon, 10, lon + 1, 11) for lon in (7, 8, 9)]
    columns = {"name": ["A", "B", "C"], "zone": ["West", "West", "East"], "demand_mw": [10, 20, 30]}
    gpd.GeoDataFrame(columns, geometry=boxes, crs=4326).to_file("own.geojson")
    found = harmattan.plan(
        renewables=0,
        rates=12,
        plants=written("plants.csv", "region,fuel,capacity_mw\nA,gas,1000\n"),
        links=written("links.csv", "from,to,capacity_mw\nWest,East,5\n"),
        settings={"regions.file": "own.geojson"},
    )
    assert dict(found.builds[["region", "area"]].to_numpy()) == {
        "A": "West",
        "B": "West",
        "C": "East",
    }
    (line,) = found.lines.to_dict("records")
    assert line["existing_mw"] == 5 and line["new_mw"] > 25
    assert found.results["demand_twh"].tolist() == pytest.approx([60 * 8760 / 1e6])


def test_the_pypsa_folder_has_every_plant_of_regions_with_no_codes():
    boxes = [shapely.box(lon, 10, lon + 1, 11) for lon in (7, 9)]
    columns = {"name": ["A", "B"], "zone": ["West", "East"], "demand_mw": [10, 20]}
    gpd.GeoDataFrame(columns, geometry=boxes, crs=4326).to_file("own.geojson")
    found = harmattan.plan(
        renewables=40,
        rates=12,
        plants=written("plants.csv", "region,fuel,capacity_mw\nA,gas,100\nB,gas,100\n"),
        settings={"regions.file": "own.geojson"},
    )
    found.save_pypsa("pypsa")
    generators = pd.read_csv("pypsa/generators.csv", index_col="name")
    solar_mw = generators.loc[["A solar", "B solar"], "p_nom"]
    assert solar_mw.tolist() == pytest.approx(found.builds["solar_mw"].tolist())
