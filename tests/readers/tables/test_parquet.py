from pathlib import Path

import geopandas as gpd
import numpy as np
import pandas as pd
import pytest
import shapely
from pytest import approx

from harmattan.core.sources import Log
from harmattan.places.regions import read_regions
from harmattan.places.sites import read_sites
from harmattan.settings.map_files import RegionSettings, SiteSettings
from harmattan.studies.inspection import inspect_file
from tests.makers import refused, text
from tests.readers.series.years import GHI, HOURS, weather

PATH = Path("file.parquet")
SITES = pd.DataFrame({"name": ["007", "B"], "capacity_kw": np.float32([0.1, np.nan])})
LON, LAT = [8.5, 7.5], [12.0, 9.0]
POINTS = shapely.points(LON, LAT)


@pytest.mark.parametrize(
    "frame",
    [
        SITES.assign(lat=LAT, lon=LON).set_index("name"),
        SITES.assign(geometry=shapely.to_wkb(POINTS)),
        gpd.GeoDataFrame(SITES, geometry=POINTS, crs=4326).to_crs(32632).set_index("name"),
    ],
)
def test_sites(frame):
    frame.to_parquet(PATH)
    sites = read_sites(SiteSettings(file=PATH), Log())
    assert sites.names == ["007", "B"] and sites.lon == approx(LON) and sites.lat == approx(LAT)
    assert sites.capacity_mw == approx([1e-4, np.nan], nan_ok=True)
    assert "2 " in str(inspect_file(PATH, None, Log()))


def test_projected_regions():
    box = shapely.box(8.3, 11.8, 8.5, 12)
    gpd.GeoDataFrame({"name": ["A"]}, geometry=[box], crs=4326).to_crs(32632).to_parquet(PATH)
    assert read_regions(RegionSettings(file=PATH), Log()).frame.total_bounds == approx(
        box.bounds, 1e-5
    )


def test_weather_whose_times_are_its_index():
    pd.DataFrame({"ghi": GHI}, HOURS).to_parquet(PATH)
    assert weather(PATH)[0].ghi_w_m2 == approx(GHI)


def test_a_damaged_file_is_named():
    with refused("cannot be read as Parquet"):
        read_sites(SiteSettings(file=text("file.parquet", "PAR1 and no more")), Log())
