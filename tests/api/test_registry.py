"""Every study has one shape, and its entry names settings that exist."""

import json
from pathlib import Path

import pandas as pd
import pytest

import harmattan
from harmattan.api.registry import STUDIES
from harmattan.api.result import Result
from harmattan.settings.merging import dotted_keys


@pytest.mark.parametrize("entry", STUDIES.values(), ids=STUDIES)
def test_an_entry_names_only_settings_that_exist(entry):
    named = {*entry.main_settings, *(flag.key for flag in entry.flags if flag.key)}
    assert named <= set(dotted_keys(entry.settings_class))
    assert len({flag.name for flag in entry.flags}) == len(entry.flags)


def test_every_result_has_the_same_members(default_run):
    yobe = {"regions.select": "Yobe"}
    results = [
        default_run,
        default_run.explain("Kano"),
        harmattan.firm(share=50, settings=yobe),
        harmattan.pump_map(example="jos", settings=yobe),
        harmattan.appraise(example="stove"),
    ]
    assert isinstance(results[2], harmattan.FirmPower)
    for at, result in enumerate(results):
        assert isinstance(result, Result) and len(result.tables["results"])
        assert all(isinstance(notice, harmattan.Notice) for notice in result.notices)
        assert sorted(n.text for n in result.notices) == sorted(result.warnings + result.inferred)
        assert result.report().lower().lstrip().startswith("<!doctype html>")
        if result is not default_run:
            result.save(f"saved{at}")
            assert Path(f"saved{at}").exists()


def test_tables_hold_what_the_files_and_values_hold(default_run, default_outputs):
    written = pd.read_csv(default_outputs / "totals.csv")
    assert list(default_run.tables["totals"]) == list(written)
    stove = harmattan.appraise(example="stove")
    assert list(stove.tables["options"]["npv"]) == [one["npv"] for one in stove.values["options"]]


def test_json_has_the_notices_beside_their_texts(cli):
    values = json.loads(cli("pump", "--example", "jos", "--json").out)
    assert {tuple(notice) for notice in values["notices"]} == {("code", "weight", "text", "mend")}
    assert len(values["notices"]) == len(values["warnings"] + values["inferred"])
