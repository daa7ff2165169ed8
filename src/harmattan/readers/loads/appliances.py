"""A list of appliances: what each draws, how many there are, and when they run."""

import re
from dataclasses import replace
from itertools import combinations

import numpy as np

from harmattan.core.arrays import Array
from harmattan.core.errors import HarmattanError
from harmattan.core.notices import Notes
from harmattan.readers.loads.times_of_use import (
    NONE_WORDS,
    daily_hours,
    day_and_night_uses,
    periods_h,
)
from harmattan.readers.tables import numbers, units
from harmattan.readers.tables.columns import Quantity, Vocabulary, unit_words
from harmattan.readers.tables.table import RawTable, cell_text, read_table
from harmattan.readers.tables.units import Unit
from harmattan.settings.fields import TableFile
from harmattan.settings.loads import Appliance
from harmattan.settings.merging import validated

_WATTS = units.rebased(units.POWER, "W")
_EACH = (Unit("unit", r"unit|item|appliance|piece|device|each"),)
_OWNERS = r"household|hh|house|home|customer|connection|user|shop|building"
_PER_OWNER = Unit("per household", rf"per (?:{_OWNERS})")
_POWER = r"watts?|wattage|power|rating|load|capacity"
_DAILY = tuple(
    Unit(f"{span.name}/{name}", f"(?:{span.pattern})(?: per | a | )(?:{words})", span.factor / days)
    for span in units.HOURS
    for name, words, days in (("day", "d|day|night", 1), ("week", "wk|week", 7))
)
_NOT_EACH = {r"total|combined": "the sum over all of a kind"}
_NOT_RUNNING = {r"factor|surge|start\w*|standby|energy|k?wh": "something other than running power"}
COLUMNS: Vocabulary = {
    "name": (r"name|appliances?|items?|devices?|equipment|description|appliance (name|type)",),
    "watts": Quantity(
        (
            rf"((rated|unit) )?(watts?|wattage|power( rating)?|rating)"
            rf"( per ({_EACH[0].pattern})| each)?",
            r"((connected|installed|rated|unit) )?(load|capacity)|size|k?w|hp",
        ),
        _WATTS + units.per(_WATTS, _EACH),
        "W",
        loose=(r"watts?|wattage|power|rating",),
        others=_NOT_EACH | _NOT_RUNNING,
        low=0,
    ),
    "total_watts": Quantity(
        (rf"(total|combined) (rated )?({_POWER}|k?w)",), _WATTS, "W", others=_NOT_RUNNING, low=0
    ),
    "count": Quantity(
        (
            r"count|quantity|qty|qnty|number|units|pcs|pieces|how many"
            r"|(no|nr|number|count) (of )?(units|items|appliances|devices|pieces|sets)",
            r"(no|nr|number) of \w+",
            r"nos?|nr|num",
        ),
        (*units.COUNT[:3], _PER_OWNER),
        loose=(r"count|quantity|qty|units",),
        others={r"hours?|hrs|days?|price|cost|serial|s (per )?no?|energy|k?wh?": "no count"},
        low=0,
    ),
    # Read only when named, or when counts are "per household".
    "owners": Quantity((r"(?!)",), units.COUNT[:3], low=0),
    "start_hour": (
        r"(start|starts|starting|begin|(switch(ed)? )?on at|switch(ed)? on|time on|from)"
        r"( (hour|time|at|h|hr|hh|mm|24h|\d+))*|(hour|time) (of )?start|on",
        r"(time|period) of use|period|schedule|when",
    ),
    "end_hour": (
        r"(end|ends|stop|(switch(ed)? |time )?off|to|until)( (hour|time|at|h|hr|hh|mm))*",
    ),
    "total_hours": (r"total (hours|hrs).*",),
    "hours": Quantity(
        (
            r"(hours|hrs|minutes|mins)( (per|a) (day|week))?|h per day",
            r"duration|run ?time|usage|use",
        ),
        units.HOURS + _DAILY,
        "h",
        loose=(r"hours|hrs|minutes|duration|run ?time|(running|operating|usage) time",),
        others={
            r"k?wh|watts?|energy|start|end": "something other than daily use",
            r"(year|annual|month|fortnight|quarter|season)\w*": "use over a longer period",
        },
        low=0,
        high=24,
    ),
}
_NO_LOAD = re.compile(r"\b(s (per )?no?|sn|serial|id|price|cost|volts?|voltage|v)\b")
_TOTAL_ROW = re.compile(r"^(sub|grand)?\W?totals?\b|\b(sub)?totals?\W*$", re.IGNORECASE)
_CLOCK = re.compile(r"\d[:h]\d\d|\d ?[ap]\.?m\b", re.IGNORECASE)
_WHEN = re.compile(
    r"\b([ap]m|morning|afternoon|evening|(day|night)(time)?|week\w*|month\w*|season\w*|^no$)\b"
)


def read_appliances(options: TableFile, notes: Notes) -> tuple[Appliance, ...]:
    """Return the appliances in a table. One with hours by day and by night appears twice."""
    table = _without_totals(read_table(options, COLUMNS, "load", notes))
    _find_times(table)
    if "watts" not in table and "total_watts" in table:
        values = {"watts": table.complete_values("total_watts")}
    else:
        values = {"count": _counts(table), "watts": table.complete_values("watts")}
        if "count" in table and re.search("connected|installed", table.header("watts").lower()):
            header = table.header("watts")
            notes.warn(
                "power-taken-as-each",
                f"{table.path.name}: '{header}' is taken as the power of each. If it is of all of "
                f'a kind, give --set load.columns.total_watts="{header}".',
                table.column_mend("total_watts", [header]),
            )
        if not table.unit("watts") and values["watts"].max() < 25 and (values["watts"] % 1).any():
            notes.warn(
                "unit-doubted",
                f"{table.path.name}: '{table.header('watts')}' is taken as watts, but looks like "
                "kW. If it is, add (kW) to the header.",
            )
    if "owners" in table:
        values["count"] = np.nan_to_num(values.get("count", 1), nan=1) * table.complete_values(
            "owners"
        )
    start_h, end_h = periods_h(table, "start_hour")
    end_h = np.where(np.isnan(end_h), periods_h(table, "end_hour")[0], end_h)
    uses = day_and_night_uses(table, start_h % 24) or [
        {"start_hour": start_h % 24, "hours": daily_hours(table, 24 - (start_h - end_h) % 24)}
    ]
    if np.isnan(uses[0]["start_hour"]).any():
        notes.infer(
            "start-hour-assumed",
            f"{table.path.name}: an appliance with no start hour is switched on at 18:00.",
        )
    _name_unread(table, values | {"hours": np.sum([use["hours"] for use in uses], axis=0)})
    names = table.text("name") if "name" in table else [""] * len(table)
    return tuple(
        _appliance(table, row, name, values | use)
        for row, name in enumerate(names)
        for use in uses
        if len(uses) == 1 or use["hours"][row]
    )


def _appliance(table: RawTable, row: int, name: str, columns: dict[str, Array]) -> Appliance:
    given = {key: float(cells[row]) for key, cells in columns.items() if not np.isnan(cells[row])}
    try:
        return validated(
            Appliance, {"name": name, **given}, f"{table.path}, line {table.lines[row]}"
        )
    except HarmattanError as fault:
        raise HarmattanError(str(fault)) from None  # a cell is at fault, so no setting mends it


def _without_totals(table: RawTable) -> RawTable:
    """The table without its subtotals, its headings, and appliances with a count of none."""
    counts = [table.columns[column] for column in table.candidates("count")]
    labels = [table.columns[column] for column in table.candidates("name") or [0]]
    kept = []
    for row, line in enumerate(table.lines):
        said = f"{table.path.name}: line {line} ('{cell_text(labels[0][row])}')"
        if any(_TOTAL_ROW.search(cell_text(cells[row])) for cells in (*labels, table.columns[0])):
            is_whole = all(cell_text(cells[row]) for cells in table.columns)
            (table.notes.warn if is_whole else table.notes.infer)(
                "row-left-out", f"{said} is a total; left out."
            )
        elif len(table.columns) > 2 and not any(cell_text(c[row]) for c in table.columns[1:]):
            table.notes.warn("row-left-out", f"{said} has no figures, and is taken as a heading.")
        elif counts and cell_text(counts[-1][row]).lower() in NONE_WORDS:
            table.notes.warn(
                "row-left-out",
                f"{said} has a count of '{counts[-1][row]}', which is taken as none.",
            )
        else:
            kept.append(row)
    if not kept:
        raise HarmattanError(f"{table.path}: it lists no appliance with a count. Fill them in.")
    columns = [[cells[row] for row in kept] for cells in table.columns]
    return replace(table, columns=list(columns), lines=[table.lines[row] for row in kept])


def _free_columns(table: RawTable) -> dict[int, list[str]]:
    """The filled cells, in lower case, of each column that no key took."""
    taken = {column for key in COLUMNS for column in table.candidates(key)}
    filled = (
        [text for cell in cells if (text := cell_text(cell).lower()) not in numbers.BLANKS]
        for cells in table.columns
    )
    return {column: texts for column, texts in enumerate(filled) if texts and column not in taken}


def _find_times(table: RawTable) -> None:
    """Find periods of use under any header, and join a column of AM or PM to its times."""
    free = _free_columns(table)
    periods = [
        column
        for column, texts in free.items()
        if all(_CLOCK.search(text) and re.search(r"[-–]|to", text) for text in texts)
    ]
    has_start = "start_hour" in table or "start_hour" in table.options.columns
    if len(periods) == 1 and not has_start:
        table.name_column("start_hour", table.headers[periods[0]])
    times = [table.position(key) for key in ("start_hour", "end_hour") if key in table]
    for column, texts in free.items():
        if times and {text.replace(".", "") for text in texts} <= {"am", "pm"}:
            at = min(times, key=lambda at: (at > column, abs(column - at)))
            pairs = zip(map(cell_text, table.columns[at]), table.columns[column], strict=True)
            table.columns[at] = [f"{time} {half}".strip() if time else "" for time, half in pairs]
            table.columns[column] = [""] * len(table)


def _name_unread(table: RawTable, values: dict[str, Array]) -> None:
    """Warn of each unused column that could change the load, unless the others explain it."""
    factors = [np.nan_to_num(cells, nan=1) for cells in values.values()]
    products = [np.prod(some, axis=0) for n in (2, 3) for some in combinations(factors, n)]
    columns, numeric = _free_columns(table), [*table.unread()]
    if "watts" in table and "total_watts" in table:
        columns[table.position("total_watts")] = []
        numeric.append(table.header("total_watts"))
    for column, texts in columns.items():
        header = table.headers[column]
        said = f"{table.path.name}: column '{header}' is not used"
        if any(map(_CLOCK.search, texts)) or (
            header not in numeric and any(map(_WHEN.search, texts))
        ):
            table.notes.warn(
                "column-not-used",
                f"{said}. To say when an appliance runs, give its hours a day and one start hour, "
                "with a row for each use.",
            )
        elif header in numeric and not _NO_LOAD.search(unit_words(header)):
            if "count" not in table:
                table.notes.warn(
                    "column-not-used",
                    f"{said}, and there is taken to be one of each. If it is the count, give "
                    f'--set load.columns.count="{header}".',
                    table.column_mend("count", [header]),
                )
            elif not _is_derived(table, column, products):
                advice, mend = (
                    "If it changes the load, work it into the watts, count or hours.",
                    None,
                )
                if re.search(rf"\b({_OWNERS})s?\b", unit_words(header)):
                    advice = f'If it multiplies the count: --set load.columns.owners="{header}".'
                    mend = table.column_mend("owners", [header])
                table.notes.warn("column-not-used", f"{said}. {advice}", mend)


def _is_derived(table: RawTable, column: int, products: list[Array]) -> bool:
    """Whether a column numbers the rows, or is power or energy as the other columns give it."""
    texts = [cell_text(cell).replace(",", "") for cell in table.columns[column]]
    cells = np.array([float(t) if re.fullmatch(r"\d+(\.\d+)?", t) else np.nan for t in texts])
    scales = [days * per_kilo for days in (1, 7, 30, 365) for per_kilo in (1, 1e-3)]
    return (column == 0 and _is_numbered(cells)) or any(
        np.allclose(cells, product * scale, rtol=0.03, atol=0.05)
        for product in products
        for scale in scales
    )


def _is_numbered(values: Array) -> bool:
    return len(values) > 1 and bool((values == np.arange(1, len(values) + 1)).all())


def _counts(table: RawTable) -> Array:
    candidates = table.candidates("count")
    if len(candidates) == 2 and candidates[0] == 0 and cell_text(table.columns[0][0]) == "1":
        table.name_column("count", table.headers[candidates[1]])  # the first numbers the rows
    counts = table.values("count")
    if "count" not in table:
        return counts
    header = table.header("count")
    if table.unit("count") == _PER_OWNER and "owners" not in table:
        owners = [h for h in table.unread() if re.search(rf"\b({_OWNERS})s\b", unit_words(h))]
        if len(owners) != 1:
            raise HarmattanError(
                f"{table.path}: '{header}' is not the whole count. Name the column that multiplies "
                'it with --set load.columns.owners="HEADER".',
                table.column_mend("owners", owners or None),
            )
        table.name_column("owners", owners[0])
        table.notes.infer(
            "count-multiplied", f"{table.path.name}: '{header}' is multiplied by '{owners[0]}'."
        )
    if "count" in table.options.columns:
        return counts
    if _is_numbered(counts) and unit_words(header) in ("no", "nr", "num", "number"):
        is_serial = table.position("count") == 0
        table.notes.warn(
            "column-doubted",
            f"{table.path.name}: '{header}' runs 1, 2, 3, and is taken as "
            + ("a row number, with one of each" if is_serial else "the count")
            + ". Name the column of counts with --set load.columns.count=HEADER.",
            table.column_mend("count", [header, *table.unread()]),
        )
        return np.full(len(counts), np.nan) if is_serial else counts
    if np.isnan(counts).any():
        table.notes.warn("count-assumed", f"{table.path.name}: a blank '{header}' is taken as 1.")
    return counts
