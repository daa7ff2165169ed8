"""One-file pages: templates, with their styles and scripts inlined."""

from collections.abc import Iterable
from functools import cache
from html import escape
from pathlib import Path
from typing import Any

from jinja2 import Environment, FileSystemLoader

from harmattan._version import __version__

_HERE = Path(__file__).parent


@cache
def _environment() -> Environment:
    loader = FileSystemLoader(_HERE)
    return Environment(loader=loader, autoescape=True, trim_blocks=True, lstrip_blocks=True)


def joined(paths: Iterable[Path]) -> str:
    """Return the text of the files, one after another."""
    return "\n".join(path.read_text(encoding="utf-8") for path in paths)


def styles(*names: str) -> str:
    """Return the CSS of the named files in this folder."""
    return joined(_HERE / f"{name}.css" for name in names)


def render(template: str, **values: Any) -> str:
    """Return a template filled with the values, which are escaped unless it marks them safe."""
    return _environment().get_template(template).render(version=__version__, **values)


def in_frame(page: str, height_px: int) -> str:
    """Return an iframe that shows a whole page in a notebook's output."""
    style = f"width:100%;height:{height_px}px;border:0"
    return f'<iframe title="harmattan" style="{style}" srcdoc="{escape(page)}"></iframe>'
