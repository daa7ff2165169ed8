import json
import shutil
import signal
import subprocess
import sys
from pathlib import Path

import pandas as pd
import pytest
import shapely
from pytest import approx

import harmattan
from harmattan.studies.catalogue import EXAMPLES
from tests.makers import field, regions, rows, shapes_file, sun_at, text, tif, wind_at

CHECKOUT = Path(__file__).parents[2]
STORED = Path(__file__).parents[1] / "reference" / "format-1"


def test_screen_prints_a_ranking_and_writes_its_files(cli):
    printed = cli("screen")
    assert printed.out.index("Borno") < printed.out.index("Bayelsa") and "12% real" in printed.out
    assert "warning:" in printed.err and "warning:" not in printed.out
    for name in (
        "index.html",
        "results.csv",
        "results.gpkg",
        "results.xlsx",
        "run.json",
        "maps/npv.png",
    ):
        assert Path("outputs", name).stat().st_size
    assert len(pd.read_csv("outputs/results.csv")) == 222


def test_help_imports_nothing_heavy():
    code = (
        "import sys, harmattan.cli.main; print({'numpy', 'pandas', 'pydantic'} & set(sys.modules))"
    )
    assert subprocess.check_output([sys.executable, "-c", code], text=True).strip() == "set()"


STALL_WHILE_WRITING = """
import signal, sys
from harmattan.cli.main import run
from harmattan.present import screen_outputs as outputs

signal.signal(signal.SIGINT, signal.default_int_handler)  # a background job inherits "ignore"
outputs.write_workbook = lambda *_: (print("writing", flush=True), sys.stdin.read())
sys.exit(run())
"""


@pytest.mark.skipif(sys.platform == "win32", reason="Windows ends the process without a signal")
@pytest.mark.parametrize("stop", [signal.SIGINT, signal.SIGTERM])
def test_a_run_stopped_while_writing_leaves_the_folder_as_it_was(stop):
    Path("outputs").mkdir()
    Path("outputs/results.csv").write_text("earlier")
    pipes = dict.fromkeys(("stdin", "stdout", "stderr"), subprocess.PIPE)
    command = [sys.executable, "-c", STALL_WHILE_WRITING, "screen"]
    with subprocess.Popen(command, text=True, **pipes) as process:
        assert process.stdout.readline() == "writing\n"
        process.send_signal(stop)
        _, message = process.communicate()
    assert process.returncode == 130 and message.startswith("harmattan: interrupted")
    assert {p.name: p.read_text() for p in Path("outputs").iterdir()} == {"results.csv": "earlier"}


def test_every_public_name_exists():
    assert all(getattr(harmattan, name) for name in harmattan.__all__)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("screen --rates 0.08", "write 8 for 8%"),
        ("screen --rates 8,abc", "not a number"),
        ("screen --rates=-3", "between 0 and 100"),
        ("screen --tarif 0.1", "did you mean --tariff"),
        ("screen --tariff 116", "naira"),
        ("screen --siting windy", "invalid choice"),
        ("screen --preset study2020", "Did you mean 'study-2020'"),
        ("screen --set years", "KEY=VALUE"),
        ("screen --wind-height 80", "wind.hub_height_m"),
        ("screen absent.toml", "no such file"),
        ("screen bad.toml", "line 1"),
        ("screen --regions bad.toml", "cannot be read as shapes"),
        ("screen --regions .", "."),
        ("screen --out bad.toml", "cannot write"),
        ("explain Lagoss", "Did you mean 'Lagos'"),
        (
            "explain Sokoto --preset study-2020 --technology wind --tariff 0.1 --rates 0.1",
            "fraction",
        ),
        ("compare . .", "run.json"),
        ("init bad.toml", "already exists"),
        ("village --at Kano", "latitude and longitude"),
        ("pump --example jos --rates 8", "--all-regions"),
        ("appraise --cash-flows bad.toml", "--rate"),
        ("appraise", "--example"),
        ("fly", "invalid choice"),
    ],
)
def test_bad_input_gives_status_2_and_one_message(cli, arguments, message):
    text("bad.toml", "years = = 3")
    assert message in cli(*arguments.split(), status=2).err
    assert not Path("outputs").exists()


def test_init_then_flags_override_the_file(cli):
    cli("init")
    cli(
        "screen",
        "--tariff",
        "0.2",
        "scenario.toml",
        "--set",
        "solar.capex_usd_per_kw=900",
        "--rates",
        "0",
    )
    got = rows(pd.read_csv("outputs/results.csv"), rate=0).loc["Kano"]
    kwh = got["capacity_factor"] * 8760 * (1 - 0.9928**20) / 0.0072
    assert got["npv_usd_per_kw"] == approx(kwh * 0.2 - 20 * 17 - 900)


def test_exclusion_rules_on_the_command_line(cli):
    cover = tif("cover.tif", field(wind_at).round(), dtype="uint8")
    road = shapes_file("road, old.geojson", [shapely.LineString([(7, 10), (8, 11)])])
    printed = cli(
        "screen",
        "--regions",
        regions(),
        "--exclude",
        f"{cover},values=5+6",
        "--exclude",
        f"{road},buffer_m=500",
    )
    assert "cover (value is 5, 6)" in printed.out and "road, old (500 m buffer)" in printed.out


def test_explain(cli):
    flags = ["explain", "NG-LA", "--technology", "wind", "--preset", "study-2020"]
    got = json.loads(cli(*flags, "--json").out)
    assert got["break_even"]["capex_usd_per_kw"] == approx(1499.77, abs=0.005)
    assert got["cash_flow"][-1]["cumulative_usd"] == approx(got["npv_usd"])
    capital = next(bar for bar in got["tornado"] if bar["input"] == "Capital cost")
    assert capital["npv_usd_higher"] == approx(got["npv_usd"] - 0.2 * got["capex_usd"])
    assert got["parametric"]["rate"]["npv_usd"][16] / 1e6 == approx(-3251.06, abs=0.005)
    printed = cli(*flags, "--html", "lagos.html").out
    assert all(figure in printed for figure in ("1,499.77", "29.95", "43.21", "0.04098", "11.209%"))
    assert Path("lagos.html").read_text().count("<img") == 7


def test_compare_names_what_changed(cli):
    for folder, tariff in (("a", 0.097), ("b", 0.1)):
        cli("screen", "--out", folder, "--tariff", tariff, "--rates", 12)
    found = json.loads(cli("compare", "a", "b/run.json", "--json").out)
    cost = pd.read_csv("a/results.csv").set_index(["region", "technology"])["lcoe_usd_per_kwh"]
    assert found["settings"] == [{"key": "finance.tariff_usd_per_kwh", "a": 0.097, "b": 0.1}]
    assert {(row["region"], row["technology"]) for row in found["verdict_changes"]} == set(
        cost[cost.between(0.097, 0.1)].index
    )
    assert found["rank_changes"] == []
    cli("screen", "--out", "c", "--siting", "mean", "--rates", 8)
    assert "12% → 8%" in cli("compare", "a", "c").out


def test_a_run_repeats_after_moving_and_warns_if_an_input_changed(cli):
    Path("work").mkdir()
    grid = tif("work/ghi.tif", field(sun_at))
    cli(
        "screen",
        "--regions",
        regions("work/r.geojson"),
        "--solar",
        grid,
        "--rates",
        "0.5%,9",
        "--out",
        "work/out",
    )
    shutil.move("work", "moved")
    assert "has changed" not in cli("screen", "moved/out/run.json").err
    assert Path("outputs/results.csv").read_bytes() == Path("moved/out/results.csv").read_bytes()
    tif("moved/ghi.tif", field(sun_at) + 0.1)
    assert "ghi.tif has changed" in cli("screen", "moved/out/run.json").err


@pytest.mark.parametrize("name", ["scenario.toml", "run.json"])
def test_files_of_format_1_still_open_whole(name):
    """These two files stand for what users have stored. Never edit them."""
    result = harmattan.screen(STORED / name)
    stored = json.loads((STORED / "run.json").read_text())["scenario"]
    now = result.scenario.model_dump(mode="json")
    for section, settings in stored.items():
        assert (
            {key: now[section][key] for key in settings}
            if isinstance(settings, dict)
            else now[section]
        ) == settings


def test_a_site_abroad_is_marked_in_the_ranking(cli):
    sites = text("s.csv", "name,lat,lon\nKano,12,8.5\nAba,5.1,7.4\nSwapped,6.66,12.17")
    printed = cli("screen", "--sites", sites, "--set", "uncertainty.draws=0").out
    assert "Swapped (outside the regions)" in printed
    assert printed.count("(outside the regions)") == 1


def test_inspect_says_where_to_give_a_setting_that_it_cannot_take(cli):
    sites = text("s.csv", "lat;lon;capacity_kw\n12;8;1,200")
    said = cli("inspect", sites, status=2).err
    assert "--set sites.decimal=. for a point" in said and "inspect takes no --set" in said


def test_inspect(cli):
    assert "wind speed in m/s at 50 m" in cli("inspect", tif("wind_50m.tif", field(wind_at))).out
    printed = cli("inspect", tif("map.tif", field(sun_at))).out
    assert (
        "give --wind-height" in printed
        and "GHI in kWh/m²/day" in printed
        and "1% of Nigeria" in printed
    )
    assert "2 regions" in cli("inspect", regions()).out
    assert (
        "1 of Nigeria's 37" in cli("inspect", text("t.csv", "state,population\nKano,15000000")).out
    )


@pytest.mark.parametrize(
    "path", sorted((CHECKOUT / "data" / "examples").iterdir()), ids=lambda path: path.name
)
def test_the_example_inputs_work(cli, path):
    tools = {"scenario": "screen", "village": "village", "pump": "pump", "options": "appraise"}
    if path.suffix == ".toml":
        assert cli(tools[path.stem], path).out
    else:
        assert "As " in cli("inspect", path).out


@pytest.mark.parametrize(
    ("tool", "name"), [(tool, name) for tool, names in EXAMPLES.items() for name in names]
)
def test_every_study_example_prints_and_writes_a_report(cli, tool, name):
    cli("init", "mine.toml", "--example", name)
    printed = cli(tool, "mine.toml", "--html", "report.html").out
    page = Path("report.html").read_text()
    assert printed.splitlines()[0] in page and "data:image/svg+xml" in page
    assert json.loads(cli(tool, "--example", name, "--json").out)["discount_rate"] > 0


def test_a_study_across_the_map(cli):
    assert "of 37 states at 10%" in cli("pump", "--all-regions", "--rates", "10").out
    assert (
        len(pd.read_csv("outputs/pump/results.csv")) == 37
        and Path("outputs/pump/index.html").exists()
    )


def test_turbines_are_listed_with_credit(cli):
    listed = {row["name"]: row for row in json.loads(cli("turbines", "--json").out)}
    assert listed["VestasV82_1.65MW_82"]["specific_power_w_m2"] == 312.4  # 1650 kW over 5281 m²
    printed = cli("turbines").out
    line = next(line for line in printed.splitlines() if "VestasV82" in line)
    assert line.split()[1:] == ["onshore", "1,650", "82", "312", "80", "1,161"]
    assert "turbine-models" in printed and all(name in printed for name in listed)
