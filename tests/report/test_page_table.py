"""What the report's main table asks for, without a browser."""

import random
import re
from pathlib import Path

import pytest

from nominate_openreview.audit.assessed import AssessedPapers
from nominate_openreview.audit.capacity import Loads
from nominate_openreview.core.people import Person, Qualification
from nominate_openreview.core.portfolio import FormFacts, Paper, Portfolio
from nominate_openreview.core.rules import QualificationRule, Rules
from nominate_openreview.core.settings import Settings
from nominate_openreview.planning.draft import look_up_and_plan
from nominate_openreview.planning.planner import Planner
from nominate_openreview.report.by_hand import edits_in_order
from nominate_openreview.report.page import as_html
from nominate_openreview.report.page_table import AttentionTable
from tests.report.generated_plans import generated_plan
from tests.support import ADA, BO, CY, DEE, NO_RULES, ROOT, edit_json, write

OLD_PLANS = [
    path
    for folder in ("v1", "v1-verdicts", "v1-unchecked")
    for path in sorted((ROOT / "tests" / "formats" / folder).glob("*.json"))
    if path.stem not in ("cache", "export", "receipt")
]


def plan_of(papers, rules, people=(), **form):
    portfolio = Portfolio(venue=NO_RULES, papers=papers, people=people, form=FormFacts(**form))
    return look_up_and_plan(Planner.of(portfolio, Settings(venues={NO_RULES: rules}))).plan()


def words_of(html):
    without_code = re.sub(r"(?s)<(script|style)\b.*?</\1>", " ", html)
    return " ".join(re.sub(r"<[^>]+>", " ", without_code).split())


@pytest.mark.slow
@pytest.mark.parametrize("sanction", ["named", "authored"])
def test_generated_plans_list_each_paper_once_and_their_edits_in_a_safe_order(sanction):
    chance = random.Random(sanction)
    for _ in range(60):
        private = generated_plan(chance, sanction)
        if not private.rules.nominates:
            continue
        for plan in (private, private.without_risks()):
            assessed = AssessedPapers.of_plan(plan)
            table = AttentionTable(plan, assessed)
            rows = [row for _, group in table.groups() for row in group]
            listed = [row.paper.id for row in rows]
            assert len(listed) == len(set(listed))
            assert {p.id for p in plan.papers if p.status in ("fail", "unknown")} <= {*listed}
            assert all(row.reasons for row in rows)
            fixes = {p.id for p in plan.papers if p.repair and p.current_known and not p.locked}
            assert {row.paper.id for row in table.fixes} == fixes

            edits = assessed.edits(plan.nominees())
            edits = {key: who for key, who in edits.items() if not assessed.papers[key].locked}
            shown = [row.edit for row in (*rows, *table.not_recommended) if row.edit]
            assert sorted(edit.paper.id for edit in shown) == sorted(edits)
            loads = Loads(assessed.capacity, assessed.current, edits)
            for edit in shown:
                key = edit.paper.id
                assert loads.fits(key, edits[key]) or "swap" in " ".join(edit.warnings)
                loads.edit(key, edits[key])


@pytest.mark.parametrize(("recent_only", "ticked"), [(True, ()), (False, ("recent_paper",))])
def test_an_edit_says_how_to_set_the_forms_box(recent_only, ticked):
    rules = Rules(qualification=QualificationRule(), recent_box="recent_paper")
    verdict = Qualification(status="qualified", recent_only=recent_only)
    papers = [Paper(id="p", number=1, authors=[BO], current=["~Zed_Ash1"], ticked=ticked)]
    people = [Person(id=BO, qualification=verdict)]
    plan = plan_of(papers, rules, people, companions=["recent_paper"])
    hint = "so tick recent_paper" if recent_only else "so untick recent_paper"
    assert hint in words_of(as_html(plan))
    assert hint in words_of(as_html(plan.without_risks()))
    already_right = [papers[0].revised(ticked=["recent_paper"] if recent_only else [])]
    plan = plan_of(already_right, rules, people, companions=["recent_paper"])
    assert "recent_paper" not in words_of(as_html(plan))


@pytest.mark.parametrize("decided", [False, True])
def test_a_closed_form_asks_for_no_edit(decided):
    why = "the decisions are out" if decided else "the deadline has passed"
    closed = {"authors": [BO, CY], "locked": why, "decided": decided}
    papers = [
        Paper(id="p", number=1, current=["~Zed_Ash1"], **closed),
        Paper(id="q", number=2, current=["cy@uni.example"], **closed),
    ]
    private = plan_of(papers, Rules(cap=2), advice_only=why, contact="chairs@ex.example")
    for plan in (private, private.without_risks()):
        html = as_html(plan)
        assert edits_in_order(plan, AssessedPapers.of_plan(plan)) == []
        assert 'aria-label="Done' not in html
        assert not re.search(r"Nominate |Entering their|Recommended", words_of(html))
        assert ("chairs@ex.example" in html) == (not decided)


def test_a_venue_with_no_reciprocal_reviewers_asks_for_no_edit():
    plan = plan_of([Paper(id="p", number=1, authors=[BO, CY])], Rules(nominates=False))
    assert "it asks for no reciprocal reviewer" in as_html(plan)
    assert 'id="tasks"' not in as_html(plan)


def test_papers_that_are_not_submitted_say_whom_to_enter(cli):
    write("papers.csv", f"title,authorids\nSparse Kites,{BO}\nLazy Ladders,{CY}\n")
    cli("plan", "--papers", "papers.csv", "--venue", "icml2027", "--out", "plan.json")
    for flags in ((), ("--share",)):
        cli("report", "plan.json", "--out", "plan.html", *flags)
        html = Path("plan.html").read_text()
        assert "When you submit each paper, enter its reciprocal reviewer" in words_of(html)
        assert f"Nominate Bo Marsh {BO}" in words_of(html)
        assert "optional" not in words_of(html).lower()
        assert "/forum" not in html


def test_a_lab_of_exports_and_tables_links_only_to_papers_on_openreview(site, cli):
    note = site.venue().submit("Sparse Kites", [ADA, BO], ["~Zed_Ash1"])
    cli("export", "--venue", NO_RULES, "--out", "exports/ada.json")
    write("exports/table.csv", f"title,authorids,nominee\nLazy Ladders,{ADA}|{DEE},\n")
    cli("batch", "exports", "--venue", NO_RULES, "--out-dir", "lab")
    for arguments in (
        ["lab/lab.json"],
        ["lab/lab.json", "--share"],
        ["lab/members/Ada_Quill1.json"],
    ):
        cli("report", *arguments, "--out", "plan.html")
        html = Path("plan.html").read_text()
        assert "Lazy Ladders" in html
        assert set(re.findall(r'/forum\?id=([^"]*)', html)) == {note["id"]}


def test_advice_that_papers_share_is_printed_once(cli):
    rows = "".join(
        f"{number},~Author_{name}1,~Author_{name}1\n" for number, name in enumerate("ABC")
    )
    write("papers.csv", f"number,authorids,nominee\n{rows}")
    plan = cli("check", "--papers", "papers.csv", "--venue", "icml2027", "--out", "plan.json")
    assert plan.code == 0
    cli("report", "plan.json", "--out", "plan.html", "--share")
    html = Path("plan.html").read_text()
    assert html.count("Add --look-up") == 1
    assert html.count('href="#note-1"') == 3


def test_a_nominee_edited_in_by_hand_who_is_not_eligible_is_pointed_out(cli):
    write("papers.csv", f"number,authorids,nominee\n1,{BO}|{CY},\n")
    write("people.csv", f"id,available\n{CY},no\n")
    cli("plan", "--papers", "papers.csv", "--people", "people.csv", "--out", "plan.json")
    edit_json("plan.json", lambda plan: plan["papers"][0].update(nominee=CY))
    cli("report", "plan.json", "--out", "plan.html")
    assert f"Cy Fenn ({CY}) is unavailable" in Path("plan.html").read_text()


@pytest.mark.parametrize("path", OLD_PLANS, ids=lambda path: f"{path.parent.name}/{path.stem}")
@pytest.mark.parametrize("flags", [(), ("--share",)])
def test_plans_of_earlier_releases_have_a_page_on_which_nothing_passes(cli, path, flags):
    assert cli("report", path, "--out", "plan.html", *flags).code == 0
    html = Path("plan.html").read_text()
    statuses = set(re.findall(r'<span class="status (\w+)">', html))
    assert statuses
    assert "pass" not in statuses
