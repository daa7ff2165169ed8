"""Outside Nigeria: each country's own grid emissions, and one warning of what is still Nigerian."""

import json
from pathlib import Path

import numpy_financial as npf
import openpyxl
import pandas as pd
import pytest
import shapely
from pytest import approx

import harmattan
from harmattan.nigeria.emissions import grid_emissions_g_per_kwh
from tests.makers import rows, said, screen, shapes_file, text

# Our World in Data's figures, in g/kWh.
GHANA, KENYA = 469, 95
CORNERS = {"Ghana": (-2, 8), "Kenya": (36, 1), "Central Africa": (20, 6)}


def abroad(*names):
    shapes = [shapely.box(x, y, x + 1, y + 1) for x, y in map(CORNERS.get, names)]
    return shapes_file("r.geojson", shapes, name=list(names), demand_mw=[5] * len(names))


def emissions(table):
    return (table["avoided_co2_t_per_year"] / table["energy_gwh"]).tolist()


def nigerian(warnings):
    (warning,) = (one for one in warnings if "outside Nigeria" in one)
    return warning


def test_namibia_is_no_missing_value():
    assert grid_emissions_g_per_kwh(pd.Series(["NA"]))[0] < 100


def test_each_country_earns_carbon_income_on_its_own_emissions():
    base = {"regions__file": abroad("Ghana", "Kenya"), "solar__degradation_pct": 0}
    before, run = rows(screen(**base)), screen(**base, finance__carbon_usd_per_t=50)
    after = rows(run)
    assert emissions(after) == approx([GHANA, KENYA])
    income = after["energy_gwh"] * [GHANA, KENYA] * 50
    assert (after["npv_usd"] - before["npv_usd"]).tolist() == approx(-npf.pv(0.12, 20, income))
    assert "Kenya 95 in 2025" in said(run) and "emissions" not in nigerian(run.warnings)

    run.explain("Kenya", "solar").save("k.xlsx")
    book = openpyxl.load_workbook("k.xlsx", data_only=True)
    sheet, address = next(book.defined_names["npv_usd"].destinations)
    assert book[sheet][address.replace("$", "")].value == approx(after["npv_usd"]["Kenya"])


def test_firm_earns_carbon_income_on_the_countrys_emissions():
    def run(**finance):
        settings = {"regions.file": abroad("Kenya"), "firm.shares_pct": 50}
        return harmattan.firm(settings=settings | {f"finance.{k}": v for k, v in finance.items()})

    own, given = run(carbon_usd_per_t=50), run(carbon_usd_per_t=50, grid_emissions_g_per_kwh=KENYA)
    assert own.results["npv_usd"].tolist() == approx(given.results["npv_usd"].tolist())
    assert "firm.load_file" in nigerian(own.warnings)


def test_a_site_takes_the_emissions_of_the_country_it_is_in():
    sites = text("s.csv", "name,lat,lon\nKano,12,8.5\nTamale,9.4,-0.85\n")
    run = screen(sites__file=sites, uncertainty__draws=0)
    assert emissions(rows(run.sites, index="site")) == approx([463, GHANA])
    assert "the tariff of $0.097" in nigerian(run.warnings)


@pytest.mark.parametrize("given", [0, 463, 700])
def test_given_emissions_are_used_as_given(given):
    run = screen(regions__file=abroad("Ghana", "Kenya"), finance__grid_emissions_g_per_kwh=given)
    assert emissions(rows(run)) == approx([given, given])
    assert ("463 g/kWh" in nigerian(run.warnings)) == (given == 463)


def test_a_stored_run_abroad_repeats_with_the_emissions_it_had():
    screen(regions__file=abroad("Kenya"), uncertainty__draws=0).save("out")
    path = Path("out/run.json")
    assert emissions(rows(harmattan.screen(path))) == approx([KENYA])
    record = json.loads(path.read_text("utf-8"))
    del record["derived"]
    path.write_text(json.dumps(record | {"format_version": 2}), "utf-8")
    assert emissions(rows(harmattan.screen(path))) == approx([463])


def test_one_warning_names_all_that_is_still_nigerian():
    shapes = [shapely.box(20, 6, 21, 7)]
    path = shapes_file("c.geojson", shapes, name=["Central Africa"], population=[100_000])
    run = screen(regions__file=path)
    assert emissions(rows(run)) == approx([463])
    for default in ("demand per person", "solar.capex_usd_per_kw", "the tariff", "463 g/kWh"):
        assert default in nigerian(run.warnings)


def test_nothing_is_nigerian_once_it_is_all_given(default_run):
    prices = {
        f"{name}__{key}": value
        for name in ("solar", "wind")
        for key, value in (("capex_usd_per_kw", 1200), ("fixed_om_usd_per_kw_year", 25))
    }
    run = screen(regions__file=abroad("Kenya"), finance__tariff_usd_per_kwh=0.1, **prices)
    assert "Nigerian" not in said(run) and "Nigerian defaults" not in said(default_run)


@pytest.mark.parametrize("place", [("--at", "9.4,-0.85"), ("--regions", "r.geojson")])
@pytest.mark.parametrize(
    ("command", "defaults"),
    [("village", ["price of diesel"]), ("pump", ["price of petrol", "from Lagos", "cost.vat_pct"])],
)
def test_a_village_or_pump_abroad_gets_the_one_warning(cli, command, defaults, place):
    abroad("Ghana")
    warning = nigerian(cli(command, *place).err.splitlines())
    assert all(default in warning for default in defaults)
