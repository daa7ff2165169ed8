"""The result of a study of one place."""

from collections.abc import Callable, Iterator, Mapping
from pathlib import Path
from typing import Any

import pandas as pd

from harmattan.api.request import Request
from harmattan.api.result import REPORT_NAME, Result, Written, notes_as_json
from harmattan.core.errors import HarmattanError
from harmattan.core.json_values import plain
from harmattan.core.notices import Notes
from harmattan.present.documents.as_html import document_page
from harmattan.present.documents.document import Document
from harmattan.present.exports.staging import write_whole
from harmattan.settings.loading import PathLike


def with_notes(values: Mapping[str, object], notes: Notes) -> dict[str, Any]:
    """A study's figures and its notices, as the plain values that `--json` prints."""
    return dict(plain({**values, **notes_as_json(notes)}))


class Study(Result):
    """The result of `village`, `pump` or `appraise`. In a notebook it displays as its report.

    Attributes:
        values: What the command prints with `--json`, warnings included.
    """

    _height_px = 700
    _report_name = REPORT_NAME

    def __init__(
        self,
        values: Mapping[str, Any],
        document: Document,
        notes: Notes,
        write_workbook: Callable[[Path], None] | None = None,
    ) -> None:
        super().__init__(notes)
        self.values, self._document, self._write_workbook = dict(values), document, write_workbook

    @property
    def tables(self) -> dict[str, pd.DataFrame]:
        """`results`, one row of every single figure in `values`, and each of its lists of rows.

        Names are dotted paths into `values`, such as `pv.lcoe_ngn_per_kwh`.
        """
        notes = notes_as_json(self._notes)
        found = dict(_leaves({k: v for k, v in self.values.items() if k not in notes}))
        figures = {name: value for name, value in found.items() if not isinstance(value, list)}
        return {"results": pd.DataFrame([figures])} | {
            name: pd.json_normalize(rows)
            for name, rows in found.items()
            if isinstance(rows, list) and rows and isinstance(rows[0], dict)
        }

    def report(self) -> str:
        return document_page(self._document, self._notes.notices)

    def save(self, file: PathLike) -> None:
        """Write the report as one HTML file, or any workbook if the name ends in `.xlsx`."""
        if self._write_workbook and Path(file).suffix.lower() == ".xlsx":
            self._write_workbook(Path(file))
        else:
            write_whole(Path(file), self.report())

    @property
    def has_workbook(self) -> bool:
        """Whether `save` can write a workbook."""
        return self._write_workbook is not None

    def headline(self) -> str:
        return self._document.headline

    def summary(self) -> Document:
        return self._document

    def as_json(self, written: Written) -> object:
        return self.values

    def write(self, request: Request) -> Written:
        page, folder, workbook = (request.flags.get(name) for name in ("html", "out", "xlsx"))
        if workbook:
            if self._write_workbook is None:
                raise HarmattanError("--xlsx: this run has no cash flow to write as a workbook.")
            self._write_workbook(workbook)
        pages = [path for path in (page, folder and folder / self._report_name) if path]
        for path in pages:
            self.save(path)
        return Written([*pages, workbook] if workbook else pages, next(iter(pages), None))

    def __repr__(self) -> str:
        # The lede gives the rate and the tax on which the verdict rests.
        return f"<Study: {self.headline()}. {self._document.lede}>"


def _leaves(values: Mapping[str, object], prefix: str = "") -> Iterator[tuple[str, object]]:
    for name, value in values.items():
        if isinstance(value, Mapping):
            yield from _leaves(value, f"{prefix}{name}.")
        else:
            yield prefix + name, value
