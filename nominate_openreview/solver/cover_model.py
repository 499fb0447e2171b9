"""The mixed-integer model of `any-loss` and of the `authored` sanction."""

import math
from collections import Counter, defaultdict
from itertools import combinations

from nominate_openreview.solver.objective import chance_of_any, concessions, hazard
from nominate_openreview.solver.problem import Nominees, Problem
from nominate_openreview.solver.program import Program, total

Costs = dict[int, float]

_SUBSETS = 2**15
"""About as many as a model can afford, shared equally among its papers."""


class CoverModel:
    """All plans that serve as many papers as `start` does, with as few concessions."""

    def __init__(self, problem: Problem, start: Nominees) -> None:
        self.program = Program()
        self._problem = problem
        self._must_review = problem.must_review if problem.sanction == "authored" else frozenset()
        written = Counter(who for authors in problem.authors.values() for who in set(authors))
        self._one_off = {who for who in written if written[who] == 1} - self._must_review
        self._names = {
            paper: {who: self.program.variable(integral=True) for who in options}
            for paper in sorted(problem.authors)
            if (options := self._worthwhile(paper))
        }
        self._loads: dict[str, list[int]] = defaultdict(list)
        for names in self._names.values():
            for person, variable in names.items():
                self._loads[person].append(variable)
        self._all_served = len(start) == len(self._names)
        self._in_pool = self._track_pool()
        self._serve(len(start))
        self._respect_caps(*concessions(problem, start))

    def nominees(self, values: list[float]) -> Nominees:
        """Read a plan off a point of the program."""
        return {
            paper: person
            for paper, names in self._names.items()
            for person, variable in names.items()
            if values[variable] > 0.5
        }

    def hazard_costs(self, certain: float) -> Costs:
        """The chance of any loss, in logs. `certain` stands in for the log of a risk of 1."""
        in_pool = dict(self._in_pool)
        for paper, names in self._names.items():
            for person in sorted(self._must_review & set(self._problem.authors[paper])):
                if person not in in_pool:
                    in_pool[person] = self.program.variable()
                self.program.constrain(total(names.values()) | {in_pool[person]: -1}, most=0)
        risks = self._problem.risks
        return {variable: min(hazard(risks[who]), certain) for who, variable in in_pool.items()}

    def authored_costs(self) -> Costs:
        """Expected papers lost under `authored`, and the penalty if the variant is `soft`."""
        problem = self._problem
        costs: Costs = {}
        for paper in self._names:
            costs |= self._paper_loss(paper)
        if problem.variant == "soft":
            for person, load in self._loads.items():
                if len(load) > problem.limit:
                    over = self.program.variable(math.inf)
                    self._bound_load(person, problem.limit, {over: -1})
                    costs[over] = problem.penalty
        return costs

    def named_costs(self) -> Costs:
        """Expected papers lost under `named`."""
        return {x: self._problem.risks[who] for who, load in self._loads.items() for x in load}

    def keeping_costs(self) -> Costs:
        """Minus one for each present nomination that is kept."""
        return {
            names[person]: -1
            for paper, names in self._names.items()
            if (person := self._problem.current.get(paper)) in names
        }

    def _worthwhile(self, paper: str) -> list[str]:
        """Authors of this paper alone differ only in price, so only the best is worth trying."""
        problem = self._problem

        def price(who: str) -> tuple[object, ...]:
            no_room, waived = problem.ceiling(who) == 0, problem.waivable_caps.get(who) == 0
            changed = problem.current.get(paper) != who
            return no_room, waived, who in problem.last_resort, problem.risks[who], changed, who

        options = problem.options(paper)
        best = min(self._one_off.intersection(options), key=price, default=None)
        return [who for who in options if who == best or who not in self._one_off]

    def _bound_load(self, person: str, most: int, slack: Costs) -> None:
        """Room scales with being in the pool, which makes the relaxation far tighter."""
        load = total(self._loads[person]) | slack
        if person in self._in_pool:
            self.program.constrain(load | {self._in_pool[person]: -most}, most=0)
        else:
            self.program.constrain(load, most=most)

    def _serve(self, served: int) -> None:
        for paper, names in self._names.items():
            required = self._all_served or paper in self._problem.pins
            self.program.constrain(total(names.values()), least=int(required), most=1)
        if not self._all_served:
            everything = (variable for load in self._loads.values() for variable in load)
            self.program.constrain(total(everything), least=served)

    def _respect_caps(self, waived: int, last_resorts: int) -> None:
        problem, program = self._problem, self.program
        pinned = Counter(problem.pins.values())
        waivers, resorts = [], []
        for person, load in self._loads.items():
            most = max(problem.ceiling(person), pinned[person])
            if len(load) > most:
                self._bound_load(person, most, {})
            if len(load) > problem.waivable_caps.get(person, len(load)):
                waivers.append(program.excess(load, problem.waivable_caps[person]))
            if person in problem.last_resort:
                resorts.extend(load)
        program.constrain(total(waivers), most=waived)
        program.constrain(total(resorts), most=last_resorts)

    def _track_pool(self) -> dict[str, int]:
        in_pool = {}
        for person, load in self._loads.items():
            if person not in self._must_review:
                in_pool[person] = self.program.variable(integral=True)
                for variable in load:
                    self.program.constrain({variable: 1, in_pool[person]: -1}, most=0)
        return in_pool

    def _paper_loss(self, paper: str) -> Costs:
        authors = set(self._problem.authors[paper])
        people, certain = sorted(self._in_pool.keys() & authors), authors & self._must_review
        affordable = 2 ** len(people) <= _SUBSETS / max(128, len(self._names))
        if self._all_served and not certain and affordable:
            return self._loss_by_subset(people)
        unavoidable = chance_of_any(self._problem.risks[who] for who in certain)
        costs = {u: p * (1 - unavoidable) for u, p in self._loss_in_turn(paper, people).items()}
        return costs | dict.fromkeys(self._names[paper].values(), unavoidable)

    def _loss_by_subset(self, people: list[str]) -> Costs:
        """A variable for each set of these that may be in the pool: the tightest form there is."""
        subsets = {
            subset: self.program.variable()
            for size in range(1, len(people) + 1)
            for subset in combinations(people, size)
        }
        self.program.constrain(total(subsets.values()), least=1, most=1)
        for person in people:
            holding = total(variable for subset, variable in subsets.items() if person in subset)
            self.program.constrain(holding | {self._in_pool[person]: -1}, least=0, most=0)
        risk = self._problem.risks.__getitem__
        return {variable: chance_of_any(map(risk, subset)) for subset, variable in subsets.items()}

    def _loss_in_turn(self, paper: str, people: list[str]) -> Costs:
        """Linearise `1 - prod(1 - p)` exactly, as a sum over who fails first."""
        # An unserved paper is outside the objective, so each row is switched off with it.
        served = {} if self._all_served else total(self._names[paper].values())
        earlier: Costs = {}
        for person in people:
            # The chance that the person is in the pool and nobody before them has failed.
            exposed = self.program.variable(math.inf)
            row = {self._in_pool[person]: 1, exposed: -1} | {u: -p for u, p in earlier.items()}
            self.program.constrain(row | served, most=int(bool(served)))
            earlier[exposed] = self._problem.risks[person]
        return earlier
