"""What a form's script asks for. Each answers in JSON, with a `fault` if something is wrong."""

from dataclasses import asdict

from pydantic import TypeAdapter, ValidationError
from starlette.exceptions import HTTPException
from starlette.requests import ClientDisconnect, Request
from starlette.responses import JSONResponse, Response

from harmattan.api.interactive.records import Answers, FilePreview, Form, Remark
from harmattan.api.registry import STUDIES
from harmattan.app.jobs import Job
from harmattan.app.served import RUN_NAME, served, study_of
from harmattan.app.uploads import store_upload
from harmattan.app.wording import for_form
from harmattan.core.errors import HarmattanError

_VALUES = TypeAdapter(dict[str, str])


async def _answers(request: Request) -> Answers:
    try:
        return Answers(study_of(request).name, _VALUES.validate_json(await request.body()))
    except ValidationError:
        raise HTTPException(400, "A form's values must be text.") from None


def _remark(request: Request, study: str, remark: Remark | None) -> object:
    return asdict(for_form(remark, STUDIES[study], served(request).root)) if remark else None


async def check(request: Request) -> Response:
    answers = await _answers(request)
    form: Form = await served(request).ask("form", answers)
    used = {field.key: field.used for field in form.fields}
    return JSONResponse({"fault": _remark(request, answers.study, form.fault), "used": used})


async def preview(request: Request) -> Response:
    app, answers = served(request), await _answers(request)
    found: FilePreview = await app.ask("preview", answers, request.query_params.get("key", ""))
    return JSONResponse(
        {
            "html": app.render("preview.html", preview=found),
            "fault": _remark(request, answers.study, found.fault),
            "remarks": [_remark(request, answers.study, one) for one in found.remarks],
        }
    )


async def upload(request: Request) -> Response:
    try:
        path = await store_upload(
            served(request).root,
            request.path_params["drop"],
            request.query_params.get("name", ""),
            int(request.headers.get("content-length", 0)),
            request.stream(),
        )
    except (HarmattanError, ClientDisconnect) as error:
        return JSONResponse({"fault": asdict(Remark(str(error)))}, 400)
    return JSONResponse({"path": path})


async def start(request: Request) -> Response:
    name = request.query_params.get(RUN_NAME, "")
    return _state(request, served(request).jobs.submit(await _answers(request), name))


def _job(request: Request) -> Job:
    found = served(request).jobs.by_id.get(request.path_params["id"])
    if found is None:
        raise HTTPException(404, "That run was stopped when the app was closed. Run it again.")
    return found


async def progress(request: Request) -> Response:
    return _state(request, _job(request))


async def cancel(request: Request) -> Response:
    _job(request).stop()
    return _state(request, _job(request))


def _state(request: Request, job: Job) -> Response:
    state = job.state  # read first: the worker's thread sets it last
    return JSONResponse(
        {
            "id": job.id,
            "state": state,
            "step": asdict(job.step),
            "fault": _remark(request, job.answers.study, job.fault),
            "url": served(request).url("runs", job.name) if state == "done" else None,
        }
    )
