"""From a file and overrides to validated settings."""

import os
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from harmattan.core.text_files import read_toml
from harmattan.settings.fields import Model
from harmattan.settings.merging import Layer, anchored, assigned, flattened, full_key, validated

PathLike = str | os.PathLike[str]


def load_study(
    model: type[Model], path: Path | None, settings: Mapping[str, Any] | None = None
) -> Model:
    """Return the settings of a village, pump or appraisal file, overridden by `settings`."""
    layer = anchored(read_toml(path), path.parent) if path else {}
    return validated(model, with_settings(model, layer, settings), str(path or "Settings"))


def with_settings(model: type[Model], layer: Layer, settings: Mapping[str, Any] | None) -> Layer:
    """Return `layer` with `settings` applied. Their paths are relative to the working folder."""
    given = flattened(settings or {})
    # A change to one exclusion goes last, or the list of exclusions would overwrite it.
    for key, value in sorted(given.items(), key=lambda item: ".exclude." in item[0]):
        key = full_key(model, key)
        layer = assigned(layer, key, anchored(value, Path.cwd(), key.rpartition(".")[2]))
    return layer
