"""Drawing maps/*.png: small multiples of technology by rate, and the ranked LCOE chart.

`screen_content` supplies the arguments. A side process imports this module, so it stays clear of
pandas and of the rest of a run.
"""

import io
import warnings
from collections.abc import Callable, Sequence
from functools import partial
from typing import Any

import numpy as np
import shapely
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.collections import PathCollection, PolyCollection
from matplotlib.figure import Figure
from matplotlib.path import Path as Outline
from matplotlib.transforms import Affine2D, Bbox, TransformedBbox
from PIL import Image

from harmattan.core.arrays import Array
from harmattan.present.figures.labels import Label, Lettering
from harmattan.present.style import palette
from harmattan.present.style.figure_style import house_style

DPI = 200
_PANEL_INCHES = 4.0
_ABOVE_PANEL, _BELOW_PANEL = 0.4, 0.65  # inches, for a row's titles and its legend
Head = tuple[str, str, str]


def png_of(build: Callable[..., Figure], *arguments: Any, **content: Any) -> bytes:
    with house_style(), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing")
        canvas = FigureCanvasAgg(build(*arguments, **content))
        canvas.figure.set_dpi(DPI)
        canvas.draw()
    picture, file = Image.fromarray(np.asarray(canvas.buffer_rgba())), io.BytesIO()
    picture.convert("RGB").save(file, "png", dpi=(DPI, DPI), compress_level=3)
    return file.getvalue()


def drawn(name: str, content: dict[str, Any]) -> bytes:
    builds: dict[str, Callable[..., Figure]] = {"npv": npv_maps, "lcoe-ranking": lcoe_ranking}
    return png_of(builds[name], **content)


def warm_up() -> None:
    """Load the fonts and what else matplotlib leaves to first use, while the run computes."""

    def sample() -> Figure:
        figure = Figure(figsize=(1, 1))
        _head(figure, ("a", "a", "a"))
        figure.add_subplot(title="a").plot([0], [0], "o")
        return figure

    png_of(sample)


def outline_path(shape: shapely.Geometry) -> Outline:
    rings = shapely.get_rings(shapely.get_parts(shapely.orient_polygons(shape)))
    return Outline.make_compound_path(
        *(Outline(shapely.get_coordinates(r), closed=True) for r in rings)
    )


def _head(figure: Figure, head: Head) -> None:
    (width, height), (title, terms, caveat) = figure.get_size_inches(), head
    figure.text(0.25 / width, 1 - 0.36 / height, title, size=15, weight="bold")
    figure.text(0.25 / width, 1 - 0.58 / height, terms, color=palette.SOFT)
    if caveat:
        figure.text(0.25 / width, 1 - 0.76 / height, caveat, weight="bold")


def npv_maps(
    head: Head,
    shapes: Array,
    backdrop: Array,
    labels: Sequence[Label],
    towns: Array,
    towns_credit: str,
    rows: Sequence[tuple[str, list[float], list[str], Array]],
) -> Figure:
    """A row has a technology, its classes' breaks, and by rate a title and each shape's colour."""
    paths, behind = ([outline_path(shape) for shape in some] for some in (shapes, backdrop))
    west, south, east, north = shapely.total_bounds(shapes)
    stretch = 1 / np.cos(np.radians((south + north) / 2))
    panel_height = _PANEL_INCHES * float(
        np.clip((north - south) * stretch / (east - west), 0.5, 1.3)
    )
    inches_per_degree = min(_PANEL_INCHES / (east - west), panel_height / (north - south) / stretch)
    lettering = Lettering(towns, (west, east), 1 / (72 * inches_per_degree), stretch)
    names, town_names = lettering.regions(labels), lettering.towns()
    row_height = _ABOVE_PANEL + panel_height + _BELOW_PANEL
    width = max(len(rows[0][2]) * (_PANEL_INCHES + 0.1) + 0.4, 8)
    height = len(rows) * row_height + 0.95
    figure = Figure(figsize=(width, height))
    _head(figure, head)
    if town_names:
        credit = f"Towns: {towns_credit}"
        figure.text(1 - 0.15 / width, 0.08 / height, credit, ha="right", size=7, color=palette.SOFT)

    for row, (technology, breaks, titles, colours) in enumerate(rows):
        bottom = 0.15 + _BELOW_PANEL + (len(rows) - 1 - row) * row_height
        for col, (title, fills) in enumerate(zip(titles, colours, strict=True)):
            left = 0.25 + col * (_PANEL_INCHES + 0.1)
            # No axes: making one for each panel would take a fifth of a second.
            to_figure = (
                Affine2D()
                .translate(-(west + east) / 2, -(south + north) / 2)
                .scale(inches_per_degree, inches_per_degree * stretch)
                .translate(left + _PANEL_INCHES / 2, bottom + panel_height / 2)
            ) + figure.dpi_scale_trans
            panel = TransformedBbox(Bbox.from_extents(west, south, east, north), to_figure)
            ink = np.where(np.isin(fills, palette.DARK), "white", palette.INK)
            for layer in (
                PathCollection(
                    behind,
                    facecolors=palette.BACKDROP,
                    edgecolors="white",
                    linewidths=0.4,
                    clip_box=panel,
                ),
                PathCollection(
                    paths, facecolors=fills, edgecolors="white", linewidths=0.5 if names else 0.1
                ),
                PathCollection(names, facecolors=ink, linewidths=0),
                PathCollection(town_names, color="white", linewidths=1.1),
                PathCollection(town_names, facecolors="black", linewidths=0),
            ):
                layer.set_transform(to_figure)
                figure.add_artist(layer)
            figure.text(
                left / width, (bottom + panel_height + 0.08) / height, title, size=10, weight="bold"
            )
        _legend(figure, (width / 2 - 3.3, bottom - 0.6), technology, breaks)
    return figure


def _legend(
    figure: Figure, corner: tuple[float, float], technology: str, breaks: list[float]
) -> None:
    """Laid out with a class as the unit of width. `corner` is in inches."""
    classes = len(palette.DIVERGING)
    place = Affine2D().scale(6.6 / (classes + 2), 0.18).translate(*corner) + figure.dpi_scale_trans
    patch = np.array([(0, 1), (0.98, 1), (0.98, 1.8), (0, 1.8)])
    patches = [patch + np.array([at, 0]) for at in (*range(classes), classes + 1)]
    colours = [*palette.DIVERGING, palette.MISSING]
    figure.add_artist(PolyCollection(patches, facecolors=colours, transform=place))
    write = partial(figure.text, transform=place)
    ticks = [(at, f"{edge:,g}".replace("-", "−")) for at, edge in enumerate(breaks, 1)]
    for x, text in (*ticks, (classes + 1.5, "No result")):
        write(x, 0.8, text, ha="center", va="top")
    title = f"{technology.capitalize()}: net present value, $/kW"
    write(0, 2.1, "Loses money", color=palette.SOFT)
    write(classes / 2, 2.1, title, ha="center", weight="bold")
    write(classes, 2.1, "Pays", ha="right", color=palette.SOFT)


def lcoe_ranking(
    head: Head,
    count: int,
    rates: list[str],
    middle: int,
    tariff: float,
    panels: Sequence[tuple[str, str, list[str], Array]],
    gas: Sequence[tuple[str, float]],
    gas_note: str,
) -> Figure:
    """A panel has a technology, its colour, up to `count` names in order, and costs by rate.

    `gas` has a label and a cost for each line of new gas power.
    """
    width, height = 0.2 + 4.9 * len(panels), 2.3 + 0.17 * max(count, 6)
    figure = Figure(figsize=(width, height))
    _head(figure, head)
    gas_lines = []
    for col, (technology, colour, names, costs) in enumerate(panels):
        left, rows = 1.35 + 4.9 * col, np.arange(len(names))
        axes = figure.add_axes((left / width, 1.2 / height, 3.5 / width, 1 - 2.3 / height))
        right = 1.08 * max(
            tariff,
            min(costs.max(initial=0), 3 * np.median(costs) if costs.size else 0),
            0.01,
            *(cost for _, cost in gas),
        )
        axes.hlines(
            rows, costs.min(axis=0), costs.max(axis=0), color="#c5cbd1", linewidth=1.2, zorder=1
        )
        for at, (rate, cost) in enumerate(zip(rates, costs, strict=True)):
            marker, face, size = ("o", colour, 5) if at == middle else ("sD^v"[at], "white", 3.5)
            axes.plot(cost, rows, marker, mfc=face, mec=colour, markersize=size, label=rate)
        axes.axvline(
            tariff, color=palette.INK, linestyle="--", linewidth=1, label="Starting tariff"
        )
        for row, (name, cost) in enumerate(zip(names, costs[middle], strict=True)):
            axes.text(-0.015 * right, row, name, ha="right", va="center", size=8)
            if cost > right:
                axes.text(
                    right,
                    row,
                    f"{cost:.2f} →",
                    ha="right",
                    va="center",
                    size=7,
                    backgroundcolor="white",
                )
        axes.set(
            xlim=(0, right),
            ylim=(max(len(names), 1) - 0.4, -0.7),
            yticks=[],
            xlabel="LCOE, $/kWh",
            title=technology.capitalize(),
        )
        axes.grid(axis="x")
        axes.legend(
            loc="upper center",
            bbox_to_anchor=(0.5, -0.42 / (height - 2.3)),
            ncols=5,
            handletextpad=0.3,
            columnspacing=1,
        )
        gas_lines = [
            axes.axvline(cost, color=palette.SOFT, linestyle=style, linewidth=1, zorder=0)
            for (_, cost), style in zip(gas, (":", "-."), strict=False)
        ]
    if gas:
        labels = [f"{label}: ${cost:.3f}" for label, cost in gas]
        anchor = (0.5, 0.17 / height)
        figure.legend(gas_lines, labels, loc="lower center", bbox_to_anchor=anchor, ncols=len(gas))
        figure.text(0.5, 0.08 / height, gas_note, ha="center", size=8, color=palette.SOFT)
    return figure
