"""Writing files on other cores."""

from collections.abc import Callable, Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import contextmanager
from typing import Any

Start = Callable[..., None]  # takes a function and its arguments


@contextmanager
def in_background() -> Iterator[Start]:
    """Runs jobs on two threads. They should mostly be calls that free the interpreter's lock.

    The block ends when all are done, and raises the first one's error. If the block itself fails,
    waiting jobs are dropped and running ones finish, so none writes into a folder being removed.
    """
    pool = ThreadPoolExecutor(2)
    jobs: list[Future[Any]] = []
    try:
        yield lambda job, *args, **options: jobs.append(pool.submit(job, *args, **options))
        for job in jobs:
            job.result()
    finally:
        pool.shutdown(cancel_futures=True)
