"""Which rows of a table of plants or lines are in service in the year of a plan."""

import re
from dataclasses import replace
from itertools import compress

import numpy as np

from harmattan.core.arrays import Array
from harmattan.core.errors import listing
from harmattan.readers.tables.columns import Vocabulary, header_words
from harmattan.readers.tables.numbers import BLANKS
from harmattan.readers.tables.table import RawTable

_DATED = r"((year|date) (of )?)?({})( year| date)?"
SERVICE_COLUMNS: Vocabulary = {
    "status": (r"(\w+ )?status",),
    "start_year": (_DATED.format(r"commission(ed|ing)|cod|built|build"), r"date ?in|start year"),
    "end_year": (_DATED.format(r"retire(d|ment)|decommission(ed|ing)"), r"date ?out|end year"),
}
# The first whose pattern is found in a status.
_STATUSES = {
    "stopped": r"retired|decommissioned|closed|cancell?ed|shelved|abandoned|mothballed|inactive"
    r"|shut ?down|out of (service|operation)|(not|non) ?(in )?(operat\w+|service|running|active)",
    "planned": r"planned|proposed|announced|construction|committed|candidate|permitted|ongoing"
    r"|future|development",
    "running": r"operat\w+|existing|active|running|in service|commissioned|online|completed",
}


def in_service(table: RawTable, year: int) -> RawTable:
    """Return the rows that run in that year, and warn of the others.

    What is planned counts only if it has a start year. What has stopped never counts.
    """
    statuses, start = np.array(_statuses(table)), _years(table, "start_year")
    reasons = {
        "are out of service": statuses == "stopped",
        f"end before {year}": _years(table, "end_year") < year,
        f"start after {year}": start > year,
        "are planned, and have no commissioning_year": (statuses == "planned") & np.isnan(start),
    }
    kept = np.ones(len(table), dtype=bool)
    for why, rows in reasons.items():
        if lines := list(compress(table.lines, rows & kept)):
            table.notes.warn(
                "not-in-service",
                f"{table.path.name}: the rows on lines {listing(lines)} {why}. They are left out.",
            )
        kept &= ~rows
    return only_rows(table, kept)


def only_rows(table: RawTable, kept: Array) -> RawTable:
    """Return the table with only the rows where `kept` is true."""
    columns = [tuple(compress(column, kept)) for column in table.columns]
    return replace(table, columns=list(columns), lines=list(compress(table.lines, kept)))


def _statuses(table: RawTable) -> list[str]:
    statuses = ["running"] * len(table)
    for row, text in _filled(table, "status"):
        words = header_words(text)
        found = [name for name, said in _STATUSES.items() if re.search(rf"\b({said})\b", words)]
        if not found or (found[0] == "running" and re.search(r"\bnot\b", words)):
            raise table.fault(
                "status", row, "is no known status. Use operating, planned or retired"
            )
        statuses[row] = found[0]
    return statuses


def _years(table: RawTable, key: str) -> Array:
    """NaN where none is given. Of a span, such as 1985-1987, the last."""
    years = np.full(len(table), np.nan)
    for row, text in _filled(table, key):
        if not (found := re.findall(r"(?<![\d.])(?:19|2[01])\d\d(?!\d)", text)):
            raise table.fault(key, row, "holds no year. Give one such as 2028, or leave it blank")
        years[row] = int(found[-1])
    return years


def _filled(table: RawTable, key: str) -> list[tuple[int, str]]:
    texts = table.text(key) if key in table else []
    return [(row, text) for row, text in enumerate(texts) if text.lower() not in BLANKS]
