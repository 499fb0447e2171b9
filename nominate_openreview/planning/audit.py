"""Audit the nominations that are on OpenReview now."""

from collections import Counter
from collections.abc import Iterator

from nominate_openreview.core.errors import InputError
from nominate_openreview.core.findings import Audit, Finding, FindingKind
from nominate_openreview.core.links import forum_link
from nominate_openreview.core.portfolio import Paper
from nominate_openreview.core.words import listing
from nominate_openreview.planning.case import Case
from nominate_openreview.planning.cautions import failed_lookups, quota_findings, unseen_papers
from nominate_openreview.planning.reasons import Reasons
from nominate_openreview.planning.settling import Inquiry
from nominate_openreview.solver.objective import concessions
from nominate_openreview.solver.problem import Solution

Fault = tuple[FindingKind, str | None, str]


def audit(inquiry: Inquiry) -> Audit:
    """Every broken rule, each with its fix."""
    case = inquiry.case
    form, papers = case.portfolio.form, case.portfolio.papers
    if form.field is None and case.rules.nominates:
        raise InputError(f"The nominations cannot be checked: {form.advice_only}.")
    findings: list[Finding] = []
    if form.field is not None:
        inquiry.check(who for paper in papers for who in _relevant(case, paper))
        findings = _nomination_findings(inquiry)
        case = inquiry.case
    return Audit(
        venue=case.portfolio.venue,
        papers=len(papers),
        deadline=form.deadline,
        findings=(*findings, *quota_findings(case)),
        warnings=(*case.warnings, *failed_lookups(case), *_unsettled(case), *unseen_papers(case)),
    )


def _relevant(case: Case, paper: Paper) -> list[str]:
    return case.authors[paper.id] if paper.exemption else case.named_on(paper)


def _nomination_findings(inquiry: Inquiry) -> list[Finding]:
    papers = inquiry.case.portfolio.papers
    if not _overloaded(inquiry.case) and not any(any(_faults(inquiry.case, p)) for p in papers):
        return []
    # The fixes come from a plan, and only now is it worth the look-ups.
    case, solution = inquiry.settle()
    reasons = Reasons(case, solution)
    findings = [
        Finding(
            kind=kind,
            paper=paper.id,
            person=person,
            problem=f"{paper.label} {problem}.",
            fix=_fix(case, paper, solution, reasons),
            link=forum_link(case.portfolio.server, paper.id),
        )
        for paper in papers
        for kind, person, problem in _faults(case, paper)
    ]
    return [*findings, *_cap_findings(case, solution)]


def _faults(case: Case, paper: Paper) -> Iterator[Fault]:
    named = case.directory.identify_all(paper.current)
    if paper.exemption:
        people = (case.people[who] for who in case.authors[paper.id])
        able = [
            p.id for p in people if p.eligibility == "qualified" and p.barred in (None, "excluded")
        ]
        if able:
            yield (
                "needless-exemption",
                able[0],
                f"claims an exemption, yet {listing(able)} could serve",
            )
        return
    if not named:
        yield "no-nominee", None, "names no reviewer"
    if len(named) > 1:
        yield "extra-nominees", None, f"names {listing(named)}, and each must review; one is enough"
    for who in named:
        if who not in case.authors[paper.id]:
            yield "not-an-author", who, f"names {who}, who is no longer one of its authors"
        elif case.people[who].barred == "organiser":
            yield "organiser", who, f"names {who}, who is an organiser"
        elif case.people[who].barred == "unavailable":
            yield "unavailable", who, f"names {who}, who is unavailable"
        elif case.people[who].eligibility == "unqualified" and not _best_available(
            case, paper, who
        ):
            yield (
                "unqualified",
                who,
                f"names {who}, who is unqualified: {case.people[who].evidence}",
            )


def _best_available(case: Case, paper: Paper, person: str) -> bool:
    return case.rules.takes_best_available and case.obstacle(paper, person) is None


def _fix(case: Case, paper: Paper, solution: Solution, reasons: Reasons) -> str:
    if paper.locked:
        return f"It cannot be edited, because {paper.locked}. Write to the program chairs."
    if paper.exemption:
        return (
            "Withdraw the exemption on OpenReview and plan again. If they are organisers or away, "
            "say so in the people file."
        )
    if nominee := solution.nominees.get(paper.id):
        return f"Name {nominee} alone; `plan --confirm` does that."
    return reasons.of(paper, None).full


def _overloaded(case: Case) -> dict[str, int]:
    papers = (paper for paper in case.portfolio.papers if not paper.exemption)
    loads = Counter(who for paper in papers for who in case.named_on(paper))
    return {
        who: load
        for who, load in sorted(loads.items())
        if (cap := case.people[who].cap) is not None and load > cap
    }


def _cap_findings(case: Case, solution: Solution) -> Iterator[Finding]:
    overloaded = _overloaded(case)
    excess = sum(load - (case.people[who].cap or 0) for who, load in overloaded.items())
    if case.rules.cap_waivable and excess <= concessions(case.problem, solution.nominees)[0]:
        return
    closed = case.portfolio.form.advice_only
    for who, load in overloaded.items():
        yield Finding(
            kind="over-cap",
            person=who,
            problem=f"{who} is named on {load} papers, over their cap of {case.people[who].cap}.",
            fix="Write to the program chairs." if closed else "`plan --confirm` spreads them out.",
        )


def _unsettled(case: Case) -> Iterator[str]:
    named = {who for p in case.portfolio.papers if not p.exemption for who in case.named_on(p)}
    if unknown := sorted(who for who in named if case.people[who].eligibility == "unknown"):
        yield f"Could not tell whether these nominees qualify: {listing(unknown)}. Ask them."
