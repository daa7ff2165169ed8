"""What a study is asked to do."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from harmattan.core.engine import Progress


@dataclass(frozen=True)
class Request:
    """Everything that one run of a study was asked for.

    Attributes:
        file: The settings file or `run.json` to start from.
        settings: Values by dotted key, which override that file.
        flags: The value of each flag that was given, by `Flag.dest`.
    """

    file: Path | None = None
    settings: Mapping[str, object] = field(default_factory=dict)
    flags: Mapping[str, Any] = field(default_factory=dict)
    progress: "Progress | None" = None
