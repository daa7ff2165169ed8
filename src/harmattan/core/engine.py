"""Where a dask graph runs: this machine's threads, or a cluster."""

import sys
import time
from collections.abc import Callable, Iterable, Iterator, Sequence
from concurrent.futures import CancelledError
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import dask.threaded
from dask.delayed import delayed
from dask.optimization import cull

from harmattan._version import __version__
from harmattan.core.errors import HarmattanError, Mend

Progress = Callable[[str, int, int], None]  # what is being done, tasks finished, tasks in all
CHUNK_CELLS = 1024
CONNECT_SECONDS = 10
WORKER_WAIT_SECONDS = 30


@dataclass(frozen=True)
class Engine:
    """Runs dask tasks on a cluster's `client`, or on this machine's threads if there is none."""

    client: Any = None
    progress: Progress | None = None
    chunk_cells: int = CHUNK_CELLS  # the side of a chunk

    def compute(self, tasks: Sequence[Any], label: str) -> Sequence[Any]:
        """Return the tasks' results, in order. `label` names the work in reports of progress."""
        if not tasks:
            return []
        if self.client is not None:
            return self._on_cluster(tasks, label)

        def report(_key: Any, _result: Any, graph: Any, state: Any, _worker: Any) -> None:
            if self.progress:
                done = len(state["finished"])
                left = sum(len(state[name]) for name in ("ready", "waiting", "running"))
                self.progress(label, done, done + left)

        # Not dask.compute, which spends a third of a second importing `distributed`.
        bundle = delayed(list)(tasks)
        graph = cull(dict(bundle.__dask_graph__()), [bundle.key])[0]
        callbacks = [(None, None, None, report, None)]
        return list(dask.threaded.get(graph, bundle.key, callbacks=callbacks))

    def _on_cluster(self, tasks: Sequence[Any], label: str) -> Sequence[Any]:
        from distributed import KilledWorker
        from distributed.client import FutureCancelledError

        futures = self.client.compute(list(tasks))
        try:
            while (done := sum(future.done() for future in futures)) < len(futures):
                if self.progress:
                    self.progress(f"{label} on the cluster", done, len(futures))
                self._wait_for_a_worker()
                time.sleep(0.1)
            return list(self.client.gather(futures))
        except (KilledWorker, OSError, CancelledError, FutureCancelledError) as error:
            raise HarmattanError(
                f"The cluster did not finish the run ({type(error).__name__}). Check its logs; "
                "if workers ran out of memory, lower run.chunk_cells.",
                Mend("run.chunk_cells"),
            ) from None
        finally:
            for future in futures:
                future.release()

    def _wait_for_a_worker(self) -> None:
        deadline = time.monotonic() + WORKER_WAIT_SECONDS
        while not self.client.nthreads():
            if time.monotonic() > deadline:
                address = self.client.scheduler.address
                raise HarmattanError(f"{address} has no workers. Start one: dask worker {address}")
            time.sleep(0.2)

    def check_workers_see(self, paths: Iterable[Path]) -> None:
        """Raise an error unless each worker has this version, and these files at these paths."""
        if self.client is None:
            return
        self._wait_for_a_worker()
        paths = list(paths)
        try:
            seen = self.client.run(_look, paths)
        except ImportError:
            raise HarmattanError(
                "A worker cannot import harmattan. Install it on every worker."
            ) from None
        for worker, (version, sizes) in seen.items():
            if version != __version__:
                raise HarmattanError(
                    f"Worker {worker} has harmattan {version}. Install {__version__} there."
                )
            for path, size, here in zip(paths, sizes, _look(paths)[1], strict=True):
                if size != here:
                    cause = (
                        "cannot see this file" if size is None else "has another file at this path"
                    )
                    raise HarmattanError(
                        f"{path}: worker {worker} {cause}. Put it, unzipped, on storage that every "
                        "worker mounts at the same path."
                    )


def _look(paths: list[Path]) -> tuple[str, list[int | None]]:
    return __version__, [
        (p.stat().st_size if p.is_file() else 0) if p.exists() else None for p in paths
    ]


@contextmanager
def open_engine(scheduler: Any = None, progress: Progress | None = None) -> Iterator[Engine]:
    """Yield an engine on `scheduler`, which is an address or a dask client.

    With neither, it uses a default client that is already open, or else this machine's threads.
    """
    if not isinstance(scheduler, str):
        if scheduler is None and "distributed" in sys.modules:
            from distributed import default_client

            try:
                scheduler = default_client()
            except ValueError:
                scheduler = None
        yield Engine(scheduler, progress)
        return
    from distributed import Client

    try:
        client = Client(scheduler, timeout=CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError) as error:
        raise HarmattanError(
            f"Cannot reach a dask scheduler at {scheduler} ({error}). Check the address, such as "
            "tcp://host:8786, and that `dask scheduler` runs there."
        ) from None
    with client:
        yield Engine(client, progress)
