"""What a form offers, and how it reads what a spreadsheet's user types."""

import asyncio
import json
from pathlib import Path
from types import SimpleNamespace

import pytest

from harmattan.api.interactive import tasks
from harmattan.api.interactive.records import Answers
from harmattan.api.registry import STUDIES
from harmattan.app.pages import _arranged
from harmattan.app.server import _application
from harmattan.app.wording import for_form

NAIRA, CAPEX = "finance.tariff_ngn_per_kwh", "solar.capex_usd_per_kw"
RATES = "finance.discount_rates_pct"


@pytest.mark.parametrize(
    ("key", "typed", "used"),
    [
        (NAIRA, "₦120", "120"),
        (NAIRA, "N 120.50", "120.5"),
        (CAPEX, "$1,200", "1200"),
        (CAPEX, "1,200.50", "1200.5"),
        ("finance.ngn_per_usd", "₦1,500", "1500"),
        ("firm.shares_pct", "90,100", "90, 100"),
    ],
)
def test_money_may_be_typed_as_a_spreadsheet_shows_it(key, typed, used):
    form = tasks.form(Answers("firm", {key: typed}))
    assert form.fault is None
    assert {field.key: field.used for field in form.fields}[key] == used


@pytest.mark.parametrize(
    ("key", "typed", "start"),
    [
        (NAIRA, "$0.10", "$0.10 is in dollars, but this box takes naira."),
        (CAPEX, "₦1,200", "₦1,200 is in naira, but this box takes dollars."),
        (NAIRA, "120,5", "'120,5' is not a number."),
        ("finance.tariff_usd_per_kwh", "0,097", "'0,097' is not a number."),
        ("finance.years", "20 years", "'20 years' is not a whole number."),
        (NAIRA, "-5", "-5: it should be greater"),
        (RATES, "twelve", "'twelve' is not a number."),
    ],
)
def test_a_bad_value_is_refused_in_plain_words(key, typed, start):
    fault = tasks.form(Answers("screen", {key: typed})).fault
    assert fault.key == key
    assert for_form(fault, STUDIES["screen"], Path.cwd()).text.startswith(start)


def test_a_form_offers_another_studys_setting_only_if_it_was_given():
    def sections(study, values):
        form = _arranged(STUDIES[study], tasks.form(Answers(study, values)).fields, values)
        groups = [form.main, form.files, *form.groups.values()]
        return {field.key.split(".")[0] for group in groups for field in group}

    hourly = {"battery", "firm", "plan"}
    assert sections("plan", {}) >= hourly
    assert not sections("screen", {}) & hourly
    assert sections("screen", {"plan.year": "2035"}) & hourly == {"plan"}


def test_a_file_field_says_what_its_table_holds():
    helps = {field.key: field.help for field in tasks.form(Answers("plan", {})).fields}
    assert "state, fuel and capacity" in helps["plan.plants.file"]


def test_an_unforeseen_error_is_answered_in_json(tmp_path):
    """The form's script takes any other answer to mean that the app has been closed."""
    application, sent = _application(SimpleNamespace(token="t", root=tmp_path / "gone")), []
    scope = {"type": "http", "method": "GET", "path": "/t/runs/a", "headers": []}

    async def send(message):
        sent.append(message)

    with pytest.raises(FileNotFoundError):
        asyncio.run(application(scope, None, send))
    assert sent[0]["status"] == 500
    assert "gone" in json.loads(sent[1]["body"])["fault"]["text"]
