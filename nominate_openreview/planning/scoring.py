"""What some nominations stand to lose. Every command takes its figures from here."""

from collections.abc import Mapping, Set
from typing import TYPE_CHECKING

from nominate_openreview.audit.assessed import AssessedPapers
from nominate_openreview.audit.auditor import audit
from nominate_openreview.audit.capacity import Nominations
from nominate_openreview.core.plan import RiskFigures, Scenario
from nominate_openreview.core.terms import Sanction
from nominate_openreview.solver.problem import Problem

if TYPE_CHECKING:
    from nominate_openreview.solver.figures import Exposure

_ANY_EQUAL_RISK = 0.01
_ROUNDING = 1e-9


def risk_figures(
    assessed: AssessedPapers,
    nominations: Nominations,
    papers: Set[str],
    sanction: Sanction,
    seed: int | None = None,
) -> RiskFigures:
    """The figures of some of the papers, rules aside. With no seed there is no distribution."""
    exposure = _exposure(
        assessed, nominations, papers, frozenset(), sanction, assessed.people.risks
    )
    distribution, draws = ([], None) if seed is None else exposure.distribution(seed)
    return RiskFigures(
        papers=len(exposure.reviewers_of),
        expected_loss=exposure.expected_loss(),
        any_loss=exposure.any_loss(),
        largest_loss=exposure.largest_loss(),
        unavoidable_loss=exposure.unavoidable_loss() if sanction == "authored" else 0.0,
        distribution=tuple(distribution),
        simulated_draws=draws,
    )


def rung(
    assessed: AssessedPapers,
    nominees: Mapping[str, str] | None,
    sanction: Sanction,
    risks: Mapping[str, float] | None = None,
) -> Scenario:
    """Some picks, or with None the papers as they stand. A paper that is still broken is lost."""
    nominations = assessed.after(nominees or {})
    found = audit(assessed, nominations)
    # Where a table says nothing of the present, only a plan can leave a paper with nobody.
    papers = () if nominees is None else assessed.papers.items()
    empty = {key for key, paper in papers if key not in nominations and not paper.exemption}
    lost = found.lost | empty
    risks = risks or assessed.people.risks
    exposure = _exposure(assessed, nominations, nominations.keys() - lost, lost, sanction, risks)
    return Scenario(
        edits=len(assessed.edits(nominees or {})),
        broken=len(found.broken | empty),
        lost=len(lost),
        expected_loss=len(lost) + exposure.expected_loss(),
        largest_loss=exposure.largest_loss(),
    )


def rests_on_assumptions(
    assessed: AssessedPapers, fewer: Mapping[str, str], more: Mapping[str, str], sanction: Sanction
) -> bool:
    """Whether further edits gain nothing once everyone of whom the user said nothing is alike."""
    people = list(assessed.people.values())
    equal = next((p.steps[0].risk for p in people if p.steps and not p.stated), _ANY_EQUAL_RISK)
    risks = {person.id: (person.risk or 0.0) if person.stated else equal for person in people}
    before, after = (rung(assessed, nominees, sanction, risks) for nominees in (fewer, more))
    return (
        after.edits > before.edits
        and after.expected_loss > before.expected_loss - _ROUNDING
        and after.largest_loss >= before.largest_loss
    )


def _exposure(
    assessed: AssessedPapers,
    nominations: Nominations,
    papers: Set[str],
    lost: Set[str],
    sanction: Sanction,
    risks: Mapping[str, float],
) -> "Exposure":
    from nominate_openreview.solver.figures import Exposure

    authors = assessed.authors
    reviewing = assessed.capacity.for_solver((), nominations).reviewing
    problem = Problem(
        authors=authors,
        candidates=authors,
        exempt={k: authors[k] for k, p in assessed.papers.items() if p.exemption and k not in lost},
        risks=risks,
        sanction=sanction,
        must_review=assessed.people.must_review | reviewing,
    )
    outsiders = assessed.rules.non_authors
    named = {k: [w for w in nominations.get(k, ()) if outsiders or w in authors[k]] for k in papers}
    return Exposure.of(problem, {key: people for key, people in named.items() if people})
