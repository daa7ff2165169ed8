import os
import shutil

import pytest

from tests.present.pages import SOLAR_BY_STATE


@pytest.fixture(scope="module")
def browser():
    sync_api = pytest.importorskip("playwright.sync_api")
    names = ("chromium", "chromium-browser", "google-chrome")
    path = os.environ.get("HARMATTAN_BROWSER") or next(filter(None, map(shutil.which, names)), None)
    with sync_api.sync_playwright() as playwright:
        try:
            running = playwright.chromium.launch(executable_path=path, args=["--disable-quic"])
        except sync_api.Error:
            if os.environ.get("CI"):
                raise
            pytest.skip("no Chromium found: install it, or name it in HARMATTAN_BROWSER")
        yield running
        running.close()


@pytest.fixture
def open_page(browser):
    """Open a file with the network blocked. Any console error or request fails the test."""
    context, faults = browser.new_context(offline=True), []

    def open_at(path, fragment="", width=1400, height=900, requests=faults, unfold=True):
        page = context.new_page()
        page.set_default_timeout(15_000)
        page.set_viewport_size({"width": width, "height": height})
        page.on("pageerror", lambda error: faults.append(error.stack))
        page.on("console", lambda line: line.type == "error" and requests.append(line.text))
        page.on("dialog", lambda dialog: faults.append(dialog.message))
        page.route("http*://**", lambda route: (requests.append(route.request.url), route.abort()))
        page.goto(f"{path.resolve().as_uri()}#{fragment}")
        if unfold:
            page.locator("#more-controls").evaluate_all(
                "all => all.forEach((one) => one.open = true)"
            )
        return page

    yield open_at
    context.close()
    assert faults == []


@pytest.fixture
def page(open_page, default_outputs):
    """The default page, showing solar by state."""
    return open_page(default_outputs / "index.html", SOLAR_BY_STATE)
