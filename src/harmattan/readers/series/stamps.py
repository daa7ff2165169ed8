"""One column of dates, times or periods, in whatever style it is written."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date, datetime
from functools import cache, lru_cache
from zoneinfo import ZoneInfo, available_timezones

import numpy as np
import pandas as pd

from harmattan.core.arrays import Array
from harmattan.settings.country import COUNTRY

HOUR_S, DAY_S = 3600, 86400
_EPOCH = date(1970, 1, 1)
_SPREADSHEET_DAY_0 = (date(1899, 12, 30) - _EPOCH).days
_MONTHS = (
    "january", "february", "march", "april", "may", "june",
    "july", "august", "september", "october", "november", "december",
)  # fmt: skip
_WEEKDAY = re.compile(r"\b(mon|tue|wed|thu|fri|sat|sun)[a-z]*\b|(?<=\d)(st|nd|rd|th)\b|\bof\b")
_ZONES_H = {
    "z": 0, "ut": 0, "utc": 0, "gmt": 0,
    COUNTRY.time_zone: COUNTRY.utc_offset_h,
    "cet": 1, "bst": 1, "cest": 2, "cat": 2, "sast": 2, "eat": 3,
    "eet": 2, "eest": 3, "est": -5, "edt": -4, "pst": -8, "pdt": -7, "jst": 9,
}  # fmt: skip
_ZONE_NAME = "|".join(_ZONES_H)
_ZONE = re.compile(rf"(?:\(?({_ZONE_NAME})\)?)? ?(?:([+-])(\d\d?):?(\d\d)?)?\)?")
_OFFSET = r"(?: ?([+\-−–]) ?(\d\d?)(?::?([0-5]\d)|[.,](\d\d?))?(?!\d))?"
_MINUTES_AFTER_A_POINT = {"5": 30, "50": 30, "30": 30, "75": 45, "45": 45}  # +5.5 is also +5.30
# Summer time is in force on at most one of these, in either hemisphere.
_MIDWINTERS = (datetime(2025, 1, 15), datetime(2025, 7, 15))
_ZONE_IN_FULL = re.compile(r"\[.*\]|\([a-z .]+ time\)")
_HALF = r" ?(?P<half>[ap])\.? ?m\.?"
# Each way to write a time of day, with what comes before it and after it.
_CLOCKS = [
    re.compile(pattern + r" ?(?:hrs?|h)? ?(?P<rest>.*)")
    for pattern in (
        r"(?P<date>\d{8})[:t _-]?(?P<h>\d\d)(?P<m>\d\d)(?P<s>\d\d)?(?![:\d])",
        r"(?P<date>.*?)(?:[ ,t_]*(?<![\d:])|(?<=[a-z]\d{4}):)(?P<h>\d\d?)[:h](?P<m>\d\d)"
        rf"(?::(?P<s>\d\d(?:[.,]\d+)?))?(?:{_HALF})?",
        rf"(?P<date>.*?)[ ,]*(?<![\d.])(?P<h>\d\d?)(?:\.(?P<m>\d\d))?{_HALF}",
        r"(?P<date>\d+([-/.])\w+\2\d+)[ ,t_]+(?P<h>\d\d?)(?:\.?(?P<m>\d\d))?(?![\d.])",
        r"(?P<date>)(?:hour|hr|he|h)? ?(?P<h>\d\d?)(?P<m>\d\d)?(?= ?(?:hrs?|h|z|utc)?$)",
    )
]
_USUAL_DATE = re.compile(r"(\d{4}\W\d\d\W\d\d|\d\d\W\d\d\W\d{4})[ t]")
_HALF_AT_END = re.compile(r"^(\d\d?)(:\d\d)? ?(?:[-–]|to) ?(\d\d?)(:\d\d)? ?([ap])\.?m\.?$")
_DOTTED = re.compile(r"\d\d?\.\d\d ?([-–]|to) ?\d\d?\.\d\d")
_NAMED_HOURS = re.compile(r"(?:12(?::00)? ?)?(noon|midday|midnight)")
_ORDERS = ("dmy", "mdy", "ymd", "dm", "md", "ym", "my", "m")
_ORDER_HINTS = {
    "dmy": r"\bdd?\W(mm?)\b|day first",
    "mdy": r"(?<!y\W)\bmm?\Wdd?\b|month first",
    "ymd": r"\b(yy)+\Wmm?\b",
}


class StampError(Exception):
    """A cell that cannot be read: its row, and why."""

    def __init__(self, row: int, cause: str = "is not a time. Write it as 2024-01-31 13:00"):
        self.row, self.cause = row, cause


@dataclass(frozen=True)
class Stamps:
    """Days from 1970, and seconds into the day, up to 24:00. None where a column has none."""

    days: Array | None = None
    seconds: Array | None = None
    zone_h: Array | None = None
    length_s: Array | None = None
    doubt: str = ""


def zone_named(header: str) -> float | None:
    """Return the hours ahead of UTC in a header such as `time (UTC+2)`, or None."""
    text = header.lower()
    for name in re.findall(r"[a-z]+(?:/[a-z_-]+)+", text):
        if name in _zones_by_lower_case():
            return standard_offset_h(_zones_by_lower_case()[name])
    found = re.search(rf"(?<![a-z])({_ZONE_NAME})(?![a-z]){_OFFSET}", text)
    if not found:
        return None
    name, sign, hours, minutes, decimals = found.groups("")
    if not sign:
        return _ZONES_H[name]
    ahead_h = int(hours) + int(minutes or _MINUTES_AFTER_A_POINT.get(decimals, 0)) / 60
    return ahead_h if sign == "+" else -ahead_h


@cache
def standard_offset_h(zone: str) -> float:
    """Return the hours by which standard time in a zone such as `Africa/Accra` is ahead of UTC."""
    offsets = (ZoneInfo(zone).utcoffset(day) for day in _MIDWINTERS)
    return min(offset.total_seconds() for offset in offsets if offset is not None) / HOUR_S


@cache
def _zones_by_lower_case() -> dict[str, str]:
    return {zone.lower(): zone for zone in available_timezones() if not zone.startswith("Etc/")}


@lru_cache(maxsize=256)
def _zone_h(text: str) -> float | None:
    if not text or not (match := _ZONE.fullmatch(text)):
        return None
    name, sign, hours, minutes = match.groups()
    if sign:
        return (int(hours) + int(minutes or 0) / 60) * (-1 if sign == "-" else 1)
    return _ZONES_H.get(name)


def split(text: str) -> tuple[str, float | None, str]:
    """Return a lower-case stamp's date, its seconds into the day, and whatever follows them."""
    if _USUAL_DATE.match(text):  # the few times of day in a long file are each read once
        day, seconds, rest = _split(text[11:])
        if seconds is not None and not day:
            return text[:10], seconds, rest
    return _split(text)


@lru_cache(maxsize=4096)
def _split(text: str) -> tuple[str, float | None, str]:
    if span := re.fullmatch(r"(\d+) days?, (\d+):(\d\d):\d\d", text):  # a workbook's 24:00
        return "", int(span[1]) * DAY_S + int(span[2]) * HOUR_S + int(span[3]) * 60, ""
    text = _NAMED_HOURS.sub(lambda name: "00:00" if name[1] == "midnight" else "12:00", text)
    text = with_both_halves(text)
    text = text.replace(".", ":") if _DOTTED.fullmatch(text) else text
    for pattern in _CLOCKS:
        if match := pattern.fullmatch(text):
            parts = match.groupdict()
            hour, minute = int(parts["h"]), int(parts["m"] or 0)
            if parts.get("half") and hour <= 12:
                hour = hour % 12 + 12 * (parts["half"] == "p")
            second = float((parts.get("s") or "0").replace(",", "."))
            seconds = hour * HOUR_S + minute * 60 + second
            day, rest = parts["date"].strip(" ,-"), _ZONE_IN_FULL.sub("", parts["rest"]).strip()
            if re.fullmatch(
                r"(,|on)? ?(\d+\W\w+\W+\d+|\d{4})", rest
            ):  # the date or year comes last
                day, rest = f"{day} {rest.removeprefix('on')}", ""
            if day in ("1899-12-30", "1899-12-31"):  # how a workbook dates a bare time
                day = ""
            if minute < 60 and second < 61 and seconds <= DAY_S:
                return day, seconds, rest
            break
    return re.sub(r"/\d{4}-\d\d-\d\d$", "", text), None, ""  # a period of days, by its first


def with_both_halves(text: str) -> str:
    """Return a period with am or pm on both of its times: `11-12 pm` becomes `11 am-12 pm`."""
    if not (match := _HALF_AT_END.fullmatch(text)):
        return text
    first, first_minutes, last, last_minutes, half = match.groups("")
    own = half if int(first) % 12 <= int(last) % 12 else "ap"[half == "a"]
    return f"{first}{first_minutes} {own}m-{last}{last_minutes} {half}m"


def _tokens(text: str) -> list[str]:
    if re.fullmatch(r"\d{8}", text):
        return [text[:4], text[4:6], text[6:]]
    return re.findall(r"\d+|[^\W\d]+", _WEEKDAY.sub(" ", text))


def month_number(word: str) -> int | None:
    """Return 1 to 12 for a month's name or its first three letters or more, or else None."""
    word = word.lower().rstrip(".")
    fits = (number for number, name in enumerate(_MONTHS, 1) if name.startswith(word))
    return next(fits, None) if len(word) > 2 else None


def _day(tokens: list[str], order: str, no_year: int) -> int | None:
    """Days from 1970, if the tokens make a date in this order."""
    parts = dict(zip(order, tokens, strict=False))
    year, month, day = parts.get("y", str(no_year)), parts.get("m", "1"), parts.get("d", "1")
    if len(tokens) != len(order) or len(year) not in (2, 4) or len(day) > 2:
        return None
    try:
        full = int(year) + (0 if len(year) == 4 else 2000 if int(year) < 60 else 1900)
        moment = date(full, month_number(month) or int(month), int(day))
    except (ValueError, OverflowError):
        return None
    return (moment - _EPOCH).days if 1850 < full < 2200 else None


def looks_dated(text: str) -> bool:
    """Return whether a lower-case text holds a date, in any order of day, month and year."""
    tokens = _tokens(split(text)[0])
    if len(tokens) == 1 and not month_number(tokens[0]):
        return False
    return any(_day(tokens, order, 2004) is not None for order in _ORDERS)


def _days(texts: Sequence[str], header: str) -> tuple[Array, str]:
    """The one order of day, month and year that fits every row, and any doubt about it."""
    codes, unique = pd.factorize(np.array(texts, dtype=object))
    timed = len(unique) < len(texts)
    tokens = [_tokens(text) for text in unique]
    is_iso = np.array([len(t) == 3 and len(t[0]) == 4 for t in tokens])
    leap = any({"29", "2"} == {str(month_number(w) or w).lstrip("0") for w in t} for t in tokens)
    readings = {
        order: np.array(
            [
                _day(t, "ymd" if iso else order, 2004 if leap else 2001)
                for t, iso in zip(tokens, is_iso, strict=True)
            ],
            dtype=float,
        )
        for order in _ORDERS
    }
    hinted = [order for order, hint in _ORDER_HINTS.items() if re.search(hint, header.lower())]
    if hinted and not is_iso.all() and len(tokens[0]) > 1:
        readings = {o: days for o, days in readings.items() if o in hinted[0]}
    fits = {order: days for order, days in readings.items() if not np.isnan(days).any()}
    if not fits:
        closest = min(readings.values(), key=lambda days: np.isnan(days).sum())
        raise StampError(int(np.isnan(closest)[codes].argmax()))
    if len(unique) == 1:  # one day's shape is the same on any date
        return next(iter(fits.values()))[codes], ""
    # Read as years, the days of 31/01/23 would be strewn over three decades.
    spans = {order: np.ptp(days) for order, days in fits.items()}
    fits = {o: d for o, d in fits.items() if spans[o] <= max(2 * min(spans.values()), 366)}
    (order, days), doubt = next(iter(fits.items())), ""
    if any((other != days).any() for other in fits.values()):
        running = [o for o, d in fits.items() if timed and np.ptp(d) == len(set(d)) - 1]
        if len(running) != 1:
            raise StampError(
                int((np.ptp(list(fits.values()), axis=0) > 0)[codes].argmax()),
                "could have the day first or second. Write dates as 2024-01-31, or add "
                "(DD/MM/YYYY) or (MM/DD/YYYY) to the header",
            )
        order, days = running[0], fits[running[0]]
        doubt = f"its dates are read as {'/'.join(order)}, as only then do the days follow on"
    _refuse_half_converted(days, is_iso, tokens, codes)
    return days[codes], doubt


def _refuse_half_converted(
    days: Array, is_iso: Array, tokens: list[list[str]], codes: Array
) -> None:
    """A spreadsheet set to the other order turns 02/01 into 1 February, and leaves 13/01 text."""
    converted = [int(t[2]) for t, iso in zip(tokens, is_iso, strict=True) if iso]
    steps = np.diff(days)
    if 1 < len(converted) < len(days) and max(converted) <= 12 and steps.min() < 0 < steps.max():
        raise StampError(
            int(is_iso[codes].argmax()),
            "is among dates of two styles, so a spreadsheet may have swapped its day and month. "
            "Import the dates as text",
        )


def read_numbers(values: Array) -> Stamps | None:
    """Return times written as 2024013113, seconds since 1970 or spreadsheet days. Else None."""
    low, high = values.min(), values.max()
    digits = len(f"{low:.0f}")
    if digits in (6, 8, 10, 12, 14) and not (values % 1).any():
        texts = pd.Series(values.astype(np.int64)).astype(str)
        days = pd.to_datetime((texts + "01").str[:8], format="%Y%m%d", errors="coerce")
        clock = texts.str[8:].str.ljust(6, "0").astype(int).to_numpy()
        seconds = clock // 10_000 * HOUR_S + clock // 100 % 100 * 60 + clock % 100
        if days.dt.year.between(1850, 2200).all() and seconds.max() <= DAY_S:
            day = (days - pd.Timestamp(_EPOCH)).dt.days.to_numpy(float)
            return Stamps(day, seconds if digits > 8 else None)
    for per_second in (1, 1e3, 1e6, 1e9):
        if low / per_second > 1e8 and high / per_second < 5e9:
            day, seconds = np.divmod(np.round(values / per_second), DAY_S)
            return Stamps(day, seconds, np.zeros(len(values)))
    if low > 10_000 and high < 80_000:
        day, minutes = np.divmod(np.round(values * 1440), 1440)
        return Stamps(day + _SPREADSHEET_DAY_0, minutes * 60)
    return None


def read_texts(texts: Sequence[str], header: str = "") -> Stamps:
    """Return the times in a column of lower-case stamps, each a moment or a period."""
    hours = [re.fullmatch(r"(\d{1,4}) ?(?:[-–]|to) ?(\d{1,4})", text) for text in texts[:24]]
    if all(hours) and max(int(match[1]) for match in hours if match) not in range(1850, 2200):
        texts = [re.sub(r"(\d{1,2}?)(\d\d)?\b", _as_clock, text) for text in texts]
    cells = [split(text) for text in texts]
    dates, clocks, rests = zip(*cells, strict=True)
    timed = any(clock is not None for clock in clocks)
    days, doubt = _days(dates, header) if any(dates) else (None, "")
    if not timed:
        if days is None:
            raise StampError(0)
        return Stamps(days, doubt=doubt)
    seconds = np.nan_to_num(np.array(clocks, dtype=float))
    if days is None and None in clocks:
        raise StampError(clocks.index(None))
    tails = set(rests)
    # One zone throughout that is not known by its name is some local clock.
    if len(tails) == 1 and re.fullmatch(r"[a-z]{0,5}", rests[0]) and rests[0] not in _ZONES_H:
        return Stamps(days, seconds, doubt=doubt)
    # "06:00-07:00" is a period, not a zone, if the second time moves on with the first.
    if len(tails) <= 3 and all(_zone_h(tail) is not None for tail in tails):
        return Stamps(days, seconds, np.array([_zone_h(rest) for rest in rests]), doubt=doubt)
    return Stamps(days, seconds, *_periods(rests, seconds), doubt)


def _as_clock(match: re.Match[str]) -> str:
    return f"{match[1]}:{match[2] or '00'}"


def _periods(rests: Sequence[str], starts: Array) -> tuple[Array | None, Array | None]:
    """The zones and lengths of periods, from what follows their starts."""
    zones, ends = [], []
    for row, rest in enumerate(rests):
        match = re.fullmatch(r"(.*?) ?(?:/|to\b) ?(\d.*)|() ?[-–—] ?(\d.*)", rest)
        end = split(match[2] or match[4])[1] if match else None
        if match is None or end is None:
            raise StampError(row)
        zones.append(_zone_h(match[1] or ""))
        ends.append(end)
    return None if None in zones else np.array(zones), lengths_s(starts, np.array(ends))


def lengths_s(starts: Array, ends: Array) -> Array | None:
    """Return the seconds between times of day, or None if any period is of whole days."""
    length = np.round(ends - starts) % DAY_S
    length += np.where(length % 300 >= 240, -length % 300, 0)  # 06:00-06:59 is an hour
    return length if length.all() else None
