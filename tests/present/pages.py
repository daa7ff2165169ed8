"""Working the page, as its tests do."""

import io
import os
from pathlib import Path

import pandas as pd
import pytest
from PIL import Image

from tests.makers import text

ROOT = Path(__file__).parents[2]
SOLAR_BY_STATE = "technology=solar&overlay="


def npm_file(name):
    """A file that package.json installs. Outside CI, the test skips without it."""
    path = ROOT / "node_modules" / name
    if not path.exists() and not os.environ.get("CI"):
        pytest.skip(f"{name} is not installed: run `make test`, or `npm install`")
    return path


def slide(page, **values):
    for name, value in values.items():
        page.locator(f"#{name}").fill(str(value))


def set_view(page, **values):
    """Through the address, which takes values between a slider's steps."""
    page.evaluate(
        """(values) => new Promise((done) => {
            const view = new URLSearchParams(location.hash.slice(1));
            for (const [key, value] of Object.entries(values)) view.set(key, value);
            view.set("turn", Math.random());
            addEventListener("hashchange", () => setTimeout(done), { once: true });
            location.hash = view;
        })""",
        values,
    )


def pixel_of(page, lat, lon):
    return page.evaluate(f"FOLIUM.maps[0].latLngToContainerPoint([{lat}, {lon}])")


def colours_at(page, points):
    """What a screenshot shows at each (latitude, longitude), without names and borders."""
    style = ".leaflet-map-pane > :not(.leaflet-grids-pane), #find { visibility: hidden }"
    picture = Image.open(io.BytesIO(page.locator(".first .map").screenshot(style=style)))
    pixels = (pixel_of(page, *point) for point in points)
    return [picture.convert("RGB").getpixel((pixel["x"], pixel["y"])) for pixel in pixels]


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
