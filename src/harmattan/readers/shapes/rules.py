"""Rules that pick cells by their value, or shapes by a column."""

import re

import numpy as np
import pandas as pd

from harmattan.core.arrays import Array
from harmattan.core.errors import HarmattanError, listing, mend_for, suggestion
from harmattan.readers.grids.grid import FILL_VALUES
from harmattan.readers.tables.table import cell_text
from harmattan.settings.map_files import Exclusion

BLANK = "blank"  # stands for an empty cell among a rule's values


def meets_rule(values: Array, rule: Exclusion, fills: tuple[int, ...] = FILL_VALUES) -> Array:
    """Return which values pass any of the rule's tests, or are positive if it has none.

    NaN never passes.
    """
    if not rule.has_rule:
        return np.asarray(values > 0)
    flagged = np.isin(values, np.array(rule.values, dtype=values.dtype))
    if rule.above is not None:
        flagged |= (values > rule.above) & ~np.isin(values, np.array(fills, dtype=values.dtype))
    if rule.below is not None:
        flagged |= (values < rule.below) & (values > -999)
    return flagged


def describe_rule(rule: Exclusion) -> str:
    """Return a rule in words, such as "value above 15, 500 m buffer"."""
    tests = [f"is {listing(map(cell_text, rule.values))}"] if rule.values else []
    tests += [
        f"{word} {v:g}"
        for word, v in (("above", rule.above), ("below", rule.below))
        if v is not None
    ]
    parts = [f"{rule.column or 'value'} {' or '.join(tests)}"] if tests else []
    if rule.slope_above is not None:
        parts.append(f"slope above {rule.slope_above:g}°")
    return ", ".join(parts + ([f"{rule.buffer_m:g} m buffer"] if rule.buffer_m else []))


def column_texts(column: pd.Series) -> list[str]:
    """Return a column's cells as text, with `BLANK` for an empty one."""
    cells = column.astype(object).where(column.notna(), None)
    return [cell_text(cell) or BLANK for cell in cells.tolist()]


def rows_meeting_rule(frame: pd.DataFrame, rule: Exclusion, option: str = "") -> Array:
    """Return whether each row meets the rule.

    `option` is what comes before the rule's keys in messages, such as `--set siting.grid_`.
    """
    headers = [str(header) for header in frame.columns if header != "geometry"]
    by_folded = {header.casefold(): header for header in headers}
    header = (
        rule.column if rule.column in headers else by_folded.get((rule.column or "").casefold())
    )
    if header is None or not rule.has_rule:
        raise HarmattanError(
            f"{rule.file}: a rule on shapes needs a column, and values, above or below. "
            + suggestion(rule.column or "", headers),
            mend_for(f"{option}column", headers)
            if header is None
            else mend_for(f"{option}values", sorted(column_texts(frame[header]))),
        )
    texts = column_texts(frame[header])
    folded = [text.casefold() for text in texts]
    for value in rule.values:
        if isinstance(value, str) and value.casefold() not in folded:
            raise HarmattanError(
                f"{rule.file}: no '{value}' in '{header}'. {suggestion(value, sorted(set(texts)))}",
                mend_for(f"{option}values", sorted(texts)),
            )
    chosen = np.isin(folded, [cell_text(value).casefold() for value in rule.values])
    limits = rule.model_copy(update={"values": ()})
    if limits.has_rule:
        numbers = np.array([_largest_number(text) for text in texts])
        if np.isnan(numbers).all():
            raise HarmattanError(
                f"{rule.file}: '{header}' holds no numbers. Use values instead.",
                mend_for(f"{option}column"),
            )
        chosen |= meets_rule(numbers, limits, fills=())
    return chosen


def _largest_number(text: str) -> float:
    """Of `330 kV`, `1,200` or `330000;132000`."""
    plain = re.sub(r"(?<=\d),(?=\d{3}\b)", "", text).replace(",", ".")
    found = re.findall(r"(?<![\w.])-?\d+(?:\.\d+)?(?:e[-+]?\d+)?", plain)
    return max(map(float, found), default=np.nan)
