"""Files that the user drops on a form. Each drop has its own folder, so none is replaced."""

import re
from collections.abc import AsyncIterator
from pathlib import Path

from harmattan.api.interactive.records import MAX_FILE_BYTES
from harmattan.app.names import safe_name
from harmattan.core.errors import HarmattanError
from harmattan.core.scratch import scratch_folder

INPUTS_NAME = "inputs"


async def store_upload(
    root: Path, drop: str, name: str, declared_bytes: int, chunks: AsyncIterator[bytes]
) -> str:
    """Write a file as it arrives, and return its path from `root`. No part file is left."""
    name = safe_name(re.split(r"[\\/]", name)[-1])
    target = root / INPUTS_NAME / drop / name
    if not re.fullmatch("[0-9a-f]{8}", drop) or not name or target.resolve() != target:
        raise HarmattanError("That file cannot be kept under its name. Rename it, and try again.")
    if target.exists():
        raise HarmattanError(f"Two of the files are called {name}. Rename one.")
    _check_size(name, declared_bytes)
    try:
        with scratch_folder(root) as scratch:
            with (scratch / "upload").open("wb") as file:
                async for chunk in chunks:
                    _check_size(name, file.tell() + len(chunk))
                    file.write(chunk)
            target.parent.mkdir(parents=True, exist_ok=True)
            (scratch / "upload").rename(target)
    except OSError as error:
        raise HarmattanError(f"{name} could not be kept: {error.strerror}.") from None
    return target.relative_to(root).as_posix()


def _check_size(name: str, size: int) -> None:
    if size > MAX_FILE_BYTES:
        raise HarmattanError(
            f"{name} is over {MAX_FILE_BYTES / 2**30:g} GiB. Copy it into the app's folder "
            "yourself, and type its name here."
        )
