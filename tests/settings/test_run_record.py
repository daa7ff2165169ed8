"""Records that earlier releases wrote repeat as they were run."""

import json
import shutil
from pathlib import Path

import pandas as pd
import pytest
import shapely
from pytest import approx

import harmattan
from tests.makers import field, regions, said, shapes_file, sun_at, text, tif, wind_at
from tests.studies.firm.years import weather

STORED = Path(__file__).parents[1] / "reference" / "format-1"


def own_inputs():
    """What the stored run in `own-grids` read."""
    return {
        "wind.files": tif("wind_50m.tif", field(wind_at)),
        "solar.files": tif("ghi.tif", field(sun_at)),
        "regions.file": regions(demand_mw=(2.0, 900.0)),
        "sites.file": text("sites.csv", "name,lat,lon,wind_speed_10m\nA,10.5,7.4,\nB,10.4,7.8,4"),
        "siting.grid_file": shapes_file("grid.geojson", [shapely.Point(7.2, 10.8)]),
    }


def test_a_run_on_the_users_own_grids_repeats():
    own_inputs()
    shutil.copy(STORED / "own-grids" / "run.json", ".")
    result = harmattan.screen("run.json")
    for name, got in (("results", result.results), ("site_results", result.sites)):
        then = pd.read_csv(STORED / "own-grids" / f"{name}.csv")
        assert got[then.columns].to_numpy(float) == approx(then.to_numpy(), rel=0.01, nan_ok=True)
        for column in ("capacity_factor", "npv_usd", "lcoe_usd_per_kwh"):
            assert got[column].tolist() == approx(then[column].tolist(), rel=1e-3, nan_ok=True)
    assert result.exclusions.empty and "bundled data has changed" not in said(result)

    result.save("again")
    assert json.loads(Path("again/run.json").read_text())["format_version"] == 3
    assert harmattan.load_scenario("again/run.json") == result.scenario


def test_a_run_on_bundled_data_says_that_the_data_has_changed():
    result = harmattan.screen(STORED / "bundled" / "run.json")
    assert "bundled data has changed since the recorded run (wind, solar)" in said(result)
    assert result.exclusions.empty and "no effect" not in said(result)


def test_a_repeat_names_the_wrong_results_that_have_since_been_corrected():
    own_inputs()
    shutil.copy(STORED / "own-grids" / "run.json", ".")
    text("sites.csv", "name,lat,lon,solar_capex_usd_per_kw\nA,10.5,7.4,700")
    told = said(harmattan.screen("run.json"))
    assert "were wrong in harmattan 0.1.0" in told and "a site's own prices are used" in told


@pytest.mark.parametrize("name", ["screen", "firm", "firm-mast"])
def test_a_run_of_format_2_repeats_within_one_percent(name):
    stored = STORED.with_name("format-2") / name
    headers = ["ghi (W/m2)", "wind speed 10 m (m/s)", "temperature (C)"]
    weather().set_axis(headers, axis=1).rename_axis("time (UTC)").to_csv("kano.csv")
    shutil.copy(stored / "run.json", ".")
    result = (harmattan.screen if name == "screen" else harmattan.firm)("run.json")
    then = pd.read_csv(stored / "results.csv")
    assert result.results["region"].tolist() == then["region"].tolist()
    for column in then.select_dtypes("number"):
        assert result.results[column].tolist() == approx(then[column].tolist(), rel=0.01), column
    assert "has changed" not in said(result) and "no effect" not in said(result)
