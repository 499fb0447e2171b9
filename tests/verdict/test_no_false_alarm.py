"""A paper fails only on facts that the tool has, and a fix never acts on a guess."""

import re

import pytest

from nominate_openreview.sandbox.forms import EXEMPTIONS
from tests.support import ADA, BO, COLM, CY, DEE, FIELD, ICLR_2026, ICLR_2027
from tests.verdict.helpers import (
    EXEMPTION,
    FIX,
    ICML_2027,
    ID_OR_EMAIL,
    JSON,
    change_question,
    decide,
    fail_look_up,
    find_no_profiles,
    first_line,
    kinds,
    nominees,
    offer_exemptions,
    own_rules,
    people_file,
    qualify_everywhere,
    self_upload,
    statuses,
    submit,
    table,
)

ICLR_UNQUALIFIED = (
    "We want an exemption because all authors are unqualified (i.e., no author has a publication "
    "on the approved venue list)."
)
ICLR_OTHER_GROUNDS = [
    "We want an exemption because all qualified authors have already accepted to serve as "
    "ACs/SACs/other chair in the ICLR 2027 Program/Organizing committee.",
    "We want an exemption because all qualified authors will be on medical/parental leave.",
    "We want an exemption because all qualified authors are Program Chairs for other conferences.",
    "I believe the submission is exempt for a different reason, specified below.",
]


@pytest.mark.parametrize("doubt", ["self-upload", "look-up", "excluded"])
@pytest.mark.parametrize(("doubtful", "known"), [(BO, DEE), (DEE, BO)])
def test_of_two_nominees_the_one_known_to_be_eligible_stays(site, cli, doubt, doubtful, known):
    site.qualify(known)
    submit(site, ([BO, DEE, ADA], [BO, DEE]))
    flags = []
    if doubt == "self-upload":
        self_upload(site, doubtful)
    elif doubt == "look-up":
        fail_look_up(site, doubtful)
    else:
        site.qualify(doubtful)
        flags = ["--exclude", doubtful]
    result = cli("check", *own_rules(), *flags, *FIX, *JSON)
    assert nominees(site) == [[known]]
    assert statuses(result) == ["pass"]


def test_two_eligible_nominees_pass_with_a_finding(site, cli):
    site.qualify(BO, CY)
    submit(site, ([BO, CY, ADA], [BO, CY]))
    result = cli("check", *own_rules(), *JSON)
    assert statuses(result) == ["pass"]
    assert kinds(result) == ["extra-nominees"]
    assert result.code == 3


@pytest.mark.parametrize("email", ["bo.marsh@uni.example", "Kites42@Uni.example"])
def test_an_email_that_cannot_be_matched_is_unknown_and_stays(site, cli, email):
    site.qualify(ADA, BO)
    submit(site, ([BO, ADA], [email]), shape=ID_OR_EMAIL)
    result = cli("check", *own_rules(), *FIX, *JSON)
    assert statuses(result) == ["unknown"]
    assert kinds(result) == []
    assert result.code == 0
    assert site.posted == []
    said = cli("check", *own_rules()).said.lower()
    assert email.lower() in said
    assert "offline" not in said


def test_the_users_own_email_is_the_user(site, cli):
    site.qualify(ADA)
    submit(site, ([BO, ADA], [site.ada.email]), shape=ID_OR_EMAIL)
    assert statuses(cli("check", *own_rules(), *FIX, *JSON)) == ["pass"]
    assert site.posted == []


def test_no_fix_uses_room_that_an_unmatched_nominee_may_have_taken(site, cli):
    site.qualify(BO, CY)
    papers = [([BO, ADA], ["bo.marsh@uni.example"]), ([BO, CY, ADA], [])]
    submit(site, *papers, shape=ID_OR_EMAIL)
    cli("check", *own_rules("cap = 1"), *FIX)
    assert nominees(site) == [["bo.marsh@uni.example"], [CY]]


def test_a_fix_that_replaces_an_unmatched_nominee_can_use_their_room(site, cli):
    site.qualify(ADA, CY)
    both = [ADA, "cy.fenn@uni.example"]
    papers = [([ADA], [ADA]), ([ADA], [ADA]), ([CY, ADA], both), ([CY, ADA], [])]
    submit(site, *papers, shape=ID_OR_EMAIL)
    cli("check", *own_rules("cap = 2"), *FIX)
    assert nominees(site) == [[ADA], [ADA], [CY], [CY]]


def test_a_paper_that_an_unmatched_nominee_could_put_over_the_cap_is_unknown(site, cli):
    site.qualify(BO, CY)
    papers = [([BO, ADA], ["bo.marsh@uni.example"]), ([BO, ADA], [BO]), ([CY, ADA], [CY])]
    submit(site, *papers, shape=ID_OR_EMAIL)
    assert statuses(cli("check", *own_rules("cap = 1"), *JSON)) == ["unknown", "unknown", "pass"]


def with_free_text(site, text):
    """One paper by Dee, Bo and Ada. Bo is the least risky, so a fix that guesses picks him."""
    venue = submit(site, ([DEE, BO, ADA], []), shape=ID_OR_EMAIL)
    change_question(site, FIELD, type="string", maxLength=200)
    venue.revise(venue.papers[0], **{FIELD: text})


WAYS_TO_WRITE_DEE = [
    f"Dee Larch ({DEE})",
    f"Dee Larch, {DEE}",
    "Dee Larch",
    "dee larch",
    f"Our reviewer is {DEE}.",
    f"https://openreview.net/profile?id={DEE}",
]


@pytest.mark.parametrize("text", WAYS_TO_WRITE_DEE)
def test_free_text_that_points_to_one_author_is_that_author(site, cli, text):
    site.qualify(BO, DEE)
    with_free_text(site, text)
    result = cli("check", *own_rules(), *FIX, *JSON)
    assert site.posted == []
    assert statuses(result) == ["pass"]
    assert result.code == 0


@pytest.mark.parametrize("text", WAYS_TO_WRITE_DEE[:3])
def test_that_author_is_then_judged_like_any_nominee(site, cli, text):
    site.qualify(BO)
    with_free_text(site, text)
    result = cli("check", *own_rules(), *JSON)
    assert statuses(result) == ["fail"]
    assert kinds(result) == ["unqualified"]


@pytest.mark.parametrize("text", WAYS_TO_WRITE_DEE[:2])
def test_a_name_beside_the_id_of_a_non_author_is_one_nominee(site, cli, text):
    site.qualify(DEE)
    venue = submit(site, ([ADA], []), shape=ID_OR_EMAIL)
    change_question(site, FIELD, type="string", maxLength=200)
    venue.revise(venue.papers[0], **{FIELD: text})
    result = cli("check", *own_rules("non_authors = true"), *JSON)
    assert statuses(result) == ["pass"]
    assert kinds(result) == []


@pytest.mark.parametrize("typo", ["~Dee_Larch", "~dee_larch1", "~Dee_Larch2"])
@pytest.mark.parametrize(("qualified", "fixed"), [([BO, DEE], DEE), ([BO], BO)])
def test_a_mistyped_id_is_corrected_if_that_author_is_eligible(site, cli, typo, qualified, fixed):
    site.qualify(*qualified)
    with_free_text(site, typo)
    assert statuses(cli("check", *own_rules(), *JSON)) == ["fail"]
    result = cli("check", *own_rules(), *FIX, *JSON)
    assert nominees(site) == [[fixed]]
    assert statuses(result) == ["pass"]


def test_an_id_with_a_profile_of_its_own_is_no_typing_error(site, cli):
    site.world.add_person("Dee Larch Senior", aliases=["~Dee_Larch2"])
    site.qualify(BO, DEE)
    with_free_text(site, "~Dee_Larch2")
    assert kinds(cli("check", *own_rules(), *JSON)) == ["not-an-author"]
    cli("check", *own_rules(), *FIX)
    assert nominees(site) == [[BO]]


def with_exemption(site, venue, claim):
    site.venue(venue).submit("Kites", [BO, ADA], [ADA], **{EXEMPTION: claim})
    offer_exemptions(site, ICLR_UNQUALIFIED, *ICLR_OTHER_GROUNDS, claim)


@pytest.mark.parametrize(
    "claim", [*ICLR_OTHER_GROUNDS, "We are exempt: our reviewers already reached the limit."]
)
def test_an_exemption_that_cannot_be_checked_is_unknown(site, cli, claim):
    site.qualify(BO)
    with_exemption(site, ICLR_2027, claim)
    result = cli("check", "--venue", ICLR_2027, *JSON)
    assert statuses(result) == ["unknown"]
    assert result.code == 0
    said = cli("check", "--venue", ICLR_2027).said
    assert "Bo Marsh" in said
    assert "withdraw" not in said.lower()
    assert "desk rejection" not in said.lower()


@pytest.mark.parametrize(("qualified", "status"), [([BO], "fail"), ([], "pass")])
def test_an_exemption_whose_meaning_the_preset_knows_is_checked(site, cli, qualified, status):
    site.qualify(*qualified)
    with_exemption(site, ICLR_2027, ICLR_UNQUALIFIED)
    assert statuses(cli("check", "--venue", ICLR_2027, *JSON)) == [status]


@pytest.mark.parametrize(("qualified", "status"), [([BO], "unknown"), ([], "pass")])
def test_the_meaning_of_an_exemption_is_never_guessed_from_its_words(site, cli, qualified, status):
    site.qualify(*qualified)
    site.venue().submit("Kites", [BO, ADA], [ADA], **{EXEMPTION: EXEMPTIONS[0]})
    assert statuses(cli("check", *own_rules(), *JSON)) == [status]


def test_an_exemption_that_depends_on_a_failed_look_up_is_unknown(site, cli):
    with_exemption(site, ICLR_2027, ICLR_UNQUALIFIED)
    fail_look_up(site, BO)
    result = cli("check", "--venue", ICLR_2027, *JSON)
    assert statuses(result) == ["unknown"]
    assert result.code == 3


@pytest.mark.parametrize("other", ["~No_Body1", "gus.reed@uni.example", CY])
def test_an_author_who_may_not_qualify_does_not_end_a_waiver(site, cli, other):
    qualify_everywhere(site, ADA)
    for title in ("One", "Two"):
        self_upload(site, CY, title)
    submit(site, ([ADA], [ADA]), ([ADA, other], [ADA]), venue=COLM)
    result = cli("check", "--venue", COLM, *FIX, *JSON)
    assert site.posted == []
    assert statuses(result) == ["unknown", "unknown"]
    assert result.code == 0


@pytest.mark.parametrize(("qualified", "second"), [([ADA, BO], BO), ([ADA], ADA)])
def test_only_a_qualified_author_ends_a_waiver(site, cli, qualified, second):
    qualify_everywhere(site, *qualified)
    submit(site, ([ADA], [ADA]), ([ADA, BO], [ADA]), venue=COLM)
    result = cli("check", "--venue", COLM, *FIX, *JSON)
    assert nominees(site) == [[ADA], [second]]
    assert statuses(result) == ["pass", "pass"]


@pytest.mark.parametrize("fault", ["500", "html"])
def test_a_waiver_that_depends_on_a_failed_look_up_is_unknown(site, cli, fault):
    qualify_everywhere(site, ADA, BO)
    submit(site, ([ADA], [ADA]), ([ADA, BO], [ADA]), venue=COLM)
    fail_look_up(site, BO, fault)
    result = cli("check", "--venue", COLM, *FIX, *JSON)
    assert statuses(result) == ["unknown", "unknown"]
    assert result.code == 3
    assert site.posted == []
    said = cli("check", "--venue", COLM).said.lower()
    assert "desk rejection" not in said
    assert "locked" not in said


@pytest.mark.parametrize("source", ["venue", "table"])
def test_an_empty_profile_search_is_a_failed_look_up(site, cli, source):
    site.qualify(ADA, BO)
    submit(site, ([BO, ADA], [BO]), venue=ICLR_2027)
    check = ["check", "--venue", ICLR_2027]
    if source == "table":
        check += [*table(f"1,Kites,{BO}|{ADA},{BO}"), "--look-up"]
    find_no_profiles(site)
    result = cli(*check, *JSON)
    assert statuses(result) == ["unknown"]
    assert "look-up-failed" in result.json["results"][0]["causes"]
    assert result.code == 3
    assert "has no profile" not in cli(*check).said
    site.faults.clear()
    assert statuses(cli(*check, *JSON)) == ["pass"]


def test_a_nominee_under_another_id_is_not_replaced_when_profiles_cannot_be_read(site, cli):
    site.qualify(ADA, BO)
    submit(site, ([BO, ADA], ["~B._Marsh1"]), shape=ID_OR_EMAIL)
    find_no_profiles(site)
    assert statuses(cli("check", *own_rules(), *FIX, *JSON)) == ["unknown"]
    assert site.posted == []


@pytest.mark.parametrize("command", ["check", "plan"])
@pytest.mark.parametrize("current", [[], [DEE], [BO, DEE]])
def test_decided_papers_have_nothing_to_fix(site, cli, command, current):
    site.qualify(BO)
    venue = submit(site, *[([BO, DEE, ADA], current)] * 2, venue=ICLR_2026)
    decide(venue, venue.papers[0], accepted=True)
    decide(venue, venue.papers[1], accepted=False)
    venue.close()
    result = cli(command, "--venue", "ICLR.cc/2026", *JSON)
    assert statuses(result) == ["decided", "decided"]
    assert result.json["findings"] == []
    assert result.code == 0
    shown = cli(command, "--venue", "ICLR.cc/2026")
    assert "decision" in first_line(shown.out)
    assert "desk rejection" not in shown.said


def test_a_decided_paper_still_gets_advice_and_the_others_are_judged(site, cli):
    site.qualify(BO)
    venue = submit(site, *[([BO, DEE, ADA], [DEE])] * 2)
    decide(venue, venue.papers[0], accepted=True)
    result = cli("plan", *own_rules(), *JSON)
    assert statuses(result) == ["decided", "fail"]
    assert result.json["papers"][0]["problems"] == []
    assert result.json["papers"][0]["nominee"] is not None
    cli("check", *own_rules(), *FIX)
    assert nominees(site) == [[DEE], [BO]]


def test_each_unconfirmed_quota_stands_alone_with_no_advice_to_withdraw(site, cli):
    site.venue(ICML_2027)
    rows = [f"p{n},Kites{n},{DEE}|~Co_Author{n},~Co_Author{n}" for n in range(1, 26)]
    known = ["id,qualified", f"{DEE},no"]
    check = ("check", "--venue", ICML_2027, *table(*rows), *people_file(*known))
    result = cli(*check, *JSON)
    quotas = [each for each in result.json["findings"] if each["kind"] == "over-quota"]
    limits = [set(re.findall(r"\b(?:2|20)\b", each["problem"])) for each in quotas]
    assert sorted(map(sorted, limits)) == [["2"], ["20"]]
    assert all(each["unconfirmed"] for each in quotas)
    assert statuses(result) == ["fail"] * 25
    assert "withdraw" not in result.out.lower()
    said = cli(*check).said
    assert "withdraw" not in said.lower()
    assert re.search(r"\b20\b", said)


@pytest.mark.parametrize(("doubt", "advised"), [("", True), ('paper_quota = "a rumour"', False)])
def test_advice_to_withdraw_needs_a_confirmed_quota(cli, doubt, advised):
    rules = own_rules("paper_quota = 2", f"unconfirmed = {{ {doubt} }}")
    result = cli("check", *rules, *table(*(f"{n},Kites {n},{BO},{BO}" for n in range(3))))
    assert result.code == 3
    assert ("withdraw" in result.said.lower()) == advised


@pytest.mark.parametrize(
    ("title", "mentioned"), [("Sparse Kites", True), ("Sparse  kites", True), ("Moss", False)]
)
def test_two_papers_that_may_be_one_submission_are_pointed_out(site, cli, title, mentioned):
    site.qualify(BO, CY)
    venue = site.venue()
    venue.submit("Sparse Kites", [BO, ADA], [BO])
    venue.submit(title, [BO, ADA], [BO])
    venue.submit("Lazy Ladders", [BO, CY, ADA], [BO])
    result = cli("check", *own_rules("cap = 2"))
    assert result.code == 3
    found = re.search(r"duplicate|(one|same) submission|same title", result.said)
    assert bool(found) == mentioned


@pytest.mark.parametrize(
    ("authors", "status"),
    [
        ("Dee Larch et al.", "unknown"),
        ("Dee Larch; Cy Fenn; ...", "unknown"),
        ("Dee Larch", "fail"),
    ],
)
def test_a_nominee_may_be_among_the_authors_that_a_table_leaves_out(cli, authors, status):
    papers = table(f"1,Kites,{authors},Bo Marsh", header="id,title,authors,nominee")
    assert statuses(cli("check", *own_rules(), *papers, *JSON)) == [status]
