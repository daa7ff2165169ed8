"""Power curves: a bundled one, or the user's table."""

from pathlib import Path

import numpy as np

from harmattan.core.arrays import Array, first
from harmattan.core.errors import HarmattanError, Mend, listing
from harmattan.core.sources import Log
from harmattan.readers.tables.columns import Quantity
from harmattan.readers.tables.table import RawTable, read_table
from harmattan.readers.tables.units import POWER, SPEED, Unit
from harmattan.settings.fields import TableFile
from harmattan.technology.wind.catalogue import GENERIC_FILE, REAL_CREDIT, REAL_FILE, catalogue
from harmattan.technology.wind.physics import PowerCurve
from harmattan.technology.wind.settings import Wind

_SHARES = (
    Unit("%", r"pct( rated)?", 0.01, "share"),
    Unit("share of rated", r"pu|p u|per unit|normali[sz]ed|fraction", 1.0, "share"),
)
CURVE_COLUMNS = {
    "speed": Quantity(
        (r"(wind ?)?(speed|velocity)", r"v|ws|u|wind"),
        SPEED,
        "m/s",
        loose=(r"\w*(speed|velocity)\w*", r"v|ws|u|wind"),
        others={r"rotor|rpm|tip|generator": "the rotor's speed"},
        low=0,
    ),
    "power": Quantity(
        (r"(power|output|p)( output)?", r"[km]w", "value"),
        POWER + _SHARES,
        "kW",
        loose=(r"\w*(power|output)\w*", "kw|p"),
        others={
            r"cp|c p|(power )?coeff\w*|efficiency": "a power coefficient, not power",
            r"ct|thrust": "thrust",
            r"density|sound|noise": "another kind of power",
        },
    ),
}
_MAX_RATED_KW = 30_000
_BETZ_LIMIT = 16 / 27
_MOST_STANDBY_DRAW = 0.1  # of the peak


def read_power_curve(settings: Wind, log: Log) -> PowerCurve:
    """Return the user's power curve, else that of the one turbine that the settings name."""
    if settings.power_curve_file:
        return read_curve_table(settings.power_curve_file, log)
    turbine = catalogue()[str(settings.turbine)]
    if turbine.is_generic:
        log.read("power_curve", GENERIC_FILE, source=f"Generic {turbine.name} turbine", unit="kW")
    else:
        log.read("power_curve", REAL_FILE, source=f"{turbine.name}, from {REAL_CREDIT}", unit="kW")
    towers, hub = turbine.hub_heights_m, settings.hub_m
    if towers and not min(towers) <= hub <= max(towers):
        log.warn(
            "hub-height-not-built",
            f"{turbine.name} is built with a hub at {listing(f'{h:g}' for h in towers)} m, but "
            f"wind.hub_height_m puts it at {hub:g} m. For its own, remove that setting.",
            Mend("wind.hub_height_m", tuple(f"{tower:g}" for tower in towers)),
        )
    elif not (towers or turbine.is_generic):
        log.infer(
            "hub-height-assumed",
            f"{turbine.name} has no listed hub height, and stands at {hub:g} m.",
            Mend("wind.hub_height_m"),
        )
    return PowerCurve(turbine.speeds_m_s, turbine.power_kw, turbine.rated_kw, not turbine.rated_kw)


def read_curve_table(path: Path, log: Log) -> PowerCurve:
    """Return the power curve in a table of speed and of power, in kW or as shares."""
    table = read_table(TableFile(file=path), CURVE_COLUMNS, "", log)
    table.require("speed", "power")
    speed, written = table.complete_values("speed"), table.complete_values("power")
    power = np.maximum(written, 0)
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
    _refuse_coefficient(table, speed[:end], power[:end])
    if (row := first(written < -_MOST_STANDBY_DRAW * power.max())) is not None:
        raise table.fault("power", row, "is too far below zero for standby draw. Correct it")
    if (written < 0).any():
        log.infer(
            "standby-draw-ignored",
            f"{path.name}: output below zero is standby draw, and is taken as 0.",
        )
    if speed[end - 1] < 18:
        log.warn(
            "cut-out-low",
            f"{path.name} ends at {speed[end - 1]:g} m/s, which is taken as the cut-out.",
        )
    unit = table.unit("power")
    is_share = unit.kind == "share" if unit else abs(power.max() - 1) < 0.005
    log.read("power_curve", path, unit="share of rated power" if is_share else "kW")
    if is_share:
        log.infer(
            "power-curve-in-shares",
            f"{path.name}: it gives shares of rated power, so turbines are not counted.",
        )
    return PowerCurve(tuple(speed[:end].tolist()), tuple(power[:end].tolist()), None, is_share)


def _refuse_coefficient(table: RawTable, speed: Array, power: Array) -> None:
    """Refuse a curve of the power coefficient (Cp). Unlike power, it peaks early and falls."""
    peak, unit = power.max(), table.unit("power")
    falls = power[-1] < 0.8 * peak
    half_at = np.interp(peak / 2, np.maximum.accumulate(power), speed)
    early = half_at < 5 or power[0] > peak / 2
    small = peak <= _BETZ_LIMIT
    # Real power falls this far below its peak only in turbines of a few kW, which furl.
    in_percent = 10 < peak <= 100 * _BETZ_LIMIT and power[-1] < peak / 3
    by_size = unit is None and ((small and falls) or in_percent)
    if by_size or (early and (falls or small) and peak <= 100):
        raise HarmattanError(
            f"{table.path}: '{table.header('power')}' peaks at {peak:.3g}, at "
            f"{speed[power.argmax()]:g} m/s. That is the shape of a power coefficient (Cp), not "
            "of power. Give the turbine's output, under the header 'power (kW)'."
        )
