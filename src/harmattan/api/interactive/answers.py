"""From a form's text to the request that the command line would make of it."""

import json
from dataclasses import dataclass, field
from pathlib import Path

from harmattan.api.entry import Flag, StudyEntry
from harmattan.api.interactive.confinement import check_paths, check_start, leaves, refuse_shares
from harmattan.api.interactive.fields import (
    field_at,
    form_name,
    kind_of,
    offered_flags,
    takes_one_number,
)
from harmattan.api.interactive.records import FILE_SEPARATOR, START, Answers
from harmattan.api.interactive.typed_numbers import plain_amount
from harmattan.api.registry import STUDIES
from harmattan.api.request import Request
from harmattan.core.errors import HarmattanError, Mend
from harmattan.settings.fields import SettingsFile
from harmattan.settings.merging import parse_assignment


@dataclass
class Command:
    """A command line, before it is parsed into a request."""

    entry: StudyEntry
    file: Path | None = None
    flags: dict[Flag, object] = field(default_factory=dict)
    assignments: list[str] = field(default_factory=list)

    @property
    def request(self) -> Request:
        flags = {flag.dest: value for flag, value in self.flags.items()}
        return self.entry.request(self.file, flags, self.assignments)

    @property
    def arguments(self) -> list[str]:
        """What follows `harmattan`."""
        words = [str(value) for flag, value in self.flags.items() if flag.is_positional]
        words += [self.file.as_posix()] if self.file else []
        for flag, value in self.flags.items():
            if not flag.is_positional:
                words += [flag.name] if value is True else [flag.name, str(value)]
        sets = (word for text in self.assignments for word in ("--set", text))
        return [self.entry.name, *words, *sets]


def command_of(answers: Answers) -> Command:
    """The command that the answers amount to. An empty answer leaves a setting as it is."""
    command = Command(STUDIES[answers.study])
    offered = {form_name(flag): flag for flag in offered_flags(command.entry)}
    # A list is set before its items.
    for key in sorted(answers.values, key=lambda key: key.count(".")):
        text = answers.values[key].strip()
        if not text:
            continue
        if key == START:
            command.file = Path(text)
        elif key in offered:
            command.flags[offered[key]] = _flag_value(offered[key], text)
        elif key.startswith("-") or "=" in key:
            raise HarmattanError(f"'{key}' is not something that the app can set.")
        else:
            _add_setting(command, key, text)
    command.flags = {flag: value for flag, value in command.flags.items() if value is not False}
    for key, flag in offered.items():
        if flag.is_positional and flag not in command.flags:
            raise HarmattanError(f"Give this: {flag.help}.", Mend(key))
    return command


def loaded_settings(command: Command) -> SettingsFile:
    """The command's validated settings. Its settings file must lie in the working folder."""
    request = command.request
    refuse_shares([request.settings, request.flags])
    if request.file:
        check_start(request.file)
    return command.entry.load(request)


def confined_settings(command: Command) -> SettingsFile:
    """The same, once every file that they name is known to lie there too."""
    settings = loaded_settings(command)
    check_paths(input_paths(command, settings), settings)
    return settings


def input_paths(command: Command, settings: SettingsFile) -> list[tuple[str, Path]]:
    """Each file that the run would read, after the form's name for it."""
    flags = [(form_name(flag), value) for flag, value in command.flags.items()]
    return [(key, value) for key, value in [*flags, *leaves(settings)] if isinstance(value, Path)]


def _flag_value(flag: Flag, text: str) -> object:
    if flag.kind is bool:
        return text == "true"
    mend = Mend(form_name(flag), flag.choices)
    try:
        value = flag.kind(text)
    except ValueError:
        raise HarmattanError(f"'{text}' is not a value for this.", mend) from None
    if flag.choices and value not in flag.choices:
        raise HarmattanError(f"'{text}' is not one of the choices.", mend)
    return value


def _add_setting(command: Command, key: str, text: str) -> None:
    info = field_at(command.entry.settings_class, key)
    kind = kind_of(info) if info else "text"
    if text.lower() == "none":
        command.assignments.append(f"{key}={'[]' if kind == 'files' else 'none'}")
        return
    plain = (f for f in command.entry.flags if f.key == key and not (f.to_settings or f.repeats))
    if kind == "file" and (flag := next(plain, None)):
        command.flags[flag] = text  # a flag such as --sites may mean more than its setting does
        return
    if kind == "files":
        names = [name.strip() for name in text.split(FILE_SEPARATOR) if name.strip()]
        text = json.dumps(names, ensure_ascii=False)
    elif info and takes_one_number(info):
        text = plain_amount(key, text)
    elif info and info.annotation in (str, str | None) and parse_assignment(f"_={text}")[1] != text:
        text = json.dumps(text, ensure_ascii=False)  # a title such as [2026] stays text
    command.assignments.append(f"{key}={text}")
