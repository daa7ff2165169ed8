import json
import shlex
import threading
import time
import zipfile
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path
from urllib.parse import parse_qsl, urlsplit

import numpy as np
import pytest
from rasterio.transform import from_origin

from harmattan.inputs import fetch
from tests.makers import tif


class Provider(BaseHTTPRequestHandler):
    """Answers each request with the next step of the server's script, and repeats the last."""

    def do_GET(self):
        self.server.seen.append((self.path, self.headers.get("Range")))
        step = self.server.script[min(len(self.server.seen), len(self.server.script)) - 1]
        status, headers, body = step(self) if callable(step) else step
        self.send_response(status)
        for name, value in ({"Content-Length": len(body)} | headers).items():
            if value is not None:
                self.send_header(name, str(value))
        self.end_headers()
        self.wfile.write(body)

    def log_message(self, *_):
        pass


@pytest.fixture
def server(monkeypatch):
    monkeypatch.setattr(fetch, "FIRST_PAUSE_SECONDS", 0.001)
    with ThreadingHTTPServer(("127.0.0.1", 0), Provider) as running:
        running.seen, running.handle_error = [], lambda *_: None
        running.flags = ["--mirror", f"http://127.0.0.1:{running.server_port}"]
        threading.Thread(target=running.serve_forever, args=(0.01,), daemon=True).start()
        yield running
        running.shutdown()


@pytest.fixture
def grid():
    return tif(
        "served.tif", np.full((110, 130), 5.0), transform=from_origin(2, 15, 0.1, 0.1)
    ).read_bytes()


def cached():
    return [path.name for path in Path("cache").rglob("*")]


def test_redirect_429_and_a_cut_body_end_in_a_command_that_runs(cli, server, grid):
    def rest(request):
        return 206, {}, grid[int(request.headers["Range"][6:-1]) :]

    server.script = [
        (429, {"Retry-After": 0}, b""),
        (302, {"Location": "/files/NGA_wind-speed_100m.tif"}, b""),
        (200, {"Content-Length": len(grid), "ETag": '"v1"'}, grid[:40_000]),
        rest,
    ]
    command = shlex.split(cli("fetch", "gwa", *server.flags).out)
    assert server.seen[0][0] == "/api/gis/country/NGA/wind-speed/100"
    assert server.seen[-1][1] not in (None, "bytes=0-")
    assert Path(command[-1]).read_bytes() == grid
    assert "Wind pays" in cli(*command[1:]).out
    cli("fetch", "gwa", *server.flags)
    assert len(server.seen) == 4  # the second time, it came from the cache


def test_the_solar_zip(cli, server, grid):
    with zipfile.ZipFile("served.zip", "w") as archive:
        archive.writestr("Nigeria/PVOUT.tif", grid)
    whole = Path("served.zip").read_bytes()
    server.script = [
        (200, {"Content-Length": None}, whole[:-200]),
        (503, {}, b""),
        (200, {}, whole),
    ]
    assert Path(shlex.split(cli("fetch", "gsa", *server.flags).out)[-1]).read_bytes() == whole


def test_power_asks_within_the_providers_limits(cli, server):
    def tile(request):
        query = dict(parse_qsl(urlsplit(request.path).query))
        (west, east), (south, north) = (
            [float(query[f"{axis}-{end}"]) for end in ("min", "max")]
            for axis in ("longitude", "latitude")
        )
        name = query["parameters"]
        if "," in name or not (2 <= east - west <= 10 and 2 <= north - south <= 10):
            return 422, {}, b"{}"
        features = [
            {
                "geometry": {"coordinates": [lon, lat]},
                "properties": {"parameter": {name: {"ANN": 5.5}}},
            }
            for lon in np.arange(west, east + 0.1, 0.5)
            for lat in np.arange(south, north + 0.1, 0.5)
        ]
        about = {name: {"units": "m/s" if name == "WS50M" else "kW-hr/m^2/day"}}
        return (
            200,
            {},
            json.dumps(
                {"type": "FeatureCollection", "features": features, "parameters": about}
            ).encode(),
        )

    server.script = [tile]
    printed = cli(*shlex.split(cli("fetch", "power", *server.flags).out)[1:])
    assert "wind at 50 m" in printed.err and "does not cover" not in printed.err


@pytest.mark.parametrize(
    ("reply", "message", "tries"),
    [
        ((200, {}, b"<!doctype html><h1>Maintenance</h1>"), "web page", 1),
        ((404, {}, b""), "404", 1),
        ((429, {}, b""), "429", 5),
        ((429, {"Retry-After": 3600}, b""), "429", 1),
        ((200, {"Content-Length": 9999}, b"II*\0"), "cut short", 5),
        ((200, {}, b"II*\0 and then nonsense"), "damaged", 5),
        (lambda _: time.sleep(0.6) or (200, {}, b""), "timed out", 5),
    ],
)
def test_failures_leave_no_file(cli, server, monkeypatch, reply, message, tries):
    if callable(reply):
        monkeypatch.setattr(fetch, "TIMEOUT_SECONDS", (5, 0.2))
    server.script = [reply]
    assert message in cli("fetch", "gwa", *server.flags, status=2).err
    assert len(server.seen) == tries and cached() == []
