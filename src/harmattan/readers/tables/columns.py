"""Quantities, declared once with their names and units, and the headers that hold them."""

import re
import unicodedata
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from enum import IntEnum
from functools import lru_cache
from math import inf

from harmattan.readers.tables import numbers, units
from harmattan.readers.tables.units import Unit, Units
from harmattan.settings.country import COUNTRY


@dataclass(frozen=True, eq=False)
class Quantity:
    """A column of numbers. Patterns match the name alone, in `unit_words`, with no unit.

    Attributes:
        names: What it is called, the likeliest first.
        units: What it may be in. Any other unit is refused.
        default: The unit of a header that names none. Empty: the values stand as they are.
        needs_unit: A header with no unit is not read, unless the user names it.
        optional: Bracketed words that are no unit at all, as in "Capacity (beds)", show the
            column to be something else. It is left unread, not refused.
        loose: Names that count even among other words, as in "ERA5 wind speed".
        hints: Words that make an unread column worth a warning.
        others: Words that show a column to be something else, and what it is then.
        remarks: Unknown words in brackets are a remark to warn of, not a unit to refuse.
        adds_up: It is an amount, so a cell merged over rows cannot be given to each.
        low, high: Limits, in the base unit.
    """

    names: tuple[str, ...]
    units: Units = ()
    default: str = ""
    needs_unit: bool = False
    optional: bool = False
    loose: tuple[str, ...] = ()
    hints: str = ""
    others: Mapping[str, str] = field(default_factory=dict)
    remarks: bool = False
    adds_up: bool = False
    low: float = -inf
    high: float = inf


# A column with no unit (a name, a time) is just patterns for its whole `header_words`.
Vocabulary = Mapping[str, Quantity | Sequence[str]]


class Fit(IntEnum):
    """How well a header fits a quantity: exactly, with extra words, or with an unknown unit."""

    EXACT = 0
    WORDY = 1
    UNKNOWN_UNIT = 2


@dataclass(frozen=True)
class Reading:
    """What a header says: its unit, any multiplier such as millions, and its other words.

    `extra` holds the words that were not understood. `rank` is the position of the matching pattern
    among the quantity's names.
    """

    fit: Fit
    unit: Unit | None = None
    multiplier: float = 1.0
    extra: str = ""
    rank: int = 0


_MULTIPLIERS = {
    r"(?:x ?)?(?:000 000s?|1 000 000|1000000|10 6|1e6)|mio|mln|mill?": 1e6,
    r"(?:x ?)?(?:1 000s?|1?000s?|10 3|1e3)|ths|thsd": 1e3,
    r"(?:x ?)?(?:10 9|1e9)|bln": 1e9,
    **{word: scale for word, scale in numbers.SCALES.items() if len(word) > 1},
    r"hundreds?|x ?100": 100.0,
    r"dozens?|doz": 12.0,
    r"lakhs?": 1e5,
    r"crores?": 1e7,
    r"tenths?|0 1": 0.1,
}
_REMARKS = re.compile(
    r"\b(?:\d+(?: \d)? ?(?:m|met(?:er|re)s?)(?! (?:per )?s\b)|(?:19|20)\d\d|in|of|at|the|total"
    r"|mean|avg|ave|average|measured|observed|modell?ed|est|estimated?|approx|projected|projection"
    r"|census|current|constant|nominal|real|prices|agl|height|era5|gwa|gsa|nasa|merra ?2?"
    r"|solargis|pvgis|hub|lta|long term|ppp|international)\b"
)
# Words that change what is measured, but that nobody would mean as a unit.
_ASIDES = {"annual", "yearly", "monthly", "daily", "hourly", "gross", "net", "mast", "corrected"}
_LOCAL_MONEY = COUNTRY.currency.lower()
# Words that are part of some unit, including units that cannot be converted here.
_UNIT_WORD = re.compile(
    r"per|[km]?va|[km]?var|k?v|amps?|m?ah|btu|k?cal|langleys?|ly|lux|bft|beaufort|rpm|hz|kg|tonnes?"
    r"|[ck]?m[23]|ha|gal(?:lons?)?|psi|pu|pct|percent|[kmgt]?w[hp]?|[kmg]?j|hp|km|kmh|mph|knots?"
    rf"|{_LOCAL_MONEY}|usd|eur|gbp|f?cfa|xof|xaf|ghs|kes|zar|inr|cny"
)
_BRACKETS = re.compile(r"[(\[{]([^)\]}]*)[)\]}]?")
_SYMBOLS = {"$": "usd", "€": "eur", "£": "gbp", "¢": "cents", "%": "pct"}
_SYMBOLS[COUNTRY.currency_sign] = _LOCAL_MONEY
_PERIODS = {
    "daily": "day",
    "weekly": "week",
    "monthly": "month",
    "annual": "year",
    "yearly": "year",
}
_SERIAL_NUMBERS = re.compile(r"\([^()]*\b(?:s/n|serial)\b[^()]*\d[^()]*\)", re.IGNORECASE)
_MOST_WORDS = 24


def header_words(header: object) -> str:
    """Return a header as lower-case words: `"GDP ($ trn)"` becomes `"gdp usd trn"`."""
    text = unicodedata.normalize("NFKD", str(header)).lower()
    for symbol, word in _SYMBOLS.items():
        text = text.replace(symbol, f" {word} ")
    words = " ".join(re.findall(r"[a-z0-9]+", re.sub("[\u0300-\u036f\u200b]", "", text)))
    # "k W" is kilowatts, not a stray letter and watts.
    return re.sub(r"\b([km]) (wh?)\b", r"\1\2", words)


@lru_cache(maxsize=4096)
def unit_words(text: str) -> str:
    """Return the same as `header_words`, but with a slash as `per` and `PowerKW` as two words."""
    text = re.sub(r"(?<=[a-z]{3})(?=[A-Z]|k[WV])", " ", _SERIAL_NUMBERS.sub(" ", text))
    text = re.sub(r"10([³⁶⁹])", r"10 \1", text)
    return header_words(text.replace("/", " per "))


def unit_named(text: str, units: Units) -> Unit | None:
    """Return the unit that the whole text names, or None."""
    return _unit(unit_words(text), units)


def unit_within(text: str, units: Units) -> Unit | None:
    """Return the unit that some part of the text names, or None."""
    return _take_unit(unit_words(text).split(), units)[0]


def _unit(words: str, units: Units) -> Unit | None:
    match = _any_of(tuple(unit.pattern for unit in units)).fullmatch(words) if units else None
    return units[int(str(match.lastgroup)[1:])] if match else None


@lru_cache(maxsize=256)
def _any_of(patterns: tuple[str, ...]) -> re.Pattern[str]:
    return re.compile("|".join(f"(?P<u{i}>{pattern})" for i, pattern in enumerate(patterns)))


def _spans(count: int) -> Iterator[tuple[int, int]]:
    """The start and end of every run of words: longer runs first, and later ones first."""
    count = min(count, _MOST_WORDS)
    for length in range(count, 0, -1):
        yield from ((start, start + length) for start in range(count - length, -1, -1))


def _take_unit(words: list[str], units: Units) -> tuple[Unit | None, list[str]]:
    for start, end in _spans(len(words)):
        if unit := _unit(" ".join(words[start:end]), units):
            return unit, words[:start] + words[end:]
    return None, words


def _has(pattern: str, words: str) -> bool:
    return bool(pattern and re.search(rf"\b(?:{pattern})\b", words))


def other_quantity(header: str, quantity: Quantity) -> str | None:
    """Return what a header holds instead of this quantity, such as gusts, or None."""
    words = unit_words(header)
    if _has(r"^\d+ min|avg|ave|average|mean", words):  # "10 min mean" is no minimum
        words = re.sub(r"\b\d+ min\b", "", words)
    return next((what for word, what in quantity.others.items() if _has(word, words)), None)


def _measure(header: str, name: str, rest: list[str], quantity: Quantity) -> Reading:
    """Read the words that are left of a header once its name is taken out."""
    text, multiplier = " ".join(rest), 1.0
    kind = quantity.units[0].kind if quantity.units else None
    for pattern, scale in _MULTIPLIERS.items():
        if kind in ("power", "time"):
            pattern = pattern.replace("mill?", "mil")  # "Mill load" is a machine's
        text, found = re.subn(rf"\b(?:{pattern})\b(?! m\b(?! (?:per )?s\b))", " ", text, count=1)
        multiplier *= scale if found else 1.0
    unit, extra = _take_unit(_REMARKS.sub(" ", text).split(), quantity.units)
    if unit and unit == _unit(" ".join(extra), quantity.units):
        extra = []  # said twice, as in "power_kw (kW)"
    if unit and extra == ["per"] and unit == unit_named(header.partition("/")[2], quantity.units):
        extra = []  # "Power / kW"
    unit = unit or _unit(name, quantity.units)
    bracketed = unit_words(" ".join(_BRACKETS.findall(header))).split()
    unknown = any(_UNIT_WORD.fullmatch(word) for word in extra) or (
        not (unit or quantity.remarks)
        and any(
            not word.isdigit() and (word in bracketed or "in" in rest)
            for word in set(extra) - _ASIDES
        )
    )
    fit = Fit.UNKNOWN_UNIT if unknown else Fit.WORDY if extra else Fit.EXACT
    return Reading(fit, unit, multiplier, " ".join(extra))


@lru_cache(maxsize=8192)
def read_header(header: str, quantity: Quantity) -> Reading | None:
    """Return the header read as this quantity, or None if it names something else."""
    # In "Power at 1.225 kg/m3 (kW)", the first unit is a condition's.
    words = unit_words(re.sub(r"\bat \d[^(\[]*(?=[(\[])", "", header)).split()
    # "Daily demand (kWh)" is "demand (kWh per day)".
    for word in set(words) & set(_PERIODS):
        moved = _read_words(
            header, [*(w for w in words if w != word), "per", _PERIODS[word]], quantity
        )
        if moved and moved.unit and moved.fit is Fit.EXACT:
            return moved
    return _read_words(header, words, quantity)


def _read_words(header: str, words: list[str], quantity: Quantity) -> Reading | None:
    patterns = (*quantity.names, *quantity.loose)
    if not _has("|".join(patterns), " ".join(words)) or other_quantity(header, quantity):
        return None
    outside = unit_words(_BRACKETS.sub(" ", header)).split()
    readings = []
    for start, end in _spans(len(words)):
        name = " ".join(words[start:end])
        for rank in (i for i, pattern in enumerate(patterns) if re.fullmatch(pattern, name)):
            reading = _measure(header, name, words[:start] + words[end:], quantity)
            # Other words outside brackets make another name, unless they are plainly a unit.
            strays = [word for word in reading.extra.split() if word in outside]
            is_unit = start == 0 and (not strays or bool(_UNIT_WORD.fullmatch(strays[0])))
            is_unit |= start == 0 and words[end : end + 1] == ["in"]
            named = not outside or bool(set(name.split()) & set(outside))
            if named and (not strays or is_unit or rank >= len(quantity.names)):
                readings.append(replace(reading, rank=rank))
    return min(readings, key=lambda r: (r.fit, len(r.extra.split()), r.rank), default=None)


def read_named_header(header: str, quantity: Quantity) -> Reading:
    """Return the reading of a header that the user chose. Its name may be anything."""
    reading = read_header(header, quantity)
    return reading or _measure(header, "", unit_words(header).split(), quantity)


def bracketed_remark(header: str, reading: Reading) -> str:
    """Return the words in a header's brackets that were not understood."""
    inside = unit_words(" ".join(_BRACKETS.findall(header))).split()
    return " ".join(word for word in reading.extra.split() if word in inside)


def likeness(header: str, quantity: Quantity) -> int:
    """Return a score from 0 to 4 for how much a header resembles a quantity.

    The quantity's name counts 2, a hint word 1, and one of its units 1.
    """
    if other_quantity(header, quantity):
        return 0
    words, unit = unit_words(header), unit_within(header, quantity.units)
    return (
        2 * _has("|".join((*quantity.names, *quantity.loose)), words)
        + _has(quantity.hints, words)
        + (unit is not None and unit.kind not in ("count", "share"))
    )


def kind_of_unit(words: str) -> str | None:
    """Return what the unit in these words measures, such as power, or None."""
    unit = unit_within(words, (*units.POWER, *units.ENERGY, *units.SPEED, *units.LENGTH))
    return unit.kind if unit else None


def _sounds_like_a_unit(words: str) -> bool:
    return bool(kind_of_unit(words)) or any(map(_UNIT_WORD.fullmatch, words.split()))


def is_unit(text: str) -> bool:
    """Return whether a cell holds only a unit, as in a row of units under the header."""
    words = unit_words(text).split()
    words = [w for w in words if w != "in" and not any(re.fullmatch(m, w) for m in _MULTIPLIERS)]
    plain = (*units.SPEED, *units.TEMPERATURE, *units.PRESSURE, *units.COUNT)
    plain += (*units.HOURS, *units.LENGTH, *units.POWER, *units.IRRADIANCE)
    is_value = re.match(r"\W*\d", text) and not re.match(r"\W*1?[, ]?000s?\b", text)
    return (
        not is_value
        and text not in ("000", "1000")
        and bool(
            not words
            or _BRACKETS.fullmatch(text)
            or _unit(" ".join(words), plain)
            or any(_UNIT_WORD.fullmatch(word) or word.startswith("deg") for word in words)
        )
    )


def match_columns(
    headers: Sequence[str], vocabulary: Vocabulary, named: Mapping[str, str]
) -> dict[str, list[int]]:
    """Return the positions of the columns that fit each key best. A key with none is absent.

    `named` holds the headers that the user chose. Exact fits are assigned before looser ones.
    """
    words = [header_words(header) for header in headers]
    found = {}
    for key, header in named.items():
        fits = [i for i, other in enumerate(headers) if other == header]
        fits = fits or [i for i, word in enumerate(words) if word and word == header_words(header)]
        if fits and header:
            found[key] = fits
    for fit in Fit:
        for key, wanted in vocabulary.items():
            if key in found or key in named:
                continue
            taken = {i for fits in found.values() for i in fits}
            ranks = {
                i: rank
                for i, header in enumerate(headers)
                if i not in taken and (rank := _rank(header, words[i], wanted, fit)) is not None
            }
            if ranks:
                found[key] = [i for i, rank in ranks.items() if rank == min(ranks.values())]
    return found


def _rank(header: str, words: str, wanted: Quantity | Sequence[str], fit: Fit) -> int | None:
    if not isinstance(wanted, Quantity):
        patterns = wanted if fit is Fit.EXACT else ()
        return next((i for i, p in enumerate(patterns) if re.fullmatch(p, words)), None)
    reading = read_header(header, wanted)
    if reading is None or reading.fit is not fit:
        return None
    if wanted.optional and fit is Fit.UNKNOWN_UNIT and not _sounds_like_a_unit(reading.extra):
        return None
    # With a less usual name, as in "Rating (stars)", an unknown unit means another quantity.
    unsure = reading.rank > 0 if fit is Fit.UNKNOWN_UNIT else not reading.unit
    unitless = wanted.needs_unit and unsure
    # Prefer "Population" to "Population 2006".
    remarked = wanted.remarks and not any(re.fullmatch(name, words) for name in wanted.names)
    return None if unitless else 2 * reading.rank + remarked
