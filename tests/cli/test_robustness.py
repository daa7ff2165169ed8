"""Ragged outlines, unforeseen errors, and what can be imitated of Windows."""

import io
import os
import stat
import subprocess
import sys
from pathlib import Path

import netCDF4
import numpy as np
import pandas as pd
import pytest
import shapely
import xarray as xr
from pytest import approx

from harmattan.cli.main import main
from harmattan.core.scratch import scratch_folder
from harmattan.nigeria import climate
from harmattan.present.exports.staging import write_whole
from harmattan.present.style import outlines
from harmattan.readers.grids.formats.cube_files import open_cube_file
from tests.makers import cube, field, local, refused, regions, rows, shapes_file, sun_at

QUICK = ["--rates", "12", "--set", "uncertainty.draws=0"]
ALL_LAND = ["--set", "siting.land_cover=false"]


def ragged(rng):
    """A tangle, a spike, a sliver, a speck, a hairline hole or scattered crumbs."""
    x, y = rng.uniform((6, 9), (10, 12))
    hair = 10 ** rng.uniform(-9, -3)
    box = shapely.box(x, y, x + 0.4, y + 0.4)
    spike = [(x, y), (x + 0.4, y), (x + 0.9, y + hair), (x + 0.4, y + 2 * hair), (x, y + 0.4)]
    crumbs = [shapely.box(a, y, a + hair, y + hair) for a in x + rng.random(5)]
    return [
        shapely.Polygon(rng.random((rng.integers(4, 30), 2)) + np.array([x, y])),
        shapely.Polygon(spike),
        shapely.Polygon([(x, y), (x + 0.5, y + 0.3), (x + 0.5, y + 0.3 + hair)]),
        shapely.box(x, y, x + hair, y + hair),
        box - shapely.box(x + hair, y + 0.1, x + 0.3, y + 0.1 + hair),
        shapely.MultiPolygon(crumbs),
        shapely.GeometryCollection([box, shapely.LineString([(x, y), (x - 1, y)])]),
    ]


def test_drawn_outlines_are_always_valid_polygons():
    rng = np.random.default_rng(0)
    for _ in range(60):
        shapes = shapely.make_valid(ragged(rng), method="structure", keep_collapsed=False)
        drawn = outlines.simplified(shapes)
        assert shapely.is_valid(drawn).all() and (shapely.area(drawn) > 0).all()
        assert shapely.distance(drawn, shapes).max() < 0.002
        places = pd.DataFrame({"region": "a", "code": "", "is_state": [False] * len(drawn)})
        assert len(outlines.label_points(places, drawn)) == len(shapes)


@pytest.mark.parametrize(("seed", "pick"), [(1, slice(None)), (2, slice(2, 3)), (3, slice(3, 4))])
def test_ragged_regions_all_get_their_results(cli, seed, pick):
    rng = np.random.default_rng(seed)
    shapes = [shape for _ in range(6) for shape in ragged(rng)][pick]
    names = [f"Plot {n}" for n in range(len(shapes))]
    cli("screen", "--regions", shapes_file("r.gpkg", shapes, name=names), *QUICK)
    results = pd.read_csv("outputs/results.csv").query("technology == 'solar'")
    assert sorted(results["region"]) == sorted(names)
    assert results["capacity_factor"].dropna().between(0.15, 0.25).all()
    assert list(Path("outputs").glob("*.html")) and list(Path("outputs").rglob("*.png"))


def test_an_unforeseen_error_ends_with_a_line_and_a_log(cli, monkeypatch):
    monkeypatch.setattr("harmattan.cli.files.init", lambda _: 1 / 0)
    message = cli("init", status=1).err
    assert message.count("\n") == 1 and "ZeroDivisionError" in message
    assert "Traceback" in Path(message.split("log: ")[1].strip()).read_text()


@pytest.mark.parametrize("encoding", ["cp1252", "cp437", "ascii", "cp1251"])
def test_no_sign_is_lost_in_any_encoding(monkeypatch, encoding):
    path = shapes_file("r.gpkg", [shapely.box(7, 10, 8, 11)], name=["Ɗan Ẹ"])

    def printed(encoding):
        stream = io.TextIOWrapper(io.BytesIO(), encoding)
        monkeypatch.setattr(sys, "stdout", stream)
        assert main(["explain", "Ɗan Ẹ", "--regions", str(path), "--tariff", "0.02", *QUICK]) == 0
        stream.flush()
        return stream.buffer.getvalue().decode(encoding)

    full, narrow = printed("utf-8"), printed(encoding)
    assert narrow.count("?") == full.count("?") and "\\u018aan \\u1eb8" in narrow
    assert narrow.count("-$") + narrow.count("−$") == full.count("−$") > 0


@pytest.fixture
def windows_netcdf(monkeypatch):
    """The library as it is on Windows: it cannot open a path with an accent."""

    class Fussy(type):
        def __call__(cls, path, *arguments, **options):
            named.append(str(path))
            if not str(path).isascii():
                raise PermissionError(13, "Permission denied", str(path))
            return library(path, *arguments, **options)

        def __instancecheck__(cls, file):
            return isinstance(file, library)

    library = netCDF4.Dataset
    named = []
    Path("Adéọlá").mkdir()
    return lambda: monkeypatch.setattr(netCDF4, "Dataset", Fussy("Dataset", (), {})) or named


@pytest.mark.parametrize("kind", ["NETCDF4", "NETCDF3_CLASSIC"])
@pytest.mark.parametrize("step", [0.25, 0.01])
def test_netcdf_is_read_under_any_path(windows_netcdf, kind, step):
    cube(step, ghi=(field(sun_at, step), "kWh/m2/day")).to_netcdf("a.nc", format=kind)
    expected = rows(local(solar__files="a.nc"))["resource_mean"].tolist()
    path = Path("a.nc").rename("Adéọlá/é.nc")
    windows_netcdf()
    assert rows(local(solar__files=path))["resource_mean"].tolist() == expected


def test_a_damaged_netcdf_under_such_a_path_is_refused():
    Path("é.nc").write_bytes(b"\x89HDF" + bytes(100_000))
    with refused("cannot be read as NetCDF"):
        local(solar__files="é.nc")


def test_bundled_files_are_opened_from_bytes(windows_netcdf):
    named = windows_netcdf()
    with open_cube_file(climate.CLIMATE_FILE) as data:
        assert "ghi" in data
    assert named == ["in-memory.nc"]


def test_netcdf_is_written_under_any_path(cli, windows_netcdf):
    windows_netcdf()
    cli("screen", "--regions", regions(), "--rasters", "--out", "Adéọlá", *QUICK, *ALL_LAND)
    expected = local().cells("solar")["capacity_factor"].to_numpy()
    with xr.open_dataset(next(Path("Adéọlá").rglob("solar.nc")).rename("plain.nc")) as written:
        assert written["capacity_factor"].to_numpy() == approx(expected, nan_ok=True)


def test_a_folder_that_refuses_is_tried_once(monkeypatch):
    tries, mkdir = [], os.mkdir

    def refuse(path, *arguments):
        if ".harmattan-" in str(path):
            tries.append(path)
            raise PermissionError(13, "Access is denied")
        mkdir(path, *arguments)

    monkeypatch.setattr(os, "mkdir", refuse)
    with refused("cannot write there"):
        write_whole(Path("a.txt"), "")
    assert len(tries) == 1


def test_a_scratch_folder_is_as_open_as_any_other():
    Path("plain").mkdir()
    with scratch_folder(Path()) as folder:
        assert stat.S_IMODE(folder.stat().st_mode) == stat.S_IMODE(Path("plain").stat().st_mode)


def test_only_what_a_dead_run_left_is_cleared():
    dying = (
        "import os, pathlib, harmattan.core.scratch as s\n"
        "with s.scratch_folder(pathlib.Path('out')): os._exit(9)"
    )
    with scratch_folder(Path("out")) as living:
        subprocess.run([sys.executable, "-c", dying], check=False)
        for name in (".harmattan-old_1234", ".harmattan-my notes"):
            Path("out", name).mkdir()
            os.utime(Path("out", name), (0, 0))
        assert len(list(Path("out").iterdir())) == 4
        write_whole(Path("out/a.txt"), "")
        left = {path.name for path in Path("out").iterdir()}
        assert left == {living.name, ".harmattan-my notes", "a.txt"}


def test_a_map_whose_page_cannot_be_drawn_keeps_its_tables(cli, monkeypatch):
    monkeypatch.setattr(outlines, "simplified", lambda shapes: 1 / 0)
    printed = cli("pump", "--example", "kano", "--all-regions", "--out", "out")
    assert "index.html could not be drawn" in printed.err and "results.csv" in printed.out
    assert {path.name for path in Path("out").iterdir()} == {"results.csv", "study.json"}
