"""The mixed-integer model of `any-loss`, of the `authored` sanction and of a budget of edits."""

import math
from collections import Counter, defaultdict
from collections.abc import Callable
from itertools import combinations

from nominate_openreview.solver.bottlenecks import contested
from nominate_openreview.solver.problem import Nominees, Problem, chance_of_any, concessions, hazard
from nominate_openreview.solver.program import Answer, Program, added, total

Costs = dict[int, float]

_NEARLY_CERTAIN = 30.0
_FEWEST_SUBSETS = 2**4
_SUBSETS = 2**15
"""About as many subset variables as a model can afford, shared equally among its papers."""


class CoverModel:
    """All plans that serve as many papers as `start` does, with as few concessions."""

    def __init__(self, problem: Problem, start: Nominees, deadline: float) -> None:
        self.program = Program(deadline)
        self._problem = problem
        self._must_review = problem.must_review if problem.sanction == "authored" else frozenset()
        self._picks = {
            paper: {who: self.program.variable(integral=True) for who in options}
            for paper in sorted(problem.authors)
            if (options := problem.options(paper))
        }
        self._loads: dict[str, list[int]] = defaultdict(list)
        for picks in self._picks.values():
            for person, variable in picks.items():
                self._loads[person].append(variable)
        self._contested = set(contested(problem, start))
        """The only papers that a plan may leave unserved, if it serves as many as `start`."""
        self._always = self.program.variable()
        self.program.constrain({self._always: 1}, least=1)
        self._in_pool = self._track_pool() if problem.is_covering else {}
        self._serve(start)
        self._respect_caps(*concessions(problem, start))
        self._penalty_costs = self._penalties()

    def plan(self, answer: Answer) -> Nominees | None:
        """Read a plan off an answer of the program, if it has one."""
        if (values := answer.values) is None:
            return None
        return {
            paper: person
            for paper, picks in self._picks.items()
            for person, variable in picks.items()
            if values[variable] > 0.5
        }

    def shares(self, answer: Answer) -> dict[str, dict[str, float]]:
        """The fractions in which a relaxation gives each paper to people."""
        values = answer.values or []
        return {
            paper: {who: values[x] for who, x in picks.items() if values[x] > 1e-6}
            for paper, picks in self._picks.items()
        }

    def has_choice(self) -> bool:
        """Whether more than one plan may be left."""
        is_open = self.program.is_open
        return bool(self._contested) or any(
            sum(map(is_open, picks.values())) > 1 for picks in self._picks.values()
        )

    def hazard_costs(self, certain: float) -> Costs:
        """The chance of any loss, in logs. `certain` stands in for the log of a risk of 1."""
        in_pool = dict(self._in_pool)
        for paper in self._at_stake():
            picks = self._picks.get(paper, {})
            for person in sorted(self._must_review & self._problem.people_of(paper)):
                if person not in in_pool:
                    in_pool[person] = self.program.variable()
                exposed = (
                    self._served(paper) if person in self._authors(paper) else {picks[person]: 1.0}
                )
                self.program.constrain(exposed | {in_pool[person]: -1}, most=0)
        risks = self._problem.risks
        return {variable: min(hazard(risks[who]), certain) for who, variable in in_pool.items()}

    def loss_costs(self) -> Costs:
        """Expected papers lost, and the penalty if the variant is `soft`."""
        if self._problem.sanction == "named":
            named = self.pair_costs(lambda _, person: self._problem.risks[person])
            return named | self._penalty_costs
        return added(*map(self._paper_loss, self._at_stake()), self._penalty_costs)

    def chord_costs(self) -> Costs:
        """Costs that are never above `loss_costs` under `authored`, and need no more variables.

        A paper's loss is concave in the hazard of its pool, so it lies above the chord between
        the least and the most that this hazard can be.
        """
        costs: Costs = defaultdict(float, self._penalty_costs)
        for paper in self._at_stake():
            threats, unavoidable = self._threats(paper)
            hazards = {
                threat: min(hazard(risk), _NEARLY_CERTAIN) for threat, risk in threats.items()
            }
            picks = self._picks.get(paper, {})
            most = math.fsum(hazards.values())
            covered = bool(picks) and self._must_review.isdisjoint(picks)
            least = min(hazards.values()) if covered else 0.0
            if paper in self._contested:
                most = least  # Its authors in the pool cost nothing if it goes unserved.
            slope = (math.expm1(-least) - math.expm1(-most)) / (most - least) if most > least else 0
            for threat, weight in hazards.items():
                costs[threat] += (1 - unavoidable) * slope * weight
            base = unavoidable + (1 - unavoidable) * (-math.expm1(-least) - slope * least)
            for variable in self._served(paper):
                costs[variable] += base
        return costs

    def _penalties(self) -> Costs:
        problem = self._problem
        costs = {}
        for person, load in self._loads.items():
            if problem.variant == "soft" and len(load) > problem.limit:
                over = self.program.variable(math.inf)
                self._bound_load(person, problem.limit, {over: -1})
                costs[over] = problem.penalty
        return costs

    def pair_costs(self, cost: Callable[[str, str], float]) -> Costs:
        """A cost for each nomination, by its paper and person."""
        return {
            variable: float(value)
            for paper, picks in self._picks.items()
            for person, variable in picks.items()
            if (value := cost(paper, person))
        }

    def _at_stake(self) -> list[str]:
        return [*self._picks, *sorted(self._problem.exempt_at_stake)]

    def _authors(self, paper: str) -> set[str]:
        problem = self._problem
        return set(problem.authors[paper] if paper in self._picks else problem.exempt[paper])

    def _served(self, paper: str) -> Costs:
        """Terms that sum to 1 if the paper is at stake, and to 0 if it is left unserved."""
        return total(self._picks[paper].values() if paper in self._picks else [self._always])

    def _bound_load(self, person: str, most: int, slack: Costs) -> None:
        """Limit a person's load. Tying it to their pool variable makes the relaxation tighter."""
        load = total(self._loads[person]) | slack
        if person in self._in_pool:
            self.program.constrain(added(load, {self._in_pool[person]: -most}), most=0)
        else:
            self.program.constrain(load, most=most)

    def _serve(self, start: Nominees) -> None:
        for paper, picks in self._picks.items():
            required = paper not in self._contested or paper in self._problem.pins
            self.program.constrain(total(picks.values()), least=int(required), most=1)
        if self._contested:
            served = added(*map(self._served, sorted(self._contested)))
            self.program.constrain(served, least=len(self._contested.intersection(start)))

    def _respect_caps(self, waived: int, last_resorts: int) -> None:
        problem = self._problem
        program = self.program
        pinned = Counter(problem.pins.values())
        waivers = []
        for person, load in self._loads.items():
            most = max(problem.ceiling(person), pinned[person])
            if len(load) > most:
                self._bound_load(person, most, {})
            if len(load) > problem.waivable_caps.get(person, len(load)):
                waivers.append(program.excess(load, problem.waivable_caps[person]))
        program.constrain(total(waivers), most=waived)
        program.constrain(self.pair_costs(problem.is_last_resort), most=last_resorts)

    def _track_pool(self) -> dict[str, int]:
        in_pool = {}
        for person, load in self._loads.items():
            if person in self._must_review:
                continue
            if len(load) == 1:
                in_pool[person] = load[0]
            else:
                in_pool[person] = self.program.variable(integral=True)
                for variable in load:
                    self.program.constrain({variable: 1, in_pool[person]: -1}, most=0)
        return in_pool

    def _threats(self, paper: str) -> tuple[Costs, float]:
        """Each variable that exposes a paper to one more risk, and its loss with none of them."""
        authors = self._authors(paper)
        picks = self._picks.get(paper, {})
        risks = self._problem.risks
        threats = {
            self._in_pool[who]: risks[who] for who in sorted(authors) if who in self._in_pool
        }
        threats |= {x: risks[who] for who, x in picks.items() if who not in authors}
        return threats, chance_of_any(risks[who] for who in authors if who in self._must_review)

    def _paper_loss(self, paper: str) -> Costs:
        threats, unavoidable = self._threats(paper)
        affordable = 2 ** len(threats) <= max(
            _FEWEST_SUBSETS, _SUBSETS / max(128, len(self._picks))
        )
        if affordable and paper not in self._contested:
            picks = self._picks.get(paper, {})
            loss = self._loss_by_subset(
                threats, bool(picks) and self._must_review.isdisjoint(picks)
            )
        else:
            loss = self._loss_in_turn(paper, threats)
        costs = {variable: cost * (1 - unavoidable) for variable, cost in loss.items()}
        return added(costs, dict.fromkeys(self._served(paper), unavoidable))

    def _loss_by_subset(self, threats: Costs, never_empty: bool) -> Costs:
        """A paper's loss, with a variable for each subset of its threats. No form is tighter."""
        if len(threats) < 2:
            return threats
        subsets = {
            subset: self.program.variable()
            for size in range(1, len(threats) + 1)
            for subset in combinations(threats, size)
        }
        self.program.constrain(total(subsets.values()), least=int(never_empty), most=1)
        for threat in threats:
            holding = total(variable for subset, variable in subsets.items() if threat in subset)
            self.program.constrain(holding | {threat: -1}, least=0, most=0)
        risk = threats.__getitem__
        return {variable: chance_of_any(map(risk, subset)) for subset, variable in subsets.items()}

    def _loss_in_turn(self, paper: str, threats: Costs) -> Costs:
        """Linearise `1 - prod(1 - p)` exactly, as a sum over who fails first."""
        # An unserved paper is outside the objective, so each row is switched off with it.
        served = self._served(paper) if paper in self._contested else {}
        earlier: Costs = {}
        for threat, risk in threats.items():
            # The chance that the person is in the pool and nobody before them has failed.
            exposed = self.program.variable(math.inf, whole=False)
            row = {threat: 1, exposed: -1} | {u: -p for u, p in earlier.items()}
            self.program.constrain(added(row, served), most=1 if served else 0)
            earlier[exposed] = risk
        return earlier
