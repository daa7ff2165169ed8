"""Only its own tab drives the app, and it touches nothing outside its folder."""

import asyncio
import io
import json
import shutil
import socket
import sqlite3
import sys
import zipfile
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing
from pathlib import Path

import h5py
import numpy as np
import pytest
import rasterio
import shapely

from harmattan.api.interactive.confinement import refuse_shares
from harmattan.api.interactive.fields import form_fields
from harmattan.api.registry import STUDIES
from harmattan.app import uploads
from harmattan.app.server import _listening
from harmattan.core.errors import HarmattanError
from tests.app.running import RunningApp
from tests.makers import shapes_file

SITES = b"name,lat,lon\nSecret,12,8.5\n"
STOVE = {"--example": "stove"}
KANO = {"regions.select": "Kano", "uncertainty.draws": "0"}


@pytest.fixture(scope="module")
def secret(app):
    path = app.folder.parent / "secret.csv"
    path.write_bytes(SITES)
    return path


@pytest.fixture
def listener():
    """A socket of the test's own, which nothing may connect to."""
    with socket.create_server(("127.0.0.1", 0)) as server:
        yield f"127.0.0.1:{server.getsockname()[1]}"
        server.setblocking(False)
        with pytest.raises(BlockingIOError):
            server.accept()


def refused(status, words="outside the app's folder"):
    assert status["state"] == "failed" and words in status["fault"]["text"], status
    return status["fault"]["key"]


def sun_file(path):
    place = {"crs": "EPSG:4326", "transform": rasterio.Affine(1, 0, 2, 0, -1, 15)}
    with rasterio.open(path, "w", "GTiff", 13, 12, 1, dtype="float32", **place) as file:
        file.write(np.full((1, 12, 13), 5.5, "float32"))
    return path


def zipped(members):
    stream = io.BytesIO()
    with zipfile.ZipFile(stream, "w") as archive:
        for name, content in members.items():
            archive.writestr(name, content)
    return stream.getvalue()


def test_it_listens_on_loopback_only():
    with _listening(0) as server:
        assert server.getsockname()[0] == "127.0.0.1"


def test_the_token_the_host_and_the_origin_are_all_needed(app):
    assert app.get().status_code == 200
    for path in ("/", "/wrong/", "/é/", "/new/screen", app.url[len(app.origin) : -2] + "/"):
        assert app.http.get(app.origin + path).status_code == 403
    for host in (f"other.test:{app.port}", "127.0.0.1"):
        assert app.get(headers={"Host": host}).status_code == 403
    assert app.get(headers={"Origin": "http://other.test"}).status_code == 403
    for origin in (None, "null", "http://other.test", f"http://127.0.0.1:{app.port + 1}"):
        reply = app.post("new/appraise/run", json=STOVE, headers={"Origin": origin})
        assert reply.status_code == 403


def test_every_setting_that_holds_a_path_is_confined(app, secret):
    tried = set()
    for entry in STUDIES.values():
        for field in form_fields(entry, None):
            if field.kind in ("file", "files") and (entry.settings, field.key) not in tried:
                tried.add((entry.settings, field.key))
                values = {**entry.form_start, field.key: "../secret.csv"}
                if field.key == "table.file" and entry.form_start:
                    values["--all-regions"] = "true"
                if field.key == "--cash-flows":
                    values = {field.key: str(secret), "finance.discount_rate_pct": "6"}
                assert refused(app.run(entry.name, values)).startswith(field.key)
    assert len(tried) > 25
    survey = f"{{households = 1, survey_file = '{secret}'}}"
    refused(app.run("appraise", STOVE | {"options.1.willingness_to_pay": survey}))


def test_an_uploaded_scenario_or_record_cannot_lead_out(app, secret):
    scenario = app.upload("s.toml", f"[sites]\nfile = '{secret}'".encode())
    assert refused(app.run("screen", {"start-file": scenario})) == "sites.file"
    moved = {"role": "sites", "path": str(app.folder / "gone.csv"), "name": "gone.csv"}
    record = {
        "format_version": 3,
        "scenario": {"sites": {"file": moved["path"]}},
        "inputs": [moved | {"relative_path": "../../../secret.csv", "sha256": "0"}],
    }
    start = app.upload("run.json", json.dumps(record).encode())
    assert refused(app.run("screen", {"start-file": start})) == "sites.file"
    # A file that is dropped in its place settles it.
    values = {"start-file": scenario, "sites.file": app.upload("s.csv", SITES)}
    assert app.preview("screen", "sites.file", values)["fault"] is None


def test_a_path_on_another_computer_is_refused_as_text():
    with pytest.raises(HarmattanError, match="outside"):
        refuse_shares({"inputs": [{"path": r"\\server\share\sites.csv"}]})


@pytest.mark.skipif(sys.platform == "win32", reason="links need privileges there")
def test_links_are_not_followed_out(app, secret):
    (app.folder / "link.csv").symlink_to(secret)
    refused(app.run("screen", {"sites.file": "link.csv"}))
    shapes_file(app.folder / "areas.shp", [shapely.box(7, 10, 8, 11)], name=["A"])
    (app.folder / "areas.dbf").rename(secret.with_name("areas.dbf"))
    (app.folder / "areas.dbf").symlink_to(secret.with_name("areas.dbf"))
    refused(app.run("screen", {"regions.file": "areas.shp"}))
    (app.folder / "weather").mkdir()
    (app.folder / "weather" / "kano.csv").symlink_to(secret)
    refused(app.run("firm", {"firm.weather_file": "weather"}))

    app.run("appraise", STOVE, "linked")
    (app.folder / "linked" / "leak.csv").symlink_to(secret)
    assert app.get("runs/linked/results.csv").status_code == 200
    for path in ("linked/leak.csv", "linked/..%2F..%2Fsecret.csv", "..%2Fsecret.csv"):
        assert app.get(f"runs/{path}").status_code == 404


@pytest.mark.parametrize("name", ["ghi.vrt", "ghi.tif", "ghi.zip"])
def test_a_virtual_raster_is_not_followed_under_any_name(app, secret, name):
    outside = sun_file(secret.with_name("ghi.tif"))
    content = f"""<VRTDataset rasterXSize="13" rasterYSize="12"><SRS>EPSG:4326</SRS>
        <GeoTransform>2,1,0,15,0,-1</GeoTransform><VRTRasterBand dataType="Float32" band="1">
        <SimpleSource><SourceFilename>{outside}</SourceFilename></SimpleSource>
        </VRTRasterBand></VRTDataset>"""
    with rasterio.open(content) as followed:
        assert followed.read().mean() == 5.5
    body = zipped({"ghi.vrt": content}) if name.endswith(".zip") else content.encode()
    words = "can refer to other files" if name.endswith(".vrt") else "not a grid"
    refused(app.run("screen", KANO | {"solar.files": app.upload(name, body)}), words)


def test_plain_maps_are_read_and_rasters_written(app):
    areas = shapes_file("areas.gpkg", [shapely.box(7, 10, 8, 11)], name=["A"])
    sun = zipped({"ghi.tif": sun_file(Path("g.tif")).read_bytes()})
    values = {
        "solar.files": app.upload("ghi.zip", sun),
        "regions.file": app.upload("areas.gpkg", areas.read_bytes()),
        "--rasters": "true",
    }
    assert "<svg" in app.preview("screen", "regions.file", values)["html"]
    assert "GHI" in app.preview("screen", "solar.files", values)["html"]
    assert app.run("screen", values, "maps")["fault"] is None
    assert list((app.folder / "maps" / "rasters").glob("*.tif"))
    assert list((app.folder / ".cache" / "unpacked").rglob("ghi.tif"))


def test_netcdf_and_geopackages_that_name_other_files_are_refused(app, secret):
    with h5py.File("stored.nc", "w") as file:
        file.create_dataset("ghi", (8,), "u1", external=[(str(secret), 0, 8)])
    with h5py.File("linked.nc", "w") as file:
        file["ghi"] = h5py.ExternalLink(str(secret), "/ghi")
    with closing(sqlite3.connect(shapes_file("a.gpkg", [shapely.box(7, 10, 8, 11)]))) as base:
        made = f"CREATE VIRTUAL TABLE t USING VirtualText('{secret}')"
        base.execute("PRAGMA writable_schema = ON")
        base.execute("INSERT INTO sqlite_master VALUES ('table', 't', 't', 0, ?)", [made])
        base.commit()
    for key, name, body in (
        ("solar.files", "a.nc", Path("stored.nc").read_bytes()),
        ("solar.files", "a.zip", zipped({"a.nc": Path("linked.nc").read_bytes()})),
        ("regions.file", "a.gpkg", Path("a.gpkg").read_bytes()),
    ):
        refused(app.run("screen", {key: app.upload(name, body)}), "can refer to other files")
    climbing = app.upload("b.zip", zipped({"../../../b.tif": "x"}))
    refused(app.run("screen", {"solar.files": climbing}), "would unpack outside")


def test_nothing_makes_it_contact_another_program(app, listener):
    for key in ("--scheduler", "--out", "--html"):
        refused(app.run("screen", {key: f"tcp://{listener}"}), "not something that the app can set")
    refused(app.run("screen", {"scheduler": f"tcp://{listener}"}), "unknown setting")
    refused(app.run("screen", {"solar.files": f"/vsicurl/http://{listener}/a.tif"}))
    refused(app.run("screen", {"sites.crs": "+init=../secret.csv:1"}), "as a code")
    # GDAL fetches a GeoJSON file's linked coordinate system.
    point = {"type": "Point", "coordinates": [8.5, 12]}
    points = {
        "type": "FeatureCollection",
        "crs": {"type": "link", "properties": {"href": f"http://{listener}/crs"}},
        "features": [{"type": "Feature", "properties": {}, "geometry": point}],
    }
    app.preview("screen", "sites.file", {"sites.file": app.upload("a.geojson", json.dumps(points))})


def test_names_cannot_climb_and_stay_text(app):
    assert app.upload("..\\../../a.csv", SITES, "0000000a") == "inputs/0000000a/a.csv"
    for drop, name in (("0000000a", "a.csv"), ("0000000b", ".."), ("..%2F", "a.csv")):
        assert not app.post(f"uploads/{drop}", params={"name": name}, data=SITES).ok
    for name, folder in (("../../up", "up"), ("inputs", "inputs (2)"), ("<b>a!</b>", "b a b")):
        assert app.run("appraise", STOVE, name)["state"] == "done"
        assert (app.folder / folder / "index.html").exists()
    sites = app.upload("a.csv", b"name,lat,lon,<i>x</i>\n<img src=x>,12,8.5,1")
    shown = app.preview("screen", "sites.file", {"sites.file": sites})["html"]
    page = app.get("new/screen", params={"title": '"><img src=x>', "<i>": "1"}).text
    assert all("&lt;img" in one and "<img" not in one and "<i>" not in one for one in (shown, page))
    policy = app.get("runs/up/index.html?show").headers["content-security-policy"]
    assert policy.startswith("sandbox") and "allow-same-origin" not in policy


@pytest.mark.parametrize("declared", [0, 11])
def test_an_upload_over_the_limit_leaves_nothing(monkeypatch, declared):
    async def chunks():
        for _ in range(1 if declared else 9):
            yield b"1234"

    monkeypatch.setattr(uploads, "MAX_FILE_BYTES", 10)
    storing = uploads.store_upload(Path.cwd(), "0000000a", "a.csv", declared, chunks())
    # In a thread, since a browser test may have left its own loop running in this one.
    with ThreadPoolExecutor(1) as thread, pytest.raises(HarmattanError, match="is over"):
        thread.submit(asyncio.run, storing).result()
    assert not list(Path().iterdir())


def test_each_template_is_read_by_its_field(app):
    studies = {"load": "village", "firm": "firm", "sites": "screen", "table": "screen"}
    studies["plan"] = "plan"
    for blank in (Path(uploads.__file__).parent / "blanks").iterdir():
        path = app.upload(blank.name, app.get(f"blanks/{blank.stem}").content)
        if blank.stem == "cash-flows":
            values = {"--cash-flows": path, "finance.discount_rate_pct": "10"}
            assert app.run("appraise", values)["fault"] is None
        else:
            found = app.preview(studies[blank.stem.split(".")[0]], blank.stem, {blank.stem: path})
            assert found["fault"] is None and "read as" in found["html"], blank
    start = app.upload("s.toml", app.get("new/screen/template").content)
    assert app.post("new/screen/check", json={"start-file": start}).json()["fault"] is None


def test_a_run_writes_nothing_outside_the_folder(app):
    assert app.run("village", dict(STUDIES["village"].form_start))["fault"] is None
    assert list(app.home.iterdir()) == []


def test_a_restart_in_the_middle_of_a_run_harms_no_earlier_run(tmp_path, default_outputs, listener):
    def contents():
        return {p: p.read_bytes() for p in (tmp_path / "runs").glob("[!.]*/**/*") if p.is_file()}

    with RunningApp(tmp_path / "runs") as first:
        first.run("appraise", STOVE, "kept")
        shutil.copytree(default_outputs, first.folder / "from the command")
        before = contents()
        job = first.start("firm", {}, "kept")
        while not (held := list(first.folder.glob(".harmattan-????????/.claim"))):
            assert first.until(job, "running")["state"] == "running"
        shutil.copytree(default_outputs, f"{held[0].parent}-unfinished", dirs_exist_ok=True)
        first.process.kill()
        first.wait()
    busy = int(listener.split(":")[1])
    with RunningApp(tmp_path / "runs", busy) as second:
        assert second.port != busy and second.url.split("/")[3] != first.url.split("/")[3]
        assert contents() == before and not list(second.folder.glob(".harmattan-*"))
        assert all(f">{name}</a>" in second.get().text for name in ("kept", "from the command"))
        compared = second.get("compare", params={"run": ["kept", "from the command"]})
        assert compared.ok and "different questions" in compared.text
