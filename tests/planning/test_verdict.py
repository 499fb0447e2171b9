"""Sure losses first: the verdict, the scenarios, the recommendation and `check --fix`."""

import re
import shlex

import pytest

from nominate_openreview.sandbox import cast
from tests.support import ADA, BO, CY, DEE, ICLR_2026, ICML, write

OUR_TERMS = re.compile("objective|draws|stability|variant|sanction|penalty|pool|baseline", re.I)
PLAN = ("plan", "--venue", "iclr2026")


@pytest.fixture
def six(site):
    """Two papers name the unqualified Dee, and two more could have a slightly safer nominee."""
    venue = site.venue(ICLR_2026)
    site.qualify(ADA, BO, CY)
    papers = [
        ([DEE, BO], DEE),
        ([DEE], DEE),
        ([BO], ADA),
        ([CY], ADA),
        ([CY], CY),
        ([], ADA),
    ]
    for number, (authors, nominee) in enumerate(papers):
        venue.submit(f"Sparse Kites {number}", [*authors, ADA], [nominee])


def test_six_papers_fit_one_screen_from_the_verdict_to_the_next_command(site, cli, six):
    result = cli(*PLAN)
    lines = result.out.splitlines()
    assert lines[0].startswith("ICLR 2026: 2 of 6 papers fail, 4 pass")
    assert re.search(r"AoE \(.*UTC|AoE \(.*\d\d:\d\d", lines[1])
    assert " min" in lines[1]
    places = [
        result.out.index(words)
        for words in (
            "Fix: nominate",
            "Now ",
            "Fixes only",
            "Whole plan",
            "Optional changes",
            "stay",
        )
    ]
    assert places == sorted(places)
    assert len(lines) + len(result.err.splitlines()) <= 40
    assert cli(*shlex.split(lines[-1].removeprefix("Next: nominate-or")), "--yes").code == 0
    assert cli("check", "--venue", "ICLR 2026").code == 0


def test_our_terms_appear_only_with_v(cli, six):
    cli(*PLAN, "--out", "plan.json")
    commands = [
        PLAN,
        (*PLAN, "--format", "markdown"),
        (*PLAN, "--method", "greedy"),
        ("check", *PLAN[1:]),
        ("compare", *PLAN[1:]),
        ("explain", "plan.json", 1),
        ("explain", "plan.json", "marsh"),
        ("apply", "plan.json", "--dry-run"),
        ("messages", "plan.json"),
        ("venues",),
    ]
    for command in commands:
        result = cli(*command)
        assert result.code == (3 if command[0] == "check" else 0), result.err
        assert result.out
        assert OUR_TERMS.findall(result.said) == [], command
    assert {"objective", "sanction", "draws"} <= set(OUR_TERMS.findall(cli(*PLAN, "-v").out))


def test_plan_and_check_agree_on_99_papers_and_the_repairs_are_the_broken_ones(site, cli):
    cast.prolific_author(site.world, ICLR_2026)
    plan = cli(*PLAN, "--format", "json", "--min-gain", 1).json
    findings = cli("check", *PLAN[1:], "--format", "json").json["findings"]
    broken = {paper["id"] for paper in plan["papers"] if paper["problems"]}
    assert findings == plan["findings"]
    assert broken == ({key for f in findings for key in f["papers"]})
    edited = {p["id"] for p in plan["papers"] if p["nominee"] not in (None, *p["current"])}
    assert broken - edited == {plan["papers"][0]["id"]}
    assert plan["ladder"]["repairs"] == plan["ladder"]["plan"]


def table(cli, rows, *flags, people=None, command="plan"):
    known = ("--people", write("people.csv", people)) if people else ()
    papers = write(
        "papers.csv",
        "id,authorids,nominee\n" + "".join(f"p{n},{row}\n" for n, row in enumerate(rows, 1)),
    )
    return cli(command, "--papers", papers, *known, *flags)


def test_the_scenarios_count_failing_papers_as_lost_and_over_a_cap_only_the_excess(cli):
    rows = ["a|b,a", "a,a", "a,a", "u,u", "c|b,c"]
    flags = "--venue", ICML, "--format", "json", "--variant", "basic"
    plan = table(
        cli, rows, *flags, people="id,risk,qualified\na,0.1,\nb,0.01,\nc,0.2,\nu,0,no"
    ).json
    figures = {
        name: (r["edits"], r["broken"], round(r["expected_loss"], 9))
        for name, r in plan["ladder"].items()
        if name != "recommended"
    }
    assert figures == {"present": (0, 4, 2.4), "repairs": (1, 1, 1.41), "plan": (2, 1, 1.22)}
    assert plan["ladder"]["recommended"] == "plan"
    assert plan["risk"]["expected_loss"] == pytest.approx(0.22)
    rows = {
        s["name"]: s["rung"]
        for s in table(cli, rows, *flags, "--people", "people.csv", command="compare").json[
            "strategies"
        ]
    }
    assert [rows[n] for n in ("present", "repairs only", "this plan")] == [
        plan["ladder"][n] for n in figures
    ]


def test_a_table_with_no_nominees_has_no_present_and_no_problems(cli):
    files = "--papers", write("papers.csv", "id,authorids\np,a|b"), "--venue", ICML
    plan = cli("plan", *files, "--format", "json").json
    assert plan["ladder"]["present"] is None
    assert plan["papers"][0]["problems"] == []
    assert "Fixes only" not in cli("plan", *files).out
    assert "because the table has no nominee column" in cli("check", *files).said


@pytest.mark.parametrize(
    ("people", "flags", "recommended"),
    [
        (None, (), "repairs"),
        (f"id,risk\n{BO},0.001", (), "plan"),
        (None, ("--exclude", "fenn"), "plan"),
    ],
)
def test_optional_changes_that_depend_on_assumptions_alone_are_not_recommended(
    site, cli, people, flags, recommended
):
    site.venue(ICLR_2026).submit("Kites", [BO, CY, ADA], [CY])
    site.qualify(BO, CY)
    flags += ("--people", write("people.csv", people)) if people else ()
    result = cli(*PLAN, *flags, "--format", "json")
    assert result.nominees == [BO]
    assert result.json["ladder"]["recommended"] == recommended
    assert ("assumptions alone" in cli(*PLAN, *flags).said) == (recommended == "repairs")


def test_a_least_gain_and_a_budget_by_flag_and_by_config(cli):
    rows, people = (
        ["u|a,u", "b|a,b", "c|a,c"],
        "id,risk,qualified\na,0.01,\nb,0.012,\nc,0.05,\nu,0,no",
    )

    def picks(*flags):
        return "".join(
            table(
                cli, rows, "--variant", "basic", "--format", "json", *flags, people=people
            ).nominees
        )

    assert [picks(), picks("--min-gain", 0.005), picks("--max-changes", 1)] == ["aaa", "aba", "abc"]
    assert picks("--config", write("c.toml", "[plan]\nmin_gain = 1")) == "abc"
    assert "--max-changes 1" in table(cli, rows, "--max-changes", 0, people=people).err
    assert table(cli, rows, "--max-changes", 1, people=people, command="compare").code == 0


def test_fix_works_through_a_chain_and_lists_what_it_cannot(site, cli):
    venue = site.venue(ICML)
    site.qualify(BO, CY)
    for authors, nominee in [([DEE, BO], DEE), ([BO], BO), ([BO, CY], BO), ([DEE], DEE)]:
        venue.submit("Kites", [*authors, ADA], [nominee])
    fix = "check", "--venue", ICML, "--fix"
    assert cli(*fix).code == 4
    assert cli(*fix, "--dry-run", "--out", "fix.json").code == 3
    assert site.posted == []
    result = cli(*fix, "--yes", "--format", "json")
    assert [edit["note"]["id"] for edit in site.posted] == [venue.papers[n]["id"] for n in (2, 0)]
    assert result.code == 3
    assert site.named == [BO, BO, CY, DEE]
    assert ["exemption" in finding["fix"] for finding in result.json["findings"]] == [True]
    assert cli("undo", "fix.json", "--yes").code == 0
    assert site.named == [DEE, BO, BO, DEE]


def test_a_table_is_checked_offline_unless_told_to_look_up(site, cli):
    site.qualify(BO)
    rows, venue = [f"{DEE}|{BO},{DEE}", "Zed Nobody|Yu Else,Zed Nobody"], ("--venue", "icml2027")
    offline = table(cli, rows, *venue, command="check")
    assert offline.code == 0
    assert site.requests == []
    assert "nobody was looked up" in offline.out
    assert table(cli, rows, *venue).out.endswith("--look-up\n")
    found = table(cli, rows, *venue, "--look-up", "--format", "json", command="check")
    assert [(f["kind"], f["paper"]) for f in found.json["findings"]] == [("unqualified", "p1")]


def test_compare_joins_equal_plans_and_its_json_keeps_them_all(cli):
    result = table(cli, ["a,a"], command="compare")
    assert re.search(r"now; first author;.* 0 0 0\.010 1 .*this plan", result.said)
    assert result.out.startswith("Recommended")
    assert {
        s["same_as"]
        for s in table(cli, ["a,a"], "--format", "json", command="compare").json["strategies"]
    } == {"present"}


def test_a_near_miss_of_a_venue_gets_a_suggestion_before_any_login(site, cli):
    result = cli("check", "--venue", "iclt2026")
    assert result.code == 1
    assert "ICLR" in result.err
    assert site.requests == []


@pytest.mark.parametrize("command", ["plan", "check"])
def test_an_edit_that_makes_room_is_shown_with_the_fixes(cli, command):
    papers = write("p.csv", "id,title,authors,nominee\n1,Kites,U|S,U\n2,Clocks,S|A,S\n3,Owls,S,S\n")
    people = write("people.csv", "id,qualified\nU,no\n")
    said = cli(command, "--papers", papers, "--people", people, "--venue", ICML).said
    assert "To make room for the fixes - 2 Clocks: nominate A, to free S." in said
    assert "Optional changes" not in said


def test_only_the_excess_over_a_cap_is_fixed_and_a_pin_does_that_first(cli):
    papers = write("p.csv", "id,authors,nominee\n1,S|A,S\n2,S|B,S\n3,S|C,S\n")
    people = write("people.csv", "id,risk\nS,0.1\nA,0.05\nB,0.01\nC,0.02\n")
    flags = ("--people", people, "--venue", ICML, "--pin", "1=A", "--format", "json")
    planned = cli("plan", "--papers", papers, *flags).json["papers"]
    assert [(paper["repair"], paper["why"]) for paper in planned] == [
        (True, "was over the cap"),
        (False, "lowest risk"),
        (False, "lowest risk"),
    ]
