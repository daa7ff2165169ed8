"""Everything that `screen` writes."""

from pathlib import Path

import pandas as pd
import pyogrio
from pyogrio.errors import DataLayerError, DataSourceError

from harmattan.core.engine import Engine
from harmattan.core.errors import HarmattanError
from harmattan.present.exports.background import in_background
from harmattan.present.exports.csv_file import with_own_columns, write_csv
from harmattan.present.exports.parquet_file import typed, write_parquet
from harmattan.present.exports.results_workbook import MAX_ROWS, notes_sheets, write_workbook
from harmattan.present.exports.run_record import write_record
from harmattan.present.exports.staging import drawing, staged
from harmattan.present.wording import screen as wording
from harmattan.scenario.loading import scenario_record
from harmattan.settings.run_record import RECORD_NAME
from harmattan.studies.screen.results import with_shapes
from harmattan.studies.screen.study import ScreenRun
from harmattan.survey.cell_dataset import cell_dataset

_TABLE_FORMATS = ("csv", "parquet", "both")
_MAX_SITE_SHEET_ROWS = 10_000
_COORDINATE_DECIMALS = {"longitude": 6, "latitude": 6}
_SITE_LAYER_COLUMNS = ["capacity_factor", "lcoe_usd_per_kwh", "npv_usd_per_kw"]


def write_outputs(
    run: ScreenRun, folder: Path, engine: Engine, *, rasters: bool = False, tables: str = "csv"
) -> list[str]:
    """Write the run's files, and return their names."""
    if tables not in _TABLE_FORMATS:
        raise HarmattanError(f"tables: '{tables}' is not one of {', '.join(_TABLE_FORMATS)}.")
    with staged(folder, (source.path for source in run.log.sources)) as scratch:
        rows = _tables(run)
        with in_background() as start:
            for name, table in rows.items():
                if tables != "parquet" or name == "results":  # `compare` reads results.csv
                    start(write_csv, table.copy(deep=False), scratch / f"{name}.csv")
            if tables != "csv":
                for name, table in (rows | _tables_with_shapes(run)).items():
                    start(write_parquet, table, scratch / f"{name}.parquet")
            _draw(run, scratch)
            _write_geopackage(run, scratch / "results.gpkg")
            suffix = "parquet" if tables == "parquet" else "csv"
            write_workbook(_sheets(run, rows, suffix), scratch / "results.xlsx")
        if rasters:
            _write_rasters(run, scratch / "rasters", engine)
        settings = {
            "rate_basis": run.scenario.finance.basis,
            **scenario_record(run.scenario),
        }
        return write_record(scratch, folder / RECORD_NAME, run.log, settings)


def _tables(run: ScreenRun) -> dict[str, pd.DataFrame]:
    tables = {
        "results": run.results,
        "totals": run.totals,
        "supply_curves": run.supply_curves,
        "best_locations": run.best_locations.drop(columns="geometry").round(_COORDINATE_DECIMALS),
    }
    if not run.excluded_land.empty:
        tables["exclusions"] = run.excluded_land
    if run.candidates and run.site_results is not None:
        tables["site_results"] = with_own_columns(run.site_results, run.candidates.sites.own)
    return tables


def _tables_with_shapes(run: ScreenRun) -> dict[str, pd.DataFrame]:
    tables = {"results": with_shapes(run.results, run.places), "best_locations": run.best_locations}
    if run.candidates and run.site_results is not None:
        rows = with_own_columns(run.site_results, typed(run.candidates.sites.own))
        tables["site_results"] = with_shapes(rows, run.candidates.places)
    return tables


def _draw(run: ScreenRun, folder: Path) -> None:
    # Imported here, so that a run that is not saved loads neither folium nor matplotlib.
    from harmattan.present.figures.canvas import write_png
    from harmattan.present.figures.lcoe_ranking import lcoe_ranking
    from harmattan.present.figures.npv_maps import npv_maps
    from harmattan.present.page.screen_page import screen_page

    with drawing("index.html", run.log):
        (folder / "index.html").write_text(screen_page(run), encoding="utf-8")
    (folder / "maps").mkdir()
    for name, draw in (("maps/npv.png", npv_maps), ("maps/lcoe-ranking.png", lcoe_ranking)):
        with drawing(name, run.log):
            write_png(draw, run, folder / name)


def _write_rasters(run: ScreenRun, folder: Path, engine: Engine) -> None:
    from harmattan.present.exports.rasters import write_rasters

    # Smaller than the pass's chunks, since every cell's values are held.
    side = run.scenario.run.chunk_cells * 3 // 4
    for one in run.surveyed.values():
        write_rasters(cell_dataset(one, run.scenario.finance, side), folder, engine)


def _write_geopackage(run: ScreenRun, path: Path) -> None:
    layers = {"results": with_shapes(run.results, run.places), "best_locations": run.best_locations}
    if run.candidates and run.site_results is not None:
        # One point a site, at the middle rate: site_results.csv has every rate and column.
        rate = run.scenario.finance.middle_rate
        wide = run.candidates.places[["site", "region"]].assign(discount_rate=rate)
        valued = run.site_results[["technology", *_SITE_LAYER_COLUMNS]]
        for technology, rows in valued[run.site_results["discount_rate"] == rate].groupby(
            "technology"
        ):
            wide = wide.join(rows[_SITE_LAYER_COLUMNS].add_prefix(f"{technology}_"))
        own = run.candidates.sites.own.astype(str)
        layers["sites"] = with_shapes(with_own_columns(wide, own), run.candidates.places)
    try:
        for name, layer in layers.items():
            if len(layer):
                # A GIS draws 100,000 points well without an index, which takes seconds to build.
                options = {"promote_to_multi": name == "results", "spatial_index": name != "sites"}
                options["use_arrow"] = name == "sites" and pyogrio.__gdal_version__ >= (3, 8)
                pyogrio.write_dataframe(layer, path, layer=name, **options)
    except (DataSourceError, DataLayerError) as error:
        raise OSError(str(error)) from None


def _sheets(
    run: ScreenRun, tables: dict[str, pd.DataFrame], suffix: str
) -> dict[str, pd.DataFrame]:
    titles = {
        "results": "Results",
        "totals": "Zone totals",
        "site_results": "Sites",
        "best_locations": "Best locations",
        "exclusions": "Exclusions",
    }
    sheets = {}
    for name, title in titles.items():
        if name in tables:
            most = _MAX_SITE_SHEET_ROWS if name == "site_results" else MAX_ROWS
            too_long = pd.DataFrame({"note": [f"Over {most:,} rows: see {name}.{suffix}."]})
            sheets[title] = tables[name] if len(tables[name]) <= most else too_long
    return sheets | notes_sheets(wording.assumptions(run), run.log, run.scenario)
