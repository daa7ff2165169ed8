from pathlib import Path

import pytest
from pytest import approx

from harmattan.core.sources import Log
from harmattan.places.sites import read_sites
from harmattan.readers.tables.table import read_table
from harmattan.settings.fields import TableFile
from harmattan.settings.map_files import SiteSettings
from harmattan.technology.wind.turbines import CURVE_COLUMNS


def saved(content):
    Path("table.csv").write_text(content, encoding="utf-8")
    return Path("table.csv")


@pytest.mark.parametrize(
    ("title", "m_s", "kw"),
    [
        ("Power curve; wind speed in mph and power in W", 4.4704, 0.002),
        ("Output (MW) against wind speed (knots)", 5.14444, 2000),
        ("Units: km/h", 2.77778, 2),
        ("Rated power (MW): 3", 10, 2),
        ("Rated power (MW),3", 10, 2),
        ("Rated (MW),Cut-in (mph)\n3,7", 10, 2),
        ("Model X (3 MW), made in Kano", 10, 2),
    ],
)
def test_a_titles_unit_counts_unless_it_is_a_figures(title, m_s, kw):
    path = saved(f"{title}\nWind speed,Power\n10,2\n")
    table = read_table(TableFile(file=path), CURVE_COLUMNS, "", Log())
    assert [*table.values("speed"), *table.values("power")] == approx([m_s, kw], rel=1e-5)


@pytest.mark.parametrize(
    "table",
    [
        "lat,lon,Capacity,Unit\n12,8.5,5E+01,kW\n11,8,2,MW",
        "lat,lon,Capacity (kWh),PV (kWp)\n12,8.5,200,50\n11,8,9,2000",
        "Sites; capacity in kW\nlat,lon,Capacity\n12,8.5,50\n11,8,2000",
    ],
)
def test_a_plants_size_wherever_its_unit_stands(table):
    assert read_sites(SiteSettings(file=saved(table)), Log()).capacity_mw == approx([0.05, 2])


@pytest.mark.parametrize("header", ["Demand (kW peak)", "Load (MW max)", "Peak demand (kW)"])
def test_peak_demand_is_not_average_demand(header):
    log = Log()
    sites = read_sites(SiteSettings(file=saved(f"lat,lon,{header}\n12,8.5,100")), log)
    assert not sites.demand_mw[0] > 0 and "not an average" in " ".join(log.warnings)


@pytest.mark.parametrize("place", ["N12°03.000' E008°30.000'", "8.5E, 12.05N", "12 03 00 N 8 30 E"])
def test_both_coordinates_in_a_cell_with_compass_letters(place):
    sites = read_sites(SiteSettings(file=saved(f'name,GPS\nA,"{place}"')), Log())
    assert [*sites.lon, *sites.lat] == approx([8.5, 12.05])
