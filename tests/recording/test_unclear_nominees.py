"""`apply` and `undo` with nominees typed as free text, failed look-ups, and a Limited profile."""

import pytest

from nominate_openreview.sandbox.forms import ARR
from tests.recording.people import shown
from tests.support import ADA, BO, CY, DEE, ICML, NO_RULES, is_lookup, write

TYPED = [
    f"Dee Larch ({DEE})",
    f"Dee Larch, {DEE}",
    f" Dee Larch;{CY} ",
    "Larch, Dee",
    f"https://openreview.net/profile?id={DEE}",
    "~dee_larch1",
    "~Dee_Larch",
    "~A._Quill1",
    "Dee@Home.example",
    "somebody else",
]


@pytest.fixture
def free_text(site):
    """A paper whose form takes any text, and a function that types into its field."""
    venue = site.venue(shape=ARR)
    venue.form["edit"]["note"]["content"][ARR.field] = {"value": {"param": {"type": "string"}}}
    note = venue.submit("Kites", [DEE, BO, CY, ADA], [DEE])

    def field(*text):
        if text:
            note["content"][ARR.field] = {"value": text[0]}
        return note["content"][ARR.field]["value"]

    return field


@pytest.mark.parametrize("text", TYPED)
def test_undo_restores_the_text_exactly(free_text, planned, apply, undo, text):
    free_text(text)
    planned("--field", ARR.field, "--pin", f"1={BO}")
    assert apply().code == 0
    assert free_text() == BO
    assert undo().code == 0
    assert free_text() == text


@pytest.mark.parametrize("text", ["~Dee_Larch", "~dee_larch1"])
def test_the_correction_of_a_typing_error_can_be_undone(free_text, cli, text):
    free_text(text)
    assert cli("check", "--venue", NO_RULES, "--field", ARR.field, "--fix", "--yes").code == 0
    assert free_text() == DEE
    assert cli("undo", "--yes").code == 0
    assert free_text() == text


def test_undo_uses_a_persons_new_id_if_the_form_refuses_the_old_one(site, venue, apply, undo):
    apply()
    site.world.accounts[DEE].profile["content"]["names"].append({"username": "~D._Larch1"})
    venue.revise(venue.papers[0], ["~D._Larch1", BO, ADA])
    assert undo().code == 0
    assert site.named == ["~D._Larch1", DEE, DEE]


@pytest.mark.parametrize("text", [f"Bo Marsh ({BO})", f"Bo Marsh, {BO}", "Bo Marsh"])
def test_a_coauthor_who_typed_the_planned_nominee_has_made_the_change(
    site, free_text, planned, apply, text
):
    planned("--field", ARR.field, "--pin", f"1={BO}")
    free_text(text)
    result = apply()
    assert result.code == 0
    assert result.statuses == {"#1": "already"}
    assert site.posted == []


def test_a_nominee_who_became_an_unmatched_email_is_not_overwritten(
    site, free_text, planned, apply
):
    planned("--field", ARR.field)
    free_text("dee@home.example")
    assert apply().statuses == {"#1": "skipped"}
    assert site.posted == []


def test_fixes_only_leaves_an_unmatched_nominee_alone(site, free_text, planned, apply):
    free_text("dee@home.example")
    planned("--field", ARR.field, "--pin", f"1={BO}")
    assert apply("--fixes-only").code == 0
    assert site.posted == []


def test_no_room_is_used_that_an_unmatched_nominee_may_have(site, free_text, planned, apply):
    config = write("c.toml", f'[venues."{NO_RULES}"]\ncap = 1')
    assert planned("--field", ARR.field, "--config", config).nominees == [BO]
    site.conference.submit("Late", [BO, ADA], ["bo@home.example"])
    result = apply()
    assert result.statuses == {"#1": "skipped"}
    assert f"{shown(BO)} may be the nominee of another paper" in result.said


def test_undo_judges_old_text_by_the_person_whom_it_means(site, free_text, cli):
    free_text(f"Dee Larch ({DEE})")
    people = write("people.csv", f"id,available\n{DEE},no")
    cli("check", "--venue", NO_RULES, "--field", ARR.field, "--people", people, "--fix", "--yes")
    assert "brings back a problem (unavailable)" in cli("undo", "--dry-run").said


@pytest.mark.parametrize(
    ("second_look_up", "named", "words"),
    [
        ("qualified", [BO], "1 saved"),
        ("unqualified", [], f"{shown(BO)} is not a qualified reviewer"),
        ("fails", [BO], f"The look-up of {shown(BO)} failed"),
    ],
)
def test_a_look_up_that_failed_is_tried_again_before_the_edit(
    site, planned, cli, second_look_up, named, words
):
    def is_bos(request):
        return is_lookup(request) and request.query["content.authorids"] == BO

    if second_look_up != "unqualified":
        site.qualify(BO)
    site.venue(ICML).submit("Kites", [BO, ADA])
    site.inject("403", is_bos, times=99)
    assert planned().person(BO)["eligibility"] == "unknown"
    if second_look_up != "fails":
        site.faults.clear()
    site.requests.clear()
    result = cli("apply", "plan.json", "--yes")
    assert any(map(is_bos, site.requests))
    assert site.named == named
    assert words in result.said
    assert ("failed" in result.said) == (second_look_up == "fails")


def test_a_paper_that_passes_is_not_moved_to_someone_whose_look_up_fails(site, cli, apply):
    site.qualify(ADA, BO)
    site.venue(ICML).submit("Kites", [BO, ADA], [ADA])
    table = write("t.csv", f"number,authorids,nominee\n1,{BO}|{ADA},{ADA}\n")
    risks = write("people.csv", f"id,risk\n{BO},0.001\n{ADA},0.5")
    cli("plan", "--papers", table, "--venue", ICML, "--people", risks, "--out", "plan.json")
    site.inject("403", lambda request: request.query.get("content.authorids") == BO, times=99)
    result = apply()
    assert result.statuses == {"#1": "skipped"}
    assert f"{shown(BO)} is not known to be eligible" in result.said


def test_with_a_limited_profile_the_run_stops_and_says_what_a_coauthor_must_fix(site, planned, cli):
    venue = site.venue()
    for _ in range(3):
        venue.submit("Kites", [BO, ADA])
    site.ada.profile["state"] = "Limited"
    planned("--variant", "basic", "--exclude", ADA)
    result = cli("apply", "plan.json", "--yes")
    assert result.code == 3
    assert len(site.posted) == 1
    assert "Limited" in result.err.partition("Before you answer")[2]
    assert "A coauthor can edit it" in result.said
    assert "Also to fix: #2 and #3." in result.said
    assert "by hand" not in result.said.lower()
