"""What passes between the app and the studies. Nothing heavy is imported."""

from dataclasses import dataclass, field
from typing import Literal

from harmattan.core.errors import Mend
from harmattan.present.documents.document import Table
from harmattan.readers.tables.limits import MAX_WORKBOOK_BYTES

START = "start-file"  # the form's name for the settings file or run.json to start from
FILE_SEPARATOR = ";"
WORKBOOK_NAME = "cash-flow.xlsx"
MAX_FILE_BYTES = MAX_WORKBOOK_BYTES  # the most that a reader takes whole


@dataclass(frozen=True)
class Answers:
    """A filled form: the text typed for each dotted key, each `--flag`, and `START`."""

    study: str
    values: dict[str, str]


@dataclass(frozen=True)
class Remark:
    """An error or a notice, with the field that settles it and any choices for that field."""

    text: str
    key: str = ""
    choices: tuple[str, ...] = ()

    @classmethod
    def of(cls, text: str, mend: Mend | None) -> "Remark":
        return cls(text, mend.setting, mend.choices) if mend else cls(text)


@dataclass(frozen=True)
class FormField:
    """One setting or flag of a form. `used` is the value that a run would take, as text."""

    key: str
    label: str
    group: str = ""
    unit: str = ""
    help: str = ""
    kind: Literal["text", "choice", "file", "files"] = "text"
    choices: tuple[str, ...] = ()
    used: str = ""
    example: str = ""


@dataclass(frozen=True)
class Form:
    """A study's fields, and the first fault in its answers."""

    fields: list[FormField]
    fault: Remark | None = None


@dataclass(frozen=True)
class Sketch:
    """A small map, as SVG path data with x in degrees east and y in degrees south."""

    view_box: str
    country: str
    lines: str
    points: str


@dataclass
class FilePreview:
    """How a file is read. What could be read before a fault is kept."""

    facts: list[tuple[str, str]] = field(default_factory=list)
    first_rows: Table | None = None
    taken_as: dict[int, str] = field(default_factory=dict)  # by column of `first_rows`
    sketch: Sketch | None = None
    remarks: list[Remark] = field(default_factory=list)
    fault: Remark | None = None


@dataclass(frozen=True)
class Outcome:
    """What the app keeps of a run, beside its files.

    Attributes:
        arguments: The command's arguments that repeat it, without those that say where to write.
        settings: Every setting as text, by dotted key.
        doubts: Its warnings about the user's own files and settings.
    """

    answers: Answers
    headline: str
    report: str | None
    arguments: list[str]
    settings: dict[str, str] = field(default_factory=dict)
    doubts: list[Remark] = field(default_factory=list)
