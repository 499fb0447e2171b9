"""From a solved case to a plan."""

from collections.abc import Mapping, Sequence

from nominate_openreview.core.errors import InternalError
from nominate_openreview.core.plan import Plan, PlannedPaper, RiskFigures
from nominate_openreview.core.portfolio import Paper
from nominate_openreview.core.words import listing
from nominate_openreview.planning.case import Case
from nominate_openreview.planning.cautions import breaches, cautions
from nominate_openreview.planning.reasons import Reasons
from nominate_openreview.solver.check import violations
from nominate_openreview.solver.figures import Exposure
from nominate_openreview.solver.problem import Problem, Solution
from nominate_openreview.solver.stability import affordable_draws, stability


def assemble(case: Case, solution: Solution) -> Plan:
    """Check a solution independently, then add its reasons and its figures."""
    problem, policy, portfolio = case.problem, case.policy, case.portfolio
    if faults := violations(problem, solution):
        raise InternalError(
            f"The plan failed its own check ({listing(faults)}), so it is not shown. "
            "Please report this; another --method may serve meanwhile."
        )
    draws = affordable_draws(problem) if policy.method == "exact" else 0
    steadiness = stability_of(case, solution.nominees, draws) if draws else {}
    reasons = Reasons(case, solution)
    priorities = _priorities(case, solution)
    present = {
        paper.id: named
        for paper in portfolio.papers
        if paper.id in solution.nominees and (named := case.named_on(paper))
    }
    planned = {paper: (who,) for paper, who in solution.nominees.items()}
    return Plan(
        venue=portfolio.venue,
        server=portfolio.server,
        account=portfolio.account,
        as_of=portfolio.as_of,
        form=portfolio.form,
        policy=policy,
        objective=solution.objective,
        optimal=solution.optimal,
        bound=solution.bound,
        gap=solution.gap,
        risk=risk_figures(problem, planned, policy.seed),
        present_risk=risk_figures(problem, present, policy.seed) if present else None,
        stability_draws=draws,
        breaches=breaches(case, solution),
        bottlenecks=tuple(reasons.bottlenecks()),
        warnings=cautions(case, solution),
        papers=tuple(
            _planned(case, paper, solution, reasons, steadiness, priorities)
            for paper in portfolio.papers
        ),
        people=tuple(case.people.values()),
        rules=case.rules,
    ).stamped()


def stability_of(case: Case, nominees: Mapping[str, str], draws: int) -> dict[str, float]:
    """Each pick's stability under the case's priors."""
    strengths = {who: person.strength for who, person in case.people.items() if person.strength}
    return stability(case.problem, nominees, strengths, draws, case.policy.seed)


def risk_figures(
    problem: Problem, named: Mapping[str, Sequence[str]], seed: int | None = None
) -> RiskFigures:
    """The figures of some nominations. With no seed, the distribution is left out."""
    exposure = Exposure.of(problem, named)
    distribution, draws = ([], None) if seed is None else exposure.distribution(seed)
    return RiskFigures(
        papers=len(named),
        expected_loss=exposure.expected_loss(),
        any_loss=exposure.any_loss(),
        largest_loss=exposure.largest_loss(),
        unavoidable_loss=exposure.unavoidable_loss() if problem.sanction == "authored" else 0.0,
        distribution=tuple(distribution),
        simulated_draws=draws,
    )


def _planned(
    case: Case,
    paper: Paper,
    solution: Solution,
    reasons: Reasons,
    steadiness: Mapping[str, float],
    priorities: Mapping[str, int],
) -> PlannedPaper:
    def spelled(person: str | None) -> str | None:
        return case.directory.spelling(person, paper.authors) if person else None

    runner_up = reasons.runner_up(paper)
    reason = reasons.of(paper, runner_up)
    return PlannedPaper(
        **{name: getattr(paper, name) for name in Paper.model_fields},
        nominee=spelled(solution.nominees.get(paper.id)),
        why=reason.short,
        reason=reason.full,
        runner_up=spelled(runner_up),
        stability=steadiness.get(paper.id),
        priority=priorities.get(paper.id, 0),
    )


def _priorities(case: Case, solution: Solution) -> dict[str, int]:
    """Rank the papers by the risk that their change removes. A broken rule is a certain loss."""
    problem = case.problem
    papers = [paper for paper in case.portfolio.papers if paper.id in solution.nominees]
    left = {who: person.cap for who, person in case.people.items() if person.cap is not None}
    removed = {}
    for paper in papers:
        named = case.named_on(paper)
        for who in left.keys() & named:
            left[who] -= 1
        sound = [who for who in named if who in problem.candidates[paper.id]]
        before = max((problem.risks[who] for who in sound if left.get(who, 0) >= 0), default=1.0)
        # Someone not known to qualify is a far likelier loss than any risk of the prior.
        doubtful = case.rules.qualification is not None and not any(
            case.people[who].eligibility == "qualified" for who in sound
        )
        removed[paper.id] = (
            before == 1,
            doubtful,
            before - problem.risks[solution.nominees[paper.id]],
        )
    ranked = sorted(removed, key=removed.__getitem__, reverse=True)
    return {paper: rank for rank, paper in enumerate(ranked, start=1)}
