"""A grid that is read window by window, north up, whatever its file's layout."""

from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path
from typing import Any, Protocol, runtime_checkable

import numpy as np

from harmattan.core.arrays import Array, run_starts
from harmattan.core.earth import Bounds, describe_bounds
from harmattan.core.errors import HarmattanError
from harmattan.readers.grids.geometry import GridGeometry, Window

MAX_CELLS = 5 * 10**10  # the world at 250 m is 10^10
# The ends of the integer types, and a row of nines: what files use for no data without saying so.
FILL_VALUES = (-32768, 32767, 65535, 99999, 2**31 - 1, 2**32 - 1)
_SLAB_VALUES = 4_000_000
_CACHED_VALUES = 1 << 18  # arithmetic is quicker on as many as fit the processor's cache
_MIN_SHARE_OF_STEPS = 0.9
Cut = tuple[slice, slice]
# From values shaped (steps, rows, columns), and their place in the window, to arrays to average.
Measures = Callable[[Array, Cut], list[Array]]


class Band(Protocol):
    """One layer of a file. It must be picklable, so that a remote worker can open the file."""

    def read(self, window: Window) -> Array:
        """A new float32 array, NaN where the file declares no data."""


@runtime_checkable
class Series(Protocol):
    """A band through time."""

    @property
    def weights(self) -> Array:
        """The length of each step, in any unit."""

    def read_steps(self, window: Window, steps: slice) -> Array: ...


@dataclass(frozen=True, eq=False)
class ArrayBand:
    """A band that is held in memory."""

    values: Array

    def read(self, window: Window) -> Array:
        return self.values[window.slices].astype(np.float32)


@dataclass(frozen=True)
class Grid:
    """One variable of one file, or of several that belong together."""

    paths: tuple[Path, ...]
    geometry: GridGeometry
    band: Band | Series
    variable: str = ""
    description: str = ""
    unit: str | None = None
    height_m: float | None = None
    period: str = ""
    step_hours: float | None = None
    block: tuple[int, int] = (1, 1)  # the file's own tile, which is cheapest to read whole
    block_steps: int = 1  # and the steps of time in that tile
    flipped: bool = False
    mirrored: bool = False
    rolled: int = 0

    def __post_init__(self) -> None:
        cells = self.geometry.height * self.geometry.width
        if cells > MAX_CELLS:
            raise HarmattanError(
                f"{self.path}: {cells:.1e} cells is beyond the limit of {MAX_CELLS:.0e}. "
                "Crop it to your regions, or check that its header is not damaged."
            )

    @property
    def path(self) -> Path:
        return self.paths[0]

    def read(self, window: Window) -> Array:
        """Return the window's values as float32. For a time series, return their mean."""
        band = self.band
        if isinstance(band, Series):
            return self.time_means(window, lambda values, _: [values])[0]
        return self._arranged(band.read, window)

    def time_means(
        self, window: Window, measures: Measures, steps: int | None = None
    ) -> list[Array]:
        """Return the mean over time of each of `measures`, each shaped like the window.

        `steps` limits the mean to that many first steps. A cell that lacks more than a tenth of its
        steps is NaN.
        """
        series = self.band
        assert isinstance(series, Series)
        weights = series.weights[:steps]

        def summed(slab: tuple[Window, slice]) -> tuple[Cut, Array]:
            tile, span = slab
            values = self._arranged(lambda part: series.read_steps(part, span), tile)
            at = tile._replace(row=tile.row - window.row, col=tile.col - window.col).slices
            return at, _weighted_sums(values, weights[span], lambda part: measures(part, at))

        totals = np.zeros(0)
        # One thread works on a slab while the other reads the next.
        with ThreadPoolExecutor(2) as pool:
            for at, sums in pool.map(summed, self._slabs(window, len(weights))):
                if not totals.size:
                    totals = np.zeros((len(sums), window.height, window.width))
                totals[:, *at] += sums
        seen = np.where(totals[0] < _MIN_SHARE_OF_STEPS * weights.sum(), np.nan, totals[0])
        return list((totals[1:] / seen).astype(np.float32))

    def steps_at(self, rows: Array, cols: Array) -> Array:
        """Return every time step of some cells, shaped (steps, cells)."""
        series = self.band
        assert isinstance(series, Series)
        top, left = int(rows.min()), int(cols.min())
        window = Window(top, left, int(rows.max()) + 1 - top, int(cols.max()) + 1 - left)
        found = np.full((len(series.weights), len(rows)), np.nan, dtype=np.float32)
        for tile, span in self._slabs(window, len(found)):
            row, col = rows - tile.row, cols - tile.col
            inside = (row >= 0) & (row < tile.height) & (col >= 0) & (col < tile.width)
            if inside.any():
                values = self._arranged(partial(series.read_steps, steps=span), tile)
                found[span, inside] = values[:, row[inside], col[inside]]
        return found

    def _slabs(self, window: Window, steps: int) -> Iterator[tuple[Window, slice]]:
        """Whole tiles of the file, so that none is decoded twice, in slabs of bounded size."""
        tiles, (rows, cols) = [window], self.block
        if window.height * window.width * self.block_steps > _SLAB_VALUES and self.block_steps > 1:
            cols *= max(1, _SLAB_VALUES // (rows * cols * self.block_steps))
            shift = self.geometry.height % rows if self.flipped else 0
            shifted = window._replace(row=window.row - shift).tiles(rows, cols)
            tiles = [tile._replace(row=tile.row + shift) for tile in shifted]
        for tile in tiles:
            size = max(1, _SLAB_VALUES // (tile.height * tile.width))
            size = size // self.block_steps * self.block_steps or min(self.block_steps, 4 * size)
            for start in range(0, steps, size):
                yield tile, slice(start, min(start + size, steps))

    def _arranged(self, read: Callable[[Window], Array], window: Window) -> Array:
        row, col, height, width = window
        if self.flipped:
            row = self.geometry.height - row - height
        if self.mirrored:
            col = self.geometry.width - col - width
        col = (col + self.rolled) % self.geometry.width
        first = min(width, self.geometry.width - col)
        values = read(Window(row, col, height, first))
        if first < width:
            values = np.concatenate([values, read(Window(row, 0, height, width - first))], axis=-1)
        return np.ascontiguousarray(
            values[..., :: -1 if self.flipped else 1, :: -1 if self.mirrored else 1]
        )

    def chunk_shape(self, cells: int) -> tuple[int, int]:
        """Return the shape of a chunk of about `cells` squared, aligned to the file's tiles."""
        rows, cols = self.block
        if cols >= self.geometry.width > cells >= 256 and rows < cells:
            return max(cells**2 // cols // rows, 1) * rows, cols
        return tuple(side * (cells // side) or cells for side in (rows, cols))  # type: ignore[return-value]

    def sample(self, bounds: Bounds | None = None, steps: int | None = None) -> Array:
        """Return positive values from a few patches of an area, enough to tell what a file holds.

        For a time series they are means, of the first `steps` if that is given.
        """
        area = self.geometry.window_over(bounds) if bounds else self.geometry.whole
        if area is None:
            return np.array([])
        brief = steps is not None and isinstance(self.band, Series)
        for side, enough in ((4, 0) if brief else (64, 1), (1024, 0)):
            patches = list(area.tiles(side, side)) if side > 64 else _spread_patches(area, side)
            found = []
            for patch in patches:
                if brief and side < 1024:
                    values = self.time_means(patch, lambda values, _: [values], steps)[0]
                else:
                    values = self.read(patch)
                plausible = (values > 1e-30) & (values < 1e19)
                values = values[plausible & ~np.isin(values, (9999, *FILL_VALUES))]
                found += [values] if len(values) else []
                if len(found) > enough:
                    break
            if found:
                return np.concatenate(found)
        return np.array([])


def _weighted_sums(
    values: Array, weights: Array, measures: Callable[[Array], list[Array]]
) -> Array:
    """The weight of the steps present, then each measure's weighted sum over them."""
    total: Any = 0.0
    size = max(1, _CACHED_VALUES // values[0].size)
    for start in range(0, len(values), size):
        part, weight = values[start : start + size], weights[start : start + size, None, None]
        if np.isfinite(part.max()) and (weight == weight[0]).all():
            sums = [np.full(part[0].shape, len(part)), *(m.sum(0, float) for m in measures(part))]
            total += np.array(sums) * weight[0]
        else:
            present = np.isfinite(part) * weight
            sums = [np.nansum(measure * present, axis=0) for measure in measures(part)]
            total += np.array([present.sum(axis=0), *sums])
    return np.asarray(total)


def _spread_patches(area: Window, side: int) -> list[Window]:
    height, width = min(side, area.height), min(side, area.width)
    places = ((0.5, 0.5), (0.75, 0.25), (0.25, 0.75), (0.25, 0.25), (0.75, 0.75))
    patches = (
        Window(
            area.row + int((area.height - height) * down),
            area.col + int((area.width - width) * across),
            height,
            width,
        )
        for down, across in places
    )
    return list(dict.fromkeys(patches))


def north_up(grid: Grid) -> Grid:
    """Return the same grid with rows running south, and longitudes from -180 to 180."""
    geometry = grid.geometry
    a, b, c, d, e, f = geometry.coefficients
    if b or d or grid.flipped or grid.mirrored or grid.rolled:
        return grid
    flipped, mirrored, rolled = e > 0, a < 0, 0
    if flipped:
        e, f = -e, f + e * geometry.height
    if mirrored:
        a, c = -a, c + a * geometry.width
    if geometry.is_lonlat and c + a * geometry.width > 180 + a:
        if abs(a * geometry.width - 360) < a / 2 and not mirrored:
            rolled = round((180 - c) / a)
            c += a * rolled - 360
        elif c > 179:
            c -= 360
    geometry = replace(geometry, coefficients=(a, b, c, d, e, f))
    return replace(grid, geometry=geometry, flipped=flipped, mirrored=mirrored, rolled=rolled)


def tiles_holding(
    rows: Array, cols: Array, shape: tuple[int, int]
) -> Iterator[tuple[Window, Array]]:
    """Group cells by tile. Yield the window around each group, and the positions of its cells."""
    tile = rows // shape[0] * (cols.max(initial=0) + 1) + cols // shape[1]
    order = np.argsort(tile, kind="stable")
    for members in np.split(order, run_starts(tile[order])[1:]) if len(order) else ():
        top, left = int(rows[members].min()), int(cols[members].min())
        bottom, right = int(rows[members].max()) + 1, int(cols[members].max()) + 1
        yield Window(top, left, bottom - top, right - left), members


def _picked(values: Array, at: Array, axis: int) -> Array:
    """`values.take`, without a copy when every value is taken in order."""
    is_all = np.array_equal(at, np.arange(values.shape[axis]))
    return values if is_all else values.take(at, axis)


def values_at(grid: Grid, lon: Array, lat: Array) -> Array:
    """Return the cell value at each point, or NaN outside the grid. Coordinates broadcast."""
    rows, cols, inside = grid.geometry.cells_at(lon, lat)
    out = np.full(inside.shape, np.nan, dtype=np.float32)
    if not inside.any():
        return out
    if rows.shape != cols.shape:  # one row of longitudes by one column of latitudes
        down, across = np.flatnonzero(inside.any(axis=1)), np.flatnonzero(inside.any(axis=0))
        rows, cols = rows.ravel()[down], cols.ravel()[across]
        left = int(cols.min())
        width = int(cols.max()) + 1 - left
        strip = (max(1, _SLAB_VALUES // width), 1)
        for window, members in tiles_holding(rows, np.zeros_like(rows), strip):
            values = grid.read(window._replace(col=left, width=width))
            picked = _picked(_picked(values, rows[members] - window.row, 0), cols - left, 1)
            out[down[members], across[0] : across[-1] + 1] = picked
        return out
    where = np.flatnonzero(inside)
    rows, cols = rows.ravel()[where], cols.ravel()[where]
    for window, members in tiles_holding(rows, cols, (2048, 2048)):
        values = grid.read(window)
        out.flat[where[members]] = values[rows[members] - window.row, cols[members] - window.col]
    return out


@dataclass(frozen=True)
class _Mosaic:
    tiles: tuple[tuple[Grid, int, int], ...]

    def read(self, window: Window) -> Array:
        out = np.full((window.height, window.width), np.nan, dtype=np.float32)
        for grid, row, col in self.tiles:
            top, left = max(window.row, row), max(window.col, col)
            height = min(window.row + window.height, row + grid.geometry.height) - top
            width = min(window.col + window.width, col + grid.geometry.width) - left
            if height > 0 and width > 0:
                part = out[Window(top - window.row, left - window.col, height, width).slices]
                values = grid.read(Window(top - row, left - col, height, width))
                np.copyto(part, values, where=values >= 0)
        return out


def mosaic(tiles: Sequence[Grid]) -> Grid:
    """Return neighbouring tiles as one grid. Their edges may overlap."""
    first = tiles[0]
    if len(tiles) == 1:
        return first
    a, _, c, _, e, f = first.geometry.coefficients
    offsets = []
    for tile in tiles:
        ta, _, tc, _, te, tf = tile.geometry.coefficients
        offset = np.array([(tf - f) / e, (tc - c) / a])
        aligned = np.allclose([ta, te], [a, e]) and np.allclose(offset, offset.round(), atol=0.01)
        alike = (tile.geometry.crs, tile.unit, tile.variable) == (
            first.geometry.crs, first.unit, first.variable,
        )  # fmt: skip
        if not (aligned and alike) or (tile is not first and tile.geometry == first.geometry):
            raise HarmattanError(
                f"{tile.path} and {first.path} are not neighbouring tiles of one variable. "
                "Give one file, tiles with the same cells and unit, or twelve files named by month."
            )
        offsets.append(offset.round().astype(int))
    corner = np.min(offsets, axis=0)
    shifts = (offsets - corner).tolist()
    placed = tuple((tile, row, col) for tile, (row, col) in zip(tiles, shifts, strict=True))
    geometry = GridGeometry(
        first.geometry.crs,
        (a, 0.0, c + a * int(corner[1]), 0.0, e, f + e * int(corner[0])),
        max(row + tile.geometry.height for tile, row, _ in placed),
        max(col + tile.geometry.width for tile, _, col in placed),
    )
    paths = tuple(path for tile in tiles for path in tile.paths)
    band = _Mosaic(placed)
    return replace(
        first, paths=paths, geometry=geometry, band=band, block=(1, 1), step_hours=None,
        flipped=False, mirrored=False, rolled=0,
    )  # fmt: skip


def missed_regions(grid: Grid, bounds: Bounds) -> HarmattanError:
    """Return the error for a grid that has no data over the regions."""
    return HarmattanError(
        f"{grid.path}: no data over the regions. The grid spans "
        f"{describe_bounds(grid.geometry.bounds())}; the regions span {describe_bounds(bounds)}. "
        "Give a grid of this area, or --regions that it covers."
    )
