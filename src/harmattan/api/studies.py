"""`village`, `pump` and `appraise`, each for one place."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

from harmattan.api.study import Study
from harmattan.core.errors import HarmattanError
from harmattan.core.json_values import plain
from harmattan.core.notices import Notes
from harmattan.core.sources import Log
from harmattan.nigeria.priced_settings import with_prices
from harmattan.present.documents.appraisal import appraisal_document, cash_flow_document
from harmattan.present.documents.pump import pump_document
from harmattan.present.documents.village import village_document
from harmattan.settings.loading import PathLike, load_study
from harmattan.studies.appraise.settings import Appraisal
from harmattan.studies.appraise.study import study_options, warn_of_several_roots, worth
from harmattan.studies.appraise.tables import read_cash_flows
from harmattan.studies.catalogue import example_file
from harmattan.studies.pump.settings import Pump
from harmattan.studies.pump.study import study_pump
from harmattan.studies.village.settings import Village
from harmattan.studies.village.study import study_village

Settings = Mapping[str, Any] | None


def settings_file(tool: str, file: PathLike | None, example: str | None) -> Path | None:
    if file is not None and example is not None:
        raise HarmattanError(f"Give {file} or the example '{example}', not both.")
    return (
        example_file(tool, example) if example is not None else None if file is None else Path(file)
    )


def _with_notes(values: dict[str, Any], notes: Notes) -> dict[str, Any]:
    return dict(plain(values | {"warnings": notes.warnings, "inferred": notes.inferred}))


def village(
    file: PathLike | None = None,
    *,
    example: str | None = None,
    prices: str | None = None,
    settings: Settings = None,
) -> Study:
    """PV against diesel for one village, from a TOML file, the example `"igu"`, or dotted keys."""
    settings = with_prices(settings, prices)
    study, log = load_study(Village, settings_file("village", file, example), settings), Log()
    values = _with_notes(study_village(study, log), log)
    return Study(values, village_document(values, study.title))


def pump(
    file: PathLike | None = None, *, example: str | None = None, settings: Settings = None
) -> Study:
    """A wind pump against an engine. Examples: `"jos"`, `"kano"`, `"sokoto"`."""
    study, log = load_study(Pump, settings_file("pump", file, example), settings), Log()
    values = _with_notes(study_pump(study, log), log)
    return Study(values, pump_document(values, study.title))


def appraise(
    file: PathLike | None = None, *, example: str | None = None, settings: Settings = None
) -> Study:
    """Options against doing nothing. Examples: erinjiyan, stove, cooker, water-heater."""
    path = settings_file("appraise", file, example)
    if path is None and not settings:
        raise HarmattanError(
            "Give a TOML file of options, --cash-flows FILE, or --example erinjiyan."
        )
    study, notes = load_study(Appraisal, path, settings), Notes()
    values = _with_notes(study_options(study, notes), notes)
    return Study(values, appraisal_document(values, study.title))


def appraise_cash_flows(path: Path, rate: float) -> Study:
    notes = Notes()
    measures = worth(*read_cash_flows(path, notes), rate)
    warn_of_several_roots(path.name, measures, notes)
    values = _with_notes({"discount_rate": rate, **measures}, notes)
    return Study(values, cash_flow_document(values, path.name))
