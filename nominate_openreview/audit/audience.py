"""What colleagues may see. Each shared value is built from a list of allowed fields.

A field that is not listed here is private. Statuses, problems, reasons and the order of edits are
worked out again from public facts, since those of the plan would reveal the people file and the
risks.
"""

from collections.abc import Collection, Mapping
from dataclasses import replace

from nominate_openreview.audit.assessed import AssessedPapers
from nominate_openreview.audit.auditor import Audit, audit
from nominate_openreview.audit.capacity import Capacity, Loads, loads_of
from nominate_openreview.audit.findings import Verdicts, findings_of, message, nominate, why_closed
from nominate_openreview.audit.fixes import fixes_first
from nominate_openreview.audit.kinds import Breach
from nominate_openreview.audit.order import Turn
from nominate_openreview.core.findings import Finding
from nominate_openreview.core.plan import (
    Assessment,
    Plan,
    PlannedPaper,
    Policy,
    Prerequisite,
    PublicFacts,
    SharedPlan,
)
from nominate_openreview.core.rules import Rules
from nominate_openreview.core.words import listing, sentences

OVERRULED = "the people file says so"

_PLAN = (
    "venue", "server", "account", "as_of", "form", "rules", "members", "left_to_others",
    "is_complete",
)  # fmt: skip
_POLICY = ("variant", "sanction", "method", "limit", "penalty", "seed", "time_limit")
_PAPER = (
    "id", "number", "title", "authors", "current", "current_known", "locked", "exemption",
    "unnameable", "ticked", "decided", "has_more_authors", "nominee", "responsible",
)  # fmt: skip
_PERSON = ("id", "name", "aliases", "profile", "profile_state", "profile_unknown")


def must_review(rules: Rules, eligibility: str, papers: int, *, organiser: bool) -> bool:
    """Whether the venue makes somebody review, nominated or not."""
    if organiser:
        return False
    if rules.all_qualified_review:
        return eligibility != "unqualified"
    return papers >= rules.must_review_from if rules.must_review_from else False


def public_view(assessed: AssessedPapers) -> AssessedPapers:
    """The same papers, as they look to someone with no people file and no prior."""
    written = loads_of(assessed.authors)
    rules = assessed.rules
    people = (_public(person, rules, written[who]) for who, person in assessed.people.noted.items())
    papers = assessed.papers.values()
    public = AssessedPapers.of(papers, assessed.directory, people, rules, assessed.form)
    return replace(public, is_complete=assessed.is_complete)


def _public(person: Assessment, rules: Rules, papers: int) -> Assessment:
    facts = person.public or PublicFacts(
        **person.only("eligibility", "evidence", "shortfall"),
        failed=bool(person.failure) and not person.role_unknown,
    )
    return Assessment(
        **person.only(*_PERSON, "recent_only"),
        role_unknown=person.role_unknown or facts.role_unknown,
        **facts.only("eligibility", "evidence", "shortfall"),
        failure="the look-up failed" if facts.failed else "",
        barred="organiser" if facts.organiser and not rules.accepts_organisers else None,
        must_review=must_review(rules, facts.eligibility, papers, organiser=facts.organiser),
    )


def for_colleagues(plan: Plan) -> SharedPlan:
    """The nominees, and what is public about them."""
    if isinstance(plan, SharedPlan) and plan.audited:
        return plan
    public = public_view(AssessedPapers.of_plan(plan))
    audited = audit(public, public.current)
    nominees = plan.nominees()
    # Who else was looked up depends on the risks, so only nominees show a verdict.
    nominated = {*nominees.values(), *audited.loads}
    people = [
        _shown(public.people[p.id], p.cap, plan.rules, is_nominee=p.id in nominated)
        for p in plan.people
    ]
    edits = public.edits(nominees)
    capacity = Capacity.of(plan.rules, people)
    turns = fixes_first(audited, edits, lambda: Loads(capacity, public.current, edits))
    fixes = {key: edits[key] for key, turn in turns.items() if turn.repair}
    papers = {paper.id: paper for paper in plan.papers}
    verdicts = Verdicts(audited)

    def edit_step(breach: Breach) -> str:
        step = why_closed(public, breach.papers) or nominate(public, breach, fixes)
        return step or "The plan has no fix for this."

    # A fix that only the people file calls for looks optional here. Advice to apply the fixes only
    # is safe just when colleagues see the same fixes as the owner.
    has_same_fixes = fixes.keys() == {paper.id for paper in plan.papers if paper.repair}
    return SharedPlan(
        **plan.only(*_PLAN),
        policy=Policy(**plan.policy.only(*_POLICY)),
        optimal=plan.policy.method == "exact",
        breaches=("The plan breaks a limit.",) if plan.breaches else (),
        findings=tuple(findings_of(audited, plan.server, edit_step)),
        not_checked=tuple(p.id for p in people if p.id in audited.loads and _is_unchecked(p, plan)),
        fixes_only=plan.fixes_only and has_same_fixes,
        papers=tuple(
            _paper(paper, audited, verdicts, turns.get(paper.id), papers) for paper in plan.papers
        ),
        people=tuple(people),
    ).stamped()


def _is_unchecked(person: Assessment, plan: Plan) -> bool:
    return bool(plan.rules.qualification and (person.failure or person.eligibility == "unchecked"))


def _shown(person: Assessment, room: int | None, rules: Rules, *, is_nominee: bool) -> Assessment:
    if is_nominee:
        return person.revised(cap=room)
    reviews = person.must_review and not rules.all_qualified_review
    return Assessment(**person.only(*_PERSON, "barred"), must_review=reviews, cap=room)


def _paper(
    paper: PlannedPaper,
    audited: Audit,
    verdicts: Verdicts,
    turn: Turn | None,
    papers: Mapping[str, PlannedPaper],
) -> PlannedPaper:
    why, reason = _reason(paper, audited, turn)
    waits_for = (*turn.after, *(key for key in turn.swap if key != paper.id)) if turn else ()
    return PlannedPaper(
        **paper.only(*_PAPER),
        **verdicts.of(paper.id),
        why=why,
        reason=reason,
        priority=None,
        repair=bool(turn and turn.repair),
        after=tuple(
            Prerequisite(
                paper=key,
                label=papers[key].label,
                member=papers[key].responsible,
                swap=turn is not None and key in turn.swap,
            )
            for key in waits_for
        ),
    )


def _reason(paper: PlannedPaper, audited: Audit, turn: Turn | None) -> tuple[str, str]:
    """The code of the reason, which is public and keeps its spelling, and the reason in words."""
    public = audited.assessed
    if paper.exemption:
        return "exempt", f"It claims an exemption: {paper.exemption}"
    if paper.nominee is None:
        return "no nominee yet", "It has no nominee yet."
    person = public.people[public.directory.identify(paper.nominee)]
    proof = f" Qualified by {person.evidence}." if person.eligibility == "qualified" else ""
    if not public.edits({paper.id: person.id}):
        return "stays", f"Already nominated, and stays.{proof}"
    if breaches := audited.breaches.get(paper.id):
        return "mends a problem", f"It fixes a problem: {message(audited, breaches[0])}.{proof}"
    if turn and turn.repair:
        return "makes room", f"The fix of another paper needs this change.{proof}"
    return "suits the whole plan", f"Chosen with all the papers in view.{proof}"


def for_members(shared: SharedPlan, members: Collection[str]) -> dict[str, SharedPlan]:
    """For each member, their own papers, without those that another member is to edit."""
    assessed = AssessedPapers.of_plan(shared)
    planned = assessed.after(shared.nominees())
    loads = loads_of(planned)
    written: dict[str, list[PlannedPaper]] = {member: [] for member in sorted(members)}
    for paper in shared.papers:
        for member in written.keys() & assessed.authors[paper.id]:
            written[member].append(paper)

    fixes = {p.id: planned[p.id][0] for p in shared.papers if p.repair}

    def part(member: str, papers: list[PlannedPaper]) -> SharedPlan:
        own = {paper.id: paper for paper in papers if paper.responsible in (None, member)}
        loads_here = loads_of({key: planned.get(key, ()) for key in own})
        people = {
            who for key in own for who in (*assessed.authors[key], *assessed.current.get(key, ()))
        }
        return shared.revised(
            account=member,
            members={},
            papers=tuple(own.values()),
            not_checked=tuple(sorted(people.intersection(shared.not_checked))),
            left_to_others={p.id: planned[p.id][0] for p in papers if p.id not in own},
            findings=tuple(
                _on_own_papers(finding, own.keys(), assessed, fixes)
                for finding in shared.findings
                if not own.keys().isdisjoint(finding.papers)
            ),
            people=tuple(
                assessed.people[who].revised(
                    cap=assessed.capacity.share(who, loads[who], loads_here[who])
                )
                for who in sorted(people)
            ),
        ).stamped()

    return {member: part(member, papers) for member, papers in written.items()}


def _on_own_papers(
    finding: Finding, own: Collection[str], assessed: AssessedPapers, fixes: Mapping[str, str]
) -> Finding:
    """A finding about several papers, with no word of those that are not in a member's file."""
    papers = tuple(key for key in finding.papers if key in own)
    if papers == finding.papers:
        return finding
    step = finding.step
    if any(key in fixes and key not in own for key in finding.papers):
        own_step = nominate(assessed, Breach(finding.kind, papers), fixes)
        step = sentences(own_step, "Other members of the lab edit papers for this.")
    labels = listing(assessed.papers[key].label for key in papers)
    return finding.revised(
        papers=papers,
        problem=f"{labels}: {finding.message}.",
        step=step,
        fix=sentences(step, finding.advice),
    )
