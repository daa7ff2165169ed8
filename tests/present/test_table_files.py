"""CSV and Parquet, read back by pandas and geopandas."""

import datetime
import gc
from pathlib import Path

import geopandas as gpd
import numpy as np
import pandas as pd
import pytest

import harmattan
from harmattan.present.exports.csv_file import write_csv
from harmattan.present.exports.parquet_file import typed, write_parquet


def as_text(table):
    write_csv(table, Path("t.csv"))
    return pd.read_csv("t.csv", dtype=str, keep_default_na=False, skip_blank_lines=False)


@pytest.mark.parametrize("kind", ["float32", "float64", "Float32", "Float64"])
def test_csv_rounds_every_kind_of_float(kind):
    table = pd.DataFrame({"shear": pd.Series([0.143, 1 / 3, None], dtype=kind), "n": 1})
    assert as_text(table)["shear"].tolist() == ["0.143", "0.3333333", ""]


def test_csv_of_places_listed_several_times_keeps_each_rows_own_cells(monkeypatch):
    monkeypatch.setattr("harmattan.present.exports.csv_file._ROWS_AT_ONCE", 700)
    random, places, lists = np.random.default_rng(0), 1200, 4
    index = np.tile(np.arange(places), lists)
    names = np.array([f"Ọ̀yọ́, {n}" if n % 7 else f"Site {n}" for n in range(places)], dtype=object)
    nearly = random.integers(0, 99, places)[index] / 4
    nearly[-1] = -1.0
    table = pd.DataFrame(
        {
            "site": pd.Series(names[index], dtype=object),
            "rate": np.repeat([0.08, 0.08, 0.12, np.nan], places),
            "nearly_repeated": nearly,
            "rank": pd.array(random.choice([1, -2, None], len(index)).tolist(), "Int64"),
            "viable": pd.array(random.choice([True, False, None], len(index)).tolist(), "boolean"),
            "note": random.choice(["a", "b;c"], len(index)),
        }
    ).set_axis(index)
    expected = table.astype(object).map(lambda cell: "" if pd.isna(cell) else str(cell))
    assert as_text(table).to_numpy().tolist() == expected.to_numpy().tolist()


def test_csv_guards_formulas_however_they_start():
    cells = ["=1", " +A1", "\u00a0@x", "\tx", "-5", "(a)", "é"]
    guarded = ["'=1", "' +A1", "'\u00a0@x", "'\tx", "-5", "(a)", "é"]
    assert as_text(pd.DataFrame({"text": cells}))["text"].tolist() == guarded


@pytest.mark.parametrize(
    ("cells", "expected"),
    [
        (["12", "", "-3"], [12, None, -3]),
        (["1.5", "2", "1e-05"], [1.5, 2.0, 1e-5]),
        (["007", "12"], ["007", "12"]),
        (["+2348031234567"], ["+2348031234567"]),
        (["12345678901234567890", "1.5"], ["12345678901234567890", "1.5"]),
        (["12E5", "3"], ["12E5", "3"]),
        (["1,200", "=A1", "NA"], ["1,200", "=A1", "NA"]),
        ([1, "two", 3.5], ["1", "two", "3.5"]),
        ([True, 2], ["True", "2"]),
        ([2.5, True], ["2.5", "True"]),
        ([1, 2.5], [1.0, 2.5]),
        ([2**60 + 1, ""], [2**60 + 1, None]),
        ([True, "", False], [True, None, False]),
        ([datetime.date(2024, 2, 29), ""], [datetime.date(2024, 2, 29), None]),
        ([datetime.date(2024, 2, 29), datetime.datetime(2024, 3, 1, 9)],
         ["2024-02-29", "2024-03-01 09:00:00"]),
        (["", ""], [None, None]),
    ],
)  # fmt: skip
def test_own_columns_keep_their_meaning_in_parquet(cells, expected):
    write_parquet(typed(pd.DataFrame({"own": cells}, dtype=object)), Path("t.parquet"))
    got = [None if pd.isna(cell) else cell for cell in pd.read_parquet("t.parquet")["own"].tolist()]
    assert got == expected and list(map(type, got)) == list(map(type, expected))


def test_parquet_holds_what_the_csv_does_with_shapes():
    Path("s.csv").write_text("name,lat,lon,ward,homes\n=A,12,8.5,007,40\nNowhere,,,010,\n")
    result = harmattan.screen(settings={"sites.file": "s.csv", "uncertainty.draws": 0})
    result.save("both", tables="both")
    for csv in Path("both").glob("*.csv"):
        table = pd.read_parquet(csv.with_suffix(".parquet"))
        table = table.drop(columns="geometry", errors="ignore")
        written = pd.read_csv(csv)
        assert list(table) == list(written) and table.isna().equals(written.isna())
        for name in table.select_dtypes("number"):
            np.testing.assert_allclose(table[name].astype(float), written[name], rtol=1e-6)

    regions = gpd.read_parquet("both/results.parquet")
    assert regions.crs == "EPSG:4326" and regions.geometry.equals(result.results.geometry)
    assert regions["npv_usd"].equals(result.results["npv_usd"])
    first, second = gpd.read_parquet("both/site_results.parquet").head(2).to_dict("records")
    assert (first["site"], first["ward"], first["homes"]) == ("=A", "007", 40)
    assert first["geometry"].coords[0] == (8.5, 12) and second["geometry"] is None

    result.save("only", tables="parquet")
    assert [path.name for path in Path("only").glob("*.csv")] == ["results.csv"]
    with pytest.raises(harmattan.HarmattanError, match="csv, parquet, both"):
        result.save("none", tables="feather")
    assert not Path("none").exists()


def test_filling_one_empty_column_of_the_results_fills_no_other():
    results = harmattan.screen(preset="study-2020", settings={"uncertainty.draws": 0}).results
    gc.collect()  # the run is gone, so nothing else holds the columns
    results.loc[0, "equity_irr"] = 0.5
    assert results.loc[0, "equity_irr"] == 0.5 and results["chance_viable"].isna().all()
