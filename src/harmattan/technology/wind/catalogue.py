"""The bundled turbines: three generic ones, and those of NREL's archive."""

import json
import math
import statistics
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import Any, NotRequired, TypedDict

from harmattan.core.errors import nearest

GENERIC_FILE = Path(__file__).with_name("bundled") / "turbines.json"
REAL_FILE = GENERIC_FILE.with_name("real-turbines.json")
REAL_CREDIT = "NREL's turbine-models 0.2.2 (BSD 3-Clause)"
USUAL_HUB_HEIGHT_M = 100.0
_SIMILAR_TURBINES = 5


@dataclass(frozen=True, kw_only=True)
class Turbine:
    """A bundled turbine. If `rated_kw` is None, `power_kw` holds shares of the rating."""

    name: str
    group: str = "generic"
    rated_kw: float | None
    rotor_diameter_m: float | None
    hub_heights_m: tuple[float, ...] = ()
    speeds_m_s: tuple[float, ...]
    power_kw: tuple[float, ...]

    @property
    def is_generic(self) -> bool:
        """Whether it stands for a class of turbine, and is no real model."""
        return self.group == "generic"

    @property
    def is_small(self) -> bool:
        """Whether it is listed as small, or is rated under 1 MW."""
        return self.group == "small" or (self.rated_kw or math.inf) < 1000

    @property
    def hub_height_m(self) -> float:
        """Its tallest tower. With none listed: 100 m, or for a small one that of similar rotors."""
        if self.hub_heights_m or not (self.is_small and self.rotor_diameter_m):
            return max(self.hub_heights_m, default=USUAL_HUB_HEIGHT_M)
        by_likeness = sorted(
            (abs(math.log(other.rotor_diameter_m / self.rotor_diameter_m)), other.hub_height_m)
            for other in catalogue().values()
            if other.hub_heights_m and other.rotor_diameter_m
        )
        return statistics.median(hub_m for _, hub_m in by_likeness[:_SIMILAR_TURBINES])

    @property
    def specific_power_w_m2(self) -> float | None:
        """Rated power over swept area; None if either is unknown."""
        if not (self.rated_kw and self.rotor_diameter_m):
            return None
        return 1000 * self.rated_kw / (math.pi * self.rotor_diameter_m**2 / 4)


@cache
def catalogue() -> dict[str, Turbine]:
    """Return every bundled turbine, by name."""
    turbines = {}
    for file in (GENERIC_FILE, REAL_FILE):
        for name, given in json.loads(file.read_text("utf-8")).items():
            fields: Any = {key: tuple(v) if isinstance(v, list) else v for key, v in given.items()}
            fields.setdefault("rated_kw", max(given["power_kw"]))
            turbines[name] = Turbine(name=name, **fields)
    return turbines


def turbine_name(given: str) -> str:
    """Return the name as the catalogue spells it. Raises ValueError if it is not there."""
    wanted = given.strip().casefold()
    spelt = {name.casefold(): name for name in catalogue()}
    if wanted not in spelt:
        starts = (name for key, name in spelt.items() if wanted and wanted in key)
        close = next(starts, None) or nearest(given, catalogue())
        hint = f"Did you mean '{close}'? " if close else ""
        raise ValueError(f"no turbine is '{given}'. {hint}`harmattan turbines` lists them")
    return spelt[wanted]


class TurbineRow(TypedDict):
    """One line of `harmattan turbines`, as its JSON has it. None is not known."""

    name: str
    group: str
    rated_kw: float | None
    rotor_diameter_m: float | None
    specific_power_w_m2: float | None
    hub_height_m: float | None
    capex_usd_per_kw: NotRequired[float | None]


def listed() -> list[TurbineRow]:
    """Return each turbine's sizes, for `harmattan turbines`."""
    return [
        {
            "name": turbine.name,
            "group": turbine.group,
            "rated_kw": turbine.rated_kw,
            "rotor_diameter_m": turbine.rotor_diameter_m,
            "specific_power_w_m2": (power := turbine.specific_power_w_m2) and round(power, 1),
            "hub_height_m": turbine.hub_height_m
            if turbine.hub_heights_m or turbine.is_generic or turbine.is_small
            else None,
        }
        for turbine in catalogue().values()
    ]
