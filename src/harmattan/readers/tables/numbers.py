"""Numbers as people type them: `1,234,567`, `1.234,5`, `$41.17trn`, `(20)`, `9°03'N`."""

import re
import unicodedata
from collections.abc import Iterable

import numpy as np

from harmattan.core.arrays import Array
from harmattan.settings.country import COUNTRY

BLANKS = frozenset(["", "-", "--", "–", "—", "na", "n/a", "#n/a", "nan", "null", "none", ".."])
SCALES = {
    "thousand": 1e3, "thousands": 1e3, "k": 1e3,
    "million": 1e6, "millions": 1e6, "mn": 1e6, "m": 1e6,
    "billion": 1e9, "billions": 1e9, "bn": 1e9, "b": 1e9,
    "trillion": 1e12, "trillions": 1e12, "trn": 1e12, "tn": 1e12, "tr": 1e12, "t": 1e12,
}  # fmt: skip
CURRENCIES = {
    **dict.fromkeys([COUNTRY.currency_sign, *COUNTRY.currency_words], COUNTRY.currency),
    "$": "USD", "us$": "USD", "usd": "USD", "dollars": "USD",
    "€": "EUR", "eur": "EUR", "£": "GBP", "gbp": "GBP",
}  # fmt: skip
_MONEY = "|".join(sorted(map(re.escape, CURRENCIES), key=len, reverse=True))
_NUMBER = re.compile(
    rf"(?P<sign>[-+]?) ?(?P<before>{_MONEY})? ?(?P<late_sign>-?)"
    r"(?P<digits>\d[\d.,' ]*?|[.,]\d+)(?P<exponent>e[-+]?\d+)?"
    rf" ?(?P<scale>{'|'.join(SCALES)})? ?(?P<after>{_MONEY}|%)?"
)
_UNCLEAR = re.compile(r"[1-9]\d{0,2}[.,]\d{3}")
_ANGLE = re.compile(
    r"(?P<first>[nsew])? ?(?P<sign>-?)(?P<degrees>\d+(?:\.\d+)?) ?[°od:-]? ?"
    r"(?:(?<=\D)(?P<minutes>\d+(?:\.\d+)?) ?['′:-]? ?)?"
    r"(?:(?<=\D)(?P<seconds>\d+(?:\.\d+)?) ?(?:\"|′′|'')? ?)?(?P<last>[nsew])?"
)


# What loggers and GIS programs write for "no data". The second kind can also be true values.
_FILLS = (
    -999,
    -999.9,
    -999.99,
    -9999,
    -9999.9,
    -99999,
    -32767,
    -32768,
    65535,
    2**31 - 1,
    2**32 - 1,
)
_FILLS_IF_IMPOSSIBLE = (
    -99,
    -99.9,
    -99.99,
    99.9,
    255,
    999,
    999.9,
    9999,
    9999.9,
    32767,
    99999,
    999999,
)


def is_fill(written: Array, impossible: Array) -> Array:
    """Return which numbers are no-data codes. Some, such as 999, count only where `impossible`."""
    huge = np.isfinite(written) & (np.abs(written) >= 1e20)
    return np.asarray(
        huge | np.isin(written, _FILLS) | (impossible & np.isin(written, _FILLS_IF_IMPOSSIBLE))
    )


def _plain(text: str) -> str:
    text = unicodedata.normalize("NFKC", text).replace("−", "-").replace("’", "'")
    text = text.replace("\u200b", "").replace("\u201d", '"').lower().strip().lstrip("'")
    return f"-{text[1:-1]}" if text.startswith("(") and text.endswith(")") else text


def decimal_marks(cells: Iterable[str]) -> set[str]:
    """Return the decimal marks that these cells prove. `1,234` proves none, and `1,23` a comma."""
    marks = set()
    for cell in cells:
        if ("," in cell or "." in cell) and (match := _NUMBER.fullmatch(_plain(cell))):
            digits = match["digits"]
            last = max(".,", key=digits.rfind)
            if digits.count(last) > 1:
                if _ungrouped(digits, last) is not None:
                    marks.add("," if last == "." else ".")
            elif last in digits and not _UNCLEAR.fullmatch(digits):
                marks.add(last)
    return marks


def is_number(cell: str) -> bool:
    """Return whether a cell is a number, with or without a currency or a scale."""
    return bool(_NUMBER.fullmatch(_plain(cell)))


def is_unclear(cell: str) -> bool:
    """Return whether a cell, like `1,234`, is one number in English and another in French."""
    match = _NUMBER.fullmatch(_plain(cell))
    return bool(match and _UNCLEAR.fullmatch(match["digits"]))


def parse_number(cell: str, decimal: str) -> tuple[float, str | None, bool]:
    """Return a cell's value, its currency or `%`, and whether it had a scale such as `bn`."""
    match = _NUMBER.fullmatch(_plain(cell))
    if not match:
        raise ValueError(cell)
    whole, _, fraction = match["digits"].strip().partition(decimal)
    digits = _ungrouped(whole, "," if decimal == "." else ".")
    if digits is None or not (fraction.isdigit() or fraction == ""):
        raise ValueError(cell)
    value = float(f"{digits or 0}.{fraction}{match['exponent'] or ''}")
    value *= SCALES.get(match["scale"], 1.0) * (
        -1 if "-" in match.group("sign", "late_sign") else 1
    )
    unit = match["before"] or match["after"]
    return value, CURRENCIES.get(unit, unit), bool(match["scale"])


def _ungrouped(whole: str, separator: str) -> str | None:
    """Digits without their thousands marks; None if the marks are not where those go."""
    first, *groups = re.split(f"[{separator}' ]", whole)
    grouped = all(len(group) in (2, 3) for group in groups) and 1 <= len(first) <= 3
    if groups and not (grouped and len(groups[-1]) == 3):
        return None
    digits = first + "".join(groups)
    return digits if digits.isdigit() or digits == "" else None


def parse_angle(cell: str) -> float:
    """Return degrees from a decimal, or from degrees, minutes and seconds with a compass letter."""
    match = _ANGLE.fullmatch(_plain(cell).replace(",", "."))
    if not match:
        raise ValueError(cell)
    minutes, seconds = float(match["minutes"] or 0), float(match["seconds"] or 0)
    if minutes >= 60 or seconds > 60:
        raise ValueError(cell)
    negative = match["sign"] or (match["first"] or match["last"]) in ("s", "w")
    return (float(match["degrees"]) + minutes / 60 + seconds / 3600) * (-1 if negative else 1)
