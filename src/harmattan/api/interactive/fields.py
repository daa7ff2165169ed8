"""A form's fields, from a study's flags and its settings class."""

import json
from collections.abc import Iterator, Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any, Literal, get_args, get_origin

from pydantic import BaseModel
from pydantic.fields import FieldInfo

from harmattan.api.entry import Flag, StudyEntry
from harmattan.api.interactive.labels import in_words, label_and_unit
from harmattan.api.interactive.records import FILE_SEPARATOR, START, FormField
from harmattan.settings.fields import TableFile, allowed_words
from harmattan.settings.merging import inner_model

_YES_OR_NO = ("true", "false")


def offered_flags(entry: StudyEntry) -> list[Flag]:
    """The flags that a form may set: switches, and those with a label. None is a setting."""
    return [
        flag
        for flag in entry.flags
        if not flag.key and flag.dest != "json" and (flag.label or flag.kind is bool)
    ]


def form_name(flag: Flag) -> str:
    return f"--{flag.name.removeprefix('--')}"


def form_fields(entry: StudyEntry, settings: BaseModel | None) -> list[FormField]:
    """Every field of the study, with the values that it has in `settings` or else by default."""
    flags = {flag.key: flag for flag in entry.flags}
    start = FormField(
        START,
        "Start from a settings file",
        help=f"Drop {entry.file_help}, together with any files that it names.",
        kind="file",
    )
    own = settings if isinstance(settings, entry.settings_class) else None
    return [
        *(_flag_field(flag, entry) for flag in offered_flags(entry)),
        *(
            _with_flag(one, flags.get(one.key))
            for one in _fields(entry.settings_class, own, "", "")
        ),
        start,
    ]


def _with_flag(field: FormField, flag: Flag | None) -> FormField:
    """A setting's flag may know its choices, or say what its table holds."""
    if flag and flag.choices:
        return replace(field, kind="choice", choices=flag.choices, example="")
    if flag and field.help == TableFile.model_fields["file"].description:
        return replace(field, help=f"{flag.help[:1].upper()}{flag.help[1:]}. {field.help}")
    return field


def field_at(model: type[BaseModel], key: str) -> FieldInfo | None:
    """The field that a dotted key names, or None. Positions in lists are passed over."""
    section: type[BaseModel] | None = model
    info = None
    for part in (part for part in key.split(".") if not part.isdigit()):
        info = section.model_fields.get(part) if section else None
        if info is None:
            return None
        section = inner_model(info.annotation)
    return info


def kind_of(info: FieldInfo) -> Literal["text", "choice", "file", "files"]:
    """How a setting is entered."""
    kinds, inner = set(_kinds(info.annotation)) - {type(None)}, inner_model(info.annotation)
    if inner and "file" in inner.model_fields and inner.model_fields["file"].is_required():
        kinds = {Path}  # a bare path stands for such a section
    if _is_list(info.annotation):
        return "files" if kinds == {Path} else "text"
    if kinds == {Path}:
        return "file"
    return "choice" if kinds in ({bool}, {Literal}) else "text"


def takes_one_number(info: FieldInfo) -> bool:
    """Whether a setting is a single number, so that a comma in it cannot part a list."""
    return float in _kinds(info.annotation) and not _is_list(info.annotation)


def as_text(value: object) -> str:
    """A setting's value as it would be typed. Paths are relative to the working folder."""
    if isinstance(value, Path):
        inside = value.is_relative_to(Path.cwd())
        return (value.relative_to(Path.cwd()) if inside else value).as_posix()
    if isinstance(value, BaseModel):
        return as_text(getattr(value, "file", None) or getattr(value, "name", "…"))
    if isinstance(value, list | tuple):
        are_files = any(isinstance(one, Path) or hasattr(one, "file") for one in value)
        return (f"{FILE_SEPARATOR} " if are_files else ", ").join(map(as_text, value))
    if isinstance(value, Mapping):
        pairs = ", ".join(f"{key} = {json.dumps(item)}" for key, item in value.items())
        return f"{{{pairs}}}" if pairs else ""
    if isinstance(value, bool):
        return str(value).lower()
    if isinstance(value, float):
        return f"{value:.10g}"
    return "" if value is None else str(value)


def _kinds(annotation: Any) -> Iterator[object]:
    if get_origin(annotation) in (None, Literal):
        yield get_origin(annotation) or annotation
        return
    for argument in get_args(annotation):
        if isinstance(argument, type) or get_origin(argument):
            yield from _kinds(argument)


def _is_list(annotation: Any) -> bool:
    return get_origin(annotation) in (tuple, list, dict) or any(map(_is_list, get_args(annotation)))


def _flag_field(flag: Flag, entry: StudyEntry) -> FormField:
    choices = _YES_OR_NO if flag.kind is bool else flag.choices
    if flag.dest == "example":
        choices = entry.examples
    about = flag.help[:1].upper() + flag.help[1:]
    return FormField(
        form_name(flag),
        flag.label or about,
        help=f"{about}." if flag.label and flag.dest != "example" else "",
        kind="choice" if choices else "file" if flag.kind is Path else "text",
        choices=choices,
        used="false" if flag.kind is bool else "",
    )


def _fields(
    model: type[BaseModel], section: BaseModel | None, prefix: str, group: str
) -> Iterator[FormField]:
    for name, info in model.model_fields.items():
        if name == "format_version":
            continue
        default = None if info.is_required() else info.get_default(call_default_factory=True)
        value = getattr(section, name, default)
        key, inner = prefix + name, inner_model(info.annotation)
        heading = f"{group}: {in_words(name)}" if group else in_words(name)
        if inner and not _is_list(info.annotation):
            yield from _fields(inner, value, f"{key}.", heading)
            continue
        # Only a list that the user gave has items that can be changed one by one.
        items = value if inner and section and name in section.model_fields_set else ()
        if not items or kind_of(info) == "files":
            yield _field(key, info, value, group)
        for at, item in enumerate(items or (), 1):
            yield from _fields(
                type(item), item, f"{key}.{at}.", f"{heading} {at} ({as_text(item)})"
            )


def _field(key: str, info: FieldInfo, value: object, group: str) -> FormField:
    name, kind = key.rpartition(".")[2], kind_of(info)
    label, unit = label_and_unit(name)
    choices = tuple(allowed_words(info.annotation)) or _YES_OR_NO
    used = as_text(value)
    if name.endswith("_pct") and isinstance(value, float) and 0 < abs(value) < 1:
        used += "%"  # a bare 0.5 could be a fraction, and is refused
    example = as_text(info.examples[0]) if info.examples and kind == "text" else ""
    if (inner := inner_model(info.annotation)) and kind == "text":
        needed = [n for n, one in inner.model_fields.items() if one.is_required() or n == "name"]
        example = f"[{{{', '.join(f'{n} = …' for n in needed)}}}]"
    return FormField(
        key,
        label,
        group,
        unit,
        info.description or "",
        kind,
        choices if kind == "choice" else (),
        used,
        example,
    )
