"""Files that are too large are refused before their rows are loaded."""

from pathlib import Path

import geopandas as gpd
import pyarrow as pa
import pyarrow.parquet as pq
import pyogrio
import pytest
import xlsxwriter

from harmattan.core.notices import Notes
from harmattan.core.sources import Log
from harmattan.places import regions, sites
from harmattan.readers.tables import limits, table
from harmattan.readers.tables.limits import RowLimit
from harmattan.readers.tables.sheets import read_sheets
from harmattan.settings.map_files import RegionSettings, SiteSettings
from tests.makers import SHAPES, refused, shapes_file, text


def forbid(monkeypatch, owner, name):
    monkeypatch.setattr(owner, name, lambda *_, **__: pytest.fail("the rows were loaded"))


def constant(path, rows):
    pq.write_table(pa.table({"lat": pa.repeat(10.5, rows), "lon": pa.repeat(7.5, rows)}), path)


@pytest.mark.parametrize("parts", [1, 2])
def test_parquet_sites(monkeypatch, parts):
    Path("sites").mkdir()
    for part in range(parts):
        constant(f"sites/{part}.parquet", 1_000_002 // parts)
    forbid(monkeypatch, pq.ParquetFile, "read")
    with refused("over 1,000,000 sites"):
        sites.read_sites(
            SiteSettings(file=Path("sites" if parts > 1 else "sites/0.parquet")), Log()
        )


def test_any_parquet_table(monkeypatch):
    pq.write_table(pa.table({"kw": pa.repeat(True, 10_000_001)}), "long.parquet")
    pq.write_table(pa.table({"kw": [[1] * 101]}), "deep.parquet")
    forbid(monkeypatch, pq.ParquetFile, "read")
    with refused("over 10,000,000 rows"):
        read_sheets(Path("long.parquet"), Notes())
    monkeypatch.setattr(limits, "MAX_TABLE_CELLS", 100)
    with refused("101 cells"):
        read_sheets(Path("deep.parquet"), Notes())


@pytest.mark.parametrize("suffix", ["gpkg", "shp", "fgb", "parquet"])
def test_shape_files(monkeypatch, suffix):
    path = Path(f"regions.{suffix}")
    if suffix == "parquet":
        gpd.GeoDataFrame(geometry=SHAPES, crs=4326).to_parquet(path)
    else:
        shapes_file(path, SHAPES)
    monkeypatch.setattr(regions, "REGION_LIMIT", RowLimit(2, "polygons"))
    assert len(regions.read_regions(RegionSettings(file=path), Log()).frame) == 2
    monkeypatch.setattr(regions, "REGION_LIMIT", RowLimit(1, "polygons"))
    forbid(monkeypatch, pyogrio, "read_dataframe")
    forbid(monkeypatch, gpd, "read_parquet")
    with refused("over 1 polygons"):
        regions.read_regions(RegionSettings(file=path), Log())


def test_a_csv_files_blank_rows_do_not_count(monkeypatch):
    monkeypatch.setattr(sites, "SITE_LIMIT", RowLimit(2, "sites"))
    padded = text("padded.csv", "lat,lon\n" + "10.5,7.5\n" * 2 + ",\n" * 2000)
    assert len(sites.read_sites(SiteSettings(file=padded), Log()).names) == 2
    forbid(monkeypatch, table, "find_head")
    with refused("over 2 sites"):
        sites.read_sites(
            SiteSettings(file=text("long.csv", "lat,lon\n" + "10.5,7.5\n" * 2000)), Log()
        )


@pytest.mark.parametrize("corner", ["a stray value", None])
def test_a_workbook_spans_its_values_and_not_its_formatting(corner):
    with xlsxwriter.Workbook("book.xlsx") as book:
        sheet = book.add_worksheet()
        sheet.write_row(0, 0, ["lat", "lon"])
        sheet.write(1_048_575, 16_383, corner, book.add_format({"bold": True}))
    if corner:
        with refused("spans 17,179,869,184 cells"):
            read_sheets(Path("book.xlsx"), Notes())
    else:
        assert read_sheets(Path("book.xlsx"), Notes())[0].rows == [["lat", "lon"]]


def test_a_workbook_that_unpacks_too_far(monkeypatch):
    xlsxwriter.Workbook("book.xlsx").close()
    monkeypatch.setattr(limits, "MAX_WORKBOOK_BYTES", 1000)
    with refused("would unpack to"):
        read_sheets(Path("book.xlsx"), Notes())
