"""Change what is private and leave the nominees alone: nothing that is shared may change."""

import json
import re
import shutil
from pathlib import Path

import pytest

from nominate_openreview import load_plan
from tests.support import ADA, BO, CY, DEE, ICML, ROOT, asks, write

EVE = "~Eve_Star1"
FAY = "~Fay_Moss1"
GUS = "~Gus_Reed1"
RISKS = {BO: 0.01, CY: 0.02, ADA: 0.03, EVE: 0.2, FAY: 0.25, DEE: 0.3, GUS: 0.4}
NOMINEES = [BO, CY, BO, ADA, CY, None]
SECRETS = {
    "risks": {"risk": {BO: 0.0123, CY: 0.0011, ADA: 0.037, EVE: 0.9, DEE: 0.04}},
    "a replaced nominee is away": {"available": {EVE: "no"}},
    "a coauthor is away": {"available": {FAY: "no"}},
    "the authors of a paper with no nominee are away": {"available": {DEE: "no", GUS: "no"}},
    "overruled as unqualified": {"qualified": {EVE: "no", FAY: "no"}},
    "called qualified": {"qualified": {BO: "yes", ADA: "yes", FAY: "yes"}},
    "known to be unqualified": {"qualified": {DEE: "no", GUS: "no"}},
    "organisers": {"organiser": {EVE: "yes", FAY: "yes", BO: "no"}},
    "must review": {"must_review": {EVE: "yes", BO: "yes", ADA: "no"}},
    "own maximums": {"max_papers": {EVE: 0, BO: 2, ADA: 1}},
    "past rounds": {"rounds_missed": {FAY: 2}, "position": {EVE: "Professor"}},
    "answers": {"agreed": {BO: "yes", CY: "yes", EVE: "no", FAY: "maybe"}},
    "exclusions": {"flags": ["--exclude", EVE, "--exclude", FAY]},
    "pins": {"flags": ["--pin", f"1={BO}", "--pin", f"4={ADA}"]},
    "a price for edits": {"flags": ["--min-gain", 0.001, "--max-changes", 6]},
    "the prior": {"config": "[prior]\nbase_rate = 0.2\nstrength = 3.0"},
    "members' terms": {"terms": {EVE: ["--unavailable"], CY: ["--max-papers", 2]}},
}
PAPERS = [
    ("Kites", [EVE, BO, FAY, ADA], EVE),
    ("Ladders", [BO, CY], BO),
    ("Clocks", [BO, EVE], BO),
    ("Moss", [DEE, FAY, ADA], DEE),
    ("Ferns", [EVE, CY], EVE),
    ("Reeds", [DEE, GUS], DEE),
    ("Larks", [FAY, DEE], FAY),
]


@pytest.fixture
def lab(site):
    for name in ("Eve Star", "Fay Moss", "Gus Reed"):
        site.world.add_person(name)
    site.qualify(ADA, BO, CY, EVE, FAY)
    venue = site.venue(ICML)
    for title, authors, named in PAPERS:
        claim = {"reciprocal_reviewing_exemption": "All authors are unqualified."}
        venue.submit(title, authors, [named], **(claim if title == "Larks" else {}))


def shared_files(site, cli, export, source, secret):
    """Everything that is for colleagues, less its timestamps."""
    for folder in ("exports", "lab", "home"):
        shutil.rmtree(folder, ignore_errors=True)
    columns = {"risk": {}} | {
        k: v for k, v in secret.items() if k not in ("flags", "config", "terms")
    }
    columns["risk"] = RISKS | columns["risk"]
    rows = ([who, *(str(said.get(who, "")) for said in columns.values())] for who in RISKS)
    write("people.csv", "\n".join(map(",".join, [["id", *columns], *rows])))
    flags = ["--people", "people.csv", "--config", write("c.toml", secret.get("config", ""))]
    if source == "exports":
        for member in (CY, DEE, EVE, ADA):
            export(member, *secret.get("terms", {}).get(member, ()))
    else:
        table = (f"{n},{t},{'|'.join(a)},{who}" for n, (t, a, who) in enumerate(PAPERS[:6], 1))
        write("exports/t.csv", "\n".join(["number,title,authorids,nominee", *table]))
        site.become(ADA)
        flags += ["--venue", ICML]
    flags += secret.get("flags", ())
    result = cli("batch", "exports", "--out-dir", "lab", "--format", "json", *flags)
    assert result.nominees[:6] == NOMINEES
    cli("report", "lab/lab.json", "--share", "--out", "lab/page.html")
    # Without --all, who has agreed decides which drafts there are, though not what they say.
    write("lab/messages.txt", cli("messages", "lab/lab.json", "--all").out)
    Path("lab/lab.json").unlink()
    times = r"\d{4}-\d\d-\d\dT[\d:.]+|\d\d:\d\d|\d+ h \d+ min"
    return {str(p): re.sub(times, "", p.read_text()) for p in Path("lab").rglob("*.*")}


@pytest.mark.slow
@pytest.mark.parametrize("source", ["exports", "a table and a login"])
def test_nothing_private_shows_in_a_labs_shared_files(site, cli, export, lab, source):
    usual = shared_files(site, cli, export, source, {})
    assert len(usual) >= 5
    for name, secret in SECRETS.items():
        files = shared_files(site, cli, export, source, secret)
        assert files.keys() == usual.keys(), name
        for path, text in files.items():
            assert text.splitlines() == usual[path].splitlines(), f"{name}: {path}"


def test_the_summary_does_not_say_who_is_away_nor_what_is_at_risk(cli):
    write("exports/t.csv", "id,authorids\np,A|B\nq,C\n")
    people = write("people.csv", "id,available,risk\nA,no,\nB,no,\nC,,0.037\n")
    result = cli("batch", "exports", "--out-dir", "lab", "--people", people)
    summary = Path("lab/summary.md").read_text()
    assert result.code == 3
    assert "p has no nominee yet" in summary
    for private in ("unavailable", ".037"):
        assert private in result.out
        assert private not in summary


def test_a_members_file_keeps_every_key_and_the_private_ones_are_null(site, cli, export, lab):
    files = shared_files(site, cli, export, "exports", SECRETS["called qualified"])
    assert not any("people file says" in text for text in files.values())
    own = json.loads(Path("lab/members/Ada_Quill1.json").read_text())
    released = json.loads((ROOT / "tests/formats/v1/member.json").read_text())
    assert own.keys() >= released.keys()
    assert [own[key] for key in ("objective", "risk", "present_risk", "bound", "gap")] == [None] * 5
    for part, private in [
        ("papers", ("priority", "runner_up", "stability")),
        ("people", ("risk", "strength", "max_papers", "nominated_elsewhere")),
    ]:
        for each in own[part]:
            assert each.keys() >= released[part][0].keys()
            assert {each[key] for key in private} == {None}


@pytest.mark.parametrize(("answer", "status"), [("yes", "fail"), ("no", "pass"), ("", "unknown")])
def test_a_role_that_only_the_people_file_gives_is_not_shared(site, cli, answer, status):
    site.qualify(ADA)
    site.venue(ICML).submit("Kites", [ADA], [ADA])
    site.inject("403", asks("/groups", "member"))
    people = write("people.csv", f"id,organiser\n{ADA},{answer}\n")
    cli("check", "--venue", ICML, "--people", people, "--out", "plan.json")
    plan = load_plan("plan.json")
    (shared,) = plan.without_risks().papers
    assert plan.papers[0].status == status
    assert (shared.status, shared.causes) == ("unknown", ("look-up-failed",))
