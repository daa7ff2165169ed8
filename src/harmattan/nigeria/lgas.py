"""Nigeria's 774 local government areas, each as a central point and a share of its state."""

from functools import cache

import numpy as np
import pandas as pd
import shapely

from harmattan.core.arrays import Array
from harmattan.core.errors import nearest
from harmattan.core.sources import Log
from harmattan.nigeria import BUNDLED
from harmattan.nigeria.names import name_key, state_table

LGAS_FILE = BUNDLED / "nigeria-lgas.csv"
LGAS_SOURCE = "naija-data by Akanji Oluwaseun Gabriel (CC BY 4.0)"
SHARES_FILE = BUNDLED / "lga-shares.csv"
_NEAR_DEGREES = 0.05  # a few of the points lie just outside their LGA, and so inside another


@cache
def lga_table() -> pd.DataFrame:
    """Return a row for each LGA: `name`, `state`, `lga_code`, `latitude` and `longitude`."""
    return pd.read_csv(LGAS_FILE)


@cache
def lga_shares() -> Array:
    """Return each LGA's share of its state's people, in the order of `lga_table`."""
    lgas = lga_table()
    shares = lgas["lga_code"].map(pd.read_csv(SHARES_FILE, index_col="lga_code")["share_of_state"])
    return np.asarray(shares / shares.groupby(lgas["state"]).transform("sum"))


def record_lga_shares(log: Log) -> None:
    """Record the bundled shares among the run's sources."""
    source = (
        "Each LGA's share of its state's people: UNFPA and OCHA, projected from the 2006 census"
    )
    log.read("LGA shares", SHARES_FILE, source=source, period="2020")


def match_lgas(regions: pd.DataFrame) -> Array:
    """Return each region's row in `lga_table`, or -1 if it is no LGA.

    A region matches by its OCHA `code`, or by having the name of an LGA whose point is in or beside
    it. If half of the regions match, the file is taken as one of LGAs, and a region that holds just
    one point is that LGA, however it is spelt. If fewer match, only codes are trusted, since many
    wards and towns have their LGA's name.
    """
    lgas, smaller = lga_table(), ~regions["is_state"].to_numpy(bool)
    found = np.full(len(regions), -1)

    def accept(region: Array, lga: Array) -> None:
        """Match those pairs in which neither side has another claim."""
        free = smaller[region] & (found[region] < 0) & (lga >= 0) & ~np.isin(lga, found)
        region, lga = region[free], lga[free]
        alone = (np.bincount(region)[region] == 1) & (np.bincount(lga)[lga] == 1)
        found[region[alone]] = lga[alone]

    codes = regions["code"].str.strip().str.upper()
    accept(np.arange(len(regions)), pd.Index(lgas["lga_code"]).get_indexer(codes))
    by_code, shapes = found.copy(), regions["geometry"].to_numpy()
    points = shapely.STRtree(shapely.points(lgas["longitude"], lgas["latitude"]))
    holder, held = points.query(shapes, predicate="contains")
    points_held = np.bincount(holder, minlength=len(regions))
    region, lga = points.query(shapes, predicate="dwithin", distance=_NEAR_DEGREES)
    names, lga_names = (rows.map(name_key).to_numpy() for rows in (regions["region"], lgas["name"]))
    named = (names[region] == lga_names[lga]) & (points_held[region] <= 2)
    accept(region[named], lga[named])
    if (found >= 0).sum() < smaller.sum() / 2:
        return by_code
    accept(holder, held)
    return found


def states_of_lgas(names: pd.Series, shapes: Array) -> Array:
    """The index of the state of each shape that holds one LGA's point and bears its name; else -1.

    The bundled borders are too rough to place every LGA that lies along one.
    """
    lgas = lga_table()
    points = shapely.points(lgas["longitude"], lgas["latitude"])
    shape, lga = shapely.STRtree(points).query(shapes, predicate="contains")
    alone = np.bincount(shape, minlength=len(shapes))[shape] == 1
    states = np.full(len(shapes), -1)
    for at, name, state in zip(
        shape[alone], *lgas[["name", "state"]].to_numpy()[lga[alone]].T, strict=True
    ):
        if nearest(name_key(names.iloc[at]), [name_key(name)]):
            states[at] = state_table().index.get_loc(state)
    return states


def lgas_left_out(names: pd.Series, states: pd.Series) -> Array:
    """The share of each state's LGAs missing from a list; NaN unless it names half of them.

    They are counted, not matched, since spellings differ.
    """
    left_out = pd.Series(np.nan, state_table().index)
    for state, known in lga_table().groupby("state")["name"]:
        given = set(map(name_key, names[states == state]))
        if sum(name_key(name) in given for name in known) >= len(known) / 2:
            left_out[state] = max(1 - (states == state).sum() / len(known), 0)
    return np.asarray(left_out)


def lga_counts() -> Array:
    """Return the number of LGAs in each state."""
    return np.asarray(lga_table()["state"].value_counts()[state_table().index])
