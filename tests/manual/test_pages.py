"""The manual against the code and itself. `make docs` also checks the links to headings."""

import re
import shlex

import pytest

import harmattan
from harmattan.api.registry import STUDIES
from harmattan.cli.parser import command_parsers, parse
from harmattan.settings.merging import flattened
from manual import generated
from manual.pages import DOCS, LOCAL_LINK, ROOT, code_blocks, contents
from manual.pictures import FOLDER, PICTURES

PAGES = sorted([*DOCS.rglob("*.md"), *ROOT.glob("*.md"), ROOT / "data" / "README.md"])


def test_the_contents_list_every_page():
    listed = [DOCS / path for pages in contents().values() for path in pages.values()]
    assert sorted([*listed, DOCS / "README.md"]) == sorted(DOCS.rglob("*.md"))


def test_every_link_leads_to_a_file():
    broken = [
        f"{page.name}: {link}"
        for page in PAGES
        for link in LOCAL_LINK.findall(page.read_text("utf-8"))
        if not (page.parent / link).exists()
    ]
    assert not broken


def test_the_code_names_only_pages_that_exist():
    files = [path for name in ("src", "benchmarks", "data") for path in (ROOT / name).rglob("*.py")]
    text = "".join(path.read_text("utf-8") for path in (*files, ROOT / "LICENSE"))
    named = set(re.findall(r"\bdocs/[\w/-]+\.md", text))
    assert named and not [name for name in named if not (ROOT / name).exists()]


def test_every_picture_can_be_retaken_and_is_shown():
    assert {path.name for path in FOLDER.iterdir()} == {f"{name}.png" for name in PICTURES}
    text = "".join(page.read_text("utf-8") for page in PAGES)
    assert not [name for name in PICTURES if f"pictures/{name}.png" not in text]


def test_commands_that_are_shown_but_not_run_have_real_flags():
    lines = [
        line
        for page in PAGES
        for block in code_blocks(page)
        if block.language in ("sh", "console")
        for line in re.split(r"\n| && ", block.text.replace("\\\n", " "))
        if line.startswith("harmattan ")
    ]
    assert len(lines) > 50
    for line in lines:
        parse(shlex.split(line, comments=True)[1:])


def test_the_reference_has_every_command_and_flag():
    sections = dict(part.split("\n", 1) for part in generated.commands().split("## ")[1:])
    assert list(sections) == list(command_parsers())
    for name, entry in STUDIES.items():
        for flag in entry.flags:
            assert f"`{flag.name if flag.name[0] == '-' else flag.metavar}" in sections[name]


@pytest.mark.parametrize("key", ["finance.years", "firm.load.unit", "siting.max_land_share"])
def test_the_reference_gives_a_setting_its_default(key):
    section, _, name = key.rpartition(".")
    table = generated.settings().split(f"### `[{section}]`")[1].split("###")[0]
    default = flattened(harmattan.load_scenario().model_dump())[key]
    shown = re.search(rf"^\| `{name}` \| (.*?) \|", table, re.MULTILINE)[1]
    assert shown == ("unset" if default is None else f"`{default:g}`")
