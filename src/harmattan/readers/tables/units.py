"""The units that headers name. Each set converts to one base unit, whose factor is 1.

A pattern matches words as `columns.unit_words` gives them: `kWh/m²` is `kwh per m2`.
"""

from dataclasses import dataclass, replace

from harmattan.readers.tables.numbers import CURRENCIES
from harmattan.settings.country import COUNTRY


@dataclass(frozen=True)
class Unit:
    """base = value * factor + offset. `kind` tells joined sets apart, or names a currency."""

    name: str
    pattern: str
    factor: float = 1.0
    kind: str = ""
    offset: float = 0.0


Units = tuple[Unit, ...]


def _units(kind: str, *rows: tuple[str, str, float]) -> Units:
    return tuple(Unit(*row, kind) for row in rows)


def per(above: Units, below: Units, kind: str | None = None) -> Units:
    """Return every ratio of two sets of units, written `a/b`, `a per b`, `a_b` or `a b-1`."""
    return tuple(
        Unit(
            f"{top.name}/{bottom.name}",
            f"(?:{top.pattern})(?: per | ?)(?:{bottom.pattern})(?: ?1)?",
            top.factor / bottom.factor,
            top.kind if kind is None else kind,
        )
        for top in above
        for bottom in below
    )


def rebased(units: Units, base: str) -> Units:
    """Return the same units, with factors that convert to the one called `base`."""
    factor = next(unit.factor for unit in units if unit.name == base)
    return tuple(replace(unit, factor=unit.factor / factor) for unit in units)


def money(currency: str) -> Units:
    """Return a currency's units: itself, its cents, and multiples such as `$k` and `$m`."""
    word = "|".join(w for w, code in CURRENCIES.items() if code == currency and w.isalpha())
    word = f"(?:us )?(?:{word})"
    letters = {"k": 1e3, "m": 1e6, "b": 1e9, "t": 1e12}
    return _units(
        currency,
        (currency, word, 1.0),
        *((f"{a} {currency}", f"{a} ?{word}|{word} ?{a}", f) for a, f in letters.items()),
        *(((_CENTS[currency][0], _CENTS[currency][1], 0.01),) if currency in _CENTS else ()),
    )


_CENTS = {
    "USD": ("US cents", r"(?:usd? ?)?(?:cents?|cts?|c)"),
    COUNTRY.currency: (COUNTRY.hundredth, COUNTRY.hundredth),
}
M_S_PER_KNOT = 1852 / 3600
_PEAK = r"(?: ?(?:p|peak|e|el|ac|dc))?"

HOURS = _units(
    "time",
    ("h", r"h|hrs?|hours?", 1.0),
    ("min", r"mins?|minutes?", 1 / 60),
    ("s", r"s|secs?|seconds?", 1 / 3600),
)
PERIODS = _units(  # in hours
    "time",
    ("day", r"d|day", 24.0),
    ("year", r"a|y|yr|year|annum", 8760.0),
    ("month", r"mo|mth|month", 730.0),
    ("week", r"wk|week", 168.0),
    ("h", r"h|hr|hour", 1.0),
)
POWER = _units(
    "power",
    ("kW", rf"kw{_PEAK}|kilo ?watts?", 1.0),
    ("W", rf"w{_PEAK}|watts?", 1e-3),
    ("MW", rf"mw{_PEAK}|mega ?watts?", 1e3),
    ("GW", rf"gw{_PEAK}|giga ?watts?", 1e6),
    ("hp", r"b?hp|horse ?power", 0.7457),
)
ENERGY = _units(
    "energy",
    ("kWh", r"kw ?hr?s?|kilo ?watt ?hours?", 1.0),
    ("Wh", r"w ?hr?s?|watt ?hours?", 1e-3),
    ("MWh", r"mw ?hr?s?|mega ?watt ?hours?", 1e3),
    ("GWh", r"gwh", 1e6),
    ("TWh", r"twh", 1e9),
    ("MJ", r"mj", 1 / 3.6),
    ("kJ", r"kj", 1 / 3600),
    ("J", r"j", 1 / 3.6e6),
)
AVERAGE_POWER = POWER + per(ENERGY, PERIODS, "power")
LENGTH = _units(
    "length",
    ("m", r"m|met(?:er|re)s?", 1.0),
    ("km", r"km|kilomet(?:er|re)s?", 1000.0),
    ("ft", r"ft|feet|foot", 0.3048),
    ("cm", r"cm", 0.01),
)
SPEED = _units(
    "speed",
    ("m/s", r"(?:m|met(?:er|re)s?)(?: per | ?)(?:s|sec|second)(?: ?1)?|mps", 1.0),
    ("knots", r"knots?|kts?|kn|sknt", M_S_PER_KNOT),
    ("km/h", r"(?:km|kilomet(?:er|re)s?)(?: per | ?)(?:h|hr|hour)(?: ?1)?|kph|kmph", 1 / 3.6),
    ("mph", r"mph|(?:mp|mi|miles?)(?: per | )(?:h|hr|hour)(?: ?1)?", 0.44704),
    ("ft/s", r"(?:ft|feet)(?: per | )(?:s|sec|second)(?: ?1)?|fps", 0.3048),
    ("cm/s", r"cm(?: per | )(?:s|sec)(?: ?1)?", 0.01),
    ("km/day", r"km(?: per | )(?:d|day)(?: ?1)?", 1 / 86.4),
)
AREA = _units(
    "area",
    ("m²", r"m ?2|sq ?m|square met(?:er|re)", 1.0),
    ("cm²", r"cm ?2", 1e-4),
)
IRRADIANCE = rebased(per(POWER[:2], AREA[:1], "power"), "W/m²")
IRRADIATION = rebased(per(ENERGY, AREA, "energy"), "Wh/m²")
_MEAN_PERIODS = tuple(replace(p, factor=365.25 * 24) if p.name == "year" else p for p in PERIODS)
DAILY_IRRADIATION = (
    *rebased(per(IRRADIATION, _MEAN_PERIODS, "daily"), "kWh/m²/day"),
    *rebased(per(ENERGY, _MEAN_PERIODS, "daily"), "kWh/day"),
    *(replace(unit, factor=unit.factor * 24 / 1000, kind="daily") for unit in IRRADIANCE),
    # With no period, the values say whether it is a day or a year.
    *(replace(unit, factor=1.0) for unit in IRRADIATION + ENERGY),
)
VOLUME = _units("volume", ("l", r"l|lt|ltrs?|lit(?:re|er)s?", 1.0))
TEMPERATURE = (
    Unit("°C", r"(?:deg(?:rees?)? ?|o ?)?(?:c|celsius|centigrade)"),
    Unit("°F", r"(?:deg(?:rees?)? ?|o ?)?(?:f|fahrenheit)", 1 / 1.8, offset=-32 / 1.8),
    Unit("K", r"(?:deg(?:rees?)? ?)?(?:k|kelvin)", offset=-273.15),
)
PRESSURE = _units(
    "pressure",
    ("kPa", "kpa", 1.0),
    ("hPa", r"hpa|mb|mbar|millibars?", 0.1),
    ("Pa", r"pa|pascals?", 1e-3),
    ("bar", "bar", 100.0),
    ("mmHg", r"mm ?hg", 0.133322),
    ("inHg", r"in ?hg", 3.38639),
)
PERCENT = _units("share", ("%", r"pct|per ?cent|percentage", 1.0))
COUNT = _units(
    "count",
    ("number", r"pcs?|pieces?|nos?|nr|n|numbers?|units?|items?|sets?|each|ea|count|qty", 1.0),
    ("persons", r"persons?|people|inhabitants|capita", 1.0),
    ("pairs", r"pairs?", 2.0),
    ("thousands", "k", 1e3),
    ("millions", "m", 1e6),
)
MULTIPLES = _units("count", ("k", "k", 1e3), ("m", "m", 1e6), ("b", "b", 1e9), ("t", "t", 1e12))
OTHER_MONEY = _units("money", ("another currency", "f?cfa|xof|xaf|ghs|kes|zar|inr|cny", 1.0))
MONEY = tuple(unit for code in dict.fromkeys(CURRENCIES.values()) for unit in money(code))
AMOUNT = MONEY + OTHER_MONEY + MULTIPLES
