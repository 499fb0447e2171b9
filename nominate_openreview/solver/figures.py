"""How many papers a plan stands to lose."""

import math
from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from nominate_openreview.solver.problem import Problem, chance_of_any, expected_loss

_NEGLIGIBLE = 1e-12
_MOST_DRAWS = 100_000
_FEWEST_DRAWS = 1_000
_SIMULATED_LOSSES = 1_000_000


@dataclass(frozen=True)
class Exposure:
    """Whose failure would cost which papers. A paper may nominate several people."""

    problem: Problem
    reviewers_of: Mapping[str, set[str]]
    papers_of: Mapping[str, list[int]]

    @classmethod
    def of(cls, problem: Problem, named: Mapping[str, Sequence[str]]) -> "Exposure":
        """The exposure of these papers, and under `authored` of the exempt ones too."""
        exempt = problem.exempt
        reviewers_of = {paper: set(who) for paper, who in named.items() if paper not in exempt}
        if problem.sanction == "authored":
            pool = set(problem.must_review).union(*reviewers_of.values())
            for paper, people in reviewers_of.items():
                people.update(pool.intersection(problem.authors[paper]))
            reviewers_of |= {paper: pool.intersection(exempt[paper]) for paper in exempt}
        papers_of = defaultdict(list)
        for index, paper in enumerate(sorted(reviewers_of)):
            for person in reviewers_of[paper]:
                papers_of[person].append(index)
        return cls(problem, reviewers_of, dict(sorted(papers_of.items())))

    def expected_loss(self) -> float:
        """The mean number of papers lost."""
        return expected_loss(self.problem, self.reviewers_of.values(), self.papers_of)

    def any_loss(self) -> float:
        """The chance of losing at least one paper."""
        return chance_of_any(self.problem.risks[person] for person in self.papers_of)

    def largest_loss(self) -> int:
        """The most papers that one person's failure would cost."""
        return max(map(len, self.papers_of.values()), default=0)

    def unavoidable_loss(self) -> float:
        """The expected loss from people who must review whoever is nominated."""
        if self.problem.sanction == "named" or not self.problem.must_review:
            return 0.0
        return Exposure.of(self.problem, dict.fromkeys(self.reviewers_of, ())).expected_loss()

    def distribution(self, seed: int) -> tuple[list[float], int | None]:
        """The chance of losing exactly 0, 1, ... papers, and the draws if it is simulated."""
        overlapping = any(len(people) > 1 for people in self.reviewers_of.values())
        if self.problem.sanction == "named" and not overlapping:
            return self._convolve(), None
        draws = int(_SIMULATED_LOSSES / (1 + self.expected_loss()))
        draws = max(_FEWEST_DRAWS, min(_MOST_DRAWS, draws))
        return self._simulate(draws, seed), draws

    def _convolve(self) -> list[float]:
        import numpy as np

        stakes = [(self.problem.risks[who], len(papers)) for who, papers in self.papers_of.items()]
        mean = sum(risk * load for risk, load in stakes)
        spread = math.sqrt(sum(risk * (1 - risk) * load**2 for risk, load in stakes))
        # By Bernstein's inequality less than 1e-12 lies beyond this, and cutting there leaves
        # the entries below it exact.
        reach = int(mean + 8 * spread + 19 * self.largest_loss())
        chances = np.zeros(min(len(self.reviewers_of), reach) + 1)
        chances[0] = 1
        for risk, load in stakes:
            failing = chances[:-load] * risk
            chances *= 1 - risk
            chances[load:] += failing
        tail = np.cumsum(chances[::-1])[::-1]
        return [float(chance) for chance in chances[tail >= _NEGLIGIBLE]]

    def _simulate(self, draws: int, seed: int) -> list[float]:
        import numpy as np

        generator = np.random.default_rng(abs(seed))
        papers = max(1, len(self.reviewers_of))
        # Failures are rare, so list the (draw, paper) pairs lost and never the ones kept.
        lost = [np.empty(0, dtype=np.int64)]
        for person, indices in self.papers_of.items():
            failures = generator.binomial(draws, self.problem.risks[person])
            failing = generator.choice(draws, failures, replace=False)
            lost.append(np.add.outer(failing * papers, indices).ravel())
        pairs = np.sort(np.concatenate(lost))  # Many times quicker than `np.unique`.
        losses = np.bincount(pairs[np.diff(pairs, prepend=-1) > 0] // papers, minlength=draws)
        return [float(share) for share in np.bincount(losses) / draws]
