"""Retake every picture in docs/pictures from a real run, or only those named.

    python -m manual.pictures [NAME...]

It needs Chromium, on the PATH or in HARMATTAN_BROWSER. Files that a command reads are taken from
the guide that shows them.
"""

import io
import os
import shlex
import shutil
import subprocess
import sys
import tempfile
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from PIL import Image

from manual.pages import DOCS, code_blocks

FOLDER = DOCS / "pictures"
_WINDOW = {"width": 1360, "height": 900}


@dataclass(frozen=True)
class Picture:
    """A view of the page that a command writes.

    Attributes:
        command: The arguments of `harmattan`. `--out` is added.
        guide: The guide whose files it reads.
        clicks: CSS selectors to click first, in order.
        view: The part of the address after `#`.
    """

    command: str
    guide: str = ""
    clicks: tuple[str, ...] = ()
    view: str = ""


PICTURES = {
    "app": Picture("app"),
    "report": Picture("screen"),
    "point": Picture("screen", view="at=9.1,9.6&pins=9.1,9.6;12.9,5.3"),
    "state": Picture("screen", clicks=("#rows tr >> nth=0",)),
    "sites": Picture(
        "screen --sites sites.csv --set finance.tariff_ngn_per_kwh=160", guide="own-sites"
    ),
    "firm": Picture("firm"),
    "plan": Picture("plan", clicks=("[name=share][value='70']",)),
    "village": Picture("village --at 10.31,9.84 --set load.daily_kwh=150"),
    "business": Picture(
        "village programme.toml --sites villages.csv --budget-usd 900000", guide="fund-mini-grids"
    ),
}


def retake(names: list[str]) -> None:
    from playwright.sync_api import sync_playwright

    path = os.environ.get("HARMATTAN_BROWSER") or shutil.which("chromium")
    with tempfile.TemporaryDirectory() as scratch, sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=path)
        pages: dict[str, Path] = {}
        for name in names:
            picture = PICTURES[name]
            if name == "app":
                shot = _first_screen(browser, Path(scratch, name))
            else:
                if picture.command not in pages:
                    pages[picture.command] = _run(picture, Path(scratch, name))
                shot = _view(browser, pages[picture.command], picture)
            # 256 colours look the same, in a third of the bytes.
            small = Image.open(io.BytesIO(shot)).convert("RGB").quantize(dither=Image.Dither.NONE)
            small.save(FOLDER / f"{name}.png", optimize=True)
            print(f"Wrote {FOLDER / name}.png")


def _view(browser: Any, page: Path, picture: Picture) -> bytes:
    with browser.new_page(viewport=_WINDOW, offline=True, reduced_motion="reduce") as tab:
        tab.goto(f"{page.as_uri()}#{picture.view}")
        for selector in picture.clicks:
            tab.click(selector)
        tab.wait_for_timeout(1000)  # for the map and the charts to be drawn
        return bytes(tab.screenshot())


def _first_screen(browser: Any, folder: Path) -> bytes:
    """The app's questions, without what follows them, which names this computer's folder."""
    command = [sys.executable, "-m", "harmattan", "app", "--no-browser", "--folder", str(folder)]
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as app:
        assert app.stdout is not None
        try:
            with browser.new_page(viewport={"width": 1000, "height": 900}) as tab:
                tab.goto(app.stdout.readline().split()[-1])
                box = tab.locator(".questions").bounding_box()
                height = box["y"] + box["height"] + 14
                return bytes(tab.screenshot(clip={"x": 0, "y": 0, "width": 1000, "height": height}))
        finally:
            app.terminate()


def _run(picture: Picture, folder: Path) -> Path:
    """Run the picture's command in a new folder, and return the page that it wrote."""
    folder.mkdir()
    if picture.guide:
        for block in code_blocks(DOCS / "guides" / f"{picture.guide}.md"):
            if block.file_name:
                (folder / block.file_name).write_text(block.text, encoding="utf-8")
    command = [sys.executable, "-m", "harmattan", *shlex.split(picture.command), "--out", "out"]
    subprocess.run(command, cwd=folder, check=True, stdout=subprocess.DEVNULL)
    (page,) = (folder / "out").glob("*.html")
    return page


if __name__ == "__main__":
    retake(sys.argv[1:] or list(PICTURES))
