"""The business case across a list of sites, and the choice that a budget makes among them."""

from itertools import product

import numpy as np
import pandas as pd
import pytest
import shapely
from pytest import approx
from scipy.optimize import LinearConstraint, milp

import harmattan
from harmattan.core.sources import Log
from harmattan.nigeria.state_figures import state_population
from harmattan.places.sites import read_sites
from harmattan.settings.map_files import SiteSettings
from harmattan.studies.village.business import budget
from harmattan.studies.village.business.budget import most_connections
from tests.makers import shapes_file, text

ANSWERS = [
    "capex_usd_per_connection",
    "tariff_needed_ngn_per_kwh",
    "grant_needed_usd_per_connection",
]
SITES = """Village,Lat,Lon,No. of connections,Households,Population (2023)
Own count,12.0,8.5,500,900,9000
By households,11.5,8.3,,240,9000
By people,11.7,8.9,,,"5,060"
Blank,11.8,8.4,,,
Nowhere,,,300,,
"""


def alone(site):
    settings = {"site.latitude": site.latitude, "site.longitude": site.longitude}
    settings["business.connections"] = int(site.connections)
    case = harmattan.village(settings=settings).values["business"]
    return [case[key] for key in ANSWERS]


@pytest.fixture(scope="module")
def funded(tmp_path_factory):
    folder = tmp_path_factory.mktemp("funded")
    line = shapely.LineString([(8.55, 11.9), (8.55, 12.1)])
    settings = {
        "regions.select": "Kano,Borno",
        "sites.file": text(folder / "sites.csv", SITES),
        "siting.grid_file": shapes_file(folder / "line.geojson", [line], name=["line"]),
        "business.budget_usd": 600_000,
    }
    return harmattan.village_map(settings=settings)


def test_each_site_is_sized_by_the_best_count_that_it_has(funded):
    sites = funded.sites
    assert sites["connections"].tolist() == [500, 240, 1000, pd.NA, 300]
    assert sites["note"].tolist()[3:] == ["Its size is blank or zero", "No coordinates; No data"]
    assert sites[ANSWERS][3:].isna().all(axis=None) and sites["viable"][3:].isna().all()
    assert sites[ANSWERS].iloc[2].tolist() == approx(alone(sites.iloc[2]))
    assert sites["rank"].tolist()[:3] == [2, 3, 1]


def test_sites_near_a_line_are_marked(funded):
    assert funded.sites["near_grid"].tolist() == [True, False, False, False, pd.NA]
    assert funded.sites["grid_km"][0] == approx(0.05 * 111.2 * np.cos(np.radians(12)), abs=0.1)


def test_the_budget_funds_the_best_pair_and_writes_them(funded):
    sites = funded.sites
    needs = sites["grant_needed_usd"]
    assert needs[1] + needs[2] < 600_000 < needs[0] + needs[2]
    funded.save("out")
    assert pd.read_csv("out/funded_sites.csv")["site"].tolist() == ["By people", "By households"]
    assert "funds 2 of 5 sites, with 1,240 connections and 4,769 people" in funded.summary()[2]


DOUBTFUL = """name,lat,lon,connections,Grant per connection ($),kWh per customer
Twice,12.2,8.2,2000,600,25
Twice again,12.2,8.2,2000,600,25
In Benue,7.45,8.9,100,,
"""


def with_budget(usd):
    settings = {"regions.select": "Kano", "sites.file": text("doubtful.csv", DOUBTFUL)}
    return harmattan.village_map(settings=settings | {"business.budget_usd": usd})


def test_doubtful_funded_sites_and_unused_terms_are_named():
    notices = with_budget(1e7).notices
    said = {one.code: one.text for one in notices}
    assert "1 of 3 funded" in said["funded-twice"] and ": Twice again." in said["funded-twice"]
    assert ": In Benue." in said["funded-outside-regions"]
    assert "$450 a connection: In Benue." in said["funded-above-grant"]
    grant, use = (one.text for one in notices if one.code == "own-terms-unused")
    assert "'Grant per connection ($)'" in grant and "'kWh per customer'" in use


def test_a_budget_too_small_for_any_site_says_what_the_cheapest_needs():
    found = with_budget(1000)
    least = found.sites["grant_needed_usd"][2]
    assert found.summary()[2].endswith(f"none of the 3 sites. The cheapest needs ${least:,.0f}.")


@pytest.mark.parametrize(
    "header", ["Current connections", "Connections (existing)", "Households (connected)"]
)
def test_those_who_have_power_already_do_not_size_a_site(header):
    file = text("served.csv", f"name,lat,lon,{header},Population\nA,12,8,12,3000\n")
    counts = read_sites(SiteSettings(file=file), log := Log(), with_counts=True).counts
    assert np.isnan([counts["connections"], counts["households"]]).all()
    assert counts["population"] == [3000] and f"'{header}' is not used" in log.warnings[0]


def test_a_budget_chooses_among_the_lgas_of_the_selected_state():
    settings = {"sites.file": "nigeria-lgas", "regions.select": "Bayelsa"}
    sites = harmattan.village_map(settings=settings | {"business.budget_usd": 5e5}).sites
    assert sites["region"].tolist() == ["Bayelsa"] * 8 and sites["funded"].any()


def test_states_have_their_households_without_electricity(funded):
    unserved = funded.results.set_index("region")["households_without_electricity"]
    kano = state_population()["Kano"]
    assert unserved["Kano"] == round(kano * 0.503 / 5.06) and np.isnan(unserved["Borno"])


def test_a_long_list_is_within_2_percent_of_designing_each_alone():
    draw = np.random.default_rng(0)
    sites = {
        "lat": draw.uniform(7.02, 7.98, 200),
        "lon": draw.uniform(8.02, 8.98, 200),
        "connections": draw.integers(30, 3000, 200),
    }
    file = text("many.csv", pd.DataFrame(sites).to_csv(index=False))
    settings = {"regions.select": "Benue", "sites.file": file, "business.tariff_ngn_per_kwh": 400}
    found = harmattan.village_map(settings=settings).sites
    for at in range(4):
        together, single = found[ANSWERS].iloc[at].tolist(), alone(found.iloc[at])
        assert together == approx(single, rel=0.02) and together != approx(single, rel=1e-6)


@pytest.mark.parametrize("seed", range(30))
def test_the_budgets_choice_is_the_best_of_every_subset(seed, monkeypatch):
    monkeypatch.setattr(budget, "_FIRST_CORE", 2)  # so that its bound decides, as on a long list
    draw = np.random.default_rng(seed)
    connections = draw.integers(1, 40, 12) * draw.choice([1.0, 25.0])
    grants = (connections * draw.uniform(350, 600, 12) + 3000) * (draw.random(12) > 0.1)
    money = draw.uniform(0, 1.1) * grants.sum()
    subsets = np.array(list(product((0, 1), repeat=12)))
    chosen = most_connections(connections, grants, money).chosen
    assert grants[chosen].sum() <= money
    assert connections[chosen].sum() == (subsets @ connections)[subsets @ grants <= money].max()


def test_the_budgets_choice_on_a_longer_list_matches_highs():
    draw = np.random.default_rng(0)
    connections = draw.integers(50, 1500, 150).astype(float)
    grants = connections * draw.uniform(300, 700, 150)
    funding = most_connections(connections, grants, 2e7)
    best = milp(
        -connections,
        constraints=LinearConstraint(grants, ub=2e7),
        integrality=1,
        bounds=(0, 1),
        options={"mip_rel_gap": 0},
    )
    assert connections[funding.chosen].sum() == approx(-best.fun) and not funding.missed


def test_a_choice_that_is_not_proven_says_how_much_it_may_miss(monkeypatch):
    monkeypatch.setattr(budget, "_MOST_CELLS", 0)
    funding = most_connections(np.array([3.0, 5.0]), np.array([2.0, 5.0]), 5)
    assert funding.chosen.tolist() == [True, False] and funding.missed == 3
