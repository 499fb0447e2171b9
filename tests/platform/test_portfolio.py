import pytest

from nominate_openreview import PlatformError, connect, fetch_portfolio
from nominate_openreview.core.rules import Rules
from nominate_openreview.platform.portfolio import read_portfolio
from nominate_openreview.platform.values import moment
from nominate_openreview.platform.venue import find_venue
from nominate_openreview.sandbox.forms import ARR, EXEMPTION_DESCRIPTION, Shape, question
from nominate_openreview.sandbox.wire import HOUR
from tests.support import ADA, BO, CY, DEE, FIELD, NO_RULES, asks, is_listing, run_program

PLAN = ("plan", "--venue", NO_RULES, "--format", "json")
both_schemas = pytest.mark.parametrize("schema", ["unified", "legacy"])


@pytest.mark.parametrize(
    "name",
    ["EX.cc/2027", "EX.cc/2027/", NO_RULES, f"https://openreview.net/group?id={NO_RULES}#tab-mine"],
)
def test_a_venue_is_found_by_any_of_its_names(site, name):
    site.three_papers()
    assert fetch_portfolio(connect(), name).venue == NO_RULES


def test_a_venue_that_cannot_be_planned_gets_a_clear_message(site, cli):
    site.venue("EX.cc/2027/Workshop_A")
    site.venue("EX.cc/2027/BlogPosts")
    site.world.groups["OLD.cc/2020/Conference"] = {"id": "OLD.cc/2020/Conference", "readers": ["~"]}
    for name, words in {
        "EX.cc/2027": "EX.cc/2027/BlogPosts and EX.cc/2027/Workshop_A",
        "NO.cc/2027": "has no venue NO.cc/2027",
        "OLD.cc/2020": "API v1",
    }.items():
        result = cli("plan", "--venue", name)
        assert result.code == 1
        assert words in result.err


@pytest.mark.parametrize("counted", [True, False])
@pytest.mark.parametrize("size", [0, 1, 1000, 1001])
@pytest.mark.slow
def test_paging(site, size, counted):
    venue, site.world.sends_counts = site.venue(), counted
    expected = {venue.submit("Kites", [ADA])["id"] for _ in range(size)}
    assert {paper.id for paper in fetch_portfolio(connect(), NO_RULES).papers} == expected
    pages = 2 if size > 1000 or (size == 1000 and not counted) else 1
    assert sum(map(is_listing, site.requests)) == pages


@both_schemas
def test_planning_sends_only_reads_the_login_and_the_profile_search(site, cli, schema):
    site.three_papers(shape=Shape(schema))
    result = cli(*PLAN)
    assert result.nominees == [BO, CY, ADA]
    assert [paper["current"] for paper in result.json["papers"]] == [[DEE]] * 3
    assert {r.path for r in site.requests if r.method != "GET"} == {"/login", "/profiles/search"}


def test_withdrawn_desk_rejected_and_other_peoples_papers_are_left_out(site, cli):
    venue = site.three_papers()
    venue.revise(venue.papers[0], venueid=f"{NO_RULES}/Withdrawn_Submission")
    venue.revise(venue.papers[1], venueid=f"{NO_RULES}/Desk_Rejected_Submission")
    venue.submit("Not Ada's", [BO])
    assert [paper["title"] for paper in cli(*PLAN).json["papers"]] == ["Shy Clocks"]


def test_no_submissions_is_said_plainly(site, cli):
    site.venue()
    result = cli("plan", "--venue", NO_RULES)
    assert result.code == 0
    assert "you have no submissions" in result.out


@pytest.mark.parametrize("fault", ["challenge", "html", "401", "malformed", "500", "long-429"])
def test_a_failure_is_never_taken_for_no_submissions(site, cli, fault):
    site.three_papers()
    site.inject(fault, is_listing, times=99)
    result = cli(*PLAN)
    assert result.code == 1
    assert result.out == ""


@pytest.mark.slow
def test_stdout_holds_only_the_plan_even_after_retries(site):
    site.three_papers()
    site.inject("drop", is_listing)
    assert run_program(*PLAN).nominees == [BO, CY, ADA]


@both_schemas
def test_aliases_are_one_person_and_each_paper_keeps_its_spelling(site, cli, schema):
    venue = site.venue(shape=Shape(schema))
    for bo, ada in ((BO, ADA), ("~B._Marsh1", site.ada.email), ("~B._Marsh1", "~A._Quill1")):
        venue.submit("Kites", [bo, ada])
    assert cli(*PLAN, "--variant", "basic").nominees == [BO, "~B._Marsh1", "~B._Marsh1"]
    result = cli(*PLAN, "--variant", "hard", "--limit", 1)
    assert [person["id"] for person in result.json["people"]] == [ADA, BO]
    assert result.code == 3
    assert result.nominees.count(None) == 1


def test_coauthors_without_profiles_are_unknown_and_masked_emails_join_nobody(site, cli):
    venue = site.venue()
    venue.submit("Kites", ["eve@uni.example", "~No_Body1", BO, CY, ADA])
    result = cli(*PLAN)
    assert len(result.json["people"]) == 5
    assert result.person("eve@uni.example")["eligibility"] == "unknown"
    assert result.person("~No_Body1")["evidence"] == "no profile found"
    assert "*" not in result.out


@pytest.mark.parametrize("value", [None, "text", "", [], [None], [{}], 7])
@pytest.mark.parametrize(
    "path",
    ["state", "active", "tcdate", "content", "content.history", "content.emailsConfirmed"]
    + [f"content.history.0.{key}" for key in ("position", "start", "end")]
    + [f"content.names.0.{key}" for key in ("fullname", "preferred")],
)
def test_any_profile_key_may_be_odd(site, path, value):
    site.three_papers()
    *parents, last = path.split(".")
    for who in (ADA, BO):
        place = site.world.accounts[who].profile
        for key in parents:
            place = place[int(key) if key.isdigit() else key]
        place[last] = value
    people = fetch_portfolio(connect(), NO_RULES).people
    assert [person.id for person in people] == [ADA, BO, CY, DEE]


@pytest.mark.slow
def test_the_deadline_is_shown_on_the_users_clock(site, monkeypatch):
    form = site.three_papers().form
    form["duedate"], form["expdate"] = 4102444800000, 4102444800000 + HOUR
    monkeypatch.setenv("TZ", "JST-9")
    result = run_program("plan", "--venue", NO_RULES)
    assert "Thu 31 Dec 2099 12:00 AoE (Fri 09:00 JST)" in result.out


@pytest.mark.parametrize("cause", ["no nomination field", "form is closed", "decisions are out"])
def test_a_plan_that_cannot_be_recorded_is_advice_and_says_why(site, cli, cause):
    venue = site.three_papers(shape=Shape(field=None) if "field" in cause else None)
    if "closed" in cause:
        venue.close()
    for note in venue.papers if "decisions" in cause else ():
        venue.revise(note, venueid=NO_RULES)
    result = cli(*PLAN)
    assert result.code == 0
    assert result.nominees == [BO, CY, ADA]
    assert cause in result.json["form"]["advice_only"]
    confirmed = cli("plan", "--venue", NO_RULES, "--confirm", "--yes")
    assert confirmed.code == 3
    assert site.posted == []
    assert "advice only" in confirmed.said


def read(**rules):
    client = connect()
    return read_portfolio(client, find_venue(client, NO_RULES), Rules(**rules), None, refresh=True)


def test_the_forms_own_words_and_boxes_are_kept(site):
    venue = site.three_papers(shape=Shape(description="Name a postdoc."))
    venue.revise(venue.papers[1], recent_qualifying_paper=True)
    portfolio = read(companions=("recent_qualifying_paper", "not_on_the_form"))
    assert portfolio.form.description == "Name a postdoc."
    assert portfolio.form.exemption_description == EXEMPTION_DESCRIPTION
    assert portfolio.form.companions == ("recent_qualifying_paper",)
    assert [paper.ticked for paper in portfolio.papers] == [(), ("recent_qualifying_paper",), ()]


@pytest.mark.parametrize("non_authors", [True, False])
def test_a_non_author_nominee_is_read_in_the_same_batch(site, non_authors):
    venue = site.venue(shape=ARR)
    venue.submit("Kites", [ADA], [BO])
    venue.submit("Clocks", [ADA], ["nobody yet"])
    portfolio = read(non_authors=non_authors)
    assert portfolio.form.field == "service_contributor"
    assert [person.id for person in portfolio.people] == [ADA, BO]
    assert all(person.profile.found for person in portfolio.people)
    assert site.count("/profiles/search") == 1


@pytest.mark.parametrize(
    ("rule", "unnameable"),
    [
        ({"regex": "~.*"}, ["eve@uni.example"]),
        ({"enum": ["~.*"]}, ["eve@uni.example"]),
        ({"enum": [ADA, ".+@.+"]}, [BO]),
        ({"enum": ["${3/authors/value/*/username}"]}, []),
        ({"enum": ["${{4/domain}/authors}"]}, []),
        ({"regex": ".+@.+"}, []),
    ],
)
def test_authors_whom_the_form_would_not_take(site, rule, unnameable):
    venue = site.venue()
    venue.submit("Kites", [BO, ADA, "eve@uni.example"])
    venue.form["edit"]["note"]["content"][FIELD] = question("string[]", **rule)
    assert list(read().papers[0].unnameable) == unnameable


def test_a_role_that_cannot_be_read_is_noted_on_the_user_alone(site):
    site.three_papers()
    site.inject("403", asks("/groups", "member"))
    assert [person.id for person in read().people if "403" in person.role_failure] == [ADA]


@pytest.mark.parametrize(("key", "later"), [("id", False), ("invitation", True)])
def test_a_forbidden_short_cut_to_the_form_changes_no_fact(site, key, later):
    venue = site.three_papers()
    if later:
        venue.open_paper_forms()
    clean = read()
    site.inject("403", asks("/invitations", key))
    again = read()
    assert again.papers == clean.papers
    assert again.form == clean.form
    assert again.warnings == ()


@pytest.mark.parametrize("fault", ["403", "500", "html", "long-429"])
def test_a_failed_read_of_a_forum_is_not_a_closed_form(site, fault):
    site.three_papers().open_paper_forms("Revision")
    site.inject(fault, asks("/invitations", "replyForum"), skip=1, times=99)
    with pytest.raises(PlatformError):
        read()


@pytest.mark.parametrize("with_field", [True, False])
@pytest.mark.parametrize("announced", [True, False])
def test_the_paper_deadline_is_the_second_forms(site, with_field, announced):
    venue = site.three_papers()
    assert read().form.paper_deadline is None
    venue.open_paper_forms(with_field=with_field)
    if not announced:
        del venue.group["content"]["full_submission_invitation_id"]
    second = site.world.invitations[f"{NO_RULES}/Submission1/-/Full_Submission"]
    form = read().form
    assert form.paper_deadline == moment(second["duedate"])
    assert form.deadline == (form.paper_deadline if with_field else form.first_deadline)


def test_a_revision_form_does_not_set_the_paper_deadline(site):
    site.three_papers().open_paper_forms("Camera_Ready_Revision")
    assert read().form.paper_deadline is None


def test_a_hidden_first_form_is_never_taken_for_a_closed_one(site):
    venue = site.three_papers()
    venue.form["readers"] = [NO_RULES]
    site.inject("403", asks("/invitations", "id"), times=99)
    with pytest.raises(PlatformError, match="submission form could not be read"):
        read()
    venue.open_paper_forms()
    portfolio = read()
    assert [paper.locked for paper in portfolio.papers] == [None] * 3
    assert "submission form could not be read" in portfolio.warnings[0]


def test_independent_reads_overlap_and_none_is_added(site):
    site.three_papers()
    client = connect()
    venue = find_venue(client, NO_RULES)
    site.requests.clear()
    site.delay = 0.2
    read_portfolio(client, venue, Rules(), None, refresh=True)
    assert site.most_in_flight > 1
    paths = sorted(request.path for request in site.requests)
    assert paths == ["/groups", "/invitations", "/notes", "/profiles/search"]
