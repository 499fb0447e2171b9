"""A thin builder over scipy's interface to HiGHS.

scipy is slow to load, so it is imported only when a program is solved.
"""

import math
import time
from collections import defaultdict
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    import numpy as np
    from numpy.typing import NDArray
    from scipy.sparse import csr_array

Terms = Mapping[int, float]

# HiGHS works to absolute tolerances near 1e-7, and unscaled risks can be smaller than that.
_LARGEST_COST = 1e6
_LARGEST_COEFFICIENT = 1e3
_OVERRUN = 3e-6
"""Seconds for each coefficient that a call takes beyond its time limit, in passing the model."""


@dataclass(frozen=True)
class Answer:
    """The best point found, if any, and what is proved about it."""

    values: list[float] | None
    bound: float
    proved: bool
    infeasible: bool = False
    reduced_costs: list[float] = field(default_factory=list)
    """Of a relaxation: what moving each variable one step off its bound would add, at least."""


_NO_ANSWER = Answer(None, -math.inf, proved=False)


class Program:
    """Non-negative variables and linear constraints, to be minimised under several costs.

    Building a large program takes time too, so `constrain` raises `TimeoutError` once it is late.
    """

    def __init__(self, deadline: float = math.inf) -> None:
        self._deadline = deadline
        self._lowers: list[float] = []
        self._uppers: list[float] = []
        self._whole: list[bool] = []
        self._integral: list[bool] = []
        self._row_starts = [0]
        self._columns: list[int] = []
        self._coefficients: list[float] = []
        self._least: list[float] = []
        self._most: list[float] = []

    def variable(self, upper: float = 1, *, integral: bool = False, whole: bool = True) -> int:
        """Add a variable and return its index. `whole`: it is an integer in every best plan."""
        self._lowers.append(0)
        self._uppers.append(upper)
        self._whole.append(whole)
        self._integral.append(integral)
        return len(self._uppers) - 1

    def is_open(self, variable: int) -> bool:
        """Whether a variable may still be above 0."""
        return self._uppers[variable] > 0

    def constrain(self, terms: Terms, *, least: float = -math.inf, most: float = math.inf) -> None:
        """Keep a weighted sum within bounds."""
        if len(self._least) % 1024 == 1023 and time.monotonic() >= self._deadline:
            raise TimeoutError
        self._columns.extend(terms)
        self._coefficients.extend(terms.values())
        self._row_starts.append(len(self._columns))
        self._least.append(least)
        self._most.append(most)

    def excess(self, variables: Iterable[int], allowance: int) -> int:
        """Add a variable that is at least `sum(variables) - allowance`."""
        over = self.variable(math.inf)
        self.constrain(total(variables) | {over: -1}, most=allowance)
        return over

    def hold(self, costs: Terms, value: float) -> None:
        """Keep an earlier objective at its optimum while a later one breaks the ties."""
        scale = _scale(costs, _LARGEST_COEFFICIENT)
        scaled = {variable: cost * scale for variable, cost in costs.items()}
        self.constrain(scaled, most=value * scale * (1 + 1e-10) + 1e-8)

    def relax(self, costs: Terms) -> Answer:
        """Solve with fractions allowed, which bounds the optimum from below."""
        import numpy as np
        from scipy.optimize import linprog
        from scipy.sparse import vstack

        vector, scale, matrix = self._arrays(costs)
        least = np.array(self._least)
        most = np.array(self._most)
        equal = least == most
        above = np.isfinite(least) & ~equal
        below = np.isfinite(most) & ~equal
        if (seconds := self._seconds_for_highs()) <= 0:
            return _NO_ANSWER
        result = linprog(
            vector,
            A_ub=vstack([matrix[below], -matrix[above]]),
            b_ub=np.concatenate([most[below], -least[above]]),
            A_eq=matrix[equal],
            b_eq=most[equal],
            bounds=list(zip(self._lowers, self._uppers, strict=True)),
            options={"time_limit": seconds},
        )
        if result.status or result.x is None or result.fun is None:
            return Answer(None, -math.inf, proved=False, infeasible=result.status == 2)
        reduced = (result.lower.marginals + result.upper.marginals) / scale
        return Answer(result.x.tolist(), result.fun / scale, True, reduced_costs=reduced.tolist())

    def narrow(self, costs: Terms, relaxed: Answer, value: float) -> None:
        """Fix each variable that the relaxation shows cannot move in a plan as good as `value`."""
        slack = value - relaxed.bound + 1e-9 * (abs(value) + 1 / _scale(costs, 1))
        for variable, reduced in enumerate(relaxed.reduced_costs):
            if abs(reduced) > slack and self._whole[variable]:
                if reduced > 0:
                    self._uppers[variable] = self._lowers[variable]
                else:
                    self._lowers[variable] = self._uppers[variable]

    def minimise(self, costs: Terms) -> Answer:
        """Solve the program, stopping at about the deadline."""
        import numpy as np
        from scipy.optimize import Bounds, LinearConstraint, milp

        vector, scale, matrix = self._arrays(costs)
        if (seconds := self._seconds_for_highs()) <= 0:
            return _NO_ANSWER
        result = milp(
            vector,
            constraints=LinearConstraint(matrix, self._least, self._most),
            integrality=np.array(self._integral, dtype=int),
            bounds=Bounds(self._lowers, self._uppers),
            options={"time_limit": seconds, "mip_rel_gap": 0},
        )
        proved = result.status == 0
        bound = result.fun if proved else result.mip_dual_bound
        return Answer(
            values=None if result.x is None else result.x.tolist(),
            bound=-math.inf if bound is None else float(bound) / scale,
            proved=proved,
        )

    def _seconds_for_highs(self) -> float:
        return self._deadline - time.monotonic() - _OVERRUN * len(self._columns)

    def _arrays(self, costs: Terms) -> "tuple[NDArray[np.float64], float, csr_array[np.float64]]":
        import numpy as np
        from scipy.sparse import csr_array

        scale = _scale(costs, _LARGEST_COST)
        vector = np.zeros(len(self._uppers))
        vector[list(costs)] = [cost * scale for cost in costs.values()]
        matrix = csr_array(
            (
                np.array(self._coefficients, dtype=float),
                np.array(self._columns, dtype=np.int32),
                np.array(self._row_starts, dtype=np.int32),
            ),
            shape=(len(self._least), len(self._uppers)),
        )
        return vector, scale, matrix


def total(variables: Iterable[int]) -> dict[int, float]:
    """The terms of a plain sum."""
    return dict.fromkeys(variables, 1.0)


def added(*sums: Terms) -> dict[int, float]:
    """The terms of several sums together."""
    together: dict[int, float] = defaultdict(float)
    for terms in sums:
        for variable, weight in terms.items():
            together[variable] += weight
    return together


def _scale(costs: Terms, largest: float) -> float:
    return largest / max(1e-200, max(map(abs, costs.values()), default=0.0))
