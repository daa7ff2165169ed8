"""The flags that several studies share. Nothing heavy is imported until a flag is read."""

import re
from pathlib import Path

from harmattan.api.entry import Flag
from harmattan.core.errors import HarmattanError, Mend
from harmattan.nigeria.price_book import DEFAULT_PRICES, PRICE_SETS
from harmattan.technology.registry import TECHNOLOGY_NAMES

_RATE_KEY, _RATES_KEY = "finance.discount_rate_pct", "finance.discount_rates_pct"


def _percent(flag: str, key: str, text: str) -> str:
    """A discount rate such as "8.0%". It is checked here, so that the message names the flag."""
    from harmattan.settings.fields import parse_percent

    try:
        value = parse_percent(text)
        if not 0 <= value <= 100:
            raise ValueError("a discount rate lies between 0 and 100 percent")
    except ValueError as error:
        raise HarmattanError(f"{flag} {text}: {error}.", Mend(key)) from None
    return f"{value}%"


def _rate(text: str) -> dict[str, str]:
    return {_RATE_KEY: _percent("--rate", _RATE_KEY, text)}


def _rates(text: str) -> dict[str, list[str]]:
    return {_RATES_KEY: [_percent("--rates", _RATES_KEY, rate) for rate in text.split(",")]}


def file_and_rules(text: str) -> dict[str, str | list[str]]:
    """The settings in `FILE,key=value,...`, where several values are joined by `+`."""
    file, *rules = [text] if Path(text).exists() else re.split(r",(?=\s*\w+=)", text)
    layer: dict[str, str | list[str]] = {"file": file}
    for key, _, value in (rule.strip().partition("=") for rule in rules):
        layer[key] = re.split("[+,]", value) if key == "values" else value
    return layer


def _coordinates(text: str) -> dict[str, float]:
    try:
        latitude, longitude = map(float, text.split(","))
    except ValueError:
        raise HarmattanError(
            f"--at {text}: give latitude and longitude in degrees, such as 10.31,9.84."
        ) from None
    return {"site.latitude": latitude, "site.longitude": longitude}


def resource_flags(*technologies: str) -> tuple[Flag, ...]:
    """A flag for each technology's resource grid, and `--wind-height` with the wind's."""
    flags = [
        Flag(f"--{n}", f"{n}.files", f"{n} resource grid; repeat for tiles", "FILE", repeats=True)
        for n in technologies
    ]
    if "wind" in technologies:
        flags.append(Flag("--wind-height", "wind.height_m", "height of that wind data", "M", float))
    return tuple(flags)


def out_flag(default: str) -> Flag:
    """`--out`, for a study that always writes a folder. `default` is its result's `folder`."""
    return Flag("--out", None, f"default: {default}", "DIR", Path)


def example_flag(names: tuple[str, ...]) -> Flag:
    """Return the `--example` flag, which chooses among these bundled examples."""
    return Flag(
        "--example", None, ", ".join(names), "NAME", str.lower, label="Start from an example"
    )


JSON = Flag("--json", None, "print JSON", kind=bool)
XLSX = Flag("--xlsx", None, "write the cash flow as a workbook", "FILE", Path)
RATE = Flag("--rate", _RATE_KEY, "discount rate", "PERCENT", to_settings=_rate)
RATES = Flag("--rates", _RATES_KEY, "discount rates in percent", "8,12,16", to_settings=_rates)
PRICES = Flag(
    "--prices",
    "prices",
    f"the set for every price that you leave out; default: {DEFAULT_PRICES.name}",
    kind=str.lower,
    choices=tuple(PRICE_SETS),
)
GRID = Flag(
    "--grid",
    "siting.grid_file",
    "transmission lines or substations; a rule may pick the rows to use, as in "
    "lines.shp,column=status,values=Existing",
    "FILE",
    to_settings=lambda text: {f"siting.grid_{k}": v for k, v in file_and_rules(text).items()},
)
SCHEDULER = Flag("--scheduler", None, "a dask scheduler, such as tcp://host:8786", "ADDRESS")

# For a study whose result is one page.
REPORT_FLAGS = (
    JSON,
    Flag("--html", None, "write a report with charts", "FILE", Path),
    Flag("--out", None, "write the report, or a map's files, into this folder", "DIR", Path),
)
PLACE_FLAGS = (
    RATES,
    Flag(
        "--regions",
        "regions.file",
        "polygons, in a shape file or table; default: Nigeria's states",
        "FILE",
    ),
    Flag("--table", "table.file", "population, GDP, demand or prices by region", "FILE"),
    Flag(
        "--sites",
        "sites.file",
        "candidate sites: a table, a point file, or the bundled nigeria-lgas",
        "FILE",
    ),
)
# For a study of one site, which can also be mapped over every region.
SITE_OR_MAP_FLAGS = (
    RATE,
    Flag("--at", None, "where the site is, in degrees", "LAT,LON", to_settings=_coordinates),
    Flag("--all-regions", None, "map it over every region", kind=bool, label="Map every state"),
    *PLACE_FLAGS,
)
# For a study whose settings are a `Scenario`.
SCENARIO_FLAGS = (
    Flag("--preset", None, "study-2020", "NAME"),
    PRICES,
    Flag(
        "--tariff",
        "finance.tariff_usd_per_kwh",
        "default: 0.097",
        "USD_PER_KWH",
        float,
        displaces="tariff_ngn_per_kwh",
    ),
    Flag(
        "--siting",
        "siting.method",
        "default: best",
        kind=str.lower,
        choices=("best", "mean", "capital"),
    ),
    *resource_flags(*TECHNOLOGY_NAMES),
    *PLACE_FLAGS,
    Flag(
        "--exclude",
        "siting.exclude",
        "unusable land; rules may follow, as in parks.gpkg,buffer_m=500 or dem.tif,slope_above=15",
        "FILE",
        repeats=True,
        to_settings=lambda texts: {"siting.exclude": [file_and_rules(text) for text in texts]},
    ),
    GRID,
    SCHEDULER,
)
