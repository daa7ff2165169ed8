"""Where each input came from, for `run.json` and the page."""

import hashlib
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from harmattan.core.notices import Notes

_WHOLE_HASH_BYTES = 256 << 20
_PIECES, _PIECE_BYTES = 256, 1 << 18


def is_bundled(path: Path) -> bool:
    """Return whether a file is part of the package's own data."""
    return path.parent.name == "bundled" and path.is_relative_to(Path(__file__).parents[1])


@dataclass(frozen=True)
class Source:
    """One input file, its role in the run, and facts such as its unit and publisher."""

    role: str
    path: Path
    facts: dict[str, Any] = field(default_factory=dict)

    @property
    def is_bundled(self) -> bool:
        return is_bundled(self.path)


@dataclass
class Log(Notes):
    """A run's notes, and the files that it read."""

    sources: list[Source] = field(default_factory=list)

    def read(self, role: str, path: Path, **facts: Any) -> None:
        """Record that a file was read, with facts such as its `source` and `unit`."""
        source = Source(role, path, {"source": "your file", **facts})
        if source not in self.sources:
            self.sources.append(source)


def fingerprint(path: Path) -> dict[str, str]:
    """Return the `sha256` of a file, a folder or a shapefile with its companions.

    Above 256 MiB only sizes and evenly spaced pieces are hashed, so that a run on part of a large
    file does not read all of it. `hashed` then says "sampled", and otherwise "whole".
    """
    if path.is_dir():
        files = sorted(file for file in path.rglob("*") if file.is_file())
    elif path.suffix.lower() == ".shp":
        parts = (".shp", ".dbf", ".prj")
        beside = (p for p in path.parent.iterdir() if p.stem == path.stem)
        files = sorted(p for p in beside if p.suffix.lower() in parts)
    else:
        files = [path]
    sampled = sum(file.stat().st_size for file in files) > _WHOLE_HASH_BYTES
    digest = hashlib.sha256()
    for file in files:
        if path.is_dir():  # a Parquet folder such as `state=Kano` holds data in its name
            folders = file.relative_to(path).parent.parts
            digest.update("/".join(folder for folder in folders if "=" in folder).encode())
        with file.open("rb") as stream:
            if sampled:
                size, pieces = file.stat().st_size, max(_PIECES // len(files), 1)
                digest.update(str(size).encode())
                for piece in range(pieces):
                    stream.seek(size * piece // pieces)
                    digest.update(stream.read(_PIECE_BYTES if pieces > 1 else 4096))
            else:
                while block := stream.read(1 << 20):
                    digest.update(block)
    return {"sha256": digest.hexdigest(), "hashed": "sampled" if sampled else "whole"}
