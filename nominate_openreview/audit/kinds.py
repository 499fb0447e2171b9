"""Every kind of rule, declared once. All other code reads these declarations.

`auditor.py` and `authors.py` find where a rule is broken, and describe it as a `Breach`. The
functions here turn a breach into words.
"""

from collections.abc import Callable, Iterable, Mapping, Sequence, Set
from dataclasses import dataclass
from typing import Literal, NamedTuple, Protocol, get_args

from nominate_openreview.core.errors import InternalError
from nominate_openreview.core.findings import Finding, FixedBy, Kind, Severity
from nominate_openreview.core.plan import Assessment
from nominate_openreview.core.rules import Rules
from nominate_openreview.core.words import count, listing, verb

EDIT_PROFILE = "https://openreview.net/profile/edit"
IMPORT_STEPS = (
    "A paper published outside OpenReview shows on your profile only once you import it. "
    "Open https://openreview.net/profile/edit, enter your DBLP or ORCID address among the personal "
    'links, press "Add DBLP Papers to Profile" or "Add ORCID Papers to Profile", and pick the '
    "papers. One of your profile's names must match the paper's author list."
)

Scope = Literal["paper", "nominee", "author"]
"""What one breach concerns: a paper, all that nominate a person, or all that a person wrote."""


class Quota(NamedTuple):
    """A limit on how many submissions of some sort one author may have."""

    setting: str
    counted: Callable[[Sequence[str], Set[str]], Iterable[str]]
    """The authors of a paper for whom it counts, given who is unqualified."""
    depends_on: Literal["the author", "all authors"] | None
    """Whose qualification decides whether a paper counts."""
    wording: str
    """Reads on from a person's name, with a number of submissions filled in."""


QUOTAS = (
    Quota("paper_quota", lambda authors, _: authors, None, "is an author of {}"),
    Quota("first_author_quota", lambda authors, _: authors[:1], None, "is first author of {}"),
    Quota(
        "unqualified_author_quota",
        lambda authors, unqualified: [who for who in authors if who in unqualified],
        "the author",
        "is not a qualified reviewer, and is an author of {}",
    ),
    Quota(
        "unqualified_quota",
        lambda authors, unqualified: authors if unqualified >= set(authors) else (),
        "all authors",
        "is an author of {} with no qualified author",
    ),
)


class Breach(NamedTuple):
    """The facts of one broken rule."""

    kind: Kind
    papers: tuple[str, ...]
    person: str | None = None
    others: tuple[str, ...] = ()
    """Further people: all of several nominees, all who are eligible, or the one who was meant."""
    load: int = 0
    most: int = 0
    quota: Quota | None = None


class Request(NamedTuple):
    """A problem and its remedy, both addressed to the person whom they concern."""

    problem: str
    remedy: str


class Facts(Protocol):
    """What a message may draw on besides the breach."""

    @property
    def people(self) -> Mapping[str, Assessment]: ...
    @property
    def rules(self) -> Rules: ...


@dataclass(frozen=True, kw_only=True)
class Rule:
    """One kind of rule. No field has a default, so that none can be forgotten."""

    severity: Severity
    scope: Scope
    fixed_by: FixedBy
    setting: str | None
    """The key of the venue's rules that it depends on, which may be unconfirmed."""
    topic: str
    """What the rule is about. Reads on from "the rule on"."""
    label: str
    """A few words for a table cell."""
    why: str | None
    """The code that a plan gives a change which fixes it. None leaves the code to the pick."""
    rules_out: Callable[[Assessment, Rules], bool] | None
    """For a rule on who may be nominated at all: whether it rules a person out."""
    message: Callable[[Breach, Facts], str]
    """What is wrong, as a clause."""
    advice: Callable[[Breach, Facts], str]
    """What can be done apart from changing the nominee, as sentences. May be empty."""
    request: Callable[[Finding, Assessment, Rules], Request | None] | None
    """What a drafted message asks of the person concerned. None if they have nothing to do."""


def _person(breach: Breach, facts: Facts) -> Assessment:
    return facts.people[breach.person or ""]


def _others(breach: Breach, facts: Facts) -> str:
    return listing(facts.people[who].label for who in breach.others)


def _about_person(clause: str) -> Callable[[Breach, Facts], str]:
    return lambda breach, facts: f"{_person(breach, facts).label} {clause}"


def _always(text: str) -> Callable[[Breach, Facts], str]:
    return lambda breach, facts: text


def _not_an_author(breach: Breach, facts: Facts) -> str:
    if breach.others:
        return f"{breach.person} looks like a typing error for {breach.others[0]}"
    return f"{_person(breach, facts).label} is not one of its authors"


def _unqualified(breach: Breach, facts: Facts) -> str:
    person = _person(breach, facts)
    return f"{person.label} is not a qualified reviewer: {person.evidence}"


def may_lack_imports(person: Assessment) -> bool:
    """Whether papers that are not yet on their profile could make someone qualified."""
    return person.shortfall in ("no-papers", "papers", "first-author")


def _import_advice(breach: Breach, facts: Facts) -> str:
    if not may_lack_imports(_person(breach, facts)):
        return ""
    return f"A nominee whose papers are missing can import them at {EDIT_PROFILE}"


def _unavailable(breach: Breach, facts: Facts) -> str:
    person = _person(breach, facts)
    return f"{person.label} {'has said no' if person.agreed is False else 'is unavailable'}"


def _profile_problem(breach: Breach, facts: Facts) -> str:
    person = _person(breach, facts)
    if person.profile == "missing":
        lack = "is not linked to a profile" if "@" in person.id else "has no profile under that id"
        return f"{person.label} {lack}"
    state = f" ({person.profile_state})" if person.profile_state else ""
    return f"{person.label} has a profile that is not active{state}"


def _profile_advice(breach: Breach, facts: Facts) -> str:
    if _person(breach, facts).profile == "missing":
        return (
            "Someone without a profile can sign up at https://openreview.net/signup (without an "
            "institutional email, approval can take two weeks). Their profile id must then be "
            "put on the paper."
        )
    return (
        f"To activate a profile, its owner completes it at {EDIT_PROFILE} and confirms an "
        "institutional email, or writes to OpenReview's support."
    )


def _box(breach: Breach, facts: Facts) -> str:
    person = _person(breach, facts)
    if person.recent_only:
        return f"{person.label} qualifies by a recent paper alone, so tick {facts.rules.recent_box}"
    return f"{person.label} does not depend on a recent paper, so untick {facts.rules.recent_box}"


def _needless_exemption(breach: Breach, facts: Facts) -> str:
    are = verb(len(breach.others), "is", "are")
    return f"it claims an exemption, but {_others(breach, facts)} {are} eligible"


def _exemption_advice(breach: Breach, facts: Facts) -> str:
    otherwise = (
        "If they are organisers, on leave or nominated on other papers, say so in the people file."
    )
    if facts.rules.doubt("qualification"):
        return f"Check the venue's rule on who qualifies, and the paper's exemption. {otherwise}"
    return f"Remove the exemption on OpenReview and run this again. {otherwise}"


def _overload(limit: str) -> Callable[[Breach, Facts], str]:
    def message(breach: Breach, facts: Facts) -> str:
        person = _person(breach, facts)
        elsewhere = ""
        if breach.kind == "over-cap" and person.cap not in (None, facts.rules.cap):
            elsewhere = " (after their nominations elsewhere)"
        return (
            f"{person.label} is nominated on {count(breach.load, 'paper')}, which is "
            f"{breach.load - breach.most} more than {limit} of {breach.most}{elsewhere}"
        )

    return message


def _over_quota(breach: Breach, facts: Facts) -> str:
    wording = breach.quota.wording if breach.quota else "has {}"
    allows = "is reported to allow" if why_unconfirmed(breach, facts.rules) else "allows"
    return (
        f"{_person(breach, facts).label} {wording.format(count(breach.load, 'submission'))}. "
        f"The venue {allows} {breach.most}, so that is {breach.load - breach.most} too many"
    )


def _quota_advice(breach: Breach, facts: Facts) -> str:
    # Withdrawing cannot be taken back. A profile may lack papers, so it never justifies that.
    is_sure = breach.quota is not None and breach.quota.depends_on is None
    if is_sure and not why_unconfirmed(breach, facts.rules):
        return (
            f"Changing reviewers cannot fix this. Withdraw {breach.load - breach.most} of them, "
            "or write to the program chairs."
        )
    return "Changing reviewers cannot fix this: check the call for papers."


def _profile_request(finding: Finding, person: Assessment, rules: Rules) -> Request:
    if person.profile == "missing":
        return Request(
            f"We found no OpenReview profile for you under {person.id}, and the venue needs one.",
            "If you have a profile, please send us its id. If not, please sign up at "
            "https://openreview.net/signup and send us the new id. Without an institutional "
            "email, approval can take two weeks.",
        )
    state = f" ({person.profile_state})" if person.profile_state else ""
    return Request(
        f"Your OpenReview profile is not active{state}.",
        f"Please complete it at {EDIT_PROFILE} and confirm an institutional email, or write to "
        "OpenReview's support.",
    )


def _publications_request(finding: Finding, person: Assessment, rules: Rules) -> Request | None:
    if rules.qualification is None or not may_lack_imports(person):
        return None
    return Request(
        f"The venue asks its reviewers for {rules.qualification.text}, and your OpenReview "
        "profile does not show that.",
        f"If you have such work, please add it. {IMPORT_STEPS}",
    )


def _quota_request(finding: Finding, person: Assessment, rules: Rules) -> Request:
    return Request(
        "The venue limits the submissions of each author, and by our count you have "
        f"{finding.excess:,} too many.",
        "Changing reviewers cannot fix this. Please check the call for papers, and tell us what "
        "you find.",
    )


RULES: Mapping[Kind, Rule] = {
    "no-nominee": Rule(
        severity="fail",
        scope="paper",
        fixed_by="edit",
        setting=None,
        topic="nominating a reviewer",
        label="no nominee",
        why=None,
        rules_out=None,
        message=_always("it does not nominate a reciprocal reviewer"),
        advice=_always(""),
        request=None,
    ),
    "not-an-author": Rule(
        severity="fail",
        scope="paper",
        fixed_by="edit",
        setting="non_authors",
        topic="who may be nominated",
        label="not an author",
        why="was ineligible",
        rules_out=None,
        message=_not_an_author,
        advice=_always(""),
        request=None,
    ),
    # Of the rules that rule a person out, the first that applies is the one that is reported.
    "organiser": Rule(
        severity="fail",
        scope="paper",
        fixed_by="edit",
        setting="accepts_organisers",
        topic="nominating organisers",
        label="organiser",
        why="was ineligible",
        rules_out=lambda person, rules: person.barred == "organiser",
        message=_about_person("is an area chair or another organiser"),
        advice=_always(""),
        request=None,
    ),
    "unavailable": Rule(
        severity="fail",
        scope="paper",
        fixed_by="edit",
        setting=None,
        topic="availability",
        label="unavailable",
        why="was ineligible",
        rules_out=lambda person, rules: person.barred == "unavailable",
        message=_unavailable,
        advice=_always(""),
        request=None,
    ),
    "inactive-profile": Rule(
        severity="fail",
        scope="paper",
        fixed_by="edit",
        setting=None,
        topic="profiles",
        label="profile not active",
        why="was ineligible",
        rules_out=lambda person, rules: person.profile == "inactive",
        message=_profile_problem,
        advice=_profile_advice,
        request=_profile_request,
    ),
    "no-profile": Rule(
        severity="fail",
        scope="paper",
        fixed_by="edit",
        setting="needs_profile",
        topic="profiles",
        label="no profile",
        why="was ineligible",
        rules_out=lambda person, rules: (
            person.profile == "missing" and rules.needs_profile != "nobody"
        ),
        message=lambda breach, facts: (
            f"{_profile_problem(breach, facts)}, and a reviewer needs one"
        ),
        advice=_profile_advice,
        request=_profile_request,
    ),
    "unqualified": Rule(
        severity="fail",
        scope="paper",
        fixed_by="edit",
        setting="qualification",
        topic="who qualifies",
        label="unqualified",
        why="was ineligible",
        rules_out=lambda person, rules: person.eligibility == "unqualified",
        message=_unqualified,
        advice=_import_advice,
        request=_publications_request,
    ),
    "extra-nominees": Rule(
        severity="minor",
        scope="paper",
        fixed_by="edit",
        setting=None,
        topic="the number of nominees",
        label="several nominees",
        why="named several",
        rules_out=None,
        message=lambda breach, facts: (
            f"it nominates {_others(breach, facts)}. Each must review, and one is enough"
        ),
        advice=_always(""),
        request=None,
    ),
    "needless-exemption": Rule(
        severity="fail",
        scope="paper",
        fixed_by="authors",
        setting="qualification",
        topic="who qualifies",
        label="wrong exemption",
        why=None,
        rules_out=None,
        message=_needless_exemption,
        advice=_exemption_advice,
        request=None,
    ),
    "companion": Rule(
        severity="minor",
        scope="paper",
        fixed_by="authors",
        setting="recent_box",
        topic="the box to tick",
        label="wrong checkbox",
        why=None,
        rules_out=None,
        message=_box,
        advice=_always("Only the authors can declare that. Change the box on OpenReview."),
        request=None,
    ),
    "over-cap": Rule(
        severity="fail",
        scope="nominee",
        fixed_by="edit",
        setting="cap",
        topic="how many papers may nominate one person",
        label="over the cap",
        why="was over the cap",
        rules_out=None,
        message=_overload("the venue's cap"),
        advice=_always(""),
        request=None,
    ),
    "over-maximum": Rule(
        severity="fail",
        scope="nominee",
        fixed_by="edit",
        setting=None,
        topic="people's own maximums",
        label="over their own maximum",
        why="was over their maximum",
        rules_out=None,
        message=_overload("their own maximum"),
        advice=_always(""),
        request=None,
    ),
    "over-quota": Rule(
        severity="fail",
        scope="author",
        fixed_by="person",
        setting="paper_quota",
        topic="how many papers one author may submit",
        label="too many submissions",
        why=None,
        rules_out=None,
        message=_over_quota,
        advice=_quota_advice,
        request=_quota_request,
    ),
    "author-profile": Rule(
        severity="fail",
        scope="author",
        fixed_by="person",
        setting="needs_profile",
        topic="profiles",
        label="author without a profile",
        why=None,
        rules_out=None,
        message=lambda breach, facts: (
            f"{_profile_problem(breach, facts)}. Every author needs an active profile"
        ),
        advice=_profile_advice,
        request=_profile_request,
    ),
}

if undeclared := set(get_args(Kind)) - RULES.keys():
    raise InternalError(f"These kinds of rule have no declaration: {listing(sorted(undeclared))}.")


def why_unconfirmed(breach: Breach, rules: Rules) -> str:
    """Why the rule that was broken may not be the venue's. Empty if it is confirmed."""
    setting = breach.quota.setting if breach.quota else RULES[breach.kind].setting
    return rules.doubt(setting) if setting else ""


def why_ineligible(person: Assessment, rules: Rules) -> Kind | None:
    """The first rule that keeps a person from being nominated on any paper."""
    for kind, rule in RULES.items():
        if rule.rules_out and rule.rules_out(person, rules):
            return kind
    return None


class _OnePerson(NamedTuple):
    people: Mapping[str, Assessment]
    rules: Rules


def describe_person(kind: Kind, person: Assessment, rules: Rules) -> tuple[str, str]:
    """The message and the advice of a rule that rules a person out, with no paper in view."""
    breach = Breach(kind, (), person.id)
    facts = _OnePerson({person.id: person}, rules)
    return RULES[kind].message(breach, facts), RULES[kind].advice(breach, facts)
