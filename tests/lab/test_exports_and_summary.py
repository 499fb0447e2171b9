"""Exports that used another rule, and what the summary and the members' files say."""

import json
from pathlib import Path

import pytest

from nominate_openreview import load_plan
from nominate_openreview.sandbox.forms import ARR, Shape
from tests.recording.people import shown
from tests.support import ADA, BO, CY, DEE, ICLR_2027, ICML, NO_RULES, edit_json, write

BATCH = ("batch", "exports", "--out-dir", "lab")
JSON = ("--format", "json")
EXPORT = "exports/Ada_Quill1.json"
ICML_2027 = "ICML.cc/2027/Conference"
ARR_OCTOBER = "aclweb.org/ACL/ARR/2026/October"
OLD_ICML_RULE = "2 peer-reviewed papers in the field as primary author"
OLD_ARR_RULE = (
    "2 major-venue papers with a PhD, or those and 3 in all as a doctoral student or researcher"
)
ANOTHER_RULE = "used another rule on who qualifies"


def rule(routes, name="c.toml"):
    table = f'[venues."{NO_RULES}"]\nqualification = {{ routes = [{routes}], venues = ["ICML"] }}'
    return "--config", write(name, table)


def as_of_an_earlier_release(wording):
    def change(export):
        del export["rule_id"]
        export["rule"] = wording

    edit_json(EXPORT, change)


def summary():
    return Path("lab/summary.md").read_text().replace("\\", "")


@pytest.mark.parametrize(
    ("venue", "wording", "is_same"),
    [
        (ICML, OLD_ICML_RULE, True),
        (ARR_OCTOBER, OLD_ARR_RULE, True),
        (ICML_2027, OLD_ICML_RULE, False),
        (ICLR_2027, "the configured rule", False),
    ],
)
def test_an_old_export_counts_if_its_preset_was_only_reworded(
    site, cli, export, venue, wording, is_same
):
    site.qualify(BO)
    site.venue(venue, ARR if venue == ARR_OCTOBER else None).submit("Kites", [BO, ADA], [BO])
    export(ADA)
    as_exported = cli(*BATCH, *JSON).person(BO)
    as_of_an_earlier_release(wording)
    result = cli(*BATCH, *JSON)
    assert (ANOTHER_RULE not in result.said) == is_same
    assert (result.person(BO)["evidence"] == as_exported["evidence"]) == is_same
    assert is_same or result.json["papers"][0]["status"] == "unknown"


@pytest.fixture
def one_paper(site):
    site.qualify(BO)
    site.venue().submit("Kites", [BO, CY, ADA], [BO])


@pytest.mark.parametrize(
    ("routes", "bo", "cy"),
    [
        ("{ papers = 1 }", "qualified", "unqualified"),
        ("{ papers = 5 }", "unknown", "unqualified"),
        ('{ papers = 5 }, { papers = 0, stages = ["phd"] }', "unknown", "unknown"),
    ],
)
def test_a_changed_rule_keeps_only_the_verdicts_that_hold_under_it(
    cli, export, one_paper, routes, bo, cy
):
    export(ADA, *rule("{ papers = 1 }"))
    edit_json(EXPORT, lambda export: export.update(rule="other words for the same rule"))
    result = cli(*BATCH, *JSON, *rule(routes))
    assert result.person(BO)["eligibility"] == bo
    assert result.person(CY)["eligibility"] == cy


@pytest.mark.parametrize(
    ("wording", "bo"), [("the configured rule", "qualified"), ("x", "unknown")]
)
def test_an_old_export_under_a_config_counts_if_the_wording_is_the_same(
    cli, export, one_paper, wording, bo
):
    export(ADA, *rule("{ papers = 1 }"))
    as_of_an_earlier_release(wording)
    assert cli(*BATCH, *JSON, *rule("{ papers = 1 }")).person(BO)["eligibility"] == bo


def test_a_newer_export_under_another_rule_does_not_hide_an_older_verdict(cli, export, one_paper):
    export(BO, *rule("{ papers = 1 }"))
    export(ADA, *rule("{ papers = 5 }"))
    assert cli(*BATCH, *JSON, *rule("{ papers = 1 }")).person(BO)["eligibility"] == "qualified"


@pytest.fixture
def crowded(site, export):
    """Bo is nominated on three papers. Ada wrote the first, and Cy the others."""
    venue = site.venue()
    venue.submit("Sparse Kites", [ADA, BO], [BO])
    venue.submit("Lazy Ladders", [CY, BO], [BO])
    venue.submit("Shy Clocks", [CY, BO, DEE], [BO])
    venue.submit("Shy Clocks", [CY, DEE])
    export(ADA)
    export(CY)
    pins = (f"--pin=1={ADA}", f"--pin=2={CY}")
    return "--config", write("c.toml", f'[venues."{NO_RULES}"]\ncap = 1'), *pins


def test_no_shared_file_has_the_title_of_a_paper_that_its_reader_did_not_write(cli, crowded):
    assert "Ladders" in cli(*BATCH, *crowded).out
    own = Path("lab/members/Ada_Quill1.json").read_text()
    for private in ("Ladders", "Clocks", "#2", "#3", "#4", CY):
        assert private not in own
    for title in ("Kites", "Ladders", "Clocks"):
        assert title not in summary()
    (finding,) = json.loads(own)["findings"]
    assert f"{shown(ADA)} on #1" in finding["step"]


def test_the_summary_begins_with_who_applies_what_and_gives_each_fix_once(cli, crowded):
    cli(*BATCH, *crowded)
    changes, _, problems = summary().partition("Papers that need attention now")
    assert f"| {shown(ADA)} | #1 | {shown(ADA)} | fix |" in changes
    assert f"| {shown(CY)} | #4 | {shown(DEE)} | fix |" in changes
    assert "nominate-or apply FILE" in changes
    assert f"{shown(BO)} is nominated on 3 papers" in problems
    assert "Fix:" not in problems


@pytest.mark.parametrize("nominees", [[DEE], []], ids=["passes", "fails"])
def test_a_summary_says_once_that_the_form_is_closed_and_asks_for_no_edit(
    site, cli, export, nominees
):
    venue = site.venue()
    venue.submit("Kites", [DEE, BO, ADA], nominees)
    venue.open_paper_forms(papers=[])
    export(ADA)
    result = cli(*BATCH)
    assert "the form is closed" in summary().splitlines()[0]
    assert summary().count("Write to the program chairs") == 1
    for request in ("nominate-or apply", "Still to apply", "Who applies", "Send each member"):
        assert request not in f"{summary()} {result.said}"


@pytest.mark.parametrize("source", ["a table with no venue", "a form with no reviewer field"])
def test_a_summary_gives_no_command_that_would_be_refused(site, cli, export, source):
    if "table" in source:
        write("exports/t.csv", f"id,authorids,nominee\n1,{BO}|{ADA},\n")
    else:
        site.venue(shape=Shape(field=None)).submit("Kites", [BO, ADA])
        export(ADA)
    cli(*BATCH, "--pin", f"1={BO}")
    assert shown(BO) in summary().partition("Who applies what")[2]
    assert "nominate-or apply" not in summary()


def test_a_position_in_the_people_file_does_not_show_in_shared_files(site, cli, export):
    for title in ("First Steps", "Second Thoughts"):
        site.world.add_publication([CY], title, "ACL 2024", "aclweb.org/ACL/2024/Conference")
    site.venue(ARR_OCTOBER, ARR).submit("Kites", [CY, ADA], [CY])
    export(ADA)
    people = write("people.csv", f"id,position\n{CY},Professor\n")
    assert cli(*BATCH, *JSON, "--people", people).person(CY)["eligibility"] == "qualified"
    member = load_plan("lab/members/Ada_Quill1.json")
    assert member.assessment(CY).eligibility == "unqualified"
    for text in (summary(), member.model_dump_json()):
        assert "Professor" not in text
        assert "people file gives" not in text


@pytest.mark.parametrize(
    ("status", "evidence", "now"),
    [
        ("unqualified", "a master's student, whom the venue does not accept", "unknown"),
        ("unqualified", "2 papers on their profile; a PhD student needs 3 reviewed", "unknown"),
        ("qualified", 'ACL 2023: "Kites" and 2 more; their degree is assumed', "unknown"),
        ("qualified", 'ACL 2023: "Kites" and 2 more', "qualified"),
        ("unqualified", "no published paper on their profile", "unqualified"),
    ],
)
def test_an_old_verdict_that_rests_on_one_position_is_not_used(
    site, cli, export, status, evidence, now
):
    site.venue(ARR_OCTOBER, ARR).submit("Kites", [BO, ADA], [BO])
    export(ADA)
    as_of_an_earlier_release(OLD_ARR_RULE)
    (path,) = Path("exports").glob("*.json")
    stored = json.loads(path.read_text())
    bo = next(person for person in stored["portfolio"]["people"] if person["id"] == BO)
    bo["qualification"] = {"status": status, "evidence": evidence}
    path.write_text(json.dumps(stored))
    result = cli(*BATCH, *JSON)
    assert result.person(BO)["eligibility"] == now
    assert ("one position alone" in result.said) == (now == "unknown")


@pytest.mark.parametrize(("venue", "code"), [("icml2027", 0), ("Nowhere.cc/2027/Conference", 1)])
def test_a_lab_can_plan_from_tables_before_a_known_venue_opens(site, cli, venue, code):
    site.qualify(BO)
    papers = write("papers.csv", f"id,authorids\n1,{DEE}|{BO}\n")
    result = cli("batch", papers, "--venue", venue, "--out-dir", "lab", *JSON)
    assert result.code == code
    assert "has no venue" in result.said
    assert code or result.nominees == [BO]
