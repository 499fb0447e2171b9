"""What a reader must know before trusting a plan."""

from collections import Counter, defaultdict
from collections.abc import Iterator

from nominate_openreview.core.findings import Finding
from nominate_openreview.core.words import count, listing
from nominate_openreview.planning.case import Case
from nominate_openreview.solver.problem import Solution


def cautions(case: Case, solution: Solution) -> tuple[str, ...]:
    """The case's own warnings, then those about this solution."""
    return (
        *case.warnings,
        *failed_lookups(case),
        *_doubtful_nominees(case, solution),
        *_held_faults(case),
        *(f"{finding.problem} {finding.fix}" for finding in quota_findings(case)),
        *unseen_papers(case),
        *_method_limits(case),
    )


def breaches(case: Case, solution: Solution) -> tuple[str, ...]:
    """The limits that a baseline or a rounding broke."""
    if not solution.failed:
        return ()
    problem = case.problem
    pinned = Counter(problem.pins.values())
    return tuple(
        f"{who} is named on {count(load, 'paper')}, over their limit of {most}."
        for who, load in sorted(Counter(solution.nominees.values()).items())
        if load > (most := min(problem.ceiling(who), problem.waivable_caps.get(who, load)))
        and load > pinned[who]
    )


def failed_lookups(case: Case) -> Iterator[str]:
    """One warning for each way in which look-ups failed."""
    people_by_cause = defaultdict(list)
    for person in case.portfolio.people:
        if person.qualification and person.qualification.failed:
            people_by_cause[person.qualification.evidence].append(person.id)
    for cause, people in people_by_cause.items():
        yield f"Whether {listing(sorted(people), most=3)} qualify is unknown: {cause}"


def unseen_papers(case: Case) -> Iterator[str]:
    """Caps and must-review counts reach beyond the papers in hand."""
    rules = case.rules
    counts = [f"One person may be named on {count(rules.cap, 'paper')}."] if rules.cap else []
    if rules.must_review_from:
        counts.append(f"Authors of {rules.must_review_from} or more papers must review anyway.")
    if counts:
        yield (
            f"{' '.join(counts)} That includes papers that you cannot see: ask your coauthors, and "
            "set nominated_elsewhere, must_review and organiser in a people file (see `init`)."
        )


def quota_findings(case: Case) -> Iterator[Finding]:
    """Authors with more papers than the venue takes. No choice of nominee can mend that."""
    rules, authors = case.rules, case.authors.values()
    unqualified = {who for who, seen in case.people.items() if seen.eligibility == "unqualified"}
    for quota, bylines, which in (
        (rules.paper_quota, authors, "papers"),
        (
            rules.unqualified_quota,
            filter(unqualified.issuperset, authors),
            "papers with no qualified author",
        ),
    ):
        written = Counter(who for byline in bylines for who in byline) if quota else Counter()
        for who, papers in sorted(written.items()):
            if quota and papers > quota:
                yield Finding(
                    kind="over-quota",
                    person=who,
                    problem=f"{who} has {papers} {which}, over the venue's quota of {quota}.",
                    fix=f"Withdraw {papers - quota}, or ask the chairs; no nominee can mend this.",
                )


def _doubtful_nominees(case: Case, solution: Solution) -> Iterator[str]:
    nominees = [case.people[who] for who in sorted(set(solution.nominees.values()))]
    if unknown := [person.id for person in nominees if person.eligibility == "unknown"]:
        yield (
            f"Named although their qualification is unknown: {listing(unknown)}. "
            "Ask them, and set qualified in the people file."
        )
    rule = case.rules.qualification
    if rule and any(person.eligibility == "unchecked" for person in nominees):
        yield (
            f"Not every nominee was checked against the venue's rule ({rule.text}). Offline, "
            "everyone counts as qualified unless the people file says not."
        )


def _held_faults(case: Case) -> Iterator[str]:
    held = [paper for paper in case.portfolio.papers if case.is_held(paper) and not paper.exemption]
    if held:
        yield f"Locked, so held as they are: {listing(paper.label for paper in held)}."
    loads = Counter(who for paper in held for who in case.named_on(paper))
    for who, load in sorted(loads.items()):
        person = case.people[who]
        over = person.cap is not None and load > person.cap
        fault = "unqualified" if person.eligibility == "unqualified" else person.barred
        if over or fault:
            yield f"A locked paper names {who} ({fault or 'over the cap'}). Write to the chairs."


def _method_limits(case: Case) -> Iterator[str]:
    problem, method = case.problem, case.policy.method
    if method != "exact" and problem.current:
        yield f"The {method} method does not try to keep present nominees; the exact one does."
    if method != "exact" and problem.waivable_caps:
        yield f"The {method} method cannot use the venue's escape from its cap; the exact one can."
