import hashlib
import json
import re
from pathlib import Path

import geopandas as gpd
import numpy as np
import numpy_financial as npf
import openpyxl
import pandas as pd
import pytest
import rasterio
import shapely
import xarray as xr
from PIL import Image
from pytest import approx

from harmattan.report import outputs
from harmattan.report.csv_file import write_csv
from tests.makers import field, local, refused, rows, shapes_file, sun_at, text, tif


def test_every_file_holds_the_same_results(default_run, default_outputs):
    expected = default_run.results["npv_usd"].to_numpy()
    book = pd.read_excel(default_outputs / "results.xlsx", sheet_name=None, engine="openpyxl")
    layer = gpd.read_file(default_outputs / "results.gpkg", layer="results")
    for table in (pd.read_csv(default_outputs / "results.csv"), layer, book["Results"]):
        assert table["npv_usd"].to_numpy() == approx(expected, rel=1e-12)
        assert table["payback_years"].isna().sum() == (~default_run.results["viable"]).sum()
    assert layer.crs == 4326 and {"Zone totals", "Assumptions"} < set(book)
    assert len(gpd.read_file(default_outputs / "results.gpkg", layer="best_locations")) == 222
    for name in ("npv", "lcoe-ranking"):
        assert Image.open(default_outputs / "maps" / f"{name}.png").width >= 2000


def test_the_record_names_each_input(default_outputs):
    record = json.loads((default_outputs / "run.json").read_text())
    wind = next(entry for entry in record["inputs"] if entry["role"] == "wind")
    assert record["format_version"] == record["scenario"]["format_version"] == 1
    assert (
        wind["unit"] == "m/s at 10 m"
        and "GLDAS" in wind["source"]
        and "0.33" in wind["calibration"]
    )
    path = tif("ghi.tif", field(sun_at))
    local(solar__files=path).save("out")
    solar = next(
        e for e in json.loads(Path("out/run.json").read_text())["inputs"] if e["role"] == "solar"
    )
    assert solar["sha256"] == hashlib.sha256(path.read_bytes()).hexdigest()
    assert str(path.parent) not in Path("out/index.html").read_text()


def test_the_page_is_one_small_file(default_outputs):
    page = (default_outputs / "index.html").read_text()
    assert len(page.encode()) < 1.5e6
    assert not re.search(r"<(script|link|img)[^>]+(src|href)=.(?!data:)", page)


def test_csv_round_trips_any_table():
    random = np.random.default_rng(0)
    numbers = np.where(
        random.random(5000) < 0.2,
        np.nan,
        random.normal(size=5000) * 10.0 ** random.integers(-12, 12, 5000),
    )
    words = random.choice(
        ["a,b", 'say "hi"', "two\nlines", "100%b", "null", "[x],[y]", "Ọ̀yọ́"], 5000
    )
    table = pd.DataFrame(
        {"empty": np.nan, "x": numbers, "word": words, "same": "k", "none": np.nan, "y": -numbers}
    )
    write_csv(table, Path("t.csv"))
    pd.testing.assert_frame_equal(
        pd.read_csv("t.csv", keep_default_na=False, na_values=[""]), table, rtol=1e-12, atol=0
    )


def test_names_stay_text_in_spreadsheets():
    names = ["=1+1", "@SUM(A1)", "-cmd", "{=1+1}", "$x^$ O'Brien"]
    boxes = [shapely.box(7 + n / 10, 10, 7.1 + n / 10, 11) for n in range(5)]
    local(
        regions__file=shapes_file("r.geojson", boxes, name=names),
        sites__file=text("s.csv", "lat,lon,=bad,drop\n10.5,7.2,+A1,-5"),
    ).save("out")
    assert set(pd.read_csv("out/results.csv")["region"]) == {
        "'=1+1",
        "'@SUM(A1)",
        "'-cmd",
        *names[3:],
    }
    site = pd.read_csv("out/site_results.csv").iloc[0]
    assert (site["'=bad"], site["drop"]) == ("'+A1", -5)
    book = openpyxl.load_workbook("out/results.xlsx")
    assert {cell.value for cell in book["Results"]["A"][1:]} == set(names)
    assert not any(cell.data_type == "f" for sheet in book for row in sheet for cell in row)


def snapshot(folder):
    return {path: path.read_bytes() for path in Path(folder).rglob("*") if path.is_file()}


@pytest.mark.parametrize("when", ["writing", "swapping"])
def test_an_interrupted_run_leaves_earlier_outputs_whole(cli, monkeypatch, when):
    local().save("outputs")
    Path("outputs/notes.txt").write_text("mine")
    before, replace = snapshot("outputs"), Path.replace

    def interrupt(*_):
        raise KeyboardInterrupt

    if when == "writing":
        monkeypatch.setattr(outputs, "screen_page", interrupt)
    else:
        monkeypatch.setattr(
            Path,
            "replace",
            lambda a, b: interrupt() if a.match("new/results.xlsx") else replace(a, b),
        )
    cli("screen", "--preset", "study-2020", status=130)
    cli("screen", "--preset", "study-2020", "--out", "fresh/folder", status=130)
    assert snapshot("outputs") == before and not snapshot("fresh")


def test_an_input_is_never_replaced_and_leftovers_are_named():
    result = local(sites__file=text("results.csv", "lat,lon\n10.5,7.5"))
    with refused("an input of this run"):
        result.save(".")
    result.save("out")
    again = local()
    again.save("out")
    assert "earlier run" in again.warnings[-1] and "site_results.csv" in again.warnings[-1]


def test_rasters_match_the_lazy_dataset_and_the_finance():
    park = shapes_file("park.geojson", [shapely.box(7.2, 10.3, 7.4, 10.5)])
    grid = tif("ghi.tif", field(sun_at, 0.0025))
    result = local(
        solar__files=grid,
        solar__model="performance_ratio",
        siting__exclude=park,
        run__chunk_cells=150,
    )
    cells = result.cells("solar")
    assert (
        cells["npv_usd_per_kw"].dims == ("discount_rate", "y", "x")
        and cells["npv_usd_per_kw"].chunks
    )
    result.save("out", rasters=True)
    point = (7.70125, 10.60125)
    npv = -1093 - npf.pv(0.16, 20, sun_at(*point) * 0.75 * 365 * 0.097 - 16)
    with rasterio.open("out/rasters/solar_npv_usd_per_kw_16pct.tif") as file:
        inside, excluded, beyond = (v[0] for v in file.sample([point, (7.3, 10.4), (7.09, 10.9)]))
        assert inside == approx(npv, rel=1e-5) and np.isnan([excluded, beyond, file.nodata]).all()
        assert (file.crs, file.units, file.tags(ns="IMAGE_STRUCTURE")["LAYOUT"]) == (
            "EPSG:4326",
            ("USD/kW",),
            "COG",
        )
    with xr.open_dataset("out/rasters/solar.nc") as saved:
        xr.testing.assert_equal(saved, cells.compute())
    with rasterio.open("netcdf:out/rasters/solar.nc:capacity_factor") as file:
        assert file.crs.to_epsg() == 4326
    assert rows(result)["capacity_factor"].max() <= cells["capacity_factor"].max().compute()
