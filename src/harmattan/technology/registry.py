"""The technologies. Each name is a folder here, whose `definition.py` holds a `TECHNOLOGY`."""

from importlib import import_module
from typing import TYPE_CHECKING

from harmattan.core.errors import HarmattanError, suggestion

if TYPE_CHECKING:
    from harmattan.technology.interface import Technology

# Names alone, so that `harmattan --help` can list them without importing numpy.
TECHNOLOGY_NAMES = (
    "wind",
    "solar",
)


def technology_named(name: str) -> "Technology":
    """Return the technology of this name, or raise an error that suggests one."""
    if name not in TECHNOLOGY_NAMES:
        raise HarmattanError(f"No technology is '{name}'. {suggestion(name, TECHNOLOGY_NAMES)}")
    found: Technology = import_module(f"harmattan.technology.{name}.definition").TECHNOLOGY
    return found


def technologies() -> tuple["Technology", ...]:
    """Return every technology, in the order of the results' rows."""
    return tuple(map(technology_named, TECHNOLOGY_NAMES))
