"""The business case's workbook, recalculated by LibreOffice, against Python."""

import os
import shutil
import subprocess

import openpyxl
import pytest
from pytest import approx

import harmattan
from harmattan.present.exports.business_workbook.model import RESULTS
from tests.present.test_model_workbook import cell, typed_in

SITE = {"site.latitude": 12, "site.longitude": 8.5, "business.connections": 400}
# Each is a setting, its value, and the cells that say the same.
CHANGES = {
    "as written": [],
    "in naira": [
        ("finance.naira_inflation_pct", 15, {"naira_inflation": 0.15}),
        ("business.dollar_inflation_pct", 2, {"dollar_inflation": 0.02}),
        ("business.equity_currency", "NGN", {"equity_currency": "NGN"}),
        ("business.equity_return_pct", 30, {"equity_return": 0.3}),
        ("business.debt_currency", "NGN", {"debt_currency": "NGN"}),
        ("business.debt_interest_pct", 24, {"debt_interest": 0.24}),
        ("business.grant_stages_pct", [50, 50], {"grant_in_year_0": 0.5, "grant_in_year_1": 0.5}),
        ("business.homes.kwh_per_month", 20, {"homes_kwh": 20}),
        ("business.businesses.kwh_per_month", 60, {"businesses_kwh": 60}),
        ("business.productive.kwh_per_month", 120, {"productive_kwh": 120}),
    ],
    "a fixed tariff": [
        ("finance.naira_inflation_pct", 5, {"naira_inflation": 0.05}),
        ("business.tariff_follows_inflation", False, {"tariff_follows_inflation": "no"}),
        ("business.tariff_ngn_per_kwh", 1500, {"tariff_ngn_per_kwh": 1500}),
        ("business.grant_usd_per_connection", 0, {"grant_usd_per_connection": 0}),
        ("business.debt_share_pct", 0, {"debt_share": 0}),
        ("business.settles_in_year", 6, {"settles_in_year": 6}),
        (
            "business.naira_depreciation_pct",
            4,
            {"naira_depreciation": 0.04, "depreciation_follows_inflation": "no"},
        ),
    ],
}
# These change the plant, which the workbook does not design, so they have a workbook of their own.
OTHER_PLANT = {
    "finance.years": 27,
    "finance.fuel_escalation_pct": 2,
    "finance.price_escalation_pct": 1,
    "design.salvage": False,
    "battery.shelf_life_years": 7.5,
    "pv.installation_pct": 20,
    "pv.other_costs_ngn": {"Fence": 4e6},
    "business.ngn_per_usd": 1600,
    "business.grant_stages_pct": [40, 40, 20],
    "business.tariff_ngn_per_kwh": 100,
    "business.grant_usd_per_connection": 1200,
    "title": "=1+1",
}


def test_libreoffice_matches_python_whatever_is_typed(tmp_path):
    if not shutil.which("soffice") and not os.environ.get("CI"):
        pytest.skip("LibreOffice's soffice is not on the PATH")
    python = {}
    for name, changes in CHANGES.items():
        study = harmattan.village(settings=SITE | {key: value for key, value, _ in changes})
        if not changes:
            study.save("original.xlsx")
        python[name] = study.values["business"]
        cells = {key: value for *_, cells in changes for key, value in cells.items()}
        typed_in("original.xlsx", f"{name}.xlsx", cells)
    typed_in("original.xlsx", "half.xlsx", {"actual_use": 0.5})
    other = harmattan.village(settings=SITE | OTHER_PLANT)
    other.save("stored.xlsx")
    typed_in("stored.xlsx", "other.xlsx", {})
    python |= {"half": python["as written"]["half_use"], "other": other.values["business"]}

    profile = f"-env:UserInstallation={(tmp_path / 'profile').as_uri()}"
    command = ["soffice", profile, "--headless", "--convert-to", "xlsx", "--outdir", "again"]
    subprocess.run([*command, *(f"{n}.xlsx" for n in python)], check=True, capture_output=True)
    books = {f"again/{name}.xlsx": case for name, case in python.items()}
    for file, case in (books | {"stored.xlsx": python["other"]}).items():
        book = openpyxl.load_workbook(file, data_only=True)
        for result in RESULTS:
            expected = case[result.name]
            expected = "none" if expected is None else approx(expected, rel=1e-6)
            assert cell(book, result.name).value == expected, (file, result.name)
    assert python["other"]["equity_irr_is_modified"]
    assert book["Results"]["A1"].value == "=1+1: Results"
