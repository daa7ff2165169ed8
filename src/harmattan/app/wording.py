"""The studies' messages, which are written for the terminal, in a form's terms."""

import os
import re
from dataclasses import replace
from pathlib import Path

from harmattan.api.entry import StudyEntry
from harmattan.api.interactive.records import Remark

_SENTENCE_END = re.compile(r"(?<=[.?]) (?=[A-Z])")
_SAYS_WHAT_TO_TYPE = re.compile(r"(?<![\w'-])--[a-z]|\b[a-z_]+\.[\w.]+=")
_UPLOAD_FOLDER = re.compile(r"inputs[\\/][0-9a-f]{8}[\\/]")


def _about_the_value(text: str, key: str) -> str:
    """A refused value's message, without the key: it is shown at that key's box."""
    found = re.fullmatch(rf"{re.escape(key)}(?:\.\d+)? = (?P<value>'.*?'|\S+): (?P<cause>.*)", text)
    if not found:
        return text
    value, cause = found["value"], found["cause"]
    if "unable to parse string" in cause:
        what = "a whole number" if "integer" in cause else "a number"
        return f"{value} is not {what}. Type it with no unit, and with a point for any decimals."
    return cause if cause.startswith(value) else f"{value}: {cause}"


def for_form(remark: Remark, entry: StudyEntry, root: Path) -> Remark:
    """The remark without long paths, and with settings named in place of flags.

    Where it has choices, its advice on what to type is left out: the form offers them as a list.
    """
    text = _UPLOAD_FOLDER.sub("", remark.text.replace(f"{root}{os.sep}", ""))
    text = re.sub(r"^Settings: | with the options given(?=:)", "", text)
    if remark.key:
        text = _about_the_value(text, remark.key)
    if remark.choices:
        cause, *advice = _SENTENCE_END.split(text)
        text = " ".join([cause, *(one for one in advice if not _SAYS_WHAT_TO_TYPE.search(one))])
    text = re.sub(r"--set ([\w.]+)=", r"\1 = ", text)
    names = {flag.name: flag.key or flag.label for flag in entry.flags if flag.key or flag.label}
    names["--at"] = "the latitude and longitude"
    text = re.sub(
        r"(--[a-z-]+)( [A-Z][A-Z,]+\b)?",
        lambda found: f"“{names[found[1]]}”" if found[1] in names else found[0],
        text,
    )
    return replace(remark, text=text)
