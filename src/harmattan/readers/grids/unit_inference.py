"""Units of wind and irradiation, from metadata or, where only one fits, from the values."""

import re
import unicodedata
from typing import NamedTuple

from harmattan.core.errors import HarmattanError, listing, mend_for
from harmattan.readers.tables.columns import unit_named, unit_within
from harmattan.readers.tables.units import SPEED

_KWH_PER = {"kwh": 1.0, "wh": 1e-3, "mj": 1 / 3.6, "kj": 1 / 3600, "j": 1 / 3.6e6}
_DAYS_PER = {"hour": 1 / 24, "day": 1.0, "year": 365.25}
_PERIODS = {
    "hour": r"hour|hourly|hr|h",
    "day": r"day|daily|d",
    "year": r"year|yearly|annual|yr|y|a",
}
_ENERGY_NAMES = {"kwh": "kWh", "wh": "Wh", "mj": "MJ", "kj": "kJ", "j": "J"}
# The units that a grid with no metadata may be in, as factors to kWh/m²/day.
_USUAL = {
    "kWh/m²/day": 1.0,
    "kWh/m²/year": 1 / 365.25,
    "W/m²": 24 / 1000,
    "Wh/m²/day": 1e-3,
    "MJ/m²/day": 1 / 3.6,
    "MJ/m²/year": 1 / 3.6 / 365.25,
    "kJ/m²/day": 1 / 3600,
    "J/m²/day": 1 / 3.6e6,
}
IRRADIATION_LIMITS = (0.3, 12.0)  # beyond these a long-term daily mean is not data
MAX_MEAN_WIND_M_S = 40.0
_MAX_TYPICAL_WIND_M_S = 16.0


class GridUnit(NamedTuple):
    """The unit of a grid's values, and the factor to m/s or to kWh/m²/day."""

    name: str
    factor: float
    is_inferred: bool  # neither the file nor the user stated it in full


def _plain(unit: str) -> str:
    text = unicodedata.normalize("NFKC", unit).lower().replace("−", "-")
    return re.sub(r"kw[ -]?hr?", "kwh", re.sub(r"[*^]", "", text).replace("_", " ")).strip()


def speed_unit(text: str, *, within: bool = False) -> tuple[str, float] | None:
    """Return a speed unit's name and factor to m/s, or None. `within` searches a longer name."""
    if within:
        # In a file's name, a stray "kn" is likelier a place's code than knots.
        text = re.sub(r"(?i)(?<![(\[a-z])(?<!speed[ _])(?<!\dm[ _])kn(?![a-z])", "", text)
    unit = unit_within(text, SPEED) if within else unit_named(text, SPEED)
    return (unit.name, unit.factor) if unit else None


def irradiation_units(text: str) -> dict[str, float]:
    """Return the units that a text could mean, with their factors to kWh/m²/day.

    An energy with no period could be for an hour, a day or a year.
    """
    plain = _plain(text)
    if power := re.search(r"\b(k?)w ?/? ?m ?-?2", plain):
        return {"kW/m²": 24.0} if power[1] else {"W/m²": _USUAL["W/m²"]}
    energy = re.search(r"\b(kwh|wh|mj|kj|j)(?![a-ln-z])", plain)
    if not energy:
        return {}
    rest = plain[energy.end() :]
    if re.search(r"\bmonth\b", rest) and not re.search(r"\b(day|d|year|yr|hour)\b", rest):
        return {f"{_ENERGY_NAMES[energy[1]]}/m²/month": _KWH_PER[energy[1]] * 12 / 365.25}
    named = [period for period, word in _PERIODS.items() if re.search(rf"\b({word})\b", rest)]
    periods = [named[0]] if named else list(_DAYS_PER)
    return {
        f"{_ENERGY_NAMES[energy[1]]}/m²/{period}": _KWH_PER[energy[1]] / _DAYS_PER[period]
        for period in periods
    }


def wind_unit(source: str, stated: str | None, label: str, typical: float, option: str) -> GridUnit:
    """Return the unit of wind speeds: as `stated`, or as `label` says, or else m/s.

    It is refused if the `typical` value is then too fast. `option` is how a user states the unit.
    """
    unit = speed_unit(stated) if stated else speed_unit(label, within=True)
    fitting = (one.name for one in SPEED[:4] if not typical * one.factor > MAX_MEAN_WIND_M_S)
    mend = mend_for(option, fitting)
    if stated and unit is None:
        cause = "a unit of irradiation" if irradiation_units(stated) else "not a unit of speed"
        raise HarmattanError(
            f"{source}: '{stated}' is {cause}. Check that the wind and sun files are not "
            f"swapped, or state the unit (m/s, knots, km/h or mph) with {option}.",
            mend,
        )
    name, factor = unit or ("m/s", 1.0)
    if typical * factor > (MAX_MEAN_WIND_M_S if unit else _MAX_TYPICAL_WIND_M_S):
        raise HarmattanError(
            f"{source}: a typical value of {typical:.4g} is no mean wind speed in {name}. Check "
            f"that the wind and sun files are not swapped, or state the unit with {option}.",
            mend,
        )
    return GridUnit(name, factor, unit is None)


def sunshine_unit(
    source: str, stated: str | None, label: str, typical: float, latitude: float, option: str
) -> GridUnit:
    """Return the unit of irradiation: the only allowed one in which `typical` is plausible.

    `stated` or `label` narrows the units allowed. `option` is how a user states the unit.
    """
    allowed = irradiation_units(stated or label)
    low, high = (2.5 if abs(latitude) < 30 else 1.5), 8.0
    mend = mend_for(option, (name for name, f in _USUAL.items() if low <= typical * f <= high))
    if stated and not allowed:
        cause = "a unit of speed" if speed_unit(stated) else "not a unit of irradiation"
        raise HarmattanError(
            f"{source}: '{stated}' is {cause}. Check that the wind and sun files are not "
            f"swapped, or state the unit, such as kWh/m2/day, with {option}.",
            mend,
        )
    if len(allowed) == 1:
        low, high = IRRADIATION_LIMITS
    fits = {n: f for n, f in (allowed or _USUAL).items() if low <= typical * f <= high}
    if len(fits) == 1:
        ((name, factor),) = fits.items()
        return GridUnit(name, factor, len(allowed) != 1)
    could_be = f"could be {' or '.join(fits)}" if fits else (
        f"is no long-term irradiation in {listing(allowed or ['any usual unit'])}"
    )  # fmt: skip
    raise HarmattanError(
        f"{source}: a typical value of {typical:.4g} {could_be}. Check that it is the right "
        f"file, and state the unit with {option}.",
        mend_for(option, fits) if fits else mend,
    )
