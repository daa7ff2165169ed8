"""`pump` and `pump_map`."""

from typing import cast

from harmattan.api.local import Overrides, asks_for_map, settings_file, site_or_map_settings
from harmattan.api.maps import StudyMap
from harmattan.api.request import Request
from harmattan.api.result import Result
from harmattan.api.study import Study, with_notes
from harmattan.core.engine import Engine
from harmattan.core.sources import Log
from harmattan.present.documents.pump import pump_document
from harmattan.settings.loading import PathLike, load_study
from harmattan.studies.pump.mapping import map_pumps
from harmattan.studies.pump.results import PumpResult
from harmattan.studies.pump.settings import Pump
from harmattan.studies.pump.study import study_pump


def pump(
    file: PathLike | None = None, *, example: str | None = None, settings: Overrides = None
) -> Study:
    """Compare a wind pump with petrol and diesel pumps at one site. Costs are in naira.

    Args:
        file: Settings in TOML.
        example: `"jos"`, `"kano"` or `"sokoto"`, in place of a file.
        settings: Overrides by dotted key, such as `{"finance.discount_rate_pct": 10}`.

    Raises:
        HarmattanError: For any bad input.
    """
    return _one_site(_load(file, example, settings))


def pump_map(
    file: PathLike | None = None, *, example: str | None = None, settings: Overrides = None
) -> StudyMap:
    """A wind pump in every region, and at any `sites.file`. Arguments as for `pump`."""
    return StudyMap(map_pumps(_load(file, example, settings), Engine()))


def load_request(request: Request) -> Pump:
    """Return the settings that a request asks for, without running them."""
    return _load(request.file, request.flags.get("example"), site_or_map_settings(request))


def run_request(request: Request) -> Result:
    """Return the result of `harmattan pump`, for one site or as a map."""
    study = load_request(request)
    if asks_for_map(request):
        return StudyMap(map_pumps(study, Engine(progress=request.progress)))
    return _one_site(study)


def _load(file: PathLike | None, example: str | None, settings: Overrides) -> Pump:
    return load_study(Pump, settings_file("pump", file, example), settings)


def _one_site(study: Pump) -> Study:
    log = Log()
    values = with_notes(study_pump(study, log), log)
    return Study(values, pump_document(cast(PumpResult, values), study.title), log)
