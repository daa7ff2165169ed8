"""Earlier runs: what differs between two, and whether one's inputs have changed."""

from collections.abc import Mapping
from pathlib import Path
from typing import cast

import pandas as pd

from harmattan.core.errors import HarmattanError, listing
from harmattan.core.json_values import plain
from harmattan.core.notices import Notes
from harmattan.readers.tables.table import read_table
from harmattan.scenario.loading import load_scenario
from harmattan.scenario.repeats import warn_of_changed_inputs
from harmattan.settings.fields import TableFile
from harmattan.settings.merging import flattened
from harmattan.settings.run_record import RECORD_NAME, read_record
from harmattan.studies.screen.records import RunComparison, RunDifference
from harmattan.studies.screen.study import ScreenRun

_KEYS = ["region", "zone", "code", "technology"]
_FIGURES = ["discount_rate", "npv_usd_per_kw", "lcoe_usd_per_kwh", "rank"]


def warn_of_changes(record_path: Path, run: ScreenRun) -> None:
    """Say why a repeat of the recorded run may not give its results."""
    record = read_record(record_path)
    warn_of_changed_inputs(record, run.log.sources, run.log)
    if record["format_version"] <= 2 and run.scenario.siting.best_locations:
        run.log.caution(
            "best-locations-corrected",
            f"Best locations may differ from those of harmattan {record.get('version')}, which "
            "listed some across a border or in a national park. They do not affect other results.",
        )
    if record["format_version"] > 1:
        return
    places, finance = run.places, run.scenario.finance
    other_currency = "tariff_usd_per_kwh" if finance.in_naira else "tariff_ngn_per_kwh"
    drifts = finance.naira_depreciation_pct or finance.inflation_pct
    corrections = {
        "a table's tariff keeps its own currency's terms": drifts
        and places[other_currency].notna().any(),
        "a site's own prices are used": run.candidates
        and run.candidates.sites.prices.notna().any(axis=None),
        "regions within a state share its demand by their people, grown to any target year": (
            places["in_nigeria"] & ~places["is_state"]
        ).any(),
    }
    if applying := [what for what, applies in corrections.items() if applies]:
        run.log.warn(
            "results-corrected-since",
            f"Results may differ from the record's, since these were wrong in harmattan "
            f"{record.get('version')}. Now {'; '.join(applying)}.",
        )


def compare_runs(first: Path, second: Path) -> RunComparison:
    """What differs between two runs. Each path is an output folder or its `run.json`."""
    paths = [path / RECORD_NAME if path.is_dir() else path for path in (first, second)]
    for path in paths:
        if not path.exists():
            raise HarmattanError(
                f"{path}: no such file. Give two output folders of `harmattan screen`."
            )
    hashes = [_hashes(path) for path in paths]
    # Loaded as scenarios, so that a setting newer than one run shows as its default.
    settings = [flattened(load_scenario(path).model_dump(mode="json")) for path in paths]
    a, b = (_results(path.with_name("results.csv")) for path in paths)

    warnings = []
    keys = [*_KEYS, "discount_rate"]
    if not set(a["discount_rate"]) & set(b["discount_rate"]):
        if a["discount_rate"].nunique() > 1 or b["discount_rate"].nunique() > 1:
            warnings.append("The runs share no discount rate, so no results are compared.")
        else:
            keys = _KEYS
    if settings[0]["finance.basis"] != settings[1]["finance.basis"]:
        warnings.append(
            "One run's rates are real and the other's nominal: the same figure is not the same "
            "rate."
        )
    for label, one, other in (("A", a, b), ("B", b, a)):
        if alone := sorted(set(one["region"]) - set(other["region"])):
            warnings.append(f"Only in run {label}: {listing(alone)}.")
    both = a.merge(b, on=keys, suffixes=("_a", "_b"))
    flipped = both["verdict_a"] != both["verdict_b"]
    moved = both["rank_a"].fillna(0) != both["rank_b"].fillna(0)
    comparison = RunComparison(
        settings=_differences(*settings),
        inputs=_differences(*hashes),
        rows_compared=len(both),
        verdict_changes=both[flipped].to_dict("records"),
        rank_changes=both[moved].to_dict("records"),
        warnings=warnings,
    )
    return cast(RunComparison, plain(comparison))


def _hashes(record_path: Path) -> dict[str, str]:
    by_role: dict[str, list[str]] = {}
    for entry in read_record(record_path)["inputs"]:
        by_role.setdefault(entry["role"], []).append(f"{entry['name']} ({entry['sha256'][:8]})")
    return {role: ", ".join(files) for role, files in by_role.items()}


def _differences(a: Mapping[str, object], b: Mapping[str, object]) -> list[RunDifference]:
    return [
        {"key": key, "a": a.get(key), "b": b.get(key)}
        for key in {**a, **b}
        if a.get(key) != b.get(key)
    ]


def _results(path: Path) -> pd.DataFrame:
    vocabulary = {name: (name.replace("_", " "),) for name in (*_KEYS, *_FIGURES)}
    table = read_table(TableFile(file=path), vocabulary, "", Notes())
    if not all(name in table for name in vocabulary):
        raise HarmattanError(f"{path}: not the results of `harmattan screen`. Run it again.")
    rows = pd.DataFrame(
        {name: table.text(name) for name in _KEYS}
        | {name: table.numbers(name) for name in _FIGURES}
    )
    verdict = rows["npv_usd_per_kw"].gt(0).map({True: "pays", False: "does not pay"})
    return rows.assign(verdict=verdict.where(rows["npv_usd_per_kw"].notna(), "no result"))
