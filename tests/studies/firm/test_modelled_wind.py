import pytest
from pytest import approx

import harmattan
from tests.makers import rows, said
from tests.studies.firm.years import states

NORTH = "Sokoto,Kano,Plateau"


def test_the_north_builds_wind_with_no_data_and_says_that_it_is_modelled():
    result, without = states(NORTH, 50), states(NORTH, 50, {"firm.modelled_wind": False})
    assert (result.results.wind_mw > 0).all() and (without.results.wind_mw == 0).all()
    assert (result.results.lcoe_usd_per_kwh < 0.8 * without.results.lcoe_usd_per_kwh).all()
    assert set(result.results.wind_weather) == {"modelled"}
    assert "The hourly wind is modelled" in said(result)
    assert "firm.modelled_wind is false" in said(without)


@pytest.mark.parametrize(
    "settings", [{}, {"wind.weibull_k": 3}, {"wind.turbine": "high-wind"}, {"wind.model": "linear"}]
)
def test_modelled_hours_keep_the_capacity_factor_of_screen(settings):
    screened = rows(harmattan.screen(settings={"regions.select": "Kano", **settings}), "wind")
    hours = states(settings=settings).profiles()
    assert hours.wind.mean() == approx(screened.capacity_factor["Kano"], rel=1e-3)


def test_a_places_hours_do_not_depend_on_the_other_places():
    assert states(NORTH).profiles("Kano").to_numpy() == approx(states().profiles().to_numpy())


def test_a_low_hub_gets_no_night_wind():
    result = states(
        settings={
            "wind.turbine": "BergeyExcel10_8.9kW_7",
            "wind.hub_height_m": 30,
            "wind.capex_usd_per_kw": 5000,
        }
    )
    by_hour = result.profiles().wind.to_numpy().reshape(-1, 24).mean(axis=0)
    assert by_hour.max() / by_hour.min() < 1.2 and "below the night wind" in said(result)
