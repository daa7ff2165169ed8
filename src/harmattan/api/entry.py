"""What a study declares about itself. Nothing heavy is imported."""

import os
import shlex
import subprocess
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field
from pathlib import Path
from pkgutil import resolve_name
from typing import TYPE_CHECKING, Any, cast

from harmattan.api.request import Request

if TYPE_CHECKING:
    from harmattan.api.result import Result
    from harmattan.core.engine import Progress
    from harmattan.settings.fields import SettingsFile


@dataclass(frozen=True)
class Flag:
    """One argument of a command.

    Attributes:
        name: `--tariff`, or a bare word for an argument that is given by position.
        key: The dotted setting that it sets. With none, the study reads it from `Request.flags`.
        kind: Converts the typed text. `bool` makes a switch, and `Path` names a file or folder.
        repeats: Whether it may be given several times, which makes its value a list.
        to_settings: Turns its value into settings by dotted key, where a plain copy will not do.
        displaces: A setting that `--set` may not give beside it.
        label: Its name in the app's form, if it has no `key`. Without one, only a switch is
            offered there. Give none to a flag that says where to write, or what to contact.
    """

    name: str
    key: str | None
    help: str
    metavar: str | None = None
    kind: Callable[[str], Any] = str
    choices: tuple[str, ...] = ()
    repeats: bool = False
    to_settings: Callable[[Any], Mapping[str, object]] | None = None
    displaces: str | None = None
    label: str = ""

    @property
    def is_positional(self) -> bool:
        """Whether the value is given on the command line without a flag's name."""
        return not self.name.startswith("-")

    @property
    def dest(self) -> str:
        """Its name in `Request.flags`, such as `all_regions`."""
        return self.name.removeprefix("--").replace("-", "_")


@dataclass(frozen=True)
class StudyEntry:
    """One study in the registry. Code is named as `module:name`, and imported when it is used.

    Attributes:
        summary: One line for `--help`.
        question: What it answers, in a planner's words.
        settings: Its settings class.
        loader: A function from a `Request` to the validated settings. It reads no data.
        runner: A function from a `Request` to a `Result`, which saves and summarises itself.
        main_settings: The dotted keys that matter most, in the order that a form shows them.
        examples: Names of the bundled settings files that `--example` takes.
        file_help: What the settings file may be.
        form_start: What the app's form starts with, by dotted key or `--flag`, so that it runs.
        unused_sections: Sections of its settings class that only other studies read.
    """

    name: str
    summary: str
    question: str
    settings: str
    loader: str
    runner: str
    flags: tuple[Flag, ...]
    main_settings: tuple[str, ...]
    examples: tuple[str, ...] = ()
    file_help: str = "settings in TOML"
    form_start: Mapping[str, str] = field(default_factory=dict)
    unused_sections: tuple[str, ...] = ()

    @property
    def settings_class(self) -> "type[SettingsFile]":
        """The study's settings class, which is imported only now."""
        return cast("type[SettingsFile]", resolve_name(self.settings))

    def request(
        self,
        file: Path | None,
        flags: Mapping[str, Any],
        assignments: Iterable[str] = (),
        progress: "Progress | None" = None,
    ) -> Request:
        """The request made by flags and `KEY=VALUE` texts. A flag overrides such a text."""
        from harmattan.settings.merging import parse_assignment

        settings, given = dict(map(parse_assignment, assignments)), {}
        for flag in self.flags:
            value = flags.get(flag.dest)
            if value is None or value is False:
                continue
            given[flag.dest] = value
            if flag.displaces:
                settings = {k: v for k, v in settings.items() if not k.endswith(flag.displaces)}
            if flag.to_settings:
                settings |= flag.to_settings(value)
            elif flag.key:
                settings[flag.key] = value
        return Request(file, settings, given, progress)

    def load(self, request: Request) -> "SettingsFile":
        """The validated settings that `run` would use."""
        return cast("SettingsFile", resolve_name(self.loader)(request))

    def run(self, request: Request) -> "Result":
        """The study's result. Nothing is written until its `write` is called."""
        return cast("Result", resolve_name(self.runner)(request))


def shell_command(*words: object) -> str:
    """`harmattan` and these arguments, quoted for this system's terminal."""
    join = subprocess.list2cmdline if os.name == "nt" else shlex.join
    return str(join(["harmattan", *map(str, words)]))
