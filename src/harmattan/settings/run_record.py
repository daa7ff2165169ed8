"""Reading `run.json`, the record of a run, in today's format or an earlier one."""

from pathlib import Path
from typing import Any, NotRequired, TypedDict, cast

from harmattan.core.errors import HarmattanError
from harmattan.core.text_files import read_json
from harmattan.settings.merging import Layer, assigned, flattened, merged

RECORD_NAME = "run.json"
RECORD_VERSION = 3
# What a run of format 1 or 2 did without saying, where today's default does otherwise.
_AS_IN_FORMAT_2: Layer = {
    "wind": {"realistic_towers": False},
    "battery": {"fade_pct": 0},
    "firm": {
        "backup_capex_usd_per_kw": 0,
        "modelled_wind": False,
        "correct_low_wind": False,
        "same_sun_everywhere": True,
    },
}
# Other commands warn that these sections have no effect, so only runs of `firm` are given them.
_ONLY_FOR_FIRM = ("battery", "firm")
# What a format-1 run did without saying, where today's default does otherwise.
_AS_IN_FORMAT_1: Layer = {
    "siting": {"land_cover": False, "least_connection_usd_per_km": 0},
    "uncertainty": {"same_for_all_places": True},
}
# These layers share a file with wind and sunshine, but hold the values that they held then.
_UNCHANGED_SINCE_FORMAT_1 = ("temperature", "elevation", "tilt_gain")


class StoredInput(TypedDict):
    """One input file, as `run.json` records it."""

    role: str
    name: str
    path: str
    sha256: str
    relative_path: NotRequired[str]  # from the run's folder
    unit: NotRequired[str | None]
    bundled: NotRequired[bool]
    unchanged: NotRequired[bool]  # set by a migration: the file differs, but not the values read


class StoredRun(TypedDict):
    """The parts of `run.json` that are needed to repeat a run."""

    format_version: int
    scenario: Layer
    inputs: list[StoredInput]
    tool: NotRequired[str]
    version: NotRequired[str]
    derived: NotRequired[Layer]  # by dotted key, the values that were worked out and not given


def read_record(path: Path) -> StoredRun:
    """Return a run's record, with the settings added that an older format left unsaid."""
    record = read_json(path)
    shape = {"format_version": int, "scenario": dict, "inputs": list}
    if not isinstance(record, dict) or any(
        not isinstance(record.get(key), kind) for key, kind in shape.items()
    ):
        raise HarmattanError(
            f"{path}: this is not a {RECORD_NAME} written by `harmattan screen`. "
            "A scenario is a TOML file; `harmattan init` writes one."
        )
    run = cast(StoredRun, record)
    if run["format_version"] > RECORD_VERSION:
        raise HarmattanError(f"{path}: written by a newer harmattan. Upgrade to open it.")
    if run["format_version"] == 1:
        run = _from_format_1(run)
    if run["format_version"] <= 2:
        run = _from_format_2(run)
    return run


def _from_format_2(record: StoredRun) -> StoredRun:
    unused = () if record.get("tool") == "firm" else _ONLY_FOR_FIRM
    as_run = {name: section for name, section in _AS_IN_FORMAT_2.items() if name not in unused}
    # These warn where they have no effect, so only the runs that need them are given them.
    if any(entry["role"] == "wind" and entry.get("bundled") for entry in record["inputs"]):
        as_run = assigned(as_run, "wind.calibration", "states")
    if any(flattened(record["scenario"]).get(key) for key in ("regions.file", "sites.file")):
        as_run = assigned(as_run, "demand.lga_shares", False)
    scenario = merged(as_run, record["scenario"])
    # Every place was then at UTC+1. Loads must now meet the weather on the place's own clock.
    if flattened(scenario).get("firm.load.utc_offset_h") == 1:
        scenario = assigned(scenario, "firm.load.utc_offset_h", None)
    return record | {"scenario": scenario}


def _from_format_1(record: StoredRun) -> StoredRun:
    scenario = merged(_AS_IN_FORMAT_1, record["scenario"])
    given = flattened(scenario)
    # The user's own wind went to the hub with an exponent of 1/7.
    own_wind = [entry.get("unit") or "" for entry in record["inputs"] if entry["role"] == "wind"]
    at_hub = all(
        unit.endswith(f" at {given.get('wind.hub_height_m', 100):g} m") for unit in own_wind
    )
    moved = (given.get("wind.files") and not at_hub) or given.get("wind.from_table")
    if given.get("wind.shear_exponent") is None and (moved or given.get("sites.file")):
        scenario = assigned(scenario, "wind.shear_exponent", 1 / 7)
    inputs: list[StoredInput] = [
        {**entry, "unchanged": entry["role"] in _UNCHANGED_SINCE_FORMAT_1}
        for entry in record["inputs"]
    ]
    return record | {"scenario": scenario, "inputs": inputs}


def recorded_scenario(path: Path) -> Layer:
    """Return a run's settings. An input that moved along with the run's folder is found again."""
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

    return without_derived(follow(record["scenario"]), record.get("derived"))


def without_derived(scenario: Layer, derived: Any) -> Layer:
    """Return the scenario without its derived prices, so that they are worked out again.

    One that has since been edited in the record counts as given.
    """
    values = flattened(scenario)
    for key, value in derived.items() if isinstance(derived, dict) else ():
        if key in values and values[key] == value:
            scenario = assigned(scenario, key, None)
    return scenario
