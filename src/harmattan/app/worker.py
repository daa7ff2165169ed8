"""A second process that does the app's reading and running, so that it can be stopped or fail."""

import gc
import multiprocessing
import os
import signal
import threading
import time
import traceback
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from harmattan.api.interactive.records import Remark
from harmattan.api.interactive.sealing import CACHE_NAME, seal
from harmattan.core.errors import HarmattanError

_POLL_SECONDS = 0.05


@dataclass(frozen=True)
class Step:
    """How far a task has come. `total` is 0 where it is not known."""

    label: str
    done: int = 0
    total: int = 0


class TaskFailed(Exception):
    def __init__(self, fault: Remark) -> None:
        super().__init__(fault.text)
        self.fault = fault


class Cancelled(Exception):
    pass


class Worker:
    """Runs one of `api.interactive.tasks` at a time. It stays alive between them, and so warm."""

    def __init__(self, folder: Path) -> None:
        self._folder, self._turn, self._closed = folder, threading.Lock(), False
        self._start()

    def call(
        self,
        task: str,
        *arguments: object,
        on_step: Callable[[Step], None] | None = None,
        cancel: threading.Event | None = None,
    ) -> Any:
        """Wait for the task's result. With `on_step`, the task is also given a `progress`.

        Raises:
            TaskFailed: For bad input, or if the process dies.
            Cancelled: Once `cancel` is set and the process has ended.
        """
        with self._turn:
            if not self._process.is_alive():
                self._restart()
            try:
                self._pipe.send((task, arguments, on_step is not None))
                while not (cancel and cancel.is_set()):
                    if not self._pipe.poll(_POLL_SECONDS):
                        continue
                    reply = self._pipe.recv()
                    if isinstance(reply, Remark):
                        raise TaskFailed(reply)
                    if not (on_step and isinstance(reply, Step)):
                        return reply
                    on_step(reply)
            except (EOFError, OSError):
                self._restart()
                text = "The work stopped suddenly, perhaps for lack of memory. Try it again."
                raise TaskFailed(Remark(text)) from None
            self._restart()
            raise Cancelled

    def close(self) -> None:
        self._closed = True
        self._end()

    def _start(self) -> None:
        context = multiprocessing.get_context("spawn")
        self._pipe, theirs = context.Pipe()
        self._process = context.Process(target=_serve, args=(theirs, self._folder), daemon=True)
        self._process.start()
        theirs.close()

    def _end(self) -> None:
        self._process.kill()
        self._process.join()

    def _restart(self) -> None:
        self._end()
        if not self._closed:
            self._pipe.close()
            self._start()


def _serve(pipe: Any, folder: Path) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl-C is for the server, which ends this
    threading.Thread(target=_end_with_the_server, daemon=True).start()
    gc.set_threshold(500_000)  # as the command does
    seal(folder)
    from harmattan.api.interactive import tasks

    tasks.warm_up()
    gc.freeze()  # so that collecting after each task passes over the imports
    while True:
        try:
            task, arguments, reports = pipe.recv()
        except EOFError:
            return
        progress = [lambda *step: pipe.send(Step(*step))] if reports else []
        pipe.send(_attempt(getattr(tasks, task), *arguments, *progress))
        gc.collect()


def _end_with_the_server() -> None:
    server = multiprocessing.parent_process()
    assert server is not None
    server.join()
    os._exit(1)


def _attempt(task: Callable[..., object], *arguments: object) -> object:
    """The task's result, or a `Remark` that says why there is none."""
    try:
        return task(*arguments)
    except HarmattanError as error:
        return Remark.of(str(error), error.mend)
    except OSError as error:
        return Remark(f"{error.filename or 'A file'}: {error.strerror or error}.")
    except Exception as error:
        log = Path(CACHE_NAME, f"error-{time.strftime('%Y%m%d-%H%M%S')}.log")
        log.write_text(traceback.format_exc(), "utf-8", "backslashreplace")
        cause = f"{type(error).__name__}: {str(error)[:200]}"
        return Remark(f"Stopped on an unforeseen error ({cause}). Please report it with {log}.")
