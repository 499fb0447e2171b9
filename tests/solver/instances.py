"""Small generated problems, and their answers by exhaustion, in exact fractions."""

import math
import random
from collections import Counter
from dataclasses import replace
from fractions import Fraction
from itertools import product

from nominate_openreview.solver.problem import Problem

VARIANTS = ("basic", "hard", "soft", "any-loss")
SANCTIONS = ("named", "authored")


def generated(seed, variant, sanction, *, constrained):
    chance = random.Random(seed)
    people = list("abcdefg"[: chance.randint(1, 7)])

    def some(items, share):
        return [item for item in items if chance.random() < share]

    authors = {
        f"p{n}": chance.sample(people, chance.randint(0 if n == 4 else 1, min(3, len(people))))
        for n in range(chance.randint(1, 5))
    }
    levels = chance.choice([(1, 2), (0, 1, 2, 4, 32), range(1, 64), (1, 3, 64)])
    plain = {
        "authors": authors,
        "candidates": authors,
        "risks": {who: chance.choice(levels) / 64 for who in people},
        "variant": variant,
        "sanction": sanction,
        "limit": chance.randint(1, 2),
        "penalty": chance.choice([0, 1 / 64, 0.5]),
        "must_review": set(some(people, 0.25)),
    }
    if not constrained:
        return Problem(**plain)
    candidates = {paper: some(byline, 0.85) for paper, byline in authors.items()}
    able = [paper for paper in authors if candidates[paper]]
    return Problem(
        **plain | {"candidates": candidates},
        pins={paper: chance.choice(candidates[paper]) for paper in some(able, 0.15)},
        caps={who: chance.randint(0, 2) for who in some(people, 0.3)},
        waivable_caps={who: chance.randint(0, 1) for who in some(people, 0.2)},
        last_resort=set(some(people, 0.2)),
        current={p: chance.choice(authors[p]) for p in some(filter(authors.get, authors), 0.7)},
    )


def with_edits(seed, variant, sanction):
    """A constrained problem that also has some of everything that bears on edits."""
    problem = generated(seed, variant, sanction, constrained=True)
    chance = random.Random(-seed - 1)
    people = sorted(problem.risks)
    if chance.random() < 0.5:
        problem = replace(problem, candidates=problem.authors, pins={}, last_resort=set())

    def some(items, share):
        return [item for item in items if chance.random() < share]

    outsiders = {paper: chance.choice(people) for paper in some(problem.authors, 0.15)}
    current = {**problem.current, **outsiders}
    candidates = {
        paper: [*listed, outsiders[paper]] if paper in outsiders else listed
        for paper, listed in problem.candidates.items()
    }
    return replace(
        problem,
        candidates=candidates,
        current=current,
        risks=problem.risks | {"idle": 1 / 8},
        must_review={*problem.must_review, *some(["idle"], 0.5)},
        exempt={f"e{n}": some([*people, "idle"], 0.4) for n in range(chance.choice([0, 0, 1, 2]))},
        accepted_pairs=set(some(current.items(), 0.7)),
        keep=set(some(candidates, chance.choice([0, 0, 0.5, 1]))),
        min_gain=chance.choice([0, 0, 1 / 128, 1 / 64, 1 / 16, 1 / 4]),
        max_changes=chance.choice([None, None, 1, 2, 3]),
        avoided_pairs=set(some(product(candidates, people), chance.choice([0, 0.4]))),
    )


def entangled(seed, variant, sanction):
    """Papers that nearly all name someone and share many authors: fractions and budgets bite."""
    chance = random.Random(seed)
    people = list("abcdefgh"[: chance.randint(4, 8)])
    authors = {f"p{n}": chance.sample(people, chance.choice([2, 2, 3])) for n in range(5)}
    levels = chance.choice([(4,), (3, 4, 5), range(1, 40), (2, 20, 40, 64)])
    return Problem(
        authors,
        authors,
        {who: chance.choice(levels) / 64 for who in people},
        variant,
        limit=chance.randint(1, 2),
        penalty=chance.choice([1 / 64, 1 / 8]),
        sanction=sanction,
        must_review=set(chance.sample(people, chance.choice([0, 0, 1]))),
        caps=dict.fromkeys(people, 2) if chance.random() < 0.3 else {},
        current={paper: chance.choice(authors[paper]) for paper in authors if paper != "p0"},
        exempt={"e": chance.sample(people, 2)} if chance.random() < 0.3 else {},
        keep=set(chance.sample(sorted(authors), chance.choice([0, 0, 0, 2]))),
        min_gain=chance.choice([0, 0, 0, 1 / 256, 1 / 32, 1 / 8, 2**40]),
        max_changes=chance.choice([None, None, None, 2, 3]),
    )


def with_retained(problem, seed):
    """Some papers lose their single current nominee, and have picks that retain one instead."""
    chance = random.Random(f"retained {seed}")
    papers = [paper for paper in problem.candidates if chance.random() < 0.5]
    pairs = [(paper, who) for paper in papers for who in problem.candidates[paper]]
    share_kept = chance.choice([0, 0.5, 1])
    return replace(
        problem,
        current={paper: who for paper, who in problem.current.items() if paper not in papers},
        retained_pairs={pair for pair in pairs if chance.random() < 0.5},
        keep={paper for paper in problem.candidates if chance.random() < share_kept},
    )


def mostly_avoided(problem, seed):
    """No paper has a nominee, risks tie, and only a few people are not avoided."""
    chance = random.Random(f"avoided {seed}")
    levels = chance.choice([(4,), (4, 4, 8), (0, 4)])
    preferred = [who for who in problem.risks if chance.random() < 0.3]
    return replace(
        problem,
        current={},
        risks={who: chance.choice(levels) / 64 for who in problem.risks},
        avoided_pairs=set(product(problem.candidates, problem.risks.keys() - preferred)),
        max_changes=chance.choice([None, None, 5]),
    )


def larger(seed, papers=120):
    chance = random.Random(seed)
    people = [f"a{n}" for n in range(papers)]
    weights = [1 / (rank + 3) for rank in range(papers)]
    authors = {
        f"p{n}": chance.choices(people, weights, k=chance.randint(1, 5)) for n in range(papers)
    }
    return authors, {who: round(chance.betavariate(2, 98), chance.choice([2, 9])) for who in people}


def exposed_to(problem, nominees):
    if problem.sanction == "named":
        return [{who} for who in nominees.values()]
    pool = {*nominees.values(), *problem.must_review}
    served = [pool.intersection(problem.authors[paper]) | {who} for paper, who in nominees.items()]
    return served + [pool.intersection(authors) for authors in problem.exempt.values()]


def cost(problem, nominees):
    def lost(people):
        return 1 - math.prod(1 - Fraction(problem.risks[who]) for who in people)

    if problem.variant == "any-loss":
        return lost(set().union(*exposed_to(problem, nominees)))
    excess = sum(max(0, k - problem.limit) for k in Counter(nominees.values()).values())
    penalty = Fraction(problem.penalty) * excess if problem.variant == "soft" else 0
    return sum(map(lost, exposed_to(problem, nominees))) + penalty


def edited(problem, nominees):
    return {paper for paper, who in nominees.items() if problem.current.get(paper) != who}


def rank(problem, nominees):
    """What is minimised, in order."""
    loads, edits = Counter(nominees.values()), edited(problem, nominees)
    replaced = {paper for paper in edits if (paper, nominees[paper]) not in problem.retained_pairs}
    named = sum(Fraction(problem.risks[who]) for who in nominees.values())
    ties = [named if problem.sanction == "authored" else 0, len(edits)]
    if problem.min_gain or problem.max_changes is not None:
        ties.reverse()
    return (
        -len(nominees),
        sum(max(0, k - problem.waivable_caps.get(who, k)) for who, k in loads.items()),
        sum(who in problem.last_resort for _, who in nominees.items() - problem.accepted_pairs),
        0 if problem.max_changes is None else max(0, len(edits) - problem.max_changes),
        len(replaced & problem.keep),
        cost(problem, nominees) + Fraction(problem.min_gain) * len(edits),
        *ties,
        len(replaced),
        len(nominees.items() & problem.avoided_pairs),
    )


def feasible(problem, nominees):
    pinned = Counter(problem.pins.values())
    limit = problem.limit if problem.variant == "hard" else math.inf
    return all(
        load <= max(pinned[who], min(limit, problem.caps.get(who, math.inf)))
        for who, load in Counter(nominees.values()).items()
    )


def best_rank(problem):
    options = [
        [problem.pins[paper]] if paper in problem.pins else [*people, None]
        for paper, people in problem.candidates.items()
    ]
    plans = (
        {paper: who for paper, who in zip(problem.candidates, picks, strict=True) if who}
        for picks in product(*options)
    )
    return min(rank(problem, plan) for plan in plans if feasible(problem, plan))
