"""What MkDocs calls as it builds: the menu, the generated pages, and files from outside docs/."""

import os
import re
from pathlib import Path

from mkdocs.config.defaults import MkDocsConfig
from mkdocs.exceptions import PluginError
from mkdocs.structure.files import File, Files
from mkdocs.structure.pages import Page

from manual.generated import GENERATED
from manual.pages import DOCS, LOCAL_LINK, ROOT, contents

_COPIES = "repository"  # the site's folder for files from outside docs/
_MARKER = re.compile(r"<!-- generated: (\w+) -->")
_FETCH = re.compile(
    r"""<(?:script|img|iframe|link)\b[^>]*\b(?:src|href)=["']?((?:https?:)?//[^"' >]+)"""
)


def on_config(config: MkDocsConfig) -> None:
    parts = [
        {heading: [{title: path} for title, path in pages.items()]}
        for heading, pages in contents().items()
    ]
    config.nav = [{"Contents": "README.md"}, *parts]


def on_files(files: Files, config: MkDocsConfig) -> None:
    """Copy in the examples and notebooks that pages link to, and the site's scripts and styles."""
    linked = {
        (page.parent / link).resolve()
        for page in DOCS.rglob("*.md")
        for link in LOCAL_LINK.findall(page.read_text("utf-8"))
    }
    uris = (*config.extra["polyfills"], *config.extra_css)
    assets = {ROOT / Path(uri).relative_to(_COPIES) for uri in uris if uri.startswith(_COPIES)}
    for path in sorted(linked | assets):
        if not path.is_relative_to(DOCS):
            if not path.is_file():
                raise PluginError(f"The manual needs {path}, which is not a file.")
            uri = f"{_COPIES}/{path.relative_to(ROOT).as_posix()}"
            files.append(File.generated(config, uri, abs_src_path=str(path)))


def on_page_markdown(markdown: str, page: Page, **_: object) -> str:
    folder = (DOCS / page.file.src_uri).parent

    def within_site(link: re.Match[str]) -> str:
        target = (folder / link[0]).resolve()
        if not target.is_relative_to(DOCS):
            target = DOCS / _COPIES / target.relative_to(ROOT)
        return Path(os.path.relpath(target, folder)).as_posix()

    markdown = LOCAL_LINK.sub(within_site, markdown)
    return _MARKER.sub(lambda marker: GENERATED[marker[1]](), markdown)


def on_post_page(html: str, page: Page, **_: object) -> None:
    if fetched := _FETCH.search(html):
        raise PluginError(f"{page.file.src_uri} would fetch {fetched[1]}. It must work offline.")
