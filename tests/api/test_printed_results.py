"""A result printed in Python gives its verdict with the tax that it assumes."""

import pytest

import harmattan
from tests.makers import screen


@pytest.mark.parametrize(("tax_pct", "words"), [(0, "before tax"), (30, "after tax")])
def test_a_screening_says_whether_it_is_taxed(tax_pct, words):
    result = screen(regions__select="Kano", finance__tax_pct=tax_pct)
    assert repr(result).endswith(f"at 12%, {words}>")
    assert words in repr(result.explain("Kano"))


@pytest.mark.parametrize("study", ["village", "pump"])
def test_a_local_study_says_that_it_is_before_tax(study):
    at_bauchi = {"site.latitude": 10.31, "site.longitude": 9.84}
    assert "before tax" in repr(getattr(harmattan, study)(settings=at_bauchi))
