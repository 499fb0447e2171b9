import pytest

from nominate_openreview.sandbox.forms import EXEMPTIONS, Shape, question
from tests.support import ADA, BO, CY, DEE, FIELD, ICML, NO_RULES, is_edit, is_reread, write

SHAPES = {
    "iclr": Shape(),
    "legacy": Shape("legacy", "serve_as_reviewer"),
    "profiles": Shape("legacy", "serve_as_reviewer", "profiles"),
    "single": Shape("unified", "reviewer_nomination", "one author"),
}
OPTIONAL = {"TLDR", "pdf", "ready_for_LLM_feedback", "paperhash", "venue", "venueid"}


@pytest.mark.parametrize("later", [None, "editable", "locked"])
@pytest.mark.parametrize("shape", SHAPES)
def test_only_the_nomination_changes(site, planned, apply, shape, later):
    venue = site.three_papers(shape=SHAPES[shape])
    if later:
        venue.open_paper_forms(authors=later)
    before = site.all_but_nominations()
    planned()
    assert apply().code == 0
    assert site.named == [BO, CY, ADA]
    assert all(paper["current"] == [paper["nominee"]] for paper in planned().json["papers"])
    for number, (edit, note) in enumerate(zip(site.posted, venue.papers, strict=True), start=1):
        assert edit["note"]["id"] == note["id"]
        assert edit["signatures"] == [f"{NO_RULES}/Submission{number}/Authors" if later else ADA]
        assert OPTIONAL.isdisjoint(edit["note"]["content"])
    assert site.all_but_nominations() == before


@pytest.mark.parametrize("shape", SHAPES)
def test_undo_restores_the_old_value_in_each_shape(site, planned, apply, undo, shape):
    site.three_papers(shape=SHAPES[shape])
    planned()
    apply()
    assert undo().code == 0
    assert site.named == ([DEE] * 3)


def test_a_form_that_the_chairs_open_later_is_found(site, planned, apply):
    site.three_papers().open_paper_forms("Revision")
    planned()
    assert apply().code == 0
    assert site.named == [BO, CY, ADA]


def test_the_nominee_is_spelled_as_on_the_paper_and_an_alias_is_not_resent(site, planned, apply):
    venue = site.venue()
    first, second = (venue.submit("Kites", [DEE, BO, ADA], [DEE]) for _ in range(2))
    planned()
    venue.revise(first, [DEE, "~B._Marsh1", ADA])
    venue.revise(second, [DEE, "~B._Marsh1", ADA], **{FIELD: ["~B._Marsh1"]})
    assert apply().statuses == {"#1": "recorded", "#2": "already"}
    assert site.named == (["~B._Marsh1"] * 2)
    assert len(site.posted) == 1


def test_a_newer_abstract_and_pdf_are_kept(site, venue, apply):
    note = venue.papers[0]
    site.inject(lambda: venue.revise(note, abstract="Newer.", pdf="/pdf/new.pdf"), is_reread)
    assert apply().code == 0
    assert site.named[0] == BO
    assert [note["content"][key]["value"] for key in ("abstract", "pdf")] == [
        "Newer.",
        "/pdf/new.pdf",
    ]


@pytest.mark.parametrize("when", ["before the question", "after consent"])
@pytest.mark.parametrize(
    ("change", "words"),
    [
        ({FIELD: [ADA]}, "nominee has since been changed"),
        ({"authors": [DEE, BO, CY, ADA]}, "authors have changed"),
        ({"venueid": f"{NO_RULES}/Withdrawn_Submission"}, "not among your live submissions"),
        ({"reciprocal_reviewing_exemption": EXEMPTIONS[0]}, "claims an exemption"),
    ],
)
def test_a_paper_that_moved_since_the_plan_is_skipped(site, venue, apply, change, words, when):
    site.inject(
        lambda: venue.revise(venue.papers[0], **change),
        is_reread if when == "after consent" else lambda request: True,
    )
    result = apply()
    assert result.statuses == {"#1": "skipped", "#2": "recorded", "#3": "recorded"}
    assert result.code == 3
    assert len(site.posted) == 2
    assert words in result.out


@pytest.mark.parametrize(
    ("obstacle", "words"),
    [
        ("closed", "form is closed"),
        ("no field", "does not have the field"),
        ("unanswered", "mandatory field primary_area"),
        ("outdated answer", "allowed values"),
        ("locked authors", "locked author list"),
        ("veto", "The chairs say no"),
    ],
)
def test_one_papers_obstacle_is_told_and_the_rest_go_on(site, venue, cli, obstacle, words):
    first, *others = venue.papers
    venue.open_paper_forms(papers=others)
    if obstacle != "closed":
        venue.open_paper_forms(papers=[first], authors="locked", with_field=obstacle != "no field")
    if "answer" in obstacle:
        venue.revise(first, primary_area=None if obstacle == "unanswered" else "kites")
    if obstacle == "locked authors":
        form = site.world.invitations[f"{NO_RULES}/Submission1/-/Full_Submission"]
        form["edit"]["note"]["content"]["authors"]["value"].pop()
    if obstacle == "veto":
        site.world.vetoes[first["id"]] = words
    result = cli("apply", "plan.json", "--yes")
    assert result.code == 3
    assert site.named == [DEE, CY, ADA]
    assert words in result.said
    assert f"{site.url}/forum?id={first['id']}" in result.out
    assert result.out.endswith("2 saved, 0 already right, 1 not saved.\n")


def test_a_form_that_would_change_more_is_not_used(site, venue, apply):
    venue.form["edit"]["note"]["content"]["title"] = question("string", const="Another Title")
    assert "would also change title" in apply().out
    assert site.posted == []


def test_locked_nominees_are_held_fixed_and_use_up_room(site, planned):
    venue = site.venue()
    notes = [venue.submit("Kites", [BO, CY, DEE, ADA], [who]) for who in (DEE, BO, BO)]
    venue.open_paper_forms(papers=notes[2:])
    assert planned("--variant", "hard", "--limit", 1).nominees == [DEE, BO, CY]


def test_everything_stops_if_anything_else_changed(site, venue, apply):
    site.inject(lambda: venue.revise(venue.papers[0], TLDR=None), is_reread, skip=1)
    result = apply()
    assert result.code == 3
    assert len(site.posted) == 1
    assert "more than the nomination changed: TLDR" in result.json["stopped"]


def test_the_race_that_cannot_be_closed_is_noticed(site, venue, apply):
    site.inject(lambda: venue.revise(venue.papers[0], abstract="Crossed."), is_edit)
    assert "undid someone's simultaneous change to abstract" in apply().json["stopped"]
    assert len(site.posted) == 1


def test_a_companion_answer_is_pointed_out_and_left_alone(site, planned, apply):
    note = site.venue().submit("Kites", [DEE, BO, ADA], [DEE], recent_qualifying_paper=True)
    config = f'[venues."{NO_RULES}"]\ncompanions = ["recent_qualifying_paper"]'
    planned("--config", write("c.toml", config))
    assert "also answers recent_qualifying_paper" in apply().said
    assert note["content"]["recent_qualifying_paper"]["value"] is True


def test_the_captcha_is_foreseen_obeyed_and_outwaited(site, planned, apply):
    venue = site.venue()
    for number in range(18):
        venue.submit("Kites", [BO, CY, DEE, ADA], [CY if number < 3 else DEE])
    planned("--variant", "basic")
    first = apply()
    assert "captcha after 15 edits" in first.said
    assert "Run this again after" in first.json["stopped"]
    assert first.code == 3
    assert len(site.posted) == 16
    assert site.named == ([CY] * 3 + [BO] * 15)
    for edit in site.world.edits:
        edit["tcdate"] -= 3_600_000
    assert apply().code == 0
    assert len(site.posted) == 19
    assert site.named == ([BO] * 18)


@pytest.fixture
def swap(site, planned):
    """Bo is at the cap, and can take the last paper only by giving up the first."""
    venue = site.venue(ICML)
    site.qualify(BO, CY)
    for authors, nominee in (([BO, CY], BO), ([BO], BO), ([BO, DEE], DEE)):
        venue.submit("Kites", [*authors, ADA], [nominee])
    assert planned().nominees == [CY, BO, BO]
    return venue


def test_stopping_part_way_leaves_nobody_over_the_cap(site, swap, apply):
    site.inject("long-429", is_edit, skip=1)
    assert apply().code == 3
    assert site.named == [CY, BO, DEE]


def test_a_change_that_relies_on_a_skipped_one_is_held_back(site, swap, apply):
    swap.revise(swap.papers[0], [BO, CY, DEE, ADA])
    assert apply().statuses == {"#1": "skipped", "#3": "skipped"}
    assert site.posted == []


def test_a_plan_from_a_table_can_be_applied_by_paper_number(site, cli, apply):
    site.three_papers()
    table = write("papers.csv", f"number,authorids\n1,{DEE}|{BO}|{ADA}\n")
    cli("plan", "--papers", table, "--venue", NO_RULES, "--pin", f"1={BO}", "--out", "plan.json")
    assert apply().code == 0
    assert site.named == [BO, DEE, DEE]
