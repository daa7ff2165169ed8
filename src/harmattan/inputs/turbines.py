"""Power curves: the bundled generic ones, or the user's table."""

import json
from pathlib import Path

import numpy as np

from harmattan.errors import HarmattanError
from harmattan.inputs import units
from harmattan.inputs.sources import BUNDLED, Log
from harmattan.inputs.tables import header_words, read_table
from harmattan.models.wind import PowerCurve
from harmattan.scenario.fields import TableFile
from harmattan.scenario.technology import Wind

TURBINES_FILE = BUNDLED / "turbines.json"
CURVE_COLUMNS = {
    "speed": (r".*(speed|velocity).*", r"(v|ws|u|wind)( .*)?"),
    "power": (
        r"(power|output|p)( output)?( (kw|mw|w))?",
        r"(?!.*coefficient).*(power|output|kw).*",
        "value",
    ),
}
_MAX_RATED_KW = 30_000


def read_power_curve(settings: Wind, log: Log) -> PowerCurve:
    if settings.power_curve_file:
        return read_curve_table(settings.power_curve_file, log)
    turbine = json.loads(TURBINES_FILE.read_text())[settings.turbine]
    log.read("power_curve", TURBINES_FILE, source=f"Generic {settings.turbine} turbine", unit="kW")
    return PowerCurve(tuple(turbine["speeds_m_s"]), tuple(turbine["power_kw"]))


def read_curve_table(path: Path, log: Log) -> PowerCurve:
    table = read_table(TableFile(file=path), CURVE_COLUMNS, "", log)
    table.require("speed", "power")
    speed, power = (table.complete_numbers(key, low=0) for key in CURVE_COLUMNS)
    speed = speed * (units.speed_unit(table.header("speed"), within=True) or ("", 1.0))[1]
    words = header_words(table.header("power")).split()
    power = power * (1000 if "mw" in words else 0.001 if "w" in words else 1)
    order = np.argsort(speed, kind="stable")
    speed, power = speed[order], power[order]
    if (np.diff(speed) == 0).any() or (power > 0).sum() < 2 or speed[-1] > 60:
        raise HarmattanError(
            f"{path}: a power curve needs each speed (up to 60 m/s) once, and output at two or "
            "more of them. Check the columns."
        )
    if power.max() > _MAX_RATED_KW:
        raise HarmattanError(
            f"{path}: a peak of {power.max():,.0f} kW is no turbine's. If it is in watts, "
            "name the column 'power (W)'."
        )
    # Zeros after the last output mark the cut-out, not a slope down to nothing.
    end = np.flatnonzero(power)[-1] + 1
    if speed[end - 1] < 18:
        log.warn(f"{path.name} ends at {speed[end - 1]:g} m/s, which is taken as the cut-out.")
    log.read("power_curve", path, unit="kW")
    return PowerCurve(tuple(speed[:end].tolist()), tuple(power[:end].tolist()))
