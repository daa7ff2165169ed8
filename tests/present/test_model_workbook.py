"""The workbook of `explain --xlsx`, recalculated by LibreOffice and set against Python."""

import json
import os
import shutil
import subprocess
from pathlib import Path

import numpy as np
import openpyxl
import pytest
import shapely
from pytest import approx

import harmattan
from harmattan.nigeria.finance_settings import Finance
from harmattan.present.exports.model_workbook import model
from tests.makers import SHAPES, local, refused, shapes_file, text

BASE = {
    "finance.discount_rates_pct": 12,
    "finance.tariff_ngn_per_kwh": 260,
    "finance.naira_depreciation_pct": 6,
    "finance.inflation_pct": 2.5,
    "finance.tax_pct": 30,
    "finance.tax_losses": "carry_forward",
    "finance.tax_allowances_in_naira": True,
    "finance.depreciation_years": 4,
    "finance.debt_share_pct": 70,
}
CELLS = {
    "discount_rates_pct": "discount_rate",
    "years": "life_years",
    "tax_pct": "tax_rate",
    "fixed_om_pct_of_capex": "om_share_of_capex",
}


def random_settings(seed):
    """Every option at once. The seed's bits work the switches."""
    random = np.random.default_rng(seed)
    in_naira = seed.bit_count() % 2
    years = int(random.integers(8, 61))

    def between(low, high):
        return float(random.uniform(low, high))

    finance = {
        "discount_rates_pct": between(1, 25),
        "years": years,
        "ngn_per_usd": between(900, 1800),
        "tariff_factor": between(0.8, 1.3),
        "capex_factor": between(0.7, 1.3),
        "tariff_escalation_pct": between(1, 6),
        "om_escalation_pct": between(1, 3),
        "inflation_pct": between(1, 6),
        "naira_depreciation_pct": between(1, 12),
        "naira_inflation_pct": 5 + 2 * seed,
        "tax_pct": between(10, 40),
        "depreciation_years": int(random.integers(1, 15)),
        "debt_share_pct": between(20, 90),
        "debt_interest_pct": between(1, 15),
        "debt_years": int(random.integers(1, years + 1)),
        "carbon_usd_per_t": between(0, 30),
        "grid_emissions_g_per_kwh": between(300, 700),
        "basis": ("real", "nominal")[seed & 1],
        "tax_losses": ("offset", "carry_forward")[seed >> 1 & 1],
        "tax_allowances_in_naira": bool(seed >> 2 & 1),
        "tariff_follows_inflation": (None, True, False)[seed % 3],
        "tariff_ngn_per_kwh": between(120, 350) if in_naira else None,
        "tariff_usd_per_kwh": None if in_naira else between(0.06, 0.2),
    }
    return {f"finance.{key}": value for key, value in finance.items()} | {
        "wind.degradation_pct": between(1, 2),
        "wind.capex_usd_per_kw": between(900, 1600),
        "wind.fixed_om_usd_per_kw_year": between(0, 20),
        "wind.fixed_om_pct_of_capex": between(1, 3),
        "wind.om_usd_per_kwh": between(0, 0.01),
        "siting.connection_usd_per_mw_km": between(500, 2000),
        "siting.least_connection_usd_per_km": between(0, 50_000),
    }


CHANGES = {
    "none": {},
    "no tax or debt": {"finance.tax_pct": 0, "finance.debt_share_pct": 0},
    "one year": {"finance.years": 1, "finance.debt_years": 1},
    "all borrowed, free": {
        "finance.debt_share_pct": 100,
        "finance.debt_interest_pct": 0,
        "finance.basis": "nominal",
    },
    "tariff follows the naira": {
        "finance.naira_inflation_pct": 15,
        "finance.naira_depreciation_pct": 12,
        "finance.tariff_follows_inflation": True,
    },
    "no income": {"finance.tariff_factor": 0},
    "deep loss": {"finance.tariff_ngn_per_kwh": 45, "finance.naira_depreciation_pct": 0},
    "two rates of return": {"finance.years": 60, "finance.tariff_ngn_per_kwh": 500},
    **{f"seed {seed}": random_settings(seed) for seed in range(8)},
}
ALSO_WRITTEN = ("none", "no tax or debt", "two rates of return", "seed 1", "seed 4")
FAULTS = {
    "loan outlives the plant": {"life_years": 8},
    "four slips": {"life_years": 61, "tax_losses": "carry", "tax_rate": 30, "grid_km": None},
}


def cell(book, name):
    sheet, address = next(book.defined_names[name].destinations)
    return book[sheet][address.replace("$", "")]


def as_typed(key, value):
    """The cell of a setting, and what a user would type there."""
    key = key.split(".")[1]
    if value is None or isinstance(value, bool):
        value = {None: "by currency", True: "yes", False: "no"}[value]
    return CELLS.get(key, key.removesuffix("_pct")), value / 100 if "_pct" in key else value


def typed_in(source, target, cells):
    """openpyxl saves no formula's result, so whatever is read back later was recalculated."""
    book = openpyxl.load_workbook(source)
    for name, value in cells.items():
        cell(book, name).value = value
    book.save(target)


@pytest.fixture(scope="module")
def cases(tmp_path_factory):
    """One workbook, retyped for each change, beside Python's own run of that change."""
    if not shutil.which("soffice") and not os.environ.get("CI"):
        pytest.skip("LibreOffice's soffice is not on the PATH")
    folder = tmp_path_factory.mktemp("workbooks")
    line = shapely.LineString([(7.9, 10), (7.9, 11)])
    place = {
        "regions.file": shapes_file(folder / "r.geojson", SHAPES[:1], name=["A"], demand_mw=[4]),
        "siting.grid_file": shapes_file(folder / "line.geojson", [line], name=["line"]),
        "siting.resolution_m": 2000,
        "uncertainty.draws": 0,
    }
    original, python = folder / "none as written.xlsx", {}
    for name, change in CHANGES.items():
        settings = {key: value for key, value in (BASE | change).items() if value is not None}
        study = harmattan.screen(settings=place | settings).explain("A", "wind")
        if name in ALSO_WRITTEN:
            study.save(folder / f"{name} as written.xlsx")
        python[name], cells = study.values, {}
        if change:
            cells = dict(as_typed(*one) for one in change.items() if one[0] in settings)
            sited = ("capacity_mw", "capacity_factor", "grid_km", "tariff_currency")
            cells |= {key: study.values[key] for key in sited}
        typed_in(original, folder / f"{name}.xlsx", cells)
    for name, cells in FAULTS.items():
        typed_in(original, folder / f"{name}.xlsx", cells)
    assert cell(openpyxl.load_workbook(folder / "none.xlsx", data_only=True), "irr").value is None
    profile = f"-env:UserInstallation={(folder / 'profile').as_uri()}"
    command = ["soffice", profile, "--headless", "--convert-to", "xlsx", "--outdir", "recalculated"]
    files = [f"{name}.xlsx" for name in (*CHANGES, *FAULTS)]
    subprocess.run([*command, *files], cwd=folder, check=True, capture_output=True)
    return folder, python


def values_of(path):
    return openpyxl.load_workbook(path, data_only=True)


@pytest.mark.parametrize("name", CHANGES)
def test_libreoffice_matches_python_whatever_is_typed(cases, name):
    folder, python = cases
    book = values_of(folder / "recalculated" / f"{name}.xlsx")
    for result in model.RESULTS:
        expected = python[name][result.name]
        expected = "none" if expected is None else approx(expected, rel=1e-6)
        assert cell(book, result.name).value == expected, result.name


@pytest.mark.parametrize("name", ALSO_WRITTEN)
def test_a_viewer_that_does_not_recalculate_shows_the_same_numbers(cases, name):
    books = [
        values_of(cases[0] / file)
        for file in (f"{name} as written.xlsx", f"recalculated/{name}.xlsx")
    ]
    for sheet in ("Cash flow", "IRR search"):
        stored, recalculated = (
            [v for row in book[sheet].values for v in row if isinstance(v, int | float)]
            for book in books
        )
        assert len(stored) > 1000
        np.testing.assert_allclose(stored, recalculated, rtol=1e-6, atol=1e-4)
    words = [[row[0] for row in book["Results"].values] for book in books]
    assert words[0] == words[1] and any("paid in naira" in str(w) for w in words[0]) == (
        cases[1][name]["tariff_currency"] == "NGN"
    )
    for one in (*model.RESULTS, *model.PRESENT_VALUES, *model.WORKINGS):
        stored, recalculated = (cell(book, one.name).value for book in books)
        assert stored == (recalculated if stored == "none" else approx(recalculated))


def test_the_cases_reach_what_they_are_named_for(cases):
    python = cases[1]
    several = python["two rates of return"]
    assert several["irr"] is None and several["break_even_discount_rate"] > 0
    assert python["deep loss"]["irr"] < 0 and python["none"]["equity_irr"] is not None
    line = [
        values["capacity_mw"] * CHANGES[name]["siting.connection_usd_per_mw_km"]
        < CHANGES[name]["siting.least_connection_usd_per_km"]
        for name, values in python.items()
        if "seed" in name
    ]
    assert any(line) and not all(line) and python["none"]["grid_km"] > 10


@pytest.mark.parametrize("name", FAULTS)
def test_a_bad_input_gives_no_result(cases, name):
    book = values_of(cases[0] / "recalculated" / f"{name}.xlsx")
    assert {cell(book, result.name).value for result in model.RESULTS} == {"see Inputs"}
    assert cell(book, "inputs_at_fault").value == len(FAULTS[name])


def test_every_finance_setting_is_exercised():
    assert {f"finance.{key}" for key in Finance.model_fields} <= set(random_settings(0))


def test_stored_flows_are_the_runs_own_and_own_prices_are_credited():
    table = text("t.csv", "name,demand_mw,tariff_usd_per_kwh\nAlpha,40,0.115\nBeta,9,")
    study = local(table__file=table, **BASE).explain("Alpha", "solar")
    study.save("a.xlsx")
    book = values_of("a.xlsx")
    tariff = cell(book, "tariff_usd_per_kwh")
    assert tariff.value == 0.115 and "your table" in tariff.offset(0, 4).value
    assert cell(book, "tariff_currency").value == "USD"
    assert "World Bank" in cell(book, "capex_usd_per_kw").offset(0, 4).value
    rows = {row[0]: row[4:25] for row in book["Cash flow"].iter_rows(values_only=True)}
    for key, label in (("net_usd", "Project cash flow"), ("equity_usd", "Equity cash flow")):
        assert rows[label] == approx([year[key] for year in study.values["cash_flow"]])


def test_a_name_stays_text():
    name = '=HYPERLINK("x")'
    path = shapes_file("r.geojson", SHAPES[:1], name=[name], demand_mw=[4])
    local(regions__file=path).explain(name).save("a.xlsx")
    for sheet in openpyxl.load_workbook("a.xlsx"):
        assert sheet["A1"].data_type == "s" and sheet["A1"].value.startswith(name)


def test_no_other_file_is_replaced():
    book = openpyxl.Workbook()
    for row in (("name", "demand_mw"), ("Alpha", 4), ("Beta", 9)):
        book.active.append(row)
    book.save("t.xlsx")
    before, study = Path("t.xlsx").read_bytes(), local(table__file="t.xlsx").explain("Alpha")
    with refused("an input of this run"):
        study.save_workbook("t.xlsx")
    with refused("must end in .xlsx"):
        study.save_workbook("scenario.toml")
    assert Path("t.xlsx").read_bytes() == before


def test_the_command_writes_the_workbook(cli):
    printed = cli("explain", "Kano", "--xlsx", "kano.xlsx", "--json")
    npv = cell(values_of("kano.xlsx"), "npv_usd").value
    assert npv == approx(json.loads(printed.out)["npv_usd"]) and "kano.xlsx" in printed.err
