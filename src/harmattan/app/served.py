"""What every page and action of one running app shares."""

from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import Any
from urllib.parse import quote, urlencode

from jinja2 import Environment, FileSystemLoader
from starlette.concurrency import run_in_threadpool
from starlette.exceptions import HTTPException
from starlette.requests import Request

from harmattan._version import __version__
from harmattan.api.entry import StudyEntry
from harmattan.api.interactive.records import Answers
from harmattan.api.registry import STUDIES
from harmattan.app.jobs import Jobs
from harmattan.app.worker import Worker
from harmattan.present import html

HERE = Path(__file__).parent
RUN_NAME, RUN_JOB = "run-name", "run-job"  # in a form's address, beside its answers


@dataclass(frozen=True)
class Served:
    """`reader` checks forms and files, so that it can answer while a run is going on."""

    root: Path
    token: str
    reader: Worker
    jobs: Jobs

    def url(self, *parts: str) -> str:
        return f"/{self.token}/{quote('/'.join(parts))}"

    def form_url(self, answers: Answers, name: str = "", job: str = "") -> str:
        """A form's address holds all that was typed, so that a reload loses nothing."""
        query = {RUN_NAME: name, **answers.values, **({RUN_JOB: job} if job else {})}
        return f"{self.url('new', answers.study)}?{urlencode(query)}"

    def render(self, template: str, **values: object) -> str:
        styles = html.styles("base") + (HERE / "templates" / "app.css").read_text("utf-8")
        page = _environment().get_template(template)
        return page.render(app=self, styles=styles, version=__version__, **values)

    async def ask(self, task: str, *arguments: object) -> Any:
        return await run_in_threadpool(self.reader.call, task, *arguments)


@cache
def _environment() -> Environment:
    loader = FileSystemLoader([HERE / "templates", Path(html.__file__).parent])
    return Environment(loader=loader, autoescape=True, trim_blocks=True, lstrip_blocks=True)


def served(request: Request) -> Served:
    found: Served = request.app.state.served
    return found


def study_of(request: Request) -> StudyEntry:
    if request.path_params["study"] not in STUDIES:
        raise HTTPException(404, "There is no such study.")
    return STUDIES[request.path_params["study"]]
