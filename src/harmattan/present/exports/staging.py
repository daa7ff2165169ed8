"""Outputs appear together or not at all."""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from harmattan.core.errors import HarmattanError
from harmattan.core.notices import Notes
from harmattan.core.scratch import scratch_folder


@contextmanager
def staged(folder: Path, inputs: Iterable[Path] = ()) -> Iterator[Path]:
    """A scratch folder whose files replace their namesakes in `folder` if the block succeeds.

    Other files in `folder` are not touched, and no file among `inputs` is ever replaced.
    """
    made = [path for path in (folder, *folder.parents) if not path.exists()]
    try:
        with scratch_folder(folder) as scratch:
            (scratch / "new").mkdir()
            yield scratch / "new"
            _swap_in(scratch / "new", scratch / "old", folder, {path.resolve() for path in inputs})
        made = []
    except OSError as error:
        raise HarmattanError(
            f"{folder}: cannot write there ({error.strerror or error}). Close any of its files "
            "that are open, or choose another folder with --out."
        ) from None
    finally:
        for path in made:
            with suppress(OSError):
                path.rmdir()


@contextmanager
def drawing(name: str, notes: Notes) -> Iterator[None]:
    """Turn a failure to draw into a warning, to keep the results. A full disk still raises."""
    try:
        yield
    except Exception as error:
        if isinstance(error, OSError) and error.errno:
            raise
        notes.warn(
            "picture-not-drawn",
            f"{name} could not be drawn ({type(error).__name__}: {error}). The results are not "
            "affected, and the tables are written.",
        )


def _swap_in(new: Path, old: Path, folder: Path, inputs: set[Path]) -> None:
    names = files_in(new)
    for target in (folder / name for name in names):
        if target.resolve() in inputs or target.is_dir():
            what = "a folder" if target.is_dir() else "an input of this run"
            raise HarmattanError(
                f"{target}: this is {what} and would be replaced. Choose another --out."
            )
    try:
        for name in names:
            (folder / name).parent.mkdir(exist_ok=True)
            if (folder / name).exists():
                (old / name).parent.mkdir(parents=True, exist_ok=True)
                (folder / name).replace(old / name)
            (new / name).replace(folder / name)
    except BaseException:  # Ctrl-C too, or a workbook that Excel holds open
        for name in names:
            if (old / name).exists():
                (old / name).replace(folder / name)
            elif not (new / name).exists():
                (folder / name).unlink()
        raise


def files_in(folder: Path) -> list[str]:
    """The sorted paths of all files under a folder, relative to it."""
    return sorted(
        path.relative_to(folder).as_posix() for path in folder.rglob("*") if path.is_file()
    )


def write_whole(path: Path, text: str) -> None:
    """Write a text file whole or not at all."""
    with staged(path.parent) as scratch:
        (scratch / path.name).write_text(text, encoding="utf-8")
