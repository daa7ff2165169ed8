"""Distance to transmission lines and substations."""

import re
from dataclasses import dataclass
from pathlib import Path

import geopandas as gpd
import numpy as np
import shapely

from harmattan.core.arrays import Array
from harmattan.core.earth import KM_PER_DEGREE, Bounds, arc_km, cartesian_km, describe_bounds
from harmattan.core.errors import HarmattanError, Mend, listing
from harmattan.core.notices import Notes
from harmattan.core.sources import Log
from harmattan.places.ground.distances import Pieces, cell_distances_km
from harmattan.readers.grids.geometry import GridGeometry, Window
from harmattan.readers.shapes.opening import LINES, POINTS, POLYGONS, read_vectors
from harmattan.readers.shapes.rules import BLANK, column_texts, describe_rule, rows_meeting_rule
from harmattan.readers.tables.table import header_words
from harmattan.settings.map_files import Exclusion
from harmattan.settings.siting import Siting

_SPACING_KM = 0.1
_REACH_DEGREES = 10
_WIDEST_SUBSTATION_KM = 2.0
# What a column's values say of rows that no plant could connect to.
_NOT_BUILT = re.compile(
    r"\b(plan(ned|ning)?|propos(ed|al)|(under ?)?construction|future|projected|committed|ongoing"
    r"|on going|under study|candidate|decommissioned|abandoned|disused|dismantled|cancell?ed"
    r"|inactive|not (built|operational|in service)|out of service|planifiee?|projetee?|en projet)\b"
)
_NOT_POWER = re.compile(
    r"((admin\w*|country|national|state|gas|oil) )?"
    r"(boundary|boundaries|borders?|administrative|coastline|roads?|river|railways?|pipelines?)"
)
_YES = ("true", "yes", "1")


@dataclass(frozen=True)
class Network:
    """Power lines and substations. Distances to them are accurate to 0.1 km."""

    pieces: Pieces

    def distance_km(self, lon: Array, lat: Array) -> Array:
        """Return the distance from each point to the nearest part of the network."""
        from scipy.spatial import KDTree  # slow to import, and only sites and capitals need it

        tree = KDTree(self.pieces.spaced(_SPACING_KM), balanced_tree=False)
        return arc_km(tree.query(np.column_stack(cartesian_km(lon, lat)), workers=-1)[0])

    def cell_distances_km(self, geometry: GridGeometry, window: Window) -> Array:
        """Return the distance from each cell's centre, shaped (rows, columns)."""
        return cell_distances_km(self.pieces, geometry, window)


def read_network(settings: Siting, bounds: Bounds, log: Log) -> Network:
    """Return the network in `siting.grid_file`: the rows that meet its rule, near the bounds."""
    path = settings.grid_file
    assert path is not None
    frame = read_vectors(
        path,
        (LINES, POINTS, POLYGONS),
        settings.grid_layer,
        settings.grid_crs,
        "--set siting.grid_",
        log,
    )
    rule = Exclusion(
        file=path,
        column=settings.grid_column,
        values=settings.grid_values,
        above=settings.grid_above,
        below=settings.grid_below,
    )
    if rule.has_rule or rule.column:
        chosen = rows_meeting_rule(frame, rule, "--set siting.grid_")
        if not chosen.any():
            raise HarmattanError(
                f"{path}: in no row is {describe_rule(rule)}. Check the rule.",
                Mend("siting.grid_values"),
            )
        log.infer(
            "network-rows-chosen",
            f"{path.name}: used the {chosen.sum():,} of {len(frame):,} rows whose "
            f"{describe_rule(rule)}.",
        )
        frame = frame[chosen]
    near = shapely.dwithin(frame.geometry.to_numpy(), shapely.box(*bounds), _REACH_DEGREES)
    if not near.any():
        raise HarmattanError(
            f"{path}: nothing in it is within 1,000 km of the regions. It spans "
            f"{describe_bounds(tuple(frame.total_bounds))}; they span {describe_bounds(bounds)}.",
            Mend("siting.grid_file"),
        )
    frame = _without_areas(path, frame[near].explode().explode(), log)
    _warn_of_doubtful_rows(path, frame, rule.column if rule.values else None, log)
    shapes = frame.geometry.to_numpy()
    shapes = shapes[shapely.dwithin(shapes, shapely.box(*bounds), _REACH_DEGREES)]
    log.read("grid", path, **({"rule": describe_rule(rule)} if rule.has_rule else {}))
    return Network(Pieces.of(shapes))


def _without_areas(path: Path, frame: gpd.GeoDataFrame, notes: Notes) -> gpd.GeoDataFrame:
    """The rows less wide polygons, such as districts. Substations and corridors are narrow."""
    shapes = frame.geometry.to_numpy()
    width_km = 4 * shapely.area(shapes) / np.maximum(shapely.length(shapes), 1e-12) * KM_PER_DEGREE
    # If one part of a row is wide, all its parts are dropped, such as a country's islands.
    wide = frame.index.isin(frame.index[width_km > _WIDEST_SUBSTATION_KM])
    cause = f"polygons up to {width_km.max():,.0f} km wide are neither lines nor substations"
    if wide.all():
        raise HarmattanError(f"{path}: its {cause}. Give the network's lines or points.")
    if wide.any():
        notes.warn(
            "network-polygons-left-out",
            f"{path.name}: {cause}; left out {frame.index[wide].nunique():,}.",
        )
    return frame[~wide]


def _warn_of_doubtful_rows(
    path: Path, frame: gpd.GeoDataFrame, settled: str | None, notes: Notes
) -> None:
    """Warn of rows that look unbuilt or are not power lines, and suggest a rule to drop them."""
    rows = frame[~frame.index.duplicated()]
    warned = False
    for header in map(str, rows.columns.drop("geometry")):
        texts = column_texts(rows[header])
        values = sorted(set(texts))
        if ":" in header and _NOT_BUILT.fullmatch(header.partition(":")[0]):
            # OpenStreetMap's way: proposed:power=line
            odd = [value for value in values if value.lower() not in (BLANK, "no")]
        elif _NOT_BUILT.search(header_words(header)) and len(values) <= 3:
            odd = [value for value in values if value.lower() in _YES]
        else:
            words = {value: header_words(value) for value in values}
            odd = [v for v, w in words.items() if _NOT_BUILT.search(w) or _NOT_POWER.fullmatch(w)]
        warned |= bool(odd)
        if not odd or header.casefold() == (settled or "").casefold():
            continue
        rest = [value for value in values if value not in odd]
        mend = "Remove them if no plant can connect to them."
        if 0 < len(rest) <= 8 and not settled:
            flag = f"{path.name},column={header},values={'+'.join(rest)}"
            mend = f'To use only the others: --grid "{flag}"'
        notes.warn(
            "network-rows-doubted",
            f"{path.name}: {np.isin(texts, odd).sum():,} of {len(rows):,} rows have {header} "
            f"{listing(odd, 4)}, but count as built network. {mend}",
            Mend("siting.grid_column"),
        )
    shapes = frame.geometry.to_numpy()
    west, south, east, north = shapely.bounds(shapes).T
    rings = shapely.is_closed(shapes) & (np.minimum(east - west, north - south) > 1)
    if rings.any() and not warned:
        notes.warn(
            "network-rings-doubted",
            f"{path.name}: {rings.sum():,} of its lines are closed rings over 100 km across, as a "
            "border is, but count as network. Remove them if they are not.",
        )
