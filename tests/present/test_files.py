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

from harmattan.core.errors import Mend
from harmattan.nigeria.finance_settings import Finance
from harmattan.present.documents.document import chance
from harmattan.present.exports.csv_file import write_csv
from harmattan.present.figures.lcoe_ranking import lcoe_ranking
from harmattan.present.figures.screen_parts import shown_rates
from harmattan.settings.run_record import RECORD_VERSION
from tests.makers import field, local, refused, rows, shapes_file, sun_at, text, tif


def test_every_file_holds_the_same_results(default_run, default_outputs):
    expected = default_run.results["npv_usd"].to_numpy()
    book = pd.read_excel(default_outputs / "results.xlsx", sheet_name=None, engine="openpyxl")
    layer = gpd.read_file(default_outputs / "results.gpkg", layer="results")
    for table in (pd.read_csv(default_outputs / "results.csv"), layer, book["Results"]):
        assert table["npv_usd"].to_numpy() == approx(expected, rel=5e-7)
        assert table["payback_years"].isna().sum() == (~default_run.results["viable"]).sum()
    assert layer.crs == 4326 and {"Zone totals", "Assumptions"} < set(book)
    assert len(gpd.read_file(default_outputs / "results.gpkg", layer="best_locations")) == 222
    for name in ("npv", "lcoe-ranking"):
        assert Image.open(default_outputs / "maps" / f"{name}.png").width >= 2000


def test_the_record_names_each_input(default_outputs):
    record = json.loads((default_outputs / "run.json").read_text())
    wind = next(entry for entry in record["inputs"] if entry["role"] == "wind")
    assert record["format_version"] == RECORD_VERSION
    assert wind["unit"] == "m/s at 100 m" and "Global Wind Atlas" in wind["calibration"]
    path = tif("ghi.tif", field(sun_at))
    local(solar__files=path).save("out")
    solar = next(
        e for e in json.loads(Path("out/run.json").read_text())["inputs"] if e["role"] == "solar"
    )
    assert solar["sha256"] == hashlib.sha256(path.read_bytes()).hexdigest()
    assert str(path.parent) not in Path("out/index.html").read_text()


def test_the_record_gives_each_notice_its_code_weight_and_mend():
    result = local()
    result._run.log.warn("made-up", "A doubt.", Mend("wind.unit", ("m/s", "knots")))
    result.save("out")
    record = json.loads(Path("out/run.json").read_text())
    mend = {"setting": "wind.unit", "choices": ["m/s", "knots"]}
    notice = {"code": "made-up", "weight": "input", "text": "A doubt.", "mend": mend}
    assert notice in record["notices"]
    assert {one["text"] for one in record["notices"]} == {*record["warnings"], *record["inferred"]}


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
        pd.read_csv("t.csv", keep_default_na=False, na_values=[""]), table, rtol=5e-7, atol=0
    )


def test_csv_keeps_seven_digits_but_all_of_what_was_given():
    table = pd.DataFrame(
        {
            "computed": [1 / 3, -2e-9 / 3, 1234567891.234, 0.1 + 0.2, 0.0],
            "population": 216798930.0,
            "longitude": 8.123456789012,
            "own": pd.Series([0.123456789012] * 5, dtype=object),
        }
    )
    write_csv(table, Path("t.csv"))
    got = pd.read_csv("t.csv", dtype=str)
    assert got["computed"].tolist() == ["0.3333333", "-6.666667e-10", "1234568000.0", "0.3", "0.0"]
    assert got.iloc[0, 1:].tolist() == ["216798930.0", "8.123456789012", "0.123456789012"]


def test_screen_prints_only_json_when_asked(cli):
    sites = text("s.csv", "name,lat,lon,owner\nA,12,8.5,Ada\nNowhere,,,")
    printed = cli("screen", "--json", "--sites", sites, "--set", "uncertainty.draws=0")
    values = json.loads(printed.out, parse_constant=pytest.fail)
    saved = pd.read_csv("outputs/results.csv")
    assert list(values["results"][0]) == list(saved) and "Wrote" in printed.err
    assert [row["npv_usd"] for row in values["results"]] == approx(saved["npv_usd"].tolist())
    first, second = values["site_results"][:2]
    assert first["owner"] == "Ada" and isinstance(first["viable"], bool)
    assert second["viable"] is second["npv_usd"] is None and values["warnings"]


def test_verdicts_and_demand_come_with_their_caveats(cli):
    printed = cli("screen", "--set", "finance.tariff_ngn_per_kwh=209.5").out
    sheet = pd.read_excel("outputs/results.xlsx", "Assumptions", engine="openpyxl")
    statements = " ".join(sheet["statement"])
    for words in ("fully indexed to the dollar", "23.1 GW, 42% of it in Lagos", "3.5 GW"):
        assert words in printed and words in statements


def test_no_chance_is_certain():
    worded = [chance(value) for value in (0, 0.004, 0.01, 0.5, 0.99, 0.996, 1, np.nan)]
    assert worded == ["under 1%", "under 1%", "1%", "50%", "99%", "over 99%", "over 99%", "–"]


@pytest.mark.parametrize("count", range(1, 12))
def test_figures_show_the_rate_that_the_page_ranks_by(count):
    finance = Finance(discount_rates_pct=range(4, 4 + count))
    shown = shown_rates(finance).tolist()
    assert finance.middle_rate in shown and len(set(shown)) == min(count, 4)
    assert (shown[0], shown[-1]) == (finance.rates[0], finance.rates[-1])


def test_the_ranking_figure_names_the_middle_rate():
    run = local(finance__discount_rates_pct=[6, 8, 10, 12, 14])._run
    figure = lcoe_ranking(run)
    assert "ranked at 10%" in figure.texts[0].get_text()


def test_a_drawing_that_fails_costs_no_result(cli, monkeypatch):
    def fail(*_):
        raise ValueError("ragged outline")

    monkeypatch.setattr("harmattan.present.page.screen_page.screen_page", fail)
    monkeypatch.setattr("harmattan.present.figures.npv_maps.npv_maps", fail)
    printed = cli("screen", "--preset", "study-2020", "--out", "Ọ̀yọ́ é")
    record = json.loads(Path("Ọ̀yọ́ é/run.json").read_text())
    assert {"results.csv", "results.gpkg", "maps/lcoe-ranking.png"} < set(record["outputs"])
    assert sum("could not be drawn" in warning for warning in record["warnings"]) == 2
    assert "maps/npv.png could not" in printed.err and "index.html" not in printed.out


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
        monkeypatch.setattr("harmattan.present.page.screen_page.screen_page", interrupt)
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
    sales = sun_at(*point) * 0.75 * 365 * 0.097 * 0.9928 ** np.arange(20)
    npv = npf.npv(0.16, [-970, *(sales - 17)])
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
