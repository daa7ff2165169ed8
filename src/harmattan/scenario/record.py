"""Reading `run.json`, the record of a run."""

from pathlib import Path
from typing import Any

from harmattan.errors import HarmattanError
from harmattan.scenario.files import read_json

RECORD_NAME = "run.json"
RECORD_VERSION = 1


def read_record(path: Path) -> dict[str, Any]:
    record = read_json(path)
    shape = {"format_version": int, "scenario": dict, "inputs": list}
    if not isinstance(record, dict) or any(
        not isinstance(record.get(key), kind) for key, kind in shape.items()
    ):
        raise HarmattanError(
            f"{path}: this is not a {RECORD_NAME} written by `harmattan screen`. "
            "A scenario is a TOML file; `harmattan init` writes one."
        )
    if record["format_version"] > RECORD_VERSION:
        raise HarmattanError(f"{path}: written by a newer harmattan. Upgrade to open it.")
    return record


def recorded_scenario(path: Path) -> dict[str, Any]:
    """The run's settings. An input that moved along with the run's folder is found again."""
    record = read_record(path)
    moved = {}
    for source in record["inputs"]:
        if source.get("relative_path") and not Path(source["path"]).exists():
            beside = (path.parent / source["relative_path"]).resolve()
            if beside.exists():
                moved[source["path"]] = str(beside)

    def follow(value: Any) -> Any:
        if isinstance(value, dict):
            return {key: follow(item) for key, item in value.items()}
        if isinstance(value, list):
            return [follow(item) for item in value]
        return moved.get(value, value)

    return dict(follow(record["scenario"]))
