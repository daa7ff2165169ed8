"""The app as a planner uses it."""

import shlex
from pathlib import Path

import openpyxl
import pytest

from harmattan.api.registry import STUDIES
from tests.app.running import PATIENCE_S
from tests.present.conftest import browser  # noqa: F401
from tests.present.pages import npm_file

pytestmark = pytest.mark.browser
SMALLER = {  # to spare time
    "firm": {"regions.select": "Yobe"},
    "plan": {
        "regions.select": "Kano,Katsina",
        "plan.renewables_pct": "0",
        "finance.discount_rates_pct": "12",
    },
}


@pytest.fixture
def open_tab(browser, app):  # noqa: F811
    """A script's error, or a request to any other address, fails the test."""
    context, faults = browser.new_context(), []
    context.set_default_timeout(PATIENCE_S * 1000)
    context.route(
        lambda url: not url.startswith(app.url),
        lambda route: (faults.append(route.request.url), route.abort()),
    )

    def open_at(study=None):
        page = context.new_page()
        page.on("pageerror", lambda error: faults.append(error.stack))
        page.on("console", lambda line: line.type == "error" and faults.append(line.text))
        page.goto(app.url)
        if study:
            page.get_by_text(STUDIES[study].question).click()
            page.wait_for_url(f"**/new/{study}")
        return page

    yield open_at
    context.close()
    assert faults == []


def field(page, key):
    return page.locator(f'[name="{key}"]')


def drop(page, key, *files):
    page.locator(f'.entry:has(> [name="{key}"]) [type=file]').set_input_files(files)


def finish(page):
    """The command that repeats the run."""
    page.wait_for_selector("#command, #fault:not(:empty)")
    assert page.locator("#fault").all_inner_texts() == []
    return page.inner_text("#command")


def run(page, name=None):
    if name:
        page.fill("#run-name", name)
    page.click("#run")
    return finish(page)


def sites_workbook():
    book = openpyxl.Workbook()
    for row in (
        ["Candidate sites, 2026"],
        [],
        ["Name", "Latitude", "Longitude", "Capacity (MW)", "Size (MW)"],
        ["<b>Dala</b>", 12.1, 8.3, 5, 7],
        ["Jos", 9.9, 8.9, 2, 3],
    ):
        book.active.append(row)
    book.save("my sites.xlsx")
    return "my sites.xlsx"


def test_a_planner_screens_their_sites_twice_and_compares(open_tab, app, cli, monkeypatch):
    page = open_tab("screen")
    drop(page, "sites.file", sites_workbook())
    field(page, "sites.columns.capacity").wait_for()
    asked = page.inner_text(".questions-asked")
    assert "several columns" in asked and "--" not in asked
    field(page, "sites.columns.capacity").select_option("Size (MW)")
    page.wait_for_selector(".preview svg")
    assert "Size (MW)\nread as capacity" in page.inner_text(".preview thead")
    assert page.locator(".preview td").first.inner_text() == "<b>Dala</b>"
    assert page.get_attribute(".preview .points", "d") == "M8.300 -12.100h0M8.900 -9.900h0"

    field(page, "finance.tariff_ngn_per_kwh").fill("150")
    field(page, "finance.discount_rates_pct").fill("0.12")
    page.click("#run")
    page.wait_for_selector("#fault:has-text('fraction')")
    page.reload()
    page.wait_for_selector('[name="finance.discount_rates_pct"][aria-invalid=true]')
    assert "fraction" in page.inner_text(".message.fault:not(:empty)")
    assert field(page, "finance.tariff_ngn_per_kwh").input_value() == "150"
    field(page, "finance.discount_rates_pct").fill("12")
    run(page, "At 12")
    page.frame_locator("iframe").locator("h1", has_text="2 sites").wait_for()

    page.get_by_text("Change and run again").click()
    page.wait_for_selector(".preview svg")
    field(page, "finance.discount_rates_pct").fill("20")
    command = run(page, "At 20")
    with page.expect_download() as download:
        page.get_by_role("link", name="site_results.csv").click()
    given = ["--sites", "my sites.xlsx", "--set", "sites.columns.capacity=Size (MW)"]
    cli("screen", *given, "--rates", 20, "--set", "finance.tariff_ngn_per_kwh=150")
    expected = Path("outputs/site_results.csv").read_bytes()
    assert download.value.path().read_bytes() == expected
    monkeypatch.chdir(app.folder)
    cli(*shlex.split(command)[1:])
    assert Path("At 20 again/site_results.csv").read_bytes() == expected

    page.get_by_role("button", name="Compare").click()
    page.wait_for_url("**/compare?*")
    assert page.inner_text("h1") == "At 12 and At 20"
    differences = page.locator("section", has_text="Settings that differ").locator("td")
    assert differences.all_inner_texts() == ["finance.discount_rates_pct", "12", "20"]
    assert "Run A at a rate of 12%, and run B at 20%" in page.inner_text("main")


@pytest.mark.parametrize("study", [name for name in STUDIES if name != "screen"])
def test_every_other_study_runs_from_its_form(open_tab, study):
    page = open_tab(study)
    for key, text in SMALLER.get(study, {}).items():
        page.fill("#search", key)
        field(page, key).fill(text)
    assert run(page).startswith(f"harmattan {study}")
    assert page.frame_locator("iframe").locator("h1").inner_text()


def test_enter_checks_a_box_and_moves_on_without_running(open_tab):
    page = open_tab("screen")
    field(page, "finance.tariff_ngn_per_kwh").fill("$0.10")
    page.keyboard.press("Enter")
    assert page.evaluate("document.activeElement.name") == "finance.tariff_usd_per_kwh"
    page.wait_for_selector(".message.fault:has-text('takes naira')")
    assert page.inner_text("#fault") == "" and page.is_hidden("#busy")


def test_a_dropped_settings_file_replaces_the_starting_place(open_tab):
    Path("mine.toml").write_text("[site]\nlatitude = 13\nlongitude = 5.2\n")
    page = open_tab("pump")
    drop(page, "start-file", "mine.toml")
    page.wait_for_selector('[name="site.latitude"][placeholder="13"]')
    page.fill("#search", "haulage km")
    assert field(page, "cost.haulage_km").is_visible()
    assert not field(page, "cost.vat_pct").is_visible()
    assert "site.latitude" not in run(page)


def test_cancel_in_one_tab_leaves_the_other_tabs_run(open_tab, app):
    slow, quick = open_tab("firm"), open_tab("appraise")
    field(slow, "finance.discount_rates_pct").fill("4,6,8,10,12,14,16,18,20")
    slow.fill("#run-name", "unwanted")
    slow.click("#run")
    slow.wait_for_url("**run-job=*")
    quick.fill("#run-name", "wanted")
    quick.click("#run")
    quick.wait_for_selector("#step:has-text('Waiting')")
    slow.reload()  # it takes up the run again
    slow.click("#cancel")
    slow.wait_for_selector("#fault:has-text('cancelled')")
    assert slow.input_value("#run-name") == "unwanted"
    finish(quick)
    assert (app.folder / "wanted").is_dir() and not (app.folder / "unwanted").exists()
    assert not list(app.folder.glob(".harmattan-*"))


def test_axe_finds_no_violation(open_tab, app):
    axe = npm_file("axe-core/axe.min.js").read_text("utf-8")

    def violations():
        page.evaluate(axe)
        found = page.evaluate("axe.run({ iframes: false })")  # the reports have their own tests
        return [(rule["id"], rule["nodes"][0]["html"]) for rule in found["violations"]]

    for name, rate in (("first", "5"), ("second", "9")):
        app.run("appraise", {"--example": "stove", "finance.discount_rate_pct": rate}, name)
    page = open_tab()
    for path in ("", "runs/first", "compare?run=first&run=second", "new/appraise", "new/screen"):
        page.goto(app.url + path)
        assert violations() == [], path
    drop(page, "sites.file", sites_workbook())
    field(page, "sites.columns.capacity").select_option("Size (MW)")
    page.wait_for_selector(".preview svg")
    field(page, "finance.discount_rates_pct").fill("many")
    page.fill("#search", "tax")
    page.wait_for_selector("[aria-invalid=true]")
    assert violations() == []
