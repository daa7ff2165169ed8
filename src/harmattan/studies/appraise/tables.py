"""An appraisal's tables: surveys of willingness to pay, and cash flows."""

import re
from dataclasses import replace
from pathlib import Path

import numpy as np

from harmattan.core.arrays import Array, first
from harmattan.core.errors import HarmattanError
from harmattan.core.notices import Notes
from harmattan.readers.tables.columns import Quantity, Vocabulary
from harmattan.readers.tables.table import read_table
from harmattan.readers.tables.units import AMOUNT, COUNT, PERIODS, Unit, per, rebased
from harmattan.settings.fields import TableFile

_MAX_YEARS = 200
_PER_ANYTHING = r"per \w+( \w+){0,2}"
_BAND = r"band|upper( limit)?|amount|wtp|willingness to pay"
_SURVEY: Vocabulary = {
    "count": Quantity(
        (r"count|n|(number |no )?(of )?(households|respondents|responses)|number|frequency",),
        COUNT,
        low=0,
    ),
    "band": Quantity(
        (_BAND,),
        (
            *AMOUNT,
            *(replace(unit, pattern=rf"(?:{unit.pattern}) {_PER_ANYTHING}") for unit in AMOUNT),
            Unit("per unit", _PER_ANYTHING),
        ),
        loose=(_BAND,),
        others={"lower": "the bands' lower limits"},
        remarks=True,
        low=0,
    ),
}


def _flow(names: str) -> Quantity:
    yearly = (*rebased(per(AMOUNT, PERIODS[1:2]), "NGN/year"), Unit("a year", "per (year|annum)"))
    return Quantity(
        (rf"(annual |yearly )?({names})",),
        AMOUNT + yearly,
        loose=(names,),
        others={
            r"discounted|^pv|npv|present value|cumulative": "discounted or cumulative amounts",
            r"^net|ratio": "costs and benefits together",
        },
        remarks=True,
        adds_up=True,
    )


_CASH_FLOWS: Vocabulary = {
    "year": (r"years?|period|t",),
    "cost": _flow("costs?"),
    "benefit": _flow("benefits?|revenues?|income"),
}


def read_survey(path: Path, notes: Notes) -> tuple[tuple[float, ...], tuple[float, ...]]:
    """Each band's upper limit, and how many chose it. A band may read `3001 - 5000`."""
    table = read_table(TableFile(file=path), _SURVEY, "", notes)
    table.require("band", "count")
    for row, band in enumerate(table.text("band")):
        if re.match(r"more|over|above|>", band.lower()) or band.endswith("+"):
            raise table.fault("band", row, "has no upper limit. Write the amount to count it as")
    cut = r"^.*(?:\d\s*[-–]|\bto\b|than|under|below|<)\s*"
    table.columns[table.position("band")] = [
        re.sub(cut, "", c) if isinstance(c, str) else c for c in table.raw("band")
    ]
    return tuple(table.complete_values("band")), tuple(table.complete_values("count"))


def read_cash_flows(path: Path, notes: Notes) -> tuple[Array, Array]:
    """Return costs and benefits by year from year 0. A blank or a missing year counts as 0."""
    table = read_table(TableFile(file=path), _CASH_FLOWS, "", notes)
    table.require(*_CASH_FLOWS)
    year = table.complete_numbers("year", low=0)
    if (row := first(year % 1 != 0)) is not None:
        raise table.fault("year", row, "is not a whole year. Correct it")
    if year.min() > 1800:
        notes.infer("first-year-is-zero", f"{path.name}: {year.min():.0f} is taken as year 0.")
        year = year - year.min()
    if year.max() > _MAX_YEARS:
        raise table.fault("year", int(year.argmax()), f"is over {_MAX_YEARS} years on. Correct it")
    if len(set(year)) < len(year):
        notes.infer("years-added-up", f"{path.name}: rows of the same year are added up.")
    cost, benefit = table.amounts("cost"), table.amounts("benefit")
    for key, amounts in (("cost", cost), ("benefit", benefit)):
        cells = table.text(key)
        for row in np.flatnonzero(np.isnan(amounts)).tolist():
            if any(map(str.isalpha, cells[row])):
                raise table.fault(key, row, "is unknown, which is not zero. Give an amount")
            notes.infer("blank-is-zero", f"{path.name}: a blank {key} is taken as 0.")
    if (row := first(cost < 0)) is not None:
        raise table.fault(
            "cost",
            row,
            "is negative. Write costs as positive amounts, and money received as a benefit",
        )
    currencies = {table.currency(key) for key in ("cost", "benefit")} - {None}
    scales = {key: table.scale(key) for key in ("cost", "benefit")}
    if len(currencies) > 1 or scales["cost"] != scales["benefit"]:
        raise HarmattanError(
            f"{path}: costs and benefits are in different units. Use one for both."
        )
    if scales["cost"] != 1:
        notes.infer(
            "amounts-scaled",
            f"{path.name}: as its headers say, amounts are x {scales['cost']:,.0f}.",
        )
    for header in table.unread():
        notes.warn(
            "column-unused",
            f"{path.name}: column '{header}' is not counted. Add it into cost or benefit.",
        )
    return np.bincount(year.astype(int), np.nan_to_num(cost)), np.bincount(
        year.astype(int), np.nan_to_num(benefit)
    )
