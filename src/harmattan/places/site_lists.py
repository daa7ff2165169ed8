"""The sites of a run: the user's file, or the bundled local government areas."""

from collections.abc import Collection
from dataclasses import replace
from itertools import compress

import numpy as np
import pandas as pd

from harmattan.core.errors import Mend, listing
from harmattan.core.sources import Log
from harmattan.nigeria.lgas import (
    LGAS_FILE,
    LGAS_SOURCE,
    lga_shares,
    lga_table,
    match_lgas,
    record_lga_shares,
)
from harmattan.places.prices import PRICE_COLUMNS
from harmattan.places.sites import Sites, read_sites
from harmattan.settings.map_files import SiteSettings


def open_sites(settings: SiteSettings, log: Log, with_counts: bool = False) -> Sites:
    """Return the user's sites, or the bundled LGAs for `nigeria-lgas` if no file has that name."""
    assert settings.file is not None
    if settings.file.name.casefold() != LGAS_FILE.stem or settings.file.is_file():
        return read_sites(settings, log, with_counts)
    for key in ("sheet", "decimal", "encoding", "columns", "layer", "crs", "wind_height_m"):
        if getattr(settings, key):
            log.warn(
                "setting-has-no-effect",
                f"sites.{key} has no effect on the bundled LGAs.",
                Mend(f"sites.{key}"),
            )
    log.read("sites", LGAS_FILE, source=LGAS_SOURCE)
    log.infer(
        "lgas-screened-at-points",
        "Each LGA is screened at one central point. For its whole area, run: harmattan fetch lgas",
    )
    lgas = lga_table()
    unknown = np.full(len(lgas), np.nan)
    return Sites(
        LGAS_FILE,
        lgas["name"].tolist(),
        lon=lgas["longitude"].to_numpy(copy=True),
        lat=lgas["latitude"].to_numpy(copy=True),
        demand_mw=unknown,
        capacity_mw=unknown,
        wind_m_s=unknown,
        wind_height_m=10.0,
        ghi_kwh_m2_day=unknown,
        own=lgas[["lga_code"]].astype(object),
        prices=pd.DataFrame(np.nan, lgas.index, list(PRICE_COLUMNS)),
    )


def with_lga_demand(
    sites: Sites, regions: pd.DataFrame, settings: SiteSettings, use_shares: bool, log: Log
) -> Sites:
    """Return the bundled LGAs with their demand in MW. A user's sites are returned as they are.

    An LGA gets its share of its state's demand, or its own demand if it is one of the regions.
    """
    if sites.path != LGAS_FILE:
        return sites
    if not use_shares:
        log.warn(
            "lgas-have-no-demand",
            f"The LGAs have no demand, and each gets a plant of {settings.capacity_mw:g} MW. For "
            "each LGA's share of its state's demand, use --set demand.lga_shares=true.",
            Mend("demand.lga_shares", ("true",)),
        )
        return sites
    record_lga_shares(log)
    lgas = lga_table()
    by_state = regions[regions["is_state"]].set_index("region")["demand_mw"]
    demand_mw = lgas["state"].map(by_state).to_numpy(float) * lga_shares()
    lga = match_lgas(regions)
    demand_mw[lga[lga >= 0]] = regions["demand_mw"][lga >= 0]
    demand_mw = demand_mw[pd.Index(lgas["lga_code"]).get_indexer(sites.own["lga_code"])]
    sites = replace(sites, demand_mw=demand_mw)
    if settings.capacity_mw != SiteSettings().capacity_mw:
        return replace(sites, capacity_mw=np.full(len(demand_mw), settings.capacity_mw))
    log.infer(
        "lgas-sized-to-demand",
        "Each LGA's plant is sized to its share of its state's demand, by people in 2020 (UNFPA "
        "and OCHA), with no land limit.",
    )
    if (unknown := np.isnan(demand_mw)).any():
        log.caution(
            "some-lgas-have-no-demand",
            f"The regions give no demand for {unknown.sum():,} LGAs, so each gets a plant of "
            f"{settings.capacity_mw:g} MW: {listing(compress(sites.names, unknown), 4)}.",
        )
    return sites


def states_of(sites: Sites) -> list[str] | None:
    """Each bundled LGA's state; None for a user's sites."""
    if sites.path != LGAS_FILE:
        return None
    return list(lga_table().set_index("lga_code")["state"][sites.own["lga_code"]])


def within_states(sites: Sites, states: Collection[str]) -> Sites:
    """The bundled LGAs of some states. A user's sites are all kept."""
    homes = states_of(sites)
    if homes is None or not (keep := np.isin(homes, list(states))).any():
        return sites
    return replace(
        sites,
        names=list(compress(sites.names, keep)),
        lon=sites.lon[keep],
        lat=sites.lat[keep],
        demand_mw=sites.demand_mw[keep],
        capacity_mw=sites.capacity_mw[keep],
        wind_m_s=sites.wind_m_s[keep],
        ghi_kwh_m2_day=sites.ghi_kwh_m2_day[keep],
        own=sites.own[keep].reset_index(drop=True),
        prices=sites.prices[keep].reset_index(drop=True),
    )
