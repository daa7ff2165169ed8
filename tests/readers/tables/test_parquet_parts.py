"""Parquet in a folder of parts, as dask, Spark and pyarrow write it."""

import json
import shutil
from pathlib import Path

import dask.dataframe as dd
import geopandas as gpd
import numpy as np
import pandas as pd
import pytest
import shapely
from pytest import approx

from harmattan.core.notices import Notes
from harmattan.core.sources import Log, fingerprint
from harmattan.places.sites import read_sites
from harmattan.readers.loads.profiles import read_load_profile
from harmattan.settings.loads import Load
from harmattan.settings.map_files import SiteSettings
from harmattan.studies.inspection import inspect_file
from tests.makers import SHAPES, assert_same, centres, local, refused, wind_at

NAMES = [f"S{number}" for number in range(12)]
SITES = pd.DataFrame({"name": NAMES, "lat": 10.5, "lon": np.linspace(7.2, 7.8, 12)})


def in_parts(frame, folder, count=2, name="part.{}.parquet"):
    for part, rows in enumerate(np.array_split(np.arange(len(frame)), count)):
        file = Path(folder, name.format(part))
        file.parent.mkdir(parents=True, exist_ok=True)
        frame.iloc[rows].to_parquet(file)
    return Path(folder).resolve()


def as_points(frame):
    return gpd.GeoDataFrame(
        frame[["name"]], geometry=shapely.points(frame.lon, frame.lat), crs=4326
    )


def sites(path):
    return read_sites(SiteSettings(file=path), Log())


@pytest.mark.parametrize("frame", [SITES, as_points(SITES).to_crs(32632)])
@pytest.mark.parametrize("folder", ["sites.parquet", "sites"])
def test_parts_are_read_in_order_past_markers_and_empty_parts(frame, folder):
    path = in_parts(frame, folder, 13)
    for name in ("_SUCCESS", ".part.0.parquet.crc", "README.md"):
        (path / name).write_text("")
    found = sites(path)
    assert found.names == NAMES and found.lon == approx(SITES["lon"].to_numpy())
    assert "12 sites" in str(inspect_file(path, None, Log()))


def test_a_folder_that_dask_wrote():
    dd.from_pandas(SITES, npartitions=3).to_parquet("sites.parquet", write_metadata_file=True)
    assert sites(Path("sites.parquet")).names == NAMES


def test_folders_give_their_columns():
    frame = SITES.assign(capacity_kw=[50] * 6 + [80] * 6, state=["Akwa Ibom", "a/b", None] * 4)
    frame.to_parquet("sites", partition_cols=["capacity_kw", "state"])
    found = sites(Path("sites"))
    order = [found.names.index(name) for name in NAMES]
    assert found.capacity_mw[order] == approx(frame["capacity_kw"].to_numpy() / 1000)
    assert list(found.own["state"][order]) == list(frame["state"].fillna(""))


def test_parts_in_a_zip():
    in_parts(SITES, "download/sites.parquet", name="ward={}/data.parquet")
    found = sites(Path(shutil.make_archive("download", "zip", "download")))
    assert found.names == NAMES and list(found.own["ward"]) == [0] * 6 + [1] * 6


def test_every_file_of_a_screening_in_parts_is_read_recorded_and_repeated(cli):
    lon, lat = (axis.ravel() for axis in np.meshgrid(*centres()))
    lines = [shapely.LineString([(7.1, y), (7.9, y)]) for y in (10.2, 10.7)]
    parks = [shapely.box(x, 10.3, x + 0.1, 10.5) for x in (7.2, 7.6)]
    frames = {
        "regions__file": gpd.GeoDataFrame({"name": ["A", "B"]}, geometry=SHAPES, crs=4326),
        "table__file": pd.DataFrame({"name": ["A", "B"], "demand_mw": [40, 900]}),
        "sites__file": SITES,
        "siting__grid_file": gpd.GeoDataFrame(geometry=lines, crs=4326),
        "wind__files": pd.DataFrame({"lat": lat, "lon": lon, "ws100m": wind_at(lon, lat)}),
        "parks": pd.DataFrame({"geometry": shapely.to_wkb(parks)}),
    }

    def run(files):
        parks = files.pop("parks")
        return local(**files, siting__exclude=[{"file": parks}])

    for key, frame in frames.items():
        frame.to_parquet(f"{key}.parquet")
    whole = run({key: Path(f"{key}.parquet") for key in frames})
    parted = run({key: in_parts(frame, key) for key, frame in frames.items()})
    assert_same(whole, parted)
    parted.save("out")
    inputs = json.loads(Path("out/run.json").read_text())["inputs"]
    hashes = {entry["name"]: entry["sha256"] for entry in inputs}
    assert all(hashes[key] == fingerprint(Path(key))["sha256"] for key in frames)
    cli("screen", "out/run.json", "--out", "again")
    assert Path("again/results.csv").read_bytes() == Path("out/results.csv").read_bytes()


def test_a_load_in_parts():
    hours = pd.date_range("2023-01-01", periods=24, freq="h")
    path = in_parts(pd.DataFrame({"load_kw": np.arange(24.0) % 7}, hours), "load", 3)
    assert read_load_profile(Load(profile_file=path), 1, Notes())[0][:24] == approx(
        np.arange(24) % 7
    )


def test_renaming_a_partition_changes_the_fingerprint():
    path = in_parts(SITES, "sites", name="capacity_kw={}/data.parquet")
    before = fingerprint(path)
    (path / "capacity_kw=1").rename(path / "capacity_kw=2")
    assert fingerprint(path) != before


@pytest.mark.parametrize(
    ("spoil", "message"),
    [
        (lambda at: SITES[["name"]].to_parquet(at / "x.parquet"), "not parts of one.*lat, lon"),
        (lambda at: (at / "part.1.parquet").write_bytes(b""), "part.1.parquet: cannot be read"),
        (lambda at: (at / "_delta_log").mkdir(), "deleted rows"),
        (lambda at: [file.unlink() for file in at.iterdir()], "holds no Parquet"),
    ],
)
def test_a_folder_that_is_not_one_whole_table_is_refused(spoil, message):
    spoil(path := in_parts(SITES, "sites.parquet"))
    with refused(message):
        sites(path)
