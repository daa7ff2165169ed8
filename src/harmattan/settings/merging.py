"""Settings as plain nested dicts: setting keys, merging layers, and validating the result."""

import copy
import tomllib
from collections.abc import Iterator, Mapping, Sequence
from datetime import date, time
from pathlib import Path
from typing import Any, get_args, get_origin

from pydantic import BaseModel, ValidationError

from harmattan.core.errors import HarmattanError, Mend, listing, nearest, suggestion
from harmattan.core.text_files import MAX_NESTING, parsed_within_depth, too_deep
from harmattan.settings.country import COUNTRY
from harmattan.settings.fields import Model, allowed_words

Layer = dict[str, Any]  # settings as TOML or JSON gives them, before they are validated


def parse_assignment(text: str) -> tuple[str, Any]:
    """Return the key and value of `KEY=VALUE`. The value is read as TOML, or else kept as text."""
    key, equals, value = (part.strip() for part in text.partition("="))
    if not equals or not key:
        raise HarmattanError(f"'{text}' is not KEY=VALUE. Write, for example, finance.years=25.")
    if value.lower() == "none":
        return key, None
    try:
        parsed = parsed_within_depth(tomllib.loads, f"value = {value}", f"--set {key[:40]}")[
            "value"
        ]
    except ValueError:
        return key, value
    # No setting is a date, but a sheet or a column may be named for one.
    return key, value if isinstance(parsed, date | time) else parsed


def inner_model(annotation: Any) -> type[BaseModel] | None:
    """Return the settings class inside an annotation such as `Siting | None`, if there is one."""
    if get_origin(annotation) is None:
        is_model = isinstance(annotation, type) and issubclass(annotation, BaseModel)
        return annotation if is_model else None
    return next(filter(None, map(inner_model, get_args(annotation))), None)


def dotted_keys(model: type[BaseModel], prefix: str = "") -> Iterator[str]:
    """Yield the dotted key of every section and setting in a model."""
    for name, field in model.model_fields.items():
        yield prefix + name
        if inner := inner_model(field.annotation):
            yield from dotted_keys(inner, f"{prefix}{name}.")


def full_key(model: type[BaseModel], key: str) -> str:
    """Return a key with its section added, if it has none and only one section has that key."""
    if key.split(".")[0] in model.model_fields:
        return key
    fits = [known for known in dotted_keys(model) if known.endswith(f".{key}")]
    if len(fits) > 1:
        raise HarmattanError(
            f"Setting '{key}' is in several sections. Use one of {listing(fits)}.", Mend(key)
        )
    return fits[0] if fits else key


def _slot(node: Any, part: str, key: str) -> int | str:
    """The index for one part of a key. A list item goes by its name, or its position from 1."""
    if isinstance(node, dict):
        return part
    if not isinstance(node, list):
        raise HarmattanError(
            f"Setting '{key}': there is nothing called '{part}' at that place.", Mend(key)
        )
    names = [str(item.get("name", "")) if isinstance(item, dict) else "" for item in node]
    if fits := [i for i, name in enumerate(names) if name.casefold() == part.casefold()]:
        return names.index(part) if part in names else fits[0]
    if part.isdigit() and 1 <= int(part) <= len(node):
        return int(part) - 1
    raise HarmattanError(
        f"Setting '{key}': no item is called '{part}'. {suggestion(part, names)}", Mend(key)
    )


def assigned(layer: Layer, key: str, value: Any) -> Layer:
    """Return a copy of the layer with one dotted key set."""
    out = copy.deepcopy(layer)
    *parents, last = key.split(".")
    node: Any = out
    for part in parents:
        slot = _slot(node, part, key)
        if isinstance(node, dict) and node.get(slot) is None:
            node[slot] = {}
        if part == "exclude" and len(parents) > 2 and not _is_by_position(node[slot]):
            node[slot] = _exclusions_in_full(node[slot])
        node = node[slot]
    node[_slot(node, last, key)] = value
    return out


def _is_by_position(value: Any) -> bool:
    """Whether a table holds changes to a list's items, as `siting.exclude.2.layer` makes."""
    return isinstance(value, Mapping) and all(str(key).isdigit() for key in value)


def _exclusions_in_full(given: Any) -> list[Any]:
    """`exclude` as a list of tables. A user may give one table, or bare paths."""
    items = given if isinstance(given, list | tuple) else [given]
    return [{"file": item} if isinstance(item, str | Path) else item for item in items]


def value_at(layer: Layer, key: str) -> Any:
    """Return the value at a dotted key. A key that is absent is refused."""
    node: Any = layer
    for part in key.split("."):
        slot = _slot(node, part, key)
        if isinstance(node, dict) and slot not in node:
            raise HarmattanError(
                f"Setting '{key}': no key '{part}'. {suggestion(part, node)}", Mend(key)
            )
        node = node[slot]
    return node


def flattened(layer: Mapping[str, Any], prefix: str = "") -> Layer:
    """Return nested settings as one dict by dotted key. Lists stay whole."""
    flat: Layer = {}
    for key, value in layer.items():
        if f"{prefix}{key}".count(".") > MAX_NESTING:
            raise too_deep(f"Setting {prefix}{key}"[:48])
        if isinstance(value, Mapping):
            flat |= flattened(value, f"{prefix}{key}.")
        else:
            flat[f"{prefix}{key}"] = value
    return flat


def merged(below: Layer, above: Mapping[str, Any]) -> Layer:
    """Return the settings of both layers. Where both have a key, `above` wins."""
    out = dict(below)
    for key, value in above.items():
        if key == "exclude" and out.get(key) and value and _is_by_position(value):
            out[key] = _exclusions_in_full(out[key])
            for inner_key, item in flattened(value, f"{key}.").items():
                out = assigned(out, inner_key, item)
            continue
        both = isinstance(value, Mapping) and isinstance(out.get(key), dict)
        out[key] = merged(out[key], value) if both else value
    return out


def anchored(value: Any, folder: Path, key: str = "") -> Any:
    """Return settings with every path made absolute. Relative paths start from `folder`."""
    if isinstance(value, Mapping):
        return {name: anchored(item, folder, name) for name, item in value.items()}
    if isinstance(value, list | tuple):
        return [anchored(item, folder, key) for item in value]
    holds_path = key in ("file", "files", "exclude") or key.endswith("_file")
    if key == "file" and value in COUNTRY.site_lists and not (folder / value).exists():
        return value
    if holds_path and isinstance(value, str | Path):
        return str((folder / Path(value).expanduser()).resolve())
    return value


def validated(model: type[Model], layer: Layer, origin: str) -> Model:
    """Return the layer as a model. Its first fault is raised with a `Mend` that names the key."""
    try:
        return model.model_validate(layer)
    except ValidationError as invalid:
        # A misspelt key also shows as a missing one; the misspelling is the cause.
        fault = min(invalid.errors(), key=lambda error: error["type"] != "extra_forbidden")
    place = ".".join(str(part + 1 if isinstance(part, int) else part) for part in fault["loc"])
    if fault["type"] == "extra_forbidden":
        key = ".".join(part for part in fault["loc"] if isinstance(part, str))
        raise HarmattanError(
            f"{origin}: unknown setting '{place}'. {_nearest_key(model, key)}", Mend(place)
        )
    mend = _mend_at(model, fault["loc"])
    if fault["type"] == "missing":
        raise HarmattanError(f"{origin}: '{place}' is missing. Add it.", mend)
    cause = fault["msg"].removeprefix("Value error, ").replace("Input should", "it should")
    if fault["type"] == "model_type":
        cause = "this is a section; give its settings one by one"
    given = "" if isinstance(fault["input"], Mapping) else f" = {fault['input']!r}"
    where = f"{place}{given}: " if place else ""
    raise HarmattanError(f"{origin}: {where}{cause}.", mend)


def _mend_at(model: type[BaseModel], location: Sequence[int | str]) -> Mend | None:
    """The setting at pydantic's location of an error, with its choices if they are a fixed few.

    A location may go on past the setting, to one value of its list or one type of its union.
    """
    parts: list[str] = []
    section: type[BaseModel] | None = model
    annotation = None
    for part in location:
        if section and isinstance(part, int):
            parts.append(str(part + 1))
        elif section and part in section.model_fields:
            parts.append(str(part))
            annotation = section.model_fields[str(part)].annotation
            section = inner_model(annotation)
        else:
            if get_origin(annotation) is dict:
                parts.append(str(part))
            break
    return Mend(".".join(parts), tuple(allowed_words(annotation))) if parts else None


def _nearest_key(model: type[BaseModel], key: str) -> str:
    known = list(dotted_keys(model))
    section, _, leaf = key.rpartition(".")
    siblings = [k.rpartition(".")[2] for k in known if k.rpartition(".")[0] == section]
    longer = [name for name in siblings if name.startswith(f"{leaf}_")]
    close = longer[0] if longer else nearest(leaf, siblings)
    elsewhere = [k for k in known if k.rpartition(".")[2] == leaf]
    if longer or (close and not elsewhere):
        return f"Did you mean '{section}.{close}'?" if section else f"Did you mean '{close}'?"
    by_leaf = {k.rpartition(".")[2]: k for k in reversed(known)}
    close = nearest(leaf, by_leaf)
    return f"Did you mean '{by_leaf[close]}'?" if close else suggestion(leaf, siblings or known)
