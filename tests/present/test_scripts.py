"""The checks of the pages' JavaScript find faults in any folder of scripts."""

import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

from tests.present.pages import ROOT, npm_file


def node(*arguments, cwd=ROOT):
    places = os.pathsep.join([str(Path(sys.executable).parent), os.environ["PATH"]])
    command = [shutil.which("node", path=places), *map(str, arguments)]
    return subprocess.run(command, cwd=cwd, capture_output=True, encoding="utf-8")


def write(path, text):
    Path(path).parent.mkdir(parents=True, exist_ok=True)
    Path(path).write_text(text)


@pytest.mark.parametrize(
    ("script", "fault"),
    [
        ("console.log(twice(2));", None),
        ("console.log(twice(2, 3));", "Expected 0-1 arguments"),
        ("console.log(ofTheOtherPage);", "Cannot find name 'ofTheOtherPage'"),
        ("document.body.textContnet = 1;", "'textContnet' does not exist"),
    ],
)
def test_a_page_sees_the_shared_scripts_and_no_other_pages(tmp_path, script, fault):
    npm_file("typescript")
    write("src/shared/twice.js", "const twice = (value) => 2 * value;")
    write("src/other/main.js", "const ofTheOtherPage = 1;")
    write("src/new/main.js", script)
    done = node(".ci/check-scripts.mjs", tmp_path / "src")
    assert done.returncode == bool(fault) and (fault or "0 faults") in done.stdout


@pytest.mark.parametrize(("sign", "status"), [("===", 0), ("==", 1)])
def test_the_linter_reads_a_new_folder(tmp_path, sign, status):
    shutil.copy(ROOT / "biome.json", tmp_path)
    write("src/new/main.js", f"console.log(document.title {sign} document.URL);\n")
    done = node(npm_file("@biomejs/biome/bin/biome"), "ci", ".", cwd=tmp_path)
    assert done.returncode == status, done.stderr
