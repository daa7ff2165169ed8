import numpy as np
import pandas as pd
import pytest
import shapely
from pytest import approx
from scipy.stats import weibull_min
from turbine_models.parser import Turbines

import harmattan
from harmattan.technology.wind.catalogue import catalogue, listed
from tests.makers import (
    cube,
    field,
    local,
    refused,
    rows,
    said,
    screen,
    shapes_file,
    text,
    tif,
    wind_at,
)

IEA, V82, BERGEY = "IEA_Reference_3.4MW_130", "VestasV82_1.65MW_82", "BergeyExcel10_8.9kW_7"
RIVALS = {"high-wind": 1000, IEA: 1400, V82: 1100}


def test_the_archives_onshore_and_small_turbines_are_listed():
    table = pd.DataFrame(listed()).set_index("name")
    assert table["group"].value_counts().to_dict() == {"small": 35, "onshore": 27, "generic": 3}
    assert table.loc[IEA].tolist() == ["onshore", 3370, 130, approx(253.9, abs=0.05), 110]


@pytest.mark.parametrize("name", [IEA, V82, BERGEY])
def test_a_turbine_gives_its_published_curves_energy(name):
    published = Turbines().specs(name)
    speeds, kw = published["power_curve"].to_numpy(float)[:, :2].T
    fine = np.arange(0.005, speeds[-1], 0.01)
    chance = weibull_min(2, scale=6.5 / 0.886227).pdf(fine) * 0.01
    expected = np.interp(fine, speeds, kw.clip(0), left=0) @ chance / published["rated_power"]
    height = catalogue()[name].hub_height_m
    result = local(
        wind__turbine=name.lower(),
        wind__files=tif("wind.tif", np.full((20, 20), 6.5)),
        wind__height_m=height,
        wind__air_density_kg_m3=1.225,
        wind__losses_pct=0,
    )
    got = rows(result, "wind").iloc[0]
    assert got["capacity_factor"] == approx(expected, rel=1e-3)
    assert (got["turbine"], got["hub_height_m"]) == (name, height)
    assert got["turbines"] == round(got["capacity_mw"] * 1000 / published["rated_power"])
    assert ("usual cost of a large generic turbine" in said(result)) == (name == BERGEY)


def test_every_turbine_can_be_screened():
    result = local(wind__turbine=list(catalogue()), wind__files=tif("w_100m.tif", field(wind_at)))
    assert rows(result, "wind")["capacity_factor"].between(0.3, 0.8).all()


def test_one_price_for_several_turbines_is_doubted():
    result = local(wind__turbine=[IEA, V82], wind__capex_usd_per_kw=1500)
    assert "Every turbine is priced at $1,500/kW" in said(result)


@pytest.mark.parametrize("with_network", [False, True])
def test_each_place_gets_the_turbine_that_is_cheapest_alone(with_network):
    common = {
        "regions__select": "Abia,Borno,Delta,Kano,Oyo",
        "sites__file": text("s.csv", "name,lat,lon,capacity_mw\nNorth,13,8,99\nSouth,6,7,99"),
        "uncertainty__draws": 200,
        "wind__fixed_om_pct_of_capex": 2.45,
    }
    if with_network:
        line = shapes_file("line.geojson", [shapely.LineString([(4, 7), (7, 6), (8.5, 12)])])
        common |= {"siting__grid_file": line, "siting__resolution_m": 5000}
    together = screen(
        wind__turbine=list(RIVALS), wind__turbine_capex_usd_per_kw=list(RIVALS.values()), **common
    )
    alone = [
        screen(wind__turbine=name, wind__capex_usd_per_kw=cost, **common)
        for name, cost in RIVALS.items()
    ]
    columns = ["capacity_factor", "npv_usd", "turbines", "economic_potential_gw", "npv_usd_p10"]
    for table, index in (("results", "region"), ("sites", "site")):
        got = rows(getattr(together, table), "wind", index=index)
        every = pd.concat([rows(getattr(one, table), "wind", index=index) for one in alone])
        best = every.sort_values("lcoe_usd_per_kwh").groupby(index).head(1).loc[got.index]
        assert got["turbine"].tolist() == best["turbine"].tolist() and got["turbine"].nunique() > 1
        assert got[columns].to_numpy(float) == approx(best[columns].to_numpy(float), nan_ok=True)

    chosen = rows(together, "wind")["turbine"]
    for region in ("Abia", "Borno"):
        own = alone[list(RIVALS).index(chosen[region])]
        ours, its = (one.best_locations.query(f"region == {region!r}") for one in (together, own))
        assert ours["lcoe_usd_per_kwh"].tolist() == approx(its["lcoe_usd_per_kwh"].tolist())
        at = {"x": its["longitude"].iloc[0], "y": its["latitude"].iloc[0], "method": "nearest"}
        ours, its = (
            one.cells("wind")["npv_usd_per_kw"].sel(**at).values for one in (together, own)
        )
        assert ours == approx(its, rel=1e-5)  # rasters are float32
        ours, its = (one.explain(region, "wind").values["tornado"] for one in (together, own))
        pd.testing.assert_frame_equal(pd.DataFrame(ours), pd.DataFrame(its), rtol=1e-12, atol=0)


def test_each_turbine_uses_the_height_nearest_its_own_hub():
    cube(ws10=(0.5 * field(wind_at), "m/s"), ws100=(field(wind_at), "m/s")).to_netcdf("two.nc")
    small = "CF20_20kW_13.1"
    for names, costs, winner in (
        (f"{small},low-wind", (1400, 90_000), small),
        (f"{small},{IEA}", (90_000, 1400), IEA),
    ):
        given = {"wind__files": "two.nc", "wind__turbine_capex_usd_per_kw": costs}
        both = rows(local(**given, wind__turbine=names), "wind")
        given["wind__turbine_capex_usd_per_kw"] = (1400,)
        alone = rows(local(**given, wind__turbine=winner), "wind")
        for column in ("resource_mean", "resource_unit", "capacity_factor", "lcoe_usd_per_kwh"):
            assert both[column].tolist() == approx(alone[column].tolist())


def test_a_scenarios_usual_hub_is_doubted_for_a_turbine_built_only_a_little_higher():
    assert "is built with a hub at 110 m" in said(local(wind__turbine=IEA, wind__hub_height_m=100))


def test_a_hub_height_that_is_set_is_kept_and_doubted():
    result = local(wind__turbine=BERGEY, wind__hub_height_m=100)
    assert rows(result, "wind")["hub_height_m"].tolist() == [100, 100]
    assert "is built with a hub at 18, 30, 49 m" in said(result)
    own = harmattan.load_scenario(result.scenario, settings={"wind.hub_height_m": None})
    assert rows(harmattan.screen(own), "wind")["hub_height_m"].tolist() == [49, 49]


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        ({"wind.turbine": "V82"}, f"Did you mean '{V82}'"),
        ({"wind.turbine": []}, "give a turbine's name"),
        ({"wind.turbine": [IEA, V82], "wind.turbine_capex_usd_per_kw": 900}, "1 costs for 2"),
    ],
)
def test_bad_turbines_are_refused(settings, message):
    with refused(message):
        harmattan.load_scenario(settings=settings)
