"""Resource grids as pictures that line up with the borders on a Web Mercator map."""

import base64
import io
from dataclasses import dataclass

import numpy as np
from PIL import Image, ImageColor
from rasterio.features import rasterize
from rasterio.transform import from_bounds
from shapely import total_bounds, transform

from harmattan.arrays import Array
from harmattan.inputs.earth import Bounds
from harmattan.screening.regional import Surveyed

_PIXELS = 800
_COLOURS = {
    "wind": (
        "#ffffd9",
        "#edf8b1",
        "#c7e9b4",
        "#7fcdbb",
        "#41b6c4",
        "#1d91c0",
        "#225ea8",
        "#0c2c84",
    ),
    "solar": (
        "#ffffe5",
        "#fff7bc",
        "#fee391",
        "#fec44f",
        "#fe9929",
        "#ec7014",
        "#cc4c02",
        "#8c2d04",
    ),
}  # ColorBrewer's YlGnBu and YlOrBr, by Cynthia Brewer


@dataclass(frozen=True)
class Overlay:
    image_url: str
    bounds: Bounds
    legend: dict[str, object]


def _mercator(lat: Array) -> Array:
    return np.asarray(np.degrees(np.arcsinh(np.tan(np.radians(np.clip(lat, -85, 85))))))


def resource_overlay(surveyed: Surveyed, shapes: Array, missing: str) -> Overlay | None:
    """Drawn from the cells that the pass kept, so the file is not read again."""
    if not surveyed.survey.preview:
        return None
    bounds: Bounds = tuple(total_bounds(shapes).tolist())
    west, south, east, north = bounds
    bottom, top = _mercator(np.array([south, north]))
    pixel = max(east - west, top - bottom) / _PIXELS
    width, height = (max(1, round(side / pixel)) for side in (east - west, top - bottom))
    # Rows are even in Mercator and not in latitude, because Leaflet stretches pictures linearly.
    lon = west + (np.arange(width) + 0.5) * (east - west) / width
    northing = top - (np.arange(height) + 0.5) * (top - bottom) / height
    values = _preview_at(
        surveyed, lon[None, :], np.degrees(np.arctan(np.sinh(np.radians(northing))))[:, None]
    )
    projected = transform(shapes, lambda p: np.c_[p[:, 0], _mercator(p[:, 1])])
    inside = rasterize(
        projected,
        (height, width),
        transform=from_bounds(west, bottom, east, top, width, height),
        dtype="uint8",
    )
    known = values[np.isfinite(values) & (inside > 0)]
    if not len(known):
        return None

    colours = _COLOURS[surveyed.job.technology]
    low, high = np.percentile(known, [1, 99])
    step = next(
        s
        for s in (0.01, 0.02, 0.05, 0.1, 0.2, 0.25, 0.5, 1, 2, 50)
        if s * len(colours) >= high - low
    )
    breaks = (round((low + high) / 2 / step) + np.arange(len(colours) - 1) - 3) * step
    classes = np.where(np.isnan(values), len(colours), np.digitize(values, breaks, right=True))
    picture = Image.fromarray(((classes + 1) * inside).astype(np.uint8))
    picture.putpalette(
        [part for colour in ("#fff", *colours, missing) for part in ImageColor.getrgb(colour)]
    )
    file = io.BytesIO()
    picture.save(file, "PNG", transparency=0)
    resource = surveyed.job.model.resource
    name = (
        "Mean wind speed"
        if resource.technology == "wind"
        else f"Sunshine ({resource.quantity.upper()})"
    )
    legend = {
        "title": f"{name}, {resource.unit}",
        "breaks": breaks.round(2).tolist(),
        "colours": colours,
    }
    return Overlay(
        f"data:image/png;base64,{base64.b64encode(file.getvalue()).decode()}", bounds, legend
    )


def _preview_at(surveyed: Surveyed, lon: Array, lat: Array) -> Array:
    rows, cols, on_grid = surveyed.plan.source.cells_at(lon, lat)
    stride, window = surveyed.plan.preview_stride, surveyed.plan.source_window
    top, left = window.row // stride, window.col // stride
    kept = np.full((window.height // stride + 2, window.width // stride + 2), np.nan, np.float32)
    for row, col, piece in surveyed.survey.preview:
        kept[row - top :, col - left :][: piece.shape[0], : piece.shape[1]] = piece
    at = (
        np.clip(rows // stride - top, 0, len(kept) - 1),
        np.clip(cols // stride - left, 0, kept.shape[1] - 1),
    )
    return np.where(on_grid, kept[at], np.nan)
