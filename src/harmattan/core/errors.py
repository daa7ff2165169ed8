"""What the user is told: the one exception, and the notes a run collects."""

import difflib
from collections.abc import Iterable
from dataclasses import dataclass, field


class HarmattanError(Exception):
    """Bad input. The message names the file or setting, the cause and the mend."""


@dataclass
class Notes:
    """Warnings, and what was inferred where a file was silent. Both are printed and stored."""

    warnings: list[str] = field(default_factory=list)
    inferred: list[str] = field(default_factory=list)
    _items: dict[str, list[str]] = field(default_factory=dict, init=False, repr=False)

    def warn(self, message: str) -> None:
        if message not in self.warnings:
            self.warnings.append(message)

    def warn_together(self, lead: str, item: str) -> None:
        """Add an item to the one warning that starts with `lead`, and lists all such items."""
        items = self._items.setdefault(lead, [])
        if item in items:
            return
        before = f"{lead} {'; '.join(items)}."
        items.append(item)
        after = f"{lead} {'; '.join(items)}."
        if before in self.warnings:
            self.warnings[self.warnings.index(before)] = after
        else:
            self.warnings.append(after)

    def infer(self, message: str) -> None:
        if message not in self.inferred:
            self.inferred.append(message)

    def prefer(self, stated: object, own: object, source: str) -> None:
        """A setting overrides what a file says, but never without saying so."""
        if stated is not None and own is not None and stated != own:
            self.warn(f"{source} says {own}, but your setting of {stated} is used.")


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
