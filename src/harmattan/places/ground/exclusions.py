"""Layers of land where nothing may be built."""

from dataclasses import dataclass
from typing import Protocol

import numpy as np
import shapely

from harmattan.core.arrays import Array
from harmattan.core.earth import KM_PER_DEGREE, LONLAT, Bounds, describe_bounds, reprojected
from harmattan.core.errors import HarmattanError, listing
from harmattan.core.notices import Notes
from harmattan.core.sources import Log
from harmattan.core.text_files import require
from harmattan.readers import archives
from harmattan.readers.grids.coverage import Outlines
from harmattan.readers.grids.geometry import GridGeometry, Window
from harmattan.readers.grids.grid import Grid, missed_regions, values_at
from harmattan.readers.grids.opening import CUBE_SUFFIXES, RASTER_SUFFIXES, open_grid
from harmattan.readers.grids.request import GridRequest
from harmattan.readers.grids.slope import slope_degrees
from harmattan.readers.shapes.opening import LINES, POINTS, POLYGONS, holds_shapes, read_vectors
from harmattan.readers.shapes.rules import describe_rule, meets_rule, rows_meeting_rule
from harmattan.readers.tables.sheets import TABLE_SUFFIXES, format_suffix
from harmattan.settings.map_files import Exclusion

_COARSE_ELEVATION_M = 300


class ExcludedLand(Protocol):
    """One layer of excluded land. A cell is excluded if its centre is."""

    @property
    def name(self) -> str:
        """The layer's name in the results."""

    def cells(self, geometry: GridGeometry, window: Window) -> Array:
        """Return whether each cell of a window is excluded, shaped (rows, columns)."""

    def points(self, lon: Array, lat: Array) -> Array:
        """Return whether each point is excluded."""


@dataclass(frozen=True)
class ExcludedShapes:
    """Land inside some polygons."""

    name: str
    tree: shapely.STRtree

    def cells(self, geometry: GridGeometry, window: Window) -> Array:
        box = geometry.bounds(window.padded(2))
        near = self.tree.geometries[self.tree.query(shapely.box(*box))]
        return Outlines.of(geometry.shapes_in_pixels(near)).hold_centres(window)

    def points(self, lon: Array, lat: Array) -> Array:
        out = np.zeros(len(lon), dtype=bool)
        out[self.tree.query(shapely.points(lon, lat), predicate="intersects")[0]] = True
        return out


@dataclass(frozen=True)
class ExcludedValues:
    """Land where a grid's value meets a rule, and land within the rule's buffer of it."""

    name: str
    grid: Grid
    rule: Exclusion

    def cells(self, geometry: GridGeometry, window: Window) -> Array:
        if not self.rule.buffer_m:
            return meets_rule(values_at(self.grid, *geometry.centres(window)), self.rule)
        return self._buffered(geometry, window)

    def _buffered(self, geometry: GridGeometry, window: Window) -> Array:
        """Grow the flagged cells, reading beyond the window so that its edges do not show."""
        buffer_km = self.rule.buffer_m / 1000
        widths = np.array([
            geometry.cell_sides_km(row, geometry.width // 2)[1] for row in window.rows[[0, -1]]
        ])  # fmt: skip
        halo = int(buffer_km / min(geometry.cell_km, widths.min())) + 3
        wide = window.padded(halo)
        flagged = meets_rule(values_at(self.grid, *geometry.centres(wide)), self.rule)
        if self.grid.geometry.cell_km < 0.7 * geometry.cell_km:
            self._flag_small_features(geometry, wide, flagged)
        else:
            buffer_km += geometry.cell_km / 2  # measure from a flagged cell's edge, not its centre
        if not flagged.any():
            return flagged[halo:-halo, halo:-halo]
        # Columns first, in whole cells; then along each row at that row's own cell width.
        rows = np.arange(wide.height)[:, None]
        above = np.maximum.accumulate(np.where(flagged, rows, -np.inf), axis=0)
        below = np.minimum.accumulate(np.where(flagged, rows, np.inf)[::-1], axis=0)[::-1]
        down_km = np.minimum(rows - above, below - rows)[halo:-halo] * geometry.cell_km
        width_km = (
            geometry.cell_areas_km2(window._replace(col=wide.col, width=wide.width))
            / geometry.cell_km
        )
        with np.errstate(invalid="ignore"):
            reach = np.nan_to_num(np.sqrt(buffer_km**2 - down_km**2) / width_km, nan=-np.inf)
        cols = np.arange(wide.width)
        from_left = np.maximum.accumulate(cols + reach, axis=1) >= cols
        from_right = np.minimum.accumulate((cols - reach)[:, ::-1], axis=1)[:, ::-1] <= cols
        return np.asarray((from_left | from_right)[:, halo:-halo])

    def _flag_small_features(self, geometry: GridGeometry, wide: Window, flagged: Array) -> None:
        """A stream narrower than a cell misses most cell centres, but still has its buffer."""
        source = self.grid.geometry
        area = source.window_over(geometry.bounds(wide))
        for tile in area.tiles(2048, 2048) if area else ():
            rows, cols = np.nonzero(meets_rule(self.grid.read(tile), self.rule))
            lon, lat = source.to_lonlat(cols + tile.col + 0.5, rows + tile.row + 0.5)
            col, row = (np.floor(v).astype(int) for v in geometry.to_pixels(lon, lat))
            row, col = row - wide.row, col - wide.col
            inside = (row >= 0) & (row < wide.height) & (col >= 0) & (col < wide.width)
            flagged[row[inside], col[inside]] = True

    def points(self, lon: Array, lat: Array) -> Array:
        out = meets_rule(values_at(self.grid, lon, lat), self.rule)
        # Probe rings around each point, as finely as the layer's cells or a quarter of the buffer.
        buffer_km = self.rule.buffer_m / 1000
        rings = min(int(np.ceil(buffer_km / self.grid.geometry.cell_km)), 4)
        for ring in range(1, rings + 1):
            angle = np.linspace(0, 2 * np.pi, 8 * ring, endpoint=False)
            north = buffer_km * ring / rings / KM_PER_DEGREE
            around_lon = lon[:, None] + north * np.cos(angle) / np.cos(np.radians(lat))[:, None]
            around_lat = lat[:, None] + north * np.sin(angle)
            out |= meets_rule(values_at(self.grid, around_lon, around_lat), self.rule).any(axis=1)
        return out


@dataclass(frozen=True)
class _Steep:
    """1 where the slope of an elevation grid, or the elevation itself, meets a rule."""

    elevation: Grid
    rule: Exclusion

    def read(self, window: Window) -> Array:
        flagged = slope_degrees(self.elevation, window) > (self.rule.slope_above or 0)
        if self.rule.has_rule:
            flagged |= meets_rule(self.elevation.read(window), self.rule)
        return flagged.astype(np.float32)


def read_exclusion(rule: Exclusion, bounds: Bounds, log: Log, position: int = 1) -> ExcludedLand:
    """Return the layer that a rule describes, from a grid or from shapes."""
    path = require(rule.file)
    layer = (_values if _is_grid(rule) else _shapes)(
        rule, bounds, f"--set siting.exclude.{position}.", log
    )
    log.read("exclusion", path, rule=describe_rule(rule))
    return layer


def _is_grid(rule: Exclusion) -> bool:
    path = rule.file
    if holds_shapes(path):
        return False
    if archives.is_archive(path):
        suffixes = {member.suffix.lower() for member in archives.members(path)}
        return bool(
            suffixes & {*RASTER_SUFFIXES, *CUBE_SUFFIXES} or not suffixes & {*TABLE_SUFFIXES}
        )
    if format_suffix(path) not in TABLE_SUFFIXES or rule.slope_above is not None:
        return True
    # A table holds either cells or shapes. Only a rule on shapes names a column.
    if rule.column or rule.has_rule:
        return not rule.column
    try:
        geometry = open_grid(
            [path], GridRequest("exclusion", rule.layer, rule.crs), Notes()
        ).geometry
    except HarmattanError:
        return False
    return min(geometry.height, geometry.width) > 2 or not rule.buffer_m


def _name(rule: Exclusion) -> str:
    described = describe_rule(rule)
    return rule.name or rule.file.stem + (f" ({described})" if described else "")


def _values(rule: Exclusion, bounds: Bounds, option: str, log: Log) -> ExcludedLand:
    path = rule.file
    request = GridRequest(
        "exclusion",
        rule.layer,
        rule.crs,
        variable_option=f"{option}layer",
        crs_option=f"{option}crs",
    )
    grid = open_grid([path], request, log)
    if grid.geometry.window_over(bounds) is None:
        raise missed_regions(grid, bounds)
    if not shapely.box(*grid.geometry.bounds()).buffer(0.05).covers(shapely.box(*bounds)):
        log.warn(
            "exclusion-partly-covers",
            f"{path.name} covers only part of the regions, and excludes nothing beyond it.",
        )
    try:
        rule = rule.model_copy(update={"values": tuple(float(value) for value in rule.values)})
    except ValueError:
        raise HarmattanError(
            f"{path}: a grid's classes are numbers, not {listing(rule.values)}."
        ) from None
    if rule.slope_above is not None:
        return _steep_land(grid, rule, log)
    if not rule.has_rule and not set(np.unique(grid.sample(bounds))) <= {1.0}:
        raise HarmattanError(
            f"{path}: this is not a mask of 0 and 1, so say which values to exclude, for example "
            f"--exclude {path.name},above=15 or --exclude {path.name},values=50+80; for elevation, "
            f"--exclude {path.name},slope_above=15."
        )
    if not rule.has_rule:
        log.infer("exclusion-is-mask", f"{path.name}: cells of 1 are excluded.")
    return ExcludedValues(_name(rule), grid, rule)


def _steep_land(elevation: Grid, rule: Exclusion, notes: Notes) -> ExcludedLand:
    name, cell_m = rule.file.name, 1000 * elevation.geometry.cell_km
    notes.infer(
        "slope-derived",
        f"{name}: slope in degrees is derived from its elevations, {cell_m:,.0f} m apart.",
    )
    if cell_m > _COARSE_ELEVATION_M:
        notes.warn(
            "elevation-too-coarse",
            f"{name}: cells of {cell_m:,.0f} m smooth hills away, so too little steep land is "
            "excluded. Use elevation at 90 m or finer.",
        )
    if "slope" in f"{rule.file.stem} {elevation.variable} {elevation.description}".lower():
        notes.warn(
            "slope-read-as-elevation",
            f"{name} is named as slope, but is read as elevation. For slope, use above.",
        )
    steep = Grid(elevation.paths, elevation.geometry, _Steep(elevation, rule))
    return ExcludedValues(_name(rule), steep, Exclusion(file=rule.file, buffer_m=rule.buffer_m))


def _shapes(rule: Exclusion, bounds: Bounds, option: str, log: Log) -> ExcludedLand:
    path = rule.file
    if rule.slope_above is not None:
        raise HarmattanError(f"{path}: slope_above needs a grid of elevation, not shapes.")
    frame = read_vectors(path, (POLYGONS, LINES, POINTS), rule.layer, rule.crs, option, log)
    if rule.has_rule or rule.column:
        frame = frame[rows_meeting_rule(frame, rule, option)]
    margin = 1.5 * rule.buffer_m / 1000 / KM_PER_DEGREE + 0.01
    shapes = frame.geometry.to_numpy()
    shapes = shapes[
        shapely.intersects(shapely.envelope(shapes), shapely.box(*bounds).buffer(margin))
    ]
    shapes = shapely.get_parts(shapely.get_parts(shapely.make_valid(shapes)))
    if not len(shapes):
        log.warn(
            "exclusion-empty",
            f"{path.name} has nothing to exclude within {describe_bounds(bounds)}.",
        )
    elif rule.buffer_m:
        shapes = _buffered_m(shapes, rule.buffer_m)
    elif not shapely.area(shapes).any():
        raise HarmattanError(
            f"{path}: lines and points have no area. Give one: {option}buffer_m=500."
        )
    elif (shapely.area(shapes) == 0).any():
        log.warn(
            "exclusion-needs-buffer",
            f"{path.name}: its lines and points exclude nothing without buffer_m.",
        )
    return ExcludedShapes(_name(rule), shapely.STRtree(shapes[shapely.area(shapes) > 0]))


def _buffered_m(shapes: Array, metres: float) -> Array:
    """Buffer each shape in a projection centred within 2° of it, where a metre is a metre."""
    meridians = np.round(shapely.get_x(shapely.centroid(shapes)) / 4) * 4
    out = shapely.segmentize(shapes, 0.05)
    for meridian in np.unique(meridians):
        local = f"+proj=tmerc +lon_0={meridian} +ellps=WGS84"
        here = meridians == meridian
        grown = shapely.buffer(reprojected(out[here], LONLAT, local), metres, quad_segs=16)
        out[here] = reprojected(shapely.segmentize(grown, 5000), local, LONLAT)
    return np.asarray(out)
