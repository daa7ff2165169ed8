"""How each option's NPV moves with one setting: sweeps and break-even values."""

import numpy as np

from harmattan.core.arrays import Array
from harmattan.core.errors import HarmattanError
from harmattan.settings.merging import Layer, assigned, validated, value_at
from harmattan.studies.appraise.option_flows import VIEWS, OptionFlows
from harmattan.studies.appraise.results import BreakEvenValue, SweptNpv
from harmattan.studies.appraise.settings import Appraisal


def _keys(layer: Layer, key: str) -> list[str]:
    """Return the keys that `key` stands for: `options.*.x` means every option's numeric `x`."""
    keys, faults = [], []
    for candidate in dict.fromkeys(
        key.replace("*", str(n), 1) for n in range(1, len(layer["options"]) + 1)
    ):
        try:
            float(str(value_at(layer, candidate)).removesuffix("%"))
            keys.append(candidate)
        except HarmattanError as fault:
            faults.append(fault)
        except ValueError:
            faults.append(
                HarmattanError(f"'{key}' holds no number to vary. Give it a value first.")
            )
    if not keys:
        raise faults[0]
    return keys


def _npvs(layer: Layer, keys: list[str], value: float) -> Array:
    """Return NPVs shaped (options, views), with every key set to `value`."""
    for key in keys:
        layer = assigned(layer, key, f"{value}%" if "pct" in key.rpartition(".")[2] else value)
    settings = validated(Appraisal, layer, "A sweep")
    rate = settings.finance.discount_rate_pct / 100
    flows = [[OptionFlows(settings, option, view) for view in VIEWS] for option in settings.options]
    return np.array([[one.npv(rate) for one in views] for views in flows])


def swept(layer: Layer, key: str, values: tuple[float, ...]) -> SweptNpv:
    """Return every option's NPV with the setting `key` at each of `values`."""
    keys = _keys(layer, key)
    if "pct" in key and all(abs(value) < 1 for value in values):
        raise HarmattanError(
            f"The sweep of {key} is in percent, but its values look like fractions. Write 8 for 8%."
        )
    npvs = np.array([_npvs(layer, keys, value) for value in values])
    names = [option["name"] for option in layer["options"]]
    return {
        "key": key,
        "values": values,
        "npv": dict(zip(names, npvs[..., 0].T, strict=True)),
        "economic_npv": dict(zip(names, npvs[..., 1].T, strict=True)),
    }


def break_evens(layer: Layer, key: str) -> list[BreakEvenValue]:
    """Return, for each option that the setting affects, the nearest value that gives zero NPV."""
    from scipy.optimize import brentq  # slow to import, and few appraisals need it

    found: list[BreakEvenValue] = []
    for one in _keys(layer, key):
        now = float(str(value_at(layer, one)).removesuffix("%"))
        reach = (abs(now) or 1.0) * np.geomspace(0.01, 1e4, 25)
        trials = {}
        for value in sorted({0.0, 1.0, 100.0, now, *(now + reach), *(now - reach)}):
            try:
                trials[value] = _npvs(layer, [one], float(value))[:, 0]
            except HarmattanError:
                continue  # beyond what the setting allows
        if isinstance(value_at(layer, one), int) and one.rpartition(".")[2].endswith(
            ("year", "years")
        ):
            raise HarmattanError(
                f"'{key}' counts whole years, so it has no break-even. Sweep it instead."
            )
        values, npvs = np.array(list(trials)), np.array(list(trials.values()))
        for at, option in enumerate(layer["options"]):
            if np.ptp(npvs[:, at]) == 0:
                continue
            crossings = np.flatnonzero(np.diff(npvs[:, at] > 0))
            root = None
            if len(crossings):
                nearest = crossings[np.abs(values[crossings] - now).argmin()]
                root = brentq(
                    lambda v, k=one, i=at: _npvs(layer, [k], v)[i, 0],
                    *values[nearest : nearest + 2],
                    xtol=1e-12,
                )
            found.append({"key": key, "option": option["name"], "now": now, "value": root})
    return found
