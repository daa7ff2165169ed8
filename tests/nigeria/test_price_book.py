"""One price book: every command takes its defaults from it, and uses a given price as given."""

import json
from pathlib import Path

import pytest
from pytest import approx

import harmattan
from harmattan import load_scenario
from harmattan.nigeria.gas import OPEN_CYCLE
from harmattan.nigeria.price_book import PRICE_SETS
from tests.makers import assert_same, refused, rows, said, text

KANO = {"regions.select": "Kano", "uncertainty.draws": 0}
VILLAGE = {"pv.sun_hours": 5, "diesel.fuel_ngn_per_l": 1500}
NGN_PER_USD = 1346
# Solar and wind in $/kW, and the battery in $/kWh, as published. The default rotor adds 9%.
PUBLISHED = {"nigeria-2026": (970, 1300, 250), "world-2024": (691, 1041, 192)}


def screened_usd_per_kw(result, technology):
    (row,) = rows(result, technology).to_dict("records")
    return row["capex_usd"] / row["capacity_mw"] / 1000


def village_usd(values):
    """What each item of the bill costs, by its first word."""
    bill = values["bill_of_materials"]
    return {line["item"].split()[0].strip(","): line["cost_ngn"] / NGN_PER_USD for line in bill}


@pytest.mark.parametrize("prices", PRICE_SETS)
def test_no_two_commands_price_the_same_equipment_inconsistently(prices):
    solar, wind, battery = PUBLISHED[prices]
    screened = harmattan.screen(prices=prices, settings=KANO)
    paid = {name: screened_usd_per_kw(screened, name) for name in ("solar", "wind")}
    assert paid == approx({"solar": solar, "wind": wind * 1.09}, abs=1)
    for name, price in paid.items():
        assert screened.explain("Kano", name).values["capex_usd_per_kw"] == approx(price)

    day = (f"{float(8 <= h < 16)},{0.9 * (h < 8)},10" for h in list(range(24)) * 365)
    year = text("year.csv", "\n".join(["solar,wind,load_mw", *day]))
    firm = harmattan.firm(profiles=year, share=95, prices=prices)
    design = firm.results.iloc[0]
    sizes = design[["solar_mw", "wind_mw", "battery_mwh"]].to_numpy(float)
    assert (sizes > 0).all() and "no effect" not in said(firm)
    assert design["capex_usd"] == approx(1000 * sizes @ [paid["solar"], paid["wind"], battery])

    # A village buys less, so it pays no less than a utility for the same thing, nor twice as much.
    values = harmattan.village(prices=prices, settings=VILLAGE).values
    bill = village_usd(values)
    assert 1 <= (sum(bill.values()) - bill["Battery"]) / values["pv_kw"] / solar < 2
    assert 1 <= bill["Battery"] / (4.8 * values["batteries"]) / battery < 2


def test_firms_backup_costs_what_a_new_open_cycle_does():
    assert load_scenario().firm.backup_capex_usd_per_kw == OPEN_CYCLE.capex_usd_per_kw


def test_a_village_pays_the_mini_grid_tables_prices_for_any_size():
    sizes = {"pv.module_w": 400, "pv.inverter_kw": 5, "battery.amp_hours": 200}
    values = harmattan.village(settings=VILLAGE | sizes).values
    bill = village_usd(values)
    assert bill["Module"] / values["pv_kw"] == approx(519, abs=0.01)
    assert (bill["Module"] + bill["Racks"]) / values["pv_kw"] == approx(849, abs=0.01)
    assert bill["Battery"] / (9.6 * values["batteries"]) == approx(331, abs=0.01)
    assert bill["Inverter"] / (5 * values["inverters"]) == approx(415)
    generator_ngn = values["diesel"]["present_cost_ngn"]["capital"]
    assert generator_ngn / values["generator_kw"] == approx(400 * NGN_PER_USD)


def test_a_villages_panels_give_their_mean_output_over_the_project():
    def pv_kwh_per_kw(**more):
        site = {"site.latitude": 10.3, "site.longitude": 9.8, "load.daily_kwh": 20}
        hourly = harmattan.village(settings=site | more).values["dispatch"]
        return hourly["energy_kwh"]["pv"] / hourly["least_cost"]["pv_kw"]

    kept = pv_kwh_per_kw() / pv_kwh_per_kw(**{"pv.degradation_pct": 0})
    assert kept == approx((1 - 0.9928**20) / 0.0072 / 20)


def test_a_villages_own_installation_replaces_the_books():
    own = {"pv.installation_pct": 10, "pv.module_price_ngn": 100_000}
    values = harmattan.village(settings=VILLAGE | own).values
    bill = village_usd(values)
    assert bill["Module"] * NGN_PER_USD == approx(100_000 * values["modules"])
    assert bill.pop("Racks") == approx(0.1 * sum(bill.values()))


def test_a_village_says_that_the_world_set_has_no_mini_grid_prices(cli):
    printed = cli(
        "village", "--prices", "world-2024", *(f"--set={k}={v}" for k, v in VILLAGE.items())
    )
    assert "world-2024 has no mini-grid prices" in printed.err


def test_plants_age_by_default():
    result = harmattan.screen(settings=KANO)
    for name, capex, om, ageing in (("solar", 970, 17, 0.0072), ("wind", 1417, 40, 0.0017)):
        row, years = rows(result, name).iloc[0], range(1, 21)
        kwh = sum(8760 * row["capacity_factor"] * (1 - ageing) ** (n - 1) / 1.12**n for n in years)
        assert row["lcoe_usd_per_kwh"] == approx((capex + sum(om / 1.12**n for n in years)) / kwh)


def test_a_trackers_prices_follow_the_set():
    for prices, capex in (("nigeria-2026", 1067), ("world-2024", 760)):
        solar = load_scenario(load_scenario(prices=prices), settings={"mount": "tracker"}).solar
        assert (solar.capex_usd_per_kw, solar.fixed_om_usd_per_kw_year) == (capex, 18.7)


def test_wind_om_given_as_a_share_is_not_added_to_the_books():
    wind = load_scenario(settings={"wind.fixed_om_pct_of_capex": 3}).wind
    assert (wind.fixed_om_usd_per_kw_year, wind.fixed_om_pct_of_capex) == (0, 3)


def test_a_file_from_init_follows_the_flag(cli):
    cli("init")
    flags = ("--prices", "WORLD-2024", *(f"--set={key}={value}" for key, value in KANO.items()))
    printed = cli("explain", "Kano", "scenario.toml", "--technology", "solar", "--json", *flags)
    assert json.loads(printed.out)["capex_usd_per_kw"] == 691
    assert "used as given" not in printed.err


def test_a_given_price_outlasts_a_change_of_set_and_is_named():
    file = text("s.toml", "[solar]\ncapex_usd_per_kw = 970")
    result = harmattan.screen(file, prices="world-2024", settings=KANO)
    assert screened_usd_per_kw(result, "solar") == approx(970)
    assert "in place of those of world-2024: solar.capex_usd_per_kw = 970." in said(result)
    assert "no effect" not in said(result)
    result.explain("Kano").save("kano.html")
    source = "gives solar.capex_usd_per_kw. Any other price is from the set world-2024"
    assert source in Path("kano.html").read_text("utf-8")
    unset = load_scenario(result.scenario, settings={"solar.capex_usd_per_kw": None})
    assert unset.solar.capex_usd_per_kw == 691


def test_a_run_repeats_exactly_and_can_be_repriced():
    given = {"wind.turbine": "high-wind,IEA_Reference_3.4MW_130", "solar.capex_usd_per_kw": 900}
    first = harmattan.screen(settings=KANO | given)
    first.save("out")
    again = harmattan.screen("out/run.json")
    assert_same(first, again, rtol=0)
    assert again.warnings == first.warnings and again.scenario == first.scenario

    repriced = load_scenario("out/run.json", prices="world-2024")
    assert repriced == load_scenario(prices="world-2024", settings=KANO | given)
    assert repriced.solar.capex_usd_per_kw == 900 and repriced.battery.capex_usd_per_kwh == 192

    record = json.loads(Path("out/run.json").read_text())
    assert len(set(record["scenario"]["wind"]["turbine_capex_usd_per_kw"])) == 2
    record["scenario"]["solar"]["fixed_om_usd_per_kw_year"] = 25
    edited = load_scenario(text("edited.json", json.dumps(record)))
    assert edited.solar.fixed_om_usd_per_kw_year == 25


def test_an_earlier_run_keeps_its_prices_and_says_so_when_a_set_is_chosen():
    stored = Path(__file__).parents[1] / "reference" / "format-1" / "bundled" / "run.json"
    result = harmattan.screen(stored, prices="nigeria-2026", settings=KANO)
    assert screened_usd_per_kw(result, "solar") == approx(1093)
    assert result.scenario.solar.degradation_pct == 0
    assert "solar.capex_usd_per_kw = 1093" in said(result)

    unset = load_scenario(stored, settings=dict.fromkeys(result.scenario.given_prices()))
    assert unset.wind.om_usd_per_kwh == 0 and unset.wind.fixed_om_usd_per_kw_year == 40
    assert (unset.solar.capex_usd_per_kw, unset.wind.capex_usd_per_kw) == (970, 1417)


def test_an_earlier_file_is_told_that_it_keeps_old_prices_and_no_ageing():
    old = "[solar]\ncapex_usd_per_kw = 1093\nfixed_om_usd_per_kw_year = 20\n"
    told = said(harmattan.screen(text("s.toml", old + "degradation_pct = 0"), settings=KANO))
    assert "from the scenario: solar.capex_usd_per_kw, solar.degradation_pct." in told
    assert "earlier harmattan" not in said(harmattan.screen(text("s.toml", old), settings=KANO))


def test_an_earlier_run_is_told_that_its_best_locations_may_move():
    stored = Path(__file__).parents[1] / "reference" / "format-2" / "screen" / "run.json"
    assert "Best locations may differ" in said(harmattan.screen(stored, settings=KANO))


@pytest.mark.parametrize(("key", "noun"), [("table.file", "regions"), ("sites.file", "sites")])
def test_a_places_own_wind_price_for_several_turbines_is_warned_of(key, noun):
    point = ("lat,lon,", "11.9,8.5,") if noun == "sites" else ("", "")
    table = text("t.csv", "name,{}wind_capex_usd_per_kw\nKano,{}1000".format(*point))
    settings = KANO | {key: table}
    several = harmattan.screen(settings=settings | {"wind.turbine": "low-wind,high-wind"})
    assert f"1 of 1 {noun} have their own wind price" in said(several)
    assert "own wind price" not in said(harmattan.screen(settings=settings))


def test_an_unknown_set_is_refused():
    with refused("Choose nigeria-2026 or world-2024"):
        load_scenario(prices="africa")
