"""The report, in real Chromium."""

import json
import os
import re
import shutil
from pathlib import Path

import pytest
from playwright.sync_api import sync_playwright

from tests.support import BO, edit_json, write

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
    """Open the report of a saved plan. It may ask for nothing, and raise no error."""
    noise, pages = [], []

    def opened(*flags, plan="plan.json", **context):
        assert cli("report", plan, "--out", "plan.html", *flags).code == 0
        pages.append(page := browser.new_page(offline=True, **context))
        address = Path("plan.html").resolve().as_uri()
        page.on("request", lambda request: request.url == address or noise.append(request.url))
        for event in ("console", "pageerror", "dialog"):
            page.on(event, lambda message: noise.append(str(message)))
        page.goto(address)
        return page

    yield opened
    for page in pages:
        page.close()
    assert noise == []


def labels(page):
    return page.locator("#papers tbody tr:visible .label").all_inner_texts()


@pytest.mark.parametrize("size", [3, 99])
def test_the_page_has_its_parts_and_fits_a_phone(cli, report, size):
    cli("demo", "--size", size, "--out", "plan.json")
    page = report(viewport={"width": 360, "height": 700})
    assert page.locator("h2").all_inner_texts()[:3] == ["Summary", "Findings", "Papers"]
    assert (len(labels(page)), page.locator("figure svg").count()) == (size, 3)
    assert "/forum?id=" in page.locator("#papers a").first.get_attribute("href")
    assert page.evaluate("document.documentElement.scrollWidth") <= 360


def test_sorting_and_filtering_by_keyboard(cli, report):
    plan = cli("demo", "--size", 12, "--out", "plan.json", "--format", "json").json
    page = report()
    for key in ("Tab", "Tab", "Tab", "Enter", "Enter"):
        page.keyboard.press(key)
    assert labels(page) == [f"#{number}" for number in range(12, 0, -1)]
    assert page.locator("[aria-sort=descending]").inner_text() == "Paper"
    page.keyboard.press("Shift+Tab")
    page.keyboard.press("Space")
    changed = [p for p in plan["papers"] if p["nominee"] and [p["nominee"]] != p["current"]]
    assert len(labels(page)) == len(changed) < 12
    page.keyboard.press("Shift+Tab")
    page.keyboard.type(changed[0]["title"].upper())
    assert labels(page) == [f"#{changed[0]['number']}"]


def test_dark_on_screen_and_light_on_paper(cli, report):
    cli("demo", "--size", 3, "--out", "plan.json")
    page, colour = report(color_scheme="dark"), "getComputedStyle(document.body).backgroundColor"
    assert page.evaluate(colour) == "rgb(20, 24, 29)"
    page.emulate_media(media="print")
    assert page.evaluate(colour) == "rgb(255, 255, 255)"
    assert not page.locator("#filter").is_visible()


def test_titles_names_and_links_stay_text(cli, report):
    attack = '"><img src=x onerror=alert(1)></svg><script>alert(1)</script>'
    write("papers.jsonl", json.dumps({"id": "p", "title": attack, "authorids": [attack]}))
    cli("plan", "--papers", "papers.jsonl", "--out", "plan.json")
    edit_json("plan.json", lambda plan: plan.update(server="javascript:alert(1)"))
    page = report()
    assert page.locator(".title").inner_text() == attack
    assert (page.locator("img").count(), page.locator("script").count()) == (0, 1)
    assert page.locator("#papers a").get_attribute("href").startswith("https://")


def test_a_shared_page_does_not_depend_on_any_risk(cli, report):
    write("papers.csv", f"id,authorids,nominee\np,{BO}|c,c\n")
    sources = set()
    for risks in ((0.0123, 0.0456), (0.3, 0.4)):
        write("people.csv", "id,risk\n{},{}\nc,{}\n".format(BO, *risks))
        cli("plan", "--papers", "papers.csv", "--people", "people.csv", "--out", "plan.json")
        assert f"{risks[0]:.1%}"[:3] in report().inner_text("#nominees")
        text = report("--share").inner_text("body")
        sources.add(Path("plan.html").read_text())
    assert len(sources) == 1
    assert BO in text
    assert not re.search("risk|%", text, re.IGNORECASE)


def test_a_labs_plan_shows_who_records_what(cli, report):
    write("papers.csv", "id,authorids\np,a|b\nq,a|c\n")
    cli("batch", "papers.csv", "--out-dir", "lab")
    for plan in ("lab/lab.json", "lab/members/a.json"):
        assert report(plan=plan).locator("#members td").all_inner_texts() == ["a", "2"]


def test_an_empty_plan_has_a_page(cli, report):
    cli("plan", "--papers", write("papers.csv", "id,authorids\n"), "--out", "plan.json")
    assert "Nothing to change" in report().inner_text("#summary")
