"""A third technology is one folder and one line. Shown on a copy of the package."""

import json
import os
import shutil
import subprocess
import sys
from pathlib import Path

import numpy as np
import pandas as pd
import pyogrio
import pytest
from PIL import Image, ImageColor
from pytest import approx

import harmattan
from tests.present.conftest import browser, open_page  # noqa: F401
from tests.present.pages import downloaded

COLOUR = "#2e8b74"
DEFINITION = f'''
"""Made up: a plant that gives more on higher ground."""

import numpy as np

from harmattan.nigeria.climate import bundled_grid
from harmattan.readers.weather.dataset import Origin, local_hours
from harmattan.readers.weather.merge import Contribution
from harmattan.settings.fields import setting
from harmattan.technology.interface import HourlyModel, HourlyOutput, Technology, YieldModel
from harmattan.technology.resource import Resource
from harmattan.technology.settings import Generator


class Kite(Generator):
    """Kites."""

    capex_usd_per_kw: float = setting(2000, "$/kW.")
    fixed_om_usd_per_kw_year: float = setting(0, "$/kW a year.")
    fixed_om_pct_of_capex: float = setting(0, "Percent a year.")
    om_usd_per_kwh: float = setting(0, "$/kWh.")
    density_mw_per_km2: float = setting(10, "MW/km².")


class Height(Resource):
    technology, noun, unit = "kite", "height", "m"


class KiteYield(YieldModel):
    def output(self, values, lon, lat):
        return 0.2 + values / 4000


class KiteHours(HourlyModel):
    variable, modelled_note = "lift", "The lift is made up."

    def can_model(self, weather, settings):
        return np.ones(weather.sizes["place"], dtype=bool)

    def modelled(self, plant, place, settings, notes):
        return [Contribution("lift", np.ones(8760), Origin("made up", is_modelled=True))]

    def output(self, plant, place, settings, notes):
        return HourlyOutput(plant.capacity_factor * local_hours(place, "lift"), 1.0)


TECHNOLOGY = Technology(
    name="kite",
    settings=Kite,
    open=lambda settings, bounds, log: [
        KiteYield(Height(grid=bundled_grid("elevation")), settings)
    ],
    spreads=dict.fromkeys(("shared", "own", "local", "measured"), (5, "Made up.")),
    resource_name="Height",
    grid_name="Height grid",
    colour="{COLOUR}",
    hours=KiteHours(),
)
'''
COMMANDS = """
import contextlib
from harmattan.cli.main import main

for name, line in {
    "screen": "screen --table prices.csv --sites sites.csv --out out --set uncertainty.draws=200",
    "explain": "explain Kano --technology kite --xlsx kano.xlsx --set uncertainty.draws=0",
    "firm": "firm --profiles year.csv --share 80 --rates 12 --out firm",
    "regions": "firm --table prices.csv --set regions.select=Kano --share 80 --out regions",
    "init": "init",
}.items():
    with open(f"{name}.txt", "w", encoding="utf-8") as file, contextlib.redirect_stdout(file):
        assert main(line.split()) == 0
"""


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    root = tmp_path_factory.mktemp("third")
    package = shutil.copytree(Path(harmattan.__file__).parent, root / "harmattan")
    (package / "technology/kite").mkdir()
    (package / "technology/kite/definition.py").write_text(DEFINITION, "utf-8")
    registry = package / "technology/registry.py"
    registry.write_text(
        registry.read_text("utf-8").replace('    "solar",\n', '    "solar",\n    "kite",\n'),
        "utf-8",
    )
    (root / "prices.csv").write_text("state,kite_capex_usd_per_kw\nKano,500\n")
    (root / "sites.csv").write_text("name,lat,lon\nJos,9.9,8.9\n")
    kite = np.resize([0.5, 0.4, 0.6], 8760)
    pd.DataFrame({"Kite output": kite, "load_mw": 10 * kite}).to_csv(root / "year.csv", index=False)
    done = subprocess.run(
        [sys.executable, "-c", COMMANDS],
        cwd=root,
        env=os.environ | {"PYTHONPATH": str(root)},
        capture_output=True,
        text=True,
    )
    assert done.returncode == 0, done.stderr
    assert "could not be drawn" not in done.stderr
    return root


@pytest.fixture
def results(folder):
    return pd.read_csv(folder / "out/results.csv").query("discount_rate == 0.12")


def test_it_is_costed_at_each_places_price_and_drawn_in_monte_carlo(results):
    kites = results[results["technology"] == "kite"]
    assert len(kites) == 37
    annuity = (1 - 1.12**-20) / 0.12
    capex = np.where(kites["region"] == "Kano", 500, 2000)
    by_hand = capex / (annuity * 8760 * kites["capacity_factor"].to_numpy())
    assert kites["lcoe_usd_per_kwh"].to_numpy() == approx(by_hand, rel=1e-5)
    assert (kites["lcoe_usd_per_kwh_p10"] < kites["lcoe_usd_per_kwh"]).all()
    assert (kites["lcoe_usd_per_kwh_p90"] > kites["lcoe_usd_per_kwh"]).all()


def test_every_command_knows_it(folder):
    said = {n: (folder / f"{n}.txt").read_text("utf-8") for n in ("screen", "explain")}
    assert "Kite pays in" in said["screen"] and "Height, ±10%" in said["explain"]
    template = (folder / "scenario.toml").read_text("utf-8")
    assert "[kite]" in template and "kite_shared" in template
    assert "Kite" in pd.read_excel(folder / "kano.xlsx", "Notes", engine="openpyxl").to_string()


def test_every_file_holds_it(folder):
    out = folder / "out"
    for name in ("totals", "supply_curves", "best_locations", "site_results"):
        assert "kite" in set(pd.read_csv(out / f"{name}.csv")["technology"]), name
    sheets = pd.read_excel(out / "results.xlsx", None, engine="openpyxl")
    assert "kite" in set(sheets["Results"]["technology"])
    assert "Kite" in set(sheets["Assumptions"]["topic"])
    assert "kite" in set(pyogrio.read_dataframe(out / "results.gpkg", layer="results").technology)
    assert "kite_npv_usd_per_kw" in pyogrio.read_dataframe(out / "results.gpkg", layer="sites")
    assert (
        json.loads((out / "run.json").read_text())["scenario"]["kite"]["capex_usd_per_kw"] == 2000
    )


@pytest.mark.browser
def test_firm_builds_it_from_its_own_hours(folder, open_page):  # noqa: F811
    row = pd.read_csv(folder / "firm/results.csv").iloc[0]
    assert row[["kite_mw", "solar_mw", "wind_mw"]].tolist() == approx([8, 0, 0], abs=0.02)
    assert row["capex_usd"] == approx(2e6 * row["kite_mw"], rel=1e-3)
    assert "Kite" in (folder / "firm.txt").read_text("utf-8")
    page = open_page(folder / "firm/index.html")
    assert "Kite" in page.inner_text("#panel-facts")
    assert "Kite, used at once" in page.text_content("#weeks")


def test_firm_builds_it_in_a_region_from_its_hourly_model(folder, results):
    row = pd.read_csv(folder / "regions/results.csv").iloc[0]
    screened = results.query("region == 'Kano' and technology == 'kite'").iloc[0]
    assert row["kite_mw"] > 0 and row[["solar_mw", "wind_mw"]].tolist() == approx([0, 0], abs=1)
    assert row["lcoe_usd_per_kwh"] > 0 and row["kite_weather"] == "modelled"
    assert row["kite_capacity_factor"] == approx(screened["capacity_factor"], rel=0.05)


def test_the_figures_gain_a_panel(folder, default_outputs):
    ranking = np.asarray(Image.open(folder / "out/maps/lcoe-ranking.png").convert("RGB"))
    assert (ranking == ImageColor.getrgb(COLOUR)).all(axis=2).sum() > 1000
    two, three = (
        Image.open(at / "maps/npv.png").height for at in (default_outputs, folder / "out")
    )
    assert three / two == approx(1.5, abs=0.07)


@pytest.mark.browser
def test_the_page_offers_it_and_picks_the_best_of_three(folder, results, open_page):  # noqa: F811
    page = open_page(folder / "out/index.html", "level=regions&technology=best")
    assert page.inner_text("#headline").startswith("Wind, solar or kite pays in")
    cheapest = results.sort_values("lcoe_usd_per_kwh").groupby("region")["technology"].first()
    assert cheapest["Kano"] == "kite" and cheapest.nunique() > 1
    assert downloaded(page).set_index("region")["technology"].to_dict() == cheapest.to_dict()
    page.check("[name=technology][value=kite]")
    page.select_option("#overlay", label="Height grid")
    page.locator("#rows button", has_text="Kano").click()
    assert page.inner_text("#panel-verdict").startswith("Kite pays at 12%")
    assert page.locator(f"#rate-chart path[color='{COLOUR}']").count() == 1
