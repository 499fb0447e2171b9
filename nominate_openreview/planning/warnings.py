"""What a reader must know before trusting a check or a plan."""

from collections import defaultdict
from collections.abc import Iterator, Mapping

from nominate_openreview.audit.assessed import AssessedPapers
from nominate_openreview.audit.auditor import Audit
from nominate_openreview.audit.capacity import loads_of
from nominate_openreview.core.people import Person
from nominate_openreview.core.plan import Policy
from nominate_openreview.core.rules import Rules
from nominate_openreview.core.words import count, listing
from nominate_openreview.planning.planner import Planner
from nominate_openreview.planning.results import OFFLINE
from nominate_openreview.solver.problem import Problem

_PARTS = {
    "orcid": "ORCID",
    "dblp": "DBLP link",
    "acl_anthology": "ACL Anthology link",
    "history": "five years of affiliations",
}


def cautions(planner: Planner, found: Audit, nominees: Mapping[str, str]) -> Iterator[str]:
    """The planner's own warnings, then those about its people and these picks."""
    assessed = planner.assessed
    yield from planner.warnings
    yield from failed_lookups(assessed)
    named = loads_of(assessed.after(nominees))
    if unknown := assessed.people.where(
        lambda person: person.eligibility == "unknown" and not person.failure and person.id in named
    ):
        yield (
            f"Named although their qualification is unknown: {listing(sorted(unknown))}. "
            "Ask them, and set qualified in the people file."
        )
    picked = (assessed.people.noted.get(who) for who in named)
    if assessed.rules.qualification and not all(p and p.eligibility != "unchecked" for p in picked):
        yield OFFLINE
    if held := [
        p.label for p in assessed.papers.values() if assessed.is_held(p) and not p.exemption
    ]:
        yield f"Locked, so held as they are: {listing(held)}."
    if found.on_trust:
        labels = listing(p.label for key, p in assessed.papers.items() if key in found.on_trust)
        yield (
            f"The exemption of {labels} holds only if all its qualified authors are organisers or "
            "away, which OpenReview does not show. Make sure."
        )
    yield from _profiles(planner, named)
    yield from _unseen_papers(assessed.rules)


def failed_lookups(assessed: AssessedPapers) -> Iterator[str]:
    """One warning for each way in which look-ups failed."""
    people_by_cause = defaultdict(list)
    for who in sorted(assessed.people.where(lambda person: person.failure)):
        people_by_cause[assessed.people[who].failure].append(who)
    for cause, people in people_by_cause.items():
        yield f"Could not check {listing(people, most=12)}: {cause}"


def lacking(person: Person, rules: Rules) -> list[str]:
    """What the venue wants on a profile, and this one does not have."""
    parts = person.profile.parts if person.profile and person.profile.found else None
    missing = [] if parts is None else [part for part in rules.profile_parts if part not in parts]
    return [_PARTS.get(part, part) for part in missing]


def _profiles(planner: Planner, named: Mapping[str, int]) -> Iterator[str]:
    assessed, rules = planner.assessed, planner.assessed.rules
    people_by_gap = defaultdict(list)
    for who, person in sorted(planner.facts.items()):
        concerned = who in named or (rules.needs_profile == "authors" and who in assessed.people)
        if concerned and (gaps := lacking(person, rules)):
            people_by_gap[listing(gaps)].append(who)
    for gap, people in people_by_gap.items():
        yield (
            f"Incomplete profile, with no {gap}: {listing(people)}. "
            "The venue asks for that; they can add it at openreview.net/profile/edit."
        )
    for group in assessed.directory.namesakes() if planner.facts else ():
        yield (
            f"{listing(group)} have the same name. If they are one person, the venue may count "
            "them together: ask OpenReview to merge the profiles."
        )


def _unseen_papers(rules: Rules) -> Iterator[str]:
    counted = [
        *[f"the cap of {count(rules.cap or 0, 'paper')} a nominee"] * bool(rules.cap),
        *["who must review anyway"] * bool(rules.must_review_from),
    ]
    if counted:
        yield (
            f"Coauthors' roles, and papers that you cannot see, bear on {listing(counted)}. "
            "Put what you know in a people file (see `init`)."
        )


def method_limits(problem: Problem, policy: Policy) -> Iterator[str]:
    """What one of the published methods leaves out."""
    if policy.method != "exact" and problem.current:
        yield (
            f"The {policy.method} method does not try to keep present nominees; the exact one does."
        )
    if policy.method != "exact" and problem.waivable_caps:
        yield (
            f"The {policy.method} method cannot use the venue's escape from its cap; the exact "
            "one can."
        )
