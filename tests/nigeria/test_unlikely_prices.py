"""A price in the wrong currency or unit is used as given, with a warning."""

import pytest

from harmattan import load_scenario
from harmattan.core.notices import Notes
from harmattan.scenario.money_caveats import _warn_of_dollars_as_naira


@pytest.mark.parametrize(
    ("key", "value", "is_unlikely"),
    [
        ("solar.capex_usd_per_kw", 1.2, True),
        ("wind.capex_usd_per_kw", 1_200_000, True),
        ("battery.capex_usd_per_kwh", 400_000, True),
        ("finance.tariff_ngn_per_kwh", 0.09, True),
        ("solar.capex_usd_per_kw", 300, False),
        ("wind.fixed_om_usd_per_kw_year", 0, False),
        ("finance.tariff_ngn_per_kwh", 4, False),
        ("preset", "study-2020", False),
    ],
)
def test_a_price_far_from_the_usual_is_warned_of(key, value, is_unlikely):
    scenario, notes = load_scenario(settings={key: value}), Notes()
    scenario.warn_of_given_prices(("wind", "solar", "battery"), notes)
    _warn_of_dollars_as_naira(scenario.finance, notes)
    assert [notice.mend.setting for notice in notes.notices] == ([key] if is_unlikely else [])
