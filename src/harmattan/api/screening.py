"""`screen` and its result."""

from collections.abc import Mapping
from functools import cached_property
from pathlib import Path
from typing import Any

import geopandas as gpd
import pandas as pd
import xarray as xr

from harmattan.api.study import Study
from harmattan.core.engine import Engine, open_engine
from harmattan.places.selection import find_region
from harmattan.present import html
from harmattan.present.documents.explanation import explain_document
from harmattan.present.exports.csv_file import with_own_columns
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


class Screening:
    """The result of `screen`. In a notebook it displays as the interactive report."""

    def __init__(self, run: ScreenRun, scheduler: Any = None) -> None:
        self._run, self._scheduler = run, scheduler

    @property
    def scenario(self) -> Scenario:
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
        return self._run.totals.copy()

    @property
    def supply_curves(self) -> pd.DataFrame:
        return self._run.supply_curves.copy()

    @property
    def best_locations(self) -> gpd.GeoDataFrame:
        return self._run.best_locations.reset_index(drop=True)

    @property
    def exclusions(self) -> pd.DataFrame:
        return self._run.excluded_land.copy()

    @property
    def warnings(self) -> list[str]:
        return list(self._run.log.warnings)

    @property
    def inferred(self) -> list[str]:
        """What was worked out where a file was silent."""
        return list(self._run.log.inferred)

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
        self, folder: PathLike = "outputs", *, rasters: bool = False, tables: str = "csv"
    ) -> None:
        """Write what `harmattan screen` writes. `tables` is "csv", "parquet" or "both"."""
        from harmattan.present.screen_outputs import write_outputs

        with open_engine(self._scheduler if rasters else None) as engine:
            write_outputs(self._run, Path(folder), engine, rasters=rasters, tables=tables)

    def __repr__(self) -> str:
        run, rate = self._run, self.scenario.finance.middle_rate
        verdicts = (wording.headline(run.results, t, rate, run.noun) for t in TECHNOLOGY_NAMES)
        return f"<Screening: {'; '.join(verdicts)}>"

    def _repr_html_(self) -> str:
        from harmattan.present.page.screen_page import screen_page

        return html.in_frame(screen_page(self._run), 820)


class Explanation(Study):
    """The result of `Screening.explain`."""

    def __init__(self, run: ScreenRun, region: str, technology: str | None) -> None:
        values = explain_region(run, region, technology)
        self._run, self._place = run, find_region(run.places, region)
        plant = wording.plant_facts(run.assessments[values["technology"]], values)
        assumptions = wording.assumptions(run, self._place)
        super().__init__(values, explain_document(values, plant, assumptions))

    def save(self, file: PathLike) -> None:
        """Write the report as one HTML file, or the workbook if the name ends in `.xlsx`."""
        if Path(file).suffix.lower() == ".xlsx":
            self.save_workbook(file)
        else:
            super().save(file)

    def save_workbook(self, file: PathLike) -> None:
        """Write the inputs and the cash flow as a workbook of live formulas."""
        from harmattan.present.exports.model_workbook.layout import write_model

        write_model(self._run, self._place, self.values, Path(file))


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
        return Screening(run_from(scenario, resolved, engine), scheduler)


def run_from(source: Scenario | PathLike | None, scenario: Scenario, engine: Engine) -> ScreenRun:
    """Run a scenario; if it came from an earlier run's record, check the inputs against it."""
    run = run_screening(scenario, engine)
    if (
        source is not None
        and not isinstance(source, Scenario)
        and Path(source).suffix.lower() == ".json"
    ):
        warn_of_changes(Path(source), run)
    return run
