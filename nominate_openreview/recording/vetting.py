"""Check a plan again before it is applied. It is a file, and may have been edited."""

from collections import Counter
from collections.abc import Iterator

from nominate_openreview.core.errors import InputError
from nominate_openreview.core.plan import Assessment, Plan, PlannedPaper


def require_server(plan: Plan, server: str) -> str:
    """Refuse a plan that is not for this server, and return its venue."""
    if plan.server not in (None, server):
        raise InputError(
            f"This plan is for the server {plan.server}, but you are using {server}. "
            "Plan again here, or set OPENREVIEW_API_BASEURL_V2."
        )
    if plan.venue is None:
        raise InputError(
            "This plan was made from a table and names no venue, so it cannot be recorded. "
            "Plan again with --venue."
        )
    return plan.venue


def require_sound(plan: Plan) -> None:
    """Refuse a plan that names a stranger or an ineligible person, or breaks a limit."""
    repeated = [paper for paper, k in Counter(p.id for p in plan.papers).items() if k > 1]
    faults = [
        *plan.breaches,
        *(f"The paper {paper} is listed twice." for paper in repeated),
        *_wrong_nominees(plan),
        *_overloads(plan),
    ]
    if faults:
        lines = ["This plan cannot be applied:", *dict.fromkeys(faults)]
        raise InputError("\n  ".join(lines) + "\nPlan again; --pin PAPER=PERSON fixes a choice.")


def _assessment(plan: Plan, spelling: str) -> Assessment:
    person = plan.directory.identify(spelling)
    return plan.assessments.get(person) or Assessment(id=person, cap=plan.rules.cap)


def _wrong_nominees(plan: Plan) -> Iterator[str]:
    for paper in plan.papers:
        if paper.nominee is None or not plan.changes(paper):
            continue
        person = _assessment(plan, paper.nominee)
        if plan.directory.spelling(paper.nominee, paper.authors) is None:
            yield f"{paper.nominee} is not an author of {paper.label}."
        elif person.barred:
            yield f"{paper.nominee} cannot be named on {paper.label}: {person.barred}."
        elif person.eligibility == "unqualified" and not _best_available(plan, paper):
            yield f"{paper.nominee} cannot be named on {paper.label}: unqualified."


def _best_available(plan: Plan, paper: PlannedPaper) -> bool:
    if not plan.rules.takes_best_available:
        return False
    # A member's file does not say who is unavailable, so it cannot show that nobody better is left.
    return plan.risk is None or not any(
        _could_serve(_assessment(plan, author)) for author in paper.authors
    )


def _could_serve(person: Assessment) -> bool:
    return not person.barred and person.eligibility != "unqualified" and person.max_papers != 0


def _overloads(plan: Plan) -> Iterator[str]:
    loads = plan.loads()
    hard_limit = plan.policy.limit if plan.policy.variant == "hard" else None

    def has_room(person: Assessment) -> bool:
        bounds = (
            bound for bound in (person.cap, person.max_papers, hard_limit) if bound is not None
        )
        return _could_serve(person) and all(len(loads.get(person.id, ())) < b for b in bounds)

    for nominee, papers in loads.items():
        changed = list(filter(plan.changes, papers))
        person = _assessment(plan, nominee)
        waived = plan.rules.cap_waivable and not any(
            has_room(_assessment(plan, author)) for paper in changed for author in paper.authors
        )
        bounds = {
            "the venue's cap": None if waived else person.cap,
            "their own maximum": person.max_papers,
            "the limit": hard_limit,
        }
        for name, bound in bounds.items():
            if changed and bound is not None and len(papers) > bound:
                yield f"{nominee} is named on {len(papers)} papers, over {name} ({bound})."
