"""A pin is the user's word, and still may not break a rule."""

from collections import Counter

from nominate_openreview.core.errors import InputError
from nominate_openreview.core.portfolio import Paper
from nominate_openreview.planning.case import Case


def why_not_pin(case: Case, paper: Paper, person: str) -> str | None:
    """Why a paper cannot be pinned to a person, given the other pins."""
    if person not in case.authors[paper.id]:
        return "not one of its authors"
    if paper.exemption:
        return "the paper claims an exemption"
    if obstacle := case.obstacle(paper, person):
        return obstacle
    if case.is_held(paper):
        return None
    problem = case.problem
    taken = Counter(who for other, who in problem.pins.items() if other != paper.id)[person]
    most = min(problem.ceiling(person), problem.waivable_caps.get(person, len(problem.authors)))
    return f"over their cap, maximum or limit of {most}" if taken >= most else None


def require_possible_pins(case: Case) -> None:
    """Refuse the pins that cannot hold."""
    pins = case.policy.pins
    faults = [
        f"Cannot pin {paper.label} to {pins[paper.id]}: {why}."
        for paper in case.portfolio.papers
        if paper.id in pins and (why := why_not_pin(case, paper, pins[paper.id]))
    ]
    if faults:
        advice = "Drop the pin, or correct what is known of them in the people file."
        raise InputError("\n".join([*faults, advice]))
