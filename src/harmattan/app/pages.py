"""The pages and downloads. None of them changes anything."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace

from starlette.exceptions import HTTPException
from starlette.requests import Request
from starlette.responses import FileResponse, HTMLResponse, Response

from harmattan.api.entry import StudyEntry
from harmattan.api.interactive.records import START, Answers, Form, FormField, Remark
from harmattan.api.registry import STUDIES
from harmattan.app.guard import REPORT_POLICY
from harmattan.app.runs import EarlierRun, earlier_run, earlier_runs
from harmattan.app.served import HERE, RUN_JOB, RUN_NAME, served, study_of
from harmattan.app.wording import for_form

# Each is a table to fill in, named for the setting or flag that takes it.
_BLANKS = {path.stem: path for path in (HERE / "blanks").glob("*.csv")}


@dataclass
class Arranged:
    """A form's fields: those that matter most or have an answer, other files, and the rest."""

    main: list[FormField] = field(default_factory=list)
    files: list[FormField] = field(default_factory=list)
    groups: dict[str, list[FormField]] = field(default_factory=dict)


def _arranged(entry: StudyEntry, fields: list[FormField], values: Mapping[str, str]) -> Arranged:
    by_key = {one.key: one for one in fields}
    flags = [key for key in by_key if key.startswith("--")]
    first = [key for key in flags if key in entry.form_start]
    answered = [key for key, text in values.items() if text]
    main = dict.fromkeys([*first, *entry.main_settings, *flags, *answered])
    arranged = Arranged([by_key.get(key) or FormField(key, _plain_label(key)) for key in main])
    for one in fields:
        if one.key in main or one.key.partition(".")[0] in entry.unused_sections:
            continue
        if one.kind in ("file", "files") and not any(map(str.isdigit, one.key.split("."))):
            arranged.files.append(one)
        else:
            arranged.groups.setdefault(one.group or "General", []).append(one)
    arranged.files.sort(key=lambda one: one.key != START)
    return arranged


def _plain_label(key: str) -> str:
    """For a key that names part of a setting, such as `sites.columns.latitude`."""
    return key.replace(".", ": ").replace("_", " ").capitalize()


def home(request: Request) -> Response:
    app = served(request)
    jobs = [job for job in list(app.jobs.by_id.values()) if job.is_active]
    runs = earlier_runs(app.root)
    return HTMLResponse(app.render("home.html", studies=STUDIES, jobs=jobs, runs=runs))


def _answers_in_address(request: Request) -> Answers:
    entry, given = study_of(request), request.query_params
    values = {key: text for key, text in given.items() if key not in (RUN_NAME, RUN_JOB)}
    return Answers(entry.name, values if given else dict(entry.form_start))


async def form(request: Request) -> Response:
    app, entry, answers = served(request), study_of(request), _answers_in_address(request)
    found: Form = await app.ask("form", answers)
    fields = [
        replace(one, help=for_form(Remark(one.help), entry, app.root).text) for one in found.fields
    ]
    page = app.render(
        "form.html",
        entry=entry,
        fields=_arranged(entry, fields, answers.values),
        values=answers.values,
        name=request.query_params.get(RUN_NAME, ""),
        blanks={key: app.url("blanks", name) for name in _BLANKS for key in (name, f"--{name}")}
        | {START: f"{app.url('new', entry.name, 'template')}?{request.url.query}"},
    )
    return HTMLResponse(page)


async def settings_template(request: Request) -> Response:
    answers = _answers_in_address(request)
    text = await served(request).ask("settings_template", answers)
    headers = {"content-disposition": f'attachment; filename="{answers.study}.toml"'}
    return Response(text, headers=headers, media_type="application/toml")


def blank(request: Request) -> Response:
    key = request.path_params["key"]
    if key not in _BLANKS:
        raise HTTPException(404, "There is no such template.")
    name = key.removesuffix("file").strip("._").replace(".", "-")
    return FileResponse(_BLANKS[key], filename=f"{name}.csv")


def _run_named(request: Request, name: str) -> EarlierRun:
    found = earlier_run(served(request).root, name)
    if found is None:
        raise HTTPException(404, "There is no such run in the app's folder.")
    return found


def run(request: Request) -> Response:
    app, found = served(request), _run_named(request, request.path_params["name"])
    entry = STUDIES[found.outcome.answers.study]
    page = app.render(
        "run.html",
        run=found,
        files=found.files,
        entry=entry,
        doubts=[for_form(doubt, entry, app.root) for doubt in found.outcome.doubts],
        others=[other for other in earlier_runs(app.root) if other.name != found.name],
    )
    return HTMLResponse(page)


def run_file(request: Request) -> Response:
    path = _run_named(request, request.path_params["name"]).files.get(request.path_params["file"])
    if path is None:
        raise HTTPException(404, "That run has no such file.")
    headers = {"content-security-policy": REPORT_POLICY}
    is_shown = "show" in request.query_params and path.suffix == ".html"
    return FileResponse(path, headers=headers, filename=None if is_shown else path.name)


async def compare(request: Request) -> Response:
    app, names = served(request), request.query_params.getlist("run")
    if len(names) != 2:
        raise HTTPException(400, "Tick exactly two runs to compare.")
    runs = sorted((_run_named(request, name) for name in names), key=lambda one: one.finished)
    document = await app.ask("compare", [(one.folder, one.outcome) for one in runs])
    return HTMLResponse(app.render("compare.html", **vars(document)))
