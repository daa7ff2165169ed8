"""Which of a run's notices the terminal shows. They go to standard error."""

import sys
from collections.abc import Iterable, Sequence
from pathlib import Path

from harmattan.core.notices import Notice, Weight

_MOST_CAUTIONS = 3


def print_lines(label: str, texts: Iterable[str]) -> None:
    sys.stdout.flush()
    for text in texts:
        print(f"{label}: {text}", file=sys.stderr)


def print_notices(
    notices: Sequence[Notice],
    *,
    verbose: bool,
    report: Path | None = None,
    said: Sequence[str] = (),
) -> None:
    """Print all that concerns the user's input, a few cautions, and where the rest are.

    Args:
        verbose: Print every notice.
        report: The report that was written, which lists every notice.
        said: The paragraphs already printed. A caution that starts with one is not repeated.
    """
    by_weight = {weight: [one.text for one in notices if one.weight is weight] for weight in Weight}
    others = [*by_weight[Weight.RESULT], *by_weight[Weight.LIMIT]]
    printed = tuple(text.strip() for text in said if text.strip())
    new = [text for text in by_weight[Weight.RESULT] if not text.startswith(printed)]
    shown = others if verbose else new[:_MOST_CAUTIONS]
    print_lines("note", by_weight[Weight.INFERRED])
    print_lines("warning", [*by_weight[Weight.INPUT], *shown])
    if left := len(others) - len(shown):
        more = f"{left} {'more ' * bool(shown)}limit{'s' * (left > 1)} of the data and the method"
        where = "in the report" if report else "by adding --verbose"
        print(f"Before you rely on this, read {more} {where}.", file=sys.stderr)
