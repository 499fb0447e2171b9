"""A failed request is never a fact about a person or a venue."""

import pytest

from nominate_openreview import InputError, PlatformError, connect
from nominate_openreview.core.people import Person, Qualification
from nominate_openreview.core.rules import QualificationRule, Route, Rules
from nominate_openreview.planning import lookups
from nominate_openreview.planning.lookups import Lookups
from nominate_openreview.platform.login import log_in_and_keep
from nominate_openreview.platform.publications import RESERVE
from nominate_openreview.platform.replies import DeadLoginError
from nominate_openreview.platform.venue import find_venue, readable
from nominate_openreview.sandbox.world import PASSWORD
from tests.support import ADA, BO, NO_RULES, is_lookup

RULES = Rules(qualification=QualificationRule(routes=(Route(),), venues=("ICML",)))
FAULTS = ["500", "drop", "html", "malformed", "403", "challenge", "long-429"]


def verdicts(client, *people):
    return Lookups(client).verdicts([Person(id=who) for who in people], RULES, None)


def statuses(client, people):
    return {who: each.status for who, each in verdicts(client, *people).items()}


def on(api):
    return lambda request: is_lookup(request) and request.api == api


@pytest.fixture
def crowd(site):
    """Twelve people and their true statuses. A third qualify on v2, and a third on v1."""
    people = [site.world.add_person(f"Kit {letter}").id for letter in "ABCDEFGHIJKL"]
    site.qualify(*people[0::3])
    site.qualify(*people[1::3], v1=True)
    return {who: "unqualified" if who in people[2::3] else "qualified" for who in people}


@pytest.fixture
def token_only(site):
    log_in_and_keep(None)
    site.drop_credentials()
    site.requests.clear()


@pytest.mark.parametrize(("api", "skip"), [("v2", 0), ("v2", 5), ("v1", 0), ("v1", 7)])
def test_a_login_that_dies_is_renewed_once_for_all_threads(site, crowd, api, skip):
    site.delay = 0.005
    site.inject(site.sessions.tokens.clear, on(api), skip=skip)
    assert statuses(connect(), crowd) == crowd
    assert site.count("/login") == 2
    assert all(r.authorization for r in site.requests if r.path != "/login")


@pytest.mark.parametrize(("api", "skip"), [("v2", 0), ("v2", 5), ("v1", 0), ("v1", 7)])
def test_with_no_password_a_dead_login_stops_the_run(site, crowd, token_only, api, skip):
    site.inject(site.sessions.tokens.clear, on(api), skip=skip)
    with pytest.raises(DeadLoginError, match="Run `nominate-or login`"):
        statuses(connect(), crowd)
    assert site.count("/login") == 0


@pytest.mark.parametrize("cause", ["new password", "second factor", "500", "long-429", "again"])
def test_a_renewal_that_fails_stops_the_run_and_is_not_repeated(site, crowd, cause):
    client = connect()
    site.sessions.tokens.clear()
    if cause == "new password":
        site.ada.password = "another"
    elif cause == "second factor":
        site.ada.code = "123456"
    elif cause == "again":
        site.inject(site.sessions.tokens.clear, is_lookup, skip=3)
    else:
        site.inject(cause, lambda request: request.path == "/login")
    with pytest.raises(DeadLoginError, match="Run `nominate-or login`"):
        statuses(client, crowd)
    assert not client.renew_login()
    assert site.count("/login") == 2


def test_a_typed_password_renews_the_login_with_no_second_question(site):
    site.drop_credentials()
    answers = [(site.ada.email, PASSWORD)]
    client = connect(prompt=lambda known: answers.pop())
    site.sessions.tokens.clear()
    assert client.renew_login()
    assert client.get("/notes", {}) == []
    assert not client.renew_login()


def test_a_kept_token_prompts_only_if_it_is_dead_from_the_start(site, token_only):
    answers = [(site.ada.email, PASSWORD)]
    under_way = connect(prompt=lambda known: answers.pop())
    under_way.get("/notes", {})
    site.sessions.tokens.clear()
    with pytest.raises(DeadLoginError):
        under_way.get("/notes", {})
    assert connect(prompt=lambda known: answers.pop()).get("/notes", {}) == []
    assert answers == []


def test_a_token_that_only_v1_refuses_is_a_failed_look_up(site):
    site.inject("401", on("v1"), times=99)
    verdict = verdicts(connect(), BO)[BO]
    assert verdict.status == "unknown"
    assert verdict.failed
    assert "v1 refuses a login that API v2 takes" in verdict.evidence
    assert site.count("/login") == 1


@pytest.mark.parametrize("api", ["v1", "v2"])
@pytest.mark.parametrize("fault", FAULTS)
def test_a_failed_look_up_says_so_and_is_not_kept(site, api, fault):
    site.qualify(BO, v1=True)
    client = connect()
    site.inject(fault, on(api), times=9)
    verdict = verdicts(client, BO)[BO]
    assert verdict.status == "unknown"
    assert verdict.failed
    assert f"the look-up on API {api} failed" in verdict.evidence
    site.faults.clear()
    assert statuses(client, [BO]) == {BO: "qualified"}


@pytest.mark.parametrize(
    ("first", "asked"),
    [
        (Qualification(status="qualified", recent_only=False), ["v2"]),
        (Qualification(status="qualified", recent_only=True), ["v2", "v1"]),
        (Qualification(status="unknown"), ["v2", "v1"]),
    ],
)
def test_v1_is_asked_while_it_could_change_the_verdict(site, monkeypatch, first, asked):
    site.qualify(BO)
    nothing = Qualification(status="unqualified")
    monkeypatch.setattr(lookups, "judge", lambda rule, found, *_: first if found else nothing)
    client = connect()
    for _ in ("cold", "warm"):
        assert verdicts(client, BO) == {BO: first}
        assert [request.api for request in site.requests if is_lookup(request)] == asked


def test_a_failure_on_v1_leaves_only_the_recent_claim_open(site, monkeypatch):
    recent = Qualification(status="qualified", recent_only=True)
    monkeypatch.setattr(lookups, "judge", lambda *_: recent)
    site.inject("403", on("v1"))
    verdict = verdicts(connect(), BO)[BO]
    assert verdict.status == "qualified"
    assert verdict.recent_only is None
    assert verdict.failed


@pytest.mark.parametrize("api", ["v1", "v2"])
@pytest.mark.parametrize("room", [1, 3, 6])
def test_overlapping_look_ups_leave_the_reserve(site, crowd, api, room):
    site.delay = 0.01
    site.spent[api, ADA] = site.notes_quota - RESERVE - room
    found = verdicts(connect(), *crowd)
    assert RESERVE <= site.notes_quota - site.spent[api, ADA] < RESERVE + room
    for who, verdict in found.items():
        assert verdict.status == ("unknown" if verdict.failed else crowd[who])


@pytest.mark.parametrize("name", [NO_RULES, "EX.cc/2027"])
def test_a_refusal_is_not_a_missing_venue(site, name):
    site.venue()
    client = connect()
    site.inject("403")
    with pytest.raises(PlatformError, match=r"refused \(403"):
        find_venue(client, name)
    assert find_venue(client, name).id == NO_RULES
    with pytest.raises(InputError, match="has no venue"):
        find_venue(client, "EX.cc/2028")


def test_only_what_does_not_exist_reads_as_nothing(site):
    venue, client = site.venue(), connect()
    venue.close()
    assert readable(client, "/invitations", {"id": "absent"}) == []
    assert readable(client, "/invitations", {"id": venue.form["id"]}) == []
    with pytest.raises(PlatformError, match="limit must be"):
        readable(client, "/invitations", {"limit": 5000})


def test_a_rule_that_profiles_cannot_show_costs_no_request_and_cannot_fail(site):
    rules = Rules(qualification=QualificationRule())
    verdict = Lookups(connect()).verdicts([Person(id=BO)], rules, None)[BO]
    assert verdict.status == "unknown"
    assert not verdict.failed
    assert site.count("/notes") == 0
