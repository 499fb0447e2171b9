"""The sandbox must refuse what OpenReview would, or the other tests would prove nothing."""

import pytest
import requests

from nominate_openreview.sandbox.forms import question
from nominate_openreview.sandbox.world import PASSWORD
from tests.support import ADA, BO, DEE, FIELD, NO_RULES

MANDATORY = ("title", "authors", "keywords", "abstract", "primary_area", "code_of_ethics")


@pytest.fixture
def edit(site):
    venue = site.three_papers()
    note = venue.papers[0]
    keys = (*MANDATORY, "reciprocal_reviewing_exemption")
    content = {key: {"value": note["content"][key]["value"]} for key in keys}
    body = {"id": note["id"], "license": "CC BY 4.0", "content": content | {FIELD: {"value": [BO]}}}
    return {"invitation": venue.form["id"], "signatures": [ADA], "note": body}


@pytest.fixture
def post(site):
    login = requests.post(f"{site.url}/login", json={"id": ADA, "password": PASSWORD}).json()
    headers = {"Authorization": f"Bearer {login['token']}"}
    return lambda edit: requests.post(f"{site.url}/notes/edits", json=edit, headers=headers).json()


def test_a_good_edit_is_a_patch(site, edit, post):
    before = site.all_but_nominations()
    assert post(edit)["note"]["number"] == 1
    assert site.named[0] == BO
    assert site.all_but_nominations() == before


@pytest.mark.parametrize(("key", "taken"), [("name", True), ("country", True), ("domain", False)])
def test_an_institution_needs_only_its_domain(site, edit, post, key, taken):
    edit["note"]["content"]["authors"]["value"][0]["institutions"][0].pop(key)
    post(edit)
    assert site.named[0] == (BO if taken else DEE)


def test_a_limited_profile_cannot_post(site, edit, post):
    site.ada.profile["state"] = "Limited"
    assert post(edit)["status"] == 403
    assert site.world.edits == []


def test_an_edit_without_an_id_makes_a_new_paper(site, edit, post):
    del edit["note"]["id"]
    post(edit)
    assert len(site.world.notes) == 4


@pytest.mark.parametrize(
    ("spoil", "words"),
    [
        (lambda e: e["note"]["content"].pop("abstract"), "cannot be empty or missing"),
        (lambda e: e["note"].pop("license"), "cannot be empty or missing"),
        (lambda e: e["note"]["content"].update(paperhash={"value": "x"}), "must NOT be present"),
        (lambda e: e.update(replacement=True), "must NOT be present"),
        (lambda e: e["note"]["content"][FIELD].update(value=["~B._Marsh1"]), "allowed values"),
        (lambda e: e["note"]["content"][FIELD].update(value=BO), "must be string[]"),
        (lambda e: e["note"]["content"][FIELD].update(value={"delete": True}), "cannot be deleted"),
        (lambda e: e.update(signatures=[BO]), "cannot sign"),
        (lambda e: e.update(signatures=["everyone"]), "invitation's items"),
        (lambda e: e.update(invitation="none"), "was not found"),
    ],
)
def test_a_bad_edit_is_refused(site, edit, post, spoil, words):
    spoil(edit)
    assert words in post(edit)["message"]
    assert site.world.edits == []


@pytest.mark.parametrize(
    ("terms", "words"),
    [
        ({"enum": ["inv"]}, "allowed values"),
        ({"enum": ["${3/title/value}"]}, "allowed values"),
        ({"enum": ["${3/TLDR/value}"]}, "does not resolve"),
        ({"enum": ["${4/keywords/value}"]}, "does not resolve"),
        ({"items": [{"value": "inv.*"}]}, "allowed values"),
        ({"regex": "^x"}, "must match"),
        ({"maxLength": 3}, "over maxLength 3"),
        ({"minItems": "${{3/id}/content/authors/value/length}"}, "under minItems 3"),
        ({"const": ["other"]}, "should contain exactly"),
    ],
)
def test_each_term_of_a_param_is_enforced(site, edit, post, terms, words):
    site.conference.form["edit"]["note"]["content"]["keywords"] = question("string[]", **terms)
    assert words in post(edit)["message"]


def test_the_forms_constants_are_imposed_though_not_sent(site, edit, post):
    rules, note = site.conference.form["edit"]["note"], site.conference.papers[0]
    site.conference.release("Reviewers")
    rules["license"] = "CC0"
    rules["content"]["pdf"]["readers"] = ["Paper${{4/id}/number}"]
    rules["content"]["TLDR"] = {"value": "Fixed."}
    del edit["note"]["license"]
    post(edit)
    assert note["license"] == "CC0"
    assert note["signatures"] == [ADA]
    assert note["readers"] == [NO_RULES, DEE, BO, ADA]
    assert note["content"]["pdf"]["readers"] == ["Paper1"]
    assert note["content"]["TLDR"] == {"value": "Fixed."}


def test_the_sixteenth_edit_and_a_late_one_are_refused(site, edit, post):
    names = [post(edit).get("name") for _ in range(16)]
    assert names == [None] * 15 + ["HumanVerificationRequiredError"]
    site.conference.close()
    assert post(edit)["name"] == "InvitationExpiredError"


def test_an_anonymous_read_is_challenged(site):
    assert requests.get(f"{site.url}/notes").json()["name"] == "ChallengeRequiredError"
