"""What the studies of a `Scenario` share."""

from pathlib import Path

from harmattan.api.request import Request
from harmattan.scenario.loading import load_scenario
from harmattan.scenario.settings import Scenario
from harmattan.settings.loading import PathLike


def scenario_of(request: Request) -> Scenario:
    """The scenario that a command's file and flags describe."""
    settings, preset = dict(request.settings), request.flags.get("preset")
    if "wind.height_m" in settings and "wind" not in request.flags:
        height = settings.pop("wind.height_m")
        without = load_scenario(request.file, preset=preset, settings=settings)
        # With no wind grid of the user's, the height can only be that of the sites' masts.
        for_sites = without.sites.file and not (without.wind.files or without.wind.from_table)
        settings["sites.wind_height_m" if for_sites else "wind.height_m"] = height
    return load_scenario(request.file, preset=preset, settings=settings)


def record_path(source: Scenario | PathLike | None) -> Path | None:
    """The `run.json` that a scenario came from, or None if it came from anything else."""
    if source is None or isinstance(source, Scenario) or Path(source).suffix.lower() != ".json":
        return None
    return Path(source)
