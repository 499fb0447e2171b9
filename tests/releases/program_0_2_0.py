"""A program that uses only what release 0.2.0 offered. It must keep working, so never edit it.

It expects the same papers as the program for 0.1.0, and takes the same `run` and `named`.
"""

import json
from pathlib import Path

import nominate_openreview as nominate

VENUE = "ICML.cc/2026/Conference"
ADA, BO, CY, DEE = "~Ada_Quill1", "~Bo_Marsh1", "~Cy_Fenn1", "~Dee_Larch1"
PAPERS = f"id,title,authorids,nominee\n1,Kites,{BO}|{CY},{CY}\n2,Ladders,{BO},\n"
PEOPLE = f"id,risk\n{BO},0.01\n{CY},0.02\n"


def solve():
    papers = {"p1": ["a", "b"], "p2": ["a", "c"]}
    risks = {"a": 0.01, "b": 0.02, "c": 0.5}
    current = {"p1": "b", "p2": "c"}
    priced = nominate.solve(papers, risks, current=current, min_gain=0.1)
    assert priced.nominees == {"p1": "b", "p2": "a"}
    assert round(priced.objective, 6) == 0.03
    assert nominate.solve(papers, risks, current=current, max_changes=0).nominees == current


def plan_a_table():
    Path("papers.csv").write_text(PAPERS)
    Path("people.csv").write_text(PEOPLE)
    settings = nominate.load_settings(
        people="people.csv", min_gain=0.001, max_changes=5, encoding="utf-8"
    )
    plan = nominate.make_plan(nominate.load_portfolio("papers.csv", venue=VENUE), settings)
    assert plan.nominees() == {"1": BO, "2": BO}
    assert plan.is_untouched
    assert plan.audience == "owner"
    assert plan.policy.min_gain == 0.001
    assert [paper.repair for paper in plan.papers] == [False, True]
    assert [[each.kind for each in paper.problems] for paper in plan.papers] == [[], ["no-nominee"]]
    assert [finding.papers for finding in plan.findings] == [("2",)]
    assert plan.remaining == ()
    assert plan.not_checked == ()
    assert plan.ladder.present.broken == 1
    assert plan.ladder.repairs.edits == 1
    assert plan.ladder.plan.edits == 2
    assert plan.ladder.recommended in ("repairs", "plan")
    assert plan.only("venue") == {"venue": VENUE}
    assert plan.without_risks().audience == "colleagues"


def plan_apply_and_undo(named):
    client = nominate.connect()
    plan = nominate.make_plan(nominate.fetch_portfolio(client, "icml2026"), client=client)
    assert plan.assessment(DEE).eligibility == "unqualified"

    def consent(proposal):
        assert all(change.repair and change.reason for change in proposal.changes)
        fields = ("paper", "label", "title", "field", "old", "new", "reason", "repair")
        by_label = {change.label: change for change in proposal.changes}
        return [nominate.Change(**by_label["#1"].only(*fields)), by_label["#2"].revised()]

    recording = nominate.apply_plan(client, plan, consent)
    assert named() == [BO, CY, DEE]
    assert all(outcome.repair for outcome in recording.outcomes)
    assert all(isinstance(duty, str) for duty in recording.duties)
    assert nominate.undo_plan(client, plan, lambda proposal: True).complete
    assert named() == [DEE] * 3


def script(run, named):
    """Use what 0.2.0 added to the commands, and return the JSON and CSV that they print."""
    printed = {}

    def expect(code, command):
        result = run(*command.split())
        assert result.code == code, f"{command}\n{result.err}"
        return result.out

    commands = {"check --calendar dates.ics": 3, "plan --min-gain 0.005": 0, "compare": 0}
    for command, code in commands.items():
        for form in ("json", "csv"):
            name = f"{command.split()[0]}.{form}"
            printed[name] = expect(code, f"{command} --venue icml2026 --format {form}")
    assert "BEGIN:VCALENDAR" in Path("dates.ics").read_text()
    expect(1, "plan --venue icml2026 --max-changes 2")

    printed["who.json"] = expect(0, f"who --venue icml2026 {BO} {DEE} --format json")
    people = json.loads(printed["who.json"])["people"]
    assert [person["status"] for person in people] == ["qualified", "unqualified"]

    expect(0, "export --venue icml2026 --out ada.json --max-papers 2")
    printed["export.json"] = Path("ada.json").read_text()
    expect(0, "batch ada.json --out-dir lab --offline")
    printed["batch.json"] = expect(
        0, "batch ada.json --out-dir lab --keep lab/lab.json --format json"
    )
    printed["member.json"] = Path("lab/members/Ada_Quill1.json").read_text()

    expect(2, "check --venue icml2026 --yes")
    expect(4, "check --venue icml2026 --fix")
    expect(3, "check --venue icml2026 --fix --dry-run --out fixes.json")
    assert named() == [DEE] * 3
    printed["fix.json"] = expect(0, "check --venue icml2026 --fix --yes --format json")
    assert json.loads(printed["fix.json"])["findings"] == []
    assert named() == [BO, CY, ADA]
    printed["undo.json"] = expect(0, "undo --yes --format json")
    assert named() == [DEE] * 3

    Path("papers.csv").write_text(PAPERS)
    expect(3, "check --venue icml2026 --papers papers.csv --encoding utf-8")
    Path("papers.csv").write_text(f"id,authorids,nominee\n1,{BO}|{DEE},{BO}\n")
    expect(0, "check --venue icml2026 --papers papers.csv")
    expect(0, "check --venue icml2026 --papers papers.csv --look-up")
    return printed
