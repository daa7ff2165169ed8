"""Each place's hours as a CSV, which PyPSA and `firm --profiles` both read."""

import re
from collections.abc import Iterable
from functools import cache
from pathlib import Path

import numpy as np
import pandas as pd

from harmattan.core.arrays import HOURS_PER_YEAR
from harmattan.hourly.profiles import Profiles
from harmattan.present.exports.csv_file import write_csv

_DEVICES = re.compile(r"con|prn|aux|nul|(com|lpt)\d")  # Windows has no such files
_LONGEST_NAME = 50
_DIGITS = 6


def file_names(names: Iterable[str]) -> list[str]:
    """A CSV file name for each place: valid on any system, and unique whatever the case."""
    taken: dict[str, None] = {}
    for name in names:
        stem = re.sub(r"[\W_]+", "-", name.casefold())[:_LONGEST_NAME].strip("-") or "place"
        free, count = stem, 1
        while free in taken or _DEVICES.fullmatch(free):
            count += 1
            free = f"{stem}-{count}"
        taken[free] = None
    return [f"{stem}.csv" for stem in taken]


def write_profiles(profiles: Profiles, path: Path) -> None:
    """Write one row an hour: its time, each technology's output per MW, and the load in MW."""
    decimals = _DIGITS - int(np.log10(profiles.load.max() or 1))
    columns = {
        "snapshot": _snapshots(len(profiles.load)),
        **dict(zip(profiles.per_unit, profiles.output.round(_DIGITS), strict=True)),
        "load_mw": profiles.load.round(decimals),
    }
    write_csv(pd.DataFrame(columns), path)


@cache
def _snapshots(hours: int) -> list[str]:
    """Time stamps. The years are only labels: 2024 if leap, else 365-day years from 2025."""
    is_leap = hours == HOURS_PER_YEAR + 24
    start = np.datetime64("2024-01-01T00:00" if is_leap else "2025-01-01T00:00")
    stamps = (start + np.arange(hours + hours // 1000) * np.timedelta64(60, "m")).astype(str)
    kept = [stamp for stamp in stamps.tolist() if is_leap or "-02-29" not in stamp]
    return [stamp.replace("T", " ") for stamp in kept[:hours]]
