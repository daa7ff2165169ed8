"""Wind speed to capacity factor."""

import math
from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from harmattan.core.arrays import Array, Values
from harmattan.technology.wind.air import STANDARD_DENSITY_KG_M3

WEIBULL_K_RANGE = (1.0, 5.0)
_TABLE_STEP_M_S = 0.02
_TABLE_TOP_M_S = 40.0
_TABLE_STEP_K = 0.05
# A grid's cells take the nearest entry of a finer lookup table, with an error under 0.03%.
_FINE_STEPS_PER_M_S = 2048


@dataclass(frozen=True)
class PowerCurve:
    """Output at standard air density: linear between points, zero outside them.

    The last point is the cut-out.
    """

    speeds_m_s: tuple[float, ...]
    power_kw: tuple[float, ...]
    rating: float | None = None  # where it is not the peak, as for many small turbines
    is_relative: bool = False  # shares of a rating that is not known

    @property
    def rated_kw(self) -> float:
        """The rating, else the curve's peak. NaN for a curve of shares."""
        return np.nan if self.is_relative else self.rating or max(self.power_kw)

    @property
    def cut_out_m_s(self) -> float:
        """The speed above which the turbine stops."""
        return self.speeds_m_s[-1]

    @property
    def shares(self) -> Array:
        """The output at each of `speeds_m_s`, as a share of the rating."""
        return np.array(self.power_kw) / (self.rating or max(self.power_kw))


def shear_factor(from_m: float, to_m: float, exponent: Values) -> Values:
    """Return the speed at `to_m` over that at `from_m`, by the power law."""
    return (to_m / from_m) ** exponent


def shear_exponent(from_m: float, to_m: float, log_roughness: Array) -> Array:
    """Return the power law's exponent that matches a logarithmic profile between two heights.

    `log_roughness` is the natural logarithm of the roughness length in m.

    That profile fails among the trees and roofs themselves, so the roughness length is taken as at
    most a tenth of the lower height.
    """
    low, high = np.log(sorted((from_m, to_m)), dtype=np.float32)
    above = np.maximum(low - log_roughness, np.float32(np.log(10)))
    return np.asarray(np.log1p((high - low) / above) / (high - low) if high > low else 1 / above)


def density_speed_factor(density_kg_m3: Values) -> Array:
    """Return the factor that turns a speed into its equal in standard air (IEC 61400-12-1)."""
    return np.asarray(np.cbrt(np.divide(density_kg_m3, STANDARD_DENSITY_KG_M3)))


def weibull_mean(scale: Values, k: Values) -> Array:
    """Return the mean of a Weibull distribution of shape `k`, in the unit of its scale."""
    from scipy.special import gamma

    return np.asarray(scale * gamma(1 + 1 / k))


def linear_capacity_factor(speed_m_s: Values, rated_kw: float, rotor_diameter_m: float) -> Array:
    """Return `0.087 v - rated / D²` (Saturday and Aderibigbe 2020), clamped to 0..1."""
    return np.asarray(np.clip(0.087 * speed_m_s - rated_kw / rotor_diameter_m**2, 0.0, 1.0))


def instant_capacity_factor(curve: PowerCurve, speed_m_s: Array, thin_air: Values = 1.0) -> Array:
    """Return gross output as a share of the rating at each hub speed.

    `thin_air` is the `density_speed_factor`.
    """
    share = np.interp(speed_m_s * thin_air, curve.speeds_m_s, curve.shares, left=0.0)
    return np.where(speed_m_s > curve.cut_out_m_s, 0.0, share)


def tabled_capacity_factor(
    curve: PowerCurve, stored: Array, to_hub: Array, thin_air: Array
) -> Array:
    """Return `instant_capacity_factor` of `stored * to_hub`, from a fast lookup table.

    A missing speed gives 0.
    """
    share = _nearest(_fine_curve(curve), stored, to_hub * thin_air)
    if np.fmax.reduce(stored, axis=None) * to_hub.max() > curve.cut_out_m_s:
        share[stored * to_hub > curve.cut_out_m_s] = 0
    return share


def weibull_capacity_factor(
    curve: PowerCurve, mean_m_s: Array, k: Values, thin_air: Values = 1.0
) -> Array:
    """Return the gross capacity factor at each mean hub speed, for a Weibull shape `k`.

    It is the power curve integrated over the distribution. Air density shifts the curve but not the
    cut-out. So the result is the output of a turbine that never stops, less its output above the
    cut-out. Both come from lookup tables of the exact integrals.
    """
    mean = np.asarray(mean_m_s)
    if np.ndim(k) == 0 and mean.dtype == np.float32:
        running, stopped = _fine_tables(curve, float(k))
        out = _nearest(running, mean, thin_air)
        out -= _nearest(stopped, mean, 1.0)
    elif np.ndim(k) == 0:
        running, stopped = _tables(curve, float(k))
        out = _look_up(running, mean * thin_air) - _look_up(stopped, mean)
    else:
        low, high = WEIBULL_K_RANGE
        running, stopped = _tables_by_k(curve)
        position = (np.clip(np.nan_to_num(k, nan=2.0), low, high) - low) / _TABLE_STEP_K
        row = np.minimum(position.astype(np.intp), len(running) - 2)
        below, above = (
            _look_up(running, mean * thin_air, at) - _look_up(stopped, mean, at)
            for at in (row, row + 1)
        )
        out = np.where(np.isnan(k), np.nan, below + (position - row) * (above - below))
    return np.asarray(np.maximum(out, 0))


@lru_cache(maxsize=16)
def _tables(curve: PowerCurve, k: float) -> tuple[Array, Array]:
    """By mean speed: output with no cut-out, and what the cut-out takes from it."""
    from scipy.special import gammainc

    mean = np.arange(0.0, _TABLE_TOP_M_S + 2 * _TABLE_STEP_M_S, _TABLE_STEP_M_S)
    mean[0] = 1e-6
    speeds, shares = np.array(curve.speeds_m_s), curve.shares
    reduced = (speeds / (mean[:, None] / math.gamma(1 + 1 / k))) ** k
    # Integrating by parts: each straight piece of the curve adds its slope times the integral of
    # the Weibull survival function, which is an incomplete gamma function.
    survival_integral = mean[:, None] * gammainc(1 / k, reduced)
    running = np.diff(survival_integral, axis=1) @ (np.diff(shares) / np.diff(speeds))
    running += shares[0] * np.exp(-reduced[:, 0])
    stopped = shares[-1] * np.exp(-reduced[:, -1])
    # Subnormal floats are slow to multiply, and mean nothing here.
    running, stopped = (np.where(t < 1e-12, 0, t).astype(np.float32) for t in (running, stopped))
    return running, stopped


def _fine(speeds_m_s: Array, values: Array, missing: float) -> Array:
    """A lookup table at fine steps of speed. Its first entry is for a missing speed."""
    fine = np.arange(_TABLE_TOP_M_S * _FINE_STEPS_PER_M_S) / _FINE_STEPS_PER_M_S
    return np.append(missing, np.interp(fine, speeds_m_s, values, left=0.0)).astype(np.float32)


@lru_cache(maxsize=16)
def _fine_curve(curve: PowerCurve) -> Array:
    return _fine(np.array(curve.speeds_m_s), curve.shares, 0.0)


@lru_cache(maxsize=16)
def _fine_tables(curve: PowerCurve, k: float) -> list[Array]:
    return [_fine(np.arange(len(t)) * _TABLE_STEP_M_S, t, np.nan) for t in _tables(curve, k)]


def _nearest(fine: Array, speed_m_s: Array, factor: Values) -> Array:
    position = speed_m_s * (np.float32(_FINE_STEPS_PER_M_S) * factor)
    position += 1.5  # 0.5 to round, and 1 to pass the entry for a missing speed
    with np.errstate(invalid="ignore"):  # NaN casts to 0 or less, and so takes the first entry
        return fine.take(position.astype(np.intp), mode="clip")


@lru_cache(maxsize=4)
def _tables_by_k(curve: PowerCurve) -> tuple[Array, Array]:
    low, high = WEIBULL_K_RANGE
    shapes = np.arange(low, high + _TABLE_STEP_K / 2, _TABLE_STEP_K)
    running, stopped = zip(*(_tables.__wrapped__(curve, k) for k in shapes), strict=True)
    return np.stack(running), np.stack(stopped)


def _look_up(table: Array, mean_m_s: Array, row: Array | None = None) -> Array:
    """Linear interpolation on the tables' even steps, several times faster than `np.interp`."""
    position = np.minimum(mean_m_s, _TABLE_TOP_M_S) * (1 / _TABLE_STEP_M_S)
    whole = np.floor(position)
    with np.errstate(invalid="ignore"):  # NaN gives any index; the result stays NaN
        index = whole.astype(np.intp)
    if row is not None:
        index = index + row * table.shape[1]
    flat = table.ravel()
    position -= whole
    position *= np.diff(flat).take(index, mode="clip")
    position += flat.take(index, mode="clip")
    return np.asarray(position)
