"""A nomination problem, its solution, and what that costs.

In the solver, a paper is *served* if the plan gives it a nominee. The *pool* is everyone whose
failure to review would cost a paper, and a paper is *at stake* if it can be lost in that way.
"""

import math
from collections import Counter
from collections.abc import Collection, Iterable, Mapping, Sequence, Set
from dataclasses import dataclass, field, replace
from itertools import chain
from numbers import Integral, Real
from typing import TypeVar, get_args

from nominate_openreview.core.errors import InputError
from nominate_openreview.core.terms import (
    DEFAULT_LIMIT,
    DEFAULT_PENALTY,
    Sanction,
    Variant,
)

Nominees = dict[str, str]
Value = TypeVar("Value")


@dataclass(frozen=True)
class Problem:
    """Papers, risks and constraints, all keyed by id."""

    authors: Mapping[str, Sequence[str]]
    candidates: Mapping[str, Sequence[str]]
    """Whom each paper may nominate. A non-author is a risk to it only while nominated."""
    risks: Mapping[str, float]
    variant: Variant = "soft"
    limit: int = DEFAULT_LIMIT
    penalty: float = DEFAULT_PENALTY
    sanction: Sanction = "named"
    must_review: Set[str] = frozenset()
    pins: Mapping[str, str] = field(default_factory=dict)
    """Settled nominations. They always hold, and they use up the person's room."""
    caps: Mapping[str, int] = field(default_factory=dict)
    waivable_caps: Mapping[str, int] = field(default_factory=dict)
    """Caps that give way only where a paper would otherwise go unserved."""
    last_resort: Set[str] = frozenset()
    """People to nominate on as few papers as possible, whatever their risk."""
    accepted_pairs: Set[tuple[str, str]] = frozenset()
    """Existing nominations of `last_resort` people, which can be kept at no cost."""
    current: Mapping[str, str] = field(default_factory=dict)
    """The current nominees. Any other pick is an edit, and so is a first nomination."""
    exempt: Mapping[str, Sequence[str]] = field(default_factory=dict)
    """The authors of papers that need no nominee. Under `authored` these are still at stake."""
    keep: Set[str] = frozenset()
    """Edit as few of these papers as possible, whatever the objective."""
    min_gain: float = 0.0
    max_changes: int | None = None
    avoided_pairs: Set[tuple[str, str]] = frozenset()
    """Picks to avoid among plans that are equal in objective and in edits."""
    retained_pairs: Set[tuple[str, str]] = frozenset()
    """Picks that keep one of a paper's nominees, on a paper that needs an edit in any case.

    Such a pick does not count against `keep`, and it wins a tie with another edit. For `min_gain`,
    `max_changes` and the number of edits, it is an edit like any other.
    """

    @property
    def is_covering(self) -> bool:
        """Whether the cost depends on who is in the pool, which needs a mixed-integer program."""
        return self.variant == "any-loss" or self.sanction == "authored"

    @property
    def limits_edits(self) -> bool:
        """Whether edits have a price or a budget."""
        return self.min_gain > 0 or self.max_changes is not None

    @property
    def exempt_at_stake(self) -> Mapping[str, Sequence[str]]:
        """The exempt papers that count under this sanction, and their authors."""
        return self.exempt if self.sanction == "authored" else {}

    def is_last_resort(self, paper: str, person: str) -> bool:
        """Whether this pick should be made only if the paper has no other choice."""
        return person in self.last_resort and (paper, person) not in self.accepted_pairs

    def is_new_nominee(self, paper: str, person: str) -> bool:
        """Whether this pick brings in someone whom the paper does not nominate yet."""
        return self.current.get(paper) != person and (paper, person) not in self.retained_pairs

    def people_of(self, paper: str) -> set[str]:
        """Everyone who wrote a paper, exempt or not, or may be nominated on it."""
        if paper in self.exempt:
            return set(self.exempt[paper])
        return {*self.authors[paper], *self.options(paper)}

    def ceiling(self, person: str) -> int:
        """The most papers that may nominate a person, apart from pins."""
        most = self.limit if self.variant == "hard" else len(self.authors)
        return min(most, self.caps.get(person, most))

    def free_room(self, person: str) -> int:
        """The most papers that may nominate a person with no waiver and no penalty."""
        most = self.ceiling(person)
        unpenalised = self.limit if self.variant == "soft" else most
        return min(most, unpenalised, self.waivable_caps.get(person, most))

    def options(self, paper: str) -> list[str]:
        """Whom a paper may nominate, once each and in a fixed order."""
        return [self.pins[paper]] if paper in self.pins else sorted(set(self.candidates[paper]))

    def restricted_to(self, papers: Collection[str]) -> "Problem":
        """The same problem on some of its papers, which may include exempt ones."""
        pairs = {(paper, person) for paper in papers for person in self.people_of(paper)}
        people = {person for _, person in pairs}
        return replace(
            self,
            authors=_only(self.authors, papers),
            candidates=_only(self.candidates, papers),
            pins=_only(self.pins, papers),
            current=_only(self.current, papers),
            exempt=_only(self.exempt, papers),
            keep={paper for paper in papers if paper in self.keep},
            accepted_pairs={pair for pair in pairs if pair in self.accepted_pairs},
            avoided_pairs={pair for pair in pairs if pair in self.avoided_pairs},
            retained_pairs={pair for pair in pairs if pair in self.retained_pairs},
            risks=_only(self.risks, people),
            caps=_only(self.caps, people),
            waivable_caps=_only(self.waivable_caps, people),
            last_resort={person for person in people if person in self.last_resort},
            must_review={person for person in people if person in self.must_review},
        )


def _only(mapping: Mapping[str, Value], keys: Collection[str]) -> dict[str, Value]:
    return {key: mapping[key] for key in keys if key in mapping}


@dataclass(frozen=True)
class Solution:
    """Whom each paper nominates, and how good that is."""

    nominees: dict[str, str]
    """Paper to person. Unserved papers are absent."""
    objective: float
    """What the variant minimises, over the papers at stake. Edits are not priced in."""
    unserved: tuple[str, ...] = ()
    failed: bool = False
    """The nominees break a limit. Only baselines and LP rounding can do that."""
    optimal: bool = True
    """It is proved that no better plan exists."""
    bound: float | None = None
    """A value that no plan can beat, where one is known. Edits saved count at `min_gain`."""

    @property
    def gap(self) -> float | None:
        """The share of the objective that a better plan could still remove."""
        if self.optimal:
            return 0.0
        if self.bound is None or self.failed:
            return None
        return max(0.0, 1 - self.bound / self.objective) if self.objective else 0.0


def require_choice(name: str, value: object, choices: object) -> None:
    """Refuse a value that is not one of the choices of a `Literal` type."""
    if value not in get_args(choices):
        raise InputError(f"Unknown {name} {value!r}. Use one of: {', '.join(get_args(choices))}.")


def validate(problem: Problem) -> None:
    """Refuse a problem whose settings, risks or author lists are not valid."""
    require_choice("variant", problem.variant, Variant)
    require_choice("sanction", problem.sanction, Sanction)
    _require_whole("The limit", problem.limit, least=1)
    _require_price("The penalty", problem.penalty)
    _require_price("min_gain", problem.min_gain)
    if problem.max_changes is not None:
        _require_whole("max_changes", problem.max_changes, least=0)
    _validate_risks(problem.risks)
    _validate_authors(problem)


def _require_whole(name: str, value: object, least: int) -> None:
    if isinstance(value, bool) or not isinstance(value, Integral) or int(value) < least:
        raise InputError(f"{name} must be a whole number of at least {least}, not {value!r}.")


def _require_price(name: str, value: object) -> None:
    if not isinstance(value, Real) or not 0 <= float(value) < math.inf:
        raise InputError(f"{name} must be a finite number of at least 0, not {value!r}.")


def _validate_risks(risks: Mapping[str, float]) -> None:
    if not _are_probabilities(risks.values()):
        person = next(who for who, risk in risks.items() if not _are_probabilities([risk]))
        raise InputError(
            f"The risk of {person!r} is {risks[person]!r}. Give a probability from 0 to 1."
        )


def _are_probabilities(values: Collection[float]) -> bool:
    try:
        # min and max can step over a NaN; the sum cannot.
        return not values or (min(values) >= 0 and max(values) <= 1 and sum(values) >= 0)
    except TypeError:
        return False


def _validate_authors(problem: Problem) -> None:
    for kind in set(map(type, problem.authors.values())):
        if issubclass(kind, str) or not issubclass(kind, Collection):
            paper = next(p for p, authors in problem.authors.items() if type(authors) is kind)
            raise InputError(f"The authors of {paper!r} must be a list of ids.")


def require_risks(problem: Problem) -> None:
    """Refuse a problem in which some author or candidate has no risk."""
    lists = chain(
        problem.authors.values(), problem.candidates.values(), problem.exempt_at_stake.values()
    )
    if missing := set(chain.from_iterable(lists)) - problem.risks.keys():
        raise InputError(f"No risk is given for {min(missing, key=str)!r}. Give one per author.")


def solution_of(problem: Problem, nominees: Nominees, gap: float | None = None) -> Solution:
    """Wrap a plan as a solution. It is optimal, or at most `gap` above the best objective."""
    complete = len(nominees) == len(problem.authors)
    unserved = () if complete else tuple(sorted(problem.authors.keys() - nominees.keys()))
    value = objective(problem, nominees)
    if gap is None:
        return Solution(nominees, value, unserved)
    return Solution(nominees, value, unserved, optimal=False, bound=max(0.0, value - max(0.0, gap)))


def objective(problem: Problem, nominees: Mapping[str, str]) -> float:
    """The value that the problem's variant minimises."""
    if problem.variant == "any-loss":
        return chance_of_any(problem.risks[person] for person in pool(problem, nominees))
    if problem.sanction == "named":
        loss = named_loss(problem, nominees)
    else:
        loss = authored_loss(problem, nominees, pool(problem, nominees))
    if problem.variant == "soft":
        limit = problem.limit
        excess = sum(load - limit for load in Counter(nominees.values()).values() if load > limit)
        return loss + problem.penalty * excess
    return loss


def pool(problem: Problem, nominees: Mapping[str, str]) -> set[str]:
    """The people whose failure would cost a served or exempt paper."""
    people = set(nominees.values())
    if problem.sanction == "authored" and problem.must_review:
        authors = set[str]().union(
            *map(problem.authors.__getitem__, nominees), *problem.exempt.values()
        )
        people.update(authors.intersection(problem.must_review))
    return people


def named_loss(problem: Problem, nominees: Mapping[str, str]) -> float:
    """Expected papers lost if a failure costs the papers that nominate the person."""
    return math.fsum(map(problem.risks.__getitem__, nominees.values()))


def authored_loss(problem: Problem, nominees: Mapping[str, str], reviewers: set[str]) -> float:
    """Expected papers lost if a failure costs every paper that the person wrote or reviews for."""
    exposed = [reviewers.intersection(authors) for authors in problem.exempt.values()]
    exposed += (reviewers.intersection(problem.authors[p]) | {who} for p, who in nominees.items())
    return expected_loss(problem, exposed, reviewers)


def expected_loss(problem: Problem, exposed: Iterable[set[str]], reviewers: Iterable[str]) -> float:
    """Expected papers lost, given for each the reviewers whose failure would cost it."""
    hazards = {who: hazard(problem.risks[who]) for who in reviewers}.__getitem__
    return abs(math.fsum(math.expm1(-math.fsum(map(hazards, people))) for people in exposed))


def chance_of_any(risks: Iterable[float]) -> float:
    """`1 - prod(1 - p)`, in logs so that tiny risks survive and order cannot matter."""
    return abs(math.expm1(-math.fsum(map(hazard, risks))))


def hazard(risk: float) -> float:
    """`-log(1 - p)`: what one person adds to the chance of any loss, additively."""
    return -math.log1p(-risk) if risk < 1 else math.inf


def concessions(problem: Problem, nominees: Mapping[str, str]) -> tuple[int, int]:
    """How many nominations waive a cap, and how many go to a last resort."""
    loads = Counter(nominees.values())
    waived = sum(max(0, k - problem.waivable_caps.get(who, k)) for who, k in loads.items())
    return waived, sum(problem.is_last_resort(*pair) for pair in nominees.items())


def edits(problem: Problem, nominees: Mapping[str, str]) -> int:
    """How many served papers get another nominee, or their first."""
    return sum(problem.current.get(paper) != person for paper, person in nominees.items())


def keep_edits(problem: Problem, nominees: Mapping[str, str]) -> int:
    """How many of the `keep` papers get someone whom they do not nominate yet."""
    papers = nominees.keys() & problem.keep
    return sum(problem.is_new_nominee(paper, nominees[paper]) for paper in papers)
