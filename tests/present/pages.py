"""Working the page, as its tests do."""

import os
from pathlib import Path

import pandas as pd
import pytest

from tests.makers import text

ROOT = Path(__file__).parents[2]


def npm_file(name):
    """A file that package.json installs. Outside CI, the test skips without it."""
    path = ROOT / "node_modules" / name
    if not path.exists() and not os.environ.get("CI"):
        pytest.skip(f"{name} is not installed: run `make test`, or `npm install`")
    return path


def slide(page, **values):
    for name, value in values.items():
        page.locator(f"#{name}").fill(str(value))


def downloaded(page):
    with page.expect_download() as download:
        page.click("#download")
    return pd.read_csv(download.value.path(), keep_default_na=False, na_values=[""])


def fills(page):
    return page.locator(".first .leaflet-overlay-pane path.leaflet-interactive").evaluate_all(
        "paths => paths.map((p) => p.getAttribute('fill'))"
    )


def with_sites():
    return {
        "sites__file": text(
            "s.csv",
            "name,lat,lon,demand_mw,capacity_mw\nA,12,8.5,3,\nB,6.6,3.4,,2\nSea,2,3,1,\nC,13,13,,",
        )
    }
