"""Reading the manual's Markdown: its contents, its links and its blocks of code."""

import re
from dataclasses import dataclass
from pathlib import Path

ROOT = Path(__file__).parents[1]
DOCS = ROOT / "docs"
LOCAL_LINK = re.compile(r"(?<=\]\()(?!https?:)[^)#]+")
_PAGE_IN_TABLE = re.compile(r"^\| \[([^\]]+)\]\(([^)#]+\.md)\)", re.MULTILINE)
_FENCE = re.compile(r'^```(\w*)(?: title="([^"]+)")?\n(.*?)^```$', re.MULTILINE | re.DOTALL)


@dataclass(frozen=True)
class CodeBlock:
    language: str
    file_name: str  # from the block's title, or empty
    text: str


def contents() -> dict[str, dict[str, str]]:
    """For each heading of docs/README.md, the title and path of each page in its table."""
    _, *parts = re.split(r"^## ", (DOCS / "README.md").read_text("utf-8"), flags=re.MULTILINE)
    found = {part.partition("\n")[0]: dict(_PAGE_IN_TABLE.findall(part)) for part in parts}
    return {heading: pages for heading, pages in found.items() if pages}


def code_blocks(page: Path) -> list[CodeBlock]:
    return [CodeBlock(*parts) for parts in _FENCE.findall(page.read_text("utf-8"))]
