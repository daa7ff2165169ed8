"""`screen` and its result."""

from collections.abc import Mapping
from functools import cached_property
from pathlib import Path
from typing import Any

import geopandas as gpd
import pandas as pd
import xarray as xr

from harmattan.api.request import Request
from harmattan.api.result import FolderResult, Written, notes_as_json, rows_as_json
from harmattan.api.scenarios import record_path, scenario_of
from harmattan.api.study import Study, with_notes
from harmattan.core.engine import Engine, open_engine
from harmattan.places.selection import find_region
from harmattan.present.documents.explanation import explain_document
from harmattan.present.exports.csv_file import with_own_columns
from harmattan.present.summaries import Summary
from harmattan.present.summaries.screen import screen_summary
from harmattan.present.wording import screen as wording
from harmattan.scenario.loading import load_scenario
from harmattan.scenario.settings import Scenario
from harmattan.settings.loading import PathLike
from harmattan.studies.screen.comparison import warn_of_changes
from harmattan.studies.screen.explain import explain_region
from harmattan.studies.screen.results import with_shapes
from harmattan.studies.screen.study import ScreenRun, run_screening
from harmattan.survey.cell_dataset import cell_dataset
from harmattan.technology.registry import TECHNOLOGY_NAMES, technology_named


class Screening(FolderResult):
    """The result of `screen`. In a notebook it displays as the interactive report."""

    def __init__(self, run: ScreenRun, scheduler: Any = None) -> None:
        super().__init__(run.log)
        self._run, self._scheduler = run, scheduler

    @property
    def scenario(self) -> Scenario:
        """The settings that were run."""
        return self._run.scenario

    @cached_property
    def results(self) -> gpd.GeoDataFrame:
        """The rows of `results.csv`, with each region's outline."""
        return with_shapes(self._run.results, self._run.places)

    @cached_property
    def sites(self) -> gpd.GeoDataFrame | None:
        """The rows of `site_results.csv`, if sites were given."""
        candidates, rows = self._run.candidates, self._run.site_results
        if candidates is None or rows is None:
            return None
        return with_shapes(with_own_columns(rows, candidates.sites.own), candidates.places)

    @property
    def totals(self) -> pd.DataFrame:
        """The rows of `totals.csv`: each zone, and all places together."""
        return self._run.totals.copy()

    @property
    def supply_curves(self) -> pd.DataFrame:
        """The rows of `supply_curves.csv`: the capacity that each region has at each cost."""
        return self._run.supply_curves.copy()

    @property
    def best_locations(self) -> gpd.GeoDataFrame:
        """The rows of `best_locations.csv`, as points."""
        return self._run.best_locations.reset_index(drop=True)

    @property
    def exclusions(self) -> pd.DataFrame:
        """The rows of `exclusions.csv`: the land that each layer removes, in km²."""
        return self._run.excluded_land.copy()

    @property
    def tables(self) -> dict[str, pd.DataFrame]:
        """The tables without their shapes, each under the name of its CSV file."""
        return self._printed_tables() | {"supply_curves": self.supply_curves}

    def _printed_tables(self) -> dict[str, pd.DataFrame]:
        run = self._run
        tables = {
            "results": run.results,
            "totals": run.totals,
            "best_locations": run.best_locations.drop(columns="geometry"),
            "exclusions": run.excluded_land,
        }
        if run.candidates and run.site_results is not None:
            tables["site_results"] = with_own_columns(run.site_results, run.candidates.sites.own)
        return {name: table.reset_index(drop=True) for name, table in tables.items()}

    def cells(self, technology: str) -> xr.Dataset:
        """Per-cell capacity factor, NPV per kW and LCOE by rate. Nothing is read until computed."""
        technology = technology_named(technology).name
        scenario = self.scenario
        return cell_dataset(
            self._run.surveyed[technology], scenario.finance, scenario.run.chunk_cells
        )

    def explain(self, region: str, technology: str | None = None) -> "Explanation":
        """A region's cash flow, break-evens and sensitivities; by default its best technology."""
        return Explanation(self._run, region, technology)

    def save(
        self, folder: PathLike | None = "outputs", *, rasters: bool = False, tables: str = "csv"
    ) -> None:
        """Write what `harmattan screen` writes. `tables` is "csv", "parquet" or "both"."""
        request = Request(flags={"rasters": rasters, "tables": tables})
        self._write_files(Path(folder or self.folder), request)

    def report(self) -> str:
        from harmattan.present.page.screen_page import screen_page

        return screen_page(self._run)

    def headline(self) -> str:
        run, rate = self._run, self.scenario.finance.middle_rate
        rows, noun = run.results, run.noun
        if run.site_results is not None:  # as in the report, which opens on the sites
            rows, noun = run.site_results, wording.sites_noun(run)
        verdicts = (wording.headline(rows, name, rate, noun) for name in TECHNOLOGY_NAMES)
        return f"{'; '.join(verdicts)}, {wording.tax_basis(self.scenario.finance)}"

    def summary(self) -> Summary:
        return screen_summary(self._run)

    def as_json(self, written: Written) -> object:
        rows = {name: rows_as_json(table) for name, table in self._printed_tables().items()}
        names = [file.relative_to(written.folder or "").as_posix() for file in written.files]
        return {**rows, "outputs": names, **notes_as_json(self._run.log)}

    def _write_files(self, folder: Path, request: Request) -> list[str]:
        from harmattan.present.screen_outputs import write_outputs

        rasters, tables = request.flags.get("rasters", False), request.flags.get("tables", "csv")
        with open_engine(self._scheduler if rasters else None, request.progress) as engine:
            return write_outputs(self._run, folder, engine, rasters=rasters, tables=tables)


class Explanation(Study):
    """The result of `Screening.explain`. `save` writes a page, or a workbook named `.xlsx`."""

    _report_name = "explain.html"

    def __init__(self, run: ScreenRun, region: str, technology: str | None) -> None:
        found = self._found = explain_region(run, region, technology)
        self._run, self._place = run, find_region(run.places, region)
        plant = wording.plant_facts(run.assessments[found["technology"]], found)
        document = explain_document(found, plant, wording.assumptions(run, self._place))
        super().__init__(with_notes(found, run.log), document, run.log, self.save_workbook)

    def save_workbook(self, file: PathLike) -> None:
        """Write the inputs and the cash flow as a workbook of live formulas."""
        from harmattan.present.exports.model_workbook.layout import write_model

        write_model(self._run, self._place, self._found, Path(file))


def screen(
    scenario: Scenario | PathLike | None = None,
    *,
    preset: str | None = None,
    prices: str | None = None,
    settings: Mapping[str, Any] | None = None,
    scheduler: Any = None,
) -> Screening:
    """Screen regions for each technology. With no arguments: Nigeria's states, on bundled data.

    Args:
        scenario: A scenario, its TOML file, or the `run.json` of an earlier run.
        preset: `"study-2020"`.
        prices: `"nigeria-2026"` or `"world-2024"`: the set for every price that is left out.
        settings: Overrides by dotted key, such as `{"wind.files": "NGA_wind-speed_100m.tif"}`.
        scheduler: A dask scheduler's address, or a `distributed.Client`. By default an open
            client is used if there is one, and threads otherwise.

    Raises:
        HarmattanError: For any bad input.
    """
    resolved = load_scenario(scenario, preset=preset, prices=prices, settings=settings)
    with open_engine(scheduler) as engine:
        return Screening(_run(resolved, record_path(scenario), engine), scheduler)


def run_screen(request: Request) -> Screening:
    """Return the result of `harmattan screen`."""
    scenario, scheduler = scenario_of(request), request.flags.get("scheduler")
    with open_engine(scheduler, request.progress) as engine:
        return Screening(_run(scenario, record_path(request.file), engine), scheduler)


def run_explain(request: Request) -> Explanation:
    """Return the result of `harmattan explain`."""
    return run_screen(request).explain(request.flags["region"], request.flags.get("technology"))


def _run(scenario: Scenario, repeats: Path | None, engine: Engine) -> ScreenRun:
    """Run a scenario. If it `repeats` an earlier run's record, check the inputs against that."""
    run = run_screening(scenario, engine)
    if repeats:
        warn_of_changes(repeats, run)
    return run
