"""Made-up years with known values, and the calls that read them back."""

from pathlib import Path
from types import SimpleNamespace

import numpy as np
import pandas as pd

from harmattan.core.sources import Log
from harmattan.readers.weather.dataset import local_hours, origin
from harmattan.readers.weather.files import read_site_weather
from harmattan.readers.weather.station import local_times, read_station
from harmattan.settings.fields import TableFile
from harmattan.settings.loads import Load
from harmattan.studies.local.locality import site_of
from harmattan.studies.village.load import hourly_load_and_peak_kw

HOURS = pd.date_range("2023-01-01", periods=8760, freq="h")
BAUCHI = (9.84, 10.31)
_DRAWS = np.random.default_rng(0)
_ARCH = np.maximum(0, np.cos((np.arange(24) - 11.5) / 12 * np.pi))
GHI = np.round(np.outer(_DRAWS.uniform(500, 950, 365), _ARCH)).ravel()
AIR = np.round(_DRAWS.uniform(20, 35, 8760), 1)
WIND = np.round(4 * _DRAWS.weibull(2, 8760), 1)
LOAD = np.round(_DRAWS.uniform(2, 40, 8760), 1)
DAY = LOAD[:24]


def hour_of_year(times):
    """29 February repeats the 28th."""
    day = times.day_of_year - 1 - (times.is_leap_year & (times.day_of_year >= 60))
    return np.asarray(day * 24 + times.hour)


def saved(content, name="series.csv", above="", below=""):
    if isinstance(content, dict):
        content = pd.DataFrame(content).to_csv(index=False, lineterminator="\n")
    Path(name).write_text(above + content + below, encoding="utf-8")
    return Path(name)


def weather(path, point=BAUCHI, **options):
    """Each variable on the place's own clock, and the notes."""
    log = Log()
    read = read_site_weather(TableFile(file=path, **options), site_of(point, None, 1), log)
    return SimpleNamespace(**{name: local_hours(read, name) for name in read}), log


def records(path, unit=None, height=None, point=None, **options):
    log = Log()
    read = read_station(TableFile(file=path, **options), unit, height, site_of(point, None), log)
    values = {name: read[name].to_numpy()[0] for name in read}
    height_m = origin(read, "wind_m_s").height_m
    return SimpleNamespace(times=local_times(read), height_m=height_m, **values), log


def load(**settings):
    log = Log()
    return *hourly_load_and_peak_kw(Load(**settings), 1, log), log


def warned(log, words):
    return any(words in warning for warning in log.warnings)
