import pytest

from harmattan.api.interactive.labels import label_and_unit


@pytest.mark.parametrize(
    ("name", "label", "unit"),
    [
        ("fixed_om_usd_per_kw_year", "Fixed O&M", "$/kW/year"),
        ("grant_usd_per_connection", "Grant", "$/connection"),
        ("line_loss_pct_per_1000_km", "Line loss", "%/1000 km"),
        ("break_in_m_s", "Break in", "m/s"),
        ("kwh_per_month", "kWh per month", ""),
        ("ngn_per_usd", "Naira per dollar", ""),
        ("first_year", "First year", ""),
    ],
)
def test_a_key_gives_its_label_and_unit(name, label, unit):
    assert label_and_unit(name) == (label, unit)
