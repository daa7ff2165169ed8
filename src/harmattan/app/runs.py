"""Earlier runs: the output folders directly under the app's folder."""

import json
import shutil
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from datetime import datetime
from itertools import count
from pathlib import Path

from pydantic import TypeAdapter

from harmattan.api.entry import shell_command
from harmattan.api.interactive.records import START, WORKBOOK_NAME, Answers, Outcome
from harmattan.api.registry import STUDIES
from harmattan.app.names import safe_name
from harmattan.app.uploads import INPUTS_NAME
from harmattan.core.scratch import scratch_folder

_FORM_RECORD, _RUN_RECORD = "app.json", "run.json"
_UNFINISHED = "-unfinished"
_OUTCOME = TypeAdapter(Outcome)


@dataclass(frozen=True)
class EarlierRun:
    folder: Path
    outcome: Outcome
    finished: datetime

    @property
    def name(self) -> str:
        return self.folder.name

    @property
    def files(self) -> dict[str, Path]:
        """Its files by their paths from its folder. A link that leads elsewhere is left out."""
        found = (path for path in sorted(self.folder.rglob("*")) if _is_own_file(path))
        return {path.relative_to(self.folder).as_posix(): path for path in found}

    @property
    def command(self) -> str:
        """The command that repeats it from the app's folder, into a folder of its own."""
        again = f"{self.name} again"
        has_workbook = (self.folder / WORKBOOK_NAME).exists()
        workbook = ["--xlsx", f"{again}/{WORKBOOK_NAME}"] if has_workbook else []
        return shell_command(*self.outcome.arguments, "--out", again, *workbook)


def earlier_runs(root: Path) -> list[EarlierRun]:
    """The newest first."""
    found = filter(None, (earlier_run(root, folder.name) for folder in root.iterdir()))
    return sorted(found, key=lambda run: run.finished, reverse=True)


def earlier_run(root: Path, name: str) -> EarlierRun | None:
    """The run in that folder, whether the app or the command wrote it; None if it holds none."""
    if name.startswith(".") or name not in (folder.name for folder in root.iterdir()):
        return None
    for record in (root / name / _FORM_RECORD, root / name / _RUN_RECORD):
        try:
            if not _is_own_file(record):
                continue
            outcome = _read_outcome(record)
        except (OSError, ValueError, AttributeError, RecursionError):
            continue
        if outcome.answers.study in STUDIES:
            return EarlierRun(root / name, outcome, datetime.fromtimestamp(record.stat().st_mtime))
    return None


def _is_own_file(path: Path) -> bool:
    return path.resolve() == path and path.is_file() and not path.name.startswith(".")


def _read_outcome(record: Path) -> Outcome:
    if record.name == _FORM_RECORD:
        return _OUTCOME.validate_json(record.read_bytes())
    study = str(json.loads(record.read_bytes()).get("tool", "screen"))
    start = f"{record.parent.name}/{record.name}"
    answers = Answers(study, {START: start})
    return Outcome(answers, "Made with the command line", "index.html", [study, start])


def clear_unfinished(root: Path) -> None:
    """Delete what a killed app left half written. Another app's run in progress is kept."""
    with scratch_folder(root):  # which clears the scratch folders that no process holds
        for folder in root.glob(f".harmattan-*{_UNFINISHED}"):
            if not (root / folder.name.removesuffix(_UNFINISHED)).exists():
                shutil.rmtree(folder, ignore_errors=True)


@contextmanager
def unfinished_run(root: Path) -> Iterator[Path]:
    """A hidden folder for a run's files, which is deleted unless `keep_run` has renamed it.

    It lies beside a scratch folder and not in it, because `run.json` holds relative paths.
    """
    with scratch_folder(root) as scratch:
        folder = root / (scratch.name + _UNFINISHED)
        try:
            yield folder
        finally:
            shutil.rmtree(folder, ignore_errors=True)


def keep_run(folder: Path, outcome: Outcome, wanted: str) -> str:
    """Give a finished run its name, numbered if that is taken, and return the name."""
    (folder / _FORM_RECORD).write_bytes(_OUTCOME.dump_json(outcome, indent=2))
    taken = {INPUTS_NAME, *(other.name.casefold() for other in folder.parent.iterdir())}
    stem = safe_name(wanted.replace("%", " pct")) or outcome.answers.study
    names = (stem if at == 1 else f"{stem} ({at})" for at in count(1))
    name = next(name for name in names if name.casefold() not in taken)
    folder.rename(folder.with_name(name))
    return name
