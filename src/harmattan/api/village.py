"""`village` and `village_map`."""

from pathlib import Path
from typing import cast

from harmattan.api.local import Overrides, asks_for_map, settings_file, site_or_map_settings
from harmattan.api.maps import StudyMap
from harmattan.api.request import Request
from harmattan.api.result import Result
from harmattan.api.study import Study, with_notes
from harmattan.core.engine import Engine
from harmattan.core.errors import HarmattanError, Mend
from harmattan.core.sources import Log
from harmattan.nigeria.priced_settings import with_prices
from harmattan.present.business_document import with_business
from harmattan.present.documents.village import village_document
from harmattan.settings.loading import PathLike, load_study
from harmattan.studies.village.mapping import map_villages
from harmattan.studies.village.results import VillageResult
from harmattan.studies.village.settings import Village
from harmattan.studies.village.study import study_village


def village(
    file: PathLike | None = None,
    *,
    example: str | None = None,
    prices: str | None = None,
    settings: Overrides = None,
) -> Study:
    """Compare PV and a battery with diesel for one village. Costs are in naira.

    Any `business` setting, such as `business.connections`, adds the business case.

    Args:
        file: Settings in TOML.
        example: `"igu"`, in place of a file.
        prices: `"nigeria-2026"` or `"world-2024"`: the set for every price that is left out.
        settings: Overrides by dotted key, such as `{"site.latitude": 10.3}`.

    Raises:
        HarmattanError: For any bad input.
    """
    return _one_site(_load(file, example, with_prices(settings, prices)))


def village_map(
    file: PathLike | None = None,
    *,
    example: str | None = None,
    prices: str | None = None,
    settings: Overrides = None,
) -> StudyMap:
    """A typical village in every region, and at any `sites.file`. Arguments as for `village`."""
    return StudyMap(map_villages(_load(file, example, with_prices(settings, prices)), Engine()))


def load_request(request: Request) -> Village:
    """Return the settings that a request asks for, without running them."""
    return _load(request.file, request.flags.get("example"), site_or_map_settings(request))


def run_request(request: Request) -> Result:
    """Return the result of `harmattan village`, for one site or as a map."""
    study = load_request(request)
    if asks_for_map(request):
        return StudyMap(map_villages(study, Engine(progress=request.progress)))
    if "xlsx" in request.flags and study.business is None:
        raise HarmattanError(
            "--xlsx writes the business case. Add --connections N.", Mend("business.connections")
        )
    return _one_site(study)


def _load(file: PathLike | None, example: str | None, settings: Overrides) -> Village:
    return load_study(Village, settings_file("village", file, example), settings)


def _one_site(study: Village) -> Study:
    log = Log()
    values = with_notes(study_village(study, log), log)
    found = cast(VillageResult, values)
    document = village_document(found, study.title)
    if "business" not in found:
        return Study(values, document, log)
    case = found["business"]

    def write_workbook(path: Path) -> None:
        from harmattan.present.exports.business_workbook.inputs import write_business_workbook

        write_business_workbook(study, case, found["fuel_ngn_per_l"], log, path)

    return Study(values, with_business(document, case, study), log, write_workbook)
