"""Which sites lie near a power line, where the grid may arrive and take the customers."""

import numpy as np
import pandas as pd

from harmattan.core.arrays import Array
from harmattan.core.errors import Mend
from harmattan.core.sources import Log
from harmattan.places.ground.network import read_network
from harmattan.settings.siting import Siting
from harmattan.studies.village.business_settings import PowerLines


def near_grid(lines: PowerLines, lon: Array, lat: Array, log: Log) -> pd.DataFrame:
    """Return each site's `grid_km` and `near_grid`, or no columns if no network is given.

    With no site that has coordinates, it warns that the network is not used.
    """
    placed, km = np.isfinite(lon + lat), np.full(len(lon), np.nan)
    if lines.grid_file and not placed.any():
        log.warn(
            "network-unused",
            f"{lines.grid_file.name} is not used: it marks sites. Give --sites or --at.",
            Mend("sites.file"),
        )
    if not (lines.grid_file and placed.any()):
        return pd.DataFrame(index=range(len(lon)))
    lon, lat = lon[placed], lat[placed]
    siting = Siting(**lines.model_dump(exclude={"near_km"}))
    network = read_network(siting, (lon.min(), lat.min(), lon.max(), lat.max()), log)
    km[placed] = network.distance_km(lon, lat)
    near = km <= lines.near_km
    if near.any():
        which = "The site is" if len(km) == 1 else f"{near.sum():,} of {len(km):,} sites are"
        log.caution(
            "sites-near-grid",
            f"{which} within {lines.near_km:g} km of a line. The results take no account of the "
            "grid arriving, or of extending it instead.",
            Mend("siting.near_km"),
        )
    return pd.DataFrame(
        {"grid_km": km, "near_grid": pd.Series(near, dtype="boolean").where(placed)}
    )
