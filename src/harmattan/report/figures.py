"""maps/*.png: small multiples of technology by rate, and the ranked LCOE chart."""

import warnings
from concurrent.futures import Executor, Future
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
import shapely
from matplotlib.axes import Axes
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.collections import PathCollection
from matplotlib.figure import Figure
from matplotlib.patches import Rectangle
from matplotlib.path import Path as Outline
from matplotlib.textpath import TextPath
from matplotlib.transforms import Affine2D
from PIL import Image

from harmattan.arrays import Array
from harmattan.report import outlines, palette, wording
from harmattan.report.document import percent
from harmattan.report.style import house_style
from harmattan.scenario.fields import middle_of
from harmattan.screening.run import Run

_DPI = 200
_MOST_RATES, _MOST_RANKED = 4, 40
_PANEL_INCHES, _LABEL_POINTS = 4.0, 5.4


def write_figures(run: Run, folder: Path, pool: Executor) -> list[Future[None]]:
    """Draws here, and leaves the slow compressing to the pool."""
    saves = []
    folder.mkdir()
    rates = np.array(run.scenario.finance.rates)
    shown = rates[np.unique(np.linspace(0, len(rates) - 1, _MOST_RATES).round().astype(int))]
    with house_style(), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing")
        for name, figure in (("npv", _small_multiples), ("lcoe-ranking", _ranking)):
            canvas = FigureCanvasAgg(figure(run, shown))
            canvas.figure.set_dpi(_DPI)
            canvas.draw()
            picture = Image.fromarray(np.asarray(canvas.buffer_rgba())).convert("RGB")
            path = folder / f"{name}.png"
            saves.append(pool.submit(picture.save, path, dpi=(_DPI, _DPI), compress_level=3))
    return saves


def _outline(shape: shapely.Geometry) -> Outline:
    rings = shapely.get_rings(shapely.get_parts(shapely.orient_polygons(shape)))
    return Outline.make_compound_path(
        *(Outline(shapely.get_coordinates(r), closed=True) for r in rings)
    )


def _by_place(run: Run, technology: str, rate: float, column: str) -> Array:
    rows = run.results[
        (run.results["technology"] == technology) & (run.results["discount_rate"] == rate)
    ]
    return np.asarray(rows[column].reindex(run.places.index), dtype=float)


def _caption(run: Run) -> str:
    finance = run.scenario.finance
    text = (
        f"Tariff ${finance.scaled_tariff:.3f}/kWh; {finance.basis} rates; "
        f"{finance.years} years; all energy sold."
    )
    return text + " Wind is indicative." * run.assessments["wind"].model.resource.is_bundled


def _small_multiples(run: Run, rates: Array) -> Figure:
    shapes = outlines.simplified(run.places.geometry.to_numpy())
    paths = [_outline(shape) for shape in shapes]
    backdrop = outlines.backdrop(run.places)
    behind = [] if backdrop is None else [_outline(shape) for shape in backdrop]
    west, south, east, north = shapely.total_bounds(shapes)
    stretch = 1 / np.cos(np.radians((south + north) / 2))
    panel_height = _PANEL_INCHES * float(
        np.clip((north - south) * stretch / (east - west), 0.5, 1.3)
    )
    degrees_per_point = (
        max((east - west) / _PANEL_INCHES, (north - south) * stretch / panel_height) / 72
    )
    names = _label_paths(run.places, shapes, degrees_per_point, stretch)
    width, height = (
        max(len(rates) * (_PANEL_INCHES + 0.1) + 0.4, 8),
        2 * (panel_height + 0.4) + 1.75,
    )
    figure = Figure(figsize=(width, height))
    figure.text(
        0.25 / width,
        1 - 0.4 / height,
        f"Where wind and solar pay: {wording.whole_name(run)}",
        size=15,
        weight="bold",
    )
    figure.text(0.25 / width, 1 - 0.64 / height, _caption(run), color=palette.SOFT)

    colours = np.array([*palette.DIVERGING, palette.MISSING])
    for row, technology in enumerate(("solar", "wind")):
        for col, rate in enumerate(rates):
            left, bottom = (
                0.25 + col * (_PANEL_INCHES + 0.1),
                0.95 + (1 - row) * (panel_height + 0.4),
            )
            axes = figure.add_axes(
                (left / width, bottom / height, _PANEL_INCHES / width, panel_height / height)
            )
            npv = _by_place(run, technology, rate, "npv_usd_per_kw")
            step = np.where(
                np.isnan(npv), -1, np.digitize(npv, palette.NPV_BREAKS_USD_PER_KW, right=True)
            )
            ink = np.where(np.isin(step, (0, 1, 6, 7)), "white", palette.INK)
            for layer in (
                PathCollection(
                    behind, facecolors=palette.BACKDROP, edgecolors="white", linewidths=0.4
                ),
                PathCollection(
                    paths,
                    facecolors=colours[step],
                    edgecolors="white",
                    linewidths=0.5 if names else 0.1,
                ),
                PathCollection(names, facecolors=ink, linewidths=0),
            ):
                axes.add_collection(layer, autolim=False)
            axes.set(xlim=(west, east), ylim=(south, north), aspect=stretch)
            axes.set_axis_off()
            title = wording.headline(run.results, technology, rate, run.noun)
            figure.text(
                left / width, (bottom + panel_height + 0.08) / height, title, size=10, weight="bold"
            )
    _legend(figure.add_axes((0.5 - 3 / width, 0.12 / height, 6 / width, 0.65 / height)))
    return figure


def _label_paths(
    places: pd.DataFrame, shapes: Array, degrees_per_point: float, stretch: float
) -> list[Outline]:
    """Labels as outlines, laid out once for all panels: six sets of text take a second."""
    paths = []
    for name, short, lat, lon, room in outlines.label_points(places, shapes):
        fits = len(name) * _LABEL_POINTS * 0.4 * degrees_per_point < room
        text = TextPath(
            (0, 0), (name if fits else short or name[:3]).replace("$", r"\$"), size=_LABEL_POINTS
        )
        middle = (text.vertices[:, 0].max(initial=0)) / 2, _LABEL_POINTS * 0.36
        place = (
            Affine2D()
            .translate(-middle[0], -middle[1])
            .scale(degrees_per_point, degrees_per_point / stretch)
        )
        paths.append(text.transformed(place.translate(lon, lat)))
    return paths


def _legend(axes: Axes) -> None:
    axes.set(xlim=(0, 10), ylim=(0, 3))
    axes.set_axis_off()
    for at, colour in (*enumerate(palette.DIVERGING), (9, palette.MISSING)):
        axes.add_patch(Rectangle((at, 1), 0.98, 0.8, color=colour, linewidth=0))
    ticks = [
        (at, f"{edge:g}".replace("-", "−"))
        for at, edge in enumerate(palette.NPV_BREAKS_USD_PER_KW, 1)
    ]
    for x, text in (*ticks, (9.5, "No data")):
        axes.text(x, 0.8, text, ha="center", va="top")
    axes.text(0, 2.1, "Loses money", color=palette.SOFT)
    axes.text(4, 2.1, "Net present value, $/kW", ha="center", weight="bold")
    axes.text(8, 2.1, "Pays", ha="right", color=palette.SOFT)


def _ranking(run: Run, rates: Array) -> Figure:
    finance = run.scenario.finance
    tariff = finance.scaled_tariff
    middle = middle_of(rates.tolist())
    count = min(len(run.places), _MOST_RANKED)
    height = 1.9 + 0.17 * max(count, 6)
    figure = Figure(figsize=(10, height))
    cut = f": the cheapest {count} of {len(run.places)}" if count < len(run.places) else ""
    figure.text(
        0.025,
        1 - 0.4 / height,
        f"Cost of energy, {run.noun} ranked at {percent(middle)}{cut}",
        size=15,
        weight="bold",
    )
    figure.text(0.025, 1 - 0.64 / height, _caption(run), color=palette.SOFT)
    names = (
        run.places["region"].replace("Federal Capital Territory", "FCT").str.slice(0, 18).to_numpy()
    )
    for col, technology in enumerate(("solar", "wind")):
        axes = figure.add_axes((0.135 + 0.49 * col, 0.8 / height, 0.35, 1 - 1.9 / height))
        costs = np.array([_by_place(run, technology, rate, "lcoe_usd_per_kwh") for rate in rates])
        ranked_by = costs[rates == middle][0]
        order = np.argsort(ranked_by)[: min(count, int(np.isfinite(ranked_by).sum()))]
        costs, rows = costs[:, order], np.arange(len(order))
        right = 1.08 * max(
            tariff, min(costs.max(initial=0), 3 * np.median(costs) if costs.size else 0), 0.01
        )
        axes.hlines(
            rows, costs.min(axis=0), costs.max(axis=0), color="#c5cbd1", linewidth=1.2, zorder=1
        )
        for rate, cost, marker in zip(
            rates, costs, "o" if len(rates) == 1 else "sD^v", strict=False
        ):
            face = palette.TECHNOLOGY[technology] if rate == middle else "white"
            style: dict[str, Any] = {
                "marker": "o" if rate == middle else marker,
                "mfc": face,
                "mec": palette.TECHNOLOGY[technology],
            }
            axes.plot(
                cost,
                rows,
                linestyle="",
                markersize=5 if rate == middle else 3.5,
                label=percent(rate),
                **style,
            )
        axes.axvline(tariff, color=palette.INK, linestyle="--", linewidth=1, label="Tariff")
        for row, place in enumerate(order):
            axes.text(-0.015 * right, row, names[place], ha="right", va="center", size=8)
            if ranked_by[place] > right:
                axes.text(
                    right,
                    row,
                    f"{ranked_by[place]:.2f} →",
                    ha="right",
                    va="center",
                    size=7,
                    backgroundcolor="white",
                )
        axes.set(
            xlim=(0, right),
            ylim=(max(len(order), 1) - 0.4, -0.7),
            yticks=[],
            xlabel="LCOE, $/kWh",
            title=technology.capitalize(),
        )
        axes.grid(axis="x")
        axes.legend(
            loc="upper center",
            bbox_to_anchor=(0.5, -0.42 / (height - 1.9)),
            ncols=5,
            handletextpad=0.3,
            columnspacing=1,
        )
    return figure
