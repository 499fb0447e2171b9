"""The report, in real Chromium."""

import json
import random
import re
from collections import Counter
from datetime import datetime, timedelta
from pathlib import Path

import pytest

from tests.support import ADA, BO, CY, DEE, ICLR_2026, NO_RULES, ROOT, edit_json, write

pytestmark = pytest.mark.slow

OUR_TERMS = r"(?i)\b(objective|draws|stability|variant|sanction|penalty|pool|baseline|repairs?)\b"
CAPPED = ["--venue", NO_RULES, "--config", "config.toml"]
PHONE = {"width": 360, "height": 700}
NO_STORAGE = """Object.defineProperty(window, "localStorage", {
  get() { throw new DOMException("blocked", "SecurityError"); }
})"""


def cap_of(most):
    write("config.toml", f'[venues."{NO_RULES}"]\ncap = {most}\nfields = ["serve_as_reviewer"]\n')


def labels(page):
    return page.locator("#papers tbody tr:visible .label").all_inner_texts()


def edits(page):
    return page.locator(".tasks .edit:visible .label").all_inner_texts()


def row(page, paper):
    return page.locator(f'.tasks [data-paper="{paper}"]').first


def lab_plan(cli):
    """Ada is on 12 papers with a cap of 2. The members m0 and m1 have two papers each."""
    cap_of(2)
    rows = "".join(f"p{n},{ADA}|m{n // 2},{ADA}\n" for n in range(12))
    write("papers.csv", f"id,authorids,nominee\n{rows}")
    write("config.toml", Path("config.toml").read_text() + '[lab]\nmembers = ["m0", "m1"]\n')
    write("people.csv", f"id,risk\n{ADA},0.05\n")
    cli("batch", "papers.csv", *CAPPED, "--people", "people.csv", "--offline", "--out-dir", "lab")
    return "lab/lab.json"


def chart(page, title):
    """For each label, the figure of each series."""
    rows = page.locator(f'svg[aria-label="{title}"] g').evaluate_all(
        "rows => rows.map(row => [...row.querySelectorAll('text')].map(text => text.textContent))"
    )
    return {label: figures for label, *figures in rows}


@pytest.mark.parametrize("size", [3, 99])
def test_the_page_fits_a_phone_and_uses_plain_words(cli, report, size):
    cli("demo", "--size", size, "--out", "plan.json")
    page = report(viewport=PHONE)
    assert len(labels(page)) == size
    assert page.evaluate("document.documentElement.scrollWidth") <= PHONE["width"]
    assert not re.search(OUR_TERMS, page.inner_text("body"))


def test_it_says_what_the_terminal_says_and_folds_the_rest_away(cli, report):
    said = cli("demo", "--size", 25, "--out", "plan.json").said
    plan = json.loads(Path("plan.json").read_text())
    page = report(unfold=False)
    visible = page.inner_text("body")
    assert said.startswith(page.inner_text("h1"))
    for paper in plan["papers"]:
        assert visible.count(paper["title"]) == (0 if paper["status"] == "pass" else 1)
        if paper["status"] != "pass":
            assert row(page, paper["id"]).locator(".status").text_content() == paper["status"]
    for finding in plan["findings"]:
        assert finding["message"] in row(page, finding["paper"]).inner_text()
    assert page.evaluate("document.documentElement.scrollHeight") < 2000
    page.get_by_text("What the edits gain").click()
    assert " ".join(page.inner_text("#ladder").split()) in said


def test_the_time_left_is_the_readers_own(cli, report):
    plan = cli("demo", "--size", 3, "--out", "plan.json", "--format", "json").json
    due = datetime.fromisoformat(plan["form"]["deadline"])
    page = report(timezone_id="Asia/Tokyo")
    assert f"{due - timedelta(hours=12):%b %H:%M} AoE" in page.inner_text("#summary")
    assert not re.search(r"\d (min|days) left", Path("plan.html").read_text())
    for minutes, words in ((-125, "2 h 5 min left"), (-4400, "3 days left"), (1, "has passed")):
        page.clock.set_fixed_time(due + timedelta(minutes=minutes))
        page.reload()
        assert words in page.inner_text("#left")


@pytest.mark.parametrize("flags", [(), ("--share",)])
def test_fixes_come_first_and_optional_changes_are_folded_away(cli, report, flags):
    plan = cli("demo", "--size", 12, "--out", "plan.json", "--format", "json").json
    changed = [p for p in plan["papers"] if p["nominee"] and [p["nominee"]] != p["current"]]
    fixes = [paper for paper in changed if paper["repair"]]
    page = report(*flags, unfold=False)
    assert 0 < len(fixes) < len(changed)
    assert page.inner_text("#to-do").endswith("Recommended: the fixes only.")
    assert "apply FILE --fixes-only" in page.inner_text("#tasks")
    assert "Reciprocal Reviewing Author" in page.inner_text("#how")
    assert set(edits(page)) == {f"#{paper['number']}" for paper in fixes}
    page.click("#optional summary")
    assert len(edits(page)) == len(changed)
    for paper in changed:
        step = page.locator(f'.edit[data-paper="{paper["id"]}"]')
        assert step.locator("code").inner_text() == paper["nominee"]
        assert step.locator(".paper a").get_attribute("href").endswith(f"/forum?id={paper['id']}")


@pytest.mark.parametrize("flags", [(), ("--share",)])
def test_optional_changes_that_the_plan_recommends_are_shown_apart(cli, report, flags):
    cap_of(3)
    write("papers.csv", f"id,authorids,nominee\np,{BO}|{CY},{CY}\nq,{DEE},\n")
    write("people.csv", f"id,risk\n{CY},0.5\n")
    cli("plan", "--papers", "papers.csv", *CAPPED, "--people", "people.csv", "--out", "plan.json")
    page = report(*flags, unfold=False)
    assert page.inner_text("#to-do").endswith("1 optional change. Recommended: the whole plan.")
    assert page.locator("#attention h2, #attention .label").all_inner_texts() == [
        "Fixes", "q", "Optional changes", "p",
    ]  # fmt: skip


@pytest.mark.parametrize("first_script", ["", NO_STORAGE], ids=["storage", "no storage"])
def test_ticks_survive_a_reload_and_belong_to_one_plan(cli, report, first_script):
    plan = lab_plan(cli)
    page = report(plan=plan, first_script=first_script)
    page.get_by_label("Show the edits of").select_option("m1")
    for paper in ("p2", "p3"):
        page.get_by_label(f"Done: {paper}").check()
    page.get_by_label("Done: p2").uncheck()
    row(page, "p2").get_by_role("link", name="note 1").click()
    page.wait_for_url("**#note-1")
    page.reload()
    assert edits(page) == ["p2", "p3"]
    assert page.get_by_label("Done: p3").is_checked()
    assert page.inner_text("#ticked") == "1 of 2 done"
    edit_json(plan, lambda saved: saved["papers"][0].update(nominee=ADA))
    cli("report", plan, "--out", "plan.html")
    page.reload()
    assert page.locator(".tasks input:checked").count() == 0


def test_ticks_are_still_there_when_the_page_is_opened_again(cli, report):
    page = report(plan=lab_plan(cli))
    page.get_by_label("Done: p3").check()
    address = page.url
    page.goto("about:blank")
    page.goto(address)
    assert page.get_by_label("Done: p3").is_checked()


def test_a_member_finds_their_own_edits_on_the_first_screen_of_a_phone(cli, report):
    page = report("--share", plan=lab_plan(cli), viewport=PHONE, unfold=False)
    assert page.inner_text("body").count("more than the venue's cap") == 1
    page.get_by_label("Show the edits of").select_option("m1")
    assert edits(page) == ["p2", "p3"]
    assert page.inner_text("#ticked") == "0 of 2 done"
    box = row(page, "p2").bounding_box()
    assert box["y"] + box["height"] < PHONE["height"]
    assert edits(report(plan="lab/members/m0.json")) == ["p0", "p1"]


@pytest.mark.parametrize("flags", [(), ("--share",)])
def test_a_change_comes_after_the_one_that_makes_room(cli, report, flags):
    cap_of(1)
    write("papers.csv", "id,authorids,nominee\np1,a,zed\np2,a|b,a\np3,b|c,b\n")
    cli("plan", "--papers", "papers.csv", *CAPPED, "--out", "plan.json")
    page = report(*flags)
    assert edits(page) == ["p3", "p2", "p1"]
    assert "only after the edit of p2, which frees a." in row(page, "p1").inner_text()
    assert page.locator("a[href*=forum]").count() == 0


@pytest.mark.parametrize("flags", [(), ("--share",)])
def test_a_swap_is_announced_and_kept_together(cli, report, flags):
    cap_of(1)
    write("papers.csv", "id,authorids,nominee\np1,a|b,a\np2,c|d,c\np3,a|b,b\n")
    pins = ["--pin", "p1=b", "--pin", "p2=d"]
    cli("plan", "--papers", "papers.csv", *CAPPED, *pins, "--out", "plan.json")
    page = report(*flags)
    assert abs(edits(page).index("p1") - edits(page).index("p3")) == 1
    assert page.get_by_text("This is a swap with").count() == 2


def test_sorting_and_filtering_by_keyboard(cli, report):
    plan = cli("demo", "--size", 12, "--out", "plan.json", "--format", "json").json
    page = report()
    page.focus("#filter")
    for key in ("Tab", "Tab", "Enter", "Enter"):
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


def test_a_long_list_is_laid_out_in_part_and_printed_whole(cli, report):
    write("papers.csv", "id,authorids\n" + "".join(f"p{n},a{n}|b{n}\n" for n in range(450)))
    cli("plan", "--papers", "papers.csv", "--out", "plan.json")
    page = report()
    assert len(labels(page)) == 100
    assert len(edits(page)) == 100
    assert page.locator("select").count() == 100
    page.fill("#filter", "p449")
    assert page.get_by_label("Nominee for p449").is_visible()
    page.fill("#filter", "")
    page.click("#papers + .more")
    assert len(labels(page)) == 400
    assert page.inner_text("#papers + .more") == "Show more (50 left)"
    page.click("#attention .more")
    assert len(edits(page)) == 400
    page.emulate_media(media="print")
    assert len(labels(page)) == 450
    assert len(edits(page)) == 450
    assert len(edits(report(java_script_enabled=False, unfold=False))) == 450


def test_dark_on_screen_and_light_on_paper(cli, report):
    cli("demo", "--size", 3, "--out", "plan.json")
    page = report(color_scheme="dark")
    colour = "getComputedStyle(document.body).backgroundColor"
    assert page.evaluate(colour) == "rgb(20, 24, 29)"
    page.emulate_media(media="print")
    assert page.evaluate(colour) == "rgb(255, 255, 255)"
    assert not page.locator("#filter").is_visible()


@pytest.mark.parametrize("flags", [(), ("--share",)])
def test_titles_names_and_links_stay_text(cli, report, flags):
    attack = '"><img src=x onerror=alert(1)></svg></textarea></script><!--<script>alert(1)'
    paper = {"id": attack, "title": attack, "authorids": [attack, f"{attack}2"], "nominee": "x"}
    paper["number"] = 7  # With a number of its own, the id is taken for OpenReview's, and linked.
    cli("batch", write("papers.jsonl", json.dumps(paper)), "--out-dir", ".")
    edit_json("lab.json", lambda plan: plan.update(server="javascript:alert(1)", venue=attack))
    page = report(*flags, plan="lab.json")
    assert page.inner_text(".title") == attack
    assert page.inner_text(".fix code") == attack
    assert page.locator("#papers a").get_attribute("href").startswith("https://")
    assert page.locator("img").count() == 0
    assert page.locator("script").count() == (1 if flags else 2)
    if not flags:
        assert page.locator("#papers option").first.inner_text().startswith(attack)


def test_a_shared_page_does_not_depend_on_anything_private(cli, report):
    cap_of(3)
    write("papers.csv", f"id,authorids,nominee\np,{BO}|c,c\nq,{CY}|d,d\nr,{DEE}|e,~Zed_Ash1\n")
    header = "id,risk,available,max_papers,nominated_elsewhere\n"
    sources = set()
    orders = set()
    for people, flags in (
        (f"{BO},0.0123,,,\n{CY},0.01,,,\n{DEE},0.01,,,\nc,0.5,,,\nd,0.2,,,\ne,0.1,,,\n", ()),
        (f"{BO},0.02,,1,\n{CY},0.03,,,2\nc,0.1,,,\nd,0.001,no,,\n", ("--exclude", "e")),
    ):
        flags = ["--people", write("people.csv", header + people), *flags, *CAPPED]
        cli("plan", "--papers", "papers.csv", *flags, "--out", "plan.json")
        orders.add(tuple(edits(report())))
        page = report("--share")
        sources.add(Path("plan.html").read_bytes())
    assert len(sources) == 1
    assert len(orders) == 2
    assert edits(page) == ["r", "p", "q"]
    assert not re.search(rb"(?i)risk|--pin|application/json", sources.pop())
    assert page.locator("select").count() == 0
    assert page.locator(".why").all_inner_texts()[1:] == [
        "Chosen with all the papers in view.",
        "It fixes a problem: Zed Ash (~Zed_Ash1) is not one of its authors.",
    ]


def test_a_shared_page_says_when_nobody_was_looked_up(cli, report):
    write("papers.csv", f"id,authorids,nominee\np,{BO},{BO}\n")
    cli("plan", "--papers", "papers.csv", "--venue", ICLR_2026, "--out", "plan.json")
    assert "nobody was looked up" in report("--share").inner_text("#summary")


def test_a_labs_charts_show_the_edits_and_the_loads_against_the_cap(cli, report):
    page = report(plan=lab_plan(cli))
    ada = f"Ada Quill ({ADA})"
    assert chart(page, "Edits per member") == {ada: ["8"], "m0": ["2"], "m1": ["2"]}
    assert chart(page, "Papers per nominee")[ada] == ["12 of 2, over", "0 of 2"]
    losses = chart(page, "Chance of losing papers")
    assert list(losses) == ["0 lost", "2 lost", "4 lost", "10 lost", "12 lost"]
    assert losses["10 lost"][0] == "95.0%"


def test_a_far_tail_does_not_hide_the_likely_losses(cli, report):
    rows = "".join(f"p{n},busy|a{n},busy\n" for n in range(40))
    write("papers.csv", f"id,authorids,nominee\n{rows}")
    cli("plan", "--papers", "papers.csv", "--out", "plan.json")
    losses = chart(report(), "Chance of losing papers")
    assert {"0 lost", "1 lost", "2 lost", "40 lost"} <= losses.keys()


def test_the_charts_cover_a_large_plan(cli, report):
    chance = random.Random(0)
    rows = (f"p{n},a{chance.randrange(900)}|b{chance.randrange(90)}\n" for n in range(1500))
    write("papers.csv", "id,authorids\n" + "".join(rows))
    plan = cli("plan", "--papers", "papers.csv", "--out", "plan.json", "--format", "json")
    page = report()
    losses = [float(row[0][:-1]) for row in chart(page, "Chance of losing papers").values()]
    assert len(losses) >= 5
    assert max(losses) < 50
    assert sum(losses) > 99
    spread = chart(page, "Nominees by number of papers")
    loads = Counter(Counter(plan.nominees).values())
    assert spread["2 papers"] == [str(loads[2])]
    assert sum(int(row[0]) for row in spread.values()) == loads.total()


@pytest.mark.parametrize("release", ["v1", "v1-verdicts"])
@pytest.mark.parametrize("name", ["plan", "lab", "member"])
@pytest.mark.parametrize("flags", [(), ("--share",)])
def test_plans_of_earlier_releases_have_working_pages(report, release, name, flags):
    path = ROOT / "tests" / "formats" / release / f"{name}.json"
    papers = json.loads(path.read_text())["papers"]
    page = report(*flags, plan=path)
    assert page.locator(".status.pass").count() == 0
    assert len(labels(page)) == len(papers)
    assert len(edits(page)) == sum([p["nominee"]] != p["current"] for p in papers if p["nominee"])
    assert all(page.locator(".why").all_inner_texts())
    assert page.locator("#ladder").count() == (not flags and name != "member")


def test_a_plan_edited_by_hand_is_scored_again(cli, report):
    write("people.csv", "id,risk\na,0.1\nb,0.3\n")
    write("papers.csv", "id,authorids\np,a|b\n")
    cli("plan", "--papers", "papers.csv", "--people", "people.csv", "--out", "plan.json")
    edit_json("plan.json", lambda plan: plan["papers"][0].update(nominee="b"))
    page = report()
    assert page.inner_text("#ladder").split()[-1] == "0.300"
    assert page.inner_text("#expected") == "0.300"
    assert "edited by hand" in page.inner_text("#warnings")


def test_an_empty_plan_has_a_page(cli, report):
    cli("plan", "--papers", write("papers.csv", "id,authorids\n"), "--out", "plan.json")
    assert "nothing was checked" in report().inner_text("#summary")
