"""Finding a plan's papers among the live ones, and reading a receipt backwards."""

import shutil

import pytest

from nominate_openreview.core.links import forum_link
from nominate_openreview.sandbox.forms import ARR, EXEMPTIONS, Shape, question
from tests.recording.people import shown
from tests.support import ADA, BO, CY, DEE, FIELD, NO_RULES, edit_json, is_reread, write

BYLINE = f"{DEE}|{BO}|{CY}|{ADA}"
GONE = "it is not among your live submissions"


def details(result):
    return [outcome["detail"] for outcome in result.json["outcomes"]]


def test_a_forum_id_keeps_its_paper_from_a_row_that_only_looks_like_it(site, cli, apply):
    venue = site.venue()
    first, _ = (venue.submit("Kites", BYLINE.split("|"), [DEE]) for _ in range(2))
    table = write("t.csv", f"id,title,authorids\n0,Kites,{BYLINE}\n{first['id']},Kites,{BYLINE}\n")
    pins = ("--pin", f"0={CY}", "--pin", f"{first['id']}={BO}")
    cli("plan", "--papers", table, "--venue", NO_RULES, *pins, "--out", "plan.json")
    assert apply().code == 0
    assert site.named == [BO, CY]


def test_a_tables_paper_counts_as_fixed_under_its_own_id(site, cli):
    site.venue().submit("Kites", [BO, ADA])
    table = write("t.csv", f"id,title,authorids,nominee\nx,Kites,{BO}|{ADA},\n")
    result = cli("check", "--papers", table, "--venue", NO_RULES, "--fix", "--yes")
    assert result.code == 0
    assert site.named == [BO]


def test_a_row_that_fits_no_paper_says_what_a_table_needs(site, cli, apply):
    site.three_papers()
    table = write("t.csv", f"id,authorids\nx,{BO}|{ADA}\n")
    cli("plan", "--papers", table, "--venue", NO_RULES, "--out", "plan.json")
    assert details(apply()) == [f"{GONE}; a table needs its title, number or forum id"]


def test_what_was_a_fix_is_judged_again(site, planned, apply):
    venue = site.venue()
    for _ in range(2):
        venue.submit("Kites", [BO, CY, DEE, ADA], [DEE])
    people = write("people.csv", f"id,max_papers\n{DEE},1")
    planned("--people", people, "--pin", f"1={BO}", "--pin", f"2={CY}")
    venue.revise(venue.papers[1], **{FIELD: [CY]})
    assert [each["repair"] for each in apply("--dry-run").json["outcomes"]] == [False, False]


def test_a_members_optional_change_is_no_fix_and_the_labs_plan_is_nobodys(site, cli):
    site.three_papers()
    cli("export", "--venue", NO_RULES, "--out", "ada.json")
    cli("batch", "ada.json", "--out-dir", "lab")
    result = cli("apply", "lab/members/Ada_Quill1.json", "--dry-run", "--format", "json")
    assert [each["repair"] for each in result.json["outcomes"]] == [False] * 3
    assert "Apply your own file from members/." in cli("apply", "lab/lab.json", "--yes").said


@pytest.mark.parametrize(
    ("now", "told"), [([ADA, CY], f"{shown(ADA)}, {shown(CY)}"), (None, "nobody")]
)
def test_a_nominee_who_was_changed_since_is_shown(site, venue, apply, now, told):
    venue.revise(venue.papers[0], **{FIELD: now})
    assert f"its nominee has since been changed to {told}" in details(apply())


def test_a_paper_that_is_gone_is_passed_over_even_with_no_plan_to_name_it(
    site, venue, apply, cli, home
):
    apply()
    shutil.rmtree(home / "plans")
    del site.world.notes[venue.papers[0]["id"]]
    result = cli("undo", "--yes", "--format", "json")
    assert [(each["title"], each["detail"]) for each in result.json["outcomes"]] == [
        ("Shy Clocks", ""),
        ("Lazy Ladders", ""),
        ("", GONE),
    ]


def test_an_empty_answer_is_restored_as_no_answer(site, planned, apply, undo):
    note = site.venue(shape=Shape(holds="one author", optional=True)).submit("Kites", [BO, ADA])
    note["content"][FIELD] = {"value": ""}
    planned()
    assert apply().code == 0
    assert undo().code == 0
    assert FIELD not in note["content"]


def test_a_plan_for_a_form_with_no_such_field_is_advice_only(site, cli, apply):
    site.venue(shape=Shape(field=None)).submit("Kites", [BO, ADA])
    cli("plan", "--venue", NO_RULES, "--out", "plan.json")
    assert "This plan is advice only and cannot be applied" in apply().said


def test_undo_puts_back_a_nominee_who_is_no_author_where_the_form_allows(
    site, planned, apply, undo
):
    site.venue(shape=ARR).submit("Kites", [BO, ADA], [DEE])
    planned("--field", ARR.field)
    assert apply().code == 0
    assert site.named == [BO]
    assert undo().code == 0
    assert site.named == [DEE]


def test_a_paper_that_needs_no_edit_or_gets_none_still_has_its_link(site, venue, apply):
    gone, done, moved = venue.papers
    venue.revise(gone, venueid=f"{NO_RULES}/Withdrawn_Submission")
    venue.revise(done, **{FIELD: [CY]})
    venue.revise(moved, authors=[DEE, ADA, BO])
    outcomes = apply().json["outcomes"]
    assert [each["status"] for each in outcomes] == ["skipped", "already", "skipped"]
    assert [each["link"] for each in outcomes] == [
        forum_link(site.url, note["id"]) for note in venue.papers
    ]


def test_of_two_open_forms_the_one_with_the_field_is_used(site, venue, apply):
    venue.open_paper_forms("Abstract_Revision", with_field=False)
    venue.open_paper_forms("Reviewer_Revision")
    assert apply().code == 0
    assert site.named == [BO, CY, ADA]


@pytest.mark.parametrize("own_form", [False, True], ids=["the venue's form", "its own form"])
def test_a_decided_paper_is_left_alone_though_its_form_is_open(site, venue, apply, own_form):
    if own_form:
        venue.open_paper_forms()
    venue.revise(venue.papers[0], venueid=NO_RULES)
    assert details(apply()) == ["", "", "the decisions are out"]
    assert site.named == [DEE, CY, ADA]


def test_a_paper_must_stay_as_it_was_shown_though_its_table_gave_no_nominee(site, cli, apply):
    venue = site.venue()
    note = venue.submit("Kites", BYLINE.split("|"), [DEE])
    table = write("t.csv", f"id,title,authorids\nx,Kites,{BYLINE}\n")
    cli("plan", "--papers", table, "--venue", NO_RULES, "--out", "plan.json")
    site.inject(lambda: venue.revise(note, **{FIELD: [CY]}), is_reread)
    assert details(apply()) == [f"its nominee has since been changed to {shown(CY)}"]
    assert site.named == [CY]


def test_undo_keeps_the_spelling_of_a_person_who_is_listed_twice(site, planned, apply, undo):
    address = site.ada.email
    site.venue().submit("Kites", [BO, address, ADA], [address])
    planned()
    assert apply().code == 0
    assert site.named == [BO]
    assert undo().code == 0
    assert site.named == [address]


def test_a_form_is_found_though_only_the_last_of_many_papers_has_one(site, planned, apply):
    venue = site.venue()
    for _ in range(14):
        venue.submit("Kites", [DEE, BO, ADA], [DEE])
    last = max(planned("--variant", "basic").json["papers"], key=lambda paper: paper["priority"])
    venue.open_paper_forms("Revision", [site.world.notes[last["id"]]])
    assert apply().statuses[f"#{last['number']}"] == "recorded"


def test_a_closed_form_without_the_field_does_not_hide_one_with_it(site, venue, apply):
    venue.open_paper_forms(with_field=False)
    venue.open_paper_forms("Reviewer_Revision")
    assert apply().code == 0
    assert site.named == [BO, CY, ADA]


def test_an_edit_goes_after_those_that_it_waits_for_whatever_its_priority(site, venue, apply):
    def reorder(plan):
        for paper, priority in zip(plan["papers"], (1, None, 2), strict=True):
            paper["priority"] = priority
        plan["papers"][1]["after"] = [{"paper": venue.papers[2]["id"], "label": "", "member": ADA}]

    edit_json("plan.json", reorder)
    assert list(apply("--dry-run").statuses) == ["#3", "#2", "#1"]


def test_a_tables_edit_waits_for_another_under_that_papers_live_id(site, cli, apply):
    venue = site.venue()
    first, _ = (venue.submit(title, BYLINE.split("|"), [BO]) for title in ("Kites", "Moss"))
    table = write("t.csv", f"id,title,authorids\nx,Kites,{BYLINE}\ny,Moss,{BYLINE}\n")
    venue.revise(venue.papers[1], **{FIELD: [DEE]})
    pins = ("--pin", f"x={CY}", "--pin", f"y={BO}")
    cli("plan", "--papers", table, "--venue", NO_RULES, *pins, "--out", "plan.json")
    waits = [{"paper": "x", "label": "x", "member": ADA}]
    edit_json("plan.json", lambda plan: plan["papers"][1].update(after=waits))
    site.world.vetoes[first["id"]] = "The chairs say no"
    assert (
        details(apply())[1] == f"{shown(ADA)} must edit x first, to keep {shown(BO)} under the cap"
    )


@pytest.mark.parametrize(("left_to_others", "named"), [(None, BO), ({}, DEE)], ids=["old", "new"])
def test_only_a_members_file_that_lists_all_its_papers_counts_others(
    site, cli, left_to_others, named
):
    venue = site.venue()
    venue.submit("Kites", [DEE, BO, ADA], [DEE])
    cli("export", "--venue", NO_RULES, "--out", "ada.json")
    config = write("c.toml", f'[venues."{NO_RULES}"]\ncap = 1')
    cli("batch", "ada.json", "--out-dir", "lab", "--config", config)
    file = "lab/members/Ada_Quill1.json"
    edit_json(file, lambda plan: plan.update(left_to_others=left_to_others))
    venue.submit("Late", [BO, ADA], [BO])
    cli("apply", file, "--yes")
    assert site.named == [named, BO]


def test_the_placeholder_on_a_paper_that_became_exempt_takes_no_room(site, planned, apply):
    venue = site.venue()
    venue.submit("Kites", [DEE, BO, ADA], [DEE])
    planned("--config", write("c.toml", f'[venues."{NO_RULES}"]\ncap = 1'))
    venue.submit("Late", [BO, ADA], [BO], reciprocal_reviewing_exemption=EXEMPTIONS[0])
    assert apply().code == 0
    assert site.named == [BO, BO]


def test_the_plans_field_is_used_where_the_form_leaves_it_unclear(site, planned, apply, undo):
    venue = site.three_papers()
    questions = venue.form["edit"]["note"]["content"]
    questions["reviewer_nomination"] = question("profile[]", optional=True)
    planned("--field", FIELD)
    result = apply()
    assert result.code == 0
    assert site.named == [BO, CY, ADA]
    assert result.json["warnings"] == []
    assert undo().code == 0
    assert site.named == ([DEE] * 3)
