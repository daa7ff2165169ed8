"""What every PNG figure uses: the rendering, and outlines as matplotlib paths."""

import warnings
from collections.abc import Callable
from pathlib import Path
from typing import TypeVar

import numpy as np
import shapely
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from matplotlib.path import Path as Outline
from PIL import Image

from harmattan.present.style.figure_style import house_style

_DPI = 200
_Run = TypeVar("_Run")


def write_png(draw: Callable[[_Run], Figure], run: _Run, path: Path) -> None:
    """Draw a run's figure in the house style, and write it."""
    with house_style(), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing")
        canvas = FigureCanvasAgg(draw(run))
        canvas.figure.set_dpi(_DPI)
        canvas.draw()
    picture = Image.fromarray(np.asarray(canvas.buffer_rgba()))
    picture.convert("RGB").save(path, "png", dpi=(_DPI, _DPI), compress_level=3)


def outline_path(shape: shapely.Geometry) -> Outline:
    """A polygon, with its holes, as a matplotlib path in degrees."""
    rings = shapely.get_rings(shapely.get_parts(shapely.orient_polygons(shape)))
    return Outline.make_compound_path(
        *(Outline(shapely.get_coordinates(r), closed=True) for r in rings)
    )
