"""Towers and rotors cost money."""

import json
from pathlib import Path

import pytest
from pytest import approx

import harmattan
from harmattan.technology.wind.catalogue import catalogue
from harmattan.technology.wind.pricing import cost_ratio
from tests.makers import local, refused, rows, said, text

KESTREL = "Kestrele400nb_2.5kW_4"


def wind(**given):
    return harmattan.load_scenario(settings={f"wind.{k}": v for k, v in given.items()}).wind


def paid_usd_per_kw(result):
    found = rows(result, "wind")
    return (found["capex_usd"] / found["capacity_mw"] / 1000).tolist()


def test_the_price_follows_rinnes_formula():
    # By hand: 1,329.4 for 310 W/m² at 100 m; 1,448.8 for 238.9 W/m²; 1,657.4 at 140 m.
    assert cost_ratio(100, 310) == 1
    assert wind(turbine="medium-wind").capex_usd_per_kw == approx(1300, abs=1)
    assert wind().capex_usd_per_kw == approx(1300 * 1448.8 / 1329.4, abs=0.5)
    taller = paid_usd_per_kw(local(wind__hub_height_m=140))
    assert taller == approx([1300 * 1657.4 / 1329.4] * 2, abs=0.5)


def test_the_list_of_turbines_shows_the_prices_that_a_run_pays(cli):
    listed = json.loads(cli("turbines", "--json", "--prices", "world-2024").out)
    prices = {row["name"]: row["capex_usd_per_kw"] for row in listed}
    for name in ("low-wind", "IEA_Reference_3.4MW_130"):
        paid = paid_usd_per_kw(local(prices="world-2024", wind__turbine=name))
        assert paid == approx([prices[name]] * 2)
    assert prices[KESTREL] is None and "1,417" in cli("turbines").out


def test_the_formula_is_not_used_beyond_its_range():
    assert cost_ratio(100, 900) == cost_ratio(100, 400) and cost_ratio(10, 310) > 0.7
    assert "may be wrong here" in said(local(wind__turbine="BAR_LowSP_4.5MW_194"))


@pytest.mark.parametrize("key", ["capex_usd_per_kw", "turbine_capex_usd_per_kw"])
def test_a_given_price_is_never_scaled(key):
    result = local(wind__hub_height_m=140, **{f"wind__{key}": 1300})
    assert paid_usd_per_kw(result) == approx([1300, 1300])


def test_a_places_own_price_is_never_scaled():
    table = text("t.csv", "name,wind_capex_usd_per_kw\nAlpha,1111\nBeta,1222")
    assert paid_usd_per_kw(local(wind__hub_height_m=140, table__file=table)) == approx([1111, 1222])


def test_the_largest_rotor_loses_in_a_strong_wind():
    winners = []
    for speed in (5, 12):
        site = text("s.csv", f"name,lat,lon,wind_speed_100m\nA,10.5,7.4,{speed}")
        result = local(wind__turbine="low-wind,high-wind", sites__file=site)
        winners.append(rows(result.sites, "wind", index="site")["turbine"]["A"])
    assert winners == ["low-wind", "high-wind"]


def test_a_hub_too_low_for_its_blades_is_refused():
    with refused("blades of 73 m, which would strike the ground from a hub at 60 m"):
        local(wind__hub_height_m=60)


def test_blades_that_barely_clear_the_ground_are_warned_of():
    assert "pass only 1.0 m above the ground" in said(local(wind__hub_height_m=74))
    assert "above the ground" not in said(local(wind__hub_height_m=85))


def test_every_turbines_own_tower_clears_its_blades():
    assert all(one.hub_height_m > (one.rotor_diameter_m or 0) / 2 for one in catalogue().values())


def test_a_small_turbine_has_a_tower_of_its_size_and_asks_for_its_price():
    result = local(wind__turbine=KESTREL)
    assert rows(result, "wind")["hub_height_m"].between(9, 25).all()
    assert "Set wind.capex_usd_per_kw to a quote" in said(result)
    assert "to a quote" not in said(local(wind__turbine=KESTREL, wind__capex_usd_per_kw=6000))


@pytest.mark.parametrize(
    ("given", "hub_m", "warning"),
    [
        ({"hub_height_m": 60}, 60, "would strike the ground"),
        ({"turbine": KESTREL, "hub_height_m": None}, 100, "turbines of its size stand at"),
    ],
)
def test_a_stored_run_keeps_its_tower_and_is_warned(given, hub_m, warning):
    scenario = {
        "wind": {"capex_usd_per_kw": 1400, **given},
        "regions": {"select": ["Kano"]},
        "uncertainty": {"draws": 0},
    }
    Path("run.json").write_text(
        json.dumps({"format_version": 2, "scenario": scenario, "inputs": []})
    )
    result = harmattan.screen("run.json")
    assert rows(result, "wind")["hub_height_m"].tolist() == [hub_m] and warning in said(result)
    assert paid_usd_per_kw(result) == approx([1400])
