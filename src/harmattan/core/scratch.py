"""Scratch folders beside the files that they will become.

`tempfile` will not do. On Windows it tries names for hours in a folder that it may not write to,
and gives its contents an owner-only access list, which they keep when they are moved.
"""

import re
import secrets
import shutil
import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import IO

_PREFIX, _CLAIM = ".harmattan-", ".claim"
_NAME = re.compile(re.escape(_PREFIX) + r"\w{8}")
_SECONDS_TO_CLAIM = 60


@contextmanager
def scratch_folder(parent: Path) -> Iterator[Path]:
    """Yield a new folder in `parent`, then delete it. Those left by killed runs are deleted too."""
    parent.mkdir(parents=True, exist_ok=True)
    for other in parent.glob(f"{_PREFIX}*"):
        if _NAME.fullmatch(other.name) and _is_abandoned(other):
            shutil.rmtree(other, ignore_errors=True)
    folder = parent / (_PREFIX + secrets.token_hex(4))
    folder.mkdir()
    try:
        with claimed(folder):
            yield folder
    finally:
        shutil.rmtree(folder, ignore_errors=True)


@contextmanager
def claimed(folder: Path) -> Iterator[None]:
    """Hold a folder for this process, or raise `BlockingIOError` if another has it.

    The system lets go when the process dies, however it dies.
    """
    with (folder / _CLAIM).open("ab", buffering=0) as file:
        _lock(file)
        file.write(b"x")
        yield


def _lock(file: IO[bytes]) -> None:
    if sys.platform == "win32":
        import msvcrt

        file.seek(0)
        try:
            msvcrt.locking(file.fileno(), msvcrt.LK_NBLCK, 1)
        except PermissionError as error:
            raise BlockingIOError from error
    else:
        import fcntl

        try:
            fcntl.flock(file, fcntl.LOCK_EX | fcntl.LOCK_NB)
        except BlockingIOError:
            raise
        except OSError:
            pass  # some network drives have no locks


def _is_abandoned(folder: Path) -> bool:
    with suppress(OSError):
        claim = folder / _CLAIM
        if not claim.exists() or not claim.stat().st_size:
            return time.time() - folder.stat().st_mtime > _SECONDS_TO_CLAIM
        with claimed(folder):
            return True
    return False
