import gzip
import json
import shlex
import shutil
import ssl
import subprocess
import threading
import time
import zipfile
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path
from types import SimpleNamespace
from urllib.parse import parse_qsl, urlsplit

import numpy as np
import pandas as pd
import pytest
import shapely
from rasterio.transform import from_origin

from harmattan.core.errors import HarmattanError
from harmattan.nigeria.downloads import fetch_hourly
from harmattan.places.site_lists import LGAS_FILE
from harmattan.readers import download
from tests.makers import rows, screen, shapes_file, tif
from tests.studies.firm.years import weather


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
    monkeypatch.setattr(download, "FIRST_PAUSE_SECONDS", 0.001)
    pauses = []
    monkeypatch.setattr(download, "time", SimpleNamespace(sleep=pauses.append))
    with ThreadingHTTPServer(("127.0.0.1", 0), Provider) as running:
        running.seen, running.pauses, running.handle_error = [], pauses, lambda *_: None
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
        ((422, {}, b'{"messages":\n["at most 10 degrees"]}'), "at most 10 degrees", 1),
        ((403, {}, b"<style>p{}</style><p>Not\x1b from <b>here</b></p>"), '"Not from here"', 1),
        ((429, {}, b""), "429", 5),
        ((429, {"Retry-After": 3600}, b""), "429", 1),
        ((200, {"Content-Length": 9999}, b"II*\0"), "cut short", 5),
        ((200, {}, b"II*\0 and then nonsense"), "damaged", 5),
        (lambda _: time.sleep(0.6) or (200, {}, b""), "timed out", 5),
    ],
)
def test_failures_leave_no_file(cli, server, monkeypatch, reply, message, tries):
    if callable(reply):
        monkeypatch.setattr(download, "TIMEOUT_SECONDS", (5, 0.2))
    server.script = [reply]
    assert message in cli("fetch", "gwa", *server.flags, status=2).err
    assert len(server.seen) == tries and cached() == []


def in_pieces(content, size, mark=("ETag", '"v1"')):
    """A server whose line drops after every `size` bytes."""

    def reply(request):
        same = request.headers.get("If-Range") == mark[1]
        start = int(request.headers["Range"][6:-1]) if same else 0
        headers = {mark[0]: mark[1], "Content-Length": len(content) - start}
        return 206 if same else 200, headers, content[start : start + size]

    return reply


def fetched(cli, provider, flags):
    return Path(shlex.split(cli("fetch", provider, *flags).out)[-1])


@pytest.mark.parametrize("mark", [("ETag", '"1"'), ("Last-Modified", "Mon, 1 Jan 2024 00:00 GMT")])
def test_tries_that_gain_are_not_counted(cli, server, grid, mark):
    server.script = [in_pieces(grid, 4096, mark)]
    assert fetched(cli, "gwa", server.flags).read_bytes() == grid
    assert len(server.seen) > 10 and cached() == ["NGA_wind-speed_100m.tif"]


@pytest.mark.parametrize("tag", ['"v1"', '"v2"'])
def test_the_next_run_carries_on_unless_the_file_has_changed(cli, server, grid, tag):
    server.script = [in_pieces(grid, 16_384), (503, {}, b"")]
    assert "carries on" in cli("fetch", "gwa", *server.flags, status=2).err
    assert len(server.seen) == 6
    content = grid if tag == '"v1"' else grid.replace(np.float32(5).tobytes(), b"\0\0\xc0@")
    server.script = [in_pieces(content, len(grid), ("ETag", tag))]
    assert fetched(cli, "gwa", server.flags).read_bytes() == content
    assert server.seen[6:] == [(server.seen[0][0], "bytes=16384-")]


@pytest.mark.parametrize(
    ("headers", "seconds"), [({}, 60), ({"Retry-After": "soon"}, 60), ({"Retry-After": 7}, 7)]
)
def test_too_many_requests_waits_a_minute_unless_told(cli, server, grid, headers, seconds):
    server.script = [(429, headers, b""), (429, headers, b""), (200, {}, grid)]
    assert fetched(cli, "gwa", server.flags).read_bytes() == grid
    assert server.pauses == [seconds, seconds]


@pytest.mark.parametrize("fault", ["dropped", "dropped with no length", "garbled", "on resuming"])
def test_a_compressed_reply_starts_again(cli, server, grid, fault):
    packed = gzip.compress(grid, compresslevel=0)
    headers = {"Content-Encoding": "gzip", "ETag": '"v1"'}

    def honouring_ranges(request):
        start = int(request.headers.get("Range", "bytes=0-")[6:-1])
        return 206 if start else 200, headers, packed[start:]

    first = {
        "dropped": (200, headers | {"Content-Length": len(packed)}, packed[:20_000]),
        "dropped with no length": (200, headers | {"Content-Length": None}, packed[:20_000]),
        "garbled": (200, headers, packed[:10] + b"\xff" * 100),
        "on resuming": in_pieces(grid, 16_384),
    }
    server.script = [first[fault], honouring_ranges]
    assert fetched(cli, "gwa", server.flags).read_bytes() == grid
    assert server.seen[-1][1] is None and len(server.seen) == 2 + (fault == "on resuming")


def test_a_server_that_always_starts_again_is_given_up(cli, server, grid):
    server.script = [(200, {"Content-Length": len(grid)}, grid[:20_000])]
    assert "cut short" in cli("fetch", "gwa", *server.flags, status=2).err
    assert len(server.seen) == 6 and cached() == []


def test_a_zip_with_a_sound_index_and_damaged_contents_is_not_kept(cli, server, grid):
    with zipfile.ZipFile("served.zip", "w") as archive:
        archive.writestr("Nigeria/PVOUT.tif", grid)
    whole = Path("served.zip").read_bytes()
    damaged = whole[:9000] + b"oops" + whole[9004:]
    server.script = [(200, {}, damaged), (200, {}, whole)]
    path = fetched(cli, "gsa", server.flags)
    assert path.read_bytes() == whole
    path.write_bytes(damaged)
    assert fetched(cli, "gsa", server.flags).read_bytes() == whole


@pytest.mark.skipif(not shutil.which("openssl"), reason="needs openssl to make a certificate")
def test_an_untrusted_certificate_is_named_and_the_mend_works(cli, server, grid, monkeypatch):
    request = (
        "openssl req -x509 -newkey rsa:2048 -nodes -keyout key.pem -out cert.pem -days 2 "
        "-subj /CN=127.0.0.1 -addext subjectAltName=IP:127.0.0.1"
    )
    subprocess.run(request.split(), check=True, capture_output=True)
    context = ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER)
    context.load_cert_chain("cert.pem", "key.pem")
    server.get_request = lambda: (
        context.wrap_socket(server.socket.accept()[0], server_side=True),
        ("127.0.0.1", 0),
    )
    server.script, flags = [(200, {}, grid)], ["--mirror", server.flags[1].replace("p:", "ps:")]
    message = cli("fetch", "gwa", *flags, status=2).err
    assert "certificate is not trusted" in message and "REQUESTS_CA_BUNDLE" in message
    monkeypatch.setenv("REQUESTS_CA_BUNDLE", "cert.pem")
    assert fetched(cli, "gwa", flags).read_bytes() == grid


def test_lgas_come_out_apart_and_in_their_states(cli, server):
    """The cells around the LGAs' points stand in for their outlines, with no parent column."""
    lgas = pd.read_csv(LGAS_FILE)
    points = shapely.points(lgas["longitude"], lgas["latitude"])
    cells = shapely.voronoi_polygons(shapely.multipoints(points), ordered=True).geoms
    shapes = shapely.intersection(list(cells), shapely.buffer(points, 0.2, quad_segs=2))
    served = shapes_file("a.geojson", shapes, shapeName=lgas["name"], shapeISO="", shapeGroup="NGA")
    record = {"gjDownloadURL": f"{server.flags[1]}/raw/ADM2.geojson"}
    server.script = [(200, {}, json.dumps(record).encode()), (200, {}, served.read_bytes())]
    printed = cli("fetch", "LGAs", *server.flags)
    *command, path = shlex.split(printed.out)
    assert command == ["harmattan", "screen", "--regions"] and "CC BY" in printed.err
    assert [at for at, _ in server.seen] == ["/api/current/gbOpen/NGA/ADM2/", "/raw/ADM2.geojson"]
    got = rows(screen(regions__file=path), index=["region", "zone"]).index
    assert sorted(got) == sorted(zip(lgas["name"], lgas["state"], strict=True))


def test_a_record_without_an_address(cli, server):
    server.script = [(200, {}, b'{"error": "no such level"}')]
    assert "no such level" in cli("fetch", "lgas", *server.flags, status=2).err
    assert cached() == []


def test_a_year_of_hours_for_each_state_ends_in_a_firm_command_that_runs(cli, server):
    year = weather().set_axis(["ALLSKY_SFC_SW_DWN", "WS50M", "T2M"], axis=1)
    reply = {
        "properties": {"parameter": year.set_axis(year.index.strftime("%Y%m%d%H")).to_dict()},
        "header": {"time_standard": "UTC", "fill_value": -999},
        "parameters": {n: {"units": u} for n, u in zip(year, ["Wh/m^2", "m/s", "C"], strict=True)},
    }

    def at_the_point(request):
        query = dict(parse_qsl(urlsplit(request.path).query))
        point = {"coordinates": [float(query["longitude"]), float(query["latitude"]), 480]}
        return 200, {}, json.dumps({"geometry": point, **reply}).encode()

    server.script = [(429, {"Retry-After": 0}, b""), at_the_point]
    command = shlex.split(cli("fetch", "power", "--hourly", *server.flags).out)
    asked = [dict(parse_qsl(urlsplit(path).query)) for path, _ in server.seen]
    assert {query["time-standard"] for query in asked} == {"UTC"}
    assert len({(query["longitude"], query["latitude"]) for query in asked}) == 37
    only = "--set", "regions.select=Kano", "--share", "90", "--rates", "12", "--json"
    (row,) = json.loads(cli(*command[1:], *only).out)
    assert row["wind_mw"] > 0
    assert row["weather"] == "given"


def test_hours_of_fill_values_are_neither_cached_nor_trusted_in_the_cache(server, tmp_path):
    year = weather().set_axis(["ALLSKY_SFC_SW_DWN", "WS50M", "T2M"], axis=1)
    hours = year.assign(ALLSKY_SFC_SW_DWN=-999).set_axis(year.index.strftime("%Y%m%d%H"))
    reply = json.dumps({"properties": {"parameter": hours.to_dict()}}).encode()
    server.script, mirror = [(200, {}, reply)], server.flags[server.flags.index("--mirror") + 1]
    first = tmp_path / "POWER-hourly-2023" / "Abia.json"
    for is_cached in (False, True):
        with pytest.raises(HarmattanError, match="ALLSKY_SFC_SW_DWN has 0 values"):
            fetch_hourly(tmp_path, lambda *_: None, mirror)
        assert first.exists() == is_cached
        first.write_bytes(reply)
    assert len(server.seen) == 2
