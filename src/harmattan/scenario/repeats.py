"""Why a repeat of a recorded run may not give its results."""

from collections.abc import Iterable

from harmattan.core.errors import listing
from harmattan.core.notices import Notes
from harmattan.core.sources import Source, fingerprint
from harmattan.settings.run_record import StoredRun


def warn_of_changed_inputs(record: StoredRun, sources: Iterable[Source], notes: Notes) -> None:
    """Warn of each input whose hash differs from that in `record`, a parsed `run.json`."""
    recorded = {
        (entry["role"], entry["name"]): entry["sha256"]
        for entry in record["inputs"]
        if not entry.get("unchanged")
    }
    bundled = []
    for source in sources:
        before = recorded.get((source.role, source.path.name))
        if not before or before == fingerprint(source.path)["sha256"]:
            continue
        if source.is_bundled:
            bundled.append(source.role)
        else:
            notes.warn(
                "input-changed",
                f"{source.path.name} has changed since the recorded run: its hash differs, so "
                "results may too.",
            )
    if bundled:
        version = record.get("version", "of then")
        notes.warn(
            "bundled-data-changed",
            f"The bundled data has changed since the recorded run ({listing(bundled)}), so results "
            f"differ. To repeat them exactly, install harmattan {version}.",
        )
