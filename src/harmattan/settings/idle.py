"""A setting that was changed but cannot matter is most likely a mistake."""

from collections.abc import Iterable
from dataclasses import dataclass
from operator import attrgetter

from pydantic import BaseModel

from harmattan.core.errors import Mend
from harmattan.core.notices import Notes


@dataclass(frozen=True)
class Condition:
    """Something that some settings need in order to have any effect."""

    is_met: object  # true or false, as `if` would take it
    name: str  # ends the sentence "... has no effect without"
    keys: str  # the settings that need it, with spaces between


def warn_of_idle(
    settings: BaseModel, conditions: Iterable[Condition], notes: Notes, section: str = ""
) -> None:
    """Warn of each setting that differs from its default while its condition is not met."""
    defaults, told = type(settings)(), set()
    prefix = section and f"{section}."
    for condition in conditions:
        for key in condition.keys.split():
            is_idle = not condition.is_met and attrgetter(key)(settings) != attrgetter(key)(
                defaults
            )
            if is_idle and key not in told:
                told.add(key)
                notes.warn(
                    "setting-has-no-effect",
                    f"{prefix}{key} has no effect without {condition.name}.",
                    Mend(prefix + key),
                )
