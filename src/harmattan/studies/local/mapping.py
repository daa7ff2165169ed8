"""What the village and pump maps share: their places, and the tables of their results."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

import geopandas as gpd
import numpy as np
import pandas as pd

from harmattan.core.arrays import Array
from harmattan.core.earth import inner_points
from harmattan.core.sources import Log
from harmattan.nigeria.abroad import NIGERIA, warn_of_prices_abroad
from harmattan.nigeria.prices import fuel_ngn_per_l
from harmattan.places.selection import load_places, noun_for, selected_places
from harmattan.places.site_homes import locate_sites
from harmattan.places.site_lists import open_sites, within_states
from harmattan.places.sites import SITE_LABELS, Sites
from harmattan.settings.map_files import TableSettings
from harmattan.studies.local.settings import PlacedStudy
from harmattan.technology.registry import technologies


@dataclass(frozen=True)
class MapRun:
    """Tables have a row per rate and place, indexed by the place's position."""

    tool: str
    settings: PlacedStudy
    places: gpd.GeoDataFrame
    results: pd.DataFrame
    log: Log
    sites: Sites | None = None
    site_places: gpd.GeoDataFrame | None = None
    site_results: pd.DataFrame | None = None

    @property
    def noun(self) -> str:
        return noun_for(self.places)


@dataclass
class MapPlaces:
    """The places of a map, read as `screen` reads them."""

    settings: PlacedStudy
    log: Log = field(default_factory=Log)
    with_counts: bool = False  # whether to read the sites' connections, households and people
    selects_lgas: bool = False  # whether `regions.select` also narrows the bundled LGAs

    def __post_init__(self) -> None:
        regions, sites = self.settings.regions, self.settings.sites
        table = TableSettings.model_construct(**dict(self.settings.table))
        everywhere = load_places(regions, table, None, {}, self.log)
        self.places = selected_places(everywhere, regions.select)
        for column in (one.table_column for one in technologies()):
            if column and self.places[column].notna().any():
                self.log.warn(
                    "table-column-unused",
                    f"The table's {column} is not used: a map takes its grid's.",
                )
        self.sites = open_sites(sites, self.log, self.with_counts) if sites.file else None
        if self.sites and regions.select and self.selects_lgas:
            self.sites = within_states(self.sites, {*self.places["region"], *self.places["zone"]})
        self.site_places = locate_sites(self.sites, everywhere, self.log) if self.sites else None
        self.middles = inner_points(self.places.geometry.to_numpy()).T

    def fuel_prices(self, places: pd.DataFrame, fuel: str, stated: float | None) -> Array:
        """Return naira a litre at each place: its own price, else `stated`, else the mean."""
        prices = places[f"{fuel}_ngn_per_l"]
        if stated is not None and prices.notna().any():
            self.log.warn(
                "fuel-price-unused",
                f"Each place's own {fuel} price is used, not the file's ₦{stated:g}; check that "
                f"your other prices are of the same year. To set them, give {fuel}_ngn_per_l in "
                "--table.",
            )
        is_abroad, is_unpriced = places["country"] != NIGERIA, prices.isna() & (stated is None)
        if is_abroad.any():
            warn_of_prices_abroad(fuel if (is_abroad & is_unpriced).any() else None, self.log)
        if (is_unpriced & ~is_abroad).any():
            self.log.caution(
                "mean-fuel-price", f"Places outside the states get the states' mean {fuel} price."
            )
        return np.asarray(prices.fillna(fuel_ngn_per_l(fuel).mean() if stated is None else stated))

    def table(
        self, places: pd.DataFrame, by_rate: Sequence[Mapping[str, object]], ranked_by: str
    ) -> pd.DataFrame:
        """Return a row per rate and place, from each rate's columns, ranked highest first."""
        labels = pd.DataFrame(places.filter([*SITE_LABELS, "region", "code", "zone"]))
        finance, parts = self.settings.finance, []
        for rate, columns in zip(finance.rates, by_rate, strict=True):
            part = labels.assign(discount_rate=rate, rate_basis=finance.basis, **columns)
            known = part["npv_ngn"].notna()
            part["viable"] = (part["npv_ngn"] > 0).astype("boolean").where(known)
            part["rank"] = (
                part[ranked_by].round(9).rank(method="min", ascending=False).astype("Int64")
            )
            note = places["note"] if "note" in places else pd.Series("", places.index)
            parts.append(part.assign(note=note.where(known | (note != ""), "No data")))
        return pd.concat(parts)

    def run(self, tool: str, results: pd.DataFrame, site_results: pd.DataFrame | None) -> MapRun:
        sites = self.sites, self.site_places, site_results
        return MapRun(tool, self.settings, self.places, results, self.log, *sites)
