import os
import shutil
from pathlib import Path

import pytest
from playwright.sync_api import sync_playwright

QUIET = ["--disable-background-networking", "--host-resolver-rules=MAP * ~NOTFOUND"]


@pytest.fixture(scope="module")
def browser():
    chromium = shutil.which("chromium") or shutil.which("google-chrome")
    if chromium is None:
        (pytest.fail if os.environ.get("CI") else pytest.skip)("Chromium is not on the PATH")
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=chromium, args=QUIET)


@pytest.fixture
def report(browser, cli):
    """Open the report of a saved plan. The page must make no request and raise no error."""
    noise = []
    pages = []

    def open_report(*flags, plan="plan.json", unfold=True, first_script="", **context):
        assert cli("report", plan, "--out", "plan.html", *flags).code == 0
        page = browser.new_page(offline=True, **context)
        pages.append(page)
        page.add_init_script(first_script)
        address = Path("plan.html").resolve().as_uri()
        page.on("request", lambda request: request.url == address or noise.append(request.url))
        for event in ("console", "pageerror", "dialog"):
            page.on(event, lambda message: noise.append(str(message)))
        page.goto(address)
        if unfold:
            page.evaluate("document.querySelectorAll('details').forEach(each => each.open = true)")
        return page

    yield open_report
    for page in pages:
        page.close()
    assert noise == []
