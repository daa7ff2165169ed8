"""The regions to compare: Nigeria's states, or any polygon file."""

import re
from dataclasses import dataclass
from pathlib import Path

import geopandas as gpd
import numpy as np
import pandas as pd
import shapely

from harmattan.core.arrays import Array
from harmattan.core.earth import LONLAT, area_km2
from harmattan.core.errors import HarmattanError, Mend, listing
from harmattan.core.notices import Notes
from harmattan.core.sources import Log
from harmattan.nigeria import states
from harmattan.nigeria.lgas import states_of_lgas
from harmattan.nigeria.names import (
    is_water,
    match_state,
    may_be_water,
    name_key,
    state_table,
    unmatched,
)
from harmattan.places.region_labels import column_text, region_labels
from harmattan.readers.shapes.opening import POLYGONS, read_vectors
from harmattan.readers.tables.limits import RowLimit
from harmattan.readers.tables.table import header_words
from harmattan.settings.map_files import RegionSettings

REGION_LIMIT = RowLimit(20_000, "polygons", "Split it, or use --sites.")


@dataclass(frozen=True)
class Regions:
    """The regions of a run.

    `frame` has `region`, `code`, `zone`, `own_zone`, `is_state`, `area_km2` and `geometry`. In
    Nigeria, `zone` is a state's geopolitical zone or a smaller region's state; `own_zone` is what
    the file says. `state_shares` is the share of each region (row) that lies in each Nigerian state
    (column); abroad it is zero.
    """

    frame: gpd.GeoDataFrame
    state_shares: Array
    path: Path
    attributes: pd.DataFrame  # the file's own columns, row for row
    joined: tuple[str, ...] = ()  # regions of several rows, whose figures are blank

    @property
    def in_nigeria(self) -> bool:
        return bool(self.state_shares.any())


def read_regions(settings: RegionSettings, log: Log) -> Regions:
    """Return the bundled states, or the user's polygons, repaired and matched to states."""
    if settings.file is None:
        return _bundled_states(log)
    path = settings.file
    frame = read_vectors(
        path, (POLYGONS,), settings.layer, settings.crs, "--set regions.", log, REGION_LIMIT
    )
    log.read("regions", path)
    frame = _valid_polygons(path, frame, log)
    rows = region_labels(path, frame, settings, log)
    water = _is_water(path, rows, frame, log)
    if water.any() and not water.all():
        log.infer(
            "water-left-out",
            f"{path.name}: left out as water: {listing(rows['region'][water].unique())}.",
        )
        frame, rows = frame[~water], rows[~water]
    shapes = frame.geometry.to_numpy()
    rows["area_km2"] = area_km2(shapes)
    shares = np.zeros((len(rows), len(state_table())))
    rows["is_state"], rows["own_zone"] = False, rows["zone"]
    if states.mostly_in_nigeria(shapes, rows["area_km2"].to_numpy()):
        shares = _place_in_states(path, rows, shapes, log)
    regions = _dissolved(path, rows, frame, shares, log)
    _check_states(regions, log)
    _warn_of_totals(regions, log)
    return regions


def _bundled_states(log: Log) -> Regions:
    table = state_table()
    log.read("regions", states.STATES_FILE, source=states.STATES_SOURCE)
    columns = {
        "region": table.index,
        "code": table["iso_code"].to_numpy(),
        "zone": table["zone"].to_numpy(),
        "own_zone": "",
        "is_state": True,
        "area_km2": states.state_areas_km2(),
    }
    frame = gpd.GeoDataFrame(columns, geometry=states.state_shapes(), crs=LONLAT)
    return Regions(frame, np.eye(len(table)), states.STATES_FILE, pd.DataFrame(index=frame.index))


def _valid_polygons(path: Path, frame: gpd.GeoDataFrame, notes: Notes) -> gpd.GeoDataFrame:
    shapes = frame.geometry.to_numpy().copy()
    broken = ~shapely.is_valid(shapes) & ~shapely.is_missing(shapes)
    if broken.any():
        notes.infer("outlines-repaired", f"{path.name}: repaired {broken.sum()} invalid outlines.")
        shapes[broken] = shapely.make_valid(
            shapes[broken], method="structure", keep_collapsed=False
        )
    for index in np.flatnonzero(
        shapely.get_type_id(shapes) == shapely.GeometryType.GEOMETRYCOLLECTION
    ):
        parts = shapely.get_parts(shapes[index])
        shapes[index] = shapely.union_all(parts[shapely.area(parts) > 0])
    usable = shapely.area(shapes) > 0
    if not usable.any():
        raise HarmattanError(f"{path}: it holds no polygons. For points, use --sites.")
    if not usable.all():
        notes.warn(
            "rows-without-polygon",
            f"{path.name}: {(~usable).sum()} rows have no polygon and are left out.",
        )
    REGION_LIMIT.check(path, usable.sum())
    return frame.set_geometry(shapes, crs=LONLAT)[usable].reset_index(drop=True)


def _is_water(path: Path, rows: pd.DataFrame, frame: gpd.GeoDataFrame, notes: Notes) -> Array:
    """Rows that are water by their name or their type. Doubtful ones are kept, with a warning."""
    names = rows["region"]
    water = names.map(is_water).to_numpy(bool, copy=True)
    for header in frame.columns:
        if re.search(r"type\b", header_words(str(header))):  # as GADM's ENGTYPE_1
            water |= [is_water(text) for text in column_text(frame, header)]
    doubtful = names.map(may_be_water).to_numpy(bool) & ~water
    shapes = frame.geometry.to_numpy()
    if doubtful.any() and states.mostly_in_nigeria(shapes, area_km2(shapes)):
        # No state has such a word in its name, and no smaller area is called only "Lake".
        of_states = names[~doubtful & ~water].map(match_state).notna().mean() > 0.5
        water |= doubtful & (of_states | names.str.isalpha().to_numpy(bool))
    kept = names[doubtful & ~water]
    if len(kept) and len(rows) > 1:
        notes.warn(
            "region-may-be-water",
            f"{path.name}: {listing(kept.unique())} may be water, but is ranked as a region. If it "
            "is water, delete its row or choose the others with --set regions.select=NAMES.",
            Mend("regions.select"),
        )
    return np.asarray(water)


def _warn_of_totals(regions: Regions, notes: Notes) -> None:
    """A country's outline among its provinces is counted twice in every total."""
    frame = regions.frame
    largest = int(frame["area_km2"].to_numpy().argmax())
    others = frame.drop(index=largest)
    if len(others) < 2 or frame["area_km2"][largest] < others["area_km2"].sum() / 2:
        return
    inside = others.representative_point().intersects(frame.geometry[largest])
    if inside.mean() > 0.5:
        notes.warn(
            "region-covers-others",
            f"{regions.path.name}: {frame['region'][largest]} covers {inside.sum():,} of the other "
            "regions, so totals count that land twice. Delete its row, or choose the others with "
            "--set regions.select=NAMES.",
            Mend("regions.select"),
        )


def _place_in_states(path: Path, rows: pd.DataFrame, shapes: Array, notes: Notes) -> Array:
    """Find each row's state by its name, its parent or its place, and relabel it to suit."""
    table = state_table()
    position = {state: index for index, state in enumerate(table.index)}
    own = np.array([position.get(match_state(name), -1) for name in rows["region"]])
    parent = np.array([position.get(match_state(name), -1) for name in rows["zone"]])
    # Several LGAs bear their state's name; a file of states is one where most rows do.
    own[((parent >= 0) & (parent != own)) | ((own >= 0).mean() < 0.5)] = -1
    named = np.flatnonzero(own >= 0)
    named = named[states.states_at(shapely.centroid(shapes[named])) != own[named]]
    abroad = named[~states.state_shares(shapes[named]).any(axis=1)]
    own[abroad[rows["area_km2"].to_numpy()[abroad] > 1000]] = -1

    state = np.where(own >= 0, own, parent)
    if not (own >= 0).any():
        state = np.where(state >= 0, state, states_of_lgas(rows["region"], shapes))
        if (found := (state != parent).sum()) > 0:
            notes.infer(
                "regions-known-as-lgas",
                f"{path.name}: {found} regions are known as LGAs, by name and place.",
            )
    shares = np.eye(len(table))[state]
    unplaced = state < 0
    if unplaced.any():
        shares[unplaced] = states.state_shares(shapes[unplaced])
        state[unplaced] = np.where(
            shares[unplaced].max(axis=1) == 1, shares[unplaced].argmax(axis=1), -1
        )
        if (own >= 0).any():
            missing = table.index.difference(table.index[own[own >= 0]])
            sides = unmatched(rows["region"][unplaced].unique(), missing, "States not in the file")
            notes.warn(
                "state-names-not-matched",
                f"{path.name}: some names are no state's, so they are placed by location. {sides}",
            )
        else:
            notes.infer(
                "states-by-location",
                f"{path.name}: {unplaced.sum()} regions are given to states by location.",
            )
    is_state = own >= 0
    rows["is_state"] = is_state
    rows["region"] = np.where(is_state, table.index[state], rows["region"])
    rows["code"] = np.where(is_state, table["iso_code"].to_numpy()[state], rows["code"])
    zone = np.where(is_state, table["zone"].to_numpy()[state], table.index[state])
    rows["zone"] = np.where(state >= 0, zone, rows["zone"])
    return shares


def _dissolved(
    path: Path, rows: pd.DataFrame, frame: gpd.GeoDataFrame, shares: Array, notes: Notes
) -> Regions:
    """One row per region, in an order that does not depend on the file's."""
    groups: dict[tuple[str, str, str], list[int]] = {}
    for index, (name, zone, code) in enumerate(
        zip(rows["region"], rows["zone"], rows["code"], strict=True)
    ):
        groups.setdefault((" ".join(name.casefold().split()), name_key(zone), code), []).append(
            index
        )
    members = [groups[key] for key in sorted(groups)]
    first = [group[0] for group in members]
    parts, areas = frame.geometry.to_numpy(), rows["area_km2"].to_numpy()
    out = rows.iloc[first].reset_index(drop=True)
    shapes, merged_shares = parts[first], shares[first]
    split = [index for index, group in enumerate(members) if len(group) > 1]
    for index in split:
        group = members[index]
        shapes[index] = shapely.union_all(parts[group])
        merged_shares[index] = np.average(shares[group], axis=0, weights=areas[group])
        out.loc[index, "area_km2"] = area_km2(shapes[index : index + 1])[0]
    if split:
        notes.infer(
            "region-parts-joined",
            f"{path.name}: joined the rows of {listing(out['region'][split])}.",
        )
    attributes = pd.DataFrame(frame.drop(columns="geometry")).iloc[first].reset_index(drop=True)
    # A part's population is not the whole region's.
    if split:
        attributes = attributes.select_dtypes("number").astype(float)
        attributes.loc[split] = np.nan
    return Regions(
        gpd.GeoDataFrame(out, geometry=shapes, crs=LONLAT),
        merged_shares,
        path,
        attributes,
        tuple(out["region"][split]),
    )


def _check_states(regions: Regions, notes: Notes) -> None:
    """Warn of a region that has a state's name but covers little of that state."""
    frame = regions.frame[regions.frame["is_state"]]
    state = regions.state_shares[frame.index].argmax(axis=1)
    shapes, whole_km2 = frame.geometry.to_numpy(), states.state_areas_km2()[state]
    # Overlaps are slow, and an outline of the right size in the right place needs none.
    doubted = np.abs(frame["area_km2"].to_numpy() / whole_km2 - 1) > 0.3
    doubted |= states.states_at(shapely.centroid(shapes)) != state
    shared = states.overlaps_km2(shapes[doubted])[np.arange(doubted.sum()), state[doubted]]
    odd = frame["region"][doubted][shared < 0.4 * whole_km2[doubted]]
    if len(odd):
        notes.warn(
            "outline-misses-state",
            f"{regions.path.name}: the outline of {listing(odd)} covers little of the state of "
            "that name, but is given its whole demand. Rename it if it is another place.",
        )
