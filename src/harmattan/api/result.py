"""What every study returns."""

from abc import ABC, abstractmethod
from dataclasses import asdict, dataclass
from pathlib import Path

import pandas as pd

from harmattan.api.request import Request
from harmattan.core.json_values import plain
from harmattan.core.notices import Notes, Notice
from harmattan.present import html
from harmattan.present.documents.document import Document
from harmattan.present.summaries import Summary
from harmattan.settings.loading import PathLike

REPORT_NAME = "index.html"


@dataclass(frozen=True)
class Written:
    """The files that a command wrote.

    Attributes:
        report: The page among them, if one was asked for and could be drawn.
        folder: Their folder, if they are one whole output folder.
    """

    files: list[Path]
    report: Path | None = None
    folder: Path | None = None


class Result(ABC):
    """The result of any study. In a notebook it displays as its report.

    `tables`, `notices`, `warnings`, `inferred`, `report` and `save` are public. The command line
    and the app also use `headline`, `summary`, `as_json` and `write`, which may change.
    """

    _height_px = 820  # of the report, in a notebook

    def __init__(self, notes: Notes) -> None:
        self._notes = notes

    @property
    @abstractmethod
    def tables(self) -> dict[str, pd.DataFrame]:
        """Copies of the result's tables, by name. The main one is `results`."""

    @property
    def notices(self) -> list[Notice]:
        """Every warning and inference, with its code, its weight and the setting that mends it."""
        return list(self._notes.notices)

    @property
    def warnings(self) -> list[str]:
        """The text of every notice but the inferences."""
        return self._notes.warnings

    @property
    def inferred(self) -> list[str]:
        """What was worked out where a file was silent."""
        return self._notes.inferred

    @abstractmethod
    def report(self) -> str:
        """The report as one HTML page, which needs no other file."""

    @abstractmethod
    def save(self, path: PathLike, /) -> None:
        """Write what the study's command writes."""

    @abstractmethod
    def headline(self) -> str:
        """The answer in one line."""

    @abstractmethod
    def summary(self) -> Summary | Document:
        """What the command prints."""

    @abstractmethod
    def as_json(self, written: Written) -> object:
        """What the command prints with `--json`."""

    @abstractmethod
    def write(self, request: Request) -> Written:
        """Write the files that the request's flags ask for, and return their paths."""

    def __repr__(self) -> str:
        return f"<{type(self).__name__}: {self.headline()}>"

    def _repr_html_(self) -> str:
        return html.in_frame(self.report(), self._height_px)


class FolderResult(Result):
    """A result that is saved as a folder of files: by default, in `folder`."""

    folder = Path("outputs")

    @abstractmethod
    def _write_files(self, folder: Path, request: Request) -> list[str]:
        """Write the files, and return their names."""

    def save(self, folder: PathLike | None = None) -> None:
        """Write what the study's command writes, by default into the same folder."""
        self._write_files(Path(folder or self.folder), Request())

    def write(self, request: Request) -> Written:
        folder = request.flags.get("out", self.folder)
        names = self._write_files(folder, request)
        report = folder / REPORT_NAME if REPORT_NAME in names else None
        return Written([folder / name for name in names], report, folder)


def notes_as_json(notes: Notes) -> dict[str, object]:
    """The `warnings`, `inferred` and `notices` of `--json`."""
    notices = plain([asdict(notice) | {"weight": notice.weight.value} for notice in notes.notices])
    return {"warnings": notes.warnings, "inferred": notes.inferred, "notices": notices}


def rows_as_json(table: pd.DataFrame) -> list[dict[str, object]]:
    """A table's rows, with None for what is missing and text for what JSON lacks, as dates."""

    def cell(value: object) -> object:
        value = plain(value)
        return value if isinstance(value, str | float | int | None) else str(value)

    rows = table.astype(object).where(table.notna(), None).to_numpy().tolist()
    return [dict(zip(map(str, table.columns), map(cell, row), strict=True)) for row in rows]
