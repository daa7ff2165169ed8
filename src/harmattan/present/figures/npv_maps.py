"""maps/npv.png: a map of NPV per kW for each technology and rate."""

from functools import partial

import numpy as np
import shapely
from matplotlib.collections import PathCollection, PolyCollection
from matplotlib.figure import Figure
from matplotlib.transforms import Affine2D, Bbox, TransformedBbox

from harmattan.nigeria.towns import TOWNS_CREDIT, towns_within
from harmattan.present.figures.canvas import outline_path
from harmattan.present.figures.labels import Lettering
from harmattan.present.figures.screen_parts import add_heading, by_place, shown_rates
from harmattan.present.style import outlines, palette
from harmattan.present.style.npv_scale import npv_scale
from harmattan.present.wording import screen as wording
from harmattan.studies.screen.study import ScreenRun

_MOST_TOWNS = 10
_PANEL_INCHES = 4.0
_ABOVE_PANEL, _BELOW_PANEL = 0.4, 0.65  # inches, for a row's titles and its legend


def npv_maps(run: ScreenRun) -> Figure:
    """A figure with a row of maps for each technology, and a column for each rate."""
    rates, technologies = shown_rates(run.scenario.finance), wording.SHOWN_ORDER
    shapes = outlines.simplified(run.places.geometry.to_numpy())
    backdrop = outlines.backdrop(run.places)
    paths = [outline_path(shape) for shape in shapes]
    behind = [] if backdrop is None else [outline_path(shape) for shape in backdrop]
    west, south, east, north = shapely.total_bounds(shapes)
    towns = towns_within((west, south, east, north))
    towns = towns[towns["lon"].between(west, east) & towns["lat"].between(south, north)]
    towns = towns[["name", "lon", "lat"]].head(_MOST_TOWNS).to_numpy()
    stretch = 1 / np.cos(np.radians((south + north) / 2))
    panel_height = _PANEL_INCHES * float(
        np.clip((north - south) * stretch / (east - west), 0.5, 1.3)
    )
    inches_per_degree = min(_PANEL_INCHES / (east - west), panel_height / (north - south) / stretch)
    lettering = Lettering(towns, (west, east), 1 / (72 * inches_per_degree), stretch)
    names = lettering.regions(outlines.label_points(run.places, shapes))
    town_names = lettering.towns()
    row_height = _ABOVE_PANEL + panel_height + _BELOW_PANEL
    width = max(len(rates) * (_PANEL_INCHES + 0.1) + 0.4, 8)
    height = len(technologies) * row_height + 0.95
    figure = Figure(figsize=(width, height))
    add_heading(
        figure, wording.title(wording.whole_name(run.places, run.scenario.regions.select)), run
    )
    if town_names:
        credit = f"Towns: {TOWNS_CREDIT}"
        figure.text(1 - 0.15 / width, 0.08 / height, credit, ha="right", size=7, color=palette.SOFT)

    colours = np.array([*palette.DIVERGING, palette.MISSING])
    for row, technology in enumerate(technologies):
        breaks = npv_scale(run.results, technology).breaks
        npv = by_place(run, technology, rates, "npv_usd_per_kw")
        classes = np.where(np.isnan(npv), -1, np.digitize(npv, breaks, right=True))
        bottom = 0.15 + _BELOW_PANEL + (len(technologies) - 1 - row) * row_height
        for col, (rate, fills) in enumerate(zip(rates, colours[classes], strict=True)):
            title = wording.headline(run.results, technology, rate, run.noun)
            left = 0.25 + col * (_PANEL_INCHES + 0.1)
            # From degrees to this panel's place on the figure.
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
    """Draw the colour key. `corner` is its lower left, in inches; one class is one unit wide."""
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
