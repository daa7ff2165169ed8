"""What a caller wants from a grid file, and telling variables apart by name."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Literal

from harmattan.core.errors import HarmattanError, listing, mend_for, suggestion
from harmattan.readers.tables.table import header_words

COMPONENT = "one component of the wind"
NOT_GLOBAL = "direct or diffuse irradiation"
_GLOBAL = "ghi|ssrd|rsds|swgdn|dswrf|sfc sw dwn"
# What a name says that a layer holds. The first that fits wins.
_QUANTITIES = {
    "weibull_k": r"weibull k|weibull shape",
    "weibull_a": r"weibull a|weibull scale",
    "wind power density": r"power density",
    "a capacity factor": r"capacity factor",
    "air density": r"air density",
    COMPONENT: (
        r"component|eastward|northward|zonal|meridional|[uv](10|50|100)m?|(10|100)[uv]"
        r"|[uv](as|wnd|grd| ?wind)|^[uv]$|wind [uv]$"
    ),
    "gusts or extremes": r"gusts?|max|maximum|min|minimum|range|std|stdev",
    "net, clear-sky or long-wave radiation": (
        r"net|clear ?sky|long ?wave|thermal|lw|ssr|strd|upward|upwelling|reflected|rs[du]scs|rsus"
        r"|extraterrestrial|top of"
    ),
    "sunshine hours, cloud or one band of light": (
        r"sun(shine)? (hours|duration)|sund|sdu|cloud (cover|amount|fraction)|clearness|albedo|par"
        r"|photosynth\w+|uv[ab]|ultraviolet"
    ),
    "one month's yield": r"pvout (0[1-9]|1[0-2])",
    "wind direction": r"wd\d+m?|direction|wind dir",
    NOT_GLOBAL: (
        r"(dni|dif|dhi|bni|bhi)\d*|diff|diffuse|direct\w*|beam|f?dir|a?swdi[rf]\w?|rsdsdi\w+|sid"
        r"|normal irradia\w+|ssrdc|clrsky|toa"
    ),
    "pvout": r"pvout",
    "gti": r"gti|poa|tilted",
    "ghi": rf"{_GLOBAL}|irradiation|irradiance|insolation|radiation",
    "speed": r"wind ?(speed|vel)\w*|(ws|si|wspd|ff)(\d+m?)?|wnd\d+m|sfcwind|speed",
    "temperature": r"t2m|temp|temperature",
    "terrain or tilt": r"ele|elevation|dem|rix|opta",
}
_LOOSELY = {"speed": r"wind|gwa", "ghi": r"solar|sun|gsa"}
# A number before "m" that is a cell size and not a height: metres, or WorldClim's minutes of arc.
_CELL_SIZES = re.compile(
    r"(?<!\d)(\d{1,3}[.,p]\d|0[.,p]\d+|2[_-]5) ?m(?![a-z/])"
    r"|(wc\d[\d.]*|worldclim[\d.]*|(?<![a-z])res(olution)?)[ _-]?\d+ ?m(?![a-z])"
    r"|\d+ ?m[ _-]?(res|resolution|cells?|pixels?|arc)(?![a-z_]|[ -]\d)",
    re.IGNORECASE,
)
WIND_SPEED = ("speed", "weibull_a")
SUNSHINE = ("pvout", "gti", "ghi")


@dataclass(frozen=True)
class GridRequest:
    """What to read from a grid file, with the user's settings for it.

    `role` is the file's use, such as `wind`. `variable_option` and `crs_option` say how a user
    gives those settings, such as `--set wind.crs`. They appear in messages and mends.
    """

    role: str
    variable: str | None = None
    crs: str | None = None
    decimal: Literal[".", ","] | None = None
    height_m: float | None = None
    variable_option: str = "variable"
    crs_option: str = "crs"
    unit: str | None = None  # as the user states it
    quantities: tuple[str, ...] = ()  # those accepted, the best first; empty accepts any
    every_step: bool = False  # the hours themselves are wanted, and not their mean


class NotHeld(HarmattanError):
    """A file holds none of the quantities that were asked for."""


def quantity_named(name: str) -> str | None:
    """Return the quantity that a layer's name suggests, such as `speed` or `ghi`, or None."""
    words = header_words(name)
    for quantity, pattern in _QUANTITIES.items():
        if re.search(rf"\b({pattern})\b", words):
            return quantity
    loose = [q for q, pattern in _LOOSELY.items() if re.search(rf"\b({pattern})\d*m?\b", words)]
    return loose[0] if len(loose) == 1 else None


def says_global(name: str) -> bool:
    """Return whether a name says global irradiance outright, and not just "irradiance"."""
    return bool(re.search(rf"\b({_GLOBAL}|global|gti|pvout)\b", header_words(name)))


def height_named(name: str) -> float | None:
    """Return the height in metres in a name such as `WS50M`. None if it has none, or several."""
    name = re.sub(r"(?<=\d\.\d)0(?= ?m)", "", name)  # a logger's 10.00m
    decimals = re.findall(r"(?<![\d.])([1-9]\d{1,2}\.\d|\d\.0) ?m(?![a-z/])", name.lower())
    words = header_words(_CELL_SIZES.sub(" ", name))
    found = re.findall(r"(?<![0-9])(\d{1,3}) ?(?:m|met(?:er|re)s?)\b(?! s\b)", words)
    found += re.findall(r"\b(?:[uv](?=\d\d)|si|ws|wspd|wnd)(\d{1,3})\b", words)  # v3 is a version
    feet = re.findall(r"(?<![\d.])(\d{1,3}(?:\.\d)?)[ _-]?(?:ft|feet|foot)(?![a-z/])", name.lower())
    found = found if found or decimals else [round(float(height) * 0.3048, 2) for height in feet]
    # Anything above 200 m is a cell size, as in the atlas's "250m".
    heights = {float(height) for height in found + decimals if 1 <= float(height) <= 200}
    return heights.pop() if len(heights) == 1 else None


def choose(
    path: Path, names: Sequence[str], request: GridRequest, labels: Sequence[str] = ()
) -> str:
    """Return the variable to read: the one asked for, the only one, or the one whose name fits."""
    described = dict(zip(names, labels or names, strict=True))
    # A variable that is named as some other quantity is no choice.
    possible = [
        name
        for name in names
        if not request.quantities or quantity_named(described[name]) in (None, *request.quantities)
    ]
    if request.variable is not None:
        wanted = request.variable.casefold()
        for name in names:
            if wanted in (name.casefold(), Path(name).name.casefold(), Path(name).stem.casefold()):
                return name
        raise HarmattanError(
            f"{path}: it holds no '{request.variable}'. {suggestion(request.variable, names)}",
            mend_for(request.variable_option, possible),
        )
    if len(names) == 1:
        return names[0]
    fits: list[str] = []
    for quantity in request.quantities:
        fits = fits or [name for name in names if quantity_named(described[name]) == quantity]
    # A speed of its own is better than one made from means of u and v at that height.
    direct = {height_named(described[name]) for name in fits if "+" not in name}
    fits = [n for n in fits if "+" not in n or height_named(described[n]) not in direct]
    heights = [height_named(described[name]) or 0 for name in fits]
    if request.quantities == WIND_SPEED and len(fits) > 1 and len(set(heights) - {0}) == len(fits):
        return min(
            zip(fits, heights, strict=True), key=lambda f: abs(f[1] - (request.height_m or 100))
        )[0]
    if len(fits) == 1:
        return fits[0]
    raise HarmattanError(
        f"{path}: cannot tell which holds the {request.role} data: {listing(fits or names, 12)}. "
        f"Name it with {request.variable_option}=NAME.",
        mend_for(request.variable_option, fits or possible),
    )
