"""The one exception, and help with wording its messages."""

import difflib
import re
from collections.abc import Iterable
from dataclasses import dataclass


@dataclass(frozen=True)
class Mend:
    """The setting that settles a fault or a doubt, and any values to choose it from."""

    setting: str  # a dotted key
    choices: tuple[str, ...] = ()


def mend_for(option: str, choices: Iterable[str] = ()) -> Mend | None:
    """Return the mend for an option that a message offers, such as `--set wind.crs`.

    None if the option is not a `--set`, and so names no setting.
    """
    key = re.match(r"--set ([\w.]+)", option)
    return Mend(key[1], tuple(dict.fromkeys(choices))) if key else None


class HarmattanError(Exception):
    """Bad input. The message names the file or setting, the cause and the mend.

    Attributes:
        mend: The setting at fault, or the one that would settle it, where there is one.
    """

    def __init__(self, message: str, mend: Mend | None = None) -> None:
        super().__init__(message)
        self.mend = mend


def listing(names: Iterable[object], most: int = 8) -> str:
    """Join names for a message, cutting a long list short."""
    items = [str(name) for name in names]
    if len(items) > most:
        return f"{', '.join(items[:most])} and {len(items) - most:,} more"
    return ", ".join(items) or "none"


def nearest(word: str, known: Iterable[str]) -> str | None:
    """The known name that a misspelt one most resembles, if any does."""
    by_folded = {name.casefold(): name for name in known}
    close = difflib.get_close_matches(word.casefold(), by_folded, n=1, cutoff=0.6)
    return by_folded[close[0]] if close else None


def suggestion(word: str, known: Iterable[str]) -> str:
    """A sentence that offers the nearest known name, or else lists them."""
    names = list(known)
    close = nearest(word, names)
    return f"Did you mean '{close}'?" if close else f"Choose from: {listing(names, 20)}."
