import geopandas as gpd
import numpy as np
import pytest
import shapely
from pytest import approx
from scipy.optimize import brentq

from harmattan.core.sources import Log
from harmattan.nigeria.names import state_table
from harmattan.nigeria.states import STATES_FILE, state_shares
from harmattan.places.demand.by_region import demand_in_proportion
from harmattan.places.selection import load_places
from harmattan.scenario.loading import load_scenario
from tests.makers import refused, said, shapes_file, text, tif

STATES = gpd.read_file(STATES_FILE).set_index("state").geometry
PEOPLE = state_table()["population_2022"]
KANO_MW = 1035.5 * (15_462_177 / 7_476_805) * (4.2 / 7.96)


def load(**settings):
    log = Log()
    dotted = {key.replace("__", "."): value for key, value in settings.items()}
    scenario = load_scenario(settings=dotted)
    return load_places(scenario.regions, scenario.table, scenario.demand, {}, log).set_index(
        "region", drop=False
    ), log


def mw(**settings):
    return load(**settings)[0]["demand_mw"]


def two_regions(cover, state="Kano", **columns):
    """The western `cover` of a state, cut in two."""
    shape = STATES[state]
    west, _, east, _ = shape.bounds

    def edge(share):
        return brentq(
            lambda x: (shape & shapely.box(0, 0, x, 20)).area / shape.area - share, west, east + 1
        )

    middle, end = edge(cover / 2), edge(cover) if cover < 1 else east
    parts = [shape & shapely.box(0, 0, middle, 20), shape & shapely.box(middle, 0, end, 20)]
    return shapes_file("two.geojson", parts, name=["A", "B"], state=[state] * 2, **columns)


def test_the_formula_is_set_beside_the_grid():
    places, log = load()
    words = demand_in_proportion(places)
    assert "23.1 GW, 42% of it in Lagos; the grid delivers 3.5 GW, about 29%" in words
    assert "totals 23.1 GW, against 3.5 GW from Nigeria's grid" in said(log)
    assert "totals 1.1 GW; the grid delivers 3.5 GW to all" in demand_in_proportion(
        places.loc[["Kano"]]
    )
    assert "totals 9.0 GW" in said(load(demand__national_total_mw=9000)[1])


def test_each_companys_offtake_goes_to_its_states():
    gwh = mw(demand__model="offtake") * 8.76
    assert gwh.sum() == approx(30_762.8) and gwh["Lagos"] == approx(4170.4 + 4784.0)
    assert gwh[["Adamawa", "Borno", "Taraba", "Yobe"]].sum() == approx(752.6)
    assert gwh["Kano"] == approx(1611.2 * 15_462_177 / (15_462_177 + 10_368_483 + 7_499_059))
    scaled = mw(demand__model="offtake", demand__national_total_mw=20_000)
    assert scaled.to_numpy() == approx(gwh.to_numpy() * 20_000 / 30_762.8)


def test_offtake_grows_with_people_from_the_year_it_was_metered():
    later = mw(demand__model="offtake", demand__target_year=2030)
    assert later["Lagos"] == approx(8954.4 / 8.76 * 1.0184**5)


def test_offtake_follows_a_table():
    table = text("t.csv", "state,population,demand_mw\nKano,17867542,\nLagos,,2000")
    got = mw(demand__model="offtake", table__file=table)
    assert (got["Kano"], got["Lagos"]) == approx((1611.2 / 8.76 / 2, 2000))


def test_offtake_is_refused_abroad():
    path = shapes_file("b.geojson", [shapely.box(1.7, 7, 2.4, 7.5)], name=["Zou"], population=[9])
    with refused("outside Nigeria.*offtake"):
        load(regions__file=path, demand__model="offtake")


@pytest.mark.parametrize(
    ("key", "value", "beside"),
    [
        ("reference_mw", 500, {"demand__model": "offtake"}),
        ("reference_region", "Kano", {"demand__model": "offtake"}),
        ("gdp_exponent", 0, {"demand__model": "offtake"}),
        ("gdp_growth_pct", 3, {"demand__model": "offtake", "demand__target_year": 2030}),
        ("reference_mw", 500, {"demand__national_total_mw": 9000}),
        ("base_year", 2006, {}),
    ],
)
def test_a_setting_with_no_effect_is_named(key, value, beside):
    (plain, quiet), (places, log) = load(**beside), load(**beside, **{f"demand__{key}": value})
    assert places["demand_mw"].to_numpy() == approx(plain["demand_mw"].to_numpy())
    assert f"demand.{key} has no effect" in said(log) and "no effect" not in said(quiet)


def test_settings_with_no_effect_abroad_are_named():
    path = shapes_file("b.geojson", [shapely.box(1.7, 7, 2.4, 7.5)], name=["Zou"], population=[9])
    grid = tif("people.tif", np.ones((2, 2)))
    _, log = load(regions__file=path, demand__reference_mw=5, demand__population_file=grid)
    assert "reference_mw has no effect" in said(log) and "population_file has no" in said(log)


@pytest.mark.parametrize("cover", [0.1, 0.71, 0.85, 0.9, 1])
def test_given_populations_decide_the_share(cover):
    got = mw(regions__file=two_regions(cover, population=[1e6, 3e6]))
    assert got.to_numpy() == approx(np.array([1e6, 3e6]) / PEOPLE["Kano"] * KANO_MW)
    assert round(got.sum()) == 292


@pytest.mark.parametrize(
    ("people", "share", "odd"),
    [(0.25, 0.25, True), (0.8, 0.85, False), (0.93, 1, False), (2, 1, True)],
)
def test_regions_that_fill_a_state_get_it_all_only_with_about_its_people(people, share, odd):
    parts = np.array([0.25, 0.75])
    places, log = load(regions__file=two_regions(1, population=parts * people * PEOPLE["Kano"]))
    assert places["demand_mw"].to_numpy() == approx(parts * share * KANO_MW)
    assert ("do not fit the land" in said(log)) == odd


def test_a_joined_region_loses_only_its_own_figures():
    boxes = [shapely.box(8.3 + i / 10, 11.8, 8.35 + i / 10, 11.9) for i in range(3)]
    path = shapes_file("j.geojson", boxes, name=["A", "B", "B"], demand_mw=[7.0, 1, 2])
    places, log = load(regions__file=path)
    assert places["demand_mw"].iloc[0] == 7 and "figures of B are not used" in said(log)


def test_a_regions_states_change_smoothly_as_it_crosses_a_border():
    west = np.arange(7.6, 9.2, 0.01)
    shares = state_shares(shapely.box(west, 11.2, west + 1, 12.2))
    assert shares.max() == 1 and shares.max(axis=1).min() < 0.6
    assert np.abs(np.diff(shares, axis=0)).max() < 0.06


@pytest.mark.parametrize("seed", range(4))
def test_no_small_change_of_land_or_people_makes_demand_jump(seed):
    random = np.random.default_rng(seed)
    state = random.choice(PEOPLE.index)
    whole, people = mw()[state], PEOPLE[state] * random.uniform(0.01, 0.35, 2)
    covers = np.append(np.arange(0.66, 0.94, 0.02) + random.uniform(0, 0.02), 1)

    def share(cover, people):
        columns = {"population": people} if seed else {}  # the first shares by area
        return mw(regions__file=two_regions(cover, state, **columns)).sum() / whole

    shares = np.array([share(cover, people) for cover in covers])
    slopes = np.diff(shares) / np.diff(covers)
    assert slopes.min() > -1e-9 and slopes.max() < 8.2
    assert shares[-1] == approx(shares[0] if seed else 1)
    assert shares[0] == approx(people.sum() / PEOPLE[state] if seed else covers[0], rel=0.01)
    at = random.integers(len(covers))
    assert share(covers[at], people * 1.01) == approx(shares[at], rel=0.0101)


def test_a_city_left_out_keeps_its_demand_however_little_land_it_has():
    names = ["Abaji", "Bwari", "Gwagwalada", "Kuje", "Kwali"]  # all but the Municipal Area
    fct = "Federal Capital Territory"
    edges = np.linspace(*STATES[fct].bounds[::2], 6)
    strips = shapely.intersection(STATES[fct], shapely.box(edges[:-1], 0, edges[1:], 20))
    path = shapes_file("l.gpkg", strips, lga=names, state=[fct] * 5, population=[3e5] * 5)
    assert mw(regions__file=path).sum() == approx(mw()[fct] * 1.5e6 / PEOPLE[fct])


def test_a_target_year_grows_given_populations():
    path = two_regions(0.5, population=[1e6, 3e6], gdp=[10, 20])
    places, _ = load(regions__file=path, demand__target_year=2032, demand__gdp_growth_pct=2)
    people = np.array([1e6, 3e6]) * 1.0275**10
    assert places["population"].to_numpy() == approx(people)
    assert places["gdp"].to_numpy() == approx(np.array([10, 20]) * 1.02**10)
    assert places["demand_mw"].to_numpy() == approx(people / PEOPLE["Kano"] * KANO_MW * 1.02**10)


def test_a_regions_own_growth_moves_its_share():
    table = text("t.csv", "name,population,growth_pct\nA,7000000,5\nB,7000000,")
    places, _ = load(regions__file=two_regions(1), table__file=table, demand__target_year=2032)
    people = 7e6 * np.array([1.05, 1.0275]) ** 10
    assert places["population"].to_numpy() == approx(people)
    assert places["demand_mw"].to_numpy() == approx(people / people.sum() * KANO_MW * 1.0275**10)


@pytest.mark.realdata
def test_each_states_own_lgas_sum_to_it_though_their_people_do_not(real):
    lgas = gpd.read_file(real / "boundaries/nga_admbnda_adm2_osgof_20190417.shp")
    lgas["population"] = np.random.default_rng(0).uniform(5e4, 3e5, len(lgas))
    states = mw()
    for half in np.array_split(states.index, 2):
        lgas[lgas["ADM1_EN"].isin(half)].to_file("half.gpkg")
        got = load(regions__file="half.gpkg")[0].groupby("zone")["demand_mw"].sum()
        assert got.to_dict() == approx(states[half].to_dict())
