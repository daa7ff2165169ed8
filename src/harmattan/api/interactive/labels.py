"""A setting's name in a planner's words, worked out from its key."""

import re
from itertools import pairwise

_UNITS = {
    "usd": "$", "ngn": "₦", "pct": "%", "w": "W", "kw": "kW", "mw": "MW", "gw": "GW", "kwh": "kWh",
    "mwh": "MWh", "m": "m", "m2": "m²", "m3": "m³", "km": "km", "km2": "km²", "kg": "kg",
    "mj": "MJ", "deg": "degrees", "h": "hours", "l": "litre", "mmbtu": "MMBtu",
}  # fmt: skip
# These are units only after another: `usd_per_kw_year`, but not `first_year`.
_PER = {"year": "year", "month": "month", "day": "day", "hour": "hour", "s": "s", "t": "tonne"}
_WORDS = {
    "capex": "capital cost", "om": "O&M", "pv": "PV", "crs": "coordinate system", "co2": "CO₂",
    "gdp": "GDP", "utc": "UTC", "vat": "VAT", "lga": "LGA", "sd": "standard deviation", "dc": "DC",
    "ac": "AC", "url": "address", "select": "only these", "ngn": "naira", "usd": "dollar",
    "pct": "%", "lcoe": "LCOE", "npv": "NPV", "irr": "IRR", "bcr": "benefit-cost ratio",
}  # fmt: skip


def in_words(name: str) -> str:
    """Such as "Fixed O&M" for `fixed_om`."""
    text = " ".join(_WORDS.get(word, _UNITS.get(word, word)) for word in name.split("_"))
    return text if name.split("_")[0] in _UNITS.keys() - _WORDS else text[:1].upper() + text[1:]


def label_and_unit(name: str) -> tuple[str, str]:
    """Such as "Capital cost" and "$/kW" for `capex_usd_per_kw`. The unit may be empty."""
    words, units = name.split("_"), _UNITS | _PER
    for at in range(1, len(words)):
        # Anything may follow "per", as in `usd_per_connection`.
        pairs = [pair for pair in pairwise(words[at - 1 :]) if pair[1] != "per"]
        is_unit = all(word in units or before == "per" for before, word in pairs)
        if words[at] in _UNITS and words[at - 1] != "per" and is_unit:
            unit = "/".join(units.get(word, word) for _, word in pairs)
            return in_words("_".join(words[:at])), re.sub(r"(?<=/)(\d+)/", r"\1 ", unit)
    return in_words(name), ""
