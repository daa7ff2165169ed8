"""The commented scenario that `harmattan init` writes, made from the settings themselves."""

import json
from typing import Any

from pydantic import BaseModel
from pydantic.fields import FieldInfo

_PREAMBLE = """\
# A harmattan scenario. Run it with: harmattan screen THIS_FILE.toml
# Every value is the default, so delete what you do not change. Lines that are commented out
# show an example. Paths are relative to this file. "Reported" figures were read in a secondary
# source, not in the publisher's own document.
"""


def scenario_template(scenario: type[BaseModel]) -> str:
    """Return the text of a TOML scenario that lists every setting with its default."""
    lines = [_PREAMBLE]
    sections = {}
    for name, field in scenario.model_fields.items():
        if isinstance(field.default, BaseModel):
            sections[name] = type(field.default)
        else:
            lines += _setting(name, field)
    for name, section in sections.items():
        about = [f"# {line.strip()}" for line in (section.__doc__ or "").strip().splitlines()]
        lines += ["", f"[{name}]", *about, ""]
        for key, field in section.model_fields.items():
            lines += _setting(key, field)
    return "\n".join(lines) + "\n"


def _setting(name: str, field: FieldInfo) -> list[str]:
    if field.examples:
        return [f"# {field.description}", f"# {name} = {_toml(field.examples[0])}"]
    return [f"# {field.description}", f"{name} = {toml_default(name, field.default)}"]


def toml_default(name: str, value: object) -> str:
    """Return a setting's value as a user would write it in TOML."""
    if name.endswith("_pct") and isinstance(value, float) and 0 < abs(value) < 1:
        value = f"{value}%"  # a bare 0.5 could be a fraction, and is refused
    return _toml(value)


def _toml(value: Any) -> str:
    if isinstance(value, BaseModel):
        value = {key: item for key, item in vars(value).items() if item is not None}
    if isinstance(value, dict):
        return "{ " + ", ".join(f"{key} = {_toml(item)}" for key, item in value.items()) + " }"
    if isinstance(value, list | tuple):
        return "[" + ", ".join(map(_toml, value)) + "]"
    return json.dumps(value)
