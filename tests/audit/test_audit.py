"""`audit()` by itself. Each row has some papers, and each paper's status, kinds and causes."""

from dataclasses import replace
from typing import get_args

import pytest

from nominate_openreview.audit.auditor import audit
from nominate_openreview.audit.causes import CAUSES
from nominate_openreview.audit.findings import Verdicts, findings_of
from nominate_openreview.audit.kinds import QUOTAS, RULES
from nominate_openreview.core.findings import Cause, Kind, PaperStatus
from nominate_openreview.core.rules import Rules
from tests.audit.worlds import (
    BEST_AVAILABLE,
    BOX,
    EXCLUDED,
    FAILED,
    INACTIVE,
    NO_PROFILE,
    OFFLINE,
    ORGANISER,
    PROFILE_FAILED,
    UNAVAILABLE,
    UNCLEAR,
    UNQUALIFIED,
    audit_now,
    paper,
    verdicts,
    world,
)
from tests.support import ADA, BO

PASS = "pass"
OVER_CAP = "fail over-cap"
OVER_QUOTA = "fail over-quota"
CAP_UNCLEAR = "unknown cap-unclear"
WAIVER_UNCLEAR = "unknown waiver-unclear"
QUOTA_UNCLEAR = "unknown quota-unclear"
NOT_MATCHED = "unknown nominee-not-matched"
NOT_MATCHED_AT_CAP = "unknown cap-unclear nominee-not-matched"
NOT_LISTED = "unknown authors-not-listed"
WAIVABLE = {"cap": 1, "cap_waivable": True}
CLOSED = "the form has closed"


def exempt(authors, claim="Nobody is qualified"):
    return paper(authors, exemption=claim)


def et_al(authors, **fields):
    return paper(authors, has_more_authors=True, **fields)


# fmt: off
NOMINEES = {
    "a qualified author": (world("A* B"), [PASS]),
    "nobody": (world("A B"), ["fail no-nominee"]),
    "an unqualified coauthor does not matter": (world("A* B", B=UNQUALIFIED), [PASS]),
    "a coauthor's failed look-up does not matter": (world("A* B", B=FAILED), [PASS]),
    "unqualified": (world("A* B", A=UNQUALIFIED), ["fail unqualified"]),
    "organiser": (world("A*", A=ORGANISER), ["fail organiser"]),
    "unavailable": (world("A*", A=UNAVAILABLE), ["fail unavailable"]),
    "an exclusion is no rule": (world("A*", A=EXCLUDED), [PASS]),
    "inactive profile": (world("A*", A=INACTIVE), ["fail inactive-profile"]),
    "no profile, and one is needed":
        (world("A*", A=NO_PROFILE, needs_profile="nominee"), ["fail no-profile"]),
    "no profile to judge by": (world("A*", A=NO_PROFILE), ["unknown profile-not-found"]),
    "no profile, and nothing is asked": (world("A*", A=NO_PROFILE, qualification=None), [PASS]),
    "one reason is reported for a person":
        (world("A*", A=UNQUALIFIED | ORGANISER), ["fail organiser"]),
    "a known problem outweighs a failed look-up":
        (world("A*", A=FAILED | UNAVAILABLE), ["fail unavailable"]),
    "unclear evidence": (world("A*", A=UNCLEAR), ["unknown qualification-unclear"]),
    "failed look-up": (world("A*", A=FAILED), ["unknown look-up-failed"]),
    "failed profile look-up":
        (world("A*", A=PROFILE_FAILED, needs_profile="nominee"), ["unknown look-up-failed"]),
    "the user's role is not known":
        (world("A*", A={"role_unknown": True}), ["unknown look-up-failed"]),
    "offline": (world("A*", A=OFFLINE), ["unknown offline"]),
    "offline, and no qualification is asked": (world("A*", A=OFFLINE, qualification=None), [PASS]),
    "offline, but the people file says qualified":
        (world("A*", A=OFFLINE | {"eligibility": "qualified"}), [PASS]),
    "a name": (world("N*"), ["unknown name-not-confirmed"]),
    "an author listed by email": (world("E*"), ["unknown profile-not-found"]),
    "two, both eligible": (world("A* B*"), ["pass extra-nominees"]),
    "two, one unqualified": (world("A* B*", B=UNQUALIFIED), ["fail extra-nominees unqualified"]),
    "two, one unclear":
        (world("A* B*", B=UNCLEAR), ["unknown extra-nominees qualification-unclear"]),
    "two ids of one person":
        (world(paper("A*", also=["~A._Quill1"]), A={"aliases": ("~A._Quill1",)}), [PASS]),
    "the box is not ticked":
        (world("A*", A={"recent_only": True}, recent_box=BOX), ["pass companion"]),
    "the box is ticked rightly":
        (world(paper("A*", ticked=(BOX,)), A={"recent_only": True}, recent_box=BOX), [PASS]),
    "the box is ticked wrongly":
        (world(paper("A*", ticked=(BOX,)), A={"recent_only": False}, recent_box=BOX),
         ["pass companion"]),
    "the form has no such box": (world("A*", A={"recent_only": True}, recent_box="gone"), [PASS]),
    "a locked paper still fails":
        (world(paper("A*", locked=CLOSED), A=UNQUALIFIED), ["fail unqualified"]),
}

OUTSIDERS = {
    "not an author": (world(paper("A B", also="Z")), ["fail not-an-author"]),
    "an outsider beside an author":
        (world(paper("A*", also="Z")), ["fail extra-nominees not-an-author"]),
    "allowed": (world(paper("A", also="Z"), non_authors=True), [PASS]),
    "allowed, but unqualified":
        (world(paper("A", also="Z"), Z=UNQUALIFIED, non_authors=True), ["fail unqualified"]),
    "allowed, but full elsewhere":
        (world(paper("A", also="Z"), Z={"cap": 0}, cap=2, non_authors=True), [OVER_CAP]),
    "allowed, and not looked up":
        (world(paper("A", also="Z"), Z=OFFLINE, non_authors=True), ["unknown offline"]),
    "a typing error": (world(paper("B", also=["~Bo_Marsh"])), ["fail not-an-author"]),
    "a typing error is no outsider":
        (world(paper("B", also=["~bo_marsh1"]), non_authors=True), ["fail not-an-author"]),
    "free text for an author": (world(paper("A B", also=["Bo Marsh (~Bo_Marsh1)"])), [PASS]),
    "a name for an unqualified author":
        (world(paper("A B", also=["Bo Marsh"]), B=UNQUALIFIED), ["fail unqualified"]),
    "a name that is no author's": (world(paper("A B", also="N")), ["fail not-an-author"]),
    "an email": (world(paper("A B", also="E")), [NOT_MATCHED]),
    "an email, where outsiders are allowed":
        (world(paper("A", also="E"), non_authors=True), [NOT_MATCHED]),
    "an email of someone who is unavailable, whoever that is":
        (world(paper("A", also="E"), E=UNAVAILABLE, non_authors=True), ["fail unavailable"]),
    "an email beside an author": (world(paper("A* B", also="E")), [NOT_MATCHED]),
    "an id that may be the author who is listed by email":
        (world(paper("A E", also="Z")), [NOT_MATCHED]),
    "an id that may be an alias, since no profile could be read":
        (world(paper("A", also="Z"), A=PROFILE_FAILED, Z=PROFILE_FAILED),
         ["unknown look-up-failed nominee-not-matched"]),
}

CAPS = {
    "at the cap": (world("A*", "A*", cap=2), [PASS, PASS]),
    "every paper that counts fails":
        (world("A*", "A*", "A*", "A B*", cap=2), [OVER_CAP, OVER_CAP, OVER_CAP, PASS]),
    "nominations elsewhere count": (world("A*", "A*", A={"cap": 1}, cap=2), [OVER_CAP] * 2),
    "a second nominee counts":
        (world("A* B*", "B*", cap=1), ["fail extra-nominees over-cap", OVER_CAP]),
    "an alias counts":
        (world("A*", paper("A", also=["~A._Quill1"]), A={"aliases": ("~A._Quill1",)}, cap=1),
         [OVER_CAP] * 2),
    "a name counts": (world("A*", paper("A", also=["Ada Quill"]), cap=1), [OVER_CAP] * 2),
    "offline too": (world("A*", "A*", A=OFFLINE, cap=1), [OVER_CAP] * 2),
    "one email twice":
        (world(paper("A", also="E"), paper("B", also="E"), cap=1), [OVER_CAP] * 2),
    "an own maximum": (world("A*", "A*", A={"max_papers": 1}, cap=2), ["fail over-maximum"] * 2),
    "an own maximum of none": (world("A*", A={"max_papers": 0}), ["fail over-maximum"]),
    "an exempt paper's nominee does not count":
        (world("A*", exempt("A*", "Everyone is at the cap"), cap=1), [PASS, PASS]),
    "an email may be the author who is at the cap":
        (world("A*", paper("A B", also="E"), "C*", cap=1), [CAP_UNCLEAR, NOT_MATCHED_AT_CAP, PASS]),
    "an email, with room to spare":
        (world("A*", paper("A B", also="E"), cap=2), [PASS, NOT_MATCHED]),
    "two emails together may exceed the cap":
        (world("A*", paper("A", also="E"), paper("A", also=["a@b.example"]), cap=2),
         [CAP_UNCLEAR, NOT_MATCHED_AT_CAP, NOT_MATCHED_AT_CAP]),
    "an email may exceed an own maximum":
        (world("A*", paper("A", also="E"), A={"max_papers": 1}), [CAP_UNCLEAR, NOT_MATCHED_AT_CAP]),
    "a nominee that a table does not show may be the author who is at the cap":
        (world("A*", paper("A B", current_known=False), cap=1),
         [CAP_UNCLEAR, "unknown cap-unclear nominee-not-known"]),
}

WAIVERS = {
    "nobody else": (world("A*", "A*", **WAIVABLE), [PASS, PASS]),
    "the other is unqualified": (world("A*", "A* B", B=UNQUALIFIED, **WAIVABLE), [PASS, PASS]),
    "the other is an organiser": (world("A*", "A* B", B=ORGANISER, **WAIVABLE), [PASS, PASS]),
    "the other is eligible": (world("A*", "A* B", **WAIVABLE), [OVER_CAP] * 2),
    "the other is eligible, and is nominated there too":
        (world("A*", "A* B*", **WAIVABLE), [OVER_CAP, "fail extra-nominees over-cap"]),
    "an exclusion earns none": (world("A*", "A* B", B=EXCLUDED, **WAIVABLE), [OVER_CAP] * 2),
    "offline, the other counts as eligible":
        (world("A*", "A* B", B=OFFLINE, **WAIVABLE), [OVER_CAP] * 2),
    "the other is unclear": (world("A*", "A* B", B=UNCLEAR, **WAIVABLE), [WAIVER_UNCLEAR] * 2),
    "the other has no profile":
        (world("A*", "A* B", B=NO_PROFILE, **WAIVABLE), [WAIVER_UNCLEAR] * 2),
    "the other's look-up failed":
        (world("A*", "A* B", B=FAILED, **WAIVABLE), ["unknown look-up-failed waiver-unclear"] * 2),
    "the other is full": (world("A*", "A* B", "B*", **WAIVABLE), [PASS] * 3),
    "the other is full and unclear":
        (world("A*", "A* B", B=UNCLEAR | {"cap": 0}, **WAIVABLE), [PASS] * 2),
    "the other could be freed":
        (world("A*", "A* B", "B* C", **WAIVABLE), [OVER_CAP, OVER_CAP, PASS]),
    "the other could be freed by someone unclear":
        (world("A*", "A* B", "B* C", C=UNCLEAR, **WAIVABLE), [*[WAIVER_UNCLEAR] * 2, PASS]),
    "the other is held by a locked paper":
        (world("A*", "A* B", paper("B* C", locked=CLOSED), **WAIVABLE), [PASS] * 3),
    "the other may be full under an email":
        (world("A*", "A* B", paper("B", also="E"), **WAIVABLE),
         [WAIVER_UNCLEAR, WAIVER_UNCLEAR, NOT_MATCHED]),
    "an own maximum is never waived":
        (world("A*", "A*", A={"max_papers": 1}, **WAIVABLE), ["fail over-maximum"] * 2),
}

BEST = {"qualification": BEST_AVAILABLE, "A": UNQUALIFIED}
BEST_AVAILABLE_AUTHORS = {
    "nobody is qualified": (world("A* B", B=UNQUALIFIED, **BEST), [PASS]),
    "another is qualified": (world("A* B", **BEST), ["fail unqualified"]),
    "another may be": (world("A* B", B=UNCLEAR, **BEST), [WAIVER_UNCLEAR]),
    "the qualified one is full": (world("A* B", "B*", cap=1, **BEST), [PASS, PASS]),
    "the qualified one is nominated too":
        (world("A* B*", **BEST), ["fail extra-nominees unqualified"]),
    "the qualified one is nominated too, under a cap":
        (world("A* B*", "C*", cap=1, **BEST), ["fail extra-nominees unqualified", PASS]),
    "an organiser is still ruled out":
        (world("A*", A=UNQUALIFIED | ORGANISER, qualification=BEST_AVAILABLE), ["fail organiser"]),
    "they may be an organiser":
        (world("A*", A=UNQUALIFIED | {"role_unknown": True}, qualification=BEST_AVAILABLE),
         ["unknown look-up-failed"]),
}

NEEDLESS = "fail needless-exemption"
EXEMPTION_UNCLEAR = "unknown exemption-unclear"
EXEMPTIONS = {
    "nobody is qualified": (world(exempt("A* B"), A=UNQUALIFIED, B=UNQUALIFIED), [PASS]),
    "it needs no nominee": (world(exempt("A"), A=UNQUALIFIED), [PASS]),
    "someone is qualified": (world(exempt("A B"), A=UNQUALIFIED), [NEEDLESS]),
    "an exclusion earns none": (world(exempt("A"), A=EXCLUDED), [NEEDLESS]),
    "someone may be qualified": (world(exempt("A"), A=UNCLEAR), [EXEMPTION_UNCLEAR]),
    "one is qualified, whatever the other is": (world(exempt("A B"), A=FAILED), [NEEDLESS]),
    "a failed look-up": (world(exempt("A"), A=FAILED), [f"{EXEMPTION_UNCLEAR} look-up-failed"]),
    "offline": (world(exempt("A"), A=OFFLINE), [f"{EXEMPTION_UNCLEAR} offline"]),
    "a role cannot be seen": (world(exempt("A", "Everyone is an organiser")), [EXEMPTION_UNCLEAR]),
    "a role that is known":
        (world(exempt("A", "Everyone is an organiser"), A=ORGANISER), [PASS]),
    "its meaning is not guessed":
        (world(exempt("A", "All are already at the limit")), [EXEMPTION_UNCLEAR]),
    "case, spacing and later words do not matter":
        (world(exempt("A", "NOBODY  is qualified, we confirm.")), [NEEDLESS]),
    "at the cap, but there is room":
        (world("A*", exempt("A", "Everyone is at the cap"), cap=2), [PASS, NEEDLESS]),
    "at the cap elsewhere":
        (world(exempt("A", "Everyone is at the cap"), A={"cap": 0}, cap=2), [PASS]),
    "maybe at the cap under an email":
        (world(paper("A", also="E"), exempt("A", "Everyone is at the cap"), cap=1),
         [NOT_MATCHED, EXEMPTION_UNCLEAR]),
    "the venue exempts at the cap":
        (world("A*", exempt("A"), cap=1, exempt_at_cap=True), [PASS, PASS]),
    "the venue does not": (world("A*", exempt("A"), cap=1), [PASS, NEEDLESS]),
}

NOBODY_QUALIFIED = {"qualification": BEST_AVAILABLE, "unqualified_quota": 1}
AUTHORS = {
    "at the quota": (world("A*", "A*", paper_quota=2), [PASS] * 2),
    "over the quota": (world("A* B", "C* B", "D*", paper_quota=1), [OVER_QUOTA, OVER_QUOTA, PASS]),
    "an exempt paper counts":
        (world("A* B", exempt("B"), B=UNQUALIFIED, paper_quota=1), [OVER_QUOTA] * 2),
    "only first authorship counts":
        (world("A* B", "A* C", "B* A", first_author_quota=1), [OVER_QUOTA, OVER_QUOTA, PASS]),
    "an unqualified author":
        (world("A* B", "C* B", B=UNQUALIFIED, unqualified_author_quota=1), [OVER_QUOTA] * 2),
    "a qualified author": (world("A* B", "C* B", unqualified_author_quota=1), [PASS] * 2),
    "an author who may be unqualified":
        (world("A* B", "C* B", B=UNCLEAR, unqualified_author_quota=1), [QUOTA_UNCLEAR] * 2),
    "an author whose look-up failed":
        (world("A* B", "C* B", B=FAILED, unqualified_author_quota=1),
         ["unknown look-up-failed quota-unclear"] * 2),
    "an author who was not looked up":
        (world("A* B", "C* B", B=OFFLINE, unqualified_author_quota=1), ["unknown offline"] * 2),
    "an unclear author within the quota":
        (world("A* B", B=UNCLEAR, unqualified_author_quota=1), [PASS]),
    "papers with no qualified author":
        (world("A*", "A*", "A B*", A=UNQUALIFIED, **NOBODY_QUALIFIED),
         [OVER_QUOTA, OVER_QUOTA, PASS]),
    "a second paper may have no qualified author":
        (world("A*", "A B*", A=UNQUALIFIED, B=UNCLEAR, **NOBODY_QUALIFIED),
         [QUOTA_UNCLEAR, "unknown qualification-unclear quota-unclear"]),
    "an author without a profile":
        (world("A* B", "A*", B=NO_PROFILE, needs_profile="authors"), ["fail author-profile", PASS]),
    "an author with an inactive profile":
        (world("A* B", B=INACTIVE, needs_profile="authors"), ["fail author-profile"]),
    "only the nominee needs a profile":
        (world("A* B", B=NO_PROFILE, needs_profile="nominee"), [PASS]),
    "an author whose profile could not be read":
        (world("A* B", B=PROFILE_FAILED, needs_profile="authors"), ["unknown look-up-failed"]),
    "an author known by name":
        (world("A* N", needs_profile="authors"), ["unknown name-not-confirmed"]),
    "offline, an id shows a profile": (world("A* B", B=OFFLINE, needs_profile="authors"), [PASS]),
}

NO_RULES = {"sources": (), "qualification": None}
NO_NOMINEE_NEEDED = {"nominates": False, "qualification": None}
VENUES = {
    "no rules": (world("A*", **NO_RULES), ["unknown rules-not-known"]),
    "no rules, and no nominee": (world("A", **NO_RULES), ["fail no-nominee"]),
    "no rules, but the people file": (world("A*", A=UNAVAILABLE, **NO_RULES), ["fail unavailable"]),
    "rules from a config": (world("A*", cap=2, configured=("cap",), **NO_RULES), [PASS]),
    "no nominee column": (world(paper("A", current_known=False)), ["unknown nominee-not-known"]),
    "no nominee column, and over a quota":
        (world(*[paper("A", current_known=False)] * 2, paper_quota=1), [OVER_QUOTA] * 2),
    "no nominee is asked for": (world("A", A=OFFLINE, **NO_NOMINEE_NEEDED), [PASS]),
    "no nominee is asked for, though a table gives one":
        (world("A*", "B", **NO_NOMINEE_NEEDED), [PASS, PASS]),
    "no nominee is asked for, but there is a quota":
        (world("A", "A", paper_quota=1, **NO_NOMINEE_NEEDED), [OVER_QUOTA] * 2),
    "a plan of an earlier release":
        (replace(world("A*", "B"), is_complete=False),
         ["unknown status-not-saved", "fail no-nominee"]),
}

DECIDED = {
    "no nominee": (world(paper("A", decided=True)), ["decided"]),
    "unqualified": (world(paper("A*", decided=True), A=UNQUALIFIED), ["decided"]),
    "a failed look-up": (world(paper("A*", decided=True), A=FAILED), ["decided"]),
    "an exemption": (world(exempt("A") | {"decided": True}), ["decided"]),
    "an author without a profile":
        (world(paper("A* B", decided=True), B=NO_PROFILE, needs_profile="authors"), ["decided"]),
    "over the cap and the quota":
        (world(*[paper("A*", decided=True)] * 2, cap=1, paper_quota=1), ["decided"] * 2),
    "beside one that is not":
        (world(paper("A", decided=True), "A"), ["decided", "fail no-nominee"]),
    "it still counts towards the cap":
        (world(paper("A*", decided=True), "A*", cap=1), ["decided", OVER_CAP]),
}

CUT_SHORT = {
    "no rule is about the others": (world(et_al("A*"), cap=1, cap_waivable=True), [PASS]),
    "they may have no profile":
        (world(et_al("A*"), "A*", needs_profile="authors"), [NOT_LISTED, PASS]),
    "one may be eligible, despite an exemption":
        (world(et_al("A", exemption="Nobody is qualified"), A=UNQUALIFIED), [NOT_LISTED]),
    "one may end a waiver": (world("A*", et_al("A*"), **WAIVABLE), [NOT_LISTED] * 2),
    "one may end a waiver by making room":
        (world("A*", "A* B", et_al("B*"), **WAIVABLE), [NOT_LISTED, NOT_LISTED, PASS]),
    "they cannot end a waiver on other papers":
        (world("A*", "A*", et_al("B*"), **WAIVABLE), [PASS] * 3),
    "a listed author ends the waiver": (world("A*", et_al("A* B"), **WAIVABLE), [OVER_CAP] * 2),
    "one may be better than the best available":
        (world(et_al("A*"), A=UNQUALIFIED, qualification=BEST_AVAILABLE), [NOT_LISTED]),
    "one may be an author of other papers":
        (world("A*", "A*", et_al("B*"), "C*", paper_quota=2), [NOT_LISTED] * 3 + [PASS]),
    "one may be left out of every list":
        (world(et_al("A*"), et_al("B*"), paper_quota=1), [NOT_LISTED] * 2),
    "too few papers for a quota": (world("A*", et_al("A*"), paper_quota=2), [PASS] * 2),
    "the listed authors are over a quota":
        (world("A*", et_al("A*"), paper_quota=1), [OVER_QUOTA] * 2),
    "none of them is the first author":
        (world("A*", et_al("B*"), first_author_quota=1), [PASS] * 2),
    "one may be the qualified author that a paper needs":
        (world(exempt("A"), et_al("A", exemption="Nobody is qualified"), A=UNQUALIFIED,
               unqualified_quota=1), [NOT_LISTED] * 2),
    "a listed author is qualified":
        (world(et_al("A*"), et_al("B*"), unqualified_quota=1), [PASS] * 2),
}
# fmt: on

TABLES = {
    "nominee": NOMINEES,
    "outsider": OUTSIDERS,
    "cap": CAPS,
    "waiver": WAIVERS,
    "best available": BEST_AVAILABLE_AUTHORS,
    "exemption": EXEMPTIONS,
    "authors": AUTHORS,
    "venue": VENUES,
    "decided": DECIDED,
    "et al.": CUT_SHORT,
}
ROWS = {f"{topic}: {name}": row for topic, table in TABLES.items() for name, row in table.items()}


def findings(assessed):
    return list(findings_of(audit_now(assessed), None, lambda breach: ""))


@pytest.mark.parametrize("name", ROWS)
def test_the_verdict(name):
    assessed, expected = ROWS[name]
    assert verdicts(audit_now(assessed)) == expected


def test_the_table_has_every_status_kind_and_cause():
    covered = {word for _, expected in ROWS.values() for line in expected for word in line.split()}
    assert covered == {*get_args(PaperStatus), *get_args(Kind), *get_args(Cause)}


def test_the_table_has_every_quota():
    breaches = (b for assessed, _ in ROWS.values() for b in audit_now(assessed).authors.breaches)
    assert {breach.quota for breach in breaches if breach.quota} == set(QUOTAS)


def test_every_rule_depends_on_a_setting_that_exists():
    settings = {each.setting for each in (*RULES.values(), *QUOTAS)}
    assert settings - {None} <= Rules.model_fields.keys()


def test_the_order_of_the_papers_does_not_matter():
    for name, (assessed, _) in ROWS.items():
        backwards = replace(
            assessed,
            papers=dict(reversed(assessed.papers.items())),
            authors=dict(reversed(assessed.authors.items())),
        )
        assert verdicts(audit_now(backwards))[::-1] == verdicts(audit_now(assessed)), name


def test_a_paper_fails_exactly_when_a_finding_that_can_lose_it_lists_it():
    for name, (assessed, _) in ROWS.items():
        audited = audit_now(assessed)
        failing = {key for key in assessed.papers if audited.status(key) == "fail"}
        listed = {key for f in findings(assessed) if f.severity == "fail" for key in f.papers}
        assert listed == failing, name


def test_every_cause_is_put_into_words_with_its_next_step():
    for name, (assessed, _) in ROWS.items():
        audited = audit_now(assessed)
        for key in assessed.papers:
            fields = Verdicts(audited).of(key)
            assert fields["status"] == audited.status(key), name
            assert {doubt.cause for doubt in fields["doubts"]} == set(audited.causes(key)), name
            for doubt in fields["doubts"]:
                assert doubt.text.endswith("."), name
                assert doubt.next_step == CAUSES[doubt.cause].next_step, name


def test_other_nominations_than_the_current_ones_can_be_audited():
    assessed = world("A* B", paper("A B", current_known=False), A=UNQUALIFIED)
    assert verdicts(audit(assessed, {"p1": [BO], "p2": [ADA]})) == [PASS, "fail unqualified"]


@pytest.mark.parametrize("bound", [{"cap": 2}, {"paper_quota": 2}, {"A": {"max_papers": 2}}])
def test_one_finding_lists_the_papers_and_says_how_many_are_too_many(bound):
    (finding,) = findings(world("A*", "A*", "B*", "A*", "A*", "A*", **bound))
    assert finding.papers == ("p1", "p2", "p4", "p5", "p6")
    assert finding.people == (ADA,)
    assert finding.excess == 3


def test_of_the_papers_over_a_cap_only_the_excess_is_lost():
    assert len(audit_now(world("A*", "A*", "A*", cap=2)).lost) == 1


def test_each_quota_has_a_finding_of_its_own():
    both = findings(world("A*", "A*", "A*", paper_quota=2, first_author_quota=1))
    assert [finding.excess for finding in both] == [1, 2]


def test_a_typing_error_is_reported_with_the_id_that_was_meant():
    (finding,) = findings(world(paper("A B", also=["~Bo_Marsh"])))
    assert BO in finding.message


@pytest.mark.parametrize(
    ("settings", "is_unconfirmed"),
    [
        ({}, False),
        ({"unconfirmed": {"cap": "reported by others"}}, True),
        ({"unconfirmed": {"qualification": "reported by others"}}, False),
        ({"borrowed": True}, True),
        ({"borrowed": True, "configured": ("cap",)}, False),
    ],
)
def test_an_unconfirmed_rule_fails_a_paper_and_says_so(settings, is_unconfirmed):
    (finding,) = findings(world("A*", "A*", cap=1, **settings))
    assert finding.severity == "fail"
    assert bool(finding.unconfirmed) is is_unconfirmed


@pytest.mark.parametrize(
    ("settings", "is_advised"),
    [
        ({"paper_quota": 1}, True),
        ({"paper_quota": 1, "unconfirmed": {"paper_quota": "reported by others"}}, False),
        ({"first_author_quota": 1, "borrowed": True}, False),
        ({"unqualified_author_quota": 1}, False),
    ],
)
def test_withdrawing_is_advised_only_on_a_confirmed_rule_and_known_facts(settings, is_advised):
    (finding,) = findings(world("B A*", "B C*", B=UNQUALIFIED, **settings))
    assert ("withdraw" in finding.fix.lower()) is is_advised
