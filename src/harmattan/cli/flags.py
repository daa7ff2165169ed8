"""Flags as settings by dotted key. A flag overrides `--set`, which overrides the file."""

import re
from argparse import Namespace
from pathlib import Path
from typing import Any

from harmattan.core.errors import HarmattanError
from harmattan.settings.fields import parse_percent
from harmattan.settings.merging import parse_assignment
from harmattan.technology.registry import TECHNOLOGY_NAMES

_KEYS = {
    **{name: f"{name}.files" for name in TECHNOLOGY_NAMES},
    "prices": "prices",
    "tariff": "finance.tariff_usd_per_kwh",
    "siting": "siting.method",
    "wind_height": "wind.height_m",
    "regions": "regions.file",
    "table": "table.file",
    "sites": "sites.file",
    "weather": "weather.file",
    "records": "records.file",
}


def settings_from(args: Namespace) -> dict[str, Any]:
    given = {name: value for name, value in vars(args).items() if value is not None}
    settings = dict(map(parse_assignment, args.set))
    if "tariff" in given:
        settings = {key: v for key, v in settings.items() if "tariff_ngn_per_kwh" not in key}
    settings |= {key: given[flag] for flag, key in _KEYS.items() if flag in given}
    if "rates" in given:
        settings["finance.discount_rates_pct"] = [
            percent_flag("--rates", rate) for rate in args.rates.split(",")
        ]
    if "rate" in given:
        settings["finance.discount_rate_pct"] = percent_flag("--rate", args.rate)
    if "exclude" in given:
        settings["siting.exclude"] = [_file_and_rules(text) for text in args.exclude]
    if "grid" in given:
        settings |= {f"siting.grid_{k}": v for k, v in _file_and_rules(args.grid).items()}
    if "at" in given:
        settings |= _coordinates(args.at)
    return settings


def percent_flag(flag: str, text: str) -> str:
    """Checked here, so that the message names the flag."""
    try:
        value = parse_percent(text)
        if not 0 <= value <= 100:
            raise ValueError("a discount rate lies between 0 and 100 percent")
    except ValueError as error:
        raise HarmattanError(f"{flag} {text}: {error}.") from None
    return f"{value}%"


def _file_and_rules(text: str) -> dict[str, Any]:
    """`FILE,key=value,...`; several values are joined by `+`."""
    file, *rules = [text] if Path(text).exists() else re.split(r",(?=\s*\w+=)", text)
    layer: dict[str, Any] = {"file": file}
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
