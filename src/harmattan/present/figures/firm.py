"""cost.png of `firm`: a map of cost at one share, and every place's cost against the share."""

import numpy as np
import pandas as pd
import shapely
from matplotlib.axes import Axes
from matplotlib.collections import PathCollection
from matplotlib.figure import Figure
from matplotlib.patches import Patch

from harmattan.core.errors import listing
from harmattan.present.documents.document import percent
from harmattan.present.figures.canvas import outline_path
from harmattan.present.style import outlines, palette
from harmattan.present.wording import firm as wording
from harmattan.studies.firm.results import FirmRun


def firm_costs(run: FirmRun) -> Figure:
    """A figure of the cost curves, with the map beside them if the places have outlines."""
    has_map = run.places is not None
    figure = Figure(figsize=(11 if has_map else 8, 5.6))
    figure.text(0.025, 0.94, wording.headline(run), size=15, weight="bold")
    caveats = " ".join(wording.caveats(run))
    figure.text(0.025, 0.92, caveats, color=palette.SOFT, va="top", wrap=True)
    if run.places is not None:
        _cost_map(figure.add_axes((0.02, 0.15, 0.5, 0.66)), run.places, wording.opening_rows(run))
    left = 0.6 if has_map else 0.1
    _cost_curves(figure.add_axes((left, 0.11, 0.97 - left, 0.7)), run)
    return figure


def _cost_map(axes: Axes, places: pd.DataFrame, rows: pd.DataFrame) -> None:
    shapes = outlines.simplified(places.geometry.to_numpy())
    labels = outlines.label_points(places, shapes)
    cost = rows["lcoe_usd_per_kwh"].to_numpy(float)
    known = cost[np.isfinite(cost)]
    edges = np.unique(np.quantile(known, np.linspace(0, 1, len(palette.SEQUENTIAL) + 1)).round(3))
    edges = edges if len(edges) > 1 else np.repeat(edges, 2)
    colours = np.array([*palette.SEQUENTIAL[: len(edges) - 1], palette.MISSING])
    fills = colours[np.where(np.isnan(cost), -1, np.digitize(cost, edges[1:-1]))]
    paths = [outline_path(shape) for shape in shapes]
    axes.add_collection(PathCollection(paths, facecolors=fills, edgecolors="white", linewidths=0.5))
    west, south, east, north = shapely.total_bounds(shapes)
    for (name, short, lat, lon, room), fill in zip(labels, fills, strict=False):
        text = name if len(name) * (east - west) / 130 < room else short or name[:3]
        ink = "white" if fill in palette.DARK else palette.INK
        axes.text(lon, lat, text, ha="center", va="center", size=6, color=ink)
    axes.set(xlim=(west, east), ylim=(south, north))
    axes.set(aspect=1 / np.cos(np.radians((south + north) / 2)), title="Cost per kWh served, $")
    axes.set_axis_off()
    keys = [
        Patch(color=colour, label=f"{low:.3f} to {high:.3f}")
        for colour, low, high in zip(colours, edges, edges[1:], strict=False)
    ]
    keys += [Patch(color=palette.MISSING, label="No result")] * (len(known) < len(cost))
    figure = axes.figure
    figure.legend(handles=keys, loc="lower left", bbox_to_anchor=(0.02, 0.04), ncols=4, fontsize=8)
    if (capped := rows["region"][rows["demand_met"] < 0.995]).size:
        note = f"The land holds a system for only part of the load in {listing(capped, 4)}."
        figure.text(0.028, 0.02, note, color=palette.SOFT, size=8)


def _cost_curves(axes: Axes, run: FirmRun) -> None:
    finance, rows = run.scenario.finance, wording.opening_rows(run)
    shares, tariff = np.array(wording.shares(run)), finance.scaled_tariff
    at_rate = run.results[run.results["discount_rate"] == finance.middle_rate]
    costs = at_rate["lcoe_usd_per_kwh"].to_numpy(float).reshape(len(shares), -1).T
    title = f"Cost against the share served, at {percent(finance.middle_rate)} {finance.basis}"
    axes.plot(100 * shares, costs.T, color="#d3d8dd", linewidth=0.7, marker=".", ms=2)
    for place, colour in zip(wording.charted_places(rows), palette.SERIES, strict=False):
        name = rows["region"][place][:30]
        # The space keeps a name that starts with an underscore in the legend.
        axes.plot(100 * shares, costs[place], color=colour, marker="o", ms=4, label=f" {name}")
    axes.axhline(tariff, color=palette.INK, ls="--", linewidth=1, label=f" Tariff ${tariff:.3f}")
    axes.set(xlabel="Share of the load served, %", ylabel="$/kWh", title=title)
    axes.set_ylim(0, 1.05 * axes.get_ylim()[1])
    axes.grid(axis="y")
    axes.legend(loc="upper left")
