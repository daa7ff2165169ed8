"""Two runs of any studies, side by side."""

import re
from dataclasses import dataclass
from pathlib import Path

import pandas as pd

from harmattan.api.interactive.labels import label_and_unit
from harmattan.api.interactive.records import Outcome
from harmattan.present.documents.document import Chapter, Document, Table, number, percent, share
from harmattan.present.documents.explanation import compare_document
from harmattan.studies.screen.comparison import compare_runs

_RATE = "discount_rate"
_LABELS = ("site", "region", "name", "technology", "target_share", "year")
_DECIDING = re.compile(r"lcoe_[a-z]+_per_kwh|npv(_[a-z]+)?|bcr|irr|subsidy_share")
_FRACTION = re.compile(r"(\birr|_share)( [AB])?$")
_MOST_ROWS, _MOST_FIGURES = 120, 3
_TABLES = {"site_results": "Sites", "options": "Options", "results": "Results"}


@dataclass(frozen=True)
class Side:
    """One of the two runs."""

    folder: Path
    outcome: Outcome


def comparison(a: Side, b: Side) -> Document:
    """Both answers, the settings that differ, and the figures of every row that both runs have."""
    answers = [
        [f"{n}: {side.folder.name}", side.outcome.headline]
        for n, side in zip("AB", (a, b), strict=True)
    ]
    chapters = [Chapter("The answers", [Table((), answers, (0, 1))]), _settings(a, b)]
    for name, heading in _TABLES.items():
        files = [side.folder / f"{name}.csv" for side in (a, b)]
        if all(file.is_file() for file in files):
            tables = [pd.read_csv(file, keep_default_na=False, na_values=[""]) for file in files]
            chapters.append(Chapter(heading, _figures(*tables)))
    if a.outcome.answers.study != "screen" or b.outcome.answers.study != "screen":
        return Document("Two runs", f"{a.folder.name} and {b.folder.name}", "", chapters)
    regions = compare_document(compare_runs(a.folder, b.folder))
    chapters[-1:-1] = [one for one in regions.sections if not one.heading.startswith("Settings")]
    title = f"{a.folder.name} and {b.folder.name}"
    return Document(
        "Two runs", title, f"Among the regions, {regions.headline}.", chapters, regions.warnings
    )


def _settings(a: Side, b: Side) -> Chapter:
    first, second = a.outcome.settings, b.outcome.settings
    rows = [
        [key, first[key] or "unset", second[key] or "unset"]
        for key in first
        if key in second and first[key] != second[key]
    ]
    if a.outcome.answers.study == b.outcome.answers.study:
        rows += [[key, first[key], "unset"] for key in first if key not in second and first[key]]
        rows += [[key, "unset", second[key]] for key in second if key not in first and second[key]]
    table = Table(["Setting", "Run A", "Run B"], rows, (0, 1, 2))
    return Chapter("Settings that differ", [table if rows else "None."])


def _figures(a: pd.DataFrame, b: pd.DataFrame) -> list[str | Table]:
    """At the middle one of the rates that both have; failing that, at each one's middle rate."""
    parts: list[str | Table] = []
    if _RATE in a and _RATE in b:
        shared = set(a[_RATE]) & set(b[_RATE])
        rates = [sorted(shared or set(table[_RATE])) for table in (a, b)]
        first, second = (own[(len(own) - 1) // 2] for own in rates)
        a, b = a[a[_RATE] == first], b[b[_RATE] == second]
        parts.append(f"Run A at a rate of {percent(first)}, and run B at {percent(second)}.")
    numbers = [name for name in a.select_dtypes("number") if name in b.select_dtypes("number")]
    if len(a) == len(b) == 1:
        pairs = ((name, a[name].iloc[0], b[name].iloc[0]) for name in numbers)
        rows = [[name, _shown(name, x), _shown(name, y)] for name, x, y in pairs]
        rows = [row for row in rows if row[1] != row[2]]
        table = Table(["Figure", "Run A", "Run B"], rows)
        return [*parts, table if rows else "No figure that both have differs."]
    labels = [name for name in _LABELS if name in a]
    figures = [name for name in numbers if _DECIDING.fullmatch(name)][:_MOST_FIGURES]
    if not labels or not figures or labels != [name for name in _LABELS if name in b]:
        return ["These runs answer different questions, so their rows cannot be paired."]
    return [*parts, *_paired(a, b, labels, figures)]


def _paired(
    a: pd.DataFrame, b: pd.DataFrame, labels: list[str], figures: list[str]
) -> list[str | Table]:
    def keyed(table: pd.DataFrame) -> pd.DataFrame:
        """Rows that share a name are paired in order."""
        names = table[labels].fillna("").astype(str)
        return names.assign(order=names.groupby(labels).cumcount()).join(table[figures])

    both = keyed(a).merge(keyed(b), on=[*labels, "order"], suffixes=(" A", " B"))
    columns = [f"{name} {side}" for name in figures for side in "AB"]
    rows = [
        [*(row[name] for name in labels), *(_shown(name, row[name]) for name in columns)]
        for row in both.head(_MOST_ROWS).to_dict("records")
    ]
    header = [label_and_unit(name)[0] for name in labels]
    header += [" ".join([*label_and_unit(name), f"({side})"]) for name in figures for side in "AB"]
    parts: list[str | Table] = [Table(header, rows, range(len(labels)))] if rows else []
    if len(both) > _MOST_ROWS:
        parts.append(f"These are the first {_MOST_ROWS} of {len(both):,} rows.")
    if alone := len(a) + len(b) - 2 * len(both):
        parts.append(f"{alone:,} rows are in only one of the runs.")
    return parts


def _shown(name: str, value: float) -> str:
    if _FRACTION.search(name):
        return share(value)
    return number(value, 0 if abs(value) >= 1000 else 2 if abs(value) >= 10 else 4)
