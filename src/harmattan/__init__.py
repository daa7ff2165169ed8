"""Where in Nigeria wind and solar pay, and at what cost of capital."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from harmattan._version import __version__
from harmattan.core.errors import HarmattanError
from harmattan.core.notices import Notice

if TYPE_CHECKING:
    from harmattan.api.appraise import appraise
    from harmattan.api.firm import FirmPower, firm
    from harmattan.api.maps import StudyMap
    from harmattan.api.plan import NationalPlan, plan
    from harmattan.api.pump import pump, pump_map
    from harmattan.api.screening import Screening, screen
    from harmattan.api.study import Study
    from harmattan.api.village import village, village_map
    from harmattan.scenario.loading import load_scenario
    from harmattan.scenario.settings import Scenario

__all__ = [
    "FirmPower",
    "HarmattanError",
    "NationalPlan",
    "Notice",
    "Scenario",
    "Screening",
    "Study",
    "StudyMap",
    "__version__",
    "appraise",
    "firm",
    "load_scenario",
    "plan",
    "pump",
    "pump_map",
    "screen",
    "village",
    "village_map",
]

# Imported on first use, so that `harmattan --help` does not wait for pandas.
_HOMES = {
    "api.appraise": ("appraise",),
    "api.firm": ("FirmPower", "firm"),
    "api.maps": ("StudyMap",),
    "api.plan": ("NationalPlan", "plan"),
    "api.pump": ("pump", "pump_map"),
    "api.screening": ("Screening", "screen"),
    "api.study": ("Study",),
    "api.village": ("village", "village_map"),
    "scenario.loading": ("load_scenario",),
    "scenario.settings": ("Scenario",),
}


def __getattr__(name: str) -> Any:
    for module, names in _HOMES.items():
        if name in names:
            return getattr(import_module(f"harmattan.{module}"), name)
    raise AttributeError(f"module 'harmattan' has no attribute '{name}'")


def __dir__() -> list[str]:
    return __all__
