"""What `village`, `pump` and `appraise` share: their settings file, and the choice of a map."""

from collections.abc import Mapping
from pathlib import Path

from harmattan.api.request import Request
from harmattan.core.errors import HarmattanError
from harmattan.settings.loading import PathLike
from harmattan.studies.catalogue import example_file

Overrides = Mapping[str, object] | None


def settings_file(tool: str, file: PathLike | None, example: str | None) -> Path | None:
    """The user's file, or the example's, or None if neither is given."""
    if file is not None and example is not None:
        raise HarmattanError(f"Give {file} or the example '{example}', not both.")
    if example is not None:
        return example_file(tool, example)
    return None if file is None else Path(file)


def asks_for_map(request: Request) -> bool:
    """Whether `village` or `pump` is to cover many places."""
    return any(name in request.flags for name in ("all_regions", "sites", "regions"))


def site_or_map_settings(request: Request) -> dict[str, object]:
    """The request's settings. A flag for one site is refused for a map, and the reverse."""
    settings, flags = dict(request.settings), request.flags
    if not asks_for_map(request):
        if "rates" in flags or "table" in flags:
            raise HarmattanError(
                "--rates and --table are for a map: add --all-regions. For one site, use --rate."
            )
    elif "at" in flags or "html" in flags:
        raise HarmattanError(
            "--at and --html are for one site. A map's files go in the folder given by --out."
        )
    elif "xlsx" in flags:
        raise HarmattanError("--xlsx is for one site. A map's tables go in the folder of --out.")
    elif "rate" in flags and "rates" not in flags:
        settings["finance.discount_rates_pct"] = [settings["finance.discount_rate_pct"]]
    return settings
