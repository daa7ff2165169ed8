"""From preset, file and overrides to one validated scenario."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

from harmattan.core.errors import HarmattanError, Mend, suggestion
from harmattan.core.text_files import read_toml
from harmattan.nigeria.priced_settings import with_prices
from harmattan.scenario.settings import PRESETS, Scenario
from harmattan.scenario.uncertainty import Uncertainty
from harmattan.settings.loading import PathLike, with_settings
from harmattan.settings.merging import Layer, anchored, assigned, flattened, merged, validated
from harmattan.settings.run_record import recorded_scenario, without_derived
from harmattan.technology.registry import technologies

_USD, _NGN = "finance.tariff_usd_per_kwh", "finance.tariff_ngn_per_kwh"


def load_scenario(
    source: Scenario | PathLike | None = None,
    *,
    preset: str | None = None,
    prices: str | None = None,
    settings: Mapping[str, Any] | None = None,
) -> Scenario:
    """Build a scenario. `settings` override `preset`, which overrides `source`.

    Args:
        source: A scenario TOML file, the `run.json` of an earlier run, or a scenario.
        preset: `"study-2020"`.
        prices: `"nigeria-2026"` or `"world-2024"`: the set for every price that is left out.
        settings: Values by dotted key, such as `{"finance.tariff_usd_per_kwh": 0.12}`.
    """
    settings = with_prices(settings, prices)
    origin, layer = "Settings", {}
    if isinstance(source, Scenario):
        record = scenario_record(source)
        layer = without_derived(record["scenario"], record["derived"])
    elif source is not None:
        path = Path(source)
        origin = str(path)
        if path.suffix.lower() == ".json":
            layer = recorded_scenario(path)
        else:
            layer = anchored(read_toml(path), path.parent)
            layer = _overlaid(_preset(layer.get("preset")), layer)
    layer = _overlaid(layer, _preset(preset))
    overrides = with_settings(Scenario, {}, settings)
    if "preset" in overrides:
        layer = _overlaid(layer, _preset(overrides["preset"]))
    if settings and origin != "Settings":
        origin += " with the options given"
    return validated(Scenario, _overlaid(layer, overrides), origin)


def scenario_record(scenario: Scenario) -> dict[str, Layer]:
    """The scenario's part of `run.json`: every setting, and the prices that were derived."""
    settings = scenario.model_dump(mode="json")
    values = flattened(settings)
    return {"scenario": settings, "derived": {key: values[key] for key in scenario.derived_keys()}}


def _preset(name: Any) -> Layer:
    if name is None:
        return {}
    if str(name).lower() not in PRESETS:
        raise HarmattanError(
            f"There is no preset '{name}'. {suggestion(str(name), PRESETS)}",
            Mend("preset", tuple(PRESETS)),
        )
    return PRESETS[str(name).lower()]


def _overlaid(below: Layer, above: Layer) -> Layer:
    """Merge two layers of settings, and drop old values that a new one contradicts."""
    out = merged(below, above)
    old, new = flattened(below), flattened(above)
    if new.get(_NGN) is not None and _USD not in new:
        out = assigned(out, _USD, None)
    elif new.get(_USD) is not None and _NGN not in new and old.get(_NGN) is not None:
        # The tariff stays in naira and keeps its depreciation. Only its starting value changes.
        out = assigned(out, _NGN, None)
        dollars = {key: out["finance"].get(key) for key in ("tariff_usd_per_kwh", "ngn_per_usd")}
        given = {key: value for key, value in dollars.items() if value is not None}
        finance = validated(Scenario, {"finance": given}, "Settings").finance
        out = assigned(assigned(out, _USD, None), _NGN, finance.tariff * finance.ngn_per_usd)
    for technology, own_keys in ((one.name, one.file_keys) for one in technologies()):
        files = f"{technology}.files"
        if new.get(files):
            # Settings that described the old file do not apply to the new one.
            stale = ("variable", "crs", "decimal", *own_keys)
            replaced = old.get(files) and old[files] != new[files]
            for key in (f"{technology}.{name}" for name in stale if replaced):
                if key in old and key not in new:
                    out = assigned(out, key, None)
            if f"{technology}.from_table" not in new:
                out = assigned(out, f"{technology}.from_table", False)
    return _with_default_spreads(out, above)


def _with_default_spreads(layer: Layer, above: Layer) -> Layer:
    """A spread that names its distribution replaces the old one; a bare `sd_pct` resizes it."""
    spreads = above.get("uncertainty")
    for name, spread in spreads.items() if isinstance(spreads, dict) else ():
        field = Uncertainty.model_fields.get(name)
        if isinstance(spread, dict) and field and hasattr(field.default, "distribution"):
            if "distribution" in spread:
                layer = assigned(layer, f"uncertainty.{name}", spread)
            elif "distribution" not in layer["uncertainty"][name]:
                key = f"uncertainty.{name}.distribution"
                layer = assigned(layer, key, field.default.distribution)
    return layer
