import numpy as np
import numpy_financial as npf
import pytest
from pytest import approx
from scipy import stats

from tests.makers import PRICES_OF_0_2, assert_same, local, rows, screen, text, tif

SPREADS = (
    "wind_shared",
    "wind_own",
    "wind_local",
    "solar_shared",
    "solar_own",
    "solar_local",
    "capex",
    "om",
    "tariff",
    "exchange_rate",
)


def only(draws=40_000, **spreads):
    still = {name: {"distribution": "normal", "sd_pct": 0} for name in SPREADS}
    return {
        "uncertainty__draws": draws,
        **{f"uncertainty__{name}": s for name, s in (still | spreads).items()},
    }


def normal(sd_pct):
    return {"distribution": "normal", "sd_pct": sd_pct}


def test_normal_prices_give_a_normal_npv():
    got = rows(screen(**only(capex=normal(10), tariff=normal(8)), **PRICES_OF_0_2))
    income = -npf.pv(0.12, 20, got["capacity_factor"].to_numpy() * 8760 * 0.097)
    npv = stats.norm(got["npv_usd_per_kw"], np.hypot(0.10 * 1093, 0.08 * income))
    assert got["chance_viable"].to_numpy() == approx(npv.sf(0), abs=0.01)
    for p in (10, 50, 90):
        assert got[f"npv_usd_per_kw_p{p}"].to_numpy() == approx(npv.ppf(p / 100), abs=4)


@pytest.mark.parametrize(
    ("spread", "law"),
    [
        ({"distribution": "uniform", "low_pct": -10, "high_pct": 30}, stats.uniform(0.9, 0.4)),
        (
            {"distribution": "triangular", "low_pct": -10, "high_pct": 30},
            stats.triang(0.25, 0.9, 0.4),
        ),
        (
            {"distribution": "lognormal", "sd_pct": 20},
            stats.lognorm(np.log(1.04) ** 0.5, scale=1.04**-0.5),
        ),
    ],
)
def test_each_distribution(spread, law):
    got = rows(local(**only(capex=spread), **PRICES_OF_0_2)).iloc[0]
    assert got["npv_usd_per_kw_p10"] == approx(
        got["npv_usd_per_kw"] - 1093 * (law.ppf(0.9) - 1), abs=6
    )


def test_wind_error_passes_through_the_power_curve():
    def at(speed, **more):
        return rows(
            local(wind__files=tif("w_100m.tif", np.full((4, 4), speed)), **more), "wind"
        ).iloc[0]

    drawn, high = at(6.0, **only(wind_own=normal(10))), at(6 * (1 + 0.1 * stats.norm.ppf(0.9)))
    assert drawn["lcoe_usd_per_kwh_p10"] == approx(high["lcoe_usd_per_kwh"], rel=0.004)


def test_a_shared_error_moves_no_rank_and_an_own_error_does():
    shared, own = (
        rows(screen(**only(2000, **{name: normal(5)}))) for name in ("solar_shared", "solar_own")
    )
    assert (shared["chance_top_five"] == (shared["rank"] <= 5)).all()
    assert own["chance_top_five"].sum() == approx(5) and own["chance_top_five"].max() < 0.9


def test_the_exchange_rate_moves_only_a_naira_tariff():
    dollars, naira = (
        rows(local(**only(500, exchange_rate=normal(15)), **more))
        for more in ({}, {"finance__tariff_ngn_per_kwh": 130})
    )
    assert (dollars["npv_usd_p10"] == dollars["npv_usd_p90"]).all()
    assert (naira["npv_usd_p10"] < naira["npv_usd_p90"]).all()


def test_small_places_are_less_certain_than_states_and_masts_more():
    sites = text("s.csv", "name,lat,lon,ghi_kwh_m2_day\nGrid,10.5,7.5,\nMast,10.5,7.5,5.5\n")
    spreads = only(20_000, solar_own=normal(3), solar_local=normal(4), solar_measured=normal(2)) | {
        "sites__file": sites
    }

    def error_pct(table):
        """The spread of the sun, from that of the LCOE, which is its inverse."""
        low, high = table["lcoe_usd_per_kwh_p10"], table["lcoe_usd_per_kwh_p90"]
        return list(100 * (high - low) / (high + low) / stats.norm.ppf(0.9))

    small = local(**spreads)
    assert error_pct(rows(screen(**spreads, regions__select="Kaduna"))) == approx([3], rel=0.04)
    assert error_pct(rows(small)) == approx([5, 5], rel=0.04)
    assert error_pct(rows(small.sites)) == approx([5, 2], rel=0.04)
    alike = local(**spreads, uncertainty__same_for_all_places=True)
    assert error_pct(rows(alike.sites)) == approx([3, 3], rel=0.04)


def test_draws_are_seeded_and_change_nothing_else(default_run):
    assert_same(screen(uncertainty__draws=2000), default_run)
    other = screen(uncertainty__draws=2000, uncertainty__seed=1).results
    assert (other["npv_usd_p10"] != default_run.results["npv_usd_p10"]).all()
    assert (other["npv_usd"] == default_run.results["npv_usd"]).all()
