"""From picks to a plan. Each part is worked out only when some output shows it."""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from enum import Enum, auto
from functools import cached_property
from typing import Literal

from nominate_openreview.audit.auditor import Audit, audit
from nominate_openreview.audit.capacity import Loads, loads_of
from nominate_openreview.audit.findings import Verdicts, findings_of
from nominate_openreview.audit.fixes import fixes_first
from nominate_openreview.audit.order import Turn
from nominate_openreview.core.errors import InternalError
from nominate_openreview.core.findings import Finding
from nominate_openreview.core.plan import Plan, PlannedPaper, Policy, RiskFigures, Scenarios
from nominate_openreview.core.portfolio import Paper
from nominate_openreview.core.words import count, listing
from nominate_openreview.planning.picking import Picker, Solved
from nominate_openreview.planning.planner import SIDE_SHARE, Planner
from nominate_openreview.planning.reasons import Reasons
from nominate_openreview.planning.results import Pick
from nominate_openreview.planning.scoring import depends_on_assumptions, risk_figures, scenario
from nominate_openreview.planning.warnings import method_limits, warnings_for
from nominate_openreview.solver.check import violations
from nominate_openreview.solver.stability import affordable_draws, stability


class Detail(Enum):
    """How much of a plan to work out."""

    VERDICT = auto()
    """The statuses, the findings and the picks."""
    FIGURES = auto()
    """Also the scenarios and the risk figures."""
    FULL = auto()
    """Also each pick's stability and the distribution of losses, which are slow."""


def look_up_and_plan(planner: Planner) -> "Draft":
    """The best plan under the planner's policy."""
    is_fixable = planner.look_up_and_audit().having(lambda rule: rule.fixed_by == "edit")
    fixes = planner.look_up_and_find_fixes(share=SIDE_SHARE) if is_fixable else None
    solved = planner.look_up_and_solve(share=1 - SIDE_SHARE if fixes else 1)
    planner.look_up_for_colleagues(solved.solution.nominees.values())
    return Draft(planner, solved, planner.policy, fixes)


def look_up_and_fix(
    planner: Planner, *, strict_pins: bool = False, to_be_saved: bool = False
) -> "Draft":
    """The fixes alone, which is the best plan within that many edits.

    A plan that is saved may be shared, and that needs some more people to be looked up.
    """
    solved = planner.look_up_and_find_fixes(strict_pins=strict_pins)
    if to_be_saved:
        planner.look_up_for_colleagues(solved.solution.nominees.values())
    problem = solved.problem
    policy = planner.policy.revised(
        variant=problem.variant,
        penalty=problem.penalty,
        pins={key: who for key, who in planner.policy.pins.items() if key in problem.pins},
        method="exact",
        min_gain=None,
        max_changes=len(planner.assessed.edits(solved.solution.nominees)),
    )
    return Draft(planner, solved, policy, solved)


class Draft:
    """Picks that have passed the independent check. Nothing in here makes a request."""

    def __init__(
        self, planner: Planner, solved: Solved, policy: Policy, fixes: Solved | None
    ) -> None:
        if faults := violations(*solved):
            raise InternalError(
                f"The plan failed its own check ({listing(faults)}), so it is not shown. "
                "Please report this. Another --method may work meanwhile."
            )
        self.planner = planner
        self.policy = policy
        self.assessed = planner.assessed
        self.nominees = solved.solution.nominees
        self.edits = self.assessed.edits(self.nominees)
        self._solved = solved
        self._fixes = fixes
        picker = replace(planner.picker(policy), fixes_only=solved is fixes)
        self._reasons = Reasons(picker, solved)

    @cached_property
    def now(self) -> Audit:
        """The audit of the current nominations."""
        return audit(self.assessed, self.assessed.current)

    @cached_property
    def afterwards(self) -> Audit:
        """The audit of the nominations once the plan is applied."""
        return self.now.after(self.nominees) if self.edits else self.now

    @property
    def needs_attention(self) -> bool:
        """A paper has no nominee or keeps one that fails, or a limit is not kept."""
        solution = self._solved.solution
        unserved = any(not self.assessed.papers[key].decided for key in solution.unserved)
        fails = self.afterwards.having(lambda r: r.severity == "fail" and r.fixed_by == "edit")
        return bool(unserved or solution.failed or fails)

    @cached_property
    def warnings(self) -> tuple[str, ...]:
        """What a reader must know before trusting the plan."""
        about_picks = warnings_for(self.planner, self.afterwards, self.edits)
        return (*about_picks, *method_limits(self._solved.problem, self.policy))

    @cached_property
    def findings(self) -> tuple[Finding, ...]:
        """The current problems, each with what the plan does about it."""
        fixes = {key: self.edits[key] for key, turn in self._turns.items() if turn.repair}
        return self._findings(self.now, fixes)

    def picks(self, draws: int | None = None) -> Iterator[Pick]:
        """A row for each paper."""
        draws = self._draws if draws is None else draws
        steady = self._stability(draws) if draws else {}
        spelling = self.assessed.directory.spelling
        for key, paper in self.assessed.papers.items():
            nominee = self.nominees.get(key)
            runner_up = self._reasons.runner_up(paper)
            changed = key in self.edits
            yield Pick(
                paper,
                nominee and (spelling(nominee, paper.authors) or nominee),
                changed,
                self._reasons.of(paper, runner_up, self.now if changed else None),
                runner_up and (spelling(runner_up, paper.authors) or runner_up),
                steady.get(key),
            )

    def plan(self, detail: Detail = Detail.FULL) -> Plan:
        """The plan, with as much worked out as its reader needs."""
        self.planner.progress("Putting the plan together")
        assessed = self.assessed
        solution = self._solved.solution
        draws = self._draws if detail is Detail.FULL else 0
        seed = self.policy.seed if detail is Detail.FULL else None
        scenarios = None if detail is Detail.VERDICT else self.scenarios()
        # Without figures there is no use for the many people of whom only a risk is known.
        people = assessed.people.noted if detail is Detail.VERDICT else assessed.people
        return Plan(
            **self.planner.portfolio.only("venue", "server", "account", "as_of", "form"),
            user=self.planner.user,
            policy=self.policy,
            objective=solution.objective,
            optimal=solution.optimal,
            bound=solution.bound,
            gap=solution.gap,
            risk=scenarios and self._planned_risk(seed),
            present_risk=scenarios and self._current_risk(seed),
            ladder=scenarios,
            fixes_only=scenarios is not None and scenarios.recommended == "repairs",
            stability_draws=draws,
            breaches=self._broken_limits(),
            bottlenecks=tuple(self._reasons.bottlenecks()),
            warnings=self.warnings,
            findings=self.findings,
            remaining=self._findings(self.afterwards, {}),
            not_checked=tuple(sorted(self.planner.failed())),
            papers=tuple(self._planned_papers(draws)),
            people=tuple(assessed.people[who] for who in sorted(people)),
            rules=assessed.rules,
        ).stamped()

    def scenarios(self) -> Scenarios:
        """The papers now, with the fixes only, and with this plan."""
        assessed = self.assessed
        sanction = self.policy.sanction
        planned = scenario(assessed, self.nominees, sanction)
        if not any(paper.current_known for paper in assessed.papers.values()):
            return Scenarios(plan=planned)
        now = scenario(assessed, None, sanction)
        fixes = self._fixes.solution.nominees if self._fixes else {}
        fixed = scenario(assessed, fixes, sanction) if self._fixes else now
        fixes_suffice = (
            planned.edits > fixed.edits
            and depends_on_assumptions(assessed, fixes, self.nominees, sanction)
            and not self._user_asked_for_more(fixes)
        )
        recommended: Literal["repairs", "plan"] = "repairs" if fixes_suffice else "plan"
        return Scenarios(present=now, repairs=fixed, plan=planned, recommended=recommended)

    def _user_asked_for_more(self, fixes: Mapping[str, str]) -> bool:
        """Whether pins, exclusions, a hard limit or an agreed plan demand more than the fixes."""
        assessed = self.assessed
        policy = self.planner.policy
        if self.planner.agreed:
            return True
        excluded = assessed.people.where(lambda person: person.barred == "excluded")
        if not (excluded or policy.pins or policy.variant == "hard"):
            return False
        seconds = SIDE_SHARE * policy.time_limit
        fewest = policy.revised(method="exact", min_gain=None, time_limit=seconds)
        demanded = Picker(assessed, fewest, assessed.papers.keys()).pick().solution.nominees
        return assessed.edits(demanded) != assessed.edits(fixes)

    @property
    def _draws(self) -> int:
        return affordable_draws(self._solved.problem) if self.policy.method == "exact" else 0

    def _stability(self, draws: int) -> dict[str, float]:
        """How often each pick holds when the risks are drawn from their priors."""
        self.planner.progress("Trying the picks against other risks")
        strengths = {who: p.strength for who, p in self.assessed.people.items() if p.strength}
        return stability(self._solved.problem, self.nominees, strengths, draws, self.policy.seed)

    def _planned_risk(self, seed: int | None) -> RiskFigures:
        planned = self.afterwards.nominations
        sanction = self.policy.sanction
        return risk_figures(self.assessed, planned, self.nominees.keys(), sanction, seed)

    def _current_risk(self, seed: int | None) -> RiskFigures | None:
        current = self.assessed.current
        papers = self.nominees.keys() & current.keys()
        if not papers:
            return None
        figures = risk_figures(self.assessed, current, papers, self.policy.sanction, seed)
        return figures if figures.papers else None

    def _findings(self, audited: Audit, to_make: Mapping[str, str]) -> tuple[Finding, ...]:
        server = self.planner.portfolio.server
        return tuple(findings_of(audited, server, lambda b: self._reasons.edit_step(b, to_make)))

    def _planned_papers(self, draws: int) -> Iterator[PlannedPaper]:
        turns = self._turns
        in_turn = dict.fromkeys([*turns, *self.edits])
        places = {key: place for place, key in enumerate(in_turn, start=1)}
        for key in self.assessed.papers:
            if key in self.nominees:
                places.setdefault(key, len(places) + 1)
        fields = tuple(Paper.model_fields)
        verdicts = Verdicts(self.now)
        for pick in self.picks(draws):
            key = pick.paper.id
            is_fix = key in turns and turns[key].repair
            has_problem = key in self.now.breaches
            why = "makes room" if is_fix and not has_problem else pick.reason.code
            if has_problem and key in turns and not is_fix:  # Other edits end its overload.
                why = self._reasons.of(pick.paper, self._reasons.runner_up(pick.paper), None).code
            yield PlannedPaper(
                **pick.paper.only(*fields),
                **verdicts.of(key),
                nominee=pick.nominee,
                why=why,
                reason=pick.reason.text,
                runner_up=pick.runner_up,
                stability=pick.stability,
                priority=places.get(key, 0),
                repair=is_fix,
            )

    @cached_property
    def _turns(self) -> dict[str, Turn]:
        assessed = self.assessed
        risks = assessed.people.risks

        def urgency(key: str) -> tuple[bool, bool, float]:
            before = max((risks.get(w, 1.0) for w in assessed.current.get(key, ())), default=1.0)
            gain = before - risks[self.edits[key]]
            return key not in self.policy.pins, key not in self.now.lost, -gain

        listed = (key for key in assessed.papers if key in self.edits)
        edits = {key: self.edits[key] for key in sorted(listed, key=urgency)}
        to_edit = self.now.to_edit
        if not assessed.current:  # Nobody has a paper to give up, so any order keeps the caps.
            return {key: Turn(repair=key in to_edit) for key in edits}
        return fixes_first(
            self.now, edits, lambda: Loads(assessed.capacity, assessed.current, edits)
        )

    def _broken_limits(self) -> tuple[str, ...]:
        """The limits that one of the published methods broke."""
        problem, solution = self._solved
        if not solution.failed:
            return ()
        pinned = loads_of({key: [who] for key, who in problem.pins.items()})
        loads = loads_of({key: [who] for key, who in self.nominees.items()})
        lines = []
        for who, load in sorted(loads.items()):
            most = min(problem.ceiling(who), problem.waivable_caps.get(who, load))
            if load > most and load > pinned[who]:
                lines.append(
                    f"{self.assessed.people[who].label} is nominated on {count(load, 'paper')}, "
                    f"over their limit of {most}."
                )
        return tuple(lines)


def audited_again(plan: Plan) -> Plan:
    """A saved plan with the statuses, findings and scenarios that are true of its picks."""
    fresh = look_up_and_fix(Planner.of_plan(plan))
    planned = scenario(fresh.assessed, plan.nominees(), plan.policy.sanction)
    verdicts = Verdicts(fresh.now)
    scenarios = plan.ladder or fresh.scenarios().revised(plan=planned)
    return plan.revised(
        ladder=scenarios,
        fixes_only=scenarios.recommended == "repairs",
        findings=fresh.findings,
        papers=[paper.revised(**verdicts.of(paper.id)) for paper in plan.papers],
        audited=True,
    )
