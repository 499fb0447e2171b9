"""Profiles, roles, tasks and past service."""

import time
from datetime import UTC, datetime

import pytest

from nominate_openreview import PlatformError, connect
from nominate_openreview.core.people import Person, Profile, Service
from nominate_openreview.platform.cache import Cache
from nominate_openreview.platform.profiles import read_people
from nominate_openreview.platform.replies import DeadLoginError
from nominate_openreview.platform.venue import find_venue, is_organiser, open_tasks, past_service
from nominate_openreview.sandbox.wire import DAY, now
from tests.support import ADA, BO, ICLR_2026, ICML, NO_RULES

YEAR = datetime.now(UTC).year


def profile(client, who, **options):
    people = read_people(client, [who], refresh=False, **options)
    return next(person.profile for person in people if person.id == who)


@pytest.mark.parametrize(
    ("content", "parts"),
    [
        ({"orcid": "https://orcid.example/0", "dblp": " ", "homepage": None}, ("orcid",)),
        (
            {"dblp": "d", "aclanthology": "a", "homepage": "h"},
            ("dblp", "acl_anthology", "homepage"),
        ),
        (
            {"history": [{"start": YEAR}, {"start": str(YEAR - 4), "end": YEAR}]},
            ("affiliation", "history"),
        ),
        ({"history": [{"start": YEAR - 3}, {"start": None}, None]}, ("affiliation",)),
        ({"history": [{"start": YEAR + 1}, {"start": YEAR - 2, "end": YEAR - 1}]}, ()),
        ({"relations": [{"relation": "Postdoc Advisor"}]}, ("advisors",)),
        ({"relations": [{"relation": "PhD Advisee"}, {"relation": "Coauthor"}, 7]}, ()),
        (None, ()),
    ],
)
def test_the_parts_of_a_profile(site, content, parts):
    site.world.accounts[BO].profile["content"] = content
    assert profile(connect(), BO).parts == parts


@pytest.mark.parametrize(
    ("fault", "wanted", "asked_again"),
    [
        ({}, ("orcid",), False),
        ({"state": "Needs Moderation"}, (), True),
        ({"links": ()}, ("orcid",), True),
        ({"links": ()}, (), False),
    ],
)
def test_a_profile_that_needs_fixing_is_kept_briefly(site, monkeypatch, fault, wanted, asked_again):
    eve, client = site.world.add_person("Eve Star", **fault).id, connect()
    for _ in ("cold", "warm"):
        assert profile(client, eve, parts=wanted).state == fault.get(
            "state", "Active Institutional"
        )
    later = time.time() + 20 * 60
    monkeypatch.setattr(time, "time", lambda: later)
    profile(client, eve, parts=wanted)
    assert site.count("/profiles/search") == 1 + asked_again


@pytest.mark.parametrize(
    ("orcid", "valid"),
    [
        ("https://orcid.org/0009-0999-9999-9996", False),
        ("0000-0000-0000-0001", True),
        ("https://orcid.org/0000-0000-0000-001x/", True),
        ("https://orcid.org/0000-0000-0000-0010", False),
        ("0000000000000002", False),
    ],
)
def test_an_orcid_with_a_wrong_check_digit_does_not_count(site, orcid, valid):
    site.world.accounts[BO].profile["content"]["orcid"] = orcid
    found = profile(connect(), BO)
    assert ("orcid" in found.parts) is valid
    assert found.orcid_invalid is not valid


def test_a_profile_holds_no_institution(site):
    stored = profile(connect(), BO).model_dump_json()
    assert "Postdoc" in stored
    assert "Uni" not in stored


def test_a_profile_stored_with_one_position_has_an_affiliation():
    stored = '{"position": "Postdoc", "has_position": true, "parts": ["orcid"]}'
    wanted = ["orcid", "affiliation", "dblp"]
    assert Profile.model_validate_json(stored).missing_parts(wanted) == ["dblp"]


def test_a_profile_cached_without_its_parts_is_fetched_again(site):
    client = connect()
    Cache(client, "profiles", Person, refresh=False).put(BO, Person(id=BO, profile=Profile()))
    assert "orcid" in profile(client, BO).parts


@pytest.mark.parametrize(
    ("group", "chairs"),
    [("Area_Chairs", True), ("Track_Chairs", True), ("Senior_Editors", True), ("Reviewers", False)],
)
def test_every_group_of_chairs_counts(site, group, chairs):
    venue, client = site.venue(), connect()
    venue.group["content"]["area_chair_roles"] = {"value": ["Area_Chairs", "Track_Chairs"]}
    venue.group["content"]["senior_area_chair_roles"] = {"value": ["Seniors", "Senior_Editors"]}
    venue.appoint(group, [ADA])
    assert is_organiser(client, find_venue(client, NO_RULES), refresh=False) is chairs


def test_tasks_are_done_pending_or_expired_and_take_one_request(site):
    site.three_papers().open_paper_forms()
    add = site.world.add_task
    add(NO_RULES, [ADA, BO], done_by=[BO])
    add(NO_RULES, [ADA], "Expertise_Selection", now() - 2 * DAY, done_by=[ADA])
    add(NO_RULES, [ADA], "Bid", now() - DAY)
    add(NO_RULES, [BO], "Not_Mine")
    add(ICML, [ADA], "Elsewhere")
    client = connect()
    assert [(task.name, task.done, task.expired) for task in open_tasks(client, NO_RULES)] == [
        ("Expertise Selection (Reviewers)", True, False),
        ("Bid (Reviewers)", False, True),
        ("Registration (Reviewers)", False, False),
    ]
    assert len(site.requests) == 2
    served = client.get("/invitations", {"invitee": "true", "expired": "true", "domain": NO_RULES})
    assert len(served) == 3 + 4, "the submission forms were there to be left out"


def edit(note, at, **keys):
    return {"tcdate": at, "note": {"id": note, **keys}}


@pytest.mark.parametrize(
    ("details", "least", "done"),
    [
        (None, None, False),
        ({"repliedNotes": [{"content": {"must": {"value": False}}}]}, 1, True),
        ({"repliedNotes": [{"content": {}}, {"content": {"must": {"value": "Yes"}}}]}, 1, True),
        ({"repliedNotes": [{"content": {}}], "repliedEdits": [edit("a", 1)]}, 1, False),
        ({"repliedNotes": [{"content": {"must": {"value": "Yes"}}, "ddate": 5}]}, 1, False),
        ({"repliedEdits": [edit("a", 1)]}, None, True),
        ({"repliedEdits": [edit("a", 1), edit("a", 2)]}, 2, False),
        ({"repliedEdits": [edit("a", 2, ddate=2), edit("a", 1)]}, 1, False),
        ({"repliedEdits": [edit("a", 1, ddate=1), edit("a", 2, ddate={"delete": True})]}, 1, True),
    ],
)
def test_what_counts_as_done(site, monkeypatch, details, least, done):
    params = {"must": {"type": "string"}, "may": {"optional": True}, "fixed": {"const": "x"}}
    task = site.world.add_task(NO_RULES, [ADA]) | {"details": details, "minReplies": least}
    task["edit"]["note"]["content"] = {key: {"value": {"param": p}} for key, p in params.items()}
    client = connect()
    monkeypatch.setattr(client, "get", lambda path, query: [task])
    assert [each.done for each in open_tasks(client, NO_RULES)] == [done]


def test_past_service_is_read_from_role_tags_alone(site):
    tag = site.world.add_role_tag
    tag(BO, ICLR_2026)["invitation"] = f"{ICLR_2026}/-/Program_Committee"
    tag(BO, ICML, "Area_Chair")
    tag(BO, NO_RULES).pop("parentInvitations")
    tag(BO, NO_RULES)["ddate"] = now()
    tag(ADA, NO_RULES)
    assert past_service(connect(), BO) == [
        Service(venue=ICML, role="Area Chair"),
        Service(venue=ICLR_2026, role="Reviewer"),
    ]


@pytest.mark.parametrize("fault", ["403", "500", "html", "challenge", "long-429"])
def test_a_failure_is_no_evidence_of_service_and_an_error_for_tasks(site, fault):
    site.world.add_role_tag(BO, ICML)
    client = connect()
    site.inject(fault, times=99)
    assert past_service(client, BO) == []
    with pytest.raises(PlatformError):
        open_tasks(client, NO_RULES)


def test_a_dead_login_is_not_an_empty_record(site):
    client = connect()
    site.inject("401", lambda request: request.path == "/tags", times=2)
    with pytest.raises(DeadLoginError):
        past_service(client, BO)
