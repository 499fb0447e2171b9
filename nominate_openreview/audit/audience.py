"""What colleagues may see. Each shared value is built from a list of allowed fields.

A field that is not listed here is private. Problems, reasons and the order of edits are worked out
again from public facts, since those of the plan would give the people file and the risks away.
"""

from collections.abc import Collection, Mapping, Sequence

from nominate_openreview.audit.assessed import AssessedPapers
from nominate_openreview.audit.auditor import Audit, audit, findings
from nominate_openreview.audit.capacity import Capacity, Loads, loads_of
from nominate_openreview.audit.order import Turn, in_order
from nominate_openreview.core.findings import PaperProblem
from nominate_openreview.core.plan import (
    Assessment,
    Plan,
    PlannedPaper,
    Policy,
    Prerequisite,
    PublicFacts,
    SharedPlan,
)
from nominate_openreview.core.portfolio import Paper
from nominate_openreview.core.rules import Rules

OVERRULED = "the people file says so"

_PLAN = ("venue", "server", "account", "as_of", "form", "rules", "members", "left_to_others")
_POLICY = ("variant", "sanction", "method", "limit", "penalty", "seed", "time_limit")
_PAPER = (
    "id", "number", "title", "authors", "current", "current_known", "locked", "exemption",
    "unnameable", "ticked", "nominee", "responsible",
)  # fmt: skip
_PERSON = ("id", "name", "aliases", "profile", "profile_state")


def must_review(rules: Rules, eligibility: str, papers: int, *, organiser: bool) -> bool:
    """Whether the venue makes somebody review, named or not."""
    if rules.all_qualified_review:
        return not organiser and eligibility != "unqualified"
    return not organiser and papers >= (rules.must_review_from or papers + 1)


def public_view(assessed: AssessedPapers) -> AssessedPapers:
    """The same papers, as they look to someone with no people file and no prior."""
    written, rules = loads_of(assessed.authors), assessed.rules
    people = (_public(person, rules, written[who]) for who, person in assessed.people.noted.items())
    return AssessedPapers.of(
        assessed.papers.values(), assessed.directory, people, rules, assessed.form
    )


def _facts(person: Assessment) -> PublicFacts:
    if person.public:
        return person.public
    # The oldest plans do not keep what was overruled, nor say who called someone an organiser.
    if person.evidence == OVERRULED:
        return PublicFacts()
    failed = bool(person.failure) and person.failure == person.evidence
    return PublicFacts(**person.only("eligibility", "evidence"), failed=failed)


def _is_unchecked(person: Assessment, rules: Rules) -> bool:
    facts = _facts(person)
    return bool(rules.qualification) and (facts.failed or facts.eligibility == "unchecked")


def _public(person: Assessment, rules: Rules, papers: int) -> Assessment:
    facts = _facts(person)
    return Assessment(
        **person.only(*_PERSON),
        **facts.only("eligibility", "evidence"),
        recent_only=person.recent_only,
        barred="organiser" if facts.organiser else None,
        must_review=must_review(rules, facts.eligibility, papers, organiser=facts.organiser),
    )


def for_colleagues(plan: Plan) -> SharedPlan:
    """The nominees, and what is public about them."""
    if isinstance(plan, SharedPlan):
        return plan
    private = AssessedPapers.of_plan(plan)
    public = public_view(private)
    found, nominees = audit(public, public.present), plan.nominees()
    # Who else was looked up depends on the risks, so only nominees show a verdict.
    standing = loads_of(public.present)
    named = {*nominees.values(), *standing}
    people = [
        _shown(public.people[p.id], p.cap, plan.rules, named=p.id in named) for p in plan.people
    ]
    edits = public.edits(nominees)
    loads = Loads(Capacity.of(plan.rules, people), public.present, edits)
    turns = in_order(edits, loads, found.to_edit, found.excess)
    papers = {paper.id: paper for paper in plan.papers}

    def fix(broken: Sequence[Paper], problem: PaperProblem) -> str:
        mended = any(paper.id in edits for paper in broken)
        return "The plan changes this." if mended else "The plan has no repair for this."

    return SharedPlan(
        **plan.only(*_PLAN),
        policy=Policy(**plan.policy.only(*_POLICY)),
        optimal=plan.policy.method == "exact",
        breaches=("The plan breaks a limit.",) if plan.breaches else (),
        findings=tuple(findings(public, found, plan.server, fix)),
        not_checked=tuple(
            p.id for p in plan.people if p.id in standing and _is_unchecked(p, plan.rules)
        ),
        papers=tuple(
            _paper(paper, public, found, turns.get(paper.id), papers) for paper in plan.papers
        ),
        people=tuple(people),
    ).stamped()


def _shown(person: Assessment, room: int | None, rules: Rules, *, named: bool) -> Assessment:
    if named:
        return person.revised(cap=room)
    reviews = person.must_review and not rules.all_qualified_review
    return Assessment(**person.only(*_PERSON, "barred"), must_review=reviews, cap=room)


def _paper(
    paper: PlannedPaper,
    public: AssessedPapers,
    found: Audit,
    turn: Turn | None,
    papers: Mapping[str, PlannedPaper],
) -> PlannedPaper:
    problems = tuple(found.problems.get(paper.id, ()))
    why, reason = _reason(paper, public, problems, turn)
    waits_for = (*turn.after, *(key for key in turn.swap if key != paper.id)) if turn else ()
    return PlannedPaper(
        **paper.only(*_PAPER),
        why=why,
        reason=reason,
        priority=None,
        problems=problems,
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


def _reason(
    paper: PlannedPaper, public: AssessedPapers, problems: Sequence[PaperProblem], turn: Turn | None
) -> tuple[str, str]:
    if paper.exemption:
        return "exempt", f"It claims an exemption: {paper.exemption}"
    if paper.nominee is None:
        return "no nominee yet", "It has no nominee yet."
    person = public.people[public.directory.identify(paper.nominee)]
    proof = f" Qualified by {person.evidence}." if person.eligibility == "qualified" else ""
    if not public.edits({paper.id: person.id}):
        return "stays", f"Named already, and stays.{proof}"
    if problems:
        return "mends a problem", f"It mends a problem: {problems[0].text}.{proof}"
    if turn and turn.repair:
        return "makes room", f"It frees its present nominee for a paper that needs them.{proof}"
    return "suits the whole plan", f"Chosen with all the papers in view.{proof}"


def for_members(shared: SharedPlan, members: Collection[str]) -> dict[str, SharedPlan]:
    """For each member, their own papers less the changes that are another's to record."""
    assessed = AssessedPapers.of_plan(shared)
    planned = assessed.after(shared.nominees())
    loads = loads_of(planned)
    written: dict[str, list[PlannedPaper]] = {member: [] for member in sorted(members)}
    for paper in shared.papers:
        for member in written.keys() & assessed.authors[paper.id]:
            written[member].append(paper)

    def part(member: str, papers: list[PlannedPaper]) -> SharedPlan:
        own = {paper.id: paper for paper in papers if paper.responsible in (None, member)}
        here = loads_of({key: planned.get(key, ()) for key in own})
        people = {
            who for key in own for who in (*assessed.authors[key], *assessed.present.get(key, ()))
        }
        return shared.revised(
            account=member,
            members={},
            papers=tuple(own.values()),
            not_checked=tuple(sorted(people.intersection(shared.not_checked))),
            left_to_others={p.id: planned[p.id][0] for p in papers if p.id not in own},
            findings=tuple(
                finding.revised(papers=mine)
                for finding in shared.findings
                if (mine := [key for key in finding.papers if key in own])
            ),
            people=tuple(
                assessed.people[who].revised(
                    cap=assessed.capacity.share(who, loads[who], here[who])
                )
                for who in sorted(people)
            ),
        ).stamped()

    return {member: part(member, papers) for member, papers in written.items()}
