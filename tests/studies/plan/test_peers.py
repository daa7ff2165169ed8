"""`plan` against closed forms and PyPSA."""

import numpy_financial as npf
import pytest

import harmattan
from tests.studies.plan.small import plan, written

OWN = {"demand__national_total_mw": 20_000}
PLANTS = "state,fuel,capacity_mw\nNasarawa,gas,900\nNasarawa,hydro,100\n"


def two_areas(renewables, **settings):
    """Load and gas in Nasarawa, and wind in Plateau, behind a weak line."""
    plants = written("plants.csv", PLANTS)
    links = written("links.csv", "from,to,capacity_mw\nNasarawa,Plateau,50\n")
    files = {"plan__plants__file": plants, "plan__links__file": links}
    return plan(renewables, states=["Nasarawa", "Plateau"], **OWN, **files, **settings)


@pytest.mark.parametrize(("rate", "gas_price", "carbon"), [(12, 3.31, 0), (8, 2, 20)])
def test_an_all_gas_plan_with_a_flat_load_matches_the_closed_form(rate, gas_price, carbon):
    hours = "".join(f"{hour},1\n" for hour in range(24))
    found = plan(
        rates=rate,
        states=["Lagos"],
        firm__load_file=written("flat.csv", "hour,load_mw\n" + hours),
        plan__plants__file=written("plants.csv", "state,fuel,capacity_mw\nLagos,gas,100\n"),
        plan__gas_availability_pct=0,
        plan__gas_usd_per_mmbtu=gas_price,
        finance__carbon_usd_per_t=carbon,
    )
    row, load_mw = found.results.iloc[0], found.builds["demand_mw"].sum()
    fixed_usd_per_kw = -npf.pmt(rate / 100, 30, 900) + 30
    running_usd_per_mwh = 2 + 6.4 * (gas_price + carbon * 0.0592)
    assert row["lcoe_usd_per_kwh"] == pytest.approx(
        fixed_usd_per_kw / 8760 + running_usd_per_mwh / 1000
    )
    assert row["gas_mw"] == row["combined_cycle_mw"] == pytest.approx(load_mw)
    assert row["capex_usd"] == pytest.approx(900_000 * load_mw)
    assert row["co2_t_per_year"] == pytest.approx(load_mw * 8760 * 6.4 * 0.0592)
    assert row[["renewable_share", "unserved_share"]].tolist() == pytest.approx([0, 0], abs=1e-9)


def test_the_cost_is_within_2_percent_of_pypsas_optimum_over_the_whole_year():
    from benchmarks.pypsa_plan import least_cost_usd_per_year

    plants = written("plants.csv", PLANTS.replace("Nasarawa", "Plateau"))
    found = plan(85, states=["Plateau"], plan__plants__file=plants, **OWN)
    row, system = found.results.iloc[0], found._run.featured.system
    assert (row[["wind_mw", "gas_twh", "hydro_twh"]] > 0).all()
    # At their default price no battery is built, and with them PyPSA takes many minutes.
    assert row["battery_mwh"] == 0
    least = least_cost_usd_per_year(system, row["renewable_share"], batteries=False)
    ours = row["cost_usd_per_year"] + row["lost_load_usd_per_year"]
    assert 0.9999 * least <= ours <= 1.02 * least


@pytest.mark.parametrize(
    "limit", [{}, {"plan__gas_mmbtu_per_day": 14_000}], ids=["free", "limited"]
)
def test_pypsas_dispatch_of_an_exported_plan_agrees_within_1_percent(limit):
    import pypsa

    found = two_areas(85, battery__capex_usd_per_kwh=100, **limit)
    found.save_pypsa("pypsa")
    network, row = pypsa.Network("pypsa"), found.results.iloc[0]
    solved = network.optimize(include_objective_constant=False, log_to_console=False)
    assert solved == ("ok", "optimal")
    ours = row["running_cost_usd_per_year"] + row["lost_load_usd_per_year"]
    assert network.objective == pytest.approx(ours, rel=0.01)
    gas_mwh = network.generators_t.p.filter(like="cycle").to_numpy().sum()
    gas_mwh -= network.links_t.p1.filter(like="cycle").to_numpy().sum()
    assert gas_mwh == pytest.approx(1e6 * row["gas_twh"], rel=0.01)
    assert network.storage_units["p_nom"].sum() > 0
    sizes = network.generators.groupby("carrier")["p_nom"].sum()
    assert sizes[["solar", "wind"]].tolist() == pytest.approx([row["solar_mw"], row["wind_mw"]])


@pytest.mark.parametrize(
    ("column", "key"),
    [
        ("break_even_carbon_usd_per_t", "finance__carbon_usd_per_t"),
        ("break_even_gas_usd_per_mmbtu", "plan__gas_usd_per_mmbtu"),
    ],
)
def test_at_its_break_even_price_a_share_is_the_cheapest_with_no_target(column, key):
    price = two_areas(70).results[column].iloc[0]
    below, above = (two_areas(0, **{key: price * by}).results.iloc[0] for by in (0.9, 1.1))
    assert below["renewable_share"] < 0.7 < above["renewable_share"]


def test_a_plants_energy_costs_what_screen_says():
    found = two_areas(50)._run.featured
    (wind,) = (plant for plant in found.new_plants if plant.technology == "wind")
    output_kwh = 1000 * found.output_mw(wind).sum()
    demand = written("demand.csv", f"state,demand_mw\nPlateau,{output_kwh / 8760e3}\n")
    settings = {"regions.select": "Plateau", "table.file": demand, "finance.discount_rates_pct": 12}
    row = harmattan.screen(settings=settings).results.set_index("technology").loc["wind"]
    assert wind.usd_per_year / output_kwh == pytest.approx(row["lcoe_usd_per_kwh"], rel=0.01)
