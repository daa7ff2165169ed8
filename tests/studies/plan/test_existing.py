"""A planner's own plants, links and regions."""

import geopandas as gpd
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


def plants(areas, text):
    names = areas.places["region"]
    found = read_plants(settings(plants=text), areas, Log())
    return [(names[one.region], one.kind, one.installed_mw, one.available_mw) for one in found]


def links(areas, text, log=None):
    found = read_links(settings(links=text).links, areas, log or Log())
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
    ],
)
def test_plants_are_read_as_planners_write_them(areas, text, expected):
    assert plants(areas, text) == [pytest.approx(expected)]


@pytest.mark.parametrize(
    ("row", "cause"),
    [
        ("Lagos,coal,100,", "not a kind of plant"),
        ("Lagos,pumped hydro,100,", "not a kind of plant"),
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
