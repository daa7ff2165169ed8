"""Names on the PNG maps, placed so that none overlaps. Every panel reuses their outlines."""

from collections.abc import Sequence

import numpy as np
from matplotlib.font_manager import FontProperties
from matplotlib.path import Path as Outline
from matplotlib.textpath import TextPath
from matplotlib.transforms import Affine2D, Bbox

from harmattan.core.arrays import Array
from harmattan.present.style.outlines import MapLabel

_REGION_POINTS, _TOWN_POINTS, _DOT_POINTS = 5.4, 4.8, 1.0
_MARGIN_POINTS = 7  # a name may reach into the gap between panels
_ITALIC = FontProperties(style="italic")


class Lettering:
    """Places labels in degrees, and remembers the room that each has taken."""

    def __init__(
        self, towns: Array, span: tuple[float, float], degrees_per_point: float, stretch: float
    ) -> None:
        """Each row of `towns` is a name, longitude and latitude. `span` is west and east."""
        self._scale = degrees_per_point, degrees_per_point / stretch
        self._towns = towns
        margin = _MARGIN_POINTS * degrees_per_point
        self._west, self._east = span[0] - margin, span[1] + margin
        dot = Outline.circle(radius=_DOT_POINTS)
        self._dots = [self._placed(dot, lon, lat, 0, 0) for _, lon, lat in self._towns]
        self._taken = [_box(dot) for dot in self._dots]

    def regions(self, labels: Sequence[MapLabel]) -> list[Outline]:
        """Each name at its region's centre, or a line lower or higher where a town is there."""
        paths = []
        for name, short, lat, lon, room in labels:
            fits = len(name) * _REGION_POINTS * 0.4 * self._scale[0] < room
            text, width = _text(name if fits else short or name[:3], _REGION_POINTS)
            spots = [(-width / 2, _REGION_POINTS * lines) for lines in (-0.36, -1.1, 0.4, -1.6)]
            label = self._where_free(text, lon, lat, spots)
            paths.append(label or self._placed(text, lon, lat, *spots[0]))
            self._taken.append(_box(paths[-1]))
        return paths

    def towns(self) -> list[Outline]:
        """A dot and a name for each of the largest towns whose name finds room."""
        paths = []
        for (name, lon, lat), dot in zip(self._towns, self._dots, strict=True):
            text, width = _text(name, _TOWN_POINTS, _ITALIC)
            gap, height = 2.5 * _DOT_POINTS, 0.72 * _TOWN_POINTS
            right, left, above, below = gap, -gap - width, gap, -gap - height
            spots = [
                *((x, -height / 2) for x in (right, left)),
                *((x, y) for x in (-width / 2, right, left) for y in (above, below)),
            ]
            if label := self._where_free(text, lon, lat, spots):
                self._taken.append(_box(label))
                paths += [dot, label]
        return paths

    def _where_free(
        self, text: Outline, lon: float, lat: float, spots: list[tuple[float, float]]
    ) -> Outline | None:
        for spot in spots:
            label = self._placed(text, lon, lat, *spot)
            box = _box(label)
            on_panel = self._west <= box.xmin and box.xmax <= self._east
            if on_panel and not box.padded(0.7 * self._scale[0]).count_overlaps(self._taken):
                return label
        return None

    def _placed(self, path: Outline, lon: float, lat: float, x: float, y: float) -> Outline:
        move = Affine2D().translate(x, y).scale(*self._scale).translate(lon, lat)
        return path.transformed(move)


def _text(words: str, points: float, font: FontProperties | None = None) -> tuple[Outline, float]:
    text = TextPath((0, 0), words.replace("$", r"\$"), size=points, prop=font)
    return text, float(np.asarray(text.vertices)[:, 0].max(initial=0))


def _box(path: Outline) -> Bbox:
    box = Bbox.null()
    box.update_from_path(path)
    return box
