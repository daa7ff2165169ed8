"""Which rows of a boundary file become regions, and under which names."""

import pytest
import shapely

from harmattan.core.sources import Log
from harmattan.nigeria.names import state_table
from harmattan.nigeria.states import state_shapes
from harmattan.places.regions import read_regions
from harmattan.settings.map_files import RegionSettings
from tests.makers import shapes_file

IN_KANO = [shapely.box(8.2 + at / 10, 11.6, 8.3 + at / 10, 11.8) for at in range(4)]
IN_KENYA = [shapely.box(36 + at, 0, 37 + at, 1) for at in range(4)]
STATES = [state_shapes()[state_table().index.get_loc(name)] for name in ("Borno", "Yobe")]
LAKE = shapely.box(13.7, 12.9, 14, 13.3)
ABCD = list("ABCD")


def read(shapes, name_column=None, **columns):
    """The regions' names, and the warnings."""
    log, path = Log(), shapes_file("in.geojson", shapes, **columns)
    frame = read_regions(RegionSettings(file=path, name_column=name_column), log).frame
    return list(frame["region"]), " ".join(log.warnings)


@pytest.mark.parametrize(
    ("columns", "names"),
    [
        ({"country": ["NG"] * 4, "GADM_ID": ABCD}, ABCD),
        ({"NAME_0": ["Nigeria", "Nigeria", "Niger", "Niger"], "label": ABCD}, ABCD),
        ({"zone": ["North", "North", "North", "South"], "label": ABCD}, ABCD),
        ({"state": ["Kano"] * 4, "LGA_NAM": ABCD}, ABCD),
        ({"name": ["Nigeria"] * 4, "province": ABCD}, ABCD),
        ({"country": ["NG"] * 4, "OBJECTID": [1, 2, 3, 4]}, list("1234")),
    ],
)
def test_a_groups_name_gives_way_to_a_column_that_tells_rows_apart(columns, names):
    found, warned = read(IN_KANO, **columns)
    assert found == names and f'regions.name_column="{next(iter(columns))}"' in warned


def test_the_named_column_joins_rows_without_a_warning():
    assert read(IN_KENYA, "country", country=["KE"] * 4, label=ABCD) == (["KE"], "")


@pytest.mark.parametrize(
    ("columns", "names"),
    [
        ({"country": ["KE"] * 4}, ["KE"]),
        ({"kind": ["Urban", "Rural"] * 2}, ["Rural", "Urban"]),
        ({"name": ["X", "X", "Y", "Y"], "label": ABCD}, ["X", "Y"]),
    ],
)
def test_a_doubtful_join_is_warned_of(columns, names):
    found, warned = read(IN_KENYA, **columns)
    assert found == names and "are joined" in warned and "regions.name_column" in warned


def test_a_region_in_parts_is_joined_without_a_warning():
    assert read(IN_KENYA, name=["X", "X", "Y", "Z"]) == (["X", "Y", "Z"], "")


def test_an_unknown_column_of_one_value_is_no_name():
    found, warned = read(IN_KENYA, kind=["Province"] * 4)
    assert len(found) == 4 and "numbered" in warned


@pytest.mark.parametrize(
    "name", ["Lake", "LAKE", "Lac", "Chad Lake", "Water", "Lake Chad (Nigeria)", "Lagos_Lagoon"]
)
def test_water_among_states_is_left_out(name):
    assert read([*STATES, LAKE], name=["Borno", "Yobe", name]) == (["Borno", "Yobe"], "")


def test_among_smaller_areas_only_a_bare_word_is_surely_water():
    found, warned = read(IN_KANO, name=["A", "B", "Lake", "Lake View"])
    assert found == ["A", "B", "Lake View"] and "Lake View may be water" in warned


def test_abroad_a_lake_may_be_a_province_unless_its_type_says_water():
    types = ["County", "County", "County", "Water body"]
    found, warned = read(IN_KENYA, name=["A", "B", "Lac", "Victoria"], ENGTYPE_1=types)
    assert found == ["A", "B", "Lac"] and "Lac may be water" in warned


def test_a_country_among_its_provinces_is_warned_of():
    _, warned = read([*IN_KENYA, shapely.union_all(IN_KENYA)], name=[*ABCD, "Kenya"])
    assert "Kenya covers 4 of the other regions" in warned
