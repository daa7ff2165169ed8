"""Choosing the column that holds the whole load, and warning of other columns of power."""

import re
from contextlib import suppress
from dataclasses import replace

import numpy as np

from harmattan.core.arrays import Array
from harmattan.core.errors import HarmattanError, listing
from harmattan.core.notices import Notes
from harmattan.readers.grids.request import quantity_named
from harmattan.readers.series.reader import TimeTable
from harmattan.readers.series.stamps import HOUR_S
from harmattan.readers.tables import units
from harmattan.readers.tables.columns import Quantity, other_quantity, read_named_header, unit_words

LOAD = Quantity(
    (r"(electric(al|ity)? )?(load|demand)", r"(active )?power", r"consumption|usage|energy",
     r"[kmg]?wh?|watts|p|import(ed)?"),
    units.AVERAGE_POWER + units.ENERGY,
    loose=(r"load|demand", r"power|consumption|usage|energy"),
    others={
        r"factor|pf|reactive|apparent": "something other than active power",
        r"^(?!load|demand).*\b(pv|solar|wind|generation|generated|export\w*)": "generation",
        r"cumulative|accumulated|register": "a running total",
    },
    low=0,
)  # fmt: skip
_TOTAL = re.compile(r"\b(total|tot|sum|overall|aggregate|combined|all)\b")
_PHASE = re.compile(
    r"\b(?:(?:phase|ph|line) ?[123abcrstyb]|[lp][123]|[abcrsty] phase|[abc]|red|yellow|blue)\b"
)
_UNIT = re.compile(r"\b[km]?wh?\b")
_NOT_THE_LOAD = {
    re.compile(r"(?<!of )\b(peak|max|maximum|min|minimum|highest|lowest|std|sd)\b"): "an extreme",
    re.compile(r"\b(generator|genset|gen|diesel|batt\w*|(dis)?charg\w*)\b"): "one source of supply",
    re.compile(r"\b(unmet|unserved|shed|loss|losses|excess|dump\w*)\b"): "power that is not used",
    re.compile(r"\b((phase|ph) ?[123abcry]|l[123])\b"): "one phase",
}
_NO_NAME = re.compile(r"(column|unnamed|values?)? ?\d*")
_NO_POWER = re.compile(
    r"\b(volt\w*|v|current|amps?|temp\w*|freq\w*|hz|soc|pct|price|cost|tariff|lat\w*|lon\w*|id"
    r"|k?var?h?|week\w*|date|time\w*)\b"
)


def choose_load(series: TimeTable) -> None:
    """Choose the table's `load` column. A total is preferred to its parts, and a mean to a peak."""
    table, name = series.table, series.table.path.name
    if "load" in table.options.columns:
        return
    table.drop_wordy_candidates("load")
    if "load" not in table:
        table.headers[:] = [header or f"Column {at}" for at, header in enumerate(table.headers, 1)]
    matched = [table.headers[column] for column in table.candidates("load")]
    kw = _columns_kw(series, list(dict.fromkeys(matched + table.unread())))
    powers = [h for h in kw if h in matched or read_named_header(h, LOAD).unit]
    if total := _total(kw, matched) if powers else None:
        table.name_column("load", total)
        if not read_named_header(total, LOAD).unit and (
            unit := read_named_header(powers[0], LOAD).unit
        ):
            _add_column(series, f"{total} ({unit.name})", kw[total] / unit.factor)
        sure = _says_total(total) or total in matched
        (table.notes.infer if sure else table.notes.warn)(
            "load-is-total",
            f"{name}: '{total}' is the sum of other columns, and is taken as the load.",
            table.column_mend("load", kw),
        )
        _name_the_rest(series, kw, _parts(kw, total))
        return
    if phases := _phases(powers):
        _add_column(series, "Sum of the phases (kW)", np.sum([kw[h] for h in phases], axis=0))
        table.notes.infer("phases-summed", f"{name}: the load is the sum of {listing(phases)}.")
        _name_the_rest(series, kw, phases)
        return
    whole = [header for header in powers if not _instead(header)]
    totals = [header for header in whole if _says_total(header)]
    best = totals or [header for header in whole if header in matched] or whole
    if not matched and not powers and len(kw) == 1:
        best = [header for header in kw if quantity_named(header) is None]  # and so not weather
    if len(best) == 1:
        table.name_column("load", best[0])
    table.require("load")
    header = table.header("load")
    if what := _instead(header):
        table.notes.warn(
            "column-doubted",
            f"{name}: '{header}' is read as the whole load, but looks like {what}.",
            table.column_mend("load", kw),
        )
    elif _NO_NAME.fullmatch(unit_words(header)):
        table.notes.infer(
            "column-chosen", f"{name}: '{header}' is its only column of figures, so it is the load."
        )
    elif header not in matched:
        table.notes.warn(
            "column-doubted",
            f"{name}: '{header}' is taken as the load.",
            table.column_mend("load", kw),
        )
    # Columns of maximum or minimum beside the mean need no warning.
    extremes = [h for h in kw if not what and _instead(h) == "an extreme"]
    same = [h for h in kw if h not in matched and header in kw and _agree(kw[h], kw[header])]
    _name_the_rest(series, kw, extremes + [h for h in same if _kind(h) != _kind(header)])


def is_running_total(series: TimeTable, values: Array) -> bool:
    """Return whether values only rise, apart from a reset at most once a day."""
    order = np.argsort(series.clock.starts_s)
    values = values[order][np.isfinite(values[order])]
    steps = np.diff(values)
    falls = steps < 0
    resets = values[1:][falls] < values[:-1][falls] / 2
    days = series.clock.span_s / HOUR_S / 24
    return bool(
        len(steps) > 12
        and (steps > 0).mean() > (0.3 if days > 2 else 0.5)
        and resets.sum() <= np.ceil(days)
        and (~resets).sum() <= 0.002 * len(steps)
        and falls.mean() < 0.05
    )


def _instead(header: str) -> str | None:
    words = unit_words(header)
    return next((what for sign, what in _NOT_THE_LOAD.items() if sign.search(words)), None)


def _kind(header: str) -> str | None:
    unit = read_named_header(header, LOAD).unit
    return unit.kind if unit else None


def _columns_kw(series: TimeTable, headers: list[str]) -> dict[str, Array]:
    """The columns that could be load: not clocks, counters, meters' totals or other measures."""
    table = series.table
    matched = [table.headers[column] for column in table.candidates("load")]
    quiet = replace(table, vocabulary={"load": replace(LOAD, low=-np.inf)}, notes=Notes())
    found = {}
    for header in headers:
        unit = read_named_header(header, LOAD).unit
        is_other = other_quantity(header, LOAD) or header in series.clock.headers
        if is_other or (
            not unit and header not in matched and _NO_POWER.search(unit_words(header))
        ):
            continue
        quiet.name_column("load", header)
        with suppress(HarmattanError):
            values = quiet.values("load")
            if unit and unit.kind == "energy":
                values = values * HOUR_S / series.clock.lengths_s
            counts = (not unit or unit.kind == "energy") and is_running_total(series, values)
            if not counts:
                found[header] = values
    return found


def _agree(first: Array, second: Array) -> bool:
    return bool(np.nansum(np.abs(first - second)) < 0.02 * np.nansum(np.abs(second)))


def _parts(kw: dict[str, Array], total: str) -> list[str]:
    """The columns that add up to this one: all the others, or a run of them beside it."""
    others = [header for header in kw if header != total]
    at = list(kw).index(total)
    runs = [others[first:at] for first in range(at)]
    runs += [others[at:last] for last in range(len(others), at, -1)]
    for parts in (others, *runs):
        used = [header for header in parts if np.nansum(kw[header]) > 0]
        if len(used) > 1 and _agree(np.nansum([kw[header] for header in parts], axis=0), kw[total]):
            return parts
    return []


def _says_total(header: str) -> bool:
    """As "Total (kW)" and "Overall demand" do, but not "Total available (kW)"."""
    words = unit_words(header)
    return bool(_TOTAL.search(words)) and not read_named_header(_TOTAL.sub("", words), LOAD).extra


def _total(kw: dict[str, Array], matched: list[str]) -> str | None:
    """The column that others add up to. Its name must fit too, since a sum can match by chance."""
    plain = [header for header in matched if not read_named_header(header, LOAD).extra]
    headers = [header for header in kw if _says_total(header)] or plain
    if len(headers) > 1 and headers == plain:
        return None
    sums = [
        header
        for header in headers or [h for h in kw if h not in matched and not _instead(h)]
        if header in kw
        and (parts := _parts(kw, header))
        and (header in plain or {_instead(part) for part in parts} <= {None, "one phase"})
    ]
    return max(sums, key=lambda header: np.nansum(kw[header]), default=None)


def _phases(headers: list[str]) -> list[str]:
    """Three columns whose headers differ only in the phase, with no whole load beside them."""
    groups: dict[str, list[str]] = {}
    for header in headers:
        rest, marks = _PHASE.subn("", unit_words(header))
        if not marks and not _instead(header):
            return []
        if marks and _kind(header) and _instead(rest) is None:
            groups.setdefault(f"{_kind(header)} {_UNIT.sub('', rest)}", []).append(header)
    return next((group for group in groups.values() if len(group) == 3), [])


def _add_column(series: TimeTable, header: str, values: Array) -> None:
    series.table.headers.append(header)
    series.table.columns.append(values.tolist())
    series.table.name_column("load", header)


def _name_the_rest(series: TimeTable, kw: dict[str, Array], accounted: list[str]) -> None:
    table = series.table
    header = table.header("load")
    rest = [f"'{h}'" for h in kw if h not in accounted and not header.startswith(h)]
    if rest:
        table.notes.warn(
            "column-not-used",
            f"{table.path.name}: the load is '{header}' alone, without {listing(rest)}. If they "
            "belong to it, add a column of totals. To choose: "
            f'--set {table.section}.columns.load="HEADER".',
            table.column_mend("load", kw),
        )
