"""What a reader must know before trusting a check or a plan. Each shows only if it applies."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping

from nominate_openreview.audit.assessed import AssessedPapers
from nominate_openreview.audit.auditor import Audit
from nominate_openreview.audit.kinds import EDIT_PROFILE
from nominate_openreview.core.identity import bare_words
from nominate_openreview.core.people import Person
from nominate_openreview.core.plan import Policy
from nominate_openreview.core.rules import PROFILE_PARTS, Rules
from nominate_openreview.core.words import count, listing, verb
from nominate_openreview.planning.planner import Planner
from nominate_openreview.solver.problem import Problem


def warnings_for(planner: Planner, audited: Audit, edits: Mapping[str, str]) -> Iterator[str]:
    """The warnings about the inputs, then those about the nominations that were audited."""
    assessed = audited.assessed
    yield from planner.warnings
    if all(paper.decided for paper in assessed.papers.values()):
        return
    yield from failed_lookups(assessed)
    yield from _about_new_nominees(assessed, set(edits.values()))
    held = [p for p in assessed.papers.values() if assessed.is_held(p) and not p.exemption]
    if labels := [paper.label for paper in held if not paper.decided]:
        yield f"These papers are locked, so they stay as they are: {listing(labels)}."
    yield from _duplicates(assessed)
    yield from _profiles(planner, audited)
    yield from _at_the_cap(planner, audited)
    yield from _not_answered(planner, audited)


def _labels(assessed: AssessedPapers, people: Iterable[str], most: int = 6) -> str:
    return listing((assessed.people[who].label for who in sorted(people)), most)


def failed_lookups(assessed: AssessedPapers) -> Iterator[str]:
    """One warning for each way in which look-ups failed."""
    people_by_cause = defaultdict(list)
    for who in sorted(assessed.people.where(lambda person: person.failure)):
        people_by_cause[assessed.people[who].failure].append(who)
    for cause, people in people_by_cause.items():
        yield f"Could not check {_labels(assessed, people, most=12)}: {cause}"


def _about_new_nominees(assessed: AssessedPapers, people: set[str]) -> Iterator[str]:
    if unknown := [who for who in people & assessed.doubtful if not assessed.people[who].failure]:
        yield (
            f"The plan nominates {_labels(assessed, unknown)}, whose qualification is unknown. "
            'Ask them, and fill in "qualified" in the people file.'
        )
    if has_unchecked(assessed, people):
        yield (
            "The new nominees' qualification was not checked, because this ran offline. They count "
            "as qualified unless the people file says otherwise. To check it, add --look-up (for "
            "`batch`: log in and give --venue, or ask for complete exports)."
        )


def has_unchecked(assessed: AssessedPapers, people: Iterable[str]) -> bool:
    """Whether the venue asks for a qualification that nobody checked for one of these people."""
    if assessed.rules.qualification is None:
        return False
    noted = (assessed.people.noted.get(who) for who in people)
    return any(person is None or person.eligibility == "unchecked" for person in noted)


def _duplicates(assessed: AssessedPapers) -> Iterator[str]:
    by_authors = defaultdict(list)
    for key, paper in assessed.papers.items():
        if paper.title:
            by_authors[frozenset(assessed.authors[key])].append(paper)
    for papers in by_authors.values():
        if len(papers) == 1:
            continue
        by_title = defaultdict(list)
        for paper in papers:
            by_title[bare_words(paper.title)].append(paper.label)
        for title, labels in by_title.items():
            if title and len(labels) > 1:
                yield (
                    f"{listing(labels)} have the same title and authors, so they may be one "
                    "submission entered twice. A duplicate counts towards caps and quotas."
                )


def lacking(person: Person, rules: Rules) -> list[str]:
    """What the venue wants on a profile, and this one does not have."""
    profile = person.profile
    if profile is None:
        return []
    words = dict(PROFILE_PARTS)
    if profile.orcid_invalid:
        words["orcid"] = "a valid ORCID (its check digit is wrong)"
    return [words[part] for part in profile.missing_parts(rules.profile_parts)]


def _profiles(planner: Planner, audited: Audit) -> Iterator[str]:
    assessed = audited.assessed
    rules = assessed.rules
    people_by_gap = defaultdict(list)
    for who, person in sorted(planner.facts.items()):
        is_author = rules.needs_profile == "authors" and who in assessed.people
        if (is_author or who in audited.loads) and (gaps := lacking(person, rules)):
            people_by_gap[listing(gaps)].append(who)
    for gap, people in people_by_gap.items():
        yield (
            f"The venue asks for a complete profile, and {_labels(assessed, people)} "
            f"{verb(len(people), 'lacks', 'lack')} {gap}. They can add that at {EDIT_PROFILE}"
        )
    if not planner.facts:
        return
    for group in assessed.directory.namesakes():
        if all(
            who in assessed.people and assessed.people[who].profile != "missing" for who in group
        ):
            yield (
                f"{listing(group)} have the same name. If they are one person, the venue may count "
                "them together: ask OpenReview to merge the profiles."
            )


def _at_the_cap(planner: Planner, audited: Audit) -> Iterator[str]:
    """The user sees every paper that they wrote, but not a coauthor's other papers."""
    assessed = audited.assessed
    cap = assessed.rules.cap
    if cap is None:
        return
    user = assessed.directory.identify(planner.portfolio.account or "")
    full = [who for who, load in audited.loads.items() if load == cap and who != user]
    full = [who for who in full if who not in assessed.ineligible]
    if full := [who for who in full if assessed.people[who].nominated_elsewhere is None]:
        yield (
            f"{_labels(assessed, full)} {verb(len(full), 'is', 'are each')} nominated on "
            f"{count(cap, 'paper')} here, which is the venue's cap. Ask whether any other paper "
            "nominates them."
        )


def _not_answered(planner: Planner, audited: Audit) -> Iterator[str]:
    if not planner.tracks_answers:
        return
    assessed = audited.assessed
    # Nominees whom a fix is about to replace are still nominated, so they are listed too.
    nominees = {
        who
        for key, people in audited.nominations.items()
        for who in people
        if key in assessed.papers and assessed.accepts(key, who)
    } - {assessed.directory.identify(planner.user or "")}
    if silent := [who for who in nominees if assessed.people[who].agreed is None]:
        yield (
            f"{_labels(assessed, silent, most=30)} {verb(len(silent), 'has', 'have')} not answered "
            'whether they agree to review. Ask them, and fill in "agreed" in the people file.'
        )


def unfollowed_pins(planner: Planner, nominees: Mapping[str, str]) -> list[str]:
    """The pins that the fixes do not follow, each with the reason."""
    assessed = planner.assessed
    impossible = planner.impossible_pins()
    lines = []
    for key, who in planner.policy.pins.items():
        if nominees.get(key) != who:
            reason = impossible.get(key) or "`check` changes only what breaks a rule"
            label = assessed.papers[key].label
            lines.append(
                f"The pin of {label} to {assessed.people[who].label} is not used: {reason}."
            )
    return lines


def unfollowed_instructions(planner: Planner, nominees: Mapping[str, str]) -> list[str]:
    """The pins and exclusions that the fixes do not follow, each with the reason."""
    assessed = planner.assessed
    lines = unfollowed_pins(planner, nominees)
    after = assessed.after(nominees)
    for who in sorted(assessed.people.where(lambda person: person.barred == "excluded")):
        if labels := [assessed.papers[key].label for key, each in after.items() if who in each]:
            lines.append(
                f"{assessed.people[who].label} is excluded, but stays on {listing(labels)}, "
                "because `check` changes only what breaks a rule."
            )
    return lines


def method_limits(problem: Problem, policy: Policy) -> Iterator[str]:
    """What one of the published methods leaves out."""
    if policy.method != "exact" and problem.current:
        yield (
            f"The {policy.method} method does not try to keep current nominees. The exact one does."
        )
    if policy.method != "exact" and problem.waivable_caps:
        yield (
            f"The {policy.method} method cannot use the venue's waiver of its cap. The exact "
            "one can."
        )
