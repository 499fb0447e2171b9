"""Plan and apply on each shape of form that venues use."""

import pytest

from nominate_openreview.sandbox.forms import ARR, LICENSE, Shape, question
from tests.support import ADA, BO, CY, DEE, FIELD, NO_RULES, write

LEGACY = Shape("legacy", "serve_as_reviewer", fixed_license=LICENSE)
CYCLE = "aclweb.org/ACL/ARR/2026/October"


@pytest.fixture
def plan_and_apply(site, cli):
    def plan_and_apply(*flags):
        planned = cli("plan", "--venue", site.conference.id, "--out", "plan.json", *flags)
        assert planned.code in (0, 3), planned.err
        return cli("apply", "plan.json", "--yes")

    return plan_and_apply


def note_rules(venue):
    return venue.form["edit"]["note"]


def fields(venue):
    return note_rules(venue)["content"]


@pytest.mark.parametrize(
    ("shape", "authors"),
    [
        (Shape(), None),
        (LEGACY, None),
        (Shape(), "institutions"),
        (Shape(), "locked"),
        (LEGACY, "locked"),
        (Shape(), "absent"),
        (Shape("legacy", "serve_as_reviewer", "profiles"), "absent"),
        (Shape(), "editable"),
        (ARR, None),
        (ARR, "absent"),
    ],
)
def test_each_shape_is_recorded_and_nothing_else_changes(site, plan_and_apply, shape, authors):
    venue = site.three_papers(shape=shape)
    if authors:
        venue.open_paper_forms(authors=authors)
        venue.revise(venue.papers[0], [ADA, BO, DEE])  # The form still has the old order.
        venue.release()
    before = site.all_but_nominations()
    assert plan_and_apply().code == 0
    assert site.named == [BO, CY, ADA]
    assert site.all_but_nominations() == before


@pytest.mark.parametrize(
    "vary",
    [
        lambda venue: fields(venue)[FIELD]["value"]["param"].update(enum=["~.*"]),
        lambda venue: fields(venue)["primary_area"]["value"]["param"].update(enum=["opti.*"]),
        lambda venue: fields(venue)["title"]["value"]["param"].update(regex=r"^\p{L}"),
        lambda venue: venue.form["edit"].update(signatures={"param": {"enum": [NO_RULES, "~.*"]}}),
    ],
    ids=["regex among nominees", "regex among answers", "foreign regex", "regex among signatures"],
)
def test_a_variation_is_recorded(site, plan_and_apply, vary):
    vary(site.three_papers())
    before = site.all_but_nominations()
    assert plan_and_apply().code == 0
    assert site.named == [BO, CY, ADA]
    assert site.all_but_nominations() == before


def test_a_new_label_goes_along(site, plan_and_apply):
    venue = site.three_papers()
    fields(venue)["venue"]["value"]["param"]["const"] = "Renamed Submission"
    assert plan_and_apply().code == 0
    assert site.named == [BO, CY, ADA]
    assert {note["content"]["venue"]["value"] for note in venue.papers} == {"Renamed Submission"}


def test_a_form_reopened_before_anyone_else_could_read_the_papers_is_used(site, plan_and_apply):
    site.three_papers().release()
    assert plan_and_apply().code == 0
    assert site.named == [BO, CY, ADA]


@pytest.mark.parametrize(
    ("vary", "words"),
    [
        (
            lambda venue: note_rules(venue).update(license="CC0"),
            "licence (from 'CC BY 4.0' to 'CC0",
        ),
        (lambda venue: venue.release("Reviewers"), f"{NO_RULES}/Reviewers would lose access"),
        (
            lambda venue: fields(venue)["pdf"].update(readers=["everyone"]),
            "pdf (everyone would gain",
        ),
        (lambda venue: fields(venue).update(track=question("string", const="B")), "change track"),
        (lambda venue: fields(venue).update(TLDR={"value": "None."}), "change TLDR"),
    ],
    ids=["fixed licence", "reopened", "a field's readers", "new constant", "other constant"],
)
def test_an_edit_that_would_change_more_is_held_back(site, plan_and_apply, vary, words):
    vary(site.three_papers())
    result = plan_and_apply()
    assert result.code == 3
    assert site.posted == []
    assert words in result.said


@pytest.fixture
def resubmission(site):
    venue = site.venue(CYCLE, ARR)
    site.qualify(BO)
    return venue.submit("Kites", [DEE, BO, ADA], [DEE])


def test_a_resubmission_goes_back_with_its_link_and_no_other_optional_answer(
    site, plan_and_apply, resubmission
):
    site.conference.mark_resubmitted(resubmission)
    before = site.all_but_nominations()
    assert plan_and_apply().code == 0
    assert site.named == [BO]
    sent = site.posted[0]["note"]["content"]
    assert sent.keys() & {"previous_URL", "TLDR", "ready_for_LLM_feedback"} == {"previous_URL"}
    assert site.all_but_nominations() == before


def test_only_an_author_of_the_earlier_paper_may_edit_a_resubmission(
    site, plan_and_apply, resubmission
):
    site.conference.mark_resubmitted(resubmission, [DEE, BO])
    result = plan_and_apply()
    assert result.code == 3
    assert site.named == [DEE]
    assert "Only an author of the earlier submission" in result.said


def test_a_config_can_name_the_answer_that_a_script_wants(site, plan_and_apply):
    venue = site.venue(shape=ARR)
    venue.mark_resubmitted(venue.submit("Kites", [DEE, BO, ADA], [DEE]))
    refused = plan_and_apply()
    assert refused.code == 3
    assert site.named == [DEE]
    assert "no previous URL" in refused.said
    config = write("c.toml", f'[venues."{NO_RULES}"]\nresend = ["previous_URL"]')
    assert plan_and_apply("--config", config).code == 0
    assert site.named == [BO]
