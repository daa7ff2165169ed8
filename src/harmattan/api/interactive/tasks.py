"""What the app asks of its workers. Every path is read from the working folder."""

import json
from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from pkgutil import resolve_name

from harmattan.api.interactive.answers import (
    Command,
    command_of,
    confined_settings,
    input_paths,
    loaded_settings,
)
from harmattan.api.interactive.comparison import Side, comparison
from harmattan.api.interactive.confinement import check_contents, check_paths, check_start
from harmattan.api.interactive.fields import as_text, form_fields, form_name
from harmattan.api.interactive.preview import fill_preview
from harmattan.api.interactive.records import (
    START,
    WORKBOOK_NAME,
    Answers,
    FilePreview,
    Form,
    Outcome,
    Remark,
)
from harmattan.api.registry import STUDIES
from harmattan.api.study import Study
from harmattan.core.engine import Progress
from harmattan.core.errors import HarmattanError
from harmattan.core.notices import Weight
from harmattan.core.sources import Log
from harmattan.present.documents.document import Document
from harmattan.present.exports.csv_file import write_csv
from harmattan.settings.fields import SettingsFile
from harmattan.settings.template import scenario_template
from harmattan.studies.catalogue import example_file


def form(answers: Answers) -> Form:
    """The study's fields, with the values that a run would use, and the answers' first fault."""
    entry = STUDIES[answers.study]
    try:
        return Form(form_fields(entry, confined_settings(command_of(answers))))
    except HarmattanError as error:
        fault = Remark.of(str(error), error.mend)
    return Form(form_fields(entry, _start_of(answers)), fault)


def _start_of(answers: Answers) -> SettingsFile | None:
    """The settings before any that were typed, if they can be loaded."""
    chosen = {k: v for k, v in answers.values.items() if k == START or k.startswith("--")}
    with suppress(HarmattanError):
        return confined_settings(command_of(replace(answers, values=chosen)))
    return None


def preview(answers: Answers, key: str) -> FilePreview:
    """How the file of one field is read. Of several files, the first is shown."""
    found, log = FilePreview(), Log()
    try:
        command = command_of(answers)
        settings = confined_settings(command)
        inputs = input_paths(command, settings)
        check_contents(inputs)
        if own := [(name, path) for name, path in inputs if f"{name}.".startswith(f"{key}.")]:
            fill_preview(found, settings, *own[0], log)
    except HarmattanError as error:
        found.fault = Remark.of(str(error), error.mend)
    found.remarks = [Remark.of(notice.text, notice.mend) for notice in log.notices]
    return found


def run(answers: Answers, folder: Path, progress: Progress) -> Outcome:
    """Run the study, and write into `folder` all that its command can write there."""
    command = command_of(answers)
    settings = confined_settings(command)
    check_contents(input_paths(command, settings))
    request = replace(command.request, progress=progress)
    result = command.entry.run(request)
    progress("Writing the report", 0, 0)
    outputs = {"out": folder}
    if isinstance(result, Study) and result.has_workbook:
        outputs["xlsx"] = folder / WORKBOOK_NAME
    written = result.write(replace(request, flags={**request.flags, **outputs}))
    if isinstance(result, Study):
        (folder / "results.json").write_text(json.dumps(result.values, indent=2) + "\n", "utf-8")
        for name, table in result.tables.items():
            lists = table.map(lambda cell: isinstance(cell, list)).any()  # results.json has them
            write_csv(table.loc[:, ~lists], folder / f"{name}.csv")
    doubts = [Remark.of(n.text, n.mend) for n in result.notices if n.weight is Weight.INPUT]
    report = written.report.name if written.report else None
    texts = _as_texts(command, settings)
    return Outcome(answers, result.headline(), report, command.arguments, texts, doubts)


def _as_texts(command: Command, settings: SettingsFile) -> dict[str, str]:
    fields = {field.key: field.used for field in form_fields(command.entry, settings)}
    return fields | {form_name(f): as_text(v) for f, v in command.flags.items() if not f.key}


def compare(runs: list[tuple[Path, Outcome]]) -> Document:
    """The comparison of two runs, each given as its folder and its outcome."""
    sides = []
    for folder, outcome in runs:
        check_paths([("", file) for file in folder.iterdir()], SettingsFile())
        if (folder / "run.json").exists():
            check_start(folder / "run.json")
        if not outcome.settings:  # the command wrote this folder
            command = command_of(outcome.answers)
            outcome = replace(outcome, settings=_as_texts(command, loaded_settings(command)))
        sides.append(Side(folder, outcome))
    return comparison(*sides)


def settings_template(answers: Answers) -> str:
    """A settings file to fill in: the chosen example, or every setting of the study."""
    entry = STUDIES[answers.study]
    if not entry.examples:
        return scenario_template(entry.settings_class)
    name = answers.values.get("--example") or entry.examples[0]
    return example_file(entry.name, name).read_text("utf-8")


def warm_up() -> None:
    """Import what a run would, so that the first run does not wait for it."""
    for entry in STUDIES.values():
        resolve_name(entry.runner)
