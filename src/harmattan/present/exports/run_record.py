"""Writing `run.json`: what a run read, assumed and wrote."""

import json
import os
from collections.abc import Iterable, Mapping
from dataclasses import asdict
from datetime import UTC, datetime
from pathlib import Path

from harmattan._version import __version__
from harmattan.core.errors import HarmattanError, listing
from harmattan.core.notices import Notes
from harmattan.core.sources import Log, Source, fingerprint
from harmattan.core.text_files import read_json
from harmattan.present.exports.staging import files_in
from harmattan.settings.run_record import RECORD_VERSION


def _described(sources: Iterable[Source], folder: Path) -> list[dict[str, object]]:
    """Each input as JSON: its role, path and hash, and whatever facts its reader recorded."""
    hashes: dict[Path, dict[str, str]] = {}
    inputs = []
    for source in sources:
        if source.path not in hashes:
            hashes[source.path] = fingerprint(source.path)
        place: dict[str, object] = {"name": source.path.name, "bundled": source.is_bundled}
        if not source.is_bundled:
            place["path"] = str(source.path)
            if source.path.anchor == folder.resolve().anchor:
                place["relative_path"] = Path(
                    os.path.relpath(source.path, folder.resolve())
                ).as_posix()
        inputs.append(
            {"role": source.role, **place, **hashes[source.path], "unit": None, **source.facts}
        )
    return inputs


def write_record(
    scratch: Path, target: Path, log: Log, settings: Mapping[str, object]
) -> list[str]:
    """Add the record to a run's other files in `scratch`, and return the names of all."""
    names = [*files_in(scratch), target.name]
    left = _left_over(target, names, log)
    record = {
        "format_version": RECORD_VERSION,
        "version": __version__,
        "created": datetime.now(UTC).isoformat(timespec="seconds"),
        **settings,
        "inputs": _described(log.sources, target.parent),
        "warnings": log.warnings,
        "inferred": log.inferred,
        "notices": [asdict(notice) for notice in log.notices],
        "outputs": names,
        "left_from_earlier_runs": left,
    }
    (scratch / target.name).write_text(json.dumps(record, indent=2) + "\n", encoding="utf-8")
    return names


def _left_over(record: Path, names: list[str], notes: Notes) -> list[str]:
    """An earlier run's files that this one does not replace. They are named, never deleted."""
    try:
        earlier = read_json(record)
        written = {*earlier["outputs"], *earlier["left_from_earlier_runs"]}
    except (HarmattanError, KeyError, TypeError):
        return []
    left = sorted(name for name in written - set(names) if (record.parent / name).exists())
    if left:
        notes.warn(
            "earlier-files-left",
            f"{record.parent} still holds files of an earlier run, not this one: "
            f"{listing(left, 4)}.",
        )
    return left
