"""Print each of the users' dependencies in pyproject.toml, pinned to its lowest allowed version."""

import re
import tomllib
from pathlib import Path

DEVELOPERS_EXTRAS = {"test", "dev", "bench", "docs"}

project = tomllib.loads(Path("pyproject.toml").read_text(encoding="utf-8"))["project"]
requirements = list(project["dependencies"])
for extra, more in project["optional-dependencies"].items():
    if extra not in DEVELOPERS_EXTRAS:
        requirements += more
for requirement in requirements:
    if not re.search("[>=~]=", requirement.partition(";")[0]):
        raise SystemExit(f"pyproject.toml: {requirement} has no lowest version. Add >=VERSION.")
    print(re.sub("[>~]=", "==", requirement, count=1))
