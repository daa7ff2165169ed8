"""A setting that was changed but cannot matter is most likely a mistake."""

from collections.abc import Iterable
from operator import attrgetter

from pydantic import BaseModel

from harmattan.core.errors import Mend
from harmattan.core.notices import Notes

# Whether a condition is met, its name, and the keys that depend on it, with spaces between.
Condition = tuple[object, str, str]


def warn_of_idle(
    settings: BaseModel, conditions: Iterable[Condition], notes: Notes, section: str = ""
) -> None:
    """Warn of each setting that differs from its default while its condition is not met."""
    defaults, told = type(settings)(), set()
    prefix = section and f"{section}."
    for met, condition, keys in conditions:
        for key in keys.split():
            if not (met or key in told or attrgetter(key)(settings) == attrgetter(key)(defaults)):
                told.add(key)
                notes.warn(
                    "setting-has-no-effect",
                    f"{prefix}{key} has no effect without {condition}.",
                    Mend(prefix + key),
                )
