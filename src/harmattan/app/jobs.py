"""Runs that have been asked for. They take turns in one worker."""

import secrets
import threading
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, field
from pathlib import Path
from typing import Literal

from harmattan.api.interactive.records import Answers, Remark
from harmattan.app.runs import keep_run, unfinished_run
from harmattan.app.worker import Cancelled, Step, TaskFailed, Worker


@dataclass
class Job:
    """`name` is the one that the user asked for, and its folder's once it is done."""

    answers: Answers
    name: str
    id: str = field(default_factory=lambda: secrets.token_hex(6))
    state: Literal["waiting", "running", "done", "failed", "cancelled"] = "waiting"
    step: Step = field(default_factory=lambda: Step("Waiting for another run to finish"))
    fault: Remark | None = None
    cancel: threading.Event = field(default_factory=threading.Event)

    @property
    def is_active(self) -> bool:
        return self.state in ("waiting", "running")

    def stop(self) -> None:
        self.cancel.set()
        if self.state == "waiting":
            self.state = "cancelled"


class Jobs:
    def __init__(self, root: Path) -> None:
        self.by_id: dict[str, Job] = {}
        self._root, self._worker, self._queue = root, Worker(root), ThreadPoolExecutor(1)

    def submit(self, answers: Answers, name: str) -> Job:
        job = Job(answers, name)
        self.by_id[job.id] = job
        self._queue.submit(self._run, job)
        return job

    def close(self) -> None:
        for job in self.by_id.values():
            job.stop()
        self._queue.shutdown()
        self._worker.close()

    def _run(self, job: Job) -> None:
        if job.cancel.is_set():
            return
        job.state, job.step = "running", Step("Reading the inputs")
        try:
            with unfinished_run(self._root) as folder:
                outcome = self._worker.call(
                    "run",
                    job.answers,
                    folder,
                    on_step=lambda step: setattr(job, "step", step),
                    cancel=job.cancel,
                )
                job.name = keep_run(folder, outcome, job.name)
            job.state = "done"
        except Cancelled:
            job.state = "cancelled"
        except TaskFailed as failure:
            job.fault, job.state = failure.fault, "failed"
        except Exception as error:  # such as a full disk; the page must not wait for ever
            job.fault, job.state = Remark(f"The run could not be kept: {error}."), "failed"
