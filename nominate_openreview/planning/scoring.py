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


def scenario(
    assessed: AssessedPapers,
    nominees: Mapping[str, str] | None,
    sanction: Sanction,
    risks: Mapping[str, float] | None = None,
) -> Scenario:
    """Score some picks, or with None the current nominations. One that fails counts as lost."""
    nominations = assessed.after(nominees or {})
    audited = audit(assessed, nominations)
    # Where a table does not give the current nominees, only a plan can leave a paper with nobody.
    papers = () if nominees is None else assessed.papers.items()
    empty = {k for k, p in papers if k not in nominations and not (p.exemption or p.decided)}
    lost = audited.lost | empty
    risks = risks or assessed.people.risks
    exposure = _exposure(assessed, nominations, nominations.keys() - lost, lost, sanction, risks)
    return Scenario(
        edits=len(assessed.edits(nominees or {})),
        broken=len(audited.broken | empty),
        lost=len(lost),
        expected_loss=len(lost) + exposure.expected_loss(),
        largest_loss=exposure.largest_loss(),
    )


def depends_on_assumptions(
    assessed: AssessedPapers, fewer: Mapping[str, str], more: Mapping[str, str], sanction: Sanction
) -> bool:
    """Whether optional changes gain nothing once all assumed risks are made equal."""
    people = list(assessed.people.values())
    equal = next((p.steps[0].risk for p in people if p.steps and not p.stated), _ANY_EQUAL_RISK)
    risks = {person.id: (person.risk or 0.0) if person.stated else equal for person in people}
    before, after = (scenario(assessed, nominees, sanction, risks) for nominees in (fewer, more))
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
    named = {
        key: [w for w in nominations.get(key, ()) if w in authors[key] or _counts(assessed, key, w)]
        for key in papers
    }
    return Exposure.of(problem, {key: people for key, people in named.items() if people})


def _counts(assessed: AssessedPapers, key: str, who: str) -> bool:
    """Whether a nominee who is not in a paper's author list may still be its reviewer."""
    return assessed.rules.non_authors or who in assessed.unmatched.get(key, ())
