"""What a run tells its user beside its results. Every such message is a `Notice`."""

from dataclasses import dataclass, field
from enum import StrEnum

from harmattan.core.errors import Mend


class Weight(StrEnum):
    """How much a notice asks of its reader, from most to least."""

    INPUT = "input"  # a doubt about the user's own file or setting; always printed
    RESULT = "result"  # something in this run's results that could mislead
    LIMIT = "limit"  # a standing limit of the bundled data or the method
    INFERRED = "inferred"  # what was worked out where a file was silent; not a warning


@dataclass(frozen=True)
class Notice:
    """One message of a run.

    Attributes:
        code: Names the kind of message, such as `unit-assumed`. It stays when the wording changes.
        weight: `input`, `result`, `limit` or `inferred`.
        text: The message, in whole sentences.
        mend: The `setting` that settles it and its `choices`, where there is one.
    """

    code: str
    weight: Weight
    text: str
    mend: Mend | None = None


@dataclass
class Notes:
    """The notices of one run, in the order that they were given. No text is kept twice."""

    notices: list[Notice] = field(default_factory=list)
    _items: dict[str, list[str]] = field(default_factory=dict, init=False, repr=False)

    @property
    def warnings(self) -> list[str]:
        """The text of every notice but the inferences."""
        return [one.text for one in self.notices if one.weight is not Weight.INFERRED]

    @property
    def inferred(self) -> list[str]:
        """The text of every inference."""
        return [one.text for one in self.notices if one.weight is Weight.INFERRED]

    def add(self, notice: Notice) -> None:
        """Keep a notice, unless one with the same text is already kept."""
        if all(one.text != notice.text for one in self.notices):
            self.notices.append(notice)

    def warn(self, code: str, text: str, mend: Mend | None = None) -> None:
        """Raise a doubt about the user's own file or setting."""
        self.add(Notice(code, Weight.INPUT, text, mend))

    def caution(self, code: str, text: str, mend: Mend | None = None) -> None:
        """Point out something in this run's results that could mislead."""
        self.add(Notice(code, Weight.RESULT, text, mend))

    def limit(self, code: str, text: str, mend: Mend | None = None) -> None:
        """State a standing limit of the bundled data or the method."""
        self.add(Notice(code, Weight.LIMIT, text, mend))

    def infer(self, code: str, text: str, mend: Mend | None = None) -> None:
        """Record what was worked out where a file was silent."""
        self.add(Notice(code, Weight.INFERRED, text, mend))

    def warn_together(self, code: str, lead: str, item: str) -> None:
        """Add an item to the one warning of this code, which lists all its items after `lead`."""
        items = self._items.setdefault(code, [])
        if item not in items:
            items.append(item)
        notice = Notice(code, Weight.INPUT, f"{lead} {'; '.join(items)}.")
        codes = [one.code for one in self.notices]
        if code in codes:
            self.notices[codes.index(code)] = notice
        else:
            self.notices.append(notice)

    def prefer(self, stated: object, own: object, source: str, mend: Mend | None = None) -> None:
        """Warn where a setting overrides what a file says."""
        if stated is not None and own is not None and stated != own:
            self.warn(
                "setting-overrides-file",
                f"{source} says {own}, but your setting of {stated} is used.",
                mend,
            )
