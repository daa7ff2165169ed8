"""The reference pages that are made from the code, as Markdown.

A page asks for one with a comment such as `<!-- generated: commands -->`.
"""

import argparse
import html
import inspect
from collections.abc import Iterator
from typing import get_args

from pydantic import BaseModel
from pydantic.fields import FieldInfo

import harmattan
from harmattan.api.registry import STUDIES
from harmattan.cli.parser import command_parsers
from harmattan.settings.fields import allowed_words
from harmattan.settings.template import toml_default

_BOUNDS = {"gt": "above", "ge": "at least", "lt": "below", "le": "at most"}


def commands() -> str:
    """A section for each command, with a table of its arguments."""
    lines = []
    for name, parser in command_parsers().items():
        lines += [f"## {name}", "", _prose(parser.description or ""), ""]
        arguments = [one for one in parser._actions if one.dest != "help"]
        by_position = [_spelt(one) for one in arguments if not one.option_strings]
        lines += ["```text", " ".join(["harmattan", name, *by_position, "[options]"]), "```", ""]
        keys = {flag.dest: flag.key for flag in STUDIES[name].flags} if name in STUDIES else {}
        rows = [
            [_code(_spelt(one)), _prose((one.help or "") % vars(one)), _code(keys.get(one.dest))]
            for one in arguments
        ]
        header = ["Argument", "Meaning", "Setting"][: 3 if any(keys.values()) else 2]
        lines += _table(header, [row[: len(header)] for row in rows])
    return "\n".join(lines)


def _spelt(argument: argparse.Action) -> str:
    value = argument.metavar or "|".join(map(str, argument.choices or [argument.dest.upper()]))
    if not argument.option_strings:
        return f"[{value}]" if argument.nargs == "?" else str(value)
    flag = argument.option_strings[-1]
    return flag if argument.nargs == 0 else f"{flag} {value}"


def settings() -> str:
    """A section for each kind of settings file, with a table for each of its sections."""
    users: dict[type[BaseModel], list[str]] = {}
    for name, entry in STUDIES.items():
        users.setdefault(entry.settings_class, []).append(name)
    lines = []
    for model, names in users.items():
        lines += [f"## For {', '.join(names)}", "", *_sections(model, "")]
    return "\n".join(lines)


def _sections(model: type[BaseModel], prefix: str) -> Iterator[str]:
    rows, inner = [], []
    for key, field in model.model_fields.items():
        section = next(_models_in(field.annotation), None)
        # A model with values of its own as the default, such as a spread, is written on one line.
        is_inline = bool(getattr(field.default, "model_fields_set", None))
        if section is None or is_inline or field.description:
            rows.append([_code(key), _default(key, field), _meaning(field)])
        if section and not is_inline:
            is_list = isinstance(field.default, tuple) or Ellipsis in get_args(field.annotation)
            name = f"[[{prefix}{key}]]" if is_list else f"[{prefix}{key}]"
            about = _prose(inspect.cleandoc(section.__doc__ or ""))
            inner += [f"### `{name}`", "", about, "", *_sections(section, f"{prefix}{key}.")]
    if rows:
        yield from _table(["Key", "Default", "Meaning"], rows)
    yield from inner


def _models_in(annotation: object) -> Iterator[type[BaseModel]]:
    if inspect.isclass(annotation) and issubclass(annotation, BaseModel):
        yield annotation
    for argument in get_args(annotation):
        yield from _models_in(argument)


def _default(key: str, field: FieldInfo) -> str:
    if field.is_required():
        return "required"
    if isinstance(field.default, BaseModel) and not field.default.model_fields_set:
        return "see below"
    if field.default in (None, (), {}, "") or field.examples:
        return "unset"
    if isinstance(field.default, tuple) and isinstance(field.default[0], BaseModel):
        return "<br>".join(_code(toml_default(key, one)) for one in field.default)
    return _code(toml_default(key, field.default))


def _meaning(field: FieldInfo) -> str:
    sentences = [_prose(field.description or "")]
    if words := list(allowed_words(field.annotation)):
        sentences.append(f"Choices: {', '.join(map(_code, words))}.")
    bounds = [
        f"{words} {getattr(rule, name):.10g}"
        for rule in field.metadata
        for name, words in _BOUNDS.items()
        if getattr(rule, name, None) is not None
    ]
    if bounds:
        sentences.append(f"{', '.join(bounds).capitalize()}.")
    if field.examples:
        sentences.append(f"Example: {_code(toml_default('', field.examples[0]))}.")
    return " ".join(sentences).strip()


def api() -> str:
    """An mkdocstrings block for each public name: functions first, then classes."""
    names = [name for name in harmattan.__all__ if not name.startswith("_")]
    blocks = []
    for name in sorted(names, key=lambda name: name[0].isupper()):
        blocks.append(f"::: harmattan.{name}")
        found = getattr(harmattan, name)
        if inspect.isclass(found) and issubclass(found, BaseModel):  # its fields are the settings
            blocks[-1] += "\n    options: {members: false, inherited_members: false}"
    # What `Screening.explain` returns is public too, though the package does not export its name.
    blocks.append(
        "::: harmattan.api.screening.Explanation\n    options: {show_root_full_path: false}"
    )
    return "\n\n".join(blocks)


def _table(header: list[str], rows: list[list[str]]) -> list[str]:
    return [*(f"| {' | '.join(row)} |" for row in (header, ["---"] * len(header), *rows)), ""]


def _code(text: str | None) -> str:
    return f"`{text}`" if text else ""


def _prose(text: str) -> str:
    """Text from the code, on one line, with nothing that Markdown would take for markup."""
    parts = " ".join(text.split()).split("`")
    for at in range(0, len(parts), 2):  # the others are code
        escaped = html.escape(parts[at], quote=False)
        parts[at] = "".join(f"\\{sign}" if sign in "|*[]" else sign for sign in escaped)
    return "`".join(parts)


GENERATED = {"commands": commands, "settings": settings, "api": api}
