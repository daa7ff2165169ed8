"""A document's charts, as SVG pictures."""

import base64
import io
import warnings

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import FuncFormatter, MaxNLocator

from harmattan.present.documents.document import Chart
from harmattan.present.style import palette
from harmattan.present.style.figure_style import house_style


def chart_url(chart: Chart) -> str:
    """Return the chart as the data URL of an SVG picture."""
    with house_style(), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing")
        figure = Figure(figsize=(6.6, 2.9), layout="constrained")
        axes = figure.add_subplot()
        series = {name: np.array(values, dtype=float) for name, values in chart.series.items()}
        {"lines": _lines, "stack": _stack, "area": _area, "tornado": _tornado}[chart.kind](
            axes, chart, series
        )
        axes.set(title=chart.title, xlabel=chart.x_label, ylabel=chart.y_label)
        value_axis = axes.xaxis if chart.kind == "tornado" else axes.yaxis
        value_axis.set_major_formatter(FuncFormatter(_brief))
        value_axis.grid(True)
        if len(series) > 1:
            figure.legend(loc="outside lower center", ncols=min(len(series), 4))
        file = io.BytesIO()
        figure.savefig(file, format="svg", metadata={"Date": None})
    return f"data:image/svg+xml;base64,{base64.b64encode(file.getvalue()).decode()}"


def _brief(value: float, _position: object = None) -> str:
    size, suffix = next(
        ((s, n) for s, n in ((1e12, " tn"), (1e9, " bn"), (1e6, " m")) if abs(value) >= s), (1, "")
    )
    return f"{round(value / size, 9):,.6g}{suffix}".replace("-", "−")


def _colour(index: int) -> str:
    return palette.SERIES[index % len(palette.SERIES)]


def _lines(axes: Axes, chart: Chart, series: dict[str, np.ndarray]) -> None:
    for index, (name, values) in enumerate(series.items()):
        axes.plot(
            chart.x,
            values,
            label=name,
            color=_colour(index),
            linewidth=2,
            marker="o" * (len(values) < 9),
        )
    axes.axhline(0, color=palette.SOFT, linewidth=0.8)
    if all(isinstance(x, int) for x in chart.x):
        axes.xaxis.set_major_locator(MaxNLocator(integer=True, steps=[1, 2, 5, 10]))
    if chart.mark is not None:
        axes.axvline(chart.mark, color=palette.SOFT, linestyle=":", linewidth=1)


def _stack(axes: Axes, chart: Chart, series: dict[str, np.ndarray]) -> None:
    above, below = np.zeros((2, len(chart.x)))
    for index, (name, values) in enumerate(series.items()):
        values = np.nan_to_num(values)
        axes.bar(
            chart.x,
            values,
            0.6,
            np.where(values < 0, below, above),
            label=name,
            color=_colour(index),
        )
        above, below = above + np.maximum(values, 0), below + np.minimum(values, 0)
    axes.use_sticky_edges = False
    axes.set_ylim(bottom=1.05 * below.min())


def _area(axes: Axes, chart: Chart, series: dict[str, np.ndarray]) -> None:
    colours = [_colour(index) for index in range(len(series))]
    axes.stackplot(
        chart.x, *series.values(), labels=list(series), colors=colours, step="post", linewidth=0
    )
    axes.margins(x=0)


def _tornado(axes: Axes, chart: Chart, series: dict[str, np.ndarray]) -> None:
    base = chart.mark or 0.0
    for index, (name, values) in enumerate(series.items()):
        axes.barh(
            chart.x, values - base, 0.6, base, label=name, color=palette.SERIES[2 + 2 * index]
        )
    axes.axvline(base, color=palette.INK, linewidth=1)
    axes.invert_yaxis()
