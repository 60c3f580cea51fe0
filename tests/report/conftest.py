import shutil

import pytest
from pictures import settle

from linesim.report.page.write import write_report
from linesim.report.verdict import verdict_of

FLAGS = ["--disable-gpu", "--disable-background-networking", "--disable-component-update", "--disable-sync"]


@pytest.fixture(scope="module")
def browser():
    playwright = pytest.importorskip("playwright.sync_api")
    program = shutil.which("chromium") or shutil.which("chromium-browser")
    if program is None:
        pytest.skip("there is no chromium on PATH")
    with playwright.sync_playwright() as driver:
        chromium = driver.chromium.launch(executable_path=program, args=FLAGS)
        yield chromium
        chromium.close()


@pytest.fixture
def show(browser, tmp_path):
    """Opens a run's report. The test fails on any console message, script error or request."""
    page = browser.new_page(viewport={"width": 1280, "height": 900})
    page.set_default_timeout(20_000)
    path = tmp_path / "report.html"
    noise = []
    page.on("console", lambda message: noise.append(message.text))
    page.on("pageerror", lambda error: noise.append(error.stack))
    page.on("request", lambda call: call.url.startswith((path.as_uri(), "data:")) or noise.append(call.url))

    def open_report(run, against=None, **parts):
        write_report(path, run, verdict=verdict_of(run, parts.get("result"), against), **parts)
        page.goto(path.as_uri())
        page.wait_for_selector("body.ready")
        return page

    yield open_report
    settle(page)
    page.close()
    assert noise == []
