"""What a message offers, typed as it is offered, works."""

import re
import shlex

import pytest
from pytest import approx

from harmattan import HarmattanError, load_scenario
from harmattan.core.notices import Notes
from harmattan.core.sources import Log
from harmattan.core.text_files import read_json, read_toml
from harmattan.places.region_table import read_figures
from harmattan.places.regions import read_regions
from harmattan.places.sites import read_sites
from harmattan.readers.grids.opening import open_grid
from harmattan.readers.grids.request import WIND_SPEED, GridRequest
from harmattan.settings.merging import parse_assignment
from tests.makers import refused, text
from tests.readers.tables.test_columns import workbook


def typed(*assignments):
    return load_scenario(settings=dict(parse_assignment(shlex.split(a)[0]) for a in assignments))


def kano(scenario):
    return read_figures(scenario.table, read_regions(scenario.regions, Log()), Log()).states.loc[
        "Kano"
    ]


def site(scenario):
    found = read_sites(scenario.sites, Log())
    return {"latitude": found.lat[0], "demand": found.demand_mw[0]}


@pytest.mark.parametrize(
    ("read", "content", "fill", "key", "value"),
    [
        (kano, "state,2006,2022\nKano,9,15", "2022", "population", 15),
        (kano, "state,pop 2006,pop 2022\nKano,9,15", "pop 2022", "population", 15),
        (kano, "state,2022-07-01\nKano,15", "2022-07-01", "population", 15),
        (kano, "State,Population,\n,2006,2022\nKano,9,15", "Population 2022", "population", 15),
        (kano, "state;gdp\nKano;4.200", "", "gdp", 4.2),
        (kano, "state,gdp,demand (MVA)\nKano,4,1", "", "gdp", 4),
        (site, "lon,up\n8.5,12", "up", "latitude", 12),
        (site, "lon,lat,demand_kw,Capacity (beds?),Size (kVA)\n8.5,12,5,1,1", "", "demand", 0.005),
    ],
)
def test_the_setting_that_a_refusal_offers(read, content, fill, key, value):
    file = f"{'table' if read is kano else 'sites'}.file={text('t.csv', content).name}"
    with pytest.raises(HarmattanError) as refusal:
        read(typed(file))
    offered = re.search(r'--set (\S+=(?:"HEADER"|none|\.))', str(refusal.value))[1]
    assert read(typed(file, offered.replace("HEADER", fill)))[key] == approx(value)


def test_the_header_that_a_warning_offers():
    log = Log()
    text("s.csv", "lat,lon,Size\n12,8.5,5")
    read_sites(typed("sites.file=s.csv").sites, log)
    offered = re.search(r"such as '(.*)'", log.warnings[0])[1]
    text("s.csv", f"lat,lon,{offered}\n12,8.5,5")
    assert read_sites(typed("sites.file=s.csv").sites, Log()).capacity_mw == approx([5])


def test_a_grid_in_a_table_offers_only_settings_that_exist():
    path = text("g.csv", "lat,lon,gps lon,Longitude,wind\n12,8,8,9,5")
    with refused("the header 'longitude'"):
        open_grid([path], GridRequest("wind", quantities=WIND_SPEED), Notes())


def test_numbers_stand_for_names():
    scenario = typed("wind.variable=1", "table.sheet=2022", "regions.select=7")
    assert (scenario.wind.variable, scenario.table.sheet) == ("1", "2022")
    assert scenario.regions.select == ("7",)


def test_choices_ignore_case():
    scenario = typed("finance.basis=REAL", "siting.method=Mean", "wind.turbine=HIGH-WIND")
    assert scenario == typed("finance.basis=real", "siting.method=mean", "wind.turbine=high-wind")
    path = workbook([["State", "Leute"], ["Kano", 15]])
    named = typed(f"table.file={path}", "table.sheet=SHEET", "table.columns.Population=LEUTE")
    assert kano(named)["population"] == 15


@pytest.mark.parametrize("depth", [200, 5000])
def test_deep_nesting_is_refused(depth):
    lists, keys = "[" * depth + "]" * depth, ".".join("a" * depth)
    tables = "{a=" * depth + "1" + "}" * depth
    for read in (
        lambda: read_toml(text("a.toml", f"a = {lists}")),
        lambda: read_toml(text("a.toml", f"a = {tables}")),
        lambda: read_toml(text("a.toml", f"[{keys}]")),
        lambda: read_json(text("a.json", lists)),
        lambda: typed(f"title={lists}"),
        lambda: typed(f"{keys}=1"),
    ):
        with refused("nested over 100 levels"):
            read()


def test_settings_are_never_read_in_a_guessed_encoding():
    assert read_toml(text("a.toml", 'title = "Café"', "cp1252")) == {"title": "Café"}
    assert read_toml(text("a.toml", "a = 1 # Новая деревня", "cp1251")) == {"a": 1}
    with refused("Save it as UTF-8"):
        read_toml(text("a.toml", 'title = "Новая деревня"', "cp1251"))
