"""Results go to standard output, and progress to standard error."""

import json
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any

import rich.box
import rich.table
from rich.console import Console

from harmattan.cli.encoding import as_printed
from harmattan.present.documents.document import Document, Table
from harmattan.present.summaries import Summary


def _console() -> Console:
    # Markup is off, so that a name in square brackets stays a name. A pipe gets whole lines.
    width = None if sys.stdout.isatty() else 160
    return Console(markup=False, highlight=False, emoji=False, width=width)


def print_table(table: Table) -> None:
    drawn = rich.table.Table(
        box=rich.box.SIMPLE_HEAD,
        show_header=bool(table.header),
        show_edge=False,
        padding=(0, 0, 0, 1),
    )
    for at, title in enumerate(table.header or [""] * len(table.rows[0])):
        drawn.add_column(
            as_printed(title),
            justify="left" if table.is_text(at) or not table.header else "right",
            overflow="fold",
        )
    for row in table.rows:
        drawn.add_row(*map(as_printed, row))
    _console().print(drawn)


def print_summary(summary: Summary) -> None:
    for part in summary:
        if isinstance(part, Table):
            print_table(part)
        else:
            print(part)


def print_json(values: Any) -> None:
    print(json.dumps(values, indent=2, allow_nan=False))


def print_document(document: Document) -> None:
    console = _console()
    console.print(document.headline, style="bold")
    if document.lede:
        console.print(document.lede)
    for section in document.sections:
        parts = [part for part in section.parts if isinstance(part, str | Table)]
        if parts:
            console.print(f"\n{section.heading}", style="bold")
        for part in parts:
            if isinstance(part, Table):
                print_table(part)
            else:
                console.print(f" {part}")


@contextmanager
def progress_bar() -> Iterator[Callable[[str, int, int], None] | None]:
    """Shown only on a terminal."""
    if not sys.stderr.isatty():
        yield None
        return
    from rich.progress import BarColumn, Progress, TaskProgressColumn, TextColumn, TimeElapsedColumn

    columns = (
        TextColumn("{task.description}", markup=False),
        BarColumn(),
        TaskProgressColumn(),
        TimeElapsedColumn(),
    )
    with Progress(*columns, console=Console(stderr=True), transient=True) as bar:
        task = bar.add_task("Working", total=None)
        yield lambda label, done, total: bar.update(
            task, description=label, completed=done, total=total or None
        )
