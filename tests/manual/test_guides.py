"""Following each page of docs/start and docs/guides, as a reader would.

A block with a `title` is saved under that name. An `sh` or `python` block is run, and each line
of a `text` block must have been printed by the block before it. A `console` block is not run.
"""

import shlex
import shutil
from pathlib import Path

import pytest

from manual.pages import DOCS, ROOT, code_blocks

GUIDES = sorted([*DOCS.glob("start/*.md"), *DOCS.glob("guides/*.md")])
_RUN = ("sh", "python")


def follow(guide, cli, capsys):
    printed, names = "", {}
    for block in code_blocks(guide):
        if block.file_name:
            Path(block.file_name).write_text(block.text, encoding="utf-8")
        elif block.language == "sh":
            printed = ""
            for line in block.text.replace("\\\n", " ").splitlines():
                if words := shlex.split(line, comments=True):
                    assert words[0] == "harmattan", f"Put `{line}` in a console block."
                    printed += "".join(cli(*words[1:]))
        elif block.language == "python":
            exec(block.text, names)
            printed = capsys.readouterr().out
        elif block.language == "text":
            for line in block.text.splitlines():
                assert " ".join(line.split()) in " ".join(printed.split())
        else:
            assert block.language in ("console", "toml"), "A block needs a language or a title."


@pytest.mark.parametrize(
    "guide",
    [one for one in GUIDES if any(block.language in _RUN for block in code_blocks(one))],
    ids=lambda path: path.stem,
)
def test_a_guide_works_as_written(guide, cli, capsys, monkeypatch):
    # The figures would take a third of the time, and have tests of their own.
    monkeypatch.setattr("harmattan.present.figures.canvas.write_png", lambda *_: None)
    shutil.copytree(ROOT / "data" / "examples", "data/examples")
    follow(guide, cli, capsys)


@pytest.mark.parametrize(
    "blocks",
    [
        "```sh\nharmattan turbines --no-such-flag\n```",
        "```sh\nharmattan turbines\n```\n\n```text\nWords that it never printed\n```",
    ],
)
def test_a_wrong_guide_fails(blocks, cli, capsys):
    Path("guide.md").write_text(blocks)
    with pytest.raises(AssertionError):
        follow(Path("guide.md"), cli, capsys)
