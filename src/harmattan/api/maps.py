"""A village or pump study in every region."""

from pathlib import Path

import geopandas as gpd

from harmattan.api.studies import Settings, settings_file
from harmattan.core.engine import Engine
from harmattan.nigeria.priced_settings import with_prices
from harmattan.present import html
from harmattan.present.exports.csv_file import with_own_columns
from harmattan.present.map_outputs import map_headline, study_map_page, write_map
from harmattan.settings.loading import PathLike, load_study
from harmattan.studies.local.mapping import MapRun
from harmattan.studies.pump.mapping import map_pumps
from harmattan.studies.pump.settings import Pump
from harmattan.studies.screen.results import with_shapes
from harmattan.studies.village.mapping import map_villages
from harmattan.studies.village.settings import Village


class StudyMap:
    """The result of `village_map` or `pump_map`. In a notebook it displays as a map."""

    def __init__(self, run: MapRun) -> None:
        self._run = run

    @property
    def results(self) -> gpd.GeoDataFrame:
        """One row per region and discount rate."""
        return with_shapes(self._run.results, self._run.places)

    @property
    def sites(self) -> gpd.GeoDataFrame | None:
        run = self._run
        if run.sites is None or run.site_results is None:
            return None
        return with_shapes(with_own_columns(run.site_results, run.sites.own), run.site_places)

    @property
    def warnings(self) -> list[str]:
        return list(self._run.log.warnings)

    def save(self, folder: PathLike) -> None:
        write_map(self._run, Path(folder))

    def __repr__(self) -> str:
        run, rate = self._run, self._run.settings.finance.middle_rate
        return f"<StudyMap: {map_headline(run, run.results, rate, run.noun)}>"

    def _repr_html_(self) -> str:
        return html.in_frame(study_map_page(self._run), 760)


def run_map(
    tool: str, file: PathLike | None, example: str | None, settings: Settings, engine: Engine
) -> MapRun:
    path = settings_file(tool, file, example)
    if tool == "village":
        return map_villages(load_study(Village, path, settings), engine)
    return map_pumps(load_study(Pump, path, settings), engine)


def village_map(
    file: PathLike | None = None,
    *,
    example: str | None = None,
    prices: str | None = None,
    settings: Settings = None,
) -> StudyMap:
    """A typical village in every region, and at any `sites.file`. Arguments as for `village`."""
    return StudyMap(run_map("village", file, example, with_prices(settings, prices), Engine()))


def pump_map(
    file: PathLike | None = None, *, example: str | None = None, settings: Settings = None
) -> StudyMap:
    """A wind pump in every region, and at any `sites.file`. Arguments as for `pump`."""
    return StudyMap(run_map("pump", file, example, settings, Engine()))
