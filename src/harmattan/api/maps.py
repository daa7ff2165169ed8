"""The result of a village or pump study in every region."""

from pathlib import Path

import geopandas as gpd
import pandas as pd

from harmattan.api.request import Request
from harmattan.api.result import FolderResult, Written, notes_as_json, rows_as_json
from harmattan.present.business_outputs import business_page
from harmattan.present.exports.csv_file import with_own_columns
from harmattan.present.map_outputs import map_headline, study_map_page, write_map
from harmattan.present.summaries import Summary
from harmattan.present.summaries.business import business_headline, business_summary
from harmattan.present.summaries.maps import map_summary
from harmattan.studies.local.mapping import MapRun
from harmattan.studies.screen.results import with_shapes
from harmattan.studies.village.business_map import BusinessMap


class StudyMap(FolderResult):
    """The result of `village_map` or `pump_map`. In a notebook it displays as a map."""

    _height_px = 760

    def __init__(self, run: MapRun) -> None:
        super().__init__(run.log)
        self._run, self.folder = run, Path("outputs", run.tool)

    @property
    def results(self) -> gpd.GeoDataFrame:
        """One row per region and discount rate, with the region's outline."""
        return with_shapes(self._run.results, self._run.places)

    @property
    def sites(self) -> gpd.GeoDataFrame | None:
        """One row per site and discount rate, if sites were given."""
        rows = self.tables.get("site_results")
        if rows is None or self._run.site_results is None:
            return None
        return with_shapes(rows.set_axis(self._run.site_results.index), self._run.site_places)

    @property
    def tables(self) -> dict[str, pd.DataFrame]:
        run = self._run
        tables = {"results": run.results}
        if run.sites is not None and run.site_results is not None:
            tables["site_results"] = with_own_columns(run.site_results, run.sites.own)
        return {name: table.reset_index(drop=True) for name, table in tables.items()}

    def report(self) -> str:
        run = self._run
        return business_page(run) if isinstance(run, BusinessMap) else study_map_page(run)

    def headline(self) -> str:
        run = self._run
        if isinstance(run, BusinessMap):
            return business_headline(run)
        return map_headline(run, run.results, run.settings.finance.middle_rate, run.noun)

    def summary(self) -> Summary:
        run = self._run
        return business_summary(run) if isinstance(run, BusinessMap) else map_summary(run)

    def as_json(self, written: Written) -> object:
        run = self._run
        rows = run.results if run.site_results is None else run.site_results
        return {"results": rows_as_json(rows), **notes_as_json(run.log)}

    def _write_files(self, folder: Path, request: Request) -> list[str]:
        return write_map(self._run, folder, self.report)
