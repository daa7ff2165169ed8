"""`appraise`."""

from pathlib import Path
from typing import cast

from harmattan.api.local import Overrides, settings_file
from harmattan.api.request import Request
from harmattan.api.study import Study, with_notes
from harmattan.core.errors import HarmattanError, Mend
from harmattan.core.notices import Notes
from harmattan.present.documents.appraisal import appraisal_document, cash_flow_document
from harmattan.settings.fields import SettingsFile, parse_percent
from harmattan.settings.loading import PathLike, load_study
from harmattan.studies.appraise.results import AppraisalResult, CashFlowResult
from harmattan.studies.appraise.settings import Appraisal
from harmattan.studies.appraise.study import study_options, warn_of_several_roots, worth
from harmattan.studies.appraise.tables import read_cash_flows

_RATE = "finance.discount_rate_pct"


def appraise(
    file: PathLike | None = None, *, example: str | None = None, settings: Overrides = None
) -> Study:
    """Compare options with doing nothing: NPV, benefit-cost ratio and IRR, in the file's currency.

    Args:
        file: The options, in TOML.
        example: `"erinjiyan"`, `"stove"`, `"cooker"` or `"water-heater"`, in place of a file.
        settings: Overrides by dotted key, such as `{"finance.discount_rate_pct": 10}`.

    Raises:
        HarmattanError: For any bad input.
    """
    study, notes = _load(file, example, settings), Notes()
    values = with_notes(study_options(study, notes), notes)
    return Study(values, appraisal_document(cast(AppraisalResult, values), study.title), notes)


def load_request(request: Request) -> SettingsFile:
    """Return the settings that a request asks for, without running them."""
    if "cash_flows" not in request.flags:
        return _load(request.file, request.flags.get("example"), request.settings)
    if set(request.settings) != {_RATE} or request.file or "example" in request.flags:
        raise HarmattanError(
            "--cash-flows takes --rate, such as --rate 6, and no other settings.", Mend(_RATE)
        )
    return SettingsFile()


def run_request(request: Request) -> Study:
    """Return the result of `harmattan appraise`."""
    if "cash_flows" not in request.flags:
        example = request.flags.get("example")
        return appraise(request.file, example=example, settings=request.settings)
    load_request(request)
    return _cash_flows(request.flags["cash_flows"], parse_percent(request.settings[_RATE]) / 100)


def _load(file: PathLike | None, example: str | None, settings: Overrides) -> Appraisal:
    path = settings_file("appraise", file, example)
    if path is None and not settings:
        raise HarmattanError(
            "Give a TOML file of options, --cash-flows FILE, or --example erinjiyan."
        )
    return load_study(Appraisal, path, settings)


def _cash_flows(path: Path, rate: float) -> Study:
    notes = Notes()
    measures = worth(*read_cash_flows(path, notes), rate)
    warn_of_several_roots(path.name, measures, notes)
    values = with_notes({"discount_rate": rate, **measures}, notes)
    return Study(values, cash_flow_document(cast(CashFlowResult, values), path.name), notes)
