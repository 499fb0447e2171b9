"""From picks to a plan. Each part is worked out only when some output shows it."""

from collections.abc import Iterator, Mapping, Sequence
from functools import cached_property

from nominate_openreview.audit.auditor import Audit, consulted_for_quotas, findings
from nominate_openreview.audit.capacity import Loads, loads_of
from nominate_openreview.audit.order import Turn, in_order
from nominate_openreview.core.errors import InternalError
from nominate_openreview.core.findings import Finding, PaperProblem, is_alarming
from nominate_openreview.core.plan import Plan, PlannedPaper, Policy, RiskFigures, Scenarios
from nominate_openreview.core.portfolio import Paper
from nominate_openreview.core.words import count, listing
from nominate_openreview.planning.picking import Picks
from nominate_openreview.planning.planner import SIDE_SHARE, Planner
from nominate_openreview.planning.reasons import Reasons
from nominate_openreview.planning.results import Pick
from nominate_openreview.planning.scoring import rests_on_assumptions, risk_figures, rung
from nominate_openreview.planning.warnings import cautions, method_limits
from nominate_openreview.solver.check import violations
from nominate_openreview.solver.stability import affordable_draws, stability


class Draft:
    """Picks that have passed the independent check."""

    def __init__(
        self, planner: Planner, picks: Picks, policy: Policy, repairs: Picks | None
    ) -> None:
        if faults := violations(*picks):
            raise InternalError(
                f"The plan failed its own check ({listing(faults)}), so it is not shown. "
                "Please report this; another --method may serve meanwhile."
            )
        self.planner, self.policy, self._picks, self._repairs = planner, policy, picks, repairs
        self.nominees = picks.solution.nominees
        planner.look_up(consulted_for_quotas(planner.assessed))
        self.left = planner.audit(self.nominees)
        """The problems that the plan leaves."""
        self.assessed = planner.assessed
        self.edits = self.assessed.edits(self.nominees)
        self._reasons = Reasons(planner.picker(policy), picks)

    @classmethod
    def best(cls, planner: Planner) -> "Draft":
        """The best plan under the planner's policy."""
        repairs = planner.repairs(share=SIDE_SHARE) if _mendable(planner.audit()) else None
        picks = planner.best(share=1 - SIDE_SHARE if repairs else 1)
        planner.look_up_for_colleagues(picks.solution.nominees.values())
        return cls(planner, picks, planner.policy, repairs)

    @classmethod
    def of_repairs(cls, planner: Planner) -> "Draft":
        """The repairs alone, which is the best plan within that many edits."""
        picks = planner.repairs()
        edits = planner.assessed.edits(picks.solution.nominees)
        policy = planner.policy.revised(
            **{name: getattr(picks.problem, name) for name in ("variant", "penalty")},
            pins={
                key: who for key, who in planner.policy.pins.items() if key in picks.problem.pins
            },
            method="exact",
            min_gain=None,
            max_changes=len(edits),
        )
        return cls(planner, picks, policy, picks)

    @cached_property
    def found(self) -> Audit:
        """The problems as things stand."""
        return self.planner.audit()

    @property
    def needs_attention(self) -> bool:
        """A paper is unserved or stays broken, or a limit is not kept."""
        solution = self._picks.solution
        return bool(solution.unserved or solution.failed or self.left.having(is_alarming))

    @cached_property
    def warnings(self) -> tuple[str, ...]:
        """What a reader must know before trusting the plan."""
        found = cautions(self.planner, self.found, self.nominees)
        return (*found, *method_limits(self._picks.problem, self.policy))

    @cached_property
    def findings(self) -> tuple[Finding, ...]:
        """The present problems, each with what the repairs would do about it."""
        return self._findings(self.found, self._repairs or self._picks)

    @cached_property
    def remaining(self) -> tuple[Finding, ...]:
        """The problems that the plan leaves, each with its next step."""
        return self.findings_after(self.nominees)

    def findings_after(self, recorded: Mapping[str, str]) -> tuple[Finding, ...]:
        """What `check` would find once some of the picks are recorded."""
        found = self.left if recorded is self.nominees else self.planner.audit(recorded)
        return self._findings(found, self._picks, recorded)

    def picks(self, draws: int | None = None) -> Iterator[Pick]:
        """A row a paper."""
        draws = self._draws if draws is None else draws
        steady = self.stability(draws) if draws else {}
        spelling, problems = self.assessed.directory.spelling, self.found.problems
        for key, paper in self.assessed.papers.items():
            nominee, runner_up = self.nominees.get(key), self._reasons.runner_up(paper)
            changed, written = key in self.edits, paper.authors + paper.current
            yield Pick(
                paper,
                nominee and (spelling(nominee, paper.authors) or spelling(nominee, written)),
                changed,
                self._reasons.of(paper, runner_up, problems.get(key, ()) if changed else ()),
                runner_up and spelling(runner_up, written),
                steady.get(key),
            )

    def stability(self, draws: int) -> dict[str, float]:
        """How often each pick holds when the risks are drawn from their priors."""
        self.planner.progress("Trying the picks against other risks")
        strengths = {who: p.strength for who, p in self.assessed.people.items() if p.strength}
        return stability(self._picks.problem, self.nominees, strengths, draws, self.policy.seed)

    def plan(self, *, in_full: bool = True) -> Plan:
        """The plan. Only `in_full` has stability and the distribution of losses, which are slow."""
        self.planner.progress("Putting the plan together")
        assessed, solution, policy = self.assessed, self._picks.solution, self.policy
        ladder, draws = self.ladder(), self._draws if in_full else 0
        seed = policy.seed if in_full else None
        present = self.nominees.keys() & assessed.present.keys()
        now = (
            risk_figures(assessed, assessed.present, present, policy.sanction, seed)
            if present
            else None
        )
        return Plan(
            **self.planner.portfolio.only("venue", "server", "account", "as_of", "form"),
            policy=policy,
            objective=solution.objective,
            optimal=solution.optimal,
            bound=solution.bound,
            gap=solution.gap,
            risk=self._figures(seed),
            present_risk=now if now and now.papers else None,
            ladder=ladder,
            stability_draws=draws,
            breaches=self._breaches(),
            bottlenecks=tuple(self._reasons.bottlenecks()),
            warnings=self.warnings,
            findings=self.findings,
            remaining=self.remaining,
            not_checked=tuple(sorted(self.planner.failed())),
            papers=tuple(self._planned(draws)),
            people=tuple(self.planner.assessed.people[who] for who in sorted(assessed.people)),
            rules=assessed.rules,
        ).stamped()

    @property
    def _draws(self) -> int:
        return affordable_draws(self._picks.problem) if self.policy.method == "exact" else 0

    def _figures(self, seed: int | None) -> RiskFigures:
        planned = self.assessed.after(self.nominees)
        return risk_figures(
            self.assessed, planned, self.nominees.keys(), self.policy.sanction, seed
        )

    def _findings(
        self, found: Audit, picks: Picks, recorded: Mapping[str, str] | None = None
    ) -> tuple[Finding, ...]:
        reasons = Reasons(self.planner.picker(self.policy), picks)
        to_make = self.assessed.edits(picks.solution.nominees).keys() - (recorded or {}).keys()

        def fix(papers: Sequence[Paper], problem: PaperProblem) -> str:
            return reasons.next_step(papers, problem, to_make)

        return tuple(findings(self.assessed, found, self.planner.portfolio.server, fix))

    def _planned(self, draws: int) -> Iterator[PlannedPaper]:
        turns = self._turns()
        places = {
            key: place for place, key in enumerate(dict.fromkeys([*turns, *self.edits]), start=1)
        }
        for key in self.assessed.papers:
            if key in self.nominees:
                places.setdefault(key, len(places) + 1)
        fields = tuple(Paper.model_fields)
        for pick in self.picks(draws):
            key = pick.paper.id
            repair, problems = key in turns and turns[key].repair, self.found.problems.get(key, ())
            why = "makes room" if repair and not problems else pick.reason.short
            if problems and key in turns and not repair:  # Other edits end its overload.
                why = self._reasons.of(pick.paper, self._reasons.runner_up(pick.paper), ()).short
            yield PlannedPaper(
                **pick.paper.only(*fields),
                nominee=pick.nominee,
                why=why,
                reason=pick.reason.full,
                runner_up=pick.runner_up,
                stability=pick.stability,
                priority=places.get(key, 0),
                problems=tuple(problems),
                repair=repair,
            )

    def _turns(self) -> dict[str, Turn]:
        assessed, risks = self.assessed, self.assessed.people.risks

        def urgency(key: str) -> tuple[bool, bool, float]:
            before = max(
                (risks.get(who, 1.0) for who in assessed.present.get(key, ())), default=1.0
            )
            return (
                key not in self.policy.pins,
                key not in self.found.lost,
                risks[self.edits[key]] - before,
            )

        listed = (key for key in assessed.papers if key in self.edits)
        edits = {key: self.edits[key] for key in sorted(listed, key=urgency)}
        if not assessed.present:  # Nobody has a paper to give up, so any order keeps the caps.
            broken = self.found.to_edit
            return {key: Turn(repair=key in broken) for key in edits}
        loads = Loads(assessed.capacity, assessed.present, edits)
        return in_order(edits, loads, self.found.to_edit, self.found.excess)

    def ladder(self) -> Scenarios:
        """As it stands, repairs only, and this plan."""
        assessed, sanction = self.assessed, self.policy.sanction
        planned = rung(assessed, self.nominees, sanction)
        if not any(paper.current_known for paper in assessed.papers.values()):
            return Scenarios(plan=planned)
        present = rung(assessed, None, sanction)
        repairs = self._repairs.solution.nominees if self._repairs else {}
        mended = rung(assessed, repairs, sanction) if self._repairs else present
        excluded = assessed.people.where(lambda person: person.barred == "excluded")
        asked = excluded or self.policy.pins or self.policy.variant == "hard" or self.planner.agreed
        idle = planned.edits > mended.edits and rests_on_assumptions(
            assessed, repairs, self.nominees, sanction
        )
        # Edits that the user asked for need no case made for them, and the repairs would drop them.
        if idle and asked:
            demanded = assessed.edits(self.planner.fewest_edits().solution.nominees)
            idle = demanded == assessed.edits(repairs) and not self.planner.agreed
        return Scenarios(
            present=present, repairs=mended, plan=planned, recommended="repairs" if idle else "plan"
        )

    def _breaches(self) -> tuple[str, ...]:
        """The limits that a published method broke."""
        problem, solution = self._picks
        if not solution.failed:
            return ()
        pinned = loads_of({key: [who] for key, who in problem.pins.items()})
        return tuple(
            f"{who} is named on {count(load, 'paper')}, over their limit of {most}."
            for who, load in sorted(
                loads_of({k: [who] for k, who in self.nominees.items()}).items()
            )
            if load > (most := min(problem.ceiling(who), problem.waivable_caps.get(who, load)))
            and load > pinned[who]
        )


def _mendable(found: Audit) -> bool:
    return bool(found.having(lambda kind: kind not in ("needless-exemption", "companion")))


def with_verdict(plan: Plan) -> Plan:
    """A saved plan with its problems and its ladder, which the oldest plans lack."""
    if plan.ladder is not None:
        return plan
    planner = Planner.of_plan(plan)
    fresh = Draft.of_repairs(planner)
    ladder = fresh.ladder().revised(
        plan=rung(fresh.assessed, plan.nominees(), plan.policy.sanction)
    )
    problems = fresh.found.problems
    papers = [paper.revised(problems=problems.get(paper.id, ())) for paper in plan.papers]
    return plan.revised(ladder=ladder, findings=fresh.findings, papers=papers)
